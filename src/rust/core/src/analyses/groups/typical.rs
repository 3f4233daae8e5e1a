//! The diversity of a group's typical sample, read from the mean of its samples' curves.
//!
//! Reading each sample where its own estimated coverage meets the level would favour shallow
//! samples, whose coverage is noisier. The mean curve is unbiased at any depth.

use ndarray::{Array1, Array2, Axis};

use super::standard::{trusted, Reach, Standard};
use crate::analyses::curves::expected::{Curve, Level};
use crate::method::Request;
use crate::numeric::find_root;
use crate::sample::counts::Counts;
use crate::sample::estimate::Reason;
use crate::sample::survey::Assemblage;

const LARGEST_SIZE: f64 = 1e16;
/// The slope of the mean curve is taken this share of the size to either side.
const SLOPE_SPAN: f64 = 0.02;

/// A row for each sample, and a column for each order. NaN where a sample has no value.
pub struct TypicalDiversity {
    /// Where the mean curve was read.
    pub at: Reach,
    /// The Hill numbers at that size, each moved along the mean curve to the level. That keeps
    /// their mean, and adds to their spread the doubt about where the level lies.
    pub values: Array2<f64>,
}

/// The `weights` of the `samples` sum to 1.
pub fn typical_diversity(
    samples: &[Assemblage],
    weights: &[f64],
    standard: &Standard,
    request: &Request,
) -> Result<TypicalDiversity, Reason> {
    let samples = samples.iter().map(|sample| trusted(sample.clone(), request));
    let (samples, run): (Vec<Counts>, _) = (samples.collect::<Result<_, _>>()?, request.run);
    let weights = Array1::from(weights.to_vec());
    let coverages = |size: f64| {
        let of_sample = |i: usize| Curve::new(&samples[i], request).at(size);
        Array1::from(run.map(samples.len(), |i| of_sample(i).map_or(f64::NAN, |at| at.coverage)))
    };
    let diversities = |size: f64| {
        let rows = run.map(samples.len(), |i| standard.at_size(&samples[i], size));
        Array2::from_shape_fn((rows.len(), standard.orders.len()), |(i, q)| rows[i][q])
    };
    let size = match standard.level {
        Level::Size(size) => size,
        Level::Coverage(target) => first_reaching(|size| weights.dot(&coverages(size)) - target),
    };
    let (mut values, covered) = (diversities(size), coverages(size));
    let at = Reach { size, coverage: weights.dot(&covered) };
    if matches!(standard.level, Level::Coverage(_)) && size > 1.0 {
        let span = (SLOPE_SPAN * size).max(1.0);
        let (before, after) = ((size - span).max(1.0), size + span);
        let rise = weights.dot(&(diversities(after) - diversities(before)));
        let slopes = rise / weights.dot(&(coverages(after) - coverages(before)));
        values += &((at.coverage - covered).insert_axis(Axis(1)) * slopes);
    }
    Ok(TypicalDiversity { at, values })
}

/// The size, at least 1, at which the rising `gap` is 0; NaN if it never is. A mean of several
/// curves has no closed form to invert, as one has in [`Curve::size_at_coverage`].
fn first_reaching(gap: impl Fn(f64) -> f64) -> f64 {
    const GROWTH: f64 = 4.0;
    let mut size = 1.0;
    while gap(size) < 0.0 && size < LARGEST_SIZE {
        size *= GROWTH;
    }
    match gap(size) >= 0.0 {
        true if size > 1.0 => find_root(gap, size / GROWTH, size, 1e-10),
        true => size,
        false => f64::NAN,
    }
}
