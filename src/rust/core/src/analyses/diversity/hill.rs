//! Hill numbers: the sample's own, and the estimates of Chao and Jost (2015).
//!
//! Their estimate of the sum of p^q replaces each x^q by the falling power
//! Gamma(x + 1)/Gamma(x + 1 - q). That is x^q times a factor near 1, so one power serves both.

use super::unseen::UnseenTail;
use super::Value;
use crate::runtime::paced;
use crate::sample::counts::Counts;

/// The factor is tabulated for counts below this.
const TABULATED: usize = 64;
const SERIES_TERMS: usize = 7;
/// Orders this close to a whole number, as `seq()` makes them, are that number.
const WHOLE_ORDER_TOLERANCE: f64 = 1e-7;

/// An order q, with what is needed to turn powers into falling powers.
pub struct Order {
    q: f64,
    table: [f64; TABULATED],
    /// The factor's asymptotic series in 1/x.
    series: [f64; SERIES_TERMS],
}

impl Order {
    pub fn new(q: f64) -> Self {
        let q = if (q - q.round()).abs() < WHOLE_ORDER_TOLERANCE { q.round() } else { q };
        // The coefficients follow from the falling power's recurrence (x - q) g(x) = x g(x - 1).
        let mut series = [1.0; SERIES_TERMS];
        for n in 1..SERIES_TERMS {
            let signed_binomial = |k: usize| {
                (0..=n - k).map(|i| (i as f64 + k as f64 - q) / (i as f64 + 1.0)).product::<f64>()
            };
            series[n] = -(0..n).map(|k| series[k] * signed_binomial(k)).sum::<f64>() / n as f64;
        }
        Order { q, table: std::array::from_fn(|x| exact_factor(x as f64, q)), series }
    }

    /// The falling power of `x` over x^q; at 0, the falling power itself.
    #[inline]
    fn factor(&self, x: f64) -> f64 {
        if x < TABULATED as f64 {
            self.table[x as usize]
        } else if x < 6.0 * self.q * self.q {
            exact_factor(x, self.q)
        } else {
            let inverse = x.recip();
            self.series.iter().rev().fold(0.0, |sum, term| sum * inverse + term)
        }
    }
}

/// Differences of log-gammas lose digits as x grows, so this is for small x only.
fn exact_factor(x: f64, q: f64) -> f64 {
    let (log_denominator, sign) = libm::lgamma_r(x + 1.0 - q);
    f64::from(sign) * (libm::lgamma(x + 1.0) - log_denominator - q * x.max(1.0).ln()).exp()
}

/// The Hill numbers of one sample.
pub struct Profile<'a> {
    counts: &'a Counts,
    tail: &'a UnseenTail,
    /// Powers are taken relative to the largest count, so that they cannot overflow.
    largest: f64,
    log_shares: Vec<f64>,
    sample_entropy: f64,
    full_entropy: f64,
}

impl<'a> Profile<'a> {
    /// Order 1 is the limit of the others, which the two entropies give.
    pub fn new(
        counts: &'a Counts,
        tail: &'a UnseenTail,
        sample_entropy: f64,
        full_entropy: f64,
    ) -> Self {
        let largest = counts.classes().last().map_or(1.0, |class| class.k);
        let log_shares = counts.classes().iter().map(|class| (class.k / largest).ln()).collect();
        Profile { counts, tail, largest, log_shares, sample_entropy, full_entropy }
    }

    /// The estimated and the empirical Hill number.
    pub fn at(&self, order: &Order) -> (Value, f64) {
        let q = order.q;
        if q == 1.0 {
            return (Ok(self.full_entropy.exp()), self.sample_entropy.exp());
        }
        let (mut powers, mut falling_powers) = (0.0, 0.0);
        for (class, log_share) in paced(self.counts.classes()).zip(&self.log_shares) {
            let power = class.f * (q * log_share).exp();
            powers += power;
            falling_powers += power * order.factor(class.k);
        }
        if order.factor(0.0) != 0.0 {
            falling_powers += self.tail.at(q) * order.factor(0.0) * self.largest.powf(-q);
        }
        let log_scale = q * (self.largest / self.counts.total()).ln();
        let hill = |sum: f64| ((log_scale + sum.ln()) / (1.0 - q)).exp();
        let estimated = falling_powers / order.factor(self.counts.size());
        let estimate = if estimated > 0.0 && estimated.is_finite() {
            Ok(hill(estimated))
        } else {
            Err("The counts are too small for an estimate at this order. Use a lower order, or \
                 the empirical value.")
        };
        (estimate, hill(powers))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_joins_the_exact_factor() {
        for q in [0.0, 0.25, 1.7, 2.0, 3.0, 7.5, 40.0] {
            let x = (6.0 * q * q + 1.0_f64).ceil().max(TABULATED as f64);
            let ratio = Order::new(q).factor(x) / exact_factor(x, q);
            assert!((ratio - 1.0).abs() < 1e-9, "order {q}: {ratio}");
        }
    }
}
