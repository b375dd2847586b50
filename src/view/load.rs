//! Compiles all of an application's templates.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use tera::Tera;

use super::compile::{Computed, Surroundings, compile};
use super::sites::Sites;
use super::{AssetUrl, ERROR_PAGE, PLAIN_ERROR_PAGE, Views, render, themes};
use crate::container::Container;
use crate::diagnostic::{Problems, Source};
use crate::i18n::Languages;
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
    pub fn load(
        container: &Container,
        mut templates: Vec<(String, Source)>,
        languages: Arc<Languages>,
        asset_url: AssetUrl,
        problems: &mut Problems,
    ) -> Self {
        let layouts = themes::add_reserved(&languages, &mut templates, problems);
        let plain_error_page =
            templates.iter().find(|(name, _)| name == ERROR_PAGE).map(|(_, source)| source.text().to_owned());
        let sources: BTreeMap<String, Source> = templates.into_iter().collect();
        let tag_files = sources.keys().filter_map(|name| tag_of(name)).collect();
        let kept = sources.iter().filter(|(_, source)| source.name().starts_with("<seam>/"));
        let replaced: HashSet<_> = sources
            .iter()
            .filter(|(_, source)| !source.name().starts_with("<seam>/"))
            .filter_map(|(name, _)| tag_of(name))
            .collect();
        let written_directly =
            kept.filter_map(|(name, _)| tag_of(name)).filter(|tag| !replaced.contains(tag)).collect();
        let surroundings =
            Surroundings { container, tag_files, written_directly, computed: computed_members(container) };
        let (mut sites, mut compiled) = (Sites::default(), BTreeMap::new());
        let (mut outlines, mut definitions) = (BTreeMap::new(), HashMap::new());
        for (name, source) in &sources {
            let tag = tag_of(name);
            let parameters: &[&str] = if tag.is_some() { &["tag"] } else { &[] };
            let (text, outline) = compile(source, parameters, &surroundings, &mut sites, problems);
            let defined = outline.components.iter().cloned().chain(tag.iter().map(|tag| format!("s.{tag}")));
            definitions.extend(defined.map(|component| (component, name.clone())));
            outlines.insert(name.clone(), outline);
            let text = match (text, tag) {
                (Some(text), Some(tag)) => Some(format!("{{% component s.{tag}(tag) -%}}{text}{{%- endcomponent %}}")),
                (text, _) => text,
            };
            compiled.insert(name.clone(), text);
        }
        // It renders outside any request, where no function of ours can be called.
        let plain_error_page =
            plain_error_page.map(|text| text.replace("{{ asset(path='seam/seam.css') }}", &asset_url("seam/seam.css")));
        compiled.extend(plain_error_page.map(|text| (PLAIN_ERROR_PAGE.to_owned(), Some(text))));

        let mut tera = Tera::new();
        tera.autoescape_on([""]);
        render::register(&mut tera, &sites);
        let mut views = Self {
            tera,
            themed: HashMap::new(),
            languages,
            sites: Arc::new(sites),
            sources: sources.into_iter().collect(),
            outlines,
            definitions,
            ahead: HashMap::new(),
            asset_url,
        };
        views.add_to_tera(compiled, problems);
        views.add_layouts(layouts, problems);
        views.check_ids(problems);
        views.ahead = views.find_certain();
        views
    }

    /// The views that have a template.
    pub fn ids(&self) -> HashSet<ViewId> {
        self.sources.keys().filter(|name| name.ends_with(".html")).map(|name| ViewId::new(name)).collect()
    }
}

fn computed_members(container: &Container) -> Computed {
    let fields =
        inventory::iter::<Registered>().flat_map(|known| known.0.fields().iter().map(|field| (known.0, field)));
    let special =
        fields.filter(|(info, field)| matches!((field.ty)().present(), Type::Decimal) || container.guards_fields(info));
    let special = special.map(|(_, field)| field.canonical().clone()).chain(BUILT_IN_MEMBERS.map(Name::new));
    Computed { getters: container.getter_names(), special: special.collect() }
}
