//! The species found in both of two samples, and Chao's bound on those that were missed.

use super::samples::Samples;
use crate::numeric::dual::Dual;
use crate::sample::coverage::{bias_corrected_bound, chao_bound};
use crate::sample::estimate::Estimate;

/// A shared species is rare when it has at most this count in both samples.
pub(super) const RARE_CUTOFF: f64 = 10.0;

/// The shared species, by whether each sample found them once, twice or more.
pub struct SharedCounts {
    cells: [[f64; 3]; 3],
    factors: [f64; 2],
}

impl SharedCounts {
    /// From a pair of samples.
    pub fn new(samples: &Samples) -> Self {
        Self::upto(samples, f64::INFINITY)
    }

    /// The rare shared species alone.
    pub fn rare(samples: &Samples) -> Self {
        Self::upto(samples, RARE_CUTOFF)
    }

    fn upto(samples: &Samples, cutoff: f64) -> Self {
        let mut cells = [[0u32; 4]; 4];
        for (x, y) in samples.against_others(&samples.each[0]) {
            cells[x.min(3.0) as usize][y.min(3.0) as usize] += u32::from(x.max(y) <= cutoff);
        }
        SharedCounts {
            cells: [1, 2, 3].map(|x| [1, 2, 3].map(|y| cells[x][y].into())),
            factors: [0, 1].map(|j| samples.each[j].small_sample_factor()),
        }
    }

    fn cell(&self, x: usize, y: usize) -> Dual {
        Dual::variable(self.cells[x][y], 3 * x + y)
    }

    /// All the shared species.
    pub fn observed(&self) -> f64 {
        self.cells.iter().flatten().sum()
    }

    /// Those found `k` times, once or twice, in sample `j`.
    pub fn in_one(&self, j: usize, k: usize) -> Dual {
        let cell = |other| if j == 0 { self.cell(k - 1, other) } else { self.cell(other, k - 1) };
        cell(0) + cell(1) + cell(2)
    }

    /// Those found `k` times, once or twice, in both samples.
    pub fn in_both(&self, k: usize) -> Dual {
        self.cell(k - 1, k - 1)
    }

    /// The bound on the shared species that sample `j` missed, before the small-sample factor.
    pub(super) fn unseen_bound(&self, j: usize) -> f64 {
        chao_bound(self.in_one(j, 1), self.in_one(j, 2)).value
    }

    /// The same for those that both samples missed.
    pub(super) fn jointly_unseen_bound(&self) -> f64 {
        chao_bound(self.in_both(1), self.in_both(2)).value / 2.0
    }

    fn unseen_by(&self, bound: fn(Dual, Dual) -> Dual) -> Dual {
        let in_one = |j: usize| self.factors[j] * bound(self.in_one(j, 1), self.in_one(j, 2));
        let in_both = bound(self.in_both(1), self.in_both(2)) / 2.0;
        in_one(0) + in_one(1) + self.factors[0] * self.factors[1] * in_both
    }

    pub(super) fn unseen_bias_corrected(&self) -> Dual {
        self.unseen_by(bias_corrected_bound)
    }

    pub(super) fn unseen(&self) -> Dual {
        if self.in_both(2).value > 0.0 {
            self.unseen_by(chao_bound)
        } else {
            self.unseen_bias_corrected()
        }
    }

    /// Chao's lower bound on the shared species.
    pub(super) fn richness(&self) -> f64 {
        self.observed() + self.unseen().value
    }

    /// The delta method, with the nine cells multinomial over the shared species.
    pub(super) fn estimate(&self, unseen: Dual, z: f64) -> Estimate {
        let (observed, richness) = (self.observed(), self.observed() + unseen.value);
        let moment = |power: i32| -> f64 {
            let cells = self.cells.iter().flatten().zip(unseen.gradient);
            cells.map(|(species, slope)| species * (1.0 + slope).powi(power)).sum()
        };
        let variance = (moment(2) - moment(1).powi(2) / richness).max(0.0);
        Estimate::with_log_interval(richness, variance, observed, z)
    }
}
