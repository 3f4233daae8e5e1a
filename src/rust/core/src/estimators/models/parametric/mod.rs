//! Fits any [`Family`] by maximum likelihood, and profiles it.

mod walk;

use super::cells::Cells;
use super::family::{scattered_starts, Edge, Family};
use super::fitted::{Fitted, Parameter, Unseen};
use super::likelihood::{Likelihood, Terms};
use super::profile::{limits, Peak, UNBOUNDED_ODDS};
use crate::method::Request;
use crate::numeric::eigen::{dot, symmetric_eigen};
use crate::numeric::jet::Jet;
use crate::numeric::maximise::{maximise, Bounds, Maximum};
use crate::runtime::paced;
use crate::sample::estimate::Note;
use walk::Walk;

/// A family at its maximum likelihood.
pub struct Parametric<const N: usize> {
    family: Box<dyn Family<N>>,
    cells: Cells,
    likelihood: Likelihood,
    top: Maximum<N>,
    terms: Terms<N>,
    /// Scattered starting points that the search for limits tries too.
    extra_starts: usize,
}

/// A climb towards an edge stops when the gain fades, though richness may still be changing. Going
/// all the way, where that loses less than `rounding`, makes the answer independent of where it
/// stopped.
fn settle_on_edges<const N: usize>(
    objective: &dyn Fn(&[Jet<N>; N]) -> Jet<N>,
    mut top: Maximum<N>,
    bounds: &Bounds<N>,
    rounding: f64,
) -> Maximum<N> {
    for (i, &(low, high)) in bounds.iter().enumerate() {
        if top.height.hessian[i][i].abs() > 1e3 * rounding {
            continue;
        }
        let (mut edge, mut held) = (top.point, *bounds);
        edge[i] = if edge[i] < 0.0 { low } else { high };
        held[i] = (edge[i], edge[i]);
        let mut there = Maximum::at(objective, edge);
        if there.height.value > top.height.value - 1e5 * rounding {
            there = maximise(objective, edge, &held);
        }
        if there.height.value > top.height.value - rounding {
            top = Maximum { converged: top.converged, ..there };
        }
    }
    top
}

impl<const N: usize> Parametric<N> {
    /// Climbs from each of the family's starting points, and from `extra` more.
    pub fn fit(
        family: impl Family<N> + 'static,
        cells: &Cells,
        likelihood: Likelihood,
        extra: usize,
    ) -> Self {
        let starts = [family.starts(cells), scattered_starts(&family, cells, extra)].concat();
        Self::fit_from(Box::new(family), cells, likelihood, &starts).with_extra_starts(extra)
    }

    /// Climbs from each of `starts`, of which there must be at least one.
    pub fn fit_from(
        family: Box<dyn Family<N>>,
        cells: &Cells,
        likelihood: Likelihood,
        starts: &[[f64; N]],
    ) -> Self {
        let (seen, bounds) = (cells.fitted(), family.bounds());
        let top = {
            let objective = |theta: &[Jet<N>; N]| {
                let terms = Terms::new(&*family, cells, theta);
                terms.conditional + likelihood.best_binomial(seen, terms.ln_odds)
            };
            let climb = |start: &[f64; N]| maximise(&objective, *start, &bounds);
            let mut top = starts[1..].iter().map(climb).fold(climb(&starts[0]), Maximum::or_higher);
            let at = |point: &[f64; N]| Terms::new(&*family, cells, &point.map(Jet::constant));
            if likelihood == Likelihood::Unconditional && at(&top.point).ln_odds.value > 0.0 {
                // The binomial part can raise a second peak where few species are unseen.
                let none_unseen = |theta: &[Jet<N>; N]| {
                    let terms = Terms::new(&*family, cells, theta);
                    terms.conditional + likelihood.binomial(seen, 0.0, terms.ln_odds)
                };
                top = top.or_higher(climb(&maximise(&none_unseen, starts[0], &bounds).point));
                // It can also hide a higher one, far out where the conditional part peaks.
                let conditional =
                    |theta: &[Jet<N>; N]| Terms::new(&*family, cells, theta).conditional;
                top = top.or_higher(climb(&maximise(&conditional, top.point, &bounds).point));
            }
            settle_on_edges(&objective, top, &bounds, 1e-8 + 1e-12 * seen)
        };
        let terms = Terms::new(&*family, cells, &Jet::variables(&top.point));
        Self { family, cells: cells.clone(), likelihood, top, terms, extra_starts: 0 }
    }

    /// Has the search for limits try this many scattered starting points too.
    pub fn with_extra_starts(self, extra_starts: usize) -> Self {
        Self { extra_starts, ..self }
    }

