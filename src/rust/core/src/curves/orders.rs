//! Replaying a survey unit by unit, or individual by individual.

use rand::seq::SliceRandom;

use super::subsample::subsample;
use crate::counts::{Class, Counts, Sampling};
use crate::estimate::Reason;
use crate::random::Generator;
use crate::survey::{Assemblage, Presences};

/// Individuals are ordered with a count in memory for each species.
const MOST_SPECIES: f64 = 1e7;
/// Sums of counts must be exact in a double.
const MOST_INDIVIDUALS: f64 = 9e15;

/// The species of each unit as a bit set, of which only the non-zero words are kept.
pub(super) struct UnitSets<'a> {
    table: &'a Presences,
    /// For each unit, pairs of a word's position and its bits.
    words: Vec<Vec<(usize, u64)>>,
}

impl<'a> UnitSets<'a> {
    pub(super) fn new(table: &'a Presences) -> Self {
        let mut words: Vec<Vec<(usize, u64)>> = vec![Vec::new(); table.units()];
        for (species, units) in table.species().enumerate() {
            let (position, bit) = (species / 64, 1 << (species % 64));
            for &unit in units {
                match words[unit as usize].last_mut() {
                    Some(word) if word.0 == position => word.1 |= bit,
                    _ => words[unit as usize].push((position, bit)),
                }
            }
        }
        UnitSets { table, words }
    }

    /// The units in the order that they were given.
    pub(super) fn given_order(&self) -> Vec<usize> {
        (0..self.words.len()).collect()
    }

    fn random_order(&self, rng: &mut Generator) -> Vec<usize> {
        let mut order = self.given_order();
        order.shuffle(rng);
        order
    }

    /// The number of species in the first units of `order`, for each of the ascending `sizes`.
    fn richness(&self, order: &[usize], sizes: &[f64]) -> Vec<f64> {
        let mut seen = vec![0u64; self.table.species().len().div_ceil(64)];
        let (mut taken, mut species) = (0, 0);
        let advance = |&size: &f64| {
            for &unit in &order[taken..size as usize] {
                for &(position, bits) in &self.words[unit] {
                    species += (bits & !seen[position]).count_ones();
                    seen[position] |= bits;
                }
            }
            taken = size as usize;
            f64::from(species)
        };
        sizes.iter().map(advance).collect()
    }

    /// Calls `visit` with the position of each of the ascending `sizes`, and the sample made of
    /// that many units from the start of `order`.
    pub(super) fn replay(
        &self,
        order: &[usize],
        sizes: &[f64],
        with_table: bool,
        mut visit: impl FnMut(usize, &Assemblage),
    ) {
        let mut occupied = vec![0usize; self.table.species().len()];
        let mut frequencies = Frequencies::new(occupied.len(), order.len());
        let mut taken = 0;
        for (position, &size) in sizes.iter().enumerate() {
            for &(word, mut bits) in
                order[taken..size as usize].iter().flat_map(|&u| &self.words[u])
            {
                while bits != 0 {
                    let count = &mut occupied[64 * word + bits.trailing_zeros() as usize];
                    frequencies.promote(*count);
                    *count += 1;
                    bits &= bits - 1;
                }
            }
            taken = size as usize;
            let counts = Counts::new(frequencies.classes(), Sampling::Incidence { units: size });
            let table = with_table.then(|| self.part_of_table(&order[..taken]));
            visit(position, &Assemblage { counts, table });
        }
    }

    fn part_of_table(&self, units: &[usize]) -> Presences {
        let mut renumbered = vec![None; self.words.len()];
        (0u32..).zip(units).for_each(|(position, &unit)| renumbered[unit] = Some(position));
        let (mut part, mut own) = (Presences::new(units.len()), Vec::new());
        for species in self.table.species() {
            own.extend(species.iter().filter_map(|&unit| renumbered[unit as usize]));
            own.sort_unstable();
            part.push_species(own.drain(..));
        }
        part
    }
}

/// Frequency counts under the addition of presences, one at a time.
struct Frequencies {
    /// The number of species found in more than k units, which changes in one place at a time.
    exceeding: Vec<u32>,
    species: usize,
}

impl Frequencies {
    fn new(species: usize, units: usize) -> Self {
        Frequencies { exceeding: vec![0; units + 1], species }
    }

    /// A species with the count `k` is found once more.
    #[inline]
    fn promote(&mut self, k: usize) {
        self.exceeding[k] += 1;
    }

    fn classes(&self) -> Vec<Class> {
        let counts = &self.exceeding[..=self.exceeding.partition_point(|&species| species > 0)];
        let mut classes = vec![Class { k: 0.0, f: 0.0 }; counts.len().min(self.species + 1)];
        let mut filled = 0;
        // Writing every class and keeping only the occupied ones avoids a branch.
        for (k, pair) in (1u32..).zip(counts.windows(2)) {
            classes[filled] = Class { k: k.into(), f: (pair[0] - pair[1]).into() };
            filled += usize::from(pair[0] != pair[1]);
        }
        classes.truncate(filled);
        classes
    }
}

/// What a random order shuffles.
pub(super) enum Pool<'a> {
    /// Sampling units.
    Units(UnitSets<'a>),
    /// Individuals, as a count for each species.
    Individuals(Vec<f64>, Sampling),
}

impl<'a> Pool<'a> {
    pub(super) fn new(assemblage: &'a Assemblage) -> Result<Self, Reason> {
        let counts = &assemblage.counts;
        if counts.sampling().units().is_some() {
            return Ok(Pool::Units(UnitSets::new(assemblage.require_table()?)));
        }
        if counts.above() > 0.0 {
            return Err("Individuals cannot be put in order when some counts are unknown. Use \
                        method = \"exact\"."
                .into());
        }
        if counts.observed() > MOST_SPECIES || counts.total() > MOST_INDIVIDUALS {
            return Err("Random orders are limited to 10 million species and 9e15 individuals. \
                        Use method = \"exact\"."
                .into());
        }
        let each = |class: &Class| std::iter::repeat(class.k).take(class.f as usize);
        Ok(Pool::Individuals(counts.classes().iter().flat_map(each).collect(), counts.sampling()))
    }

    /// The number of species at each of the ascending `sizes` along one random order.
    pub(super) fn random_richness(&self, sizes: &[f64], rng: &mut Generator) -> Vec<f64> {
        if let Pool::Units(sets) = self {
            return sets.richness(&sets.random_order(rng), sizes);
        }
        let mut richness = vec![0.0; sizes.len()];
        self.random_replay(sizes, false, rng, |i, sample| richness[i] = sample.counts.observed());
        richness
    }

    /// Like [`UnitSets::replay`] along one random order, but visiting the sizes in any order.
    pub(super) fn random_replay(
        &self,
        sizes: &[f64],
        with_table: bool,
        rng: &mut Generator,
        mut visit: impl FnMut(usize, &Assemblage),
    ) {
        match self {
            Pool::Units(sets) => sets.replay(&sets.random_order(rng), sizes, with_table, visit),
            Pool::Individuals(species, sampling) => {
                let mut kept = species.clone();
                for (position, &size) in sizes.iter().enumerate().rev() {
                    kept = subsample(&kept, size, rng);
                    kept.retain(|&k| k > 0.0);
                    visit(position, &Counts::from_species(kept.iter().copied(), *sampling).into());
                }
            }
        }
    }
}
