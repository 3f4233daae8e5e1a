//! The true number of singletons, where those recorded cannot be trusted.

use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::statistics::Statistics;

/// Chiu and Chao's (2016) count, from f_2, f_3 and f_4, with limits `z` standard errors out.
pub fn chiu_chao(counts: &Counts, z: f64) -> Result<Estimate, Reason> {
    let known = counts.last_known().min(counts.sampling().units().unwrap_or(f64::INFINITY));
    if known < 4.0 || counts.f(2) == 0.0 {
        return Err("The singletons are unreliable, and Chiu and Chao's count of the true ones \
                    needs some species seen twice, and counts that are known up to 4. Use \
                    \"calibrated\", or sample more."
            .into());
    }
    let statistics = Statistics::new(counts);
    let guard = if counts.f(3) * counts.f(4) == 0.0 { 1.0 } else { 0.0 };
    let (f2, f3, f4) = (statistics.f(2)?, statistics.f(3)?, statistics.f(4)?);
    let count = f2 * f2 * 4.0 / ((f3 + guard) * 3.0) - f2 * f3 / ((f4 + guard) * 2.0);
    let value = count.value.max(0.0);
    let mut estimate =
        Estimate::with_log_interval(value, statistics.poisson_variance(count), 0.0, z);
    // The log interval shrinks to nothing with the count, whose error does not.
    estimate.upper = estimate.upper.max(value + z * estimate.se);
    Ok(estimate.noting("That count is Chiu and Chao's, which tends to be low."))
}
