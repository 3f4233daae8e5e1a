//! Maximum likelihood when every species is equally easy to find.

use crate::method::Request;
use crate::numeric::dual::Dual;
use crate::numeric::{find_root, truncated_poisson_rate};
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

/// The richness at which the expected number of observed species equals D.
pub fn mle(statistics: &Statistics, _: &Request) -> Result<Dual, Reason> {
    statistics.require_known(f64::INFINITY)?;
    let counts = statistics.counts();
    let mean = counts.total() / counts.observed();
    if mean <= 1.0 {
        return Err(
            "Every species was seen only once, so the likelihood rises without limit. Use \
                    Chao1 or Chao2 for a lower bound."
                .into(),
        );
    }
    let expected_count = if counts.sampling().units().is_some() {
        let residual = |expected| expected / (1.0 - counts.miss_probability(expected)) - mean;
        find_root(residual, mean - 1.0, mean, 0.0)
    } else {
        truncated_poisson_rate(mean)
    };
    Ok((counts.total() / expected_count).into())
}

/// The inverse Fisher information.
pub fn mle_variance(statistics: &Statistics, richness: Dual) -> f64 {
    let counts = statistics.counts();
    let expected = counts.total() / richness.value;
    let information = match counts.sampling().units() {
        Some(units) => {
            let p = expected / units;
            (-units * (-p).ln_1p()).exp_m1() - expected / (1.0 - p)
        }
        None => expected.exp_m1() - expected,
    };
    richness.value / information
}
