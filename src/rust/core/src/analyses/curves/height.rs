//! What a curve measures, in the form that its band needs.

use super::expected::Curve;
use super::spread::{Spread, Steps, Sum};
use crate::numeric::dual::Dual;
use crate::numeric::laws::ln_missed;
use crate::runtime::paced;
use crate::sample::estimate::Reason;
use crate::sample::tail::Tails;

/// The least or the most that a sample allows beyond its own size. Within it they are the same.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Least,
    Most,
}

/// A quantity that rises with the size of a sample.
pub trait Height: Sync {
    /// The estimate at `size`.
    fn at(&self, size: f64) -> Result<f64, Reason>;

    /// One end of the range of its expectation at `size`, before sampling error.
    fn bound(&self, end: End, size: f64, spread: &Spread) -> Result<Sum, Reason>;
}

/// The number of species.
pub struct Richness<'a>(pub Curve<'a>);

impl Height for Richness<'_> {
    fn at(&self, size: f64) -> Result<f64, Reason> {
        Ok(self.0.at(size)?.species)
    }

    fn bound(&self, end: End, size: f64, spread: &Spread) -> Result<Sum, Reason> {
        let counts = spread.counts();
        if size < counts.size() {
            return Ok(Sum { value: self.at(size)?, steps: rarefaction_steps(spread, size).0 });
        }
        let effort = size / counts.size() - 1.0;
        let further = match end {
            End::Least => self.0.further(effort)?,
            End::Most => Tails::new(&spread.statistics())?.longest.after(effort),
        };
        Ok(spread.sum_of(Dual::variable(counts.observed(), 0) + further.new_species))
    }
}

/// The steps of the species found in a subsample of `size`, and of the records of those missed.
pub fn rarefaction_steps(spread: &Spread, size: f64) -> (Steps, Steps) {
    let whole = spread.counts().size();
    let size = if size < whole { size.min(whole - 1.0) } else { size };
    let (mut last, mut missed) = (0.0, 1.0);
    let step = |&k: &f64| {
        if k > last + 1.0 && missed > 0.0 {
            missed = ln_missed(whole, k - 1.0, size).exp();
        }
        let (before, found) = (missed, missed * (size / (whole - k + 1.0).max(1.0)).min(1.0));
        (last, missed) = (k, before - found);
        (found, (before - k * found) * whole / (whole - size))
    };
    paced(spread.visited()).map(step).unzip()
}
