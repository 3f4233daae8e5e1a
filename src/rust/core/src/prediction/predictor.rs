//! A row of the predictor table, and the interval that predictors share.

use crate::counts::{Counts, Sampling};
use crate::dual::Dual;
use crate::estimate::{Estimate, Reason};
use crate::request::Request;
use crate::statistics::Statistics;
use crate::survey::{Assemblage, Needs};

/// What a formula predicts.
pub struct Forecast {
    /// The expected number of new species.
    pub new_species: Dual,
    /// The richness on which the covariance of the frequency counts rests.
    pub richness: f64,
    /// Variance that the derivatives do not show.
    pub extra_variance: f64,
}

/// The forecast at any effort.
pub type ByEffort<'a> = Box<dyn Fn(f64) -> Result<Forecast, Reason> + 'a>;

/// Forecasts as differentiable functions of the frequency counts. What does not depend on the
/// effort is worked out once.
pub type Formula = for<'a> fn(&'a Statistics, &'a Request) -> Result<ByEffort<'a>, Reason>;

/// Predictions for several efforts at once, so that a model is fitted only once.
pub type ManyEfforts = fn(&Assemblage, &Request, &[f64]) -> Result<Vec<Estimate>, Reason>;

/// How a predictor computes.
#[derive(Clone, Copy)]
pub enum Engine {
    /// A formula with its delta-method variance.
    Delta(Formula),
    /// Anything else; it returns a finished estimate for each effort.
    Custom(ManyEfforts),
}

/// A predictor of new species.
#[derive(Clone, Copy)]
pub struct Predictor {
    /// The name that users give.
    pub name: &'static str,
    /// The data that it works on.
    pub needs: Needs,
    /// Its kind of interval, in words.
    pub interval: &'static str,
    /// Where it was published.
    pub source: &'static str,
    /// How it computes.
    pub engine: Engine,
    /// Whether the cut-off changes its result.
    pub uses_cutoff: bool,
    /// The data on which it draws random numbers, if any.
    pub random_on: Option<Needs>,
}

impl Predictor {
    /// A deterministic predictor for either kind of data, with no cut-off.
    pub const fn new(name: &'static str, source: &'static str, engine: Engine) -> Self {
        Predictor {
            name,
            needs: Needs::Both,
            interval: "delta method plus sampling variance, log",
            source,
            engine,
            uses_cutoff: false,
            random_on: None,
        }
    }

    /// Marks the predictor as depending on the cut-off.
    pub const fn with_cutoff(self) -> Self {
        Predictor { uses_cutoff: true, ..self }
    }

    /// The prediction at each effort, or the reason that there is none.
    pub fn predict(
        &self,
        assemblage: &Assemblage,
        request: &Request,
        efforts: &[f64],
    ) -> Vec<Estimate> {
        let counts = &assemblage.counts;
        let attempt = || {
            self.needs.check(assemblage)?;
            assemblage.require_informative()?;
            match self.engine {
                Engine::Delta(formula) => Ok(by_formula(formula, counts, request, efforts)),
                Engine::Custom(predict) => {
                    let seed = request.seed.named(self.name);
                    predict(assemblage, &Request { seed, ..*request }, efforts)
                }
            }
        };
        let estimates: Vec<Estimate> =
            attempt().unwrap_or_else(|reason| vec![Estimate::undefined(&reason); efforts.len()]);
        let with_note = |(estimate, &effort): (Estimate, &f64)| {
            if estimate.value.is_finite() && effort > 0.0 {
                estimate.noting_no_singletons(counts)
            } else {
                estimate
            }
        };
        estimates.into_iter().zip(efforts).map(with_note).collect()
    }
}

fn by_formula(
    formula: Formula,
    counts: &Counts,
    request: &Request,
    efforts: &[f64],
) -> Vec<Estimate> {
    let (statistics, z) = (Statistics::new(counts), request.z());
    let by_effort = formula(&statistics, request);
    let at = |effort: f64| -> Result<Estimate, Reason> {
        if effort == 0.0 {
            return Ok(Estimate::exact(0.0));
        }
        let Forecast { new_species, richness, extra_variance } =
            by_effort.as_ref().map_err(Reason::clone)?(effort)?;
        let variance = statistics.delta_variance(new_species, richness) + extra_variance;
        if !(new_species.value + variance).is_finite() {
            return Err("The formula has no finite value at this effort. Use \"chao\".".into());
        }
        let estimate = prediction_interval(new_species.value, variance, counts, effort, z);
        Ok(Estimate { note: statistics.take_note(), ..estimate })
    };
    let estimates = efforts.iter().map(|&effort| statistics.then_forget(|| at(effort)));
    estimates.map(|found| found.unwrap_or_else(|reason| Estimate::undefined(&reason))).collect()
}

/// Limits, in whole species, for the number that will really be found. That number varies about
/// its `expected` value like a Poisson count, on top of the `variance` of the estimate.
pub fn prediction_interval(
    expected: f64,
    variance: f64,
    counts: &Counts,
    effort: f64,
    z: f64,
) -> Estimate {
    let limits = Estimate::with_log_interval(expected, variance + expected, 0.0, z);
    let mut upper = limits.upper.ceil();
    if expected == 0.0 && effort > 0.0 {
        upper = (Estimate::nothing_unseen(counts, 1.0, z).upper - counts.observed()).round();
    }
    if counts.sampling() == Sampling::Multinomial && counts.above() == 0.0 {
        upper = upper.min((effort * counts.total()).ceil());
    }
    Estimate { se: variance.sqrt(), lower: limits.lower.floor(), upper, ..limits }
}
