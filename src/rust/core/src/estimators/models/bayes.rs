//! The hierarchical Bayes gamma-Poisson model, by quadrature.
//!
//! Under the prior 1/S on richness, the posterior of the gamma's parameters is their prior times
//! the conditional likelihood, and given them the unseen species are negative binomial. So the
//! posterior of richness is a mixture of negative binomials over a two-dimensional grid.

use statrs::function::beta::beta_reg;

use super::cells::Cells;
use super::family::Family;
use super::fitted::{Fitted, Parameter, Unseen};
use super::likelihood::Terms;
use crate::estimators::models::families::poisson::{ChanceLater, GammaPoisson};
use crate::method::Request;
use crate::numeric::jet::Jet;
use crate::numeric::maximise::{maximise, Maximum};
use crate::numeric::normal_cdf;
use crate::runtime::checkpoint;
use crate::sample::estimate::Note;

/// The log shape and the log mean rate have independent normal priors around 0 with these
/// deviations.
const PRIOR_SD: [f64; 2] = [1.5, 3.0];
/// The grid ends where the posterior has fallen by this much in its logarithm.
const DEPTH: f64 = 16.0;
const MOST_NODES_EACH_WAY: u32 = 300;

/// One point of the grid.
struct Node {
    theta: [Jet<2>; 2],
    weight: f64,
    ln_odds: f64,
    odds: f64,
    later: ChanceLater,
}

impl Node {
    /// The new species that `effort` finds, for each species seen.
    fn yields(&self, effort: f64) -> f64 {
        self.odds * self.later.at(effort)
    }
}

/// The posterior distribution.
pub struct Posterior {
    seen: f64,
    nodes: Vec<Node>,
    mode: Maximum<2>,
    loglik: f64,
    ln_region: f64,
}

fn ln_prior(theta: &[Jet<2>; 2]) -> Jet<2> {
    let scores =
        [theta[0] * PRIOR_SD[0].recip(), GammaPoisson::ln_mean(theta) * PRIOR_SD[1].recip()];
    (scores[0] * scores[0] + scores[1] * scores[1]) * -0.5
}

/// Visits 0, 1, 2, ... and then -1, -2, ..., each for as long as `visit` says to go on.
fn outwards(mut visit: impl FnMut(f64) -> bool) {
    for (side, first) in [(1.0, 0), (-1.0, 1)] {
        (first..MOST_NODES_EACH_WAY).all(|i| visit(side * f64::from(i)));
    }
}

impl Posterior {
    /// Lays the grid: rows of equal shape, each centred on its own peak.
    pub fn fit(cells: &Cells) -> Self {
        let terms = |theta: &[Jet<2>; 2]| Terms::new(&GammaPoisson, cells, theta);
        let density = |theta: &[Jet<2>; 2]| terms(theta).conditional + ln_prior(theta);
        let bounds = GammaPoisson.bounds();
        let mode = maximise(&density, GammaPoisson.starts(cells)[0], &bounds);
        let at_mode = terms(&mode.point.map(Jet::constant));
        let spacing =
            |curvature: f64, share: f64, most: f64| (share / (-curvature).sqrt()).min(most);
        let [[shape, cross], [_, size]] = mode.height.hessian;
        let row_spacing = spacing(shape - cross * cross / size, 0.12, 0.12);
        let (mut nodes, mut last_peak) = (Vec::new(), mode.point[1]);
        outwards(|row| {
            let ln_shape = mode.point[0] + row * row_spacing;
            let from = if row == -1.0 { mode.point[1] } else { last_peak };
            let peak = maximise(&density, [ln_shape, from], &[(ln_shape, ln_shape), bounds[1]]);
            let step = spacing(peak.height.hessian[1][1], 0.4, 0.3);
            let before = nodes.len();
            last_peak = peak.point[1];
            outwards(|column| {
                let theta = [ln_shape, last_peak + column * step].map(Jet::constant);
                let terms = terms(&theta);
                let fall = (terms.conditional + ln_prior(&theta)).value - mode.height.value;
                // Improbable points with very many unseen species still weigh on the variance.
                let counts = fall
                    + 2.0 * (terms.ln_odds.value - at_mode.ln_odds.value).clamp(0.0, 10.0)
                    > -DEPTH;
                if counts {
                    let (weight, ln_odds) = (step * fall.exp(), terms.ln_odds.value);
                    let later = GammaPoisson::chance_later(&theta);
                    nodes.push(Node { theta, weight, ln_odds, odds: ln_odds.exp(), later });
                }
                counts
            });
            nodes.len() > before
        });
        let total: f64 = nodes.iter().map(|node| node.weight).sum();
        nodes.iter_mut().for_each(|node| node.weight /= total);
        nodes.sort_by(|a, b| a.ln_odds.total_cmp(&b.ln_odds));
        Self {
            seen: cells.fitted(),
            nodes,
            mode,
            loglik: at_mode.conditional.value,
            ln_region: at_mode.region.value,
        }
    }

