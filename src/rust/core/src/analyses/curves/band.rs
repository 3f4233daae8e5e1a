//! The intervals of the exact curve, for the values that samples of a size have on average. Inside
//! the sample the curve is unbiased. Beyond it, the interval runs from below the least that the
//! sample allows to above the most.

use super::expected::Curve;
use super::height::{rarefaction_steps, End, Height};
use super::spread::{Error, Spread, Steps, Sum};
use crate::method::caution::RELIABLE_MULTIPLE;
use crate::method::Request;
use crate::numeric::find_root;
use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::presences::Presences;
use crate::sample::tail::{Tail, Tails};

const TOO_FEW_RECORDS: &str = "A sample of this size cannot tell so high a coverage from a \
    complete one, so the interval may be too narrow. A lower coverage is safer.";
/// The times that the upper limit at a coverage is found, each from the last.
const PASSES: usize = 2;

/// The intervals along the curve of one sample.
pub struct Band<'a> {
    counts: &'a Counts,
    curve: Curve<'a>,
    pub spread: Spread<'a>,
    longest: Tail,
    z: f64,
}

impl<'a> Band<'a> {
    /// `table` and `fixed_total` are as for [`Spread::new`].
    pub fn new(
        counts: &'a Counts,
        table: Option<&'a Presences>,
        fixed_total: bool,
        request: &'a Request<'a>,
    ) -> Result<Self, Reason> {
        let fixed_total = fixed_total && counts.counts_every_individual();
        let spread = Spread::new(counts, table, fixed_total, request)?;
        Ok(Band {
            counts,
            curve: Curve::new(counts, request),
            longest: Tails::new(&spread.statistics())?.longest,
            spread,
            z: request.z(),
        })
    }

    /// The `value` of `height` at `size`, with its interval.
    pub fn at_size(&self, height: &dyn Height, size: f64, value: f64) -> Result<Estimate, Reason> {
        let least = height.bound(End::Least, size, &self.spread)?;
        let error = self.spread.error(&least.steps);
        let mut estimate = Estimate {
            se: error.se,
            lower: value.min(least.value) - error.below,
            upper: value.max(least.value) + error.above,
            ..Estimate::exact(value)
        };
        if size > self.counts.size() {
            let most = height.bound(End::Most, size, &self.spread)?;
            let highest = most.value + self.spread.error(&most.steps).above;
            estimate.upper = estimate.upper.max(highest);
            // However poorly the tail is known, more sampling cannot lower the height.
            let own = height.bound(End::Least, self.counts.size(), &self.spread)?;
            let floor = own.value.min(value) - self.spread.error(&own.steps).below;
            estimate.lower = estimate.lower.min(most.value - error.below).max(floor);
        }
        Ok(estimate)
    }

    /// The limits of the `coverage` that is expected at `size`.
    pub fn coverage_limits(&self, size: f64, coverage: f64) -> Result<(f64, f64), Reason> {
        if coverage.is_nan() {
            return Ok((f64::NAN, f64::NAN));
        }
        let (least, mut most) = self.deficit_limits(&self.deficit(End::Least, size)?, 1.0);
        if size > self.counts.size() {
            most = most.max(self.most_deficit(&self.deficit(End::Most, size)?, size)?);
        }
        Ok(((1.0 - most).clamp(0.0, coverage), (1.0 - least).clamp(coverage, 1.0)))
    }

    /// The `value` of `height` at the coverage that is expected at `size`. That size is itself
    /// uncertain, so each limit follows the curve to where the coverage may really be reached.
    pub fn at_coverage(
        &self,
        height: &dyn Height,
        size: f64,
        value: f64,
    ) -> Result<Estimate, Reason> {
        let (whole, reach) = (self.counts.size(), RELIABLE_MULTIPLE * self.counts.size());
        let (own, missed) =
            (height.bound(End::Least, size, &self.spread)?, self.deficit(End::Least, size)?);
        let deficit = missed.value;
        let distance = value - height.at(self.earliest_size(deficit, size))?;
        let early = self.moved(&own, &missed, distance);

        let mut reached = if size > whole { self.latest_size(deficit)? } else { size };
        let centre = if size > whole { self.highest(height, reached)? } else { value };
        // The deficit is less sure further on, so its error is taken again where the limit falls.
        let mut above = early.above;
        for _ in 0..PASSES {
            let at = reached.min(reach);
            let missed = self.deficit(End::Most, at)?;
            let most = self.most_deficit(&missed, at)?;
            let later = if missed.value > 0.0 { missed.value / most } else { 1.0 };
            reached = self.latest_size(deficit * later)?;
            let distance = self.highest(height, reached)? - centre;
            let there = if at == size && size <= whole {
                own.clone()
            } else {
                height.bound(End::Most, at, &self.spread)?
            };
            above = above.max(self.moved(&there, &missed, distance).above);
        }
        let estimate = Estimate {
            se: early.se,
            lower: value.min(own.value).min(centre) - early.below,
            upper: value.max(own.value).max(centre) + above,
            ..Estimate::exact(value)
        };
        let too_few = deficit * self.counts.total() < self.z * self.z;
        Ok(if too_few { estimate.noting(TOO_FEW_RECORDS) } else { estimate })
    }

