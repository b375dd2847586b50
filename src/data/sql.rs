//! Reads just enough of SQL to tell its code from its quoted text, and joins statements and
//! parameters. A value never becomes part of the text.

use std::any::TypeId;

use sea_orm::{DbBackend, Statement};

use super::table::{Cell, Table};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Object, Reflect, Value};

#[derive(Clone, Copy, PartialEq)]
enum Span {
    Code,
    /// A string, a quoted name or a comment.
    Quoted,
    /// One of those that the text ends in.
    Unclosed,
}

fn spans(mut sql: &str, backend: DbBackend) -> impl Iterator<Item = (Span, &str)> {
    let delimiters = move |bytes: &[u8]| match bytes {
        [b'\'', ..] => Some((1, "'")),
        [b'"', ..] => Some((1, "\"")),
        [b'`', ..] => Some((1, "`")),
        [b'-', b'-', ..] => Some((2, "\n")),
        [b'/', b'*', ..] => Some((2, "*/")),
        [b'$', b'$', ..] if backend == DbBackend::Postgres => Some((2, "$$")),
        _ => None,
    };
    std::iter::from_fn(move || {
        let bytes = Some(sql.as_bytes()).filter(|bytes| !bytes.is_empty())?;
        let (span, length) = match delimiters(bytes) {
            None => {
                (Span::Code, (1..bytes.len()).find(|at| delimiters(&bytes[*at..]).is_some()).unwrap_or(bytes.len()))
            }
            Some((mut at, end)) => {
                let has_escapes = backend == DbBackend::MySql && matches!(end, "'" | "\"");
                while at < bytes.len() && !bytes[at..].starts_with(end.as_bytes()) {
                    at += if has_escapes && bytes[at] == b'\\' { 2 } else { 1 };
                }
                if at < bytes.len() { (Span::Quoted, at + end.len()) } else { (Span::Unclosed, bytes.len()) }
            }
        };
        let (text, rest) = sql.split_at(length);
        sql = rest;
        Some((span, text))
    })
}

pub(super) fn code(sql: &str, backend: DbBackend) -> impl Iterator<Item = &str> {
    spans(sql, backend).filter(|(span, _)| *span == Span::Code).map(|(_, code)| code)
}

/// Where each name in double quotes begins.
pub(super) fn name_starts(sql: &str, backend: DbBackend) -> impl Iterator<Item = usize> {
    let placed = spans(sql, backend).scan(0, |end, (_, text)| Some((std::mem::replace(end, *end + text.len()), text)));
    placed.filter(|(_, text)| text.starts_with('"')).map(|(at, _)| at)
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word(c)).filter(|word| !word.is_empty())
}

/// Whether the statement may name the table. It errs towards yes.
pub(super) fn mentions(sql: &str, table: &str) -> bool {
    words(table).all(|part| words(sql).any(|word| word.eq_ignore_ascii_case(part)))
}

pub(super) fn quoted(name: &str, backend: DbBackend) -> String {
    let quote = if backend == DbBackend::MySql { "`" } else { "\"" };
    format!("{quote}{}{quote}", name.replace(quote, &quote.repeat(2)))
}

/// What follows a leading keyword.
pub(super) fn after_keyword<'a>(sql: &'a str, keyword: &str, backend: DbBackend) -> Option<&'a str> {
    let is_blank =
        |(span, text): &(Span, &str)| (*span == Span::Quoted && text.starts_with(['-', '/'])) || text.trim().is_empty();
    let skipped: usize = spans(sql, backend).take_while(is_blank).map(|(_, text)| text.len()).sum();
    let (first, rest) = sql[skipped..].trim_start().split_at_checked(keyword.len())?;
    (first.eq_ignore_ascii_case(keyword) && !rest.starts_with(is_word)).then_some(rest)
}

/// What a statement needs of the transaction.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Read,
    Lock,
    Write,
    Savepoint,
}

