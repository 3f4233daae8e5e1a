//! The log rising factorial `ln Γ(a + d) - ln Γ(a)`.
//!
//! Subtracting two log-gammas loses every digit when `a` is huge or `d` is tiny, and those are
//! exactly the edges of a model that a fit must be able to reach.

use super::jet::Jet;

/// Coefficients of 1/x, 1/x^3, ... in Stirling's series, which is exact to rounding from here on.
const STIRLING: [f64; 6] =
    [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0, -691.0 / 360_360.0];
const STIRLING_FROM: f64 = 10.0;

/// `ln Γ(a + d) - ln Γ(a)` and its derivatives.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rising {
    /// The value.
    pub value: f64,
    /// `ψ(a + d) - ψ(a)`, the derivative in `a`.
    pub slope: f64,
    /// `ψ'(a + d) - ψ'(a)`, the second derivative in `a`.
    pub curvature: f64,
    /// `ψ(a + d)`.
    digamma: f64,
    /// `ψ'(a + d)`.
    trigamma: f64,
}

impl Rising {
    /// Needs `a > 0` and `a + d > 0`.
    pub fn new(mut a: f64, d: f64) -> Self {
        let mut rising = Self::default();
        let mut product_less_one = 0.0;
        while a < STIRLING_FROM {
            let (r, s) = ((a + d).recip(), a.recip());
            product_less_one += d * s * (1.0 + product_less_one);
            rising.slope += d * r * s;
            rising.curvature -= d * r * s * (r + s);
            rising.digamma -= r;
            rising.trigamma += r * r;
            a += 1.0;
        }
        let (r, s) = ((a + d).recip(), a.recip());
        // gaps[m] = r^m - s^m, built up without subtracting like quantities.
        let (mut gaps, mut powers) = ([0.0; 14], [1.0; 14]);
        let mut s_power = 1.0;
        for m in 1..14 {
            gaps[m] = r * gaps[m - 1] - d * r * s * s_power;
            powers[m] = r * powers[m - 1];
            s_power *= s;
        }
        let (ln_ratio, ln_end) = ((d * s).ln_1p(), (a + d).ln());
        rising.value = (a - 0.5) * ln_ratio + d * (ln_end - 1.0) - product_less_one.ln_1p();
        rising.slope += ln_ratio - 0.5 * gaps[1];
        rising.curvature += gaps[1] + 0.5 * gaps[2];
        rising.digamma += ln_end - 0.5 * r;
        rising.trigamma += r + 0.5 * r * r;
        for (i, c) in STIRLING.iter().enumerate() {
            let m = 2 * i + 1;
            let (first, second) = (c * m as f64, c * (m * (m + 1)) as f64);
            rising.value += c * gaps[m];
            rising.slope -= first * gaps[m + 1];
            rising.curvature += second * gaps[m + 2];
            rising.digamma -= first * powers[m + 1];
            rising.trigamma += second * powers[m + 2];
        }
        rising
    }
}

/// `ln Γ(a + d) - ln Γ(a)` where both arguments may depend on the parameters.
pub fn ln_rising<const N: usize>(a: Jet<N>, d: Jet<N>) -> Jet<N> {
    let rising = Rising::new(a.value, d.value);
    let cross = (a - a.value) * (d - d.value) * rising.trigamma;
    a.chain(rising.value, rising.slope, rising.curvature)
        + d.chain(0.0, rising.digamma, rising.trigamma)
        + cross
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::jet::tests::assert_derivatives;

    #[test]
    fn equals_the_product_of_its_factors() {
        for a in [1e-12, 0.3, 9.99, 250.0, 1e13] {
            for steps in [1, 7, 400] {
                let product: f64 = (0..steps).map(|i| (a + f64::from(i)).ln()).sum();
                let value = Rising::new(a, f64::from(steps)).value;
                assert!((value - product).abs() < 1e-13 * (1.0 + product.abs()), "{a} {steps}");
            }
        }
    }

    #[test]
    fn keeps_a_tiny_step() {
        let digamma_of_one = -0.577_215_664_901_532_9;
        assert!((Rising::new(1.0, 1e-14).value / 1e-14 - digamma_of_one).abs() < 1e-12);
    }

    #[test]
    fn derivatives_match_finite_differences() {
        for point in [[0.4, 2.5], [30.0, 0.01], [3.0, -0.9]] {
            assert_derivatives(|&[a, d]| ln_rising(a, d), point);
        }
    }
}
