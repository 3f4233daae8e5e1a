//! Accumulation curves: the sizes to visit, and the four ways to find the species at each.

use std::cmp::Ordering;

use super::band::Band;
use super::expected::{size_is_known, Curve, Expected, UNKNOWN_COVERAGE};
use super::orders::{Pool, UnitSets};
use super::pooled::Pooling;
use super::tracer::{Detail, Tracer};
use super::{central_range, defined, TOO_FEW_REPLICATES};
use crate::method::caution::{caution_about_unseen, RELIABLE_MULTIPLE, TOO_FAR};
use crate::method::{Engine, Method, Request};
use crate::runtime::{paced, require_room};
use crate::sample::counts::{Counts, Sampling};
use crate::sample::coverage::sample_coverage;
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::survey::Assemblage;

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
}

/// The curve that is wanted.
pub struct Plan<'a> {
    /// How it is found.
    pub way: Way,
    /// What the positions are given in.
    pub scale: Scale,
    /// The estimators to trace along orders; none means the observed count.
    pub estimators: &'a [&'static Method],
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
    /// The number of species, or the estimate that is traced.
    pub species: Estimate,
    /// The sample coverage.
    pub coverage: f64,
    /// Its interval.
    pub coverage_limits: (f64, f64),
}

impl Point {
    fn new(counts: &Counts, size: f64, species: Estimate, coverage: f64) -> Self {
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
        }
    }
}

