//! Finds or makes a Home's instance, and keeps it in step with the id.

use std::sync::Arc;

use super::id::Id;
use super::state::HomeState;
use crate::container::{Base, Contexts, EntityClass, Scope};
use crate::data::table::Table;
use crate::data::{EntityManager, Transaction};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Step, Type, TypeInfo, Value};

/// One Home at work, with its entity's type erased.
pub(super) struct Keeper<'a> {
    pub base: &'a Base,
    pub contexts: &'a Contexts,
    pub table: &'static Table,
    pub entity: &'static TypeInfo,
}

impl<'a> Keeper<'a> {
    pub fn of(base: &'a Base) -> Result<Self> {
        let found = base.entity()?.and_then(Type::info).and_then(|info| Some((info, Table::of_type(info.id)?)));
        let (entity, table) = found.ok_or_else(|| Error::msg("this Home has no entity"))?;
        Ok(Self { base, contexts: base.contexts()?, table, entity })
    }

    /// The state, less an instance that is for another id.
    pub async fn state(&self) -> Result<Arc<HomeState>> {
        let state = self.base.state::<HomeState>().await?;
        let id = state.id.fitted(self.entity);
        let is_outdated = !state.instance.is_null() && id != state.instance_id;
        if id == state.id && !is_outdated {
            return Ok(state);
        }
        let change = |state: &mut HomeState| {
            state.id = id;
            if is_outdated {
                state.keep(Value::Null, false);
            }
        };
        self.base.update(change).await?;
        self.base.state().await
    }

    pub async fn set_id(&self, id: Id) -> Result<()> {
        let id = id.fitted(self.entity);
        if self.state().await?.id == id {
            return Ok(());
        }
        let change = |state: &mut HomeState| {
            state.id = id;
            state.keep(Value::Null, false);
        };
        self.base.update(change).await
    }

    /// The id follows, if the persistence context has the instance's row.
    pub async fn set_instance(&self, instance: Value) -> Result<()> {
        let instance = if instance.is_null() { instance } else { self.checked(instance, "set_instance")? };
        let is_managed = !instance.is_null() && self.manager().await?.known(&instance)?.is_some_and(|it| !it.is_null());
        let id = if is_managed { Id::of_row(&instance) } else { Id::default().fitted(self.entity) };
        let change = |state: &mut HomeState| {
            state.id = id;
            state.keep(instance, is_managed);
        };
        self.base.update(change).await?;
        self.follow_row().await.map(drop)
    }

    /// The state with its instance, which is null only in a transaction that is bound to roll back.
    pub async fn resolved(&self) -> Result<Arc<HomeState>> {
        let state = self.state().await?;
        if !state.instance.is_null() || (state.id.is_defined() && Transaction::of(self.contexts).is_rollback_only()) {
            return self.follow_row().await;
        }
        let (instance, is_managed) = if !state.id.is_defined() {
            (self.checked(self.hook("create_instance").await?, "create_instance")?, false)
        } else {
            match self.hook("load_instance").await? {
                Value::Null => {
                    let other = self.checked(self.hook("handle_not_found").await?, "handle_not_found")?;
                    let is_known = self.manager().await?.known(&other)?.is_some_and(|it| !it.is_null());
                    (other, is_known)
                }
                row => (self.checked(row, "load_instance")?, true),
            }
        };
        self.base.update(|state: &mut HomeState| state.keep(instance, is_managed)).await?;
        self.follow_row().await
    }

    /// Gives an instance outside the conversation what others have saved since it was read. Its old values would
    /// otherwise pass for edits. One of an older version stays as it is, so that saving it is a conflict.
    pub async fn follow_row(&self) -> Result<Arc<HomeState>> {
        let state = self.base.state::<HomeState>().await?;
        let is_apart = state.row.is_defined() && !matches!(self.base.scope()?, Scope::Event | Scope::Conversation);
        if !is_apart || Transaction::of(self.contexts).is_rollback_only() {
            return Ok(state);
        }
        let (db, own) = (self.manager().await?, self.with_key(state.instance.clone(), &state.row)?);
        let stored = || db.snapshots().get(&db.unit, &own);
        if let Some(key) = state.row.key(self.entity).filter(|_| stored().is_none()) {
            (self.table.find)(&db, key).await?;
        }
        let (cells, version) = (self.table.cells, self.table.version_of(&own));
        let is_news = |now: &Value| state.read.is_null() || cells(now) != cells(&state.read);
        let Some(now) = stored().filter(|now| is_news(now) && self.table.version_of(now) == version) else {
            return Ok(state);
        };
        let instance = match &state.read {
            Value::Null => state.instance.clone(),
            read => self.table.carry_over(&now, read, &state.instance)?,
        };
        self.base.update(|state: &mut HomeState| (state.instance, state.read) = (instance, now)).await?;
        self.base.state().await
    }

