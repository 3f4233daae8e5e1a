//! Finds names that are probably misspellings of one another, in time proportional to their
//! total length: two names one slip apart become equal when a letter is deleted from each or one.

use crate::text::fold;
use foldhash::{fast::FixedState, HashMap};
use std::hash::BuildHasher;

/// Shorter names are mostly codes, among which one letter makes another species.
const MIN_LETTERS: usize = 5;
/// Longer names are sequences or whole lineages.
const MAX_LETTERS: usize = 80;
/// Each name is compared with at most this many that share a deletion.
const MAX_RIVALS: usize = 30;

/// An earlier name that a name resembles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Likeness {
    /// The index of the earlier name.
    pub of: usize,
    /// True when only case, accents or punctuation differ; otherwise one letter does.
    pub same_letters: bool,
}

/// For each name, the first earlier name that it resembles. Give the commonest names first.
pub fn likenesses(names: &[&str]) -> Vec<Option<Likeness>> {
    let folded: Vec<Vec<char>> =
        (names.iter()).map(|name| fold(name, false).chars().collect()).collect();
    let mut found = vec![None; names.len()];
    let mut first: HashMap<&[char], usize> = HashMap::default();
    let mut deletions: Vec<(u64, usize)> = Vec::new();
    let mut shorter = Vec::new();
    for (index, name) in folded.iter().enumerate().filter(|(_, n)| !n.is_empty()) {
        let of = *first.entry(name).or_insert(index);
        if of != index {
            let same_letters = true;
            found[index] = Some(Likeness { of, same_letters });
        } else if is_spelled(name, names[index]) {
            for gap in
                (0..=name.len()).filter(|&gap| !name.get(gap).is_some_and(|c| c.is_numeric()))
            {
                shorter.clear();
                shorter.extend(name.iter().take(gap).chain(name.iter().skip(gap + 1)).copied());
                deletions.push((FixedState::default().hash_one(&shorter), index));
            }
        }
    }
    deletions.sort_unstable();
    deletions.dedup();
    for group in deletions.chunk_by(|a, b| a.0 == b.0) {
        for (place, &(_, index)) in group.iter().enumerate().skip(1) {
            let mut rivals = group[..place.min(MAX_RIVALS)].iter().map(|entry| entry.1);
            if let Some(of) = rivals.find(|&of| is_slip(&folded[of], &folded[index])) {
                if found[index].map_or(true, |known: Likeness| of < known.of) {
                    let same_letters = false;
                    found[index] = Some(Likeness { of, same_letters });
                }
            }
        }
    }
    found
}

/// False of codes and sequences, which nobody spells.
fn is_spelled(folded: &[char], name: &str) -> bool {
    let letters = folded.iter().filter(|c| c.is_alphabetic()).count();
    let is_code = folded.len() <= 8 && !name.chars().any(char::is_lowercase);
    (MIN_LETTERS..=MAX_LETTERS).contains(&letters)
        && !is_code
        && !folded.iter().all(|c| "acgtn".contains(*c))
}

/// One letter added, dropped, changed or swapped with its neighbour, in a word of some length:
/// `Carex sp. A` and `Carex sp. B` are meant to differ.
fn is_slip(a: &[char], b: &[char]) -> bool {
    let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    let same = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let (rest_a, rest_b) = (&a[same..], &b[same..]);
    let changed = match (rest_a, rest_b) {
        ([x, tail @ ..], _) if tail == rest_b => [*x, *x],
        ([x, tail_a @ ..], [y, tail_b @ ..]) if tail_a == tail_b => [*x, *y],
        ([x, y, tail_a @ ..], [v, w, tail_b @ ..]) if (x, y) == (w, v) && tail_a == tail_b => {
            [*x, *y]
        }
        _ => return false,
    };
    let in_word = |c: &&char| c.is_alphabetic();
    let word = a[..same].iter().rev().take_while(in_word).count()
        + rest_a.iter().take_while(in_word).count();
    word >= 4 && !changed.iter().any(|c| c.is_numeric())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compare(a: &str, b: &str) -> Option<bool> {
        likenesses(&[a, b])[1].map(|likeness| likeness.same_letters)
    }

    #[test]
    fn every_single_slip_is_found() {
        let name = "Turdus merula";
        for at in (0..name.len()).filter(|&at| at != 6) {
            let (before, after) = name.split_at(at);
            for slip in [
                format!("{before}{}", &after[1..]),
                format!("{before}z{after}"),
                format!("{before}z{}", &after[1..]),
            ] {
                assert_eq!(compare(name, &slip), Some(false), "{slip}");
            }
        }
        assert_eq!(compare(name, "Turdus meurla"), Some(false));
        assert_eq!(compare(name, "turdus_Merula"), Some(true));
    }

    #[test]
    fn names_meant_to_differ_are_left_alone() {
        for (a, b) in [
            ("Species 11", "Species 12"),
            ("Carex sp. A", "Carex sp. B"),
            ("ACERUB", "ACERUS"),
            ("Parus major", "Parus minor"),
            ("acgtacgtacgt", "acgtacgtacga"),
        ] {
            assert_eq!(compare(a, b), None, "{a}");
        }
    }
}
