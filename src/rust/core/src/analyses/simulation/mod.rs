//! Surveys of a community whose species are known, and how estimators fare on them.
//!
//! Unlike a bootstrap replicate, a draw keeps each species' identity: what further sampling
//! finds depends on which species were missed.

mod census;
mod layout;
mod model;
mod performance;
mod trials;

pub use census::{IndividualSample, UnitCensus, UnitSample};
pub use layout::Layout;
pub use model::{FixedSizeSample, IndependentSample};
pub use performance::Performance;
pub use trials::{Estimators, Scenario, Study, Trials, VALUES_PER_ROW};

use crate::runtime::Generator;
use crate::sample::counts::{Counts, Sampling};
use crate::sample::design::Design;

/// A non-zero cell of a sample's table: its row, species and count.
pub type Cell = (usize, usize, f64);

/// One simulated survey.
#[derive(Clone, Debug)]
pub struct Draw {
    /// What estimators see.
    pub frequencies: Counts,
    /// The individuals or occupied units of every species of the community, zeros included.
    pub counts: Vec<f64>,
    /// The units that were taken, if the community is a census of units.
    pub units: Vec<usize>,
    /// How they were taken.
    pub design: Design,
    /// The new species that each of the further efforts went on to find.
    pub discoveries: Vec<f64>,
}

impl Draw {
    /// A draw with no units.
    fn new(counts: Vec<f64>, sampling: Sampling, discoveries: Vec<f64>) -> Self {
        let frequencies = Counts::from_species(counts.iter().copied(), sampling);
        Draw { frequencies, counts, units: Vec::new(), design: Design::default(), discoveries }
    }
}

/// A community, a sample size, and any further efforts. The efforts never change the sample.
pub trait Sampler: Sync {
    /// One survey.
    fn draw(&self, rng: &mut Generator) -> Draw;

    /// The table behind a draw. Without sampling units it has one row.
    fn cells(&self, draw: &Draw, _: &mut Generator) -> Vec<Cell> {
        single_row(draw)
    }
}

fn single_row(draw: &Draw) -> Vec<Cell> {
    let found = draw.counts.iter().enumerate().filter(|(_, &count)| count > 0.0);
    found.map(|(species, &count)| (0, species, count)).collect()
}
