//! A value that remembers where it was found, so that it can be changed there.

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Field, Name, Object, Peek, Step, Type, Value};

/// The variable that a value was read from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Origin {
    /// Which of the environment's contexts holds it.
    pub context: usize,
    pub name: Name,
}

/// A part of a value. Walking down a path copies nothing until [`Operand::value`] is asked for.
#[derive(Clone, Default)]
pub(crate) struct Operand {
    pub root: Value,
    pub path: Vec<Step>,
    pub origin: Option<Origin>,
}

impl Operand {
    pub fn object(&self) -> &dyn Object {
        static NULL: Value = Value::Null;
        let root: &dyn Object = &self.root;
        self.path.iter().try_fold(root, |object, step| object.child(step)).unwrap_or(&NULL)
    }

    pub fn value(&self) -> Value {
        self.object().snapshot()
    }

    pub fn is_null(&self) -> bool {
        matches!(self.object().peek(), Peek::Null)
    }

    pub fn at(mut self, step: Step) -> Self {
        self.path.push(step);
        self
    }

    /// Whether no field on the way to it is read-only.
    fn is_open(&self) -> bool {
        let mut object: &dyn Object = &self.root;
        self.path.iter().all(|step| {
            let closed = matches!((object.peek(), step), (Peek::Struct(info), Step::Field(index)) if info.fields()[*index].read_only);
            object = object.child(step).unwrap_or(object);
            !closed
        })
    }

    /// Whether a change to it would reach a variable.
    pub fn is_writable(&self) -> bool {
        self.origin.is_some() && self.is_open()
    }
}

impl From<Value> for Operand {
    fn from(root: Value) -> Self {
        Self { root, path: Vec::new(), origin: None }
    }
}

/// Somewhere that an expression can assign to.
#[derive(Clone)]
pub(crate) enum Target {
    /// A whole variable, which need not exist yet.
    Variable { name: Name, found: Operand },
    /// A field, item or entry.
    Part { base: Operand, step: Step, ty: Type, field: Option<&'static Field> },
    /// A `set_…` method.
    Setter { base: Operand, method: Name, ty: Type, field: Option<&'static Field> },
}

impl Target {
    pub fn ty(&self) -> Type {
        match self {
            Self::Variable { found, .. } => found.object().ty(),
            Self::Part { ty, .. } | Self::Setter { ty, .. } => *ty,
        }
    }

    /// The field whose constraints apply.
    pub fn field(&self) -> Option<&'static Field> {
        match self {
            Self::Variable { .. } => None,
            Self::Part { field, .. } | Self::Setter { field, .. } => *field,
        }
    }
}

impl Value {
    /// Replaces the part at `path`, or adds it if it is a new entry of a map.
    pub(crate) fn assign(&mut self, path: &[Step], value: Value) -> Result<()> {
        let gone = || Error::new(ErrorKind::Expression, "there is nothing at that place to assign to");
        let Some((last, way)) = path.split_last() else { return self.replace_with(value) };
        let root: &mut dyn Object = self;
        let holder = way.iter().try_fold(root, |object, step| object.child_mut(step)).ok_or_else(gone)?;
        match last {
            Step::Key(key) => holder.insert_entry(key, value),
            _ => holder.child_mut(last).ok_or_else(gone)?.replace_with(value),
        }
    }
}
