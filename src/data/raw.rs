//! What a database holds in one place, before it is known to fit a field, and how it comes to fit.

use std::fmt;

use chrono::NaiveDateTime;
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use sea_orm::QueryResult;
use sea_orm::sea_query::ArrayType;
use sea_orm::sqlx::sqlite::SqliteRow;
use sea_orm::sqlx::{Column, ColumnIndex, Row, TypeInfo, ValueRef};

use super::calendar;
use super::table::Cell;

pub(super) const TRUE_WORDS: [&str; 5] = ["t", "true", "y", "yes", "on"];
pub(super) const FALSE_WORDS: [&str; 5] = ["f", "false", "n", "no", "off"];

#[cfg_attr(not(all(feature = "postgres", feature = "mysql")), allow(dead_code))]
pub(super) enum Raw {
    Null,
    /// What stands for no value without being null, such as a zero date.
    Void(&'static str),
    Int(i128),
    Real(f64),
    Text(String),
    Bytes(Vec<u8>),
    Moment(NaiveDateTime),
    /// Left to the driver, which also reports a column that is not there.
    Native,
}

impl Raw {
    pub fn of(row: &QueryResult, column: &str) -> Self {
        let raw = row.try_as_sqlite_row().and_then(|row| of_sqlite(row, column));
        #[cfg(feature = "postgres")]
        let raw = raw.or_else(|| of_postgres(row.try_as_pg_row()?, column));
        #[cfg(feature = "mysql")]
        let raw = raw.or_else(|| of_mysql(row.try_as_mysql_row()?, column));
        raw.unwrap_or(Self::Native)
    }

    /// The same, without a search if the column is at this position.
    pub fn at(row: &QueryResult, position: usize, column: &str) -> Self {
        let is_there = |row: &&SqliteRow| row.columns().get(position).is_some_and(|own| own.name() == column);
        let raw = row.try_as_sqlite_row().filter(is_there).and_then(|row| of_sqlite(row, position));
        raw.unwrap_or_else(|| Self::of(row, column))
    }

    /// Whether it means that there is no value, in a field that cannot take it as it is.
    pub fn is_void(&self) -> bool {
        match self {
            Self::Null | Self::Void(_) => true,
            Self::Real(number) => number.is_nan(),
            Self::Text(text) => text.trim().is_empty() || text.starts_with("0000-00-00"),
            Self::Bytes(bytes) => bytes.is_empty(),
            _ => false,
        }
    }

    pub fn to_cell(&self, kind: &ArrayType) -> Option<Cell> {
        Some(match kind {
            ArrayType::Bool => self.flag()?.into(),
            ArrayType::TinyInt => i8::try_from(self.whole()?).ok()?.into(),
            ArrayType::SmallInt => i16::try_from(self.whole()?).ok()?.into(),
            ArrayType::Int => i32::try_from(self.whole()?).ok()?.into(),
            ArrayType::BigInt => i64::try_from(self.whole()?).ok()?.into(),
            ArrayType::TinyUnsigned => u8::try_from(self.whole()?).ok()?.into(),
            ArrayType::SmallUnsigned => u16::try_from(self.whole()?).ok()?.into(),
            ArrayType::Unsigned => u32::try_from(self.whole()?).ok()?.into(),
            ArrayType::BigUnsigned => u64::try_from(self.whole()?).ok()?.into(),
            // JSON, in which state is stored, has no infinity.
            ArrayType::Float => (self.real()? as f32).clamp(f32::MIN, f32::MAX).into(),
            ArrayType::Double => self.real()?.clamp(f64::MIN, f64::MAX).into(),
            ArrayType::Decimal => self.decimal()?.into(),
            ArrayType::String => self.text()?.into(),
            ArrayType::Bytes => match self {
                Self::Bytes(bytes) => bytes.clone().into(),
                other => other.text()?.into_bytes().into(),
            },
            ArrayType::Uuid => match self {
                Self::Bytes(bytes) if bytes.len() == 16 => uuid::Uuid::from_slice(bytes).ok()?.into(),
                other => other.text()?.trim().parse::<uuid::Uuid>().ok()?.into(),
            },
            ArrayType::ChronoDate => calendar::date(&self.text()?)?.into(),
            ArrayType::ChronoTime => calendar::time(&self.text()?)?.into(),
            ArrayType::ChronoDateTime => self.moment()?.into(),
            ArrayType::ChronoDateTimeUtc => self.moment()?.and_utc().into(),
            _ => return None,
        })
    }

