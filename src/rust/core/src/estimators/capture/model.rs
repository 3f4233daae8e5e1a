//! Fits any capture-recapture model through its profile in the number of unseen species.
//!
//! With that number given the data are complete, and each model is easy to maximise. What is left
//! has one dimension, so all of it can be scanned and no peak is missed.

use crate::estimators::models::fitted::{Parameter, Unseen};
use crate::estimators::models::goodness::Goodness;
use crate::estimators::models::likelihood::Likelihood;
use crate::estimators::models::profile::{limits, Peak, Profile, UNBOUNDED_ODDS};
use crate::method::Request;
use crate::numeric::peak::find_peak;
use crate::runtime::{checkpoint, paced};
use crate::sample::estimate::Note;

/// A model of the detection histories of all species, seen or not.
pub trait CaptureModel {
    /// Fits the model given the number of unseen species, and returns the log-likelihood.
    fn refit(&mut self, unseen: f64) -> f64;

    /// The same from fresh starting values as well, or `None` if there is only one peak.
    fn search(&mut self, _unseen: f64) -> Option<f64> {
        None
    }

    /// The number of free parameters, richness apart.
    fn size(&self) -> usize;

    /// The parameters of the last fit, with the standard errors they would have if richness were
    /// known.
    fn parameters(&self) -> Vec<Parameter>;

    /// The chance, in the last fit, that a species is in 0, 1, ..., `last` units.
    fn count_chances(&self, last: usize) -> Vec<f64>;

    /// The chance, in the last fit, of every history of a few units.
    fn history_chances(&self) -> Vec<f64>;
}

/// A model at its maximum.
pub struct CaptureFit {
    /// The unseen species.
    pub unseen: Unseen,
    /// The maximised log-likelihood.
    pub loglik: f64,
    /// The parameters.
    pub parameters: Vec<Parameter>,
    /// The chance that a species that was seen is in 1, 2, ... units.
    pub count_chances: Vec<f64>,
    /// The test on the histories, if there is one.
    pub deviance: Option<Goodness>,
}

struct Complete<'a> {
    model: &'a mut dyn CaptureModel,
    likelihood: Likelihood,
    seen: f64,
}

impl Profile for Complete<'_> {
    fn height(&mut self, unseen: f64) -> f64 {
        checkpoint();
        self.model.refit(unseen) + self.likelihood.ln_ways(self.seen, unseen)
    }

    fn searched_height(&mut self, unseen: f64) -> Option<f64> {
        checkpoint();
        Some(self.model.search(unseen)? + self.likelihood.ln_ways(self.seen, unseen))
    }
}

