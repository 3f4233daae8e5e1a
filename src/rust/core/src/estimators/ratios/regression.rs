//! Weighted least squares for a small curve, by Gauss-Newton.
//!
//! `numeric::maximise` is not used, because a curve that has no optimum must fail here rather than
//! stop at a bound: that is how the ladder moves on to its next model.

use ndarray::{Array1, Array2};

use crate::numeric::dual::Dual;
use crate::numeric::Cholesky;
use crate::runtime::checkpoint;

const MOST_STEPS: usize = 50;
const MOST_HALVINGS: i32 = 10;
/// The search ends when a step promises less than this share of the sum of squares.
const LEAST_GAIN: f64 = 1e-10;
/// Residuals this small beside the data are rounding error.
const EXACT_FIT: f64 = 1e-22;
/// Past this inflation of its variance, a coefficient is not determined by the points.
const MOST_INFLATION: f64 = 1e11;

/// One point to fit.
#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub weight: f64,
}

/// A fitted curve.
pub struct Regression {
    /// Each is the variable of its own slot.
    pub coefficients: Vec<Dual>,
    information: Cholesky,
    residual_variance: f64,
}

impl Regression {
    /// None if the search fails, or the points are too few to leave a residual.
    pub fn new(
        curve: impl Fn(&[Dual], f64) -> Dual,
        points: &[Point],
        mut at: Array1<f64>,
    ) -> Option<Self> {
        let size = at.len();
        let freedom = points.len().checked_sub(size).filter(|&left| left > 0)? as f64;
        let squares = |at: &Array1<f64>| {
            let at = variables(at);
            points.iter().map(|p| p.weight * (p.y - curve(&at, p.x).value).powi(2)).sum::<f64>()
        };
        let rounding = EXACT_FIT * points.iter().map(|p| p.weight * p.y * p.y).sum::<f64>();
        for _ in 0..MOST_STEPS {
            checkpoint();
            let (coefficients, now) = (variables(&at), squares(&at));
            let (mut matrix, mut score) = (Array2::zeros((size, size)), Array1::zeros(size));
            for point in points {
                let Dual { value, gradient } = curve(&coefficients, point.x);
                for i in 0..size {
                    score[i] += point.weight * gradient[i] * (point.y - value);
                    (0..=i)
                        .for_each(|j| matrix[[i, j]] += point.weight * gradient[i] * gradient[j]);
                }
            }
            let information = regular(matrix)?;
            let step = information.solve(&score);
            if step.dot(&score) <= LEAST_GAIN * now + rounding {
                let residual_variance = now / freedom;
                return Some(Regression { coefficients, information, residual_variance });
            }
            let mut trials = (0..=MOST_HALVINGS).map(|halved| &at + &step * 0.5f64.powi(halved));
            at = trials.find(|trial| squares(trial) <= now)?;
        }
        None
    }

    /// The delta-method variance of a function of the coefficients.
    pub fn variance(&self, quantity: Dual) -> f64 {
        let slopes = Array1::from(quantity.gradient[..self.coefficients.len()].to_vec());
        self.residual_variance * slopes.dot(&self.information.solve(&slopes))
    }
}

fn variables(values: &Array1<f64>) -> Vec<Dual> {
    values.iter().enumerate().map(|(slot, &value)| Dual::variable(value, slot)).collect()
}

/// The factor of a matrix that determines every coefficient.
fn regular(matrix: Array2<f64>) -> Option<Cholesky> {
    let (diagonal, factor) = (matrix.diag().to_owned(), Cholesky::new(matrix));
    let inflation = |i: usize| {
        let axis = Array1::from_shape_fn(diagonal.len(), |j| f64::from(i == j));
        diagonal[i] * factor.solve(&axis)[i]
    };
    (0..diagonal.len()).all(|i| (0.5..MOST_INFLATION).contains(&inflation(i))).then_some(factor)
}
