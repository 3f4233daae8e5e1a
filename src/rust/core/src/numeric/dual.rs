//! Dual numbers, so that no derivative is ever expanded by hand.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// The number of independent variables that one formula may use.
pub const SLOTS: usize = 12;

/// A value with its partial derivatives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dual {
    /// The value.
    pub value: f64,
    /// The derivative with respect to the variable in each slot.
    pub gradient: [f64; SLOTS],
}

impl From<f64> for Dual {
    fn from(value: f64) -> Self {
        Dual { value, gradient: [0.0; SLOTS] }
    }
}

impl Dual {
    /// The independent variable of `slot`.
    pub fn variable(value: f64, slot: usize) -> Self {
        let mut variable = Dual::from(value);
        variable.gradient[slot] = 1.0;
        variable
    }

    /// Applies a function whose value and slope at `self.value` are given.
    #[inline]
    pub fn chain(self, value: f64, slope: f64) -> Self {
        Dual { value, gradient: self.gradient.map(|partial| partial * slope) }
    }

    #[inline]
    fn combine(self, other: Dual, value: f64, own_slope: f64, other_slope: f64) -> Self {
        let gradient =
            std::array::from_fn(|i| self.gradient[i] * own_slope + other.gradient[i] * other_slope);
        Dual { value, gradient }
    }

    /// e^x.
    pub fn exp(self) -> Self {
        let value = self.value.exp();
        self.chain(value, value)
    }

    /// e^x - 1, accurate near 0.
    pub fn exp_m1(self) -> Self {
        self.chain(self.value.exp_m1(), self.value.exp())
    }

    /// The natural logarithm.
    pub fn ln(self) -> Self {
        self.chain(self.value.ln(), self.value.recip())
    }

    /// log(1 + x), accurate near 0.
    pub fn ln_1p(self) -> Self {
        self.chain(self.value.ln_1p(), (1.0 + self.value).recip())
    }

    /// The larger of the two. At or below `floor` the result is a constant.
    pub fn at_least(self, floor: f64) -> Self {
        if self.value > floor {
            self
        } else {
            floor.into()
        }
    }

    /// Carries derivatives through a numerical solution of `residual(root) = 0`, by the
    /// implicit function theorem.
    pub fn implicit(root: f64, residual: impl Fn(Dual) -> Dual) -> Self {
        let at_root = residual(root.into());
        let slope = residual(Dual::variable(root, 0)).gradient[0] - at_root.gradient[0];
        at_root.chain(root, -slope.recip())
    }
}

impl Neg for Dual {
    type Output = Dual;
    #[inline]
    fn neg(self) -> Dual {
        self.chain(-self.value, -1.0)
    }
}

/// Implements an operator from its value and its slopes in the left and right operands.
macro_rules! operator {
    ($trait:ident, $method:ident, |$a:ident, $b:ident| $value:expr, $da:expr, $db:expr) => {
        impl $trait for Dual {
            type Output = Dual;
            #[inline]
            fn $method(self, other: Dual) -> Dual {
                let ($a, $b) = (self.value, other.value);
                self.combine(other, $value, $da, $db)
            }
        }
        impl $trait<f64> for Dual {
            type Output = Dual;
            #[inline]
            fn $method(self, other: f64) -> Dual {
                let ($a, $b) = (self.value, other);
                self.chain($value, $da)
            }
        }
        impl $trait<Dual> for f64 {
            type Output = Dual;
            #[inline]
            fn $method(self, other: Dual) -> Dual {
                let ($a, $b) = (self, other.value);
                other.chain($value, $db)
            }
        }
    };
}

operator!(Add, add, |a, b| a + b, 1.0, 1.0);
operator!(Sub, sub, |a, b| a - b, 1.0, -1.0);
operator!(Mul, mul, |a, b| a * b, b, a);
operator!(Div, div, |a, b| a / b, b.recip(), -a / (b * b));

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gradients_match_finite_differences() {
        let formula = |x: Dual, y: Dual| {
            (x * y - 2.0 / x).exp() + (1.0 - y / x).ln_1p() * (-x).exp_m1() - (y + 3.0).ln()
        };
        let at = |x: f64, y: f64| formula(x.into(), y.into()).value;
        let exact = formula(Dual::variable(1.3, 0), Dual::variable(0.7, 1)).gradient;
        let h = 1e-6;
        assert!((exact[0] - (at(1.3 + h, 0.7) - at(1.3 - h, 0.7)) / (2.0 * h)).abs() < 1e-8);
        assert!((exact[1] - (at(1.3, 0.7 + h) - at(1.3, 0.7 - h)) / (2.0 * h)).abs() < 1e-8);
    }

    #[test]
    fn an_implicit_square_root_has_the_known_slope() {
        let nine = Dual::variable(9.0, 0);
        let root = Dual::implicit(3.0, |x| x * x - nine);
        assert!((root.gradient[0] - 1.0 / 6.0).abs() < 1e-15);
    }
}
