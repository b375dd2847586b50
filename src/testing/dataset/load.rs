//! The statements that empty a dataset's tables and insert its rows.

use std::collections::HashMap;

use indexmap::IndexMap;
use sea_orm::{
    ConnectionTrait, DatabaseConnection, DatabaseTransaction, DbBackend, DbErr, Statement, TransactionTrait,
};

use super::catalog::{self, Column, Table, position, quoted};
use super::{Dataset, cell};
use crate::diagnostic::{Place, Problem};
use crate::xml::Element;

pub(super) enum Operation {
    DeleteAll,
    Insert,
}

pub(super) async fn apply(
    dataset: &Dataset,
    operations: &[Operation],
    database: &DatabaseConnection,
) -> Result<(), Problem> {
    let failed = refused("the dataset cannot be loaded".to_owned(), &dataset.root.place);
    let transaction = database.begin().await.map_err(&failed)?;
    let done = async {
        let tables = catalog::tables(&transaction).await.map_err(&failed)?;
        let (mut rows, mut named) = (Vec::new(), HashMap::new());
        for row in &dataset.root.children {
            let names = tables.iter().map(|table| table.name.as_str());
            let find = || position(names, &row.name, "there is no table", &row.place);
            let index = named.entry(&row.name).or_insert_with(find).clone()?;
            rows.push((&tables[index], row));
        }
        let loader = Loader { dataset, database: &transaction, backend: database.get_database_backend(), rows };
        for operation in operations {
            match operation {
                Operation::DeleteAll => loader.delete_all().await?,
                Operation::Insert => loader.insert_all().await?,
            }
        }
        Ok(())
    };
    match done.await {
        Ok(()) => transaction.commit().await.map_err(failed),
        Err(problem) => {
            transaction.rollback().await.ok();
            Err(problem)
        }
    }
}

fn refused(what: String, place: &Place) -> impl Fn(DbErr) -> Problem {
    move |error| Problem::error(format!("{what}: {error}")).at(place)
}

struct Loader<'a> {
    dataset: &'a Dataset,
    database: &'a DatabaseTransaction,
    backend: DbBackend,
    rows: Vec<(&'a Table, &'a Element)>,
}

impl Loader<'_> {
    /// Each table with its first row, in order.
    fn tables(&self) -> impl DoubleEndedIterator<Item = (&Table, &Element)> {
        let mut tables = IndexMap::new();
        for (table, row) in &self.rows {
            tables.entry(&table.name).or_insert((*table, *row));
        }
        tables.into_values()
    }

    async fn delete_all(&self) -> Result<(), Problem> {
        for (table, first) in self.tables().rev() {
            let name = quoted(&table.name, self.backend);
            // MySQL checks a foreign key after each row, where the others wait for the statement's end.
            let links = table.columns.iter().filter(|column| column.refers_to_own_table);
            let unlink = |column: &Column| format!("UPDATE {name} SET {} = NULL", quoted(&column.name, self.backend));
            for statement in links.map(unlink).chain([format!("DELETE FROM {name}")]) {
                let failed = refused(format!("`{}` cannot be emptied", table.name), &first.place);
                self.database.execute_unprepared(&statement).await.map_err(failed)?;
            }
        }
        Ok(())
    }

    async fn insert_all(&self) -> Result<(), Problem> {
        // An element without attributes only names a table to empty.
        for (table, row) in self.rows.iter().filter(|(_, row)| !row.attributes.is_empty()) {
            let columns = Self::columns(table, row)?;
            let is_omitted = |column: &&Column| !columns.iter().any(|given| given.name == column.name);
            self.pass_ids(table, table.columns.iter().filter(is_omitted), row).await?;
            let failed = refused(format!("`{}` refuses this row", table.name), &row.place);
            self.database.execute_raw(self.insertion(table, &columns, row)?).await.map_err(failed)?;
        }
        for (table, first) in self.tables() {
            self.pass_ids(table, table.columns.iter(), first).await?;
        }
        Ok(())
    }

    /// One for each attribute.
    fn columns<'t>(table: &'t Table, row: &Element) -> Result<Vec<&'t Column>, Problem> {
        let (mut columns, lack) = (Vec::<&Column>::new(), format!("`{}` has no column", table.name));
        for attribute in &row.attributes {
            let names = table.columns.iter().map(|column| column.name.as_str());
            let column = &table.columns[position(names, &attribute.name, &lack, &attribute.place)?];
            if columns.iter().any(|earlier| earlier.name == column.name) {
                return Err(Problem::error(format!("the column `{}` is given twice", column.name)).at(&attribute.place));
            }
            columns.push(column);
        }
        Ok(columns)
    }

    fn insertion(&self, table: &Table, columns: &[&Column], row: &Element) -> Result<Statement, Problem> {
        let is_postgres = self.backend == DbBackend::Postgres;
        let (mut slots, mut values) = (Vec::new(), Vec::new());
        for (column, attribute) in columns.iter().zip(&row.attributes) {
            let value = cell::value(&attribute.value, &column.ty, &self.dataset.binary_dir).map_err(|why| {
                Problem::error(format!("`{}.{}` {why}", table.name, column.name)).at(&attribute.value_place)
            })?;
            slots.push(match value {
                None => "NULL".to_owned(),
                Some(_) if is_postgres => format!("CAST(${} AS {})", values.len() + 1, column.ty),
                Some(_) => "?".to_owned(),
            });
            values.extend(value);
        }
        let names: Vec<_> = columns.iter().map(|column| quoted(&column.name, self.backend)).collect();
        let (table, names, slots) = (quoted(&table.name, self.backend), names.join(", "), slots.join(", "));
        let overriding = if is_postgres { " OVERRIDING SYSTEM VALUE" } else { "" };
        let sql = format!("INSERT INTO {table} ({names}){overriding} VALUES ({slots})");
        Ok(Statement::from_sql_and_values(self.backend, sql, values))
    }

    /// Moves these columns' sequences past the ids in the table, as SQLite and MySQL do by themselves.
    async fn pass_ids(
        &self,
        table: &Table,
        columns: impl Iterator<Item = &Column>,
        row: &Element,
    ) -> Result<(), Problem> {
        for (column, sequence) in columns.filter_map(|column| Some((column, column.sequence.as_deref()?))) {
            let sql = format!(
                "SELECT setval($1::regclass, highest) FROM (SELECT max({}) AS highest FROM {}) AS ids
                 WHERE highest > COALESCE(pg_sequence_last_value($1::regclass), 0)",
                quoted(&column.name, self.backend),
                quoted(&table.name, self.backend),
            );
            let failed = refused(format!("the sequence `{sequence}` cannot be moved"), &row.place);
            let statement = Statement::from_sql_and_values(self.backend, sql, [sequence.into()]);
            self.database.execute_raw(statement).await.map_err(failed)?;
        }
        Ok(())
    }
}
