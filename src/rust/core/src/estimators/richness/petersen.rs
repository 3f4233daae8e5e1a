//! Petersen's two-sample estimator, averaged over random halvings of the units.

use rand::seq::SliceRandom;

use crate::method::{Engine, RawEstimate, Request};
use crate::numeric::laws::ln_missed;
use crate::runtime::paced;
use crate::sample::estimate::Reason;
use crate::sample::presences::Presences;
use crate::sample::statistics::Statistics;
use crate::sample::survey::Assemblage;

const HALVINGS: usize = 1000;
/// Halvings are tried this many at once, one to each bit of a word.
const BATCH: usize = 50;
/// So few units may well be lists, for which the name suggests another estimator.
const MOST_LISTS: f64 = 5.0;

pub(super) const ENGINE: Engine = Engine::Custom {
    point: |assemblage, request| Ok(mean_over_halvings(assemblage, request)?.0),
    full: |assemblage, request| {
        let (value, usable) = mean_over_halvings(assemblage, request)?;
        let mut raw = RawEstimate::new(value, variance(assemblage, value)?);
        if assemblage.counts.size() <= MOST_LISTS {
            raw.note.add(&not_lincoln_petersen(assemblage.require_table()?));
        }
        if usable < HALVINGS {
            raw.note.add(&format!(
                "{} of {HALVINGS} halvings had no species in both halves and were left out.",
                HALVINGS - usable
            ));
        }
        Ok(raw)
    },
};

fn not_lincoln_petersen(table: &Presences) -> String {
    let remedy = if table.units() == 2 {
        let holding =
            |wanted: &[u32]| table.species().filter(|&units| units == wanted).count() as f64;
        let both = holding(&[0, 1]);
        let estimate = (holding(&[0]) + both) * (holding(&[1]) + both) / both;
        format!("\"Mt\" gives Lincoln-Petersen's estimate, which is {estimate:.0}")
    } else {
        "\"Mt\" extends Lincoln-Petersen's estimate to several lists".to_owned()
    };
    format!("This is Magnussen's method for many plots, not Lincoln-Petersen's. {remedy}.")
}

/// The mean estimate, and the number of halvings that had one.
fn mean_over_halvings(assemblage: &Assemblage, request: &Request) -> Result<(f64, usize), Reason> {
    let table = assemblage.require_table()?;
    let batches = request.run.map(HALVINGS / BATCH, |batch| halve(table, &request.child(batch)));
    let estimates: Vec<f64> = batches.into_iter().flatten().filter(|s| s.is_finite()).collect();
    if estimates.is_empty() {
        return Err("No species was found in both halves of the units. Use \"chao2\".".into());
    }
    Ok((estimates.iter().sum::<f64>() / estimates.len() as f64, estimates.len()))
}

fn halve(table: &Presences, request: &Request) -> [f64; BATCH] {
    let mut rng = request.seed.rng();
    let mut order: Vec<usize> = (0..table.units()).collect();
    let mut in_first = vec![0u64; table.units()];
    for bit in 0..BATCH {
        let (first_half, _) = order.partial_shuffle(&mut rng, table.units() / 2);
        first_half.iter().for_each(|&unit| in_first[unit] |= 1 << bit);
    }
    let (mut only_first, mut only_second) = ([0.0; BATCH], [0.0; BATCH]);
    let count_bits = |mut bits: u64, counts: &mut [f64; BATCH]| {
        bits &= (1 << BATCH) - 1;
        while bits != 0 {
            counts[bits.trailing_zeros() as usize] += 1.0;
            bits &= bits - 1;
        }
    };
    for units in paced(table.species()) {
        let halves = units.iter().map(|&unit| in_first[unit as usize]);
        let (always, ever) =
            halves.fold((u64::MAX, 0), |(all, any), bits| (all & bits, any | bits));
        count_bits(always, &mut only_first);
        count_bits(!ever, &mut only_second);
    }
    let observed = table.species().len() as f64;
    std::array::from_fn(|bit| {
        let second = observed - only_first[bit];
        observed * second / (second - only_second[bit])
    })
}

/// The delta-method variance of the ratio of expected counts, which the mean closely follows.
fn variance(assemblage: &Assemblage, richness: f64) -> Result<f64, Reason> {
    let statistics = Statistics::new(&assemblage.counts);
    let units = assemblage.counts.size();
    let confined_to = |half: f64| {
        // Commoner species are all but never confined to one half.
        statistics.sum(60.0, |k| ln_missed(units, k, units - half).exp())
    };
    let first_half = (units / 2.0).floor();
    let second = statistics.observed() - confined_to(first_half)?;
    let ratio = statistics.observed() * second / (second - confined_to(units - first_half)?);
    Ok(statistics.delta_variance(ratio, richness))
}
