//! Summaries of replicates.

use ndarray::Array1;

/// The variance of the finite values, with divisor n - 1; NaN for fewer than two.
pub fn sample_variance(values: impl IntoIterator<Item = f64>) -> f64 {
    let finite: Array1<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
    if finite.len() < 2 {
        f64::NAN
    } else {
        finite.var(1.0)
    }
}

/// The `p` quantile of ascending values, interpolated as R does by default; NaN for none.
pub fn quantile_of_sorted(sorted: &[f64], p: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else { return f64::NAN };
    let position = p * last as f64;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    if below == above {
        below
    } else {
        below + position.fract() * (above - below)
    }
}
