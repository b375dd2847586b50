//! What the compiler learnt at each place in the templates that calls back while rendering.

use std::collections::HashMap;
use std::sync::Arc;

use crate::data::Converter;
use crate::diagnostic::Place;
use crate::el::Expression;
use crate::el::ast::Node;
use crate::reflect::Name;

#[derive(Default)]
pub(super) struct Sites {
    pub paths: Vec<Path>,
    pub expressions: Vec<(Scoped, Mode)>,
    pub tags: Vec<Tag>,
    /// A tag with each fingerprint.
    pub by_fingerprint: HashMap<Arc<str>, usize>,
    /// Whether any tag updates a part of its page.
    pub has_partial_updates: bool,
    pub has_tables: bool,
}

impl Sites {
    pub fn find(&self, fingerprint: &str) -> Option<&Tag> {
        self.tags.get(*self.by_fingerprint.get(fingerprint)?)
    }
}

/// A variable with its members, as Tera spells it: `hotel.rooms[0].name`.
pub(super) struct Path {
    pub root: String,
    pub name: Name,
    pub members: Vec<Member>,
    pub mode: Mode,
}

pub(super) enum Member {
    Named(Name, Arc<str>),
    /// The call's argument that holds the key.
    Subscript(String),
}

/// What is done with a value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// It is only printed, so a decimal keeps its digits.
    Print,
    /// It is tested with `default` or `is defined`, so null is undefined.
    Optional,
    /// It must be true or false.
    Condition,
    /// It is printed, and an enum by its label.
    Caption,
    /// It is a table's cell, so numbers, dates and booleans are in the user's language too.
    Cell,
    /// It is an option's value, so an entity is its key.
    Choice,
    /// It is inserted in a message, so a decimal stays one.
    Argument,
    /// It is given to `has_permission`, so an enum or a date stays one.
    Target,
    Compute,
}

/// An expression that may name the template's own variables.
pub(super) struct Scoped {
    pub expression: Expression,
    /// Each variable, and how Rust would spell it.
    pub variables: Vec<(Name, String)>,
}

impl Scoped {
    pub fn new(expression: Expression) -> Self {
        Self {
            variables: expression.variables().into_iter().map(|name| (name.clone(), name.snake())).collect(),
            expression,
        }
    }

    /// Whether a variable is only ever passed whole to a method, so that a copy will do.
    pub fn only_passes(&self, variable: &Name) -> bool {
        let is_it = |node: &Node| matches!(node, Node::Variable(name) if name == variable);
        let mut other_uses = 0isize;
        self.expression.visit(|node| match node {
            Node::Call { arguments, .. } => other_uses -= arguments.iter().filter(|node| is_it(node)).count() as isize,
            node => other_uses += isize::from(is_it(node)),
        });
        other_uses == 0
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Form,
    Input(Control),
    Submit,
    Link,
    Button,
    Decorate,
    Label,
    Message,
    Messages,
    Option,
    SelectItems,
    ConvertEnum,
    ConvertEntity,
    Table,
    Column,
    Param,
    Define,
    Validate,
    ValidateAll,
    ValidateEquality,
    FormattedText,
    ValidateFormattedText,
    Token,
    ConversationId,
    TaskId,
    Propagation,
    Resource,
    GraphicImage,
    Transform,
    /// One that is nothing but its file in `_tags/`.
    Custom,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Control {
    /// Whichever suits the bound property.
    Fitting,
    Text,
    Password,
    Hidden,
    Textarea,
    Checkbox,
    Select,
    Radio,
    File,
}

impl Control {
    pub const NAMES: [(&str, Self); 9] = [
        ("input", Self::Fitting),
        ("text", Self::Text),
        ("password", Self::Password),
        ("hidden", Self::Hidden),
        ("textarea", Self::Textarea),
        ("checkbox", Self::Checkbox),
        ("select", Self::Select),
        ("radio", Self::Radio),
        ("fileUpload", Self::File),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(known, _)| *known == name).map(|(_, control)| *control)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, known)| *known == self).map_or("", |(name, _)| name)
    }
}

