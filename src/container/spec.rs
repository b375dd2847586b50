//! What the macros record about components, methods and errors. All of it is constant, and each
//! application picks what lies under its own modules.

use std::any::{Any, TypeId};
use std::error::Error as StdError;
use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::Scope;
use super::inject::{Inject, Slot, Supply};
use super::intercept::{Advice, Interceptor};
use crate::diagnostic::{Error, Place, Result};
use crate::reflect::{Object, Reflect, Type, TypeInfo, Value};

/// A type marked `#[component]`.
#[doc(hidden)]
pub struct ComponentSpec {
    pub module: &'static str,
    pub place: Place,
    /// Gives `Type::Named`.
    pub ty: fn() -> Type,
    /// Without one, only `components.xml` can install it.
    pub name: Option<&'static str>,
    pub scope: Scope,
    pub precedence: u8,
    pub installed: bool,
    pub dependencies: &'static [Dependency],
    /// The type whose default converter it is.
    pub converts: Option<fn() -> Type>,
    pub auto_create: bool,
    pub imports: &'static [&'static str],
    pub markers: &'static [Marker],
    pub interceptors: &'static [InterceptorSpec],
    pub fields: &'static [FieldSpec],
    pub make: fn() -> Value,
}

/// What must be installed for a component to be.
#[doc(hidden)]
pub enum Dependency {
    Name(&'static str),
    /// A component's type, or a `dyn Trait`.
    Type(TypeId),
}

/// An item with a `#[mark]`.
#[doc(hidden)]
pub struct MarkSpec {
    pub path: &'static str,
    pub place: Place,
    pub marker: &'static (dyn Any + Sync),
}

/// One `#[methods]` block.
#[doc(hidden)]
pub struct MethodsSpec {
    /// Gives `Type::Named`.
    pub owner: fn() -> Type,
    /// The `dyn Trait` that the block implements.
    pub implements: Option<TypeId>,
    pub methods: &'static [MethodSpec],
}

/// A type marked `#[exception]`.
#[doc(hidden)]
pub struct ExceptionSpec {
    pub module: &'static str,
    pub name: &'static str,
    pub matches: fn(&(dyn StdError + 'static)) -> bool,
    /// `exception` with `family` and `rollback`; `redirect`; `http_error`.
    pub markers: &'static [Marker],
}

inventory::collect!(ComponentSpec);
inventory::collect!(MarkSpec);
inventory::collect!(MethodsSpec);
inventory::collect!(ExceptionSpec);

/// An attribute such as `#[begin(join)]`, for whichever layer gives it meaning.
#[doc(hidden)]
pub struct Marker {
    pub name: &'static str,
    /// A flag has the value `true`, a positional value has the key `""`, and a list repeats its key.
    pub options: &'static [(&'static str, &'static str)],
    /// What `#[requires(…)]` lists.
    pub requirements: &'static [Requirement],
    pub place: Place,
}

/// One typed check.
#[doc(hidden)]
pub struct Requirement {
    /// Gives the role, or the permission's action.
    pub name: fn() -> String,
    pub subject: Subject,
    pub place: Place,
}

/// What a typed check is about. A parameter is counted among the method's arguments, or its points.
#[doc(hidden)]
pub enum Subject {
    Role,
    Type(fn() -> Type),
    Argument(usize),
    Injected(usize),
}

impl Marker {
    pub(crate) fn find(markers: &'static [Self], name: &str) -> Option<&'static Self> {
        markers.iter().find(|marker| marker.name == name)
    }

    pub(crate) fn all(&self, key: &'static str) -> impl Iterator<Item = &'static str> + use<> {
        self.options.iter().filter(move |(option, _)| *option == key).map(|(_, value)| *value)
    }

    pub(crate) fn get(&self, key: &'static str) -> Option<&'static str> {
        self.all(key).next()
    }

    pub(crate) fn flag(&self, key: &'static str) -> bool {
        self.get(key) == Some("true")
    }
}

#[doc(hidden)]
pub struct MethodSpec {
    pub name: &'static str,
    pub place: Place,
    /// Whether it is `pub`. A private method is known only for its markers.
    pub exposed: bool,
    /// Whether it takes `&mut self`.
    pub mutates: bool,
    pub is_async: bool,
    /// What the caller passes, in order.
    pub arguments: &'static [Argument],
    /// What the container passes, in order.
    pub points: &'static [Point],
    pub returns: fn() -> Type,
    /// The `TypeId` of `Returned::Output`.
    pub output: TypeId,
    /// The texts that it can return, where its body shows them all.
    pub outcomes: Option<&'static [&'static str]>,
    /// The literals that start with `/` among its results, whatever the others are.
    pub paths: &'static [&'static str],
    pub markers: &'static [Marker],
    pub interceptors: &'static [InterceptorSpec],
    pub run: for<'a> fn(Frame<'a>) -> LocalBoxFuture<'a, Result<Value>>,
}

#[doc(hidden)]
pub struct Argument {
    pub name: &'static str,
    pub ty: fn() -> Type,
}

/// A parameter or field of type `In`, `InOut`, `Out` or `Use`.
#[doc(hidden)]
pub struct Point {
    /// The parameter's or field's own name, without any leading `_`.
    pub name: &'static str,
    pub place: Place,
    pub kind: PointKind,
    pub ty: fn() -> Type,
    pub used: fn() -> Option<Used>,
    /// The variable or component, where it is not `name`.
    pub variable: Option<&'static str>,
    pub expression: Option<&'static str>,
    /// The request parameter that it reads in place of a variable.
    pub parameter: Option<&'static str>,
    pub scope: Option<Scope>,
    pub create: bool,
}

/// The `T` of a `Use<T>`.
#[doc(hidden)]
pub struct Used {
    pub(crate) id: TypeId,
    pub(crate) name: &'static str,
    pub(crate) is_component: bool,
    pub(crate) base: Option<super::BaseSpec>,
}

/// The names that a crate's code passes as text. One that ends in `*` stands for all that start so.
#[doc(hidden)]
pub struct Mentions {
    pub variables: &'static [&'static str],
    pub events: &'static [&'static str],
    pub views: &'static [(&'static str, Place)],
    /// Those of `Message::key` that have no fallback.
    pub keys: &'static [(&'static str, Place)],
    pub optional_keys: &'static [&'static str],
    /// The roles that it gives to users.
    pub roles: &'static [&'static str],
    /// Those that it asks `identity` about.
    pub asked_roles: &'static [(&'static str, Place)],
    /// What attributes give as `message`.
    pub messages: &'static [(&'static str, Place)],
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum PointKind {
    In,
    InOut,
    Out,
    Use,
}

