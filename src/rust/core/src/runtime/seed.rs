//! Reproducible random streams.

use rand::SeedableRng;

/// The generator behind every draw.
pub type Generator = rand_chacha::ChaCha8Rng;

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
