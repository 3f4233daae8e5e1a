//! Drawing samples from a community, and the bootstrap built on that.
//!
//! Species with equal expected counts are drawn together, so a replicate costs little more
//! for a billion individuals or unseen species than for a thousand.

use super::group::share_equally;
pub use super::group::Group;
use super::request::Request;
use crate::numeric::laws::Multinomial;
use crate::numeric::sample_variance;
use crate::runtime::{paced, Generator};
use crate::sample::counts::{Counts, Sampling, Tally};
use crate::sample::coverage::{undetected_mass, undetected_species};
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::statistics::Statistics;

/// A population that samples can be drawn from.
#[derive(Clone, Debug)]
pub struct Community {
    groups: Vec<Group>,
    sampling: Sampling,
    above: f64,
    last_known: f64,
}

impl Community {
    /// Under multinomial sampling, the sample size is the sum of the expected counts.
    pub fn new(mut groups: Vec<Group>, sampling: Sampling) -> Self {
        groups.retain(|group| group.mean > 0.0 && group.species > 0.0);
        // With the heaviest group last, rounding in the remaining mass does no harm.
        groups.sort_by(|a, b| (a.mean * a.species).total_cmp(&(b.mean * b.species)));
        Community { groups, sampling, above: 0.0, last_known: f64::INFINITY }
    }

    /// The bootstrap community of Chao et al. (2014): the observed species, shrunk to leave
    /// room for the undetected ones. Species with unknown counts stay unknown in every draw.
    pub fn estimated_from(counts: &Counts) -> Result<Self, Reason> {
        let statistics = Statistics::value_only(counts);
        let undetected = undetected_species(&statistics)?.value.ceil();
        let mass = undetected_mass(&statistics)?.value;
        let shrunk = shrinkage(counts, mass);
        let seen = counts.classes().iter().map(|c| Group { mean: shrunk(c.k), species: c.f });
        let unseen = Group { mean: mass / undetected, species: undetected };
        Ok(Community {
            above: counts.above(),
            last_known: counts.last_known(),
            ..Community::new(seen.chain([unseen]).collect(), counts.sampling())
        })
    }

    /// The groups of species.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// One sample.
    pub fn draw(&self, rng: &mut Generator) -> Counts {
        let mut tally = Tally::default();
        if self.sampling == Sampling::Multinomial {
            self.draw_fixed_size(&mut tally, rng);
        } else {
            for group in paced(&self.groups) {
                group.draw_independent(self.sampling.units(), rng, &mut |k, f| tally.add(k, f));
            }
        }
        tally.finish(self.sampling).with_above(self.above, self.last_known)
    }

    fn draw_fixed_size(&self, tally: &mut Tally, rng: &mut Generator) {
        let Some((last, others)) = self.groups.split_last() else { return };
        let mass: f64 = self.groups.iter().map(|group| group.mean * group.species).sum();
        let mut shares = Multinomial::new(mass.round(), mass);
        for group in paced(others) {
            let individuals = shares.next(group.mean * group.species, rng);
            share_equally(individuals, group.species, tally, rng);
        }
        share_equally(shares.remaining(), last.species, tally, rng);
    }
}

/// Maps an observed count to an expected count, taking `mass` (in counts) from the observed
/// species, mostly from those that could most easily have been missed.
pub fn shrinkage(counts: &Counts, mass: f64) -> impl Fn(f64) -> f64 + '_ {
    let at_risk: f64 =
        counts.classes().iter().map(|c| c.f * c.k * counts.miss_probability(c.k)).sum();
    let strength = if mass > 0.0 && at_risk > 0.0 { mass / at_risk } else { 0.0 };
    move |k| k * (1.0 - strength * counts.miss_probability(k)).max(0.0)
}

