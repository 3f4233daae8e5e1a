//! The predictors that Chao and Shen (2004) compare, and their relatives.
//!
//! Effort is a multiple of the sample already taken, and may be infinite.

use crate::estimators::richness::{chao::chao as chao_richness, coverage_based::ace};
use crate::method::PredictorEngine::Delta;
use crate::method::{ByEffort, Forecast, Predictor, Request};
use crate::numeric::dual::Dual;
use crate::numeric::truncated_poisson_rate;
use crate::sample::counts::Counts;
use crate::sample::coverage::{chao_bound, undetected_species};
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

#[rustfmt::skip]
pub(crate) const PREDICTORS: &[Predictor] = &[
    Predictor::new("chao_shen", "Chao and Shen (2004); Shen, Chao and Lin (2003)", Delta(chao_shen)).with_cutoff(),
    Predictor::new("chao", "Colwell et al. (2012)", Delta(|s, request| Ok(Box::new(move |t| chao(s, request, t))))),
    Predictor::new("solow_polasky", "Solow and Polasky (1999)", Delta(solow_polasky)),
    Predictor::new("good_toulmin", "Good and Toulmin (1956)", Delta(good_toulmin)),
    Predictor::new("smoothed_good_toulmin", "Orlitsky, Suresh and Wu (2016)", Delta(smoothed_good_toulmin)),
    Predictor::new("boneh", "Boneh, Boneh and Caron (1998)", Delta(boneh)),
];

/// The new species among `unseen` equally likely ones, whose expected counts in one more sample
/// of the same size are each `rate`.
fn saturating(
    statistics: &Statistics,
    unseen: Dual,
    rate: Dual,
    effort: f64,
) -> Result<Forecast, Reason> {
    let inverse_size = statistics.inverse_size();
    let new_species = if unseen.value <= 0.0 {
        0.0.into()
    } else if effort == f64::INFINITY || rate.value * inverse_size >= 1.0 {
        unseen
    } else if inverse_size == 0.0 {
        -unseen * (-effort * rate).exp_m1()
    } else {
        -unseen * (effort / inverse_size * (-inverse_size * rate).ln_1p()).exp_m1()
    };
    // Less than one more individual or unit can otherwise pass the curve's initial slope.
    let ceiling = effort * statistics.f(1)?;
    Ok(Forecast {
        new_species: if new_species.value > ceiling.value { ceiling } else { new_species },
        richness: statistics.counts().observed() + unseen.value.max(0.0),
        extra_variance: 0.0,
    })
}

/// Chao and Shen's predictor, with the unseen species of ACE or ICE.
fn chao_shen<'a>(statistics: &'a Statistics, request: &Request) -> Result<ByEffort<'a>, Reason> {
    statistics.require_known(request.cutoff)?;
    let richness = ace(statistics, request).map_err(|_| {
        "Every rare species was seen only once, so ACE, on which this predictor rests, is \
         undefined. Use \"chao\"."
    })?;
    let unseen = richness - statistics.observed();
    let rate = statistics.f(1)? / unseen;
    Ok(Box::new(move |effort| saturating(statistics, unseen, rate, effort)))
}

/// The extrapolation of Colwell et al. (2012), with the unseen species of Chao1 or Chao2.
pub fn chao(statistics: &Statistics, _: &Request, effort: f64) -> Result<Forecast, Reason> {
    let (f1, unseen) = (statistics.f(1)?, undetected_species(statistics)?);
    saturating(statistics, unseen, f1 / (unseen + f1 * statistics.inverse_size()), effort)
}

/// Solow and Polasky's quick predictor.
fn solow_polasky<'a>(statistics: &'a Statistics, _: &Request) -> Result<ByEffort<'a>, Reason> {
    let (f1, f2) = (statistics.f(1)?, statistics.f(2)?);
    if f2.value == 0.0 && f1.value > 0.0 {
        return Err(
            "No species was seen exactly twice, and this formula divides by their number. \
                    Use \"chao\"."
                .into(),
        );
    }
    Ok(Box::new(move |effort| saturating(statistics, chao_bound(f1, f2), 2.0 * f2 / f1, effort)))
}

/// For a predictor with no richness of its own, the covariance rests on ACE's, as in the paper.
fn borrowed_richness(counts: &Counts, request: &Request) -> f64 {
    let request = Request { cutoff: Request::new(request.run).cutoff, ..*request };
    let richness = [ace, chao_richness]
        .into_iter()
        .find_map(|formula| formula(&Statistics::value_only(counts), &request).ok());
    richness.map_or(counts.observed(), |richness| richness.value)
}

/// (-1)^(k+1) t^k.
fn alternating_power(effort: f64, k: f64) -> f64 {
    const LONGEST_PRODUCT: f64 = 1024.0;
    -if k < LONGEST_PRODUCT { (-effort).powi(k as i32) } else { (-effort).powf(k) }
}

