//! Describes a list page and its Query.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::cells;
use super::site::{self, Site};
use crate::error::Result;
use crate::model::{Entity, Field, Kind, Name};
use crate::template::template;

const COLUMNS: usize = 7;
/// How many search fields are in sight at first.
const IN_SIGHT: usize = 3;

/// The words of the query language that a property can be called too.
const KEYWORDS: &str = "all and any as asc avg between by case concat count desc distinct else empty end escape exists \
                        fetch first from group having in inner is join last left length like lower max member min new \
                        not null nulls of on or order outer select size some sum then this trim upper when where";

/// The component's file and the page's two.
pub(super) fn files(list: &Value, module: &str, stem: &str) -> Result<Vec<(String, String)>> {
    Ok(vec![
        (format!("src/components/{module}.rs"), template!("ui/list.rs.tera").render(list)?),
        (format!("{stem}.html"), template!("ui/list.html.tera").render(list)?),
        (format!("{stem}.page.xml"), template!("ui/list.page.xml.tera").render(list)?),
    ])
}

/// The entity's own list, on which rows are created and picked.
pub(super) fn describe(site: &Site, entity: &Entity) -> Value {
    let mut imports = BTreeSet::new();
    let lacking = site.parents(entity).into_iter().filter(|(parent, _)| !parent.has_getter);
    let getters = lacking.map(|(parent, target)| {
        imports.insert(entity.module.as_str());
        json!({ "name": parent.name.snake, "relation": parent.name.pascal, "type": site::type_of(target) })
    });
    let own = json!({
        "own_getters": getters.collect::<Vec<_>>(),
        "own_label": (!entity.has_label && site::has_rows(entity)).then(|| label(entity)),
        "picks": site::has_rows(entity),
    });
    let name = format!("{}List", entity.name.camel);
    super::merged(results(site, entity, &name, &format!("{}Search", entity.name.pascal), imports), own)
}

/// What any page of results has, for the component `name`.
pub(super) fn results<'a>(
    site: &Site<'a>,
    entity: &'a Entity,
    name: &str,
    search_type: &str,
    mut imports: BTreeSet<&'a str>,
) -> Value {
    let criterion = |member: &Name, rust: &str, rule: String| {
        json!({
            "field": member.snake, "property": member.camel, "type": rust, "words": member.words,
            "parameter": site::parameter(entity, member), "label": site::label_attribute(member), "rule": rule,
        })
    };
    let value = |member: &Name| format!("#{{{name}.search.{}}}", member.camel);
    let texts = searched(entity).into_iter().map(|field| {
        let (property, value) = (property(&field.name), value(&field.name));
        let rule = match field.kind {
            Kind::Text => format!("lower({property}) like lower(concat({value}, '%'))"),
            _ => format!("{property} = {value}"),
        };
        criterion(&field.name, "String", format!(r#"restriction(el!("{rule}"))"#))
    });
    let filters = site.parents(entity).into_iter().map(|(parent, target)| {
        imports.insert(site::import(target));
        let rule = format!(r#"condition(el!("{} = {}"))"#, property(&parent.name), value(&parent.name));
        criterion(&parent.name, &site::type_of(target), rule)
    });
    let (texts, filters): (Vec<_>, Vec<_>) = (texts.collect(), filters.collect());
    // One field more is no reason to hide it.
    let (shown, more) = texts.split_at(if texts.len() > IN_SIGHT + 1 { IN_SIGHT } else { texts.len() });
    let (row, is_linked) = (site::variable(entity), site::has_rows(entity) && site.has_pages(entity));
    imports.insert(site::import(entity));
    json!({
        "list": name, "search_type": search_type, "imports": Vec::from_iter(imports).join(", "),
        "criteria": ([&texts[..], &filters[..]].concat()), "searched": shown, "more": more, "filters": filters,
        "columns": cells::columns(site, entity, &row, COLUMNS, None),
        "key_params": is_linked.then(|| site::key_params(entity, &row.camel)),
        "picks": false, "own_label": null, "own_getters": [],
    })
}

/// Each text, and a number that names the row, with those of the label first.
fn searched(entity: &Entity) -> Vec<&Field> {
    let names_row = |field: &Field| entity.label.contains(&field.name.snake);
    let is_number = |field: &Field| field.kind == Kind::Integer && names_row(field) && !field.foreign && !field.secret;
    let mut fields: Vec<_> = entity.fields.iter().filter(|field| field.searchable || is_number(field)).collect();
    fields.sort_by_key(|field| !names_row(field));
    fields
}

fn property(name: &Name) -> String {
    let is_keyword = KEYWORDS.split(' ').any(|word| word.eq_ignore_ascii_case(&name.camel));
    format!("{}{}", if is_keyword { "this." } else { "" }, name.camel)
}

/// The body of `label`, for an entity that has none.
fn label(entity: &Entity) -> String {
    let part = |field: &Field| match (&field.kind, field.optional) {
        (Kind::Text, false) => format!("self.{}.clone()", field.name.snake),
        (Kind::Text, true) => format!("self.{}.clone().unwrap_or_default()", field.name.snake),
        (Kind::Enum(_) | Kind::Blob | Kind::Other, _) => format!(r#"format!("{{:?}}", self.{})"#, field.name.snake),
        (_, false) => format!("self.{}.to_string()", field.name.snake),
        (_, true) => format!("self.{}.map(|value| value.to_string()).unwrap_or_default()", field.name.snake),
    };
    match &entity.label.iter().filter_map(|name| entity.field(name)).map(part).collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        parts => format!(r#"[{}].join(" ")"#, parts.join(", ")),
    }
}
