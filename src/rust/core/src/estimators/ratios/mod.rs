//! Frequency-ratio regression: a curve through f_(j+1)/f_j, read at j = 0.
//!
//! With unreliable singletons the curve starts at j = 2 and predicts them too (Willis 2016).

mod ladder;
mod linear;
mod regression;
mod series;

use crate::method::{Engine, Method, RawEstimate, Request, Treatment};
use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::survey::{Assemblage, Needs};
use series::{RatioFit, Series};

pub(crate) const METHODS: &[Method] = &[
    method::<linear::LogLinear>("ratio_regression", "Rocchetti, Bunge and B\u{f6}hning (2011)"),
    method::<ladder::Ladder>("breakaway", "Willis and Bunge (2015)"),
];

/// A way to fit the ratios.
trait Model {
    /// The shortest run of counts that it accepts.
    const FEWEST_CLASSES: u32;

    fn fit(series: &Series) -> Result<RatioFit, Reason>;
}

const fn method<M: Model>(name: &'static str, source: &'static str) -> Method {
    let engine = Engine::Custom {
        point: |assemblage, request| Ok(richness::<M>(assemblage, request)?.value),
        full: richness::<M>,
    };
    let treatment =
        Treatment { singletons: true_singletons::<M>, fractional: true, ..Treatment::CLASSICAL };
    Method::new(name, Needs::Abundance, source, engine)
        .with_interval("delta method on the regression, log")
        .with_treatment(treatment)
        .with_cutoff()
        .ignoring_table()
}

fn richness<M: Model>(assemblage: &Assemblage, request: &Request) -> Result<RawEstimate, Reason> {
    let (counts, is_predicted) = (&assemblage.counts, assemblage.design.replaced_singletons);
    let first = if is_predicted { 2 } else { 1 };
    let series = Series::new(counts, first, M::FEWEST_CLASSES, request.cutoff)?;
    let fit = M::fit(&series)?;
    let (predicted, unseen) = (fit.projection.predicted, fit.projection.unseen);
    let total = series.trusted + predicted.value;
    // The allowance adds the variance of predicted singletons, so only the rest is given here.
    let added = if is_predicted { fit.variance(fit.projection.singletons) } else { 0.0 };
    let from_curve = (fit.variance(predicted) - added).max(fit.variance(unseen));
    let variance = series.trusted * predicted.value / total + from_curve;

    let mut estimate = RawEstimate::new(counts.observed() + unseen.value, variance);
    estimate.note.add(&fit.description);
    if variance > total * total {
        estimate.note.add(
            "The standard error exceeds the estimate, so the curve says almost nothing about \
             unseen species. Use \"calibrated\", or Chao1 as a lower bound.",
        );
    }
    if series.longest > series.cutoff() {
        estimate.note.add(
            "The counts run on unbroken past the cut-off; `cutoff = Inf` uses them all, as the \
             breakaway package does.",
        );
    }
    Ok(estimate)
}

fn true_singletons<M: Model>(counts: &Counts, request: &Request) -> Result<Estimate, Reason> {
    let fit = M::fit(&Series::new(counts, 2, M::FEWEST_CLASSES, request.cutoff)?)?;
    let singletons = fit.projection.singletons;
    Ok(Estimate::with_log_interval(singletons.value, fit.variance(singletons), 0.0, request.z()))
}
