//! The expected richness and coverage of a sample of any size: rarefaction below the sample,
//! and extrapolation above it (Colwell et al. 2012; Chao and Jost 2012).

use crate::estimators::prediction::chao;
use crate::method::Request;
use crate::numeric::{dual::Dual, find_root, laws::ln_missed};
use crate::runtime::paced;
use crate::sample::counts::{Class, Counts};
use crate::sample::coverage::{undetected_mass, undetected_species};
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;
use crate::sample::tail::{decay_per_sample, Further};

/// A chance of being missed that no sum of species can notice.
const NEGLIGIBLE_CHANCE: f64 = 1e-26;
/// Species with unknown counts may leave this much doubt in a rarefied richness.
const NEGLIGIBLE_SPECIES: f64 = 0.05;
/// Past this gap between counts, the closed form is quicker than the recurrence.
const LONGEST_RECURRENCE: f64 = 12.0;

/// Where on its curve a sample is read.
#[derive(Clone, Copy)]
pub enum Level {
    /// So many individuals or units; infinitely many give the asymptote.
    Size(f64),
    /// The size that reaches this coverage.
    Coverage(f64),
}

/// What a sample of some size is expected to hold.
#[derive(Clone, Copy, Debug)]
pub struct Expected {
    /// The number of species.
    pub species: f64,
    /// Its coverage; NaN where the counts do not determine it.
    pub coverage: f64,
}

/// The curve of one sample. Sizes are in individuals or units.
pub struct Curve<'a> {
    counts: &'a Counts,
    request: &'a Request<'a>,
}

impl<'a> Curve<'a> {
    /// The curve through `counts`.
    pub fn new(counts: &'a Counts, request: &'a Request<'a>) -> Self {
        Curve { counts, request }
    }

    /// Rarefaction or extrapolation, as `size` demands. Between whole sizes, richness is linear.
    pub fn at(&self, size: f64) -> Result<Expected, Reason> {
        if size.is_nan() {
            return Err("An empty sample has no curve.".into());
        }
        if size >= self.counts.size() {
            return self.extrapolated(size);
        }
        if !size_is_known(self.counts) {
            return Ok(Expected { species: self.thinned(size)?.0, coverage: f64::NAN });
        }
        let (below, part) = (self.rarefied(size.floor())?, size.fract());
        if part == 0.0 {
            return Ok(below);
        }
        let next = size.ceil();
        let above =
            if next < self.counts.size() { self.rarefied(next) } else { self.extrapolated(next) }?;
        Ok(Expected {
            species: below.species + part * (above.species - below.species),
            coverage: self.rarefied_coverage(size)?,
        })
    }

    /// The formula takes fractional sizes, as in iNEXT, but is undefined within the last step.
    fn rarefied_coverage(&self, size: f64) -> Result<f64, Reason> {
        let last = self.counts.size() - 1.0;
        let coverage = self.rarefied(size.min(last))?.coverage;
        if size <= last {
            return Ok(coverage);
        }
        Ok(coverage + (size - last) * (self.extrapolated(last + 1.0)?.coverage - coverage))
    }

    /// Coleman's curve, in which each record is kept independently, and its variance.
    pub fn thinned(&self, size: f64) -> Result<(f64, f64), Reason> {
        let ln_dropped = (-size / self.counts.size()).ln_1p();
        self.require_unknown_found(|k| k * ln_dropped)?;
        Ok(self.counts.classes().iter().fold((self.counts.above(), 0.0), |(sum, variance), c| {
            let found = -(c.k * ln_dropped).exp_m1();
            (sum + c.f * found, variance + c.f * found * (1.0 - found))
        }))
    }

    /// The size, at least 1, at which the expected coverage is `target`.
    pub fn size_at_coverage(&self, target: f64) -> Result<f64, Reason> {
        let size = self.counts.size();
        let reached = self.extrapolated(size)?.coverage;
        if reached.is_nan() {
            return Err(UNKNOWN_COVERAGE.into());
        }
        if target <= reached {
            let gap = |size| self.rarefied_coverage(size).map_or(f64::NAN, |at| at - target);
            let root = if gap(1.0) >= 0.0 { 1.0 } else { find_root(gap, 1.0, size, 1e-10) };
            return Ok(if (root - root.round()).abs() < 1e-8 { root.round() } else { root });
        }
        let effort = ((1.0 - target) / (1.0 - reached)).ln() / self.deficit_decay()?.value;
        if !effort.is_finite() {
            return Err("No finite effort reaches full coverage. Ask for a little less, such as \
                        0.99."
                .into());
        }
        Ok(size * (1.0 + effort))
    }

