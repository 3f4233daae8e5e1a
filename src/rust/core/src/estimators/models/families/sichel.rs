//! Generalised inverse Gaussian rates (Sichel 1986), with density proportional to
//! `rate^(order - 1) exp(-a rate - b / rate)`. The inverse Gaussian has order -1/2.

use super::quadrature::{ln_average, Kernel, Mixing};
use crate::estimators::models::cells::{rough_rate, Cells};
use crate::estimators::models::family::{Edge, Family, Weights};
use crate::numeric::jet::Jet;
use crate::numeric::maximise::Bounds;
use crate::runtime::paced;

const LN_A: (f64, f64) = (-60.0, 30.0);
const LN_B: (f64, f64) = (-150.0, 60.0);

/// The distribution at given parameters, as `tilt u - right (e^u - 1 - u) - left (e^-u - 1 + u)`.
struct Rates<const N: usize> {
    order: Jet<N>,
    a: Jet<N>,
    b: Jet<N>,
    /// Set when the distribution is narrow: its mode, and the coefficients about it.
    narrow: Option<[Jet<N>; 3]>,
}

impl<const N: usize> Rates<N> {
    fn new(order: Jet<N>, ln_a: Jet<N>, ln_b: Jet<N>) -> Self {
        let (a, b) = (ln_a.exp(), ln_b.exp());
        let narrow = (precision(order.value, ln_a.value, ln_b.value) > 4.0).then(|| {
            let sum = (order * order + a * b * 4.0).sqrt();
            let centre = if order.value > 0.0 {
                ((sum + order) * 0.5).ln() - ln_a
            } else {
                ln_b - ((sum - order) * 0.5).ln()
            };
            [centre, (ln_a + centre).exp(), (ln_b - centre).exp()]
        });
        Self { order, a, b, narrow }
    }

    fn weights(&self, counts: &[f64]) -> Weights<N> {
        // One step of the Bessel recurrence costs about a fortieth of an integral.
        const WIDEST_GAP: f64 = 40.0;
        let direct = |k: f64| ln_average(self, Kernel::Count(k));
        let (zero, shrink) = (direct(0.0), (self.a + 1.0).recip());
        // `ratio` is k P(k) / P(k - 1) at the count reached.
        let (mut reached, mut weight, mut ratio) = (0.0, zero, None);
        let next = |&k: &f64| {
            // The recurrence is stable only while both of its terms are positive.
            if reached == 0.0 || k - reached > WIDEST_GAP || self.order.value + reached < 0.0 {
                (reached, weight, ratio) = (k, direct(k), None);
            }
            while reached < k {
                let last = ratio.unwrap_or_else(|| {
                    let before = if reached == 1.0 { zero } else { direct(reached - 1.0) };
                    (weight - before).exp() * reached
                });
                let next: Jet<N> = (self.order + reached + self.b / last) * shrink;
                reached += 1.0;
                weight += (next * reached.recip()).ln();
                ratio = Some(next);
            }
            weight
        };
        let each = paced(counts).map(next).collect();
        Weights { zero, seen: ln_average(self, Kernel::SEEN), each }
    }
}

/// The curvature of the log density of log rates at its mode.
fn precision(order: f64, ln_a: f64, ln_b: f64) -> f64 {
    (order * order + 4.0 * (ln_a + ln_b).exp()).sqrt()
}

/// `e^u - 1 - u`.
fn beyond_linear(u: f64) -> f64 {
    if u.abs() < 1e-2 {
        u * u * (0.5 + u * (1.0 / 6.0 + u * (1.0 / 24.0 + u * (1.0 / 120.0 + u / 720.0))))
    } else {
        u.exp_m1() - u
    }
}

impl<const N: usize> Mixing<N> for Rates<N> {
    fn centre(&self) -> Jet<N> {
        self.narrow.map_or(Jet::constant(0.0), |[centre, ..]| centre)
    }

    #[inline]
    fn ln_density(&self, u: f64) -> Jet<N> {
        if let Some([_, right, left]) = &self.narrow {
            return *right * -beyond_linear(u) + *left * -beyond_linear(-u);
        }
        let rate = u.exp();
        self.order * u + self.a * -rate + self.b * -rate.recip()
    }

    fn bend(&self, u: f64) -> (f64, f64) {
        if let Some([_, right, left]) = &self.narrow {
            let slope = left.value * (-u).exp_m1() - right.value * u.exp_m1();
            return (slope, -right.value * u.exp() - left.value * (-u).exp());
        }
        let (right, left) = (self.a.value * u.exp(), self.b.value * (-u).exp());
        (self.order.value - right + left, -right - left)
    }
}

