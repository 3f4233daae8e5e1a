//! `accumulation()`, `hill_numbers()`, `effort_needed()` and `fit_curve()`.

use extendr_api::prelude::*;
use unseen_core::analyses::curves::designed::{observed, trace};
use unseen_core::analyses::curves::effort::{effort_needed, Goal};
use unseen_core::analyses::curves::fit::{predict, Fit, Points};
use unseen_core::analyses::curves::plan::{Measure, Plan, Point, Scale, Way};
use unseen_core::analyses::curves::shapes::{shape, Span, Working, SHAPES};
use unseen_core::analyses::diversity::Order;
use unseen_core::method::Request;
use unseen_core::runtime::{paced, Run};

use crate::convert::{estimate_columns, numbers, request, texts, Fields};
use crate::estimators::{prediction_plan, read_for_predictors, richness_plan};
use crate::failure::Outcome;
use crate::guard::guarded;
use crate::survey::read_assemblages;

/// R keeps a fitted curve as this many numbers: intercept, scale and the three of its rise.
const CURVE_LENGTH: usize = 5;

/// The double vectors in the list called `name`.
fn vectors(list: &List, name: &str) -> Outcome<Vec<Vec<f64>>> {
    list.read(name, |items| items.as_list()?.values().map(|item| item.as_real_vector()).collect())
}

// A row for each assemblage, order, estimator and position. `settings` has each assemblage's
// `positions`. `observed` has a value for each assemblage and order.
#[extendr]
fn accumulation_(survey: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let estimators =
            settings.list("estimators").map_or(Ok(Vec::new()), |p| richness_plan(&p))?;
        let estimators = &Vec::from_iter(estimators.iter().map(|step| step.0));
        let orders = Vec::from_iter(paced(settings.reals("q")?).map(|&q| Order::new(q)));
        let way = match settings.text("method")?.as_str() {
            "exact" => Way::Exact,
            "coleman" => Way::Coleman,
            "random" => Way::Random,
            _ => Way::Collector,
        };
        let scale = match settings.text("scale")?.as_str() {
            "size" => Scale::Size,
            "multiple" => Scale::Multiple,
            "coverage" => Scale::Coverage,
            _ => Scale::Whole,
        };
        let (measure, with_observed) = match settings.text("measure").ok().as_deref() {
            Some("completeness") => (Measure::Completeness, true),
            Some("evenness") => (Measure::Evenness, true),
            given => (Measure::Diversity, given.is_some()),
        };
        let draws = settings.flag("draws")?;
        let (base, first) = (request(&settings, run), settings.count("first")?);
        let with_tables = match way {
            Way::Exact => base.nboot > 0,
            way => way != Way::Coleman,
        };
        let samples = read_assemblages(&survey, with_tables)?;
        let positions = vectors(&settings, "positions")?;
        let curves = run.map(samples.len() * orders.len(), |curve| {
            let (i, order) = (curve / orders.len(), &orders[curve % orders.len()]);
            let plan = Plan { way, scale, estimators, order, measure, draws };
            let seen = with_observed.then(|| observed(&plan, &samples[i], &base));
            (trace(&plan, &samples[i], &positions[i], &base.child(first + i)), seen)
        });
        let points = || curves.iter().flat_map(|curve| &curve.0);
        let kept = if draws { base.nboot } else { 0 };
        let draw = |point: &Point, i: usize| point.draws.get(i).copied().unwrap_or(f64::NAN);
        Ok(list!(
            size = numbers(points().map(|point| point.size)),
            part = texts(points().map(|point| point.part)),
            multiple = numbers(points().map(|point| point.multiple)),
            columns = estimate_columns(points().map(|point| &point.species)),
            coverage = numbers(points().map(|point| point.coverage)),
            coverage_lower = numbers(points().map(|point| point.coverage_limits.0)),
            coverage_upper = numbers(points().map(|point| point.coverage_limits.1)),
            observed = numbers(curves.iter().filter_map(|curve| curve.1)),
            draws = numbers(points().flat_map(|point| (0..kept).map(move |i| draw(point, i))))
        ))
    })
}

