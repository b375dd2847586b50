//! An entity's table with the entity's type erased, so that the unit of work is compiled once and
//! can hold rows of any type.

use std::any::TypeId;
use std::sync::LazyLock;

use futures_util::future::LocalBoxFuture;
use sea_orm::sea_query::{self, ArrayType, ColumnType, Expr};
use sea_orm::{
    ColumnTrait, EntityName, EntityTrait, IdenStatic, Iterable, PrimaryKeyToColumn, PrimaryKeyTrait, RelationTrait,
};

use super::entity::{ColumnOf, PrimaryKeyOf, TableOf};
use super::{Blob, Entity, EntityManager, Reader, write};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Type, Value};

/// The value of one column.
pub(super) type Cell = sea_query::Value;

type Loading<'a> = LocalBoxFuture<'a, Result<Value>>;

/// Makes an entity known to the unit of work.
#[doc(hidden)]
pub struct EntitySpec(fn() -> (TypeId, Table));

inventory::collect!(EntitySpec);

impl EntitySpec {
    pub const fn of<M: Entity>() -> Self {
        Self(|| (TypeId::of::<M>(), Table::describe::<M>()))
    }
}

pub(super) struct Table {
    pub name: &'static str,
    pub schema: Option<String>,
    pub ty: Type,
    pub id: TypeId,
    pub is_read_only: bool,
    pub columns: Vec<Column>,
    /// The positions of the primary key's columns.
    pub key: Vec<usize>,
    /// The position of a key that the database gives.
    pub generated: Option<usize>,
    pub version: Option<usize>,
    pub references: Vec<Reference>,
    pub has_relations: bool,
    pub mapping: fn() -> super::queries::Mapping,
    pub blobs: &'static [Blob],
    pub filters: &'static [(&'static str, &'static str)],
    pub rules: Vec<super::Rule>,
    /// The type of the column at a position.
    pub kind: fn(usize) -> ArrayType,
    pub select_as: fn(usize, Expr) -> Expr,
    pub save_as: fn(usize, Cell) -> Expr,
    pub read: fn(&mut Reader<'_>) -> Result<Value>,
    /// A row's columns, and then a mark for each of its blobs.
    pub cells: fn(&Value) -> Vec<Cell>,
    /// The row with other columns. Its other fields stay as they are.
    pub with_cells: fn(&Value, Vec<Cell>) -> Result<Value>,
    /// Takes a row from one state to another, either of which may be null, and gives it as written.
    pub write: for<'a> fn(&'a EntityManager, &'a Value, &'a Value) -> Loading<'a>,
    /// The row with a key as the database has it, locked if asked; null if there is none.
    pub load: for<'a> fn(&'a EntityManager, Vec<Cell>, bool) -> Loading<'a>,
    /// What `find` gives for a key that came from a page.
    pub find: for<'a> fn(&'a EntityManager, Vec<Value>) -> Loading<'a>,
}

pub(super) struct Column {
    pub name: &'static str,
    pub is_nullable: bool,
    pub is_computed: bool,
    pub has_default: bool,
    pub is_loose: bool,
    pub is_secret: bool,
    /// The digits that a decimal is declared to have after its point.
    pub scale: u32,
}

/// A `belongs_to` relation.
pub(super) struct Reference {
    pub from: Vec<usize>,
    pub table: String,
    pub to: Vec<String>,
}

static TABLES: LazyLock<foldhash::HashMap<TypeId, Table>> =
    LazyLock::new(|| inventory::iter::<EntitySpec>().map(|spec| (spec.0)()).collect());

