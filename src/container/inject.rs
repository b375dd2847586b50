//! The types by which a component asks for variables and other components.
//!
//! Each works as a parameter and as a field. A field holds its value only while a call runs.

use std::any::{TypeId, type_name};
use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::BaseSpec;
use super::spec::Used;
use super::{Contexts, Link, locked};
use crate::diagnostic::Result;
use crate::reflect::{Name, Reflect, Type, Value};

const OUTSIDE_A_CALL: &str = "an injected field has a value only while the container calls its component; in a unit test, give it one with `::new`";

/// Reads a variable, by the name of the parameter or field. It dereferences to `T`.
/// To change the variable, take it as [`InOut`].
///
/// The call fails if the variable has no value, unless `T` is an `Option`. The attribute
/// `#[inject(…)]` takes `name = "…"`, `value = "#{…}"`, `scope = …` and `create`; or `parameter`, to
/// read a request parameter instead.
pub struct In<T>(Option<Arc<T>>);

/// Reads a variable and may change it where it was found. It dereferences to `T`, mutably too.
///
/// The change is written when the method returns without an error. It takes the same
/// `#[inject(…)]` as [`In`], except for `value`.
pub struct InOut<T: Reflect> {
    value: Option<Arc<T>>,
    changed: bool,
    sink: Sink,
}

/// Sets a variable, when the method returns without an error.
///
/// Leaving it unset fails the call, unless `T` is an `Option`; setting `None` removes the variable.
/// The attribute `#[outject(…)]` takes `name = "…"` and `scope = …`. As a field it keeps its value,
/// and sets the variable after every call.
pub struct Out<T> {
    kept: Mutex<Option<T>>,
    sink: Sink,
}

/// A handle to another component, found by its type and then by the parameter's name.
///
/// It has the component's `pub` methods, less their injected parameters. They run the
/// interceptors, so they are async and return a [`Result`]. Built-in services such as
/// [`Messages`](crate::Messages) keep their own signatures.
pub struct Use<T: Usable + ?Sized>(Option<T::Handle>);

/// A type that [`Use`] can hand out: a component with a `#[methods]` block, a trait marked
/// `#[methods]`, or a built-in service.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no methods that `Use` could call",
    label = "not a component with a `#[methods]` block, nor a built-in service",
    note = "mark its `impl` block or its trait `#[methods]`; to read a variable, write `In<…>` instead"
)]
pub trait Usable: 'static {
    /// What [`Use`] dereferences to.
    type Handle: Clone + Send + Sync + 'static;

    /// Whether the handle calls an installed component of this type, through [`Link::call`]. The check
    /// then reports a `Use` that finds none.
    const IS_COMPONENT: bool = false;

    /// What the component must extend, for a handle that is found by its base.
    #[doc(hidden)]
    const __BASE: Option<BaseSpec> = None;

    /// Makes the handle for one injection.
    fn handle(link: Link) -> Result<Self::Handle>;
}

/// Where a parameter leaves its new value, since the method consumes the parameter itself.
#[derive(Clone, Default)]
pub(super) struct Sink(Arc<Mutex<Option<Value>>>);

impl Sink {
    fn put(&self, value: Value) {
        *locked(&self.0) = Some(value);
    }

    pub fn take(&self) -> Option<Value> {
        locked(&self.0).take()
    }
}

/// What the container hands to one injection point.
#[derive(Clone)]
#[doc(hidden)]
pub struct Supply {
    pub(super) value: Value,
    pub(super) sink: Option<Sink>,
    pub(super) contexts: Contexts,
    pub(super) name: Name,
    pub(super) asker: &'static str,
}

/// `In`, `InOut`, `Out` or `Use`.
#[doc(hidden)]
pub trait Inject: Sized {
    fn value_type() -> Type {
        Type::Any
    }

    fn used() -> Option<Used> {
        None
    }

    fn supplied(supply: Supply) -> Result<Self>;
}

/// An injected field, with its type erased.
#[doc(hidden)]
pub trait Slot {
    fn fill(&mut self, supply: Supply) -> Result<()>;

    /// Lets go of what was injected. An `Out` gives the value that it keeps.
    fn clear(&mut self) -> Option<Value>;
}

impl<T> In<T> {
    /// For calling a method directly, as a unit test does.
    pub fn new(value: T) -> Self {
        Self(Some(Arc::new(value)))
    }
}

impl<T: Reflect> Inject for In<T> {
    fn value_type() -> Type {
        T::reflected_type()
    }

    fn supplied(supply: Supply) -> Result<Self> {
        // A lifecycle method is called even if a variable is missing, and may leave it unread.
        if supply.value.is_null() && !T::reflected_type().allows_null() {
            return Ok(Self(None));
        }
        Ok(Self(Some(supply.value.share()?)))
    }
}

impl<T> Deref for In<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().expect(OUTSIDE_A_CALL)
    }
}

impl<T: Reflect> InOut<T> {
    /// For calling a method directly, as a unit test does. The second value shows what it wrote.
    pub fn new(value: T) -> (Self, Written<T>) {
        let sink = Sink::default();
        sink.put(value.clone().into_value());
        (Self { value: Some(Arc::new(value)), changed: false, sink: sink.clone() }, Written::of(sink))
    }
}

impl<T: Reflect> Inject for InOut<T> {
    fn value_type() -> Type {
        T::reflected_type()
    }

