//! One record at a time from delimited bytes, on `csv_core`.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use std::io::{self, BufRead};

/// The longest record, in bytes. Two million species names fit.
const MAX_RECORD_BYTES: usize = 1 << 28;
/// The most cells in a record.
const MAX_COLUMNS: usize = 2_000_000;

/// A stream of records. Spaces before a field are skipped, so `a, "b, c"` has two fields.
pub struct Records<R> {
    input: R,
    parser: Reader,
    separator: u8,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// The row that a spreadsheet would show for the current record.
    pub row: usize,
    after_return: bool,
}

impl<R: BufRead> Records<R> {
    pub fn new(input: R, separator: u8, quoted: bool) -> Self {
        Self {
            input,
            parser: ReaderBuilder::new().delimiter(separator).quoting(quoted).build(),
            separator,
            bytes: vec![0; 1 << 12],
            ends: Vec::new(),
            row: 0,
            after_return: false,
        }
    }

    /// Moves to the next record; false at the end of the input.
    pub fn advance(&mut self) -> io::Result<bool> {
        self.skip_empty_lines()?;
        self.row += 1;
        self.ends.clear();
        let (mut used, mut at_field_start) = (0, true);
        loop {
            let buffer = self.input.fill_buf()?;
            if at_field_start && buffer.first() == Some(&b' ') {
                self.input.consume(1);
                continue;
            }
            let (result, read, written) = self.parser.read_field(buffer, &mut self.bytes[used..]);
            self.after_return = read > 0 && buffer[read - 1] == b'\r';
            self.input.consume(read);
            used += written;
            at_field_start = false;
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::OutputFull if used < MAX_RECORD_BYTES => {
                    self.bytes.resize(2 * self.bytes.len(), 0);
                }
                ReadFieldResult::Field { record_end } if self.ends.len() < MAX_COLUMNS => {
                    self.ends.push(used);
                    if record_end {
                        self.drop_field_made_by_trailing_space();
                        return Ok(true);
                    }
                    at_field_start = true;
                }
                ReadFieldResult::End => return Ok(false),
                _ => {
                    return Err(io::Error::other(format!(
                        "row {} is past the limit of {MAX_COLUMNS} cells or 256 MB",
                        self.row
                    )))
                }
            }
        }
    }

    /// The number of fields in the current record.
    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// The fields of the current record, without surrounding ASCII space.
    pub fn fields(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.ends.iter().scan(0, |start, &end| {
            let field = &self.bytes[*start..end];
            *start = end;
            Some(field.trim_ascii())
        })
    }

    /// The fields of the current record, end to end.
    pub fn content(&self) -> &[u8] {
        &self.bytes[..self.ends.last().copied().unwrap_or(0)]
    }

    /// The parser would skip these itself, but not count them.
    fn skip_empty_lines(&mut self) -> io::Result<()> {
        while let Some(&byte @ (b'\r' | b'\n')) = self.input.fill_buf()?.first() {
            self.row += usize::from(byte == b'\r' || !self.after_return);
            self.after_return = byte == b'\r';
            self.input.consume(1);
        }
        Ok(())
    }

    fn drop_field_made_by_trailing_space(&mut self) {
        if self.separator == b' ' && matches!(self.ends[..], [.., a, b] if a == b) {
            self.ends.pop();
        }
    }
}
