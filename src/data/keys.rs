//! Provisional keys, and what a conversation's flushes have made of keys and versions.
//!
//! A provisional integer is a large positive number, so it passes a `min = 1` on a foreign key, and
//! sorts after the rows that exist, as the real key will. No two in a conversation tree are equal.

use std::sync::Arc;

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use uuid::Uuid;

use super::cells::{cell_from, value_of};
use super::copies::replace_entities;
use super::table::{Cell, Table, like, whole};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Map, Value};

const ISSUED: &str = "issued";

/// Under [`ISSUED`] a count, under a provisional key the real one, and under a row's identity the
/// versions from and to which the conversation's own flushes took it.
#[derive(Clone, Default)]
pub(super) struct Keys(pub Arc<Map>);

const FIRST_INT: i64 = 2_100_000_001;
const FIRST_BIG_INT: i64 = 9_000_000_000_000_000_001;
/// No version of UUID starts like this.
const UUID_START: u64 = u64::MAX - 1;
/// Far ahead, but clear of the dates that databases use for "never".
const FIRST_DAY: NaiveDate = NaiveDate::from_ymd_opt(8765, 1, 1).unwrap();
/// Nobody can type it.
const TEXT_START: char = '\u{1}';

/// The provisional key with this number, in the type of `blank`.
fn provisional(blank: &Cell, number: i64) -> Option<Cell> {
    let day = || FIRST_DAY.checked_add_signed(TimeDelta::try_days(number)?);
    match blank {
        Cell::Int(_) | Cell::Unsigned(_) => like(blank, FIRST_INT + number),
        Cell::BigInt(_) | Cell::BigUnsigned(_) => like(blank, FIRST_BIG_INT + number),
        Cell::Uuid(_) => Some(Uuid::from_u64_pair(UUID_START, number.unsigned_abs()).into()),
        Cell::String(_) => Some(format!("{TEXT_START}{number}").into()),
        Cell::ChronoDate(_) => Some(day()?.into()),
        Cell::ChronoDateTime(_) => Some(NaiveDateTime::from(day()?).into()),
        Cell::ChronoDateTimeUtc(_) => Some(NaiveDateTime::from(day()?).and_utc().into()),
        _ => None,
    }
}

/// The number that a provisional key with this value would have.
fn number_of(cell: &Cell) -> Option<i64> {
    let of_day = |day: NaiveDate| Some((day - FIRST_DAY).num_days());
    match cell {
        Cell::Int(_) | Cell::Unsigned(_) => whole(cell)?.checked_sub(FIRST_INT),
        Cell::BigInt(_) | Cell::BigUnsigned(_) => whole(cell)?.checked_sub(FIRST_BIG_INT),
        Cell::Uuid(Some(id)) if id.as_u64_pair().0 == UUID_START => id.as_u64_pair().1.try_into().ok(),
        Cell::String(Some(text)) => text.strip_prefix(TEXT_START)?.parse().ok(),
        Cell::ChronoDate(Some(day)) => of_day(*day),
        Cell::ChronoDateTime(Some(moment)) => of_day(moment.date()),
        Cell::ChronoDateTimeUtc(Some(instant)) => of_day(instant.date_naive()),
        _ => None,
    }
}

impl Keys {
    fn issued(&self) -> i64 {
        if let Some(Value::Int(count)) = self.0.get(ISSUED) { *count } else { 0 }
    }

    fn put(&mut self, name: &str, value: Value) {
        Arc::make_mut(&mut self.0).insert(name.into(), value);
    }

    /// A new provisional key of the type of `blank`, if that type has room for one.
    pub fn issue(&mut self, blank: &Cell) -> Option<Cell> {
        let key = provisional(blank, self.issued())?;
        self.put(ISSUED, Value::Int(self.issued() + 1));
        Some(key)
    }

    pub fn is_provisional(&self, cell: &Cell) -> bool {
        number_of(cell).is_some_and(|number| (0..self.issued()).contains(&number))
    }

    pub fn note_key(&mut self, provisional: &Cell, real: &Cell) {
        self.put(&provisional.to_string(), value_of(real));
    }

    pub fn note_version(&mut self, identity: &str, from: i64, to: i64) {
        let first = self.versions(identity).filter(|(_, last)| *last == from).map_or(from, |(first, _)| first);
        self.put(identity, Value::list([Value::Int(first), Value::Int(to)]));
    }

    fn versions(&self, identity: &str) -> Option<(i64, i64)> {
        let Value::List(pair) = self.0.get(identity)? else { return None };
        if let [Value::Int(from), Value::Int(to)] = pair[..] { Some((from, to)) } else { None }
    }

    /// The real key, if `cell` is a provisional one whose row has been written.
    pub fn real(&self, cell: &Cell) -> Option<Cell> {
        if !self.is_provisional(cell) {
            return None;
        }
        cell_from(self.0.get(cell.to_string().as_str())?.clone(), &cell.array_type()).ok()
    }

    /// A copy of a row from before a flush, with the keys and the version that the flush gave it.
    pub fn settle(&self, row: &Value) -> Result<Value> {
        if self.0.is_empty() || row.is_null() {
            return Ok(row.clone());
        }
        let table = Table::of(row)?;
        let old = (table.cells)(row);
        let settled =
            |(at, cell): (usize, &Cell)| self.real(cell).filter(|_| table.holds_key(at)).unwrap_or(cell.clone());
        let mut cells: Vec<_> = old.iter().enumerate().map(settled).collect();
        if let Some(at) = table.version
            && let Some((from, to)) = self.versions(&table.identity(&cells))
            && whole(&cells[at]).is_some_and(|version| version == from || (from..to).contains(&version))
            && let Some(version) = like(&cells[at], to)
        {
            cells[at] = version;
        }
        if cells == old { Ok(row.clone()) } else { (table.with_cells)(row, cells) }
    }

    /// Fails for a provisional key in a column where no flush would replace it.
    pub fn check_declared(&self, table: &Table, cells: &[Cell]) -> Result<()> {
        let stray = (0..cells.len()).find(|at| self.is_provisional(&cells[*at]) && !table.holds_key(*at));
        let Some(at) = stray else { return Ok(()) };
        let what = format!(
            "`{}.{}` holds the provisional key of a staged row, but is no foreign key; add a `belongs_to` relation for it to `{}`",
            table.name,
            table.columns[at].name,
            table.label()
        );
        Err(Error::new(ErrorKind::IllegalState, what))
    }

    /// The value with every entity that it exposes settled, if that changes any.
    pub fn settle_within(&self, value: &Value) -> Option<Value> {
        replace_entities(value, &|row| self.settle(row).ok().filter(|settled| !settled.is(row)))
    }
}
