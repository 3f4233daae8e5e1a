//! Validates a table and counts each unit's frequencies, in one pass and without a copy.

use std::convert::Infallible;
use std::ops::Range;

use super::{visit_where, BadCell, Cell, CellRule, Cells, TableView};
use crate::runtime::{paced, Run};
use crate::sample::counts::{Class, Counts, Sampling, Tally};

/// Dense counts below this go straight into a histogram.
const BINS: usize = 1024;
/// Rows tallied together: enough to read memory in long runs, few enough to stay in cache.
const ROWS_PER_TILE: usize = 2048;
/// No 16-bit bin can overflow within this many columns.
const COLUMNS_PER_TILE: usize = u16::MAX as usize;
/// A count is worth a sweep of a column while the one before filled this share of its cells.
const SWEPT_SHARE: usize = 32;
const MOST_SWEPT: u16 = 64;
/// A column with no larger count than this is swept whole.
const ALWAYS_SWEPT: u16 = 10;
/// Tables with fewer cells are not worth waking threads for.
const CELLS_WORTH_THREADS: usize = 1 << 20;

/// The abundance frequency counts of every unit.
pub fn tally_units(
    table: &TableView,
    sampling: Sampling,
    run: &Run,
) -> Result<Vec<Counts>, BadCell> {
    match (table.species_in_rows, table.index) {
        (true, _) => run
            .map(table.columns, |column| tally_column(table, column, sampling))
            .into_iter()
            .collect(),
        (false, Some(_)) => tally_sparse_rows(table, sampling),
        (false, None) => tally_dense_rows(table, sampling, run),
    }
}

fn tally_column(table: &TableView, column: usize, sampling: Sampling) -> Result<Counts, BadCell> {
    let mut tally = Tally::default();
    table.visit_column(column, CellRule::Counts, |_, count| tally.add(count, 1.0))?;
    Ok(tally.finish(sampling))
}

fn tally_sparse_rows(table: &TableView, sampling: Sampling) -> Result<Vec<Counts>, BadCell> {
    let mut tallies = vec![Tally::default(); table.rows];
    for column in paced(0..table.columns) {
        table.visit_column(column, CellRule::Counts, |row, count| tallies[row].add(count, 1.0))?;
    }
    Ok(tallies.into_iter().map(|tally| tally.finish(sampling)).collect())
}

fn tally_dense_rows(
    table: &TableView,
    sampling: Sampling,
    run: &Run,
) -> Result<Vec<Counts>, BadCell> {
    let threaded = table.rows * table.columns >= CELLS_WORTH_THREADS;
    // Threads share out whole columns where they can, since those lie together in memory.
    let parts =
        if threaded { run.threads().div_ceil(table.rows.div_ceil(ROWS_PER_TILE)) } else { 1 };
    let width = table.columns.div_ceil(parts).clamp(1, COLUMNS_PER_TILE);
    let spans = |all: usize, each| (0..all).step_by(each).map(move |i| i..all.min(i + each));
    let tiles: Vec<_> = spans(table.columns, width)
        .flat_map(|columns| {
            spans(table.rows, ROWS_PER_TILE).map(move |rows| (rows, columns.clone()))
        })
        .collect();
    let tally = |tile: usize| tally_tile(table, &tiles[tile]);
    let tallied =
        if threaded { run.map_slow(tiles.len(), tally) } else { run.map(tiles.len(), tally) };
    let mut classes = vec![Vec::new(); table.rows];
    for ((rows, _), found) in tiles.iter().zip(tallied) {
        // A second look names the same cell however the table was split.
        let Some(found) = found else {
            return table.validate(CellRule::Counts).map(|()| Vec::new());
        };
        classes[rows.clone()].iter_mut().zip(found).for_each(|(all, part)| all.extend(part));
    }
    Ok(classes.into_iter().map(|classes| Counts::new(classes, sampling)).collect())
}

/// The classes of each row, unsorted; None if the tile holds an invalid cell.
fn tally_tile(
    table: &TableView,
    (rows, columns): &(Range<usize>, Range<usize>),
) -> Option<Vec<Vec<Class>>> {
    let mut tile = Tile::new(rows.len());
    for column in columns.clone() {
        match table.column(column).part(rows.clone()) {
            Cells::Integer(cells) => tile.add(cells)?,
            Cells::Real(cells) => tile.add(cells)?,
        }
    }
    Some(tile.finish())
}

/// The frequency counts of some rows, gathered a column at a time.
struct Tile {
    /// Bin-major order keeps the busy low bins of all rows together in cache.
    histogram: Vec<u16>,
    stride: usize,
    highest: usize,
    /// The counts that have no bin.
    classes: Vec<Vec<Class>>,
    /// The column in hand, in a type of which a vector register holds many.
    bins: Vec<u16>,
}

