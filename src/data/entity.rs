//! Entities: sea-orm models that derive `Reflect`.

use futures_util::future::LocalBoxFuture;
use sea_orm::{ActiveModelBehavior, ActiveModelTrait, EntityTrait, FromQueryResult, IntoActiveModel, ModelTrait};

use super::EntityManager;
use crate::container::InOut;
use crate::diagnostic::Result;
use crate::reflect::{Reflect, Type, Value};

/// A sea-orm model that derives [`Reflect`](macro@crate::Reflect), which implements this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an entity",
    note = "an entity is a sea-orm `Model` with `Reflect` among its derives"
)]
pub trait Entity: Reflect + ModelTrait<Entity: EntityTrait<Model = Self>> + FromQueryResult + IntoActiveModel<Self::Active> {
    #[doc(hidden)]
    type Active: ActiveModelTrait<Entity = <Self as ModelTrait>::Entity> + ActiveModelBehavior + Send;
}

/// An entity, or an [`InOut`] that holds one.
pub trait AsEntity {
    /// The entity's type.
    type Model: Entity;

    /// The entity itself.
    fn as_entity(&mut self) -> &mut Self::Model;
}

impl<M: Entity> AsEntity for M {
    type Model = M;

    fn as_entity(&mut self) -> &mut M {
        self
    }
}

impl<M: Entity> AsEntity for InOut<M> {
    type Model = M;

    fn as_entity(&mut self) -> &mut M {
        self
    }
}

/// How to load an entity whose type is only known at run time.
pub struct EntitySpec {
    pub(crate) ty: fn() -> Type,
    pub(crate) find: for<'a> fn(&'a EntityManager, Vec<Value>) -> LocalBoxFuture<'a, Result<Value>>,
}

inventory::collect!(EntitySpec);

impl EntitySpec {
    pub const fn of<M: Entity>() -> Self {
        Self { ty: M::reflected_type, find: |db, key| Box::pin(async move { Ok(db.find_by::<M>(key).await?.into_value()) }) }
    }
}
