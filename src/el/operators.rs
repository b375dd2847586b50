//! Arithmetic, comparison and truth. Overflow and division by zero are errors.

use std::cmp::Ordering;

use super::ast::Binary;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Object, Peek, Type, Value, same_word};

pub(super) fn fail(what: impl Into<String>) -> Error {
    Error::new(ErrorKind::Expression, what)
}

/// A value as a condition: null is false, and text is true only if it spells `true`.
pub(crate) fn truth(value: &Value) -> Result<bool> {
    match value {
        Value::Null => Ok(false),
        Value::Bool(truth) => Ok(*truth),
        Value::Text(text) => Ok(text.eq_ignore_ascii_case("true")),
        other => Err(fail(format!("{} is neither true nor false", other.kind()))),
    }
}

pub(super) fn is_empty(value: &dyn Object) -> bool {
    matches!(value.peek(), Peek::Null | Peek::Text("") | Peek::List(0) | Peek::Map(0))
}

fn is_number(value: &Value) -> bool {
    matches!(value, Value::Int(_) | Value::Float(_) | Value::Decimal(_))
}

fn number(value: &Value) -> Result<Value> {
    let parsed = |text: &str| match text.trim() {
        "" => Some(Value::Int(0)),
        text => text.parse().map(Value::Int).ok().or_else(|| Type::Float.coerce(text.into()).ok()),
    };
    match value {
        Value::Null => Ok(Value::Int(0)),
        Value::Text(text) => parsed(text).ok_or_else(|| fail("this text is not a number")),
        _ if is_number(value) => Ok(value.clone()),
        other => Err(fail(format!("{} is not a number", other.kind()))),
    }
}

pub(super) fn negate(value: &Value) -> Result<Value> {
    arithmetic(Binary::Subtract, &Value::Int(0), value)
}

pub(super) fn arithmetic(operator: Binary, left: &Value, right: &Value) -> Result<Value> {
    let (left, right) = (number(left)?, number(right)?);
    if matches!(operator, Binary::Divide | Binary::Remainder) && right.as_float() == Some(0.0) {
        return Err(fail("division by zero"));
    }
    macro_rules! checked {
        ($a:expr, $b:expr) => {
            match operator {
                Binary::Add => $a.checked_add($b),
                Binary::Subtract => $a.checked_sub($b),
                Binary::Multiply => $a.checked_mul($b),
                Binary::Divide => $a.checked_div($b),
                _ => $a.checked_rem($b),
            }
        };
    }
    let result = match (&left, &right) {
        (Value::Int(a), Value::Int(b)) if operator != Binary::Divide => checked!(a, *b).map(Value::Int),
        (Value::Decimal(_), _) | (_, Value::Decimal(_)) => {
            left.as_decimal().zip(right.as_decimal()).and_then(|(a, b)| checked!(a, b)).map(Value::Decimal)
        }
        _ => {
            let result = left.as_float().zip(right.as_float()).map(|(a, b)| match operator {
                Binary::Add => a + b,
                Binary::Subtract => a - b,
                Binary::Multiply => a * b,
                Binary::Divide => a / b,
                _ => a % b,
            });
            result.filter(|result| result.is_finite()).map(Value::Float)
        }
    };
    result.ok_or_else(|| fail("the result is too large"))
}

/// The order of two values; none if either is null.
pub(crate) fn compare(left: &Value, right: &Value) -> Result<Option<Ordering>> {
    if left.is_null() || right.is_null() {
        return Ok(None);
    }
    if is_number(left) || is_number(right) {
        let (left, right) = (number(left)?, number(right)?);
        return Ok(match (&left, &right, left.as_decimal().zip(right.as_decimal())) {
            (Value::Float(a), Value::Float(b), _) => a.partial_cmp(b),
            (.., Some((a, b))) => Some(a.cmp(&b)),
            _ => left.as_float().partial_cmp(&right.as_float()),
        });
    }
    let unordered = || fail(format!("{} cannot be compared with {}", left.kind(), right.kind()));
    let (a, b) = match (right.ty().coerce(left.clone()), left.ty().coerce(right.clone())) {
        (_, Ok(right)) if left.as_str().is_none() => (left.clone(), right),
        (Ok(left), _) => (left, right.clone()),
        _ => return Err(unordered()),
    };
    Ok(Some(match (&a, &b, a.peek(), b.peek()) {
        (Value::Text(a), Value::Text(b), ..) => a.cmp(b),
        (Value::Bool(a), Value::Bool(b), ..) => a.cmp(b),
        (Value::Uuid(a), Value::Uuid(b), ..) => a.cmp(b),
        (Value::Date(a), Value::Date(b), ..) => a.cmp(b),
        (Value::Time(a), Value::Time(b), ..) => a.cmp(b),
        (Value::DateTime(a), Value::DateTime(b), ..) => a.cmp(b),
        (Value::Timestamp(a), Value::Timestamp(b), ..) => a.cmp(b),
        (.., Peek::Variant(x, a), Peek::Variant(y, b)) if x.id == y.id => a.cmp(&b),
        _ => return Err(unordered()),
    }))
}

pub(crate) fn equal(left: &Value, right: &Value) -> bool {
    match (left.peek(), right.peek()) {
        (Peek::Null, other) | (other, Peek::Null) => matches!(other, Peek::Null),
        (variant @ Peek::Variant(..), Peek::Text(name)) | (Peek::Text(name), variant @ Peek::Variant(..)) => {
            variant.variant_name().is_some_and(|variant| same_word(variant, name))
        }
        // A type that prints as text, such as a locale.
        (Peek::Text(a), Peek::Text(b)) if left.as_str().is_none() || right.as_str().is_none() => a == b,
        (Peek::Struct(a), Peek::Struct(b)) if a.id == b.id && a.table.is_some() => {
            match ((left as &dyn Object).assigned_key(), (right as &dyn Object).assigned_key()) {
                (None, None) => left == right,
                (a, b) => a == b,
            }
        }
        (Peek::Struct(_) | Peek::List(_) | Peek::Map(_), _) => left == right,
        _ => matches!(compare(left, right), Ok(Some(Ordering::Equal))),
    }
}
