//! What was seen, its summaries, and the form of an estimate.

pub mod counts;
pub mod coverage;
pub mod description;
pub mod design;
pub mod estimate;
pub mod presences;
pub mod singletons;
pub mod statistics;
pub mod survey;
pub mod table;
pub mod tail;
