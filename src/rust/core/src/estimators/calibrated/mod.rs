//! The package's own estimator, whose intervals carry the error of the model too.
//!
//! It predicts only what a stated further effort would find, never the richness of an infinite
//! population. Nineteen shapes of community, each free to bend, are fitted to the counts and
//! averaged by their evidence. `?calibrated` gives the method in full.

mod fit;
mod forecast;
mod grid;
mod posterior;
mod prior;
mod succession;

pub use prior::{Beyond, Constants};

use crate::method::{
    Engine, Method, Predictor, PredictorEngine, RawEstimate, Request, Spread, Treatment,
};
use crate::sample::counts::Counts;
use crate::sample::design::Dependence;
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::statistics::Statistics;
use crate::sample::survey::{Assemblage, Needs};
use forecast::Forecast;
use posterior::Posterior;

/// With no sampled fraction, richness is that of a survey this many times as large.
const HORIZON: f64 = 20.0;
/// The standard deviation of log(singletons) about a smooth curve through the other counts.
const SINGLETON_ERROR: f64 = 0.2;
/// No usable survey has a larger share of false records.
const MOST_FALSE_RECORDS: f64 = 1.0 / 3.0;

const SOURCE: &str = "This package; not peer reviewed";
const INTERVAL: &str = "posterior predictive, with model error";
const TREATMENT: Treatment =
    Treatment { singletons: true_singletons, fractional: true, handles_dependence: true };

pub(crate) const METHODS: &[Method] = &[Method::new(
    "calibrated",
    Needs::Both,
    SOURCE,
    Engine::Custom {
        point: |assemblage, request| Ok(richness(assemblage, request)?.value),
        full: richness,
    },
)
.with_interval(INTERVAL)
.with_treatment(TREATMENT)
.handling_fraction()];

pub(crate) const PREDICTORS: &[Predictor] = &[Predictor {
    interval: INTERVAL,
    carries_model_error: true,
    treatment: TREATMENT,
    ..Predictor::new(
        "calibrated",
        SOURCE,
        PredictorEngine::Custom(|assemblage, request| {
            Ok(Box::new(forecaster(assemblage, request)?))
        }),
    )
}];

fn richness(assemblage: &Assemblage, request: &Request) -> Result<RawEstimate, Reason> {
    let effort = request.fraction.map_or(HORIZON, f64::recip) - 1.0;
    let new = new_in_the_rest(assemblage, effort, request.conf, &Constants::CHOSEN)?;
    let mut note = new.note;
    if request.fraction.is_none() {
        note.add(&format!(
            "This is the richness of a survey {HORIZON} times as large, since data set no upper \
             limit on total richness. Give `fraction` to estimate a whole area."
        ));
    }
    let observed = assemblage.counts.observed();
    // Richness is the number really there, so its error includes that number's own variance.
    let se = (new.se * new.se + new.value).sqrt();
    let spread = Spread::Limits { se, lower: observed + new.lower, upper: observed + new.upper };
    Ok(RawEstimate { value: observed + new.value, spread, note })
}

/// The new species in the rest of the population, which is `effort` times the sample.
pub fn new_in_the_rest(
    assemblage: &Assemblage,
    effort: f64,
    conf: f64,
    constants: &Constants,
) -> Result<Estimate, Reason> {
    let forecasts = fit(assemblage, assemblage.design.dependences(), constants)?;
    Ok(widest(&forecasts, effort, conf))
}

/// The new species at any further effort, from one fit. A run in time is carried on where it is.
fn forecaster(
    assemblage: &Assemblage,
    request: &Request,
) -> Result<impl Fn(f64) -> Estimate, Reason> {
    let design = &assemblage.design;
    let dependences =
        design.dependences().filter(|&kind| design.time.is_none() || kind == Dependence::Time);
    let (forecasts, conf) = (fit(assemblage, dependences, &Constants::CHOSEN)?, request.conf);
    Ok(move |effort| widest(&forecasts, effort, conf))
}

/// A forecast for each of the `dependences`, or one from the records if there are none.
fn fit(
    assemblage: &Assemblage,
    dependences: impl Iterator<Item = Dependence>,
    constants: &Constants,
) -> Result<Vec<Forecast>, Reason> {
    Statistics::value_only(&assemblage.counts).require_known(2.0)?;
    let grouped: Result<Vec<_>, _> =
        dependences.map(|kind| Forecast::of_groups(assemblage, kind, constants)).collect();
    match grouped? {
        none if none.is_empty() => Ok(vec![Forecast::of_records(assemblage, constants)?]),
        forecasts => Ok(forecasts),
    }
}

/// Any dependence that is ignored hides species. So the largest forecast is taken, with limits
/// that hold those of all.
fn widest(forecasts: &[Forecast], effort: f64, conf: f64) -> Estimate {
    let join = |a: Estimate, b: Estimate| {
        let (lower, upper) = (a.lower.min(b.lower), a.upper.max(b.upper));
        Estimate { lower, upper, ..if b.value > a.value { b } else { a } }
            .noting("Of the groupings declared, this one shows the most unseen species.")
    };
    let estimates = forecasts.iter().map(|forecast| forecast.at(effort, conf));
    let widest = estimates.reduce(join).expect("every sample has a forecast");
    // A caution stands whichever forecast was the largest.
    let cautions = forecasts.iter().filter_map(|forecast| forecast.caution(effort));
    cautions.fold(widest, Estimate::noting)
}

/// The singletons that the species seen more often lead one to expect.
fn true_singletons(counts: &Counts, request: &Request) -> Result<Estimate, Reason> {
    let units = counts.sampling().units();
    let posterior = Posterior::new(&counts.with_singletons(0.0), 2.0, &Constants::CHOSEN)?.ok_or(
        "The singletons are unreliable, and no other species is rare enough to stand in for \
         them. Sample more, or check the singletons and declare them trusted.",
    )?;
    let mut once = posterior.expect(&posterior.grid.chance_once(units), 0.0);
    once.scale(0.0, SINGLETON_ERROR.powi(2));
    let estimate = once.estimate(f64::INFINITY, request.conf);
    let least = counts.f(1) - MOST_FALSE_RECORDS * counts.total();
    if least <= estimate.value {
        return Ok(estimate);
    }
    Ok(Estimate { value: least, upper: estimate.upper.max(counts.f(1)), ..estimate }.noting(
        "The other counts would make over a third of all records false, so the singletons beyond \
         that third were taken as real. If they are not, trust the lower limit.",
    ))
}