impl Complete<'_> {
    fn best_height(&mut self, unseen: f64) -> f64 {
        self.searched_height(unseen).unwrap_or_else(|| self.height(unseen))
    }

    /// Scans the whole profile, then refines its highest point.
    fn summit(&mut self) -> Summit {
        let odds = [1e-3, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0, 1e4, 1e6, UNBOUNDED_ODDS];
        let grid: Vec<f64> =
            [SMALLEST_UNSEEN].into_iter().chain(odds.map(|odds| odds * self.seen)).collect();
        let heights: Vec<f64> = grid.iter().map(|&unseen| self.best_height(unseen)).collect();
        let (near, far) = (heights[0], heights[grid.len() - 1]);
        let best = (0..grid.len()).max_by(|&a, &b| heights[a].total_cmp(&heights[b])).unwrap_or(0);
        let rounding = 1e-6 + 1e-13 * near.abs();
        let (unseen, height) = if far < heights[best] - rounding {
            self.best_height(grid[best]);
            let bracket = (grid[best.saturating_sub(1)].ln(), grid[best + 1].ln());
            let (at, top) = find_peak(|at| self.height(at.exp()), bracket, grid[best].ln(), 1e-6);
            (at.exp(), top)
        } else {
            (f64::INFINITY, heights[best])
        };
        // Of equally likely answers, the one with no unseen species is taken.
        Summit { unseen: if near > height - rounding { 0.0 } else { unseen }, height, far }
    }

    /// The standard error from the curvature of the profile, and the rate at which each parameter
    /// changes with the unseen species.
    fn spread(&mut self, unseen: f64) -> (f64, Vec<f64>) {
        if unseen.is_infinite() {
            return (f64::NAN, Vec::new());
        }
        if self.likelihood == Likelihood::Unconditional && unseen < 1.0 {
            // Against its bound this profile's curvature means nothing; the two share a variance.
            let mut conditional =
                Complete { model: &mut *self.model, likelihood: Likelihood::Conditional, ..*self };
            let unseen = conditional.summit().unseen;
            return conditional.spread(unseen);
        }
        if unseen < 1e-3 {
            return (unseen.sqrt(), vec![0.0; self.model.parameters().len()]);
        }
        let step = 0.01 * unseen;
        let [below, above, centre] = [unseen - step, unseen + step, unseen]
            .map(|at| (self.height(at), self.model.parameters()));
        let bend = 2.0 * centre.0 - below.0 - above.0;
        let slopes = above
            .1
            .iter()
            .zip(below.1)
            .map(|(above, below)| (above.value - below.value) / (2.0 * step));
        (if bend > 1e-9 { step / bend.sqrt() } else { f64::NAN }, slopes.collect())
    }
}

/// The top of a profile.
struct Summit {
    unseen: f64,
    height: f64,
    /// The height where richness is as good as infinite.
    far: f64,
}

/// An estimate below this is no unseen species at all.
const SMALLEST_UNSEEN: f64 = 1e-8;

/// Fits `model` to `seen` species, with counts listed up to `last`. `deviance` is given the model at
/// its maximum.
pub fn fit(
    model: &mut dyn CaptureModel,
    seen: f64,
    likelihood: Likelihood,
    request: &Request,
    last: usize,
    deviance: impl FnOnce(&dyn CaptureModel) -> Option<Goodness>,
) -> CaptureFit {
    let (mut profile, z) = (Complete { model, likelihood, seen }, request.z());
    let Summit { unseen: value, height, far } = profile.summit();
    let (se, slopes) = profile.spread(value);
    let reached = value.min(UNBOUNDED_ODDS * seen);
    profile.best_height(reached);
    let mut parameters = profile.model.parameters();
    for (i, parameter) in parameters.iter_mut().enumerate() {
        parameter.se = slopes.get(i).map_or(f64::NAN, |slope| parameter.se.hypot(slope * se));
    }
    if value.is_infinite() {
        parameters = parameters.into_iter().map(Parameter::unless_runaway).collect();
    }
    let chances = profile.model.count_chances(last);
    let deviance = deviance(profile.model);
    let count_chances = chances[1..].iter().map(|chance| chance / (1.0 - chances[0])).collect();
    let (lower, upper) = limits(&mut profile, &Peak { seen, unseen: value, se, height }, z);
    // The scan may have seen a second peak beyond a dip.
    let upper = if 2.0 * (height - far) < z * z { f64::INFINITY } else { upper };
    CaptureFit {
        unseen: Unseen { value, se, lower, upper, note: Note::default() },
        loglik: height,
        parameters,
        count_chances,
        deviance,
    }
}

/// The chance of being in 0, 1, ..., `last` units, from each unit's chances of a first and of a
/// repeated detection.
pub fn count_chances(units: impl Iterator<Item = (f64, f64)>, last: usize) -> Vec<f64> {
    let mut chances = vec![0.0; last + 1];
    chances[0] = 1.0;
    for (first, again) in paced(units) {
        let chance = |count: usize| if count == 0 { first } else { again };
        for count in (0..=last).rev() {
            let arriving = if count == 0 { 0.0 } else { chances[count - 1] * chance(count - 1) };
            chances[count] = chances[count] * (1.0 - chance(count)) + arriving;
        }
    }
    chances
}