fn edge(order: f64, ln_a: f64, ln_b: f64) -> Option<Edge> {
    // Below this order the unseen species at the bound of `b` fall visibly short of their limit.
    const SMALLEST_GAMMA_SHAPE: f64 = 0.03;
    if precision(order, ln_a, ln_b) > 1e7 {
        Some(Edge::EVEN)
    } else if ln_b <= LN_B.0 && order < SMALLEST_GAMMA_SHAPE {
        Some(Edge::unbounded("the rates have no lower limit and ever more species are ever rarer"))
    } else if ln_b <= LN_B.0 {
        Some(Edge::finite("b goes to 0, which is the gamma-Poisson model"))
    } else {
        (ln_a <= LN_A.0)
            .then_some(Edge::finite("the rates have a power-law tail with no upper limit"))
    }
}

/// `[ln a, ln b]` for rates that spread about as widely as the counts do, at a given order.
fn rough_start(cells: &Cells, order: f64) -> [f64; 2] {
    let high = rough_rate(cells.rough_mean(|k| k * k) / cells.rough_mean(|k| k));
    let low = rough_rate(cells.rough_mean(f64::recip).recip());
    [((order + 1.5).max(0.5) / high).ln(), (low * (-order).max(0.25)).ln()]
}

/// The inverse Gaussian (Ord and Whitmore 1986). The working parameters are `ln a` and `ln b`.
pub struct InverseGaussian;

impl InverseGaussian {
    const ORDER: f64 = -0.5;

    fn rates(&[ln_a, ln_b]: &[Jet<2>; 2]) -> Rates<2> {
        Rates::new(Jet::constant(Self::ORDER), ln_a, ln_b)
    }
}

impl Family<2> for InverseGaussian {
    fn bounds(&self) -> Bounds<2> {
        [LN_A, LN_B]
    }

    fn starts(&self, cells: &Cells) -> Vec<[f64; 2]> {
        vec![rough_start(cells, Self::ORDER)]
    }

    fn weights(&self, theta: &[Jet<2>; 2], counts: &[f64]) -> Weights<2> {
        Self::rates(theta).weights(counts)
    }

    fn found_later(&self, theta: &[Jet<2>; 2], effort: f64) -> Jet<2> {
        ln_average(&Self::rates(theta), Kernel::Found { missed: 1.0, effort })
    }

    fn parameters(&self, &[ln_a, ln_b]: &[Jet<2>; 2], _: Jet<2>) -> Vec<(&'static str, Jet<2>)> {
        vec![("mean", ((ln_b - ln_a) * 0.5).exp()), ("shape", ln_b.exp() * 2.0)]
    }

    fn edge(&self, &[ln_a, ln_b]: &[f64; 2]) -> Option<Edge> {
        edge(Self::ORDER, ln_a, ln_b)
    }
}

/// The whole family. The working parameters are `asinh order`, `ln a` and `ln b`.
pub struct Sichel;

impl Sichel {
    fn rates(&[order, ln_a, ln_b]: &[Jet<3>; 3]) -> Rates<3> {
        Rates::new(order.sinh(), ln_a, ln_b)
    }
}

impl Family<3> for Sichel {
    fn bounds(&self) -> Bounds<3> {
        [(-28.0, 28.0), LN_A, LN_B]
    }

    fn starts(&self, cells: &Cells) -> Vec<[f64; 3]> {
        let at_order = |order: f64| {
            let [ln_a, ln_b] = rough_start(cells, order);
            [order.asinh(), ln_a, ln_b]
        };
        [-0.5, 2.0, -3.0].map(at_order).to_vec()
    }

    fn weights(&self, theta: &[Jet<3>; 3], counts: &[f64]) -> Weights<3> {
        Self::rates(theta).weights(counts)
    }

    fn found_later(&self, theta: &[Jet<3>; 3], effort: f64) -> Jet<3> {
        ln_average(&Self::rates(theta), Kernel::Found { missed: 1.0, effort })
    }

    fn parameters(&self, theta: &[Jet<3>; 3], _: Jet<3>) -> Vec<(&'static str, Jet<3>)> {
        let Rates { order, a, b, .. } = Self::rates(theta);
        vec![("order", order), ("a", a), ("b", b)]
    }

    fn edge(&self, &[order, ln_a, ln_b]: &[f64; 3]) -> Option<Edge> {
        edge(order.sinh(), ln_a, ln_b)
    }
}