    /// The component is called only for a method of its own, so that one which takes `&mut self` can use the rest.
    pub async fn hook(&self, method: &str) -> Result<Value> {
        match self.base.overrides(method) {
            true => Box::pin(self.base.call(method, Vec::new())).await,
            false => Box::pin(self.base.invoke(method, Vec::new())).await,
        }
    }

    fn checked(&self, instance: Value, source: &str) -> Result<Value> {
        if instance.info().is_some_and(|info| info.id == self.entity.id) {
            return Ok(instance);
        }
        let (name, wanted, found) = (self.base.name()?, self.entity.with_article(), instance.kind());
        Err(Error::new(ErrorKind::IllegalState, format!("`{name}` needs {wanted}, but `{source}` gave {found}")))
    }

    pub async fn manager(&self) -> Result<EntityManager> {
        EntityManager::of_property(self.contexts, self.base.state::<HomeState>().await?.entity_manager.as_ref())
    }

    pub async fn load(&self) -> Result<Value> {
        let state = self.state().await?;
        match state.id.key(self.entity).filter(|_| state.id.is_defined()) {
            Some(key) => (self.table.find)(&self.manager().await?, key).await,
            None => Ok(Value::Null),
        }
    }

    pub async fn not_found(&self) -> Result<Error> {
        let (entity, id) = (self.entity.entity_name(), self.state().await?.id.listed());
        Transaction::of(self.contexts).set_rollback_only();
        Ok(Error::new(ErrorKind::EntityNotFound, format!("there is no `{entity}` with the id {id}")))
    }

    pub async fn create(&self) -> Result<Value> {
        if let Some(expression) = &self.state().await?.new_instance {
            return self.checked(self.contexts.evaluator(&[]).value(expression).await?, "new-instance");
        }
        if let Some(default) = (self.entity.default)() {
            return Ok(default);
        }
        // A form would otherwise open on the first day of 1970.
        let (mut blank, clock) = (self.blank()?, &self.contexts.container().clock);
        let now = chrono::SubsecRound::trunc_subsecs(clock.now(), 0);
        let now = chrono::Timelike::with_second(&now, 0).unwrap_or(now);
        for (index, field) in self.entity.fields().iter().enumerate() {
            match (field.ty)() {
                Type::Date => blank.assign(&[Step::Field(index)], clock.today().into())?,
                Type::DateTime | Type::Timestamp => blank.assign(&[Step::Field(index)], now.into())?,
                _ => {}
            }
        }
        Ok(blank)
    }

    pub fn blank(&self) -> Result<Value> {
        let blank = EntityClass::of(self.entity).map(|class| (class.spec.make)()).filter(|blank| !blank.is_null());
        blank.ok_or_else(|| {
            Error::msg(format!("a new `{}` cannot be made; implement `Default` for it", self.entity.label()))
        })
    }

    /// Reads the instance's row again, with or without the changes that were made to it.
    pub async fn read_again(&self, keeps_changes: bool) -> Result<()> {
        let (state, db) = (self.resolved().await?, self.manager().await?);
        let row = match (state.row.is_defined(), keeps_changes) {
            (false, true) => return Ok(()),
            (false, false) => Value::Null,
            (true, true) => {
                if !state.read.is_null() {
                    db.snapshots().put(&db.unit, &state.read, state.read.clone());
                }
                db.moving(self.unmoved(&state).await?, EntityManager::reapply).await?
            }
            (true, false) => {
                db.moving(self.with_key(state.instance.clone(), &state.row)?, EntityManager::reread).await?
            }
        };
        self.base.update(|own: &mut HomeState| own.keep(row, state.row.is_defined())).await?;
        self.follow_row().await.map(drop)
    }

    pub fn with_key(&self, mut row: Value, id: &Id) -> Result<Value> {
        for ((index, _), part) in super::id::key_fields(self.entity).zip(id.key(self.entity).unwrap_or_default()) {
            row.assign(&[Step::Field(index)], part)?;
        }
        Ok(row)
    }
}

impl HomeState {
    /// Makes this the instance for the present id.
    pub(super) fn keep(&mut self, instance: Value, is_managed: bool) {
        self.row = if is_managed { Id::of_row(&instance) } else { Id::default() };
        self.instance_id = if instance.is_null() { Id::default() } else { self.id.clone() };
        (self.instance, self.read) = (instance, Value::Null);
    }
}
