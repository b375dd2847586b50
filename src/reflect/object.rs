//! The trait behind `#[derive(Reflect)]`, and what can be done with any value through it.

use std::any::Any;
use std::fmt::Write;
use std::sync::Arc;

use super::{Shape, Type, TypeInfo, Value};
use crate::diagnostic::Result;

/// A type that expressions, forms and views can read and bind by name.
///
/// Derive it with [`#[derive(Reflect)]`](macro@crate::Reflect). Booleans, numbers, `String`,
/// `Decimal`, `Uuid`, chrono's dates and times, `Option`, `Vec`, sets and maps have it already.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be used by expressions and views",
    label = "this type does not implement `Reflect`",
    note = "add `#[derive(Clone, Reflect)]` to it, or keep it out of reach: a field or method that is not `pub` may use any type"
)]
pub trait Reflect: Clone + Send + Sync + 'static {
    /// Converts from a dynamic value, by the rules of the expression language.
    fn from_value(value: Value) -> Result<Self>;

    /// Converts into a dynamic value.
    fn into_value(self) -> Value;

    #[doc(hidden)]
    fn reflected_type() -> Type;

    #[doc(hidden)]
    fn reflect(&self) -> Peek<'_>;

    #[doc(hidden)]
    fn part(&self, _step: &Step) -> Option<&dyn Object> {
        None
    }

    #[doc(hidden)]
    fn part_mut(&mut self, _step: &Step) -> Option<&mut dyn Object> {
        None
    }

    /// Shows each item of a list, or each key and value of a map.
    #[doc(hidden)]
    fn each_item(&self, _visit: &mut dyn FnMut(Option<&str>, &dyn Object)) {}

    #[doc(hidden)]
    fn put_entry(&mut self, _key: &str, value: Value) -> Result<()> {
        Err(Type::Map(Value::reflected_type).refuse(&value))
    }

    /// The declared type where it says more than the value does.
    #[doc(hidden)]
    fn current_type(&self) -> Type {
        Self::reflected_type()
    }
}

/// [`Reflect`] with the type erased.
#[doc(hidden)]
pub trait Object: Any + Send + Sync {
    fn ty(&self) -> Type;
    fn peek(&self) -> Peek<'_>;
    fn child(&self, step: &Step) -> Option<&dyn Object>;
    fn child_mut(&mut self, step: &Step) -> Option<&mut dyn Object>;
    fn items(&self, visit: &mut dyn FnMut(Option<&str>, &dyn Object));
    fn insert_entry(&mut self, key: &str, value: Value) -> Result<()>;
    fn replace_with(&mut self, value: Value) -> Result<()>;
    fn snapshot(&self) -> Value;
    fn duplicate(&self) -> Arc<dyn Object>;
}

impl<T: Reflect> Object for T {
    fn ty(&self) -> Type {
        self.current_type()
    }

    fn peek(&self) -> Peek<'_> {
        self.reflect()
    }

    fn child(&self, step: &Step) -> Option<&dyn Object> {
        self.part(step)
    }

    fn child_mut(&mut self, step: &Step) -> Option<&mut dyn Object> {
        self.part_mut(step)
    }

    fn items(&self, visit: &mut dyn FnMut(Option<&str>, &dyn Object)) {
        self.each_item(visit);
    }

    fn insert_entry(&mut self, key: &str, value: Value) -> Result<()> {
        self.put_entry(key, value)
    }

    fn replace_with(&mut self, value: Value) -> Result<()> {
        *self = T::from_value(value)?;
        Ok(())
    }

    fn snapshot(&self) -> Value {
        self.clone().into_value()
    }

    fn duplicate(&self) -> Arc<dyn Object> {
        Arc::new(self.clone())
    }
}

/// A look at a value that copies nothing large.
#[doc(hidden)]
pub enum Peek<'a> {
    Null,
    Text(&'a str),
    /// A boolean, number, UUID, date or time.
    Scalar(Value),
    List(usize),
    Map(usize),
    Struct(&'static TypeInfo),
    Variant(&'static TypeInfo, usize),
}

impl Peek<'_> {
    pub(crate) fn variant_name(&self) -> Option<&'static str> {
        match self {
            Self::Variant(TypeInfo { shape: Shape::Enum { variants, .. }, .. }, index) => variants.get(*index).copied(),
            _ => None,
        }
    }
}

