//! Describes an edit page's inputs. Their checks come from the entity's constraints, and are not repeated here.

use serde_json::{Value, json};

use super::cells::{self, Member};
use super::home;
use super::site::{self, Site};
use crate::model::{Entity, Field, Kind};

/// Words that make a text of no stated length prose, rather than a line.
const PROSE: [&str; 14] = [
    "abstract",
    "bio",
    "biography",
    "body",
    "comment",
    "comments",
    "content",
    "description",
    "details",
    "message",
    "note",
    "notes",
    "remarks",
    "summary",
];

pub(super) fn describe(site: &Site, entity: &Entity) -> Value {
    let (home, row) = (format!("{}Home", entity.name.camel), site::variable(entity));
    let (mut inputs, mut needs) = (Vec::new(), Vec::new());
    for member in members(site, entity) {
        match member {
            Member::Field(field) => inputs.push(json!({ "parent": null, "attributes": attributes(field, &home) })),
            Member::Parent(parent, target) => {
                let described = home::parent(site, entity, parent, target);
                let chosen = format!("{}.{}", row.snake, parent.name.snake);
                // A select is required instead, since only a script could enable the button once it is used.
                needs.extend((!parent.optional).then(|| match described["choices"].as_str() {
                    Some(choices) if !described["select"].is_null() => format!("({chosen} or {home}.{choices})"),
                    _ => chosen,
                }));
                inputs.push(json!({ "parent": described }));
            }
        }
    }
    if let [only] = &mut needs[..] {
        *only = only.trim_matches(['(', ')']).to_owned();
    }
    json!({ "inputs": inputs, "needs": needs })
}

/// What the user can enter.
pub(super) fn members<'a>(site: &Site<'a>, entity: &'a Entity) -> Vec<Member<'a>> {
    let has_input = |member: &Member| match member {
        Member::Field(field) => !(field.generated || field.kind == Kind::Other || (field.key && field.defaulted)),
        Member::Parent(parent, _) => home::is_settable(entity, parent),
    };
    cells::members(site, entity).into_iter().filter(has_input).collect()
}

fn attributes(field: &Field, home: &str) -> String {
    let mut all =
        format!(r##"{}bind="#{{{home}.instance.{}}}""##, site::label_attribute(&field.name), field.name.camel);
    let is_prose = field.name.snake.split('_').any(|word| PROSE.contains(&word));
    if cells::is_long(field) && !field.key && !field.secret && (field.max_length.is_some() || is_prose) {
        all += r#" type="textarea""#;
    }
    if !(field.optional || field.preset || matches!(field.kind, Kind::Text | Kind::Bool | Kind::Blob | Kind::Enum(_))) {
        all += " startBlank";
    }
    if field.secret {
        all += r#" autocomplete="new-password""#;
    }
    if field.key {
        all += &format!(" readonly={{{home}.managed}}");
    }
    all
}
