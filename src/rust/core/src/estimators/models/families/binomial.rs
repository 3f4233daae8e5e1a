//! Models for the number of sampling units in which a species is found.

use crate::estimators::models::cells::{rough_rate, Cells};
use crate::estimators::models::family::{by_recurrence, Edge, Family, Weights};
use crate::numeric::jet::Jet;
use crate::numeric::ln_gamma;
use crate::numeric::maximise::Bounds;
use crate::numeric::rising::{ln_rising, Rising};

/// `ln C(units, k)`.
pub fn ln_ways(units: f64, k: f64) -> f64 {
    let fewer = k.min(units - k);
    Rising::new(units - fewer + 1.0, fewer).value - ln_gamma(fewer + 1.0)
}

/// Every species has the same chance in every unit. The working parameter is its log odds.
#[derive(Clone, Copy)]
pub struct Binomial {
    /// The number of sampling units.
    pub units: f64,
}

impl Binomial {
    /// Roughly the log odds at which the species that are seen average `mean` units.
    pub fn rough_log_odds(&self, mean: f64) -> f64 {
        (rough_rate(mean) / (self.units - mean).max(1e-3)).ln()
    }
}

impl Family<1> for Binomial {
    fn bounds(&self) -> Bounds<1> {
        [(-35.0 - self.units.ln(), 35.0)]
    }

    fn starts(&self, cells: &Cells) -> Vec<[f64; 1]> {
        vec![[self.rough_log_odds(cells.rough_mean(|k| k))]]
    }

    fn weights(&self, &[odds]: &[Jet<1>; 1], counts: &[f64]) -> Weights<1> {
        let (ln_hit, ln_miss) = (-(-odds).softplus(), -odds.softplus());
        let weight = |&k: &f64| ln_hit * k + ln_miss * (self.units - k) + ln_ways(self.units, k);
        let zero = ln_miss * self.units;
        Weights { zero, seen: (-zero).ln_at_least_one(), each: counts.iter().map(weight).collect() }
    }

    fn largest_count(&self) -> f64 {
        self.units
    }

    fn found_later(&self, &[odds]: &[Jet<1>; 1], effort: f64) -> Jet<1> {
        let hazard = odds.softplus() * self.units;
        (hazard * effort).ln_at_least_one() - hazard
    }

    fn parameters(&self, &[odds]: &[Jet<1>; 1], _: Jet<1>) -> Vec<(&'static str, Jet<1>)> {
        vec![("probability", (-(-odds).softplus()).exp())]
    }
}

/// Beta(a, b) chances. The working parameters are `ln a` and `ln(b / (1 + a))`, the second of
/// which stays finite both as `a` goes to 0 and at the binomial.
pub struct BetaBinomial {
    /// The number of sampling units.
    pub units: f64,
}

impl BetaBinomial {
    fn shapes(&[ln_a, ln_ratio]: &[Jet<2>; 2]) -> (Jet<2>, Jet<2>) {
        (ln_a.exp(), (ln_ratio + ln_a.softplus()).exp())
    }

    /// Minus the log chance of being missed by `units` units: the sum over i of `ln(1 + a/(b +
    /// i))`. Each branch avoids the cancellation that the others would suffer.
    fn hazard(a: Jet<2>, b: Jet<2>, units: f64) -> Jet<2> {
        if b.value > 1e3 * units.max(1.0) {
            let middle = b + 0.5 * (units - 1.0);
            let (r, s) = (middle.recip(), (middle + a).recip());
            (a * r).ln_1p() * units + a * r * s * (r + s) * (units * (units * units - 1.0) / 24.0)
        } else if a.value < units {
            ln_rising(b + units, a) - ln_rising(b, a)
        } else {
            ln_rising(a + b, Jet::constant(units)) - ln_rising(b, Jet::constant(units))
        }
    }
}

impl Family<2> for BetaBinomial {
    fn bounds(&self) -> Bounds<2> {
        [(-30.0, 30.0), (-35.0, 35.0 + self.units.ln())]
    }

    fn starts(&self, cells: &Cells) -> Vec<[f64; 2]> {
        let odds = Binomial { units: self.units }.rough_log_odds(cells.rough_mean(|k| k));
        vec![[0.0, -odds - 2f64.ln()]]
    }

    fn weights(&self, theta: &[Jet<2>; 2], counts: &[f64]) -> Weights<2> {
        let (units, (a, b)) = (self.units, Self::shapes(theta));
        let ratio = |k: f64| (a + (k - 1.0)) / (b + (units - k)) * ((units - k + 1.0) / k);
        let direct = |k: f64| {
            let steps = Jet::constant(k);
            ln_rising(a, steps) - ln_rising(b + (units - k), steps) + ln_ways(units, k)
        };
        let seen = Self::hazard(a, b, units).ln_exp_m1();
        Weights { zero: Jet::constant(0.0), seen, each: by_recurrence(counts, ratio, direct) }
    }

    fn largest_count(&self) -> f64 {
        self.units
    }

    fn found_later(&self, theta: &[Jet<2>; 2], effort: f64) -> Jet<2> {
        let (a, b) = Self::shapes(theta);
        Self::hazard(a, b + self.units, effort * self.units).ln_at_least_one()
    }

    fn parameters(&self, theta: &[Jet<2>; 2], _: Jet<2>) -> Vec<(&'static str, Jet<2>)> {
        let (a, b) = Self::shapes(theta);
        vec![("shape1", a), ("shape2", b)]
    }

    fn edge(&self, &[ln_a, ln_ratio]: &[f64; 2]) -> Option<Edge> {
        if ln_ratio < -15.0 {
            Some(Edge::finite("the second shape goes to 0"))
        } else if ln_a < -15.0 {
            Some(Edge::unbounded("the first shape goes to 0"))
        } else {
            (ln_a > 18.0).then_some(Edge::EVEN)
        }
    }
}
