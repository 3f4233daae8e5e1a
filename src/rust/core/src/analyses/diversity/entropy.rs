//! Estimators of Shannon entropy.

use super::unseen::UnseenTail;
use crate::numeric::digamma;
use crate::sample::counts::Counts;

/// A measure, or the reason that it has no value.
pub type Value = Result<f64, &'static str>;

/// The mean of `term(k)` over the records of the sample.
fn mean_over_records(counts: &Counts, term: impl Fn(f64) -> f64) -> f64 {
    counts.classes().iter().map(|c| c.f * c.k * term(c.k)).sum::<f64>() / counts.total()
}

fn require_abundance(counts: &Counts) -> Result<(), &'static str> {
    counts.sampling().units().map_or(Ok(()), |_| Err("This estimator is for abundance data."))
}

/// The entropy of the sample itself.
pub fn plug_in(counts: &Counts) -> f64 {
    mean_over_records(counts, |k| (counts.total() / k).ln())
}

/// Zahl's jackknife. Written with the steps of x log x, it does not cancel in large samples.
pub fn jackknife(counts: &Counts) -> Value {
    require_abundance(counts)?;
    let step = |x: f64| if x > 1.0 { x.ln() - (x - 1.0) * (-x.recip()).ln_1p() } else { 0.0 };
    let whole = step(counts.total());
    Ok(mean_over_records(counts, |k| whole - step(k)))
}

/// Chao and Shen's Horvitz-Thompson estimator.
pub fn chao_shen(counts: &Counts) -> Value {
    require_abundance(counts)?;
    let coverage = 1.0 - counts.f(1) / counts.total();
    if coverage <= 0.0 {
        return Err("Every species was seen only once, so the coverage is zero. Use the \
                    estimator of Chao et al. (2013).");
    }
    Ok(mean_over_records(counts, |k| {
        let expected = coverage * k;
        coverage * (counts.total() / expected).ln() / (1.0 - counts.miss_probability(expected))
    }))
}

/// The estimator of Chao, Wang and Jost, from the slopes of the accumulation curve.
pub fn chao(counts: &Counts, tail: &UnseenTail) -> f64 {
    let (size, total) = (counts.size(), counts.total());
    let at_size = digamma(size);
    let seen = mean_over_records(counts, |k| at_size - digamma(k));
    // Rounding can take the entropy of a single species just below zero.
    (seen + tail.at(1.0) / total + (total / size).ln()).max(0.0)
}
