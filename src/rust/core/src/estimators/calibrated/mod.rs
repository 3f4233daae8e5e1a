//! The package's own estimator, whose intervals carry the error of the model too.
//!
//! It predicts only what a stated further effort would find, never the richness of an infinite
//! population. Nineteen shapes of community, each free to bend, are fitted to the counts and
//! averaged by their evidence. `?calibrated` gives the method in full.

mod fit;
mod grid;
mod prior;

pub use prior::Constants;

use crate::method::{
    prediction_interval, Engine, Method, Predictor, PredictorEngine, RawEstimate, Request, Spread,
};
use crate::numeric::{find_root, normal_cdf, normal_quantile, sample_variance};
use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::statistics::Statistics;
use crate::sample::survey::{Assemblage, Needs, Presences};
use fit::Fit;
use grid::Grid;

/// With no sampled fraction, richness is that of a survey this many times as large.
const HORIZON: f64 = 20.0;
/// The constants were chosen on efforts up to this.
const LARGEST_TESTED_EFFORT: f64 = 20.0;
/// Past this, the answer would depend on rates below the grid.
const LARGEST_EFFORT: f64 = 1e5;
/// Shapes with less posterior probability are dropped.
const NEGLIGIBLE_WEIGHT: f64 = 1e-4;

const SOURCE: &str = "This package; not peer reviewed";
const INTERVAL: &str = "posterior predictive, with model error";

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
.handling_fraction()];

pub(crate) const PREDICTORS: &[Predictor] = &[Predictor {
    interval: INTERVAL,
    ..Predictor::new(
        "calibrated",
        SOURCE,
        PredictorEngine::Custom(|assemblage, request, efforts| {
            predict(assemblage, efforts, request, &Constants::CHOSEN)
        }),
    )
}];

fn richness(assemblage: &Assemblage, request: &Request) -> Result<RawEstimate, Reason> {
    let effort = request.fraction.map_or(HORIZON, f64::recip) - 1.0;
    let new = predict(assemblage, &[effort], request, &Constants::CHOSEN)?.remove(0);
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

/// The new species at each effort.
pub fn predict(
    assemblage: &Assemblage,
    efforts: &[f64],
    request: &Request,
    constants: &Constants,
) -> Result<Vec<Estimate>, Reason> {
    let counts = &assemblage.counts;
    Statistics::value_only(counts).require_known(2.0)?;
    let clumping = assemblage.table.as_ref().map_or(0.0, clumping);
    let posterior =
        Grid::new(counts).map(|grid| Posterior::new(grid, counts, constants)).transpose()?;
    let at = |&effort: &f64| match &posterior {
        _ if effort == 0.0 => Estimate::exact(0.0),
        _ if effort > LARGEST_EFFORT => Estimate::undefined(
            "No sample can say what over 100,000 times the effort would find. Give a smaller \
             effort or a larger fraction.",
        ),
        None => prediction_interval(0.0, 0.0, counts, effort, request.z()),
        Some(posterior) => posterior.predict(counts, clumping, effort, request.conf),
    };
    Ok(efforts.iter().map(at).collect())
}

/// The relative variance of the number of uniques, beyond Poisson's, that comes from some units
/// holding many more of them than others.
fn clumping(table: &Presences) -> f64 {
    let mut uniques = vec![0.0; table.units()];
    table
        .species()
        .filter(|units| units.len() == 1)
        .for_each(|units| uniques[units[0] as usize] += 1.0);
    let total: f64 = uniques.iter().sum();
    ((table.units() as f64 * sample_variance(uniques) - total) / (total * total)).max(0.0)
}

/// The fitted shapes with their posterior probabilities.
struct Posterior {
    grid: Grid,
    fits: Vec<(f64, Fit)>,
}

/// One shape's lognormal forecast.
#[derive(Clone, Copy)]
struct Component {
    weight: f64,
    median: f64,
    log_variance: f64,
}

impl Posterior {
    fn new(grid: Grid, counts: &Counts, constants: &Constants) -> Result<Self, Reason> {
        let log_mean = (counts.total() / counts.observed()).ln();
        let fits: Vec<Fit> = prior::shapes(constants)
            .filter_map(|shape| Fit::new(&grid, &shape, log_mean))
            .collect();
        let best = (fits.iter().map(|fit| fit.log_evidence).reduce(f64::max))
            .ok_or("No shape of community could be fitted to these counts. Use Chao1 or Chao2.")?;
        let mut fits: Vec<_> = (fits.into_iter().map(|fit| ((fit.log_evidence - best).exp(), fit)))
            .filter(|(weight, _)| *weight > NEGLIGIBLE_WEIGHT)
            .collect();
        let total: f64 = fits.iter().map(|(weight, _)| weight).sum();
        fits.iter_mut().for_each(|(weight, _)| *weight /= total);
        Ok(Posterior { grid, fits })
    }

    fn predict(&self, counts: &Counts, clumping: f64, effort: f64, conf: f64) -> Estimate {
        let chance = self.grid.chance_new(effort);
        let expected: Vec<Component> = (self.fits.iter())
            .map(|(weight, fit)| {
                let (median, log_variance) = fit.expect(&chance, effort);
                // The units still to come are as uneven as those in hand.
                let uneven_units =
                    (clumping * (1.0 + effort.max(counts.inverse_size()).recip())).ln_1p();
                Component { weight: *weight, median, log_variance: log_variance + uneven_units }
            })
            .collect();
        let median = quantile(&expected, 0.5);
        // The number found is Poisson about the number expected. Its square root has variance
        // 1/4, so the two uncertainties add in quadrature on that scale.
        let limit = |p: f64| {
            let (root, z) = (median.sqrt(), normal_quantile(p));
            let distance = (quantile(&expected, p).sqrt() - root).hypot(z / 2.0);
            (root + distance.copysign(z)).max(0.0).powi(2)
        };
        let value = median.min(effort * counts.f(1));
        let one_sd = normal_cdf(1.0);
        let estimate = Estimate {
            se: (quantile(&expected, one_sd) - quantile(&expected, 1.0 - one_sd)) / 2.0,
            lower: limit(0.5 - conf / 2.0).round().min(value.floor()),
            upper: limit(0.5 + conf / 2.0).round().max(value.ceil()),
            ..Estimate::exact(value)
        };
        if effort > LARGEST_TESTED_EFFORT {
            return estimate.noting(
                "This looks over 20 times beyond the sample, further than the intervals were calibrated for.",
            );
        }
        estimate
    }
}

/// A quantile of a mixture of lognormal laws.
fn quantile(mixture: &[Component], p: f64) -> f64 {
    let below = |log: f64| -> f64 {
        let share =
            |c: &Component| c.weight * normal_cdf((log - c.median.ln()) / c.log_variance.sqrt());
        mixture.iter().map(share).sum()
    };
    find_root(|log| below(log) - p, -60.0, 60.0, 1e-12).exp()
}
