//! Settles which columns identify a row, and which foreign keys can be followed.

use std::collections::HashMap;

use super::{Place, place};
use crate::model::Entity;
use crate::schema::catalogue::{Column, ForeignKey, Initial, Table};

/// The longest tuples that sea-orm takes as a key.
const MOST_PARTS: usize = 12;

/// The types that a key, and so a foreign key, can have.
const KEY_TYPES: [&str; 19] = [
    "i8",
    "i16",
    "i32",
    "i64",
    "u8",
    "u16",
    "u32",
    "u64",
    "f32",
    "f64",
    "bool",
    "String",
    "Decimal",
    "Uuid",
    "Date",
    "Time",
    "DateTime",
    "DateTimeUtc",
    "DateTimeWithTimeZone",
];

/// The table with only its usable columns and with a key, if it can be an entity.
pub fn settle(mut table: Table, notes: &mut Vec<String>) -> Option<Table> {
    let name = table.full_name();
    let no_columns = || {
        table.columns.iter().all(|column| column.fault.is_some()).then(|| "it has no column that can be read".into())
    };
    if let Some(fault) = table.fault.clone().or_else(no_columns) {
        notes.push(format!("skipped `{name}`: {fault}"));
        return None;
    }
    for column in table.columns.extract_if(.., |column| column.fault.is_some()) {
        notes.push(format!("skipped the column `{}` of `{name}`: {}", column.name, column.fault.unwrap_or_default()));
    }
    let fits = |key: &[String], is_fit: &dyn Fn(&Column) -> bool| {
        let is_fit = |name: &String| table.column(name).is_some_and(|column| column.rust != "File" && is_fit(column));
        (1..=MOST_PARTS).contains(&key.len()) && key.iter().all(is_fit)
    };
    let uniques = table.uniques.iter().filter(|unique| fits(unique, &|column| !column.nullable));
    let key = Some(&table.key).filter(|key| fits(key, &|_| true)).or(uniques.min_by_key(|unique| unique.len()));
    match key.filter(|_| !table.is_view).cloned() {
        Some(key) => table.key = key,
        None => {
            let Some(nominal) = nominal_key(&table) else {
                notes.push(format!("skipped `{name}`: it has only binary columns"));
                return None;
            };
            let why = if table.key.is_empty() { "it has no key" } else { "its key is binary, too long or unreadable" };
            notes.extend((!table.is_view).then(|| format!("`{name}` is read-only: {why}")));
            (table.key, table.is_read_only) = (vec![nominal], true);
        }
    }
    // sea-orm takes the parts of a key in the order of the fields.
    table.key =
        table.columns.iter().map(|column| column.name.clone()).filter(|name| table.key.contains(name)).collect();
    for column in &mut table.columns {
        let is_key = table.key.contains(&column.name);
        column.nullable = (column.nullable || table.is_view) && !is_key;
        if table.is_read_only {
            column.initial = Initial::None;
        } else if is_key && column.initial == Initial::Counter {
            widen(column);
        }
    }
    Some(table)
}

/// sea-orm needs a key even where there is none, and lists are sorted by it.
fn nominal_key(table: &Table) -> Option<String> {
    let rank = |column: &&Column| {
        let is_id = column.is_integer() && column.name.to_lowercase().ends_with("id");
        let is_cast = column.select_as.is_some() || !column.values.is_empty();
        let is_null = column.nullable && !is_id;
        (
            super::fields::is_secret(column),
            is_cast,
            is_null,
            is_null && column.rust != "String",
            table.is_foreign(&column.name),
        )
    };
    Some(table.columns.iter().filter(|column| column.rust != "File").min_by_key(rank)?.name.clone())
}

/// A row that waits for a flush has a provisional key, for which fewer than 32 bits have no room.
fn widen(column: &mut Column) {
    match column.rust {
        "i8" | "i16" | "bool" => set_type(column, "i32"),
        "u8" | "u16" => set_type(column, "u32"),
        _ => {}
    }
}

fn set_type(column: &mut Column, rust: &'static str) {
    if column.rust == rust {
        return;
    }
    // Only PostgreSQL spells its integers so, and only it insists on their width.
    column.select_as = match (&*column.declared, rust) {
        ("smallint" | "bigint" | "numeric", "i32") => Some("integer"),
        ("smallint" | "integer" | "numeric", "i64") => Some("bigint"),
        ("integer" | "bigint" | "numeric", "i16") => Some("smallint"),
        _ => None,
    };
    (column.rust, column.column_type, column.save_as, column.length) = (rust, None, None, None);
}

/// What a foreign key needs to know of the table that it refers to.
struct Target {
    is_read_only: bool,
    key: Vec<String>,
    uniques: Vec<Vec<String>>,
    types: HashMap<String, &'static str>,
}

