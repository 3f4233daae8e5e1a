//! Decodes the distinct cells of a file that does not say how it is encoded.

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, MACINTOSH, UTF_8, WINDOWS_1252};
use std::borrow::Cow;

const SAMPLE_CELLS: usize = 5000;

/// How to decode each cell of one file.
pub struct Decoder {
    legacy: &'static Encoding,
    /// Files joined from several sources can be UTF-8 but for a few cells.
    mixed: bool,
}

impl Decoder {
    pub fn for_cells<'a>(cells: impl Iterator<Item = &'a [u8]>) -> Self {
        let (mut valid, mut invalid) = (0, Vec::new());
        for cell in cells.filter(|cell| !cell.is_ascii()) {
            if std::str::from_utf8(cell).is_ok() {
                valid += 1;
            } else if invalid.len() < SAMPLE_CELLS {
                invalid.push(cell);
            }
        }
        let mixed = valid >= invalid.len();
        let has_stray_bytes = mixed && !invalid.is_empty();
        let legacy = if has_stray_bytes { WINDOWS_1252 } else { guess(&invalid.join(&b'\n')) };
        Self { legacy, mixed }
    }

    pub fn name(&self) -> &'static str {
        if self.mixed { UTF_8 } else { self.legacy }.name()
    }

    pub fn decode<'a>(&self, cell: &'a [u8]) -> Cow<'a, str> {
        let legacy = |bytes| self.legacy.decode_without_bom_handling(bytes).0;
        match std::str::from_utf8(cell) {
            Ok(text) if self.mixed => Cow::Borrowed(text),
            Err(_) if self.mixed => (cell.utf8_chunks())
                .flat_map(|chunk| [Cow::Borrowed(chunk.valid()), legacy(chunk.invalid())])
                .collect::<String>()
                .into(),
            _ => legacy(cell),
        }
    }
}

fn guess(sample: &[u8]) -> &'static Encoding {
    if sample.is_empty() {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new();
    detector.feed(sample, false);
    detector.feed(b"\n", true);
    let detected = detector.guess(None, false);
    if sample.windows(3).any(|run| run.iter().all(|&b| b > 127)) {
        return detected;
    }
    // A few accents in Latin text are too little for the detector, which also never says Mac Roman.
    let plenty = sample.iter().filter(|&&b| b > 127 && b != 0xa0).count() >= 30;
    let candidates = if plenty {
        [detected, WINDOWS_1252, MACINTOSH]
    } else {
        [WINDOWS_1252, MACINTOSH, detected]
    };
    let oddities = |encoding: &&'static Encoding| oddities(&encoding.decode(sample).0);
    candidates.into_iter().min_by_key(oddities).unwrap_or(UTF_8)
}

/// Counts characters that would not follow a small letter in a word.
fn oddities(text: &str) -> usize {
    let expected = |c: char| c.is_ascii() || c.is_lowercase() || "\u{a0}’”»°²–—…´".contains(c);
    let pairs = text.chars().zip(text.chars().skip(1));
    pairs.filter(|&(before, c)| before.is_lowercase() && !expected(c)).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251};

    #[test]
    fn a_stray_byte_does_not_spoil_the_rest() {
        let cells: [&[u8]; 2] = ["forêt dégagée".as_bytes(), b"for\xc3\xaat d\xe9gag\xc3\xa9e"];
        assert_eq!(Decoder::for_cells(cells.into_iter()).decode(cells[1]), "forêt dégagée");
    }

    #[test]
    fn common_code_pages_are_recognised() {
        let cases = [
            (WINDOWS_1252, "Año"),
            (WINDOWS_1252, "Parus\u{a0}major"),
            (MACINTOSH, "Relevés de forêt"),
            (WINDOWS_1251, "Большая синица"),
            (SHIFT_JIS, "シジュウカラ"),
            (GBK, "物种名称和个体数量"),
        ];
        for (encoding, text) in cases {
            let bytes = encoding.encode(text).0;
            let decoder = Decoder::for_cells(std::iter::once(&bytes[..]));
            assert_eq!(decoder.decode(&bytes), text);
        }
    }
}
