//! Figures that describe one sample: its coverage, its unevenness and its rare species.

use crate::sample::counts::Counts;
use crate::sample::coverage::{sample_coverage, RareGroup};
use crate::sample::estimate::Reason;
use crate::sample::presences::Presences;
use crate::sample::statistics::Statistics;
use crate::sample::survey::Assemblage;

/// The species seen at most some number of times. NaN marks what the counts do not determine.
#[derive(Clone, Copy, Debug)]
pub struct GroupDescription {
    /// Their number.
    pub species: f64,
    /// Their summed counts.
    pub total: f64,
    /// Their coverage, as ACE and ICE estimate it.
    pub coverage: f64,
    /// The coefficient of variation of their probabilities.
    pub cv: f64,
    /// The larger estimate of it that ACE-1 and ICE-1 use.
    pub inflated_cv: f64,
}

impl GroupDescription {
    const UNKNOWN: Self = GroupDescription {
        species: f64::NAN,
        total: f64::NAN,
        coverage: f64::NAN,
        cv: f64::NAN,
        inflated_cv: f64::NAN,
    };

    fn new(counts: &Counts, cutoff: f64) -> Result<Self, Reason> {
        let group = RareGroup::new(&Statistics::value_only(counts), cutoff)?;
        Ok(GroupDescription {
            species: group.species.value,
            total: group.total.value,
            coverage: group.coverage.value,
            cv: group.squared_cv().value.sqrt(),
            inflated_cv: group.inflated_squared_cv().value.sqrt(),
        })
    }
}

/// One sample. NaN marks what the counts do not determine.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    /// All of its species.
    pub whole: GroupDescription,
    /// Its rare species.
    pub rare: GroupDescription,
    /// Its coverage, corrected by the doubletons.
    pub coverage: f64,
    /// The sampling units that hold a rare species, where the table is known.
    pub rare_units: f64,
}

/// Describes a sample whose rare species are those seen at most `cutoff` times.
pub fn describe(assemblage: &Assemblage, cutoff: f64) -> Description {
    let counts = &assemblage.counts;
    let group = |cutoff| {
        let mut group = GroupDescription::new(counts, cutoff).unwrap_or(GroupDescription::UNKNOWN);
        if assemblage.require_informative().is_err() {
            (group.coverage, group.cv, group.inflated_cv) = (f64::NAN, f64::NAN, f64::NAN);
        }
        group
    };
    let mut whole = group(f64::INFINITY);
    if counts.sampling().units().is_some() && whole.cv > 0.0 {
        // Lee and Chao (1994) divide by n^2 for a whole sample, where ICE divides by n (n - 1).
        whole.cv = ((whole.cv.powi(2) + 1.0) * (1.0 - whole.total.recip()) - 1.0).max(0.0).sqrt();
    }
    let coverage = assemblage.require_informative().and_then(|()| sample_coverage(counts));
    Description {
        whole,
        rare: group(cutoff),
        coverage: coverage.unwrap_or(f64::NAN),
        rare_units: assemblage.table.as_ref().map_or(f64::NAN, |table| rare_units(table, cutoff)),
    }
}

fn rare_units(table: &Presences, cutoff: f64) -> f64 {
    let mut holds_rare = vec![false; table.units()];
    for &unit in table.species().filter(|units| units.len() as f64 <= cutoff).flatten() {
        holds_rare[unit as usize] = true;
    }
    holds_rare.into_iter().filter(|&holds| holds).count() as f64
}
