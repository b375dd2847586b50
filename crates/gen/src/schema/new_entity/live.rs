//! The tables that the project's database has now. It need not exist yet.

use crate::error::Error;
use crate::model::{Entity, Field, Kind, humanise, identifier, singular};
use crate::project::Project;
use crate::schema::catalogue::{self, Backend, Connection, Table};
use crate::schema::design::place;

#[derive(Default)]
pub struct Live {
    pub tables: Vec<Table>,
    is_mysql: bool,
}

impl Live {
    pub async fn read(project: &Project) -> Self {
        let reading = async {
            let mut connection = Connection::open(&project.database_url()?).await?;
            let live = Self {
                tables: catalogue::read(&mut connection, &[]).await?,
                is_mysql: connection.backend() == Backend::MySql,
            };
            connection.close().await;
            Ok::<_, Error>(live)
        };
        reading.await.unwrap_or_default()
    }

    /// The table for which `generate-entities` would write an entity of this name.
    pub fn table_of(&self, snake: &str) -> Option<&Table> {
        self.tables.iter().find(|table| identifier(&singular(&humanise(&table.name)), "table") == snake)
    }

    /// MariaDB refuses a foreign key whose type is not its target's, which a Rust type does not always tell.
    pub fn declared(&self, entity: &Entity, key: &Field) -> Option<String> {
        let table = self.tables.iter().find(|table| self.is_mysql && table.place() == place(entity))?;
        let column = table.column(&key.column)?;
        let base = column.declared.split(['(', ' ']).next()?;
        let is_untold =
            column.rust != key.rust && key.kind == Kind::Integer || ["mediumint", "year", "uuid"].contains(&base);
        is_untold.then(|| format!("{base}{}", if column.declared.contains("unsigned") { " unsigned" } else { "" }))
    }
}
