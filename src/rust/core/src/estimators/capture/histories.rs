//! What the capture-recapture models need to know of a unit-by-species table.

use std::collections::BTreeMap;

use crate::sample::survey::Presences;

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
}

impl Histories {
    /// Reduces a table.
    pub fn new(table: &Presences) -> Self {
        let mut units: Vec<Unit> = (1..=table.units())
            .map(|number| Unit { number, found: 0.0, new: 0.0, known: 0.0 })
            .collect();
        let mut tally = BTreeMap::new();
        for occupied in table.species() {
            occupied.iter().for_each(|&unit| units[unit as usize].found += 1.0);
            units[occupied[0] as usize].new += 1.0;
            *tally.entry((occupied[0] as usize, occupied.len())).or_insert(0.0) += 1.0;
        }
        for j in 1..units.len() {
            units[j].known = units[j - 1].known + units[j - 1].new;
        }
        let group = |((first, count), species)| Group { first, count: count as f64, species };
        Self { units, groups: tally.into_iter().map(group).collect() }
    }

    /// The same without the empty units, which a model with unit effects fits exactly.
    pub fn without_empty_units(&self) -> Self {
        let mut kept = 0;
        let position = |unit: &Unit| {
            kept += usize::from(unit.found > 0.0);
            kept.saturating_sub(1)
        };
        let positions: Vec<usize> = self.units.iter().map(position).collect();
        Self {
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
        self.total(|unit| unit.new)
    }
}
