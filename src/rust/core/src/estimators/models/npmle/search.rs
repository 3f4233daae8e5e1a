//! From distributions that meet the gradient condition to the one that is reported.

use super::support::{odds, Problem, Support, LOWEST_LN_RATE};
use crate::estimators::models::likelihood::Likelihood;
use crate::numeric::jet::Jet;

const SMALL_SAMPLE: f64 = 200.0;

/// One problem under one likelihood.
pub(super) struct Search<'a> {
    pub problem: Problem<'a>,
    pub seen: f64,
    pub tolerance: f64,
    pub likelihood: Likelihood,
}

/// The penalty under which a unit share of a rate costs `seen + price * odds`, up to a factor.
pub(super) fn priced(seen: f64, price: f64) -> impl Fn(f64) -> f64 {
    move |odds| seen * price / (seen + price * odds)
}

impl Search<'_> {
    fn binomial(&self, likelihood: Likelihood, odds: f64) -> Jet<1> {
        likelihood.best_binomial(self.seen, Jet::variables(&[odds.max(1e-300).ln()])[0])
    }

    fn penalty(&self, likelihood: Likelihood) -> impl Fn(f64) -> f64 + '_ {
        move |odds| -self.binomial(likelihood, odds).gradient[0] / odds.max(1e-300)
    }

    fn solved(&self, mut support: Support, likelihood: Likelihood) -> Support {
        self.problem.solve(&mut support, &self.penalty(likelihood), self.tolerance);
        support
    }

    /// The log-likelihood.
    pub fn height(&self, support: &Support) -> f64 {
        self.problem.loglik(support) + self.binomial(self.likelihood, odds(support)).value
    }

    /// The conditional likelihood is concave, but where it is flat in the unseen species, coming
    /// from below picks the fewest. The unconditional one can peak at either end, or between.
    pub fn best(&self) -> Support {
        let few = self.solved(self.problem.start(), Likelihood::Unconditional);
        let many = self.solved(few.clone(), Likelihood::Conditional);
        if self.likelihood == Likelihood::Conditional {
            return many;
        }
        let priced_at = |mut support: Support, odds: f64| {
            let price = self.penalty(self.likelihood)(odds);
            self.problem.solve(&mut support, &priced(self.seen, price), 1e-3);
            support
        };
        // Peaks lie close together only in small samples, where the binomial part weighs most.
        let mut starts = Vec::new();
        if self.seen < SMALL_SAMPLE {
            starts.push(priced_at(few.clone(), 0.5 * odds(&few)));
        }
        let between = 30.0 * odds(&few).max(0.1);
        if odds(&many) > between {
            starts.push(priced_at(many.clone(), between));
        }
        if odds(&many) > 1.5 * odds(&few) {
            starts.push(many);
        }
        starts.into_iter().map(|start| self.solved(start, self.likelihood)).fold(
            few,
            |best, other| {
                if self.height(&other) > self.height(&best) + self.tolerance {
                    other
                } else {
                    best
                }
            },
        )
    }

    /// A rate on its way to 0 stops when the gain fades, at a huge and meaningless richness.
    /// It is sent all the way if that is no less likely.
    pub fn settle_on_edge(&self, support: Support) -> Support {
        let vanishing = support.partition_point(|(atom, _)| atom.at < -7.0);
        if vanishing == 0 {
            return support;
        }
        let share = support[..vanishing].iter().map(|(_, share)| share).sum();
        let edge = [&[(self.problem.atom(LOWEST_LN_RATE), share)], &support[vanishing..]].concat();
        let edge = self.solved(edge, self.likelihood);
        if self.height(&edge) > self.height(&support) - self.tolerance {
            edge
        } else {
            support
        }
    }

    /// The support with its twins merged, if that keeps the gradient condition, and its
    /// certificate.
    pub fn tidy(&self, support: Support) -> (Support, f64) {
        let certified = |support: Support| {
            let gap = self.problem.gap(&support, &self.penalty(self.likelihood), self.tolerance);
            (support, gap)
        };
        let merged = certified(merge_twins(&self.problem, &support));
        if merged.1 <= 30.0 * self.tolerance {
            merged
        } else {
            certified(support)
        }
    }
}

/// Replaces each pair of rates that straddles one true support point by their mean.
fn merge_twins(problem: &Problem, support: &Support) -> Support {
    let mut merged: Support = Vec::new();
    for (atom, share) in support {
        match merged.last_mut() {
            Some((twin, total)) if (atom.at - twin.at) * (0.5 * atom.at).exp().max(1.0) < 0.02 => {
                *total += share;
                *twin = problem.atom(twin.at + (atom.at - twin.at) * share / *total);
            }
            _ => merged.push((atom.clone(), *share)),
        }
    }
    merged
}
