//! Communities estimated together, undetected species included, and the bootstrap on them.

use rand::Rng;

use super::sampler::Sampler;
use super::samples::{unseen_bound, Sample, Samples};
use super::shared_counts::SharedCounts;
use crate::method::bootstrap::shrinkage;
use crate::method::Request;
use crate::runtime::{checkpoint, Generator};
use crate::sample::counts::Counts;
use crate::sample::coverage::{singleton_probability, undetected_mass};
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

/// Each species of a joint community is held in memory, by every thread.
const MOST_SPECIES: f64 = 5e6;
/// Stands for an undetected species that is chosen anew in each replicate.
const ANY_UNSEEN: u32 = u32::MAX;
/// Replicates that share a random stream and their buffers.
const BLOCK: usize = 25;

fn within_limit(species: f64) -> Result<usize, Reason> {
    if species > MOST_SPECIES {
        return Err("The communities are estimated to hold over 5 million species, too many to \
                    resample, so there is no standard error. More sampling would help."
            .into());
    }
    Ok(species as usize)
}

/// f_1 (1 - A), with A taken as 0 when there are no doubletons.
fn uncorrected_mass(counts: &Counts) -> Result<f64, Reason> {
    if counts.f(2) == 0.0 {
        return Ok(counts.f(1));
    }
    Ok(undetected_mass(&Statistics::value_only(counts))?.value)
}

/// How a pair of communities gets its undetected species.
#[derive(Clone, Copy, PartialEq)]
pub enum PairModel {
    /// Numbered with the small-sample factor, and equally likely.
    Corrected,
    /// Numbered and weighted with no small-sample correction, and equally likely.
    Uncorrected,
    /// Numbered with the factor; the shared ones have their own share of the missing mass.
    SplitMass,
}

/// The expected counts of every species of two communities (Chao et al. 2015).
pub fn pair_means(
    samples: &Samples,
    model: PairModel,
    rng: &mut Generator,
) -> Result<Vec<[f64; 2]>, Reason> {
    let pair = [&samples.each[0], &samples.each[1]];
    let counts = pair.map(Sample::frequencies);
    let shared = SharedCounts::new(samples);
    let factor =
        pair.map(|s| if model == PairModel::Uncorrected { 1.0 } else { s.small_sample_factor() });
    // Shared species that were missed in one sample, or in both.
    let missed = [0, 1].map(|j| (factor[j] * shared.unseen_bound(j)).ceil());
    let missed_by_both = (factor[0] * factor[1] * shared.jointly_unseen_bound()).ceil();
    // Those missed in one are drawn from the other's exclusive species, while these last.
    let borrowed = [0, 1].map(|j| missed[j].min(pair[1 - j].observed() - shared.observed()));
    let hidden_in_both = missed_by_both + missed[0] - borrowed[0] + missed[1] - borrowed[1];
    let hidden_shared = borrowed.map(|borrowed| borrowed + hidden_in_both);
    let hidden_own = [0, 1]
        .map(|j| ((factor[j] * unseen_bound(pair[j].counts())).ceil() - hidden_shared[j]).max(0.0));
    let seen = samples.pooled.len();
    within_limit(seen as f64 + hidden_in_both + hidden_own[0] + hidden_own[1])?;

    let mut means = vec![[0.0; 2]; seen + hidden_in_both as usize];
    for j in 0..2 {
        let mass = undetected_mass(&Statistics::value_only(&counts[j]))?.value;
        let hidden = hidden_shared[j] + hidden_own[j];
        let (each_shared, each_own) = match model {
            PairModel::Corrected => (mass / hidden, mass / hidden),
            PairModel::Uncorrected => [uncorrected_mass(&counts[j])? / hidden; 2].into(),
            PairModel::SplitMass => {
                let share = shared_mass(&shared, &counts, j)?.min(mass);
                (share / hidden_shared[j], (mass - share) / hidden_own[j])
            }
        };
        let shrunk = shrinkage(&counts[j], mass);
        for &(species, count) in &pair[j].cells {
            means[species as usize][j] = shrunk(count);
        }
        let lent = choose_exclusive(samples, pair[1 - j], borrowed[j] as usize, rng);
        for species in lent.chain(seen..seen + hidden_in_both as usize) {
            means[species][j] = each_shared;
        }
        let mut own = [0.0; 2];
        own[j] = each_own;
        means.resize(means.len() + hidden_own[j] as usize, own);
    }
    Ok(means)
}

/// The summed expected count, in community `j`, of the shared species that it missed.
fn shared_mass(shared: &SharedCounts, counts: &[Counts; 2], j: usize) -> Result<f64, Reason> {
    let probability = |j: usize| singleton_probability(&Statistics::value_only(&counts[j]));
    let (own, other) = (probability(j)?.value, probability(1 - j)?.value);
    let missed_by_both = shared.in_both(1).value * (1.0 - other) / (counts[1 - j].size() * other);
    Ok((1.0 - own) * (shared.in_one(j, 1).value + missed_by_both))
}

