//! The log-linear form of the Rasch model, for Mh and Mth.
//!
//! The log expected number of species with a history is the sum of its units' effects plus a term
//! in the number `k` of those units. Summed over the histories with the same `k`, the unit effects
//! become an elementary symmetric function, so the 2^T histories are never listed.

use super::histories::{Histories, Unit};
use super::model::CaptureModel;
use crate::estimators::models::fitted::Parameter;
use crate::numeric::jet::{Jet, LogSum};
use crate::numeric::maximise::maximise;
use crate::runtime::checkpoint;

/// The form of the term in `k`.
#[derive(Clone, Copy, PartialEq)]
pub enum Heterogeneity {
    /// Linear up to `k = 2` and free beyond: Chao's lower bound (Rivest and Baillargeon 2007).
    LowerBound,
    /// Quadratic (Darroch, Fienberg, Glonek and Junker 1993).
    Quadratic,
}

/// The model and its last fit.
pub struct LogLinear {
    form: Heterogeneity,
    /// The units, if they have their own effects.
    units: Option<Vec<Unit>>,
    effects: Vec<f64>,
    /// Species in 0, 1, ..., T units, as given and as fitted.
    species: Vec<f64>,
    fitted: Vec<f64>,
    /// The coefficients of `k` and of `k (k - 1) / T`.
    curve: [f64; 2],
}

impl LogLinear {
    /// The model for `histories`, in which no unit may be empty if units have their own effects.
    pub fn new(histories: &Histories, form: Heterogeneity, unit_effects: bool) -> Self {
        let units = histories.units.len();
        let mut species = vec![0.0; units + 1];
        for group in &histories.groups {
            species[group.count as usize] += group.species;
        }
        let curve = [-(units as f64).ln(), 0.0];
        Self {
            form,
            units: unit_effects.then(|| histories.units.clone()),
            effects: vec![0.0; units],
            fitted: species.clone(),
            species,
            curve,
        }
    }

    /// The ratio of each elementary symmetric function of the units' odds to the one before.
    fn ratios(&self) -> Vec<f64> {
        let units = self.effects.len();
        if self.units.is_none() {
            return (1..=units).map(|k| (units - k + 1) as f64 / k as f64).collect();
        }
        let (mut ratios, mut next) = (vec![0.0; units], vec![0.0; units]);
        for (j, odds) in self.effects.iter().map(|effect| effect.exp()).enumerate() {
            next[0] = ratios[0] + odds;
            for (new, old) in next[1..=j].iter_mut().zip(ratios.windows(2)) {
                *new = (old[1] + odds) * old[0] / (old[0] + odds);
            }
            std::mem::swap(&mut ratios, &mut next);
        }
        ratios
    }

    /// Fits the term in `k` with the unit effects fixed, and returns the log-likelihood.
    fn fit_curve(&mut self, ratios: &[f64]) -> f64 {
        let units = ratios.len();
        let mut ln_ways = vec![0.0];
        for ratio in ratios {
            ln_ways.push(ln_ways[ln_ways.len() - 1] + ratio.ln());
        }
        let (last, bend) =
            if self.form == Heterogeneity::Quadratic { (units, 1e5) } else { (2, 0.0) };
        let tied: f64 = self.species[..=last].iter().sum();
        let term = |&[slope, curve]: &[Jet<2>; 2], k: usize| {
            slope * k as f64 + curve * ((k * k - k) as f64 / units as f64)
        };
        let ln_total = |theta: &[Jet<2>; 2]| {
            LogSum::of((1..=last).map(|k| term(theta, k) + ln_ways[k])).softplus()
        };
        let objective = |theta: &[Jet<2>; 2]| {
            checkpoint();
            let observed = (1..=last).filter(|&k| self.species[k] > 0.0);
            observed.fold(ln_total(theta) * -tied, |sum, k| sum + term(theta, k) * self.species[k])
        };
        let bounds = [(-100.0, 100.0), (-bend, bend)];
        let top = maximise(&objective, self.curve, &bounds);
        // From far out on an asymptote there is no slope to follow back.
        let stranded = top.height.hessian[0][0] > -1e-6 || !top.converged;
        let top = if stranded {
            top.or_higher(maximise(&objective, [-ln_ways[1], 0.0], &bounds))
        } else {
            top
        };
        let theta = top.point.map(Jet::constant);
        let ln_total = ln_total(&theta).value;
        for (k, (fitted, ln_ways)) in
            self.fitted.iter_mut().zip(&ln_ways).enumerate().take(last + 1)
        {
            *fitted = tied * (term(&theta, k).value + ln_ways - ln_total).exp();
        }
        self.curve = top.point;
        let free: f64 = self.species[last + 1..].iter().sum();
        let share = |species: f64, ln_ways: f64| {
            if species > 0.0 {
                species * ((species / (tied + free)).ln() - ln_ways)
            } else {
                0.0
            }
        };
        let saturated: f64 = (last + 1..=units).map(|k| share(self.species[k], ln_ways[k])).sum();
        let effects = self
            .units
            .iter()
            .flatten()
            .zip(&self.effects)
            .map(|(unit, effect)| unit.found * effect)
            .sum::<f64>();
        top.height.value - tied * (free / tied.max(f64::MIN_POSITIVE)).ln_1p() + saturated + effects
    }

