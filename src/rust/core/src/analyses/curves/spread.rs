//! The sampling error of a sum over species, without resampling.
//!
//! To first order, any point of any curve is a sum of g(k) over the species' counts k. Leaving out
//! one record changes it by the step g(k) - g(k - 1), so the jackknife needs only those steps. But
//! the jackknife overstates the variance that rare species bring (Efron and Stein 1981), by up to
//! twice. How much is worked out exactly in the estimated community, and taken off.

use crate::method::bootstrap::Community;
use crate::method::Request;
use crate::numeric::dual::Dual;
use crate::numeric::laws::CountLaw;
use crate::numeric::student_quantile;
use crate::runtime::paced;
use crate::sample::counts::Counts;
use crate::sample::estimate::Reason;
use crate::sample::presences::Presences;
use crate::sample::statistics::{Statistics, SINGLE_CLASSES};

/// Above this count, g is so nearly straight that the jackknife is right as it is.
const RARE: f64 = 12.5;
/// A rare species' count exceeds this less than once in 10^9 samples.
const DEPTH: f64 = 40.0;

/// The step g(k) - g(k - 1) at each of [`Spread::visited`].
pub type Steps = Vec<f64>;

/// A value that is a sum over species, to first order.
#[derive(Clone)]
pub struct Sum {
    pub value: f64,
    pub steps: Steps,
}

impl Sum {
    /// A `value` that changes with each of `parts` at the slope given.
    pub fn combined(value: f64, parts: &[(f64, &Sum)]) -> Self {
        let step = |i: usize| parts.iter().map(|(slope, part)| slope * part.steps[i]).sum();
        Sum { value, steps: (0..parts[0].1.steps.len()).map(step).collect() }
    }
}

/// How far a sum may be from its expectation.
#[derive(Clone, Copy)]
pub struct Error {
    /// The standard error.
    pub se: f64,
    /// The distance to the lower limit.
    pub below: f64,
    /// The distance to the upper limit.
    pub above: f64,
}

/// What the errors of all sums over one sample have in common.
pub struct Spread<'a> {
    counts: &'a Counts,
    table: Option<&'a Presences>,
    /// Whether the number of individuals is taken as given.
    fixed_total: bool,
    visited: Vec<f64>,
    /// The species seen each of `visited` times.
    species: Vec<f64>,
    /// For each rare group of the estimated community, its species and the chances of the counts
    /// from 1 up.
    laws: Vec<(f64, Vec<f64>)>,
    z: f64,
    /// Student's quantile, for a variance that is judged from the units.
    t: f64,
}

impl<'a> Spread<'a> {
    /// With a `table`, whole units are left out in turn, so species need not be independent.
    pub fn new(
        counts: &'a Counts,
        table: Option<&'a Presences>,
        fixed_total: bool,
        request: &Request,
    ) -> Result<Self, Reason> {
        let units = counts.sampling().units();
        let depth = units.map_or(DEPTH, |units| units.min(DEPTH));
        let (small, large) = counts.classes().split_at(counts.classes_upto(depth).len());
        let mut species = vec![0.0; depth as usize];
        small.iter().for_each(|class| species[class.k as usize - 1] = class.f);
        species.extend(large.iter().map(|class| class.f));
        let community = Community::estimated_from(counts)?;
        let rare = community.groups().iter().filter(|g| g.mean < RARE.min(depth));
        let law = |mean: f64| {
            let chances =
                CountLaw { mean, trials: units }.probabilities().map(|(_, chance)| chance);
            chances.skip(1).take(depth as usize).collect()
        };
        let table = table.filter(|table| table.units() > 1);
        let student = |table: &Presences| {
            student_quantile(0.5 + request.conf / 2.0, table.units() as f64 - 1.0)
        };
        Ok(Spread {
            counts,
            table,
            fixed_total,
            visited: (1..=depth as u32).map(f64::from).chain(large.iter().map(|c| c.k)).collect(),
            species,
            laws: rare.map(|group| (group.species, law(group.mean))).collect(),
            z: request.z(),
            t: table.map_or(request.z(), student),
        })
    }

    /// The counts at which steps are wanted, in ascending order: all the small ones, and the larger
    /// ones that occur.
    pub fn visited(&self) -> &[f64] {
        &self.visited
    }

