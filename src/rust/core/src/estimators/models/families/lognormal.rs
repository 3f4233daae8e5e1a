//! Lognormal rates (Bulmer 1974).

use super::quadrature::{ln_average, Kernel, Mixing};
use crate::estimators::models::cells::{rough_rate, Cells};
use crate::estimators::models::family::{Edge, Family, Weights};
use crate::numeric::jet::Jet;
use crate::numeric::maximise::Bounds;
use crate::runtime::paced;

/// Log rates are normal. The working parameters are `mu / (1 + sigma^2)` and `ln sigma`; the first
/// stays finite both at the Poisson (sigma 0) and at a power law (sigma infinite).
pub struct Lognormal;

impl Lognormal {
    fn meanlog(&[location, ln_sigma]: &[Jet<2>; 2]) -> Jet<2> {
        location * ((ln_sigma * 2.0).exp() + 1.0)
    }
}

/// The log density `tilt u - precision u^2 / 2`.
struct Normal {
    centre: Jet<2>,
    tilt: Jet<2>,
    precision: Jet<2>,
}

impl Normal {
    fn new(theta: &[Jet<2>; 2]) -> Self {
        let (zero, precision) = (Jet::constant(0.0), (theta[1] * -2.0).exp());
        if precision.value > 1.0 {
            Self { centre: Lognormal::meanlog(theta), tilt: zero, precision }
        } else {
            Self { centre: zero, tilt: theta[0] * (precision + 1.0), precision }
        }
    }
}

impl Mixing<2> for Normal {
    fn centre(&self) -> Jet<2> {
        self.centre
    }

    #[inline]
    fn ln_density(&self, u: f64) -> Jet<2> {
        self.tilt * u + self.precision * (-0.5 * u * u)
    }

    fn bend(&self, u: f64) -> (f64, f64) {
        (self.tilt.value - self.precision.value * u, -self.precision.value)
    }

    fn is_broad(&self) -> bool {
        self.precision.value < 0.25
    }
}

impl Family<2> for Lognormal {
    fn bounds(&self) -> Bounds<2> {
        [(-35.0, 40.0), (-16.0, 11.0)]
    }

    fn starts(&self, cells: &Cells) -> Vec<[f64; 2]> {
        let mean = cells.rough_mean(f64::ln);
        let variance = cells.rough_mean(|k| (k.ln() - mean).powi(2)).max(0.1);
        vec![[rough_rate(mean.exp()).ln() / (1.0 + variance), 0.5 * variance.ln()]]
    }

    fn weights(&self, theta: &[Jet<2>; 2], counts: &[f64]) -> Weights<2> {
        let normal = Normal::new(theta);
        let weight = |&k: &f64| ln_average(&normal, Kernel::Count(k));
        let seen = ln_average(&normal, Kernel::SEEN);
        Weights { zero: weight(&0.0), seen, each: paced(counts).map(weight).collect() }
    }

    fn found_later(&self, theta: &[Jet<2>; 2], effort: f64) -> Jet<2> {
        ln_average(&Normal::new(theta), Kernel::Found { missed: 1.0, effort })
    }

    fn parameters(&self, theta: &[Jet<2>; 2], _: Jet<2>) -> Vec<(&'static str, Jet<2>)> {
        vec![("meanlog", Self::meanlog(theta)), ("sdlog", theta[1].exp())]
    }

    fn edge(&self, &[location, ln_sigma]: &[f64; 2]) -> Option<Edge> {
        if ln_sigma > 5.0 {
            let cause = "sdlog goes to infinity, which is a power law";
            Some(Edge { cause, unbounded: location < 0.0 })
        } else {
            (ln_sigma < -9.0).then_some(Edge::EVEN)
        }
    }
}
