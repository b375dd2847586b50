//! A new row that may still be waiting for its flush.

use std::ops::{Deref, DerefMut};

use sea_orm::sea_query::FromValueTuple;
use serde::{Deserialize, Serialize};

use super::{Entity, Key};
use crate::diagnostic::Result;
use crate::reflect::{Object, Peek, Reflect, Step, Type, Value};

/// A new row, from [`EntityManager::stage`](super::EntityManager::stage).
///
/// Until the flush, a generated key is provisional: it serves as a foreign key and in queries of
/// this conversation, and means nothing outside it. The flush replaces it in every row that refers
/// to it, and in the conversation's variables. To show the real key from the method that flushed,
/// ask [`EntityManager::key_of`](super::EntityManager::key_of).
///
/// It reads, binds and is stored as the entity itself. As with any entity, a change to it is
/// written only if it is passed to `save`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Staged<T>(pub(super) T);

impl<T: Entity> Staged<T> {
    /// The value for a foreign key that refers to this row.
    pub fn key(&self) -> Key<T> {
        FromValueTuple::from_value_tuple(self.0.get_primary_key_value())
    }

    /// The entity.
    pub fn into_inner(self) -> T {
        self.0
    }
}

impl<T> Deref for Staged<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Staged<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: Entity> Reflect for Staged<T> {
    fn from_value(value: Value) -> Result<Self> {
        T::from_value(value).map(Self)
    }

    fn into_value(self) -> Value {
        self.0.into_value()
    }

    fn reflected_type() -> Type {
        T::reflected_type()
    }

    fn reflect(&self) -> Peek<'_> {
        self.0.reflect()
    }

    fn part(&self, step: &Step) -> Option<&dyn Object> {
        self.0.part(step)
    }

    fn part_mut(&mut self, step: &Step) -> Option<&mut dyn Object> {
        self.0.part_mut(step)
    }
}
