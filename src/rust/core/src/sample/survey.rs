//! One assemblage of a survey.

use crate::sample::counts::{Counts, Sampling};
use crate::sample::estimate::Reason;

/// Which units each species was found in.
#[derive(Clone, Debug, PartialEq)]
pub struct Presences {
    units: usize,
    ends: Vec<usize>,
    occupied: Vec<u32>,
}

impl Presences {
    /// Takes `parts` of a table of `units` units, which is given as the units of each species.
    /// A part lists its units in the order wanted, and shares none with another. It lacks the
    /// species that are in none of them.
    pub fn take_parts(
        species: impl Iterator<Item = impl Iterator<Item = usize>>,
        units: usize,
        parts: &[impl AsRef<[usize]>],
    ) -> Vec<Self> {
        let (mut places, mut tables) = (vec![None; units], Vec::with_capacity(parts.len()));
        for (part, members) in (0u32..).zip(parts.iter().map(AsRef::as_ref)) {
            (0u32..)
                .zip(members)
                .for_each(|(position, &unit)| places[unit] = Some((part, position)));
            tables.push(Presences { units: members.len(), ends: vec![0], occupied: Vec::new() });
        }
        let mut found = Vec::new();
        for occupied in species {
            found.clear();
            found.extend(occupied.filter_map(|unit| places[unit]));
            found.sort_unstable();
            for within in found.chunk_by(|a, b| a.0 == b.0) {
                let table = &mut tables[within[0].0 as usize];
                table.occupied.extend(within.iter().map(|&(_, position)| position));
                table.ends.push(table.occupied.len());
            }
        }
        tables
    }

    /// The whole of such a table.
    pub fn new(species: impl Iterator<Item = impl Iterator<Item = usize>>, units: usize) -> Self {
        Self::take_parts(species, units, &[Vec::from_iter(0..units)]).remove(0)
    }

    /// The distinct `units`, in that order.
    pub fn part(&self, units: &[usize]) -> Self {
        let species = self.species().map(|occupied| occupied.iter().map(|&unit| unit as usize));
        Self::take_parts(species, self.units, &[units]).remove(0)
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
