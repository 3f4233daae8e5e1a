//! `richness()`, `predict_new()`, `SuperDuplicates()` and the method tables.

use extendr_api::prelude::*;
use unseen_core::catalogue;
use unseen_core::estimators::richness::superduplicates::{SpeciesList, Variance};
use unseen_core::method::{Entry, Method, Predictor, Request};
use unseen_core::sample::survey::{Assemblage, Needs};

use crate::convert::{estimate_columns, numbers, request, texts, Fields};
use crate::failure::Outcome;
use crate::guard::guarded;
use crate::survey::read_assemblages;

/// Pairs each `method` of a list from `method_plan()` with its `cutoff`.
pub fn read_plan<M>(plan: &List, find: fn(&str) -> Option<M>) -> Outcome<Vec<(M, f64)>> {
    let cutoffs = plan.reals("cutoff")?.iter().copied();
    Ok(plan.each_named("method", find)?.into_iter().zip(cutoffs).collect())
}

/// The richness methods of a plan, with their cut-offs.
pub fn richness_plan(plan: &List) -> Outcome<Vec<(&'static Method, f64)>> {
    read_plan(plan, catalogue::method)
}

/// The predictors of a plan, with their cut-offs.
pub fn prediction_plan(plan: &List) -> Outcome<Vec<(&'static Predictor, f64)>> {
    read_plan(plan, catalogue::predictor)
}

/// Incidence data always bring their tables, since any predictor warns of patchy units.
pub fn read_for_predictors(survey: &List, plan: &[(&Predictor, f64)]) -> Outcome<Vec<Assemblage>> {
    let may_use_table = plan.iter().any(|(predictor, _)| predictor.may_use_table);
    read_assemblages(survey, may_use_table || survey.text("type")? == "incidence")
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
        let assemblages = read_for_predictors(&survey, &plan)?;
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

/// The columns that describe a table of methods or of predictors.
fn describe<E: 'static>(rows: impl Iterator<Item = &'static Entry<E>> + Clone) -> List {
    let column = |text: fn(&Entry<E>) -> Option<&'static str>| texts(rows.clone().map(text));
    list!(
        method = column(|row| Some(row.name)),
        data = column(|row| Some(row.needs.label())),
        interval = column(|row| Some(row.interval)),
        source = column(|row| Some(row.source)),
        cutoff = rows.clone().map(|row| row.uses_cutoff).collect::<Vec<bool>>(),
        random_on = column(|row| row.random_on.map(Needs::label))
    )
}

#[extendr]
fn method_tables_() -> List {
    list!(richness = describe(catalogue::methods()), prediction = describe(catalogue::predictors()))
}

extendr_module! {
    mod estimators;
    fn richness_;
    fn predict_new_;
    fn superduplicates_;
    fn method_tables_;
}
