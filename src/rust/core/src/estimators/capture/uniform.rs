//! Models in which all species are equally easy to detect: M0, Mt, Mb and Mtb, and the Mbh in which
//! the first unit takes the easy ones.

use super::goodness::history_chances;
use super::histories::{Histories, Unit};
use super::model::{count_chances, CaptureModel};
use crate::estimators::models::fitted::Parameter;
use crate::numeric::peak::find_peak;

/// Detections in a number of chances to detect.
#[derive(Clone, Copy, Default)]
struct Trials {
    hits: f64,
    misses: f64,
}

impl Trials {
    fn chance(self) -> f64 {
        self.hits / (self.hits + self.misses).max(f64::MIN_POSITIVE)
    }

    fn loglik(self, chance: f64) -> f64 {
        let part = |times: f64, ln_chance: f64| if times > 0.0 { times * ln_chance } else { 0.0 };
        part(self.hits, chance.ln()) + part(self.misses, (-chance.min(1.0)).ln_1p())
    }

    /// A unit's trials on the species not yet found, and on the others, when there are `richness`
    /// in all.
    fn of(unit: &Unit, richness: f64) -> [Self; 2] {
        let again = unit.found - unit.new;
        [
            Self { hits: unit.new, misses: richness - unit.known - unit.new },
            Self { hits: again, misses: unit.known - again },
        ]
    }
}

/// A model that shares detection probabilities among units, and between first and later detections.
pub struct Pooled<'a> {
    histories: &'a Histories,
    names: Vec<String>,
    /// For each unit, which probability applies to a first detection and which to a later one.
    uses: Vec<[usize; 2]>,
    pools: Vec<Trials>,
}

impl<'a> Pooled<'a> {
    fn new(
        histories: &'a Histories,
        names: Vec<String>,
        uses: impl Fn(usize) -> [usize; 2],
    ) -> Self {
        let pools = vec![Trials::default(); names.len()];
        Self { histories, names, uses: (0..histories.units.len()).map(uses).collect(), pools }
    }

    /// Each unit's chances of a first and of a repeated detection.
    fn detections(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.uses.iter().map(|uses| uses.map(|pool| self.pools[pool].chance()).into())
    }

    /// M0: one probability.
    pub fn constant(histories: &'a Histories) -> Self {
        Self::new(histories, vec!["p".into()], |_| [0, 0])
    }

    /// Mt: one for each unit.
    pub fn by_unit(histories: &'a Histories) -> Self {
        Self::new(
            histories,
            histories.units.iter().map(|unit| format!("p{}", unit.number)).collect(),
            |j| [j, j],
        )
    }

    /// Mb: one for first detections and one for later ones.
    pub fn removal(histories: &'a Histories) -> Self {
        Self::new(histories, vec!["p".into(), "c".into()], |_| [0, 1])
    }

    /// Mbh: as Mb, but the first unit has its own.
    pub fn generalised_removal(histories: &'a Histories) -> Self {
        Self::new(histories, vec!["p1".into(), "p".into(), "c".into()], |j| [j.min(1), 2])
    }
}

impl CaptureModel for Pooled<'_> {
    fn refit(&mut self, unseen: f64) -> f64 {
        let richness = self.histories.observed() + unseen;
        self.pools.fill(Trials::default());
        for (unit, uses) in self.histories.units.iter().zip(&self.uses) {
            for (trials, &pool) in Trials::of(unit, richness).iter().zip(uses) {
                self.pools[pool].hits += trials.hits;
                self.pools[pool].misses += trials.misses;
            }
        }
        self.pools.iter().map(|pool| pool.loglik(pool.chance())).sum()
    }

    fn size(&self) -> usize {
        self.pools.len()
    }

    fn parameters(&self) -> Vec<Parameter> {
        let describe = |(name, pool): (&String, &Trials)| {
            let value = pool.chance();
            Parameter {
                name: name.clone(),
                value,
                se: (value * (1.0 - value) / (pool.hits + pool.misses)).sqrt(),
            }
        };
        self.names.iter().zip(&self.pools).map(describe).collect()
    }

    fn count_chances(&self, last: usize) -> Vec<f64> {
        count_chances(self.detections(), last)
    }

    fn history_chances(&self) -> Vec<f64> {
        history_chances(self.detections())
    }
}

/// Mtb (Chao, Chu and Hsu 2000): each unit has its own probability, and a later detection is `phi`
/// times as likely as a first.
pub struct TimeAndBehaviour<'a> {
    histories: &'a Histories,
    richness: f64,
    phi: f64,
}

impl<'a> TimeAndBehaviour<'a> {
    /// The model for `histories`.
    pub fn new(histories: &'a Histories) -> Self {
        Self { histories, richness: histories.observed(), phi: 1.0 }
    }

    /// Each unit's chances of a first and of a repeated detection.
    fn detections(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        let chances = self.histories.units.iter().map(|unit| self.chance(unit, self.phi));
        chances.map(|chance| (chance, (self.phi * chance).min(1.0)))
    }

    /// The best chance of a first detection in `unit`: the smaller root of a quadratic.
    fn chance(&self, unit: &Unit, phi: f64) -> f64 {
        if unit.known == 0.0 {
            return unit.found / self.richness;
        }
        let [first, again] = Trials::of(unit, self.richness);
        let (plain, scaled) = (unit.found + first.misses, phi * (unit.found + again.misses));
        let discriminant = (plain - scaled).powi(2) + 4.0 * phi * first.misses * again.misses;
        2.0 * unit.found / (plain + scaled + discriminant.sqrt()).max(f64::MIN_POSITIVE)
    }
}

impl CaptureModel for TimeAndBehaviour<'_> {
    fn refit(&mut self, unseen: f64) -> f64 {
        self.richness = self.histories.observed() + unseen;
        let loglik = |ln_phi: f64| {
            let phi = ln_phi.exp();
            self.histories.total(|unit| {
                let (chance, [first, again]) =
                    (self.chance(unit, phi), Trials::of(unit, self.richness));
                first.loglik(chance) + again.loglik(phi * chance)
            })
        };
        let (ln_phi, height) =
            find_peak(loglik, (-35.0, 45.0), self.phi.ln().clamp(-5.0, 30.0), 1e-8);
        self.phi = ln_phi.exp();
        height
    }

    fn size(&self) -> usize {
        self.histories.units.len() + 1
    }

    fn parameters(&self) -> Vec<Parameter> {
        let chances = self
            .histories
            .units
            .iter()
            .map(|unit| (format!("p{}", unit.number), self.chance(unit, self.phi)));
        chances
            .chain([("phi".into(), self.phi)])
            .map(|(name, value)| Parameter { name, value, se: f64::NAN })
            .collect()
    }

    fn count_chances(&self, last: usize) -> Vec<f64> {
        count_chances(self.detections(), last)
    }

    fn history_chances(&self) -> Vec<f64> {
        history_chances(self.detections())
    }
}