impl Plan<'_> {
    /// A point for each estimator and position, with the positions varying fastest.
    pub fn trace(&self, sample: &Assemblage, positions: &[f64], request: &Request) -> Vec<Point> {
        let counts = &sample.counts;
        require_room(positions.len() * self.estimators.len().max(1), 2 * size_of::<Point>());
        let sizes =
            request.run.map(positions.len(), |i| self.size_at(sample, positions[i], request));
        let mut usable = defined(sizes.iter().flatten().copied());
        usable.sort_unstable_by(f64::total_cmp);
        usable.retain(|&size| self.way == Way::Exact || size <= counts.size());
        usable.dedup();
        let found = match self.way {
            Way::Exact => return self.exact(sample, positions, &sizes, request),
            Way::Coleman => Ok(coleman(counts, &usable, request)),
            Way::Random => self.random(sample, &usable, request),
            Way::Collector => self.collector(sample, &usable, request),
        };
        let point = |estimator: usize, position: f64, size: &Result<f64, Reason>| {
            let reason = match (size, &found) {
                (Err(reason), _) | (_, Err(reason)) => reason.as_ref(),
                (Ok(size), Ok(found)) => match usable.binary_search_by(|s| s.total_cmp(size)) {
                    Ok(i) => return found[estimator * usable.len() + i].clone(),
                    Err(_) => "This is beyond the sample. Only method = \"exact\" extrapolates.",
                },
            };
            self.undefined(counts, position, size, reason)
        };
        let each_position = |estimator| {
            let point = &point;
            positions.iter().zip(&sizes).map(move |(&at, size)| point(estimator, at, size))
        };
        (0..self.estimators.len().max(1)).flat_map(each_position).collect()
    }

    fn size_at(&self, sample: &Assemblage, at: f64, request: &Request) -> Result<f64, Reason> {
        let counts = &sample.counts;
        let size = match self.scale {
            Scale::Size if !size_is_known(counts) => {
                return Err("The number of individuals is not known, because some counts are not. \
                            Give `multiple` in place of `size`."
                    .into())
            }
            Scale::Size => at,
            Scale::Multiple => at * counts.size(),
            Scale::Coverage => {
                sample.require_informative()?;
                Curve::new(counts, request).size_at_coverage(at)?
            }
        };
        // An order has only whole sizes. Rounding error must not add one.
        let ordered = matches!(self.way, Way::Random | Way::Collector);
        Ok(if ordered { (size - 1e-6).ceil().max(0.0) + 0.0 } else { size })
    }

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
        }
    }

    fn exact(
        &self,
        sample: &Assemblage,
        positions: &[f64],
        sizes: &[Result<f64, Reason>],
        request: &Request,
    ) -> Vec<Point> {
        let counts = &sample.counts;
        // Under Poisson sampling, a multiple is one of the time spent, whatever that brings.
        let fixed_total = counts.sampling() != Sampling::Poisson || self.scale != Scale::Multiple;
        let band = require_interval(counts, request)
            .and_then(|()| Band::new(counts, sample.table.as_ref(), fixed_total, request));
        let pooling = (band.as_ref().ok().zip(sample.design.pooled.as_ref()))
            .and_then(|(band, units)| Pooling::new(counts, band, units, request).ok());
        let curve = Curve::new(counts, request);
        let point = |i: usize| {
            let size = sizes[i].clone()?;
            if size > counts.size() {
                sample.require_informative()?;
            }
            let expected = curve.at(size)?;
            let mut point = match &band {
                Ok(band) => self.with_band(counts, size, expected, band, pooling.as_ref())?,
                Err(why) => {
                    let species = match counts.observed() {
                        0.0 => Estimate::exact(0.0).noting(why),
                        _ => Estimate::without_interval(expected.species, why),
                    };
                    Point::new(counts, size, species, expected.coverage)
                }
            };
            if size > counts.size() {
                caution_about_unseen(counts, &mut point.species.note);
            }
            if size > RELIABLE_MULTIPLE * counts.size() {
                point.species.note.add(TOO_FAR);
            }
            if self.scale == Scale::Coverage {
                if size == 1.0 && expected.coverage > positions[i] {
                    point.species.note.add("The smallest sample already exceeds this coverage.");
                } else {
                    point.coverage = positions[i];
                }
            }
            Ok(point)
        };
        let or_reason = |i: usize| {
            let undefined = |why: Reason| self.undefined(counts, positions[i], &sizes[i], &why);
            point(i).unwrap_or_else(undefined)
        };
        request.run.map(positions.len(), or_reason)
    }

    fn with_band(
        &self,
        counts: &Counts,
        size: f64,
        expected: Expected,
        band: &Band,
        pooling: Option<&Pooling>,
    ) -> Result<Point, Reason> {
        let (mut species, mut coverage_limits) = match self.scale {
            Scale::Coverage => (band.at_coverage(size, expected)?, (f64::NAN, f64::NAN)),
            _ => band.at_size(size, expected)?,
        };
        if let Some(pooling) = pooling {
            pooling.widen(&mut species, expected.coverage, &mut coverage_limits);
        }
        let largest = if self.scale == Scale::Coverage { f64::INFINITY } else { size };
        let species = within_possible(species, counts, size, largest);
        Ok(Point { coverage_limits, ..Point::new(counts, size, species, expected.coverage) })
    }

    fn random(
        &self,
        sample: &Assemblage,
        sizes: &[f64],
        request: &Request,
    ) -> Result<Vec<Point>, Reason> {
        let pool = Pool::new(sample)?;
        let tracer = Tracer::new(self.estimators, &sample.counts, sizes, request);
        let orders = request.run.map(request.nboot, |order| {
            let request = request.child(order);
            let mut rng = request.seed.rng();
            if self.estimators.is_empty() {
                return (pool.random_richness(sizes, &mut rng), Vec::new());
            }
            let mut values = vec![f64::NAN; self.estimators.len() * sizes.len()];
            // One order's reasons are enough to explain an estimator that fails in all.
            let mut reasons = vec![None; if order == 0 { values.len() } else { 0 }];
            pool.random_replay(sizes, tracer.detail, &mut rng, |i, part| {
                if tracer.detail == Detail::Table || i % 64 == 63 {
                    request.run.check();
                }
                let request = request.child(sizes[i] as usize);
                for j in 0..self.estimators.len() {
                    let cell = j * sizes.len() + i;
                    match tracer.estimate(j, i, part, &request) {
                        Ok(value) => values[cell] = value,
                        Err(reason) if order == 0 => reasons[cell] = Some(reason),
                        Err(_) => {}
                    }
                }
            });
            (values, reasons)
        });
        let coverage = expected_coverage(&sample.counts, sizes, request);
        let (first_values, first_reasons) = orders.first().ok_or(TOO_FEW_REPLICATES)?;
        Ok(request.run.map(first_values.len(), |cell| {
            let reason = first_reasons.get(cell).and_then(Option::as_deref).unwrap_or_default();
            let species = over_orders(orders.iter().map(|order| order.0[cell]), reason, request);
            let i = cell % sizes.len();
            Point::new(&sample.counts, sizes[i], species, coverage[i])
        }))
    }

    fn collector(
        &self,
        sample: &Assemblage,
        sizes: &[f64],
        request: &Request,
    ) -> Result<Vec<Point>, Reason> {
        let sets = UnitSets::new(sample)?;
        let mut curves = vec![Vec::new(); self.estimators.len().max(1)];
        let custom = self.estimators.iter().any(|m| matches!(m.engine, Engine::Custom { .. }));
        let detail = if custom { Detail::Table } else { Detail::Counts };
        sets.replay(&sets.given_order(), sizes, detail, |i, part| {
            request.run.check();
            let coverage = part.require_informative().and_then(|()| sample_coverage(&part.counts));
            let coverage = coverage.unwrap_or(f64::NAN);
            for (j, curve) in curves.iter_mut().enumerate() {
                let species = match self.estimators.get(j) {
                    Some(method) => method.estimate(part, request),
                    None => Estimate::exact(part.counts.observed()),
                };
                curve.push(Point::new(&sample.counts, sizes[i], species, coverage));
            }
        });
        Ok(curves.concat())
    }
}

