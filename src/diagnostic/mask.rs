//! Keeps the secrets in a line of XML out of a report that quotes the line.

use std::sync::LazyLock;

use regex::{Captures, Regex};

const NAMES: &str = "credentials|secret|password|key";

/// The line with a `*` for each character of a secret, so that columns stay where they are. The
/// line may be malformed, since that is often why it is quoted. An expression or token is no secret.
pub(crate) fn masked(file: &str, line: &str) -> String {
    static SECRET: LazyLock<Regex> = LazyLock::new(|| {
        let name = format!("(?:{NAMES})");
        let as_attribute = format!(r#"{name}\s*=\s*(?:"([^"]*)|'([^']*)|([^\s>]*))"#);
        let as_text = format!(
            r#"(?:<[\w:]*[\w-]|name\s*=\s*["'][\w.-]*){name}["']?\s*(?:value\s*=\s*(?:"([^"]*)|'([^']*))|>(?:<value>)?(<!.*|[^<]*))"#
        );
        Regex::new(&format!(r"(?i){as_attribute}|{as_text}|<\w+:key>([^<]*)")).expect("it is well formed")
    });
    // The pattern takes long to build, and most lines cannot match it.
    let lower = line.to_ascii_lowercase();
    let may_match = !line.is_ascii() || NAMES.split('|').any(|name| lower.contains(name));
    if !file.ends_with(".xml") || !may_match {
        return line.to_owned();
    }
    let hide = |found: &Captures<'_>| match found.iter().skip(1).flatten().next() {
        Some(value) if !value.as_str().starts_with("#{") && !is_token(value.as_str()) => {
            format!("{}{}", &found[0][..found[0].len() - value.len()], "*".repeat(value.as_str().chars().count()))
        }
        _ => found[0].to_owned(),
    };
    SECRET.replace_all(line, hide).into_owned()
}

fn is_token(value: &str) -> bool {
    (value.starts_with('@') && value.ends_with('@')) || (value.starts_with("${") && value.ends_with('}'))
}
