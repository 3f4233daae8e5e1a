//! A row of the predictor table, and the interval that predictors share.

use super::allowance::allowing_for_design;
use super::caution::{
    caution_about_bias, caution_about_patches, caution_about_unseen, Claim, RELIABLE_MULTIPLE,
    TOO_FAR,
};
use super::entry::Entry;
use super::request::Request;
use crate::numeric::dual::Dual;
use crate::runtime::{checkpoint, paced, require_room};
use crate::sample::counts::{Counts, Sampling};
use crate::sample::estimate::{Estimate, Note, Reason};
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

/// A model fitted to one sample, which can then be asked about any number of efforts.
pub trait Forecaster {
    /// A finished estimate for each effort.
    fn predict(&self, efforts: &[f64], request: &Request) -> Vec<Estimate>;

    /// The value alone. A model may have a quicker way to it.
    fn expected(&self, effort: f64, request: &Request) -> Result<f64, Reason> {
        let Estimate { value, note, .. } = self.predict(&[effort], request).remove(0);
        if value.is_nan() {
            return Err(note.text().unwrap_or_default().to_owned().into());
        }
        Ok(value)
    }

    /// What is amiss with the fit, whatever the effort.
    fn doubts(&self) -> Note {
        Note::default()
    }
}

impl<F: Fn(f64) -> Estimate> Forecaster for F {
    fn predict(&self, efforts: &[f64], _: &Request) -> Vec<Estimate> {
        paced(efforts).map(|&effort| self(effort)).collect()
    }
}

/// Fits a [`Forecaster`].
pub type Fitter = for<'a> fn(&'a Assemblage, &Request) -> Result<Box<dyn Forecaster + 'a>, Reason>;

/// The expected number of new species at any effort.
pub type ExpectedCurve<'a> = Box<dyn Fn(f64) -> Result<f64, Reason> + 'a>;

/// How a predictor computes.
#[derive(Clone, Copy)]
pub enum PredictorEngine {
    /// A formula with its delta-method variance.
    Delta(ForecastFormula),
    /// Anything else.
    Custom(Fitter),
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
        self.allowing(assemblage, request, efforts, |sample| {
            let estimates = self.predict_as_given(sample, request, efforts);
            let mut patches = Note::default();
            // A method that groups dependent units has measured their patchiness itself.
            if !self.treatment.handles_dependence || sample.design.dependences().next().is_none() {
                caution_about_patches(sample.table.as_ref(), &mut patches);
            }
            let cautioned =
                |(estimate, &effort)| self.cautioned(estimate, &sample.counts, effort, &patches);
            paced(estimates.into_iter().zip(efforts)).map(cautioned).collect()
        })
    }

    /// The same numbers without the cautions, which a trial would not read.
    pub fn predict_in_trial(
        &self,
        assemblage: &Assemblage,
        request: &Request,
        efforts: &[f64],
    ) -> Vec<Estimate> {
        let as_given = |sample: &Assemblage| self.predict_as_given(sample, request, efforts);
        self.allowing(assemblage, request, efforts, as_given)
    }

    fn allowing(
        &self,
        assemblage: &Assemblage,
        request: &Request,
        efforts: &[f64],
        as_given: impl Fn(&Assemblage) -> Vec<Estimate>,
    ) -> Vec<Estimate> {
        require_room(efforts.len(), 2 * size_of::<Estimate>());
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
            self.check(assemblage)?;
            match self.engine {
                PredictorEngine::Delta(formula) => {
                    Ok(by_formula(formula, counts, request, efforts))
                }
                PredictorEngine::Custom(fit) => {
                    let request = self.own_stream(request);
                    Ok(fit(assemblage, &request)?.predict(efforts, &request))
                }
            }
        };
        attempt().unwrap_or_else(|reason: Reason| vec![Estimate::undefined(&reason); efforts.len()])
    }

    /// The values alone, as [`Self::predict`] would give them, from a single fit.
    pub fn curve<'a>(
        &self,
        assemblage: &'a Assemblage,
        request: &Request<'a>,
    ) -> Result<ExpectedCurve<'a>, Reason> {
        self.check(assemblage)?;
        let request = Request { nboot: 0, ..self.own_stream(request) };
        Ok(match self.engine {
            PredictorEngine::Delta(formula) => Box::new(move |effort| {
                let statistics = Statistics::value_only(&assemblage.counts);
                let forecast = formula(&statistics, &request)?(effort)?;
                Ok(forecast.new_species.value)
            }),
            PredictorEngine::Custom(fit) => {
                let fitted = fit(assemblage, &request)?;
                Box::new(move |effort| {
                    checkpoint();
                    fitted.expected(effort, &request)
                })
            }
        })
    }

    /// What the predictor itself has to say against its predictions for this sample, at any effort.
    pub fn doubts(&self, assemblage: &Assemblage, request: &Request) -> Note {
        let doubts = || -> Result<Note, Reason> {
            self.check(assemblage)?;
            Ok(match self.engine {
                PredictorEngine::Delta(formula) => {
                    let statistics = Statistics::new(&assemblage.counts);
                    formula(&statistics, request)?(0.0)?;
                    statistics.take_note()
                }
                PredictorEngine::Custom(fit) => fit(assemblage, request)?.doubts(),
            })
        };
        doubts().unwrap_or_default()
    }

    fn check(&self, assemblage: &Assemblage) -> Result<(), Reason> {
        self.needs.check(assemblage)?;
        assemblage.require_informative()
    }

    fn cautioned(
        &self,
        estimate: Estimate,
        counts: &Counts,
        effort: f64,
        patches: &Note,
    ) -> Estimate {
        if !estimate.value.is_finite() || effort == 0.0 {
            return estimate;
        }
        let doubts_itself = estimate.note.text().is_some();
        let mut estimate = estimate.noting_no_singletons(counts);
        if !self.carries_model_error {
            if counts.f(1) > 0.0 {
                caution_about_unseen(counts, &mut estimate.note);
            }
            if !doubts_itself {
                let claim = Claim::NewSpecies(estimate.value);
                caution_about_bias(counts, effort, claim, &mut estimate.note);
            }
        }
        estimate.note.add(patches.text().unwrap_or_default());
        if !self.carries_model_error && 1.0 + effort > RELIABLE_MULTIPLE {
            estimate.note.add(TOO_FAR);
        }
        estimate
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
    let estimates = paced(efforts).map(|&effort| statistics.then_forget(|| at(effort)));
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
