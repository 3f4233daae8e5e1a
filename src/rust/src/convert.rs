//! Reading R's lists and writing its columns.

use extendr_api::prelude::*;
use extendr_api::AsTypedSlice;
use unseen_core::method::Request;
use unseen_core::runtime::{checkpoint, Run, Seed};
use unseen_core::sample::counts::Counts;
use unseen_core::sample::estimate::Estimate;

use crate::failure::{Failure, Outcome};

/// Typed access to the elements of a named list.
pub trait Fields {
    /// The element, or None if it is absent or `NULL`.
    fn optional(&self, name: &str) -> Option<Robj>;

    /// The element, converted.
    fn read<T>(&self, name: &str, convert: impl FnOnce(Robj) -> Option<T>) -> Outcome<T> {
        self.optional(name)
            .and_then(convert)
            .ok_or_else(|| Failure::Internal(format!("`{name}` is missing or of the wrong type")))
    }

    /// A single number, integer or double.
    fn number(&self, name: &str) -> Outcome<f64> {
        self.read(name, |value| value.as_real().or_else(|| value.as_integer().map(f64::from)))
    }

    /// A single whole number.
    fn count(&self, name: &str) -> Outcome<usize> {
        Ok(self.number(name)? as usize)
    }

    /// `TRUE` or `FALSE`.
    fn flag(&self, name: &str) -> Outcome<bool> {
        self.read(name, |value| value.as_bool())
    }

    /// A single string.
    fn text(&self, name: &str) -> Outcome<String> {
        self.read(name, |value| value.as_str().map(str::to_owned))
    }

    /// A double vector, borrowed from R.
    fn reals(&self, name: &str) -> Outcome<&[f64]> {
        self.read(name, |value| value.as_typed_slice())
    }

    /// An integer vector, borrowed from R.
    fn integers(&self, name: &str) -> Outcome<&[i32]> {
        self.read(name, |value| value.as_integer_slice())
    }

    /// What `find` makes of each name in a character vector.
    fn each_named<T>(&self, field: &str, find: fn(&str) -> Option<T>) -> Outcome<Vec<T>> {
        let one = |name: &String| {
            find(name).ok_or_else(|| Failure::Internal(format!("no {field} {name}")))
        };
        self.read(field, |names| names.as_string_vector())?.iter().map(one).collect()
    }

    /// A nested list.
    fn list(&self, name: &str) -> Outcome<List> {
        self.read(name, |value| value.as_list())
    }
}

impl Fields for List {
    fn optional(&self, name: &str) -> Option<Robj> {
        let position = self.names()?.position(|field| field == name)?;
        self.elt(position).ok().filter(|value| !value.is_null())
    }
}

/// The `conf`, `cutoff`, `nboot` and `seed` of a list from `core_settings()`, where it has them.
pub fn request<'a>(settings: &List, run: &'a Run) -> Request<'a> {
    let defaults = Request::new(run);
    Request {
        conf: settings.number("conf").unwrap_or(defaults.conf),
        cutoff: settings.number("cutoff").unwrap_or(defaults.cutoff),
        nboot: settings.count("nboot").unwrap_or(defaults.nboot),
        seed: settings.number("seed").map_or(defaults.seed, |seed| Seed::new(seed as u64)),
        ..defaults
    }
}

/// A double vector in which whatever is not finite is `NA`.
pub fn numbers(values: impl IntoIterator<Item = f64>) -> Robj {
    checkpoint();
    let available = |value: f64| if value.is_finite() { value + 0.0 } else { f64::na() };
    values.into_iter().map(available).collect::<Vec<f64>>().into()
}

/// A character vector in which None is `NA`.
pub fn texts<'a>(values: impl IntoIterator<Item = Option<&'a str>>) -> Robj {
    checkpoint();
    let values: Vec<&str> = values.into_iter().map(|text| text.unwrap_or(<&str>::na())).collect();
    Strings::from_values(values).into()
}

/// The columns `estimate`, `se`, `lower`, `upper` and `note`.
pub fn estimate_columns<'a>(estimates: impl IntoIterator<Item = &'a Estimate>) -> List {
    let rows: Vec<&Estimate> = estimates.into_iter().collect();
    list!(
        estimate = numbers(rows.iter().map(|row| row.value)),
        se = numbers(rows.iter().map(|row| row.se)),
        lower = numbers(rows.iter().map(|row| row.lower)),
        upper = numbers(rows.iter().map(|row| row.upper)),
        note = texts(rows.iter().map(|row| row.note.text()))
    )
}

/// The `start`, `k` and `f` that `new_survey()` takes.
pub fn write_counts(counts: &[Counts]) -> List {
    let ends = counts.iter().scan(0.0, |end, counts| {
        *end += counts.classes().len() as f64;
        Some(*end)
    });
    let classes = || counts.iter().flat_map(Counts::classes);
    list!(
        start = numbers([0.0].into_iter().chain(ends)),
        k = numbers(classes().map(|class| class.k)),
        f = numbers(classes().map(|class| class.f))
    )
}
