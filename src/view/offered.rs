//! What a select or a group offered, and what the chosen texts stand for.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::Submission;
use super::items;
use super::reference::{Finder, References};
use super::untouched::as_posted;
use crate::container::Contexts;
use crate::data::{Converter, choice};
use crate::diagnostic::Result;
use crate::reflect::{Name, Type, Value};
use crate::state::{Session, digest};

/// In bytes. A longer list of values stays out of the token.
const LONGEST_LIST: usize = 2048;

/// The only values that a field takes.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Offered {
    Listed(Vec<String>),
    /// The digest of a long list. Each option's value ends in a mark which proves that it is in that list.
    Marked(String),
}

impl Offered {
    pub fn new<'a>(values: impl Iterator<Item = &'a str>) -> Self {
        let values: Vec<&str> = values.collect();
        match values.iter().map(|value| value.len() + 3).sum::<usize>() > LONGEST_LIST {
            true => Self::Marked(digest(&format!("{values:?}"), 12)),
            false => Self::Listed(values.into_iter().map(str::to_owned).collect()),
        }
    }

    /// What an enabled option posts.
    pub fn posted(&self, value: String, session: &Session) -> String {
        match self {
            Self::Marked(list) if !value.is_empty() => format!("{value}~{}", session.records.keys.mark(list, &value)),
            _ => value,
        }
    }

    /// The value that a posted text stands for, if it was offered.
    pub fn value<'a>(&'a self, posted: &'a str, session: &Session) -> Option<&'a str> {
        match self {
            _ if posted.is_empty() => Some(posted),
            Self::Listed(values) => {
                let exact = values.iter().find(|value| *value == posted);
                exact.or_else(|| values.iter().find(|value| as_posted(value) == posted)).map(String::as_str)
            }
            Self::Marked(list) => {
                let (value, mark) = posted.rsplit_once('~')?;
                session.records.keys.has_mark(list, value, mark).then_some(value)
            }
        }
    }
}

/// Where to find the structs and variants that a field's options stand for.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Objects {
    /// The path of an entity or an enum.
    #[serde(rename = "t", skip_serializing_if = "Option::is_none")]
    pub ty: Option<String>,
    /// The entity's persistence context.
    #[serde(rename = "u", skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The `<ui:entity-converter>` that knows it otherwise.
    #[serde(rename = "c", skip_serializing_if = "Option::is_none")]
    pub converter: Option<String>,
    /// Each `<s:selectItems>` that has other structs, which only its list can give.
    #[serde(rename = "l", skip_serializing_if = "Vec::is_empty")]
    pub lists: Vec<(std::sync::Arc<str>, References)>,
}

impl Submission {
    /// A converter that knows each of `texts` whose object is still there. `ty` is the bound type.
    pub(super) async fn find_chosen(
        &self,
        contexts: &Contexts,
        objects: &Objects,
        texts: &[&str],
        ty: Type,
    ) -> Result<Converter> {
        let codecs = &self.session.records.codecs;
        let mut wanted: HashSet<&str> = texts.iter().copied().filter(|text| !text.is_empty()).collect();
        let mut known = HashMap::new();
        for (tag, references) in &objects.lists {
            if wanted.is_empty() {
                break;
            }
            let locals = Self::locals(&mut Finder::new(contexts, codecs), references, |_, _| false).await?;
            let Some(locals) = locals else { continue };
            for value in items::values(contexts, self.tag(tag)?, locals).await? {
                let text = choice::key_text(&value).filter(|text| wanted.remove(text.as_str()));
                known.extend(text.map(|text| (text, value)));
            }
        }
        let Some(info) = objects.ty.as_ref().and_then(|path| codecs.find(path)) else {
            return Ok(Converter::Known(known));
        };
        // A foreign key takes the key of the entity that is chosen.
        let takes_key = !matches!(item_type(ty), Type::Any | Type::Named(_));
        let unit = match &objects.unit {
            Some(unit) => Some(Name::new(unit)),
            None => choice::unit_of(contexts, objects.converter.as_deref())?,
        };
        for text in wanted {
            let found = match info.table {
                Some(_) => choice::find_by_text(contexts, unit.as_ref(), info, text).await?,
                None => info.variant(text).unwrap_or_default(),
            };
            if !found.is_null() {
                known.insert(text.to_owned(), if takes_key { Value::from(text) } else { found });
            }
        }
        Ok(Converter::Known(known))
    }
}

/// The type of one chosen value.
pub(super) fn item_type(bound: Type) -> Type {
    match bound.present() {
        Type::List(item) => item().present(),
        other => other,
    }
}
