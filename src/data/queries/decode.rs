//! Reads the rows of a result: entities as the persistence context does, and other values by their types.

use std::sync::Arc;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use rust_decimal::Decimal;
use sea_orm::{QueryResult, TryGetable};
use uuid::Uuid;

use super::compile::{Item, Rows};
use crate::data::EntityManager;
use crate::data::sql::cell_of;
use crate::data::table::{Cell, whole};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Map, Reflect, Shape, Type, Value};

/// One item gives its value. Several give a map if each has an alias, and otherwise a list.
pub(super) fn rows(db: &EntityManager, shape: &Rows, found: &[QueryResult]) -> Result<Vec<Value>> {
    if let [(Item::Entity(entity), _)] = &shape[..] {
        return db.read_rows(entity.table, found);
    }
    let names: Option<Vec<Arc<str>>> = shape.iter().map(|(_, alias)| alias.as_deref().map(Into::into)).collect();
    let whole_row = |row: &QueryResult| {
        let mut items = shape.iter().map(|(each, _)| item(db, each, row)).collect::<Result<Vec<_>>>()?;
        Ok(match &names {
            _ if items.len() == 1 => items.remove(0),
            Some(names) => Value::Map(Arc::new(names.iter().cloned().zip(items).collect())),
            None => Value::list(items),
        })
    };
    found.iter().map(whole_row).collect()
}

fn item(db: &EntityManager, item: &Item, row: &QueryResult) -> Result<Value> {
    match item {
        Item::Entity(entity) => Ok(db.read_rows(entity.table, std::slice::from_ref(row))?.pop().unwrap_or_default()),
        Item::Scalar(ty, column) => scalar(row, column, *ty),
        Item::Columns => {
            let each =
                row.column_names().into_iter().map(|name| Ok((name.as_str().into(), scalar(row, &name, Type::Any)?)));
            let mut all = each.collect::<Result<Map>>()?;
            Ok(if all.len() == 1 { all.pop().unwrap_or_default().1 } else { Value::Map(Arc::new(all)) })
        }
    }
}

type Reader = fn(&QueryResult, &str) -> Option<Value>;

fn read<T: TryGetable + Reflect>(row: &QueryResult, column: &str) -> Option<Value> {
    row.try_get_by::<Option<T>, _>(column).ok().map(Reflect::into_value)
}

/// Each database has its own idea of what type a sum or a literal has, so whatever it sent is converted.
pub(in crate::data) fn scalar(row: &QueryResult, column: &str, ty: Type) -> Result<Value> {
    const READERS: [Reader; 15] = [
        read::<i64>,
        read::<i32>,
        read::<i16>,
        read::<u64>,
        read::<f64>,
        read::<f32>,
        read::<String>,
        read::<Decimal>,
        read::<bool>,
        read::<NaiveDateTime>,
        read::<DateTime<Utc>>,
        read::<NaiveDate>,
        read::<NaiveTime>,
        read::<Uuid>,
        read::<Vec<u8>>,
    ];
    let own: &[Reader] = match ty {
        Type::Bool => &[read::<bool>],
        Type::Uuid => &[read::<Uuid>],
        Type::Date => &[read::<NaiveDate>],
        Type::Time => &[read::<NaiveTime>],
        Type::DateTime => &[read::<NaiveDateTime>],
        Type::Timestamp => &[read::<DateTime<Utc>>],
        _ => &[],
    };
    let unreadable =
        || Error::new(ErrorKind::Persistence, format!("cannot read the column `{column}`; cast it to text"));
    let value = own.iter().chain(&READERS).find_map(|read| read(row, column)).ok_or_else(unreadable)?;
    Ok(variant_stored_as(ty, &value).or_else(|| ty.coerce(value.clone()).ok()).unwrap_or(value))
}

/// The variant of an enum that the database holds as this text or number.
pub(super) fn variant_stored_as(ty: Type, stored: &Value) -> Option<Value> {
    let Shape::Enum { variants, make } = ty.info()?.shape else { return None };
    (0..variants.len()).filter_map(make).find(|variant| match (cell_of(variant), stored) {
        (Ok(Cell::String(Some(own))), Value::Text(text)) => *own == **text,
        (Ok(Cell::Enum(own)), Value::Text(text)) => {
            matches!(own, sea_orm::sea_query::OptionEnum::Some(own) if own.value == **text)
        }
        (Ok(own), Value::Int(number)) => whole(&own) == Some(*number),
        _ => false,
    })
}
