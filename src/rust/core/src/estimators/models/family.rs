//! What a parametric model has to supply. Fitting, profiling and testing are shared.

use super::cells::Cells;
use crate::numeric::jet::Jet;
use crate::numeric::maximise::Bounds;

/// Log probabilities of a species' count, up to one constant that they all share.
///
/// Leaving the constant free keeps them accurate where nearly every species is unseen.
pub struct Weights<const N: usize> {
    /// Of a count of zero.
    pub zero: Jet<N>,
    /// Of any count above zero.
    pub seen: Jet<N>,
    /// Of each count that was asked for.
    pub each: Vec<Jet<N>>,
}

/// An edge of a model, where it turns into a simpler one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// What happened, to follow "the fit is at the boundary: ".
    pub cause: &'static str,
    /// Whether richness is infinite there.
    pub unbounded: bool,
}

impl Edge {
    /// Where the variation among species vanishes.
    pub const EVEN: Self = Self::finite(
        "the species vary no more than chance explains, so they all get the same rate",
    );

    /// Where some species are so rare that they could only be singletons.
    pub const VANISHING_RATE: Self = Self::unbounded("the rate of the rarest species goes to 0");

    /// An edge at which richness stays finite.
    pub const fn finite(cause: &'static str) -> Self {
        Self { cause, unbounded: false }
    }

    /// An edge at which richness is infinite.
    pub const fn unbounded(cause: &'static str) -> Self {
        Self { cause, unbounded: true }
    }
}

/// A distribution of species' counts with `N` working parameters.
///
/// Choose the working parameters so that each edge of the model lies along a straight line, and
/// bound them so far out that the likelihood at a bound equals its limit.
pub trait Family<const N: usize>: Send + Sync {
    /// The range of the working parameters.
    fn bounds(&self) -> Bounds<N>;

    /// Starting points, one in each basin that the likelihood may have.
    fn starts(&self, cells: &Cells) -> Vec<[f64; N]>;

    /// A starting point for a wider search, from a point of the unit cube.
    fn scattered(&self, cells: &Cells, uniform: [f64; N]) -> [f64; N] {
        let centre = self.starts(cells)[0];
        std::array::from_fn(|i| centre[i] + 10.0 * (uniform[i] - 0.5))
    }

    /// The weights of `counts`, which ascend.
    fn weights(&self, theta: &[Jet<N>; N], counts: &[f64]) -> Weights<N>;

    /// The log weight of being missed by the sample but found by `effort` times as much again.
    fn found_later(&self, theta: &[Jet<N>; N], effort: f64) -> Jet<N>;

    /// The parameters as users know them. `ln_scale` turns a log weight into a log number of
    /// species.
    fn parameters(&self, theta: &[Jet<N>; N], ln_scale: Jet<N>) -> Vec<(&'static str, Jet<N>)>;

    /// The edge that `theta` is on, if any.
    fn edge(&self, _theta: &[f64; N]) -> Option<Edge> {
        None
    }

    /// The largest count that can occur.
    fn largest_count(&self) -> f64 {
        f64::INFINITY
    }
}

/// The log weights of ascending `counts` relative to that of zero, by the ratio of each to the one
/// before where counts are close, and by the slower `direct` formula across gaps.
pub fn by_recurrence<const N: usize>(
    counts: &[f64],
    ratio: impl Fn(f64) -> Jet<N>,
    direct: impl Fn(f64) -> Jet<N>,
) -> Vec<Jet<N>> {
    const WIDEST_GAP: f64 = 6.0;
    let (mut reached, mut weight) = (0.0, Jet::constant(0.0));
    let mut weights = Vec::with_capacity(counts.len());
    for &k in counts {
        if k - reached > WIDEST_GAP {
            weight = direct(k);
        } else {
            let mut product = ratio(k);
            while reached + 1.0 < k {
                reached += 1.0;
                product = product * ratio(reached);
            }
            weight += product.ln();
        }
        reached = k;
        weights.push(weight);
    }
    weights
}

/// `number` starting points spread evenly by Richtmyer's sequence, which needs no random numbers.
pub fn scattered_starts<const N: usize>(
    family: &dyn Family<N>,
    cells: &Cells,
    number: usize,
) -> Vec<[f64; N]> {
    const PRIMES: [f64; 9] = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0, 23.0];
    let point = |j: usize| {
        family.scattered(cells, std::array::from_fn(|i| (j as f64 * PRIMES[i].sqrt()).fract()))
    };
    (1..=number).map(point).collect()
}