    /// The mean and variance of the number of species in a unit with these odds.
    fn expected_in_unit(&self, odds: f64, ratios: &[f64]) -> (f64, f64) {
        let (mut mean, mut variance) = (0.0, 0.0);
        let mut add = |k: usize, chance: f64| {
            mean += self.fitted[k] * chance;
            variance += self.fitted[k] * chance * (1.0 - chance);
        };
        // The chance of being in the unit, given k, has a recurrence that is stable upwards while
        // it is below one half, and downwards from k = T while it is above.
        let (mut k, mut chance) = (0, 0.0);
        while chance < 0.5 && k + 1 < ratios.len() {
            chance = odds / ratios[k] * (1.0 - chance);
            k += 1;
            add(k, chance);
        }
        chance = 1.0;
        for above in (k + 1..=ratios.len()).rev() {
            add(above, chance);
            chance = 1.0 - chance * ratios[above - 1] / odds;
        }
        (mean, variance)
    }
}

impl CaptureModel for LogLinear {
    fn refit(&mut self, unseen: f64) -> f64 {
        self.species[0] = unseen;
        let units = self.effects.len() as f64;
        let (mut best, mut damping) = (f64::NEG_INFINITY, 1.0 - units.recip());
        for _ in 0..300 {
            let ratios = self.ratios();
            let height = self.fit_curve(&ratios);
            let Some(each) = &self.units else { return height };
            damping *= if height < best - 1e-9 { 0.5 } else { 1.0 };
            best = best.max(height);
            // A Newton step for each effect alone; they interact only weakly.
            let mut gain = 0.0;
            let moved = |(effect, Unit { found, .. }): (&f64, &Unit)| {
                let (mean, variance) = self.expected_in_unit(effect.exp(), &ratios);
                let step = ((found - mean) / variance.max(1e-12)).clamp(-1.5, 1.5);
                gain += step * (found - mean);
                (effect + damping * step).clamp(-40.0, 40.0)
            };
            let effects = self.effects.iter().zip(each).map(moved).collect();
            if gain < 1e-9 + 1e-14 * height.abs() {
                break;
            }
            self.effects = effects;
        }
        best
    }

    fn size(&self) -> usize {
        let units = self.effects.len();
        let curve = match self.form {
            Heterogeneity::Quadratic => 2,
            Heterogeneity::LowerBound => units - 1,
        };
        curve + if self.units.is_some() { units - 1 } else { 0 }
    }

    fn parameters(&self) -> Vec<Parameter> {
        let units = self.effects.len() as f64;
        let slope = self.curve[0] - self.curve[1] / units;
        let mut named: Vec<(String, f64)> = match &self.units {
            Some(each) => each
                .iter()
                .zip(&self.effects)
                .map(|(unit, effect)| (format!("beta{}", unit.number), slope + effect))
                .collect(),
            None => vec![("beta".into(), slope)],
        };
        if self.form == Heterogeneity::Quadratic {
            named.push(("tau".into(), 2.0 * self.curve[1] / units));
        }
        named.into_iter().map(|(name, value)| Parameter { name, value, se: f64::NAN }).collect()
    }

    fn count_chances(&self, last: usize) -> Vec<f64> {
        let total: f64 = self.species.iter().sum();
        self.fitted.iter().take(last + 1).map(|fitted| fitted / total).collect()
    }

    fn history_chances(&self) -> Vec<f64> {
        let mut weights = vec![1.0];
        for odds in self.effects.iter().map(|effect| effect.exp()) {
            (0..weights.len()).for_each(|earlier| weights.push(weights[earlier] * odds));
        }
        let count = |history: usize| history.count_ones() as usize;
        let mut sums = vec![0.0; self.fitted.len()];
        weights.iter().enumerate().for_each(|(history, weight)| sums[count(history)] += weight);
        let by_count = self.count_chances(self.effects.len());
        let chance = |(h, weight): (usize, &f64)| by_count[count(h)] * weight / sums[count(h)];
        weights.iter().enumerate().map(chance).collect()
    }
}
