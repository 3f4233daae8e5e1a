//! Which byte separates the cells of a file.

use crate::records::Records;

/// Stands for "one column": the ASCII unit separator does not occur in text.
pub const NONE: u8 = 0x1f;
const SAMPLE_ROWS: usize = 300;

type Row = Vec<Vec<u8>>;

/// Chooses the separator from the opening bytes of a file.
pub fn detect(sample: &[u8]) -> u8 {
    let sample = sample.strip_prefix(b"\xef\xbb\xbf").unwrap_or(sample);
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', declared, b'\r' | b'\n', ..] = sample {
        return *declared;
    }
    // An open quote swallows rows; the reader reports it once it knows the separator.
    let found = best_fitting(sample, true).or_else(|| best_fitting(sample, false));
    found.unwrap_or_else(|| if is_spaced_table(sample) { b' ' } else { NONE })
}

fn best_fitting(sample: &[u8], quoted: bool) -> Option<u8> {
    // Commas come last because they also stand inside numbers and names.
    let fits = [b'\t', b';', b'|', b','].map(|separator| {
        let (rows, numbers) = split(sample, separator, quoted);
        let fit = if splits_authorities(&rows) { 0.0 } else { fit(&rows) };
        let is_split = |three: &[Row]| three.iter().all(|row| row.len() > 1);
        let start = rows.windows(rows.len().clamp(1, 3)).position(is_split);
        (separator, fit, start.map_or(usize::MAX, |row| numbers[row]))
    });
    // Punctuation inside the cells can fit nearly as well, but misses the header.
    let best = fits.iter().map(|&(_, fit, _)| fit).fold(0.0, f64::max);
    let good = fits.iter().filter(|&&(_, fit, _)| fit > 0.0 && fit >= best - 0.5);
    good.min_by_key(|&&(_, _, start)| start).map(|&(separator, ..)| separator)
}

/// The first rows that hold something, and their numbers in the file.
fn split(sample: &[u8], separator: u8, quoted: bool) -> (Vec<Row>, Vec<usize>) {
    let mut records = Records::new(sample, separator, quoted);
    let (mut rows, mut numbers) = (Vec::new(), Vec::new());
    while rows.len() < SAMPLE_ROWS && records.advance().unwrap_or(false) {
        let content = records.content().trim_ascii();
        if !content.is_empty() && (records.width() > 1 || content[0] != b'#') {
            rows.push(records.fields().map(<[u8]>::to_vec).collect());
            numbers.push(records.row);
        }
    }
    (rows, numbers)
}

/// How well rows form a table: the share that are split plus the share of the commonest width.
fn fit(rows: &[Row]) -> f64 {
    let mut widths: Vec<usize> = rows.iter().map(Vec::len).filter(|&w| w > 1).collect();
    widths.sort_unstable();
    let commonest = widths.chunk_by(|a, b| a == b).map(<[usize]>::len).max();
    // A title may be as long as a short table, but a stray comma or two make no table.
    let after_title = rows.iter().skip_while(|row| row.len() == 1).count();
    let is_table = 2 * widths.len() > rows.len()
        || (widths.len() >= 3 && 4 * widths.len() > 3 * after_title)
        || (widths.len() >= 2 && rows[0].len() > 1 && rows[0].iter().all(|cell| cell.len() < 20));
    match commonest {
        Some(commonest) if is_table => (widths.len() + commonest) as f64 / rows.len() as f64,
        _ => 0.0,
    }
}

/// True of a plain list such as `Parus major Linnaeus, 1758`, whose years are not counts.
fn splits_authorities(rows: &[Row]) -> bool {
    let is_year = |cell: &[u8]| {
        let year = cell.strip_suffix(b")").unwrap_or(cell);
        year.len() == 4 && (&b"1753"[..]..b"2100").contains(&year) && is_number(year)
    };
    let mut divided = rows.iter().filter(|row| row.len() > 1);
    divided.all(|row| is_year(&row[row.len() - 1]) && row[0].contains(&b' ') && row.len() <= 3)
}

/// Spaces also stand inside names, so they separate only where the rest of the file agrees.
fn is_spaced_table(sample: &[u8]) -> bool {
    let (rows, _) = split(sample, b' ', true);
    let Some(middle) = rows.get(rows.len() / 2).filter(|row| row.len() > 1) else {
        return false;
    };
    let numbers = |row: &Row| row.iter().filter(|cell| is_number(cell)).count();
    let most = |test: &dyn Fn(&Row) -> bool| {
        4 * rows.iter().skip(1).filter(|row| test(row)).count() >= 3 * (rows.len() - 1)
    };
    let has_header = rows.len() > 1 && numbers(&rows[0]) == 0 && rows[0].len() == middle.len();
    most(&|row| row.len() == middle.len())
        && (numbers(middle) >= 2
            || sample.windows(3).any(|bytes| bytes == b"\" \"")
            || (has_header && most(&|row| numbers(row) > 0)))
}

fn is_number(cell: &[u8]) -> bool {
    cell.first().is_some_and(u8::is_ascii_digit)
        && cell.iter().all(|&b| b.is_ascii_digit() || b == b'.')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_are_told_from_punctuation() {
        let cases: [(&str, u8); 11] = [
            ("a,b\n1,2\n", b','),
            ("Birds, spring\na;b;c\nx;1,0;2,0\ny;3,0;4,0\n", b';'),
            ("id\tn\ttaxonomy\na\t1\tk; p; c\nb\t2\tk; p; c\n", b'\t'),
            ("id,n,taxonomy\na,1,k; p; c\nb,2,k; p; c\n", b','),
            ("sep=|\na,b|c\n", b'|'),
            ("\"a\" \"b\"\n\"x y\" 1 2\n\"z\" 3 4\n", b' '),
            ("Parus major\nPica pica\n", NONE),
            ("Parus major 3\nPica pica 4\n", NONE),
            ("Parus major L., 1758\nPica pica (L., 1758)\n", NONE),
            ("sp 1\nsp 2\nsp 1\n", NONE),
            ("", NONE),
        ];
        for (text, expected) in cases {
            assert_eq!(detect(text.as_bytes()), expected, "{text}");
        }
    }
}
