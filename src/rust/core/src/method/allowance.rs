//! The one place where a survey's design is applied, between the survey and any method.
//!
//! A method sees only samples that it can take at face value: clusters have become units, and
//! unreliable singletons have been replaced by an estimate of the true ones. It is run again at
//! each limit of that estimate, and its own limits are widened by the difference.

use rand_distr::{Distribution, StandardNormal};

use super::request::Request;
use crate::sample::counts::Counts;
use crate::sample::design::Dependence;
use crate::sample::estimate::{Estimate, Note, Reason};
use crate::sample::singletons::chiu_chao;
use crate::sample::survey::Assemblage;

/// A table holds each singleton, so their number is limited.
const MOST_SINGLETONS_IN_TABLE: f64 = 2e7;

/// Why one cluster gives no estimate.
pub const ONE_CLUSTER: &str = "All the units lie in one cluster, which cannot show how clusters \
    differ. For that cluster's own species leave `cluster` out; for the area around it, give \
    `coords` in its place.";

/// What a method can do about a design.
#[derive(Clone, Copy)]
pub struct Treatment {
    /// Estimates the true number of singletons, with limits at the requested level.
    pub singletons: fn(&Counts, &Request) -> Result<Estimate, Reason>,
    /// Whether it accepts a number of singletons that is not whole.
    pub fractional: bool,
    /// Whether it allows for dependent units itself, and so is given them as they are.
    pub handles_dependence: bool,
}

impl Treatment {
    /// Clusters as units, and Chiu and Chao's singleton count, rounded.
    pub const CLASSICAL: Treatment = Treatment {
        singletons: |counts, request| chiu_chao(counts, request.z()),
        fractional: false,
        handles_dependence: false,
    };
}

/// A row of any result.
pub trait Row {
    /// The estimate that carries its note.
    fn estimate(&mut self) -> &mut Estimate;

    /// Widens any other limits, given the same row with the fewest and the most singletons.
    fn widen_others(&mut self, _: &[Self; 2])
    where
        Self: Sized,
    {
    }
}

impl Row for Estimate {
    fn estimate(&mut self) -> &mut Estimate {
        self
    }
}

/// A sample with its design applied.
pub struct Allowance {
    /// The sample to estimate from.
    pub sample: Assemblage,
    /// The same at the lower and upper limits of the number of singletons, if that is uncertain.
    pub bounds: Option<[Assemblage; 2]>,
    /// What was allowed for, and what could not be.
    pub note: Note,
    z: f64,
}

impl Allowance {
    /// None if `treatment` can take the assemblage as it is.
    pub fn new(
        assemblage: &Assemblage,
        treatment: Treatment,
        request: &Request,
    ) -> Result<Option<Self>, Reason> {
        let design = &assemblage.design;
        if !design.unreliable_singletons && (treatment.handles_dependence || !design.is_declared())
        {
            return Ok(None);
        }
        assemblage.require_informative()?;
        let mut note = Note::default();
        let mut prepare = |sample: Assemblage| match treatment.handles_dependence {
            true => Ok(sample),
            false => with_clusters_as_units(sample, &mut note),
        };
        if !design.unreliable_singletons {
            let sample = prepare(assemblage.clone())?;
            return Ok(Some(Allowance { sample, bounds: None, note, z: request.z() }));
        }

        let count = (treatment.singletons)(&assemblage.counts, request)?;
        if assemblage.units().is_some() && count.upper > MOST_SINGLETONS_IN_TABLE {
            return Err("The true singletons may number over 20 million, too many to put in a \
                        table. Give the frequency counts alone."
                .into());
        }
        let mut with = |singletons: f64| {
            let whole = singletons.round();
            let mut sample = prepare(assemblage.with_singletons(whole))?;
            sample.design.replaced_singletons = true;
            if treatment.fractional {
                let f1 = sample.counts.f(1) - whole + singletons;
                sample.counts = sample.counts.with_singletons(f1);
            }
            Ok::<_, Reason>(sample)
        };
        let (sample, bounds) = (with(count.value)?, [with(count.lower)?, with(count.upper)?]);
        note.add(&format!(
            "The {:.0} species seen once were replaced by an estimated {:.0} ({:.0} to {:.0}) true \
             ones, and the interval carries that uncertainty.",
            assemblage.counts.f(1),
            count.value,
            count.lower,
            count.upper
        ));
        note.add(count.note.text().unwrap_or_default());
        Ok(Some(Allowance { sample, bounds: Some(bounds), note, z: request.z() }))
    }

