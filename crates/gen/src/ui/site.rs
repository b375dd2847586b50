//! Which entities have pages, and the names by which those pages reach each other.
//!
//! A name that stands in an address depends only on its own entity, so pages that were generated at
//! different times agree on it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::error::Result;
use crate::model::{Child, Entity, Field, Kind, Model, Name, Parent};
use crate::names;
use crate::plan::Plan;
use crate::project::Project;

/// The parameters and variables that the pages or the framework use themselves.
const TAKEN: &str = "cid conversationId conversationName conversationPropagation dataPages dir each firstResult from \
                     hasParents logic parentConversationId pick picking pid sort tag";

#[derive(Clone)]
pub(super) struct Site<'a> {
    pub model: &'a Model,
    pub library: String,
    by_name: BTreeMap<&'a str, &'a Entity>,
    with_pages: BTreeSet<&'a str>,
    /// Those whose views are `fooList` rather than `FooList`.
    small: BTreeSet<String>,
}

impl<'a> Site<'a> {
    pub fn read(project: &Project, model: &'a Model, plan: &Plan) -> Result<Self> {
        let templates: BTreeSet<_> = plan.files("templates")?.into_iter().collect();
        let has = |stem: &str| templates.contains(&format!("templates/{stem}List.html"));
        let names = || model.entities.iter().map(|entity| &entity.name);
        Ok(Self {
            model,
            library: project.library(),
            by_name: model.entities.iter().map(|entity| (entity.name.pascal.as_str(), entity)).collect(),
            with_pages: names()
                .filter(|name| has(&name.pascal) || has(&name.camel))
                .map(|name| &*name.pascal)
                .collect(),
            small: names().filter(|name| has(&name.camel)).map(|name| name.pascal.clone()).collect(),
        })
    }

    pub fn with_small_views(mut self, name: &str) -> Self {
        self.small.extend((!self.with_pages.contains(name)).then(|| name.to_owned()));
        self
    }

    /// The site once these entities have pages, and all that must be written for that.
    pub fn with_pages_of(&self, asked: &[&'a Entity]) -> (Self, Vec<&'a Entity>) {
        let (mut site, mut written, mut done) = (self.clone(), asked.to_vec(), 0);
        site.with_pages.extend(asked.iter().map(|entity| entity.name.pascal.as_str()));
        while let Some(&entity) = written.get(done) {
            let targets = entity.parents.iter().filter_map(|parent| self.by_name.get(parent.entity.as_str()));
            written
                .extend(targets.filter(|target| !target.grants_access && site.with_pages.insert(&target.name.pascal)));
            done += 1;
        }
        (site, written)
    }

    pub fn has_pages(&self, entity: &Entity) -> bool {
        self.with_pages.contains(entity.name.pascal.as_str())
    }

    /// What its views' names start with.
    pub fn view<'e>(&self, entity: &'e Entity) -> &'e str {
        if self.small.contains(&entity.name.pascal) { &entity.name.camel } else { &entity.name.pascal }
    }

    /// The parents that can be linked to. The columns of any other are plain fields.
    pub fn parents<'e>(&self, entity: &'e Entity) -> Vec<(&'e Parent, &'a Entity)> {
        let linked = |parent: &'e Parent| {
            let target = *self.by_name.get(parent.entity.as_str())?;
            let are_open = |of: &Entity, names: &[String]| {
                names.iter().all(|name| of.field(name).is_some_and(|field| !field.secret && field.kind != Kind::Blob))
            };
            let is_usable =
                has_rows(target) && are_open(entity, &parent.fields) && are_open(target, &parent.references);
            // A getter that the entity lacks is written with its pages.
            (is_usable && self.has_pages(target) && (parent.has_getter || self.has_pages(entity)))
                .then_some((parent, target))
        };
        entity.parents.iter().filter_map(linked).collect()
    }

    pub fn children<'e>(&self, entity: &'e Entity) -> Vec<(&'e Child, &'a Entity, &'a Parent)> {
        let linked = |child: &'e Child| {
            let target = *self.by_name.get(child.entity.as_str()).filter(|target| self.has_pages(target))?;
            let (parent, _) = self.parents(target).into_iter().find(|(parent, _)| parent.name.snake == child.parent)?;
            Some((child, target, parent))
        };
        entity.children.iter().filter_map(linked).collect()
    }

    /// What every template is told of its entity.
    pub fn describe(&self, entity: &Entity) -> Value {
        let (name, row) = (&entity.name, variable(entity));
        let keys = keys(entity).into_iter().map(|(parameter, field)| {
            let part = if entity.keys().count() > 1 { format!(".{}", field.name.camel) } else { String::new() };
            json!({ "parameter": parameter, "binding": format!("{}Home.id{part}", name.camel) })
        });
        let article = if noun(&name.words).starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" };
        json!({
            "library": self.library, "type": type_of(entity), "module": entity.module, "view": self.view(entity),
            "home": format!("{}Home", name.camel), "home_type": format!("{}Home", name.pascal),
            "list": format!("{}List", name.camel), "list_type": format!("{}List", name.pascal),
            "words": name.words, "plural": name.plural, "noun": noun(&name.words), "nouns": noun(&name.plural),
            "a_noun": format!("{article} {}", noun(&name.words)),
            "row": row.snake, "row_property": row.camel,
            "editable": is_editable(entity), "keys": keys.collect::<Vec<_>>(),
        })
    }
}

