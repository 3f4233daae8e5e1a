//! Closed-form and resampling estimators of species richness.
//!
//! To add one, write its function and give it a row in `classical.rs`.

pub mod chao;
mod classical;
pub mod coverage_based;
mod homogeneous;
mod jackknife;
mod petersen;
mod smith_van_belle;
pub mod superduplicates;

pub(crate) use classical::METHODS;
pub(crate) use smith_van_belle::COMMONEST_MISSED;
