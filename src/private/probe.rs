//! Lets generated code compile for a type that lacks a trait, so that the macro can report the lack
//! once and in its own words.
//!
//! `Probe::<T>::item` is the inherent item if `T` meets that impl's bounds, and otherwise the one from
//! [`Lacking`]. This only works where `T` is a concrete type. Each macro pairs its uses with a
//! [`require`], so a program in which a stand-in would run does not compile.

use std::any::{Any, TypeId};
use std::error::Error as StdError;
use std::fmt::Display;
use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::container::inject::{Inject, Slot};
use crate::container::spec::{Frame, Returned, Used};
use crate::diagnostic::Result;
use crate::reflect::{Codec, Object, Reflect, Type, Value};

/// Asks what `T` implements.
pub struct Probe<T>(PhantomData<T>);

/// Stops the build with `otherwise`, when called in a constant.
#[track_caller]
pub const fn require(holds: bool, otherwise: &str) {
    assert!(holds, "{}", otherwise);
}

impl<T: Reflect> Probe<T> {
    pub const REFLECT: bool = true;

    pub fn ty() -> Type {
        T::reflected_type()
    }

    pub fn reflected() -> Option<Type> {
        Some(T::reflected_type())
    }

    pub fn first_variant() -> Option<T> {
        let crate::reflect::Shape::Enum { make, .. } = T::reflected_type().info()?.shape else { return None };
        make(0)?.to().ok()
    }

    pub fn value(own: T) -> Value {
        own.into_value()
    }

    pub fn object(own: &T) -> Option<&dyn Object> {
        Some(own)
    }

    pub fn object_mut(own: &mut T) -> Option<&mut dyn Object> {
        Some(own)
    }

    pub fn argument(frame: &mut Frame<'_>) -> Result<T> {
        frame.argument()
    }

    pub fn shared(frame: Frame<'_>) -> Result<&T> {
        frame.shared()
    }

    pub fn exclusive(frame: Frame<'_>) -> Result<&mut T> {
        frame.exclusive()
    }

    pub fn validate<E: Display>(value: Value, rule: impl FnOnce(&T) -> Result<(), E>) -> Result<(), String> {
        let typed = T::from_value(value).map_err(|error| error.to_string())?;
        rule(&typed).map_err(|refusal| refusal.to_string())
    }
}

impl<T: Reflect + Serialize + DeserializeOwned> Probe<T> {
    pub fn codec() -> Option<Codec> {
        Some(Codec {
            encode: |object| match (object as &dyn Any).downcast_ref::<T>() {
                Some(own) => serde_json::value::to_raw_value(own),
                None => Err(serde::ser::Error::custom("a codec was given a value of another type")),
            },
            decode: |json| serde_json::from_str(json.get()).map(T::into_value),
        })
    }
}

impl<T: Reflect + Default> Probe<T> {
    pub fn blank() -> Option<Value> {
        Some(T::default().into_value())
    }
}

impl<T: Serialize + DeserializeOwned> Probe<T> {
    pub const SERDE: bool = true;
}

impl<T: Send + Sync> Probe<T> {
    pub const SHARED: bool = true;
}

impl<T: Clone> Probe<T> {
    pub const CLONE: bool = true;

    pub fn copy(own: &T) -> T {
        own.clone()
    }
}

impl<T: Default> Probe<T> {
    pub const DEFAULT: bool = true;

    pub fn fresh() -> T {
        T::default()
    }

    pub fn usual() -> Option<T> {
        Some(T::default())
    }
}

impl<T: Inject> Probe<T> {
    pub const INJECT: bool = true;

    pub fn value_type() -> Type {
        T::value_type()
    }

    pub fn used() -> Option<Used> {
        T::used()
    }

    pub fn injected(frame: &mut Frame<'_>) -> Result<T> {
        frame.injected()
    }
}

impl<T: Slot + 'static> Probe<T> {
    pub fn slot(own: &mut T) -> Option<&mut (dyn Slot + 'static)> {
        Some(own)
    }
}

impl<T: Returned> Probe<T> {
    pub const RETURNABLE: bool = true;
    pub const OUTPUT: TypeId = TypeId::of::<T::Output>();

