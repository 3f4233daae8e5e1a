//! Observed against fitted frequencies, and Pearson's test of their agreement.

use statrs::function::gamma::gamma_ur;

use super::cells::{first_counts, Cells, Tail};

/// Counts above this are listed and tested as one cell.
pub const LAST_LISTED: f64 = 200.0;
/// Neighbouring cells are pooled until they expect this many species.
pub const LEAST_EXPECTED: f64 = 5.0;

/// Species with counts 1, 2, ..., as observed and as fitted.
#[derive(Clone, Debug, Default)]
pub struct Frequencies {
    /// The observed numbers.
    pub observed: Vec<f64>,
    /// The fitted numbers.
    pub fitted: Vec<f64>,
    /// Whether the last cell also holds every larger count.
    pub open_ended: bool,
    /// Whether that cell is empty only because its species were set aside.
    emptied: bool,
}

/// A chi-squared test. Everything is NaN when no degree of freedom is left.
#[derive(Clone, Copy, Debug)]
pub struct Goodness {
    /// The chi-squared statistic.
    pub statistic: f64,
    /// Its degrees of freedom.
    pub df: f64,
    /// The chance of a larger one if the model is true.
    pub p_value: f64,
}

impl Goodness {
    /// No test is possible.
    pub const UNTESTED: Self = Self { statistic: f64::NAN, df: f64::NAN, p_value: f64::NAN };
    /// A fit is acceptable at or above this p-value.
    pub const LEVEL: f64 = 0.05;

    /// The test of a chi-squared `statistic`.
    pub fn new(statistic: f64, df: f64) -> Self {
        if df < 1.0 || !statistic.is_finite() {
            return Self::UNTESTED;
        }
        let p_value = if statistic > 0.0 { gamma_ur(0.5 * df, 0.5 * statistic) } else { 1.0 };
        Self { statistic, df, p_value }
    }

    /// Whether the model fits badly.
    pub fn rejects(&self) -> bool {
        self.p_value < Self::LEVEL
    }
}

impl Frequencies {
    /// Lists `cells` beside the model whose chances of ascending counts `probabilities` gives.
    pub fn new(cells: &Cells, probabilities: impl FnOnce(&[f64]) -> Vec<f64>) -> Self {
        let last = cells.counts.last().map_or(0.0, |largest| largest.min(LAST_LISTED));
        let seen = cells.fitted();
        let mut observed = vec![0.0; last as usize];
        for class in cells.classes().take_while(|class| class.k <= last) {
            observed[class.k as usize - 1] = class.f;
        }
        let mut fitted: Vec<f64> =
            probabilities(&first_counts(last)).iter().map(|chance| seen * chance).collect();
        fitted.resize(observed.len(), 0.0);
        let rest = |listed: &[f64]| (seen - listed.iter().sum::<f64>()).max(0.0);
        let open_ended = rest(&observed) > 0.0 || rest(&fitted) > 1e-7 * seen;
        if open_ended {
            observed.push(rest(&observed));
            fitted.push(rest(&fitted));
        }
        let emptied = open_ended && cells.tail == Tail::Drop && last == cells.cutoff;
        Self { observed, fitted, open_ended, emptied }
    }

    /// Tests the fit of a model with `size` estimated parameters.
    pub fn test(&self, size: usize) -> Goodness {
        let mut pools: Vec<(f64, f64)> = Vec::new();
        for (i, (&observed, &fitted)) in self.observed.iter().zip(&self.fitted).enumerate() {
            let joins = self.emptied && i + 1 == self.observed.len();
            match pools.last_mut() {
                Some(pool) if pool.1 < LEAST_EXPECTED || joins => {
                    *pool = (pool.0 + observed, pool.1 + fitted)
                }
                _ => pools.push((observed, fitted)),
            }
        }
        if let [.., before, last] = &mut pools[..] {
            if last.1 < LEAST_EXPECTED {
                *before = (before.0 + last.0, before.1 + last.1);
                pools.pop();
            }
        }
        let df = pools.len() as f64 - 1.0 - size as f64;
        let statistic: f64 =
            pools.iter().map(|(observed, fitted)| (observed - fitted).powi(2) / fitted).sum();
        Goodness::new(statistic, df)
    }
}
