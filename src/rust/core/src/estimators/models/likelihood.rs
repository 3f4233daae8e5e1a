//! The likelihood of a model's parameters and the number of unseen species (Sanathanan 1972).
//!
//! It is the product of a conditional part, for the counts of the species that were seen, and a
//! binomial part, for how many were seen. The second needs only the odds of being unseen.

use super::cells::{Cells, Tail};
use super::family::{Family, Weights};
use crate::numeric::jet::{Jet, LogSum};
use crate::numeric::ln_gamma;
use crate::numeric::rising::Rising;
use crate::runtime::checkpoint;

/// What is maximised.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Likelihood {
    /// The conditional part alone; richness then follows from the odds.
    Conditional,
    /// Both parts, over richness too.
    Unconditional,
}

impl Likelihood {
    /// The log number of ways in which `unseen` species can be the ones missed.
    ///
    /// The conditional form keeps only the leading terms of Stirling's formula. That is Cormack's
    /// (1992) deviance profile, whose peak is exactly the conditional estimate.
    pub fn ln_ways(self, seen: f64, unseen: f64) -> f64 {
        match self {
            _ if unseen == 0.0 => 0.0,
            Self::Conditional => unseen * (seen / unseen).ln_1p() + seen * (unseen / seen).ln_1p(),
            Self::Unconditional if unseen < seen => {
                Rising::new(seen + 1.0, unseen).value - ln_gamma(unseen + 1.0)
            }
            Self::Unconditional => Rising::new(unseen + 1.0, seen).value - ln_gamma(seen + 1.0),
        }
    }

    /// The binomial part at a given number of unseen species.
    pub fn binomial<const N: usize>(self, seen: f64, unseen: f64, ln_odds: Jet<N>) -> Jet<N> {
        ln_odds.softplus() * -seen + (-ln_odds).softplus() * -unseen + self.ln_ways(seen, unseen)
    }

    /// The number of unseen species, taken as continuous, that maximises the binomial part.
    pub fn best_unseen(self, seen: f64, ln_odds: f64) -> f64 {
        let expected = seen * ln_odds.exp();
        if self == Self::Conditional || expected > 1e12 {
            return expected;
        }
        let target = (-ln_odds).exp().ln_1p();
        let mut unseen = (expected - 0.5).max(0.0);
        for _ in 0..20 {
            let ways = Rising::new(unseen + 1.0, seen);
            let next = (unseen - (ways.slope - target) / ways.curvature).max(0.0);
            let settled = (next - unseen).abs() <= 1e-9 * next;
            unseen = next;
            if settled {
                break;
            }
        }
        unseen
    }

    /// The binomial part at [`Self::best_unseen`].
    pub fn best_binomial<const N: usize>(self, seen: f64, ln_odds: Jet<N>) -> Jet<N> {
        // Beyond this the part has reached its limit to within rounding.
        const LARGEST_LN_ODDS: f64 = 25.0;
        if self == Self::Conditional {
            return Jet::constant(0.0);
        }
        if ln_odds.value > LARGEST_LN_ODDS {
            return Jet::constant(seen * seen.ln() - seen - ln_gamma(seen + 1.0));
        }
        let unseen = self.best_unseen(seen, ln_odds.value);
        let fixed = self.binomial(seen, unseen, ln_odds);
        if unseen == 0.0 {
            return fixed;
        }
        // The best number moves with the odds, which flattens the curve.
        let chance_seen = (1.0 + ln_odds.value.exp()).recip();
        fixed
            + ln_odds.chain(
                0.0,
                0.0,
                -chance_seen.powi(2) / Rising::new(unseen + 1.0, seen).curvature,
            )
    }
}

/// A model's likelihood at given parameters.
#[derive(Clone, Copy, Debug)]
pub struct Terms<const N: usize> {
    /// The conditional log-likelihood.
    pub conditional: Jet<N>,
    /// The log weight of all the counts that the likelihood covers.
    pub region: Jet<N>,
    /// The log odds of being unseen against being in that region.
    pub ln_odds: Jet<N>,
}

impl<const N: usize> Terms<N> {
    /// Evaluates `family` on `cells`.
    pub fn new(family: &dyn Family<N>, cells: &Cells, theta: &[Jet<N>; N]) -> Self {
        checkpoint();
        let weights = family.weights(theta, &cells.counts);
        let region = region(cells, &weights);
        let mut conditional = Jet::constant(0.0);
        for (weight, &species) in weights.each.iter().zip(&cells.species) {
            if species > 0.0 {
                conditional += (*weight - region) * species;
            }
        }
        if cells.censored() > 0.0 {
            conditional += ln_censored(family, cells, theta, &weights) * cells.censored();
        }
        Self { conditional, region, ln_odds: weights.zero - region }
    }
}

/// The log weight of the counts that the likelihood covers, from the weights of `cells.counts`.
pub fn region<const N: usize>(cells: &Cells, weights: &Weights<N>) -> Jet<N> {
    if cells.tail == Tail::Truncate {
        LogSum::of(weights.each.iter().copied())
    } else {
        weights.seen
    }
}

/// The log chance that a species that was seen is above the cut-off.
pub fn ln_censored<const N: usize>(
    family: &dyn Family<N>,
    cells: &Cells,
    theta: &[Jet<N>; N],
    weights: &Weights<N>,
) -> Jet<N> {
    let share = weights.seen - LogSum::of(weights.each.iter().copied());
    if share.value > 1e-4 {
        return share.ln_at_least_one();
    }
    // A small tail is lost in the subtraction, so sum it if it dies away soon enough.
    let mut sum = LogSum::default();
    let (mut from, last) = (cells.cutoff + 1.0, family.largest_count());
    for length in [24_u32, 200] {
        let counts: Vec<f64> =
            (0..length).map(|i| from + f64::from(i)).filter(|&k| k <= last).collect();
        from += f64::from(length);
        let more =
            family.weights(theta, &counts).each.into_iter().fold(true, |_, weight| sum.add(weight));
        if !more || from > last {
            break;
        }
    }
    let summed = sum.total() - weights.seen;
    let fell_short = share.value > summed.value.exp() * (1.0 + share.value) + 1e-11;
    if fell_short {
        share.ln_at_least_one()
    } else {
        summed
    }
}
