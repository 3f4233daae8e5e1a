//! Predictors of the new species that further sampling would find.
//!
//! Effort is a multiple of the sample already taken, and may be infinite.

pub mod formulas;
mod predictor;

pub use predictor::{prediction_interval, ByEffort, Engine, Forecast, Formula, Predictor};

/// The predictor tables, in the order that users see them.
const FAMILIES: &[&[Predictor]] = &[
    // Closed forms.
    formulas::PREDICTORS,
    // Likelihood models.
    crate::models::methods::PREDICTORS,
    // Calibrated against known truth.
    crate::calibrated::PREDICTORS,
];

/// Every predictor.
pub fn predictors() -> impl Iterator<Item = &'static Predictor> {
    FAMILIES.iter().copied().flatten()
}

/// The predictor called `name`.
pub fn predictor(name: &str) -> Option<&'static Predictor> {
    predictors().find(|predictor| predictor.name == name)
}
