//! Shared species and similarity.

use extendr_api::prelude::*;
use unseen_core::analyses::comparison::shared::{self, RareShared};
use unseen_core::analyses::comparison::similarity::{self, Similarity};
use unseen_core::analyses::comparison::{Measure, Sample, Samples, SharedCounts};
use unseen_core::runtime::checkpoint;
use unseen_core::sample::counts::Sampling;

use crate::convert::{estimate_columns, numbers, request, Fields};
use crate::failure::Outcome;
use crate::guard::guarded;

/// Reads a list from `several_communities()`: a column of `counts` and the `units` of each.
fn read_samples(communities: &List) -> Outcome<Samples> {
    let (counts, units) = (communities.reals("counts")?, communities.reals("units")?);
    let names = communities.read("shown_names", |names| names.as_string_vector())?;
    let species = counts.len() / units.len();
    let sample = |(j, &units): (usize, &f64)| {
        let sampling =
            if units.is_finite() { Sampling::Incidence { units } } else { Sampling::Multinomial };
        checkpoint();
        let mut sample = Sample::new(&counts[j * species..][..species], sampling);
        sample.name.clone_from(&names[j]);
        sample
    };
    Ok(Samples::new(units.iter().enumerate().map(sample).collect()))
}

fn write_sizes(samples: &Samples) -> List {
    list!(
        totals = numbers(samples.each().iter().map(Sample::total)),
        observed = numbers(samples.each().iter().map(Sample::observed)),
        anywhere = samples.observed(),
        everywhere = samples.observed_everywhere()
    )
}

/// f11, f1+, f+1, f2+, f+2 and f22.
fn write_shared(shared: &SharedCounts) -> Robj {
    let in_one = [(0, 1), (1, 1), (0, 2), (1, 2)].map(|(j, k)| shared.in_one(j, k));
    numbers([shared.in_both(1)].iter().chain(&in_one).chain(&[shared.in_both(2)]).map(|f| f.value))
}

/// All the empirical values, then all the estimated ones.
fn write_similarities(rows: &[Similarity]) -> List {
    let empirical = rows.iter().map(|row| &row.empirical);
    estimate_columns(empirical.chain(rows.iter().map(|row| &row.estimated)))
}

// The shared species of two communities; the coverage-based rows come first, for abundance data.
#[extendr]
fn shared_species_(communities: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (samples, request) = (read_samples(&communities)?, request(&settings, run));
        let by_coverage = (communities.text("type")? == "abundance")
            .then(|| shared::coverage_estimates(&samples, &request));
        let by_chao = shared::chao_estimates(&samples, &request);
        let rare = RareShared::new(&samples);
        let group = rare.individuals.into_iter().chain([rare.species, rare.coverage]);
        Ok(list!(
            sizes = write_sizes(&samples),
            shared = write_shared(&SharedCounts::new(&samples)),
            rare_shared = write_shared(&SharedCounts::rare(&samples)),
            rare_group = numbers(group.chain(rare.covariation)),
            columns = estimate_columns(by_coverage.iter().flatten().chain(&by_chao))
        ))
    })
}

// The `measures` of two communities.
#[extendr]
fn similarity_pair_(communities: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (samples, request) = (read_samples(&communities)?, request(&settings, run));
        let (measures, z) =
            (settings.each_named("measures", Measure::named)?, settings.number("z")?);
        Ok(list!(
            sizes = write_sizes(&samples),
            shared = write_shared(&SharedCounts::new(&samples)),
            columns = write_similarities(&similarity::of_pair(&samples, &measures, z, &request))
        ))
    })
}

// The `measures` of all the communities, then each of the `pair_measures` for every pair.
#[extendr]
fn similarity_many_(communities: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (samples, request) = (read_samples(&communities)?, request(&settings, run));
        let (measures, z) =
            (settings.each_named("measures", Measure::named)?, settings.number("z")?);
        let pair_measures = settings.each_named("pair_measures", Measure::named)?;
        let together = similarity::of_many(&samples, &measures, z, &request.child(0));
        let pairs = similarity::pairwise(&samples, &pair_measures, z, &request.child(1));
        let of_measure = |i: usize| pairs.iter().map(move |pair| &pair.estimated[i]);
        Ok(list!(
            sizes = write_sizes(&samples),
            shared = numbers(pairs.iter().map(|pair| pair.shared)),
            columns = write_similarities(&together),
            pairwise = estimate_columns((0..pair_measures.len()).flat_map(of_measure))
        ))
    })
}

extendr_module! {
    mod comparison;
    fn shared_species_;
    fn similarity_pair_;
    fn similarity_many_;
}
