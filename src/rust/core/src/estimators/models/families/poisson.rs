//! The Poisson model, and its mixtures over exponential and gamma rates.

use crate::estimators::models::cells::{rough_rate, Cells};
use crate::estimators::models::family::{by_recurrence, Edge, Family, Weights};
use crate::numeric::jet::Jet;
use crate::numeric::ln_gamma;
use crate::numeric::maximise::Bounds;
use crate::numeric::rising::ln_rising;

const LOG_RANGE: (f64, f64) = (-35.0, 40.0);

/// Every species has the same rate. The working parameter is its logarithm.
#[derive(Clone, Copy)]
pub struct Poisson;

impl Family<1> for Poisson {
    fn bounds(&self) -> Bounds<1> {
        [LOG_RANGE]
    }

    fn starts(&self, cells: &Cells) -> Vec<[f64; 1]> {
        vec![[rough_rate(cells.rough_mean(|k| k)).ln()]]
    }

    fn weights(&self, &[ln_rate]: &[Jet<1>; 1], counts: &[f64]) -> Weights<1> {
        let each = counts.iter().map(|&k| ln_rate * k - ln_gamma(k + 1.0)).collect();
        Weights { zero: Jet::constant(0.0), seen: ln_rate.exp().ln_exp_m1(), each }
    }

    fn found_later(&self, &[ln_rate]: &[Jet<1>; 1], effort: f64) -> Jet<1> {
        (ln_rate.exp() * effort).ln_at_least_one()
    }

    fn parameters(&self, &[ln_rate]: &[Jet<1>; 1], _: Jet<1>) -> Vec<(&'static str, Jet<1>)> {
        vec![("rate", ln_rate.exp())]
    }
}

/// Gamma rates give negative binomial counts; the other two models here are special cases.
struct NegativeBinomial<const N: usize> {
    shape: Jet<N>,
    ln_scale: Jet<N>,
}

impl<const N: usize> NegativeBinomial<N> {
    /// The limit of the ratio of successive probabilities, as a logarithm.
    fn ln_decay(&self) -> Jet<N> {
        -(-self.ln_scale).softplus()
    }

    fn weights(&self, counts: &[f64]) -> Weights<N> {
        let shape = self.shape;
        let ln_gamma_shape = std::cell::OnceCell::new();
        let direct = |k: f64| {
            if shape.value > k {
                return ln_rising(shape, Jet::constant(k)) - ln_gamma(k + 1.0);
            }
            let ln_gamma_shape =
                ln_gamma_shape.get_or_init(|| ln_rising(Jet::constant(1.0), shape) - shape.ln());
            ln_rising(Jet::constant(k + 1.0), shape - 1.0) - *ln_gamma_shape
        };
        let mut each = by_recurrence(counts, |k| (shape + (k - 1.0)) * k.recip(), direct);
        let ln_decay = self.ln_decay();
        for (weight, &k) in each.iter_mut().zip(counts) {
            *weight += ln_decay * k;
        }
        let seen = (shape * self.ln_scale.softplus()).ln_exp_m1();
        Weights { zero: Jet::constant(0.0), seen, each }
    }

    fn found_later(&self, effort: f64) -> Jet<N> {
        (self.shape * (self.ln_decay() + effort.ln()).softplus()).ln_at_least_one()
    }
}

/// The log mean of the geometric distribution that fits the cells, roughly.
fn geometric_start(cells: &Cells) -> f64 {
    (cells.rough_mean(|k| k) - 1.0).max(1e-3).ln()
}

/// Exponential rates, the broken stick. The working parameter is the log mean.
pub struct Geometric;

impl Geometric {
    fn counts(&[ln_scale]: &[Jet<1>; 1]) -> NegativeBinomial<1> {
        NegativeBinomial { shape: Jet::constant(1.0), ln_scale }
    }
}

impl Family<1> for Geometric {
    fn bounds(&self) -> Bounds<1> {
        [LOG_RANGE]
    }

    fn starts(&self, cells: &Cells) -> Vec<[f64; 1]> {
        vec![[geometric_start(cells)]]
    }

    fn weights(&self, theta: &[Jet<1>; 1], counts: &[f64]) -> Weights<1> {
        Self::counts(theta).weights(counts)
    }

    fn found_later(&self, theta: &[Jet<1>; 1], effort: f64) -> Jet<1> {
        Self::counts(theta).found_later(effort)
    }

    fn parameters(&self, &[ln_mean]: &[Jet<1>; 1], _: Jet<1>) -> Vec<(&'static str, Jet<1>)> {
        vec![("mean", ln_mean.exp())]
    }

