//! Symmetric positive definite systems of a few equations.
//!
//! Written here because nalgebra and faer refuse a singular matrix, which the fits must damp and
//! go on from, and either would add over ten crates to every installation.

use ndarray::{Array1, Array2};

/// Added to the diagonal, in proportion, so that nearly identical columns only damp a solution.
const RIDGE: f64 = 1e-13;

/// The lower triangular factor of a matrix.
pub struct Cholesky(Array2<f64>);

impl Cholesky {
    /// Factors `matrix` in place, reading only its lower triangle.
    pub fn new(mut matrix: Array2<f64>) -> Self {
        for i in 0..matrix.nrows() {
            for j in 0..=i {
                let entry = matrix[[i, j]];
                let rest = entry - (0..j).map(|k| matrix[[i, k]] * matrix[[j, k]]).sum::<f64>();
                matrix[[i, j]] = if i == j {
                    (rest.max(0.0) + RIDGE * entry + 1e-200).sqrt()
                } else {
                    rest / matrix[[j, j]]
                };
            }
        }
        Cholesky(matrix)
    }

    /// The x for which matrix times x is `right`.
    pub fn solve(&self, right: &Array1<f64>) -> Array1<f64> {
        let (factor, mut x) = (&self.0, right.clone());
        let size = x.len();
        for i in 0..size {
            x[i] = (x[i] - (0..i).map(|k| factor[[i, k]] * x[k]).sum::<f64>()) / factor[[i, i]];
        }
        for i in (0..size).rev() {
            let later: f64 = (i + 1..size).map(|k| factor[[k, i]] * x[k]).sum();
            x[i] = (x[i] - later) / factor[[i, i]];
        }
        x
    }

    /// The logarithm of the matrix's determinant.
    pub fn log_determinant(&self) -> f64 {
        2.0 * self.0.diag().mapv(f64::ln).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ndarray::array;

    #[test]
    fn solves_a_system_and_finds_its_determinant() {
        let matrix = array![[4.0, 2.0, 0.0], [2.0, 5.0, 1.0], [0.0, 1.0, 3.0]];
        let (x, factor) = (array![1.0, -2.0, 3.0], Cholesky::new(matrix.clone()));
        assert!((factor.solve(&matrix.dot(&x)) - x).iter().all(|gap| gap.abs() < 1e-11));
        assert!((factor.log_determinant() - 44f64.ln()).abs() < 1e-11);
    }
}