pub(super) struct Tag {
    pub kind: Kind,
    pub name: String,
    pub place: Place,
    pub attributes: Vec<Attribute>,
    /// An input's `bind`, a command's `action`, a comparison's `message`, or what gives a tag its file.
    pub subject: Option<Scoped>,
    pub converter: Option<Converter>,
    pub validator: Option<Expression>,
    pub held: Held,
    /// What a file input binds beside the file, by attribute.
    pub details: Vec<(&'static str, Expression)>,
    /// Names its expressions in a token. It depends on their text alone, so it outlasts a redeploy.
    pub fingerprint: Arc<str>,
    /// Set if its markup is written without Tera.
    pub direct: Option<Direct>,
}

/// The files in `_tags/` that the framework has as code too.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direct {
    Form,
    Button,
    Link,
    Input,
    Decorate,
    Messages,
}

impl Direct {
    pub fn of(file: &str) -> Option<Self> {
        Some(match file {
            "form" => Self::Form,
            "submit" | "button" => Self::Button,
            "link" => Self::Link,
            "input" => Self::Input,
            "decorate" => Self::Decorate,
            "messages" => Self::Messages,
            _ => return None,
        })
    }
}

/// The expressions that a tag evaluates itself: for each of its rows, or to assign to them.
#[derive(Default)]
pub(super) struct Held {
    /// By attribute.
    pub expressions: Vec<(&'static str, Expression)>,
    /// What they call the row.
    pub var: Option<Name>,
    /// The other variables that they name.
    pub scope: Option<Scoped>,
}

impl Held {
    pub fn get(&self, name: &str) -> Option<&Expression> {
        self.expressions.iter().find(|(own, _)| *own == name).map(|(_, expression)| expression)
    }

    /// The members in `row.a.b` as they are written, for the first of these attributes that it has.
    pub fn members(&self, names: [&str; 2], row: &Name) -> Option<Vec<&str>> {
        fn of<'a>(node: &'a Node, row: &Name) -> Option<Vec<&'a str>> {
            match node {
                Node::Variable(name) if name == row => Some(Vec::new()),
                Node::Member { base, written, .. } => Some([of(base, row)?, vec![&**written]].concat()),
                _ => None,
            }
        }
        of(names.into_iter().find_map(|name| self.get(name))?.node()?, row)
    }

    /// The name of a column that is given none.
    pub fn column_name(&self, row: &Name) -> Option<String> {
        self.members(["sortBy", "value"], row)
            .map(|path| if path.is_empty() { row.to_string() } else { path.join(".") })
    }

    /// For the tag's fingerprint.
    pub fn text(&self) -> String {
        let expressions = self.expressions.iter().map(|(name, expression)| format!(" {name}={}", expression.text()));
        self.var.iter().map(|var| format!(" var={var}")).chain(expressions).collect()
    }
}

pub(super) struct Attribute {
    /// Canonical if the tag reads it, and otherwise as written.
    pub name: String,
    /// Whether it goes to the HTML element as it is.
    pub is_passed_on: bool,
    pub value: Given,
}

pub(super) enum Given {
    Fixed(tera::Value),
    /// The call's argument that holds it.
    Computed(String),
}

impl Tag {
    /// The name of its file in `_tags/`.
    pub fn file(&self) -> &str {
        if matches!(self.kind, Kind::Input(_)) { "input" } else { &self.name }
    }

    /// An attribute's text, if it is known at load.
    pub fn fixed(&self, name: &str) -> Option<String> {
        match &self.attributes.iter().find(|attribute| attribute.name == name)?.value {
            Given::Fixed(value) => Some(super::html::text(value)),
            Given::Computed(_) => None,
        }
    }

    pub fn detail(&self, name: &str) -> Option<&Expression> {
        self.details.iter().find(|(own, _)| *own == name).map(|(_, bind)| bind)
    }

    pub fn has(&self, name: &str) -> bool {
        self.attributes.iter().any(|attribute| attribute.name == name)
    }

    /// What an input binds, without `#{` and `}`.
    pub fn bound_path(&self) -> Option<&str> {
        self.subject.as_ref()?.expression.text().strip_prefix("#{")?.strip_suffix('}').map(str::trim)
    }

    /// Whether an input binds this path, or a property of this name.
    pub fn binds(&self, wanted: &str) -> bool {
        let Some(path) = self.bound_path() else { return false };
        let wanted = Name::new(wanted);
        [path, path.rsplit('.').next().unwrap_or(path)].into_iter().any(|name| Name::new(name) == wanted)
    }
}
