//! The search for the best finite mixture, with the number of components chosen by AIC.
//!
//! Its likelihood has many peaks. Each size is therefore climbed from the best partition of the
//! counts and from the fit one size smaller, with a component split or added; then components are
//! moved, one at a time, for as long as that helps.

use super::mixture::{Component, Mixture, Part, MAX_COMPONENTS};
use crate::estimators::models::cells::{Cells, Tail};
use crate::estimators::models::family::scattered_starts;
use crate::estimators::models::fitted::Fitted;
use crate::estimators::models::likelihood::{ln_censored, region, Likelihood};
use crate::estimators::models::parametric::Parametric;
use crate::numeric::jet::{Jet, LogSum};
use crate::runtime::checkpoint;
use crate::sample::counts::Class;

/// Fits a mixture of `size` components, or of as many as AIC favours.
pub fn fit_mixture<C: Component>(
    component: C,
    cells: &Cells,
    likelihood: Likelihood,
    size: Option<usize>,
    extra: usize,
) -> Box<dyn Fitted> {
    let search = Search::new(component, cells, likelihood, extra);
    let grow = [Search::grow::<3>, Search::grow::<5>, Search::grow::<7>, Search::grow::<9>];
    let most = size.unwrap_or(MAX_COMPONENTS).min(((cells.freedom() + 1.0) / 2.0) as usize);
    let (mut best, mut parts) = search.grow::<1>(&[]);
    for grow in grow.iter().take(most.saturating_sub(1)) {
        let (larger, larger_parts) = grow(&search, &parts);
        // A component costs two parameters, so AIC asks it for 2 in log-likelihood.
        if size.is_none() && larger.loglik() - best.loglik() <= 2.0 {
            break;
        }
        (best, parts) = (larger, larger_parts);
    }
    best
}

struct Search<'a, C> {
    component: C,
    cells: &'a Cells,
    likelihood: Likelihood,
    /// Scattered starting points to try as well.
    extra: usize,
    classes: Vec<Class>,
    /// Places where a component might be added, with the log chance of each observed cell there.
    places: Vec<(f64, Vec<f64>)>,
}

impl<'a, C: Component> Search<'a, C> {
    fn new(component: C, cells: &'a Cells, likelihood: Likelihood, extra: usize) -> Self {
        const MOST_PLACES: usize = 60;
        let classes = cells.rough_classes();
        let mut search = Self { component, cells, likelihood, extra, classes, places: Vec::new() };
        let counts: Vec<f64> = cells.classes().map(|class| class.k.max(1.005)).collect();
        let spread = counts.iter().rev().step_by(counts.len().div_ceil(MOST_PLACES)).copied();
        // From far beyond a censored cell, the likelihood is too flat to draw a component back.
        // Under truncation, a component out there is a spike at the cut-off.
        let beyond = match cells.tail {
            Tail::Drop => Vec::new(),
            Tail::Censor => vec![cells.cutoff + 0.5],
            Tail::Truncate => [1.05, 2.0, 20.0]
                .map(|times| (times * cells.cutoff).min(component.largest_count()))
                .to_vec(),
        };
        let between =
            [1.02, 1.2, 1.5, 2.5].into_iter().filter(|&mean| mean < counts[counts.len() - 1]);
        let mut means: Vec<f64> = spread.chain(between).chain(beyond).collect();
        means.sort_by(f64::total_cmp);
        let place = |mean| component.location(mean);
        search.places =
            means.into_iter().map(place).map(|at| (at, search.ln_chances(at))).collect();
        search
    }

    /// The log chance of each observed cell under one component.
    fn ln_chances(&self, at: f64) -> Vec<f64> {
        checkpoint();
        let (cells, own) = (self.cells, [Jet::constant(at)]);
        let weights = self.component.weights(&own, &cells.counts);
        let region = region(cells, &weights).value;
        let observed =
            weights.each.iter().zip(&cells.species).filter(|(_, &species)| species > 0.0);
        let censored = (cells.censored() > 0.0)
            .then(|| ln_censored(&self.component, cells, &own, &weights).value);
        observed.map(|(weight, _)| weight.value - region).chain(censored).collect()
    }

    /// Fits one component more than `smaller` has.
    fn grow<const N: usize>(&self, smaller: &[Part]) -> (Box<dyn Fitted>, Vec<Part>) {
        let points = |starts: &[Vec<Part>]| {
            starts.iter().map(|parts| Mixture::<C, N>::point(parts)).collect::<Vec<_>>()
        };
        let mut starts = self.enlargements(smaller);
        starts.push(self.partition(smaller.len() + 1));
        let starts = points(&starts);
        let climb = |from: &[[f64; N]]| {
            let family = Mixture::new(self.component, self.cells, starts.clone());
            Parametric::fit_from(Box::new(family), self.cells, self.likelihood, from)
        };
        let mut best = climb(&starts);
        for _ in 0..if N > 1 { 6 } else { 0 } {
            let parts = Mixture::<C, N>::parts(&best.point());
            let without = |j: usize| [&parts[..j], &parts[j + 1..]].concat();
            let moves: Vec<Vec<Part>> =
                (0..parts.len()).flat_map(|j| self.enlargements(&without(j))).collect();
            let moved = climb(&points(&moves));
            if moved.loglik() < best.loglik() + 1e-6 {
                break;
            }
            best = moved;
        }
        if self.extra > 0 {
            let family = Mixture::<C, N>::new(self.component, self.cells, Vec::new());
            best = climb(
                &[vec![best.point()], scattered_starts(&family, self.cells, self.extra)].concat(),
            );
        }
        let parts = Mixture::<C, N>::parts(&best.point());
        (Box::new(best.with_extra_starts(self.extra)), parts)
    }

