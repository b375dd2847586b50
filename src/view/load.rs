//! Compiles all of an application's templates, and checks what they say of each other.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use tera::Tera;

use super::compile::{Surroundings, compile};
use super::sites::{Kind, Sites, Tag};
use super::{ERROR_PAGE, PLAIN_ERROR_PAGE, Views, render};
use crate::container::Container;
use crate::diagnostic::{Place, Problem, Problems, Source};
use crate::pages::ViewId;
use crate::reflect::{Name, Registered, Type};

/// What lists, maps and text have in expressions, but not in Tera.
const BUILT_IN_MEMBERS: [&str; 8] = ["size", "empty", "isEmpty", "length", "keySet", "values", "entrySet", "trim"];

/// The tag that a template is the markup of.
fn tag_of(template: &str) -> Option<String> {
    let name = template.strip_prefix("_tags/")?.strip_suffix(".html")?;
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    Some(Name::new(name).to_string()).filter(|name| is_name && !name.contains('-'))
}

impl Views {
    /// Of two templates with one name, the later wins.
    pub fn load(container: &Container, templates: Vec<(String, Source)>, problems: &mut Problems) -> Self {
        let plain_error_page =
            templates.iter().find(|(name, _)| name == ERROR_PAGE).map(|(_, source)| source.text().to_owned());
        let sources: BTreeMap<String, Source> = templates.into_iter().collect();
        let tag_files = sources.keys().filter_map(|name| tag_of(name)).collect();
        let surroundings = Surroundings { container, tag_files, computed: computed_members(container) };
        let (mut sites, mut compiled, mut is_whole) = (Sites::default(), Vec::new(), true);
        let (mut outlines, mut definitions) = (BTreeMap::new(), HashMap::new());
        for (name, source) in &sources {
            let tag = tag_of(name);
            let parameters: &[&str] = if tag.is_some() { &["tag"] } else { &[] };
            let (text, outline) = compile(source, parameters, &surroundings, &mut sites, problems);
            let defined = outline.components.iter().cloned().chain(tag.iter().map(|tag| format!("s.{tag}")));
            definitions.extend(defined.map(|component| (component, name.clone())));
            outlines.insert(name.clone(), outline);
            is_whole &= text.is_some();
            compiled.push(match (text.unwrap_or_default(), tag) {
                (text, Some(tag)) => {
                    (name.as_str(), format!("{{% component s.{tag}(tag) -%}}{text}{{%- endcomponent %}}"))
                }
                (text, None) => (name.as_str(), text),
            });
        }
        compiled.extend(plain_error_page.map(|text| (PLAIN_ERROR_PAGE, text)));

        let mut tera = Tera::new();
        tera.autoescape_on([""]);
        render::register(&mut tera);
        let added = tera.add_raw_templates(compiled);
        let views =
            Self { tera, sites: Arc::new(sites), sources: sources.into_iter().collect(), outlines, definitions };
        // What Tera says of a template that is missing for our own reasons would only mislead.
        if let Some(error) = added.err().filter(|_| is_whole) {
            let (what, place) = views.explain(&error);
            let hint = if what.starts_with("Function calls") {
                "to call a method, write `<s:out value=\"#{…}\"/>`"
            } else {
                ""
            };
            problems.push(place.iter().fold(Problem::error(what).with_hint(hint), Problem::at));
        }
        views.check_comparisons(problems);
        views
    }

    /// The views that have a template.
    pub fn ids(&self) -> HashSet<ViewId> {
        self.sources.keys().filter(|name| name.ends_with(".html")).map(|name| ViewId::new(name)).collect()
    }

    /// Tera's message, and its place in the template as it was written.
    pub(super) fn explain(&self, error: &tera::Error) -> (String, Option<Place>) {
        use tera::ErrorKind::{CircularExtend, CircularInclude, MissingParent, RenderingError, SyntaxError};
        let line = |name: &str, line| self.sources.get(name).map(|source| source.line(line));
        let text = error.to_string();
        match error.kind() {
            SyntaxError(report) | RenderingError(report) => {
                (report.message().to_owned(), line(report.filename(), report.span().start_line))
            }
            MissingParent { current: name, .. }
            | CircularExtend { tpl: name, .. }
            | CircularInclude { tpl: name, .. } => (text, line(name, 1)),
            _ => {
                // Tera gives these as a finished report, which quotes the compiled line.
                let quoted = text.split_once("-->").and_then(|(what, rest)| {
                    let mut parts = rest.lines().next()?.trim().rsplitn(3, ':').skip(1);
                    let number = parts.next()?.parse().ok()?;
                    Some((what.trim().trim_start_matches("error: ").to_owned(), Some(line(parts.next()?, number)?)))
                });
                quoted.unwrap_or((text, None))
            }
        }
    }

    /// Reports comparisons with no field.
    fn check_comparisons(&self, problems: &mut Problems) {
        let inputs: Vec<&Tag> = self.sites.tags.iter().filter(|tag| matches!(tag.kind, Kind::Input(_))).collect();
        for tag in &self.sites.tags {
            let Some(other) = tag.fixed("for").filter(|_| tag.kind == Kind::ValidateEquality) else { continue };
            let may_name =
                |input: &Tag, name| input.has(name) && input.fixed(name).is_none_or(|written| written == other);
            if !inputs.iter().any(|input| may_name(input, "id") || may_name(input, "name") || input.binds(&other)) {
                let hint = format!("give the field to compare with `id=\"{other}\"`");
                problems.push(Problem::error(format!("there is no field `{other}`")).at(&tag.place).with_hint(hint));
            }
        }
    }
}

fn computed_members(container: &Container) -> HashSet<Name> {
    let fields =
        inventory::iter::<Registered>().flat_map(|known| known.0.fields().iter().map(|field| (known.0, field)));
    let special =
        fields.filter(|(info, field)| matches!((field.ty)().present(), Type::Decimal) || container.guards_fields(info));
    let mut names = container.getter_names();
    names.extend(special.map(|(_, field)| field.canonical().clone()).chain(BUILT_IN_MEMBERS.map(Name::new)));
    names
}
