//! Numbers that carry their first and second derivatives, so that a likelihood written once
//! gives Newton's method and the observed information exactly.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// A value with its gradient and Hessian in `N` parameters.
#[derive(Clone, Copy, Debug)]
pub struct Jet<const N: usize> {
    /// The value itself.
    pub value: f64,
    /// First derivatives.
    pub gradient: [f64; N],
    /// Second derivatives.
    pub hessian: [[f64; N]; N],
}

impl<const N: usize> Jet<N> {
    /// A number that depends on no parameter.
    #[inline(always)]
    pub const fn constant(value: f64) -> Self {
        Self { value, gradient: [0.0; N], hessian: [[0.0; N]; N] }
    }

    /// The parameters themselves, at `point`.
    pub fn variables(point: &[f64; N]) -> [Self; N] {
        from_fn(|i| {
            let mut variable = Self::constant(point[i]);
            variable.gradient[i] = 1.0;
            variable
        })
    }

    /// A function of the single parameter `index`, seen as a function of all `N`.
    pub fn embed(single: Jet<1>, index: usize) -> Self {
        let mut jet = Self::constant(single.value);
        jet.gradient[index] = single.gradient[0];
        jet.hessian[index][index] = single.hessian[0][0];
        jet
    }

    /// Applies a function whose value and two derivatives at `self.value` are given.
    #[inline]
    pub fn chain(self, value: f64, first: f64, second: f64) -> Self {
        let g = self.gradient;
        Self::build(
            value,
            |i| first * g[i],
            |i, j| first * self.hessian[i][j] + second * g[i] * g[j],
        )
    }

    /// Plain loops, because `from_fn` is not always inlined and this is the innermost step of every
    /// fit.
    #[inline(always)]
    fn build(
        value: f64,
        first: impl Fn(usize) -> f64,
        second: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let mut jet = Self::constant(value);
        for i in 0..N {
            jet.gradient[i] = first(i);
            for j in 0..N {
                jet.hessian[i][j] = second(i, j);
            }
        }
        jet
    }

    /// Whether the value and every derivative are finite.
    pub fn is_finite(&self) -> bool {
        let derivatives = self.gradient.iter().chain(self.hessian.iter().flatten());
        (self.value + derivatives.sum::<f64>()).is_finite()
    }

    /// `1 / x`.
    #[inline]
    pub fn recip(self) -> Self {
        let r = self.value.recip();
        self.chain(r, -r * r, 2.0 * r * r * r)
    }

    /// The square root.
    pub fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, 0.5 / root, -0.25 / (root * self.value))
    }

    /// `e^x`.
    #[inline]
    pub fn exp(self) -> Self {
        let e = self.value.exp();
        self.chain(e, e, e)
    }

    /// The natural logarithm.
    #[inline]
    pub fn ln(self) -> Self {
        let r = self.value.recip();
        self.chain(self.value.ln(), r, -r * r)
    }

    /// `ln(1 + x)`.
    #[inline]
    pub fn ln_1p(self) -> Self {
        let r = (1.0 + self.value).recip();
        self.chain(self.value.ln_1p(), r, -r * r)
    }

    /// The hyperbolic sine.
    pub fn sinh(self) -> Self {
        let sinh = self.value.sinh();
        self.chain(sinh, self.value.cosh(), sinh)
    }

    /// `ln(1 + e^x)`, which neither overflows nor loses a small result.
    #[inline]
    pub fn softplus(self) -> Self {
        let e = (-self.value.abs()).exp();
        let larger = (1.0 + e).recip();
        let first = if self.value > 0.0 { larger } else { e * larger };
        self.chain(self.value.max(0.0) + e.ln_1p(), first, e * larger * larger)
    }

    /// `ln(1 - e^-x)` for positive `x`: the log chance of an event whose expected number is `x`.
    #[inline]
    pub fn ln_at_least_one(self) -> Self {
        let hit = -(-self.value).exp_m1();
        let odds = (-self.value).exp() / hit;
        self.chain(hit.ln(), odds, -odds / hit)
    }

    /// `ln(e^x - 1)` for positive `x`.
    #[inline]
    pub fn ln_exp_m1(self) -> Self {
        self + self.ln_at_least_one()
    }
}

/// Accumulates `ln(sum of e^term)` without overflow.
pub struct LogSum<const N: usize> {
    /// The largest term so far; the sums are taken around it, which also keeps them accurate.
    largest: f64,
    origin: [f64; N],
    /// Weighted sums of 1, of the gradients less `origin`, and of the second moments.
    sums: Jet<N>,
}

impl<const N: usize> Default for LogSum<N> {
    fn default() -> Self {
        Self { largest: f64::NEG_INFINITY, origin: [0.0; N], sums: Jet::constant(0.0) }
    }
}

impl<const N: usize> LogSum<N> {
    /// A term this far below the largest cannot change the sum.
    pub const NEGLIGIBLE: f64 = 37.0;

