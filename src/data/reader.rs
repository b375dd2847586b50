//! Makes an entity of a row, whichever way the database spells its values.

use std::any::TypeId;

use sea_orm::sea_query::ValueType;
use sea_orm::{QueryResult, TryGetable};

use super::cells::blank;
use super::raw::Raw;
use super::table::{Cell, Table};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Value;

/// Gives a row's columns one after the other, to the code that `#[derive(Reflect)]` writes.
#[doc(hidden)]
pub struct Reader<'a> {
    row: &'a QueryResult,
    table: &'a Table,
    next: usize,
    lacks_key: bool,
}

impl Table {
    /// The entity, and whether its key tells it from every other row.
    pub fn read_row(&self, row: &QueryResult) -> Result<(Value, bool)> {
        let mut reader = Reader { row, table: self, next: 0, lacks_key: false };
        let mut entity = (self.read)(&mut reader)?;
        self.note_sizes(&mut entity, row)?;
        Ok((entity, !self.is_read_only && !reader.lacks_key))
    }
}

impl Reader<'_> {
    pub fn optional<T: ValueType + TryGetable + 'static>(&mut self) -> Result<Option<T>> {
        let (at, mut raw) = self.advance();
        self.value(at, &mut raw)
    }

    pub fn required<T: ValueType + TryGetable + 'static>(&mut self) -> Result<T> {
        let (at, mut raw) = self.advance();
        if let Some(value) = self.value(at, &mut raw)? {
            return Ok(value);
        }
        // SQLite lets a key be null, and sea-orm does not let its field be optional.
        let is_key = self.table.key.contains(&at) && !matches!(raw, Raw::Native);
        self.lacks_key = true;
        let instead = blank(&T::array_type()).filter(|_| is_key).and_then(|cell| T::try_from(cell).ok());
        instead.ok_or_else(|| self.unreadable(at, &raw, &T::type_name(), "make the field an `Option`"))
    }

    fn advance(&mut self) -> (usize, Raw) {
        self.next += 1;
        (self.next - 1, self.raw(self.next - 1))
    }

    fn raw(&self, at: usize) -> Raw {
        let column = &self.table.columns[at];
        match self.table.original_of(at).map(|alias| Raw::of(self.row, &alias)) {
            None | Some(Raw::Native) => Raw::at(self.row, at, column.name),
            Some(original) => original,
        }
    }

    fn value<T: ValueType + TryGetable + 'static>(&self, at: usize, raw: &mut Raw) -> Result<Option<T>> {
        let column = &self.table.columns[at];
        let cell = match raw {
            // This cannot fail, so the text need not stay for an error.
            Raw::Text(text) if TypeId::of::<T>() == TypeId::of::<String>() => Some(std::mem::take(text).into()),
            _ => raw.to_cell(&T::array_type()).map(|cell| padded(cell, column.scale)),
        };
        match cell.and_then(|cell| T::try_from(cell).ok()) {
            None if !raw.is_void() => self.row.try_get("", column.name).map_err(|error| {
                let advice = if matches!(raw, Raw::Native) { &error.to_string() } else { "change one or the other" };
                self.unreadable(at, raw, &T::type_name(), advice)
            }),
            value => Ok(value),
        }
    }

    fn unreadable(&self, at: usize, raw: &Raw, wanted: &str, advice: &str) -> Error {
        let table = self.table;
        let shown = |at: usize, raw: &Raw| match (table.columns[at].is_secret, raw) {
            (true, _) => "a secret".to_owned(),
            (_, Raw::Native) => self.native_text(table.columns[at].name).unwrap_or_else(|| raw.to_string()),
            _ => raw.to_string(),
        };
        let key: Vec<_> = table.key.iter().map(|at| shown(*at, &self.raw(*at))).collect();
        let (column, key, value) = (table.columns[at].name, key.join(", "), shown(at, raw));
        let what = format!(
            "`{}.{column}` holds {value} in the row with the key {key}, which cannot be read as `{wanted}`; {advice}",
            table.name
        );
        Error::new(ErrorKind::Persistence, what)
    }

    fn native_text(&self, column: &str) -> Option<String> {
        fn text<T: TryGetable + ToString>(row: &QueryResult, column: &str) -> Option<String> {
            row.try_get::<T>("", column).ok().map(|value| value.to_string())
        }
        let readers = [text::<uuid::Uuid>, text::<rust_decimal::Decimal>, text::<chrono::NaiveDate>, text::<bool>];
        readers.into_iter().chain([text::<chrono::NaiveDateTime> as _]).find_map(|read| read(self.row, column))
    }
}

/// SQLite keeps no trailing zeros. Digits beyond the column's scale stay, since it does keep those.
fn padded(cell: Cell, scale: u32) -> Cell {
    match cell {
        Cell::Decimal(Some(mut number)) if number.scale() < scale => {
            number.rescale(scale);
            number.into()
        }
        other => other,
    }
}