/// Reaches a field of the component that it is given; `None` for any other type.
#[doc(hidden)]
pub type Reach<T> = for<'a> fn(&'a mut (dyn Any + 'static)) -> Option<&'a mut T>;

/// A field that the container fills or reads.
#[doc(hidden)]
pub enum FieldSpec {
    Injected {
        point: Point,
        reach: Reach<dyn Slot>,
    },
    Extends(super::Extends),
    /// `#[data_model]`. `name` is the variable.
    Model {
        name: &'static str,
        place: Place,
        page_scope: bool,
        read: for<'a> fn(&'a (dyn Any + 'static)) -> Option<&'a dyn Object>,
        reach: Reach<dyn Object>,
    },
    /// `#[selection]`, or `#[selection_index]` if `index`.
    Selection {
        model: Option<&'static str>,
        place: Place,
        index: bool,
        reach: Reach<dyn Object>,
    },
}

/// A type named in `intercept(…)`.
#[doc(hidden)]
pub struct InterceptorSpec {
    pub(crate) path: fn() -> &'static str,
    pub(crate) around: &'static [&'static str],
    pub(crate) within: &'static [&'static str],
    pub(crate) lifecycle: bool,
    pub(crate) make: fn() -> Arc<dyn Advice>,
}

impl InterceptorSpec {
    pub const fn of<T: Interceptor>() -> Self {
        Self {
            path: std::any::type_name::<T>,
            around: T::AROUND,
            within: T::WITHIN,
            lifecycle: T::LIFECYCLE,
            make: || Arc::new(T::default()),
        }
    }
}

/// What one run of a method's body is given. Arguments and injected values are taken in order,
/// and the receiver last.
#[doc(hidden)]
pub struct Frame<'a> {
    pub(super) receiver: Receiver<'a>,
    pub(super) arguments: std::vec::IntoIter<Value>,
    pub(super) supplies: std::vec::IntoIter<Supply>,
}

pub(super) enum Receiver<'a> {
    Shared(&'a dyn Object),
    Exclusive(&'a mut dyn Object),
}

impl<'a> Frame<'a> {
    pub fn argument<T: Reflect>(&mut self) -> Result<T> {
        T::from_value(self.arguments.next().unwrap_or_default())
    }

    pub fn injected<T: Inject>(&mut self) -> Result<T> {
        T::supplied(self.supplies.next().ok_or_else(mismatch)?)
    }

    pub fn shared<T: Reflect>(self) -> Result<&'a T> {
        let object: &'a dyn Object = match self.receiver {
            Receiver::Shared(object) => object,
            Receiver::Exclusive(object) => object,
        };
        (object as &dyn Any).downcast_ref().ok_or_else(mismatch)
    }

    pub fn exclusive<T: Reflect>(self) -> Result<&'a mut T> {
        let Receiver::Exclusive(object) = self.receiver else { return Err(mismatch()) };
        (object as &mut dyn Any).downcast_mut().ok_or_else(mismatch)
    }
}

fn mismatch() -> Error {
    Error::msg("a method was called on a value of another type")
}

/// What a method may return.
#[diagnostic::on_unimplemented(
    message = "a component's method cannot return `{Self}`",
    label = "expressions and navigation cannot read this",
    note = "return nothing, a type with `#[derive(Clone, Reflect)]` (an enum makes a good outcome), or a `Result` of these; or make the method private"
)]
#[doc(hidden)]
pub trait Returned {
    /// What a caller through `Use` gets.
    type Output: Reflect;

    fn into_result(self) -> Result<Value>;
}

impl<T: Reflect> Returned for T {
    type Output = T;

    fn into_result(self) -> Result<Value> {
        Ok(self.into_value())
    }
}

impl Returned for &str {
    type Output = String;

    fn into_result(self) -> Result<Value> {
        Ok(self.into())
    }
}

impl Returned for Option<&str> {
    type Output = Option<String>;

    fn into_result(self) -> Result<Value> {
        Ok(self.map(Value::from).unwrap_or_default())
    }
}

impl<T: Returned, E: Into<Error>> Returned for Result<T, E> {
    type Output = T::Output;

    fn into_result(self) -> Result<Value> {
        self.map_err(Into::into)?.into_result()
    }
}

impl ComponentSpec {
    pub(crate) fn info(&self) -> Option<&'static TypeInfo> {
        (self.ty)().info()
    }
}

impl MethodSpec {
    pub(crate) fn marker(&self, name: &str) -> Option<&'static Marker> {
        Marker::find(self.markers, name)
    }

    pub(crate) fn is_void(&self) -> bool {
        self.output == TypeId::of::<()>()
    }

    pub(crate) fn is_lifecycle(&self) -> bool {
        ["create", "destroy", "pre_passivate", "post_activate"].iter().any(|hook| self.marker(hook).is_some())
    }
}
