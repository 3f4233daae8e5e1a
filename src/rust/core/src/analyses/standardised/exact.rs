//! The curves of one sample, which are straight between whole sizes within it.

use crate::analyses::curves::expected::{Curve, Expected};
use crate::analyses::diversity::{HillCurve, Order, Profile, Value};
use crate::method::Request;

/// Coverages this close differ only by rounding.
pub const SAME_COVERAGE: f64 = 2.0 * f64::EPSILON;

/// Coverage and the Hill numbers of several orders, at any size.
pub struct Exact<'a> {
    profile: &'a Profile<'a>,
    orders: &'a [Order],
    richness: Curve<'a>,
    hill: Vec<HillCurve<'a>>,
}

impl<'a> Exact<'a> {
    pub fn new(profile: &'a Profile<'a>, orders: &'a [Order], request: &'a Request<'a>) -> Self {
        let hill = orders.iter().map(|order| HillCurve::new(profile, order)).collect();
        Exact { profile, orders, richness: Curve::new(profile.counts(), request), hill }
    }

    /// With Hill numbers that are rarefied only roughly.
    pub fn rough(self) -> Self {
        Exact { hill: self.hill.into_iter().map(HillCurve::rough).collect(), ..self }
    }

    /// The richness and coverage at a whole size, or one beyond the sample.
    pub fn expected(&self, size: f64) -> Expected {
        self.richness.at(size).unwrap_or(Expected { species: f64::NAN, coverage: f64::NAN })
    }

    pub fn coverage(&self, size: f64) -> f64 {
        if size >= self.whole() || size.fract() == 0.0 {
            return self.expected(size).coverage;
        }
        let below = self.expected(size.floor()).coverage;
        below + size.fract() * (self.expected(size.ceil()).coverage - below)
    }

    /// The Hill number of the `order` at that position in the list.
    pub fn hill(&self, order: usize, size: f64) -> Value {
        if self.orders[order].q() == 0.0 && size < self.whole() {
            return self.richness.at(size).map(|at| at.species).or(Err("The size is not known."));
        }
        self.hill[order].at(size)
    }

    /// The least size, from 1 up, whose coverage is `target`; but the sample's if that has it.
    /// Within the sample `estimateD()` inverts straight lines between whole sizes, where
    /// [`Curve::size_at_coverage`] inverts the formula itself.
    pub fn size_at(&self, target: f64) -> f64 {
        let reached = self.coverage(self.whole());
        if reached.is_nan() {
            return f64::NAN;
        }
        if (target - reached).abs() <= SAME_COVERAGE {
            return self.whole();
        }
        if target > reached {
            return self.richness.size_at_coverage(target).unwrap_or(f64::INFINITY);
        }
        self.size_between(0.0, self.whole(), target)
    }

    /// The same, given a whole size that falls `short` of the target and one that is `enough`.
    pub fn size_between(&self, mut short: f64, mut enough: f64, target: f64) -> f64 {
        while enough - short > 1.0 {
            let middle = ((short + enough) / 2.0).floor();
            match self.coverage(middle) < target - SAME_COVERAGE {
                true => short = middle,
                false => enough = middle,
            }
        }
        let above = self.coverage(enough);
        if short == 0.0 || above <= target + SAME_COVERAGE {
            return enough;
        }
        enough - (above - target) / (above - self.coverage(short))
    }

    fn whole(&self) -> f64 {
        self.profile.counts().size()
    }
}
