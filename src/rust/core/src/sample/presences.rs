//! Which units each species was found in.

use crate::runtime::paced;
use crate::sample::counts::{Counts, Sampling};

/// A unit-by-species table of presences.
#[derive(Clone, Debug, PartialEq)]
pub struct Presences {
    units: usize,
    ends: Vec<usize>,
    occupied: Vec<u32>,
}

impl Presences {
    /// Takes `parts` of a table of `units` units, which is given as the units of each species.
    /// A part lists its units in the order wanted, and shares none with another. It lacks the
    /// species that are in none of them.
    pub fn take_parts(
        species: impl Iterator<Item = impl Iterator<Item = usize>>,
        units: usize,
        parts: &[impl AsRef<[usize]>],
    ) -> Vec<Self> {
        let (mut places, mut tables) = (vec![None; units], Vec::with_capacity(parts.len()));
        for (part, members) in (0u32..).zip(parts.iter().map(AsRef::as_ref)) {
            (0u32..)
                .zip(members)
                .for_each(|(position, &unit)| places[unit] = Some((part, position)));
            tables.push(Presences { units: members.len(), ends: vec![0], occupied: Vec::new() });
        }
        let mut found = Vec::new();
        for occupied in species {
            found.clear();
            found.extend(occupied.filter_map(|unit| places[unit]));
            found.sort_unstable();
            for within in found.chunk_by(|a, b| a.0 == b.0) {
                let table = &mut tables[within[0].0 as usize];
                table.occupied.extend(within.iter().map(|&(_, position)| position));
                table.ends.push(table.occupied.len());
            }
        }
        tables
    }

    /// The whole of such a table.
    pub fn new(species: impl Iterator<Item = impl Iterator<Item = usize>>, units: usize) -> Self {
        Self::take_parts(species, units, &[Vec::from_iter(0..units)]).remove(0)
    }

    /// The distinct `units`, in that order.
    pub fn part(&self, units: &[usize]) -> Self {
        let species = self.species().map(|occupied| occupied.iter().map(|&unit| unit as usize));
        Self::take_parts(species, self.units, &[units]).remove(0)
    }

    /// The number of units, empty ones included.
    pub fn units(&self) -> usize {
        self.units
    }

    /// The units of each observed species.
    pub fn species(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.ends.windows(2).map(|span| &self.occupied[span[0]..span[1]])
    }

    /// The incidence frequency counts.
    pub fn counts(&self) -> Counts {
        let sampling = Sampling::Incidence { units: self.units as f64 };
        Counts::from_species(self.species().map(|units| units.len() as f64), sampling)
    }

    /// For each unit, the number of species found only there.
    pub fn uniques_by_unit(&self) -> Vec<f64> {
        let mut uniques = vec![0.0; self.units];
        for units in paced(self.species()).filter(|units| units.len() == 1) {
            uniques[units[0] as usize] += 1.0;
        }
        uniques
    }

    /// The table in which each group of units is one unit. `group` numbers them from 0.
    pub fn merged(&self, group: &[usize]) -> Self {
        let species = self.species().map(|units| {
            let mut groups: Vec<usize> = units.iter().map(|&unit| group[unit as usize]).collect();
            groups.sort_unstable();
            groups.dedup();
            groups.into_iter()
        });
        Presences::new(species, group.iter().max().map_or(0, |last| last + 1))
    }

    /// Takes away the last `removed` of the species found in one unit, and puts in `added` others.
    /// These are spread as the other records are, so that no unit is favoured.
    pub fn with_uniques(&self, removed: usize, added: usize) -> Self {
        let uniques = self.species().filter(|units| units.len() == 1).count();
        let mut spared = uniques.saturating_sub(removed);
        let mut table = Presences { units: self.units, ends: vec![0], occupied: Vec::new() };
        for units in self.species() {
            if units.len() > 1 || spared > 0 {
                spared -= usize::from(units.len() == 1);
                table.occupied.extend(units);
                table.ends.push(table.occupied.len());
            }
        }
        let mut homes = table.occupied.clone();
        homes.sort_unstable();
        for i in 0..if homes.is_empty() { 0 } else { added } {
            table.occupied.push(homes[(2 * i + 1) * homes.len() / (2 * added)]);
            table.ends.push(table.occupied.len());
        }
        table
    }
}
