//! The trial loop: draw a survey, apply every estimator, and keep what each said.

use std::collections::BTreeMap;
use std::ops::Range;

use rand::Rng;

use super::{Cell, Draw, Sampler};
use crate::method::{Method, Predictor, Request};
use crate::numeric::laws::binomial;
use crate::runtime::{checkpoint, Generator, Seed};
use crate::sample::design::Design;
use crate::sample::estimate::Estimate;
use crate::sample::survey::Assemblage;
use crate::sample::table::{SparseIndex, SparseTable, SpeciesColumns};

/// A row holds an estimate, its standard error and limits, and the number that they should hold.
pub const VALUES_PER_ROW: usize = 5;

/// Trials are handed to threads in batches of at most this many.
const LARGEST_BATCH: usize = 64;

/// What is applied to each survey. Methods come with their cut-offs.
pub enum Estimators<'a> {
    /// A row for each method.
    Richness(Vec<(&'static Method, f64)>),
    /// A row for each predictor and effort.
    Prediction(Vec<(&'static Predictor, f64)>, &'a [f64]),
}

impl Estimators<'_> {
    fn rows(&self) -> usize {
        match self {
            Estimators::Richness(methods) => methods.len(),
            Estimators::Prediction(predictors, efforts) => predictors.len() * efforts.len(),
        }
    }

    fn may_use_table(&self) -> bool {
        match self {
            Estimators::Richness(methods) => methods.iter().any(|(method, _)| method.may_use_table),
            Estimators::Prediction(predictors, _) => {
                predictors.iter().any(|(predictor, _)| predictor.may_use_table)
            }
        }
    }
}

/// One community at one sample size.
pub struct Scenario<'a> {
    /// How its surveys are drawn.
    pub sampler: Box<dyn Sampler + 'a>,
    /// The chance that a record is given a false name, of its own.
    pub misnamed: f64,
    /// Whether estimators are told of the design, and of false names.
    pub declared: bool,
    /// The sampled share that estimators of richness are told of.
    pub fraction: Option<f64>,
    /// The source of its trials' randomness.
    pub seed: Seed,
}

/// The results of consecutive trials.
#[derive(Default)]
pub struct Trials {
    /// Each trial's rows, end to end.
    pub values: Vec<f64>,
    /// The first reason for a missing estimate, by scenario and row taken as one index.
    pub reasons: BTreeMap<usize, String>,
}

/// Scenarios whose trials are numbered in one sequence, so that any stretch can be run alone.
pub struct Study<'a> {
    /// The scenarios, in order.
    pub scenarios: Vec<Scenario<'a>>,
    /// The trials of each.
    pub nsim: usize,
}