    fn text(&self) -> Option<String> {
        match self {
            Self::Int(number) => Some(number.to_string()),
            Self::Real(number) => Some(format!("{number:?}")),
            Self::Text(text) => Some(text.clone()),
            Self::Bytes(bytes) => Some(decoded(bytes.clone())),
            Self::Moment(moment) => Some(moment.to_string()),
            Self::Null | Self::Void(_) | Self::Native => None,
        }
    }

    fn flag(&self) -> Option<bool> {
        self.real().map(|number| number != 0.0).or_else(|| {
            let word = self.text()?.trim().to_ascii_lowercase();
            let is_true = TRUE_WORDS.contains(&word.as_str());
            (is_true || FALSE_WORDS.contains(&word.as_str())).then_some(is_true)
        })
    }

    fn whole(&self) -> Option<i128> {
        if let Self::Int(number) = self { Some(*number) } else { self.decimal().filter(Decimal::is_integer)?.to_i128() }
    }

    fn real(&self) -> Option<f64> {
        let number = match self {
            Self::Int(number) => *number as f64,
            Self::Real(number) => *number,
            other => other.text()?.trim().parse().ok()?,
        };
        (!number.is_nan()).then_some(number)
    }

    /// A real comes as the shortest decimal that reads back as the same real.
    fn decimal(&self) -> Option<Decimal> {
        let text = match self {
            Self::Int(number) => return Decimal::try_from_i128_with_scale(*number, 0).ok(),
            Self::Real(number) if let Some(hundredths) = hundredths(*number) => return Some(hundredths),
            Self::Real(number) => number.to_string(),
            other => other.text()?,
        };
        text.trim().parse().or_else(|_| Decimal::from_scientific(text.trim())).ok()
    }

    fn moment(&self) -> Option<NaiveDateTime> {
        if let Self::Moment(moment) = self { Some(*moment) } else { calendar::moment(&self.text()?) }
    }
}

impl fmt::Display for Raw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 80;
        match (self, self.text()) {
            (Self::Null, _) => f.write_str("NULL"),
            (Self::Void(what), _) => f.write_str(what),
            (Self::Text(_) | Self::Bytes(_), Some(text)) => {
                let more = if text.len() > SHOWN { "…" } else { "" };
                write!(f, "'{}{more}'", text[..text.floor_char_boundary(SHOWN)].escape_debug())
            }
            (_, text) => f.write_str(text.as_deref().unwrap_or("a value")),
        }
    }
}

/// Most amounts have two decimals, and below this size no other short decimal reads back as the same real.
fn hundredths(number: f64) -> Option<Decimal> {
    let count = (number * 100.0).round();
    let fits = number != 0.0 && number.abs() < 1e12 && count / 100.0 == number;
    fits.then(|| Decimal::new(count as i64, 2).normalize())
}

/// Text that is not UTF-8 was most likely imported from a Western code page.
fn decoded(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| encoding_rs::WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned())
}

fn of_sqlite(row: &SqliteRow, column: impl ColumnIndex<SqliteRow> + Copy) -> Option<Raw> {
    let value = row.try_get_raw(column).ok()?;
    Some(match value.type_info().name() {
        _ if value.is_null() => Raw::Null,
        "INTEGER" => Raw::Int(row.try_get_unchecked::<i64, _>(column).ok()?.into()),
        "REAL" => Raw::Real(row.try_get_unchecked(column).ok()?),
        "TEXT" => Raw::Text(decoded(row.try_get_unchecked(column).ok()?)),
        _ => Raw::Bytes(row.try_get_unchecked(column).ok()?),
    })
}

