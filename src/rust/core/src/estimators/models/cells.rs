//! The frequency counts as a likelihood sees them, once the cut-off has been applied.

use crate::sample::counts::{Class, Counts};

/// The largest cut-off at which counts can be truncated or censored: both sum over every count
/// below it.
pub const MAX_WINDOW: f64 = 1000.0;

/// What happens to the species above the cut-off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tail {
    /// The rest are fitted as if they were the whole sample, and these are added back.
    Drop,
    /// The rest are fitted given that they are at most the cut-off, and these are added back.
    Truncate,
    /// They stay in the likelihood as one cell.
    Censor,
}

/// The data of one fit.
#[derive(Clone, Debug)]
pub struct Cells {
    /// Counts whose probability is needed, ascending: the observed ones for [`Tail::Drop`], and
    /// otherwise every count up to the cut-off.
    pub counts: Vec<f64>,
    /// Species with each of those counts.
    pub species: Vec<f64>,
    /// Species above the cut-off.
    pub abundant: f64,
    /// The cut-off in force, infinite if there is none.
    pub cutoff: f64,
    /// The treatment in force; [`Tail::Drop`] if there is no cut-off.
    pub tail: Tail,
    /// The number of sampling units, for incidence.
    pub units: Option<f64>,
}

impl Cells {
    /// Applies a cut-off, lowered to the last count that is known exactly.
    pub fn new(counts: &Counts, cutoff: f64, tail: Tail) -> Self {
        let cutoff = cutoff.min(counts.last_known());
        Self::from_classes(
            counts.classes(),
            counts.above(),
            cutoff,
            tail,
            counts.sampling().units(),
        )
    }

    /// The same from bare classes, with `above` more species known to exceed the cut-off.
    pub fn from_classes(
        classes: &[Class],
        above: f64,
        cutoff: f64,
        tail: Tail,
        units: Option<f64>,
    ) -> Self {
        let cuts = cutoff < units.unwrap_or(f64::INFINITY);
        let tail = if cuts { tail } else { Tail::Drop };
        let cutoff = if tail == Tail::Drop { cutoff } else { cutoff.min(MAX_WINDOW) };
        let (rare, rest) = classes.split_at(classes.partition_point(|class| class.k <= cutoff));
        let (counts, species) = if tail == Tail::Drop {
            rare.iter().map(|class| (class.k, class.f)).unzip()
        } else {
            let mut species = vec![0.0; cutoff as usize];
            for class in rare {
                species[class.k as usize - 1] = class.f;
            }
            (first_counts(cutoff), species)
        };
        let abundant = above + rest.iter().map(|class| class.f).sum::<f64>();
        Self { counts, species, abundant, cutoff, tail, units }
    }

    /// The counts up to the cut-off that some species has.
    pub fn classes(&self) -> impl DoubleEndedIterator<Item = Class> + '_ {
        let all = self.counts.iter().zip(&self.species);
        all.filter(|(_, &f)| f > 0.0).map(|(&k, &f)| Class { k, f })
    }

    /// Species at or below the cut-off.
    pub fn rare(&self) -> f64 {
        self.species.iter().sum()
    }

    /// Species in the censored cell.
    pub fn censored(&self) -> f64 {
        if self.tail == Tail::Censor {
            self.abundant
        } else {
            0.0
        }
    }

    /// Species in the likelihood.
    pub fn fitted(&self) -> f64 {
        self.rare() + self.censored()
    }

    /// All species seen.
    pub fn observed(&self) -> f64 {
        self.rare() + self.abundant
    }

    /// How many parameters these cells could determine at most.
    pub fn freedom(&self) -> f64 {
        let cells = self.cutoff + f64::from(u8::from(self.tail == Tail::Censor));
        cells.min(self.units.unwrap_or(f64::INFINITY)) - 1.0
    }

    /// The fitted classes, with censored species placed a little above the cut-off. For starting
    /// values.
    pub fn rough_classes(&self) -> Vec<Class> {
        let k = (2.0 * self.cutoff).min(self.units.unwrap_or(f64::INFINITY));
        let censored = Some(Class { k, f: self.censored() }).filter(|class| class.f > 0.0);
        self.classes().chain(censored).collect()
    }

    /// The mean of `transform(count)` over the fitted species. For starting values.
    pub fn rough_mean(&self, transform: impl Fn(f64) -> f64) -> f64 {
        let total: f64 =
            self.rough_classes().iter().map(|class| class.f * transform(class.k)).sum();
        total / self.fitted()
    }
}

/// The counts 1, 2, ..., `last`.
pub fn first_counts(last: f64) -> Vec<f64> {
    (1..=last as u32).map(f64::from).collect()
}

/// Roughly the Poisson rate at which the species that are seen average `mean` individuals.
pub fn rough_rate(mean: f64) -> f64 {
    (mean - mean.recip()).max(1e-3)
}
