//! Expressions written in Rust source, and expressions held as values.

use std::any::TypeId;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Expression;
use crate::diagnostic::{Place, Result};
use crate::reflect::{Peek, Reflect, Shape, Type, TypeInfo, Value};

/// An [`Expression`] from a string literal.
///
/// It is parsed once, and a mistake in it stops start-up with its place.
///
/// ```
/// let greeting = seam::el!("Welcome, #{user.name}");
/// assert_eq!(greeting.text(), "Welcome, #{user.name}");
/// ```
#[macro_export]
macro_rules! el {
    ($text:literal) => {{
        static SITE: $crate::__private::Site = $crate::__private::Site::new(
            $text,
            ::core::module_path!(),
            $crate::Place::code(::core::file!(), ::core::line!(), ::core::column!()),
        );
        $crate::__private::inventory::submit!($crate::__private::Written(&SITE));
        SITE.expression()
    }};
}

/// One use of [`el!`](crate::el!).
#[doc(hidden)]
pub struct Site {
    text: &'static str,
    pub(crate) module: &'static str,
    place: Place,
    parsed: OnceLock<Expression>,
}

/// Makes a [`Site`] known at start-up.
#[doc(hidden)]
pub struct Written(pub &'static Site);

inventory::collect!(Written);

impl Site {
    pub const fn new(text: &'static str, module: &'static str, place: Place) -> Self {
        Self { text, module, place, parsed: OnceLock::new() }
    }

    pub fn expression(&self) -> Expression {
        self.parsed.get_or_init(|| Expression::read(self.text, Some(&self.place))).clone()
    }
}

impl Default for Expression {
    fn default() -> Self {
        Self::literal("")
    }
}

static EXPRESSION: TypeInfo = TypeInfo {
    path: "seam::Expression",
    id: TypeId::of::<Expression>(),
    shape: Shape::Struct(&[]),
    table: None,
    codec: || None,
    default: || None,
    members: &[],
    constraints: &[],
};

/// A property of this type keeps what `components.xml` gives it unevaluated. Text does not convert
/// to it, so a form cannot bind one.
impl Reflect for Expression {
    fn from_value(value: Value) -> Result<Self> {
        value.into_derived()
    }

    fn into_value(self) -> Value {
        Value::Object(Arc::new(self))
    }

    fn reflected_type() -> Type {
        Type::Named(&EXPRESSION)
    }

    fn reflect(&self) -> Peek<'_> {
        Peek::Struct(&EXPRESSION)
    }
}

/// Written as its text, so that a stored component can hold one.
impl Serialize for Expression {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.as_literal().is_some(), self.as_literal().unwrap_or(self.text())).serialize(serializer)
    }
}

/// Parses what it reads, so it must only be used on data that the application wrote itself, as
/// the sealed records of its state are.
impl<'de> Deserialize<'de> for Expression {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (literal, text) = <(bool, String)>::deserialize(deserializer)?;
        Ok(if literal { Self::literal(&text) } else { Self::read(&text, None) })
    }
}
