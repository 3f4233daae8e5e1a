//! Species against effort: accumulation curves, the effort that a target needs, and curves with
//! an asymptote.

mod accumulation;
mod asymptote;
mod band;
pub mod designed;
mod draws;
pub mod effort;
mod exact;
pub mod expected;
pub mod fit;
mod height;
mod hill;
mod least_squares;
mod orders;
pub mod plan;
mod pooled;
pub mod shapes;
mod spread;
mod subsample;
mod tracer;

use crate::numeric::quantile_of_sorted;

/// The values that are not NaN.
fn defined(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut defined: Vec<f64> = values.into_iter().collect();
    defined.retain(|value| !value.is_nan());
    defined
}

/// The ends of the central share `conf` of two or more values. Only their tails are sorted.
fn central_range(values: &mut [f64], conf: f64) -> (f64, f64) {
    let outside = 0.5 - conf / 2.0;
    let tail = (outside * values.len() as f64) as usize + 2;
    if 4 * tail < values.len() {
        let (low, _, rest) = values.select_nth_unstable_by(tail, f64::total_cmp);
        low.sort_unstable_by(f64::total_cmp);
        let high = rest.select_nth_unstable_by(rest.len() - tail - 1, f64::total_cmp).2;
        high.sort_unstable_by(f64::total_cmp);
    } else {
        values.sort_unstable_by(f64::total_cmp);
    }
    (quantile_of_sorted(values, outside), quantile_of_sorted(values, 1.0 - outside))
}

const TOO_FEW_REPLICATES: &str = "An interval needs `nboot` of 2 or more.";

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorting_the_tails_gives_the_quantiles_of_a_full_sort() {
        for count in 2..300 {
            for conf in [0.1, 0.8, 0.95, 0.9999] {
                let mut values: Vec<f64> = (0..count).map(|i| f64::from(i).sin()).collect();
                let found = central_range(&mut values, conf);
                values.sort_unstable_by(f64::total_cmp);
                let outside = 0.5 - conf / 2.0;
                let quantile = |p| quantile_of_sorted(&values, p);
                assert_eq!(found, (quantile(outside), quantile(1.0 - outside)));
            }
        }
    }
}
