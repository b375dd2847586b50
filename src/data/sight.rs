//! What other layers may know of the rows that a request has in hand, without reading any.

use std::any::TypeId;

use super::Snapshots;
use super::cells::{is_blank, is_null, value_of};
use super::ledger::Ledger;
use super::table::{Cell, Table};
use crate::container::Contexts;
use crate::diagnostic::Result;
use crate::reflect::{Object, Reflect, Value};

/// The values of one type that the request has read or its variables expose. Some may come twice.
pub(crate) fn rows_in_sight(contexts: &Contexts, id: TypeId) -> Vec<Value> {
    [Snapshots::of(contexts).rows_of(id), super::parents::held(contexts, id)].concat()
}

/// The key that an entity has in its database, or that another struct has in its `key` fields. There is none
/// while it is blank or provisional.
pub(crate) fn lasting_key(contexts: &Contexts, value: &Value) -> Result<Option<Vec<Value>>> {
    let Some(table) = value.info().and_then(|info| Table::of_type(info.id)).filter(|table| !table.is_read_only) else {
        return Ok((value as &dyn Object).assigned_key());
    };
    let keys = Ledger(contexts).keys();
    let key = table.key_of(&(table.cells)(&keys.settle(value)?));
    if key.iter().all(is_blank) || key.iter().any(|part| is_null(part) || keys.is_provisional(part)) {
        return Ok(None);
    }
    let plain = |part: &Cell| if let Cell::Bytes(bytes) = part { bytes.clone().into_value() } else { value_of(part) };
    Ok(Some(key.iter().map(plain).collect()))
}
