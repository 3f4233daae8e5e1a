//! The search for a mixing distribution with no assumed form, by Wang's (2007) constrained Newton
//! method.
//!
//! Each round adds a rate wherever the gradient function has a positive peak, takes a Newton step
//! in the shares, and drops the rates left with none. The largest value of the gradient function
//! bounds what any other distribution could gain (Lindsay 1983), so it certifies the result.

use std::ops::Range;

use ndarray::Array2;

use crate::estimators::models::cells::{Cells, Tail, MAX_WINDOW};
use crate::estimators::models::families::poisson::Poisson;
use crate::estimators::models::families::quadrature::Kernel;
use crate::estimators::models::family::Family;
use crate::estimators::models::likelihood::{ln_censored, region};
use crate::numeric::jet::Jet;
use crate::numeric::ln_gamma;
use crate::numeric::nonnegative::nonnegative_step;
use crate::runtime::{checkpoint, paced};

/// An atom that reaches more cells is slow enough to look for Ctrl-C.
const MANY_CELLS: usize = 256;
/// The log rate that stands for a rate of 0.
pub const LOWEST_LN_RATE: f64 = -30.0;
const MAX_ROUNDS: usize = 400;
/// Rates whose shares are updated together. Distant rates hardly interact, so cost stays linear.
const BLOCK: usize = 24;

/// One Poisson rate, as the observed cells see it.
#[derive(Clone)]
pub struct Atom {
    /// The log rate.
    pub at: f64,
    /// The odds of being unseen.
    pub odds: Jet<1>,
    /// Minus the logarithm of those odds, which outlasts their underflow.
    pub ln_region: f64,
    /// The first cell within reach.
    first: usize,
    /// The chance of each cell within reach, and its derivatives in the log rate.
    chances: Vec<Jet<1>>,
}

impl Atom {
    fn cells(&self) -> Range<usize> {
        self.first..self.first + self.chances.len()
    }
}

/// Rates in ascending order, each with its share of the species in the likelihood.
pub type Support = Vec<(Atom, f64)>;

/// The odds of being unseen under a whole distribution.
pub fn odds(support: &Support) -> f64 {
    support.iter().map(|(atom, share)| share * atom.odds.value).sum()
}

/// The observed cells, with a grid of rates on which to look for peaks.
pub struct Problem<'a> {
    cells: &'a Cells,
    counts: Vec<f64>,
    ln_factorials: Vec<f64>,
    /// Species in each cell; the censored cell, if it has any, is last.
    species: Vec<f64>,
    grid: Vec<Atom>,
}

/// What a unit share of a rate costs: `base + per_odds * odds`.
#[derive(Clone, Copy)]
struct Cost {
    base: f64,
    per_odds: f64,
}

impl Cost {
    fn of(self, atom: &Atom) -> Jet<1> {
        atom.odds * self.per_odds + self.base
    }
}

/// How fast the objective falls as the odds of being unseen rise, at given odds.
pub type Penalty<'a> = &'a dyn Fn(f64) -> f64;

impl<'a> Problem<'a> {
    /// Sets up the search on `cells`.
    pub fn new(cells: &'a Cells) -> Self {
        let (counts, mut species): (Vec<f64>, Vec<f64>) =
            cells.classes().map(|class| (class.k, class.f)).unzip();
        species.extend(Some(cells.censored()).filter(|&censored| censored > 0.0));
        let ln_factorials = counts.iter().map(|k| ln_gamma(k + 1.0)).collect();
        let mut problem = Self { cells, counts, ln_factorials, species, grid: Vec::new() };
        problem.grid = paced(problem.grid_points()).map(|at| problem.atom(at)).collect();
        problem
    }

    /// Log rates a third of a standard deviation apart, leaving out stretches far from any count.
    fn grid_points(&self) -> Vec<f64> {
        let mut points =
            vec![LOWEST_LN_RATE, -20.0, -14.0, -10.0, -8.0, -6.5, -5.5, -4.5, -3.8, -3.2, -2.7];
        let mut at: f64 = -2.3;
        let mut cover = |from: f64, to: f64| {
            at = at.max(from.ln());
            while at < to.ln() {
                points.push(at);
                at += (0.33 * (-0.5 * at).exp()).min(0.3);
            }
        };
        if self.cells.tail == Tail::Drop {
            for &k in &self.counts {
                cover(if k < 30.0 { 0.0 } else { k - 1.5 * k.sqrt() }, k + 1.5 * k.sqrt());
            }
        } else {
            let end = self.cells.cutoff + 6.0 * self.cells.cutoff.sqrt() + 6.0;
            cover(0.0, end);
            points.extend(
                [0.3, 0.7, 1.2, 2.0, 3.0, 5.0, 8.0, 14.0, 25.0].map(|further| end.ln() + further),
            );
        }
        points
    }

