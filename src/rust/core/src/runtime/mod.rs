//! Threads, interruption and seeds.

mod run;
mod seed;

pub use run::{Interrupted, Monitor, Run};
pub use seed::{Generator, Seed};
