//! The grid of log rates, and what a species at each rate contributes to the counts.
//!
//! A species' rate is its expected count in the sample. For incidence data it is -T log(1 - p),
//! so that under either model a further effort t misses the species with chance e^(-t rate).

use ndarray::{Array1, Array2};

use crate::numeric::ln_gamma;
use crate::sample::counts::Counts;

/// The largest count of each bin. Commoner species say too little about rare ones to be fitted.
const BIN_ENDS: [f64; 14] = [1., 2., 3., 4., 5., 6., 8., 10., 13., 17., 23., 32., 45., 64.];
const HIGHEST_LOG_RATE: f64 = 5.0;
const LOWEST_LOG_RATE: f64 = -16.0;

/// The binned counts, and the quadrature that predicts them.
pub struct Grid {
    /// The nodes.
    pub log_rate: Array1<f64>,
    /// The stretch of log rate that each node stands for.
    pub width: Array1<f64>,
    /// For each bin and node: the chance that such a species falls in the bin.
    pub chance: Array2<f64>,
    /// The species observed in each bin.
    pub species: Array1<f64>,
}

/// Nodes are close where the counts can resolve them, and spread out among the rarest rates.
fn spacing(log_rate: f64) -> f64 {
    (0.12 + 0.11 * (-0.5 - log_rate).max(0.0) + 0.04 * (log_rate - 1.5).max(0.0)).min(1.0)
}

impl Grid {
    /// The bins from the count `first` up. None if no species falls in them.
    pub fn new(counts: &Counts, mut first: f64) -> Option<Self> {
        let units = counts.sampling().units();
        // Being in every unit sets no upper limit on a rate, so that count is left out.
        let last = counts.last_known().min(units.map_or(f64::INFINITY, |units| units - 1.0));
        let mut bins = Vec::new();
        for end in BIN_ENDS.map(|end| end.min(last)) {
            if first <= end {
                bins.push(first as usize..end as usize + 1);
            }
            first = first.max(end + 1.0);
        }
        let in_bin = |bin: &std::ops::Range<usize>| -> f64 {
            let classes = counts.classes_upto(bin.end as f64 - 1.0).iter();
            classes.filter(|class| class.k >= bin.start as f64).map(|class| class.f).sum()
        };
        let species: Array1<f64> = bins.iter().map(in_bin).collect();
        if species.sum() == 0.0 {
            return None;
        }

        let next = |&u: &f64| Some(u - spacing(u)).filter(|&u| u >= LOWEST_LOG_RATE);
        let log_rate: Array1<f64> = std::iter::successors(Some(HIGHEST_LOG_RATE), next).collect();
        let width = Array1::from_shape_fn(log_rate.len(), |node| {
            (spacing(log_rate[node]) + spacing(log_rate[node.saturating_sub(1)])) / 2.0
        });
        let log_ways: Vec<f64> = (0..bins.last()?.end)
            .map(|k| {
                let ordered = |units: f64| (0..k).map(|i| (units - i as f64).ln()).sum();
                units.map_or(0.0, ordered) - ln_gamma(k as f64 + 1.0)
            })
            .collect();
        let mut chance = Array2::zeros((bins.len(), log_rate.len()));
        for (mut column, &u) in chance.columns_mut().into_iter().zip(&log_rate) {
            let rate = u.exp();
            let log_odds = units.map_or(u, |units| (rate / units).exp_m1().ln());
            for (chance, bin) in column.iter_mut().zip(&bins) {
                *chance =
                    bin.clone().map(|k| (log_ways[k] + k as f64 * log_odds - rate).exp()).sum();
            }
        }
        Some(Grid { log_rate, width, chance, species })
    }

    /// For each node, the chance of being seen exactly once in so many `units`, if there are any.
    pub fn chance_once(&self, units: Option<f64>) -> Array1<f64> {
        let ways = |rate: f64| units.map_or(rate, |units| units * (rate / units).exp_m1());
        self.log_rate.mapv(f64::exp).mapv(|rate| ways(rate) * (-rate).exp())
    }

    /// For each node, the chance of being missed by the sample and then found by `effort` more.
    pub fn chance_new(&self, effort: f64) -> Array1<f64> {
        self.log_rate.mapv(|u| -(-u.exp()).exp() * (-effort * u.exp()).exp_m1())
    }
}
