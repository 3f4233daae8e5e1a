//! Hill numbers at given sizes or coverages, and single indices of diversity.

use extendr_api::prelude::*;
use unseen_core::analyses::curves::expected::Level;
use unseen_core::analyses::diversity::Order;
use unseen_core::analyses::standardised::{index, standardise, HillNumber, Index, Point};
use unseen_core::sample::estimate::Reason;

use crate::convert::{numbers, request, texts, Fields};
use crate::failure::{Failure, Outcome};
use crate::guard::guarded;
use crate::survey::read_counts;

/// R has refused the surveys for which the core has no answer.
fn all_defined<T>(results: Vec<std::result::Result<T, Reason>>) -> Outcome<Vec<T>> {
    results.into_iter().map(|one| one.map_err(|why| Failure::Internal(why.into()))).collect()
}

// A row for each assemblage, order and level, nested in that order. `levels` has each assemblage's.
#[extendr]
fn standardise_(survey: List, orders: &[f64], levels: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (counts, request) = (read_counts(&survey)?, request(&settings, run));
        let orders: Vec<Order> = orders.iter().map(|&q| Order::new(q)).collect();
        let level = if settings.flag("by_coverage")? { Level::Coverage } else { Level::Size };
        let read =
            |own: Robj| own.as_real_slice().into_iter().flatten().map(|&x| level(x)).collect();
        let levels: Vec<Vec<Level>> = levels.values().map(read).collect();
        let found = all_defined(run.map(counts.len(), |i| {
            standardise(&counts[i], &orders, &levels[i], &request.child(i))
        }))?;
        let mut rows: Vec<(&Point, &HillNumber)> = Vec::new();
        for points in &found {
            for order in 0..orders.len() {
                rows.extend(points.iter().map(|point| (point, &point.hill[order])));
            }
        }
        Ok(list!(
            size = numbers(rows.iter().map(|row| row.0.size)),
            endless = rows.iter().map(|row| row.0.size.is_infinite()).collect::<Vec<bool>>(),
            coverage = numbers(rows.iter().map(|row| row.0.coverage)),
            coverage_se = numbers(rows.iter().map(|row| row.0.coverage_se)),
            estimate = numbers(rows.iter().map(|row| row.1.value.unwrap_or(f64::NAN))),
            se_at_size = numbers(rows.iter().map(|row| row.1.se_at_size)),
            se_at_coverage = numbers(rows.iter().map(|row| row.1.se_at_coverage)),
            note = texts(rows.iter().map(|row| row.1.value.err()))
        ))
    })
}

// Shannon's or Simpson's index of each assemblage, or its Hill number if `transformed`.
#[extendr]
fn diversity_index_(survey: List, shannon: bool, transformed: bool, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (counts, request) = (read_counts(&survey)?, request(&settings, run));
        let wanted = match (shannon, transformed) {
            (true, false) => Index::Entropy,
            (true, true) => Index::ShannonDiversity,
            (false, false) => Index::GiniSimpson,
            (false, true) => Index::SimpsonDiversity,
        };
        let found =
            all_defined(run.map(counts.len(), |i| index(&counts[i], wanted, &request.child(i))))?;
        Ok(list!(
            observed = numbers(found.iter().map(|row| row.observed)),
            estimate = numbers(found.iter().map(|row| row.value)),
            se = numbers(found.iter().map(|row| row.se))
        ))
    })
}

extendr_module! {
    mod standardised;
    fn standardise_;
    fn diversity_index_;
}