fn targets(tables: &[Table], kept: &[&Entity]) -> HashMap<Place, Target> {
    let of_table = |table: &Table| {
        let types = table.columns.iter().filter(|column| column.rust != "File");
        let types = types.map(|column| (column.name.clone(), column.rust)).collect();
        (
            table.place(),
            Target { is_read_only: table.is_read_only, key: table.key.clone(), uniques: table.uniques.clone(), types },
        )
    };
    let of_entity = |entity: &&Entity| {
        let known = |rust: &str| KEY_TYPES.into_iter().find(|known| *known == rust);
        let target = Target {
            is_read_only: entity.read_only,
            key: entity.keys().map(|key| key.column.clone()).collect(),
            uniques: entity
                .fields
                .iter()
                .filter(|field| field.unique)
                .map(|field| vec![field.column.clone()])
                .collect(),
            types: entity.fields.iter().filter_map(|field| Some((field.column.clone(), known(&field.rust)?))).collect(),
        };
        (place(entity), target)
    };
    kept.iter().map(of_entity).chain(tables.iter().map(of_table)).collect()
}

/// Gives each foreign key the types of its target, and drops those that cannot be followed.
pub fn settle_foreign(tables: &mut [Table], kept: &[&Entity], notes: &mut Vec<String>) {
    // A type travels along a chain of keys one link at a time. The bound ends a cycle of keys that disagree.
    for _ in 0..16 {
        let targets = targets(tables, kept);
        if tables.iter_mut().map(|table| adopt_types(table, &targets)).sum::<usize>() == 0 {
            break;
        }
    }
    let targets = targets(tables, kept);
    for table in tables.iter_mut() {
        for key in std::mem::take(&mut table.foreign_keys) {
            match ordered(&key, table, &targets) {
                Ok(key) if table.foreign_keys.contains(&key) => {}
                Ok(key) => table.foreign_keys.push(key),
                Err(why) => notes.push(format!(
                    "skipped the foreign key from `{}` ({}) to `{}`: {why}",
                    table.full_name(),
                    key.columns.join(", "),
                    key.table
                )),
            }
        }
        let position = |key: &ForeignKey| table.columns.iter().rposition(|column| key.columns.contains(&column.name));
        table.foreign_keys.sort_by_cached_key(|key| (position(key), key.table.clone()));
    }
    // Two enums would be two types, so a column that ties rows together is text.
    let ends = |table: &Table| -> Vec<(Place, String)> {
        let own = table
            .foreign_keys
            .iter()
            .flat_map(|key| &key.columns)
            .chain(&table.key)
            .map(|name| (table.place(), name.clone()));
        let far =
            table.foreign_keys.iter().flat_map(|key| key.references.iter().map(|name| (target_of(key), name.clone())));
        own.chain(far).collect()
    };
    let tying: std::collections::HashSet<_> = tables.iter().flat_map(ends).collect();
    for table in tables {
        let place = table.place();
        for column in &mut table.columns {
            column.ties_rows = tying.contains(&(place.clone(), column.name.clone()));
        }
    }
}

pub fn target_of(key: &ForeignKey) -> Place {
    (key.schema.clone(), key.table.clone())
}

/// How many columns changed. A column in several foreign keys follows the first.
fn adopt_types(table: &mut Table, targets: &HashMap<Place, Target>) -> usize {
    let wanted = |column: &Column| {
        table.foreign_keys.iter().find_map(|key| {
            let at = key.columns.iter().position(|name| *name == column.name)?;
            targets.get(&target_of(key))?.types.get(key.references.get(at)?).copied()
        })
    };
    let wanted: Vec<_> = table.columns.iter().map(wanted).collect();
    let mut changed = 0;
    for (column, rust) in table.columns.iter_mut().zip(wanted) {
        let is_readable = |rust: &&str| *rust == "String" || !column.has_words;
        if let Some(rust) = rust.filter(|rust| *rust != column.rust).filter(is_readable) {
            column.nullable |= column.may_be_empty;
            set_type(column, rust);
            changed += 1;
        }
    }
    changed
}

/// The key with its parts in the order of the target's key, or why it cannot be followed.
fn ordered(key: &ForeignKey, table: &Table, targets: &HashMap<Place, Target>) -> Result<ForeignKey, &'static str> {
    let target = targets.get(&target_of(key)).ok_or("that table has no entity")?;
    let is_covered = |unique: &&Vec<String>| unique.iter().all(|name| key.references.contains(name));
    if target.is_read_only || !target.uniques.iter().chain([&target.key]).any(|unique| is_covered(&unique)) {
        return Err("it does not refer to a key of that table");
    }
    let mut parts: Vec<_> = key.columns.iter().cloned().zip(key.references.iter().cloned()).collect();
    let agrees =
        |(own, far): &(String, String)| table.column(own).is_some_and(|own| target.types.get(far) == Some(&own.rust));
    if key.columns.len() != key.references.len() || parts.len() > MOST_PARTS || !parts.iter().all(agrees) {
        return Err("its columns do not match those that it refers to");
    }
    parts.sort_by_key(|(_, far)| target.key.iter().position(|name| name == far));
    let (columns, references) = parts.into_iter().unzip();
    Ok(ForeignKey { columns, references, ..key.clone() })
}
