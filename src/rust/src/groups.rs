//! The diversities that `compare_groups()` tests.

use extendr_api::prelude::*;
use unseen_core::analyses::curves::expected::Level;
use unseen_core::analyses::diversity::Order;
use unseen_core::analyses::groups::{
    pooled_diversity, pooled_reach, reach, typical_diversity, Reach, Replicates, Standard,
};

use crate::convert::{numbers, request, Fields};
use crate::failure::{Failure, Outcome};
use crate::guard::guarded;
use crate::survey::read_assemblages;
use crate::tables::species_columns;

fn read_orders(standard: &List) -> Outcome<Vec<Order>> {
    Ok(standard.reals("q")?.iter().map(|&q| Order::new(q)).collect())
}

fn read_level(standard: &List) -> Outcome<Level> {
    (standard.number("coverage").map(Level::Coverage))
        .or_else(|_| standard.number("size").map(Level::Size))
}

/// The groups of a list from `pooling_plan()`.
fn read_groups(plan: &List) -> Outcome<Vec<Replicates>> {
    let groups: Vec<usize> = plan.integers("group")?.iter().map(|&group| group as usize).collect();
    let table = plan.list("table")?;
    let columns = species_columns(&table, plan.integers("replicate")?, groups.len())?;
    Ok(Replicates::by_group(&columns, &groups, plan.flag("incidence")?, plan.flag("unreliable")?))
}

fn write_reach(each: &[Reach]) -> List {
    list!(
        size = numbers(each.iter().map(|reach| reach.size)),
        coverage = numbers(each.iter().map(|reach| reach.coverage))
    )
}

// The size and coverage of each assemblage of a survey.
#[extendr]
fn sample_reach_(survey: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (samples, request) = (read_assemblages(&survey, false)?, request(&settings, run));
        Ok(write_reach(&run.map(samples.len(), |i| reach(samples[i].clone(), 1.0, &request))))
    })
}

// Where the mean curve of a survey's assemblages meets the level, and their Hill numbers there.
#[extendr]
fn typical_diversity_(survey: List, weights: &[f64], standard: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (samples, request) = (read_assemblages(&survey, false)?, request(&settings, run));
        let orders = read_orders(&standard)?;
        let standard = Standard { orders: &orders, level: read_level(&standard)? };
        let found = typical_diversity(&samples, weights, &standard, &request)
            .map_err(|reason| Failure::Internal(reason.into()))?;
        Ok(list!(
            size = found.at.size,
            coverage = numbers([found.at.coverage]),
            values = numbers(found.values)
        ))
    })
}

// The size and coverage of each group's pools.
#[extendr]
fn pooled_reach_(plan: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (groups, size) = (read_groups(&plan)?, plan.count("size")?);
        let request = request(&settings, run);
        Ok(write_reach(
            &run.map(groups.len(), |i| pooled_reach(&groups[i], size, &request.child(i))),
        ))
    })
}

// Each group's Hill numbers, with their deviations replicate by replicate.
#[extendr]
fn pooled_diversity_(plan: List, standard: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (groups, size) = (read_groups(&plan)?, plan.count("size")?);
        let (orders, request) = (read_orders(&standard)?, request(&settings, run));
        let standard = Standard { orders: &orders, level: read_level(&standard)? };
        let each = run.map(groups.len(), |i| {
            pooled_diversity(&groups[i], size, &standard, &request.child(i))
        });
        Ok(list!(
            estimates = numbers(each.iter().flat_map(|group| group.estimates.iter().copied())),
            deviations = numbers(each.iter().flat_map(|group| group.deviations.iter().copied())),
            size = numbers(each.iter().map(|group| group.size))
        ))
    })
}

extendr_module! {
    mod groups;
    fn sample_reach_;
    fn typical_diversity_;
    fn pooled_reach_;
    fn pooled_diversity_;
}
