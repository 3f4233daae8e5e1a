//! The Poisson, binomial, multinomial and hypergeometric laws: their probabilities, and draws that
//! accept any valid parameter.

use rand::Rng;
use rand_distr::{Binomial, Distribution, Poisson, StandardNormal};

use super::rising::Rising;

/// Past this size, counts are no longer exact in a double and a normal draw serves.
const EXACT_DRAW_LIMIT: f64 = 9e15;

/// The law of one count: binomial over some trials, or else Poisson.
#[derive(Clone, Copy, Debug)]
pub struct CountLaw {
    /// The expected count.
    pub mean: f64,
    /// The number of trials, which the count cannot exceed.
    pub trials: Option<f64>,
}

impl CountLaw {
    /// The logarithm of the chance of zero.
    #[inline]
    pub fn ln_zero(self) -> f64 {
        self.trials.map_or(-self.mean, |trials| trials * (-(self.mean / trials).min(1.0)).ln_1p())
    }

    /// The chance of `k` + 1 over that of `k`, as a numerator and a denominator, so that a table
    /// can be filled in either direction.
    #[inline]
    pub fn rise(self, k: f64) -> (f64, f64) {
        match self.trials {
            Some(trials) => (self.mean * (trials - k).max(0.0), (k + 1.0) * (trials - self.mean)),
            None => (self.mean, k + 1.0),
        }
    }

    /// Each count from zero up, with its chance, without end. The chance of zero must not underflow.
    pub fn probabilities(self) -> impl Iterator<Item = (f64, f64)> {
        std::iter::successors(Some((0.0, self.ln_zero().exp())), move |&(k, probability)| {
            let (above, below) = self.rise(k);
            Some((k + 1.0, probability * (above / below)))
        })
    }

    /// The variance.
    pub fn variance(self) -> f64 {
        self.mean * self.trials.map_or(1.0, |trials| 1.0 - self.mean / trials)
    }

    /// The log chance of `k`, up to a constant, by Stirling's series. It keeps its digits at any
    /// size, but `k` must be far from 0 and from the number of trials.
    pub fn ln_weight(self, k: f64) -> f64 {
        let side = |count: f64, excess: f64| {
            excess + count * (-excess / count).ln_1p() - 0.5 * count.ln() - (12.0 * count).recip()
        };
        let excess = k - self.mean;
        side(k, excess) + self.trials.map_or(0.0, |trials| side(trials - k, -excess))
    }

    /// One count.
    pub fn draw(self, rng: &mut impl Rng) -> f64 {
        match self.trials {
            Some(trials) => binomial(trials, self.mean / trials, rng),
            None => poisson(self.mean, rng),
        }
    }
}

/// The log of the chance that `size` of `whole` items, drawn without replacement, include none
/// of a given `k`. It is the sum of ln(1 - many/(whole - i)) for i below `few`.
pub fn ln_missed(whole: f64, k: f64, size: f64) -> f64 {
    /// Below this ratio, the midpoint rule with one correction is exact to about 1e-12.
    const NEARLY_STRAIGHT: f64 = 0.003;
    let (few, many) = (k.min(size), k.max(size));
    if few + many > whole {
        return f64::NEG_INFINITY;
    }
    let middle = whole - (few - 1.0) / 2.0;
    if few < NEARLY_STRAIGHT * (middle - many) {
        let curvature = -many * (2.0 * middle - many) / (middle * (middle - many)).powi(2);
        return few * ((-many / middle).ln_1p() + (few * few - 1.0) / 24.0 * curvature);
    }
    let ln_falling = |from: f64| Rising::new(from - few + 1.0, few).value;
    ln_falling(whole - many) - ln_falling(whole)
}

/// A binomial draw. `p` is clamped to the unit interval, since rounding can push it outside.
pub fn binomial(trials: f64, p: f64, rng: &mut impl Rng) -> f64 {
    let p = p.clamp(0.0, 1.0);
    if trials > EXACT_DRAW_LIMIT {
        return rounded_normal(trials * p, trials * p * (1.0 - p), rng).min(trials);
    }
    Binomial::new(trials as u64, p).map_or(0.0, |law| law.sample(rng) as f64)
}

/// A Poisson draw.
pub fn poisson(mean: f64, rng: &mut impl Rng) -> f64 {
    // The exact method compares log-gammas, which lose their digits beyond this.
    const LARGEST_EXACT_MEAN: f64 = 1e11;
    if mean > LARGEST_EXACT_MEAN {
        return rounded_normal(mean, mean, rng);
    }
    Poisson::new(mean).map_or(0.0, |law| law.sample(rng))
}

fn rounded_normal(mean: f64, variance: f64, rng: &mut impl Rng) -> f64 {
    let deviate: f64 = StandardNormal.sample(rng);
    (mean + deviate * variance.sqrt()).round().max(0.0)
}

/// A multinomial draw made cell by cell, in time that ignores its size.
pub struct Multinomial {
    trials: f64,
    mass: f64,
}

impl Multinomial {
    /// `trials` to share among cells whose weights add up to `mass`.
    pub fn new(trials: f64, mass: f64) -> Self {
        Multinomial { trials, mass }
    }

    /// The count of the next cell.
    pub fn next(&mut self, weight: f64, rng: &mut impl Rng) -> f64 {
        if self.trials == 0.0 {
            return 0.0;
        }
        let p = if weight < self.mass { weight / self.mass } else { 1.0 };
        let count = binomial(self.trials, p, rng);
        self.trials -= count;
        self.mass -= weight;
        count
    }

    /// The trials not yet given out, which belong to the last cell.
    pub fn remaining(&self) -> f64 {
        self.trials
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use statrs::distribution::{Binomial, Discrete, Poisson};

    #[test]
    fn probabilities_are_those_of_the_laws() {
        let (poisson, binomial) = (Poisson::new(7.5).unwrap(), Binomial::new(0.375, 20).unwrap());
        for (k, found) in (CountLaw { mean: 7.5, trials: None }).probabilities().take(40) {
            assert!((found - poisson.pmf(k as u64)).abs() < 1e-13);
        }
        for (k, found) in (CountLaw { mean: 7.5, trials: Some(20.0) }).probabilities().take(40) {
            assert!((found - binomial.pmf(k as u64)).abs() < 1e-13);
        }
    }

    #[test]
    fn the_chance_of_a_miss_equals_its_product_at_every_scale() {
        for whole in [30.0, 5e3, 1e6, 1e9, 1e15] {
            for few in [1.0, 2.0, 14.0, 900.0, 4e4] {
                for share in [0.0, 1e-7, 1e-3, 0.4, 0.95] {
                    let many = f64::max(few, f64::floor(share * whole));
                    if few + many > whole {
                        assert_eq!(ln_missed(whole, few, many), f64::NEG_INFINITY);
                        continue;
                    }
                    let sum: f64 =
                        (0..few as u32).map(|i| (-many / (whole - f64::from(i))).ln_1p()).sum();
                    let error = ln_missed(whole, many, few) / sum - 1.0;
                    assert!(error.abs() < 1e-11, "{whole} {few} {many}: {error}");
                }
            }
        }
    }
}
