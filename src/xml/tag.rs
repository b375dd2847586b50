//! Reads the inside of a start tag, since the tokenizer does not say where attributes are.
//!
//! Names are checked and attributes are distinct. Prefixes are not resolved here.

use std::collections::HashSet;

use super::{Attribute, BLANKS, mistake, references};
use crate::diagnostic::{Place, Problem};

/// The name and attributes in `inside`, which starts at `start`, just past the `<`.
pub(super) fn read<'a>(inside: &'a str, start: &Place) -> Result<(&'a str, Vec<Attribute>), Problem> {
    let place_of = |rest: &str| start.after(inside.len() - rest.len());
    let Some((element, mut rest)) = split_name(inside) else {
        return Err(mistake(start, "expected an element's name after `<`", "write `&lt;` for the character itself"));
    };
    let mut attributes = Vec::new();
    let mut seen = HashSet::new();
    loop {
        let next = rest.trim_start_matches(BLANKS);
        if next.is_empty() {
            return Ok((element, attributes));
        }
        let place = place_of(next);
        let Some((name, after_name)) = split_name(next).filter(|_| next.len() < rest.len()) else {
            let hint = "look for a missing blank, quote or `>` just before this";
            return Err(mistake(&place, format!("expected an attribute or the end of `<{element}>`"), hint));
        };
        let Some((quote, from_value)) = split_opening_quote(after_name) else {
            return Err(mistake(&place, format!("`{name}` needs a value in quotes"), format!("write `{name}=\"…\"`")));
        };
        let value_place = place_of(from_value);
        let Some((written, after_value)) = from_value.split_once(quote) else {
            return Err(mistake(&place, format!("the value of `{name}` is never closed"), format!("add `{quote}`")));
        };
        if let Some(at) = written.find('<') {
            let hint = "write `&lt;`, or `lt` in an expression; or is a closing quote missing?";
            return Err(mistake(&value_place.after(at), format!("the value of `{name}` holds a `<`"), hint));
        }
        if !seen.insert(name) {
            return Err(mistake(&place, format!("`<{element}>` has `{name}` twice"), "remove one of them"));
        }
        let value = references::resolve(&written.replace(BLANKS, " "), &value_place)?;
        attributes.push(Attribute { name: name.to_owned(), value, place, value_place });
        rest = after_value;
    }
}

fn split_name(text: &str) -> Option<(&str, &str)> {
    let end = text.find(|c: char| !c.is_alphanumeric() && !"_-.:".contains(c)).unwrap_or(text.len());
    let (name, rest) = text.split_at(end);
    let starts_well = |part: &str| part.starts_with(|c: char| c.is_alphabetic() || c == '_');
    (name.split(':').all(starts_well) && name.matches(':').count() <= 1).then_some((name, rest))
}

fn split_opening_quote(after_name: &str) -> Option<(char, &str)> {
    let value = after_name.trim_start_matches(BLANKS).strip_prefix('=')?.trim_start_matches(BLANKS);
    ['"', '\''].into_iter().find_map(|quote| Some((quote, value.strip_prefix(quote)?)))
}
