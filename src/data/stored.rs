//! What the database is known to hold for a field that a form binds. Nothing is read here.

use super::ledger::Ledger;
use super::table::Table;
use super::{Databases, Snapshots};
use crate::container::Contexts;
use crate::el::Target;
use crate::reflect::{Object, Peek, Step, Value, row_key};

/// The column as a persistence context last read or wrote it.
pub(crate) fn value(contexts: &Contexts, target: &Target) -> Option<Value> {
    read(contexts, target, |column| column.snapshot())
}

/// Tells the stored row that the target is a column of from the others. It is empty for any other target.
pub(crate) fn row(contexts: &Contexts, target: &Target) -> String {
    let known = column(target).filter(|_| read(contexts, target, |_| ()).is_some());
    known.map(|(_, row, _)| row_key(row)).unwrap_or_default()
}

/// Whether that column is null or has no bytes.
pub(crate) fn is_empty(contexts: &Contexts, target: &Target) -> bool {
    read(contexts, target, |column| matches!(column.peek(), Peek::Null | Peek::List(0))) == Some(true)
}

fn read<T>(contexts: &Contexts, target: &Target, look: impl FnOnce(&dyn Object) -> T) -> Option<T> {
    let (_, row, index) = column(target)?;
    let (databases, snapshots) = (contexts.container().services.find::<Databases>()?, Snapshots::of(contexts));
    let stored = databases.units.iter().find_map(|unit| snapshots.get(unit, row))?;
    stored.child(&Step::Field(index)).map(look)
}

/// Whether `held` is the column's `stored` [`value`]. A row that no context remembers, such as one in the session, is
/// believed if the database has given it its key: saving it checks whatever turns out to differ.
pub(crate) fn holds(contexts: &Contexts, target: &Target, stored: Option<&Value>, held: &Value) -> bool {
    let has_generated_key = |(table, row, _): (&Table, &dyn Object, usize)| {
        let is_real = |at: usize| !Ledger(contexts).keys().is_provisional(&(table.cells)(&row.snapshot())[at]);
        row.assigned_key().is_some() && table.generated.is_some_and(is_real)
    };
    match stored {
        Some(stored) => is_same(stored, held),
        None => column(target).is_some_and(has_generated_key),
    }
}

/// Unlike `==`, it takes a NaN for itself.
pub(crate) fn is_same(one: &Value, other: &Value) -> bool {
    one == other || (matches!(one, Value::Float(_)) && row_key(one) == row_key(other))
}

/// The entity that the target is a field of, and that field's position.
fn column(target: &Target) -> Option<(&'static Table, &dyn Object, usize)> {
    let (Target::Part { base, field, .. } | Target::Setter { base, field, .. }) = target else { return None };
    let (Some(field), Peek::Struct(info)) = (field, base.object().peek()) else { return None };
    let table = Table::of_type(info.table.map(|_| info.id)?)?;
    Some((table, base.object(), info.fields().iter().position(|each| each.name == field.name)?))
}
