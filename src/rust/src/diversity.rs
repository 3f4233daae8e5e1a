//! The description and the diversity of one assemblage.

use extendr_api::prelude::*;
use unseen_core::analyses::diversity::diversity;
use unseen_core::sample::description::{describe, GroupDescription};
use unseen_core::sample::estimate::Estimate;

use crate::convert::{estimate_columns, numbers, request, Fields};
use crate::guard::guarded;
use crate::survey::read_assemblages;

fn write_group(group: GroupDescription) -> List {
    list!(
        species = numbers([group.species]),
        total = numbers([group.total]),
        coverage = numbers([group.coverage]),
        cv = numbers([group.cv]),
        inflated_cv = numbers([group.inflated_cv])
    )
}

// The figures that describe a survey's first assemblage.
#[extendr]
fn describe_sample_(survey: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (assemblage, request) = (&read_assemblages(&survey, true)?[0], request(&settings, run));
        let description = describe(assemblage, request.cutoff);
        let nothing_unseen = Estimate::nothing_unseen(&assemblage.counts, 1.0, request.z());
        Ok(list!(
            observed = assemblage.counts.observed(),
            coverage = numbers([description.coverage]),
            whole = write_group(description.whole),
            rare = write_group(description.rare),
            nothing_unseen_lower = numbers([nothing_unseen.lower]),
            rare_units = numbers([description.rare_units])
        ))
    })
}

// The entropies, Simpson indices and Hill numbers of a survey's first assemblage, end to end.
#[extendr]
fn diversity_(survey: List, orders: &[f64], settings: List) -> Robj {
    guarded(&settings, |run| {
        let assemblage = &read_assemblages(&survey, false)?[0];
        let found = diversity(assemblage, orders, settings.number("z")?, &request(&settings, run));
        let parts = [
            found.entropy,
            found.shannon_diversity,
            found.simpson,
            found.simpson_diversity,
            found.estimated,
            found.empirical,
        ];
        Ok(estimate_columns(parts.iter().flatten()))
    })
}

extendr_module! {
    mod diversity;
    fn describe_sample_;
    fn diversity_;
}
