//! The capture-recapture estimators that have no likelihood.

use super::histories::Histories;
use crate::method::RawEstimate;
use crate::numeric::dual::Dual;
use crate::sample::counts::Counts;
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

/// Lee and Chao's (1994) estimator from sample coverage, for Mh or, with `unit_effects`, for Mth.
pub fn by_coverage(
    counts: &Counts,
    histories: &Histories,
    unit_effects: bool,
) -> Result<RawEstimate, Reason> {
    let statistics = Statistics::new(counts);
    let all =
        crate::sample::coverage::RareGroup::missing(&statistics, f64::INFINITY, statistics.f(1)?)?;
    // The share of all pairs of detections that are in different units.
    let apart = 1.0
        - if unit_effects {
            histories.total(|unit| (unit.found / counts.total()).powi(2))
        } else {
            counts.size().recip()
        };
    let coverage = 1.0 - statistics.f(1)? / all.total;
    if coverage.value <= 0.0 {
        return Err(
            "Every species was found in only one unit, so the coverage is zero. Use \"chao2\"."
                .into(),
        );
    }
    let squared_cv: Dual =
        (all.species / coverage * all.pairs / (all.total * all.total * apart) - 1.0).at_least(0.0);
    let richness = statistics.observed() + all.undetected(squared_cv)?;
    Ok(RawEstimate::new(richness.value, statistics.delta_variance(richness, richness.value)))
}

/// Pollock and Otto's (1983) jackknife for Mbh, which needs only the species new in the last unit.
pub fn by_jackknife(histories: &Histories) -> RawEstimate {
    let (units, last) =
        (histories.units.len() as f64, histories.units.last().map_or(0.0, |unit| unit.new));
    RawEstimate::new(histories.observed() + (units - 1.0) * last, units * (units - 1.0) * last)
}
