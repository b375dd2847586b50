//! Looks at some of a table's rows, for values that its declared types would not admit.
//!
//! One query asks all the questions about a table, and the database gives up if it takes long. The same
//! query finds a table or view that cannot be read at all.

use std::collections::HashSet;

use super::connection::{Connection, Failure};
use super::{Backend, Column, Initial, Table, sql};
use crate::error::Result;

/// How many rows are looked at, and how many millions of steps SQLite may take for that.
const FOR_TABLE: (u32, u32) = (20_000, 1000);
const FOR_VIEW: (u32, u32) = (200, 5);
/// A query has room for only so many results.
const AT_ONCE: usize = 100;

/// Something that is true of at least one value in a column.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    Empty,
    /// It stands for nothing: a zero date, or NaN.
    Void,
    TooLong,
    /// It is not among the enum's values.
    Stray,
    /// The column's type cannot read it.
    Unreadable,
    Respelt,
    Integer,
    Fraction,
    /// It has more places than the type declares.
    Finer,
    Text,
    Words,
    Blob,
    /// It is not 16 bytes.
    NoUuid,
    TimeOfDay,
}

/// Corrects the table's columns by what they hold, or gives it a fault.
pub async fn sample(connection: &mut Connection, table: &mut Table) -> Result<()> {
    let backend = connection.backend();
    let quoted = |name: &str| match backend {
        Backend::MySql => format!("`{}`", name.replace('`', "``")),
        _ => sql::quoted(name),
    };
    let from = table.schema.iter().chain([&table.name]).map(|name| quoted(name)).collect::<Vec<_>>().join(".");
    let asked = |(at, column): (usize, &Column)| (at, questions(column, table, &format!("c{at}"), backend));
    let asked: Vec<_> =
        table.columns.iter().enumerate().filter(|(_, column)| column.fault.is_none()).map(asked).collect();
    let asked: Vec<_> = asked.into_iter().filter(|(_, questions)| !questions.is_empty()).collect();
    let mut facts = vec![HashSet::new(); table.columns.len()];
    for some in asked.chunks(AT_ONCE).chain(asked.is_empty().then_some(&[][..])) {
        let columns: String =
            some.iter().map(|(at, _)| format!(", {} AS c{at}", quoted(&table.columns[*at].name))).collect();
        let each =
            || some.iter().flat_map(|(at, questions)| questions.iter().map(move |(fact, sql)| (*at, *fact, sql)));
        let answers: String = each().map(|(.., sql)| format!(", max(CASE WHEN {sql} THEN 1 END)")).collect();
        let (rows, steps) = if table.is_view { FOR_VIEW } else { FOR_TABLE };
        let rows = if some.is_empty() { 1 } else { rows };
        match connection
            .glance(&format!("count(*){answers} FROM (SELECT 1 AS one{columns} FROM {from} LIMIT {rows}) s"), steps)
            .await
        {
            Ok(rows) => {
                let is_true = |(place, _): &(usize, _)| rows.iter().any(|row| row.flag(place + 1));
                for (_, (at, fact, _)) in each().enumerate().filter(is_true) {
                    facts[at].insert(fact);
                }
            }
            Err(Failure::Slow) => {}
            Err(Failure::Refused(reason)) => table.fault = Some(format!("it cannot be read: {reason}")),
            Err(failure) => return Err(failure.into_error()),
        }
    }
    for (at, facts) in facts.iter().enumerate() {
        let is_in_a_key = table.is_in_a_key(&table.columns[at].name);
        let has = |fact| facts.contains(&fact);
        if backend == Backend::Sqlite {
            retype(&mut table.columns[at], is_in_a_key, has);
        }
        correct(&mut table.columns[at], is_in_a_key, has);
    }
    Ok(())
}

/// Each fact that matters for the column `c`, with its condition.
fn questions(column: &Column, table: &Table, c: &str, backend: Backend) -> Vec<(Fact, String)> {
    let mut asked = if backend == Backend::Sqlite { sqlite_questions(column, table, c) } else { Vec::new() };
    let is_required = !column.nullable && !table.is_view;
    match (backend, column.rust) {
        (Backend::Postgres, "String") if is_required => asked.push((Fact::Empty, format!("{c}::text = ''"))),
        (Backend::MySql, "String") if is_required => asked.push((Fact::Empty, format!("char_length({c}) = 0"))),
        (Backend::Postgres, "Decimal") if is_required => asked.push((Fact::Void, format!("{c}::text = 'NaN'"))),
        (Backend::MySql, "Date" | "DateTime" | "DateTimeUtc") if is_required => {
            asked.push((Fact::Void, format!("{c} + 0 = 0")))
        }
        (Backend::MySql, "Time") => asked.push((Fact::Unreadable, format!("{c} < '00:00' OR {c} >= '24:00'"))),
        (Backend::MySql, "bool") => asked.push((Fact::Unreadable, format!("{c} + 0 NOT IN (0, 1)"))),
        _ => {}
    }
    // A check may ignore letter case, or be younger than the rows.
    if !column.values.is_empty() && backend != Backend::Postgres {
        let hex =
            |value: &String| format!("x'{}'", value.bytes().map(|byte| format!("{byte:02x}")).collect::<String>());
        let values = column.values.iter().map(hex).collect::<Vec<_>>().join(", ");
        let bytes = if backend == Backend::Sqlite {
            format!("{c} AS BLOB")
        } else {
            format!("convert({c} USING utf8mb4) AS BINARY")
        };
        asked.push((Fact::Stray, format!("CAST({bytes}) NOT IN ({values})")));
    }
    asked
}

