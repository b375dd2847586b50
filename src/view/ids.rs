//! Checks the fields and elements that tags name, against those of every template.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;

use super::Views;
use super::sites::{Kind, Tag};
use crate::diagnostic::{Problem, Problems, misspelling_of};
use crate::reflect::Name;

/// An `id` attribute as far as it is fixed, and what ends that part.
static ID: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(r#"\s(?i:id)\s*=\s*["']?([^\s"'{#>]*)(.?)"#).ok());

#[derive(Default)]
struct Known {
    whole: BTreeSet<String>,
    /// The starts of those that are computed.
    starts: BTreeSet<String>,
}

impl Known {
    fn may_have(&self, wanted: &str) -> bool {
        self.whole.contains(wanted) || self.starts.iter().any(|start| wanted.starts_with(start))
    }
}

impl Views {
    pub(super) fn check_ids(&self, problems: &mut Problems) {
        self.check_fields(problems);
        if self.sites.has_partial_updates {
            self.check_regions(problems);
        }
    }

    fn check_regions(&self, problems: &mut Problems) {
        let (elements, (fields, _)) = (self.elements(), self.fields());
        for tag in self.sites.tags.iter().filter(|tag| tag.kind != Kind::Custom) {
            for (attribute, ids) in ["update", "live"].into_iter().filter_map(|name| Some((name, tag.fixed(name)?))) {
                let is_flag = |id: &str| attribute == "live" && matches!(id, "true" | "false" | "live");
                let is_known =
                    |id: &str| id.is_empty() || is_flag(id) || elements.may_have(id) || fields.whole.contains(id);
                for id in ids.split(|c: char| c == ',' || c.is_whitespace()).filter(|id| !is_known(id)) {
                    let hint = match misspelling_of(id.trim_start_matches('#'), &elements.whole) {
                        _ if id.strip_prefix('#').is_some_and(is_known) => "leave out the `#`".to_owned(),
                        Some(near) => format!("did you mean `{near}`?"),
                        None => format!("give an element `id=\"{id}\"`"),
                    };
                    let problem = Problem::error(format!("no template has an element with the id `{id}`"));
                    problems.push(problem.with_hint(hint).at(&tag.place.seek(attribute).seek(id)));
                }
            }
        }
    }

    fn check_fields(&self, problems: &mut Problems) {
        let names_field = |tag: &&Tag| matches!(tag.kind, Kind::ValidateEquality | Kind::Label | Kind::Message);
        let wanted: Vec<_> =
            self.sites.tags.iter().filter(names_field).filter_map(|tag| Some((tag, tag.fixed("for")?))).collect();
        if wanted.is_empty() {
            return;
        }
        let (elements, (fields, properties)) = (self.elements(), self.fields());
        for (tag, name) in wanted {
            let is_element = tag.kind == Kind::Label && elements.may_have(&name);
            if !(is_element || fields.may_have(&name) || properties.contains(&Name::new(&name))) {
                let what = format!("there is no field `{name}`");
                let problem = match misspelling_of(&name, &fields.whole) {
                    Some(near) => Problem::error(what).with_hint(format!("did you mean `{near}`?")),
                    None if tag.kind == Kind::ValidateEquality => {
                        Problem::error(what).with_hint(format!("give the field to compare with `id=\"{name}\"`"))
                    }
                    None => Problem::warning(what).with_hint(format!("give the field `id=\"{name}\"`")),
                };
                problems.push(problem.at(&tag.place.seek("for").seek(&name)));
            }
        }
    }

    fn elements(&self) -> Known {
        let mut known = Known::default();
        let own = self.sources.iter().filter(|(name, _)| !self.is_built_in(name));
        for found in own.flat_map(|(_, source)| ID.iter().flat_map(|id| id.captures_iter(source.text()))) {
            if matches!(&found[2], "{" | "#") { &mut known.starts } else { &mut known.whole }
                .insert(found[1].to_owned());
        }
        known
    }

    /// What each input answers to, and the bound names, which may be spelt either way.
    fn fields(&self) -> (Known, BTreeSet<Name>) {
        let (mut known, mut properties) = (Known::default(), BTreeSet::new());
        for input in self.sites.tags.iter().filter(|tag| matches!(tag.kind, Kind::Input(_))) {
            for attribute in ["id", "name"].into_iter().filter(|attribute| input.has(attribute)) {
                match input.fixed(attribute) {
                    Some(text) => known.whole.extend([text.replace('.', "-"), text]),
                    None => drop(known.starts.insert(String::new())),
                }
            }
            let path = input.bound_path().unwrap_or("field");
            let bound = [path, path.rsplit('.').next().unwrap_or(path)];
            known.whole.extend(bound.map(str::to_owned).into_iter().chain([path.replace('.', "-")]));
            properties.extend(bound.map(Name::new));
        }
        (known, properties)
    }
}
