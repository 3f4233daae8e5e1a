//! The form in which surveys keep their table: sparse, with a column per species.

use std::collections::HashSet;

use super::{BadCell, CellRule, SparseIndex, TableView};
use crate::runtime::paced;
use crate::sample::counts::{Counts, Sampling, Tally};
use crate::sample::presences::Presences;

/// A compressed sparse table with units as rows and species as columns.
#[derive(Debug, PartialEq)]
pub struct SparseTable {
    /// Where each species starts among the cells, and where the last one ends.
    pub start: Vec<i32>,
    /// The unit of each cell, ascending within a species.
    pub unit: Vec<i32>,
    /// The value of each cell.
    pub count: Vec<f64>,
}

impl SparseTable {
    /// Copies the non-zero cells of any table, which must be fewer than 2^31.
    pub fn from_view(table: &TableView, rule: CellRule) -> Result<Self, BadCell> {
        let filled = table.filled();
        let (mut unit, mut count) = (vec![0; filled], vec![0.0; filled]);
        let start = Self::copy_columns(table, rule, &mut unit, &mut count)?;
        let copy = SparseTable { start, unit, count };
        Ok(if table.species_in_rows { copy.transposed(table.rows) } else { copy })
    }

    /// Writes the row and the value of each non-zero cell into memory that has room for just those,
    /// and returns where each column starts there.
    pub fn copy_columns(
        table: &TableView,
        rule: CellRule,
        rows: &mut [i32],
        values: &mut [f64],
    ) -> Result<Vec<i32>, BadCell> {
        let (mut start, mut next) = (vec![0], 0);
        for column in paced(0..table.columns) {
            table.visit_column(column, rule, |row, value| {
                (rows[next], values[next]) = (row as i32, value);
                next += 1;
            })?;
            start.push(i32::try_from(next).expect("fewer than 2^31 non-zero cells"));
        }
        assert!(next == rows.len() && next == values.len(), "the non-zero cells were miscounted");
        Ok(start)
    }

    /// From cells in any order, as (unit, species, count); repeats are summed.
    pub fn from_records(
        records: impl Iterator<Item = (usize, usize, f64)> + Clone,
        (units, species): (usize, usize),
    ) -> Self {
        // Grouping by unit and then by species leaves each species' units in ascending order.
        let by_unit = Self::grouped(records.map(|(unit, species, x)| (species, unit, x)), units);
        let mut table = by_unit.transposed(species);
        table.merge_repeats();
        table
    }

    /// A stable counting sort of (row, column, value) cells into columns.
    fn grouped(cells: impl Iterator<Item = (usize, usize, f64)> + Clone, columns: usize) -> Self {
        let mut start = vec![0i32; columns + 1];
        cells.clone().for_each(|(_, column, _)| start[column + 1] += 1);
        (0..columns).for_each(|column| start[column + 1] += start[column]);
        let stored = start[columns] as usize;
        let (mut unit, mut count, mut next) = (vec![0; stored], vec![0.0; stored], start.clone());
        cells.for_each(|(row, column, value)| {
            let position = next[column] as usize;
            (unit[position], count[position]) = (row as i32, value);
            next[column] += 1;
        });
        SparseTable { start, unit, count }
    }

    fn transposed(&self, rows: usize) -> Self {
        let cells = self.start.windows(2).enumerate().flat_map(|(column, span)| {
            (span[0] as usize..span[1] as usize)
                .map(move |cell| (column, self.unit[cell] as usize, self.count[cell]))
        });
        Self::grouped(cells, rows)
    }

    fn merge_repeats(&mut self) {
        let (mut kept, mut cell) = (0, 0);
        for end in self.start.iter_mut().skip(1) {
            let first = kept;
            while cell < *end as usize {
                if kept > first && self.unit[kept - 1] == self.unit[cell] {
                    self.count[kept - 1] += self.count[cell];
                } else if self.count[cell] != 0.0 {
                    (self.unit[kept], self.count[kept]) = (self.unit[cell], self.count[cell]);
                    kept += 1;
                }
                cell += 1;
            }
            *end = kept as i32;
        }
        self.unit.truncate(kept);
        self.count.truncate(kept);
    }
}