fn sqlite_questions(column: &Column, table: &Table, c: &str) -> Vec<(Fact, String)> {
    if column.initial == Initial::Counter {
        return Vec::new();
    }
    let is = |class: &str| format!("typeof({c}) = '{class}'");
    let words = format!("{} AND {c} <> '' AND CAST({c} AS NUMERIC) <> {c}", is("text"));
    let undated = format!("{c} <> '' AND (datetime({c}, 'auto') IS NULL OR {c} BETWEEN -1e5 AND 1e5)");
    let mut asked = vec![(Fact::Empty, format!("{c} = ''")), (Fact::Blob, is("blob"))];
    asked.extend(match column.rust {
        "bool" => vec![
            (
                Fact::Unreadable,
                format!("lower({c}) NOT IN ('', '0', '1', 't', 'f', 'true', 'false', 'y', 'n', 'yes', 'no')"),
            ),
            (Fact::Respelt, format!("{c} NOT IN (0, 1)")),
            (Fact::Words, words),
        ],
        "Date" => vec![
            (Fact::Unreadable, undated),
            (Fact::Respelt, format!("{c} IS NOT date({c})")),
            (Fact::TimeOfDay, format!("time({c}, 'auto') <> '00:00:00'")),
        ],
        "DateTime" => vec![(Fact::Unreadable, undated), (Fact::Respelt, format!("{c} IS NOT datetime({c})"))],
        "Time" => vec![
            (Fact::Unreadable, format!("{c} <> '' AND (time({c}) IS NULL OR {c} NOT GLOB '[0-2][0-9]:*')")),
            (Fact::Respelt, format!("{c} IS NOT time({c})")),
        ],
        "i64" | "f64" | "Decimal" => vec![
            (Fact::Unreadable, words),
            (Fact::Respelt, is("text")),
            (Fact::Fraction, format!("{} AND {c} <> round({c})", is("real"))),
        ],
        _ => vec![(Fact::Integer, is("integer")), (Fact::Fraction, is("real")), (Fact::Text, is("text"))],
    });
    if let ("Decimal", (Some(_), scale)) = (column.rust, sql::sizes(&column.declared)) {
        asked.push((Fact::Finer, format!("{} AND abs({c} - round({c}, {})) > 1e-9", is("real"), scale.unwrap_or(0))));
    }
    if matches!(column.rust, "String" | "File") {
        asked.push((Fact::NoUuid, format!("{} AND length({c}) <> 16", is("blob"))));
    }
    if column.rust == "String" && table.is_foreign(&column.name) {
        asked.push((Fact::Words, format!("{c} <> '' AND CAST({c} AS NUMERIC) <> {c}")));
    }
    asked.extend(column.length.map(|most| (Fact::TooLong, format!("length({c}) > {most}"))));
    asked
}

/// SQLite keeps any value in any column.
fn retype(column: &mut Column, is_in_a_key: bool, has: impl Fn(Fact) -> bool) {
    let is_number = has(Fact::Integer) || has(Fact::Fraction);
    let is_untyped = matches!(&*column.declared, "" | "ANY" | "BLOB");
    let is_uuid = (is_in_a_key || column.declared.contains("UID")) && !has(Fact::NoUuid) && !has(Fact::Text);
    let rust = match column.rust {
        "String" | "File" if has(Fact::Blob) && is_uuid => "Uuid",
        "String" if has(Fact::Blob) && (is_untyped || !has(Fact::Text) && !column.declared.contains("TEXT")) => "File",
        "File" if has(Fact::Blob) => "File",
        "String" | "File" if is_untyped && is_number && !has(Fact::Text) => {
            if has(Fact::Fraction) {
                "f64"
            } else {
                "i64"
            }
        }
        "File" if has(Fact::Text) || is_number => "String",
        "String" | "File" => column.rust,
        "bool" if has(Fact::Unreadable) && !has(Fact::Words) => "i64",
        _ if has(Fact::Unreadable) || has(Fact::Blob) => "String",
        "Date" if has(Fact::TimeOfDay) => "DateTime",
        "i64" if has(Fact::Fraction) => "Decimal",
        "Decimal" if is_in_a_key && !has(Fact::Fraction) => "i64",
        rust => rust,
    };
    column.loose = match rust {
        "String" => is_number || !matches!(column.rust, "String" | "File"),
        "File" | "Uuid" => false,
        _ => has(Fact::Respelt),
    };
    if rust != column.rust || has(Fact::Finer) {
        column.has_words = has(Fact::Unreadable);
        (column.rust, column.column_type, column.length) = (rust, None, None);
        column.values.clear();
    }
}

fn correct(column: &mut Column, is_in_a_key: bool, has: impl Fn(Fact) -> bool) {
    match column.rust {
        "Time" if has(Fact::Unreadable) => (column.rust, column.select_as) = ("String", Some("char")),
        "bool" if has(Fact::Unreadable) => column.rust = if column.declared.contains("unsigned") { "u8" } else { "i8" },
        "File" if is_in_a_key && column.declared == "binary(16)" => column.rust = "Uuid",
        _ => {}
    }
    column.has_words |= has(Fact::Words);
    column.may_be_empty = has(Fact::Empty) && column.rust == "String";
    column.nullable |= has(Fact::Void) || has(Fact::Empty) && column.rust != "String";
    column.length = column.length.filter(|_| !has(Fact::TooLong));
    if has(Fact::Stray) {
        column.values.clear();
    }
}