impl Table {
    pub fn all() -> impl Iterator<Item = &'static Self> {
        TABLES.values()
    }

    pub fn of_type(id: TypeId) -> Option<&'static Self> {
        TABLES.get(&id)
    }

    pub fn of(row: &Value) -> Result<&'static Self> {
        let table = row.info().and_then(|info| Self::of_type(info.id));
        table.ok_or_else(|| Error::msg(format!("expected an entity, found {}", row.kind())))
    }

    pub fn of_entity<M: Entity>() -> Result<&'static Self> {
        Self::of_type(TypeId::of::<M>()).ok_or_else(|| Error::msg("the entity does not derive `Reflect`"))
    }

    fn describe<M: Entity>() -> Self {
        let position = |name: &str| ColumnOf::<M>::iter().position(|column| column.as_str() == name);
        let key: Vec<_> = PrimaryKeyOf::<M>::iter().filter_map(|part| position(part.into_column().as_str())).collect();
        let relations = <TableOf<M> as EntityTrait>::Relation::iter().map(|relation| relation.def());
        let references = relations.filter(|relation| !relation.is_owner).map(|relation| Reference {
            from: relation.from_col.iter().filter_map(|column| position(&column.to_string())).collect(),
            table: relation.to_tbl.sea_orm_table().to_string(),
            to: relation.to_col.iter().map(ToString::to_string).collect(),
        });
        let columns = ColumnOf::<M>::iter().zip(M::STORAGE.columns).map(|(column, traits)| Column {
            name: column.as_str(),
            is_nullable: column.def().is_null(),
            is_computed: traits.is_computed,
            has_default: traits.has_default,
            is_loose: traits.is_loose,
            is_secret: traits.is_secret,
            scale: if let ColumnType::Decimal(Some((_, scale))) = column.def().get_column_type() { *scale } else { 0 },
        });
        Self {
            name: TableOf::<M>::default().table_name(),
            schema: TableOf::<M>::default().schema_name().map(str::to_owned),
            ty: M::reflected_type(),
            id: TypeId::of::<M>(),
            is_read_only: M::STORAGE.is_read_only,
            columns: columns.collect(),
            generated: key.first().copied().filter(|_| key.len() == 1 && PrimaryKeyOf::<M>::auto_increment()),
            key,
            version: M::VERSION.and_then(|column| position(column.as_str())),
            references: references.collect(),
            mapping: super::queries::Mapping::of::<M>,
            filters: M::FILTERS,
            rules: M::RESTRICTED.iter().map(super::Restricted::rule).collect(),
            has_relations: <TableOf<M> as EntityTrait>::Relation::iter().next().is_some(),
            blobs: M::STORAGE.blobs,
            kind: |at| ColumnOf::<M>::iter().nth(at).map_or(ArrayType::String, M::get_value_type),
            select_as: |at, value| {
                ColumnOf::<M>::iter().skip(at).take(1).fold(value, |value, own| own.select_as(value))
            },
            save_as: |at, cell| {
                ColumnOf::<M>::iter().skip(at).take(1).fold(Expr::val(cell), |value, own| own.save_as(value))
            },
            read: |row| M::read(row).map(M::into_value),
            cells: |row| {
                let Some(entity) = row.downcast_ref::<M>() else { return Vec::new() };
                let blobs = M::STORAGE.blobs.iter().map(|blob| blob.cell(row));
                ColumnOf::<M>::iter().map(|column| entity.get(column)).chain(blobs).collect()
            },
            with_cells: |row, cells| {
                let mut row: M = row.clone().to()?;
                ColumnOf::<M>::iter().zip(cells).try_for_each(|(column, cell)| row.try_set(column, cell))?;
                Ok(row.into_value())
            },
            write: |db, before, after| Box::pin(write::write::<M>(db, before, after)),
            load: |db, key, locking| {
                Box::pin(async move { write::load(db, Self::of_entity::<M>()?, key, locking).await })
            },
            find: |db, key| {
                Box::pin(async move {
                    let table = Self::of_entity::<M>()?;
                    db.find_row(table, write::key_cells(table, key)?).await
                })
            },
        }
    }

    pub fn label(&self) -> &'static str {
        self.ty.info().map_or(self.name, |info| info.label())
    }

    pub fn key_of(&self, cells: &[Cell]) -> Vec<Cell> {
        self.key.iter().filter_map(|at| cells.get(*at).cloned()).collect()
    }

    /// What tells a row from all others in its database.
    pub fn identity(&self, cells: &[Cell]) -> String {
        format!("{}/{}/{}", self.name, self.label(), listed(&self.key_of(cells)))
    }

    pub fn version_of(&self, row: &Value) -> Option<i64> {
        whole((self.cells)(row).get(self.version?)?)
    }

    /// Whether the column holds a key, its own or another row's.
    pub fn holds_key(&self, at: usize) -> bool {
        self.key.contains(&at) || self.references.iter().any(|reference| reference.from.contains(&at))
    }

    /// `base`, with the columns that changed from `before` to `after`, and the other fields of `after`.
    pub fn carry_over(&self, base: &Value, before: &Value, after: &Value) -> Result<Value> {
        let mut cells = (self.cells)(base);
        for (at, (old, new)) in (self.cells)(before).into_iter().zip((self.cells)(after)).enumerate() {
            if old != new && self.version != Some(at) {
                cells[at] = new;
            }
        }
        self.mixed(after, cells, base)
    }

    /// The row with cells that are its own or else `other`'s, those of its blobs too.
    pub fn mixed(&self, row: &Value, mut cells: Vec<Cell>, other: &Value) -> Result<Value> {
        let marks = cells.split_off(self.columns.len().min(cells.len()));
        let mut row = (self.with_cells)(row, cells)?;
        self.blobs.iter().zip(&marks).try_for_each(|(blob, mark)| blob.take(&mut row, mark, other))?;
        Ok(row)
    }

    /// An error about one row.
    pub fn fault(&self, row: &Value, kind: ErrorKind, what: &str) -> Error {
        let key = listed(&self.key_of(&(self.cells)(row)));
        Error::new(kind, format!("the row of `{}` with the key {key} {what}", self.name))
    }

    pub fn conflict(&self, row: &Value) -> Error {
        self.fault(row, ErrorKind::OptimisticLock, "has been changed or deleted since it was read")
    }
}

pub(super) fn listed(cells: &[Cell]) -> String {
    cells.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

pub(super) fn whole(cell: &Cell) -> Option<i64> {
    match *cell {
        Cell::TinyInt(number) => number.map(i64::from),
        Cell::SmallInt(number) => number.map(i64::from),
        Cell::Int(number) => number.map(i64::from),
        Cell::BigInt(number) => number,
        Cell::TinyUnsigned(number) => number.map(i64::from),
        Cell::SmallUnsigned(number) => number.map(i64::from),
        Cell::Unsigned(number) => number.map(i64::from),
        Cell::BigUnsigned(number) => number?.try_into().ok(),
        _ => None,
    }
}

/// The number in the type of `cell`, if it fits.
pub(super) fn like(cell: &Cell, number: i64) -> Option<Cell> {
    Some(match cell {
        Cell::TinyInt(_) => i8::try_from(number).ok()?.into(),
        Cell::SmallInt(_) => i16::try_from(number).ok()?.into(),
        Cell::Int(_) => i32::try_from(number).ok()?.into(),
        Cell::BigInt(_) => number.into(),
        Cell::TinyUnsigned(_) => u8::try_from(number).ok()?.into(),
        Cell::SmallUnsigned(_) => u16::try_from(number).ok()?.into(),
        Cell::Unsigned(_) => u32::try_from(number).ok()?.into(),
        Cell::BigUnsigned(_) => u64::try_from(number).ok()?.into(),
        _ => return None,
    })
}