/// A valid sparse table, borrowed, whose units are grouped into assemblages.
#[derive(Clone, Copy)]
pub struct SpeciesColumns<'a> {
    /// Species are the columns.
    pub index: SparseIndex<'a>,
    /// The value of each cell.
    pub count: &'a [f64],
    /// The assemblage of each unit, from 0.
    pub group: &'a [i32],
    /// The number of assemblages.
    pub groups: usize,
}

impl<'a> SpeciesColumns<'a> {
    /// For each species, its non-zero cells as (unit, value).
    pub fn species(&self) -> impl Iterator<Item = impl Iterator<Item = (usize, f64)> + 'a> + 'a {
        let (rows, counts) = (self.index.row, self.count);
        self.index.start.windows(2).map(move |span| {
            let span = span[0] as usize..span[1] as usize;
            let cells = rows[span.clone()].iter().zip(&counts[span]);
            cells.filter(|(_, &count)| count > 0.0).map(|(&unit, &count)| (unit as usize, count))
        })
    }

    /// The number of units in each assemblage.
    pub fn group_sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.groups];
        self.group.iter().for_each(|&group| sizes[group as usize] += 1);
        sizes
    }

    /// Calls `visit(species, assemblage, total)` wherever a species occurs, with the total of
    /// `weight(value)` over that assemblage's units.
    pub fn visit_pooled(
        &self,
        weight: impl Fn(f64) -> f64,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        let mut totals = vec![0.0; self.groups];
        let mut touched = Vec::new();
        for (species, cells) in self.species().enumerate() {
            for (unit, value) in cells {
                let group = self.group[unit] as usize;
                if totals[group] == 0.0 {
                    touched.push(group);
                }
                totals[group] += weight(value);
            }
            for group in touched.drain(..) {
                visit(species, group, std::mem::take(&mut totals[group]));
            }
        }
    }

    /// The frequency counts of each assemblage's summed individuals.
    pub fn abundance_counts(&self, sampling: Sampling) -> Vec<Counts> {
        self.tallies(f64::round).into_iter().map(|tally| tally.finish(sampling)).collect()
    }

    /// The incidence frequency counts of each assemblage.
    pub fn incidence_counts(&self) -> Vec<Counts> {
        (self.tallies(|_| 1.0).into_iter().zip(self.group_sizes()))
            .map(|(tally, units)| tally.finish(Sampling::Incidence { units: units as f64 }))
            .collect()
    }

    fn tallies(&self, weight: impl Fn(f64) -> f64) -> Vec<Tally> {
        let mut tallies = vec![Tally::default(); self.groups];
        self.visit_pooled(weight, |_, group, total| tallies[group].add(total, 1.0));
        tallies
    }

    /// The presences behind pooled counts. In each assemblage, the species of one individual come
    /// last.
    pub fn pooled_presences(&self) -> Vec<Presences> {
        let mut singletons = HashSet::new();
        self.visit_pooled(f64::round, |species, group, total| {
            if total == 1.0 {
                singletons.insert((species, group));
            }
        });
        let cells = |single: bool| {
            let singletons = &singletons;
            self.species().enumerate().map(move |(species, cells)| {
                let wanted = move |&(unit, count): &(usize, f64)| {
                    let key = (species, self.group[unit] as usize);
                    single == (count < 1.5 && singletons.contains(&key))
                };
                cells.filter(wanted).map(|(unit, _)| unit)
            })
        };
        Presences::take_parts(cells(false).chain(cells(true)), self.group.len(), &self.members())
    }

    /// The units of each assemblage.
    pub fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.groups];
        self.group.iter().enumerate().for_each(|(unit, &group)| members[group as usize].push(unit));
        members
    }

    /// The presences of each assemblage, with its units in their original order.
    pub fn presences(&self) -> Vec<Presences> {
        let species = self.species().map(|cells| cells.map(|(unit, _)| unit));
        Presences::take_parts(species, self.group.len(), &self.members())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_are_sorted_summed_and_stripped_of_zeros() {
        let records = [(2, 1, 1.0), (0, 1, 4.0), (2, 1, 2.0), (1, 0, 0.0), (2, 2, 5.0)];
        let table = SparseTable::from_records(records.into_iter(), (3, 3));
        let expected = SparseTable {
            start: vec![0, 0, 2, 3],
            unit: vec![0, 2, 2],
            count: vec![4.0, 3.0, 5.0],
        };
        assert_eq!(table, expected);
    }
}
