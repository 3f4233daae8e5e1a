//! Validates a table and counts each unit's frequencies, in one pass and without a copy.

use std::ops::Range;

use ndarray::{ArrayView2, Axis};

use super::{BadCell, Cell, CellRule, Cells, TableView};
use crate::counts::{Class, Counts, Sampling, Tally};
use crate::run::Run;

/// Dense counts below this go straight into a histogram.
const BINS: u32 = 1023;
/// Rows tallied together: enough to read memory in long runs, few enough to stay in cache.
const ROWS_PER_BLOCK: usize = 512;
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
    let share = table.rows.div_ceil(if threaded { run.threads() } else { 1 });
    let block_rows = share.clamp(1, ROWS_PER_BLOCK);
    let blocks = table.rows.div_ceil(block_rows);
    let tally = |block: usize| {
        let rows = block * block_rows..table.rows.min((block + 1) * block_rows);
        tally_block(by_column, rows, sampling)
    };
    let tallied = if threaded { run.map_slow(blocks, tally) } else { run.map(blocks, tally) };
    match tallied.into_iter().collect::<Option<Vec<_>>>() {
        Some(blocks) => Ok(blocks.into_iter().flatten().collect()),
        // A second look names the same cell however the rows were split.
        None => table.validate(CellRule::Counts).map(|()| Vec::new()),
    }
}

/// None if the block holds an invalid cell.
fn tally_block<C: Cell>(
    by_column: ArrayView2<C>,
    rows: Range<usize>,
    sampling: Sampling,
) -> Option<Vec<Counts>> {
    // Bin-major order keeps the busy low bins of all rows together in cache. The padding stops
    // successive bins from sharing cache sets.
    let stride = rows.len() + 16;
    let mut histogram = vec![0u32; stride * BINS as usize];
    let mut classes = vec![Vec::new(); rows.len()];
    let mut highest = 0;
    for column in by_column.slice_axis(Axis(1), rows.into()).rows() {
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
    Some(classes.into_iter().map(|classes| Counts::new(classes, sampling)).collect())
}
