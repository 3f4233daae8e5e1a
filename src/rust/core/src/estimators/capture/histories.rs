//! What the capture-recapture models need to know of a unit-by-species table.

use std::collections::BTreeMap;

use crate::runtime::paced;
use crate::sample::counts::{Class, Counts};
use crate::sample::presences::Presences;

/// Each history is counted for up to this many units.
const MOST_UNITS_LISTED: usize = 16;

/// The species that were first found in the same unit and found equally often.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// The position of that unit.
    pub first: usize,
    /// The number of units that each is in.
    pub count: f64,
    /// How many species they are.
    pub species: f64,
}

/// One sampling unit, in its place in the order.
#[derive(Clone, Copy, Debug)]
pub struct Unit {
    /// Its row in the table, from 1.
    pub number: usize,
    /// Species found in it.
    pub found: f64,
    /// Those of them found for the first time.
    pub new: f64,
    /// Species found in earlier units.
    pub known: f64,
}

/// The detection histories, reduced to sufficient statistics.
#[derive(Clone, Debug)]
pub struct Histories {
    /// The units, in order.
    pub units: Vec<Unit>,
    /// The species.
    pub groups: Vec<Group>,
    /// The species with each history, where bit `j` of its position stands for unit `j`; `None` if
    /// the histories are unknown or too many.
    pub patterns: Option<Vec<f64>>,
}

impl Histories {
    /// Reduces a table.
    pub fn new(table: &Presences) -> Self {
        let mut units: Vec<Unit> = (1..=table.units())
            .map(|number| Unit { number, found: 0.0, new: 0.0, known: 0.0 })
            .collect();
        let mut tally = BTreeMap::new();
        let mut patterns = (units.len() <= MOST_UNITS_LISTED).then(|| vec![0.0; 1 << units.len()]);
        for occupied in paced(table.species()) {
            if let Some(patterns) = &mut patterns {
                patterns[occupied.iter().map(|unit| 1 << unit).sum::<usize>()] += 1.0;
            }
            occupied.iter().for_each(|&unit| units[unit as usize].found += 1.0);
            units[occupied[0] as usize].new += 1.0;
            *tally.entry((occupied[0] as usize, occupied.len())).or_insert(0.0) += 1.0;
        }
        for j in 1..units.len() {
            units[j].known = units[j - 1].known + units[j - 1].new;
        }
        let group = |((first, count), species)| Group { first, count: count as f64, species };
        Self { units, groups: tally.into_iter().map(group).collect(), patterns }
    }

    /// For models that treat all units alike, and so need only frequencies. The detections are
    /// spread evenly over the units.
    pub fn from_frequencies(counts: &Counts) -> Self {
        let (found, new) = (counts.total() / counts.size(), counts.observed() / counts.size());
        let unit =
            |before: usize| Unit { number: before + 1, found, new, known: before as f64 * new };
        let group = |class: &Class| Group { first: 0, count: class.k, species: class.f };
        Self {
            units: (0..counts.size() as usize).map(unit).collect(),
            groups: counts.classes().iter().map(group).collect(),
            patterns: None,
        }
    }

    /// The same without the empty units, which a model with unit effects fits exactly.
    pub fn without_empty_units(&self) -> Self {
        let mut kept = 0;
        let position = |unit: &Unit| {
            kept += usize::from(unit.found > 0.0);
            kept.saturating_sub(1)
        };
        let positions: Vec<usize> = self.units.iter().map(position).collect();
        let possible = |patterns: &Vec<f64>| {
            let empty = self.units.iter().enumerate().filter(|(_, unit)| unit.found == 0.0);
            let empty: usize = empty.map(|(j, _)| 1 << j).sum();
            (0..patterns.len())
                .filter(|history| history & empty == 0)
                .map(|h| patterns[h])
                .collect()
        };
        Self {
            patterns: self.patterns.as_ref().map(possible),
            units: self.units.iter().copied().filter(|unit| unit.found > 0.0).collect(),
            groups: self
                .groups
                .iter()
                .map(|group| Group { first: positions[group.first], ..*group })
                .collect(),
        }
    }

    /// The sum of `value` over the units.
    pub fn total(&self, value: impl Fn(&Unit) -> f64) -> f64 {
        self.units.iter().map(value).sum()
    }

    /// Species seen.
    pub fn observed(&self) -> f64 {
        self.groups.iter().map(|group| group.species).sum()
    }
}
