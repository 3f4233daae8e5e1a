//! Accumulation curves: the sizes to visit, and the four ways to find the species at each.

use super::exact::{within_possible, Exact};
use super::expected::{size_is_known, Curve};
use super::orders::{Pool, UnitSets};
use super::plan::{Plan, Point, Scale, Way};
use super::tracer::{Detail, Tracer};
use super::{central_range, defined, TOO_FEW_REPLICATES};
use crate::analyses::diversity::Profile;
use crate::method::{Engine, Request};
use crate::runtime::{checkpoint, paced, require_room};
use crate::sample::counts::Counts;
use crate::sample::coverage::sample_coverage;
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::survey::Assemblage;

const COLEMAN_ON_UNITS: &str = "The interval takes species as independent, and is too narrow if \
    some units are richer than others. Use method = \"random\".";

impl Plan<'_> {
    /// A point for each estimator and position, with the positions varying fastest.
    pub fn trace(&self, sample: &Assemblage, positions: &[f64], request: &Request) -> Vec<Point> {
        let counts = &sample.counts;
        require_room(positions.len() * self.estimators.len().max(1), 2 * size_of::<Point>());
        if self.scale == Scale::Whole {
            let undefined = |why: Reason| self.undefined(counts, f64::NAN, &Ok(f64::NAN), &why);
            let point = Exact::new(self, sample, request).of_whole_assemblage();
            return vec![point.unwrap_or_else(undefined)];
        }
        let sizes =
            request.run.map(positions.len(), |i| self.size_at(sample, positions[i], request));
        let mut usable = defined(sizes.iter().flatten().copied());
        usable.sort_unstable_by(f64::total_cmp);
        usable.retain(|&size| self.way == Way::Exact || size <= counts.size());
        usable.dedup();
        let found = match self.way {
            Way::Exact => return Exact::new(self, sample, request).points(positions, &sizes),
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
            Scale::Size | Scale::Whole => at,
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

    /// The Hill number of the records themselves.
    fn own_diversity(&self, counts: &Counts) -> Result<f64, Reason> {
        if self.order.q() == 0.0 || counts.observed() == 0.0 {
            return Ok(counts.observed());
        }
        Ok(Profile::new(counts)?.observed(self.order))
    }

    fn random(
        &self,
        sample: &Assemblage,
        sizes: &[f64],
        request: &Request,
    ) -> Result<Vec<Point>, Reason> {
        let pool = Pool::new(sample)?;
        self.own_diversity(&sample.counts)?;
        let tracer = Tracer::new(self.estimators, &sample.counts, sizes, request);
        let orders = request.run.map(request.nboot, |order| {
            let request = request.child(order);
            let mut rng = request.seed.rng();
            if self.order.q() > 0.0 {
                let mut values = vec![f64::NAN; sizes.len()];
                pool.random_replay(sizes, Detail::Counts, &mut rng, |i, part| {
                    checkpoint();
                    values[i] = self.own_diversity(&part.counts).unwrap_or(f64::NAN);
                });
                return (values, Vec::new());
            }
            if self.estimators.is_empty() {
                return (pool.random_richness(sizes, &mut rng), Vec::new());
            }
            let mut values = vec![f64::NAN; self.estimators.len() * sizes.len()];
            // One order's reasons are enough to explain an estimator that fails in all.
            let mut reasons = vec![None; if order == 0 { values.len() } else { 0 }];
            pool.random_replay(sizes, tracer.detail, &mut rng, |i, part| {
                if tracer.detail == Detail::Table || i % 64 == 63 {
                    checkpoint();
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
            let values = || orders.iter().map(|order| order.0[cell]);
            let (species, i) = (over_orders(values(), reason, request), cell % sizes.len());
            let draws = if self.draws { values().collect() } else { Vec::new() };
            Point { draws, ..Point::new(&sample.counts, sizes[i], species, coverage[i]) }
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
            checkpoint();
            let coverage = part.require_informative().and_then(|()| sample_coverage(&part.counts));
            let coverage = coverage.unwrap_or(f64::NAN);
            for (j, curve) in curves.iter_mut().enumerate() {
                let species = match self.estimators.get(j) {
                    Some(method) => method.estimate(part, request),
                    None => self
                        .own_diversity(&part.counts)
                        .map_or_else(|why| Estimate::undefined(&why), Estimate::exact),
                };
                curve.push(Point::new(&sample.counts, sizes[i], species, coverage));
            }
        });
        Ok(curves.concat())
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
                let by_unit = counts.sampling().units().is_some() && se > 0.0;
                within_possible(normal, counts, size, size).noting(if by_unit {
                    COLEMAN_ON_UNITS
                } else {
                    ""
                })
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
