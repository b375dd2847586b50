//! Rows for a test's database, from a flat XML file.
//!
//! The database itself says which tables and columns there are, so they need no entity. Each
//! operation is one transaction, and a failure names the element or attribute that caused it.

mod catalog;
mod cell;
mod load;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::load::Operation;
use super::TestApp;
use crate::data::Databases;
use crate::diagnostic::Problem;
use crate::xml::{self, Element};

/// A `<dataset>` in which each element is a row: its name is the table, and its attributes are columns.
///
/// ```no_run
/// # use seam::testing::{Dataset, TestApp};
/// # async fn story(app: TestApp) -> Result<(), seam::Problem> {
/// Dataset::read("tests/data/discs.xml")?.clean_insert(&app).await?;
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug)]
pub struct Dataset {
    root: Arc<Element>,
    binary_dir: PathBuf,
}

impl Dataset {
    /// Reads a file. Its folder is the [`binary_dir`](Self::binary_dir).
    ///
    /// # Errors
    /// If the file cannot be read, or is not a flat dataset.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Problem> {
        let (path, name) = (path.as_ref(), path.as_ref().to_string_lossy());
        let bytes = std::fs::read(path).map_err(|error| Problem::error(format!("cannot read `{name}`: {error}")))?;
        Ok(Self::parse(&name, bytes)?.binary_dir(path.parent().unwrap_or(path)))
    }

    /// Reads a dataset that is in memory. `name` is what errors call it.
    ///
    /// # Errors
    /// If it is not a flat dataset.
    pub fn parse(name: &str, content: impl AsRef<[u8]>) -> Result<Self, Problem> {
        const FLAT: &str = r#"a row is one element in `<dataset>`, as in `<artist id="1" name="Nina"/>`"#;
        let root = xml::read(name, content.as_ref())?;
        if !root.name.eq_ignore_ascii_case("dataset") {
            return Err(Problem::error(format!("expected `<dataset>`, found `<{}>`", root.name)).at(&root.place));
        }
        if let Some(inner) = root.children.iter().find_map(|row| row.children.first()) {
            return Err(Problem::error("a row cannot hold elements").at(&inner.place).with_hint(FLAT));
        }
        if let Some(holder) = root.children.iter().chain([&root]).find(|element| !element.text.is_empty()) {
            return Err(Problem::error("a dataset has no place for text").at(&holder.text_place).with_hint(FLAT));
        }
        Ok(Self { root: Arc::new(root), binary_dir: PathBuf::new() })
    }

    /// Sets the folder that `[BINARY_DIR]/cover.png` is read from, as the value of a binary column.
    #[must_use]
    pub fn binary_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { binary_dir: folder.into(), ..self }
    }

    /// Empties the tables that it names, last first, and then inserts its rows in order.
    ///
    /// # Errors
    /// If the database lacks a table or column, or refuses a row. Nothing is changed then.
    pub async fn clean_insert(&self, app: &TestApp) -> Result<(), Problem> {
        self.apply(app, &[Operation::DeleteAll, Operation::Insert]).await
    }

    /// Inserts its rows, beside those that are there.
    ///
    /// # Errors
    /// As for [`clean_insert`](Self::clean_insert).
    pub async fn insert(&self, app: &TestApp) -> Result<(), Problem> {
        self.apply(app, &[Operation::Insert]).await
    }

    /// Empties the tables that it names, last first.
    ///
    /// # Errors
    /// As for [`clean_insert`](Self::clean_insert).
    pub async fn delete_all(&self, app: &TestApp) -> Result<(), Problem> {
        self.apply(app, &[Operation::DeleteAll]).await
    }

    async fn apply(&self, app: &TestApp, operations: &'static [Operation]) -> Result<(), Problem> {
        let dataset = self.clone();
        let applied = app.run(async move |contexts| {
            let databases = contexts.container().services.get::<Databases>()?;
            Ok(load::apply(&dataset, operations, &databases.main.writer).await)
        });
        applied.await.map_err(|error| Problem::error(error.to_string()).at(&self.root.place))?
    }
}
