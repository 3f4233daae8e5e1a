//! Many samples from one community, keeping track of which species is which.
//!
//! A bootstrap draws each species hundreds of times from one law, so the law is tabulated and a
//! draw is one look-up. Samples of a fixed size start as independent Poisson counts, which are
//! multinomial given their total; the few individuals still lacking are then placed singly.

use rand::RngCore;

use super::samples::Sample;
use crate::counts::Sampling;
use crate::random::{binomial, poisson, Generator, Multinomial};

/// Above this expected count, building a table costs more than it saves.
const LARGEST_TABULATED_MEAN: f64 = 400.0;
/// Counts this much less likely than the mode are beyond the resolution of a draw.
const NEGLIGIBLE: f64 = 1e-10;
/// The Poisson counts aim this many standard deviations short, so that they seldom overshoot.
const SHORTFALL: f64 = 1.7;

/// Walker's alias method, with one 32-bit number to a draw.
struct AliasTable {
    /// The chance of staying in each cell, out of 2^32, and where to go otherwise.
    cells: Vec<(u32, u32)>,
}

impl AliasTable {
    fn new(mut weights: Vec<f64>) -> Self {
        let scale = weights.len() as f64 / weights.iter().sum::<f64>();
        weights.iter_mut().for_each(|weight| *weight *= scale);
        let mut cells: Vec<_> = (0..weights.len() as u32).map(|own| (u32::MAX, own)).collect();
        let (mut under, mut over): (Vec<_>, Vec<_>) =
            (0..weights.len()).partition(|&i| weights[i] < 1.0);
        while let (Some(filled), Some(&donor)) = (under.pop(), over.last()) {
            cells[filled] = ((weights[filled] * 4_294_967_296.0) as u32, donor as u32);
            weights[donor] -= 1.0 - weights[filled];
            if weights[donor] < 1.0 {
                under.extend(over.pop());
            }
        }
        AliasTable { cells }
    }

    #[inline]
    fn draw(&self, rng: &mut Generator) -> u32 {
        let scaled = u64::from(rng.next_u32()) * self.cells.len() as u64;
        let own = (scaled >> 32) as u32;
        let (stay, alias) = self.cells[own as usize];
        // A branch here would be mispredicted half of the time.
        let leave = u32::from(scaled as u32 >= stay).wrapping_neg();
        own ^ ((own ^ alias) & leave)
    }
}

/// The law of the count of some equally likely species.
struct Law {
    species: usize,
    lowest: u32,
    table: AliasTable,
}

impl Law {
    /// Binomial over `units`, or else Poisson.
    fn new(species: usize, mean: f64, units: Option<f64>) -> Self {
        let rise = |k: f64| mean / (k + 1.0) * units.map_or(1.0, |t| (t - k) / (t - mean));
        let (mut lowest, mut weights) = (mean.floor(), vec![1.0]);
        let mut weight = 1.0;
        while lowest > 0.0 && weight > NEGLIGIBLE {
            lowest -= 1.0;
            weight /= rise(lowest);
            weights.push(weight);
        }
        weights.reverse();
        let mut highest = mean.floor();
        weight = 1.0;
        while highest < units.unwrap_or(f64::INFINITY) && weight > NEGLIGIBLE {
            weight *= rise(highest);
            highest += 1.0;
            weights.push(weight);
        }
        Law { species, lowest: lowest as u32, table: AliasTable::new(weights) }
    }
}

/// What a sample of fixed size needs beyond the laws.
struct FixedSize {
    individuals: f64,
    /// The share of the expected counts that the Poisson stage aims at.
    rate: f64,
    /// Picks a tabulated species for one individual.
    pick: AliasTable,
    untabulated_mass: f64,
}

/// A community to draw from.
pub struct Sampler {
    /// The number and expected count of each species, in ascending order of the latter.
    members: Vec<(u32, f64)>,
    /// How many of the members, from the first, are drawn from tables.
    tabulated: usize,
    laws: Vec<Law>,
    fixed_size: Option<FixedSize>,
    sampling: Sampling,
}

impl Sampler {
    /// For samples like `model`, from species with these numbers and expected counts.
    pub fn new(mut members: Vec<(u32, f64)>, model: &Sample) -> Self {
        members.retain(|&(_, mean)| mean > 0.0);
        members.sort_by(|a, b| a.1.total_cmp(&b.1));
        let units = model.sampling.units();
        let mass = |members: &[(u32, f64)]| members.iter().map(|member| member.1).sum::<f64>();
        let scale = model.total / mass(&members);
        for (_, mean) in &mut members {
            *mean = units.map_or(*mean * scale, |units| mean.min(units));
        }
        let tabulated = members.partition_point(|&(_, mean)| mean <= LARGEST_TABULATED_MEAN);
        let (light, heavy) = members.split_at(tabulated);
        let fixed_size = units.is_none().then(|| FixedSize {
            individuals: model.total,
            // With fewer individuals than species, placing them all singly is quicker.
            rate: if mass(light) < tabulated as f64 {
                0.0
            } else {
                (1.0 - SHORTFALL / model.total.sqrt()).max(0.0)
            },
            pick: AliasTable::new(light.iter().map(|member| member.1).collect()),
            untabulated_mass: mass(heavy),
        });
        let rate = fixed_size.as_ref().map_or(1.0, |fixed| fixed.rate);
        let runs = light.chunk_by(|a, b| a.1 == b.1).filter(|_| rate > 0.0);
        let laws = runs.map(|run| Law::new(run.len(), rate * run[0].1, units)).collect();
        Sampler { members, tabulated, laws, fixed_size, sampling: model.sampling }
    }

