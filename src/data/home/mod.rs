//! Home: a component that creates, shows, changes and deletes one row at a time.
//!
//! Only this file knows the entity's type, so an application compiles little for each Home.

mod id;
mod keeper;
mod state;
mod writes;

use std::fmt;
use std::marker::PhantomData;

use sea_orm::ModelTrait;
use sea_orm::sea_query::{FromValueTuple, IntoValueTuple};

use self::id::Id;
use self::keeper::Keeper;
use self::state::HomeState;
pub(crate) use self::state::is_id_of_home;
pub(crate) use self::writes::Unrepeatable;
use super::{Entity, EntityManager, Key};
use crate::container::{Base, BaseSpec, Extensible, Link, Usable};
use crate::diagnostic::Result;
use crate::reflect::{Reflect, Value};

/// Manages one instance of an entity: loads it by its id or makes a new one, and saves or deletes it.
///
/// A component becomes a Home by marking a field of this type `#[extends]`. Expressions then find
/// `id`, `instance`, `managed`, `persist` and the rest on the component, and a `pub` method of the
/// same name replaces one. The field is a handle, so the component's methods can take `&self`.
///
/// Another component takes `Use<Home<M>>`, which is the Home that the parameter is named after, or
/// else the only one of that entity. Its calls run the Home's overrides and interceptors.
///
/// ```
/// use seam::prelude::*;
/// # mod album {
/// #     use sea_orm::entity::prelude::*;
/// #     #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect, serde::Serialize, serde::Deserialize)]
/// #     #[sea_orm(table_name = "album")]
/// #     pub struct Model { #[sea_orm(primary_key)] pub id: i64, pub title: String }
/// #     #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
/// #     pub enum Relation {}
/// #     impl ActiveModelBehavior for ActiveModel {}
/// # }
///
/// #[component(name = "albumHome")]
/// #[derive(Default)]
/// pub struct AlbumHome {
///     #[extends]
///     home: Home<album::Model>,
/// }
///
/// #[methods]
/// impl AlbumHome {
///     pub async fn persist(&self) -> Result<&'static str> {
///         self.home.change(|album| album.title = album.title.to_uppercase()).await?;
///         self.home.persist().await
///     }
/// }
/// # fn main() {}
/// ```
pub struct Home<M>(Base, PhantomData<fn() -> M>);

impl<M: Entity> Home<M> {
    /// The id, unless it is unset or is nothing that a row could have.
    pub async fn id(&self) -> Result<Option<Key<M>>> {
        let bearer: Option<M> = bearer_of_id(&self.0).await?.to()?;
        Ok(bearer.map(|row| FromValueTuple::from_value_tuple(ModelTrait::get_primary_key_value(&row))))
    }

    /// Chooses the row. Another id drops the instance, and the same id keeps it with its changes.
    pub async fn set_id(&self, id: impl Into<Key<M>>) -> Result<()> {
        set_key(&self.0, id.into().into_value_tuple().into_iter().collect()).await
    }

    /// Whether the id is set: all of it, if it has several parts.
    pub async fn is_id_defined(&self) -> Result<bool> {
        self.ask("is_id_defined").await
    }

    /// A copy of the instance, which is loaded or made when it is first wanted.
    ///
    /// An id that no row has is an [`EntityNotFound`](crate::ErrorKind::EntityNotFound) error.
    pub async fn instance(&self) -> Result<M> {
        self.ask("instance").await
    }

    /// Changes the instance, as a form does. Nothing is written yet.
    pub async fn change<R>(&self, change: impl FnOnce(&mut M) -> R) -> Result<R> {
        let mut instance = self.instance().await?;
        let result = change(&mut instance);
        replace(&self.0, instance.into_value()).await.map(|()| result)
    }

    /// Takes another instance. It is managed, and gives the id, if the persistence context has read its row.
    pub async fn set_instance(&self, instance: M) -> Result<()> {
        self.0.invoke("set_instance", vec![instance.into_value()]).await.map(drop)
    }

