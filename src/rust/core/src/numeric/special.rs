//! Special functions.

use std::f64::consts::SQRT_2;

use statrs::distribution::{ContinuousCDF, StudentsT};
pub use statrs::function::gamma::digamma;

/// log |Gamma(x)|.
pub fn ln_gamma(x: f64) -> f64 {
    libm::lgamma(x)
}

/// The standard normal distribution function.
pub fn normal_cdf(z: f64) -> f64 {
    libm::erfc(-z / SQRT_2) / 2.0
}

/// The standard normal quantile.
pub fn normal_quantile(p: f64) -> f64 {
    -SQRT_2 * statrs::function::erf::erfc_inv(2.0 * p)
}

/// The quantile of Student's t. Past 10,000 degrees of freedom it barely changes.
pub fn student_quantile(p: f64, freedom: f64) -> f64 {
    StudentsT::new(0.0, 1.0, freedom.min(1e4)).map_or(f64::NAN, |law| law.inverse_cdf(p))
}

/// The integral of (e^u - 1)/u from 0 to `z`, for |z| up to a few hundred. Each sign of `z` has
/// a series of positive terms, so nothing cancels.
pub fn entire_exponential_integral(z: f64) -> f64 {
    let (mut power, mut harmonic, mut sum) = (1.0, 0.0, 0.0);
    for n in (1u32..1000).map(f64::from) {
        power *= z.abs() / n;
        harmonic += n.recip();
        let term = if z < 0.0 { power * harmonic } else { power / n };
        sum += term;
        if term <= f64::EPSILON * sum / 4.0 {
            break;
        }
    }
    if z < 0.0 {
        -z.exp() * sum
    } else {
        sum
    }
}
