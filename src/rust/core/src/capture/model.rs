//! Fits any capture-recapture model through its profile in the number of unseen species.
//!
//! With that number given the data are complete, and each model is easy to maximise. What is left
//! has one dimension, so all of it can be scanned and no peak is missed.

use crate::estimate::Note;
use crate::models::fitted::{Parameter, Unseen};
use crate::models::likelihood::Likelihood;
use crate::models::profile::{limits, Peak, Profile, UNBOUNDED_ODDS};
use crate::numeric::peak::find_peak;
use crate::request::Request;
use crate::run::Run;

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

    /// The parameters of the last fit, with the standard errors they would have if richness were known.
    fn parameters(&self) -> Vec<Parameter>;

    /// The chance, in the last fit, that a species is in 1, 2, ..., `last` units.
    fn count_chances(&self, last: usize) -> Vec<f64>;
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
}

struct Complete<'a> {
    model: &'a mut dyn CaptureModel,
    likelihood: Likelihood,
    seen: f64,
    run: &'a Run<'a>,
}

impl Profile for Complete<'_> {
    fn height(&mut self, unseen: f64) -> f64 {
        self.run.check();
        self.model.refit(unseen) + self.likelihood.ln_ways(self.seen, unseen)
    }

    fn searched_height(&mut self, unseen: f64) -> Option<f64> {
        self.run.check();
        Some(self.model.search(unseen)? + self.likelihood.ln_ways(self.seen, unseen))
    }
}

impl Complete<'_> {
    fn best_height(&mut self, unseen: f64) -> f64 {
        self.searched_height(unseen).unwrap_or_else(|| self.height(unseen))
    }

    /// The standard error from the curvature of the profile, and the rate at which each parameter
    /// changes with the unseen species.
    fn spread(&mut self, unseen: f64) -> (f64, Vec<f64>) {
        let smooth_at_zero = self.likelihood == Likelihood::Unconditional;
        let step = 0.01 * if smooth_at_zero { unseen + 1.0 } else { unseen };
        let middle = unseen.max(step);
        let [below, above, centre] = [middle - step, middle + step, middle]
            .map(|at| (self.height(at), self.model.parameters()));
        let bend = 2.0 * centre.0 - below.0 - above.0;
        let slopes = above
            .1
            .iter()
            .zip(below.1)
            .map(|(above, below)| (above.value - below.value) / (2.0 * step));
        let se = if unseen < SMALLEST_UNSEEN * 1e3 && !smooth_at_zero {
            unseen.sqrt()
        } else if bend > 1e-9 {
            step / bend.sqrt()
        } else {
            f64::NAN
        };
        (se, slopes.collect())
    }
}

/// An estimate below this is no unseen species at all.
const SMALLEST_UNSEEN: f64 = 1e-6;

/// Fits `model` to `seen` species, with counts listed up to `last`.
pub fn fit(
    model: &mut dyn CaptureModel,
    seen: f64,
    likelihood: Likelihood,
    request: &Request,
    last: usize,
) -> CaptureFit {
    let (mut profile, z) = (Complete { model, likelihood, seen, run: request.run }, request.z());
    let odds = [1e-3, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0, 1e4, 1e6, UNBOUNDED_ODDS];
    let grid: Vec<f64> =
        [SMALLEST_UNSEEN].into_iter().chain(odds.map(|odds| odds * seen)).collect();
    let heights: Vec<f64> = grid.iter().map(|&unseen| profile.best_height(unseen)).collect();
    let far = grid.len() - 1;
    let rounding = 1e-7 + 1e-13 * heights[0].abs();
    let highest = heights.iter().fold(f64::NEG_INFINITY, |a, &b| a.max(b));
    let (mut value, mut height, mut se, mut slopes) =
        (f64::INFINITY, highest, f64::NAN, Vec::new());
    if heights[far] < highest - rounding {
        let best = heights.iter().position(|&height| height == highest).unwrap_or(0);
        profile.best_height(grid[best]);
        let bracket = (grid[best.saturating_sub(1)].ln(), grid[best + 1].ln());
        let (at, top) = find_peak(|at| profile.height(at.exp()), bracket, grid[best].ln(), 1e-6);
        (value, height) = if top < heights[0] + rounding {
            (0.0, top.max(profile.height(0.0)))
        } else {
            (at.exp(), top)
        };
        (se, slopes) = profile.spread(value);
    }
    let total = seen + value.min(grid[far]);
    profile.best_height(total - seen);
    let mut parameters = profile.model.parameters();
    slopes.resize(parameters.len(), f64::NAN);
    for (parameter, slope) in parameters.iter_mut().zip(slopes) {
        parameter.se = if se == 0.0 { parameter.se } else { parameter.se.hypot(slope * se) };
    }
    let count_chances =
        profile.model.count_chances(last).iter().map(|chance| chance * total / seen).collect();
    let (lower, upper) = limits(&mut profile, &Peak { seen, unseen: value, se, height }, z);
    // The scan may have seen a second peak beyond a dip.
    let upper = if 2.0 * (height - heights[far]) < z * z { f64::INFINITY } else { upper };
    CaptureFit {
        unseen: Unseen { value, se, lower, upper, note: Note::default() },
        loglik: height,
        parameters,
        count_chances,
    }
}

/// The chance of being in 1, 2, ..., `last` units, from each unit's chances of a first and of a
/// repeated detection.
pub fn count_chances(units: impl Iterator<Item = (f64, f64)>, last: usize) -> Vec<f64> {
    let mut chances = vec![0.0; last + 1];
    chances[0] = 1.0;
    for (first, again) in units {
        let chance = |count: usize| if count == 0 { first } else { again };
        for count in (0..=last).rev() {
            let arriving = if count == 0 { 0.0 } else { chances[count - 1] * chance(count - 1) };
            chances[count] = chances[count] * (1.0 - chance(count)) + arriving;
        }
    }
    chances.split_off(1)
}
