//! The methods themselves. Each family has a table of rows, which the catalogue lists.

pub mod calibrated;
pub mod capture;
pub mod models;
pub mod prediction;
pub mod ratios;
pub mod richness;
