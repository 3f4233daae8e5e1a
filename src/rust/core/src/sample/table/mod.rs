//! Unit-by-species tables in the caller's memory, and their reduction to frequency counts.

mod sparse;
mod tally;

use std::ops::{BitOr, Range};

pub use sparse::{SparseTable, SpeciesColumns};
pub use tally::tally_units;

/// The largest count accepted; doubles are exact well past it.
const LARGEST_COUNT: f64 = 1e15;

/// A run of stored cells, column by column.
#[derive(Clone, Copy)]
pub enum Cells<'a> {
    /// Integers; any negative one, a missing value included, is invalid.
    Integer(&'a [i32]),
    /// Doubles.
    Real(&'a [f64]),
}

/// Where the stored cells of a compressed sparse column table lie.
#[derive(Clone, Copy)]
pub struct SparseIndex<'a> {
    /// Where each column starts among the cells, and where the last one ends.
    pub start: &'a [i32],
    /// The row of each cell.
    pub row: &'a [i32],
}

/// A dense or sparse table, borrowed.
#[derive(Clone)]
pub struct TableView<'a> {
    /// The stored cells: one run for the whole table, or one for each column of a dense table.
    pub cells: Vec<Cells<'a>>,
    /// None for a dense table.
    pub index: Option<SparseIndex<'a>>,
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
    /// Whether rows are species and columns units, rather than the other way round.
    pub species_in_rows: bool,
}

/// A cell that is not a valid count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BadCell {
    /// Its row, from 0.
    pub row: usize,
    /// Its column, from 0.
    pub column: usize,
    /// What it holds; NaN if it is missing.
    pub value: f64,
}

/// What the cells must be.
#[derive(Clone, Copy, PartialEq)]
pub enum CellRule {
    /// Whole numbers of individuals.
    Counts,
    /// Any finite amount from zero up, such as cover or biomass.
    Amounts,
}

impl CellRule {
    /// The cell's value, if it is valid. Counts may be off by floating-point noise.
    #[inline]
    fn read(self, value: f64) -> Option<f64> {
        const NOISE: f64 = 1e-9;
        match self {
            CellRule::Amounts => (0.0..f64::INFINITY).contains(&value).then_some(value),
            CellRule::Counts if !(0.0..=LARGEST_COUNT).contains(&value) => None,
            CellRule::Counts => {
                let whole = (value + 0.5) as i64 as f64;
                (whole == value || (whole > 0.0 && (value - whole).abs() < NOISE)).then_some(whole)
            }
        }
    }
}

/// A type that cells are stored in.
trait Cell: Copy + Default + PartialEq + Sync {
    /// Bits as wide as the cell, so that vector instructions need not convert them.
    type Lost: Copy + Default + PartialEq + BitOr<Output = Self::Lost>;

    fn real(self) -> f64;
    /// The cell as a count, and what that loses: nothing if it is a whole number below 2^15.
    fn narrowed(self) -> (u16, Self::Lost);
    /// The cell's value, if it is valid.
    fn read(self, rule: CellRule) -> Option<f64>;
}

impl Cell for i32 {
    type Lost = u32;

    #[inline]
    fn real(self) -> f64 {
        // R's missing integer.
        if self == i32::MIN {
            f64::NAN
        } else {
            self.into()
        }
    }

    #[inline]
    fn narrowed(self) -> (u16, u32) {
        (self as u16, self as u32 & !0x7fff)
    }

    #[inline]
    fn read(self, _: CellRule) -> Option<f64> {
        (self >= 0).then(|| self.into())
    }
}

impl Cell for f64 {
    type Lost = u64;

    #[inline]
    fn real(self) -> f64 {
        self
    }

    #[inline]
    fn narrowed(self) -> (u16, u64) {
        // Adding 2^52 leaves a small whole number in the low bits, without a slow conversion.
        const SHIFT: f64 = 4_503_599_627_370_496.0;
        let shifted = self + SHIFT;
        let high = (shifted.to_bits() ^ SHIFT.to_bits()) & !0x7fff;
        (shifted.to_bits() as u16, high | ((shifted - SHIFT).to_bits() ^ self.to_bits()))
    }

