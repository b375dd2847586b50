//! The Rust file of an entity. The template has its layout; this works out its attributes.

use std::collections::{BTreeSet, HashMap};

use serde_json::{Value, json};

use super::catalogue::{Column, Initial};
use super::design::Draft;
use super::{label, literal};
use crate::error::Result;
use crate::model::{Child, Entity, FOLDER, Field, Kind, Name, Parent, humanise};
use crate::plan::Plan;
use crate::template::template;

/// Adds the files of the drafts, and their lines in `mod.rs`.
pub fn plan(plan: &mut Plan, drafts: &[Draft], kept: &[&Entity]) -> Result<()> {
    let written = drafts.iter().map(|draft| (&draft.entity, true));
    let all = kept.iter().map(|entity| (*entity, false)).chain(written);
    let others = Others(all.map(|(entity, is_written)| (&*entity.name.pascal, (entity, is_written))).collect());
    let root = format!("{FOLDER}/mod.rs");
    for draft in drafts {
        let Name { snake, pascal, .. } = &draft.entity.name;
        plan.file(format!("{FOLDER}/{snake}.rs"), render(draft, &others)?);
        plan.item(&root, &format!("pub mod {snake};"));
        plan.item(&root, &format!("pub use {snake}::Model as {pascal};"));
    }
    Ok(())
}

/// Every entity by its name, and whether it is being written.
struct Others<'a>(HashMap<&'a str, (&'a Entity, bool)>);

impl Others<'_> {
    /// How `own` writes an item of the other entity's module.
    fn path(&self, own: &Entity, other: &str, item: &str) -> String {
        if own.name.pascal == other { item.to_owned() } else { format!("{}::{item}", self.0[other].0.module) }
    }
}

fn render(draft: &Draft, others: &Others) -> Result<String> {
    let Draft { entity, table } = draft;
    let pairs = || entity.fields.iter().zip(&table.columns);
    let ends = entity.parents.iter().map(|parent| (&parent.entity, &parent.name));
    let ends: Vec<_> = ends.chain(entity.children.iter().map(|child| (&child.entity, &child.name))).collect();
    let ends: Vec<_> = ends.into_iter().filter(|(other, _)| **other != entity.name.pascal).collect();
    let modules = ends.iter().filter_map(|(other, _)| others.0[other.as_str()].0.module.split("::").next());
    // `Related` says that there is one way to the other entity.
    let is_only = |other: &String| ends.iter().filter(|(each, _)| *each == other).count() == 1;
    let related = ends.iter().filter(|(other, _)| is_only(other));
    let related =
        related.map(|(other, name)| json!({"entity": others.path(entity, other, "Entity"), "variant": name.pascal}));
    let parents = entity.parents.iter().map(|parent| (&parent.name, belongs_to(parent, entity, others)));
    let children = entity.children.iter().map(|child| {
        let is_related = is_only(&child.entity) && others.0[&*child.entity].1;
        (&child.name, has(child, is_related, entity, others))
    });
    let getter = |parent: &Parent| json!({"name": parent.name, "model": others.path(entity, &parent.entity, "Model")});
    let starts: Vec<_> = pairs().map(|(field, column)| start(field, column)).collect();
    let is_blank = |start: &Option<String>| {
        start.as_deref().is_none_or(|start| BLANKS.contains(&start) || start.ends_with("::default()"))
    };
    let mut options = vec![format!("table_name = {:?}", table.name)];
    options.extend(table.schema.iter().map(|schema| format!("schema_name = {schema:?}")));
    template!("entity/entity.rs.tera").render(&json!({
        "what": if table.is_view { "view" } else { "table" },
        "table": literal::code(&table.full_name()),
        "modules": modules.collect::<BTreeSet<_>>(),
        "doc": literal::doc(&entity.doc),
        "options": options.join(", "),
        "read_only": entity.read_only,
        "derives_default": starts.iter().all(is_blank),
        "fields": pairs().zip(&starts).map(|((field, column), start)| self::field(field, column, start.as_deref(), entity)).collect::<Vec<_>>(),
        "enums": pairs().filter_map(|(field, column)| enumeration(field, column)).collect::<Vec<_>>(),
        "label": label::body(entity),
        "getters": entity.parents.iter().map(getter).collect::<Vec<_>>(),
        "relations": parents.chain(children).map(|(name, options)| json!({"name": name.pascal, "options": options})).collect::<Vec<_>>(),
        "related": related.collect::<Vec<_>>(),
    }))
}

/// What `derive(Default)` gives too.
const BLANKS: [&str; 5] = ["0", "0.0", "false", "Decimal::ZERO", "String::new()"];

/// The field's value in a new row, if its column has a literal default.
fn start(field: &Field, column: &Column) -> Option<String> {
    let Initial::Literal(text) = &column.initial else { return None };
    let value = literal::value(text, field).filter(|_| field.preset)?;
    Some(match field.kind {
        _ if field.optional => format!("Some({value})"),
        Kind::Enum(_) => format!("{}::default()", field.rust),
        _ => value,
    })
}

