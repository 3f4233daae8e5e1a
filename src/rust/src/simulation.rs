//! `simulate_survey()` and `assess()`.

use std::collections::BTreeMap;
use std::ops::Range;

use extendr_api::prelude::*;
use unseen_core::analyses::simulation::{
    Estimators, FixedSizeSample, IndependentSample, IndividualSample, Layout, Performance, Sampler,
    Scenario, Study, UnitCensus, UnitSample, VALUES_PER_ROW,
};
use unseen_core::runtime::Seed;
use unseen_core::sample::counts::Sampling;
use unseen_core::sample::design::Design;

use crate::convert::{numbers, request, texts, Fields};
use crate::estimators::{prediction_plan, richness_plan};
use crate::failure::Outcome;
use crate::guard::guarded;
use crate::survey::read_design;
use crate::tables::species_columns;

/// An `unseen_community`: a census of units, or a weight for each species.
enum Population {
    Units { census: UnitCensus, pooled: bool, known: Design, layout: String, clusters: usize },
    Species { kind: String, weights: Vec<f64> },
}

impl Population {
    fn read(community: &List) -> Outcome<Self> {
        let kind = community.text("kind")?;
        if kind != "units" {
            return Ok(Population::Species { kind, weights: community.reals("weight")?.to_vec() });
        }
        let (table, group) = (community.list("table")?, vec![0; community.count("total")?]);
        let census = UnitCensus::new(&species_columns(&table, &group, 1)?);
        Ok(Population::Units {
            census,
            pooled: community.text("type")? == "abundance",
            known: read_design(community),
            layout: community.text("design").unwrap_or_default(),
            clusters: community.count("n_clusters").unwrap_or(1),
        })
    }

    fn sampler<'a>(
        &'a self,
        size: f64,
        poisson: bool,
        efforts: &'a [f64],
    ) -> Box<dyn Sampler + 'a> {
        let (kind, weights) = match self {
            &Population::Units { ref census, pooled, ref known, ref layout, clusters } => {
                let layout = match (layout.as_str(), &known.cluster, &known.time, &known.coords) {
                    ("time", _, Some(time), _) => Layout::Run(time),
                    ("block", _, _, Some(places)) => Layout::Block(places),
                    ("clusters", Some(cluster), ..) => Layout::Clusters(cluster),
                    ("clusters", _, _, Some(places)) => Layout::Patches(places, clusters),
                    _ => Layout::Random,
                };
                return Box::new(UnitSample {
                    census,
                    layout,
                    size: size as usize,
                    pooled,
                    efforts,
                });
            }
            Population::Species { kind, weights } => (kind.as_str(), weights),
        };
        let independent = |scale: f64, sampling| {
            let means = weights.iter().map(|weight| weight / scale * size).collect();
            Box::new(IndependentSample::new(means, sampling, efforts))
        };
        match kind {
            "individuals" => Box::new(IndividualSample { population: weights, size, efforts }),
            "probabilities" => independent(1.0, Sampling::Incidence { units: size }),
            _ if poisson => independent(weights.iter().sum(), Sampling::Poisson),
            _ => Box::new(FixedSizeSample { weights, size, efforts }),
        }
    }
}

/// Reads a list from `new_study()`, and hands `work` the `count` trials that follow `first`.
fn with_study<T>(
    study: &List,
    count: f64,
    settings: &List,
    work: impl FnOnce(&Study, Range<usize>) -> T,
) -> Outcome<T> {
    let populations = (study.list("communities")?.values())
        .map(|community| Population::read(&community.try_into()?))
        .collect::<Outcome<Vec<_>>>()?;
    let table = study.list("scenarios")?;
    let (communities, sizes) = (table.integers("community")?, table.reals("size")?);
    let (fractions, corrected) = (table.reals("fraction")?, study.flag("corrected")?);
    let (misnamed, declared) = (table.reals("misnamed")?, table.integers("declared")?);
    let sampling = table.read("sampling", |names| names.as_string_vector())?;
    let (efforts, root) = (study.reals("effort").unwrap_or(&[]), settings.number("seed")?);
    let scenarios = (0..sizes.len()).map(|i| {
        let community = communities[i] as usize - 1;
        Scenario {
            sampler: populations[community].sampler(sizes[i], sampling[i] == "poisson", efforts),
            misnamed: misnamed[i],
            declared: declared[i] != 0,
            fraction: Some(fractions[i]).filter(|q| corrected && q.is_finite()),
            // Branching by the size itself frees its results from the other sizes asked for.
            seed: Seed::new(root as u64).child(community).child(sizes[i] as usize),
        }
    });
    let study = Study { scenarios: scenarios.collect(), nsim: study.count("nsim")? };
    let first = settings.count("first")?;
    Ok(work(&study, first..first + count as usize))
}

