//! What the units say of a curve of individuals that were pooled over them.

use super::band::Band;
use super::expected::Curve;
use super::height::Richness;
use crate::method::{widened_limits, Request};
use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::presences::Presences;

const CLUMPED: &str = "Individuals are clumped within the pooled units, so this overstates \
    coverage and understates the species in a random sample. Use as_incidence().";

/// The effect of sampling whole units.
pub struct Pooling {
    /// The margin of the observed species when units are the sample, over that when individuals are.
    inflation: f64,
    clumped: bool,
}

impl Pooling {
    pub fn new(
        counts: &Counts,
        own: &Band,
        units: &Presences,
        request: &Request,
    ) -> Result<Self, Reason> {
        let margin = |counts: &Counts, band: &Band| {
            let (richness, seen) = (Richness(Curve::new(counts, request)), counts.observed());
            Ok::<_, Reason>(seen - band.at_size(&richness, counts.size(), seen)?.lower)
        };
        let presences = units.counts();
        let by_unit = margin(&presences, &Band::new(&presences, Some(units), false, request)?)?;
        let ratio = by_unit / margin(counts, own)?;
        // Individuals that are placed at random seldom all fall in one unit.
        let repeated = counts.classes().iter().filter(|class| class.k > 1.0);
        let by_chance: f64 = repeated.map(|c| c.f * presences.size().powf(1.0 - c.k)).sum();
        let confined = presences.f(1) - counts.f(1);
        Ok(Pooling {
            inflation: if ratio.is_finite() { ratio.max(1.0) } else { 1.0 },
            // The root of a Poisson count has a standard deviation of 1/2, so this is two of them.
            clumped: confined.sqrt() > by_chance.sqrt() + 1.0,
        })
    }

    /// Widens the intervals of one point.
    pub fn widen(&self, species: &mut Estimate, coverage: f64, limits: &mut (f64, f64)) {
        let added = (self.inflation * self.inflation - 1.0).sqrt();
        // The nearer limit shows the sampling error alone; the other may hold a bias too.
        let widened = |value: f64, (lower, upper): (f64, f64)| {
            let extra = added * (value - lower).min(upper - value);
            widened_limits(value, (lower, upper), [value - extra, value + extra])
        };
        (species.lower, species.upper) = widened(species.value, (species.lower, species.upper));
        species.se *= self.inflation;
        let (lower, upper) = widened(coverage, *limits);
        *limits = (lower.clamp(0.0, 1.0), upper.clamp(0.0, 1.0));
        if self.clumped {
            species.note.add(CLUMPED);
        }
    }
}
