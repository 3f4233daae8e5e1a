//! One assemblage of a survey.

use crate::sample::counts::Counts;
use crate::sample::design::{Dependence, Design};
use crate::sample::estimate::Reason;
use crate::sample::presences::Presences;

/// What an estimator sees.
#[derive(Clone, Debug)]
pub struct Assemblage {
    /// The frequency counts.
    pub counts: Counts,
    /// The unit-by-species presences, for incidence data given as a table.
    pub table: Option<Presences>,
    /// How the sample was collected. `method::Allowance` applies it.
    pub design: Design,
}

impl From<Counts> for Assemblage {
    fn from(counts: Counts) -> Self {
        Assemblage { counts, table: None, design: Design::default() }
    }
}

impl From<Presences> for Assemblage {
    fn from(table: Presences) -> Self {
        Assemblage { counts: table.counts(), table: Some(table), design: Design::default() }
    }
}

impl Assemblage {
    /// The presences in the sampling units, whether the counts are of units or pooled over them.
    pub fn units(&self) -> Option<&Presences> {
        self.table.as_ref().or(self.design.pooled.as_ref())
    }

    /// The presences in the clusters or blocks that a declared `dependence` leaves independent.
    pub fn independent_units(&self, dependence: Dependence) -> Option<Presences> {
        let units = self.units()?;
        Some(units.merged(&self.design.groups(dependence, units)?))
    }

    /// The sample as if exactly `singletons` species had been seen once, and these were trusted.
    pub fn with_singletons(&self, singletons: f64) -> Self {
        let replaced = |table: &Presences| {
            table.with_uniques(self.counts.f(1) as usize, singletons.round() as usize)
        };
        Assemblage {
            counts: self.counts.with_singletons(singletons),
            table: self.table.as_ref().map(replaced),
            design: Design {
                unreliable_singletons: false,
                pooled: self.design.pooled.as_ref().map(replaced),
                ..self.design.clone()
            },
        }
    }

    /// Fails for samples from which nothing can be said about unseen species.
    pub fn require_informative(&self) -> Result<(), Reason> {
        if self.counts.observed() == 0.0 {
            Err("No species were observed, so there is nothing to estimate from.".into())
        } else if self.counts.sampling().units() == Some(1.0) {
            Err("One sampling unit says nothing about missed species. Use two or more units, \
                 or counts of individuals."
                .into())
        } else {
            Ok(())
        }
    }

    /// The presences, or the reason that a method which needs them cannot run.
    pub fn require_table(&self) -> Result<&Presences, Reason> {
        self.table.as_ref().ok_or_else(|| {
            "This method needs to know which units each species was in. Give as_incidence() a \
             unit-by-species table."
                .into()
        })
    }
}

/// The data that a method works on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Needs {
    /// Counts of individuals.
    Abundance,
    /// Incidence frequencies.
    Incidence,
    /// Either of those.
    Both,
    /// A unit-by-species table of presences.
    Table,
}

impl Needs {
    /// The word that users see.
    pub fn label(self) -> &'static str {
        match self {
            Needs::Abundance => "abundance",
            Needs::Incidence => "incidence",
            Needs::Both => "both",
            Needs::Table => "table",
        }
    }

    /// Fails when `assemblage` holds another kind of data.
    pub fn check(self, assemblage: &Assemblage) -> Result<(), Reason> {
        match (self, assemblage.counts.sampling().units()) {
            (Needs::Abundance, Some(_)) => Err("This method is for counts of individuals. Use \
                 as_abundance(), or an incidence method such as \"chao2\"."
                .into()),
            (Needs::Incidence, None) => Err("This method is for presences in sampling units. Use \
                 as_incidence(), or an abundance method such as \"chao1\"."
                .into()),
            (Needs::Table, _) => assemblage.require_table().map(drop),
            _ => Ok(()),
        }
    }
}