    /// `parts` with one of them split, or with a new one at each place that beats its neighbours.
    fn enlargements(&self, parts: &[Part]) -> Vec<Vec<Part>> {
        const MOST_ADDITIONS: usize = 4;
        let (Some(first), Some(last)) = (self.places.first(), self.places.last()) else {
            return Vec::new();
        };
        if parts.is_empty() {
            return Vec::new();
        }
        // A component out at an edge could not find its way back.
        let total: f64 = parts.iter().map(|part| part.1).sum();
        let parts: Vec<Part> = parts
            .iter()
            .map(|part| (part.0.clamp(first.0, last.0), (part.1 / total).max(1e-9)))
            .collect();
        let mut starts: Vec<Vec<Part>> = (0..parts.len()).map(|j| self.split(&parts, j)).collect();
        let chances: Vec<Vec<f64>> = parts.iter().map(|part| self.ln_chances(part.0)).collect();
        let mixed = |i: usize| {
            let terms = parts
                .iter()
                .zip(&chances)
                .map(|(part, chances)| Jet::constant(part.1.ln() + chances[i]));
            LogSum::<0>::of(terms).value
        };
        let current: Vec<f64> = (0..self.classes.len()).map(mixed).collect();
        let trials: Vec<(f64, Part)> =
            self.places.iter().map(|place| self.addition(&current, place)).collect();
        let is_peak = |i: usize| {
            trials[i.saturating_sub(1)..trials.len().min(i + 2)]
                .iter()
                .all(|other| other.0 <= trials[i].0)
        };
        let mut peaks: Vec<(f64, Part)> =
            (0..trials.len()).filter(|&i| is_peak(i)).map(|i| trials[i]).collect();
        peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
        starts.extend(
            peaks.iter().take(MOST_ADDITIONS).map(|&(_, part)| [&parts[..], &[part]].concat()),
        );
        starts
    }

    fn split(&self, parts: &[Part], j: usize) -> Vec<Part> {
        let (at, share) = parts[j];
        let apart = (-0.25 * at).exp().clamp(0.02, 0.5);
        [&parts[..j], &[(at - apart, 0.5 * share), (at + apart, 0.5 * share)], &parts[j + 1..]]
            .concat()
    }

    /// The gain from giving a new component at `place` its best share, found by a few EM steps.
    fn addition(&self, current: &[f64], (at, chances): &(f64, Vec<f64>)) -> (f64, Part) {
        checkpoint();
        let seen = self.cells.fitted();
        let cells = || {
            self.classes
                .iter()
                .zip(chances.iter().zip(current))
                .map(|(class, (new, old))| (class.f, new - old))
        };
        let ratios: Vec<(f64, f64)> =
            cells().map(|(f, ln_ratio)| (f, ln_ratio.min(300.0).exp())).collect();
        let mut share = 0.05;
        for _ in 0..12 {
            let claimed =
                ratios.iter().map(|(f, ratio)| f * share * ratio / (1.0 - share + share * ratio));
            share = (claimed.sum::<f64>() / seen).clamp(0.1 / seen, 0.9);
        }
        let beyond: f64 = cells().map(|(f, ln_ratio)| f * (ln_ratio - 300.0).max(0.0)).sum();
        let gain: f64 =
            ratios.iter().map(|(f, ratio)| f * (1.0 - share + share * ratio).ln()).sum();
        (gain + beyond, (*at, share / (1.0 - share)))
    }

    /// The best split of the counts into `size` runs, each with its own component, by dynamic
    /// programming. It is the answer when the components barely overlap.
    fn partition(&self, size: usize) -> Vec<Part> {
        const MOST_CUTS: usize = 400;
        let mut sums = vec![(0.0, 0.0)];
        let from_top = self.classes.len().saturating_sub(MOST_CUTS / 2);
        let (low, high) = self.classes.split_at(from_top);
        for run in low.chunks(from_top.div_ceil(MOST_CUTS / 2).max(1)).chain(high.chunks(1)) {
            sums.push(run.iter().fold(sums[sums.len() - 1], |(n, total), class| {
                (n + class.f, total + class.f * class.k)
            }));
        }
        let group = |from: usize, to: usize| {
            (sums[to].0 - sums[from].0, (sums[to].1 - sums[from].1) / (sums[to].0 - sums[from].0))
        };
        // For each end, the best score and the ends of the runs that reach it.
        let mut best: Vec<(f64, Vec<usize>)> = vec![(f64::NEG_INFINITY, Vec::new()); sums.len()];
        best[0] = (0.0, vec![0]);
        let runs = size.min(sums.len() - 1);
        for _ in 0..runs {
            let extend = |to: usize| {
                let score = |from: usize| {
                    let (species, mean) = group(from, to);
                    (best[from].0 + species * (species.ln() + self.component.group_fit(mean)), from)
                };
                let top = (0..to)
                    .filter(|&from| best[from].0.is_finite())
                    .map(score)
                    .max_by(|a, b| a.0.total_cmp(&b.0));
                top.map_or((f64::NEG_INFINITY, Vec::new()), |(score, from)| {
                    (score, [&best[from].1[..], &[to]].concat())
                })
            };
            best = (0..sums.len()).map(extend).collect();
        }
        let groups = best[sums.len() - 1].1.windows(2).map(|run| group(run[0], run[1]));
        let mut parts: Vec<Part> = groups
            .map(|(species, mean)| (self.component.location(mean.max(1.1)), species))
            .collect();
        while parts.len() < size {
            parts = self.split(&parts, parts.len() - 1);
        }
        parts
    }
}
