//! Norris and Pollock's bootstrap: surveys drawn from the fitted distribution, each fitted again.

use super::Npmle;
use crate::estimators::models::cells::{first_counts, Cells, Tail};
use crate::estimators::models::fitted::{Fitted, Unseen};
use crate::method::Request;
use crate::numeric::laws::{binomial, poisson};
use crate::numeric::{quantile_of_sorted, sample_variance};
use crate::sample::counts::Class;
use crate::sample::estimate::Note;

/// Larger counts say nothing more about the unseen species, so replicates pool them.
const LAST_DRAWN: f64 = 100.0;

impl Npmle {
    /// `summary` of each replicate, from its species observed, counting those set aside, and its
    /// fit if it has rare ones.
    pub(super) fn replicates<T: Send>(
        &self,
        request: &Request,
        summary: impl Fn(f64, Option<Npmle>) -> T + Sync,
    ) -> Vec<T> {
        let (cells, seen, unseen) = (&self.cells, self.cells.fitted(), self.unseen());
        let last = cells.cutoff.min(LAST_DRAWN);
        let counts = first_counts(last);
        let chances = self.probabilities(&counts);
        let richness = (seen + unseen).round();
        let detection = (1.0 + super::odds(&self.support)).recip();
        request.run.map(request.nboot, |replicate| {
            let rng = &mut request.seed.child(replicate).rng();
            let drawn = if unseen.is_finite() {
                binomial(richness, detection, rng)
            } else {
                poisson(seen, rng)
            };
            let (mut species_left, mut chance_left) = (drawn, 1.0_f64);
            let class = |(&k, &chance): (&f64, &f64)| {
                let f = binomial(species_left, chance / chance_left.max(1e-300), rng);
                (species_left, chance_left) = (species_left - f, chance_left - chance);
                Class { k, f }
            };
            let classes: Vec<Class> =
                counts.iter().zip(&chances).map(class).filter(|class| class.f > 0.0).collect();
            let tail = match cells.tail {
                Tail::Drop if last < cells.cutoff && species_left > 0.0 => Tail::Censor,
                tail => tail,
            };
            let sample = Cells::from_classes(&classes, species_left, last, tail, None);
            let fit = (sample.rare() > 0.0).then(|| Npmle::fit(&sample, self.likelihood));
            summary(drawn + cells.observed() - seen, fit)
        })
    }

    /// Percentile limits.
    pub(super) fn bootstrap_limits(&self, request: &Request) -> Unseen {
        let excess = |observed: f64, fit: Option<Npmle>| {
            observed + fit.as_ref().map_or(0.0, Npmle::unseen) - self.cells.observed()
        };
        let mut draws: Vec<f64> = self.replicates(request, excess);
        draws.sort_by(f64::total_cmp);
        let unbounded = draws.iter().filter(|draw| draw.is_infinite()).count();
        let mut note = Note::default();
        if unbounded > 0 {
            note.add(&format!(
                "Richness was unbounded in {unbounded} of {} bootstrap replicates, which the \
                    standard error leaves out.",
                draws.len()
            ));
        }
        let (value, tail) = (self.unseen(), 0.5 - 0.5 * request.conf);
        let lower = quantile_of_sorted(&draws, tail).min(value).max(0.0);
        let upper = quantile_of_sorted(&draws, 1.0 - tail).max(value);
        Unseen { value, se: sample_variance(draws).sqrt(), lower, upper, note }
    }
}
