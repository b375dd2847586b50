//! The values that browsers know for the plain headers. They ignore any other, and so lose the protection.

use crate::diagnostic::suggest;

const REFERRER_POLICIES: [&str; 8] = [
    "no-referrer",
    "no-referrer-when-downgrade",
    "origin",
    "origin-when-cross-origin",
    "same-origin",
    "strict-origin",
    "strict-origin-when-cross-origin",
    "unsafe-url",
];

/// The error is what is wrong with a setting's value, and a hint.
pub(super) fn check(key: &str, value: &str) -> Result<(), (String, String)> {
    match key {
        "headers.content-type-options" => one_of(value, &["nosniff", "off"]),
        "headers.frame-options" => one_of(value, &["DENY", "SAMEORIGIN", "off"]),
        "headers.referrer-policy" => value.split(',').try_for_each(|policy| one_of(policy, &REFERRER_POLICIES)),
        _ => transport(value),
    }
}

fn one_of(word: &str, known: &[&str]) -> Result<(), (String, String)> {
    let word = word.trim();
    match known.iter().any(|each| each.eq_ignore_ascii_case(word)) {
        true => Ok(()),
        false => Err((format!("browsers do not know `{word}`"), suggest(word, known))),
    }
}

fn transport(value: &str) -> Result<(), (String, String)> {
    let wrong = |what: String| Err((what, "write it as in `max-age=31536000; includeSubDomains`".to_owned()));
    let mut seen = Vec::new();
    for directive in value.split(';').map(str::trim).filter(|directive| !directive.is_empty()) {
        let (name, age) = directive.split_once('=').map_or((directive, None), |(name, age)| (name, Some(age)));
        one_of(name, &["max-age", "includeSubDomains", "preload"])?;
        let name = name.trim().to_ascii_lowercase();
        let is_number = |age: &str| !age.is_empty() && age.bytes().all(|byte| byte.is_ascii_digit());
        match (name == "max-age", age.map(|age| is_number(age.trim().trim_matches('"')))) {
            _ if seen.contains(&name) => return wrong(format!("it has `{name}` twice")),
            (true, Some(true)) | (false, None) => seen.push(name),
            (true, _) => return wrong("`max-age` needs a number of seconds".to_owned()),
            (false, _) => return wrong(format!("`{directive}` takes no value")),
        }
    }
    if seen.iter().any(|name| name == "max-age") { Ok(()) } else { wrong("it has no `max-age`".to_owned()) }
}
