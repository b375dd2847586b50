//! Chooses which of an entity's members a table shows, and writes the markup for each.

use serde_json::{Value, json};

use super::site::{self, Site, Variable};
use crate::model::{Entity, Field, Kind, Parent};

/// Text that may be longer than this gets a text area, and is the last to get a column.
const LONG_TEXT: u32 = 160;
/// How many characters a cell shows.
const SHORTENED: u32 = 60;

/// A field, or a parent in place of the fields that refer to it.
#[derive(Clone, Copy)]
pub(super) enum Member<'a> {
    Field(&'a Field),
    Parent(&'a Parent, &'a Entity),
}

/// In the order of the table's columns.
pub(super) fn members<'a>(site: &Site<'a>, entity: &'a Entity) -> Vec<Member<'a>> {
    let (parents, mut members) = (site.parents(entity), Vec::new());
    for field in entity.fields.iter().filter(|field| !field.version) {
        let own = || parents.iter().filter(|(parent, _)| parent.fields.contains(&field.name.snake));
        // A parent that can be absent leaves a mandatory column of its own to be filled in.
        if own().all(|(parent, _)| parent.optional && !field.optional) {
            members.push(Member::Field(field));
        }
        let last = own().filter(|(parent, _)| parent.fields.last() == Some(&field.name.snake));
        members.extend(last.map(|(parent, target)| Member::Parent(parent, target)));
    }
    members
}

pub(super) fn is_long(field: &Field) -> bool {
    field.kind == Kind::Text && field.max_length.is_none_or(|length| length > LONG_TEXT)
}

/// The `most` members that say most about a row, leaving out the parent `known`.
pub(super) fn columns<'a>(
    site: &Site<'a>,
    entity: &'a Entity,
    row: &Variable,
    most: usize,
    known: Option<&Parent>,
) -> Vec<Value> {
    let mut parents = 0;
    let mut rank = |member: &Member| match member {
        Member::Field(field) if field.secret || matches!(field.kind, Kind::Blob | Kind::Other) => None,
        Member::Parent(parent, _) if Some(*parent) == known => None,
        Member::Field(field) if entity.label.contains(&field.name.snake) => Some(0),
        Member::Field(field) if field.kind == Kind::Uuid || !field.sortable => Some(6),
        Member::Field(field) if field.key => Some(1),
        Member::Parent(..) => {
            parents += 1;
            Some(if parents <= 3 { 2 } else { 5 })
        }
        Member::Field(field) if is_long(field) && field.optional => Some(5),
        Member::Field(field) => Some(if field.optional { 4 } else { 3 }),
    };
    let members = members(site, entity);
    let mut chosen: Vec<_> = members.iter().enumerate().filter_map(|(at, member)| Some((rank(member)?, at))).collect();
    chosen.sort_unstable();
    chosen.truncate(most);
    let heading = chosen.first().map(|(_, at)| *at);
    chosen.sort_unstable_by_key(|(_, at)| *at);
    chosen.into_iter().map(|(_, at)| column(site, members[at], row, Some(at) == heading)).collect()
}

fn column(site: &Site, member: Member, row: &Variable, is_heading: bool) -> Value {
    let (words, class, sort, markup) = match member {
        Member::Field(field) => {
            let class = match field.kind {
                Kind::Integer | Kind::Float | Kind::Decimal => "seam-number",
                Kind::Date | Kind::Time | Kind::DateTime | Kind::Timestamp => "moment",
                Kind::Text if field.max_length.is_none_or(|length| length > SHORTENED) => "text",
                _ => "",
            };
            (&field.name.words, class, field.sortable.then(|| field.name.camel.clone()), shown(field, row, true))
        }
        Member::Parent(parent, target) => {
            let by = target.label.iter().filter_map(|name| target.field(name)).find(|field| field.sortable);
            let sort = by.map(|field| format!("{}.{}", parent.name.camel, field.name.camel));
            (&parent.name.words, "text", sort, link(site, parent, target, row, true))
        }
    };
    let attribute = if class.is_empty() { String::new() } else { format!(r#" class="{class}""#) };
    let (start, end) = if is_heading { (r#"th scope="row""#, "th") } else { ("td", "td") };
    json!({
        "words": words,
        "sort": sort,
        "heading_class": if class == "seam-number" { &attribute } else { "" },
        "cell": format!("<{start}{attribute}>{markup}</{end}>"),
    })
}

/// A field's value for people. `is_brief` suits a cell.
pub(super) fn shown(field: &Field, row: &Variable, is_brief: bool) -> String {
    let value = format!("{}.{}", row.snake, field.name.snake);
    let seconds = if is_brief { r#", timeStyle="short""# } else { "" };
    match &field.kind {
        Kind::Text if is_brief && field.max_length.is_none_or(|length| length > SHORTENED) => {
            let fallback = if field.optional { r#" | default(value="")"# } else { "" };
            format!("{{{{ {value}{fallback} | truncate(length={SHORTENED}) }}}}")
        }
        Kind::Bool if field.optional => {
            format!(r#"{{% if {value} is defined %}}{{{{ "Yes" if {value} else "No" }}}}{{% endif %}}"#)
        }
        Kind::Bool => format!(r#"{{{{ "Yes" if {value} else "No" }}}}"#),
        Kind::Time if is_brief => format!(r#"{{{{ {value} | convertDateTime(timeStyle="short") }}}}"#),
        Kind::Date | Kind::Time => format!("{{{{ {value} | convertDateTime }}}}"),
        Kind::DateTime | Kind::Timestamp => format!(r#"{{{{ {value} | convertDateTime(type="both"{seconds}) }}}}"#),
        Kind::Enum(_) => format!(r##"<s:enumLabel value="#{{{}.{}}}"/>"##, row.camel, field.name.camel),
        _ => format!("{{{{ {value} }}}}"),
    }
}

/// A link to a row's parent, by its label.
pub(super) fn link(site: &Site, parent: &Parent, target: &Entity, row: &Variable, is_brief: bool) -> String {
    let value = format!("{}.{}", row.snake, parent.name.snake);
    let params = site::key_params(target, &format!("{}.{}", row.camel, parent.name.camel));
    let view = site.view(target);
    let shorten = if is_brief { format!(" | truncate(length={SHORTENED})") } else { String::new() };
    format!(
        r#"<s:link view="/{view}" propagation="none" rendered={{{value} is defined}}>{params}{{{{ {value}.label{shorten} }}}}</s:link>"#
    )
}
