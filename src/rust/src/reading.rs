//! Text files as cells, and the normal forms and likenesses of names.

use std::fs::File;
use std::io::BufReader;

use extendr_api::prelude::*;
use unseen_core::runtime::checkpoint;
use unseen_reader::cells::{self, Cells, Options};
use unseen_reader::{separator, spelling, text};

use crate::convert::{texts, Fields};
use crate::failure::{Failure, Outcome};
use crate::guard::guarded;

const BUFFER_BYTES: usize = 1 << 16;

/// The list that `new_cells()` takes, with codes counted from 1.
fn write_cells(cells: Cells) -> List {
    let runs = cells.columns.iter().map(Vec::len).sum();
    let (mut code, mut span) = (Integers::new(runs), Integers::new(runs));
    let mut start = vec![0];
    let mut slots = code.iter_mut().zip(span.iter_mut());
    for column in cells.columns {
        start.push(start[start.len() - 1] + column.len() as i32);
        for ((text, length), (code, span)) in column.into_iter().zip(&mut slots) {
            (*code, *span) = ((text as i32 + 1).into(), (length as i32).into());
        }
    }
    drop(slots);
    let integers = |values: Vec<u32>| values.into_iter().map(|v| v as i32).collect_robj();
    list!(
        text = texts(cells.text.iter().map(|text| Some(text.as_str()))),
        start = start,
        code = code,
        span = span,
        line = integers(cells.line),
        width = integers(cells.width),
        encoding = cells.encoding,
        complete = cells.complete
    )
}

/// R may hold bytes that are not text, and extendr does not check.
fn read_names(names: &Strings) -> Outcome<Vec<&str>> {
    let checked = names.iter().map(|name| std::str::from_utf8(str::as_bytes(name)));
    checked
        .collect::<std::result::Result<_, _>>()
        .map_err(|_| Failure::Input("A name is not valid text.\nConvert it with iconv().".into()))
}

fn map_names(names: &Strings, change: impl Fn(&str) -> String) -> Outcome<Robj> {
    let changed: Vec<String> = read_names(names)?.into_iter().map(change).collect();
    Ok(texts(changed.iter().map(|name| Some(name.as_str()))))
}

// `request` holds path, separator, quoted, preview (0 for the whole file) and skip.
#[extendr]
fn read_cells_(request: List, settings: List) -> Robj {
    guarded(&settings, |_| {
        let skip: Vec<usize> = request.integers("skip")?.iter().map(|&j| j as usize - 1).collect();
        let options = Options {
            separator: request.count("separator")? as u8,
            quoted: request.flag("quoted")?,
            preview: Some(request.count("preview")?).filter(|&rows| rows > 0),
            skip: &skip,
            limits: cells::LIMITS,
        };
        let read = File::open(request.text("path")?)
            .map_err(cells::Failure::Unreadable)
            .map(|file| BufReader::with_capacity(BUFFER_BYTES, file))
            .and_then(|input| cells::read(input, options, checkpoint));
        Ok(match read {
            Ok(cells) => write_cells(cells),
            Err(cells::Failure::OpenQuote(row)) => list!(open_quote = row as i32),
            Err(cells::Failure::Unreadable(error)) => list!(problem = error.to_string()),
        })
    })
}

#[extendr]
fn detect_separator_(opening: &[u8], settings: List) -> Robj {
    guarded(&settings, |_| Ok(i32::from(separator::detect(opening))))
}

#[extendr]
fn tidy_text_(names: Strings, settings: List) -> Robj {
    guarded(&settings, |_| map_names(&names, text::tidy))
}

#[extendr]
fn fold_names_(names: Strings, split_camel_case: bool, settings: List) -> Robj {
    guarded(&settings, |_| map_names(&names, |name| text::fold(name, split_camel_case)))
}

// `names` come commonest first.
#[extendr]
fn similar_names_(names: Strings, settings: List) -> Robj {
    guarded(&settings, |_| {
        let found = spelling::likenesses(&read_names(&names)?);
        let pairs = || found.iter().enumerate().filter_map(|(i, like)| Some((i, (*like)?)));
        Ok(list!(
            name = pairs().map(|(i, _)| i as i32 + 1).collect::<Vec<_>>(),
            like = pairs().map(|(_, like)| like.of as i32 + 1).collect::<Vec<_>>(),
            same_letters = pairs().map(|(_, like)| like.same_letters).collect::<Vec<_>>()
        ))
    })
}

extendr_module! {
    mod reading;
    fn read_cells_;
    fn detect_separator_;
    fn tidy_text_;
    fn fold_names_;
    fn similar_names_;
}
