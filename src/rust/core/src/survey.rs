//! One assemblage of a survey.

use crate::counts::{Counts, Sampling};
use crate::estimate::Reason;

/// Which units each species was found in.
#[derive(Clone, Debug, PartialEq)]
pub struct Presences {
    units: usize,
    ends: Vec<usize>,
    occupied: Vec<u32>,
}

impl Presences {
    /// A table of `units` units and, so far, no species.
    pub fn new(units: usize) -> Self {
        Presences { units, ends: vec![0], occupied: Vec::new() }
    }

    /// Adds a species from its units, in ascending order. One found nowhere is left out.
    pub fn push_species(&mut self, units: impl IntoIterator<Item = u32>) {
        let before = self.occupied.len();
        self.occupied.extend(units);
        if self.occupied.len() > before {
            self.ends.push(self.occupied.len());
        }
    }

    /// The number of units, empty ones included.
    pub fn units(&self) -> usize {
        self.units
    }

    /// The units of each observed species.
    pub fn species(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.ends.windows(2).map(|span| &self.occupied[span[0]..span[1]])
    }

    /// The incidence frequency counts.
    pub fn counts(&self) -> Counts {
        let sampling = Sampling::Incidence { units: self.units as f64 };
        Counts::from_species(self.species().map(|units| units.len() as f64), sampling)
    }
}

/// What an estimator sees.
#[derive(Clone, Debug)]
pub struct Assemblage {
    /// The frequency counts.
    pub counts: Counts,
    /// The unit-by-species presences, for incidence data given as a table.
    pub table: Option<Presences>,
}

impl From<Counts> for Assemblage {
    fn from(counts: Counts) -> Self {
        Assemblage { counts, table: None }
    }
}

impl From<Presences> for Assemblage {
    fn from(table: Presences) -> Self {
        Assemblage { counts: table.counts(), table: Some(table) }
    }
}

impl Assemblage {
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
