//! Reads and writes entities in the current transaction.

use sea_orm::sea_query::{self, ArrayType, IntoValueTuple};
use sea_orm::{
    ActiveModelTrait, ColumnTrait, ConnectionTrait, DbBackend, DbErr, EntityTrait, ExecResult, Iterable, ModelTrait,
    PrimaryKeyToColumn, PrimaryKeyTrait, QueryFilter, QueryResult, QuerySelect, Select, Statement,
};

use super::database::Unit;
use super::{AsEntity, AsEntityMut, Databases, Entity, EntitySpec, Snapshots, Transaction, input};
use crate::container::{Contexts, Link, Usable};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Name, Object, Reflect, Value};

type Table<M> = <M as ModelTrait>::Entity;
type Column<M> = <Table<M> as EntityTrait>::Column;
type PrimaryKey<M> = <Table<M> as EntityTrait>::PrimaryKey;

/// The persistence context of the current conversation. Get it as `Use<EntityManager>`; a
/// parameter named like another persistence context gets that one.
///
/// Entities are plain values, and nothing is written that was not passed to
/// [`persist`](Self::persist), [`save`](Self::save) or [`remove`](Self::remove).
///
/// It is also a sea-orm connection, so `query.all(&*db)` joins the request's transaction. Any
/// statement but a `SELECT` counts as a write.
#[derive(Clone)]
pub struct EntityManager {
    contexts: Contexts,
    unit: Unit,
    /// Whether its writes are the manager's own, whose effect on the snapshots is known.
    tracked: bool,
}

impl Usable for EntityManager {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Self::named(link.contexts(), link.name())
    }
}

impl EntityManager {
    /// The row with this primary key.
    pub async fn find<M: Entity>(
        &self,
        key: impl Into<<PrimaryKey<M> as PrimaryKeyTrait>::ValueType>,
    ) -> Result<Option<M>> {
        self.one(by_key::<M>(key.into().into_value_tuple())).await
    }

    /// The first row of a query.
    pub async fn one<E: EntityTrait<Model = M>, M: Entity>(&self, query: Select<E>) -> Result<Option<M>> {
        query.one(self).await?.map(|row| self.adopt(row)).transpose()
    }

    /// The rows of a query. A row that this context has read before comes as it was then.
    pub async fn list<E: EntityTrait<Model = M>, M: Entity>(&self, query: Select<E>) -> Result<Vec<M>> {
        query.all(self).await?.into_iter().map(|row| self.adopt(row)).collect()
    }

    /// Checks the entity's constraints, inserts it, and gives it its generated key.
    pub async fn persist(&self, entity: &mut impl AsEntityMut) -> Result<()> {
        self.insert(entity.as_entity_mut()).await
    }

    /// Checks the entity's constraints and writes the columns that differ from when this context
    /// read it, or from the row if it never did. An unchanged entity writes nothing.
    pub async fn save(&self, entity: &mut impl AsEntityMut) -> Result<()> {
        self.update(entity.as_entity_mut()).await
    }

    /// Deletes the entity's row.
    pub async fn remove(&self, entity: &impl AsEntity) -> Result<()> {
        self.delete(entity.as_entity()).await
    }

    /// Reads the entity again, dropping any changes made to it.
    pub async fn refresh(&self, entity: &mut impl AsEntityMut) -> Result<()> {
        *entity.as_entity_mut() = self.reload(entity.as_entity(), false).await?;
        Ok(())
    }

    /// Keeps others from changing or locking the entity's row until the transaction ends, and
    /// gives the row as it is now. Use it before a check that a write depends on.
    pub async fn lock<T: AsEntity>(&self, entity: &T) -> Result<T::Model> {
        if Transaction::of(&self.contexts).open(&self.unit.database).await?.is_none() {
            return Err(Error::new(ErrorKind::IllegalState, "a row can only be locked inside a transaction"));
        }
        self.reload(entity.as_entity(), true).await
    }

    /// Whether this context has read or written the entity's row, and not removed it.
    pub fn contains(&self, entity: &impl AsEntity) -> bool {
        self.snapshots().get(&self.unit, entity.as_entity()).is_some()
    }

    /// Makes sure that every change has reached the database. Each is sent as it is made, so
    /// there is nothing to wait for.
    pub async fn flush(&self) -> Result<()> {
        Ok(())
    }

    /// Forgets every row, so that each is read afresh.
    pub fn clear(&self) {
        self.snapshots().clear(&self.unit);
    }

    pub(super) fn named(contexts: &Contexts, name: Option<&Name>) -> Result<Self> {
        let unit = contexts.container().services.get::<Databases>()?.unit(name)?;
        Ok(Self { contexts: contexts.clone(), unit, tracked: false })
    }

    fn snapshots(&self) -> Snapshots {
        Snapshots::of(&self.contexts)
    }

    fn tracked(&self) -> Self {
        Self { tracked: true, ..self.clone() }
    }

    fn adopt<M: Entity>(&self, row: M) -> Result<M> {
        self.snapshots().adopt(&self.unit, row.into_value()).to()
    }

    fn note<M: Entity>(&self, row: &M) {
        self.snapshots().put(&self.unit, row, row.snapshot());
    }

    /// Gives the entity the columns as they were written. Its other fields stay as they are.
    fn take_over<M: Entity>(&self, entity: &mut M, written: &M) {
        Column::<M>::iter().for_each(|column| entity.set(column, written.get(column)));
        self.note(written);
    }

