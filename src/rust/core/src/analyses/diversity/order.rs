//! An order q of Hill numbers, with all that can be worked out before any data are seen.
//!
//! A Hill number is a function of a sum over species of one *term* of the count k: k^q, or
//! k log k at order 1.

use std::sync::OnceLock;

/// The falling factor is tabulated for counts below this.
const TABULATED_FACTORS: usize = 64;
/// The term is tabulated for counts below this.
const TABULATED_TERMS: usize = 256;
const SERIES_TERMS: usize = 7;
/// The highest power in the Taylor series of the term.
pub(super) const TAYLOR_DEGREE: usize = 12;
/// Up to this order, no power of a count can overflow.
pub const UNSCALED_ORDER: f64 = 16.0;
/// Orders this close to a whole number, as `seq()` makes them, are that number.
const WHOLE_ORDER_TOLERANCE: f64 = 1e-7;

/// An order q. Make it once, and share it among samples, replicates and threads.
pub struct Order {
    q: f64,
    factors: [f64; TABULATED_FACTORS],
    /// The factor's asymptotic series in 1/x.
    series: [f64; SERIES_TERMS],
    taylor: [f64; TAYLOR_DEGREE + 1],
    terms: OnceLock<Vec<f64>>,
}

impl Order {
    /// Needs a finite `q` of at least 0.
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
        let mut taylor = [0.0; TAYLOR_DEGREE + 1];
        taylor[2] = if q == 1.0 { 0.5 } else { q * (q - 1.0) / 2.0 };
        for r in 3..=TAYLOR_DEGREE {
            taylor[r] = taylor[r - 1] * (q + 1.0 - r as f64) / r as f64;
        }
        let factors = std::array::from_fn(|x| exact_factor(x as f64, q));
        Order { q, factors, series, taylor, terms: OnceLock::new() }
    }

    /// The order itself.
    #[inline]
    pub fn q(&self) -> f64 {
        self.q
    }

    /// The term of a count, which is 0 for an absent species.
    #[inline]
    pub fn term(&self, k: f64) -> f64 {
        match self.q {
            _ if k <= 0.0 => 0.0,
            1.0 => k * k.ln(),
            q => k.powf(q),
        }
    }

    /// The terms of the counts 0, 1, 2, ...
    #[inline]
    pub(super) fn small_terms(&self) -> &[f64] {
        self.terms.get_or_init(|| (0..TABULATED_TERMS).map(|k| self.term(k as f64)).collect())
    }

    /// The coefficients of d^r in [`Self::above_tangent`].
    #[inline]
    pub(super) fn taylor(&self) -> &[f64; TAYLOR_DEGREE + 1] {
        &self.taylor
    }

    /// How far the term of 1 + `d` lies above its tangent at 1, without cancellation.
    pub(super) fn above_tangent(&self, d: f64) -> f64 {
        const SERIES_RADIUS: f64 = 0.03;
        if d.abs() * self.q.max(1.0) < SERIES_RADIUS {
            return self.taylor.iter().rev().fold(0.0, |sum, term| sum * d + term);
        }
        self.term(1.0 + d) - self.term(1.0) - self.q * d
    }

    /// The falling power Gamma(x + 1)/Gamma(x + 1 - q) over x^q; at 0, the falling power itself.
    #[inline]
    pub(super) fn falling_factor(&self, x: f64) -> f64 {
        if x < TABULATED_FACTORS as f64 {
            self.factors[x as usize]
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_joins_the_exact_factor() {
        for q in [0.0, 0.25, 1.7, 2.0, 3.0, 7.5, 40.0] {
            let x = (6.0 * q * q + 1.0_f64).ceil().max(TABULATED_FACTORS as f64);
            let ratio = Order::new(q).falling_factor(x) / exact_factor(x, q);
            assert!((ratio - 1.0).abs() < 1e-9, "order {q}: {ratio}");
        }
    }
}