fn field(field: &Field, column: &Column, start: Option<&str>, entity: &Entity) -> Value {
    let is_blob = field.kind == Kind::Blob;
    let is_zero = start.is_some_and(|start| BLANKS[..2].contains(&start) || start == "Decimal::ZERO");
    let flag = |is_set: bool, option: &str| is_set.then(|| option.to_owned());
    let text = |key: &str, value: Option<&str>| value.map(|value| format!("{key} = {value:?}"));
    let is_counted = field.generated && entity.keys().count() == 1;
    let orm = [
        flag(field.key, "primary_key"),
        flag(field.key && !is_counted, "auto_increment = false"),
        text("column_name", Some(&*column.name).filter(|name| *name != field.name.snake)),
        text("column_type", field.column_type.as_deref().filter(|_| !matches!(field.kind, Kind::Enum(_)))),
        text("select_as", column.select_as),
        text("save_as", column.save_as.as_deref()),
        flag(field.unique, "unique"),
        flag(is_zero && !field.version, "default_value = 0"),
    ];
    let said = if field.foreign { crate::model::without_id(&field.name.words) } else { &field.name.words };
    let plain = humanise(&field.name.snake);
    let is_plain = plain == field.name.words || field.foreign && crate::model::without_id(&plain) == said;
    let reflect = [
        text("blob", Some(&*column.name).filter(|_| is_blob)),
        flag(field.generated && !field.key, "generated"),
        flag(field.defaulted, "default"),
        flag(column.loose && !matches!(field.kind, Kind::Enum(_)), "loose"),
        flag(field.secret, "secret"),
        flag(field.version, "version"),
        text("label", Some(&*field.name.words).filter(|_| !is_plain)),
    ];
    let is_text = field.kind == Kind::Text && !field.generated;
    let rules = [
        flag(field.required && (is_text || is_blob), "not_null"),
        field.max_length.filter(|_| is_text).map(|most| format!("length(max = {most})")),
        flag(column.is_email, "email"),
        text("pattern", Some(&*pattern(&column.values)).filter(|_| is_text && !column.values.is_empty())),
    ];
    let ignored = [flag(true, "ignore")];
    let attributes =
        [("sea_orm", if is_blob { &ignored[..] } else { &orm }), ("reflect", &reflect), ("constraint", &rules)];
    let attribute = |(name, options): (&str, &[Option<String>])| {
        let options: Vec<_> = options.iter().flatten().map(String::as_str).collect();
        (!options.is_empty()).then(|| format!("#[{name}({})]", options.join(", ")))
    };
    json!({
        "name": field.name.snake,
        "rust": if field.optional { format!("Option<{}>", field.rust) } else { field.rust.clone() },
        "doc": literal::doc(&field.doc),
        "attributes": attributes.into_iter().filter_map(attribute).collect::<Vec<_>>(),
        "start": start.unwrap_or(blank(field)),
        "content": field.content,
    })
}

fn blank(field: &Field) -> &'static str {
    match field.kind {
        _ if field.optional => "None",
        Kind::Text => "String::new()",
        Kind::Integer => "0",
        Kind::Float => "0.0",
        Kind::Bool => "false",
        _ => "Default::default()",
    }
}

/// Matches just these values, for a column whose values no enum can stand for.
fn pattern(values: &[String]) -> String {
    let escaped = |c: char| if "\\.+*?()|[]{}^$".contains(c) { format!("\\{c}") } else { c.to_string() };
    values.iter().map(|value| value.chars().map(escaped).collect::<String>()).collect::<Vec<_>>().join("|")
}

fn enumeration(field: &Field, column: &Column) -> Option<Value> {
    let Kind::Enum(variants) = &field.kind else { return None };
    let first =
        variants.iter().position(|variant| column.initial == Initial::Literal(variant.value.clone())).unwrap_or(0);
    let variant = |(at, variant): (usize, &crate::model::Variant)| {
        let label = (variant.label != humanise(&variant.name)).then(|| format!("{:?}", variant.label));
        json!({"name": variant.name, "value": format!("{:?}", variant.value), "label": label, "is_default": at == first})
    };
    Some(json!({"name": field.rust, "variants": variants.iter().enumerate().map(variant).collect::<Vec<_>>()}))
}

fn belongs_to(parent: &Parent, entity: &Entity, others: &Others) -> String {
    let columns = |of: &Entity, fields: &[String]| {
        let column = |field: &Field| others.path(entity, &of.name.pascal, &format!("Column::{}", field.name.pascal));
        let list: Vec<_> = fields.iter().filter_map(|name| of.field(name)).map(column).collect();
        if list.len() == 1 { list.concat() } else { format!("({})", list.join(", ")) }
    };
    let (from, to) = (columns(entity, &parent.fields), columns(others.0[&*parent.entity].0, &parent.references));
    format!("belongs_to = {:?}, from = {from:?}, to = {to:?}", others.path(entity, &parent.entity, "Entity"))
}

fn has(child: &Child, is_related: bool, entity: &Entity, others: &Others) -> String {
    let target = others.path(entity, &child.entity, "Entity");
    match (is_related, child.single) {
        (true, true) => format!("has_one = {target:?}"),
        (true, false) => format!("has_many = {target:?}"),
        _ => format!("has_many = {target:?}, via_rel = \"Relation::{}\"", Name::new(&child.parent).pascal),
    }
}
