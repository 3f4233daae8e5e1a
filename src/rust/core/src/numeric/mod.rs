//! Numerical tools that know nothing of species.

pub mod dual;
pub mod eigen;
pub mod jet;
pub mod laws;
pub mod maximise;
pub mod nonnegative;
pub mod peak;
pub mod quasi_newton;
pub mod rising;

mod cholesky;
mod roots;
mod special;
mod summaries;

pub use cholesky::Cholesky;
pub use roots::{find_root, truncated_poisson_rate};
pub use special::{
    digamma, entire_exponential_integral, ln_gamma, normal_cdf, normal_quantile, student_quantile,
};
pub use summaries::{quantile_of_sorted, sample_variance};
