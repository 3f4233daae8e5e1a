//! The diversity of groups of replicates at one size or coverage, for tests between the groups.

mod pool;
mod pooled;
mod standard;
mod typical;

pub use pool::Replicates;
pub use pooled::{pooled_diversity, pooled_reach, GroupDiversity};
pub use standard::{reach, Reach, Standard};
pub use typical::{typical_diversity, TypicalDiversity};
