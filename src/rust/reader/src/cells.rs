//! A file as columns of runs of equal cells, each distinct text stored once. Zeros and blanks
//! come in long runs, so memory follows the number of other cells.

use crate::{encoding::Decoder, records::Records, text::tidy};
use foldhash::HashMap;
use std::io::{self, BufRead};

/// The sizes past which a file is refused, as soon as one is crossed.
#[derive(Clone, Copy)]
pub struct Limits {
    /// Rows, empty ones included.
    pub rows: usize,
    /// Runs of equal cells that are not blank.
    pub runs: usize,
    /// Different cells.
    pub texts: usize,
    /// The bytes of those cells.
    pub text_bytes: usize,
}

/// A file within these can be read in 4 GB of memory.
pub const LIMITS: Limits =
    Limits { rows: 15_000_000, runs: 40_000_000, texts: 4_000_000, text_bytes: 250_000_000 };

/// The longest cell that is kept whole, in bytes. Longer ones are outlines or essays, not names.
const MAX_CELL_BYTES: usize = 10_000;
/// A preview of a very wide file stops at this many cells, once it is past any title.
const PREVIEW_CELLS: usize = 2_000_000;
const TITLE_ROWS: usize = 60;

/// How to read.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// The byte between cells.
    pub separator: u8,
    /// Whether `"` encloses cells.
    pub quoted: bool,
    /// Stop after about this many rows.
    pub preview: Option<usize>,
    /// Columns, counted from 0, that are read as blank below the title and header.
    pub skip: &'a [usize],
    /// When to give up.
    pub limits: Limits,
}

/// The cells of a file, without its empty rows.
#[derive(Debug, Default)]
pub struct Cells {
    /// The distinct texts, tidied; the first is blank.
    pub text: Vec<String>,
    /// For each column, its runs from top to bottom: an index into `text` and a length.
    pub columns: Vec<Vec<(u32, u32)>>,
    /// For each row, its number in the file.
    pub line: Vec<u32>,
    /// For each row, how many cells the file gives it.
    pub width: Vec<u32>,
    /// The encoding that the text was read in.
    pub encoding: &'static str,
    /// False when a preview stopped early.
    pub complete: bool,
}

/// Why a file was not read.
#[derive(Debug)]
pub enum Failure {
    /// A quote opens in this row and swallows the rows after it.
    OpenQuote(usize),
    /// The file cannot be read or is past a limit.
    Unreadable(io::Error),
}

