//! Binary columns that an entity holds as files, and whose content is read only when it is asked for.
//!
//! A row that was read has a stand-in for each, which knows only its size. To the unit of work such
//! a field is one more cell after the columns, holding what tells one content from another.

use futures_util::future::LocalBoxFuture;
use sea_orm::sea_query::{Expr, Func, Query};
use sea_orm::{ConnectionTrait, QueryResult};

use super::EntityManager;
use super::raw::Raw;
use super::table::{Cell, Table};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Name, Object, Peek, Reflect, Step, Value};

/// What the data layer needs of [`File`](crate::File).
#[doc(hidden)]
#[diagnostic::on_unimplemented(message = "a `blob` field is an `Option<File>`, not an `Option<{Self}>`")]
pub trait Attachment: Reflect {
    fn stand_in(column: &str, size: u64) -> Self;
    /// The column, if it is a stand-in.
    fn column(&self) -> Option<&str>;
    /// The same for two only if their content is.
    fn mark(&self) -> String;
    fn content(self) -> LocalBoxFuture<'static, Result<Vec<u8>>>;
}

#[doc(hidden)]
pub struct Blob {
    field: &'static str,
    pub(super) column: &'static str,
    stand_in: fn(&str, u64) -> Value,
    /// Its mark, and whether it is a stand-in.
    describe: fn(&Value) -> Option<(String, bool)>,
    content: fn(Value) -> LocalBoxFuture<'static, Result<Vec<u8>>>,
}

impl Blob {
    pub const fn of<T: Attachment>(field: &'static str, column: &'static str) -> Self {
        Self {
            field,
            column,
            stand_in: |column, size| T::stand_in(column, size).into_value(),
            describe: |file| file.downcast_ref::<T>().map(|file| (file.mark(), file.column().is_some())),
            content: |file| Box::pin(async { file.to::<T>()?.content().await }),
        }
    }

    fn step(&self, row: &dyn Object) -> Option<Step> {
        let Peek::Struct(info) = row.peek() else { return None };
        info.field(&Name::new(self.field)).map(|(at, _)| Step::Field(at))
    }

    fn file(&self, row: &Value) -> Value {
        self.step(row).and_then(|step| row.child(&step).map(Object::snapshot)).unwrap_or_default()
    }

    fn set(&self, row: &mut Value, file: Value) -> Result<()> {
        self.step(row).map_or(Ok(()), |step| row.assign(&[step], file))
    }

    pub(super) fn cell(&self, row: &Value) -> Cell {
        (self.describe)(&self.file(row)).map(|(mark, _)| mark).into()
    }

    /// Gives the row the file that `cell` stands for, if `other` has it.
    pub(super) fn take(&self, row: &mut Value, cell: &Cell, other: &Value) -> Result<()> {
        if self.cell(row) != *cell && self.cell(other) == *cell { self.set(row, self.file(other)) } else { Ok(()) }
    }
}

fn size_alias(at: usize) -> String {
    format!("seam size {at}")
}

impl Table {
    pub fn sizes(&self, source: &str) -> Vec<(Expr, String)> {
        let size = |blob: &Blob| Func::cust("OCTET_LENGTH").arg(Expr::col((source.to_owned(), blob.column)));
        self.blobs.iter().enumerate().map(|(at, blob)| (size(blob).into(), size_alias(at))).collect()
    }

    /// Puts stand-ins into an entity that was read from `row`.
    pub fn note_sizes(&self, entity: &mut Value, row: &QueryResult) -> Result<()> {
        for (at, blob) in self.blobs.iter().enumerate() {
            let size = match Raw::of(row, &size_alias(at)) {
                Raw::Int(size) => u64::try_from(size).ok(),
                // A query in SQL has selected the column itself.
                _ => bytes(row, blob.column).map(|bytes| bytes.len() as u64),
            };
            size.map_or(Ok(()), |size| blob.set(entity, (blob.stand_in)(blob.column, size)))?;
        }
        Ok(())
    }

    /// The content of each file that differs from one state of a row to the next.
    pub async fn changed_blobs(&self, before: &Value, after: &Value) -> Result<Vec<(&'static str, Expr)>> {
        let mut changed = Vec::new();
        for blob in self.blobs.iter().filter(|blob| blob.cell(before) != blob.cell(after)) {
            let file = blob.file(after);
            let content = match (blob.describe)(&file) {
                None => None,
                // The row has had another size since this copy was read.
                Some((_, true)) if !before.is_null() => continue,
                Some(_) => Some((blob.content)(file).await?),
            };
            changed.push((blob.column, Expr::val(content)));
        }
        Ok(changed)
    }
}

fn bytes(row: &QueryResult, column: &str) -> Option<Vec<u8>> {
    match Raw::of(row, column) {
        Raw::Bytes(bytes) => Some(bytes),
        // Bytes that SQLite was given as text must not be decoded.
        Raw::Null | Raw::Native => None,
        _ => sea_orm::sqlx::Row::try_get_unchecked(row.try_as_sqlite_row()?, column).ok(),
    }
}

impl EntityManager {
    /// What the database holds in a row's binary column.
    pub(crate) async fn blob(&self, row: &Value, column: &str) -> Result<Option<Vec<u8>>> {
        let (table, backend) = (Table::of(row)?, self.get_database_backend());
        let unknown = || Error::new(ErrorKind::IllegalState, format!("`{}` has no blob `{column}`", table.label()));
        let blob = table.blobs.iter().find(|blob| blob.column == column).ok_or_else(unknown)?;
        if table.is_read_only {
            return Err(table.fault(
                row,
                ErrorKind::IllegalState,
                "cannot be told from others, so its blob is not known",
            ));
        }
        let row = self.ledger().keys().settle(row)?;
        self.check_stored(table, &row).await?;
        let key = table.key_of(&(table.cells)(&row));
        let select =
            Query::select().column(blob.column).from(table.reference()).cond_where(table.has_key(&key, backend)).take();
        Ok(self.query_one(&select).await?.and_then(|found| bytes(&found, blob.column)))
    }
}