    #[inline]
    fn read(self, rule: CellRule) -> Option<f64> {
        match self.narrowed() {
            (_, 0) => Some(self),
            _ => rule.read(self),
        }
    }
}

/// Calls `visit` with the position of each `wanted` cell, until it fails. Such cells fall at
/// random, so a bit mask finds them faster than a branch per cell.
#[inline]
fn visit_where<C: Copy, E>(
    cells: &[C],
    wanted: impl Fn(C) -> bool,
    mut visit: impl FnMut(usize) -> Result<(), E>,
) -> Result<(), E> {
    /// Multiplying by this gathers the low bit of each byte in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    for (block, cells) in cells.chunks(64).enumerate() {
        let mut flags = [0u8; 64];
        flags.iter_mut().zip(cells).for_each(|(flag, &cell)| *flag = wanted(cell).into());
        let mut mask = 0;
        for (word, eight) in flags.chunks_exact(8).enumerate() {
            let eight = u64::from_le_bytes(eight.try_into().expect("a chunk of eight"));
            mask |= (eight.wrapping_mul(GATHER) >> 56) << (8 * word);
        }
        while mask != 0 {
            visit(block * 64 + mask.trailing_zeros() as usize)?;
            mask &= mask - 1;
        }
    }
    Ok(())
}

impl Cells<'_> {
    fn part(self, span: Range<usize>) -> Self {
        match self {
            Cells::Integer(cells) => Cells::Integer(&cells[span]),
            Cells::Real(cells) => Cells::Real(&cells[span]),
        }
    }
}

impl TableView<'_> {
    /// The number of cells that are not zero.
    pub fn filled(&self) -> usize {
        let filled = |cells: &Cells| match cells {
            Cells::Integer(cells) => cells.iter().filter(|&&cell| cell != 0).count(),
            Cells::Real(cells) => cells.iter().filter(|&&cell| cell != 0.0).count(),
        };
        self.cells.iter().map(filled).sum()
    }

    /// Where a column lies among the cells of the whole table.
    fn span(&self, column: usize) -> Range<usize> {
        match self.index {
            Some(index) => index.start[column] as usize..index.start[column + 1] as usize,
            None => column * self.rows..(column + 1) * self.rows,
        }
    }

    fn column(&self, column: usize) -> Cells<'_> {
        match self.cells[..] {
            [whole] => whole.part(self.span(column)),
            _ => self.cells[column].part(0..self.rows),
        }
    }

    /// Calls `visit(row, value)` for each non-zero cell of a column, stopping at an invalid one.
    fn visit_column(
        &self,
        column: usize,
        rule: CellRule,
        visit: impl FnMut(usize, f64),
    ) -> Result<(), BadCell> {
        match self.column(column) {
            Cells::Integer(cells) => self.visit_cells(cells, column, rule, visit),
            Cells::Real(cells) => self.visit_cells(cells, column, rule, visit),
        }
    }

    fn visit_cells<C: Cell>(
        &self,
        cells: &[C],
        column: usize,
        rule: CellRule,
        mut visit: impl FnMut(usize, f64),
    ) -> Result<(), BadCell> {
        let mut check = |row: usize, cell: C| {
            let bad = || BadCell { row, column, value: cell.real() };
            cell.read(rule).map(|value| visit(row, value)).ok_or_else(bad)
        };
        match self.index {
            Some(index) => (index.row[self.span(column)].iter().zip(cells))
                .filter(|(_, &cell)| cell != C::default())
                .try_for_each(|(&row, &cell)| check(row as usize, cell)),
            None => visit_where(cells, |cell| cell != C::default(), |row| check(row, cells[row])),
        }
    }

    /// Finds the first invalid cell, if there is one.
    pub fn validate(&self, rule: CellRule) -> Result<(), BadCell> {
        (0..self.columns).try_for_each(|column| self.visit_column(column, rule, |_, _| ()))
    }
}