    fn mean(&self, function: impl Fn(&Node) -> f64) -> f64 {
        self.nodes.iter().map(|node| node.weight * function(node)).sum()
    }

    /// The posterior mean and variance of a function of the parameters.
    fn moments(&self, function: impl Fn(&Node) -> f64) -> (f64, f64) {
        let mean = self.mean(&function);
        (mean, self.nodes.iter().map(|node| node.weight * (function(node) - mean).powi(2)).sum())
    }

    /// The nodes pooled into runs of nearly equal odds, as (weight, odds).
    fn runs(&self) -> Vec<(f64, f64)> {
        let mut runs = Vec::new();
        let (mut weight, mut sum) = (0.0, 0.0);
        for (i, node) in self.nodes.iter().enumerate() {
            weight += node.weight;
            sum += node.weight * node.ln_odds;
            if weight > 0.002 || (i + 1 == self.nodes.len() && weight > 0.0) {
                runs.push((weight, (sum / weight).exp()));
                (weight, sum) = (0.0, 0.0);
            }
        }
        runs
    }

    /// The smallest number of unseen species with at least `level` of the posterior at or below it.
    fn quantile(&self, runs: &[(f64, f64)], level: f64) -> f64 {
        let below = |unseen: f64| {
            runs.iter()
                .map(|&(weight, odds)| weight * negative_binomial_cdf(unseen, self.seen, odds))
                .sum::<f64>()
        };
        let (mut low, mut high) = (-1.0, 1.0);
        while below(high) < level && high < 1e30 {
            (low, high) = (high, 8.0 * high);
        }
        while high - low > 1.0_f64.max(1e-7 * high) {
            let middle = (0.5 * (low + high)).floor();
            *(if below(middle) < level { &mut low } else { &mut high }) = middle;
        }
        high
    }
}

/// The chance of at most `failures` before the last of `successes`, at given odds of failure.
fn negative_binomial_cdf(failures: f64, successes: f64, odds: f64) -> f64 {
    let next = failures + 1.0;
    if next.min(successes) < 40.0 && next.max(successes) < 1e7 {
        return beta_reg(successes, next, (1.0 + odds).recip());
    }
    // Camp and Paulson's approximation, within about 1e-4 here, where the continued fraction is
    // slow.
    let (a, b) = ((9.0 * next).recip(), (9.0 * successes).recip());
    let root = (successes * odds / next).cbrt();
    normal_cdf(((1.0 - a) - (1.0 - b) * root) / (a + b * root * root).sqrt())
}

impl Fitted for Posterior {
    fn loglik(&self) -> f64 {
        self.loglik
    }

    fn size(&self) -> usize {
        2
    }

    fn converged(&self) -> bool {
        self.mode.converged
    }

    fn parameters(&self) -> Vec<Parameter> {
        let named = |node: &Node| GammaPoisson.parameters(&node.theta, Jet::constant(0.0));
        let describe = |(i, (name, _)): (usize, (&str, _))| {
            let (value, variance) = self.moments(|node| named(node)[i].1.value);
            Parameter { name: name.to_owned(), value, se: variance.sqrt() }
        };
        self.nodes.first().map(named).into_iter().flatten().enumerate().map(describe).collect()
    }

    fn probabilities(&self, counts: &[f64]) -> Vec<f64> {
        let weights = GammaPoisson.weights(&self.mode.point.map(Jet::constant), counts);
        weights.each.iter().map(|weight| (weight.value - self.ln_region).exp()).collect()
    }

    fn unseen(&self) -> f64 {
        self.quantile(&self.runs(), 0.5)
    }

    fn unseen_with_limits(&self, request: &Request) -> Unseen {
        let (odds, spread) = self.moments(|node| node.odds);
        let variance = self.seen * (odds + odds * odds + spread) + self.seen * self.seen * spread;
        let (runs, z) = (self.runs(), request.z());
        let [lower, value, upper] = [-z, 0.0, z].map(|z| self.quantile(&runs, normal_cdf(z)));
        Unseen { value, se: variance.sqrt(), lower, upper, note: Note::default() }
    }

    fn new_species(&self, efforts: &[f64], _: &Request) -> Vec<(f64, f64)> {
        let moments = |&effort: &f64| {
            checkpoint();
            self.moments(|node| self.seen * node.yields(effort))
        };
        efforts.iter().map(moments).collect()
    }

    fn expected_new(&self, effort: f64, _: &Request) -> f64 {
        self.seen * self.mean(|node| node.yields(effort))
    }
}
