//! Decides what entities to make of some tables: their keys, types, names and relations.
//!
//! The result depends only on the tables and on the entities that the project has, and those keep their
//! names. What cannot be used is left out, with a note that says why. Nothing here reads or writes.

mod fields;
mod keys;
mod relations;

use std::collections::HashMap;

use super::catalogue::Table;
use super::names::{self, Names};
use crate::model::{self, Entity, Name};

/// An entity that is to be written. Its fields match the table's columns one by one.
pub struct Draft {
    pub entity: Entity,
    pub table: Table,
}

/// What a project has before the tables are added.
pub struct Surroundings<'a> {
    /// Entities that stay as they are, to which the tables may refer.
    pub kept: Vec<&'a Entity>,
    /// The tables whose entities have their names already.
    pub named: HashMap<Place, String>,
    /// The names of components and pages.
    pub taken: Vec<String>,
}

impl Surroundings<'_> {
    /// The names that a new entity cannot have.
    pub fn names(&self) -> Names {
        let mut names = Names::of_entities();
        self.taken.iter().for_each(|name| names.take_only(name));
        for entity in &self.kept {
            names.take(&entity.name.snake);
            names.take_only(&entity.module);
        }
        names
    }
}

/// A table's schema and name.
pub type Place = (Option<String>, String);

impl Table {
    pub fn place(&self) -> Place {
        (self.schema.clone(), self.name.clone())
    }
}

pub fn place(entity: &Entity) -> Place {
    (entity.schema.clone(), entity.table.clone())
}

pub fn design(tables: Vec<Table>, around: &Surroundings, notes: &mut Vec<String>) -> Vec<Draft> {
    let mut tables: Vec<_> = tables.into_iter().filter_map(|table| keys::settle(table, notes)).collect();
    keys::settle_foreign(&mut tables, &around.kept, notes);
    let names = entity_names(&tables, around);
    let draft = |(table, name): (Table, Name)| {
        let entity = Entity {
            module: name.snake.clone(),
            exported: true,
            table: table.name.clone(),
            schema: table.schema.clone(),
            doc: table.comment.clone(),
            read_only: table.is_read_only,
            grants_access: false,
            keyless: table.is_read_only,
            fields: fields::all(&table, &name),
            parents: Vec::new(),
            children: Vec::new(),
            label: Vec::new(),
            has_label: true,
            name,
        };
        Draft { entity, table }
    };
    let mut drafts: Vec<_> = tables.into_iter().zip(names).map(draft).collect();
    relations::tie(&mut drafts, &around.kept);
    drafts
}

fn entity_names(tables: &[Table], around: &Surroundings) -> Vec<Name> {
    let mut names = around.names();
    around.named.values().for_each(|name| names.take(name));
    let wish = |table: &Table| model::identifier(&model::singular(&model::humanise(&table.name)), "table");
    let mut order: Vec<_> = tables.iter().map(|table| (table, wish(table))).enumerate().collect();
    // `Foo` goes before `FooList`, and a table that is spelt as its entity before one that is not.
    order.sort_by_key(|(_, (table, wish))| (table.is_view, table.schema.is_some(), wish.len(), table.name != *wish));
    let mut given = vec![Name::default(); tables.len()];
    for (at, (table, wish)) in order {
        let mut wishes = vec![wish.clone()];
        wishes.extend(table.schema.iter().map(|schema| format!("{}_{wish}", model::identifier(schema, "schema"))));
        wishes.push(format!("{wish}_{}", if table.is_view { "view" } else { "record" }));
        let snake = match around.named.get(&table.place()) {
            Some(module) => module.clone(),
            None => names.pick(&wishes, names::is_free_for_entity),
        };
        given[at] = model::entity_name(&snake, &table.name);
    }
    given
}
