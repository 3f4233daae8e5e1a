//! Replaying a survey unit by unit, or individual by individual.

use rand::seq::SliceRandom;

use super::subsample::subsample;
use super::tracer::Detail;
use crate::runtime::Generator;
use crate::sample::counts::{Class, Counts, Sampling};
use crate::sample::design::Design;
use crate::sample::estimate::Reason;
use crate::sample::presences::Presences;
use crate::sample::survey::Assemblage;

/// Individuals are ordered with a count in memory for each species.
const MOST_SPECIES: f64 = 1e7;
/// Sums of counts must be exact in a double.
const MOST_INDIVIDUALS: f64 = 9e15;

/// The species of each unit as a bit set, of which only the non-zero words are kept.
pub(super) struct UnitSets<'a> {
    table: &'a Presences,
    design: &'a Design,
    /// For each unit, pairs of a word's position and its bits.
    words: Vec<Vec<(usize, u64)>>,
}

impl<'a> UnitSets<'a> {
    pub(super) fn new(sample: &'a Assemblage) -> Result<Self, Reason> {
        let table = sample.require_table()?;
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
        Ok(UnitSets { table, design: &sample.design, words })
    }

    /// The units in order of time, if that is declared, and otherwise as they were given.
    pub(super) fn given_order(&self) -> Vec<usize> {
        self.design.in_order(self.words.len())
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
        detail: Detail,
        mut visit: impl FnMut(usize, &Assemblage),
    ) {
        let detail = if self.design.is_declared() { Detail::Table } else { detail };
        let deepest = if let Detail::Rare(depth) = detail { depth } else { order.len() };
        let mut occupied = vec![0usize; self.table.species().len()];
        // Species drop out of this set, and cost nothing more, once they are past `deepest`.
        let mut followed = vec![u64::MAX; occupied.len().div_ceil(64)];
        // A presence changes only one of these, the numbers of species in more than k units.
        let mut exceeding = vec![0u32; deepest + 1];
        let (mut taken, mut reached) = (0, 0);
        for (position, &size) in sizes.iter().enumerate() {
            for &(word, bits) in order[taken..size as usize].iter().flat_map(|&u| &self.words[u]) {
                let mut bits = bits & followed[word];
                while bits != 0 {
                    let bit = bits.trailing_zeros();
                    let count = &mut occupied[64 * word + bit as usize];
                    exceeding[*count] += 1;
                    followed[word] &= !(u64::from(*count == deepest) << bit);
                    *count += 1;
                    bits &= bits - 1;
                }
            }
            taken = size as usize;
            while reached < deepest && exceeding[reached] > 0 {
                reached += 1;
            }
            let sampling = Sampling::Incidence { units: size };
            let counts = Counts::from_exceedances(&exceeding[..=reached], sampling);
            let table = (detail == Detail::Table).then(|| self.table.part(&order[..taken]));
            visit(
                position,
                &Assemblage { counts, table, design: self.design.part(&order[..taken]) },
            );
        }
    }
}

/// What a random order shuffles.
pub(super) enum Pool<'a> {
    /// Sampling units.
    Units(UnitSets<'a>),
    /// Individuals, as a count for each species, with the part of the design that they keep.
    Individuals(Vec<f64>, Sampling, Design),
}

impl<'a> Pool<'a> {
    pub(super) fn new(assemblage: &'a Assemblage) -> Result<Self, Reason> {
        let counts = &assemblage.counts;
        if counts.sampling().units().is_some() {
            return Ok(Pool::Units(UnitSets::new(assemblage)?));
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
        let unreliable_singletons = assemblage.design.unreliable_singletons;
        let design = Design { unreliable_singletons, ..Design::default() };
        let species = counts.classes().iter().flat_map(each).collect();
        Ok(Pool::Individuals(species, counts.sampling(), design))
    }

    /// The number of species at each of the ascending `sizes` along one random order.
    pub(super) fn random_richness(&self, sizes: &[f64], rng: &mut Generator) -> Vec<f64> {
        if let Pool::Units(sets) = self {
            return sets.richness(&sets.random_order(rng), sizes);
        }
        let mut richness = vec![0.0; sizes.len()];
        self.random_replay(sizes, Detail::Rare(0), rng, |i, sample| {
            richness[i] = sample.counts.observed()
        });
        richness
    }

    /// Like [`UnitSets::replay`] along one random order, but visiting the sizes in any order.
    pub(super) fn random_replay(
        &self,
        sizes: &[f64],
        detail: Detail,
        rng: &mut Generator,
        mut visit: impl FnMut(usize, &Assemblage),
    ) {
        match self {
            Pool::Units(sets) => sets.replay(&sets.random_order(rng), sizes, detail, visit),
            Pool::Individuals(species, sampling, design) => {
                let mut kept = species.clone();
                for (position, &size) in sizes.iter().enumerate().rev() {
                    kept = subsample(&kept, size, rng);
                    kept.retain(|&k| k > 0.0);
                    let counts = Counts::from_species(kept.iter().copied(), *sampling);
                    visit(position, &Assemblage { counts, table: None, design: design.clone() });
                }
            }
        }
    }
}
