//! Whole analyses, which call the estimators or draw surveys for them.

pub mod comparison;
pub mod curves;
pub mod diversity;
pub mod groups;
pub mod simulation;
pub mod standardised;