    fn supplied(mut supply: Supply) -> Result<Self> {
        let sink = supply.sink.take().unwrap_or_default();
        Ok(Self { value: In::supplied(supply)?.0, changed: false, sink })
    }
}

impl<T: Reflect> Deref for InOut<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.as_deref().expect(OUTSIDE_A_CALL)
    }
}

impl<T: Reflect> DerefMut for InOut<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.changed = true;
        Arc::make_mut(self.value.as_mut().expect(OUTSIDE_A_CALL))
    }
}

impl<T: Reflect> Drop for InOut<T> {
    fn drop(&mut self) {
        if let Some(value) = self.value.take().filter(|_| self.changed) {
            self.sink.put(Arc::unwrap_or_clone(value).into_value());
        }
    }
}

impl<T: Reflect> Out<T> {
    /// For calling a method directly, as a unit test does. The second value shows what it wrote.
    pub fn new() -> (Self, Written<T>) {
        let out = Self::default();
        let written = Written::of(out.sink.clone());
        (out, written)
    }

    /// Gives the variable its value.
    pub fn set(&self, value: T) {
        self.sink.put(value.clone().into_value());
        *locked(&self.kept) = Some(value);
    }

    /// What was last set, if anything.
    pub fn get(&self) -> Option<T> {
        locked(&self.kept).clone()
    }
}

impl<T: Reflect> Inject for Out<T> {
    fn value_type() -> Type {
        T::reflected_type()
    }

    fn supplied(supply: Supply) -> Result<Self> {
        Ok(Self { kept: Mutex::default(), sink: supply.sink.unwrap_or_default() })
    }
}

impl<T: Reflect> Slot for Out<T> {
    fn fill(&mut self, supply: Supply) -> Result<()> {
        self.sink = supply.sink.unwrap_or_default();
        Ok(())
    }

    fn clear(&mut self) -> Option<Value> {
        self.sink = Sink::default();
        Some(self.get().into_value())
    }
}

/// What a method wrote to an [`Out`] or [`InOut`] that a unit test made.
pub struct Written<T>(Sink, std::marker::PhantomData<T>);

impl<T: Reflect> Written<T> {
    fn of(sink: Sink) -> Self {
        Self(sink, std::marker::PhantomData)
    }

    /// The value that the variable would have after the call.
    pub fn value(self) -> Option<T> {
        self.0.take()?.to().ok()
    }
}

impl<T: Usable + ?Sized> Use<T> {
    /// For calling a method directly, as a unit test does.
    pub fn new(handle: T::Handle) -> Self {
        Self(Some(handle))
    }

    pub(super) fn linked(contexts: Contexts, name: Option<Name>, asker: &'static str) -> Result<Self> {
        T::handle(Link { contexts, name, asker, type_id: TypeId::of::<T>(), type_name: type_name::<T>() })
            .map(Self::new)
    }
}

impl<T: Usable + ?Sized> Inject for Use<T> {
    fn used() -> Option<Used> {
        Some(Used { id: TypeId::of::<T>(), name: type_name::<T>(), is_component: T::IS_COMPONENT, base: T::__BASE })
    }

    fn supplied(supply: Supply) -> Result<Self> {
        Self::linked(supply.contexts, Some(supply.name), supply.asker)
    }
}

impl<T: Usable + ?Sized> Deref for Use<T> {
    type Target = T::Handle;

    fn deref(&self) -> &T::Handle {
        self.0.as_ref().expect(OUTSIDE_A_CALL)
    }
}

/// What the three that are emptied after a call have in common.
macro_rules! cleared {
    ($wrapper:ident [$($bound:tt)*] $empty:expr, |$own:ident| $copy:expr) => {
        impl<T: $($bound)*> Slot for $wrapper<T> {
            fn fill(&mut self, supply: Supply) -> Result<()> {
                *self = Self::supplied(supply)?;
                Ok(())
            }

            fn clear(&mut self) -> Option<Value> {
                *self = Self::default();
                None
            }
        }

        impl<T: $($bound)*> Default for $wrapper<T> {
            fn default() -> Self {
                $empty
            }
        }

        impl<T: $($bound)*> Clone for $wrapper<T> {
            fn clone(&self) -> Self {
                let $own = self;
                $copy
            }
        }

        impl<T: $($bound)*> fmt::Debug for $wrapper<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}<{}>", stringify!($wrapper), type_name::<T>())
            }
        }
    };
}

cleared!(In [Reflect] Self(None), |own| Self(own.0.clone()));
cleared!(Use [Usable + ?Sized] Self(None), |own| Self(own.0.clone()));
cleared!(
    InOut [Reflect] Self { value: None, changed: false, sink: Sink::default() },
    |own| Self { value: own.value.clone(), changed: false, sink: Sink::default() }
);

impl<T> Default for Out<T> {
    fn default() -> Self {
        Self { kept: Mutex::default(), sink: Sink::default() }
    }
}

impl<T: Reflect> Clone for Out<T> {
    fn clone(&self) -> Self {
        Self { kept: Mutex::new(self.get()), sink: Sink::default() }
    }
}

impl<T> fmt::Debug for Out<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Out<{}>", type_name::<T>())
    }
}

impl<T: Serialize> Serialize for Out<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        locked(&self.kept).serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Out<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self { kept: Mutex::new(Option::deserialize(deserializer)?), sink: Sink::default() })
    }
}
