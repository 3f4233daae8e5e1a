//! The ratios f_(j+1)/f_j of a sample, and the species that a curve through them implies.

use super::regression::Regression;
use crate::numeric::dual::Dual;
use crate::sample::counts::{Class, Counts};
use crate::sample::estimate::Reason;

/// An unbroken run of frequency counts.
pub struct Series<'a> {
    /// From the rarest trusted class to the cut-off.
    pub classes: &'a [Class],
    /// The species of the sample, without any untrusted singletons.
    pub trusted: f64,
    /// Where the run would end with no cut-off.
    pub longest: f64,
}

impl<'a> Series<'a> {
    /// The run that starts at the count `first`, if it has at least `fewest` classes.
    pub fn new(counts: &'a Counts, first: u32, fewest: u32, cutoff: f64) -> Result<Self, Reason> {
        let (skipped, rest) =
            counts.classes().split_at(counts.classes_upto((first - 1).into()).len());
        let unbroken = rest.iter().zip(first..).take_while(|(class, k)| class.k == f64::from(*k));
        let run = &rest[..unbroken.count()];
        let classes = &run[..run.partition_point(|class| class.k <= cutoff)];
        let last = first + fewest - 1;
        if run.len() < fewest as usize {
            let others = if first > 1 {
                "Use \"calibrated\"."
            } else {
                "Use Chao1, or declare the singletons unreliable if they were removed."
            };
            return Err(format!(
                "This method needs species with every count from {first} to {last}, and none is \
                 known to have the count {}. {others}",
                first as usize + run.len()
            )
            .into());
        }
        if classes.len() < fewest as usize {
            return Err(format!("This method needs a cut-off of at least {last}.").into());
        }
        let trusted = counts.observed() - skipped.iter().map(|class| class.f).sum::<f64>();
        Ok(Series { classes, trusted, longest: run[run.len() - 1].k })
    }

    /// The last count that is used.
    pub fn cutoff(&self) -> f64 {
        self.classes[self.classes.len() - 1].k
    }

    /// Each j, with f_j and f_(j+1).
    pub fn pairs(&self) -> impl Iterator<Item = (f64, f64, f64)> + '_ {
        self.classes.windows(2).map(|pair| (pair[0].k, pair[0].f, pair[1].f))
    }

    /// Follows the fitted `ratio` down from the rarest trusted class. None unless it stays positive.
    pub fn project(&self, ratio: impl Fn(f64) -> Dual) -> Option<Projection> {
        let rarest = self.classes[0];
        let is_counted = rarest.k == 1.0;
        let singletons = if is_counted { rarest.f.into() } else { rarest.f / ratio(1.0) };
        let unseen = singletons / ratio(0.0);
        let predicted = if is_counted { unseen } else { unseen + singletons };
        let is_valid = |count: Dual| count.value > 0.0 && count.value.is_finite();
        (is_valid(singletons) && is_valid(unseen)).then_some(Projection {
            singletons,
            unseen,
            predicted,
        })
    }
}

/// What a curve says of the rarest classes, as functions of its coefficients.
#[derive(Clone, Copy)]
pub struct Projection {
    /// f_1, as counted or as predicted.
    pub singletons: Dual,
    /// f_0.
    pub unseen: Dual,
    /// The species in all the classes that were predicted.
    pub predicted: Dual,
}

/// A curve through a [`Series`].
pub struct RatioFit {
    pub regression: Regression,
    pub projection: Projection,
    /// The squared relative error of the class that the projection starts from.
    pub anchor_error: f64,
    /// What the user should know of the curve.
    pub description: String,
}

impl RatioFit {
    /// The variance of a part of the projection.
    pub fn variance(&self, part: Dual) -> f64 {
        part.value * part.value * self.anchor_error + self.regression.variance(part)
    }
}
