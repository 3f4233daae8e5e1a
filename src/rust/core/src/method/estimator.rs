//! A row of the method table, and the steps from any method's raw value to a finished estimate.

use super::allowance::{draws_within, Allowance};
use super::bootstrap::bootstrap;
use super::entry::Entry;
use super::request::Request;
use crate::numeric::dual::Dual;
use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Note, Reason};
use crate::sample::statistics::Statistics;
use crate::sample::survey::{Assemblage, Needs};

/// Fewer unseen species than this count as none (zero at five decimals).
const NOTHING_UNSEEN: f64 = 5e-6;

/// Richness as a differentiable function of the frequency counts.
pub type Formula = fn(&Statistics, &Request) -> Result<Dual, Reason>;

/// How a method computes.
#[derive(Clone, Copy)]
pub enum Engine {
    /// A formula with its delta-method variance.
    Delta(Formula),
    /// A formula with a variance of its own.
    WithVariance(Formula, fn(&Statistics, Dual) -> f64),
    /// Anything else.
    Custom {
        /// The value alone, for replicates and curves.
        point: fn(&Assemblage, &Request) -> Result<f64, Reason>,
        /// The value with its uncertainty.
        full: fn(&Assemblage, &Request) -> Result<RawEstimate, Reason>,
    },
}

/// The uncertainty that a method reports.
#[derive(Clone, Copy, Debug)]
pub enum Spread {
    /// A variance, from which the log interval follows.
    Variance(f64),
    /// An interval of the method's own. NaN marks a part that the method's note explains.
    Limits {
        /// The standard error.
        se: f64,
        /// The lower limit.
        lower: f64,
        /// The upper limit.
        upper: f64,
    },
}

/// What a method returns, before the rules that all methods share.
#[derive(Clone, Debug)]
pub struct RawEstimate {
    /// Richness; NaN if only a limit is known, and the note says why.
    pub value: f64,
    /// Its uncertainty.
    pub spread: Spread,
    /// What the user should know.
    pub note: Note,
}

impl RawEstimate {
    /// A value and its variance, with nothing to remark.
    pub fn new(value: f64, variance: f64) -> Self {
        RawEstimate { value, spread: Spread::Variance(variance), note: Note::default() }
    }

    /// Keeps the estimate at or above the observed count, applies the finite-population
    /// correction for the `unsampled` share (1 for none), and adds the interval.
    pub fn finish(self, counts: &Counts, unsampled: f64, z: f64) -> Estimate {
        let RawEstimate { value, spread, mut note } = self;
        let observed = counts.observed();
        if value < observed - NOTHING_UNSEEN {
            note.add("The formula fell below the observed count, and was raised to it.");
        }
        let corrected = finite_population(value, observed, unsampled);
        let estimate = match spread {
            _ if unsampled == 0.0 => Estimate::exact(observed),
            Spread::Limits { se, lower, upper } => Estimate {
                se: se * unsampled.sqrt(),
                lower: corrected_limit(lower, value, observed, unsampled),
                upper: corrected_limit(upper, value, observed, unsampled),
                ..Estimate::exact(corrected)
            },
            _ if !value.is_finite() => Estimate::undefined(NOT_FINITE),
            _ if value - observed < NOTHING_UNSEEN => {
                Estimate::nothing_unseen(counts, unsampled, z)
            }
            Spread::Variance(variance) if variance > 0.0 && variance.is_finite() => {
                Estimate::with_log_interval(corrected, variance * unsampled, observed, z)
            }
            Spread::Variance(_) => Estimate::without_interval(
                corrected,
                "These counts, or so few replicates, give no variance and so no interval.",
            ),
        };
        estimate.after(note)
    }
}

const NOT_FINITE: &str = "The formula has no finite value for these counts. Use Chao1 or Chao2.";

/// Magnussen's correction, never below the observed count. NaN stays NaN.
fn finite_population(value: f64, observed: f64, unsampled: f64) -> f64 {
    observed + unsampled * (value - observed).clamp(0.0, f64::INFINITY)
}

/// The correction scales the unseen species by 1 - q but their error only by its square root,
/// so on the log scale a limit moves away from the estimate.
fn corrected_limit(limit: f64, value: f64, observed: f64, unsampled: f64) -> f64 {
    let unseen = value - observed;
    let limit = if unsampled < 1.0 && unseen >= 1.0 && unseen.is_finite() && limit > observed {
        let ratio = (limit - observed) / unseen;
        let stretched = ratio.powf(unsampled.sqrt().recip()).min(ratio / unsampled);
        observed + unseen * stretched
    } else {
        limit
    };
    finite_population(limit, observed, unsampled)
}

/// The most species that a finite population can hold: those seen, and one for each individual
/// outside the sample. Nothing bounds the species in a sampling unit.
fn capacity(counts: &Counts, request: &Request) -> f64 {
    let most = |fraction| counts.observed() + counts.total() * (1.0 - fraction) / fraction;
    request.fraction.filter(|_| counts.counts_every_individual()).map_or(f64::INFINITY, most)
}

/// An estimate that is lowered keeps its relative error, so that its interval does not collapse.
fn within_capacity(mut estimate: Estimate, observed: f64, capacity: f64) -> Estimate {
    let rounding = 1e-12 * capacity;
    if estimate.value > capacity + rounding {
        let scale = (capacity - observed) / (estimate.value - observed);
        estimate.se *= scale;
        estimate.lower = observed + scale * (estimate.lower - observed);
        estimate.note.add(
            "The formula gave more species than the population can hold, so the estimate was \
             capped at one new species for each individual not sampled. Use \"chao_lin\".",
        );
    } else if estimate.upper.max(estimate.lower) > capacity + rounding {
        estimate.note.add(
            "The interval was capped at what the population can hold: one new species for each \
             individual not sampled.",
        );
    }
    for number in [&mut estimate.value, &mut estimate.lower, &mut estimate.upper] {
        *number = number.clamp(0.0, capacity);
    }
    estimate
}