    /// Adds `e^term`, and says whether it was large enough to count.
    #[inline]
    pub fn add(&mut self, term: Jet<N>) -> bool {
        let excess = term.value - self.largest;
        if excess.is_nan() || excess < -Self::NEGLIGIBLE {
            return false;
        }
        let mut weight = 1.0;
        if excess > Self::NEGLIGIBLE {
            *self = Self { largest: term.value, origin: term.gradient, ..Self::default() };
        } else if excess > 0.0 {
            self.sums = self.sums * (-excess).exp();
            self.largest = term.value;
        } else {
            weight = excess.exp();
        }
        let g = |i: usize| term.gradient[i] - self.origin[i];
        self.sums += Jet::build(1.0, g, |i, j| term.hessian[i][j] + g(i) * g(j)) * weight;
        true
    }

    /// The logarithm of the sum.
    pub fn total(&self) -> Jet<N> {
        let mut total = self.sums.ln() + self.largest;
        for (derivative, origin) in total.gradient.iter_mut().zip(self.origin) {
            *derivative += origin;
        }
        total
    }

    /// The logarithm of the sum of `e^term` over `terms`.
    pub fn of(terms: impl IntoIterator<Item = Jet<N>>) -> Jet<N> {
        let mut sum = Self::default();
        for term in terms {
            sum.add(term);
        }
        sum.total()
    }
}

impl<const N: usize> Add for Jet<N> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::build(
            self.value + other.value,
            |i| self.gradient[i] + other.gradient[i],
            |i, j| self.hessian[i][j] + other.hessian[i][j],
        )
    }
}

impl<const N: usize> AddAssign for Jet<N> {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<const N: usize> Neg for Jet<N> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<const N: usize> Sub for Jet<N> {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<const N: usize> Mul for Jet<N> {
    type Output = Self;
    #[inline]
    #[allow(clippy::suspicious_arithmetic_impl)] // The product rule adds.
    fn mul(self, other: Self) -> Self {
        let (a, b) = (&self, &other);
        let second = |i: usize, j: usize| {
            let cross = a.gradient[i] * b.gradient[j] + a.gradient[j] * b.gradient[i];
            a.value * b.hessian[i][j] + b.value * a.hessian[i][j] + cross
        };
        Self::build(
            a.value * b.value,
            |i| a.value * b.gradient[i] + b.value * a.gradient[i],
            second,
        )
    }
}

impl<const N: usize> Div for Jet<N> {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        self.mul(other.recip())
    }
}

impl<const N: usize> Add<f64> for Jet<N> {
    type Output = Self;
    #[inline]
    fn add(self, other: f64) -> Self {
        Self { value: self.value + other, ..self }
    }
}

impl<const N: usize> Sub<f64> for Jet<N> {
    type Output = Self;
    #[inline]
    fn sub(self, other: f64) -> Self {
        Self { value: self.value - other, ..self }
    }
}

impl<const N: usize> Mul<f64> for Jet<N> {
    type Output = Self;
    #[inline]
    fn mul(self, other: f64) -> Self {
        Self::build(
            self.value * other,
            |i| self.gradient[i] * other,
            |i, j| self.hessian[i][j] * other,
        )
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// Checks a function's derivatives against central differences of its values and gradients.
    pub(crate) fn assert_derivatives<const N: usize>(
        function: impl Fn(&[Jet<N>; N]) -> Jet<N>,
        point: [f64; N],
    ) {
        let exact = function(&Jet::variables(&point));
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-5 * (1.0 + a.abs());
        for i in 0..N {
            let at = |step: f64| {
                let mut moved = point;
                moved[i] += step;
                function(&Jet::variables(&moved))
            };
            let slope = (at(1e-5) - at(-1e-5)) * 0.5e5;
            assert!(close(exact.gradient[i], slope.value), "{point:?}: {exact:?} {slope:?}");
            for j in 0..N {
                assert!(
                    close(exact.hessian[i][j], slope.gradient[j]),
                    "{point:?}: {exact:?} {slope:?}"
                );
            }
        }
    }

    #[test]
    fn derivatives_match_finite_differences() {
        for point in [[0.3, 1.7], [2.5, 0.2]] {
            assert_derivatives(|&[x, y]| (x * y).ln_1p() / y.sqrt() - x.sinh().ln(), point);
            assert_derivatives(|&[x, y]| (x - y).softplus() * (x + y).ln_exp_m1(), point);
            assert_derivatives(|&[x, y]| LogSum::of([x * 3.0, y.exp(), x * y - 1.0]), point);
        }
    }

    #[test]
    fn log_sum_survives_terms_that_would_overflow() {
        let total = LogSum::<1>::of([-1e6, 1e4, 1e4, f64::NEG_INFINITY].map(Jet::constant));
        assert!((total.value - 1e4 - 2f64.ln()).abs() < 1e-10);
    }
}