    pub fn returns() -> Type {
        T::Output::reflected_type()
    }

    pub fn finish(own: T) -> Result<Value> {
        own.into_result()
    }
}

impl<T: Returned<Output: Serialize + DeserializeOwned>> Probe<T> {
    pub const STORABLE: bool = true;
}

impl<T: Returned<Output = Value>> Probe<T> {
    /// Whether it can be stored is known only when it runs.
    pub const DYNAMIC: bool = true;
}

impl<T: StdError + Send + Sync + 'static> Probe<T> {
    pub const ERROR: bool = true;

    pub fn matches(error: &(dyn StdError + 'static)) -> bool {
        error.is::<T>()
    }
}

/// What [`Probe`] has where `T` lacks the trait.
pub trait Lacking<T> {
    const REFLECT: bool = false;
    const SERDE: bool = false;
    const SHARED: bool = false;
    const CLONE: bool = false;
    const DEFAULT: bool = false;
    const INJECT: bool = false;
    const RETURNABLE: bool = false;
    const STORABLE: bool = false;
    const DYNAMIC: bool = false;
    const ERROR: bool = false;
    const OUTPUT: TypeId = TypeId::of::<()>();

    // These five do run: a type need not be serde or `Default`, nor a private field `Reflect`.
    fn codec() -> Option<Codec> {
        None
    }

    fn blank() -> Option<Value> {
        None
    }

    fn reflected() -> Option<Type> {
        None
    }

    fn usual() -> Option<T> {
        None
    }

    fn first_variant() -> Option<T> {
        None
    }

    fn ty() -> Type {
        refused()
    }

    fn value(_: T) -> Value {
        refused()
    }

    fn object(_: &T) -> Option<&dyn Object> {
        refused()
    }

    fn object_mut(_: &mut T) -> Option<&mut dyn Object> {
        refused()
    }

    fn argument(_: &mut Frame<'_>) -> Result<T> {
        refused()
    }

    fn shared(_: Frame<'_>) -> Result<&T> {
        refused()
    }

    fn exclusive(_: Frame<'_>) -> Result<&mut T> {
        refused()
    }

    fn validate<E>(_: Value, _: impl FnOnce(&T) -> Result<(), E>) -> Result<(), String> {
        refused()
    }

    fn copy(_: &T) -> T {
        refused()
    }

    fn fresh() -> T {
        refused()
    }

    fn value_type() -> Type {
        refused()
    }

    fn used() -> Option<Used> {
        refused()
    }

    fn injected(_: &mut Frame<'_>) -> Result<T> {
        refused()
    }

    fn slot(_: &mut T) -> Option<&mut (dyn Slot + 'static)> {
        refused()
    }

    fn returns() -> Type {
        refused()
    }

    fn finish(_: T) -> Result<Value> {
        refused()
    }

    fn matches(_: &(dyn StdError + 'static)) -> bool {
        refused()
    }
}

impl<T> Lacking<T> for Probe<T> {}

/// What any other type has in place of the inherent constants that `#[component]` writes.
pub trait Unscoped {
    const __SEAM_COMPONENT: bool = false;
    const __SEAM_STORED: bool = false;
}

impl<T: ?Sized> Unscoped for T {}

/// For `#[serde(with = …)]`, whose path cannot bring [`Lacking`] into scope.
pub struct IfSerde<const SERDE: bool>;

impl IfSerde<true> {
    pub fn serialize<T: Serialize, S: Serializer>(own: &T, serializer: S) -> Result<S::Ok, S::Error> {
        own.serialize(serializer)
    }

    pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
        T::deserialize(deserializer)
    }
}

impl IfSerde<false> {
    pub fn serialize<T, S: Serializer>(_: &T, _: S) -> Result<S::Ok, S::Error> {
        refused()
    }

    pub fn deserialize<'de, T, D: Deserializer<'de>>(_: D) -> Result<T, D::Error> {
        refused()
    }
}

fn refused() -> ! {
    unreachable!("a macro's check refuses the types for which this would run")
}
