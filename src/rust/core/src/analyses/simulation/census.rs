//! Samples without replacement from a complete census.

use super::{Cell, Draw, Layout, Sampler};
use crate::numeric::laws::binomial;
use crate::runtime::{checkpoint, Generator};
use crate::sample::counts::Sampling;
use crate::sample::table::SpeciesColumns;

/// The species and counts of every sampling unit of a population.
pub struct UnitCensus {
    units: Vec<Vec<(u32, f64)>>,
    species: usize,
}

impl UnitCensus {
    /// All the units of `table`, whatever their groups.
    pub fn new(table: &SpeciesColumns) -> Self {
        let mut census = UnitCensus { units: vec![Vec::new(); table.group.len()], species: 0 };
        for cells in table.species() {
            cells.for_each(|(unit, count)| census.units[unit].push((census.species as u32, count)));
            census.species += 1;
        }
        census
    }
}

/// A sample of a census's units.
pub struct UnitSample<'a> {
    /// The population.
    pub census: &'a UnitCensus,
    /// How its units are chosen.
    pub layout: Layout<'a>,
    /// The number of units.
    pub size: usize,
    /// Whether the units' individuals are summed, in place of their presences.
    pub pooled: bool,
    /// Further samples from the units that are left, as multiples of this one.
    pub efforts: &'a [f64],
}

impl Sampler for UnitSample<'_> {
    fn draw(&self, rng: &mut Generator) -> Draw {
        let all = &self.census.units;
        let further = |effort: &f64| {
            ((effort * self.size as f64).round() as usize).min(all.len() - self.size)
        };
        let taken = self.size + self.efforts.iter().map(further).max().unwrap_or(0);
        let bounded = self.efforts.iter().filter(|effort| effort.is_finite());
        let ordered = self.size + bounded.map(further).max().unwrap_or(0);
        let (mut units, design) = self.layout.order(all.len(), (self.size, ordered), rng);

        let mut counts = vec![0.0; self.census.species];
        for &(species, count) in units[..self.size].iter().flat_map(|&unit| &all[unit]) {
            counts[species as usize] += if self.pooled { count.round() } else { 1.0 };
        }
        let mut seen: Vec<bool> = counts.iter().map(|&count| count > 0.0).collect();
        let mut new_species = vec![0.0];
        for (i, &unit) in units[self.size..taken].iter().enumerate() {
            let is_new = |cell: &&(u32, f64)| !std::mem::replace(&mut seen[cell.0 as usize], true);
            let found = all[unit].iter().filter(is_new).count();
            new_species.push(new_species[i] + found as f64);
        }
        let discoveries = self.efforts.iter().map(|effort| new_species[further(effort)]).collect();
        units.truncate(self.size);
        let sampling = if self.pooled {
            Sampling::Multinomial
        } else {
            Sampling::Incidence { units: self.size as f64 }
        };
        Draw { units, design, ..Draw::new(counts, sampling, discoveries) }
    }

    fn cells(&self, draw: &Draw, _: &mut Generator) -> Vec<Cell> {
        let rows = draw.units.iter().map(|&unit| &self.census.units[unit]).enumerate();
        rows.flat_map(|(row, cells)| {
            cells.iter().map(move |&(species, count)| (row, species as usize, count))
        })
        .collect()
    }
}

/// A simple random sample of a census's individuals.
pub struct IndividualSample<'a> {
    /// The individuals of each species.
    pub population: &'a [f64],
    /// The number drawn.
    pub size: f64,
    /// Further samples from the individuals that are left, as multiples of this one.
    pub efforts: &'a [f64],
}

impl Sampler for IndividualSample<'_> {
    fn draw(&self, rng: &mut Generator) -> Draw {
        let counts = without_replacement(self.population, self.size, rng);
        let missed = self.population.iter().zip(&counts).filter(|(_, &count)| count == 0.0);
        let mut left: Vec<f64> = missed.map(|(&individuals, _)| individuals).collect();
        let (unseen, in_all) = (left.len(), self.population.iter().sum::<f64>() - self.size);
        // The species already seen are pooled at the end.
        left.push(in_all - left.iter().sum::<f64>());
        let discoveries = self.efforts.iter().map(|effort| {
            let further = without_replacement(&left, (effort * self.size).round().min(in_all), rng);
            further[..unseen].iter().filter(|&&count| count > 0.0).count() as f64
        });
        Draw::new(counts, Sampling::Multinomial, discoveries.collect())
    }
}

/// A multivariate hypergeometric draw, in time that all but ignores its size.
///
/// Each round moves individuals in or out of the sample with one common probability. None is ever
/// favoured, so the sample is uniform among those of its size, and the gap to `size` shrinks to
/// about its square root each round. `curves::subsample` draws the same law, but one cannot stand in
/// for the other without changing what a seed gives.
fn without_replacement(population: &[f64], size: f64, rng: &mut Generator) -> Vec<f64> {
    let total: f64 = population.iter().sum();
    let (mut sample, mut taken) = (vec![0.0; population.len()], 0.0);
    while taken != size {
        checkpoint();
        let gap = size - taken;
        for (count, &all) in sample.iter_mut().zip(population) {
            *count += if gap > 0.0 {
                binomial(all - *count, gap / (total - taken), rng)
            } else {
                -binomial(*count, -gap / taken, rng)
            };
        }
        taken = sample.iter().sum();
    }
    sample
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Seed;
    use statrs::distribution::{Discrete, Hypergeometric};

    #[test]
    fn individuals_follow_the_hypergeometric_law() {
        const DRAWS: f64 = 20_000.0;
        let mut rng = Seed::new(5).rng();
        let mut seen = [0.0; 6];
        for _ in 0..DRAWS as usize {
            let sample = without_replacement(&[5.0, 1.0, 14.0], 8.0, &mut rng);
            assert_eq!(sample.iter().sum::<f64>(), 8.0);
            seen[sample[0] as usize] += 1.0;
        }
        for (k, seen) in (0..).zip(seen) {
            let expected = DRAWS * Hypergeometric::new(20, 5, 8).unwrap().pmf(k);
            assert!((seen - expected).abs() < 4.0 * expected.sqrt(), "{seen} against {expected}");
        }
    }
}
