//! How much a sample missed: undetected species, sample coverage, and the rare group.

use crate::numeric::dual::Dual;
use crate::sample::counts::{Counts, Sampling};
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

/// Chao's lower bound on the unseen species, before the small-sample factor.
pub fn chao_bound(f1: Dual, f2: Dual) -> Dual {
    if f2.value > 0.0 {
        f1 * f1 / (2.0 * f2)
    } else {
        f1 * (f1 - 1.0) / 2.0
    }
}

/// Its bias-corrected form.
pub fn bias_corrected_bound(f1: Dual, f2: Dual) -> Dual {
    f1 * (f1 - 1.0) / (2.0 * (f2 + 1.0))
}

/// The undetected species f_0 of Chao1 and Chao2.
pub fn undetected_species(statistics: &Statistics) -> Result<Dual, Reason> {
    Ok(statistics.small_sample_factor() * chao_bound(statistics.f(1)?, statistics.f(2)?))
}

/// A, the estimated mean probability of a species that was seen once (Chao and Jost 2012).
pub fn singleton_probability(statistics: &Statistics) -> Result<Dual, Reason> {
    let (f1, f2) = (statistics.f(1)?, statistics.f(2)?);
    let inverse_size = statistics.inverse_size();
    let (f1, f2) = if f2.value > 0.0 { (f1, f2) } else { (f1 - 1.0, 1.0.into()) };
    if f1.value < 0.0 || (f1.value == 0.0 && inverse_size == 0.0) {
        return Ok(1.0.into());
    }
    let doubles = 2.0 * inverse_size * f2;
    Ok(doubles / ((1.0 - inverse_size) * f1 + doubles))
}

/// f_1 (1 - A): the summed expected count of the undetected species.
pub fn undetected_mass(statistics: &Statistics) -> Result<Dual, Reason> {
    Ok(statistics.f(1)? * (1.0 - singleton_probability(statistics)?))
}

/// The share of the assemblage's individuals or incidences that belong to observed species.
pub fn sample_coverage(counts: &Counts) -> Result<f64, Reason> {
    let statistics = Statistics::value_only(counts);
    statistics.require_known(f64::INFINITY)?;
    Ok(1.0 - undetected_mass(&statistics)?.value / counts.total())
}

/// The species seen at most `cutoff` times, from which coverage-based estimators work.
pub struct RareGroup {
    /// Their number.
    pub species: Dual,
    /// Their summed counts.
    pub total: Dual,
    /// Their sum of k (k - 1).
    pub pairs: Dual,
    /// The species seen once.
    pub singletons: Dual,
    /// The estimated coverage of the group; 1 when it is empty.
    pub coverage: Dual,
    sampling: Sampling,
}

impl RareGroup {
    /// With the coverage that ACE and ICE use.
    pub fn new(statistics: &Statistics, cutoff: f64) -> Result<Self, Reason> {
        let missed = match statistics.counts().sampling() {
            Sampling::Incidence { .. } => undetected_mass(statistics)?,
            _ => statistics.f(1)?,
        };
        Self::missing(statistics, cutoff, missed)
    }

    /// With coverage 1 - `missed`/total.
    pub fn missing(statistics: &Statistics, cutoff: f64, missed: Dual) -> Result<Self, Reason> {
        let total = statistics.sum(cutoff, |k| k)?;
        Ok(RareGroup {
            species: statistics.sum(cutoff, |_| 1.0)?,
            pairs: statistics.sum(cutoff, |k| k * (k - 1.0))?,
            singletons: statistics.f(1)?,
            coverage: if total.value > 0.0 { 1.0 - missed / total } else { 1.0.into() },
            total,
            sampling: statistics.counts().sampling(),
        })
    }

    /// The estimated chance that two of the group's records are of one species.
    fn concentration(&self) -> Dual {
        if self.pairs.value == 0.0 {
            return 0.0.into();
        }
        let per_record = self.pairs / self.total;
        match self.sampling {
            Sampling::Poisson => per_record / self.total,
            Sampling::Multinomial => per_record / (self.total - 1.0),
            Sampling::Incidence { units } => {
                per_record / (self.total - 1.0) * units / (units - 1.0)
            }
        }
    }

    /// The squared coefficient of variation of the species' probabilities; 0 without coverage.
    pub fn squared_cv(&self) -> Dual {
        (self.species * self.concentration() / self.coverage - 1.0).at_least(0.0)
    }

    /// The larger estimate of it, meant for very uneven assemblages.
    pub fn inflated_squared_cv(&self) -> Dual {
        let inflation = 1.0 + self.singletons * self.concentration() / self.coverage;
        (self.squared_cv() * inflation).at_least(0.0)
    }

    /// The undetected species implied by a squared coefficient of variation.
    pub fn undetected(&self, squared_cv: Dual) -> Result<Dual, Reason> {
        if self.coverage.value <= 0.0 {
            return Err("Every rare species was seen only once, so their estimated coverage is \
                        zero. Use Chao1 or Chao2."
                .into());
        }
        Ok((self.species + self.singletons * squared_cv) / self.coverage - self.species)
    }
}
