//! When not to trust what a sample says of the species still unseen. Curves, predictions and
//! efforts all give these same cautions.

use crate::sample::counts::Counts;
use crate::sample::estimate::Note;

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
