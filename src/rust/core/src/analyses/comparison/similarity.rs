//! Similarities with bootstrap errors: of a pair, of many communities, and of all their pairs.

use super::joint::{pair_means, JointCommunity, PairModel};
use super::measures::{size_evenness, Evaluator, Measure};
use super::samples::Samples;
use super::shared_counts::SharedCounts;
use crate::method::bootstrap::normal_estimate;
use crate::method::Request;
use crate::sample::estimate::{Estimate, Reason};

/// An estimate past 0 or 1 by less than this got there by rounding.
const ROUNDING: f64 = 1e-9;

/// One measure, with limits some standard errors either side and within its range.
#[derive(Clone, Debug)]
pub struct Similarity {
    /// Of the samples themselves.
    pub empirical: Estimate,
    /// Of the communities, allowing for undetected species.
    pub estimated: Estimate,
}

/// The `measures` of two communities, with limits `z` standard errors either side.
pub fn of_pair(
    samples: &Samples,
    measures: &[Measure],
    z: f64,
    request: &Request,
) -> Vec<Similarity> {
    let model = match samples.each[0].sampling.units() {
        Some(_) => PairModel::SplitMass,
        None => PairModel::Uncorrected,
    };
    let community = || {
        let means = pair_means(samples, model, &mut request.seed.named("community").rng())?;
        Ok(JointCommunity::of_pair(&means, samples))
    };
    compare(samples, measures, community, z, request)
}

/// The `measures` of all the communities together.
pub fn of_many(
    samples: &Samples,
    measures: &[Measure],
    z: f64,
    request: &Request,
) -> Vec<Similarity> {
    compare(samples, measures, || JointCommunity::of_many(samples), z, request)
}

/// One of the pairs among many communities.
pub struct Pair {
    /// The species that both samples found.
    pub shared: f64,
    /// The estimate of each measure.
    pub estimated: Vec<Estimate>,
}

/// Every pair, in the order (0, 1), (0, 2), ..., (1, 2), ...
pub fn pairwise(samples: &Samples, measures: &[Measure], z: f64, request: &Request) -> Vec<Pair> {
    let n = samples.each.len();
    let pairs: Vec<_> = (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j))).collect();
    request.run.map(pairs.len(), |index| {
        let pair = samples.pair(pairs[index].0, pairs[index].1);
        let similarities = of_pair(&pair, measures, z, &request.child(index));
        Pair {
            shared: SharedCounts::new(&pair).observed(),
            estimated: similarities.into_iter().map(|similarity| similarity.estimated).collect(),
        }
    })
}

fn compare(
    samples: &Samples,
    measures: &[Measure],
    community: impl FnOnce() -> Result<JointCommunity, Reason>,
    z: f64,
    request: &Request,
) -> Vec<Similarity> {
    if let Err(reason) = samples.require_species() {
        let none = Estimate::undefined(&reason);
        return vec![Similarity { empirical: none.clone(), estimated: none }; measures.len()];
    }
    let evenness = size_evenness(samples);
    let informative = samples.require_informative();
    let replicates = informative.clone().and_then(|()| community()).map(|community| {
        community.bootstrap(request, |samples, values| {
            let (evaluator, defined) =
                (Evaluator::new(samples, evenness), samples.require_species());
            for &measure in measures {
                let versions =
                    if defined.is_ok() { evaluator.value(measure) } else { [f64::NAN; 2] };
                // Clipping would hide the spread of a measure near 0 or 1, but the pooled
                // richness ratios stray so far that they are defined with it.
                let clipped = matches!(measure, Measure::PooledSorensen | Measure::PooledJaccard);
                values.extend(versions.map(|v| if clipped { v.clamp(0.0, 1.0) } else { v }));
            }
        })
    });
    let evaluator = Evaluator::new(samples, evenness);
    let similarity = |(position, &measure): (usize, &Measure)| {
        let values = evaluator.value(measure);
        let finish = |version: usize| {
            if values[version].is_nan() || values[version] == f64::NEG_INFINITY {
                return Estimate::undefined(&why_undefined(samples));
            }
            within_range(values[version], measure == Measure::Gst && version == 1, |value| {
                match &replicates {
                    Ok(all) => normal_estimate(value, all.of(2 * position + version), z),
                    Err(reason) => Estimate::without_interval(value, reason),
                }
            })
        };
        let estimated =
            informative.as_ref().map_or_else(|reason| Estimate::undefined(reason), |()| finish(1));
        Similarity { empirical: finish(0), estimated }
    };
    measures.iter().enumerate().map(similarity).collect()
}

fn why_undefined(samples: &Samples) -> String {
    let cause = match samples.naming(|sample| sample.total() == 1.0) {
        Some(lone) => format!("there is a single record in {lone}. Leave out such samples, or use"),
        None => "the samples have too few species or repeated records. Use".to_owned(),
    };
    format!("The formula divides by zero here: {cause} another measure.")
}

/// Keeps a value and its limits between 0 and 1, unless it `may_be_negative` and is.
fn within_range(
    raw: f64,
    may_be_negative: bool,
    with_limits: impl Fn(f64) -> Estimate,
) -> Estimate {
    let floor = if may_be_negative && raw < 0.0 { f64::NEG_INFINITY } else { 0.0 };
    let mut estimate = with_limits(raw.clamp(floor, 1.0));
    estimate.lower = estimate.lower.clamp(floor, 1.0);
    estimate.upper = estimate.upper.clamp(floor, 1.0);
    if (raw - estimate.value).abs() > ROUNDING {
        estimate.note.add("The formula fell outside 0 to 1, and was moved to the nearer end.");
    }
    estimate
}
