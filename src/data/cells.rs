//! Between the value of a column and that of an expression.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use rust_decimal::Decimal;
use sea_orm::sea_query::ArrayType;
use uuid::Uuid;

use super::table::{Cell, like, whole};
use crate::diagnostic::Result;
use crate::reflect::{Reflect, Value};

/// The `Default` of a column's type.
pub(super) fn blank(kind: &ArrayType) -> Option<Cell> {
    Some(match kind {
        ArrayType::String => String::new().into(),
        ArrayType::Bytes => Vec::<u8>::new().into(),
        ArrayType::Bool => false.into(),
        ArrayType::Uuid => Uuid::nil().into(),
        ArrayType::ChronoDate => NaiveDate::default().into(),
        ArrayType::ChronoTime => NaiveTime::default().into(),
        ArrayType::ChronoDateTime => NaiveDateTime::default().into(),
        ArrayType::ChronoDateTimeUtc => DateTime::<Utc>::default().into(),
        ArrayType::ChronoDateTimeWithTimeZone => DateTime::<Utc>::default().fixed_offset().into(),
        number => cell_from(Value::Int(0), number).ok().filter(|cell| cell.array_type() == *number)?,
    })
}

pub(super) fn is_null(cell: &Cell) -> bool {
    *cell == cell.as_null()
}

pub(super) fn is_blank(cell: &Cell) -> bool {
    is_null(cell) || blank(&cell.array_type()).as_ref() == Some(cell)
}

pub(super) fn cell_from(value: Value, kind: &ArrayType) -> Result<Cell> {
    fn of<T: Reflect + Into<Cell>>(value: Value) -> Result<Cell> {
        value.to::<T>().map(Into::into)
    }
    match kind {
        ArrayType::Bool => of::<bool>(value),
        ArrayType::TinyInt => of::<i8>(value),
        ArrayType::SmallInt => of::<i16>(value),
        ArrayType::Int => of::<i32>(value),
        ArrayType::BigInt => of::<i64>(value),
        ArrayType::TinyUnsigned => of::<u8>(value),
        ArrayType::SmallUnsigned => of::<u16>(value),
        ArrayType::Unsigned => of::<u32>(value),
        ArrayType::BigUnsigned => of::<u64>(value),
        ArrayType::Float => of::<f32>(value),
        ArrayType::Double => of::<f64>(value),
        ArrayType::Uuid => of::<Uuid>(value),
        ArrayType::Decimal => of::<Decimal>(value),
        ArrayType::Bytes => of::<Vec<u8>>(value),
        ArrayType::ChronoDate => of::<NaiveDate>(value),
        ArrayType::ChronoTime => of::<NaiveTime>(value),
        ArrayType::ChronoDateTime => of::<NaiveDateTime>(value),
        ArrayType::ChronoDateTimeUtc => of::<DateTime<Utc>>(value),
        ArrayType::ChronoDateTimeWithTimeZone => of::<DateTime<chrono::FixedOffset>>(value),
        _ => of::<String>(value),
    }
}

/// Null for a type that expressions do not have.
pub(super) fn value_of(cell: &Cell) -> Value {
    match cell.clone() {
        Cell::Bool(flag) => flag.into_value(),
        Cell::BigUnsigned(number) => number.into_value(),
        Cell::Float(number) => number.into_value(),
        Cell::Double(number) => number.into_value(),
        Cell::Decimal(number) => number.into_value(),
        Cell::String(text) => text.into_value(),
        Cell::Uuid(id) => id.into_value(),
        Cell::ChronoDate(date) => date.into_value(),
        Cell::ChronoTime(time) => time.into_value(),
        Cell::ChronoDateTime(moment) => moment.into_value(),
        Cell::ChronoDateTimeUtc(instant) => instant.into_value(),
        Cell::ChronoDateTimeWithTimeZone(instant) => instant.into_value(),
        other => whole(&other).into_value(),
    }
}

/// The same value for a column of another type, if it has one there.
pub(super) fn converted(cell: &Cell, kind: &ArrayType) -> Option<Cell> {
    if is_null(cell) || cell.array_type() == *kind {
        return (!is_null(cell)).then(|| cell.clone());
    }
    let whole = blank(kind).zip(whole(cell)).and_then(|(blank, number)| like(&blank, number));
    whole.or_else(|| cell_from(value_of(cell), kind).ok())
}
