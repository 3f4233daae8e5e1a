//! Frequency counts as differentiable inputs, and the delta-method variance.
//!
//! An estimator is a function of a few weighted sums of the f_k. Each sum takes one slot of a
//! [`Dual`] and its weights are remembered, so one evaluation yields the derivative with
//! respect to every f_k.

use std::cell::{Cell, RefCell, RefMut};

use crate::numeric::dual::{Dual, SLOTS};
use crate::sample::counts::{Counts, Sampling};
use crate::sample::estimate::{Note, Reason};

/// Slot 0 is D; slots 1 to this are f_1, f_2, ...
pub const SINGLE_CLASSES: u32 = 6;
const FIRST_SUM_SLOT: usize = SINGLE_CLASSES as usize + 1;

/// What a formula may ask of a sample. Make a fresh one for each evaluation.
pub struct Statistics<'a> {
    counts: &'a Counts,
    wants_variance: bool,
    next_slot: Cell<usize>,
    /// For each sum taken, its weight in each class that it spans, end to end.
    weights: RefCell<Vec<f64>>,
    /// The number of classes that the sum in each slot spans.
    spans: [Cell<usize>; SLOTS],
    /// Room for the derivative in each class.
    slopes: RefCell<Vec<f64>>,
    note: RefCell<Note>,
}

impl<'a> Statistics<'a> {
    /// For a value with its variance and notes.
    pub fn new(counts: &'a Counts) -> Self {
        Statistics { wants_variance: true, ..Self::value_only(counts) }
    }

    /// For the value alone, as in a bootstrap replicate. It never allocates.
    pub fn value_only(counts: &'a Counts) -> Self {
        Statistics {
            counts,
            wants_variance: false,
            next_slot: Cell::new(FIRST_SUM_SLOT),
            weights: RefCell::default(),
            spans: Default::default(),
            slopes: RefCell::default(),
            note: RefCell::default(),
        }
    }

