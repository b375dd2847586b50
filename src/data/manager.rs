//! The persistence context, as components use it.

use std::any::TypeId;

use sea_orm::sea_query::{FromValueTuple, IntoValueTuple};
use sea_orm::{EntityTrait, QueryResult, QuerySelect, QueryTrait, Select};

use super::database::Unit;
use super::ledger::{Change, Ledger};
use super::table::{Cell, Table};
use super::{AsEntity, AsEntityMut, Databases, Delegate, Entity, FlushMode, Key, Snapshots, SqlQuery, Staged};
use super::{filter, guard};
use crate::container::{Contexts, Link, Usable};
use crate::diagnostic::{ErrorKind, Result};
use crate::el::Expression;
use crate::reflect::{Name, Object, Value};

/// The persistence context of the current conversation. Get it as `Use<EntityManager>`; a
/// parameter named like another persistence context gets that one.
///
/// Entities are plain values, and nothing is written that was not passed to
/// [`persist`](Self::persist), [`save`](Self::save) or [`remove`](Self::remove). The conversation's
/// [`FlushMode`] says when. Until then the changes are staged: this context's own queries see
/// them, and nobody else does.
///
/// It is also a sea-orm connection, so `query.all(&*db)` joins the request's transaction. Such a
/// query sees neither staged changes nor filters, and no entity's restriction applies to it.
#[derive(Clone)]
pub struct EntityManager {
    pub(super) contexts: Contexts,
    pub(super) unit: Unit,
    /// Whether its writes are the manager's own, whose effect on the snapshots is known.
    pub(super) tracked: bool,
}

impl Usable for EntityManager {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Self::named(link.contexts(), link.name())
    }
}

impl EntityManager {
    /// The row with this primary key.
    pub async fn find<M: Entity>(&self, key: impl Into<Key<M>>) -> Result<Option<M>> {
        self.find_by(key.into().into_value_tuple().into_iter().collect()).await
    }

    /// The first row of a query.
    pub async fn one<E: EntityTrait<Model = M>, M: Entity>(&self, query: Select<E>) -> Result<Option<M>> {
        Ok(self.list(query.limit(1)).await?.pop())
    }

    /// The rows of a query, whose conditions, joins, order and paging all see what is staged. A row
    /// that this context has read before comes as it was then.
    pub async fn list<E: EntityTrait<Model = M>, M: Entity>(&self, query: Select<E>) -> Result<Vec<M>> {
        let (table, backend, mut query) = (Table::of_entity::<M>()?, self.unit.database.backend(), query.into_query());
        for (extra, alias) in table.extras(table.name, backend) {
            query.expr_as(extra, alias);
        }
        self.entities(&self.select(backend.build(&query)).await?).await
    }

    /// How many rows [`list`](Self::list) would give.
    pub async fn count<E: EntityTrait<Model = M>, M: Entity>(&self, query: Select<E>) -> Result<u64> {
        let mut statement = query.build(self.unit.database.backend());
        statement.sql = format!("SELECT COUNT(*) FROM ({}) AS seam_counted", statement.sql);
        let count = self.select(statement).await?.first().map(|row| row.try_get_by_index::<i64>(0)).transpose()?;
        Ok(count.unwrap_or(0).unsigned_abs())
    }

    /// A query in SQL, from [`el!`](crate::el!). Each `#{…}` and `:name` in it becomes a bound parameter.
    pub fn sql(&self, text: Expression) -> SqlQuery {
        SqlQuery::new(self.clone(), text)
    }

    /// Checks the entity's constraints, inserts it, and gives it its generated key.
    ///
    /// Under [`FlushMode::Manual`] the insert waits, and the key is provisional; see [`Staged`].
    pub async fn persist(&self, entity: &mut impl AsEntityMut) -> Result<()> {
        *entity.as_entity_mut() = self.insert(entity.as_entity().snapshot()).await?.to()?;
        Ok(())
    }

    /// Does what [`persist`](Self::persist) does, and gives the row in a type which says that its
    /// key may be provisional.
    pub async fn stage<M: Entity>(&self, entity: M) -> Result<Staged<M>> {
        self.insert(entity.into_value()).await?.to()
    }

    /// Checks the entity's constraints and writes the columns that differ from when this context
    /// read it, or from the row if it never did. An unchanged entity writes nothing.
    ///
    /// It fails with [`ErrorKind::OptimisticLock`], now or at the flush, if the row is gone or has
    /// another version.
    pub async fn save(&self, entity: &mut impl AsEntityMut) -> Result<()> {
        *entity.as_entity_mut() = self.moving(entity.as_entity().snapshot(), Self::update).await?.to()?;
        Ok(())
    }

    /// Deletes the entity's row. It checks the version as [`save`](Self::save) does.
    pub async fn remove(&self, entity: &impl AsEntity) -> Result<()> {
        self.delete(entity.as_entity().snapshot()).await
    }

    /// Reads the entity again, dropping any changes made to it, staged ones too.
    pub async fn refresh(&self, entity: &mut impl AsEntityMut) -> Result<()> {
        *entity.as_entity_mut() = self.moving(entity.as_entity().snapshot(), Self::reread).await?.to()?;
        Ok(())
    }

    /// Reads the entity again, but keeps the columns that were changed since this context read it.
    /// After a conflict, this lets the user save their changes on top of the other's.
    pub async fn rebase(&self, entity: &mut impl AsEntityMut) -> Result<()> {
        *entity.as_entity_mut() = self.moving(entity.as_entity().snapshot(), Self::reapply).await?.to()?;
        Ok(())
    }

