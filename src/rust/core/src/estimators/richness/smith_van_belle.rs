//! Smith and van Belle's bootstrap estimator, whose resampling moments have closed forms.

use crate::method::{Engine, RawEstimate};
use crate::runtime::checkpoint;
use crate::sample::counts::{Counts, Sampling};
use crate::sample::estimate::Reason;
use crate::sample::presences::Presences;
use crate::sample::statistics::Statistics;

/// A resample misses a commoner species with a chance below 1e-14.
pub(crate) const COMMONEST_MISSED: usize = 32;

pub(super) const ENGINE: Engine = Engine::Custom {
    point: |assemblage, _| richness(&assemblage.counts),
    full: |assemblage, _| {
        let counts = &assemblage.counts;
        let variance = variance(counts, assemblage.table.as_ref());
        Ok(RawEstimate::new(richness(counts)?, variance))
    },
};

fn richness(counts: &Counts) -> Result<f64, Reason> {
    let missed = Statistics::value_only(counts).fading_sum(|k| counts.miss_probability(k))?;
    Ok(counts.observed() + missed.value)
}

/// The variance of the number of species that a resample misses.
fn variance(counts: &Counts, table: Option<&Presences>) -> f64 {
    let miss: Vec<f64> =
        (0..=2 * COMMONEST_MISSED).map(|k| counts.miss_probability(k as f64)).collect();
    let rare = counts.classes_upto(COMMONEST_MISSED as f64);
    let rare = || rare.iter().map(|class| (class.k as usize, class.f));
    let independent: f64 = rare().map(|(k, f)| f * miss[k] * (1.0 - miss[k])).sum();
    if counts.sampling() != Sampling::Multinomial && table.is_none() {
        return independent;
    }
    // First take every two species as sharing no individual or unit.
    let apart: f64 = rare()
        .flat_map(|(j, fj)| {
            rare().map(move |(k, fk)| (j, k, fj * if j == k { fk - 1.0 } else { fk }))
        })
        .map(|(j, k, pairs)| pairs * (miss[j + k] - miss[j] * miss[k]))
        .sum();
    independent + apart + table.map_or(0.0, |table| co_occurrence(table, &miss))
}

/// What pairs that share units add, by being missed together more often.
fn co_occurrence(table: &Presences, miss: &[f64]) -> f64 {
    let mut rare: Vec<&[u32]> = table.species().filter(|u| u.len() <= COMMONEST_MISSED).collect();
    rare.sort_unstable();
    let patterns: Vec<(&[u32], f64)> =
        rare.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as f64)).collect();
    let mut earlier_in_unit = vec![Vec::new(); table.units()];
    let (mut shared, mut neighbours) = (vec![0usize; patterns.len()], Vec::new());
    let mut sum = 0.0;
    for (pattern, &(units, species)) in patterns.iter().enumerate() {
        checkpoint();
        sum += species * (species - 1.0) * (miss[units.len()] - miss[2 * units.len()]);
        for &unit in units {
            for &other in &earlier_in_unit[unit as usize] {
                if shared[other] == 0 {
                    neighbours.push(other);
                }
                shared[other] += 1;
            }
            earlier_in_unit[unit as usize].push(pattern);
        }
        for other in neighbours.drain(..) {
            let (other_units, other_species): (&[u32], f64) = patterns[other];
            let both = units.len() + other_units.len();
            let union = both - std::mem::take(&mut shared[other]);
            sum += 2.0 * species * other_species * (miss[union] - miss[both]);
        }
    }
    sum
}
