//! Text that its property cannot stand for, kept to be shown in its field again.
//!
//! That is what a draft could not convert, and a zero that was typed where a zero shows as blank. It lasts as long as
//! the conversation, until the field is next bound, or its property or its row changes.

use std::sync::Arc;

use crate::container::{Contexts, Scope};
use crate::conversation::Current;
use crate::diagnostic::Result;
use crate::pages::{Navigator, ViewId};
use crate::reflect::{Map, Name, Value, row_key};
use crate::state::digest;

const VARIABLE: &str = "seam.forms.drafts";

/// By view and field: the digest of the row and the property's value, and then the texts.
pub(super) struct Drafts(Arc<Map>);

/// What is kept for one field.
pub(super) struct Draft {
    pub row: String,
    pub held: Value,
    pub texts: Vec<String>,
}

impl Drafts {
    pub fn of(contexts: &Contexts) -> Option<Self> {
        [Scope::Event, Scope::Conversation].into_iter().find_map(|scope| {
            match contexts.context(scope)?.get(&Name::stored(VARIABLE)) {
                Value::Map(entries) => Some(Self(entries)),
                _ => None,
            }
        })
    }

    pub fn texts(&self, view: &ViewId, field: &str, row: &str, held: &Value) -> Option<Vec<String>> {
        let Value::List(entry) = self.0.get(key(view, field).as_str())? else { return None };
        let (mark, texts) = entry.split_first()?;
        (*mark == mark_of(row, held)).then(|| texts.iter().map(Value::to_string).collect())
    }

    /// Replaces what is kept for these fields of the current view.
    pub fn replace(contexts: &Contexts, fields: Vec<(&str, Option<Draft>)>) -> Result<()> {
        let before = Self::of(contexts);
        if before.is_none() && fields.iter().all(|(_, draft)| draft.is_none()) {
            return Ok(());
        }
        let view = Navigator::of(contexts)?.view();
        let mut entries = before.map(|drafts| Arc::unwrap_or_clone(drafts.0)).unwrap_or_default();
        for (field, draft) in fields {
            let entry = draft.map_or(Value::Null, |Draft { row, held, texts }| {
                Value::list([mark_of(&row, &held)].into_iter().chain(texts.into_iter().map(Value::from)))
            });
            entries.insert(key(&view, field).into(), entry);
        }
        entries.retain(|_, entry| !entry.is_null());
        // A temporary conversation would have to be carried over a redirect for this alone.
        let scope = if Current::of(contexts)?.is_under_way() { Scope::Conversation } else { Scope::Event };
        let entries = if entries.is_empty() { Value::Null } else { Value::Map(Arc::new(entries)) };
        if let Some(context) = contexts.context(scope) {
            context.update(&Name::stored(VARIABLE), entries);
        }
        Ok(())
    }
}

fn key(view: &ViewId, field: &str) -> String {
    format!("{view} {field}")
}

fn mark_of(row: &str, held: &Value) -> Value {
    digest(&format!("{row} {}", row_key(held)), 9).into()
}

/// Whether it is what a number, date, time or UUID starts as.
pub(super) fn is_zero(value: &Value) -> bool {
    match value {
        Value::Int(_) | Value::Float(_) | Value::Decimal(_) => value.as_float() == Some(0.0),
        Value::Uuid(id) => id.is_nil(),
        Value::Date(date) => *date == chrono::NaiveDate::default(),
        Value::Time(time) => *time == chrono::NaiveTime::MIN,
        Value::DateTime(local) => *local == chrono::NaiveDateTime::default(),
        Value::Timestamp(instant) => *instant == chrono::DateTime::UNIX_EPOCH,
        _ => false,
    }
}