/// `wanted` of the species found only in `sample`, each with the same chance. They are taken at
/// even steps through the order of abundance, so that no one choice is far from typical.
fn choose_exclusive(
    samples: &Samples,
    sample: &Sample,
    wanted: usize,
    rng: &mut Generator,
) -> impl Iterator<Item = usize> {
    let mut exclusive = sample.cells.clone();
    exclusive.retain(|&(species, count)| samples.pooled[species as usize] == count);
    exclusive.sort_by(|a, b| a.1.total_cmp(&b.1));
    let start = rng.random_range(0..exclusive.len().max(1) as u64);
    (0..wanted as u64).map(move |i| {
        exclusive[((start + i * exclusive.len() as u64) / wanted as u64) as usize].0 as usize
    })
}

/// Several communities to draw from.
pub struct JointCommunity {
    samplers: Vec<Sampler>,
    species: usize,
    /// Where undetected species are chosen anew in each replicate: for each community and each
    /// species seen there, how many species with lower numbers it lacks.
    lacking_before: Option<Vec<Vec<usize>>>,
}

impl JointCommunity {
    /// Two communities with these expected counts, sampled as `samples` were.
    pub fn of_pair(means: &[[f64; 2]], samples: &Samples) -> Self {
        let sampler = |j: usize| {
            Sampler::new((0..).zip(means.iter().map(|both| both[j])).collect(), &samples.each[j])
        };
        JointCommunity {
            samplers: vec![sampler(0), sampler(1)],
            species: means.len(),
            lacking_before: None,
        }
    }

    /// Any number of communities, whose undetected species come from one regional pool.
    pub fn of_many(samples: &Samples) -> Result<Self, Reason> {
        let factor = |units: Option<f64>| units.map_or(1.0, |units| 1.0 - units.recip());
        let all_units = samples.each.iter().map(|sample| sample.sampling.units()).sum();
        let unseen = factor(all_units) * unseen_bound(samples.pooled.iter().copied());
        let species = within_limit(samples.pooled.len() as f64 + unseen.round_ties_even())?;
        let hidden = |sample: &Sample| {
            let wanted = factor(sample.sampling.units()) * unseen_bound(sample.counts());
            (wanted.round_ties_even(), species as f64 - sample.observed())
        };
        within_limit(samples.each.iter().map(hidden).map(|(wanted, room)| wanted.min(room)).sum())?;
        let sampler = |sample: &Sample| {
            checkpoint();
            let (counts, (wanted, room)) = (sample.frequencies(), hidden(sample));
            let mass = match sample.sampling.units() {
                _ if wanted == 0.0 => 0.0,
                Some(_) => uncorrected_mass(&counts)?,
                None => counts.f(1),
            };
            let (shrunk, hidden) = (shrinkage(&counts, mass), wanted.min(room));
            let seen = sample.cells.iter().map(|&(species, count)| (species, shrunk(count)));
            let unseen = std::iter::repeat((ANY_UNSEEN, counts.f(1) / hidden));
            Ok(Sampler::new(seen.chain(unseen.take(hidden as usize)).collect(), sample))
        };
        let lacking = |sample: &Sample| {
            sample.cells.iter().enumerate().map(|(rank, cell)| cell.0 as usize - rank).collect()
        };
        Ok(JointCommunity {
            samplers: samples.each.iter().map(sampler).collect::<Result<_, Reason>>()?,
            species,
            lacking_before: Some(samples.each.iter().map(lacking).collect()),
        })
    }

    /// Gives each undetected species that was drawn the number of one that the community lacks.
    fn place_unseen(&self, sample: &mut Sample, lacking_before: &[usize], rng: &mut Generator) {
        let drawn = sample.cells.iter().filter(|cell| cell.0 == ANY_UNSEEN).count();
        let ranks = rand::seq::index::sample(rng, self.species - lacking_before.len(), drawn);
        for (cell, rank) in sample.cells.iter_mut().filter(|cell| cell.0 == ANY_UNSEEN).zip(ranks) {
            cell.0 = (rank + lacking_before.partition_point(|&lacking| lacking <= rank)) as u32;
        }
    }

    /// Draws `request.nboot` sets of samples, to each of which `statistic` appends its values.
    pub fn bootstrap(
        &self,
        request: &Request,
        statistic: impl Fn(&Samples, &mut Vec<f64>) + Sync,
    ) -> Replicates {
        let blocks = request.run.map(request.nboot.div_ceil(BLOCK), |block| {
            let rng = &mut request.seed.child(block).rng();
            let each = self.samplers.iter().map(Sampler::blank).collect();
            let mut samples = Samples { each, pooled: vec![0.0; self.species] };
            let (mut values, mut scratch) = (Vec::new(), Vec::new());
            for _ in 0..BLOCK.min(request.nboot - block * BLOCK) {
                for (j, (sampler, sample)) in
                    self.samplers.iter().zip(&mut samples.each).enumerate()
                {
                    checkpoint();
                    sampler.draw(sample, &mut scratch, rng);
                    if let Some(lacking_before) = &self.lacking_before {
                        self.place_unseen(sample, &lacking_before[j], rng);
                    }
                }
                samples.pool();
                statistic(&samples, &mut values);
            }
            values
        });
        let values = blocks.concat();
        Replicates { width: (values.len() / request.nboot.max(1)).max(1), values }
    }
}

/// The values of some statistics in every replicate.
pub struct Replicates {
    values: Vec<f64>,
    width: usize,
}

impl Replicates {
    /// The values of one statistic.
    pub fn of(&self, statistic: usize) -> impl ExactSizeIterator<Item = f64> + '_ {
        self.values.chunks(self.width).map(move |replicate| replicate[statistic])
    }
}
