//! Describes an entity's Home: what it does with parents, and how it finds children.

use std::collections::{BTreeMap, BTreeSet};

use heck::ToLowerCamelCase;
use serde_json::{Value, json};

use super::site::{self, Site};
use crate::model::{Child, Entity, Field, Kind, Parent};

/// The members that a Home has already.
const INHERITED: &str = "cancel clear_instance clone create_instance created_message default deleted_message entity_manager \
                         handle_not_found home id id_defined instance load_instance managed persist rebase refresh \
                         remove update updated_message wire";

pub(super) fn describe(site: &Site, entity: &Entity) -> Value {
    let (parents, children) = (settable(site, entity), site.children(entity));
    let mut imports = BTreeSet::from([site::import(entity)]);
    imports.extend(parents.iter().map(|(_, target)| site::import(target)));
    imports.extend(children.iter().flat_map(|(_, target, _)| [site::import(target), &target.module]));
    let selected = parents.iter().filter(|(parent, _)| has_select(entity, parent));
    let choices: BTreeMap<_, _> = selected.map(|(_, target)| (choices(target), site::type_of(target))).collect();
    json!({
        "imports": Vec::from_iter(imports).join(", "),
        "parents": parents.iter().map(|(own, target)| parent(site, entity, own, target)).collect::<Vec<_>>(),
        "choices": choices.iter().map(|(getter, rust)| json!({ "getter": getter, "type": rust })).collect::<Vec<_>>(),
        "children": children.iter().map(|(own, target, parent)| child(entity, own, target, parent)).collect::<Vec<_>>(),
        "ordered": children.iter().any(|(_, target, parent)| order(target, parent).next().is_some()),
    })
}

/// The parents that the edit page lets the user choose.
pub(super) fn settable<'a>(site: &Site<'a>, entity: &'a Entity) -> Vec<(&'a Parent, &'a Entity)> {
    site.parents(entity).into_iter().filter(|(parent, _)| is_settable(entity, parent)).collect()
}

pub(super) fn is_settable(entity: &Entity, parent: &Parent) -> bool {
    site::is_editable(entity) && fields(entity, &parent.fields).all(|field| !field.generated || field.key)
}

pub(super) fn getter(name: &str) -> String {
    if INHERITED.split(' ').any(|taken| taken == name) { format!("{name}_rows") } else { name.to_owned() }
}

fn choices(target: &Entity) -> String {
    format!("{}_choices", target.name.snake)
}

/// A select binds one column, and keeps a value that it has no option for. So no other parent may have that select.
fn has_select(entity: &Entity, parent: &Parent) -> bool {
    parent.fields.len() == 1 && entity.parents.iter().find(|other| other.fields == parent.fields) == Some(parent)
}

fn fields<'a>(entity: &'a Entity, names: &[String]) -> impl Iterator<Item = &'a Field> + Clone {
    names.iter().filter_map(|name| entity.field(name))
}

pub(super) fn parent(site: &Site, entity: &Entity, parent: &Parent, target: &Entity) -> Value {
    let pairs = || fields(entity, &parent.fields).zip(fields(target, &parent.references));
    let assigned = pairs().map(|(own, other)| {
        let value = format!("parent.{}", other.name.snake);
        let value = match (own.optional, other.optional) {
            _ if own.rust != other.rust => converted(own, other, &value),
            (true, false) => format!("Some({value})"),
            (false, true) => format!("{value}.unwrap_or_default()"),
            _ => value,
        };
        format!("row.{} = {value}", own.name.snake)
    });
    let optional = fields(entity, &parent.fields).filter(|field| field.optional);
    let cleared: Vec<_> = optional.map(|field| format!("row.{} = None", field.name.snake)).collect();
    let select = pairs().next().filter(|_| has_select(entity, parent));
    json!({
        "name": parent.name.snake, "property": parent.name.camel, "pascal": parent.name.pascal, "words": parent.name.words,
        "type": site::type_of(target), "view": site.view(target), "optional": parent.optional,
        "parameter": site::parameter(entity, &parent.name), "id": control_id(parent),
        "assigned": block(assigned.collect()), "cleared": (!cleared.is_empty()).then(|| block(cleared)),
        "locks": fields(entity, &parent.fields).all(|field| field.key),
        "choices": choices(target), "choices_property": choices(target).to_lower_camel_case(),
        "select": select.map(|(own, other)| json!({ "property": own.name.camel, "reference": other.name.camel })),
    })
}

/// The id of the select or button by which a parent is chosen.
pub(super) fn control_id(parent: &Parent) -> String {
    format!("choose-{}", parent.name.snake.replace('_', "-"))
}

/// For a foreign key whose type is not that of the column that it refers to.
fn converted(own: &Field, other: &Field, value: &str) -> String {
    let value = if other.optional { format!("{value}.unwrap_or_default()") } else { value.to_owned() };
    let text = if other.kind == Kind::Text { value } else { format!("{value}.to_string()") };
    match (own.kind == Kind::Text, own.optional) {
        (true, true) => format!("Some({text})"),
        (true, false) => text,
        (false, true) => format!("{text}.parse().ok()"),
        (false, false) => format!("{text}.parse().unwrap_or_default()"),
    }
}

/// Statements as the body of a closure.
fn block(statements: Vec<String>) -> String {
    match &statements[..] {
        [only] => only.clone(),
        _ => format!("{{ {}; }}", statements.join("; ")),
    }
}

fn child(entity: &Entity, child: &Child, target: &Entity, parent: &Parent) -> Value {
    let column = |field: &Field| format!("{}::Column::{}", target.module, field.name.pascal);
    let pairs = fields(target, &parent.fields).zip(fields(entity, &parent.references));
    let filters = pairs.clone().map(|(own, other)| format!(".filter({}.eq(row.{}))", column(own), other.name.snake));
    let order = order(target, parent).map(|key| format!(".order_by_asc({})", column(key)));
    json!({
        "getter": getter(&child.name.snake), "type": site::type_of(target), "module": target.module,
        "filters": filters.collect::<String>(), "order": order.collect::<String>(),
        "nullable": pairs.filter(|(_, other)| other.optional).map(|(_, other)| &other.name.snake).collect::<Vec<_>>(),
    })
}

/// The parts of a child's key that tell it from its siblings.
fn order<'a>(child: &'a Entity, parent: &Parent) -> impl Iterator<Item = &'a Field> {
    child.keys().filter(move |key| site::has_rows(child) && !parent.fields.contains(&key.name.snake))
}
