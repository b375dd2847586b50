//! Checks a `.properties` file: Seam's settings, or a bundle of messages.

use std::collections::HashMap;

use super::walk::File;
use super::{Run, leniency, tokens};
use crate::config::{Property, every_property, printable_place};
use crate::diagnostic::{Problem, Problems, Source};
use crate::el::ast::{Node, Part};
use crate::i18n::Bundle;
use crate::reflect::Name;

pub(super) fn is_settings(file: &File) -> bool {
    matches!(file.name.as_str(), "components.properties" | "seam.properties")
}

impl Run<'_> {
    pub(super) fn properties(&mut self, file: &File, bytes: &[u8], found: &mut Problems) {
        let source = &Source::decode(file.label(), bytes);
        if let Some(at) = other_code_page(source.text()).filter(|_| std::str::from_utf8(bytes).is_err()) {
            let problem = Problem::warning("the file is read as Latin-1, but seems to be in another code page");
            found.push(problem.at(&source.place(at)).with_hint("save it as UTF-8"));
        }
        if let Some(at) = source.text().find('\0') {
            let problem = Problem::error("this is not a text file").at(&source.place(at));
            return found.push(problem.with_hint("save it as UTF-8"));
        }
        let Some(properties) = found.keep(every_property(source)) else { return };
        repeated_keys(&properties, found);
        if is_settings(file) || file.name.contains("message") {
            properties.iter().filter_map(unresolved).for_each(|problem| found.push(problem));
        }
        if !is_settings(file) {
            self.bundle(source, found);
        }
    }

    fn bundle(&mut self, source: &Source, found: &mut Problems) {
        let (mut bundle, mut refused) = (Bundle::default(), Problems::default());
        bundle.load(source, &mut refused);
        // Seam parsed a text only when it showed it.
        refused.iter().for_each(|problem| found.push(leniency::accepted(problem)));
        for text in bundle.texts() {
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

fn repeated_keys(properties: &[Property], found: &mut Problems) {
    let mut seen = HashMap::new();
    for property in properties {
        let Some(earlier) = seen.insert(Name::new(&property.key), property) else { continue };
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
