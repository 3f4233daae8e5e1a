//! Poisson probabilities averaged over a distribution of rates that has no closed form.
//!
//! In the log rate every integrand is smooth and log-concave, so the trapezoid rule, centred on
//! its peak, is exact to about 1e-12 with a few dozen nodes, however large the count.

use crate::numeric::jet::{Jet, LogSum};
use crate::numeric::ln_gamma;

const MAX_NODES_EACH_WAY: u32 = 2000;

/// A log-concave distribution of log rates, written in the offset `u` from a centre.
///
/// A narrow distribution should move its centre with the parameters, or its derivatives cancel
/// badly.
pub trait Mixing<const N: usize> {
    /// The log rate at `u = 0`.
    fn centre(&self) -> Jet<N>;

    /// The log density at `u`, up to a constant.
    fn ln_density(&self, u: f64) -> Jet<N>;

    /// The first and second derivatives of the log density in `u`.
    fn bend(&self, u: f64) -> (f64, f64);

    /// Whether the density has no sharp feature, so that nodes can thin out away from the kernel's.
    fn is_broad(&self) -> bool {
        false
    }
}

/// The event whose probability is averaged.
#[derive(Clone, Copy)]
pub enum Kernel {
    /// Exactly this count.
    Count(f64),
    /// No individual in effort `missed`, and at least one in a further `effort`.
    Found {
        /// The effort that finds nothing.
        missed: f64,
        /// The effort that finds the species.
        effort: f64,
    },
}

impl Kernel {
    /// Any count above zero.
    pub const SEEN: Self = Self::Found { missed: 0.0, effort: 1.0 };

    /// The log rate around which the kernel changes quickly.
    pub fn knee(self) -> f64 {
        match self {
            Self::Count(k) => k.max(1.0).ln(),
            Self::Found { effort, .. } => -0.5 * effort.max(1.0).ln(),
        }
    }

    /// The log kernel less [`Self::constant`], and two derivatives, at `x` beyond the knee.
    #[inline]
    pub fn at(self, knee: f64, x: f64) -> (f64, f64, f64) {
        match self {
            Self::Count(k) if k > 0.0 => {
                let excess = x.exp_m1();
                (k * (x - excess), -k * excess, -k * (1.0 + excess))
            }
            Self::Count(_) => {
                let rate = x.exp();
                (-rate, -rate, -rate)
            }
            Self::Found { missed, effort } => {
                let rate = (x + knee).min(200.0).exp();
                let (lost, expected) = (missed * rate, effort * rate);
                if expected < 1e-30 {
                    return (x + knee + effort.ln() - lost, 1.0 - lost, -lost);
                }
                let hit = -(-expected).exp_m1();
                let slope = expected * (1.0 - hit) / hit;
                (hit.ln() - lost, slope - lost, slope * (1.0 - expected - slope) - lost)
            }
        }
    }

    /// `k ln k - k - ln k!` for a count, by Stirling's series once the terms would cancel.
    pub fn constant(self) -> f64 {
        match self {
            Self::Count(k) if k > 1e3 => {
                -0.5 * (std::f64::consts::TAU * k).ln() - (1.0 - 1.0 / (30.0 * k * k)) / (12.0 * k)
            }
            Self::Count(k) if k > 0.0 => k * k.ln() - k - ln_gamma(k + 1.0),
            _ => 0.0,
        }
    }
}

/// The logarithm of the integral of `kernel` over `mixing`.
pub fn ln_average<const N: usize>(mixing: &impl Mixing<N>, kernel: Kernel) -> Jet<N> {
    let knee = kernel.knee();
    let centre = mixing.centre() - knee;
    let term = |u: f64| {
        let (value, first, second) = kernel.at(knee, centre.value + u);
        centre.chain(value, first, second) + mixing.ln_density(u)
    };
    let (peak, curvature) = near_peak(-centre.value, |u| {
        let ((_, first, second), (slope, bend)) =
            (kernel.at(knee, centre.value + u), mixing.bend(u));
        (first + slope, -(second + bend))
    });
    let integral = if mixing.is_broad() && curvature < 4.0 {
        // A sinh map puts nodes 0.2 apart at the knee and reaches a distant tail in a few hundred.
        const SPREAD: f64 = 2.5;
        let distance = peak + centre.value;
        let step = (0.55 / (curvature.sqrt() * distance.hypot(SPREAD))).min(0.08);
        let start = (distance / SPREAD).asinh();
        let mapped = |t: f64| {
            let sinh = t.sinh();
            term(SPREAD * sinh - centre.value) + 0.5 * (1.0 + sinh * sinh).ln()
        };
        outwards(|i| mapped(start + i * step)) + (SPREAD * step).ln()
    } else {
        let step = (curvature / 0.45 + 12.0).sqrt().recip();
        outwards(|i| term(peak + i * step)) + step.ln()
    };
    integral + kernel.constant()
}

/// Sums `e^term(i)` over the integers, from zero outwards until the terms no longer count.
fn outwards<const N: usize>(term: impl Fn(f64) -> Jet<N>) -> Jet<N> {
    let mut sum = LogSum::default();
    sum.add(term(0.0));
    for side in [1.0, -1.0] {
        for i in 1..MAX_NODES_EACH_WAY {
            if !sum.add(term(side * f64::from(i))) {
                break;
            }
        }
    }
    sum.total()
}

/// A point near the top of a concave function, and the curvature there, from its slope and
/// curvature. The search starts at 0 or at `guess`, whichever the function treats more gently.
fn near_peak(guess: f64, bend: impl Fn(f64) -> (f64, f64)) -> (f64, f64) {
    let mut u = if bend(0.0).0.abs() < bend(guess).0.abs() { 0.0 } else { guess };
    let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
    let (mut reach, mut last_move) = (2.0, f64::INFINITY);
    for _ in 0..200 {
        let (slope, curvature) = bend(u);
        if slope * slope <= 0.01 * curvature && curvature.is_finite() {
            break;
        }
        *(if slope > 0.0 { &mut low } else { &mut high }) = u;
        let newton = slope / curvature;
        let slow = newton.is_nan() || newton.abs() > 0.6 * last_move;
        let next = if (high - low).is_finite() && (slow || u + newton <= low || u + newton >= high)
        {
            0.5 * (low + high)
        } else if slow || newton.abs() > reach {
            reach *= 2.0;
            u + (0.5 * reach).copysign(slope)
        } else {
            u + newton
        };
        (last_move, u) = ((next - u).abs(), next);
    }
    (u, bend(u).1)
}
