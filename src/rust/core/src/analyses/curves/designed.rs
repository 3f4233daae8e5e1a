//! Accumulation curves of surveys with a declared design.

use super::draws::add_draws;
use super::plan::{Measure, Plan, Point, Scale, Way};
use crate::method::{widened_limits, Allowance, Request, Row, Treatment};
use crate::sample::design::Dependence;
use crate::sample::estimate::Estimate;
use crate::sample::survey::Assemblage;

impl Row for Point {
    fn estimate(&mut self) -> &mut Estimate {
        &mut self.species
    }

    fn widen_others(&mut self, sides: &[Self; 2]) {
        let sides = [sides[0].coverage, sides[1].coverage];
        let (lower, upper) = widened_limits(self.coverage, self.coverage_limits, sides);
        self.coverage_limits = (lower.clamp(0.0, 1.0), upper.clamp(0.0, 1.0));
    }
}

/// The points of [`Plan::trace`], allowing for the design of `sample`.
pub fn trace(plan: &Plan, sample: &Assemblage, positions: &[f64], request: &Request) -> Vec<Point> {
    let mut points = allowing(plan, sample, positions, request);
    if plan.measure != Measure::Diversity {
        for Point { species, .. } in &mut points {
            species.upper = species.upper.clamp(0.0, 1.0);
        }
    }
    if plan.draws && plan.way == Way::Exact {
        add_draws(plan, &sample.counts, positions, &mut points, request);
    }
    points
}

/// What `plan` measures in the records themselves, with any clusters as the units. NaN for
/// completeness, which the records alone cannot show.
pub fn observed(plan: &Plan, sample: &Assemblage, request: &Request) -> f64 {
    if plan.measure == Measure::Completeness {
        return f64::NAN;
    }
    let clusters = sample.table.as_ref().and(sample.independent_units(Dependence::Clusters));
    let counts = clusters.map_or_else(|| sample.counts.clone(), |clusters| clusters.counts());
    if counts.observed() == 0.0 && plan.measure == Measure::Diversity {
        return 0.0;
    }
    let (plan, request) =
        (Plan { scale: Scale::Multiple, ..*plan }, Request { nboot: 0, ..*request });
    plan.trace(&counts.into(), &[1.0], &request)[0].species.value
}

fn allowing(plan: &Plan, sample: &Assemblage, positions: &[f64], request: &Request) -> Vec<Point> {
    if plan.way == Way::Collector || !plan.estimators.is_empty() {
        // Each part of an order keeps its design, which the estimator then applies.
        let mut points = plan.trace(sample, positions, request);
        if let Some(remark) = remark_on_orders(plan, sample) {
            points.iter_mut().for_each(|point| point.species.note.add(remark));
        }
        return points;
    }
    match Allowance::new(sample, Treatment::CLASSICAL, request) {
        Ok(None) => plan.trace(sample, positions, request),
        Ok(Some(allowance)) => {
            allowance.apply(|allowed| in_given_units(plan, sample, allowed, positions, request))
        }
        Err(reason) => {
            let size = Err(reason.clone());
            positions.iter().map(|&at| plan.undefined(&sample.counts, at, &size, &reason)).collect()
        }
    }
}

fn remark_on_orders(plan: &Plan, sample: &Assemblage) -> Option<&'static str> {
    let design = &sample.design;
    let wants_units = plan.estimators.iter().any(|method| method.treatment.handles_dependence);
    match plan.way {
        Way::Collector if plan.estimators.is_empty() && design.unreliable_singletons => {
            Some("This counts every species recorded, the unreliable singletons included.")
        }
        Way::Collector => None,
        _ if design.pooled.is_some() && (wants_units || design.dependences().next().is_some()) => {
            Some("Individuals were shuffled, so the units that held them are not allowed for.")
        }
        _ if design.is_declared() => {
            Some("Each estimate treats the design as richness() does, whose note says how.")
        }
        _ => None,
    }
}

/// The curve of `allowed`, with sizes on the scale of the `given` sample. A cluster counts as its
/// share of the units, and a corrected count of individuals as the count that was recorded.
fn in_given_units(
    plan: &Plan,
    given: &Assemblage,
    allowed: &Assemblage,
    positions: &[f64],
    request: &Request,
) -> Vec<Point> {
    let (given_size, allowed_size) = (given.counts.size(), allowed.counts.size());
    let by_size = plan.scale == Scale::Size;
    let convert = |&at: &f64| if by_size { at / given_size * allowed_size } else { at };
    if given_size == allowed_size {
        return plan.trace(allowed, positions, request);
    }
    let mut points = plan.trace(allowed, &Vec::from_iter(positions.iter().map(convert)), request);
    for (point, at) in points.iter_mut().zip(positions) {
        let as_asked = by_size && (point.size == convert(at) || given.table.is_none());
        point.size = if as_asked { *at } else { point.size * given_size / allowed_size };
    }
    points
}
