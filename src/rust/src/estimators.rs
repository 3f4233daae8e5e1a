//! `richness()`, `predict_new()`, `SuperDuplicates()` and the method tables.

use extendr_api::prelude::*;
use unseen_core::prediction::{self, Predictor};
use unseen_core::request::Request;
use unseen_core::richness::superduplicates::{SpeciesList, Variance};
use unseen_core::richness::{self, Method};
use unseen_core::survey::Needs;

use crate::convert::{estimate_columns, numbers, request, texts, Fields};
use crate::guard::{guarded, Failure, Outcome};
use crate::survey::read_assemblages;

/// Pairs each `method` of a list from `method_plan()` with its `cutoff`.
pub fn read_plan<M>(plan: &List, find: fn(&str) -> Option<M>) -> Outcome<Vec<(M, f64)>> {
    let names = plan.read("method", |names| names.as_string_vector())?;
    let step = |(name, &cutoff): (&String, &f64)| {
        let method = find(name).ok_or_else(|| Failure::Internal(format!("no method {name}")))?;
        Ok((method, cutoff))
    };
    names.iter().zip(plan.reals("cutoff")?).map(step).collect()
}

/// The richness methods of a plan, with their cut-offs.
pub fn richness_plan(plan: &List) -> Outcome<Vec<(&'static Method, f64)>> {
    read_plan(plan, richness::method)
}

/// The predictors of a plan, with their cut-offs.
pub fn prediction_plan(plan: &List) -> Outcome<Vec<(&'static Predictor, f64)>> {
    read_plan(plan, prediction::predictor)
}

// A row for each assemblage and step of the plan. `first` numbers the survey's first assemblage
// among those of the whole call, so that a chunk draws the same random numbers as the whole.
#[extendr]
fn richness_(survey: List, plan: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let plan = richness_plan(&plan)?;
        let with_tables = plan.iter().any(|(method, _)| method.may_use_table);
        let assemblages = read_assemblages(&survey, with_tables)?;
        let (base, first) = (request(&settings, run), settings.count("first")?);
        let (fractions, with_draws) = (settings.reals("fraction").ok(), settings.flag("draws")?);
        let rows = run.map(assemblages.len() * plan.len(), |row| {
            let (i, (method, cutoff)) = (row / plan.len(), plan[row % plan.len()]);
            let request =
                Request { cutoff, fraction: fractions.map(|q| q[i]), ..base.child(first + i) };
            let draws = with_draws.then(|| method.bootstrap_draws(&assemblages[i], &request));
            (method.estimate(&assemblages[i], &request), draws.unwrap_or_default())
        });
        Ok(list!(
            observed = numbers(assemblages.iter().map(|assemblage| assemblage.counts.observed())),
            columns = estimate_columns(rows.iter().map(|(estimate, _)| estimate)),
            draws = numbers(rows.iter().flat_map(|(_, draws)| draws.iter().copied()))
        ))
    })
}

// A row for each assemblage, step of the plan and effort.
#[extendr]
fn predict_new_(survey: List, plan: List, efforts: &[f64], settings: List) -> Robj {
    guarded(&settings, |run| {
        let plan = prediction_plan(&plan)?;
        let with_tables = plan
            .iter()
            .any(|(predictor, _)| matches!(predictor.engine, prediction::Engine::Custom(_)));
        let assemblages = read_assemblages(&survey, with_tables)?;
        let (base, first) = (request(&settings, run), settings.count("first")?);
        let rows = run.map(assemblages.len() * plan.len(), |row| {
            let (i, (predictor, cutoff)) = (row / plan.len(), plan[row % plan.len()]);
            predictor.predict(
                &assemblages[i],
                &Request { cutoff, ..base.child(first + i) },
                efforts,
            )
        });
        Ok(estimate_columns(rows.iter().flatten()))
    })
}

// A row for each list; `units` is NA where it is unknown.
#[extendr]
fn superduplicates_(observed: &[f64], uniques: &[f64], units: &[f64], settings: List) -> Robj {
    guarded(&settings, |run| {
        let (base, first) = (request(&settings, run), settings.count("first")?);
        let variance =
            if settings.flag("bootstrap")? { Variance::Bootstrap } else { Variance::Asymptotic };
        let rows = run.map(observed.len(), |i| {
            let units = Some(units[i]).filter(|units| units.is_finite());
            let list = SpeciesList { observed: observed[i], uniques: uniques[i], units };
            (list.duplicates(), list.estimate(variance, &base.child(first + i)))
        });
        Ok(list!(
            duplicates = numbers(rows.iter().map(|row| row.0)),
            columns = estimate_columns(rows.iter().map(|row| &row.1))
        ))
    })
}

/// The columns that describe a table of methods or of predictors, whose fields share names.
macro_rules! describe {
    ($rows:expr) => {
        list!(
            method = texts($rows.map(|row| Some(row.name))),
            data = texts($rows.map(|row| Some(row.needs.label()))),
            interval = texts($rows.map(|row| Some(row.interval))),
            source = texts($rows.map(|row| Some(row.source))),
            cutoff = $rows.map(|row| row.uses_cutoff).collect::<Vec<bool>>(),
            random_on = texts($rows.map(|row| row.random_on.map(Needs::label)))
        )
    };
}

#[extendr]
fn method_tables_() -> List {
    list!(
        richness = describe!(richness::methods()),
        prediction = describe!(prediction::predictors())
    )
}

extendr_module! {
    mod estimators;
    fn richness_;
    fn predict_new_;
    fn superduplicates_;
    fn method_tables_;
}
