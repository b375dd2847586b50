//! Entities: sea-orm models that derive `Reflect`.

use sea_orm::{
    ActiveModelBehavior, ActiveModelTrait, EntityTrait, FromQueryResult, IntoActiveModel, ModelTrait, PrimaryKeyTrait,
};

use super::{Reader, Staged, Storage};
use crate::container::{In, InOut};
use crate::diagnostic::Result;
use crate::reflect::Reflect;

pub(super) type TableOf<M> = <M as ModelTrait>::Entity;
pub(super) type ColumnOf<M> = <TableOf<M> as EntityTrait>::Column;
pub(super) type PrimaryKeyOf<M> = <TableOf<M> as EntityTrait>::PrimaryKey;

/// The type of an entity's primary key: a tuple if it has several columns.
pub type Key<M> = <<<M as ModelTrait>::Entity as EntityTrait>::PrimaryKey as PrimaryKeyTrait>::ValueType;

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

    #[doc(hidden)]
    const VERSION: Option<<<Self as ModelTrait>::Entity as EntityTrait>::Column>;

    /// The name and the condition of each filter.
    #[doc(hidden)]
    const FILTERS: &'static [(&'static str, &'static str)];

    #[doc(hidden)]
    const RESTRICTED: &'static [super::Restricted];

    #[doc(hidden)]
    const STORAGE: Storage;

    #[doc(hidden)]
    fn read(row: &mut Reader<'_>) -> Result<Self>;
}

/// An entity, or a [`Staged`], [`In`] or [`InOut`] that holds one.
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

/// An entity that can be changed, or a [`Staged`] or [`InOut`] that holds one.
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

holds_entity!(
    M, In<M>, InOut<M>, Staged<M>, In<Staged<M>>, InOut<Staged<M>>;
    M, InOut<M>, Staged<M>, InOut<Staged<M>>
);