/// Whether an address can name one row.
pub(super) fn has_rows(entity: &Entity) -> bool {
    !entity.keyless && entity.keys().all(|key| !key.secret && !matches!(key.kind, Kind::Blob | Kind::Other))
}

pub(super) fn is_editable(entity: &Entity) -> bool {
    has_rows(entity) && !entity.read_only
}

fn is_taken(camel: &str) -> bool {
    TAKEN.split(' ').any(|taken| taken == camel) || names::is_reserved(camel)
}

/// Each part of the key with its page parameter: `albumId`, whether the field is `id` or `album_id`.
pub(super) fn keys(entity: &Entity) -> Vec<(String, &Field)> {
    let (name, mut keys) = (&entity.name, Vec::<(String, &Field)>::new());
    for field in entity.keys() {
        let mut parameter = match field.name.snake.starts_with(&format!("{}_", name.snake)) {
            true => field.name.camel.clone(),
            false => format!("{}{}", name.camel, field.name.pascal),
        };
        let is_own = |parameter: &str| matches!(parameter.strip_prefix(&name.camel), Some("From" | "Home" | "List"));
        while is_taken(&parameter) || is_own(&parameter) || keys.iter().any(|(other, _)| *other == parameter) {
            parameter += "Key";
        }
        keys.push((parameter, field));
    }
    keys
}

/// The `<s:param>` tags that name the row at this expression.
pub(super) fn key_params(entity: &Entity, row: &str) -> String {
    let param = |(name, field): (String, &Field)| {
        format!(r##"<s:param name="{name}" value="#{{{row}.{}}}"/>"##, field.name.camel)
    };
    keys(entity).into_iter().map(param).collect()
}

/// The page parameter for one of an entity's fields or parents.
pub(super) fn parameter(entity: &Entity, member: &Name) -> String {
    let is_key = |name: &str| keys(entity).iter().any(|(key, field)| key == name && field.name != *member);
    let is_component = |name: &str| matches!(name.strip_prefix(&entity.name.camel), Some("Home" | "List" | "Query"));
    if !(is_taken(&member.camel) || is_key(&member.camel) || is_component(&member.camel)) {
        return member.camel.clone();
    }
    let members = entity.fields.iter().map(|field| &field.name).chain(entity.parents.iter().map(|parent| &parent.name));
    let mut name = format!("by{}", member.pascal);
    while members.clone().any(|other| other.camel == name) {
        name += "Value";
    }
    name
}

/// What a template calls a row, as Tera and as an expression spell it.
pub(super) struct Variable {
    pub snake: String,
    pub camel: String,
}

pub(super) fn variable(entity: &Entity) -> Variable {
    match is_taken(&entity.name.camel) {
        true => Variable { snake: "row".into(), camel: "row".into() },
        // An expression would look for `line_2` as `line2`, and miss it.
        false if entity.name.snake.contains(char::is_numeric) => {
            Variable { snake: entity.name.camel.clone(), camel: entity.name.camel.clone() }
        }
        false => Variable { snake: entity.name.snake.clone(), camel: entity.name.camel.clone() },
    }
}

pub(super) fn type_of(entity: &Entity) -> String {
    if entity.exported { entity.name.pascal.clone() } else { format!("{}::Model", entity.module) }
}

/// What to import from `entities` for [`type_of`].
pub(super) fn import(entity: &Entity) -> &str {
    if entity.exported { &entity.name.pascal } else { &entity.module }
}

/// Words as they stand inside a sentence. An acronym keeps its capitals.
pub(super) fn noun(words: &str) -> String {
    let mut letters = words.chars();
    match letters.next() {
        Some(first) if !letters.as_str().starts_with(char::is_uppercase) => {
            first.to_lowercase().chain(letters).collect()
        }
        _ => words.to_owned(),
    }
}

/// The attribute `label` and a space, unless the framework makes the same words from the name.
pub(super) fn label_attribute(name: &Name) -> String {
    let is_plain = noun(&name.words) == name.snake.replace('_', " ") && !name.snake.contains(char::is_numeric);
    if is_plain { String::new() } else { format!(r#"label="{}" "#, crate::template::html(&name.words)) }
}
