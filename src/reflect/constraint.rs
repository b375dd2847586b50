//! Constraints that a type declares on its fields.
//!
//! Bounds are inclusive, and only `NotNull` rejects null. Wording is left to the message bundles.

use std::cmp::Ordering;
use std::sync::OnceLock;

use chrono::{DateTime, Utc};
use regex::Regex;

use super::{Field, Object, Peek, Reflect, Type, TypeInfo, Value};

/// One rule on one field, or on a whole struct.
#[doc(hidden)]
pub struct Constraint {
    pub rule: Rule,
    /// Replaces the bundle's text.
    pub message: Option<&'static str>,
}

#[doc(hidden)]
pub enum Rule {
    NotNull,
    Length {
        min: Option<usize>,
        max: Option<usize>,
    },
    Size {
        min: Option<usize>,
        max: Option<usize>,
    },
    /// The bounds are decimal numbers as written.
    Range {
        min: Option<&'static str>,
        max: Option<&'static str>,
    },
    /// Must match the whole text.
    Pattern {
        regex: &'static str,
        compiled: OnceLock<Option<Regex>>,
    },
    Email,
    Past,
    Future,
    AssertTrue,
    AssertFalse,
    /// Gives the message for a value that it refuses.
    Custom(fn(Value) -> Result<(), String>),
}

/// A broken constraint.
pub(crate) struct Violation {
    /// The bundle key of the default text.
    pub key: &'static str,
    pub arguments: Vec<(&'static str, String)>,
    /// The constraint's own message, written by the developer.
    pub message: Option<&'static str>,
    /// What a custom rule said, which is plain text.
    pub said: Option<String>,
}

impl Field {
    /// Whether a form may not leave it empty.
    pub(crate) fn is_required(&self) -> bool {
        !(self.ty)().has_empty_form()
            || self.constraints.iter().any(|constraint| matches!(constraint.rule, Rule::NotNull))
    }

    /// The first constraint that `value` breaks.
    pub(crate) fn check(&self, value: &Value, now: DateTime<Utc>) -> Option<Violation> {
        first_broken(self.constraints, value, now)
    }
}

impl TypeInfo {
    /// The first rule across its fields that `value` breaks.
    pub(crate) fn check(&self, value: &Value, now: DateTime<Utc>) -> Option<Violation> {
        first_broken(self.constraints, value, now)
    }
}

fn first_broken(constraints: &[Constraint], value: &Value, now: DateTime<Utc>) -> Option<Violation> {
    constraints.iter().find_map(|each| Some(Violation { message: each.message, ..each.rule.check(value, now)? }))
}

impl Rule {
    fn check(&self, value: &Value, now: DateTime<Utc>) -> Option<Violation> {
        let unless =
            |holds: bool, key| (!holds).then(|| Violation { key, arguments: Vec::new(), message: None, said: None });
        let text = value.as_str().unwrap_or_default();
        match self {
            Self::NotNull => unless(!value.is_null() && value.as_str() != Some(""), "validator.notNull"),
            _ if value.is_null() => None,
            Self::Length { min, max } => {
                let keys = ["validator.length", "validator.length.min", "validator.length.max"];
                bounded(&text.chars().count(), *min, *max, keys)
            }
            Self::Size { min, max } => {
                let (Peek::List(size) | Peek::Map(size)) = value.peek() else { return None };
                bounded(&size, *min, *max, ["validator.size", "validator.size.min", "validator.size.max"])
            }
            Self::Range { min, max } => {
                let keys = ["validator.range", "validator.min", "validator.max"];
                match Type::Decimal.coerce(value.clone()).ok().and_then(|number| number.as_decimal()) {
                    Some(number) => bounded(
                        &number,
                        min.and_then(|min| min.parse().ok()),
                        max.and_then(|max| max.parse().ok()),
                        keys,
                    ),
                    None => {
                        let number = f64::from_value(value.clone()).unwrap_or(f64::NAN);
                        bounded(
                            &number,
                            min.and_then(|min| min.parse().ok()),
                            max.and_then(|max| max.parse().ok()),
                            keys,
                        )
                    }
                }
            }
            Self::Pattern { regex, compiled } => {
                let compiled = compiled.get_or_init(|| Regex::new(&format!(r"\A(?:{regex})\z")).ok());
                let matches = compiled.as_ref().is_some_and(|compiled| compiled.is_match(&value.to_string()));
                Some(Violation {
                    arguments: vec![("regex", (*regex).to_owned())],
                    ..unless(matches, "validator.pattern")?
                })
            }
            Self::Email => unless(is_email(text), "validator.email"),
            Self::Past => unless(against(value, now) == Some(Ordering::Less), "validator.past"),
            Self::Future => unless(against(value, now) == Some(Ordering::Greater), "validator.future"),
            Self::AssertTrue => unless(matches!(value, Value::Bool(true)), "validator.assertTrue"),
            Self::AssertFalse => unless(matches!(value, Value::Bool(false)), "validator.assertFalse"),
            Self::Custom(check) => {
                Some(Violation { said: Some(check(value.clone()).err()?), ..unless(false, "validator.custom")? })
            }
        }
    }
}

/// `keys` are the texts for both bounds, a lower one alone and an upper one alone.
fn bounded<T: PartialOrd + ToString>(
    value: &T,
    min: Option<T>,
    max: Option<T>,
    keys: [&'static str; 3],
) -> Option<Violation> {
    if min.as_ref().is_none_or(|min| value >= min) && max.as_ref().is_none_or(|max| value <= max) {
        return None;
    }
    let (key, arguments) = match (min.map(|min| min.to_string()), max.map(|max| max.to_string())) {
        (Some(min), Some(max)) => (keys[0], vec![("min", min), ("max", max)]),
        (Some(min), None) => (keys[1], vec![("min", min.clone()), ("value", min)]),
        (None, max) => (keys[2], vec![("max", max.clone()?), ("value", max?)]),
    };
    Some(Violation { key, arguments, message: None, said: None })
}

fn against(value: &Value, now: DateTime<Utc>) -> Option<Ordering> {
    match value {
        Value::Date(date) => Some(date.cmp(&now.date_naive())),
        Value::Time(time) => Some(time.cmp(&now.time())),
        Value::DateTime(local) => Some(local.cmp(&now.naive_utc())),
        Value::Timestamp(instant) => Some(instant.cmp(&now)),
        _ => None,
    }
}

/// The addresses that a browser's email input takes, and those with letters beyond ASCII.
pub(crate) fn is_email(text: &str) -> bool {
    let Some((local, domain)) = text.split_once('@') else { return false };
    let is_label = |label: &str| {
        (1..=63).contains(&label.len())
            && !label.starts_with('-')
            && !label.ends_with('-')
            && label.chars().all(|c| c.is_alphanumeric() || c == '-')
    };
    !local.is_empty()
        && local.chars().all(|c| c.is_alphanumeric() || ".!#$%&'*+/=?^_`{|}~-".contains(c))
        && domain.split('.').all(is_label)
}
