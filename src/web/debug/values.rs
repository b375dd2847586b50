//! Variables as text, within bounds and without their secrets.

use serde::Serialize;

use crate::config::is_secret;
use crate::container::Context;
use crate::diagnostic::Result;
use crate::reflect::{Name, Object, Peek, Step, Value};

const DEEPEST: usize = 6;
const MOST_ITEMS: usize = 25;
const MOST_LINES: usize = 200;
const MOST_VARIABLES: usize = 200;
const LONGEST_TEXT: usize = 300;
pub(super) const HIDDEN: &str = "(hidden)";
/// It repeats rows that other variables hold, under their primary keys, which may be secret.
const SNAPSHOTS: &str = "seam.persistence.snapshots";

#[derive(Clone, Default, Serialize)]
pub(super) struct Variables {
    shown: Vec<Variable>,
    left_out: usize,
}

#[derive(Clone, Serialize)]
struct Variable {
    name: String,
    /// A simple value, or else the type.
    summary: String,
    /// Its parts, one a line and indented.
    parts: String,
}

impl Variables {
    pub fn of(context: &dyn Context) -> Self {
        Self::new(context.names().into_iter().map(|name| (name.to_string(), Ok(context.get(&name)))).collect())
    }

    pub fn new(mut all: Vec<(String, Result<Value>)>) -> Self {
        all.retain(|(name, _)| name != SNAPSHOTS);
        all.sort_by_cached_key(|(name, _)| (name.starts_with("seam."), name.clone()));
        let left_out = all.len().saturating_sub(MOST_VARIABLES);
        let variable = |(name, value): (String, Result<Value>)| {
            let mut lines = Vec::new();
            let summary = match &value {
                Ok(value) => describe(Some(&name), value, 0, &mut lines),
                Err(_) => "(stored by another build)".to_owned(),
            };
            if lines.len() > MOST_LINES {
                lines.truncate(MOST_LINES);
                lines.push("…".to_owned());
            }
            Variable { name: shortened(&name), summary, parts: lines.join("\n") }
        };
        Self { shown: all.into_iter().take(MOST_VARIABLES).map(variable).collect(), left_out }
    }
}

/// Gives the value's own line, and adds those of its parts.
fn describe(name: Option<&str>, value: &dyn Object, depth: usize, lines: &mut Vec<String>) -> String {
    let (summary, count) = match value.peek() {
        Peek::Null => return "null".to_owned(),
        _ if name.is_some_and(names_a_secret) => return HIDDEN.to_owned(),
        Peek::Text(text) if has_credentials(text) => return HIDDEN.to_owned(),
        Peek::Text(text) => return format!("\"{}\"", shortened(text).replace('\n', "\\n")),
        Peek::Scalar(scalar) => return scalar.to_string(),
        variant @ Peek::Variant(..) => return variant.variant_name().unwrap_or_default().to_owned(),
        Peek::List(count) => (format!("list of {count}"), count),
        Peek::Map(count) => (format!("map of {count}"), count),
        Peek::Struct(info) => (info.label().to_owned(), 0),
    };
    if depth == DEEPEST {
        return format!("{summary} …");
    }
    let (indent, mut index) = ("  ".repeat(depth), 0);
    let mut add = |key: Option<&str>, part: Option<&dyn Object>| {
        if lines.len() <= MOST_LINES && (count == 0 || index < MOST_ITEMS) {
            let at = lines.len();
            lines.push(String::new());
            let text = part.map_or_else(|| HIDDEN.to_owned(), |part| describe(key, part, depth + 1, lines));
            lines[at] = format!("{indent}{}: {text}", key.map_or_else(|| index.to_string(), shortened));
        }
        index += 1;
    };
    match value.peek() {
        Peek::Struct(info) => info.fields().iter().enumerate().for_each(|(at, field)| {
            add(Some(field.name), value.child(&Step::Field(at)).filter(|_| !field.secret));
        }),
        _ => value.items(&mut |key, item| add(key, Some(item))),
    }
    if count > MOST_ITEMS {
        lines.push(format!("{indent}… and {} more", count - MOST_ITEMS));
    }
    summary
}

/// A field is hidden for its name too, since nobody has to remember to mark it.
fn names_a_secret(name: &str) -> bool {
    let words = Name::new(name).snake().to_lowercase();
    is_secret(&format!("_{words}"))
        || ["session_id", "sessionid", "passphrase", "apikey"].iter().any(|word| words.contains(word))
}

/// Whether it holds a URL like `postgres://user:password@host`.
pub(super) fn has_credentials(text: &str) -> bool {
    text.split("://").skip(1).any(|rest| rest.split(['/', ' ']).next().is_some_and(|host| host.contains('@')))
}

pub(super) fn shortened(text: &str) -> String {
    crate::web::shortened(text, LONGEST_TEXT)
}