impl Purpose {
    pub fn of(sql: &str, backend: DbBackend) -> Self {
        let is_any = |word: &str, known: &[&str]| known.iter().any(|each| each.eq_ignore_ascii_case(word));
        // Most statements are plain queries as sea-orm writes them, and a look at the bytes shows it.
        let is_lock = |five: &[u8]| five.eq_ignore_ascii_case(b"updat") || five.eq_ignore_ascii_case(b"share");
        let may_lock = || sql.as_bytes().windows(5).any(|five| matches!(five[0] | 0x20, b'u' | b's') && is_lock(five));
        if sql.starts_with("SELECT ") && !sql.contains(';') && !may_lock() {
            return Self::Read;
        }
        let mut words = code(sql, backend).flat_map(words);
        let mut previous = words.next().unwrap_or_default();
        if is_any(previous, &["savepoint", "release", "rollback"]) {
            return Self::Savepoint;
        }
        let is_several = code(sql.trim_end().trim_end_matches(';'), backend).any(|code| code.contains(';'));
        if is_several || !is_any(previous, &["select", "with"]) {
            return Self::Write;
        }
        let (may_write, mut purpose) = (is_any(previous, &["with"]), Self::Read);
        for word in words {
            if is_any(previous, &["for", "key", "in"]) && is_any(word, &["update", "share"]) {
                purpose = Self::Lock;
            } else if may_write && is_any(word, &["insert", "update", "delete", "merge", "into"]) {
                return Self::Write;
            }
            previous = word;
        }
        purpose
    }
}

/// Makes known what a sea-orm `ActiveEnum` is in the database.
#[doc(hidden)]
pub struct EnumSpec(TypeId, fn(&Value) -> Option<Cell>);

inventory::collect!(EnumSpec);

impl EnumSpec {
    pub const fn of<T: Reflect + Into<Cell>>() -> Self {
        Self(TypeId::of::<T>(), |value| value.downcast_ref::<T>().cloned().map(Into::into))
    }
}

/// A statement in the making.
pub(super) struct Sql {
    backend: DbBackend,
    text: String,
    values: Vec<Cell>,
}

impl Sql {
    pub fn new(backend: DbBackend) -> Self {
        Self { backend, text: String::new(), values: Vec::new() }
    }

    pub fn finish(self) -> Statement {
        Statement::from_sql_and_values(self.backend, self.text, self.values)
    }

    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn push_name(&mut self, name: &str) {
        self.push(&quoted(name, self.backend));
    }

    /// Adds a finished statement, whose numbered parameters move up behind those that are here.
    pub fn push_statement(&mut self, sql: &str, values: Option<sea_orm::Values>) {
        let shift = if self.backend == DbBackend::Postgres { self.values.len() } else { 0 };
        for (span, text) in spans(sql, self.backend) {
            let mut pieces = text.split('$');
            self.push(pieces.next().unwrap_or_default());
            for piece in pieces {
                let (digits, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
                match digits.parse::<usize>() {
                    Ok(number) if span == Span::Code => self.push(&format!("${}{rest}", number.saturating_add(shift))),
                    _ => self.push(&format!("${piece}")),
                }
            }
        }
        self.values.extend(values.into_iter().flatten());
    }

    /// Adds text, with a parameter for each `:name` in its code.
    pub fn push_named(&mut self, sql: &str, mut value_of: impl FnMut(&str) -> Result<Value>) -> Result<()> {
        for (span, mut text) in spans(sql, self.backend) {
            while let Some(at) = text.find(':').filter(|_| span == Span::Code) {
                let (before, rest) = (&text[..at], &text[at + 1..]);
                self.push(before);
                // `::` is a cast.
                if rest.starts_with(|c: char| c.is_alphabetic() || c == '_') && !self.text.ends_with(':') {
                    let (name, rest) = rest.split_at(rest.find(|c| !is_word(c)).unwrap_or(rest.len()));
                    self.push_value(&value_of(name)?)?;
                    text = rest;
                } else {
                    self.push(":");
                    text = rest;
                }
            }
            self.push(text);
        }
        Ok(())
    }

    /// Whether a parameter added now would be inside quotes or a comment.
    pub fn is_quoting(&self) -> bool {
        spans(&self.text, self.backend).last().is_some_and(|(span, _)| span == Span::Unclosed)
    }

    /// A list becomes one parameter for each item.
    pub fn push_value(&mut self, value: &Value) -> Result<()> {
        match value {
            // A bound null has a type, which PostgreSQL would hold against the column's.
            Value::Null => self.push("NULL"),
            Value::List(items) if items.is_empty() => self.push_empty_list(),
            Value::List(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.push(if index == 0 { "" } else { ", " });
                    self.push_value(item)?;
                }
            }
            _ => {
                self.values.push(cell_of(value)?);
                let numbered = self.backend == DbBackend::Postgres;
                self.push(&if numbered { format!("${}", self.values.len()) } else { "?".to_owned() });
            }
        }
        Ok(())
    }

