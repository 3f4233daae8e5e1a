//! Hill numbers: the sample's own, and the estimates of Chao and Jost (2015).
//!
//! Their estimate of the sum of p^q replaces each x^q by the falling power
//! Gamma(x + 1)/Gamma(x + 1 - q). That is x^q times a factor near 1, so one power serves both.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::entropy::{self, Value};
use super::order::Order;
use super::unseen::UnseenTail;
use crate::runtime::paced;
use crate::sample::counts::{Counts, Sampling};
use crate::sample::coverage::undetected_species;
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

const COUNTS_KNOWN: &str = "a profile has every count";

/// The Hill numbers of one sample. It costs nothing to make, and keeps what the orders share.
pub struct Profile<'a> {
    counts: Cow<'a, Counts>,
    tail: OnceLock<UnseenTail>,
    simpson: OnceLock<(Value, f64)>,
    /// The log of each count over the largest. Powers of these cannot overflow.
    log_shares: OnceLock<Vec<f64>>,
}

impl<'a> Profile<'a> {
    /// Needs every count. The number of individuals is taken as given, however it came about.
    pub fn new(counts: &'a Counts) -> Result<Self, Reason> {
        if counts.observed() == 0.0 {
            return Err("No species were observed.".into());
        }
        Statistics::value_only(counts).require_known(f64::INFINITY)?;
        let counts = match counts.sampling() {
            Sampling::Poisson => Cow::Owned(counts.clone().with_sampling(Sampling::Multinomial)),
            _ => Cow::Borrowed(counts),
        };
        Ok(Profile {
            counts,
            tail: OnceLock::new(),
            simpson: OnceLock::new(),
            log_shares: OnceLock::new(),
        })
    }

    /// The sample.
    pub fn counts(&self) -> &Counts {
        &self.counts
    }

    /// The sample's own Hill number.
    pub fn observed(&self, order: &Order) -> f64 {
        match order.q() {
            0.0 => self.counts.observed(),
            1.0 => self.observed_entropy().exp(),
            q => self.hill_number(q, self.relative_powers(q).map(|(_, power)| power).sum()),
        }
    }

    /// The estimated Hill number of the whole assemblage.
    pub fn asymptote(&self, order: &Order) -> Value {
        self.asymptote_and_observed(order).0
    }

    /// Both, for the cost of one.
    pub fn asymptote_and_observed(&self, order: &Order) -> (Value, f64) {
        let (q, observed) = (order.q(), self.counts.observed());
        if q == 0.0 {
            let unseen = undetected_species(&Statistics::value_only(&self.counts));
            return (Ok(observed + unseen.expect(COUNTS_KNOWN).value), observed);
        }
        if q == 1.0 {
            return (Ok(self.estimated_entropy().exp()), self.observed(order));
        }
        let (mut powers, mut falling_powers) = (0.0, 0.0);
        for (k, power) in self.relative_powers(q) {
            powers += power;
            falling_powers += power * order.falling_factor(k);
        }
        let of_unseen = order.falling_factor(0.0);
        if of_unseen != 0.0 {
            falling_powers += self.tail().at(q) * of_unseen * self.largest().powf(-q);
        }
        let estimated = falling_powers / order.falling_factor(self.counts.size());
        let estimate = if estimated > 0.0 && estimated.is_finite() {
            Ok(self.hill_number(q, estimated))
        } else {
            Err("The counts are too small for an estimate at this order. Use a lower order, or \
                 the empirical value.")
        };
        (estimate, self.hill_number(q, powers))
    }

    /// The entropy of the sample itself.
    pub fn observed_entropy(&self) -> f64 {
        entropy::plug_in(&self.counts)
    }

    /// The entropy of Chao, Wang and Jost (2013).
    pub fn estimated_entropy(&self) -> f64 {
        entropy::chao(&self.counts, self.tail())
    }

    /// Simpson's index, the sum of p^2: unbiased, and the sample's own.
    pub fn simpson(&self) -> (Value, f64) {
        *self.simpson.get_or_init(|| self.sums_of_squares())
    }

    fn sums_of_squares(&self) -> (Value, f64) {
        let counts = self.counts();
        let squared_total = counts.total().powi(2);
        let sum =
            |less: f64| counts.classes().iter().map(|c| c.f * c.k * (c.k - less)).sum::<f64>();
        let unbiased = if counts.size() > 1.0 {
            Ok(sum(1.0) / squared_total / (1.0 - counts.inverse_size()))
        } else {
            Err("The unbiased index needs two individuals. Use the maximum likelihood value.")
        };
        (unbiased, sum(0.0) / squared_total)
    }

    pub(super) fn largest(&self) -> f64 {
        self.counts.classes().last().map_or(1.0, |class| class.k)
    }

    /// Each count, with its species' sum of (count/largest)^q.
    pub(super) fn relative_powers(&self, q: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let classes = self.counts.classes();
        let log_shares = self
            .log_shares
            .get_or_init(|| classes.iter().map(|class| (class.k / self.largest()).ln()).collect());
        paced(classes).zip(log_shares).map(move |(class, log)| (class.k, class.f * (q * log).exp()))
    }

    fn hill_number(&self, q: f64, relative_powers: f64) -> f64 {
        from_powers(q, relative_powers, self.largest() / self.counts.total())
    }

    fn tail(&self) -> &UnseenTail {
        self.tail.get_or_init(|| UnseenTail::new(&self.counts).expect(COUNTS_KNOWN))
    }
}

/// The Hill number whose sum of (p/`unit`)^q is `powers`, at any order but 1.
pub(super) fn from_powers(q: f64, powers: f64, unit: f64) -> f64 {
    ((q * unit.ln() + powers.ln()) / (1.0 - q)).exp()
}
