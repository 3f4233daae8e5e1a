//! The intervals of the exact curve, for the species and coverage that samples of a size have on
//! average. Inside the sample the curve is unbiased. Beyond it, the interval runs from below
//! Chao's extrapolation to above the [`LongestTail`].

use super::expected::{ln_missed, size_is_known, Curve, Expected, Further};
use super::spread::{Error, Spread, Steps};
use super::tail::LongestTail;
use crate::method::caution::RELIABLE_MULTIPLE;
use crate::method::Request;
use crate::numeric::dual::Dual;
use crate::numeric::find_root;
use crate::runtime::paced;
use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::statistics::{Statistics, SINGLE_CLASSES};
use crate::sample::survey::Presences;

const MAY_BE_FAR: &str = "This coverage may need more than twice the sample, so the upper limit \
    is a rough guide. A lower coverage is safer.";

const TOO_FEW_RECORDS: &str = "A sample of this size cannot tell so high a coverage from a \
    complete one, so the upper limit may be too low. A lower coverage is safer.";
/// The times that the upper limit at a coverage is found, each from the last.
const PASSES: usize = 2;

/// A value that is a sum over species, to first order.
struct Sum {
    value: f64,
    steps: Steps,
}

/// The species and the coverage deficit at one size.
struct Sums {
    species: Sum,
    deficit: Sum,
}

