//! When not to trust what a sample says of the species still unseen. Curves, predictions and
//! efforts all give these same cautions.

use crate::numeric::sample_variance;
use crate::sample::counts::Counts;
use crate::sample::estimate::Note;
use crate::sample::presences::Presences;
use crate::sample::statistics::Statistics;
use crate::sample::tail::{Further, Tails};

/// Extrapolation is dependable up to this multiple of the sample size (Chao et al. 2014).
pub const RELIABLE_MULTIPLE: f64 = 2.0;

/// Said of an extrapolation past [`RELIABLE_MULTIPLE`].
pub const TOO_FAR: &str =
    "Beyond twice the sample size, extrapolation is not reliable and tends to be too low.";

/// Adds any reason to distrust what `counts` say about the species still unseen.
pub fn caution_about_unseen(counts: &Counts, note: &mut Note) {
    if counts.f(1) == 0.0 {
        note.add(
            "No species was seen only once. If singletons were filtered out, as denoising does, \
             this says nothing about new species.",
        );
    } else if counts.f(2) == 0.0 && counts.last_known() >= 2.0 {
        note.add(
            "No species was seen exactly twice, so this is unstable and its interval too narrow; \
             more sampling would help.",
        );
    }
}

/// A 95% interval holds 90% of the time when its centre is 0.65 standard errors out. The bias is
/// itself estimated, so less is tolerated.
const TOLERABLE_BIAS: f64 = 0.5;
/// It holds as often when the true variance is this multiple of its own.
const TOLERABLE_DISPERSION: f64 = 1.42;

/// What a predictor says of some further effort.
#[derive(Clone, Copy)]
pub enum Claim {
    /// That it finds so many species.
    NewSpecies(f64),
    /// That it reaches this coverage.
    Coverage(f64),
}

/// Adds a caution if the rarest counts contradict a `claim` about `effort` by more than an interval
/// that leaves out bias can bear. It judges only efforts within reliable reach.
pub fn caution_about_bias(counts: &Counts, effort: f64, claim: Claim, note: &mut Note) {
    let (f1, f2) = (counts.f(1), counts.f(2));
    let Ok(tails) = Tails::new(&Statistics::value_only(counts)) else { return };
    if effort <= 0.0 || 1.0 + effort > RELIABLE_MULTIPLE || tails.longest.fading.is_none() {
        return;
    }
    // The longest tail fits one more count. A log series lies about this far towards it.
    let middle = |part: fn(Further) -> f64| {
        0.25 * part(tails.shortest.after(effort)) + 0.75 * part(tails.longest.after(effort))
    };
    let gain = middle(|further| further.new_species.value);
    // The variances are those of Good and Toulmin's series, and of Esty's coverage.
    let (bias, variance) = match claim {
        Claim::NewSpecies(species) => {
            (species - gain, f1 * effort.powi(2) + f2 * effort.powi(4) + gain)
        }
        Claim::Coverage(coverage) => {
            let missed = middle(|further| further.missed.value);
            ((1.0 - coverage) * counts.total() - missed, f1 + 2.0 * f2)
        }
    };
    if bias.abs() > TOLERABLE_BIAS * variance.sqrt() {
        note.add(
            "The rarest counts suggest that this method is biased here, which its interval leaves \
             out. Use \"calibrated\", or accumulation().",
        );
    }
}

/// Whether the species found in one unit crowd into some units more than chance allows.
pub fn is_patchy(table: &Presences) -> bool {
    let uniques = table.uniques_by_unit();
    let (units, total) = (uniques.len() as f64, uniques.iter().sum::<f64>());
    let by_chance = 1.0 + 2.0 * (2.0 / (units - 1.0)).sqrt();
    sample_variance(uniques) * units / total > by_chance.max(TOLERABLE_DISPERSION)
}

/// Adds a caution if the `table` [`is_patchy`].
pub fn caution_about_patches(table: Option<&Presences>, note: &mut Note) {
    if table.is_some_and(is_patchy) {
        note.add(
            "Some units hold far more rare species than others, so this interval is too narrow. \
             accumulation() allows for that.",
        );
    }
}
