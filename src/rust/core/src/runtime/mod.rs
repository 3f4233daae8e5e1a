//! Threads, interruption, memory and seeds.

mod memory;
mod run;
mod seed;
mod watch;

pub use memory::{has_room, require_room, OutOfMemory};
pub use run::Run;
pub use seed::{Generator, Seed};
pub use watch::{checkpoint, paced, Interrupted};
