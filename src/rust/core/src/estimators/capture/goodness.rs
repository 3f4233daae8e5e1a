//! The test of a model on the histories themselves, which shows whether units depend on each other.
//!
//! A history is numbered by its units: bit `j` is set if the species was found in unit `j`.

use super::histories::Histories;
use super::model::CaptureModel;
use crate::estimators::models::goodness::{Goodness, LEAST_EXPECTED};

/// With more units, the many rare histories would inflate the deviance unless they were pooled.
const MOST_UNITS_UNPOOLED: usize = 5;
/// Without pooling, the test needs this many species for each history.
const LEAST_MEAN_COUNT: f64 = 2.0;

/// The deviance of the last fit, or `None` if the species are too few for so many histories.
pub fn deviance(histories: &Histories, model: &dyn CaptureModel) -> Option<Goodness> {
    let (observed, units) = (histories.patterns.as_ref()?, histories.units.len());
    let (seen, pooling) = (histories.observed(), units > MOST_UNITS_UNPOOLED);
    let least = if pooling { LEAST_EXPECTED } else { LEAST_MEAN_COUNT };
    if seen < least * (observed.len() - 1) as f64 {
        return None;
    }
    let chances = model.history_chances();
    let scale = seen / chances[1..].iter().sum::<f64>();
    // The first cells pool the rare histories of 0, 1, 2, ... units.
    let mut cells = vec![(0.0, 0.0); units + 1];
    for (history, (&species, chance)) in observed.iter().zip(chances).enumerate().skip(1) {
        let expected = scale * chance;
        if pooling && expected < LEAST_EXPECTED {
            let pool = &mut cells[history.count_ones() as usize];
            *pool = (pool.0 + species, pool.1 + expected);
        } else {
            cells.push((species, expected));
        }
    }
    let unused = cells[..=units].iter().filter(|&&pool| pool == (0.0, 0.0)).count();
    let df = (cells.len() - unused) as f64 - 1.0 - model.size() as f64;
    let occupied = cells.iter().filter(|cell| cell.0 > 0.0);
    let half: f64 = occupied.map(|(species, expected)| species * (species / expected).ln()).sum();
    Some(Goodness::new((2.0 * half).max(0.0), df)).filter(|test| test.p_value.is_finite())
}

/// The chance of every history, from each unit's chances of a first and of a repeated detection.
pub fn history_chances(units: impl Iterator<Item = (f64, f64)>) -> Vec<f64> {
    let mut chances = vec![1.0];
    for (first, again) in units {
        for earlier in 0..chances.len() {
            let detection = if earlier == 0 { first } else { again };
            chances.push(chances[earlier] * detection);
            chances[earlier] *= 1.0 - detection;
        }
    }
    chances
}
