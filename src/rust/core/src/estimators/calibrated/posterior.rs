//! The shapes averaged by their evidence, and the number of species that they lead one to expect.

use ndarray::Array1;

use super::fit::Fit;
use super::grid::Grid;
use super::prior::{shapes, Constants};
use crate::numeric::{find_root, normal_cdf, normal_quantile};
use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Reason};

/// Shapes with less posterior probability are dropped.
const NEGLIGIBLE_WEIGHT: f64 = 1e-4;

/// The fitted shapes with their posterior probabilities.
pub struct Posterior {
    /// The rates and bins that they share.
    pub grid: Grid,
    fits: Vec<(f64, Fit)>,
}

impl Posterior {
    /// The fit to the counts from `first` up. None if no species is rare enough to be fitted.
    pub fn new(counts: &Counts, first: f64, constants: &Constants) -> Result<Option<Self>, Reason> {
        let Some(grid) = Grid::new(counts, first) else { return Ok(None) };
        let log_mean = (counts.total() / counts.observed()).ln();
        let fits: Vec<Fit> = shapes(constants, counts.observed())
            .filter_map(|shape| Fit::new(&grid, &shape, log_mean))
            .collect();
        let best = (fits.iter().map(|fit| fit.log_evidence).reduce(f64::max))
            .ok_or("No shape of community could be fitted to these counts. Use Chao1 or Chao2.")?;
        let mut fits: Vec<_> = (fits.into_iter().map(|fit| ((fit.log_evidence - best).exp(), fit)))
            .filter(|(weight, _)| *weight > NEGLIGIBLE_WEIGHT)
            .collect();
        let total: f64 = fits.iter().map(|(weight, _)| weight).sum();
        fits.iter_mut().for_each(|(weight, _)| *weight /= total);
        Ok(Some(Posterior { grid, fits }))
    }

    /// The species expected, given each node's `chance` of counting. The model's error grows with
    /// the `effort` that they lie beyond the counts fitted.
    pub fn expect(&self, chance: &Array1<f64>, effort: f64) -> Mixture {
        let component = |(weight, fit): &(f64, Fit)| {
            let (median, log_variance) = fit.expect(chance, effort);
            Component { weight: *weight, log_median: median.ln(), log_variance }
        };
        Mixture(self.fits.iter().map(component).collect())
    }
}

/// One shape's lognormal forecast.
#[derive(Clone)]
struct Component {
    weight: f64,
    log_median: f64,
    log_variance: f64,
}

/// The law of an expected number of species.
pub struct Mixture(Vec<Component>);

impl Mixture {
    /// Multiplies it by an independent lognormal factor.
    pub fn scale(&mut self, log_median: f64, log_variance: f64) {
        for component in &mut self.0 {
            component.log_median += log_median;
            component.log_variance += log_variance;
        }
    }

    /// Multiplies it by such a factor with this `chance`, and otherwise leaves it.
    pub fn scale_by_chance(&mut self, chance: f64, log_median: f64, log_variance: f64) {
        let mut scaled = Mixture(self.0.clone());
        scaled.scale(log_median, log_variance);
        scaled.0.iter_mut().for_each(|component| component.weight *= chance);
        self.0.iter_mut().for_each(|component| component.weight *= 1.0 - chance);
        self.0.append(&mut scaled.0);
    }

    /// Its `p` quantile.
    pub fn quantile(&self, p: f64) -> f64 {
        let below = |log: f64| -> f64 {
            let share =
                |c: &Component| c.weight * normal_cdf((log - c.log_median) / c.log_variance.sqrt());
            self.0.iter().map(share).sum()
        };
        find_root(|log| below(log) - p, -60.0, 60.0, 1e-12).exp()
    }

    /// The median, up to `most`, with limits for the number of species really there.
    pub fn estimate(&self, most: f64, conf: f64) -> Estimate {
        let median = self.quantile(0.5);
        // That number is Poisson about the number expected. Its square root has variance 1/4, so
        // the two uncertainties add in quadrature on that scale.
        let limit = |p: f64| {
            let (root, z) = (median.sqrt(), normal_quantile(p));
            let distance = (self.quantile(p).sqrt() - root).hypot(z / 2.0);
            (root + distance.copysign(z)).max(0.0).powi(2)
        };
        let (value, one_sd) = (median.min(most), normal_cdf(1.0));
        Estimate {
            se: (self.quantile(one_sd) - self.quantile(1.0 - one_sd)) / 2.0,
            lower: limit(0.5 - conf / 2.0).round().min(value.floor()),
            upper: limit(0.5 + conf / 2.0).round().max(value.ceil()),
            ..Estimate::exact(value)
        }
    }
}