    /// The working parameters at the maximum.
    pub fn point(&self) -> [f64; N] {
        self.top.point
    }

    /// The variance of a function of the parameters from the observed information; NaN if the
    /// function changes along a direction in which the likelihood is flat.
    fn variance(&self, gradient: &[f64; N]) -> f64 {
        let along = |(curvature, direction): &(f64, [f64; N])| match dot(gradient, direction) {
            slope if slope.abs() < 1e-6 && *curvature > -1e-5 => 0.0,
            slope if *curvature < -1e-7 => slope * slope / -curvature,
            slope if slope.abs() < 1e-6 => 0.0,
            _ => f64::NAN,
        };
        symmetric_eigen(self.top.height.hessian).iter().map(along).sum()
    }

    /// The chance of being unseen, among the species that the likelihood covers.
    fn chance_unseen(&self) -> f64 {
        (1.0 + (-self.terms.ln_odds.value).exp()).recip()
    }
}

impl<const N: usize> Fitted for Parametric<N> {
    fn loglik(&self) -> f64 {
        self.top.height.value
    }

    fn size(&self) -> usize {
        N
    }

    fn converged(&self) -> bool {
        self.top.converged
    }

    fn edge(&self) -> Option<Edge> {
        let runaway =
            self.terms.ln_odds.value.is_finite() && self.terms.ln_odds.value > UNBOUNDED_ODDS.ln();
        match self.family.edge(&self.top.point) {
            Some(edge) if edge.unbounded || !runaway => Some(edge),
            _ => runaway.then_some(Edge::VANISHING_RATE),
        }
    }

    fn parameters(&self) -> Vec<Parameter> {
        let ln_scale = -self.terms.region + self.cells.fitted().ln();
        let describe = |(name, jet): (&str, Jet<N>)| {
            // Flatness is judged on the relative change of a parameter that is near 0 or huge.
            let size = jet.value.abs().max(f64::MIN_POSITIVE);
            let se = size * self.variance(&jet.gradient.map(|slope| slope / size)).sqrt();
            let parameter = Parameter { name: name.to_owned(), value: jet.value, se };
            if self.edge().is_some() {
                return parameter.unless_runaway();
            }
            parameter
        };
        self.family
            .parameters(&Jet::variables(&self.top.point), ln_scale)
            .into_iter()
            .map(describe)
            .collect()
    }

    fn probabilities(&self, counts: &[f64]) -> Vec<f64> {
        let possible = counts.partition_point(|&k| k <= self.family.largest_count());
        let weights = self.family.weights(&self.top.point.map(Jet::constant), &counts[..possible]);
        weights.each.iter().map(|weight| (weight.value - self.terms.region.value).exp()).collect()
    }

    fn unseen(&self) -> f64 {
        if self.edge().is_some_and(|edge| edge.unbounded) {
            return f64::INFINITY;
        }
        self.likelihood.best_unseen(self.cells.fitted(), self.terms.ln_odds.value)
    }

    fn unseen_with_limits(&self, request: &Request) -> Unseen {
        let (value, seen, ln_odds) = (self.unseen(), self.cells.fitted(), self.terms.ln_odds);
        let se = if value.is_infinite() {
            f64::NAN
        } else {
            let (odds, expected) = (ln_odds.value.exp(), seen * ln_odds.value.exp());
            let from_parameters =
                self.variance(&ln_odds.gradient.map(|slope| slope * expected.min(1.0)));
            (expected * (1.0 + odds) + expected.max(1.0).powi(2) * from_parameters).sqrt()
        };
        let mut profile = Walk::new(self, self.loglik() - 0.5 * request.z().powi(2));
        let (lower, mut upper) = limits(
            &mut profile,
            &Peak { seen, unseen: value, se, height: self.loglik() },
            request.z(),
        );
        // A limit that only a bound on the parameters has made is no limit.
        if self.family.edge(&profile.at).is_some_and(|edge| edge.unbounded) {
            upper = f64::INFINITY;
        }
        Unseen { value, se, lower, upper, note: Note::default() }
    }

    fn new_species(&self, efforts: &[f64], _: &Request) -> Vec<(f64, f64)> {
        let predict = |&effort: &f64| {
            let found = self.family.found_later(&Jet::variables(&self.top.point), effort);
            let (seen, ln_ratio) = (self.cells.fitted(), found - self.terms.region);
            let expected = seen * ln_ratio.value.exp();
            let relative = self.variance(&ln_ratio.gradient) + self.chance_unseen() / seen;
            (expected, expected * expected * relative)
        };
        paced(efforts).map(predict).collect()
    }
}
