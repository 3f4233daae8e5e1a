//! Estimators that work from sample coverage or from the moments of the rare species.

use crate::method::bootstrap::bootstrap_variance;
use crate::method::{Engine, RawEstimate, Request};
use crate::numeric::dual::Dual;
use crate::sample::counts::Counts;
use crate::sample::coverage::{sample_coverage, RareGroup};
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

/// Richness if the rare species were all equally likely.
pub fn homogeneous(statistics: &Statistics, request: &Request) -> Result<Dual, Reason> {
    let rare = RareGroup::new(statistics, request.cutoff)?;
    Ok(statistics.observed() + rare.undetected(0.0.into())?)
}

/// The homogeneous estimator with no cut-off.
pub fn darroch_ratcliff(statistics: &Statistics, request: &Request) -> Result<Dual, Reason> {
    homogeneous(statistics, &Request { cutoff: f64::INFINITY, ..*request })
}

/// ACE, or ICE for incidence data.
pub fn ace(statistics: &Statistics, request: &Request) -> Result<Dual, Reason> {
    let rare = RareGroup::new(statistics, request.cutoff)?;
    Ok(statistics.observed() + rare.undetected(rare.squared_cv())?)
}

/// ACE-1 or ICE-1.
pub fn ace1(statistics: &Statistics, request: &Request) -> Result<Dual, Reason> {
    let rare = RareGroup::new(statistics, request.cutoff)?;
    Ok(statistics.observed() + rare.undetected(rare.inflated_squared_cv())?)
}

/// ACE with no cut-off and Turing's coverage.
pub fn chao_lee(statistics: &Statistics, _: &Request) -> Result<Dual, Reason> {
    without_cutoff(statistics, statistics.f(1)?)
}

/// The same with a coverage that is corrected by the doubletons.
pub fn chao_lee2(statistics: &Statistics, _: &Request) -> Result<Dual, Reason> {
    let (f1, f2) = (statistics.f(1)?, statistics.f(2)?);
    if f2.value == 0.0 {
        return without_cutoff(statistics, f1);
    }
    let correction = 2.0 * f2 * (statistics.inverse_size() / statistics.small_sample_factor());
    without_cutoff(statistics, (f1 - correction).at_least(0.0))
}

fn without_cutoff(statistics: &Statistics, missed: Dual) -> Result<Dual, Reason> {
    let all = RareGroup::missing(statistics, f64::INFINITY, missed)?;
    Ok(statistics.observed() + all.undetected(all.squared_cv())?)
}

/// Chao and Bunge's estimator, from the expected share of species seen more than once.
pub fn chao_bunge(statistics: &Statistics, request: &Request) -> Result<Dual, Reason> {
    let f1 = statistics.f(1)?;
    if f1.value == 0.0 {
        return Ok(statistics.observed());
    }
    let rare = RareGroup::missing(statistics, request.cutoff, f1)?;
    let duplicated_share = 1.0 - f1 * (rare.pairs + rare.total) / (rare.total * rare.total);
    if duplicated_share.value <= 0.0 {
        return Err("The estimated share of species seen more than once is not positive, so the \
                    formula has no meaning here. Use ACE (\"ace\", or \"ice\" for incidence)."
            .into());
    }
    Ok(statistics.observed() - rare.species + (rare.species - f1) / duplicated_share)
}

/// Each species weighted by the inverse of its coverage-adjusted chance of being seen.
pub(super) const HORVITZ_THOMPSON: Engine = Engine::Custom {
    point: |assemblage, _| horvitz_thompson(&assemblage.counts),
    full: |assemblage, request| {
        let value = horvitz_thompson(&assemblage.counts)?;
        let variance = bootstrap_variance(&assemblage.counts, request, horvitz_thompson)?;
        Ok(RawEstimate::new(value, variance))
    },
};

fn horvitz_thompson(counts: &Counts) -> Result<f64, Reason> {
    let coverage = sample_coverage(counts)?;
    if coverage <= 0.0 {
        return Err("Every species was seen only once, so the coverage is zero. Use Chao1.".into());
    }
    let weighted =
        counts.classes().iter().map(|c| c.f / (1.0 - counts.miss_probability(c.k * coverage)));
    Ok(weighted.sum())
}