/// One step from a value to a part of it.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub enum Step {
    Field(usize),
    Index(usize),
    Key(Arc<str>),
}

impl dyn Object {
    /// The values of a struct's key fields.
    pub(crate) fn key(&self) -> Vec<Value> {
        let Peek::Struct(info) = self.peek() else { return Vec::new() };
        let keys = info.fields().iter().enumerate().filter(|(_, field)| field.key);
        keys.filter_map(|(index, _)| self.child(&Step::Field(index))).map(Object::snapshot).collect()
    }

    /// The key, unless it has none or still has the blank key of a row that was never saved.
    pub(crate) fn assigned_key(&self) -> Option<Vec<Value>> {
        let blank = |part: &Value| match part {
            Value::Uuid(id) => id.is_nil(),
            other => matches!(other, Value::Null | Value::Int(0)) || other.as_str() == Some(""),
        };
        Some(self.key()).filter(|key| !key.iter().all(blank))
    }

    /// The key of an entity, if that is one positive number.
    pub(crate) fn entity_number(&self) -> Option<i64> {
        let Peek::Struct(info) = self.peek() else { return None };
        let mut keys = info.fields().iter().enumerate().filter(|(_, field)| field.key && info.table.is_some());
        let (index, _) = keys.next().filter(|_| keys.next().is_none())?;
        match self.child(&Step::Field(index))?.peek() {
            Peek::Scalar(Value::Int(number @ 1..)) => Some(number),
            _ => None,
        }
    }

    /// Shows every field, item or entry that is not secret.
    pub(crate) fn parts(&self, visit: &mut dyn FnMut(Option<&str>, &dyn Object)) {
        let Peek::Struct(info) = self.peek() else { return self.items(visit) };
        for (index, field) in info.fields().iter().enumerate().filter(|(_, field)| !field.secret) {
            if let Some(value) = self.child(&Step::Field(index)) {
                visit(Some(field.name), value);
            }
        }
    }

    fn describe(&self, out: &mut String) {
        match self.peek() {
            Peek::List(_) | Peek::Map(_) | Peek::Struct(_) => {
                out.push('{');
                self.parts(&mut |name, part| {
                    _ = write!(out, "{name:?}:");
                    part.describe(out);
                });
                out.push('}');
            }
            Peek::Scalar(Value::Int(number)) => _ = write!(out, "{number},"),
            _ => _ = write!(out, "{:?},", self.snapshot()),
        }
    }
}

/// What tells a row from its neighbours: its key if it has one, else all that it shows.
pub(crate) fn row_key(row: &dyn Object) -> String {
    let mut text = String::new();
    push_row_key(&mut text, row);
    text
}

pub(crate) fn push_row_key(text: &mut String, row: &dyn Object) {
    if let Some(number) = row.entity_number() {
        return (&Value::Int(number) as &dyn Object).describe(text);
    }
    match row.assigned_key() {
        Some(key) => key.iter().for_each(|part| (part as &dyn Object).describe(text)),
        None => row.describe(text),
    }
}

/// Whether two values expose the same data all the way down.
pub(crate) fn same(a: &dyn Object, b: &dyn Object) -> bool {
    let same_at = |step: Step| match (a.child(&step), b.child(&step)) {
        (Some(a), Some(b)) => same(a, b),
        (a, b) => a.is_none() && b.is_none(),
    };
    match (a.peek(), b.peek()) {
        (Peek::Null, Peek::Null) => true,
        (Peek::Text(a), Peek::Text(b)) => a == b,
        (Peek::Scalar(a), Peek::Scalar(b)) => a == b,
        (Peek::Variant(a, x), Peek::Variant(b, y)) => a.id == b.id && x == y,
        (Peek::Struct(x), Peek::Struct(y)) => {
            x.id == y.id && (0..x.fields().len()).all(|index| same_at(Step::Field(index)))
        }
        (Peek::List(x), Peek::List(y)) => x == y && (0..x).all(|index| same_at(Step::Index(index))),
        (Peek::Map(x), Peek::Map(y)) => {
            let mut equal = x == y;
            a.items(&mut |key, _| equal = equal && same_at(Step::Key(key.unwrap_or_default().into())));
            equal
        }
        _ => false,
    }
}
