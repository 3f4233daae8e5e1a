//! Validates a table and counts each unit's frequencies, in one pass and without a copy.

use ndarray::{ArrayView2, Axis};

use super::{BadCell, Cell, CellRule, Cells, TableView};
use crate::runtime::Run;
use crate::sample::counts::{Class, Counts, Sampling, Tally};

/// Dense counts below this go straight into a histogram.
const BINS: u32 = 1023;
/// Rows tallied together: enough to read memory in long runs, few enough to stay in cache.
const ROWS_PER_TILE: usize = 2048;
/// No 16-bit bin can overflow within this many columns.
const COLUMNS_PER_TILE: usize = u16::MAX as usize;
/// Tables with fewer cells are not worth waking threads for.
const CELLS_WORTH_THREADS: usize = 1 << 20;

/// The abundance frequency counts of every unit.
pub fn tally_units(
    table: &TableView,
    sampling: Sampling,
    run: &Run,
) -> Result<Vec<Counts>, BadCell> {
    match (table.species_in_rows, table.index, table.cells) {
        (true, ..) => run
            .map(table.columns, |column| tally_column(table, column, sampling))
            .into_iter()
            .collect(),
        (false, Some(_), _) => tally_sparse_rows(table, sampling, run),
        (false, None, Cells::Integer(cells)) => tally_dense_rows(table, cells, sampling, run),
        (false, None, Cells::Real(cells)) => tally_dense_rows(table, cells, sampling, run),
    }
}

fn tally_column(table: &TableView, column: usize, sampling: Sampling) -> Result<Counts, BadCell> {
    let mut tally = Tally::default();
    table.visit_column(column, CellRule::Counts, |_, count| tally.add(count, 1.0))?;
    Ok(tally.finish(sampling))
}

fn tally_sparse_rows(
    table: &TableView,
    sampling: Sampling,
    run: &Run,
) -> Result<Vec<Counts>, BadCell> {
    let mut tallies = vec![Tally::default(); table.rows];
    for column in 0..table.columns {
        table.visit_column(column, CellRule::Counts, |row, count| tallies[row].add(count, 1.0))?;
        if column % 4096 == 0 {
            run.check();
        }
    }
    Ok(tallies.into_iter().map(|tally| tally.finish(sampling)).collect())
}

fn tally_dense_rows<C: Cell>(
    table: &TableView,
    cells: &[C],
    sampling: Sampling,
    run: &Run,
) -> Result<Vec<Counts>, BadCell> {
    let by_column = ArrayView2::from_shape((table.columns, table.rows), cells)
        .expect("a dense table has a cell for each row and column");
    let threaded = cells.len() >= CELLS_WORTH_THREADS;
    // Threads share out whole columns where they can, since those lie together in memory.
    let parts =
        if threaded { run.threads().div_ceil(table.rows.div_ceil(ROWS_PER_TILE)) } else { 1 };
    let width = table.columns.div_ceil(parts).clamp(1, COLUMNS_PER_TILE);
    let mut tiles = Vec::new();
    for columns in by_column.axis_chunks_iter(Axis(0), width) {
        for first in (0..table.rows).step_by(ROWS_PER_TILE) {
            let rows = first..table.rows.min(first + ROWS_PER_TILE);
            let mut tile = columns;
            tile.slice_axis_inplace(Axis(1), rows.into());
            tiles.push((first, tile));
        }
    }
    let tally = |tile: usize| tally_tile(tiles[tile].1);
    let tallied =
        if threaded { run.map_slow(tiles.len(), tally) } else { run.map(tiles.len(), tally) };
    let mut classes = vec![Vec::new(); table.rows];
    for ((first, _), found) in tiles.iter().zip(tallied) {
        // A second look names the same cell however the table was split.
        let Some(found) = found else {
            return table.validate(CellRule::Counts).map(|()| Vec::new());
        };
        classes[*first..].iter_mut().zip(found).for_each(|(all, part)| all.extend(part));
    }
    Ok(classes.into_iter().map(|classes| Counts::new(classes, sampling)).collect())
}

/// The classes of each row, unsorted; None if the tile holds an invalid cell.
fn tally_tile<C: Cell>(by_column: ArrayView2<C>) -> Option<Vec<Vec<Class>>> {
    let rows = by_column.ncols();
    // Bin-major order keeps the busy low bins of all rows together in cache. The padding stops
    // successive bins from sharing cache sets.
    let stride = rows + 32;
    let mut histogram = vec![0u16; stride * BINS as usize];
    let mut classes = vec![Vec::new(); rows];
    let mut highest = 0;
    for column in by_column.rows() {
        for (row, &cell) in column.to_slice()?.iter().enumerate() {
            let bin = cell.bin(BINS) as usize;
            match histogram.get_mut(bin * stride + row) {
                Some(species) => *species += 1,
                None => classes[row].push(Class { k: CellRule::Counts.read(cell.real())?, f: 1.0 }),
            }
            highest |= bin;
        }
    }
    for (k, species) in histogram.chunks(stride).enumerate().take(highest + 1).skip(1) {
        for (classes, &f) in classes.iter_mut().zip(species).filter(|(_, &f)| f > 0) {
            classes.push(Class { k: k as f64, f: f.into() });
        }
    }
    Some(classes)
}
