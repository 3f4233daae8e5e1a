//! Shannon entropy, Simpson's index and Hill numbers.
//!
//! For point values, make each [`Order`] once, a [`Profile`] of each sample or replicate, and a
//! [`HillCurve`] of each pair. Their cost follows the distinct counts. [`diversity`] gives every
//! measure of one assemblage, with bootstrap errors.

mod curve;
mod entropy;
mod hill;
mod order;
mod rarefied;
mod unseen;

use crate::method::bootstrap::{bootstrap, normal_estimate};
use crate::method::Request;
use crate::runtime::{checkpoint, paced};
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::survey::Assemblage;

pub use curve::HillCurve;
pub use entropy::Value;
pub use hill::Profile;
pub use order::{Order, UNSCALED_ORDER};
pub use rarefied::Subsample;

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
    let profile = Profile::new(&assemblage.counts)?;
    let orders: Vec<Order> = paced(orders).map(|&q| Order::new(q)).collect();
    let draws = bootstrap(profile.counts(), request, |sample, _| {
        let values = Profile::new(&sample).into_iter().flat_map(|drawn| values(&drawn, &orders));
        values.map(|value| value.unwrap_or(f64::NAN)).collect::<Vec<f64>>()
    })?;
    let estimates = values(&profile, &orders).into_iter().enumerate().map(|(i, value)| {
        checkpoint();
        let replicates = draws.iter().map(|draw| draw.get(i).copied().unwrap_or(f64::NAN));
        value.map_or_else(Estimate::undefined, |v| normal_estimate(v, replicates, z))
    });
    Ok(estimates.collect())
}

/// The measures in the order of the fields of [`Diversity`].
fn values(profile: &Profile, orders: &[Order]) -> Vec<Value> {
    let counts = profile.counts();
    let entropies = [
        Ok(entropy::plug_in(counts)),
        entropy::jackknife(counts),
        entropy::chao_shen(counts),
        Ok(profile.estimated_entropy()),
    ];
    let (unbiased, plug_in) = profile.simpson();
    let simpsons = [unbiased, Ok(plug_in)];
    let inverse = |index: f64| if index > 0.0 { Ok(index.recip()) } else { Err(NO_REPEATS) };

    let mut values = Vec::with_capacity(count_values(orders.len()));
    values.extend(entropies);
    values.extend(entropies.map(|entropy| entropy.map(f64::exp)));
    values.extend(simpsons);
    values.extend(simpsons.map(|index| index.and_then(inverse)));
    let (estimated, empirical): (Vec<_>, Vec<_>) =
        paced(orders).map(|q| profile.asymptote_and_observed(q)).unzip();
    values.extend(estimated);
    values.extend(empirical.into_iter().map(Ok));
    values
}

const NO_REPEATS: &str = "No species was seen twice, so the unbiased index is 0 and has no \
    inverse. Use the maximum likelihood value as a lower bound.";
