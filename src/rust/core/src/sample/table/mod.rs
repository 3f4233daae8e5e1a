//! Unit-by-species tables in the caller's memory, and their reduction to frequency counts.

mod sparse;
mod tally;

pub use sparse::{SparseTable, SpeciesColumns};
pub use tally::tally_units;

/// The largest count accepted; doubles are exact well past it.
pub const LARGEST_COUNT: f64 = 1e15;

/// The stored cells of a table, column by column.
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
#[derive(Clone, Copy)]
pub struct TableView<'a> {
    /// The stored cells.
    pub cells: Cells<'a>,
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
    fn real(self) -> f64;
    /// The cell if it is a whole number below `limit`, and otherwise `limit`.
    fn bin(self, limit: u32) -> u32;
}

impl Cell for i32 {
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
    fn bin(self, limit: u32) -> u32 {
        (self as u32).min(limit)
    }
}

impl Cell for f64 {
    #[inline]
    fn real(self) -> f64 {
        self
    }

    #[inline]
    fn bin(self, limit: u32) -> u32 {
        // Adding 2^52 leaves a small whole number in the low bits, without a slow conversion.
        let whole = (self + 4_503_599_627_370_496.0).to_bits() as i32;
        if f64::from(whole) == self {
            whole.bin(limit)
        } else {
            limit
        }
    }
}

impl TableView<'_> {
    /// The numbers of units and of species.
    pub fn shape(&self) -> (usize, usize) {
        if self.species_in_rows {
            (self.columns, self.rows)
        } else {
            (self.rows, self.columns)
        }
    }

    /// Calls `visit(row, value)` for each non-zero cell of a column, stopping at an invalid one.
    fn visit_column(
        &self,
        column: usize,
        rule: CellRule,
        visit: impl FnMut(usize, f64),
    ) -> Result<(), BadCell> {
        match self.cells {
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
            let value = cell.real();
            rule.read(value).map(|value| visit(row, value)).ok_or(BadCell { row, column, value })
        };
        if let Some(index) = self.index {
            let span = index.start[column] as usize..index.start[column + 1] as usize;
            return (index.row[span.clone()].iter().zip(&cells[span]))
                .filter(|(_, &cell)| cell != C::default())
                .try_for_each(|(&row, &cell)| check(row as usize, cell));
        }
        // Zeros fall at random, so a bit mask finds the rest faster than a branch per cell.
        for (block, cells) in cells[column * self.rows..][..self.rows].chunks(64).enumerate() {
            let mut occupied = (cells.iter().enumerate())
                .fold(0u64, |mask, (bit, &cell)| mask | u64::from(cell != C::default()) << bit);
            while occupied != 0 {
                let bit = occupied.trailing_zeros() as usize;
                check(block * 64 + bit, cells[bit])?;
                occupied &= occupied - 1;
            }
        }
        Ok(())
    }

    /// Finds the first invalid cell, if there is one.
    pub fn validate(&self, rule: CellRule) -> Result<(), BadCell> {
        (0..self.columns).try_for_each(|column| self.visit_column(column, rule, |_, _| ()))
    }
}