/// Reads delimited text in UTF-8 or a legacy code page, calling `poll` now and then.
pub fn read(input: impl BufRead, options: Options, poll: impl Fn()) -> Result<Cells, Failure> {
    let mut records = Records::new(input, options.separator, options.quoted);
    let mut builder = Builder::new(options.skip);
    let (mut cells_read, mut last_width) = (0, 0);
    while records.advance().map_err(Failure::Unreadable)? {
        let rows = builder.cells.line.len();
        let enough = |limit| rows >= limit || (rows > TITLE_ROWS && cells_read > PREVIEW_CELLS);
        if options.preview.is_some_and(enough) {
            return Ok(builder.finish(false));
        }
        if records.row % 64 == 0 {
            poll();
        }
        builder.check(records.row, options.limits)?;
        if is_empty_or_ruled(records.content()) {
            continue;
        }
        if records.content().iter().any(is_line_end)
            && (records.fields()).any(|cell| holds_rows(cell, options.separator, last_width))
        {
            return Err(Failure::OpenQuote(records.row));
        }
        last_width = records.width();
        cells_read += last_width;
        builder.push_row(records.fields(), records.row, last_width);
    }
    builder.check(0, options.limits)?;
    Ok(builder.finish(true))
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn is_empty_or_ruled(content: &[u8]) -> bool {
    let is_space = |b: &u8| *b <= b' ' || matches!(b, b',' | b';' | 0xc2 | 0xa0);
    content.starts_with(b"```")
        || content.iter().all(is_space)
        || (content.len() > 2 && content.iter().all(|b| b"-=: ".contains(b)))
}

/// A remark may run over lines, but its later lines do not each look like a row of the table.
fn holds_rows(cell: &[u8], separator: u8, width: usize) -> bool {
    let separators = |line: &[u8]| line.iter().filter(|&&b| b == separator).count();
    // In prose a space follows the comma.
    let in_prose = |line: &[u8]| line.windows(2).filter(|w| w == &[separator, b' ']).count();
    // A quote that closes in a later row has taken in a whole row's separators on the way.
    let spans_row =
        || cell.iter().any(is_line_end) && separators(cell) - in_prose(cell) >= width - 1;
    let mut later_lines = cell.split(is_line_end).skip(1);
    match width {
        0 | 1 => later_lines.filter(|line| !line.is_empty()).count() > 5,
        2 if separator != b'\t' => later_lines.any(|line| separators(line) > in_prose(line)),
        // Nobody types several tabs in a remark.
        3.. if separator == b'\t' => later_lines.any(|line| separators(line) > 1) || spans_row(),
        _ => spans_row(),
    }
}

#[derive(Default)]
struct Column {
    runs: Vec<(u32, u32)>,
    rows: u32,
    last: Vec<u8>,
}

impl Column {
    fn pad(&mut self, rows: u32) {
        if self.rows < rows {
            self.runs.push((0, rows - self.rows));
            self.rows = rows;
        }
    }
}

struct Builder {
    cells: Cells,
    codes: HashMap<Box<[u8]>, u32>,
    columns: Vec<Column>,
    skipped: Vec<bool>,
    runs: usize,
    text_bytes: usize,
}

impl Builder {
    fn new(skip: &[usize]) -> Self {
        let mut skipped = vec![false; skip.iter().max().map_or(0, |last| last + 1)];
        skip.iter().for_each(|&column| skipped[column] = true);
        Self {
            cells: Cells::default(),
            codes: HashMap::from_iter([(Box::default(), 0)]),
            columns: Vec::new(),
            skipped,
            runs: 0,
            text_bytes: 0,
        }
    }

    fn check(&self, row: usize, limits: Limits) -> Result<(), Failure> {
        let sizes = [
            (row, limits.rows, "rows"),
            (self.runs, limits.runs, "filled cells"),
            (self.codes.len(), limits.texts, "different cells"),
            (self.text_bytes, limits.text_bytes, "bytes of different cells"),
        ];
        sizes.iter().find(|(size, most, _)| size > most).map_or(Ok(()), |(_, most, noun)| {
            let problem = format!("it is past the limit of {} million {noun}", *most as f64 / 1e6);
            Err(Failure::Unreadable(io::Error::other(problem)))
        })
    }

    fn push_row<'a>(&mut self, fields: impl Iterator<Item = &'a [u8]>, line: usize, width: usize) {
        let row = self.cells.line.len();
        self.cells.line.push(line as u32);
        self.cells.width.push(width as u32);
        if self.columns.len() < width {
            self.columns.resize_with(width, Column::default);
        }
        for (index, (field, column)) in fields.zip(&mut self.columns).enumerate() {
            if field.is_empty() || (row > TITLE_ROWS && self.skipped.get(index) == Some(&true)) {
                continue;
            }
            let field = &field[..field.len().min(MAX_CELL_BYTES)];
            match column.runs.last_mut() {
                Some(run) if column.rows as usize == row && column.last == field => run.1 += 1,
                _ => {
                    let code = self.codes.get(field).copied().unwrap_or_else(|| {
                        let code = self.codes.len() as u32;
                        self.codes.insert(field.into(), code);
                        self.text_bytes += field.len();
                        code
                    });
                    column.pad(row as u32);
                    column.runs.push((code, 1));
                    field.clone_into(&mut column.last);
                    self.runs += 1;
                }
            }
            column.rows += 1;
        }
    }

    /// Decodes and tidies each distinct cell once, and joins those that then agree.
    fn finish(self, complete: bool) -> Cells {
        let mut raw = vec![Box::default(); self.codes.len()];
        for (bytes, code) in self.codes {
            raw[code as usize] = bytes;
        }
        let decoder = Decoder::for_cells(raw.iter().map(|bytes| &bytes[..]));
        let mut codes: HashMap<String, u32> = HashMap::default();
        let recode: Vec<u32> = (raw.into_iter())
            .map(|bytes| {
                let next = codes.len() as u32;
                *codes.entry(tidy(&decoder.decode(&bytes))).or_insert(next)
            })
            .collect();
        let mut text = vec![String::new(); codes.len()];
        for (tidied, code) in codes {
            text[code as usize] = tidied;
        }
        let rows = self.cells.line.len() as u32;
        let finish_column = |mut column: Column| {
            column.pad(rows);
            (column.runs.iter_mut()).for_each(|run| run.0 = recode[run.0 as usize]);
            column.runs
        };
        Cells {
            text,
            columns: self.columns.into_iter().map(finish_column).collect(),
            encoding: decoder.name(),
            complete,
            ..self.cells
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COMMAS: Options =
        Options { separator: b',', quoted: true, preview: None, skip: &[], limits: LIMITS };

    fn column(cells: &Cells, index: usize) -> Vec<&str> {
        let expand = |&(code, n): &(u32, u32)| vec![&cells.text[code as usize][..]; n as usize];
        cells.columns[index].iter().flat_map(expand).collect()
    }

    #[test]
    fn ragged_rows_keep_their_numbers_whatever_the_line_end() {
        for end in ["\n", "\r\n", "\r"] {
            let text = "a,b\n\n,\nx, \"1, 2\"\nx\ny\u{a0},3,4".replace('\n', end);
            let cells = read(text.as_bytes(), COMMAS, || ()).unwrap();
            assert_eq!(cells.line, [1, 4, 5, 6]);
            assert_eq!(column(&cells, 0), ["a", "x", "x", "y"]);
            assert_eq!(column(&cells, 1), ["b", "1, 2", "", "3"]);
            assert_eq!(column(&cells, 2), ["", "", "", "4"]);
        }
    }

    #[test]
    fn zeros_take_no_room() {
        let cells = read("0,0\n".repeat(10_000).as_bytes(), COMMAS, || ()).unwrap();
        assert_eq!(cells.columns, [[(1, 10_000)], [(1, 10_000)]]);
    }

    #[test]
    fn each_limit_stops_the_reading_where_it_is_crossed() {
        let text: String = (0..1000).map(|i| format!("{i},a\n")).collect();
        let cases = [
            (Limits { rows: 10, ..LIMITS }, "rows"),
            (Limits { runs: 10, ..LIMITS }, "filled cells"),
            (Limits { texts: 10, ..LIMITS }, "million different cells"),
            (Limits { text_bytes: 10, ..LIMITS }, "bytes"),
        ];
        for (limits, noun) in cases {
            let mut input = text.as_bytes();
            let outcome = read(&mut input, Options { limits, ..COMMAS }, || ());
            assert!(matches!(outcome, Err(Failure::Unreadable(e)) if e.to_string().contains(noun)));
            assert!(input.len() > text.len() - 100);
        }
    }

    #[test]
    fn a_quote_that_closes_in_the_next_row_is_found() {
        let fused = read(&b"a,b,c\n1,\"x,2\n3,y\",4\n"[..], COMMAS, || ());
        assert!(matches!(fused, Err(Failure::OpenQuote(2))));
    }

    #[test]
    fn an_open_quote_is_told_from_a_long_remark() {
        let open = read(&b"a,b\nx,\"1\ny,2\nz,3\n"[..], COMMAS, || ());
        assert!(matches!(open, Err(Failure::OpenQuote(2))));
        let remark = read(&b"a,b\nx,\"wet\ncold, dark\"\n"[..], COMMAS, || ());
        assert_eq!(column(&remark.unwrap(), 1), ["b", "wet cold, dark"]);
    }
}
