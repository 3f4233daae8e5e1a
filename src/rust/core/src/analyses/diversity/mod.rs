//! Shannon entropy, Simpson's index and Hill numbers of one assemblage, with bootstrap errors.

mod entropy;
mod hill;
mod unseen;

use crate::method::bootstrap::{bootstrap, normal_estimate};
use crate::method::Request;
use crate::runtime::paced;
use crate::sample::counts::{Counts, Sampling};
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::statistics::Statistics;
use crate::sample::survey::Assemblage;

use hill::{Order, Profile};
use unseen::UnseenTail;

/// Entropy by maximum likelihood, the jackknife, Chao and Shen (2003) and Chao et al. (2013).
const ENTROPIES: usize = 4;
/// Simpson's index by the unbiased estimator and by maximum likelihood.
const SIMPSONS: usize = 2;

/// Every measure of diversity.
pub struct Diversity {
    /// Maximum likelihood, the jackknife, Chao and Shen (2003), and Chao et al. (2013). The
    /// middle two are for abundance data only.
    pub entropy: Vec<Estimate>,
    /// The exponential of each entropy.
    pub shannon_diversity: Vec<Estimate>,
    /// Simpson's index: unbiased, and maximum likelihood.
    pub simpson: Vec<Estimate>,
    /// The inverse of each index.
    pub simpson_diversity: Vec<Estimate>,
    /// Chao and Jost's (2015) Hill number at each order.
    pub estimated: Vec<Estimate>,
    /// The sample's own Hill number at each order.
    pub empirical: Vec<Estimate>,
}

/// The diversity of an assemblage, with Hill numbers at `orders` and limits `z` standard errors
/// either side. The formulas take the number of individuals as given, however it came about.
pub fn diversity(assemblage: &Assemblage, orders: &[f64], z: f64, request: &Request) -> Diversity {
    let mut estimates = all_estimates(assemblage, orders, z, request)
        .unwrap_or_else(|reason| vec![Estimate::undefined(&reason); count_values(orders.len())])
        .into_iter();
    let mut next = |count| estimates.by_ref().take(count).collect();
    Diversity {
        entropy: next(ENTROPIES),
        shannon_diversity: next(ENTROPIES),
        simpson: next(SIMPSONS),
        simpson_diversity: next(SIMPSONS),
        estimated: next(orders.len()),
        empirical: next(orders.len()),
    }
}

fn count_values(orders: usize) -> usize {
    2 * (ENTROPIES + SIMPSONS + orders)
}

fn all_estimates(
    assemblage: &Assemblage,
    orders: &[f64],
    z: f64,
    request: &Request,
) -> Result<Vec<Estimate>, Reason> {
    assemblage.require_informative()?;
    Statistics::value_only(&assemblage.counts).require_known(f64::INFINITY)?;
    let counts = match assemblage.counts.sampling() {
        Sampling::Poisson => assemblage.counts.clone().with_sampling(Sampling::Multinomial),
        _ => assemblage.counts.clone(),
    };
    let orders: Vec<Order> = paced(orders).map(|&q| Order::new(q)).collect();
    let draws = bootstrap(&counts, request, |sample, _| {
        let values = values(&sample, &orders).into_iter().flatten();
        values.map(|value| value.unwrap_or(f64::NAN)).collect::<Vec<f64>>()
    })?;
    let estimates = values(&counts, &orders)?.into_iter().enumerate().map(|(i, value)| {
        request.run.check();
        let replicates = draws.iter().map(|draw| draw.get(i).copied().unwrap_or(f64::NAN));
        value.map_or_else(Estimate::undefined, |v| normal_estimate(v, replicates, z))
    });
    Ok(estimates.collect())
}

/// A measure, or the reason that it has no value.
type Value = Result<f64, &'static str>;

/// The measures in the order of the fields of [`Diversity`].
fn values(counts: &Counts, orders: &[Order]) -> Result<Vec<Value>, Reason> {
    if counts.observed() == 0.0 {
        return Err("No species were observed.".into());
    }
    let tail = UnseenTail::new(counts)?;
    let (sample_entropy, full_entropy) = (entropy::plug_in(counts), entropy::chao(counts, &tail));
    let entropies = [
        Ok(sample_entropy),
        entropy::jackknife(counts),
        entropy::chao_shen(counts),
        Ok(full_entropy),
    ];
    let simpsons = simpson(counts);
    let inverse = |index: f64| if index > 0.0 { Ok(index.recip()) } else { Err(NO_REPEATS) };

    let mut values = Vec::with_capacity(count_values(orders.len()));
    values.extend(entropies);
    values.extend(entropies.map(|entropy| entropy.map(f64::exp)));
    values.extend(simpsons);
    values.extend(simpsons.map(|index| index.and_then(inverse)));
    let profile = Profile::new(counts, &tail, sample_entropy, full_entropy);
    let (estimated, empirical): (Vec<_>, Vec<_>) = paced(orders).map(|q| profile.at(q)).unzip();
    values.extend(estimated);
    values.extend(empirical.into_iter().map(Ok));
    Ok(values)
}

const NO_REPEATS: &str = "No species was seen twice, so the unbiased index is 0 and has no \
    inverse. Use the maximum likelihood value as a lower bound.";

fn simpson(counts: &Counts) -> [Value; SIMPSONS] {
    let squared_total = counts.total().powi(2);
    let sum = |less: f64| counts.classes().iter().map(|c| c.f * c.k * (c.k - less)).sum::<f64>();
    let unbiased = if counts.size() > 1.0 {
        Ok(sum(1.0) / squared_total / (1.0 - counts.inverse_size()))
    } else {
        Err("The unbiased index needs two individuals. Use the maximum likelihood value.")
    };
    [unbiased, Ok(sum(0.0) / squared_total)]
}