    async fn insert<M: Entity>(&self, entity: &mut M) -> Result<()> {
        input::check_entity(&self.contexts, entity).await?;
        let mut row = entity.clone().into_active_model().reset_all();
        if PrimaryKey::<M>::auto_increment() && (entity as &dyn Object).assigned_key().is_none() {
            key_columns::<M>().for_each(|column| row.not_set(column));
        }
        self.take_over(entity, &row.insert(&self.tracked()).await?);
        Ok(())
    }

    async fn update<M: Entity>(&self, entity: &mut M) -> Result<()> {
        input::check_entity(&self.contexts, entity).await?;
        let before: M = match self.snapshots().get(&self.unit, entity) {
            Some(snapshot) => snapshot.to()?,
            None => self.reload(entity, false).await?,
        };
        let mut row = entity.clone().into_active_model();
        Column::<M>::iter()
            .filter(|column| entity.get(*column) != before.get(*column))
            .for_each(|column| row.reset(column));
        if row.is_changed() {
            self.take_over(entity, &row.update(&self.tracked()).await?);
        }
        Ok(())
    }

    async fn delete<M: Entity>(&self, entity: &M) -> Result<()> {
        if entity.clone().into_active_model().delete(&self.tracked()).await?.rows_affected == 0 {
            return Err(missing(entity, ErrorKind::OptimisticLock));
        }
        self.snapshots().put(&self.unit, entity, Value::Null);
        Ok(())
    }

    async fn reload<M: Entity>(&self, entity: &M, locking: bool) -> Result<M> {
        let query = by_key::<M>(key_columns::<M>().map(|column| entity.get(column)));
        let query = if locking { query.lock_exclusive() } else { query };
        let row = query.one(self).await?.ok_or_else(|| missing(entity, ErrorKind::EntityNotFound))?;
        self.note(&row);
        Ok(row)
    }

    pub(super) async fn find_by<M: Entity>(&self, key: Vec<Value>) -> Result<Option<M>> {
        let parts = key_columns::<M>().zip(key).map(|(column, part)| column_value(part, &M::get_value_type(column)));
        self.one(by_key::<M>(parts.collect::<Result<Vec<_>>>()?)).await
    }

    /// Loads an entity whose type is known by its path alone; null if the row is gone.
    pub(crate) async fn find_dynamic(&self, type_id: std::any::TypeId, key: Vec<Value>) -> Result<Value> {
        match inventory::iter::<EntitySpec>().find(|spec| (spec.ty)().info().is_some_and(|info| info.id == type_id)) {
            Some(spec) => (spec.find)(self, key).await,
            None => Ok(Value::Null),
        }
    }

    /// The request's transaction if it is open or `sql` needs it; `None` for a pool.
    async fn route(&self, sql: &str) -> Result<Route<'_>, DbErr> {
        let (transaction, database) = (Transaction::of(&self.contexts), &self.unit.database);
        let start = sql.trim_start_matches(|c: char| c.is_whitespace() || c == '(');
        let alone = !start.trim_end().trim_end_matches(';').contains(';');
        if alone && start.get(..6).is_some_and(|word| word.eq_ignore_ascii_case("select")) {
            return Ok(transaction.opened_on(database).map_or(Route::Pool(&database.reader), Route::Open));
        }
        let open = transaction.for_writing(database).await?;
        if !self.tracked {
            self.snapshots().doubt_all();
        }
        Ok(open.map_or(Route::Pool(&database.writer), Route::Open))
    }
}

enum Route<'a> {
    Open(std::sync::Arc<sea_orm::DatabaseTransaction>),
    Pool(&'a sea_orm::DatabaseConnection),
}

macro_rules! routed {
    ($manager:ident, $sql:expr, $method:ident($argument:ident)) => {
        match $manager.route($sql).await? {
            Route::Open(transaction) => transaction.$method($argument).await,
            Route::Pool(pool) => pool.$method($argument).await,
        }
    };
}

#[async_trait::async_trait]
impl ConnectionTrait for EntityManager {
    fn get_database_backend(&self) -> DbBackend {
        self.unit.database.backend()
    }

    async fn execute_raw(&self, statement: Statement) -> Result<ExecResult, DbErr> {
        routed!(self, &statement.sql, execute_raw(statement))
    }

    async fn execute_unprepared(&self, sql: &str) -> Result<ExecResult, DbErr> {
        routed!(self, sql, execute_unprepared(sql))
    }

    async fn query_one_raw(&self, statement: Statement) -> Result<Option<QueryResult>, DbErr> {
        routed!(self, &statement.sql, query_one_raw(statement))
    }

    async fn query_all_raw(&self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
        routed!(self, &statement.sql, query_all_raw(statement))
    }
}

fn key_columns<M: Entity>() -> impl Iterator<Item = Column<M>> {
    PrimaryKey::<M>::iter().map(PrimaryKeyToColumn::into_column)
}

fn by_key<M: Entity>(key: impl IntoIterator<Item = sea_query::Value>) -> Select<Table<M>> {
    key_columns::<M>().zip(key).fold(Table::<M>::find(), |query, (column, part)| query.filter(column.eq(part)))
}

fn missing(entity: &dyn Object, kind: ErrorKind) -> Error {
    let table = entity.ty().info().and_then(|info| info.table).unwrap_or_default();
    Error::new(kind, format!("the table `{table}` has no row with the key {:?}", entity.key()))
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
