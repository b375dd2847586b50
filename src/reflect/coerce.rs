//! Converts a value to a declared type. Forms, page parameters, XML and method calls all come here.

use std::str::FromStr;
use std::sync::Arc;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime};
use rust_decimal::Decimal;
use rust_decimal::prelude::{FromPrimitive, ToPrimitive};

use super::{Reflect, Type, Value};
use crate::diagnostic::{Error, ErrorKind, Result};

impl Type {
    /// `value` as this type, or a conversion error. Nothing is rounded or cut to make it fit.
    pub(crate) fn coerce(self, value: Value) -> Result<Value> {
        let converted = match (self, &value) {
            (Self::Any, _) | (Self::Option(_), Value::Null) => return Ok(value),
            (Self::Option(inner), _) => {
                let blank = value.as_str().is_some_and(|text| text.trim().is_empty());
                let keeps_blanks = matches!(self.present(), Self::Text | Self::Any);
                return if blank && !keeps_blanks { Ok(Value::Null) } else { inner().coerce(value) };
            }
            (Self::Named(info), Value::Object(_)) if value.info().is_some_and(|has| has.id == info.id) => {
                return Ok(value);
            }
            // An upload stays packed on its way to a `Vec<u8>`, since a value for each byte is many times larger.
            (_, Value::Object(_)) if self.is_bytes() && value.downcast_ref::<Vec<u8>>().is_some() => return Ok(value),
            (Self::List(item), Value::List(items)) => {
                let items: Result<Vec<Value>> = items.iter().map(|each| item().coerce(each.clone())).collect();
                Some(Value::list(items?))
            }
            (Self::Map(item), Value::Map(entries)) => {
                let entries = entries.iter().map(|(key, each)| Ok((key.clone(), item().coerce(each.clone())?)));
                Some(Value::Map(Arc::new(entries.collect::<Result<_>>()?)))
            }
            (Self::Text, Value::Text(_)) => return Ok(value),
            (_, Value::Text(text)) => self.parse(text.trim()),
            _ => self.convert(&value),
        };
        converted.ok_or_else(|| self.refuse(&value))
    }

    pub(crate) fn refuse(self, value: &Value) -> Error {
        let found = match value {
            Value::Text(_) => "other text".to_owned(),
            Value::Int(_) | Value::Float(_) | Value::Decimal(_) if matches!(self, Self::Int { .. }) => {
                "another number".to_owned()
            }
            _ => value.kind(),
        };
        Error::new(ErrorKind::Conversion, format!("expected {self}, found {found}"))
    }

    fn parse(self, text: &str) -> Option<Value> {
        match self {
            Self::Bool if text.eq_ignore_ascii_case("true") => Some(Value::Bool(true)),
            Self::Bool if text.eq_ignore_ascii_case("false") => Some(Value::Bool(false)),
            Self::Int { .. } => self.whole(text.parse().ok()?),
            Self::Float => text.parse().ok().filter(|number: &f64| number.is_finite()).map(Value::Float),
            Self::Decimal => parse_decimal(text).map(Value::Decimal),
            Self::Uuid => text.parse().ok().map(Value::Uuid),
            Self::Date => parse_date(text).map(Value::Date),
            Self::Time => parse_time(text).map(Value::Time),
            Self::DateTime => parse_date_time(text).map(Value::DateTime),
            Self::Timestamp => {
                let zoned = DateTime::parse_from_rfc3339(text).ok().map(|instant| instant.to_utc());
                zoned.or_else(|| Some(parse_date_time(text)?.and_utc())).map(Value::Timestamp)
            }
            Self::Named(info) => info.variant(text),
            _ => None,
        }
    }

    fn convert(self, value: &Value) -> Option<Value> {
        match (self, value) {
            (Self::Bool, Value::Bool(_))
            | (Self::Float, Value::Float(_))
            | (Self::Uuid, Value::Uuid(_))
            | (Self::Date, Value::Date(_))
            | (Self::Time, Value::Time(_))
            | (Self::DateTime, Value::DateTime(_))
            | (Self::Timestamp, Value::Timestamp(_)) => Some(value.clone()),
            (Self::Int { .. }, Value::Int(number)) => self.whole(i128::from(*number)),
            (Self::Int { .. }, _) => self.whole(value.as_decimal().filter(Decimal::is_integer)?.to_i128()?),
            (Self::Float, _) => value.as_float().map(Value::Float),
            (Self::Decimal, _) => value.as_decimal().map(Value::Decimal),
            (Self::DateTime, Value::Date(date)) => Some(Value::DateTime(date.and_time(NaiveTime::MIN))),
            (Self::DateTime, Value::Timestamp(instant)) => Some(Value::DateTime(instant.naive_utc())),
            (Self::Timestamp, Value::DateTime(local)) => Some(Value::Timestamp(local.and_utc())),
            (Self::Text, Value::Object(_)) => value.reflect().variant_name().map(Value::from),
            (Self::Text, Value::Null | Value::List(_) | Value::Map(_)) => None,
            (Self::Text, _) => Some(value.to_string().into()),
            _ => None,
        }
    }

    fn whole(self, number: i128) -> Option<Value> {
        let Self::Int { min, max } = self else { return None };
        let wide = || Decimal::from_i128(number).map(Value::Decimal);
        (min..=max).contains(&number).then(|| i64::try_from(number).ok().map(Value::Int).or_else(wide))?
    }
}

impl Value {
    pub(crate) fn as_decimal(&self) -> Option<Decimal> {
        match self {
            Self::Int(number) => Some(Decimal::from(*number)),
            Self::Decimal(number) => Some(*number),
            // By its shortest text, so that the literal 0.1 is the decimal 0.1.
            Self::Float(number) => Decimal::from_str(&number.to_string()).ok(),
            _ => None,
        }
    }

    pub(crate) fn as_float(&self) -> Option<f64> {
        match self {
            Self::Int(number) => Some(*number as f64),
            Self::Float(number) => Some(*number),
            Self::Decimal(number) => number.to_f64(),
            _ => None,
        }
    }
}

fn parse_decimal(text: &str) -> Option<Decimal> {
    if text.contains('_') {
        return None;
    }
    if text.contains(['e', 'E']) { Decimal::from_scientific(text).ok() } else { Decimal::from_str_exact(text).ok() }
}

/// chrono would read `26-12-21` as the year 26, and take years that no database can store.
fn parse_date(text: &str) -> Option<NaiveDate> {
    let (year, _) = text.split_once('-')?;
    (year.len() == 4 && year.bytes().all(|digit| digit.is_ascii_digit())).then(|| text.parse().ok())?
}

fn parse_time(text: &str) -> Option<NaiveTime> {
    ["%H:%M:%S%.f", "%H:%M"].into_iter().find_map(|format| NaiveTime::parse_from_str(text, format).ok())
}

fn parse_date_time(text: &str) -> Option<NaiveDateTime> {
    let (date, time) = text.split_once(['T', ' '])?;
    Some(parse_date(date)?.and_time(parse_time(time)?))
}
