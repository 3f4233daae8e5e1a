//! The columns of a data frame, where they lie. Wrapping each in an `Robj` would protect it from
//! the garbage collector, which the frame does already, at a cost that rivals counting its cells.

use std::ffi::{c_int, c_void};
use std::slice::from_raw_parts;

use extendr_api::prelude::*;
use unseen_core::sample::table::Cells;

type Sexp = *mut c_void;

extern "C" {
    fn VECTOR_ELT(list: Sexp, position: isize) -> Sexp;
    fn TYPEOF(value: Sexp) -> c_int;
    fn Rf_isObject(value: Sexp) -> c_int;
    fn Rf_xlength(value: Sexp) -> isize;
    fn INTEGER_RO(value: Sexp) -> *const i32;
    fn REAL_RO(value: Sexp) -> *const f64;
}

const INTSXP: c_int = 13;
const REALSXP: c_int = 14;

fn elements(list: &List) -> impl Iterator<Item = Sexp> + '_ {
    // SAFETY: a `List` is a protected VECSXP of this length.
    (0..list.len() as isize).map(|position| unsafe { VECTOR_ELT(list.get().cast(), position) })
}

/// The cells of each element that holds integers or doubles. They live as long as the list does.
pub fn numeric_columns(list: &List) -> impl Iterator<Item = Option<Cells<'_>>> {
    // SAFETY: each element is read by the accessor of its type, and only if it is not empty.
    elements(list).map(|column| unsafe {
        match (TYPEOF(column), Rf_xlength(column) as usize) {
            (INTSXP | REALSXP, 0) => Some(Cells::Integer(&[])),
            (INTSXP, length) => Some(Cells::Integer(from_raw_parts(INTEGER_RO(column), length))),
            (REALSXP, length) => Some(Cells::Real(from_raw_parts(REAL_RO(column), length))),
            _ => None,
        }
    })
}

// Whether each element holds integers or doubles, and has no class.
#[extendr]
fn bare_numbers_(list: List) -> Vec<bool> {
    // SAFETY: both functions accept any R value.
    let is_bare = |x| unsafe { matches!(TYPEOF(x), INTSXP | REALSXP) && Rf_isObject(x) == 0 };
    elements(&list).map(is_bare).collect()
}

extendr_module! {
    mod columns;
    fn bare_numbers_;
}
