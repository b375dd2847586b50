//! A date, a time or both, and their form in ISO 8601.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Timelike, Utc};

use crate::i18n::formats::fold;
use crate::reflect::{Type, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moment {
    Date(NaiveDate),
    Time(NaiveTime),
    /// What a wall clock shows, in no particular zone.
    Local(NaiveDateTime),
    Instant(DateTime<Utc>),
}

impl Moment {
    /// Text counts if it is ISO 8601, as serde writes it. With an offset it is an instant.
    pub fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Date(date) => Some(Self::Date(*date)),
            Value::Time(time) => Some(Self::Time(*time)),
            Value::DateTime(local) => Some(Self::Local(*local)),
            Value::Timestamp(instant) => Some(Self::Instant(*instant)),
            Value::Text(text) => Self::iso(text.trim()),
            _ => None,
        }
    }

    fn iso(text: &str) -> Option<Self> {
        let Some((date, time)) = text.split_once(['T', ' ']) else {
            return text.parse().map(Self::Date).or_else(|_| text.parse().map(Self::Time)).ok();
        };
        match time.parse() {
            Ok(time) => Some(Self::Local(date.parse::<NaiveDate>().ok()?.and_time(time))),
            Err(_) => text.parse().ok().map(Self::Instant),
        }
    }

    /// ISO 8601 from a person. The year has four digits, and the hour two, since `2:30` may be in the afternoon.
    pub(super) fn typed(text: &str) -> Option<Self> {
        let text = fold(text).to_ascii_uppercase();
        let date = |text: &str| Type::Date.coerce(text.into()).ok().as_ref().and_then(Self::of);
        let in_pairs = |text: &str| text.split(['.', ':']).take(3).all(|part| part.len() == 2);
        let time = |text: &str| match Type::Time.coerce(text.into()) {
            Ok(Value::Time(time)) if in_pairs(text) && time.nanosecond() < 1_000_000_000 => Some(time),
            _ => None,
        };
        let Some((day, rest)) = text.split_once(['T', ' ']) else {
            return date(&text).or_else(|| time(&text).map(Self::Time));
        };
        let Self::Date(day) = date(day)? else { return None };
        let (clock, offset) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
        let local = day.and_time(time(clock.trim_end())?);
        if offset.is_empty() {
            return Some(Self::Local(local));
        }
        Some(Self::Instant(local.checked_sub_offset(super::zone::offset(offset)?)?.and_utc()))
    }
}

impl From<Moment> for Value {
    fn from(moment: Moment) -> Self {
        match moment {
            Moment::Date(date) => Self::Date(date),
            Moment::Time(time) => Self::Time(time),
            Moment::Local(local) => Self::DateTime(local),
            Moment::Instant(instant) => Self::Timestamp(instant),
        }
    }
}
