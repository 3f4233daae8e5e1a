//! Many samples from one community, keeping track of which species is which.
//!
//! A bootstrap draws each species hundreds of times from one law, so the law is tabulated and a
//! draw is one look-up. Samples of a fixed size start as independent Poisson counts, which are
//! multinomial given their total; the few individuals still lacking are then placed singly.

use rand::RngCore;

use super::samples::Sample;
use crate::numeric::laws::{binomial, poisson, CountLaw, Multinomial};
use crate::runtime::{Generator, Seed};
use crate::sample::counts::Sampling;

/// Above this expected count, building a table costs more than it saves.
const LARGEST_TABULATED_MEAN: f64 = 400.0;
/// Counts this much less likely than the mode are beyond the resolution of a draw.
const NEGLIGIBLE: f64 = 1e-10;
/// The Poisson counts aim this many standard deviations short, so that they seldom overshoot.
const SHORTFALL: f64 = 1.7;

/// One law among the [`AliasTables`]: its cells, and the outcome of the first.
#[derive(Clone, Copy)]
struct Law {
    start: u32,
    width: u32,
    lowest: u32,
}

/// Walker's alias tables, end to end, with one 32-bit number to a draw.
#[derive(Default)]
struct AliasTables {
    /// The chance of staying in each cell, out of 2^32, and where to go otherwise.
    cells: Vec<(u32, u32)>,
}

impl AliasTables {
    /// Adds the law of the outcomes from `lowest` up. Their `weights` are used as scratch space.
    fn add(&mut self, lowest: u32, weights: &mut [f64]) -> Law {
        let (start, width) = (self.cells.len(), weights.len());
        let scale = width as f64 / weights.iter().sum::<f64>();
        weights.iter_mut().for_each(|weight| *weight *= scale);
        self.cells.extend((0..width as u32).map(|own| (u32::MAX, own)));
        // One sweep finds the cells to fill and another their donors. A donor that falls short
        // behind the first sweep is filled at once.
        let mut donor = 0;
        for next in 0..width {
            let mut short = next;
            while short <= next && weights[short] < 1.0 {
                while donor < width && weights[donor] < 1.0 {
                    donor += 1;
                }
                if donor == width {
                    break;
                }
                self.cells[start + short] =
                    ((weights[short] * 4_294_967_296.0) as u32, donor as u32);
                weights[donor] -= 1.0 - weights[short];
                short = donor;
            }
        }
        Law { start: start as u32, width: width as u32, lowest }
    }

    /// Adds the law of a count, outwards from its mode.
    fn add_count(&mut self, law: CountLaw, weights: &mut Vec<f64>) -> Law {
        let (mut lowest, mut highest, mut weight) = (law.mean.floor(), law.mean.floor(), 1.0);
        weights.clear();
        weights.push(weight);
        while lowest > 0.0 && weight > NEGLIGIBLE {
            lowest -= 1.0;
            let (above, below) = law.rise(lowest);
            weight *= below / above;
            weights.push(weight);
        }
        weights.reverse();
        weight = 1.0;
        while highest < law.trials.unwrap_or(f64::INFINITY) && weight > NEGLIGIBLE {
            let (above, below) = law.rise(highest);
            weight *= above / below;
            highest += 1.0;
            weights.push(weight);
        }
        self.add(lowest as u32, weights)
    }

    #[inline]
    fn draw(&self, law: Law, random: u32) -> u32 {
        let scaled = u64::from(random) * u64::from(law.width);
        let own = (scaled >> 32) as u32;
        let (stay, alias) = self.cells[(law.start + own) as usize];
        // A branch here would be mispredicted half of the time.
        let leave = u32::from(scaled as u32 >= stay).wrapping_neg();
        law.lowest + (own ^ ((own ^ alias) & leave))
    }
}

/// What a sample of fixed size needs beyond the laws.
struct FixedSize {
    individuals: f64,
    /// The share of the expected counts that the Poisson stage aims at.
    rate: f64,
    /// Picks a tabulated species for one individual.
    pick: Law,
    untabulated_mass: f64,
}

/// A community to draw from.
pub struct Sampler {
    /// The number and expected count of each species, in ascending order of the latter.
    members: Vec<(u32, f64)>,
    /// How many of the members, from the first, are drawn from tables.
    tabulated: usize,
    tables: AliasTables,
    /// The law of each tabulated member, unless all individuals are placed singly.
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
        let mut tables = AliasTables::default();
        let mut weights: Vec<f64> = light.iter().map(|member| member.1).collect();
        let fixed_size = units.is_none().then(|| FixedSize {
            individuals: model.total,
            // With fewer individuals than species, placing them all singly is quicker.
            rate: if mass(light) < tabulated as f64 {
                0.0
            } else {
                (1.0 - SHORTFALL / model.total.sqrt()).max(0.0)
            },
            pick: tables.add(0, &mut weights),
            untabulated_mass: mass(heavy),
        });
        let rate = fixed_size.as_ref().map_or(1.0, |fixed| fixed.rate);
        let mut laws = Vec::new();
        for run in light.chunk_by(|a, b| a.1 == b.1).filter(|_| rate > 0.0) {
            let law =
                tables.add_count(CountLaw { mean: rate * run[0].1, trials: units }, &mut weights);
            laws.resize(laws.len() + run.len(), law);
        }
        Sampler { members, tabulated, tables, laws, fixed_size, sampling: model.sampling }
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
    fn draw_from_laws(&self, counts: &mut [u32], rng: &mut Generator) -> f64 {
        let seed = Seed::new(rng.next_u64());
        let (laws, counts) = (&self.laws[..], &mut counts[..self.laws.len()]);
        let (half, mut total) = (laws.len() / 2, 0);
        for i in 0..half {
            let [low, high] = seed.child(i).halves();
            let drawn = [self.tables.draw(laws[i], low), self.tables.draw(laws[half + i], high)];
            [counts[i], counts[half + i]] = drawn;
            total += u64::from(drawn[0] + drawn[1]);
        }
        if let Some(&odd) = laws.get(2 * half) {
            counts[2 * half] = self.tables.draw(odd, rng.next_u32());
            total += u64::from(counts[2 * half]);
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
        let seed = Seed::new(rng.next_u64());
        for i in 0..singly as usize {
            counts[self.tables.draw(fixed.pick, seed.child(i).halves()[0]) as usize] += 1;
        }
        fixed.individuals - placed - singly
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
    fn an_alias_table_holds_its_weights_exactly() {
        let mut rng = Seed::new(5).rng();
        for width in 1..40 {
            let weights: Vec<f64> = (0..width).map(|_| f64::from(rng.next_u32()).powi(3)).collect();
            let mut tables = AliasTables::default();
            tables.add(0, &mut weights.clone());
            let mut held = vec![0.0; width];
            for (own, &(stay, alias)) in tables.cells.iter().enumerate() {
                let stay = f64::from(stay) / 4_294_967_296.0;
                held[own] += stay / width as f64;
                held[alias as usize] += (1.0 - stay) / width as f64;
            }
            let total: f64 = weights.iter().sum();
            assert!(held.iter().zip(&weights).all(|(held, w)| (held - w / total).abs() < 1e-9));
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