    /// Keeps others from changing or locking the entity's row until the transaction ends, and
    /// gives the row as it is now, with its staged changes. Use it before a check that a write
    /// depends on.
    pub async fn lock<T: AsEntity>(&self, entity: &T) -> Result<T::Model> {
        self.moving(entity.as_entity().snapshot(), Self::hold).await?.to()
    }

    /// The key that the entity's row has in the database, even if this copy is from before the
    /// flush. It is an error while the key is provisional.
    pub fn key_of<T: AsEntity>(&self, entity: &T) -> Result<Key<T::Model>> {
        let keys = self.ledger().keys();
        let row = keys.settle(&entity.as_entity().snapshot())?;
        let table = Table::of(&row)?;
        if table.key_of(&(table.cells)(&row)).iter().any(|part| keys.is_provisional(part)) {
            return Err(table.fault(&row, ErrorKind::IllegalState, "has no key of its own until it is flushed"));
        }
        Ok(FromValueTuple::from_value_tuple(sea_orm::ModelTrait::get_primary_key_value(&row.to::<T::Model>()?)))
    }

    /// Whether this context has read, written or staged the entity's row, and not removed it.
    pub fn contains(&self, entity: &impl AsEntity) -> bool {
        let known = self.ledger().keys().settle(&entity.as_entity().snapshot()).and_then(|row| self.known(&row));
        known.is_ok_and(|state| state.is_some_and(|state| !state.is_null()))
    }

    /// Whether any change waits for a flush.
    pub fn is_dirty(&self) -> Result<bool> {
        Ok(!self.changes()?.is_empty())
    }

    /// The current conversation's mode.
    pub fn flush_mode(&self) -> FlushMode {
        FlushMode::of(&self.contexts)
    }

    /// Forgets every row and every staged change, so that each row is read afresh. Its filters are
    /// evaluated again too.
    pub fn clear(&self) {
        self.snapshots().clear(&self.unit);
        self.editing().discard(|change| *change.unit == *self.unit.name.as_str());
        filter::forget(&self.contexts, Some(&self.unit));
    }

    /// The plain connection, which joins the current transaction.
    pub fn delegate(&self) -> Delegate {
        Delegate::new(self.clone())
    }

    pub(super) fn named(contexts: &Contexts, name: Option<&Name>) -> Result<Self> {
        let unit = contexts.container().services.get::<Databases>()?.unit(name)?;
        Ok(Self { contexts: contexts.clone(), unit, tracked: false })
    }

    pub(super) fn snapshots(&self) -> Snapshots {
        Snapshots::of(&self.contexts)
    }

    pub(super) fn ledger(&self) -> Ledger<'_> {
        Ledger(&self.contexts)
    }

    pub(super) fn changes(&self) -> Result<Vec<Change>> {
        let mut changes = self.ledger().changes()?;
        changes.retain(|change| *change.unit == *self.unit.name.as_str() && !guard::is_inside_flush());
        Ok(changes)
    }

    pub(super) fn tracked(&self) -> Self {
        Self { tracked: true, ..self.clone() }
    }

    pub(super) async fn entities<M: Entity>(&self, rows: &[QueryResult]) -> Result<Vec<M>> {
        self.permitted_rows(Table::of_entity::<M>()?, rows).await?.into_iter().map(Value::to).collect()
    }

    async fn permitted_rows(&self, table: &Table, rows: &[QueryResult]) -> Result<Vec<Value>> {
        let rows = self.read_rows(table, rows)?;
        self.check_read(table, &rows).await.map(|()| rows)
    }

    /// The caller must check that the user may read them.
    pub(super) fn read_rows(&self, table: &Table, rows: &[QueryResult]) -> Result<Vec<Value>> {
        let rows = self.adopt(rows.iter().map(|row| table.read_row(row)).collect::<Result<_>>()?)?;
        self.saw(table, &rows);
        Ok(rows)
    }

    pub(super) async fn find_by<M: Entity>(&self, key: Vec<Cell>) -> Result<Option<M>> {
        Box::pin(self.find_row(Table::of_entity::<M>()?, key)).await?.to()
    }

    pub(super) async fn find_row(&self, table: &Table, key: Vec<Cell>) -> Result<Value> {
        self.catch_up().await?;
        let (keys, backend, mut query) = (self.ledger().keys(), self.unit.database.backend(), table.select());
        let key: Vec<_> = key.into_iter().map(|part| keys.real(&part).unwrap_or(part)).collect();
        for (original, alias) in table.originals(table.name, backend) {
            query.expr_as(original, alias);
        }
        match self.select(backend.build(query.cond_where(table.has_key(&key, backend)).limit(1))).await {
            // No row has a key that its column could not hold.
            Err(error) if error.kind() == ErrorKind::ValueInvalid => Ok(Value::Null),
            rows => Ok(self.permitted_rows(table, &rows?).await?.pop().unwrap_or_default()),
        }
    }

    /// Loads an entity whose type is known by its path alone; null if the row is gone.
    pub(crate) async fn find_dynamic(&self, type_id: TypeId, key: Vec<Value>) -> Result<Value> {
        match Table::of_type(type_id) {
            Some(table) => (table.find)(self, key).await,
            None => Ok(Value::Null),
        }
    }
}
