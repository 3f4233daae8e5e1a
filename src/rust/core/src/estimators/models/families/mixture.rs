//! Finite mixtures of Poisson or binomial counts.

use std::array::from_fn;

use super::binomial::Binomial;
use super::poisson::Poisson;
use crate::estimators::models::cells::{rough_rate, Cells, Tail};
use crate::estimators::models::family::{Edge, Family, Weights};
use crate::numeric::jet::{Jet, LogSum};
use crate::numeric::maximise::Bounds;

/// The most components that a mixture may have.
pub const MAX_COMPONENTS: usize = 5;

const WEIGHT_NAMES: [&str; MAX_COMPONENTS] =
    ["weight1", "weight2", "weight3", "weight4", "weight5"];

/// A one-parameter family that can be mixed.
pub trait Component: Family<1> + Copy + 'static {
    /// The names of the components' parameters.
    const NAMES: [&'static str; MAX_COMPONENTS];

    /// Roughly the working parameter at which the species that are seen average `mean`.
    fn location(&self, mean: f64) -> f64;

    /// The best log-likelihood for one species of a group that averages `mean`, up to a constant.
    fn group_fit(&self, mean: f64) -> f64;
}

impl Component for Poisson {
    const NAMES: [&'static str; MAX_COMPONENTS] = ["rate1", "rate2", "rate3", "rate4", "rate5"];

    fn location(&self, mean: f64) -> f64 {
        rough_rate(mean).ln()
    }

    fn group_fit(&self, mean: f64) -> f64 {
        mean * mean.ln()
    }
}

impl Component for Binomial {
    const NAMES: [&'static str; MAX_COMPONENTS] =
        ["probability1", "probability2", "probability3", "probability4", "probability5"];

    fn location(&self, mean: f64) -> f64 {
        self.rough_log_odds(mean)
    }

    fn group_fit(&self, mean: f64) -> f64 {
        let absent = (self.units - mean).max(1e-12);
        mean * mean.ln() + absent * absent.ln()
    }
}

/// A component's working parameter and its share of the species in the likelihood.
pub type Part = (f64, f64);

/// A mixture of `(N + 1) / 2` components. The working parameters are those of the components, then
/// the log of each later share over the first. Shares are of the species in the likelihood, so that
/// they stay finite when a component's rate goes to 0 or far beyond the cut-off.
pub struct Mixture<C, const N: usize> {
    component: C,
    /// The counts that are conditioned on, when the tail is truncated.
    window: Option<Vec<f64>>,
    starts: Vec<[f64; N]>,
}

impl<C: Component, const N: usize> Mixture<C, N> {
    const SIZE: usize = N.div_ceil(2);

    /// A mixture for `cells`, to be climbed from `starts`.
    pub fn new(component: C, cells: &Cells, starts: Vec<[f64; N]>) -> Self {
        Self {
            component,
            window: (cells.tail == Tail::Truncate).then(|| cells.counts.clone()),
            starts,
        }
    }

    /// The working parameters of `parts`, whose shares need not add up to 1.
    pub fn point(parts: &[Part]) -> [f64; N] {
        from_fn(|i| {
            if i < Self::SIZE {
                parts[i].0
            } else {
                (parts[i + 1 - Self::SIZE].1 / parts[0].1).ln()
            }
        })
    }

    /// The components at `point`, in ascending order.
    pub fn parts(point: &[f64; N]) -> Vec<Part> {
        let size = |j: usize| if j == 0 { 1.0 } else { point[Self::SIZE + j - 1].exp() };
        let total: f64 = (0..Self::SIZE).map(size).sum();
        let mut parts: Vec<Part> = (0..Self::SIZE).map(|j| (point[j], size(j) / total)).collect();
        parts.sort_by(|a, b| a.0.total_cmp(&b.0));
        parts
    }

