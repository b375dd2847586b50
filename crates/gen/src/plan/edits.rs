//! The edits of the menu, the bundle, the list of migrations and `Cargo.toml`.
//!
//! Each changes nothing if the file has what it adds, in whatever form the user has given it.

use seam::__private::tool;
use toml_edit::{Array, DocumentMut, InlineTable, Item, Table, value};

use crate::error::{Error, Result};
use crate::template::{html, property};

/// An entry that is commented out counts, so that it does not come back.
pub(super) fn menu(text: &str, label: &str, view: &str) -> String {
    let (label, view) = (html(label), html(view));
    if ['"', '\''].iter().any(|quote| text.contains(&format!("view={quote}{view}{quote}"))) {
        return text.to_owned();
    }
    let entry =
        format!(r#"<li><s:link view="{view}" propagation="none" includePageParams={{false}}>{label}</s:link></li>"#);
    let mut lines: Vec<&str> = text.lines().collect();
    // An entry within a condition, a comment or an inner list is no neighbour to sort by.
    let mut depth = 0usize;
    let later = lines.iter().position(|line| {
        let count = |marks: [&str; 5]| marks.iter().map(|mark| line.matches(mark).count()).sum::<usize>();
        let is_outermost = depth == 0;
        let known = line.strip_prefix("<li>").and_then(|line| line.strip_suffix("</s:link></li>")?.rsplit('>').next());
        if known.is_none() {
            depth += count(["{% if", "{% for", "{#", "<!--", "<ul"]);
            depth = depth.saturating_sub(count(["{% endif", "{% endfor", "#}", "-->", "</ul"]));
        }
        let is_later = known.is_some_and(|known| known.to_lowercase() > label.to_lowercase());
        is_outermost && (is_later || line.starts_with(r#"{% include "admin/_menu.html""#))
    });
    lines.insert(later.unwrap_or(lines.len()), &entry);
    lines.join("\n") + "\n"
}

pub(super) fn message(text: &str, key: &str, value: &str) -> String {
    let sets_key = |line: &str| line.contains(key) && tool::properties(line).iter().any(|(known, _)| known == key);
    if text.contains(key) && text.lines().any(sets_key) {
        return text.to_owned();
    }
    let end = if text.is_empty() || text.ends_with('\n') { "" } else { "\n" };
    // A last line that goes on would swallow the new one.
    let gap = if text.trim_end_matches('\n').ends_with('\\') { "\n" } else { "" };
    format!("{text}{end}{gap}{key}={}\n", property(value))
}

pub(super) fn migration(text: &str, module: &str) -> Result<String> {
    let (code, entry) = (without_comments(text), format!("Box::new({module}::Migration)"));
    if code.contains(&format!("{module}::Migration")) {
        return Ok(text.to_owned());
    }
    let start = code.find("fn migrations").and_then(|at| Some(at + code[at..].find("vec![")? + "vec![".len()));
    let mut depth = 1;
    let closes = |c: char| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        depth == 0
    };
    let Some(end) = start.and_then(|start| Some(start + code[start..].find(closes)?)) else {
        return Err(Error::new(format!("has no `fn migrations` with a `vec![…]` to put `{entry}` in")));
    };
    let last = code[..end].trim_end();
    let comma = if last.ends_with(['[', ',']) { "" } else { "," };
    let (before, between, after) = (&text[..last.len()], &text[last.len()..end], &text[end..]);
    Ok(match between.rsplit_once('\n') {
        Some((notes, indent)) => format!("{before}{comma}{notes}\n{indent}    {entry},\n{indent}{after}"),
        None if last.ends_with('[') => format!("{before}{between}{entry}{after}"),
        None => format!("{before}{comma}{between} {entry}{after}"),
    })
}

/// The text with blanks for its comments, so that offsets stay.
fn without_comments(text: &str) -> String {
    let (mut code, mut rest) = (String::new(), text);
    while let Some(start) = [rest.find("//"), rest.find("/*")].into_iter().flatten().min() {
        let end = if rest[start..].starts_with("//") { "\n" } else { "*/" };
        let length = rest[start..].find(end).map_or(rest.len() - start, |at| at + end.len());
        code.extend([&rest[..start], &" ".repeat(length)]);
        rest = &rest[start + length..];
    }
    code + rest
}

pub(super) fn dependency(text: &str, name: &str, version: &str, features: &[String]) -> Result<String> {
    let mut manifest: DocumentMut = text.parse().map_err(|error| Error::new(format!("is not valid: {error}")))?;
    let odd = || Error::new(format!("has an entry for `{name}` that cannot be understood"));
    let table =
        manifest.entry("dependencies").or_insert(Item::Table(Table::new())).as_table_like_mut().ok_or_else(odd)?;
    if !table.contains_key(name) {
        let was_sorted = table.iter().map(|(name, _)| name).is_sorted();
        table.insert(name, value(version));
        if was_sorted {
            table.sort_values();
        }
    }
    let entry = table.get_mut(name).ok_or_else(odd)?;
    let listed = entry.get("features").and_then(Item::as_array).cloned().unwrap_or_default();
    let missing: Vec<_> = features.iter().filter(|new| !listed.iter().any(|old| old.as_str() == Some(new))).collect();
    if !missing.is_empty() {
        if let Some(version) = entry.as_str() {
            *entry = value(InlineTable::from_iter([("version", version)]));
        }
        let list = entry.as_table_like_mut().ok_or_else(odd)?.entry("features").or_insert(value(Array::new()));
        let list = list.as_array_mut().ok_or_else(odd)?;
        missing.into_iter().for_each(|feature| list.push(feature));
        entry.as_inline_table_mut().into_iter().for_each(InlineTable::fmt);
    }
    Ok(manifest.to_string())
}

#[cfg(test)]
mod tests {
    use super::{dependency, message, migration};

    #[test]
    fn a_migration_goes_last_however_the_list_is_written() {
        for (before, after) in [
            ("vec![]", "vec![Box::new(m2::Migration)]"),
            ("vec![Box::new(A)]", "vec![Box::new(A), Box::new(m2::Migration)]"),
            (
                "vec![\n    a[0] // m2::Migration ]\n]",
                "vec![\n    a[0], // m2::Migration ]\n    Box::new(m2::Migration),\n]",
            ),
        ] {
            let [before, after] = [before, after].map(|list| format!("fn migrations() {{ {list} }}"));
            assert_eq!(migration(&before, "m2").unwrap(), after);
            assert_eq!(migration(&after, "m2").unwrap(), after);
        }
        assert!(migration("fn migrations() { all() }", "m2").unwrap_err().to_string().contains("vec!"));
    }

    #[test]
    fn a_dependency_gains_only_what_it_lacks() {
        let add = |text: &str, name| dependency(text, name, "2", &["x".to_owned()]).unwrap();
        let before = "[dependencies]\na = \"1\"\n# Mine.\nc = { path = \"c\" }\n";
        let after = add(&add(&add(before, "a"), "b"), "c");
        let lines = [r#"a = { version = "1", features = ["x"] }"#, r#"b = { version = "2", features = ["x"] }"#];
        assert_eq!(
            after,
            format!("[dependencies]\n{}\n# Mine.\nc = {{ path = \"c\", features = [\"x\"] }}\n", lines.join("\n"))
        );
        assert_eq!(add(&after, "c"), after);
    }

    #[test]
    fn a_text_that_the_user_reworded_stays() {
        assert_eq!(message("a.b : mine", "a.b", "ours"), "a.b : mine");
        assert_eq!(message("a.bc=mine", "a.b", "ours"), "a.bc=mine\na.b=ours\n");
    }
}
