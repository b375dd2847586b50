//! Describes the page that shows one row, with its parents, its files and the first of its children.

use serde_json::{Value, json};

use super::cells::{self, Member};
use super::home::getter;
use super::site::{self, Site, Variable};
use crate::model::{Entity, Field, Kind};

const CHILD_COLUMNS: usize = 5;

pub(super) fn describe(site: &Site, entity: &Entity) -> Value {
    let (row, view) = (site::variable(entity), site.view(entity));
    let detail = |member| match member {
        Member::Field(field) if field.secret => None,
        Member::Field(field) if field.kind == Kind::Blob => Some((&field.name, download(view, field, &row))),
        Member::Field(field) => Some((&field.name, cells::shown(field, &row, false))),
        Member::Parent(parent, target) => Some((&parent.name, cells::link(site, parent, target, &row, false))),
    };
    let details = cells::members(site, entity).into_iter().filter_map(detail);
    let parents = site.parents(entity);
    let backs = parents.iter().filter(|(_, target)| has_one_key_to(entity, target)).map(|(parent, target)| {
        json!({
            "view": site.view(target),
            "params": site::key_params(target, &format!("{}.{}", row.camel, parent.name.camel)),
            "attributes": r#" includePageParams={false} propagation="none""#,
        })
    });
    // `new-entity` promises that its page creates a row when it is given none.
    let without_id = if view == entity.name.camel && site::is_editable(entity) { "Edit" } else { "List" };
    json!({
        "details": details.map(|(name, markup)| json!({ "words": name.words, "markup": markup })).collect::<Vec<_>>(),
        "backs": backs.collect::<Vec<_>>(),
        "children": children(site, entity),
        "from": format!("{}From", entity.name.camel),
        "without_id": format!("{view}{without_id}"),
    })
}

/// Only then does the parent's view id say which row "Done" leads back to.
fn has_one_key_to(child: &Entity, target: &Entity) -> bool {
    child.parents.iter().filter(|parent| parent.entity == target.name.pascal).count() == 1
}

fn children(site: &Site, entity: &Entity) -> Vec<Value> {
    let describe = |(child, target, parent)| {
        let (child, target): (&crate::model::Child, &Entity) = (child, target);
        let row = match site::variable(target) {
            row if row.snake == site::variable(entity).snake => Variable { snake: "each".into(), camel: "each".into() },
            row => row,
        };
        let back = match has_one_key_to(target, entity) {
            true => format!(r#"<s:param name="{}From" value="{}"/>"#, target.name.camel, site.view(entity)),
            false => String::new(),
        };
        let (view, params) = (site.view(target), site::key_params(target, &row.camel));
        let link = format!(r#"<s:link view="/{view}" propagation="none">{params}{back}View</s:link>"#);
        json!({
            "words": child.name.words, "noun": site::noun(&target.name.words), "nouns": site::noun(&child.name.words),
            "view": view, "single": child.single, "editable": super::home::is_settable(target, parent),
            "getter": getter(&child.name.snake), "parameter": site::parameter(target, &parent.name),
            "row": row.snake, "link": site::has_rows(target).then_some(link),
            "columns": cells::columns(site, target, &row, CHILD_COLUMNS, Some(parent)),
        })
    };
    site.children(entity).into_iter().map(describe).collect()
}

fn download(view: &str, field: &Field, row: &Variable) -> String {
    let value = format!("{}.{}", row.snake, field.name.snake);
    let size = if is_file(field) { format!("{value}.size") } else { format!("{value} | length") };
    format!(
        r#"{{% if {value} %}}<s:download src="/{view}/{}">Download</s:download> <small>{{{{ {size} | convertNumber }}}} bytes</small>{{% endif %}}"#,
        field.name.camel
    )
}

/// The name and the markup of the view that sends each file.
pub(super) fn downloads(entity: &Entity) -> Vec<(&str, String)> {
    let blobs = entity.fields.iter().filter(|field| field.kind == Kind::Blob && !field.secret);
    let view = |field: &Field| {
        let content = if is_file(field) { "Content" } else { "" };
        let data = format!("{}Home.instance.{}{content}", entity.name.camel, field.name.camel);
        format!("<s:resource data=\"#{{{data}}}\" disposition=\"attachment\"/>\n")
    };
    blobs.map(|field| (field.name.camel.as_str(), view(field))).collect()
}

/// A `File` is read only when asked for, where a `Vec<u8>` comes with its row.
fn is_file(field: &Field) -> bool {
    field.rust.ends_with("File")
}