    fn members(&self, theta: &[Jet<N>; N], counts: &[f64]) -> Vec<Member<N>> {
        let member = |index: usize| {
            let own = Jet::variables(&[theta[index].value]);
            let weights = self.component.weights(&own, counts);
            let region = match &self.window {
                None => weights.seen,
                Some(window) if window == counts => LogSum::of(weights.each.iter().copied()),
                Some(window) => LogSum::of(self.component.weights(&own, window).each),
            };
            let ln_size =
                if index == 0 { Jet::constant(0.0) } else { theta[Self::SIZE + index - 1] };
            Member { index, own, weights, region, ln_size }
        };
        (0..Self::SIZE).map(member).collect()
    }
}

/// One component at given parameters.
struct Member<const N: usize> {
    index: usize,
    own: [Jet<1>; 1],
    weights: Weights<1>,
    region: Jet<1>,
    ln_size: Jet<N>,
}

impl<const N: usize> Member<N> {
    /// A log weight of the component's own, as a part of the mixture's.
    fn scale(&self, weight: Jet<1>) -> Jet<N> {
        Jet::embed(weight - self.region, self.index) + self.ln_size
    }
}

/// The mixture's log weight, skipping the derivatives of members that add nothing to it.
fn mix<const N: usize>(members: &[Member<N>], weight: impl Fn(&Member<N>) -> Jet<1>) -> Jet<N> {
    let value =
        |member: &Member<N>| weight(member).value - member.region.value + member.ln_size.value;
    let floor =
        members.iter().map(value).fold(f64::NEG_INFINITY, f64::max) - LogSum::<N>::NEGLIGIBLE;
    LogSum::of(
        members
            .iter()
            .filter(|member| value(member) >= floor)
            .map(|member| member.scale(weight(member))),
    )
}

impl<C: Component, const N: usize> Family<N> for Mixture<C, N> {
    fn bounds(&self) -> Bounds<N> {
        from_fn(|i| if i < Self::SIZE { self.component.bounds()[0] } else { (-40.0, 40.0) })
    }

    fn starts(&self, _: &Cells) -> Vec<[f64; N]> {
        self.starts.clone()
    }

    fn scattered(&self, cells: &Cells, uniform: [f64; N]) -> [f64; N] {
        let classes = cells.rough_classes();
        let location = |position: f64| {
            self.component.location(classes[position as usize].k + position.fract())
        };
        from_fn(|i| {
            if i < Self::SIZE {
                location(uniform[i] * classes.len() as f64)
            } else {
                4.0 * uniform[i] - 2.0
            }
        })
    }

    fn weights(&self, theta: &[Jet<N>; N], counts: &[f64]) -> Weights<N> {
        let members = self.members(theta, counts);
        Weights {
            zero: mix(&members, |member| member.weights.zero),
            seen: mix(&members, |member| member.weights.seen),
            each: (0..counts.len())
                .map(|i| mix(&members, |member| member.weights.each[i]))
                .collect(),
        }
    }

    fn largest_count(&self) -> f64 {
        self.component.largest_count()
    }

    fn found_later(&self, theta: &[Jet<N>; N], effort: f64) -> Jet<N> {
        mix(&self.members(theta, &[]), |member| self.component.found_later(&member.own, effort))
    }

    fn parameters(&self, theta: &[Jet<N>; N], _: Jet<N>) -> Vec<(&'static str, Jet<N>)> {
        let describe = |member: &Member<N>| {
            let value = self.component.parameters(&member.own, Jet::constant(0.0))[0].1;
            (
                Jet::embed(value, member.index),
                member.scale(LogSum::of([member.weights.zero, member.weights.seen])),
            )
        };
        let mut components: Vec<_> = self.members(theta, &[]).iter().map(describe).collect();
        components.sort_by(|a, b| a.0.value.total_cmp(&b.0.value));
        let everything = LogSum::of(components.iter().map(|component| component.1));
        let named = components.iter().enumerate();
        named
            .flat_map(|(j, &(value, size))| {
                [(C::NAMES[j], value), (WEIGHT_NAMES[j], (size - everything).exp())]
            })
            .collect()
    }

    fn edge(&self, theta: &[f64; N]) -> Option<Edge> {
        let parts = Self::parts(theta);
        let spare = parts.iter().any(|part| part.1 < 1e-12)
            || parts.windows(2).any(|pair| pair[1].0 - pair[0].0 < 1e-5);
        if spare {
            return Some(Edge::finite("fewer components fit as well"));
        }
        let highest = parts[Self::SIZE - 1].0 >= self.component.bounds()[0].1;
        highest.then_some(Edge::finite(
            "one component lies so high that only its share can be estimated",
        ))
    }
}