#[cfg(feature = "postgres")]
fn of_postgres(row: &sea_orm::sqlx::postgres::PgRow, column: &str) -> Option<Raw> {
    /// From 2000, in days. The driver panics at dates far beyond these, such as `infinity`.
    const DAYS: std::ops::RangeInclusive<i64> = -730_119..=2_921_939;
    let beyond = |days: i64| {
        let nearest = if days < 0 { "0001-01-01" } else { "9999-12-31" };
        (!DAYS.contains(&days)).then(|| Raw::Text(nearest.to_owned()))
    };
    let value = row.try_get_raw(column).ok()?;
    Some(match value.type_info().name() {
        _ if value.is_null() => Raw::Null,
        "INT2" | "INT4" | "INT8" => Raw::Int(row.try_get_unchecked::<i64, _>(column).ok()?.into()),
        "FLOAT4" => Raw::Real(row.try_get::<f32, _>(column).ok()?.into()),
        "FLOAT8" => Raw::Real(row.try_get(column).ok()?),
        "TEXT" | "VARCHAR" => Raw::Text(value.as_str().ok()?.to_owned()),
        "CHAR" => Raw::Text(value.as_str().ok()?.trim_end_matches(' ').to_owned()),
        "BYTEA" => Raw::Bytes(row.try_get(column).ok()?),
        // The third word is the sign, which has other values for these.
        "NUMERIC" if value.as_bytes().ok()?.get(4).is_some_and(|sign| *sign >= 0xc0) => Raw::Void("NaN or infinity"),
        "DATE" => beyond(row.try_get_unchecked(column).ok()?)?,
        "TIMESTAMP" | "TIMESTAMPTZ" => beyond(row.try_get_unchecked::<i64, _>(column).ok()? / 86_400_000_000)?,
        _ => return None,
    })
}

#[cfg(feature = "mysql")]
fn of_mysql(row: &sea_orm::sqlx::mysql::MySqlRow, column: &str) -> Option<Raw> {
    use sea_orm::sqlx::{MySql, Type};

    let value = row.try_get_raw(column).ok()?;
    let (ty, zero) = (value.type_info(), || Raw::Void("NULL or a zero date"));
    Some(match ty.name() {
        "DATE" | "DATETIME" | "TIMESTAMP" if value.is_null() => zero(),
        "DATE" => row.try_get::<chrono::NaiveDate, _>(column).map_or_else(|_| zero(), |date| Raw::Moment(date.into())),
        "DATETIME" | "TIMESTAMP" => row.try_get_unchecked(column).map_or_else(|_| zero(), Raw::Moment),
        _ if value.is_null() => Raw::Null,
        "TIME" => return None,
        "FLOAT" => Raw::Real(row.try_get::<f32, _>(column).ok()?.into()),
        "DOUBLE" => Raw::Real(row.try_get(column).ok()?),
        name if matches!(name, "BIT" | "YEAR") || <u64 as Type<MySql>>::compatible(&ty) => {
            Raw::Int(row.try_get_unchecked::<u64, _>(column).ok()?.into())
        }
        _ if <i64 as Type<MySql>>::compatible(&ty) => Raw::Int(row.try_get::<i64, _>(column).ok()?.into()),
        _ => Raw::Bytes(row.try_get_unchecked(column).ok()?),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_real_is_the_decimal_that_it_prints_as() {
        let mut random = fastrand::Rng::with_seed(8);
        for _ in 0..20_000 {
            let size = 10_i64.pow(random.u32(..17));
            let real = random.i64(-size..size) as f64 / 10_f64.powi(random.i32(0..5));
            assert_eq!(Raw::Real(real).decimal().unwrap().to_string(), real.to_string());
        }
    }
}