    /// The sample.
    pub fn counts(&self) -> &'a Counts {
        self.counts
    }

    /// Its frequency counts, as the variables of [`Self::sum_of`].
    pub fn statistics(&self) -> Statistics<'a> {
        Statistics::value_only(self.counts)
    }

    /// A function of the observed richness and the rarest frequency counts, with its steps.
    pub fn sum_of(&self, Dual { value, gradient }: Dual) -> Sum {
        let slope = |k: f64| match k as usize {
            0 => 0.0,
            k if k <= SINGLE_CLASSES as usize => gradient[0] + gradient[k],
            _ => gradient[0],
        };
        Sum { value, steps: self.visited.iter().map(|&k| slope(k) - slope(k - 1.0)).collect() }
    }

    /// The error of the sum that has these `steps`.
    pub fn error(&self, steps: &[f64]) -> Error {
        let (variance, jackknife) = self.of_independent_species(steps);
        let (least, margin) = (variance.sqrt(), self.z * variance.sqrt());
        let Some(effects) = self.effects_of_units(steps) else {
            return Error { se: least, below: margin, above: margin };
        };
        let power = |r: i32| effects.iter().map(|effect| effect.powi(r)).sum::<f64>();
        let (units, squares) = (effects.len() as f64, power(2));
        // The two jackknives differ by the covariances between species.
        let se = (variance + squares * units / (units - 1.0) - jackknife).max(0.0).sqrt();
        // Where a few units are rich, a sample without them is both too low and too sure of
        // itself. This is Johnson's (1978) correction for that skew.
        let skew = if squares > 1e-200 { power(3) / squares.powf(1.5) } else { 0.0 };
        let lean = skew * (2.0 * self.z * self.z + 1.0) / 6.0;
        // A few units can be alike by chance, so they never narrow the interval.
        let reach = |lean: f64| margin.max((self.t + lean.max(0.0)) * se);
        Error { se: se.max(least), below: reach(-lean), above: reach(lean) }
    }

    /// The variance, and the jackknife's account of it.
    fn of_independent_species(&self, steps: &[f64]) -> (f64, f64) {
        let steps = self.centred(steps);
        let term = |i: usize| self.records(self.visited[i]) * steps[i] * steps[i];
        let observed = |i: usize| self.species[i] * term(i);
        let first_common = self.visited.partition_point(|&k| k < RARE);
        let rare: f64 = (0..first_common).map(observed).sum();
        let common: f64 = paced(first_common..steps.len()).map(observed).sum();

        let (mut exact, mut expected) = (0.0, 0.0);
        for (species, law) in &self.laws {
            let (mut g, mut mean, mut square) = (0.0, 0.0, 0.0);
            for (i, chance) in law.iter().enumerate() {
                g += steps[i];
                mean += chance * g;
                square += chance * g * g;
                expected += species * chance * term(i);
            }
            exact += species * f64::max(square - mean * mean, 0.0);
        }
        // A sample with few rare species may have had them by chance, so this never scales down.
        let corrected = if expected > 0.0 { exact * (rare / expected).max(1.0) } else { rare };
        (corrected + common, rare + common)
    }

    /// With a fixed total, one species gains an individual only if another loses one.
    fn centred(&self, steps: &[f64]) -> Steps {
        if !self.fixed_total {
            return steps.to_vec();
        }
        let (each, total) = (|| self.visited.iter().zip(steps), self.counts.total());
        let sum: f64 = each().zip(&self.species).map(|((k, step), f)| f * k * step).sum();
        each().map(|(&k, step)| if k > total { 0.0 } else { step - sum / total }).collect()
    }

    /// The jackknife variance of a count of `k`.
    fn records(&self, k: f64) -> f64 {
        self.counts.sampling().units().map_or(k, |units| k * (units - k) / (units - 1.0))
    }

    /// What leaving out each unit would lose, less the mean loss, if there is a table.
    pub fn effects_of_units(&self, steps: &[f64]) -> Option<Vec<f64>> {
        let table = self.table?;
        let mut losses = vec![0.0; table.units()];
        for units in paced(table.species()) {
            let step = steps[self.place(units.len())];
            if step != 0.0 {
                units.iter().for_each(|&unit| losses[unit as usize] += step);
            }
        }
        let mean = losses.iter().sum::<f64>() / losses.len() as f64;
        Some(losses.iter().map(|loss| loss - mean).collect())
    }

    /// Where a `count` that occurs stands in [`Self::visited`].
    pub fn place(&self, count: usize) -> usize {
        match count as f64 {
            k if k <= DEPTH => count - 1,
            k => self.visited.partition_point(|&other| other < k),
        }
    }
}