/// The intervals along the curve of one sample.
pub struct Band<'a> {
    counts: &'a Counts,
    curve: Curve<'a>,
    spread: Spread<'a>,
    tail: LongestTail,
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
        let counted = counts.sampling().units().is_none() && size_is_known(counts);
        Ok(Band {
            counts,
            curve: Curve::new(counts, request),
            spread: Spread::new(counts, table, fixed_total && counted, request)?,
            tail: LongestTail::new(&Statistics::value_only(counts))?,
            z: request.z(),
        })
    }

    /// The species `expected` at `size` with their interval, and the limits of the coverage.
    pub fn at_size(&self, size: f64, expected: Expected) -> Result<(Estimate, (f64, f64)), Reason> {
        let errors = |sums: &Sums| {
            (self.spread.error(&sums.species.steps), self.deficit_limits(&sums.deficit))
        };
        let (Error { se, margin }, (least, mut most)) = errors(&self.estimated(size, expected)?);
        let (lower, mut upper) = (expected.species - margin, expected.species + margin);
        if size > self.counts.size() {
            let longest = self.longest(size)?;
            let (error, (_, deficit)) = errors(&longest);
            (upper, most) = (upper.max(longest.species.value + error.margin), most.max(deficit));
        }
        let coverage = match expected.coverage.is_nan() {
            true => (f64::NAN, f64::NAN),
            false => ((1.0 - most).clamp(0.0, expected.coverage), (1.0 - least).min(1.0)),
        };
        Ok((Estimate { se, lower, upper, ..Estimate::exact(expected.species) }, coverage))
    }

    /// The species at the coverage that is `expected` at `size`. That size is itself uncertain, so
    /// each limit follows the curve to where the coverage may really be reached.
    pub fn at_coverage(&self, size: f64, expected: Expected) -> Result<Estimate, Reason> {
        let (own, deficit) = (self.estimated(size, expected)?, 1.0 - expected.coverage);
        let (least, _) = self.deficit_limits(&own.deficit);
        let sooner = if least > 0.0 { deficit * deficit / least } else { deficit };
        let below = self.moved(&own, expected.species - self.along_chao(sooner)?.1);

        let (mut reached, centre) = self.along_longest(deficit)?;
        let far = reached > RELIABLE_MULTIPLE * self.counts.size();
        // The deficit is less sure further on, so its error is taken again where the limit falls.
        let mut above = below;
        for _ in 0..PASSES {
            let sums = self.longest(reached.min(RELIABLE_MULTIPLE * self.counts.size()))?;
            let (_, most) = self.deficit_limits(&sums.deficit);
            let later = if sums.deficit.value > 0.0 { sums.deficit.value / most } else { 1.0 };
            let (further, species) = self.along_longest(deficit * later)?;
            let error = self.moved(&sums, species - centre);
            above.margin = error.margin.max(above.margin);
            reached = further;
        }
        let lower = expected.species - below.margin;
        let upper = centre.max(expected.species) + above.margin;
        let estimate = Estimate { se: below.se, lower, upper, ..Estimate::exact(expected.species) };
        Ok(match (deficit * self.counts.total() < self.z * self.z, far) {
            (true, _) => estimate.noting(TOO_FEW_RECORDS),
            (_, true) => estimate.noting(MAY_BE_FAR),
            _ => estimate,
        })
    }

    /// The error of the species in `sums`, if the deficit at its limit moves them by `distance`.
    fn moved(&self, sums: &Sums, distance: f64) -> Error {
        let margin = self.spread.error(&sums.deficit.steps).margin;
        let slope = if margin > 0.0 { distance.max(0.0) / margin } else { 0.0 };
        let both = sums.species.steps.iter().zip(&sums.deficit.steps);
        self.spread.error(&both.map(|(own, deficit)| own + slope * deficit).collect::<Steps>())
    }

    /// The size and species at which the curve itself has this `deficit`.
    fn along_chao(&self, deficit: f64) -> Result<(f64, f64), Reason> {
        let size = self.curve.size_at_coverage(1.0 - deficit)?;
        Ok((size, self.curve.at(size)?.species))
    }

    /// The same along the longest tail. That may never get there, so past
    /// reliable reach it goes on as Fisher's log series, whose deficit falls as one over size.
    fn along_longest(&self, deficit: f64) -> Result<(f64, f64), Reason> {
        let (whole, reach) = (self.counts.size(), RELIABLE_MULTIPLE - 1.0);
        if 1.0 - deficit <= self.curve.at(whole)?.coverage {
            return self.along_chao(deficit);
        }
        let records = (deficit * self.counts.total()).max(f64::EPSILON);
        let excess = |effort| self.tail.after(effort).missed.value - records;
        let effort = match (excess(0.0) > 0.0, excess(reach) > 0.0) {
            (false, _) => 0.0,
            (_, false) => find_root(excess, 0.0, reach, 1e-9),
            _ => reach,
        };
        let Further { new_species, missed } = self.tail.after(effort);
        let (multiple, growth) = (1.0 + effort, (missed.value / records).max(1.0));
        let species = new_species.value + multiple * missed.value * growth.ln();
        Ok((whole * multiple * growth, self.counts.observed() + species))
    }

    /// The sums at `size`, along the longest tail if that is beyond the sample.
    fn longest(&self, size: f64) -> Result<Sums, Reason> {
        match size / self.counts.size() - 1.0 {
            effort if effort > 0.0 => Ok(self.beyond(self.tail.after(effort))),
            _ => self.estimated(size, self.curve.at(size)?),
        }
    }

    /// A deficit rests on a count of rare species, so its variance grows with its true value.
    /// These are the score limits of such a count.
    fn deficit_limits(&self, &Sum { value, ref steps }: &Sum) -> (f64, f64) {
        let margin = self.spread.error(steps).margin;
        let shift =
            if value > 0.0 { margin * margin / (2.0 * value.max(margin / 2.0)) } else { 0.0 };
        let reach = margin.hypot(shift);
        // So many records can belong to species of which the sample shows no sign.
        let unnoticed = (1.0 - value) * self.z * self.z / self.counts.total();
        ((value + shift - reach).max(0.0), value + (shift + reach).max(unnoticed))
    }

    /// The sums behind the values `expected` at `size`.
    fn estimated(&self, size: f64, expected: Expected) -> Result<Sums, Reason> {
        let whole = self.counts.size();
        if size >= whole {
            return Ok(self.beyond(self.curve.further(size / whole - 1.0)?));
        }
        let (species, missed) = rarefaction_steps(&self.spread, whole, size);
        Ok(Sums {
            species: Sum { value: expected.species, steps: species },
            deficit: self.share_of_records(1.0 - expected.coverage, missed),
        })
    }

    fn beyond(&self, Further { new_species, missed }: Further) -> Sums {
        let steps = |of: Dual| -> Steps {
            let slope = |k: f64| match k as usize {
                k if (1..=SINGLE_CLASSES as usize).contains(&k) => of.gradient[k],
                _ => 0.0,
            };
            self.spread.visited().iter().map(|&k| slope(k) - slope(k - 1.0)).collect()
        };
        let mut species =
            Sum { value: self.counts.observed() + new_species.value, steps: steps(new_species) };
        species.steps[0] += 1.0;
        let deficit = self.share_of_records(missed.value / self.counts.total(), steps(missed));
        Sums { species, deficit }
    }

    /// A `share` of all the records, given the steps of their number.
    fn share_of_records(&self, share: f64, mut steps: Steps) -> Sum {
        steps.iter_mut().for_each(|step| *step = (*step - share) / self.counts.total());
        Sum { value: share, steps }
    }
}

/// The steps of the species found in `size` of `whole`, and of the records of those missed.
pub fn rarefaction_steps(spread: &Spread, whole: f64, size: f64) -> (Steps, Steps) {
    let size = if size < whole { size.min(whole - 1.0) } else { size };
    let (mut last, mut missed) = (0.0, 1.0);
    let step = |&k: &f64| {
        if k > last + 1.0 && missed > 0.0 {
            missed = ln_missed(whole, k - 1.0, size).exp();
        }
        let (before, found) = (missed, missed * (size / (whole - k + 1.0).max(1.0)).min(1.0));
        (last, missed) = (k, before - found);
        (found, (before - k * found) * whole / (whole - size))
    };
    paced(spread.visited()).map(step).unzip()
}
