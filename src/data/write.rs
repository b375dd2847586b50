//! The statements for one row. They run sea-orm's `ActiveModelBehavior` hooks.

use sea_orm::sea_query::{self, ArrayType};
use sea_orm::{
    ActiveModelBehavior, ActiveModelTrait, ColumnTrait, Condition, DbErr, EntityTrait, IdenStatic, Iterable,
    PrimaryKeyToColumn, PrimaryKeyTrait, QueryFilter, QuerySelect, Select,
};

use super::entity::{ColumnOf, PrimaryKeyOf, TableOf};
use super::table::{Cell, Table, like, whole};
use super::{Entity, EntityManager};
use crate::diagnostic::Result;
use crate::reflect::{Object, Reflect, Value};

pub(super) async fn write<M: Entity>(db: &EntityManager, before: Option<&M>, after: Option<&M>) -> Result<Value> {
    let written = match (before, after) {
        (None, Some(new)) => insert(db, new).await.map(Some),
        (Some(old), Some(new)) => update(db, old, new).await.map(Some),
        (Some(old), None) => delete(db, old).await.map(|()| None),
        (None, None) => Ok(None),
    };
    match (written, before) {
        (Err(DbErr::RecordNotUpdated), Some(old)) => {
            let old = old.snapshot();
            Err(Table::of(&old)?.conflict(&old))
        }
        (written, _) => Ok(written?.into_value()),
    }
}

async fn insert<M: Entity>(db: &EntityManager, new: &M) -> Result<M, DbErr> {
    let mut row = new.clone().into_active_model().reset_all();
    if PrimaryKeyOf::<M>::auto_increment() && (new as &dyn Object).assigned_key().is_none() {
        key_columns::<M>().for_each(|column| row.not_set(column));
    }
    row.insert(db).await
}

async fn update<M: Entity>(db: &EntityManager, old: &M, new: &M) -> Result<M, DbErr> {
    let mut row = new.clone().into_active_model();
    let is_version = |column: &ColumnOf<M>| M::VERSION.is_some_and(|version| version.as_str() == column.as_str());
    let changed = ColumnOf::<M>::iter().filter(|column| new.get(*column) != old.get(*column) && !is_version(column));
    changed.for_each(|column| row.reset(column));
    let mut row = row.before_save(db, false).await?;
    if let Some(column) = M::VERSION {
        let version = old.get(column);
        // A narrow column starts again rather than overflow.
        let next = whole(&version).and_then(|number| like(&version, number.checked_add(1)?)).or(like(&version, 0));
        row.try_set(column, next.unwrap_or(version))?;
    }
    let written = TableOf::<M>::update(row).validate()?.filter(unchanged(old)).exec(db).await?;
    M::Active::after_save(written, db, false).await
}

async fn delete<M: Entity>(db: &EntityManager, old: &M) -> Result<(), DbErr> {
    let row = old.clone().into_active_model().before_delete(db).await?;
    let key = has_key::<M>(key_columns::<M>().map(|column| old.get(column)));
    if TableOf::<M>::delete_many().filter(key).filter(unchanged(old)).exec(db).await?.rows_affected == 0 {
        return Err(DbErr::RecordNotUpdated);
    }
    row.after_delete(db).await.map(drop)
}

fn unchanged<M: Entity>(old: &M) -> Condition {
    Condition::all().add_option(M::VERSION.map(|column| column.eq(old.get(column))))
}

pub(super) async fn load<M: Entity>(db: &EntityManager, key: Vec<Cell>, locking: bool) -> Result<Value> {
    let query = if locking { by_key::<M>(key).lock_exclusive() } else { by_key::<M>(key) };
    Ok(query.one(db).await?.into_value())
}

fn key_columns<M: Entity>() -> impl Iterator<Item = ColumnOf<M>> {
    PrimaryKeyOf::<M>::iter().map(PrimaryKeyToColumn::into_column)
}

fn has_key<M: Entity>(key: impl IntoIterator<Item = Cell>) -> Condition {
    key_columns::<M>().zip(key).fold(Condition::all(), |all, (column, part)| all.add(column.eq(part)))
}

pub(super) fn by_key<M: Entity>(key: Vec<Cell>) -> Select<TableOf<M>> {
    TableOf::<M>::find().filter(has_key::<M>(key))
}

pub(super) fn key_cells<M: Entity>(key: Vec<Value>) -> Result<Vec<Cell>> {
    key_columns::<M>().zip(key).map(|(column, part)| column_value(part, &M::get_value_type(column))).collect()
}

fn column_value(value: Value, column: &ArrayType) -> Result<sea_query::Value> {
    fn of<T: Reflect + Into<sea_query::Value>>(value: Value) -> Result<sea_query::Value> {
        value.to::<T>().map(Into::into)
    }
    match column {
        ArrayType::Bool => of::<bool>(value),
        ArrayType::TinyInt => of::<i8>(value),
        ArrayType::SmallInt => of::<i16>(value),
        ArrayType::Int => of::<i32>(value),
        ArrayType::BigInt => of::<i64>(value),
        ArrayType::TinyUnsigned => of::<u8>(value),
        ArrayType::SmallUnsigned => of::<u16>(value),
        ArrayType::Unsigned => of::<u32>(value),
        ArrayType::BigUnsigned => of::<u64>(value),
        ArrayType::Uuid => of::<uuid::Uuid>(value),
        ArrayType::Decimal => of::<rust_decimal::Decimal>(value),
        ArrayType::ChronoDate => of::<chrono::NaiveDate>(value),
        ArrayType::ChronoTime => of::<chrono::NaiveTime>(value),
        ArrayType::ChronoDateTime => of::<chrono::NaiveDateTime>(value),
        ArrayType::ChronoDateTimeUtc => of::<chrono::DateTime<chrono::Utc>>(value),
        _ => of::<String>(value),
    }
}
