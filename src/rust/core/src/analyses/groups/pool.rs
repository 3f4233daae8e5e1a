//! The replicates of one group, and the sample that any of them make together.

use crate::runtime::paced;
use crate::sample::counts::{Counts, Sampling};
use crate::sample::design::Design;
use crate::sample::survey::Assemblage;
use crate::sample::table::SpeciesColumns;

/// A row, or the rows of one cluster.
#[derive(Clone, Default)]
struct Replicate {
    /// Each species that it holds, with its individuals or incidences.
    cells: Vec<(usize, f64)>,
    units: f64,
}

/// All the replicates of one group.
#[derive(Clone)]
pub struct Replicates {
    members: Vec<Replicate>,
    species: usize,
    is_incidence: bool,
    unreliable_singletons: bool,
}

impl Replicates {
    /// Each assemblage of the `table` is a replicate, and `groups` gives its group, from 0.
    pub fn by_group(
        table: &SpeciesColumns,
        groups: &[usize],
        is_incidence: bool,
        unreliable_singletons: bool,
    ) -> Vec<Self> {
        let empty = Replicates { members: vec![], species: 0, is_incidence, unreliable_singletons };
        let mut all = vec![empty; groups.iter().max().map_or(0, |last| last + 1)];
        let join = |(&group, units): (&usize, usize)| {
            all[group].members.push(Replicate { cells: vec![], units: units as f64 });
            all[group].members.len() - 1
        };
        let places: Vec<_> = groups.iter().zip(table.group_sizes()).map(join).collect();
        // A group numbers only its own species, so that its pools stay small.
        let mut latest = vec![None; all.len()];
        let weight = |count: f64| if is_incidence { 1.0 } else { count };
        table.visit_pooled(weight, |species, replicate, total| {
            let group = &mut all[groups[replicate]];
            group.species +=
                usize::from(latest[groups[replicate]].replace(species) != Some(species));
            group.members[places[replicate]].cells.push((group.species - 1, total));
        });
        all
    }

    /// Their number.
    pub fn count(&self) -> usize {
        self.members.len()
    }

    /// Whether each is one unit of incidence data, over which the curve itself rarefies.
    pub fn are_sampling_units(&self) -> bool {
        self.is_incidence && self.members.iter().all(|member| member.units == 1.0)
    }

    /// The `chosen` ones together.
    pub fn pool(&self, chosen: &[usize]) -> Pool<'_> {
        let mut pool = Pool { replicates: self, totals: vec![0.0; self.species], units: 0.0 };
        pool.add(chosen, 1.0);
        pool
    }
}

/// The totals over some replicates.
#[derive(Clone)]
pub struct Pool<'a> {
    replicates: &'a Replicates,
    totals: Vec<f64>,
    units: f64,
}

impl Pool<'_> {
    /// The sample that is left without one of its replicates.
    pub fn without(&self, left_out: usize) -> Assemblage {
        let mut rest = self.clone();
        rest.add(&[left_out], -1.0);
        rest.sample()
    }

    /// Its frequency counts.
    pub fn sample(self) -> Assemblage {
        let Replicates { is_incidence, unreliable_singletons, .. } = *self.replicates;
        let sampling = match is_incidence {
            true => Sampling::Incidence { units: self.units },
            false => Sampling::Multinomial,
        };
        let design = Design { unreliable_singletons, ..Design::default() };
        Assemblage { design, ..Counts::from_species(self.totals, sampling).into() }
    }

    fn add(&mut self, chosen: &[usize], sign: f64) {
        for member in paced(chosen).map(|&index| &self.replicates.members[index]) {
            member.cells.iter().for_each(|&(species, count)| self.totals[species] += sign * count);
            self.units += sign * member.units;
        }
    }
}
