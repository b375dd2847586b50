//! Finds entities, persistence contexts and parents by the names that XML gives them.

use super::components::named_by;
use super::table::{Cell, Reference, Table};
use super::{Databases, EntityManager};
use crate::container::{Container, Contexts, EntityClass, Parents};
use crate::diagnostic::{Error, ErrorKind, Problem, Result};
use crate::el::Expression;
use crate::reflect::{Name, Value, same_word};

/// Lets `<property name="contact">#{contact}</property>` set a foreign key.
#[doc(hidden)]
pub const PARENTS: Parents = Parents {
    has: |info, name| Table::of_type(info.id).is_some_and(|table| table.parent_named(name).is_some()),
    set: set_parent,
};

impl Table {
    pub fn named(class: &str, container: &Container) -> Result<&'static Self, Problem> {
        let info = EntityClass::named(class, &container.modules)?;
        Self::of_type(info.id).ok_or_else(|| Problem::error(format!("there is no entity `{class}`")))
    }

    /// `InvoiceLine`, for `invoice_line::Model`.
    pub fn entity_name(&self) -> String {
        self.ty.info().map_or_else(|| self.name.to_owned(), |info| info.entity_name())
    }

    /// By its column less `_id`, or else by its parent's table if no other relation leads there.
    fn parent_named(&self, name: &Name) -> Option<&Reference> {
        let column = format!("{name}_id");
        let by_column =
            |each: &&Reference| matches!(each.from[..], [only] if same_word(self.columns[only].name, &column));
        let by_table = |each: &&Reference| {
            let is_named = |table: &Self| table.name == each.table && same_word(&table.entity_name(), name.as_str());
            same_word(&each.table, name.as_str()) || Self::all().any(is_named)
        };
        let mut leading = self.references.iter().filter(by_table);
        self.references.iter().find(by_column).or_else(|| leading.next().filter(|_| leading.next().is_none()))
    }
}

fn set_parent(row: &mut Value, name: &Name, parent: Value) -> Result<()> {
    let table = Table::of(row)?;
    let Some(reference) = table.parent_named(name).filter(|_| !parent.is_null()) else { return Ok(()) };
    let refuse = || {
        let what = format!("expected a row of `{}`, found {}", reference.table, parent.kind());
        Error::new(ErrorKind::Conversion, what)
    };
    let other = Table::of(&parent).ok().filter(|other| other.name == reference.table).ok_or_else(refuse)?;
    let (mut cells, given): (_, Vec<Cell>) = ((table.cells)(row), (other.cells)(&parent));
    for (from, to) in reference.from.iter().zip(&reference.to) {
        let at = other.columns.iter().position(|column| column.name == to).ok_or_else(refuse)?;
        cells[*from] = super::table::whole(&given[at])
            .and_then(|number| super::table::like(&cells[*from], number))
            .unwrap_or_else(|| given[at].clone());
    }
    *row = (table.with_cells)(row, cells)?;
    Ok(())
}

impl EntityManager {
    /// The persistence context that a property `entity-manager` refers to; `entityManager` if it is unset.
    pub(super) fn of_property(contexts: &Contexts, property: Option<&Expression>) -> Result<Self> {
        let Some(property) = property else { return Self::named(contexts, None) };
        let (name, databases) = (named_by(property), contexts.container().services.get::<Databases>()?);
        match name.filter(|name| databases.units.iter().any(|unit| unit.name == *name)) {
            Some(name) => Self::named(contexts, Some(&name)),
            None => Err(Error::msg(format!("there is no persistence context `{property}`"))),
        }
    }
}
