//! Tables, read in R's own memory.

use extendr_api::prelude::*;
use extendr_api::rtype_to_sxp;
use unseen_core::sample::counts::Sampling;
use unseen_core::sample::table::{
    tally_units, BadCell, CellRule, Cells, SparseIndex, SparseTable, SpeciesColumns, TableView,
};

use crate::columns::numeric_columns;
use crate::convert::{write_counts, Fields};
use crate::failure::{Failure, Outcome};
use crate::guard::guarded;
use crate::pages::prefer_huge_pages;

/// Borrows a list from `table_view()`, or its `columns` if that is how it holds its cells.
fn read_view<'a>(view: &'a List, columns: &'a Option<List>) -> Outcome<TableView<'a>> {
    let cells = match (columns, view.reals("cells")) {
        (Some(columns), _) => numeric_columns(columns)
            .collect::<Option<_>>()
            .ok_or_else(|| Failure::Internal("a column does not hold numbers".into()))?,
        (None, Ok(cells)) => vec![Cells::Real(cells)],
        (None, Err(_)) => vec![Cells::Integer(view.integers("cells")?)],
    };
    let index = match view.optional("start") {
        Some(_) => Some(SparseIndex { start: view.integers("start")?, row: view.integers("row")? }),
        None => None,
    };
    Ok(TableView {
        cells,
        index,
        rows: view.count("rows")?,
        columns: view.count("columns")?,
        species_in_rows: view.flag("species_in_rows")?,
    })
}

/// Borrows an `unseen_table` whose units belong to `groups` assemblages, numbered from 0.
pub fn species_columns<'a>(
    table: &'a List,
    group: &'a [i32],
    groups: usize,
) -> Outcome<SpeciesColumns<'a>> {
    let index = SparseIndex { start: table.integers("start")?, row: table.integers("unit")? };
    Ok(SpeciesColumns { index, count: table.reals("count")?, group, groups })
}

/// The `start`, `unit` and `count` that `new_count_table()` takes.
fn write_table(table: SparseTable) -> List {
    list!(start = table.start, unit = table.unit, count = table.count)
}

/// R words the error, since it knows the names.
fn or_bad_cell(result: std::result::Result<List, BadCell>) -> List {
    result.unwrap_or_else(|BadCell { row, column, value }| {
        list!(bad_cell = list!(row = row + 1, column = column + 1, value = value))
    })
}

fn cell_rule(whole: bool) -> CellRule {
    if whole {
        CellRule::Counts
    } else {
        CellRule::Amounts
    }
}

// The abundance frequency counts of each unit. They do not depend on the sampling model.
#[extendr]
fn tally_units_(view: List, settings: List) -> Robj {
    guarded(&settings, |run| {
        let columns = view.list("cells").ok();
        let counts = tally_units(&read_view(&view, &columns)?, Sampling::Multinomial, run);
        Ok(or_bad_cell(counts.map(|counts| write_counts(&counts))))
    })
}

// The frequency counts of each group of units in a valid `unseen_table`.
#[extendr]
fn tally_groups_(
    table: List,
    group: &[i32],
    groups: usize,
    incidence: bool,
    settings: List,
) -> Robj {
    guarded(&settings, |_| {
        let columns = species_columns(&table, group, groups)?;
        Ok(write_counts(&if incidence {
            columns.incidence_counts()
        } else {
            columns.abundance_counts(Sampling::Multinomial)
        }))
    })
}

// An empty list, or the first invalid cell.
#[extendr]
fn validate_table_(view: List, whole: bool, settings: List) -> Robj {
    guarded(&settings, |_| {
        let columns = view.list("cells").ok();
        Ok(or_bad_cell(
            read_view(&view, &columns)?.validate(cell_rule(whole)).map(|()| List::new(0)),
        ))
    })
}

// A validated sparse copy, with species as columns. The view may say how many cells are `filled`.
#[extendr]
fn sparse_table_(view: List, whole: bool, settings: List) -> Robj {
    guarded(&settings, |_| {
        let columns = view.list("cells").ok();
        let (table, rule) = (read_view(&view, &columns)?, cell_rule(whole));
        if table.species_in_rows {
            return Ok(or_bad_cell(SparseTable::from_view(&table, rule).map(write_table)));
        }
        // Writing straight into R's vectors spares a second copy.
        let filled = view.count("filled").unwrap_or_else(|_| table.filled());
        let mut unit = Robj::alloc_vector(rtype_to_sxp(Rtype::Integers), filled);
        let mut count = Robj::alloc_vector(rtype_to_sxp(Rtype::Doubles), filled);
        let rows = prefer_huge_pages(unit.as_integer_slice_mut().unwrap_or_default());
        let values = prefer_huge_pages(count.as_real_slice_mut().unwrap_or_default());
        let start = SparseTable::copy_columns(&table, rule, rows, values);
        Ok(or_bad_cell(start.map(|start| list!(start = start, unit = unit, count = count))))
    })
}

// A sparse table from records whose `unit` and `species` are numbered from 1.
#[extendr]
fn table_from_records_(records: List, settings: List) -> Robj {
    guarded(&settings, |_| {
        let cells = (records.integers("unit")?.iter().zip(records.integers("species")?))
            .zip(records.reals("count")?)
            .map(|((&unit, &species), &count)| (unit as usize - 1, species as usize - 1, count));
        let shape = (records.count("n_units")?, records.count("n_species")?);
        Ok(write_table(SparseTable::from_records(cells, shape)))
    })
}

extendr_module! {
    mod tables;
    fn tally_units_;
    fn tally_groups_;
    fn validate_table_;
    fn sparse_table_;
    fn table_from_records_;
}