    /// Forgets the id and the instance.
    pub async fn clear_instance(&self) -> Result<()> {
        self.ask("clear_instance").await
    }

    /// Whether the instance has a row: it was loaded or persisted, and not removed.
    pub async fn is_managed(&self) -> Result<bool> {
        self.ask("is_managed").await
    }

    /// Inserts the instance, flushes, takes its key as the id, and gives `persisted`. It never
    /// changes a stored row: a managed instance with changes is a `Validation` error.
    pub async fn persist(&self) -> Result<&'static str> {
        self.0.invoke("persist", Vec::new()).await.map(|_| "persisted")
    }

    /// Saves the instance, flushes, and gives `updated`.
    pub async fn update(&self) -> Result<&'static str> {
        self.0.invoke("update", Vec::new()).await.map(|_| "updated")
    }

    /// Deletes the row, flushes, and gives `removed`. The id and the instance can still be read.
    pub async fn remove(&self) -> Result<&'static str> {
        self.0.invoke("remove", Vec::new()).await.map(|_| "removed")
    }

    /// Drops the changes to the instance, and reads its row again.
    pub async fn refresh(&self) -> Result<()> {
        self.ask("refresh").await
    }

    /// Reads the row again, and keeps the changes to the instance. After a conflict, `update` then works.
    pub async fn rebase(&self) -> Result<()> {
        self.ask("rebase").await
    }

    /// A new instance, which the Home does not keep. Override it to start from other values.
    pub async fn create_instance(&self) -> Result<M> {
        self.ask("create_instance").await
    }

    /// The row with the id, which the Home does not keep. Override it to hide rows, by giving `None`.
    pub async fn load_instance(&self) -> Result<Option<M>> {
        self.ask("load_instance").await
    }

    /// The persistence context that the Home uses.
    pub async fn entity_manager(&self) -> Result<EntityManager> {
        Keeper::of(&self.0)?.manager().await
    }

    async fn ask<T: Reflect>(&self, method: &str) -> Result<T> {
        self.0.invoke(method, Vec::new()).await?.to()
    }
}

/// A blank row with the id as its key, or null.
async fn bearer_of_id(base: &Base) -> Result<Value> {
    let (keeper, id) = (Keeper::of(base)?, base.invoke("id", Vec::new()).await?.to::<Id>()?);
    let id = id.fitted(keeper.entity);
    if id.is_defined() && id.key(keeper.entity).is_some() {
        keeper.with_key(keeper.blank()?, &id)
    } else {
        Ok(Value::Null)
    }
}

async fn set_key(base: &Base, key: Vec<super::table::Cell>) -> Result<()> {
    let keeper = Keeper::of(base)?;
    let (table, blank) = (keeper.table, keeper.blank()?);
    let mut cells = (table.cells)(&blank);
    table.key.iter().zip(key).for_each(|(at, part)| cells[*at] = part);
    base.invoke("set_id", vec![Id::of_row(&(table.with_cells)(&blank, cells)?).into_value()]).await.map(drop)
}

async fn replace(base: &Base, instance: Value) -> Result<()> {
    base.update(|state: &mut HomeState| state.instance = instance).await
}

impl<M: Entity> Extensible for Home<M> {
    const SPEC: BaseSpec = state::spec(Some(M::reflected_type));

    fn base_mut(&mut self) -> &mut Base {
        &mut self.0
    }
}

impl<M: Entity> Usable for Home<M> {
    type Handle = Self;
    const __BASE: Option<BaseSpec> = Some(Self::SPEC);

    fn handle(link: Link) -> Result<Self> {
        Ok(Self(Base::find(&link, &Self::SPEC)?, PhantomData))
    }
}

impl<M> Default for Home<M> {
    fn default() -> Self {
        Self(Base::default(), PhantomData)
    }
}

impl<M> Clone for Home<M> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<M> fmt::Debug for Home<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Home<{}>", std::any::type_name::<M>())
    }
}
