//! Richness from a species list and the number seen once (Chao, Colwell, Chiu and Townsend 2017).

use super::chao::NO_DOUBLETONS;
use crate::method::{Engine, RawEstimate, Request};
use crate::numeric::laws::Multinomial;
use crate::numeric::{entire_exponential_integral, find_root, sample_variance};
use crate::sample::counts::{Counts, Sampling};
use crate::sample::coverage::undetected_species;
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::statistics::Statistics;
use crate::sample::survey::Assemblage;

/// Terms of the series that are summed one by one.
const DIRECT_TERMS: f64 = 256.0;
/// e^-this is lost in rounding.
const NEGLIGIBLE_EXPONENT: f64 = 42.0;

pub(super) const ENGINE: Engine = Engine::Custom {
    point: |assemblage, _| Ok(SpeciesList::of(&assemblage.counts).richness()),
    full: |assemblage, request| {
        let list = SpeciesList::of(&assemblage.counts);
        let variance =
            if list.units.is_some() { Variance::Bootstrap } else { Variance::Asymptotic };
        list.raw_estimate(variance, request)
    },
};

/// How the standard error is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variance {
    /// By redrawing the undetected, unique and other species.
    Bootstrap,
    /// By Chao's formula, as if the duplicates had been counted.
    Asymptotic,
}

/// All that the method needs.
#[derive(Clone, Copy, Debug)]
pub struct SpeciesList {
    /// Species observed.
    pub observed: f64,
    /// Those seen in only one unit, or only once.
    pub uniques: f64,
    /// The number of units; None if it is unknown or the data are abundances.
    pub units: Option<f64>,
}

impl SpeciesList {
    /// The list that frequency counts reduce to.
    pub fn of(counts: &Counts) -> Self {
        let units = counts.sampling().units();
        SpeciesList { observed: counts.observed(), uniques: counts.f(1), units }
    }

    /// The estimated number of species seen exactly twice.
    pub fn duplicates(&self) -> f64 {
        let repeated = self.observed - self.uniques;
        if self.units == Some(2.0) {
            repeated
        } else if self.uniques == 0.0 || repeated == 0.0 {
            0.0
        } else {
            (self.uniques * frequency_ratio(repeated / self.uniques, self.units) / 2.0)
                .min(repeated)
        }
    }

    /// The counts with the estimated duplicates filled in. Without units there is no
    /// small-sample factor, as under Poisson sampling.
    fn completed(&self) -> Counts {
        let sampling = self.units.map_or(Sampling::Poisson, |units| Sampling::Incidence { units });
        let duplicates = self.duplicates();
        Counts::from_frequencies(&[self.uniques, duplicates], sampling)
            .with_above(self.observed - self.uniques - duplicates, 2.0)
    }

    /// Chao2 with the estimated duplicates.
    pub fn richness(&self) -> f64 {
        let unseen = undetected_species(&Statistics::value_only(&self.completed()));
        self.observed + unseen.map_or(f64::NAN, |unseen| unseen.value)
    }

    /// Richness with its interval.
    pub fn estimate(&self, variance: Variance, request: &Request) -> Estimate {
        let sample = Assemblage::from(self.completed());
        match sample.require_informative().and_then(|()| self.raw_estimate(variance, request)) {
            Ok(raw) => raw.finish(&sample.counts, 1.0, request.z()).covering_its_value(),
            Err(reason) => Estimate::undefined(&reason),
        }
    }

    fn raw_estimate(&self, variance: Variance, request: &Request) -> Result<RawEstimate, Reason> {
        let counts = self.completed();
        let statistics = Statistics::new(&counts);
        let unseen = undetected_species(&statistics)?;
        let value = self.observed + unseen.value;
        let variance = match variance {
            Variance::Asymptotic => {
                statistics.delta_variance(statistics.observed() + unseen, value)
            }
            Variance::Bootstrap => self.bootstrap_variance(value, request),
        };
        let mut raw = RawEstimate::new(value, variance);
        if self.uniques == 0.0 {
            raw.note.add("With no uniques, the list shows no sign of missed species.");
        } else if self.uniques == self.observed {
            raw.note.add(NO_DOUBLETONS);
        }
        Ok(raw)
    }

