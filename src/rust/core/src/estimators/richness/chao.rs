//! Chao's lower bound and its variants. Abundance and incidence differ only in the sample size.

use crate::method::Request;
use crate::numeric::dual::Dual;
use crate::sample::coverage::{bias_corrected_bound, undetected_species};
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

/// Chao1 or Chao2.
pub fn chao(statistics: &Statistics, _: &Request) -> Result<Dual, Reason> {
    if statistics.f(2)?.value == 0.0 && statistics.f(1)?.value > 1.0 {
        statistics.remark(NO_DOUBLETONS);
    }
    Ok(statistics.observed() + undetected_species(statistics)?)
}

/// Said whenever the bound takes its second branch.
pub(super) const NO_DOUBLETONS: &str = "No species was seen exactly twice, so the bias-corrected \
    form was used; it is unstable, and more sampling would help.";

/// The bias-corrected form, which is defined without doubletons.
pub fn bias_corrected(statistics: &Statistics, _: &Request) -> Result<Dual, Reason> {
    let (f1, f2) = (statistics.f(1)?, statistics.f(2)?);
    let unseen = statistics.small_sample_factor() * bias_corrected_bound(f1, f2);
    Ok(statistics.observed() + unseen)
}

/// The published variance of the bias-corrected form treats the counts as Poisson. Without
/// doubletons that form is Chao1 itself, and shares its variance.
pub fn bias_corrected_variance(statistics: &Statistics, richness: Dual) -> f64 {
    if statistics.counts().f(2) == 0.0 {
        return statistics.delta_variance(richness, richness.value);
    }
    let unseen = richness - statistics.observed();
    unseen.value + statistics.poisson_variance(unseen)
}

/// iChao1 or iChao2, which add a term in f_3 and f_4.
pub fn improved(statistics: &Statistics, request: &Request) -> Result<Dual, Reason> {
    let bound = chao(statistics, request)?;
    let (u, v) = match statistics.counts().sampling().units() {
        Some(units) if units <= 3.0 => return Ok(bound),
        Some(units) => ((units - 3.0) / units, (units - 3.0) / (units - 1.0)),
        None => (1.0, 1.0),
    };
    let f4 = statistics.f(4)?;
    let ratio = statistics.f(3)? / if f4.value > 0.0 { f4 } else { 1.0.into() };
    let surplus = statistics.f(1)? - v * statistics.f(2)? * ratio / 2.0;
    Ok(bound + u * ratio / 4.0 * surplus.at_least(0.0))
}

/// Magnussen's CHAO3, as he printed it.
pub fn magnussen(statistics: &Statistics, _: &Request) -> Result<Dual, Reason> {
    let (observed, f1, f2) = (statistics.observed(), statistics.f(1)?, statistics.f(2)?);
    if f1.value == 0.0 {
        return Ok(observed);
    }
    if f2.value == 0.0 {
        return Err(
            "No species was found in exactly two units, and this formula divides by their \
                    number. Use \"chao2\"."
                .into(),
        );
    }
    statistics.remark("This estimator overshoots as samples grow; \"chao2\" does not.");
    Ok(observed + (observed - f1 - f2) * f1 * f1 / (2.0 * f2 * (f1 + f2)))
}

/// Chao and Lin's bound for sampling without replacement.
pub fn without_replacement(statistics: &Statistics, request: &Request) -> Result<Dual, Reason> {
    let q = request.fraction.ok_or("This method needs the share sampled. Give `fraction`.")?;
    let (observed, f1, f2) = (statistics.observed(), statistics.f(1)?, statistics.f(2)?);
    if f1.value == 0.0 || q == 1.0 {
        return Ok(observed);
    }
    let doubles = if f2.value > 0.0 { 2.0 * f2 / statistics.small_sample_factor() } else { f2 };
    Ok(observed + f1 * f1 / (doubles + f1 * (q / (1.0 - q))))
}
