//! Follows the ridge of a family's likelihood as the number of unseen species changes.

use std::cell::Cell;

use super::Parametric;
use crate::estimators::models::family::scattered_starts;
use crate::estimators::models::likelihood::Terms;
use crate::estimators::models::profile::Profile;
use crate::numeric::jet::Jet;
use crate::numeric::maximise::{maximise_height, Maximum};

/// A climb that ends this far below the interval's floor may have lost the ridge.
const LOST: f64 = 3.0;

/// The profile of a [`Parametric`] fit. Each climb begins where the one before ended.
pub(super) struct Walk<'a, const N: usize> {
    fit: &'a Parametric<N>,
    /// The height at the limits of the interval.
    floor: f64,
    /// Where the next climb begins.
    pub at: [f64; N],
    /// Where the last climb inside the interval ended.
    inside: [f64; N],
    /// The last point evaluated, which spares each climb its first evaluation.
    last: Cell<([f64; N], Terms<N>)>,
}

impl<'a, const N: usize> Walk<'a, N> {
    pub fn new(fit: &'a Parametric<N>, floor: f64) -> Self {
        let top = fit.top.point;
        Self { fit, floor, at: top, inside: top, last: Cell::new((top, fit.terms)) }
    }

    fn climb(&mut self, unseen: f64, others: &[[f64; N]]) -> f64 {
        let Parametric { family, cells, likelihood, .. } = self.fit;
        let (seen, bounds) = (cells.fitted(), family.bounds());
        let objective = |theta: &[Jet<N>; N]| {
            let point = theta.map(|parameter| parameter.value);
            if point != self.last.get().0 {
                self.last.set((point, Terms::new(&**family, cells, theta)));
            }
            let terms = self.last.get().1;
            terms.conditional + likelihood.binomial(seen, unseen, terms.ln_odds)
        };
        let climb = |start: &[f64; N]| maximise_height(&objective, *start, &bounds);
        let top = others.iter().map(climb).fold(climb(&self.at), Maximum::or_higher);
        if top.height.value > self.floor {
            self.inside = top.point;
        }
        self.at = if top.height.value < self.floor - LOST { self.inside } else { top.point };
        top.height.value
    }
}

impl<const N: usize> Profile for Walk<'_, N> {
    fn height(&mut self, unseen: f64) -> f64 {
        self.climb(unseen, &[])
    }

    fn restart(&mut self) {
        *self = Self::new(self.fit, self.floor);
    }

    fn searched_height(&mut self, unseen: f64) -> Option<f64> {
        let Parametric { family, cells, extra_starts, .. } = self.fit;
        // On an edge the likelihood is too flat to show the way back inside.
        let stranded = self.at.iter().any(|parameter| parameter.abs() > 12.0)
            || family.edge(&self.at).is_some();
        if N <= 2 && !stranded && *extra_starts == 0 {
            return None;
        }
        let starts = [
            vec![self.inside],
            family.starts(cells),
            scattered_starts(&**family, cells, *extra_starts),
        ];
        Some(self.climb(unseen, &starts.concat()))
    }
}
