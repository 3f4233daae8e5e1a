//! Threads, interruption and seeds.

mod run;
mod seed;
mod watch;

pub use run::Run;
pub use seed::{Generator, Seed};
pub use watch::{checkpoint, paced, Interrupted};
