//! Samples from an infinite population, given each species' expected count.

use rand::seq::index;
use rand::Rng;

use super::{single_row, Cell, Draw, Sampler};
use crate::numeric::laws::{CountLaw, Multinomial};
use crate::runtime::{checkpoint, paced, Generator};
use crate::sample::counts::{Sampling, Tally};

/// Uniform numbers have 31 bits, since signed comparisons vectorise on every processor.
const SCALE: f64 = (1u32 << 31) as f64;
/// Thresholds are kept in blocks of one cache line.
const BLOCK: usize = 16;
/// A species that is missed less often than this would need too long a table.
const LEAST_TABULATED_MISS: f64 = 1e-100;
/// Caps the memory of the tables. Species beyond it are drawn directly.
const BLOCKS_PER_SPECIES: usize = 4;

/// A uniform number is at most this with the given probability.
fn threshold(probability: f64) -> i32 {
    ((probability * SCALE).round() - 1.0) as i32
}

/// Poisson or binomial counts, independent between species.
///
/// A species' count inverts its tabulated distribution function at one uniform number. The same
/// number says how much more effort would find a missed species: the lower, the more.
pub struct IndependentSample {
    means: Vec<f64>,
    sampling: Sampling,
    /// Where each species' table starts, if it has one.
    starts: Vec<Option<u32>>,
    blocks: Vec<[i32; BLOCK]>,
    longest_table: usize,
    /// Each species' threshold for being missed: by the sample, then after each effort.
    missed: Vec<Vec<i32>>,
}

impl IndependentSample {
    /// `means` are expected counts, which for incidence cannot exceed the number of units.
    pub fn new(means: Vec<f64>, sampling: Sampling, efforts: &[f64]) -> Self {
        let law = |mean: f64| CountLaw { mean, trials: sampling.units() };
        let missed_after = |effort: &f64| {
            checkpoint();
            let miss = |&mean: &f64| threshold((law(mean).ln_zero() * (1.0 + effort)).exp());
            means.iter().map(miss).collect()
        };
        let missed = [0.0].iter().chain(efforts).map(missed_after).collect();
        let (mut starts, mut blocks) = (Vec::with_capacity(means.len()), Vec::new());
        let mut longest_table = 0;
        for equal in means.chunk_by(|a, b| a == b) {
            let has_room = blocks.len() < BLOCKS_PER_SPECIES * means.len();
            let start = if has_room { tabulate(law(equal[0]), &mut blocks) } else { None };
            let length = start.map_or(0, |start| (blocks.len() - start as usize) * BLOCK);
            longest_table = longest_table.max(length);
            starts.resize(starts.len() + equal.len(), start);
        }
        IndependentSample { means, sampling, starts, blocks, longest_table, missed }
    }

    /// The number of thresholds below `uniform`, from the table that begins at block `start`.
    #[inline]
    fn invert(&self, start: u32, uniform: i32) -> usize {
        let mut block = start as usize;
        while uniform > self.blocks[block][BLOCK - 1] {
            block += 1;
        }
        // A search with no branches, since they could not be predicted.
        let thresholds = &self.blocks[block];
        let step = |below: usize, by: usize| {
            below + by * usize::from(uniform > thresholds[below + by - 1])
        };
        (block - start as usize) * BLOCK + [8, 4, 2, 1].into_iter().fold(0, step)
    }

    /// Draws a species that has no table, and brings its uniform number into line with the count.
    #[cold]
    fn draw_directly(&self, species: usize, uniform: &mut i32, rng: &mut Generator) -> f64 {
        let law = CountLaw { mean: self.means[species], trials: self.sampling.units() };
        let count = law.draw(rng);
        let if_missed = (f64::from(*uniform) * law.ln_zero().exp()) as i32;
        *uniform = if count == 0.0 { if_missed.min(self.missed[0][species]) } else { i32::MAX };
        count
    }
}

/// Appends the thresholds of the counts 0, 1, ... until none is left, and returns their start.
fn tabulate(law: CountLaw, blocks: &mut Vec<[i32; BLOCK]>) -> Option<u32> {
    if law.ln_zero().exp() < LEAST_TABULATED_MISS {
        return None;
    }
    let start = blocks.len() as u32;
    let mut probabilities = law.probabilities().map(|(_, probability)| probability).peekable();
    let mut cumulative = 0.0;
    loop {
        let block: [i32; BLOCK] = std::array::from_fn(|_| {
            cumulative += probabilities.next().unwrap_or(0.0);
            threshold(if probabilities.peek() > Some(&0.0) { cumulative } else { 1.0 })
        });
        blocks.push(block);
        if block[BLOCK - 1] == i32::MAX {
            return Some(start);
        }
    }
}