    /// The atom at log rate `at`.
    pub fn atom(&self, at: f64) -> Atom {
        let (cells, theta) = (self.cells, Jet::variables(&[at]));
        let whole = cells.tail == Tail::Drop;
        let weights = Poisson.weights(&theta, if whole { &[] } else { &cells.counts });
        let region = region(cells, &weights);
        // Seven units of the square root are 14 standard deviations.
        let beyond =
            |shift: f64| self.counts.partition_point(|k| k.sqrt() < (0.5 * at).exp() + shift);
        let reach = if whole { beyond(-7.0)..beyond(7.0) } else { 0..self.counts.len() };
        if reach.len() > MANY_CELLS {
            checkpoint();
        }
        let chance = |i: usize| match self.counts[i] {
            k if k > MAX_WINDOW => {
                let kernel = Kernel::Count(k);
                let (value, first, second) = kernel.at(k.ln(), at - k.ln());
                theta[0].chain(value + kernel.constant(), first, second).exp()
            }
            k => (theta[0] * k - self.ln_factorials[i] - region).exp(),
        };
        let censored =
            (cells.censored() > 0.0).then(|| ln_censored(&Poisson, cells, &theta, &weights).exp());
        Atom {
            at,
            odds: (-region).exp(),
            ln_region: region.value,
            first: reach.start,
            chances: reach.map(chance).chain(censored).collect(),
        }
    }

    /// A rate for each run of neighbouring counts: a start with few unseen species.
    pub fn start(&self) -> Support {
        let mut support: Support = Vec::new();
        for class in paced(self.cells.rough_classes()) {
            let share = class.f / self.cells.fitted();
            match support.last_mut() {
                Some((atom, total)) if class.k.sqrt() - (0.5 * atom.at).exp() < 0.7 => {
                    *total += share
                }
                _ => support.push((self.atom(class.k.ln()), share)),
            }
        }
        support
    }

    fn chances(&self, support: &Support) -> Vec<f64> {
        let mut chances = vec![0.0; self.species.len()];
        for (atom, share) in support {
            for (total, chance) in chances[atom.cells()].iter_mut().zip(&atom.chances) {
                *total += share * chance.value;
            }
        }
        chances
    }

    /// The conditional log-likelihood.
    pub fn loglik(&self, support: &Support) -> f64 {
        self.species
            .iter()
            .zip(self.chances(support))
            .map(|(species, chance)| species * chance.ln())
            .sum()
    }

    /// The penalty as a cost. Its base is the multiplier that makes the best shares add up to 1.
    fn cost(&self, support: &Support, penalty: Penalty) -> Cost {
        let odds = odds(support);
        let per_odds = penalty(odds);
        Cost { base: self.cells.fitted() - per_odds * odds, per_odds }
    }

    /// Improves `support` until no rate promises more than `tolerance`; returns what one still
    /// promises.
    pub fn solve(&self, support: &mut Support, penalty: Penalty, tolerance: f64) -> f64 {
        for round in 0..MAX_ROUNDS {
            let cost = self.cost(support, penalty);
            let peaks = self.peaks(support, cost, tolerance);
            let gap = peaks.iter().fold(0.0, |gap, peak| peak.1.max(gap));
            if gap <= tolerance {
                return gap;
            }
            let is_new = |atom: &Atom| support.iter().all(|(old, _)| old.at != atom.at);
            let added: Support =
                paced(peaks).filter(|(atom, height)| *height > 0.0 && is_new(atom)).collect();
            support.extend(added.into_iter().map(|(atom, _)| (atom, 0.0)));
            support.sort_by(|a, b| a.0.at.total_cmp(&b.0.at));
            let mut chances = self.chances(support);
            // Blocks shift from round to round, so that no pair of neighbours is always kept apart.
            let shift = if support.len() > BLOCK { BLOCK / 3 * (round % 3) } else { 0 };
            let (head, rest) = support.split_at_mut(shift);
            for block in head.chunks_mut(BLOCK).chain(rest.chunks_mut(BLOCK)) {
                self.reweigh(block, &mut chances, cost);
            }
            support.retain(|(_, share)| *share > 0.0);
            let total: f64 = support.iter().map(|(_, share)| share).sum();
            support.iter_mut().for_each(|(_, share)| *share /= total);
        }
        self.gap(support, penalty, tolerance)
    }

    /// The largest value of the gradient function, to within a small part of `tolerance`.
    pub fn gap(&self, support: &Support, penalty: Penalty, tolerance: f64) -> f64 {
        let peaks = self.peaks(support, self.cost(support, penalty), tolerance);
        peaks.iter().fold(0.0, |gap, peak| peak.1.max(gap))
    }

