//! [`Reflect`] for lists, sets and maps.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::Hash;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::{Object, Peek, Reflect, Step, Type, Value};
use crate::diagnostic::Result;

macro_rules! list {
    ($collection:ident [$($bound:tt)*] $($more:tt)*) => {
        impl<T: Reflect $($bound)*> Reflect for $collection<T> {
            fn from_value(value: Value) -> Result<Self> {
                match value {
                    Value::List(items) => Arc::unwrap_or_clone(items).into_iter().map(T::from_value).collect(),
                    other => other.downcast_ref().cloned().ok_or_else(|| Self::reflected_type().refuse(&other)),
                }
            }

            fn into_value(self) -> Value {
                Value::list(self.into_iter().map(T::into_value))
            }

            fn reflected_type() -> Type {
                Type::List(T::reflected_type)
            }

            fn reflect(&self) -> Peek<'_> {
                Peek::List(self.len())
            }

            fn part(&self, step: &Step) -> Option<&dyn Object> {
                let Step::Index(index) = step else { return None };
                let mut items = self.iter();
                Some(items.nth(*index)?)
            }

            fn each_item(&self, visit: &mut dyn FnMut(Option<&str>, &dyn Object)) {
                self.iter().for_each(|item| visit(None, item));
            }

            $($more)*
        }
    };
}

macro_rules! sequence {
    ($($collection:ident),*) => {$(
        list!($collection [] fn part_mut(&mut self, step: &Step) -> Option<&mut dyn Object> {
            let Step::Index(index) = step else { return None };
            Some(self.get_mut(*index)?)
        });
    )*};
}

sequence!(Vec, VecDeque);
list!(BTreeSet [+ Ord]);
list!(HashSet [+ Eq + Hash]);
list!(IndexSet [+ Eq + Hash]);

fn key_of<K: Reflect>(step: &Step) -> Option<K> {
    let Step::Key(key) = step else { return None };
    K::from_value(Value::Text(key.clone())).ok()
}

macro_rules! map {
    ($collection:ident [$($bound:tt)*]) => {
        impl<K: Reflect $($bound)*, V: Reflect> Reflect for $collection<K, V> {
            fn from_value(value: Value) -> Result<Self> {
                let Value::Map(entries) = value else { return Err(Self::reflected_type().refuse(&value)) };
                let entries = Arc::unwrap_or_clone(entries).into_iter();
                entries.map(|(key, value)| Ok((K::from_value(Value::Text(key))?, V::from_value(value)?))).collect()
            }

            fn into_value(self) -> Value {
                let entries = self.into_iter().map(|(key, value)| (key.into_value().to_string().into(), value.into_value()));
                Value::Map(Arc::new(entries.collect()))
            }

            fn reflected_type() -> Type {
                Type::Map(V::reflected_type)
            }

            fn reflect(&self) -> Peek<'_> {
                Peek::Map(self.len())
            }

            fn part(&self, step: &Step) -> Option<&dyn Object> {
                Some(self.get(&key_of::<K>(step)?)?)
            }

            fn part_mut(&mut self, step: &Step) -> Option<&mut dyn Object> {
                Some(self.get_mut(&key_of::<K>(step)?)?)
            }

            fn each_item(&self, visit: &mut dyn FnMut(Option<&str>, &dyn Object)) {
                self.iter().for_each(|(key, value)| visit(Some(&key.snapshot().to_string()), value));
            }

            fn put_entry(&mut self, key: &str, value: Value) -> Result<()> {
                self.insert(K::from_value(key.into())?, V::from_value(value)?);
                Ok(())
            }
        }
    };
}

map!(BTreeMap [+ Ord]);
map!(HashMap [+ Eq + Hash]);
map!(IndexMap [+ Eq + Hash]);
