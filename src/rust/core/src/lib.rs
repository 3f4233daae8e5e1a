//! Species richness estimation and prediction. This crate knows nothing of R.
//!
//! A [`table::TableView`] is reduced once to [`counts::Counts`]. The rows of the
//! [`richness`] and [`prediction`] method tables turn those into an
//! [`estimate::Estimate`]: a number with its interval, or the reason there is none.
//!
//! Notation: D species were observed, f_k of them exactly k times, in n individuals or
//! incidences. m is n for abundance data and the number of units T for incidence data.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod calibrated;
pub mod capture;
pub mod comparison;
pub mod counts;
pub mod coverage;
pub mod curves;
pub mod description;
pub mod diversity;
pub mod dual;
pub mod estimate;
pub mod models;
pub mod numeric;
pub mod prediction;
pub mod random;
pub mod request;
pub mod resample;
pub mod richness;
pub mod run;
pub mod simulation;
pub mod statistics;
pub mod survey;
pub mod table;
