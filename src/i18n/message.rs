//! A message for the user, and how its text is filled in.
//!
//! Markers are looked for only in what a developer wrote. What an argument or an expression gives
//! is inserted as it is.

use serde::{Deserialize, Serialize};

use super::Bundle;
use crate::container::{Contexts, plain_service};
use crate::el::Expression;
use crate::el::ast::Part;
use crate::reflect::{Value, Violation};

/// How serious a message is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Something went well, or is good to know.
    #[default]
    Info,
    /// Something needs attention.
    Warn,
    /// Something was refused or failed.
    Error,
    /// Nothing more can be done.
    Fatal,
}

impl Severity {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warn => "warn",
            Self::Error => "error",
            Self::Fatal => "fatal",
        }
    }
}

/// What to tell the user: plain text, a template from [`el!`](crate::el!), or a bundle's text.
///
/// ```
/// use seam::{Message, el};
///
/// let plain = Message::new("Choose a later date.").for_field("checkout_date");
/// let template = Message::new(el!("#{hotel.name} has {0} rooms left.")).arg(3);
/// let translated = Message::key("booking.confirmed").or("Thank you.");
/// ```
#[derive(Clone, Debug)]
pub struct Message {
    key: Option<String>,
    text: Option<Wording>,
    arguments: Vec<Value>,
    named: Vec<(&'static str, String)>,
    pub(crate) field: Option<String>,
}

#[derive(Clone, Debug)]
enum Wording {
    Plain(String),
    Template(Expression),
}

impl Message {
    /// From plain text, which is shown exactly as it is, or from a template.
    pub fn new(text: impl Into<Self>) -> Self {
        text.into()
    }

    /// The bundle's text for a key, or the key itself if there is none. An empty text silences
    /// the message.
    pub fn key(key: impl Into<String>) -> Self {
        Self { key: Some(key.into()), ..Self::worded(None) }
    }

    fn worded(text: Option<Wording>) -> Self {
        Self { key: None, text, arguments: Vec::new(), named: Vec::new(), field: None }
    }

    /// What to say if the bundle lacks the key.
    #[must_use]
    pub fn or(mut self, fallback: impl Into<Self>) -> Self {
        self.text = fallback.into().text;
        self
    }

    /// The next of the arguments `{0}` to `{9}`, which may also be written `#0` to `#9`.
    #[must_use]
    pub fn arg(mut self, argument: impl Into<Value>) -> Self {
        self.arguments.push(argument.into());
        self
    }

    /// Shows it beside a field, named by its id or by the property that it binds.
    #[must_use]
    pub fn for_field(mut self, field: impl Into<String>) -> Self {
        self.field = Some(field.into());
        self
    }

    pub(crate) fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.named.insert(0, (name, value.to_string()));
        self
    }

    /// What a broken constraint says about the field with this label.
    pub(crate) fn of_violation(violation: Violation, label: &str) -> Self {
        let message = match (violation.message, violation.said) {
            // The constraint's own text is a literal in the application's source.
            (Some(own), _) => Self::new(Expression::read(own, None)),
            (None, Some(said)) => Self::new(said),
            (None, None) => Self::key(violation.key),
        };
        Self { named: violation.arguments, ..message }.arg(label)
    }

    pub(crate) async fn resolve(&self, contexts: &Contexts) -> String {
        let bundle = contexts.container().services.find::<Bundle>();
        let from_bundle = self.key.as_ref().and_then(|key| bundle.as_ref()?.get(key));
        let template = match (from_bundle, &self.text) {
            (Some(template), _) | (None, Some(Wording::Template(template))) => template,
            (None, Some(Wording::Plain(text))) => return text.clone(),
            (None, None) => return self.key.clone().unwrap_or_default(),
        };
        let Ok(parts) = template.parts() else { return template.text().to_owned() };
        let mut text = String::new();
        for part in parts {
            match part {
                Part::Text(literal) => self.fill(literal, &mut text),
                Part::Eval(node) => match contexts.evaluator(&[]).value_of(node).await {
                    Ok(value) => text.push_str(&value.to_string()),
                    Err(error) => tracing::warn!("part of the message `{template}` is left empty: {error}"),
                },
            }
        }
        text
    }

    fn fill(&self, mut literal: &str, text: &mut String) {
        while let Some(at) = literal.find(['#', '{']) {
            text.push_str(&literal[..at]);
            let rest = &literal[at..];
            let (value, length) = self.marker(rest).unwrap_or_else(|| (rest[..1].to_owned(), 1));
            text.push_str(&value);
            literal = &rest[length..];
        }
        text.push_str(literal);
    }

    /// The value and length of the marker that `text` starts with, if it has a value.
    fn marker(&self, text: &str) -> Option<(String, usize)> {
        let numbered = |digit: u8| Some(self.arguments.get(usize::from(digit - b'0'))?.to_string());
        match text.as_bytes() {
            [b'#', digit @ b'0'..=b'9', ..] => Some((numbered(*digit)?, 2)),
            [b'{', digit @ b'0'..=b'9', b'}', ..] => Some((numbered(*digit)?, 3)),
            _ => self.named.iter().find_map(|(name, value)| {
                text.strip_prefix('{')?.strip_prefix(name)?.starts_with('}').then(|| (value.clone(), name.len() + 2))
            }),
        }
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self::worded(Some(Wording::Plain(text)))
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Expression> for Message {
    fn from(template: Expression) -> Self {
        Self::worded(Some(Wording::Template(template)))
    }
}

/// Fills in a [`Message`] at once. Get it as `Use<Interpolator>`.
#[derive(Clone)]
pub struct Interpolator(Contexts);

plain_service!(Interpolator);

impl Interpolator {
    /// The finished text. An expression that is null or fails gives nothing, and a marker with no
    /// argument stays as it is written.
    pub async fn interpolate(&self, message: impl Into<Message>) -> String {
        message.into().resolve(&self.0).await
    }
}
