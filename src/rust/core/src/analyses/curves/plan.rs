//! What is asked of an accumulation curve, and the points that answer it.

use std::cmp::Ordering;

use super::expected::{size_is_known, UNKNOWN_COVERAGE};
use crate::analyses::diversity::Order;
use crate::method::Method;
use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Reason};

/// How the curve is found.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    /// Rarefaction joined to extrapolation.
    Exact,
    /// Coleman's approximation to rarefaction.
    Coleman,
    /// The mean over random orders.
    Random,
    /// The units in the order given.
    Collector,
}

/// What the positions along a curve are given in.
#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    /// Individuals or units.
    Size,
    /// Multiples of the sample.
    Multiple,
    /// Sample coverage.
    Coverage,
    /// Nowhere along the curve: the one position stands for the whole assemblage.
    Whole,
}

/// What is measured.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    /// The Hill number.
    Diversity,
    /// The share of the assemblage that the sample has seen, on [`Scale::Whole`].
    Completeness,
    /// The Hill number less one, over the richness less one, on any other scale.
    Evenness,
}

/// The curve that is wanted.
pub struct Plan<'a> {
    /// How it is found.
    pub way: Way,
    /// What the positions are given in.
    pub scale: Scale,
    /// The estimators to trace along orders; none means the observed count.
    pub estimators: &'a [&'static Method],
    /// The order of the Hill number, which is 0 for species.
    pub order: &'a Order,
    /// What is measured at that order.
    pub measure: Measure,
    /// Whether to keep draws.
    pub draws: bool,
}

/// One point of a curve. NaN marks what is not known, and the note of `species` says why.
#[derive(Clone, Debug)]
pub struct Point {
    /// Individuals or units.
    pub size: f64,
    /// The size as a multiple of the sample.
    pub multiple: f64,
    /// Where it lies: "rarefaction", "observed" or "extrapolation".
    pub part: Option<&'static str>,
    /// The number of species, or whatever else is traced.
    pub species: Estimate,
    /// The sample coverage.
    pub coverage: f64,
    /// Its interval.
    pub coverage_limits: (f64, f64),
    /// The value in each replicate, if draws were wanted and there are any.
    pub draws: Vec<f64>,
}

impl Point {
    pub(super) fn new(counts: &Counts, size: f64, species: Estimate, coverage: f64) -> Self {
        let unknown = coverage.is_nan() && species.value.is_finite();
        let species = match (unknown, size_is_known(counts)) {
            (false, _) => species,
            (true, true) => species.noting(UNKNOWN_COVERAGE),
            (true, false) => species.noting(
                "The number of individuals is not known, so neither are size and coverage; \
                 `multiple` places the point.",
            ),
        };
        Point {
            size: if size_is_known(counts) { size } else { f64::NAN },
            multiple: size / counts.size(),
            part: size.partial_cmp(&counts.size()).map(|side| match side {
                Ordering::Less => "rarefaction",
                Ordering::Equal => "observed",
                Ordering::Greater => "extrapolation",
            }),
            species,
            coverage,
            coverage_limits: (f64::NAN, f64::NAN),
            draws: Vec::new(),
        }
    }
}

impl Plan<'_> {
    pub(super) fn undefined(
        &self,
        counts: &Counts,
        at: f64,
        size: &Result<f64, Reason>,
        why: &str,
    ) -> Point {
        let size = *size.as_ref().unwrap_or(&f64::NAN);
        let point = Point::new(counts, size, Estimate::undefined(why), f64::NAN);
        match self.scale {
            Scale::Size => Point { size: at, ..point },
            Scale::Multiple => Point { multiple: at, ..point },
            Scale::Coverage => Point { coverage: at, ..point },
            Scale::Whole => point,
        }
    }
}
