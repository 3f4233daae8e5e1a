//! `fit_abundance()` and `fit_capture()`.

use extendr_api::prelude::*;
use unseen_core::estimators::capture::catalogue::{Estimator, ESTIMATORS};
use unseen_core::estimators::models::catalogue::{Model, Options, MODELS};
use unseen_core::estimators::models::cells::Tail;
use unseen_core::estimators::models::likelihood::Likelihood;
use unseen_core::estimators::models::report::{designed, report, Report};
use unseen_core::sample::survey::Assemblage;

use crate::convert::{estimate_columns, numbers, request, texts, Fields};
use crate::estimators::read_plan;
use crate::guard::guarded;
use crate::survey::read_assemblages;

fn read_likelihood(settings: &List) -> Option<Likelihood> {
    match settings.text("likelihood").ok()?.as_str() {
        "unconditional" => Some(Likelihood::Unconditional),
        _ => Some(Likelihood::Conditional),
    }
}

/// The table's columns, and the parameters and frequencies of all its rows end to end.
fn write_reports(assemblages: &[Assemblage], reports: &[Report]) -> List {
    let column = |value: fn(&Report) -> f64| numbers(reports.iter().map(value));
    let parameters = || reports.iter().flat_map(|report| &report.parameters);
    let frequencies = || reports.iter().map(|report| &report.frequencies);
    list!(
        observed = numbers(assemblages.iter().map(|assemblage| assemblage.counts.observed())),
        columns = estimate_columns(reports.iter().map(|report| &report.estimate)),
        loglik = column(|report| report.loglik),
        aic = column(Report::aic),
        cutoff = reports.iter().map(|report| report.cutoff).collect::<Vec<f64>>(),
        chisq = column(|report| report.goodness.statistic),
        df = column(|report| report.goodness.df),
        p_value = column(|report| report.goodness.p_value),
        gradient = column(|report| report.certificate),
        parameters = list!(
            size = column(|report| report.parameters.len() as f64),
            parameter = texts(parameters().map(|parameter| Some(parameter.name.as_str()))),
            estimate = numbers(parameters().map(|parameter| parameter.value)),
            se = numbers(parameters().map(|parameter| parameter.se))
        ),
        frequencies = list!(
            size = column(|report| report.frequencies.observed.len() as f64),
            open_ended = frequencies().map(|cells| cells.open_ended).collect::<Vec<bool>>(),
            observed = numbers(frequencies().flat_map(|cells| cells.observed.iter().copied())),
            fitted = numbers(frequencies().flat_map(|cells| cells.fitted.iter().copied()))
        )
    )
}

// A row for each assemblage and step of the plan. A cut-off of NA is chosen by goodness of fit.
#[extendr]
fn fit_abundance_(survey: List, plan: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let plan = read_plan(&plan, Model::named)?;
        let assemblages = read_assemblages(&survey, false)?;
        let options = Options {
            tail: match settings.text("tail")?.as_str() {
                "truncate" => Tail::Truncate,
                "censor" => Tail::Censor,
                _ => Tail::Drop,
            },
            likelihood: read_likelihood(&settings),
            components: settings.count("components").ok(),
            extra_starts: settings.count("starts")?,
        };
        let (base, first) = (request(&settings, run), settings.count("first")?);
        let reports = run.map(assemblages.len() * plan.len(), |row| {
            let (i, (model, cutoff)) = (row / plan.len(), plan[row % plan.len()]);
            let cutoff = Some(cutoff).filter(|cutoff| !cutoff.is_nan());
            let request = base.child(first + i);
            designed(&assemblages[i], &request, |s| report(model, s, cutoff, &options, &request))
        });
        Ok(write_reports(&assemblages, &reports))
    })
}

// A row for each assemblage and step of the plan, whose cut-offs are ignored.
#[extendr]
fn fit_capture_(survey: List, plan: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let plan = read_plan(&plan, Estimator::named)?;
        let assemblages = read_assemblages(&survey, true)?;
        let likelihood = read_likelihood(&settings).unwrap_or(Likelihood::Conditional);
        let request = request(&settings, run);
        let reports = run.map(assemblages.len() * plan.len(), |row| {
            let (sample, model) = (&assemblages[row / plan.len()], plan[row % plan.len()].0);
            designed(sample, &request, |sample| model.report(sample, likelihood, &request))
        });
        Ok(write_reports(&assemblages, &reports))
    })
}

#[extendr]
fn model_names_() -> List {
    list!(
        abundance = texts(MODELS.iter().map(|model| Some(model.name))),
        capture = texts(ESTIMATORS.iter().map(|estimator| Some(estimator.name)))
    )
}

extendr_module! {
    mod fits;
    fn fit_abundance_;
    fn fit_capture_;
    fn model_names_;
}