/// Rejects a sum of the alternating series that no community could produce.
fn plausible(sum: Dual, counts: &Counts, richness: f64, effort: f64) -> Result<Forecast, Reason> {
    if !(0.0..=effort * counts.f(1)).contains(&sum.value) {
        return Err("The alternating series diverges here: its sum is negative or above effort \
                    times the singletons. Use \"chao_shen\" or \"chao\"."
            .into());
    }
    Ok(Forecast { new_species: sum, richness, extra_variance: 0.0 })
}

/// Good and Toulmin's unbiased series.
fn good_toulmin<'a>(statistics: &'a Statistics, request: &Request) -> Result<ByEffort<'a>, Reason> {
    let richness = borrowed_richness(statistics.counts(), request);
    Ok(Box::new(move |effort| whole_series(statistics, richness, effort)))
}

fn whole_series(statistics: &Statistics, richness: f64, effort: f64) -> Result<Forecast, Reason> {
    let counts = statistics.counts();
    let term = |k| alternating_power(effort, k);
    if counts.above() == 0.0 {
        return plausible(statistics.sum(f64::INFINITY, term)?, counts, richness, effort);
    }
    statistics.require_known(if effort > 1.0 { f64::INFINITY } else { 2.0 })?;
    // Each species of unknown count adds a term of unknown sign and at most this size.
    let unknown_term = effort.powf(counts.last_known() + 1.0);
    let extra_variance = counts.above() * unknown_term * unknown_term;
    if extra_variance > 0.01 {
        statistics.remark(
            "Species with unknown counts were left out of the series, and widen its error.",
        );
    }
    let sum = statistics.sum(counts.last_known(), term)?;
    Ok(Forecast { extra_variance, ..plausible(sum, counts, richness, effort)? })
}

/// The series cut off at a binomial number of terms, as Orlitsky, Suresh and Wu tune it.
fn smoothed_good_toulmin<'a>(
    statistics: &'a Statistics,
    request: &Request,
) -> Result<ByEffort<'a>, Reason> {
    let richness = borrowed_richness(statistics.counts(), request);
    Ok(Box::new(move |effort| smoothed_series(statistics, richness, effort)))
}

fn smoothed_series(
    statistics: &Statistics,
    richness: f64,
    effort: f64,
) -> Result<Forecast, Reason> {
    const MOST_TERMS: f64 = 100.0;
    if effort <= 1.0 {
        return whole_series(statistics, richness, effort);
    }
    let terms =
        ((statistics.counts().total() * effort * effort / (effort - 1.0)).log(3.0) / 2.0).ceil();
    if terms.is_nan() || terms > MOST_TERMS {
        return Err(
            "This series has no limit at unbounded effort. Use \"chao_shen\" or \"chao\".".into()
        );
    }
    let p = 2.0 / (effort + 2.0);
    let mut mass = vec![(1.0 - p).powf(terms)];
    for k in (0..terms as u32).map(f64::from) {
        mass.push(mass[k as usize] * (terms - k) / (k + 1.0) * p / (1.0 - p));
    }
    let weighted = |k: f64| alternating_power(effort, k) * mass[k as usize..].iter().sum::<f64>();
    plausible(statistics.sum(terms, weighted)?, statistics.counts(), richness, effort)
}

const RUNS_LOW: &str = "This predictor runs low when many species are rare, and its interval does \
    not allow for that. Use \"chao_shen\" or \"calibrated\".";

/// Boneh, Boneh and Caron's predictor, with its bias correction.
fn boneh<'a>(statistics: &'a Statistics, request: &Request) -> Result<ByEffort<'a>, Reason> {
    let f1 = statistics.f(1)?;
    let missable = statistics.fading_sum(|k| (-k).exp())?;
    if f1.value <= missable.value {
        return Err("There are too few singletons for this predictor's bias correction. Use \
                    \"chao_shen\" or \"chao\"."
            .into());
    }
    // The rate f1/v of the v species that the correction supposes.
    let mean = f1 / missable;
    let rate =
        Dual::implicit(truncated_poisson_rate(mean.value), |rate| rate + mean * (-rate).exp_m1());
    let unseen = f1 / rate * (-rate).exp();
    let richness = borrowed_richness(statistics.counts(), request);
    Ok(Box::new(move |effort| {
        let plug_in = statistics.fading_sum(|k| (-k).exp() * chance_of_finding(k * effort))?;
        statistics.remark(RUNS_LOW);
        let found = if effort == f64::INFINITY { 1.0.into() } else { -(-effort * rate).exp_m1() };
        Ok(Forecast { new_species: plug_in + unseen * found, richness, extra_variance: 0.0 })
    }))
}

/// 1 - e^-mean. The slower `exp_m1` is needed only near 0.
fn chance_of_finding(mean: f64) -> f64 {
    if mean < 0.5 {
        -(-mean).exp_m1()
    } else {
        1.0 - (-mean).exp()
    }
}