    /// Only SQLite takes `IN ()`, and `NOT IN (NULL)` would hold for no row.
    fn push_empty_list(&mut self) {
        let without = |text: &str, word: &str| {
            let (rest, last) = text.trim_end().split_at_checked(text.trim_end().len().checked_sub(word.len())?)?;
            (last.eq_ignore_ascii_case(word) && (word == "(" || !rest.ends_with(is_word))).then(|| rest.to_owned())
        };
        match self.backend {
            DbBackend::MySql => self.push("SELECT NULL FROM DUAL WHERE FALSE"),
            DbBackend::Postgres => match without(&self.text, "(").and_then(|text| without(&text, "in")) {
                Some(text) => {
                    self.text = without(&text, "not").map_or(text + " = ANY('{}'", |text| text + " <> ALL('{}'")
                }
                None => self.push("NULL"),
            },
            _ => {}
        }
    }
}

pub(super) fn cell_of(value: &Value) -> Result<Cell> {
    let cell = match value {
        Value::Bool(value) => Some((*value).into()),
        Value::Int(value) => Some((*value).into()),
        Value::Float(value) => Some((*value).into()),
        Value::Decimal(value) => Some((*value).into()),
        Value::Text(value) => Some(value.to_string().into()),
        Value::Uuid(value) => Some((*value).into()),
        Value::Date(value) => Some((*value).into()),
        Value::Time(value) => Some((*value).into()),
        Value::DateTime(value) => Some((*value).into()),
        Value::Timestamp(value) => Some((*value).into()),
        _ if let Ok(table) = Table::of(value) => {
            table.key_of(&(table.cells)(value)).pop().filter(|_| table.key.len() == 1)
        }
        _ => {
            static ENUMS: std::sync::LazyLock<foldhash::HashMap<TypeId, &EnumSpec>> =
                std::sync::LazyLock::new(|| inventory::iter::<EnumSpec>().map(|spec| (spec.0, spec)).collect());
            let spec = value.info().and_then(|info| ENUMS.get(&info.id));
            spec.and_then(|spec| (spec.1)(value)).or_else(|| value.peek().variant_name().map(Into::into))
        }
    };
    let what = || format!("{} cannot be a query's parameter; give one of its fields", value.kind());
    cell.ok_or_else(|| Error::new(ErrorKind::IllegalState, what()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_statement_is_known_by_its_code_and_not_by_its_text() {
        for (sql, purpose) in [
            ("/* update */ (SELECT ';' FROM \"delete\");", Purpose::Read),
            ("with a as (select 'update') select * from a", Purpose::Read),
            ("select * from a for update", Purpose::Lock),
            ("with a as (delete from b returning *) select * from a", Purpose::Write),
            ("select 1; drop table a", Purpose::Write),
            ("'é", Purpose::Write),
            ("savepoint mine", Purpose::Savepoint),
        ] {
            assert!(Purpose::of(sql, DbBackend::Postgres) == purpose, "{sql}");
        }
    }

    #[test]
    fn only_a_name_in_the_code_is_a_parameter() {
        let mut sql = Sql::new(DbBackend::Postgres);
        sql.push_named("select :a::text, ':b', $$:c$$ -- :d\n, :é", |name| Ok(name.into())).unwrap();
        sql.push_statement(", $1, '$1'", None);
        assert_eq!(sql.text, "select $1::text, ':b', $$:c$$ -- :d\n, $2, $3, '$1'");
    }
}
