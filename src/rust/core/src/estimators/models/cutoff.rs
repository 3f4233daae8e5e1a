//! The choice of cut-off by goodness of fit (Chao and Bunge 2002, section 2.3).

use super::catalogue::{Model, Options};
use super::cells::{Cells, MAX_WINDOW};
use super::goodness::{Frequencies, Goodness};
use crate::runtime::checkpoint;

use crate::sample::counts::Counts;

const SMALLEST: f64 = 4.0;
const USUAL: f64 = 10.0;

/// The cut-offs to try, descending: no cut-off, then observed counts, thinned to 10% apart above
/// 30.
fn candidates(counts: &Counts) -> Vec<f64> {
    let mut cutoffs: Vec<f64> = Vec::new();
    for class in counts.classes_upto(MAX_WINDOW).iter().filter(|class| class.k >= SMALLEST) {
        if class.k <= 30.0 || cutoffs.last().map_or(true, |last| class.k >= 1.1 * last) {
            cutoffs.push(class.k);
        }
    }
    cutoffs.push(counts.last_known());
    cutoffs.dedup();
    cutoffs.reverse();
    cutoffs
}

/// The largest cut-off at which the model fits acceptably, and a remark if there is none.
pub fn choose(model: &Model, counts: &Counts, options: &Options) -> (f64, Option<&'static str>) {
    let mut best: Option<(f64, f64)> = None;
    for cutoff in candidates(counts) {
        checkpoint();
        let cells = Cells::new(counts, cutoff, options.tail);
        let Ok(Some(fit)) = model.fit(&cells, options) else { continue };
        let p_value =
            Frequencies::new(&cells, |counts| fit.probabilities(counts)).test(fit.size()).p_value;
        if p_value >= Goodness::LEVEL {
            return (cutoff, None);
        }
        if p_value >= best.map_or(0.0, |best| best.1) {
            best = Some((cutoff, p_value));
        }
    }
    match best {
        Some((cutoff, _)) => {
            (cutoff, Some("It fits badly at every cut-off; this one is the least bad."))
        }
        None => (
            USUAL.min(counts.last_known()),
            Some(
                "There are too few species to test the fit \
            at any cut-off, so the usual one was kept.",
            ),
        ),
    }
}
