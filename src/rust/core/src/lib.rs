//! Species richness estimation and prediction. This crate knows nothing of R.
//!
//! A [`sample::table::TableView`] is reduced once to [`sample::counts::Counts`]. The rows of the
//! [`catalogue`] turn those into an [`sample::estimate::Estimate`]: a number with its interval, or
//! the reason there is none.
//!
//! A module uses only the floors below its own, and no modules use each other in a circle.
//! `tests/floors.rs` holds the code to this table.
//!
//! | floor | modules |
//! |---|---|
//! | 5 | [`catalogue`], [`analyses`] |
//! | 4 | [`estimators`] |
//! | 3 | [`method`] |
//! | 2 | [`sample`] |
//! | 1 | [`numeric`], [`runtime`] |
//!
//! Notation: D species were observed, f_k of them exactly k times, in n individuals or
//! incidences. m is n for abundance data and the number of units T for incidence data.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod analyses;
pub mod catalogue;
pub mod estimators;
pub mod method;
pub mod numeric;
pub mod runtime;
pub mod sample;