impl Tile {
    fn new(rows: usize) -> Self {
        // The padding stops successive bins from sharing cache sets.
        let stride = rows + 32;
        let (classes, bins) = (vec![Vec::new(); rows], vec![0; rows]);
        Tile { histogram: vec![0; stride * BINS], stride, highest: 0, classes, bins }
    }

    /// Most cells hold one of a few low counts. Each of those is swept up by vector instructions,
    /// and only the rest are placed one by one.
    fn add<C: Cell>(&mut self, cells: &[C]) -> Option<()> {
        let Tile { histogram, stride, classes, bins, .. } = self;
        let largest = narrow(cells, bins);
        self.highest = self.highest.max(largest.into());
        let mut swept = 0;
        while swept < largest.min(MOST_SWEPT) {
            swept += 1;
            let found = sweep(bins, swept, &mut histogram[usize::from(swept) * *stride..]);
            if usize::from(found) <= bins.len() / SWEPT_SHARE && largest > ALWAYS_SWEPT {
                break;
            }
        }
        if swept == largest {
            return Some(());
        }
        let place = |row: usize| {
            match histogram.get_mut(usize::from(bins[row]) * *stride + row) {
                Some(species) => *species += 1,
                None => {
                    let k = cells[row].read(CellRule::Counts).ok_or(())?;
                    classes[row].push(Class { k, f: 1.0 });
                }
            }
            Ok::<(), ()>(())
        };
        visit_where(bins, |bin| bin as i16 > swept as i16, place).ok()
    }

    fn finish(mut self) -> Vec<Vec<Class>> {
        let bins = self.histogram.chunks(self.stride).enumerate();
        for (k, species) in bins.take(self.highest + 1).skip(1) {
            let keep = |row: usize| {
                self.classes[row].push(Class { k: k as f64, f: species[row].into() });
                Ok::<(), Infallible>(())
            };
            visit_where(species, |f| f > 0, keep).unwrap_or_else(|never| match never {});
        }
        self.classes
    }
}

/// Adds a species to each row whose bin is `count`, and returns how many there were. If this is
/// inlined, the compiler widens `count` to an index, and the vectors hold a quarter as many.
#[inline(never)]
fn sweep(bins: &[u16], count: u16, species: &mut [u16]) -> u16 {
    let mut found = 0;
    for (species, &bin) in species.iter_mut().zip(bins) {
        *species += u16::from(bin == count);
        found += u16::from(bin == count);
    }
    found
}

/// Writes each cell as a count, and returns the largest. One that does not fit gets no bin.
fn narrow<C: Cell>(cells: &[C], bins: &mut [u16]) -> u16 {
    let nothing = C::Lost::default();
    let mut lost = nothing;
    for (bin, cell) in bins.iter_mut().zip(cells) {
        let (count, rest) = cell.narrowed();
        (*bin, lost) = (count, lost | rest);
    }
    if lost != nothing {
        for (bin, cell) in bins.iter_mut().zip(cells) {
            *bin = if cell.narrowed().1 == nothing { *bin } else { BINS as u16 };
        }
    }
    bins.iter().fold(0, |largest, &bin| largest.max(bin as i16)) as u16
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::laws::poisson;
    use crate::runtime::Seed;

    #[test]
    fn dense_rows_are_counted_as_their_cells_are_one_by_one() {
        let (run, mut rng) = (Run::unmonitored(1), Seed::new(3).rng());
        let means = [0.0, 0.02, 0.4, 1.0, 3.0, 12.0, 1023.0, 32767.0, 65536.0, 2e9];
        for rows in [1, 5, 64, 333, ROWS_PER_TILE + 7] {
            let reals = means.map(|mean| (0..rows).map(|_| poisson(mean, &mut rng)).collect());
            let reals: [Vec<f64>; 10] = reals;
            let integers: Vec<i32> = reals.iter().flatten().map(|&k| k as i32).collect();
            let by_column = reals.iter().map(|column| Cells::Real(column)).collect();
            for cells in [vec![Cells::Integer(&integers)], by_column] {
                let table =
                    TableView { cells, index: None, rows, columns: 10, species_in_rows: false };
                let found = tally_units(&table, Sampling::Poisson, &run).unwrap();
                for (row, counts) in found.iter().enumerate() {
                    let cells = reals.iter().map(|column| column[row]);
                    assert_eq!(*counts, Counts::from_species(cells, Sampling::Poisson));
                }
            }
        }
    }

    #[test]
    fn no_invalid_cell_hides_among_the_swept_ones() {
        let run = Run::unmonitored(1);
        for bad in [-1.0, -65535.0, 0.5, 1.5, 4294967296.5, 2e15, f64::NAN, f64::INFINITY] {
            let mut cells = vec![1.0; 200];
            cells[131] = bad;
            let cells = vec![Cells::Real(&cells)];
            let table =
                TableView { cells, index: None, rows: 100, columns: 2, species_in_rows: false };
            let found = tally_units(&table, Sampling::Poisson, &run).unwrap_err();
            assert_eq!((found.row, found.column), (31, 1));
        }
    }
}
