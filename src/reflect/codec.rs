//! Writes values as self-describing JSON and reads them back.
//!
//! A struct or enum is written by its own serde form, beside its path. A type that has moved to
//! another module is still found, as long as no other type has its name. A field that a type has
//! gained since takes its value from the type's `Default`.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::Arc;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use uuid::Uuid;

use super::types::label_of;
use super::{Registered, Type, TypeInfo, Value, upgrade};
use crate::diagnostic::{Error, Result};

/// The stored form of a value.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Encoded {
    Null,
    Bool(bool),
    Int(i64),
    /// As text, since JSON has no NaN or infinity.
    Float(String),
    Decimal(String),
    Text(Arc<str>),
    Uuid(Uuid),
    Date(NaiveDate),
    Time(NaiveTime),
    DateTime(NaiveDateTime),
    Timestamp(DateTime<Utc>),
    List(Vec<Encoded>),
    Map(Vec<(Arc<str>, Encoded)>),
    Object(String, Box<RawValue>),
}

thread_local! {
    static IS_STORING: Cell<bool> = const { Cell::new(false) };
}

/// Whether serde is writing a value for the framework's own state, rather than for the application.
pub(crate) fn is_storing() -> bool {
    IS_STORING.get()
}

/// Puts back what [`is_storing`] said before, even after a panic.
struct Storing(bool);

impl Drop for Storing {
    fn drop(&mut self) {
        IS_STORING.set(self.0);
    }
}

/// Every derived type in the program.
pub(crate) struct Codecs {
    by_path: HashMap<&'static str, &'static TypeInfo>,
}

impl Codecs {
    pub fn linked() -> Self {
        Self { by_path: inventory::iter::<Registered>().map(|known| (known.0.path, known.0)).collect() }
    }

    pub fn find(&self, path: &str) -> Option<&'static TypeInfo> {
        self.by_path.get(path).copied().or_else(|| {
            let mut namesakes = self.by_path.values().filter(|info| info.label() == label_of(path));
            namesakes.next().filter(|_| namesakes.next().is_none()).copied()
        })
    }

    pub fn decode(&self, encoded: &Encoded) -> Result<Value> {
        Ok(match encoded {
            Encoded::Null => Value::Null,
            Encoded::Bool(value) => Value::Bool(*value),
            Encoded::Int(value) => Value::Int(*value),
            Encoded::Float(text) => Value::Float(text.parse()?),
            Encoded::Decimal(text) => Type::Decimal.coerce(text.as_str().into())?,
            Encoded::Text(value) => Value::Text(value.clone()),
            Encoded::Uuid(value) => Value::Uuid(*value),
            Encoded::Date(value) => Value::Date(*value),
            Encoded::Time(value) => Value::Time(*value),
            Encoded::DateTime(value) => Value::DateTime(*value),
            Encoded::Timestamp(value) => Value::Timestamp(*value),
            Encoded::List(items) => {
                Value::list(items.iter().map(|item| self.decode(item)).collect::<Result<Vec<_>>>()?)
            }
            Encoded::Map(entries) => {
                let entries = entries.iter().map(|(key, value)| Ok((key.clone(), self.decode(value)?)));
                Value::Map(Arc::new(entries.collect::<Result<_>>()?))
            }
            Encoded::Object(path, json) => {
                let known = self.find(path).and_then(|info| Some((info, (info.codec)()?)));
                let (info, codec) =
                    known.ok_or_else(|| Error::msg(format!("this build has no serde type `{path}`")))?;
                let upgraded = |_| {
                    let mut stored = serde_json::from_str(json.get())?;
                    upgrade::fill_in(&mut stored, Type::Named(info));
                    (codec.decode)(&serde_json::value::to_raw_value(&stored)?)
                };
                // serde's own message may quote the stored value, which may be a secret.
                (codec.decode)(json)
                    .or_else(upgraded)
                    .map_err(|_| Error::msg(format!("a stored `{path}` does not fit this build's type")))?
            }
        })
    }
}

impl Value {
    pub(crate) fn encode(&self) -> Result<Encoded> {
        Ok(match self {
            Self::Null => Encoded::Null,
            Self::Bool(value) => Encoded::Bool(*value),
            Self::Int(value) => Encoded::Int(*value),
            Self::Float(value) => Encoded::Float(value.to_string()),
            Self::Decimal(value) => Encoded::Decimal(value.to_string()),
            Self::Text(value) => Encoded::Text(value.clone()),
            Self::Uuid(value) => Encoded::Uuid(*value),
            Self::Date(value) => Encoded::Date(*value),
            Self::Time(value) => Encoded::Time(*value),
            Self::DateTime(value) => Encoded::DateTime(*value),
            Self::Timestamp(value) => Encoded::Timestamp(*value),
            Self::List(items) => Encoded::List(items.iter().map(Self::encode).collect::<Result<_>>()?),
            Self::Map(entries) => Encoded::Map(
                entries.iter().map(|(key, value)| Ok((key.clone(), value.encode()?))).collect::<Result<_>>()?,
            ),
            Self::Object(object) => {
                let Type::Named(info) = object.as_ref().ty() else { return object.as_ref().snapshot().encode() };
                let codec = (info.codec)().ok_or_else(|| {
                    Error::msg(format!(
                        "a `{}` cannot be kept between requests: derive `Serialize` and `Deserialize` for it",
                        info.label()
                    ))
                })?;
                let _storing = Storing(IS_STORING.replace(true));
                Encoded::Object(info.path.to_owned(), (codec.encode)(object.as_ref())?)
            }
        })
    }

    /// Whether a request that replaced `self` by `other` changed anything, private fields included.
    pub(crate) fn differs_from(&self, other: &Self) -> bool {
        if self.is(other) {
            return false;
        }
        if let (Self::List(before), Self::List(after)) = (self, other) {
            return before.len() != after.len() || before.iter().zip(after.iter()).any(|(a, b)| a.differs_from(b));
        }
        let stored = |value: &Self| serde_json::to_vec(&value.encode().ok()?).ok();
        let Some((before, after)) = stored(self).zip(stored(other)) else { return true };
        // The order of a hash map's entries is no change. Texts that differ only so have the same bytes.
        let sum = |json: &[u8]| json.iter().map(|byte| u64::from(*byte).pow(2)).sum::<u64>();
        let tree = |json: &[u8]| serde_json::from_slice::<serde_json::Value>(json).ok();
        before != after && (sum(&before) != sum(&after) || tree(&before).is_none_or(|it| Some(it) != tree(&after)))
    }
}