/// An estimator of richness.
pub type Method = Entry<Engine>;

impl Method {
    /// A deterministic method with no cut-off.
    pub const fn new(
        name: &'static str,
        needs: Needs,
        source: &'static str,
        engine: Engine,
    ) -> Self {
        let may_use_table = matches!(engine, Engine::Custom { .. });
        Entry::plain(name, needs, source, "delta method, log", engine, may_use_table)
    }

    /// Marks the method as allowing for the sampled fraction itself.
    pub const fn handling_fraction(self) -> Self {
        Method { handles_fraction: true, ..self }
    }

    /// The estimate alone, as [`Self::estimate`] would give it.
    pub fn point(&self, assemblage: &Assemblage, request: &Request) -> Result<f64, Reason> {
        self.check(assemblage)?;
        if let Some(allowance) = self.allowance(assemblage, request)? {
            return self.point(&allowance.sample, request);
        }
        let counts = &assemblage.counts;
        let value = match self.engine {
            Engine::Delta(formula) | Engine::WithVariance(formula, _) => {
                formula(&Statistics::value_only(counts), request)?.value
            }
            Engine::Custom { point, .. } => point(assemblage, &self.own_stream(request))?,
        };
        if !value.is_finite() {
            return Err(NOT_FINITE.into());
        }
        let corrected = finite_population(value, counts.observed(), self.unsampled(request));
        Ok(corrected.min(capacity(counts, request)))
    }

    /// The estimate with its interval, or the reason that there is none.
    pub fn estimate(&self, assemblage: &Assemblage, request: &Request) -> Estimate {
        self.published_estimate(assemblage, request).covering_its_value()
    }

    /// The same with the published nothing-unseen interval, whose lower limit can lie above the
    /// estimate.
    fn published_estimate(&self, assemblage: &Assemblage, request: &Request) -> Estimate {
        match self.allowance(assemblage, request) {
            Ok(None) => {}
            Ok(Some(allowance)) => {
                return allowance.apply(|s| vec![self.published_estimate(s, request)]).remove(0)
            }
            Err(reason) => return Estimate::undefined(&reason),
        }
        let counts = &assemblage.counts;
        let estimate = match self.raw_estimate(assemblage, request) {
            Ok(raw) => raw.finish(counts, self.unsampled(request), request.z()),
            Err(reason) => return Estimate::undefined(&reason),
        };
        let estimate = within_capacity(estimate, counts.observed(), capacity(counts, request));
        if self.only_counts() {
            return estimate;
        }
        estimate.noting_no_singletons(counts)
    }

    /// The estimate in each sample from the estimated community; NaN where it is undefined.
    pub fn bootstrap_draws(&self, assemblage: &Assemblage, request: &Request) -> Vec<f64> {
        let design = &assemblage.design;
        let own_groups = self.treatment.handles_dependence && design.has_groups();
        if own_groups || (design.unreliable_singletons && !self.only_counts()) {
            // A sample of counts would show neither the groups nor the doubt about singletons.
            let doubtful = if design.unreliable_singletons { assemblage.counts.f(1) } else { 0.0 };
            let floor = assemblage.counts.observed() - doubtful;
            return draws_within(&self.estimate(assemblage, request), floor, request);
        }
        match self.allowance(assemblage, request) {
            Ok(None) => {}
            Ok(Some(allowance)) => return self.bootstrap_draws(&allowance.sample, request),
            Err(_) => return vec![f64::NAN; request.nboot],
        }
        let most = capacity(&assemblage.counts, request);
        let statistic = |sample: Counts, request: &Request| {
            self.point(&sample.into(), request).map_or(f64::NAN, |value| value.min(most))
        };
        (self.check(assemblage).and_then(|()| bootstrap(&assemblage.counts, request, statistic)))
            .unwrap_or_else(|_| vec![f64::NAN; request.nboot])
    }

    fn raw_estimate(
        &self,
        assemblage: &Assemblage,
        request: &Request,
    ) -> Result<RawEstimate, Reason> {
        self.check(assemblage)?;
        let (formula, variance): (_, fn(&Statistics, Dual) -> f64) = match self.engine {
            Engine::Delta(formula) => (formula, |s, value| s.delta_variance(value, value.value)),
            Engine::WithVariance(formula, variance) => (formula, variance),
            Engine::Custom { full, .. } => return full(assemblage, &self.own_stream(request)),
        };
        let statistics = Statistics::new(&assemblage.counts);
        let value = formula(&statistics, request)?;
        let raw = RawEstimate::new(value.value, variance(&statistics, value));
        Ok(RawEstimate { note: statistics.take_note(), ..raw })
    }

    fn check(&self, assemblage: &Assemblage) -> Result<(), Reason> {
        self.needs.check(assemblage)?;
        if self.only_counts() {
            return Ok(());
        }
        assemblage.require_informative()
    }

    #[inline]
    fn allowance(
        &self,
        sample: &Assemblage,
        request: &Request,
    ) -> Result<Option<Allowance>, Reason> {
        if !sample.design.is_declared() || self.only_counts() {
            return Ok(None);
        }
        self.check(sample)?;
        Allowance::new(sample, self.treatment, request)
    }

    /// The observed count makes no claim about unseen species, so any sample has one.
    fn only_counts(&self) -> bool {
        self.name == "observed"
    }

    fn unsampled(&self, request: &Request) -> f64 {
        1.0 - request.fraction.filter(|&q| !self.handles_fraction || q == 1.0).unwrap_or(0.0)
    }
}
