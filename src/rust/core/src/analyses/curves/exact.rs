//! The exact curve: rarefaction joined to extrapolation, with its intervals and cautions.

use super::asymptote::{asymptote, completeness};
use super::band::Band;
use super::expected::Curve;
use super::height::{Height, Richness};
use super::hill::{Hill, Unevenness};
use super::plan::{Measure, Plan, Point, Scale};
use super::pooled::Pooling;
use super::TOO_FEW_REPLICATES;
use crate::analyses::diversity::Profile;
use crate::method::caution::{caution_about_unseen, is_patchy, RELIABLE_MULTIPLE, TOO_FAR};
use crate::method::Request;
use crate::sample::counts::{Counts, Sampling};
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::survey::Assemblage;

const POOLED: &str = "The interval takes the individuals of pooled units as independent, and is \
    too narrow if they are clumped. Use as_incidence() to allow for that.";
const NO_TABLE: &str =
    "Without the table of units, the interval takes species as independent, and \
    is too narrow if some units are richer than others.";
const FEW_REPEATS: &str = "Few species were seen often enough to inform so high an order, so the \
    interval may be too narrow. A lower order is safer.";
const MAY_BE_FAR: &str = "Rare species crowd into a few units, so this coverage may need far more \
    sampling, and hold more species, than the sample shows. A coverage within the sample is safer.";
const NO_VARIATION: &str = "Every individual or unit has the same species, so the interval cannot \
    allow for any that were missed.";
const NO_FINITE_LIMITS: &str = "The counts are too small for an interval at this order.";

/// One plan's curve through one sample.
pub struct Exact<'a> {
    plan: &'a Plan<'a>,
    sample: &'a Assemblage,
    request: &'a Request<'a>,
    band: Result<Band<'a>, Reason>,
    pooling: Option<Pooling>,
    patchy: bool,
}

impl<'a> Exact<'a> {
    pub fn new(plan: &'a Plan, sample: &'a Assemblage, request: &'a Request<'a>) -> Self {
        let counts = &sample.counts;
        // Under Poisson sampling, a multiple is one of the time spent, whatever that brings.
        let fixed_total = counts.sampling() != Sampling::Poisson || plan.scale != Scale::Multiple;
        let band = require_interval(counts, request)
            .and_then(|()| Band::new(counts, sample.table.as_ref(), fixed_total, request));
        let pooling = (band.as_ref().ok().zip(sample.design.pooled.as_ref()))
            .and_then(|(band, units)| Pooling::new(counts, band, units, request).ok());
        let patchy = plan.scale == Scale::Coverage
            && band.is_ok()
            && sample.table.as_ref().is_some_and(is_patchy);
        Exact { plan, sample, request, band, pooling, patchy }
    }

    /// The point at each of `positions`, which lie at these `sizes`.
    pub fn points(&self, positions: &[f64], sizes: &[Result<f64, Reason>]) -> Vec<Point> {
        let (counts, order) = (&self.sample.counts, self.plan.order);
        let (richness, profile) =
            (Richness(Curve::new(counts, self.request)), Profile::new(counts));
        let hill = profile.as_ref().map(|profile| Hill::new(profile, order));
        let diversity: Result<&dyn Height, &Reason> = match order.q() {
            0.0 => Ok(&richness),
            _ => hill.as_ref().map(|hill| hill as &dyn Height).map_err(|why| *why),
        };
        let point = |i: usize| {
            let size = sizes[i].clone()?;
            let diversity = diversity.map_err(Reason::clone)?;
            match self.plan.measure {
                Measure::Evenness => {
                    self.point(&Unevenness { diversity, richness: &richness }, positions[i], size)
                }
                _ => self.point(diversity, positions[i], size),
            }
        };
        self.request.run.map(positions.len(), |i| {
            let undefined =
                |why: Reason| self.plan.undefined(counts, positions[i], &sizes[i], &why);
            point(i).unwrap_or_else(undefined)
        })
    }

    /// The asymptote or the completeness, which belong to no point along the curve.
    pub fn of_whole_assemblage(&self) -> Result<Point, Reason> {
        let (counts, order, band) = (&self.sample.counts, self.plan.order, self.band.as_ref());
        self.sample.require_informative()?;
        let is_share = self.plan.measure == Measure::Completeness;
        let find = if is_share { completeness } else { asymptote };
        let mut estimate = find(counts, order, band, self.request)?;
        if order.q() > 0.0 {
            estimate = self.cautioned(estimate);
            if order.q() < 2.0 {
                caution_about_unseen(counts, &mut estimate.note);
            }
        }
        let own = Curve::new(counts, self.request).at(counts.size())?.coverage;
        let point = Point::new(counts, counts.size(), estimate.clone(), own);
        Ok(match is_share {
            true => point,
            false => Point { size: f64::NAN, coverage: 1.0, species: estimate, ..point },
        })
    }

