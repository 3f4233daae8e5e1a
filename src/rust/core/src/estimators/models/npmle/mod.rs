//! The nonparametric maximum likelihood estimate of the distribution of rates (Norris and Pollock
//! 1998).

mod bootstrap;
mod search;
mod support;

use crate::estimators::models::cells::Cells;
use crate::estimators::models::families::poisson::Poisson;
use crate::estimators::models::family::{Edge, Family};
use crate::estimators::models::fitted::{Fitted, Parameter, Unseen};
use crate::estimators::models::likelihood::Likelihood;
use crate::estimators::models::profile::UNBOUNDED_ODDS;
use crate::method::Request;
use crate::numeric::jet::{Jet, LogSum};
use crate::numeric::sample_variance;
use crate::runtime::paced;
use search::{priced, Search};
use support::{odds, Atom, Problem, Support};

/// The search aims for a gradient function below this, in units of log-likelihood.
const TOLERANCE: f64 = 1e-6;
/// A fit counts as certified below this.
const CERTIFIED: f64 = 1e-4;

/// The fitted distribution.
pub struct Npmle {
    cells: Cells,
    likelihood: Likelihood,
    support: Support,
    loglik: f64,
    gap: f64,
}

/// The tolerance, or as near to it as rounding allows in a sum over this many species.
fn tolerance(cells: &Cells) -> f64 {
    TOLERANCE.max(2e-13 * cells.fitted())
}

impl Npmle {
    /// Fits the distribution to `cells`.
    pub fn fit(cells: &Cells, likelihood: Likelihood) -> Self {
        let search = Search {
            problem: Problem::new(cells),
            seen: cells.fitted(),
            tolerance: tolerance(cells),
            likelihood,
        };
        let (support, gap) = search.tidy(search.settle_on_edge(search.best()));
        Self { cells: cells.clone(), likelihood, loglik: search.height(&support), support, gap }
    }

    /// Each rate, with the expected number of unseen species that have it.
    fn unseen_by_rate(&self) -> Vec<(f64, f64)> {
        let seen = self.cells.fitted();
        self.support
            .iter()
            .map(|(atom, share)| (atom.at.exp(), seen * share * atom.odds.value))
            .collect()
    }

    /// The lower profile-likelihood limit, for a fit at the boundary, which cannot be resampled.
    ///
    /// Each price put on the odds of being unseen gives the best fit for one number of unseen
    /// species.
    fn lower_limit(&self, z: f64) -> f64 {
        let (problem, seen) = (Problem::new(&self.cells), self.cells.fitted());
        let mut support = problem.start();
        let (mut cheap, mut dear, mut limit) = (-40.0, (1e3 * seen).ln(), 0.0);
        for _ in 0..22 {
            let price = (0.5 * (cheap + dear)).exp();
            let penalty = priced(seen, price);
            problem.solve(&mut support, &penalty, 0.1 * tolerance(&self.cells));
            let odds = odds(&support);
            let unseen = ((seen - penalty(odds) * odds) * (1.0 + odds) - seen).max(0.0);
            let binomial = self.likelihood.binomial(seen, unseen, Jet::<0>::constant(odds.ln()));
            if 2.0 * (self.loglik - problem.loglik(&support) - binomial.value) > z * z
                && unseen > 0.0
            {
                (dear, limit) = (price.ln(), unseen);
            } else if unseen == 0.0 {
                dear = price.ln();
            } else {
                cheap = price.ln();
            }
        }
        limit
    }
}

impl Fitted for Npmle {
    fn loglik(&self) -> f64 {
        self.loglik
    }

    fn size(&self) -> usize {
        2 * self.support.len() - 1
    }

    fn converged(&self) -> bool {
        self.gap <= CERTIFIED
    }

    fn certificate(&self) -> Option<f64> {
        Some(self.gap)
    }

    fn edge(&self) -> Option<Edge> {
        self.unseen().is_infinite().then_some(Edge::VANISHING_RATE)
    }

    fn parameters(&self) -> Vec<Parameter> {
        // A rate's weight is its share of all species, of which only a part are in the likelihood.
        let ln_size = |(atom, share): &(Atom, f64)| share.ln() + atom.at.exp() - atom.ln_region;
        let everything =
            LogSum::<0>::of(self.support.iter().map(|part| Jet::constant(ln_size(part)))).value;
        let describe = |(j, part): (usize, &(Atom, f64))| {
            [("rate", part.0.at.exp()), ("weight", (ln_size(part) - everything).exp())].map(
                |(name, value)| Parameter { name: format!("{name}{}", j + 1), value, se: f64::NAN },
            )
        };
        self.support.iter().enumerate().flat_map(describe).collect()
    }

    fn probabilities(&self, counts: &[f64]) -> Vec<f64> {
        let mut chances = vec![0.0; counts.len()];
        for (atom, share) in paced(&self.support) {
            let weights = Poisson.weights(&[Jet::constant(atom.at)], counts).each;
            for (chance, weight) in chances.iter_mut().zip(weights) {
                *chance += share * (weight.value - atom.ln_region).exp();
            }
        }
        chances
    }

    fn unseen(&self) -> f64 {
        match odds(&self.support) {
            odds if odds > UNBOUNDED_ODDS => f64::INFINITY,
            odds => self.likelihood.best_unseen(self.cells.fitted(), odds.ln()),
        }
    }

    fn unseen_with_limits(&self, request: &Request) -> Unseen {
        let value = self.unseen();
        if value.is_finite() {
            return self.bootstrap_limits(request);
        }
        let note = "The lower limit is from the profile likelihood.".into();
        Unseen { value, se: f64::NAN, lower: self.lower_limit(request.z()), upper: value, note }
    }

    fn new_species(&self, efforts: &[f64], request: &Request) -> Vec<(f64, f64)> {
        // A replicate is kept as the few numbers that its predictions need.
        let replicates = self
            .replicates(request, |_, fit| fit.map_or_else(Vec::new, |fit| fit.unseen_by_rate()));
        let expected = |unseen: &[(f64, f64)], effort: f64| -> f64 {
            unseen.iter().map(|(rate, species)| species * -(-effort * rate).exp_m1()).sum()
        };
        let own = self.unseen_by_rate();
        let predict = |&effort: &f64| {
            (
                expected(&own, effort),
                sample_variance(replicates.iter().map(|unseen| expected(unseen, effort))),
            )
        };
        paced(efforts).map(predict).collect()
    }
}
