//! Reproducible random streams, and draws that accept any valid parameter.

use rand::SeedableRng;
use rand_distr::{Binomial, Distribution, Poisson, StandardNormal};

/// The generator behind every draw.
pub type Generator = rand_chacha::ChaCha8Rng;

/// Past this size, counts are no longer exact in a double and a normal draw serves.
const EXACT_DRAW_LIMIT: f64 = 9e15;

/// A node in a tree of independent streams. Giving each assemblage, method and replicate its
/// own node makes results independent of threads, workers and what else was asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seed(u64);

impl Seed {
    /// The root of a tree.
    pub fn new(seed: u64) -> Self {
        Seed(seed)
    }

    /// The branch numbered `index`, by the SplitMix64 mixing function.
    #[inline]
    pub fn child(self, index: usize) -> Self {
        let mut z = self.0.wrapping_add((index as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        Seed(z ^ (z >> 31))
    }

    /// The branch called `name`.
    pub fn named(self, name: &str) -> Self {
        name.bytes().fold(self, |seed, byte| seed.child(byte.into()))
    }

    /// Two random numbers. Those of successive branches are the SplitMix64 generator, which
    /// suits the innermost loops: it is several times quicker than [`Generator`].
    #[inline]
    pub fn halves(self) -> [u32; 2] {
        [self.0 as u32, (self.0 >> 32) as u32]
    }

    /// This node's generator.
    pub fn rng(self) -> Generator {
        Generator::seed_from_u64(self.0)
    }
}

/// A binomial draw. `p` is clamped to the unit interval, since rounding can push it outside.
pub fn binomial(trials: f64, p: f64, rng: &mut Generator) -> f64 {
    let p = p.clamp(0.0, 1.0);
    if trials > EXACT_DRAW_LIMIT {
        return rounded_normal(trials * p, trials * p * (1.0 - p), rng).min(trials);
    }
    Binomial::new(trials as u64, p).map_or(0.0, |law| law.sample(rng) as f64)
}

/// A Poisson draw.
pub fn poisson(mean: f64, rng: &mut Generator) -> f64 {
    if mean > EXACT_DRAW_LIMIT {
        return rounded_normal(mean, mean, rng);
    }
    Poisson::new(mean).map_or(0.0, |law| law.sample(rng))
}

fn rounded_normal(mean: f64, variance: f64, rng: &mut Generator) -> f64 {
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
    pub fn next(&mut self, weight: f64, rng: &mut Generator) -> f64 {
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
