//! The Hill numbers of the whole assemblage, and the share of them that the sample has seen.

use super::band::Band;
use super::spread::{Spread, Sum};
use crate::analyses::diversity::{Order, Profile};
use crate::estimators::richness::METHODS;
use crate::method::Request;
use crate::numeric::dual::Dual;
use crate::runtime::paced;
use crate::sample::counts::{Class, Counts};
use crate::sample::coverage::{singleton_probability, undetected_mass};
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::statistics::Statistics;
use crate::sample::tail::Tails;

/// Up to this count, a record also changes what is inferred of the unseen species.
const INFORMATIVE: f64 = 3.0;
/// The upper limit lets the species of an endless tail be this much rarer than Chao supposes.
const RARER: f64 = 10.0;
/// An upper limit past this multiple of the estimate draws a note.
const WIDEST: f64 = 5.0;

const LOWER_BOUND: &str = "Below order 1 the asymptote is a lower bound, and the interval is for \
    that bound. Compare assemblages at one `coverage`; for richness, see richness().";
const UPPER_BOUND: &str = "Below order 1 completeness is an upper bound, and the interval is for \
    that bound: there may be any number of very rare species.";
const RESTS_ON_UNSEEN: &str = "Much of this rests on species that were not seen, so it may be too \
    low. Compare assemblages at one `coverage`.";
const BARELY_BOUNDED: &str = "The upper limit is many times the estimate, because the sample is \
    too small to bound the asymptote. Sample more, or use a `size` within the sample.";
const TOO_SPARSE: &str = "The counts are too small to estimate completeness at this order. Use \
    q = 1, which is sample coverage.";

/// Chao1 or Chao2, as `richness()` gives it.
fn chao_richness(counts: &Counts, request: &Request) -> Result<Estimate, Reason> {
    let name = if counts.sampling().units().is_some() { "chao2" } else { "chao1" };
    let method = METHODS.iter().find(|method| method.name == name).ok_or("No such method.")?;
    Ok(method.estimate(&counts.clone().into(), request))
}

/// Chao and Jost's (2015) estimate. `band` is why there is no interval, if there is none.
pub fn asymptote(
    counts: &Counts,
    order: &Order,
    band: Result<&Band, &Reason>,
    request: &Request,
) -> Result<Estimate, Reason> {
    let q = order.q();
    let estimate = match (q, band) {
        (0.0, Ok(_)) => chao_richness(counts, request)?,
        (0.0, Err(why)) => without_limits(chao_richness(counts, request)?, why),
        (_, Ok(band)) => with_limits(&Profile::new(counts)?, order, &band.spread)?,
        (_, Err(why)) => Estimate::without_interval(Profile::new(counts)?.asymptote(order)?, why),
    };
    Ok(if q < 1.0 && estimate.value.is_finite() { estimate.noting(LOWER_BOUND) } else { estimate })
}

fn without_limits(estimate: Estimate, why: &str) -> Estimate {
    match estimate.value.is_nan() {
        true => estimate,
        false => Estimate::without_interval(estimate.value, why).after(estimate.note),
    }
}

fn with_limits(profile: &Profile, order: &Order, spread: &Spread) -> Result<Estimate, Reason> {
    let (q, total, value) = (order.q(), profile.counts().total(), profile.asymptote(order)?);
    let log = log_asymptote(profile, order, spread)?;
    let error = spread.error(&log.steps);
    let (mut bias, mut above) = (0.0, error.above);
    if q < 2.0 {
        let statistics = Statistics::value_only(profile.counts());
        let rate = singleton_probability(&statistics)?.value * profile.counts().size();
        let (share, upward) = (rate.min(1.0) * value / total, q.max(1.0));
        // The allowance fades towards order 2, which is unbiased, and order 0, which is a bound.
        let change = power_log(share, upward) - power_log(share / RARER, upward);
        let weight = (1.0 - (q - 1.0).abs()) * change / total;
        let allowing = |singletons: Dual| {
            let parts = [(1.0, &log), (weight, &spread.sum_of(singletons))];
            weight * singletons.value + spread.error(&Sum::combined(0.0, &parts).steps).above
        };
        let endless = Tails::new(&statistics)?.longest.endless;
        bias = weight * endless.value;
        above = above.max(allowing(endless).min(allowing(statistics.f(1)?)));
    }
    let mut estimate = Estimate {
        se: value * error.se,
        lower: (value * (-error.below).exp()).max(value.min(1.0)),
        upper: value * above.exp(),
        ..Estimate::exact(value)
    };
    if q >= 1.0 && bias > 1.5 * error.above {
        estimate.note.add(RESTS_ON_UNSEEN);
    }
    if estimate.upper > WIDEST * value && estimate.upper.is_finite() {
        estimate.note.add(BARELY_BOUNDED);
    }
    Ok(estimate)
}