    fn bootstrap_variance(&self, richness: f64, request: &Request) -> f64 {
        sample_variance(request.run.map(request.nboot, |replicate| {
            let rng = &mut request.seed.child(replicate).rng();
            let mut species = Multinomial::new(richness.round(), richness);
            let uniques = species.next(self.uniques, rng);
            let repeated = species.next(self.observed - self.uniques, rng);
            SpeciesList { observed: uniques + repeated, uniques, ..*self }.richness()
        }))
    }
}

/// The x = 2 Q2/Q1 at which the series equals `ratio` (the paper's equations 7 and 8). It is
/// sought as log x, which stays accurate when x is within rounding of 1.
fn frequency_ratio(ratio: f64, units: Option<f64>) -> f64 {
    // The series lies between its first term and the geometric series x/2 + x^2/2 + ...
    let lowest = -(2.0 * ratio).recip().ln_1p();
    let highest = match units {
        // Its last term alone cannot exceed the ratio, so x^T stays finite.
        Some(units) => (ratio * units).ln() / (units - 1.0),
        None => -f64::EPSILON / 4.0,
    };
    let units = units.unwrap_or(f64::INFINITY);
    let residual = |log_x| (series(log_x, units) / ratio).ln();
    find_root(residual, lowest, highest.min((2.0 * ratio).ln()), 1e-15).exp()
}

/// The sum of x^(k-1)/k for k from 2 to `units`, in time that does not grow with `units`.
fn series(log_x: f64, units: f64) -> f64 {
    let x = log_x.exp();
    // The closed form of the endless series cancels badly for small x.
    if -log_x * units > NEGLIGIBLE_EXPONENT && x > 0.1 {
        return -(-log_x.exp_m1()).ln() / x - 1.0;
    }
    let needed = if log_x < 0.0 { 2.0 + (NEGLIGIBLE_EXPONENT / -log_x).ceil() } else { units };
    let last = units.min(needed).min(DIRECT_TERMS);
    let direct = (2..=last as u32).rev().fold(0.0, |sum, k| (sum + f64::from(k).recip()) * x);
    if last < DIRECT_TERMS || units == DIRECT_TERMS {
        return direct;
    }
    // The rest by Euler-Maclaurin summation of e^(k log x)/k.
    let antiderivative = |k: f64| {
        let (y, r) = (log_x, k.recip());
        let third_derivative = y.powi(3) - 3.0 * y * y * r + 6.0 * y * r * r - 6.0 * r.powi(3);
        let corrections = 0.5 + (y - r) / 12.0 - third_derivative / 720.0;
        k.ln() + entire_exponential_integral(k * y) + (k * y).exp() * r * corrections
    };
    direct + (antiderivative(units) - antiderivative(DIRECT_TERMS)) / x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_root_satisfies_the_series_summed_term_by_term() {
        for units in [3u32, 10, 255, 256, 257, 1000, 200_000] {
            for ratio in [1e-9, 0.01, 0.5, 3.0, 5.0, 8.0, 12.0, 40.0, 1e4, 1e9] {
                let x = frequency_ratio(ratio, Some(units.into()));
                let sum: f64 = (2..=units).map(|k| x.powf(f64::from(k - 1)) / f64::from(k)).sum();
                assert!((sum / ratio - 1.0).abs() < 1e-8, "T {units}, ratio {ratio}: {sum}");
            }
        }
    }

    #[test]
    fn unknown_units_are_the_limit_of_many() {
        for ratio in [1e-9, 0.3, 4.0, 20.0, 50.0, 1e6] {
            let limit = frequency_ratio(ratio, None);
            assert!((frequency_ratio(ratio, Some(1e15)) / limit - 1.0).abs() < 1e-12);
        }
    }
}
