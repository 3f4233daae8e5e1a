//! Shannon's and Simpson's indices of a whole assemblage, one at a time.

use crate::analyses::diversity::Profile;
use crate::method::bootstrap::bootstrap_variance;
use crate::method::Request;
use crate::sample::counts::Counts;
use crate::sample::estimate::Reason;

/// An index, or the Hill number that it is transformed to.
#[derive(Clone, Copy)]
pub enum Index {
    /// Shannon entropy.
    Entropy,
    /// Its exponential.
    ShannonDiversity,
    /// The chance that two records are of different species.
    GiniSimpson,
    /// The inverse of the chance that they are of one; the sample's own if no species is repeated.
    SimpsonDiversity,
}

/// An index of one assemblage.
pub struct IndexEstimate {
    /// The sample's own value.
    pub observed: f64,
    /// The estimate.
    pub value: f64,
    /// Its bootstrap standard error, or NaN.
    pub se: f64,
}

/// The `index` of the assemblage that `counts` came from.
pub fn index(counts: &Counts, index: Index, request: &Request) -> Result<IndexEstimate, Reason> {
    let profile = Profile::new(counts)?;
    let (observed, value) = observed_and_estimated(&profile, index);
    let variance = bootstrap_variance(profile.counts(), request, |sample| {
        Ok(observed_and_estimated(&Profile::new(sample)?, index).1)
    })?;
    Ok(IndexEstimate { observed, value, se: variance.sqrt() })
}

fn observed_and_estimated(profile: &Profile, index: Index) -> (f64, f64) {
    let entropies = || (profile.observed_entropy(), profile.estimated_entropy());
    let both = |(observed, estimated), f: fn(f64) -> f64| (f(observed), f(estimated));
    match index {
        Index::Entropy => entropies(),
        Index::ShannonDiversity => both(entropies(), f64::exp),
        Index::GiniSimpson => both(concentrations(profile), |same| 1.0 - same),
        Index::SimpsonDiversity => match concentrations(profile) {
            (observed, 0.0) => (observed.recip(), observed.recip()),
            pair => both(pair, f64::recip),
        },
    }
}

/// For incidence, the pairs of one species are set against those of two, as in Chao et al. (2014).
fn concentrations(profile: &Profile) -> (f64, f64) {
    let (unbiased, observed) = profile.simpson();
    let same = unbiased.unwrap_or(f64::NAN);
    match profile.counts().sampling().units() {
        Some(_) if same > 0.0 => (observed, same / (same + 1.0 - observed)),
        _ => (observed, same),
    }
}