/// (x^(q - 1) - 1)/(q - 1), which is log x at order 1.
fn power_log(x: f64, q: f64) -> f64 {
    match q {
        1.0 => x.ln(),
        _ => ((q - 1.0) * x.ln()).exp_m1() / (q - 1.0),
    }
}

/// The log of the asymptote.
fn log_asymptote(profile: &Profile, order: &Order, spread: &Spread) -> Result<Sum, Reason> {
    let (counts, q, value) = (profile.counts(), order.q(), profile.asymptote(order)?);
    let (whole, total) = (counts.size(), counts.total());
    let with_species = |k: f64| -> Result<f64, Reason> {
        let classes = counts.classes().iter().copied().chain([Class { k, f: 1.0 }]);
        let counts = Counts::new(classes.collect(), counts.sampling());
        Ok(Profile::new(&counts)?.asymptote(order)?.ln())
    };
    let step = |&k: &f64| match k {
        _ if k <= INFORMATIVE && q < 2.0 => Ok(with_species(k)? - with_species(k - 1.0)?),
        // The step of a falling power is very nearly a power, taken half-way along its factors.
        _ => {
            let share = (k - q / 2.0).max(0.0) * whole / (whole - q / 2.0) * value / total;
            Ok(-q * power_log(share, q) / total)
        }
    };
    let steps = paced(spread.visited()).map(step).collect::<Result<_, Reason>>()?;
    Ok(Sum { value: value.ln(), steps })
}

/// The share of the sum of p^q that belongs to the species seen (Chao et al. 2020).
pub fn completeness(
    counts: &Counts,
    order: &Order,
    band: Result<&Band, &Reason>,
    request: &Request,
) -> Result<Estimate, Reason> {
    let estimate = if order.q() == 0.0 {
        let mut richness = chao_richness(counts, request)?;
        if let Err(why) = band {
            richness = without_limits(richness, why);
        }
        let Estimate { value, se, lower, upper, note } = richness;
        let [share, upper, lower] = [value, lower, upper].map(|total| counts.observed() / total);
        Estimate { value: share, se: se * share / value, lower, upper, note }
    } else {
        completeness_above_zero(&Profile::new(counts)?, order, band)?
    };
    let bound = order.q() < 1.0 && estimate.value.is_finite();
    Ok(if bound { estimate.noting(UPPER_BOUND) } else { estimate })
}

fn completeness_above_zero(
    profile: &Profile,
    order: &Order,
    band: Result<&Band, &Reason>,
) -> Result<Estimate, Reason> {
    let (counts, q) = (profile.counts(), order.q());
    let (statistics, total) = (Statistics::value_only(counts), counts.total());
    let diversity = profile.asymptote(order).map_err(|_| TOO_SPARSE)?;
    // What a record of an unseen species counts for, where the average record counts for 1.
    let weight = |rate: Dual| ((q - 1.0) * (rate * diversity / total).ln()).exp();
    let rate = singleton_probability(&statistics)? * counts.size();
    let deficit = undetected_mass(&statistics)? / total * weight(rate);
    let value = 1.0 - deficit.value;
    if !(0.0..=1.0).contains(&value) {
        return Err(TOO_SPARSE.into());
    }
    let band = match band {
        Ok(band) => band,
        Err(why) => return Ok(Estimate::without_interval(value, why)),
    };
    let (spread, log) = (&band.spread, log_asymptote(profile, order, &band.spread)?);
    let as_sum = |deficit: Dual| {
        let parts = [(1.0, &spread.sum_of(deficit)), ((q - 1.0) * deficit.value, &log)];
        let mut sum = Sum::combined(deficit.value, &parts);
        sum.steps.iter_mut().for_each(|step| *step -= q * deficit.value / total);
        sum
    };
    let (own, rare) = (as_sum(deficit), weight(1.0.into()).value.min(1.0));
    let (mut least, mut most) = band.deficit_limits(&own, rare);
    let longest = Tails::new(&statistics)?.longest;
    if let (Some((singletons, odds)), true) = (longest.fading, q > 1.0) {
        let records = |singletons: Dual, odds: Dual| {
            let escape = 1.0 / (1.0 + odds / counts.size());
            singletons * escape / total * weight(odds * escape)
        };
        let endless = (2.0 - q).max(0.0) * records(longest.endless, rate / RARER);
        let other = records(singletons, odds) + endless;
        let limits = band.deficit_limits(&as_sum(other), rare);
        (least, most) = (least.min(limits.0), most.max(limits.1));
    }
    let (se, lower) = (spread.error(&own.steps).se, (1.0 - most).max(0.0));
    Ok(Estimate { se, lower, upper: 1.0 - least, ..Estimate::exact(value) })
}