    /// The error of `height`, if the `deficit` at its limit moves it by `distance`.
    fn moved(&self, height: &Sum, deficit: &Sum, distance: f64) -> Error {
        let error = self.spread.error(&deficit.steps);
        let margin = error.below.min(error.above);
        let slope = if margin > 0.0 { distance / margin } else { 0.0 };
        self.spread.error(&Sum::combined(0.0, &[(1.0, height), (slope, deficit)]).steps)
    }

    /// The upper limit of the `deficit` at `size`. However poorly the tail is known, more sampling
    /// cannot raise it.
    fn most_deficit(&self, deficit: &Sum, size: f64) -> Result<f64, Reason> {
        let (whole, most) = (self.counts.size(), |deficit| self.deficit_limits(deficit, 1.0).1);
        if size <= whole {
            return Ok(most(deficit));
        }
        Ok(most(deficit).min(most(&self.deficit(End::Least, whole)?)))
    }

    /// The least size at which the deficit may be as low as `deficit`, which is expected at `size`.
    fn earliest_size(&self, deficit: f64, size: f64) -> f64 {
        /// The share of the sampling error of the size that the search may leave, roughly.
        const PRECISION: f64 = 0.01;
        let excess = |log_size: f64| {
            let there = self.deficit(End::Least, log_size.exp());
            there.map_or(0.0, |there| self.deficit_limits(&there, 1.0).0 - deficit)
        };
        match (excess(size.ln()) < 0.0, excess(0.0) > 0.0) {
            (false, _) => size,
            (_, false) => size.min(1.0),
            _ => find_root(excess, 0.0, size.ln(), PRECISION / self.counts.total().sqrt()).exp(),
        }
    }

    /// The size at which the longest tail has this `deficit`. That may never get there, so past
    /// reliable reach it goes on as Fisher's log series, whose deficit falls as one over size.
    fn latest_size(&self, deficit: f64) -> Result<f64, Reason> {
        let (whole, reach) = (self.counts.size(), RELIABLE_MULTIPLE - 1.0);
        if 1.0 - deficit <= self.curve.at(whole)?.coverage {
            return self.curve.size_at_coverage(1.0 - deficit);
        }
        let records = (deficit * self.counts.total()).max(f64::EPSILON);
        let missed = |effort| self.longest.after(effort).missed.value;
        Ok(match (missed(0.0) > records, missed(reach) > records) {
            (false, _) => whole,
            (_, false) => whole * (1.0 + find_root(|at| missed(at) - records, 0.0, reach, 1e-9)),
            _ => whole * RELIABLE_MULTIPLE * missed(reach) / records,
        })
    }

    /// The most of `height` at `size`. In the log series it rises with the log of the size.
    fn highest(&self, height: &dyn Height, size: f64) -> Result<f64, Reason> {
        const SHORT_STEP: f64 = 1e-3;
        let reach = RELIABLE_MULTIPLE * self.counts.size();
        let most = |size| height.bound(End::Most, size, &self.spread).map(|sum| sum.value);
        if size <= reach {
            return if size <= self.counts.size() { height.at(size) } else { most(size) };
        }
        let last = most(reach)?;
        Ok(last + (last - most(reach * (1.0 - SHORT_STEP))?) / SHORT_STEP * (size / reach).ln())
    }

    /// A deficit rests on a count of rare species, so its variance grows with its true value.
    /// These are the score limits of such a count, in which a rare record has this `weight`.
    pub fn deficit_limits(&self, &Sum { value, ref steps }: &Sum, weight: f64) -> (f64, f64) {
        let error = self.spread.error(steps);
        let score = |margin: f64| {
            let shift =
                if value > 0.0 { margin * margin / (2.0 * value.max(margin / 2.0)) } else { 0.0 };
            (shift - margin.hypot(shift), shift + margin.hypot(shift))
        };
        // So many records can belong to species of which the sample shows no sign.
        let unnoticed = (1.0 - value) * weight * self.z * self.z / self.counts.total();
        ((value + score(error.below).0).max(0.0), value + score(error.above).1.max(unnoticed))
    }

    /// One minus the coverage at `size`.
    fn deficit(&self, end: End, size: f64) -> Result<Sum, Reason> {
        let (effort, total) = (size / self.counts.size() - 1.0, self.counts.total());
        let share_of_records = |share: f64, steps: Steps| Sum {
            value: share,
            steps: steps.iter().map(|step| (step - share) / total).collect(),
        };
        if effort < 0.0 {
            let steps = rarefaction_steps(&self.spread, size).1;
            return Ok(share_of_records(1.0 - self.curve.at(size)?.coverage, steps));
        }
        let further = match end {
            End::Most if effort > 0.0 => self.longest.after(effort),
            _ => self.curve.further(effort)?,
        };
        let missed = self.spread.sum_of(further.missed);
        Ok(share_of_records(missed.value / total, missed.steps))
    }
}
