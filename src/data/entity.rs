//! Entities: sea-orm models that derive `Reflect`.

use futures_util::future::LocalBoxFuture;
use sea_orm::{ActiveModelBehavior, ActiveModelTrait, EntityTrait, FromQueryResult, IntoActiveModel, ModelTrait};

use super::EntityManager;
use crate::container::{In, InOut};
use crate::diagnostic::Result;
use crate::reflect::{Reflect, Type, Value};

/// A sea-orm model that derives [`Reflect`](macro@crate::Reflect), which implements this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an entity",
    note = "an entity is a sea-orm `Model` with `Reflect` among its derives"
)]
pub trait Entity:
    Reflect + ModelTrait<Entity: EntityTrait<Model = Self>> + FromQueryResult + IntoActiveModel<Self::Active>
{
    #[doc(hidden)]
    type Active: ActiveModelTrait<Entity = <Self as ModelTrait>::Entity> + ActiveModelBehavior + Send;
}

/// An entity, or an [`In`] or [`InOut`] that holds one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an entity",
    note = "an entity is a sea-orm `Model` with `Reflect` among its derives"
)]
pub trait AsEntity {
    /// The entity's type.
    type Model: Entity;

    /// The entity itself.
    fn as_entity(&self) -> &Self::Model;
}

/// An entity that can be changed, or an [`InOut`] that holds one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an entity that can be changed",
    note = "saving updates the entity itself, so take it as `InOut<…>` rather than `In<…>`"
)]
pub trait AsEntityMut: AsEntity {
    /// The entity itself.
    fn as_entity_mut(&mut self) -> &mut Self::Model;
}

macro_rules! holds_entity {
    ($($holder:ty),*; $($mutable:ty),*) => {
        $(impl<M: Entity> AsEntity for $holder {
            type Model = M;

            fn as_entity(&self) -> &M {
                self
            }
        })*
        $(impl<M: Entity> AsEntityMut for $mutable {
            fn as_entity_mut(&mut self) -> &mut M {
                self
            }
        })*
    };
}

holds_entity!(M, In<M>, InOut<M>; M, InOut<M>);

/// How to load an entity whose type is only known at run time.
#[doc(hidden)]
pub struct EntitySpec {
    pub(crate) ty: fn() -> Type,
    pub(crate) find: for<'a> fn(&'a EntityManager, Vec<Value>) -> LocalBoxFuture<'a, Result<Value>>,
}

inventory::collect!(EntitySpec);

impl EntitySpec {
    pub const fn of<M: Entity>() -> Self {
        Self {
            ty: M::reflected_type,
            find: |db, key| Box::pin(async move { Ok(db.find_by::<M>(key).await?.into_value()) }),
        }
    }
}
