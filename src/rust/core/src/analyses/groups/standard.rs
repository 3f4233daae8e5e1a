//! The size or coverage at which samples are compared.

use ndarray::Array1;

use crate::analyses::curves::expected::{Curve, Level};
use crate::analyses::diversity::{HillCurve, Order, Profile};
use crate::method::{Allowance, Request, Treatment};
use crate::sample::counts::Counts;
use crate::sample::estimate::Reason;
use crate::sample::survey::Assemblage;

/// A point on one curve. NaN where it is not known.
#[derive(Clone, Copy)]
pub struct Reach {
    /// Its individuals or units.
    pub size: f64,
    /// Its coverage.
    pub coverage: f64,
}

/// What is measured in each group.
pub struct Standard<'a> {
    /// The orders of the Hill numbers.
    pub orders: &'a [Order],
    /// Where on the curve they are read.
    pub level: Level,
}

impl Standard<'_> {
    /// The size at which a sample meets the level, and its Hill numbers there.
    pub(super) fn measure(&self, sample: Assemblage, request: &Request) -> (f64, Array1<f64>) {
        let measured = trusted(sample, request).and_then(|counts| {
            let size = match self.level {
                Level::Size(size) => size,
                Level::Coverage(level) => Curve::new(&counts, request).size_at_coverage(level)?,
            };
            Ok((size, self.at_size(&counts, size)))
        });
        measured.unwrap_or_else(|_| (f64::NAN, Array1::from_elem(self.orders.len(), f64::NAN)))
    }

    /// The Hill number of each order; NaN where the sample has none.
    pub(super) fn at_size(&self, counts: &Counts, size: f64) -> Array1<f64> {
        let profile = Profile::new(counts).ok();
        let at = |order| HillCurve::new(profile.as_ref()?, order).at(size).ok();
        self.orders.iter().map(|order| at(order).unwrap_or(f64::NAN)).collect()
    }
}

/// The size and coverage of a `share` of the sample.
pub fn reach(sample: Assemblage, share: f64, request: &Request) -> Reach {
    let Ok(counts) = trusted(sample, request) else {
        return Reach { size: f64::NAN, coverage: f64::NAN };
    };
    // Only at a whole size is the coverage of a few units free of their number.
    let size = (share * counts.size()).ceil();
    let expected = Curve::new(&counts, request).at(size);
    Reach { size, coverage: expected.map_or(f64::NAN, |expected| expected.coverage) }
}

/// The counts with the design applied. The doubt in that shows in the spread of the replicates.
pub(super) fn trusted(sample: Assemblage, request: &Request) -> Result<Counts, Reason> {
    let allowance = Allowance::new(&sample, Treatment::CLASSICAL, request)?;
    Ok(allowance.map_or(sample.counts, |allowance| allowance.sample.counts))
}