    /// The local maxima of the gradient function, with their heights.
    fn peaks(&self, support: &Support, cost: Cost, tolerance: f64) -> Vec<(Atom, f64)> {
        let pulls: Vec<f64> = self
            .species
            .iter()
            .zip(self.chances(support))
            .map(|(species, chance)| species / chance)
            .collect();
        let gradient = |atom: &Atom| {
            let terms = atom.chances.iter().zip(&pulls[atom.cells()]);
            terms.fold(-cost.of(atom), |sum, (chance, &pull)| sum + *chance * pull)
        };
        let atoms = self.grid.iter().chain(support.iter().map(|(atom, _)| atom));
        let mut scan: Vec<(&Atom, Jet<1>)> =
            paced(atoms).map(|atom| (atom, gradient(atom))).collect();
        scan.sort_by(|a, b| a.0.at.total_cmp(&b.0.at));
        let rises = |point: &(&Atom, Jet<1>)| point.1.gradient[0] > 0.0;
        let mut peaks = Vec::new();
        for pair in paced(scan.windows(2)).filter(|pair| rises(&pair[0]) && !rises(&pair[1])) {
            let (mut low, mut high) = (pair[0].0.at, pair[1].0.at);
            let higher = pair[usize::from(pair[1].1.value > pair[0].1.value)];
            let (mut atom, mut height) = (higher.0.clone(), higher.1);
            for _ in 0..30 {
                let (slope, bend) = (height.gradient[0], height.hessian[0][0]);
                let enough = 1e-3 * height.value.abs().max(tolerance);
                if slope * slope < -bend * enough || (slope * (high - low)).abs() < enough {
                    break;
                }
                let newton = atom.at - slope / bend;
                atom = self.atom(if newton > low && newton < high {
                    newton
                } else {
                    0.5 * (low + high)
                });
                height = gradient(&atom);
                *(if height.gradient[0] > 0.0 { &mut low } else { &mut high }) = atom.at;
            }
            peaks.push(if height.value >= higher.1.value {
                (atom, height.value)
            } else {
                (higher.0.clone(), higher.1.value)
            });
        }
        let ends =
            [scan.first().filter(|point| !rises(point)), scan.last().filter(|point| rises(point))];
        peaks.extend(
            ends.into_iter().flatten().map(|(atom, height)| ((*atom).clone(), height.value)),
        );
        peaks
    }

    /// One Newton step, with a line search, in the shares of `block`. Keeps `chances` up to date.
    fn reweigh(&self, block: &mut [(Atom, f64)], chances: &mut [f64], cost: Cost) {
        checkpoint();
        let first = block[0].0.first;
        let cells = first..block[block.len() - 1].0.cells().end.max(first);
        let (species, chances) = (&self.species[cells.clone()], &mut chances[cells]);
        let mut relative = Array2::<f64>::zeros((block.len(), species.len()));
        for (j, (atom, _)) in block.iter().enumerate() {
            for (cell, chance) in atom.cells().zip(&atom.chances) {
                relative[[j, cell - first]] = chance.value / chances[cell - first];
            }
        }
        let weighted = &relative * &ndarray::aview1(species);
        let (costs, shares): (Vec<f64>, Vec<f64>) =
            block.iter().map(|(atom, share)| (cost.of(atom).value, *share)).unzip();
        let gradient: Vec<f64> =
            weighted.rows().into_iter().zip(&costs).map(|(row, cost)| row.sum() - cost).collect();
        let step = nonnegative_step(&weighted.dot(&relative.t()), &gradient, &shares);
        let growth = ndarray::aview1(&step).dot(&relative);
        let rise: f64 = gradient.iter().zip(&step).map(|(slope, change)| slope * change).sum();
        // The gain less its linear part, which keeps its digits when the step is tiny. No cell may
        // lose nearly all of its chance at once: the quadratic model could not bring it back.
        let is_good = |length: &f64| {
            let bend = species
                .iter()
                .zip(&growth)
                .map(|(f, growth)| f * ((length * growth).ln_1p() - length * growth));
            growth.iter().all(|growth| length * growth > -0.95)
                && bend.sum::<f64>() >= -0.9 * length * rise.max(0.0) - 1e-12
        };
        let Some(length) = (0..40).map(|halvings| 0.5_f64.powi(halvings)).find(is_good) else {
            return;
        };
        for ((_, share), change) in block.iter_mut().zip(step) {
            *share += length * change;
        }
        for (chance, growth) in chances.iter_mut().zip(growth) {
            *chance *= 1.0 + length * growth;
        }
    }
}
