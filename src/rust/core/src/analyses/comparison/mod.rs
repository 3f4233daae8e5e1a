//! Comparing assemblages: the species that they share, and how similar they are.
//!
//! Unlike richness, these need to know which species is which, so they work on [`Samples`].

mod joint;
mod measures;
mod sampler;
mod samples;
pub mod shared;
mod shared_counts;
pub mod similarity;

pub use measures::Measure;
pub use samples::{Sample, Samples};
pub use shared_counts::SharedCounts;
