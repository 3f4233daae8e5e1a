//! Holds the source to the floors that `lib.rs` names, and every crate to having no circles.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module or an item, from its crate's root.
type Name = Vec<String>;
/// The source of each module, without its comments or its tests.
type Sources = BTreeMap<Name, String>;

fn read_crate(folder: &str) -> Sources {
    fn visit(path: &Path, name: Name, sources: &mut Sources) {
        for entry in fs::read_dir(path).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_string_lossy().into_owned();
            let own = name.iter().cloned().chain(Some(stem).filter(|s| s != "mod" && s != "lib"));
            if path.is_dir() {
                visit(&path, own.collect(), sources);
            } else {
                let text = fs::read_to_string(&path).unwrap();
                let code = text.lines().take_while(|line| !line.ends_with("mod tests {"));
                let code = code.filter(|line| !line.trim_start().starts_with("//"));
                sources.insert(own.collect(), code.collect::<Vec<_>>().join("\n"));
            }
        }
    }
    let mut sources = Sources::new();
    visit(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), Name::new(), &mut sources);
    sources
}

/// Every path in the text, with `a::{b, c}` spelt out as `a::b` and `a::c`.
fn paths(text: &str) -> Vec<Name> {
    let (mut found, mut groups) = (Vec::new(), Vec::<Name>::new());
    for piece in text.split_inclusive(|c: char| !(c.is_alphanumeric() || c == '_' || c == ':')) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '_');
        let mut path = groups.last().cloned().unwrap_or_default();
        path.extend(word.split("::").filter(|part| !part.is_empty()).map(str::to_owned));
        if piece.ends_with("::{") {
            groups.push(path);
        } else if !word.is_empty() && path.len() > 1 {
            found.push(path);
        }
        if piece.ends_with('}') {
            groups.pop();
        }
    }
    found
}

/// What `module` names of its own crate.
fn named_by(module: &Name, sources: &Sources) -> Vec<Name> {
    let absolute = |path: Name| {
        let up = path.iter().take_while(|part| *part == "super").count();
        let within = [&module[..module.len() - up], &path[up..]].concat();
        match path[0].as_str() {
            "crate" => Some(path[1..].to_vec()),
            _ => (up > 0 || sources.contains_key(&within[..=module.len()])).then_some(within),
        }
    };
    paths(&sources[module]).into_iter().filter_map(absolute).collect()
}

/// The module that defines `item`, following a parent's re-export to its child.
fn home(item: &Name, sources: &Sources) -> Name {
    let depth = (0..=item.len()).rev().find(|&depth| sources.contains_key(&item[..depth])).unwrap();
    let module = item[..depth].to_vec();
    let passed_on = named_by(&module, sources).into_iter().find(|other| {
        other.starts_with(&module) && other.len() > depth + 1 && other.last() == item.get(depth)
    });
    passed_on.map_or(module, |other| home(&other, sources))
}

/// Pairs of siblings, of which the first, or something inside it, uses the second.
fn uses(sources: &Sources) -> BTreeSet<(Name, Name)> {
    let mut pairs = BTreeSet::new();
    for user in sources.keys() {
        for used in named_by(user, sources).iter().map(|item| home(item, sources)) {
            if let Some(fork) = user.iter().zip(&used).position(|(a, b)| a != b) {
                pairs.insert((user[..=fork].to_vec(), used[..=fork].to_vec()));
            }
        }
    }
    pairs
}

/// The uses that remain once every module that uses nothing has been taken away, repeatedly.
fn circles(sources: &Sources) -> BTreeSet<(Name, Name)> {
    let mut pairs = uses(sources);
    loop {
        let users: BTreeSet<Name> = pairs.iter().map(|pair| pair.0.clone()).collect();
        let before = pairs.len();
        pairs.retain(|pair| users.contains(&pair.1));
        if pairs.len() == before {
            return pairs;
        }
    }
}

#[test]
fn every_module_uses_only_lower_floors() {
    let mut floors = BTreeMap::new();
    for row in include_str!("../src/lib.rs").lines().filter_map(|line| line.strip_prefix("//! | "))
    {
        if let Ok(floor) = row[..1].parse::<u8>() {
            floors.extend(row.split('`').skip(1).step_by(2).map(|module| (module, floor)));
        }
    }
    let sources = read_crate("src");
    let modules = sources.keys().filter(|name| name.len() == 1).map(|name| name[0].as_str());
    assert!(modules.eq(floors.keys().copied()), "lib.rs must give every module a floor");
    let between_floors: Vec<_> = uses(&sources).into_iter().filter(|p| p.0.len() == 1).collect();
    assert!(!between_floors.is_empty());
    for (user, used) in between_floors {
        assert!(floors[used[0].as_str()] < floors[user[0].as_str()], "{user:?} uses {used:?}");
    }
}

#[test]
fn no_modules_use_each_other_in_a_circle() {
    for folder in ["src", "../src", "../reader/src"] {
        assert_eq!(circles(&read_crate(folder)), BTreeSet::new(), "in {folder}");
    }
}

#[test]
fn a_circle_is_found_through_groups_and_re_exports() {
    let name = |path: &str| path.split_terminator("::").map(str::to_owned).collect::<Name>();
    let mut sources = Sources::from(
        [
            ("", ""),
            ("a", "pub use one::{One, Other};"),
            ("a::one", "use crate::{a::two::Two};"),
            ("a::two", "fn f() { super::Other::new() }"),
        ]
        .map(|(path, text)| (name(path), text.to_owned())),
    );
    assert_eq!(circles(&sources).len(), 2);
    sources.insert(name("a::two"), String::new());
    assert!(circles(&sources).is_empty());
}