impl Study<'_> {
    /// A seed for the caller's own generator, to use in a trial.
    pub fn seed_for_caller(&self, trial: usize) -> i32 {
        self.seed(trial).child(3).rng().random_range(0..i32::MAX)
    }

    /// The survey of a trial.
    pub fn draw(&self, trial: usize) -> Draw {
        self.scenario(trial).sampler.draw(&mut self.seed(trial).child(0).rng())
    }

    /// The table behind that survey. False species are numbered after the community's.
    pub fn cells(&self, trial: usize, draw: &Draw) -> Vec<Cell> {
        let (scenario, mut rng) = (self.scenario(trial), self.seed(trial).child(1).rng());
        let mut cells = scenario.sampler.cells(draw, &mut rng);
        if scenario.misnamed > 0.0 {
            misname(&mut cells, draw, scenario.misnamed, &mut rng);
        }
        cells
    }

    /// Runs `trials`, and returns their results in batches.
    pub fn run(
        &self,
        trials: Range<usize>,
        estimators: &Estimators,
        request: &Request,
    ) -> Vec<Trials> {
        let length = (trials.len() / (32 * request.run.threads())).clamp(1, LARGEST_BATCH);
        request.run.map(trials.len().div_ceil(length), |batch| {
            let values = Vec::with_capacity(length * estimators.rows() * VALUES_PER_ROW);
            let mut results = Trials { values, ..Trials::default() };
            for trial in trials.clone().skip(batch * length).take(length) {
                checkpoint();
                self.run_trial(trial, estimators, request, &mut results);
            }
            results
        })
    }

    fn seed(&self, trial: usize) -> Seed {
        self.scenario(trial).seed.child(trial % self.nsim)
    }

    fn scenario(&self, trial: usize) -> &Scenario<'_> {
        &self.scenarios[trial / self.nsim]
    }

    fn run_trial(
        &self,
        trial: usize,
        estimators: &Estimators,
        request: &Request,
        results: &mut Trials,
    ) {
        let draw = self.draw(trial);
        let assemblage = self.assemblage(trial, &draw, estimators.may_use_table());
        let request = Request { seed: self.seed(trial).child(2), ..*request };
        let mut row = trial / self.nsim * estimators.rows();
        let mut record = |estimate: &Estimate, target: f64| {
            let Estimate { value, se, lower, upper, ref note } = *estimate;
            results.values.extend([value, se, lower, upper, target]);
            if !value.is_finite() {
                results.reasons.entry(row).or_insert_with(|| note.text().unwrap_or("").to_owned());
            }
            row += 1;
        };
        match estimators {
            Estimators::Richness(methods) => {
                let fraction = self.scenario(trial).fraction;
                for &(method, cutoff) in methods {
                    let request = Request { cutoff, fraction, ..request };
                    record(&method.estimate(&assemblage, &request), draw.counts.len() as f64);
                }
            }
            Estimators::Prediction(predictors, efforts) => {
                for &(predictor, cutoff) in predictors {
                    let request = Request { cutoff, ..request };
                    let forecasts = predictor.predict_in_trial(&assemblage, &request, efforts);
                    forecasts
                        .iter()
                        .zip(&draw.discoveries)
                        .for_each(|(f, &found)| record(f, found));
                }
            }
        }
    }

    /// The survey of a trial, as an estimator would be given it.
    fn assemblage(&self, trial: usize, draw: &Draw, with_table: bool) -> Assemblage {
        let (scenario, sampling) = (self.scenario(trial), draw.frequencies.sampling());
        let mut sample = Assemblage::from(draw.frequencies.clone());
        let misnamed = scenario.misnamed > 0.0;
        if scenario.declared {
            sample.design = Design { unreliable_singletons: misnamed, ..draw.design.clone() };
        }
        let units = sampling.units().map_or(draw.units.len().max(1), |units| units as usize);
        let has_units = sampling.units().is_some() || units > 1;
        if !(misnamed || (has_units && (with_table || sample.design.has_groups()))) {
            return sample;
        }
        let cells = self.cells(trial, draw);
        let species = cells.iter().map(|cell| cell.1 + 1).max().unwrap_or(0);
        let table = SparseTable::from_records(cells.into_iter(), (units, species));
        let index = SparseIndex { start: &table.start, row: &table.unit };
        let group = &vec![0; units];
        let columns = SpeciesColumns { index, count: &table.count, group, groups: 1 };
        if sampling.units().is_some() {
            return Assemblage { design: sample.design, ..columns.presences().remove(0).into() };
        }
        sample.counts = columns.abundance_counts(sampling).remove(0);
        sample.design.pooled = has_units.then(|| columns.pooled_presences().remove(0));
        sample
    }
}

/// Moves each record, with the given `chance`, to a species of its own. A record is a presence in
/// incidence data, and otherwise an individual.
fn misname(cells: &mut Vec<Cell>, draw: &Draw, chance: f64, rng: &mut Generator) {
    let incidence = draw.frequencies.sampling().units().is_some();
    let mut rows = Vec::new();
    for (row, _, count) in cells.iter_mut() {
        let wrong = binomial(if incidence { 1.0 } else { count.round() }, chance, rng);
        *count -= if incidence { wrong * *count } else { wrong };
        rows.extend(std::iter::repeat(*row).take(wrong as usize));
    }
    cells.retain(|cell| cell.2 > 0.0);
    cells.extend(rows.into_iter().zip(draw.counts.len()..).map(|(row, name)| (row, name, 1.0)));
}
