//! Estimators of species richness, and the machinery that they share.
//!
//! To add one, write its function and give it a row in a family's method table.

pub mod chao;
mod classical;
pub mod coverage_based;
mod homogeneous;
mod jackknife;
mod method;
mod petersen;
mod smith_van_belle;
pub mod superduplicates;

pub use method::{Engine, Formula, Method, RawEstimate, Spread};
pub(crate) use smith_van_belle::COMMONEST_MISSED;

/// The method tables, in the order that users see them.
const FAMILIES: &[&[Method]] = &[
    // Closed forms and resampling.
    classical::METHODS,
    // Likelihood models.
    crate::models::methods::METHODS,
    crate::capture::catalogue::METHODS,
    // Calibrated against known truth.
    crate::calibrated::METHODS,
];

/// Every method.
pub fn methods() -> impl Iterator<Item = &'static Method> {
    FAMILIES.iter().copied().flatten()
}

/// The method called `name`.
pub fn method(name: &str) -> Option<&'static Method> {
    methods().find(|method| method.name == name)
}
