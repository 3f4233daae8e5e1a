//! Turns delimited text into cells, and compares names. What the cells mean is decided in R.
#![forbid(unsafe_code)]
#![deny(missing_docs)]

pub mod cells;
mod encoding;
mod records;
pub mod separator;
pub mod spelling;
pub mod text;
