//! A place in a file, with the lines around it.

use std::path::PathBuf;

use serde::Serialize;

use super::values::{HIDDEN, has_credentials, shortened};
use crate::config::is_secret;
use crate::diagnostic::{Place, Source, masked};

/// How many lines are shown on each side.
const AROUND: usize = 4;

#[derive(Serialize)]
pub(super) struct Excerpt {
    place: String,
    /// None if the file is not at hand, or may hold a secret.
    lines: Vec<Line>,
}

#[derive(Serialize)]
struct Line {
    number: usize,
    text: String,
    is_marked: bool,
}

impl Excerpt {
    /// A Rust file is looked for under each of `roots`.
    pub fn of(place: &Place, roots: &[PathBuf]) -> Self {
        let on_disk = || roots.iter().find_map(|root| std::fs::read(root.join(place.file())).ok());
        let source = place.source().cloned().or_else(|| Some(Source::decode(place.file(), &on_disk()?)));
        let lines = source.map(|source| lines(&source, place.line())).unwrap_or_default();
        Self { place: place.to_string(), lines }
    }
}

fn lines(source: &Source, marked: usize) -> Vec<Line> {
    let is_settings = (source.name().ends_with(".properties") && !source.name().contains("messages/"))
        || source.text().contains("<component");
    let is_settings = is_settings && !source.name().ends_with(".rs");
    let is_risky =
        |text: &str| has_credentials(text) || (is_settings && text.split(['"', ' ', '=', '<', '>']).any(is_secret));
    // A secret's value need not be on the line that names it.
    let shows_others = !is_settings || !source.text().lines().any(is_risky);
    let around = if shows_others { AROUND } else { 0 };
    let near = (1..).zip(source.text().lines()).take(marked + around).skip(marked.saturating_sub(around + 1));
    let is_safe =
        |text: &str| !is_risky(text) && (shows_others || text.trim_start().starts_with('<') && text.contains('='));
    let line = |(number, text): (usize, &str)| {
        let text = if is_safe(text) { shortened(&masked(source.name(), text)) } else { HIDDEN.to_owned() };
        Line { number, text, is_marked: number == marked }
    };
    near.map(line).collect()
}
