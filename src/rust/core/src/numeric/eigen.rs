//! Eigenvalues of small symmetric matrices.
//!
//! Written here because the QR iteration of nalgebra and faer is accurate only relative to the
//! largest eigenvalue, and a flat ridge in a likelihood shows in the smallest.

use std::array::from_fn;

/// Eigenvalues paired with their unit eigenvectors, by Jacobi's rotations, which keep a tiny
/// eigenvalue accurate beside a huge one.
pub fn symmetric_eigen<const N: usize>(mut a: [[f64; N]; N]) -> [(f64, [f64; N]); N] {
    let mut vectors: [[f64; N]; N] = from_fn(|i| from_fn(|j| f64::from(u8::from(i == j))));
    for _sweep in 0..30 {
        let mut rotated = false;
        for p in 0..N {
            for q in p + 1..N {
                let off = a[p][q];
                if off * off <= 1e-26 * (a[p][p] * a[q][q]).abs() {
                    continue;
                }
                rotated = true;
                let half = 0.5 * (a[q][q] - a[p][p]);
                let tan = off / (half + (half * half + off * off).sqrt().copysign(half));
                let cos = (1.0 + tan * tan).sqrt().recip();
                let turn = |x: f64, y: f64| (cos * (x - tan * y), cos * (tan * x + y));
                let diagonal = (a[p][p] - tan * off, a[q][q] + tan * off);
                for k in 0..N {
                    (vectors[p][k], vectors[q][k]) = turn(vectors[p][k], vectors[q][k]);
                    if k != p && k != q {
                        (a[p][k], a[q][k]) = turn(a[p][k], a[q][k]);
                        (a[k][p], a[k][q]) = (a[p][k], a[q][k]);
                    }
                }
                (a[p][p], a[q][q]) = diagonal;
                (a[p][q], a[q][p]) = (0.0, 0.0);
            }
        }
        if !rotated {
            break;
        }
    }
    from_fn(|i| (a[i][i], vectors[i]))
}

/// The inner product of two vectors.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_satisfy_the_definition() {
        let a = [[4.0, 1.0, -2.0], [1.0, -3.0, 0.5], [-2.0, 0.5, 1e-3]];
        for (value, vector) in symmetric_eigen(a) {
            assert!((dot(&vector, &vector) - 1.0).abs() < 1e-12);
            for (row, element) in a.iter().zip(vector) {
                assert!((dot(row, &vector) - value * element).abs() < 1e-10);
            }
        }
    }
}
