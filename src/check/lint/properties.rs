//! Checks a `.properties` file, which holds Seam's settings or a bundle of messages, or a Fluent bundle.

use std::collections::HashMap;

use super::walk::File;
use super::{Run, leniency, tokens};
use crate::config::{Property, every_property, printable_place};
use crate::diagnostic::{Problem, Problems, Source};
use crate::el::ast::{Node, Part};
use crate::i18n::{Entries, canonical_key};
use crate::reflect::Name;

pub(super) fn is_settings(file: &File) -> bool {
    matches!(file.name.as_str(), "components.properties" | "seam.properties")
}

impl Run<'_> {
    pub(super) fn fluent(&mut self, file: &File, bytes: &[u8], found: &mut Problems) {
        let (Some(source), mut entries) = (Self::decode(file, bytes, found), Entries::default()) else { return };
        entries.add_fluent(&source, found);
        entries
            .iter()
            .flat_map(|(_, entry)| entry.expressions())
            .for_each(|text| self.port.mention(text, self.built_in));
    }

    fn decode(file: &File, bytes: &[u8], found: &mut Problems) -> Option<Source> {
        let source = Source::decode(file.label(), bytes);
        if let Some(at) = other_code_page(source.text()).filter(|_| std::str::from_utf8(bytes).is_err()) {
            let problem = Problem::warning("the file is read as Latin-1, but seems to be in another code page");
            found.push(problem.at(&source.place(at)).with_hint("save it as UTF-8"));
        }
        if let Some(at) = source.text().find('\0') {
            let problem = Problem::error("this is not a text file").at(&source.place(at));
            found.push(problem.with_hint("save it as UTF-8"));
            return None;
        }
        Some(source)
    }

    pub(super) fn properties(&mut self, file: &File, bytes: &[u8], found: &mut Problems) {
        let Some(source) = &Self::decode(file, bytes, found) else { return };
        let Some(properties) = found.keep(every_property(source)) else { return };
        repeated_keys(&properties, is_settings(file), found);
        if is_settings(file) || file.name.contains("message") {
            properties.iter().filter_map(unresolved).for_each(|problem| found.push(problem));
        }
        if !is_settings(file) {
            self.bundle(source, found);
        }
    }

    fn bundle(&mut self, source: &Source, found: &mut Problems) {
        let (mut bundle, mut refused) = (Entries::default(), Problems::default());
        bundle.add_properties(source, &mut refused);
        // Seam parsed a text only when it showed it.
        refused.iter().for_each(|problem| found.push(leniency::accepted(problem)));
        for text in bundle.iter().flat_map(|(_, entry)| entry.expressions()) {
            self.port.mention(text, self.built_in);
            let number = text.parts().unwrap_or_default().iter().find_map(|part| match part {
                Part::Eval(Node::Int(number @ 0..=9)) => Some(number),
                _ => None,
            });
            if let Some((number, place)) = number.zip(text.place()) {
                let what = format!("`#{{{number}}}` is the number {number}, not an argument");
                found.push(Problem::warning(what).at(place).with_hint(format!("write `{{{number}}}`")));
            }
        }
    }
}

/// Where four accented letters or signs follow each other, which no language of Latin-1 needs.
fn other_code_page(text: &str) -> Option<usize> {
    let mut run = 0;
    text.find(|c| {
        run = if ('\u{a1}'..='\u{ff}').contains(&c) { run + 1 } else { 0 };
        run == 4
    })
}

/// A setting is one however its name is spelt, while a message's key is exact.
fn repeated_keys(properties: &[Property], are_settings: bool, found: &mut Problems) {
    let mut seen = HashMap::new();
    for property in properties {
        let name = if are_settings { Name::new(&property.key) } else { Name::stored(canonical_key(&property.key)) };
        let Some(earlier) = seen.insert(name, property) else { continue };
        let (key, line) = (&property.key, earlier.place.line());
        let (what, hint) = match (earlier.key == *key, earlier.value == property.value) {
            (true, true) => (format!("`{key}` is set twice"), format!("line {line} says the same; remove one")),
            (true, false) => (format!("`{key}` is set twice"), format!("this replaces the value on line {line}")),
            (false, true) => continue,
            (false, false) => (
                format!("`{key}` and `{}` are one key here", earlier.key),
                format!("this replaces the value on line {line}; rename one"),
            ),
        };
        found.push(Problem::warning(what).at(&printable_place(key, &property.place)).with_hint(hint));
    }
}

fn unresolved(property: &Property) -> Option<Problem> {
    let what = format!("`{}` holds the build token `{}`", property.key, tokens::find(&property.value)?);
    // A secret may look like a token by chance, and must not be printed.
    let problem = Problem::warning(what).at(&property.place).with_hint("nothing replaces it; write the value itself");
    (!crate::config::is_secret(&property.key)).then_some(problem)
}