    /// The counts themselves, for quantities held constant.
    pub fn counts(&self) -> &'a Counts {
        self.counts
    }

    /// Observed richness, D.
    pub fn observed(&self) -> Dual {
        Dual::variable(self.counts.observed(), 0)
    }

    /// f_k, for k up to [`SINGLE_CLASSES`].
    pub fn f(&self, k: u32) -> Result<Dual, Reason> {
        assert!((1..=SINGLE_CLASSES).contains(&k));
        self.require_known(k.into())?;
        Ok(Dual::variable(self.counts.f(k), k as usize))
    }

    /// The sum of `weight(k) f_k` over k up to `cutoff`.
    pub fn sum(&self, cutoff: f64, weight: impl Fn(f64) -> f64) -> Result<Dual, Reason> {
        self.require_known(cutoff)?;
        let classes = self.counts.classes_upto(cutoff);
        let slot = self.next_slot.replace(self.next_slot.get() + 1);
        assert!(slot < SLOTS, "a formula took more sums than a dual number has slots");
        let value = if self.wants_variance {
            let mut weights = self.weights.borrow_mut();
            let start = weights.len();
            weights.reserve((SLOTS - slot) * classes.len());
            weights.extend(classes.iter().map(|class| weight(class.k)));
            self.spans[slot].set(classes.len());
            classes.iter().zip(&weights[start..]).map(|(class, w)| w * class.f).sum()
        } else {
            classes.iter().map(|class| weight(class.k) * class.f).sum()
        };
        Ok(Dual::variable(value, slot))
    }

    /// The sum of `weight(k) f_k` over all k, for weights that shrink as k grows. Species whose
    /// counts are unknown may then be left out, provided that they could barely matter.
    pub fn fading_sum(&self, weight: impl Fn(f64) -> f64) -> Result<Dual, Reason> {
        const NEGLIGIBLE_SPECIES: f64 = 0.05;
        let (above, last) = (self.counts.above(), self.counts.last_known());
        if above > 0.0 && (above * weight(last + 1.0)).abs() > NEGLIGIBLE_SPECIES {
            self.require_known(f64::INFINITY)?;
        }
        self.sum(last, weight)
    }

    /// Runs `work`, and then forgets the sums that it took and whatever it did to the note, so that
    /// one evaluation can be finished in many ways.
    pub fn then_forget<T>(&self, work: impl FnOnce() -> T) -> T {
        let (slot, weights) = (self.next_slot.get(), self.weights.borrow().len());
        let note = self.note.borrow().clone();
        let result = work();
        self.next_slot.set(slot);
        self.weights.borrow_mut().truncate(weights);
        self.note.replace(note);
        result
    }

    /// Fails when the f_k are not all known as far as `k`.
    pub fn require_known(&self, k: f64) -> Result<(), Reason> {
        let last = self.counts.last_known();
        if k <= last {
            return Ok(());
        }
        let remedy = if last < 2.0 {
            "Use \"superduplicates\", which needs only the number seen once"
        } else if k.is_finite() {
            "Lower the cut-off, or use a method that needs only the rarest counts"
        } else {
            "Use a method that needs only the rare species, such as Chao1 or Chao2"
        };
        Err(format!("Counts above {last} are not known, and this method needs them. {remedy}.")
            .into())
    }

    /// 1/m, for small-sample factors, which barely change when m is known only roughly.
    pub fn inverse_size(&self) -> f64 {
        if self.counts.above() > 0.0 && self.counts.sampling() == Sampling::Multinomial {
            self.remark(
                "The number of individuals is unknown; the least that fits the counts was used.",
            );
        }
        self.counts.inverse_size()
    }

    /// K = (m - 1)/m.
    pub fn small_sample_factor(&self) -> f64 {
        1.0 - self.inverse_size()
    }

    /// Adds a sentence to the estimate's note.
    pub fn remark(&self, sentence: &str) {
        if self.wants_variance {
            self.note.borrow_mut().add(sentence);
        }
    }

    /// Everything remarked so far.
    pub fn take_note(&self) -> Note {
        self.note.take()
    }

    /// The delta-method variance of `quantity`, with the f_k multinomial over `richness` species.
    pub fn delta_variance(&self, quantity: Dual, richness: f64) -> f64 {
        let slopes = self.slopes(quantity);
        // Centring the slopes keeps precision when nearly all of them are 1.
        let mean = self.sum_over_species(&slopes, |slope| slope) / richness;
        let unseen = richness - self.counts.observed();
        self.sum_over_species(&slopes, |slope| (slope - mean).powi(2)) + unseen * mean * mean
    }

    /// The delta-method variance of `quantity`, with the f_k independent and Poisson.
    pub fn poisson_variance(&self, quantity: Dual) -> f64 {
        self.sum_over_species(&self.slopes(quantity), |slope| slope * slope)
    }

    /// d(quantity)/d(f_k) in each class, and last for the species of unknown count.
    fn slopes(&self, quantity: Dual) -> RefMut<'_, Vec<f64>> {
        debug_assert!(self.wants_variance);
        let partial = quantity.gradient;
        let mut slopes = self.slopes.borrow_mut();
        slopes.clear();
        slopes.resize(self.counts.classes().len() + 1, partial[0]);
        let single = self.counts.classes().iter().take_while(|c| c.k <= SINGLE_CLASSES.into());
        slopes.iter_mut().zip(single).for_each(|(slope, c)| *slope += partial[c.k as u32 as usize]);
        let mut weights = &self.weights.borrow()[..];
        let sums = FIRST_SUM_SLOT..self.next_slot.get();
        for (span, partial) in self.spans[sums.clone()].iter().zip(&partial[sums]) {
            let (own, rest) = weights.split_at(span.get());
            slopes.iter_mut().zip(own).for_each(|(slope, weight)| *slope += weight * partial);
            weights = rest;
        }
        slopes
    }

    /// Sums a function of `slopes` over the observed species.
    fn sum_over_species(&self, slopes: &[f64], term: impl Fn(f64) -> f64) -> f64 {
        let classes = self.counts.classes();
        let listed = classes.iter().zip(slopes).map(|(class, &slope)| class.f * term(slope));
        listed.sum::<f64>() + self.counts.above() * term(slopes[classes.len()])
    }
}
