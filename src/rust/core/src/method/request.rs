//! What the user asked for, beside the data.

use crate::numeric::normal_quantile;
use crate::runtime::{Run, Seed};

/// The settings of one estimate.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The confidence level.
    pub conf: f64,
    /// The largest count of a rare species; may be infinite.
    pub cutoff: f64,
    /// The share of a finite population that was sampled.
    pub fraction: Option<f64>,
    /// Bootstrap replicates.
    pub nboot: usize,
    /// The source of all randomness.
    pub seed: Seed,
    /// Threads, progress and interruption.
    pub run: &'a Run,
}

impl<'a> Request<'a> {
    /// The package's defaults.
    pub fn new(run: &'a Run) -> Self {
        Request { conf: 0.95, cutoff: 10.0, fraction: None, nboot: 200, seed: Seed::new(0), run }
    }

    /// The normal quantile of a two-sided interval.
    pub fn z(&self) -> f64 {
        -normal_quantile(0.5 - self.conf / 2.0)
    }

    /// The same settings with the independent random stream `index`.
    pub fn child(&self, index: usize) -> Self {
        Request { seed: self.seed.child(index), ..*self }
    }
}