/// `statistic` of each of `request.nboot` samples from the estimated community.
pub fn bootstrap<T: Send>(
    counts: &Counts,
    request: &Request,
    statistic: impl Fn(Counts, &Request) -> T + Sync,
) -> Result<Vec<T>, Reason> {
    let community = Community::estimated_from(counts)?;
    Ok(request.run.map(request.nboot, |replicate| {
        let request = request.child(replicate);
        statistic(community.draw(&mut request.seed.rng()), &request.child(0))
    }))
}

/// The variance of `statistic` over the bootstrap replicates in which it is defined.
pub fn bootstrap_variance(
    counts: &Counts,
    request: &Request,
    statistic: impl Fn(&Counts) -> Result<f64, Reason> + Sync,
) -> Result<f64, Reason> {
    let draws = bootstrap(counts, request, |sample, _| statistic(&sample).unwrap_or(f64::NAN))?;
    Ok(sample_variance(draws))
}

/// `value` with the standard deviation of its finite `replicates`, and limits `z` of those
/// either side.
pub fn normal_estimate(
    value: f64,
    replicates: impl ExactSizeIterator<Item = f64>,
    z: f64,
) -> Estimate {
    let (drawn, mut defined) = (replicates.len(), 0);
    let se = sample_variance(replicates.inspect(|v| defined += usize::from(v.is_finite()))).sqrt();
    if se.is_nan() {
        return Estimate::without_interval(
            value,
            "A standard error needs at least two bootstrap replicates with a value.",
        );
    }
    let mut estimate =
        Estimate { se, lower: value - z * se, upper: value + z * se, ..Estimate::exact(value) };
    if 10 * defined < 9 * drawn {
        estimate
            .note
            .add("Over a tenth of the bootstrap replicates had no value and were left out.");
    }
    estimate
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Seed;

    const REPLICATES: usize = 4000;

    /// Compares the mean of f_1, f_2 and f_5 with their binomial or Poisson expectations.
    fn assert_expected_frequencies(groups: &[(f64, f64)], sampling: Sampling) {
        use statrs::function::factorial::{ln_binomial, ln_factorial};
        let total: f64 = groups.iter().map(|(mean, species)| mean * species).sum();
        let size = sampling.units().unwrap_or(total);
        let probability = |mean: f64, k: u64| match sampling {
            Sampling::Poisson => (k as f64 * mean.ln() - mean - ln_factorial(k)).exp(),
            _ => (ln_binomial(size as u64, k)
                + k as f64 * (mean / size).ln()
                + (size - k as f64) * (-mean / size).ln_1p())
            .exp(),
        };
        let community = Community::new(
            groups.iter().map(|&(mean, species)| Group { mean, species }).collect(),
            sampling,
        );
        let samples: Vec<_> =
            (0..REPLICATES).map(|i| community.draw(&mut Seed::new(7).child(i).rng())).collect();
        if sampling == Sampling::Multinomial {
            assert!(samples.iter().all(|sample| sample.total() == total));
        }
        for k in [1, 2, 5] {
            let expected: f64 = groups.iter().map(|&(mean, s)| s * probability(mean, k)).sum();
            let mean = samples.iter().map(|s| s.f(k as u32)).sum::<f64>() / REPLICATES as f64;
            let error = (expected / REPLICATES as f64).sqrt();
            assert!((mean - expected).abs() <= 4.0 * error, "f{k}: {mean} against {expected}");
        }
    }

    #[test]
    fn draws_have_the_right_frequencies_under_every_model() {
        let groups = [(0.25, 200.0), (1.0, 3.0), (3.0, 40.0), (9.0, 12.0), (0.125, 8.0)];
        for sampling in
            [Sampling::Multinomial, Sampling::Poisson, Sampling::Incidence { units: 12.0 }]
        {
            assert_expected_frequencies(&groups, sampling);
        }
    }

    #[test]
    fn billions_of_unseen_species_are_drawn_together() {
        assert_expected_frequencies(&[(1.0 / 65536.0, 2f64.powi(31))], Sampling::Multinomial);
    }
}