    /// The richness is right only for a whole `size`.
    fn rarefied(&self, size: f64) -> Result<Expected, Reason> {
        let whole = self.counts.size();
        self.require_unknown_found(|k| ln_missed(whole, k, size))?;
        let (mut species, mut missed_records) = (0.0, 0.0);
        let (mut k, mut missed, mut found) = (0.0, 1.0, 0.0);
        let mut remaining = self.counts.observed();
        for &Class { k: next, f } in paced(self.counts.classes()) {
            if next - k > LONGEST_RECURRENCE {
                let ln = ln_missed(whole, next, size);
                (k, missed, found) = (next, ln.exp(), -ln.exp_m1());
            }
            // Both chances are carried, so that neither is found by subtracting from 1.
            while k < next && missed > 0.0 {
                let per_record = missed / (whole - k);
                found += per_record * size;
                let left = whole - k - size;
                missed = if left >= 1.0 { per_record * left } else { 0.0 };
                k += 1.0;
            }
            if missed * next < NEGLIGIBLE_CHANCE {
                break;
            }
            species += f * found;
            missed_records += f * next * missed;
            remaining -= f;
        }
        let coverage = self.coverage_missing(missed_records * whole / (whole - size));
        Ok(Expected { species: species + remaining, coverage })
    }

    fn extrapolated(&self, size: f64) -> Result<Expected, Reason> {
        let (counts, statistics) = (self.counts, Statistics::value_only(self.counts));
        let mass = undetected_mass(&statistics).map_or(f64::NAN, |mass| mass.value);
        if size == counts.size() {
            return Ok(Expected {
                species: counts.observed(),
                coverage: self.coverage_missing(mass),
            });
        }
        if counts.last_known() < 2.0 {
            return Err("Extrapolation needs the number of species seen exactly twice. Use \
                        SuperDuplicates() for the total."
                .into());
        }
        let further = self.further((size - counts.size()) / counts.size())?;
        Ok(Expected {
            species: counts.observed() + further.new_species.value,
            coverage: self.coverage_missing(further.missed.value),
        })
    }

    /// Chao's extrapolation by `effort` more samples.
    pub(super) fn further(&self, effort: f64) -> Result<Further, Reason> {
        let statistics = Statistics::value_only(self.counts);
        let mut missed = undetected_mass(&statistics)?;
        if missed.value > 0.0 {
            missed = missed * (effort * self.deficit_decay()?).exp();
        }
        Ok(Further { new_species: chao(&statistics, self.request, effort)?.new_species, missed })
    }

    /// The log of the factor by which one more sample of the same size shrinks 1 - coverage.
    fn deficit_decay(&self) -> Result<Dual, Reason> {
        let statistics = Statistics::value_only(self.counts);
        let rate = statistics.f(1)? / undetected_species(&statistics)?;
        Ok(decay_per_sample(rate, self.counts.inverse_size()))
    }

    fn coverage_missing(&self, records: f64) -> f64 {
        if self.counts.above() > 0.0 || self.counts.sampling().units() == Some(1.0) {
            return f64::NAN;
        }
        (1.0 - records / self.counts.total()).clamp(0.0, 1.0)
    }

    /// Species with unknown counts can be taken as found once even the rarest nearly must be.
    fn require_unknown_found(&self, ln_missed: impl Fn(f64) -> f64) -> Result<(), Reason> {
        let (above, last) = (self.counts.above(), self.counts.last_known());
        if above > 0.0 && above * ln_missed(last + 1.0).exp() > NEGLIGIBLE_SPECIES {
            return Err(format!(
                "Counts above {last} are not known, and a sample this small depends on them. \
                 Give all the counts, or use a larger size."
            )
            .into());
        }
        Ok(())
    }
}

/// Said wherever coverage cannot be estimated.
pub(super) const UNKNOWN_COVERAGE: &str = "Coverage is not known: it needs every count, and two \
    or more units for incidence data.";

/// Whether the sample size is known. Units always are; individuals need every count.
pub fn size_is_known(counts: &Counts) -> bool {
    counts.above() == 0.0 || counts.sampling().units().is_some()
}
