//! Hill numbers at given sizes or coverages, with the bootstrap errors of Chao et al. (2014).
//!
//! Estimates are exact. A replicate is needed only for its distance from the others, so its curves
//! are sketched, at a cost that barely depends on the number of points.

mod exact;
mod indices;
mod sketch;

use crate::analyses::curves::expected::Level;
use crate::analyses::diversity::{Order, Profile, Value};
use crate::method::bootstrap::bootstrap;
use crate::method::Request;
use crate::numeric::sample_variance;
use crate::runtime::{checkpoint, paced};
use crate::sample::counts::Counts;
use crate::sample::estimate::Reason;

use exact::Exact;
pub use indices::{index, Index, IndexEstimate};
use sketch::{Ladder, Sketch};

/// A sample at one level. What is not known is NaN.
pub struct Point {
    /// The size, which may be fractional or infinite.
    pub size: f64,
    /// The coverage reached there.
    pub coverage: f64,
    /// Its standard error at that size.
    pub coverage_se: f64,
    /// The Hill number of each order.
    pub hill: Vec<HillNumber>,
}

/// One order at one level.
pub struct HillNumber {
    /// The estimate.
    pub value: Value,
    /// Its standard error if every replicate is taken to the same size.
    pub se_at_size: f64,
    /// Its standard error if every replicate is taken to the same coverage.
    pub se_at_coverage: f64,
}

/// The size and the coverage to which replicates are taken.
type Held = (f64, f64);

/// A point for each of the `levels`. One set of replicates serves them all.
pub fn standardise(
    counts: &Counts,
    orders: &[Order],
    levels: &[Level],
    request: &Request,
) -> Result<Vec<Point>, Reason> {
    let profile = Profile::new(counts)?;
    let exact = Exact::new(&profile, orders, request);
    let hold = |&level| match level {
        Level::Size(size) => (size, exact.coverage(size)),
        Level::Coverage(coverage) => (exact.size_at(coverage), coverage),
    };
    let held: Vec<Held> = paced(levels).map(hold).collect();
    let ladder = Ladder::new(counts.size());
    let draws = bootstrap(profile.counts(), request, |sample, request| {
        let Ok(profile) = Profile::new(&sample) else { return Vec::new() };
        replicate(&mut Sketch::new(&profile, orders, &ladder, request), orders.len(), &held)
    })?;
    let mut errors = (0..).map(|column| standard_error(&draws, column));
    let mut next_error = || errors.next().unwrap_or(f64::NAN);
    let points = held.iter().map(|&(size, _)| {
        checkpoint();
        let (coverage, coverage_se) = (exact.coverage(size), next_error());
        let hill = (0..orders.len()).map(|order| HillNumber {
            value: exact.hill(order, size),
            se_at_size: next_error(),
            se_at_coverage: next_error(),
        });
        Point { size, coverage, coverage_se, hill: hill.collect() }
    });
    Ok(points.collect())
}

/// The values whose errors [`standardise`] takes, in its order.
fn replicate(sketch: &mut Sketch, orders: usize, held: &[Held]) -> Vec<f64> {
    let mut values = Vec::with_capacity(held.len() * (1 + 2 * orders));
    for &(size, coverage) in paced(held) {
        let (at_size, at_coverage) = (sketch.ladder().place(size), sketch.place_of(coverage));
        values.push(sketch.coverage(at_size));
        for order in 0..orders {
            let value = sketch.hill(order, at_size);
            let moved = at_coverage.size != at_size.size;
            values.extend([value, if moved { sketch.hill(order, at_coverage) } else { value }]);
        }
    }
    values
}

/// A replicate without species has no columns, and is left out.
fn standard_error(draws: &[Vec<f64>], column: usize) -> f64 {
    sample_variance(draws.iter().filter_map(|draw| draw.get(column).copied())).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Run, Seed};
    use crate::sample::counts::Sampling;

    #[test]
    fn sketched_errors_are_those_of_exact_replicates() {
        (0..8).for_each(compare_with_exact_replicates);
    }

    fn compare_with_exact_replicates(seed: u64) {
        let run = Run::unmonitored(1);
        let request = Request { nboot: 30, seed: Seed::new(seed), ..Request::new(&run) };
        let orders = [0.0, 0.5, 1.0, 2.0, 3.0].map(Order::new);
        let zipf = |top: f64| (1..=80).map(move |rank| (top / f64::from(rank).powi(2)).ceil());
        let rare = [1.0, 1.0, 1.0, 2.0, 2.0, 3.0, 5.0, 9.0];
        for counts in [
            Counts::from_species(rare, Sampling::Multinomial),
            Counts::from_species([2.0, 2.0, 3.0, 5.0, 9.0, 40.0], Sampling::Multinomial),
            Counts::from_species(zipf(3e3), Sampling::Multinomial),
            Counts::from_species(zipf(6e8).chain(rare), Sampling::Multinomial),
            Counts::from_species(rare, Sampling::Incidence { units: 12.0 }),
            Counts::from_species(zipf(900.0), Sampling::Incidence { units: 1000.0 }),
        ] {
            let sizes = [0.1, 0.23, 0.5, 0.81, 0.99, 1.0, 1.7].map(|share| share * counts.size());
            let levels: Vec<_> = sizes.into_iter().chain([2.0, 11.0]).map(Level::Size).collect();
            for point in standardise(&counts, &orders, &levels, &request).unwrap() {
                let draws = bootstrap(&counts, &request, |sample, request| {
                    let profile = Profile::new(&sample).unwrap();
                    let exact = Exact::new(&profile, &orders, request);
                    let sizes = [point.size, exact.size_at(point.coverage)];
                    let hill =
                        |order| sizes.map(|size| exact.hill(order, size).unwrap_or(f64::NAN));
                    (0..orders.len()).flat_map(hill).chain([exact.coverage(point.size)]).collect()
                })
                .unwrap();
                let sketched = point.hill.iter().flat_map(|h| [h.se_at_size, h.se_at_coverage]);
                for (column, found) in sketched.chain([point.coverage_se]).enumerate() {
                    let expected = standard_error(&draws, column);
                    assert!(
                        (found - expected).abs() < 0.02 * expected + 1e-12,
                        "{} of {}, column {column}: {found} against {expected}",
                        point.size,
                        counts.size()
                    );
                }
            }
        }
    }
}