    /// The rows that `compute` gives for the sample, with their limits widened and their notes.
    pub fn apply<T: Row>(&self, compute: impl Fn(&Assemblage) -> Vec<T>) -> Vec<T> {
        let mut rows = compute(&self.sample);
        if let Some([fewest, most]) = &self.bounds {
            for (row, sides) in rows.iter_mut().zip(compute(fewest).into_iter().zip(compute(most)))
            {
                let mut sides = <[T; 2]>::from(sides);
                row.widen_others(&sides);
                let sides = sides.each_mut().map(|side| &*side.estimate());
                widen(row.estimate(), sides, self.z);
            }
        }
        for estimate in rows.iter_mut().map(Row::estimate) {
            estimate.note.add(self.note.text().unwrap_or_default());
        }
        rows
    }
}

/// Applies the design of `assemblage`, if there is any to apply, around `compute`.
pub fn allowing_for_design<T: Row>(
    assemblage: &Assemblage,
    treatment: Treatment,
    request: &Request,
    compute: impl Fn(&Assemblage) -> Vec<T>,
) -> Result<Vec<T>, Reason> {
    Ok(match Allowance::new(assemblage, treatment, request)? {
        Some(allowance) => allowance.apply(compute),
        None => compute(assemblage),
    })
}

/// Draws from the law that an interval describes: lognormal on each side of the estimate.
pub(super) fn draws_within(estimate: &Estimate, floor: f64, request: &Request) -> Vec<f64> {
    let (mut rng, z) = (request.seed.rng(), request.z());
    let draw = |deviate: f64| {
        let limit = if deviate < 0.0 { estimate.lower } else { estimate.upper };
        (estimate.value * (limit / estimate.value).powf(deviate.abs() / z)).clamp(floor, f64::MAX)
    };
    StandardNormal.sample_iter(&mut rng).take(request.nboot).map(draw).collect()
}

/// Drops the design, of which only the clusters of incidence data can be allowed for.
fn with_clusters_as_units(sample: Assemblage, note: &mut Note) -> Result<Assemblage, Reason> {
    let mut clusters = None;
    for dependence in sample.design.dependences() {
        let unheeded = match dependence {
            Dependence::Clusters if sample.table.is_some() => {
                clusters = sample.independent_units(dependence);
                continue;
            }
            Dependence::Clusters => "lie in clusters",
            Dependence::Time => "are a run in time",
            Dependence::Space => "fill one part of the area",
        };
        note.add(&format!(
            "The units {unheeded}, which this method cannot allow for, so it may miss species and \
             its interval is too narrow; \"calibrated\" can."
        ));
    }
    match clusters {
        None => {
            // Some methods split the units into earlier and later ones.
            let table =
                sample.table.map(|table| table.part(&sample.design.in_order(table.units())));
            Ok(Assemblage { table, ..sample.counts.into() })
        }
        Some(clusters) if clusters.units() == 1 => Err(ONE_CLUSTER.into()),
        Some(clusters) => {
            note.add(&format!("Each of the {} clusters was taken as one unit.", clusters.units()));
            Ok(clusters.into())
        }
    }
}

/// The limits of `value` when its own are combined with the `sides` that it takes at the limits
/// of an uncertain input. The distances add in quadrature (Zou and Donner 2008).
pub fn widened_limits(value: f64, (lower, upper): (f64, f64), sides: [f64; 2]) -> (f64, f64) {
    let (least, most) = (value.min(sides[0]).min(sides[1]), value.max(sides[0]).max(sides[1]));
    (value - (value - lower).hypot(value - least), value + (upper - value).hypot(most - value))
}

fn widen(estimate: &mut Estimate, sides: [&Estimate; 2], z: f64) {
    if estimate.value.is_nan() {
        return;
    }
    let (value, values) = (estimate.value, sides.map(|side| side.value));
    let (lower, upper) = widened_limits(value, (estimate.lower, estimate.upper), values);
    let (least, most) = widened_limits(value, (value, value), values);
    // No limit goes below all three of the method's own, which respect its floor.
    let floor = estimate.lower.min(sides[0].lower).min(sides[1].lower);
    estimate.lower = if lower < floor { floor } else { lower };
    estimate.upper = upper;
    estimate.se = estimate.se.hypot((most - least) / (2.0 * z));
    if values.iter().any(|value| value.is_nan()) {
        estimate.note.add(
            "There is no value at one limit of the number of singletons, so the interval may be \
             too narrow.",
        );
    }
}