    fn point(&self, height: &dyn Height, position: f64, size: f64) -> Result<Point, Reason> {
        let (counts, by_coverage) = (&self.sample.counts, self.plan.scale == Scale::Coverage);
        if size > counts.size() {
            self.sample.require_informative()?;
        }
        let coverage = Curve::new(counts, self.request).at(size)?.coverage;
        let (value, mut coverage_limits) = (height.at(size)?, (f64::NAN, f64::NAN));
        let mut species = match &self.band {
            Ok(band) if by_coverage => {
                or_without_interval(band.at_coverage(height, size, value), value)
            }
            Ok(band) => {
                coverage_limits = band.coverage_limits(size, coverage)?;
                or_without_interval(band.at_size(height, size, value), value)
            }
            Err(why) if counts.observed() == 0.0 => Estimate::exact(0.0).noting(why),
            Err(why) => Estimate::without_interval(value, why),
        };
        if let Some(pooling) = &self.pooling {
            pooling.widen(&mut species, coverage, &mut coverage_limits);
        }
        species = self.cautioned(species);
        species = match self.plan.measure {
            Measure::Evenness => as_evenness(species),
            _ => within_possible(species, counts, size, if by_coverage { f64::MAX } else { size }),
        };
        let mut point = Point { coverage_limits, ..Point::new(counts, size, species, coverage) };
        // Order 2 is unbiased at every size, whatever was missed.
        let unbiased = self.plan.order.q() == 2.0 && self.plan.measure == Measure::Diversity;
        if (size > counts.size() && !unbiased) || (by_coverage && counts.f(1) == 0.0) {
            caution_about_unseen(counts, &mut point.species.note);
        }
        // A common coverage comes back as twice the sample only to within rounding.
        if size > (RELIABLE_MULTIPLE + 1e-6) * counts.size() && (by_coverage || !unbiased) {
            point.species.note.add(TOO_FAR);
        } else if by_coverage && size > counts.size() && self.patchy {
            point.species.note.add(MAY_BE_FAR);
        }
        if by_coverage && size == 1.0 && coverage > position {
            point.species.note.add("The smallest sample already exceeds this coverage.");
        } else if by_coverage {
            point.coverage = position;
        }
        Ok(point)
    }

    /// Adds what the interval cannot allow for.
    fn cautioned(&self, mut estimate: Estimate) -> Estimate {
        /// With fewer than this many records beyond the order, its sum of powers is very skewed.
        const FEWEST_REPEATS: f64 = 10.0;
        let (q, classes) = (self.plan.order.q(), self.sample.counts.classes());
        if self.band.is_err() || estimate.value.is_nan() {
            return estimate;
        }
        if self.sample.counts.sampling().units().is_some() && self.sample.table.is_none() {
            estimate.note.add(NO_TABLE);
        }
        if !(estimate.se + estimate.lower + estimate.upper).is_finite() {
            return Estimate::without_interval(estimate.value, NO_FINITE_LIMITS)
                .after(estimate.note);
        }
        if classes.iter().all(|class| class.k == self.sample.counts.size()) {
            estimate.note.add(NO_VARIATION);
        }
        if q > 0.0 && self.sample.design.pooled.is_some() {
            estimate.note.add(POOLED);
        }
        let repeats: f64 = classes.iter().map(|class| class.f * (class.k + 1.0 - q).max(0.0)).sum();
        if q > 1.0 && repeats < FEWEST_REPEATS {
            estimate.note.add(FEW_REPEATS);
        }
        estimate
    }
}

fn or_without_interval(estimate: Result<Estimate, Reason>, value: f64) -> Estimate {
    estimate.unwrap_or_else(|_| {
        Estimate::without_interval(value, "The counts are too small for an interval here.")
    })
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

/// Turns an estimate of [`Unevenness`] over.
fn as_evenness(estimate: Estimate) -> Estimate {
    let [value, lower, upper] =
        [estimate.value, estimate.upper, estimate.lower].map(|x| (-x).clamp(0.0, 1.0));
    Estimate { value, lower, upper, ..estimate }
}

/// Keeps the limits to what a sample of `size`, or at most of the size `largest`, could hold.
pub fn within_possible(species: Estimate, counts: &Counts, size: f64, largest: f64) -> Estimate {
    if species.lower.is_nan() {
        return species;
    }
    let counted = counts.counts_every_individual();
    let (least, most) = if counted { (size.min(1.0), largest) } else { (0.0, f64::INFINITY) };
    Estimate {
        lower: species.lower.max(least).min(species.value),
        upper: species.upper.min(most).max(species.value),
        ..species
    }
}
