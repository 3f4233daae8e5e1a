//! Species against effort: accumulation curves, the effort that a target needs, and curves with
//! an asymptote.

pub mod accumulation;
pub mod effort;
pub mod expected;
pub mod fit;
mod least_squares;
mod orders;
pub mod shapes;
mod subsample;

use crate::numeric::quantile_of_sorted;

/// Extrapolation is dependable up to this multiple of the sample size (Chao et al. 2014).
const RELIABLE_MULTIPLE: f64 = 2.0;

/// The values that are not NaN, in ascending order.
fn sorted_defined(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut defined: Vec<f64> = values.into_iter().filter(|value| !value.is_nan()).collect();
    defined.sort_unstable_by(f64::total_cmp);
    defined
}

/// The ends of the central share `conf` of ascending values.
fn central_range(sorted: &[f64], conf: f64) -> (f64, f64) {
    (quantile_of_sorted(sorted, 0.5 - conf / 2.0), quantile_of_sorted(sorted, 0.5 + conf / 2.0))
}

const TOO_FEW_REPLICATES: &str = "An interval needs `nboot` of 2 or more.";
