//! A row of the predictor table, and the interval that predictors share.

use super::allowance::allowing_for_design;
use super::entry::Entry;
use super::request::Request;
use crate::numeric::dual::Dual;
use crate::sample::counts::{Counts, Sampling};
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::statistics::Statistics;
use crate::sample::survey::{Assemblage, Needs};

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
pub type ForecastFormula = for<'a> fn(&'a Statistics, &'a Request) -> Result<ByEffort<'a>, Reason>;

/// Predictions for several efforts at once, so that a model is fitted only once.
pub type ManyEfforts = fn(&Assemblage, &Request, &[f64]) -> Result<Vec<Estimate>, Reason>;

/// How a predictor computes.
#[derive(Clone, Copy)]
pub enum PredictorEngine {
    /// A formula with its delta-method variance.
    Delta(ForecastFormula),
    /// Anything else; it returns a finished estimate for each effort.
    Custom(ManyEfforts),
}

/// A predictor of new species.
pub type Predictor = Entry<PredictorEngine>;

impl Predictor {
    /// A deterministic predictor for either kind of data, with no cut-off.
    pub const fn new(name: &'static str, source: &'static str, engine: PredictorEngine) -> Self {
        let interval = "delta method plus sampling variance, log";
        let may_use_table = matches!(engine, PredictorEngine::Custom(_));
        Entry::plain(name, Needs::Both, source, interval, engine, may_use_table)
    }

    /// The prediction at each effort, or the reason that there is none.
    pub fn predict(
        &self,
        assemblage: &Assemblage,
        request: &Request,
        efforts: &[f64],
    ) -> Vec<Estimate> {
        let as_given = |sample: &Assemblage| self.predict_as_given(sample, request, efforts);
        let mut estimates = allowing_for_design(assemblage, self.treatment, request, as_given)
            .unwrap_or_else(|reason| vec![Estimate::undefined(&reason); efforts.len()]);
        if assemblage.design.unreliable_singletons {
            for estimate in &mut estimates {
                (estimate.lower, estimate.upper) = (estimate.lower.floor(), estimate.upper.ceil());
            }
        }
        estimates
    }

    fn predict_as_given(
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
                PredictorEngine::Delta(formula) => {
                    Ok(by_formula(formula, counts, request, efforts))
                }
                PredictorEngine::Custom(predict) => {
                    predict(assemblage, &self.own_stream(request), efforts)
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
    formula: ForecastFormula,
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