    fn edge(&self, &[ln_mean]: &[f64; 1]) -> Option<Edge> {
        (ln_mean >= LOG_RANGE.1).then_some(NO_DECAY)
    }
}

const NO_DECAY: Edge = Edge::finite(
    "the frequencies up to the cut-off do not fall away as the \
    model needs, so its mean is infinite",
);

/// Gamma rates. The working parameters are `ln shape` and `ln((1 + shape) scale)`, the second of
/// which stays finite both at the log series (shape 0) and at the Poisson (shape infinite).
pub struct GammaPoisson;

impl GammaPoisson {
    fn counts(&[ln_shape, ln_size]: &[Jet<2>; 2]) -> NegativeBinomial<2> {
        NegativeBinomial { shape: ln_shape.exp(), ln_scale: ln_size - ln_shape.softplus() }
    }

    /// [`Family::found_later`] out of logarithms and without derivatives, for sums over many
    /// parameters.
    pub fn chance_later(theta: &[Jet<2>; 2]) -> ChanceLater {
        let counts = Self::counts(theta);
        ChanceLater { shape: counts.shape.value, decay: counts.ln_decay().value.exp() }
    }

    /// The logarithm of the mean rate.
    pub fn ln_mean(&[ln_shape, ln_size]: &[Jet<2>; 2]) -> Jet<2> {
        ln_size - (-ln_shape).softplus()
    }
}

/// The chance that further effort finds a species with a gamma rate, given that it was missed.
pub struct ChanceLater {
    shape: f64,
    decay: f64,
}

impl ChanceLater {
    /// That chance at `effort`.
    pub fn at(&self, effort: f64) -> f64 {
        -(-self.shape * (self.decay * effort).ln_1p()).exp_m1()
    }
}

impl Family<2> for GammaPoisson {
    fn bounds(&self) -> Bounds<2> {
        [(-30.0, 30.0), (LOG_RANGE.0, 70.0)]
    }

    fn starts(&self, cells: &Cells) -> Vec<[f64; 2]> {
        vec![[0.0, geometric_start(cells) + 2f64.ln()]]
    }

    fn weights(&self, theta: &[Jet<2>; 2], counts: &[f64]) -> Weights<2> {
        Self::counts(theta).weights(counts)
    }

    fn found_later(&self, theta: &[Jet<2>; 2], effort: f64) -> Jet<2> {
        Self::counts(theta).found_later(effort)
    }

    fn parameters(&self, theta: &[Jet<2>; 2], _: Jet<2>) -> Vec<(&'static str, Jet<2>)> {
        vec![("shape", theta[0].exp()), ("mean", Self::ln_mean(theta).exp())]
    }

    fn edge(&self, &[ln_shape, ln_size]: &[f64; 2]) -> Option<Edge> {
        if ln_shape < -15.0 {
            Some(Edge::unbounded("the shape goes to 0, which is the log series"))
        } else if ln_size > LOG_RANGE.1 {
            Some(NO_DECAY)
        } else {
            (ln_shape > 18.0).then_some(Edge::EVEN)
        }
    }
}

/// Fisher's log series, the gamma-Poisson's limit at shape 0. The working parameter is the log odds
/// of `x`.
pub struct LogSeries;

impl Family<1> for LogSeries {
    fn bounds(&self) -> Bounds<1> {
        [(LOG_RANGE.0, 300.0)]
    }

    fn starts(&self, cells: &Cells) -> Vec<[f64; 1]> {
        vec![[geometric_start(cells) + 1.0]]
    }

    fn weights(&self, &[odds]: &[Jet<1>; 1], counts: &[f64]) -> Weights<1> {
        let ln_x = -(-odds).softplus();
        let each = counts.iter().map(|&k| ln_x * k - k.ln()).collect();
        Weights { zero: Jet::constant(f64::INFINITY), seen: odds.softplus().ln(), each }
    }

    fn found_later(&self, &[odds]: &[Jet<1>; 1], effort: f64) -> Jet<1> {
        (-(-odds).softplus() + effort.ln()).softplus().ln()
    }

    fn parameters(&self, &[odds]: &[Jet<1>; 1], ln_scale: Jet<1>) -> Vec<(&'static str, Jet<1>)> {
        vec![("alpha", ln_scale.exp()), ("x", (-(-odds).softplus()).exp())]
    }

    fn edge(&self, &[odds]: &[f64; 1]) -> Option<Edge> {
        if odds < -15.0 {
            Some(Edge::unbounded("nothing was seen twice, so alpha goes to infinity"))
        } else {
            (odds > LOG_RANGE.1).then_some(NO_DECAY)
        }
    }
}
