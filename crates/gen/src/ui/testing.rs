//! Describes an entity's tests, which create its parents and then a row of its own through the pages.

use serde_json::{Value, json};

use super::cells::Member;
use super::site::{self, Site};
use super::{edit, home};
use crate::model::{Entity, Field, Kind};
use crate::template::rust;

pub(super) fn describe(site: &Site, entity: &Entity) -> Value {
    let members = edit::members(site, entity);
    let step = |member: &Member| match member {
        Member::Field(field) if is_filled(site, entity, field) => fill(field),
        Member::Parent(parent, _) if !parent.optional => {
            Some(format!(r#"choose(&mut tab, "{}").await"#, home::control_id(parent)))
        }
        _ => None,
    };
    let steps: Vec<_> = members.iter().filter_map(step).collect();
    let changed = members.iter().find_map(|member| match member {
        Member::Field(field) if field.searchable && !field.key && !field.foreign && !field.email => {
            Some(json!({ "label": field.name.words, "value": text(field, "Changed") }))
        }
        _ => None,
    });
    let mut lineage = Vec::new();
    let creates = can_create(site, entity, &mut Vec::new(), &mut lineage);
    lineage.pop();
    let needs_server = lineage.iter().chain([&entity]).any(|each| meets_schema(site, each));
    json!({
        "import": site::import(entity), "list_view": format!("{}List", site.view(entity)),
        "creates": creates, "chooses": steps.iter().any(|step| step.starts_with("choose")), "steps": steps,
        "ancestors": lineage.iter().map(|each| format!("{}_pages", each.name.snake)).collect::<Vec<_>>(),
        "changed": changed, "needs_server": needs_server,
        "messages": messages(entity).into_iter().map(|(verb, text)| (verb.to_owned(), text.into())).collect::<serde_json::Map<_, _>>(),
    })
}

/// What the Home says after each operation. A bundle's text is a template, so its markers are left out of the name.
pub(super) fn messages(entity: &Entity) -> [(&'static str, String); 3] {
    let words = entity.name.words.replace(['{', '}', '#'], "");
    ["created", "updated", "deleted"].map(|verb| (verb, format!("{words} {verb}.")))
}

/// Whether an empty database can get a row through the pages. It adds the mandatory parents to `order`, eldest
/// first, and then the entity. Rows that must refer to each other in a circle cannot be made one at a time.
fn can_create<'a>(site: &Site<'a>, entity: &'a Entity, path: &mut Vec<&'a str>, order: &mut Vec<&'a Entity>) -> bool {
    if order.iter().any(|known| known.name == entity.name) {
        return true;
    }
    let parents = home::settable(site, entity);
    let is_unknown = |field: &Field| {
        let is_chosen = parents.iter().any(|(parent, _)| parent.fields.contains(&field.name.snake));
        !field.optional && !field.generated && (field.kind == Kind::Other || (field.foreign && !is_chosen))
    };
    if !site::is_editable(entity) || path.contains(&entity.name.pascal.as_str()) || entity.fields.iter().any(is_unknown)
    {
        return false;
    }
    path.push(&entity.name.pascal);
    let can = parents.iter().all(|(parent, target)| parent.optional || can_create(site, target, path, order));
    path.pop();
    order.push(entity);
    can
}

/// Whether its pages read a table that only its schema tells from another, as the tests' SQLite cannot.
pub(super) fn meets_schema(site: &Site, entity: &Entity) -> bool {
    let has_twin = |one: &Entity| {
        let is_twin = |other: &Entity| other.table.eq_ignore_ascii_case(&one.table) && other.schema != one.schema;
        one.schema.is_some() && site.model.entities.iter().any(is_twin)
    };
    has_twin(entity)
        || site.parents(entity).iter().any(|(_, parent)| has_twin(parent))
        || site.children(entity).iter().any(|(_, child, _)| has_twin(child))
}

/// What a row must have, what names it, and what its children refer to.
fn is_filled(site: &Site, entity: &Entity, field: &Field) -> bool {
    let name = &field.name.snake;
    let is_referred_to = site.children(entity).iter().any(|(.., parent)| parent.references.contains(name));
    !field.optional || field.required || is_referred_to || (entity.label.contains(name) && !field.foreign)
}

fn fill(field: &Field) -> Option<String> {
    let label = rust(&field.name.words);
    let value = match &field.kind {
        Kind::Text if field.email || field.name.snake.contains("email") => text(field, "a@example.com"),
        Kind::Text => text(field, "Sample"),
        Kind::Integer | Kind::Float | Kind::Decimal => number(field),
        Kind::Date => "2030-01-02".to_owned(),
        Kind::Time => "09:30".to_owned(),
        Kind::DateTime | Kind::Timestamp => "2030-01-02T09:30".to_owned(),
        Kind::Uuid => "00000000-0000-4000-8000-000000000001".to_owned(),
        Kind::Blob => return Some(format!(r#"tab.attach({label}, "sample.txt", "Sample")"#)),
        Kind::Enum(variants) => return Some(format!("tab.select({label}, {})", rust(&variants.first()?.name))),
        Kind::Bool | Kind::Other => return None,
    };
    Some(format!("tab.fill({label}, {})", rust(&value)))
}

fn text(field: &Field, sample: &str) -> String {
    sample.chars().take(field.max_length.map_or(usize::MAX, |length| length as usize)).collect()
}

/// 1, or the nearest bound.
fn number(field: &Field) -> String {
    let beyond =
        |bound: &Option<String>, side: fn(f64) -> bool| bound.clone().filter(|text| text.parse().is_ok_and(side));
    beyond(&field.min, |min| min > 1.0)
        .or_else(|| beyond(&field.max, |max| max < 1.0))
        .unwrap_or_else(|| "1".to_owned())
}
