//! The forecast of new species from units that are independent, or have been grouped to be so.

use super::posterior::Posterior;
use super::prior::{Beyond, Constants};
use super::succession::Succession;
use crate::method::{prediction_interval, ONE_CLUSTER};
use crate::numeric::{laws::ln_missed, normal_quantile, sample_variance};
use crate::sample::counts::Counts;
use crate::sample::design::{Dependence, BLOCKS};
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::presences::Presences;
use crate::sample::survey::Assemblage;

/// The constants were chosen on efforts up to this.
const LARGEST_TESTED_EFFORT: f64 = 20.0;
/// Past this, the answer would depend on rates below the grid.
const LARGEST_EFFORT: f64 = 1e5;
/// The standard deviation of the persistence of turnover: that of a share between 0 and 1.
const PERSISTENCE_SD: f64 = 0.25;

/// The fit to one grouping of a sample's records.
pub struct Forecast {
    counts: Counts,
    posterior: Option<Posterior>,
    /// See [`clumping`].
    clumping: f64,
    /// For blocks, their [`turnover`] and how it goes on.
    beyond: Option<(f64, Beyond)>,
    /// For a run in time, what its order shows.
    succession: Option<Succession>,
    note: String,
}

impl Forecast {
    /// For a sample whose records are taken as independent. Counts that were pooled give way to
    /// the presences in their units, since individuals come in clumps.
    pub fn of_records(sample: &Assemblage, constants: &Constants) -> Result<Self, Reason> {
        let (counts, table, note) = match &sample.design.pooled {
            Some(units) if units.units() >= BLOCKS => (
                units.counts(),
                Some(units),
                format!(
                    "Presences in the {} pooled units were used, to allow for clumping.",
                    units.units()
                ),
            ),
            Some(_) => (
                sample.counts.clone(),
                None,
                "Too few units were pooled to allow for clumping, which makes this too low.".into(),
            ),
            None => (sample.counts.clone(), sample.table.as_ref(), String::new()),
        };
        Self::new(counts, table, note, constants)
    }

    /// For the clusters or blocks of a declared `dependence`.
    pub fn of_groups(
        sample: &Assemblage,
        dependence: Dependence,
        constants: &Constants,
    ) -> Result<Self, Reason> {
        let Some((units, group)) = sample
            .units()
            .and_then(|units| Some((units, sample.design.groups(dependence, units)?)))
        else {
            return Self::of_records(sample, constants);
        };
        let groups = units.merged(&group);
        let (beyond, note) = match (dependence, groups.units()) {
            (_, 1) => return Err(ONE_CLUSTER.into()),
            (Dependence::Clusters, n) => {
                (None, format!("Each of the {n} clusters was taken as one unit."))
            }
            (Dependence::Time, n) => {
                (Some(constants.time), format!("The run was cut into {n} blocks."))
            }
            (Dependence::Space, n) => (
                Some(constants.space),
                format!(
                    "The units were cut into {n} blocks. One part of an area cannot show habitats \
                     that it lacks, so this is a rough guide."
                ),
            ),
        };
        let forecast = Self::new(groups.counts(), Some(&groups), note, constants)?;
        let turnover = || turnover(&units.counts(), &forecast.counts, &group);
        let succession = (dependence == Dependence::Time)
            .then(|| Succession::new(units, &sample.design.ranks_in_time(units), &group, &groups));
        Ok(Forecast { beyond: beyond.map(|beyond| (turnover(), beyond)), succession, ..forecast })
    }

    fn new(
        counts: Counts,
        table: Option<&Presences>,
        note: String,
        constants: &Constants,
    ) -> Result<Self, Reason> {
        Ok(Forecast {
            posterior: Posterior::new(&counts, 1.0, constants)?,
            clumping: constants.clumping * table.map_or(0.0, clumping),
            beyond: None,
            succession: None,
            counts,
            note,
        })
    }

    /// The new species at `effort`.
    pub fn at(&self, effort: f64, conf: f64) -> Estimate {
        let estimate = match &self.posterior {
            _ if effort == 0.0 => return Estimate::exact(0.0),
            _ if effort > LARGEST_EFFORT => {
                return Estimate::undefined(
                    "No sample can say what over 100,000 times the effort would find. Give a \
                     smaller effort or a larger fraction.",
                )
            }
            None => prediction_interval(
                0.0,
                0.0,
                &self.counts,
                effort,
                normal_quantile(0.5 + conf / 2.0),
            ),
            Some(posterior) if effort > LARGEST_TESTED_EFFORT => {
                self.predict(posterior, effort, conf).noting(
                    "This looks over 20 times beyond the sample, further than the intervals were \
                     calibrated for.",
                )
            }
            Some(posterior) => self.predict(posterior, effort, conf),
        };
        estimate.noting(&self.note)
    }

    /// Any reason to distrust the forecast at `effort`.
    pub fn caution(&self, effort: f64) -> Option<&'static str> {
        let is_forecast = effort > 0.0 && effort <= LARGEST_EFFORT;
        self.succession.as_ref().filter(|_| is_forecast).map(Succession::caution)
    }

    fn predict(&self, posterior: &Posterior, effort: f64, conf: f64) -> Estimate {
        let mut new = posterior.expect(&posterior.grid.chance_new(effort), effort);
        // The units still to come are as uneven as those in hand. The fit stands for the mean of
        // this factor, which lies above its median.
        let to_come = effort.max(self.counts.inverse_size());
        new.scale(-self.clumping.ln_1p() / 2.0, (self.clumping * (1.0 + to_come.recip())).ln_1p());
        let Some((turnover, Beyond { persistence, error })) = self.beyond else {
            return new.estimate(effort * self.counts.f(1), conf);
        };
        // Turnover multiplies all the species by a power of the extent, as in a species-area curve.
        let (reach, median) = (effort.ln_1p(), new.quantile(0.5));
        let shift = |persistence: f64| {
            let growth = (persistence * turnover * reach).exp_m1();
            ((self.counts.observed() / median + 1.0) * growth).ln_1p()
        };
        let doubt = shift(persistence + PERSISTENCE_SD) - shift(persistence);
        new.scale(shift(persistence), (error * reach).powi(2) + doubt.powi(2));
        if let Some(succession) = &self.succession {
            succession.carry_on(&mut new, shift(persistence));
        }
        new.estimate(f64::INFINITY, conf)
    }
}

/// The relative variance of the number of uniques, beyond Poisson's, that comes from some units
/// holding many more of them than others.
fn clumping(table: &Presences) -> f64 {
    let uniques = table.uniques_by_unit();
    let total: f64 = uniques.iter().sum();
    ((table.units() as f64 * sample_variance(uniques) - total) / (total * total)).max(0.0)
}

/// How much steeper the log-log curve of species against units is, from one block to all, than it
/// would be if the units had been dealt into the blocks at random.
fn turnover(units: &Counts, blocks: &Counts, block: &[usize]) -> f64 {
    let all = units.size();
    let species_at_random = |number: usize| -> f64 {
        let size = block.iter().filter(|&&other| other == number).count() as f64;
        units.classes().iter().map(|class| class.f * -ln_missed(all, class.k, size).exp_m1()).sum()
    };
    let at_random: f64 = (0..blocks.size() as usize).map(species_at_random).sum();
    ((at_random / blocks.total()).ln() / blocks.size().ln()).max(0.0)
}