fn require_interval(counts: &Counts, request: &Request) -> Result<(), Reason> {
    if counts.observed() == 0.0 {
        Err("No species were observed.".into())
    } else if counts.sampling().units() == Some(1.0) || counts.last_known() < 2.0 {
        Err("These data are too few for an interval.".into())
    } else if request.nboot < 2 {
        Err(TOO_FEW_REPLICATES.into())
    } else {
        Ok(())
    }
}

/// Keeps the limits to what a sample of `size`, or at most of the size `largest`, could hold.
fn within_possible(species: Estimate, counts: &Counts, size: f64, largest: f64) -> Estimate {
    let counted = counts.sampling().units().is_none() && size_is_known(counts);
    let (least, most) = if counted { (size.min(1.0), largest) } else { (0.0, f64::INFINITY) };
    Estimate {
        lower: species.lower.max(least).min(species.value),
        upper: species.upper.min(most).max(species.value),
        ..species
    }
}

fn expected_coverage(counts: &Counts, sizes: &[f64], request: &Request) -> Vec<f64> {
    let curve = Curve::new(counts, request);
    request.run.map(sizes.len(), |i| curve.at(sizes[i]).map_or(f64::NAN, |at| at.coverage))
}

fn coleman(counts: &Counts, sizes: &[f64], request: &Request) -> Vec<Point> {
    let curve = Curve::new(counts, request);
    let point = |(&size, coverage): (&f64, f64)| {
        let species = match curve.thinned(size) {
            Ok((mean, variance)) => {
                let (se, margin) = (variance.sqrt(), request.z() * variance.sqrt());
                let (lower, upper) = (mean - margin, (mean + margin).min(counts.observed()));
                let normal = Estimate { se, lower, upper, ..Estimate::exact(mean) };
                within_possible(normal, counts, size, size)
            }
            Err(reason) => Estimate::undefined(&reason),
        };
        Point::new(counts, size, species, coverage)
    };
    paced(sizes.iter().zip(expected_coverage(counts, sizes, request))).map(point).collect()
}

/// The mean of the orders that have a value, with their spread.
fn over_orders(values: impl Iterator<Item = f64>, reason: &str, request: &Request) -> Estimate {
    let mut values = defined(values);
    let Some(&first) = values.first() else { return Estimate::undefined(reason) };
    let count = values.len() as f64;
    // Summing differences keeps the mean of equal values exact.
    let mean = first + values.iter().map(|value| value - first).sum::<f64>() / count;
    let estimate = if values.len() < 2 {
        Estimate::without_interval(mean, "One order gives no interval.")
    } else {
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let (se, (lower, upper)) =
            ((squares / (count - 1.0)).sqrt(), central_range(&mut values, request.conf));
        Estimate { se, lower: lower.min(mean), upper: upper.max(mean), ..Estimate::exact(mean) }
    };
    if values.len() < request.nboot {
        return estimate.noting("Orders in which the estimator was undefined were left out.");
    }
    estimate
}