    /// A sample with no species, for [`Self::draw`] to fill.
    pub fn blank(&self) -> Sample {
        Sample::new(&[], self.sampling)
    }

    /// Replaces `sample` with a fresh draw. `small` is scratch space.
    pub fn draw(&self, sample: &mut Sample, small: &mut Vec<u32>, rng: &mut Generator) {
        small.clear();
        small.resize(self.tabulated, 0);
        let (light, heavy) = self.members.split_at(self.tabulated);
        let mut shares = match &self.fixed_size {
            Some(fixed) => {
                Multinomial::new(self.draw_fixed_size(fixed, small, rng), fixed.untabulated_mass)
            }
            None => {
                self.draw_from_laws(small, rng);
                Multinomial::new(0.0, 0.0)
            }
        };
        // Writing every cell, and advancing only past those above zero, spares a branch.
        sample.cells.resize(self.tabulated, (0, 0.0));
        let (mut found, mut total) = (0, 0);
        for (&(species, _), &count) in light.iter().zip(small.iter()) {
            sample.cells[found] = (species, count.into());
            found += usize::from(count > 0);
            total += u64::from(count);
        }
        sample.cells.truncate(found);
        sample.total = total as f64;
        for (position, &(species, mean)) in heavy.iter().enumerate() {
            let count = match self.sampling.units() {
                Some(units) => binomial(units, mean / units, rng),
                None if position + 1 == heavy.len() => shares.remaining(),
                None => shares.next(mean, rng),
            };
            sample.cells.extend((count > 0.0).then_some((species, count)));
            sample.total += count;
        }
    }

    /// Fills `counts` independently, and returns their sum.
    fn draw_from_laws(&self, mut counts: &mut [u32], rng: &mut Generator) -> f64 {
        let mut total = 0;
        for law in &self.laws {
            let (run, rest) = counts.split_at_mut(law.species);
            for count in run {
                *count = law.lowest + law.table.draw(rng);
                total += u64::from(*count);
            }
            counts = rest;
        }
        total as f64
    }

    /// Fills `counts`, and returns the individuals that are left for the untabulated species.
    fn draw_fixed_size(&self, fixed: &FixedSize, counts: &mut [u32], rng: &mut Generator) -> f64 {
        let (placed, lacking) = loop {
            let placed = self.draw_from_laws(counts, rng);
            let others = poisson(fixed.rate * fixed.untabulated_mass, rng);
            if placed + others <= fixed.individuals {
                break (placed, fixed.individuals - placed - others);
            }
        };
        let share = 1.0 - fixed.untabulated_mass / fixed.individuals;
        let singly = if counts.is_empty() { 0.0 } else { binomial(lacking, share, rng) };
        for _ in 0..singly as u64 {
            counts[fixed.pick.draw(rng) as usize] += 1;
        }
        fixed.individuals - placed - singly
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;

    const REPLICATES: usize = 20_000;

    /// Each count is binomial, whether over individuals or over units.
    fn assert_binomial_counts(means: &[f64], sampling: Sampling) {
        let model = Sample::new(means, sampling);
        let sampler = Sampler::new(model.cells.clone(), &model);
        let (mut sample, mut rng) = (sampler.blank(), Seed::new(3).rng());
        let mut moments = vec![(0.0, 0.0); means.len()];
        for _ in 0..REPLICATES {
            sampler.draw(&mut sample, &mut Vec::new(), &mut rng);
            assert_eq!(sample.total, sample.counts().sum::<f64>());
            assert!(sampling.units().is_some() || sample.total == model.total);
            let mut counts = vec![0.0; means.len()];
            sample.cells.iter().for_each(|&(species, count)| counts[species as usize] = count);
            for ((sum, squares), (count, mean)) in moments.iter_mut().zip(counts.iter().zip(means))
            {
                *sum += (count - mean) / REPLICATES as f64;
                *squares += (count - mean).powi(2) / REPLICATES as f64;
            }
        }
        for (&mean, (bias, spread)) in means.iter().zip(moments) {
            let variance = mean * (1.0 - mean / model.size());
            assert!(bias.abs() <= 4.0 * (variance / REPLICATES as f64).sqrt(), "mean {mean}");
            assert!((spread - variance).abs() <= 0.08 * variance, "variance at mean {mean}");
        }
    }

    #[test]
    fn counts_have_binomial_means_and_variances() {
        for means in [
            &[0.25, 0.25, 0.5, 1.0][..],
            &[0.5, 0.5, 3.0, 12.0, 30.0],
            &[0.5, 0.5, 9.0, 390.0, 500.0, 2000.0],
            &[2.0, 4e9, 6e9],
            &[700.0, 900.0],
        ] {
            assert_binomial_counts(means, Sampling::Multinomial);
        }
        assert_binomial_counts(&[0.25, 2.0, 7.5, 8.0], Sampling::Incidence { units: 8.0 });
        assert_binomial_counts(&[1.0, 399.0, 800.0], Sampling::Incidence { units: 1000.0 });
    }
}
