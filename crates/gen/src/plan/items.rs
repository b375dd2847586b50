//! Adds a `mod` or `use` line to a Rust file that the user also edits.
//!
//! The parser decides whether the file has it, and whether a place for it is sound. All other lines stay as they are.

use std::collections::HashSet;

use syn::{Item, UseTree};

use crate::error::{Error, Result};

/// The usual file is parsed a few times, however many lines there are.
pub(super) fn add_all(text: &str, lines: &[String]) -> Result<String> {
    add_unchecked(text, lines).map_or_else(|| lines.iter().try_fold(text.to_owned(), |text, line| add(&text, line)), Ok)
}

/// Checks only the end result, and gives none if that is not sound.
fn add_unchecked(text: &str, lines: &[String]) -> Option<String> {
    let known = |text: &str| Some(syn::parse_file(text).ok()?.items.iter().flat_map(names).collect::<HashSet<_>>());
    let (mut wanted, mut text) = (known(text)?, text.to_owned());
    for line in lines {
        let before = wanted.len();
        wanted.extend(names(&syn::parse_str(line).ok()?));
        if wanted.len() > before {
            let old: Vec<&str> = text.lines().collect();
            text = match place(&old, line) {
                Some(at) => joined(&old, at, &[line]),
                None => add(&text, line).ok()?,
            };
        }
    }
    (known(&text)? == wanted).then_some(text)
}

fn joined(lines: &[&str], at: usize, new: &[&str]) -> String {
    [&lines[..at], new, &lines[at..]].concat().join("\n") + "\n"
}

fn add(text: &str, line: &str) -> Result<String> {
    let item: Item = syn::parse_str(line).map_err(|error| Error::new(format!("cannot take `{line}`: {error}")))?;
    let file = syn::parse_file(text).map_err(|error| Error::new(format!("is not valid Rust: {error}")))?;
    let known: Vec<String> = file.items.iter().flat_map(names).collect();
    if names(&item).iter().all(|name| known.contains(name)) {
        return Ok(text.to_owned());
    }
    let lines: Vec<&str> = text.lines().collect();
    let joined = |at: usize, new: &[&str]| joined(&lines, at, new);
    // A line that looks like an item may be in a comment, a text or an inner module.
    let is_sound = |new: &String| syn::parse_file(new).is_ok_and(|new| new.items.contains(&item));
    let among_its_kind = place(&lines, line).map(|at| joined(at, &[line])).filter(is_sound);
    let gap = lines.last().is_some_and(|last| !last.trim().is_empty());
    let apart = || match lines.iter().position(|known| kind(known).is_some_and(|(kind, _)| kind.ends_with("use"))) {
        Some(at) if matches!(item, Item::Mod(_)) => Some(joined(above_notes(&lines, at), &[line, ""])).filter(is_sound),
        _ => None,
    };
    Ok(among_its_kind.or_else(apart).unwrap_or_else(|| joined(lines.len(), &["", line][usize::from(!gap)..])))
}

/// Where the line goes among the others of its kind, in their order.
fn place(lines: &[&str], line: &str) -> Option<usize> {
    let (wanted, name) = kind(line)?;
    let alike = lines
        .iter()
        .enumerate()
        .filter_map(|(at, known)| kind(known).filter(|(kind, _)| *kind == wanted).map(|(_, name)| (at, name)));
    match alike.clone().find(|(_, known)| *known > name) {
        Some((at, _)) => Some(above_notes(lines, at)),
        None => alike.map(|(at, _)| at + 1).next_back(),
    }
}

/// The first of the attributes and comments that belong to a line.
fn above_notes(lines: &[&str], at: usize) -> usize {
    let is_note = |line: &str| {
        line.starts_with("#[") || line.ends_with(")]") || (line.starts_with("//") && !line.starts_with("//!"))
    };
    at - lines[..at].iter().rev().take_while(|line| is_note(line) && !line.starts_with("#!")).count()
}

/// The keyword and the rest of an item that fills one line.
fn kind(line: &str) -> Option<(&'static str, &str)> {
    let (line, _) = line.split_once(';')?;
    let starts =
        [("pub mod ", "mod"), ("pub(crate) mod ", "mod"), ("mod ", "mod"), ("pub use ", "pub use"), ("use ", "use")];
    starts.into_iter().find_map(|(start, kind)| Some((kind, line.strip_prefix(start)?)))
}

/// What an item brings into scope. Modules are apart, since `mod a;` and `use b::a;` may both be wanted.
fn names(item: &Item) -> Vec<String> {
    match item {
        Item::Mod(module) => vec![format!("mod {}", module.ident)],
        Item::Use(item) => leaves(&item.tree),
        _ => Vec::new(),
    }
}

fn leaves(tree: &UseTree) -> Vec<String> {
    match tree {
        UseTree::Path(path) if path.ident == "self" => leaves(&path.tree),
        UseTree::Path(path) if matches!(*path.tree, UseTree::Glob(_)) => vec![format!("{}::*", path.ident)],
        UseTree::Path(path) => leaves(&path.tree),
        UseTree::Name(name) => vec![name.ident.to_string()],
        UseTree::Rename(rename) => vec![rename.rename.to_string()],
        UseTree::Glob(_) => Vec::new(),
        UseTree::Group(group) => group.items.iter().flat_map(leaves).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::add_all;

    #[test]
    fn a_line_goes_among_its_kind_and_steals_no_attribute() {
        for (before, line, after) in [
            ("", "mod a;", "mod a;\n"),
            ("//! Doc.\n", "mod a;", "//! Doc.\n\nmod a;\n"),
            ("mod a;\n#[cfg(test)]\nmod c;", "pub mod b;", "mod a;\npub mod b;\n#[cfg(test)]\nmod c;\n"),
            ("mod a;\n", "pub use a::Model as A;", "mod a;\n\npub use a::Model as A;\n"),
            ("//! Doc.\n\nuse x::*;\n", "mod a;", "//! Doc.\n\nmod a;\n\nuse x::*;\n"),
            ("/*\nmod b;\n*/\n", "mod b;", "/*\nmod b;\n*/\n\nmod b;\n"),
            ("pub(crate)  mod a ; // mine", "pub mod a;", "pub(crate)  mod a ; // mine"),
            ("pub use self::{a::Model as A};", "pub use a::Model as A;", "pub use self::{a::Model as A};"),
        ] {
            assert_eq!(add_all(before, &[line.into(), line.into()]).unwrap(), after);
            assert_eq!(add_all(after, &[line.into()]).unwrap(), after);
        }
    }
}
