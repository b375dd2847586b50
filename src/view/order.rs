//! The order in which a table puts values.

use std::cmp::Ordering;

use chrono::{NaiveDateTime, NaiveTime};
use rust_decimal::Decimal;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::reflect::{Object, Peek, Value};

/// Values of different kinds go by kind, so that any list has an order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Truth(bool),
    /// As a float whose bits are in order, and then exactly.
    Number(i64, Option<Decimal>),
    Moment(NaiveDateTime),
    Time(NaiveTime),
    Variant(usize),
    Text(Vec<Run>),
    List(Vec<Option<Rank>>),
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Run {
    /// How many there are after any zeros, and those.
    Digits(usize, String),
    Letters(String),
}

/// The positions of `keys` once they are sorted. Ties keep their order, and blanks come last either way.
pub(super) fn sorted(keys: &[Value], descends: bool) -> Vec<usize> {
    let ranks: Vec<Option<Rank>> = keys.iter().map(rank).collect();
    let mut positions: Vec<usize> = (0..keys.len()).collect();
    positions.sort_by(|a, b| match (&ranks[*a], &ranks[*b]) {
        (Some(a), Some(b)) if descends => b.cmp(a),
        (Some(a), Some(b)) => a.cmp(b),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
        (None, None) => Ordering::Equal,
    });
    positions
}

fn rank(value: &Value) -> Option<Rank> {
    Some(match value {
        Value::Null => return None,
        Value::Bool(truth) => Rank::Truth(*truth),
        Value::Int(_) | Value::Float(_) | Value::Decimal(_) => {
            let bits = value.as_float().filter(|number| !number.is_nan())?.to_bits().cast_signed();
            Rank::Number(if bits < 0 { i64::MIN - bits } else { bits }, value.as_decimal())
        }
        Value::Date(date) => Rank::Moment((*date).into()),
        Value::DateTime(moment) => Rank::Moment(*moment),
        Value::Timestamp(instant) => Rank::Moment(instant.naive_utc()),
        Value::Time(time) => Rank::Time(*time),
        Value::Uuid(id) => Rank::Text(vec![Run::Letters(id.to_string())]),
        Value::List(items) => Rank::List(items.iter().map(rank).collect()),
        other => match other.peek() {
            Peek::Variant(_, index) => Rank::Variant(index),
            Peek::Struct(_) => Rank::List((other as &dyn Object).key().iter().map(rank).collect()),
            _ => Rank::Text(Some(runs(&other.to_string())).filter(|runs| !runs.is_empty())?),
        },
    })
}

/// Without case and accents, and with `9` before `10`.
fn runs(text: &str) -> Vec<Run> {
    let mut plain = Vec::new();
    for letter in text.trim().nfkd().filter(|c| !is_combining_mark(*c)).flat_map(char::to_lowercase) {
        // Unicode does not take these apart.
        match letter {
            'ß' => plain.extend(['s', 's']),
            'æ' => plain.extend(['a', 'e']),
            'œ' => plain.extend(['o', 'e']),
            'ø' => plain.push('o'),
            'ł' => plain.push('l'),
            'đ' => plain.push('d'),
            'ı' => plain.push('i'),
            other => plain.push(other),
        }
    }
    let run = |run: &[char]| match run[0].is_ascii_digit() {
        true => {
            let digits: String = run.iter().skip_while(|digit| **digit == '0').collect();
            Run::Digits(digits.len(), digits)
        }
        false => Run::Letters(run.iter().collect()),
    };
    plain.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(run).collect()
}