impl Sampler for IndependentSample {
    fn draw(&self, rng: &mut Generator) -> Draw {
        let mut uniforms = vec![0i32; self.means.len()];
        rng.fill(&mut uniforms[..]);
        uniforms.iter_mut().for_each(|bits| *bits &= i32::MAX);
        let (mut counts, mut tally) = (vec![0.0; self.means.len()], Tally::default());
        let mut histogram = vec![0u32; self.longest_table];
        let draws = self.starts.iter().zip(&mut uniforms).zip(&mut counts);
        for (species, ((start, uniform), count)) in draws.enumerate() {
            if let Some(start) = *start {
                let k = self.invert(start, *uniform);
                histogram[k] += 1;
                *count = f64::from(k as i32);
            } else {
                *count = self.draw_directly(species, uniform, rng);
                tally.add(*count, 1.0);
            }
        }
        for (k, species) in (0..).zip(histogram).filter(|&(_, species)| species > 0) {
            tally.add(f64::from(k), species.into());
        }
        let missed = |thresholds: &Vec<i32>| {
            f64::from(uniforms.iter().zip(thresholds).map(|(u, t)| u32::from(u <= t)).sum::<u32>())
        };
        let unseen = missed(&self.missed[0]);
        let discoveries = self.missed[1..].iter().map(|later| unseen - missed(later)).collect();
        let frequencies = tally.finish(self.sampling);
        Draw { frequencies, counts, units: Vec::new(), design: Default::default(), discoveries }
    }

    /// Given its count, a species is equally likely to be in any set of units.
    fn cells(&self, draw: &Draw, rng: &mut Generator) -> Vec<Cell> {
        let Some(units) = self.sampling.units() else { return single_row(draw) };
        let mut cells = Vec::new();
        for (_, species, count) in paced(single_row(draw)) {
            let occupied = index::sample(rng, units as usize, count as usize);
            cells.extend(occupied.into_iter().map(|unit| (unit, species, 1.0)));
        }
        cells
    }
}

/// A fixed number of individuals, drawn with replacement.
pub struct FixedSizeSample<'a> {
    /// The relative abundance of each species, on any scale.
    pub weights: &'a [f64],
    /// The number of individuals.
    pub size: f64,
    /// Further samples, as multiples of this one.
    pub efforts: &'a [f64],
}

impl Sampler for FixedSizeSample<'_> {
    fn draw(&self, rng: &mut Generator) -> Draw {
        let mass = self.weights.iter().sum();
        let mut shares = Multinomial::new(self.size, mass);
        let mut counts: Vec<f64> = self.weights.iter().map(|&w| shares.next(w, rng)).collect();
        // Rounding in the remaining mass can leave individuals over.
        if let Some(last) = counts.last_mut() {
            *last += shares.remaining();
        }
        let missed = || self.weights.iter().zip(&counts).filter(|(_, &count)| count == 0.0);
        let discoveries = self.efforts.iter().map(|&effort| {
            checkpoint();
            let further = (effort * self.size).round();
            let mut shares = Multinomial::new(further, mass);
            missed().filter(|(&w, _)| further.is_infinite() || shares.next(w, rng) > 0.0).count()
                as f64
        });
        let discoveries = discoveries.collect();
        Draw::new(counts, Sampling::Multinomial, discoveries)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Seed;
    use statrs::distribution::{Binomial, DiscreteCDF, Poisson};

    #[test]
    fn tables_hold_the_distribution_function() {
        let check = |mean: f64, units: Option<f64>, cdf: &dyn Fn(u64) -> f64| {
            let mut blocks = Vec::new();
            assert_eq!(tabulate(CountLaw { mean, trials: units }, &mut blocks), Some(0));
            for (k, &found) in (0..).zip(blocks.iter().flatten()) {
                assert!(found.abs_diff(threshold(cdf(k))) <= 1, "mean {mean}, count {k}");
            }
        };
        for mean in [1e-6, 0.3, 15.0, 137.0] {
            check(mean, None, &|k| Poisson::new(mean).unwrap().cdf(k));
            check(mean, Some(400.0), &|k| Binomial::new(mean / 400.0, 400).unwrap().cdf(k));
        }
        check(3.96, Some(4.0), &|k| Binomial::new(0.99, 4).unwrap().cdf(k));
    }

    #[test]
    fn species_without_a_table_are_discovered_at_the_right_rate() {
        let mut design = IndependentSample::new(vec![0.5; 40_000], Sampling::Poisson, &[2.0]);
        design.starts.fill(None);
        let draw = design.draw(&mut Seed::new(3).rng());
        let expected = 40_000.0 * ((-0.5f64).exp() - (-1.5f64).exp());
        assert!((draw.discoveries[0] - expected).abs() < 4.0 * expected.sqrt());
    }
}