fn from_one(indices: impl Iterator<Item = usize>) -> Vec<i32> {
    indices.map(|index| index as i32 + 1).collect()
}

// For each trial, the cells of its table, the census's units behind the rows and their clusters, the
// new species found at each effort, and a seed for R's generator.
#[extendr]
fn draw_surveys_(study: List, count: f64, settings: List) -> Robj {
    guarded(&settings, |run| {
        let draws = with_study(&study, count, &settings, |study, trials| {
            run.map(trials.len(), |i| {
                let (trial, draw) = (trials.start + i, study.draw(trials.start + i));
                let cells = study.cells(trial, &draw);
                let units = from_one(draw.units.into_iter());
                let cluster = from_one(draw.design.cluster.into_iter().flatten());
                (cells, units, cluster, draw.discoveries, study.seed_for_caller(trial))
            })
        })?;
        Ok(List::from_values(draws.into_iter().map(
            |(cells, units, cluster, discoveries, seed)| {
                list!(
                    row = from_one(cells.iter().map(|cell| cell.0)),
                    species = from_one(cells.iter().map(|cell| cell.1)),
                    count = numbers(cells.iter().map(|cell| cell.2)),
                    units = units,
                    cluster = cluster,
                    discoveries = discoveries,
                    seed = seed
                )
            },
        )))
    })
}

// The trials' rows end to end, and the first reason for each row of the summary that had a failure.
#[extendr]
fn run_trials_(study: List, plan: List, count: f64, settings: List) -> Robj {
    guarded(&settings, |run| {
        let estimators = match study.reals("effort") {
            Ok(efforts) => Estimators::Prediction(prediction_plan(&plan)?, efforts),
            Err(_) => Estimators::Richness(richness_plan(&plan)?),
        };
        let batches = with_study(&study, count, &settings, |study, trials| {
            study.run(trials, &estimators, &request(&settings, run))
        })?;
        let length = batches.iter().map(|batch| batch.values.len()).sum();
        let mut values = Robj::from(Doubles::new(length));
        let mut unfilled = values.as_real_slice_mut().unwrap_or_default();
        let mut reasons = BTreeMap::new();
        for batch in batches {
            let (next, rest) = unfilled.split_at_mut(batch.values.len());
            next.copy_from_slice(&batch.values);
            unfilled = rest;
            for (row, reason) in batch.reasons {
                reasons.entry(row).or_insert(reason);
            }
        }
        Ok(list!(
            values = values,
            failed_row = from_one(reasons.keys().copied()),
            reason = texts(reasons.values().map(|reason| Some(reason.as_str())))
        ))
    })
}

// The measures of each scenario and row, from `nsim` trials of `rows` rows in each scenario.
#[extendr]
fn summarise_trials_(values: &[f64], truth: &[f64], settings: List) -> Robj {
    guarded(&settings, |run| {
        let (rows, nsim) = (settings.count("rows")?, settings.count("nsim")?);
        let scenarios: Vec<_> =
            values.chunks(nsim * rows * VALUES_PER_ROW).zip(truth.chunks(rows)).collect();
        let summaries = run.map(scenarios.len(), |i| {
            Performance::of_rows(scenarios[i].0, scenarios[i].1).map(|row| row.measures()).collect()
        });
        let summaries: Vec<_> = <[Vec<_>]>::concat(&summaries);
        let names = Performance::default().measures().map(|(name, _)| name);
        let columns = (0..names.len()).map(|j| numbers(summaries.iter().map(|row| row[j].1)));
        Ok(List::from_names_and_values(names, columns)?)
    })
}

extendr_module! {
    mod simulation;
    fn draw_surveys_;
    fn run_trials_;
    fn summarise_trials_;
}