// A row for each assemblage, step of the plan and target.
#[extendr]
fn effort_needed_(survey: List, plan: List, targets: &[f64], settings: List) -> Robj {
    guarded(&settings, |run| {
        let plan = prediction_plan(&plan)?;
        let goal = match settings.text("goal")?.as_str() {
            "completeness" => Goal::Completeness,
            "coverage" => Goal::Coverage,
            _ => Goal::NewSpecies,
        };
        let samples = read_for_predictors(&survey, &plan)?;
        let (base, first) = (request(&settings, run), settings.count("first")?);
        let rows = run.map(samples.len() * plan.len(), |row| {
            let (i, (predictor, cutoff)) = (row / plan.len(), plan[row % plan.len()]);
            let request = Request { cutoff, ..base.child(first + i) };
            effort_needed(predictor, &samples[i], goal, targets, &request)
        });
        Ok(list!(
            columns = estimate_columns(rows.iter().flatten().map(|row| &row.effort)),
            new_species = numbers(rows.iter().flatten().map(|row| row.new_species))
        ))
    })
}

#[extendr]
fn curve_names_() -> Robj {
    texts(SHAPES.iter().map(|shape| Some(shape.name)))
}

/// A row for each of `count` assemblages and each `model` of the settings.
fn fit_curves(
    count: usize,
    points: impl Fn(usize, &Request) -> Points + Sync,
    settings: &List,
    run: &Run,
) -> Outcome<List> {
    let shapes = settings.each_named("model", shape)?;
    let (base, first) = (request(settings, run), settings.count("first")?);
    let found = run.map(count, |i| {
        let request = base.child(first + i);
        let points = points(i, &request);
        let fits = run.map(shapes.len(), |j| Fit::new(shapes[j], &points, &request));
        (points.efforts, points.species, points.observed, fits)
    });
    let fits = || found.iter().flat_map(|assemblage| &assemblage.3);
    let stored = |curve: &Working| [curve.intercept, curve.scale].into_iter().chain(curve.rise);
    let curves: Vec<_> = fits().map(|fit| numbers(fit.curves.iter().flat_map(stored))).collect();
    let names = shapes.iter().flat_map(|shape| shape.parameters).map(|&name| Some(name));
    Ok(list!(
        observed = numbers(found.iter().map(|assemblage| assemblage.2)),
        effort = List::from_values(found.iter().map(|assemblage| assemblage.0.clone())),
        species = List::from_values(found.iter().map(|assemblage| assemblage.1.clone())),
        columns = estimate_columns(fits().map(|fit| &fit.richness)),
        loglik = numbers(fits().map(|fit| fit.loglik)),
        aic = numbers(fits().map(|fit| fit.aic)),
        rmse = numbers(fits().map(|fit| fit.rmse)),
        curves = List::from_values(curves),
        parameter_count = numbers(fits().map(|fit| fit.parameters.len() as f64)),
        parameter_names = texts((0..count).flat_map(|_| names.clone())),
        parameters = estimate_columns(fits().flat_map(|fit| &fit.parameters))
    ))
}

// Curves fitted to the rarefaction of each assemblage.
#[extendr]
fn fit_survey_curves_(survey: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let samples = read_assemblages(&survey, survey.text("type")? == "incidence")?;
        fit_curves(samples.len(), |i, r| Points::rarefied(&samples[i], r), &settings, run)
    })
}

// Curves fitted to lists of `effort` and `species`, with a vector for each assemblage.
#[extendr]
fn fit_recorded_curves_(points: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (efforts, species) = (vectors(&points, "effort")?, vectors(&points, "species")?);
        fit_curves(efforts.len(), |i, _| Points::recorded(&efforts[i], &species[i]), &settings, run)
    })
}

// A row for each of the `fits` and each of its efforts `at`.
#[extendr]
fn predict_curves_(fits: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let (shapes, conf) = (fits.each_named("model", shape)?, settings.number("conf")?);
        let (stored, at) = (vectors(&fits, "curves")?, vectors(&fits, "at")?);
        let (efforts, observed) = (vectors(&fits, "effort")?, fits.reals("observed")?);
        let rows = run.map(shapes.len(), |i| {
            let curve =
                |c: &[f64]| Working { intercept: c[0], scale: c[1], rise: [c[2], c[3], c[4]] };
            let curves: Vec<_> = stored[i].chunks_exact(CURVE_LENGTH).map(curve).collect();
            predict(shapes[i], &curves, (Span::of(&efforts[i]), observed[i]), &at[i], conf)
        });
        Ok(estimate_columns(rows.iter().flatten()))
    })
}

extendr_module! {
    mod curves;
    fn accumulation_;
    fn effort_needed_;
    fn curve_names_;
    fn fit_survey_curves_;
    fn fit_recorded_curves_;
    fn predict_curves_;
}
