//! The two normal forms of a cell: tidy, which users see, and folded, which is only compared.

use unicode_normalization::{char::is_combining_mark, UnicodeNormalization};

/// Removes what cannot be seen: stray, doubled and no-break spaces, control characters, leftover
/// quotes, and the difference between composed and decomposed accents.
pub fn tidy(text: &str) -> String {
    let mut tidied = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        let before = tidied.len();
        tidied.extend(word.chars().filter(|&c| !is_invisible(c)).map(narrow));
        if tidied.len() > before {
            tidied.push(' ');
        }
    }
    let bare = unquote(tidied.trim_end()).trim();
    if bare.is_ascii() {
        bare.to_owned()
    } else {
        bare.nfc().collect()
    }
}

/// East Asian keyboards type digits and their marks at full width.
fn narrow(c: char) -> char {
    match c {
        '０'..='９' | '．' | '，' | '＋' | '－' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    }
}

fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
        || ('\u{202a}'..='\u{202e}').contains(&c)
}

fn unquote(text: &str) -> &str {
    [("=\"", '"'), ("\"", '"'), ("'", '\''), ("“", '”')]
        .iter()
        .find_map(|&(open, close)| {
            let inner = text.strip_prefix(open)?.strip_suffix(close)?;
            (!inner.contains(close)).then_some(inner)
        })
        .unwrap_or(text)
}

/// Small letters and digits without accents, in words divided by single spaces.
/// With `split_camel_case`, `eventID` and `Plot12` are two words each.
pub fn fold(text: &str, split_camel_case: bool) -> String {
    let mut folded = String::with_capacity(text.len());
    let mut previous = ' ';
    for c in text.nfkd().filter(|&c| !is_combining_mark(c)) {
        if c.is_alphanumeric() {
            let turns = (previous.is_lowercase() && c.is_uppercase())
                || previous.is_numeric() != c.is_numeric();
            let new_word = !previous.is_alphanumeric() || (split_camel_case && turns);
            if new_word && !folded.is_empty() {
                folded.push(' ');
            }
            folded.extend(c.to_lowercase());
        }
        previous = c;
    }
    folded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tidying_keeps_what_is_visible() {
        assert_eq!(tidy("\u{feff} Parus\u{a0} major\u{200b} "), "Parus major");
        assert_eq!(tidy("Cre\u{301}pis"), "Crépis");
        assert_eq!(tidy("１２．０"), "12.0");
        assert_eq!(tidy("=\"007\""), "007");
        assert_eq!(tidy("Rosa 'Peace'"), "Rosa 'Peace'");
    }

    #[test]
    fn folding_divides_words() {
        assert_eq!(fold("#Espèce_eventID2", true), "espece event id 2");
        assert_eq!(fold("Parus_MaJor.", false), "parus major");
    }
}
