//! A message for the user, and how its text is filled in.
//!
//! Markers are looked for only in what a developer wrote. What an argument or an expression gives
//! is inserted as it is.

use std::borrow::Cow;
use std::sync::Arc;

use futures_util::FutureExt;
use serde::{Deserialize, Serialize};

use super::texts::{Arguments, THE_FIELD, Writer, general_key};
use super::{Languages, Locale, PageTexts, Region, Shelf, braced_key};
use crate::container::{Contexts, plain_service};
use crate::el::Expression;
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
/// let counted = Message::key("cart.items").named("count", 3);
/// ```
#[derive(Clone, Debug)]
pub struct Message {
    key: Option<Box<str>>,
    text: Option<Wording>,
    arguments: Arguments,
    reader: Option<Box<Reader>>,
    pub(crate) field: Option<String>,
}

/// What a message is written for, where that is not the request's locale and view.
#[derive(Clone, Debug, Default)]
struct Reader {
    locale: Option<Locale>,
    page: Option<Arc<PageTexts>>,
    is_log: bool,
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
        Self { key: Some(key.into().into()), ..Self::worded(None) }
    }

    fn worded(text: Option<Wording>) -> Self {
        Self { key: None, text, arguments: Arguments::default(), reader: None, field: None }
    }

    /// What to say if the bundle lacks the key.
    #[must_use]
    pub fn or(mut self, fallback: impl Into<Self>) -> Self {
        self.text = fallback.into().text;
        self
    }

    /// The next of the arguments `{0}` to `{9}`, which may also be written `#0` to `#9`.
    /// Fluent calls them `$arg0` to `$arg9`.
    #[must_use]
    pub fn arg(mut self, argument: impl Into<Value>) -> Self {
        self.arguments.numbered.push(argument.into());
        self
    }

    /// An argument by name: `$name` in Fluent, and `{name}` in other texts.
    #[must_use]
    pub fn named(mut self, name: impl Into<Cow<'static, str>>, argument: impl Into<Value>) -> Self {
        self.arguments.named.push((name.into(), argument.into()));
        self
    }

    /// Writes it in this locale in place of the user's, with its numbers, dates and expressions.
    #[must_use]
    pub fn in_locale(mut self, locale: Locale) -> Self {
        self.reader.get_or_insert_default().locale = Some(locale);
        self
    }

    /// Shows it beside a field, named by its id or by the property that it binds.
    #[must_use]
    pub fn for_field(mut self, field: impl Into<String>) -> Self {
        self.field = Some(field.into());
        self
    }

    pub(crate) fn with(self, name: &'static str, value: impl ToString) -> Self {
        self.named(name, value.to_string())
    }

    /// The next argument, with the text that stands for it where a marker names no format.
    pub(crate) fn arg_shown_as(self, argument: Value, text: Option<String>) -> Self {
        let name = Arguments::name_of_text(&self.arguments.numbered.len().to_string());
        text.into_iter().fold(self.arg(argument), |message, text| message.named(name.clone(), text))
    }

    /// What the framework's texts call the input, if it is no field.
    pub(crate) fn about(self, subject: String) -> Self {
        self.named(THE_FIELD, subject)
    }

    /// Keeps to the bundles of the current view, even if another is rendered.
    pub(crate) fn of_this_view(mut self, contexts: &Contexts) -> Self {
        if let Some(page) = PageTexts::of(contexts) {
            self.reader.get_or_insert_default().page = Some(page);
        }
        self
    }

    /// A log reads the same whoever the user is.
    pub(super) fn for_log(mut self) -> Self {
        self.reader.get_or_insert_default().is_log = true;
        self
    }

    /// What a broken constraint says about the field with this label.
    pub(crate) fn of_violation(violation: Violation, label: &str) -> Self {
        let message = match (violation.message, violation.said) {
            (Some(own), _) => Self::of_constraint(own),
            (None, Some(said)) => Self::new(said),
            (None, None) => Self::key(violation.key),
        };
        // The text for both bounds may serve where there is only one.
        let is_open = general_key(violation.key).is_some();
        let message = if is_open { message.named("min", 0).named("max", "∞") } else { message };
        let add = |message: Self, (name, text): (&'static str, String)| {
            let bound = text.parse::<rust_decimal::Decimal>().ok().filter(|_| name != "regex");
            message.named(name, bound.map_or_else(|| Value::from(text), Value::from))
        };
        violation.arguments.into_iter().fold(message, add).arg(label)
    }

    /// A constraint's own text is a literal in the application's source. One that only names a key
    /// stands for that key, so that the bundle's text gets the constraint's arguments.
    fn of_constraint(own: &str) -> Self {
        let template = Expression::read(own, None);
        match (braced_key(own), template.node().and_then(Shelf::read_by)) {
            (Some(key), _) | (_, Some((Shelf::Messages, key))) => Self::key(key),
            _ => Self::new(template.clone()),
        }
    }

    pub(crate) async fn resolve(&self, contexts: &Contexts) -> String {
        self.write(contexts, false).await
    }

    /// As markup, the developer's text is left as it is and all else is escaped.
    pub(crate) async fn write(&self, contexts: &Contexts, is_markup: bool) -> String {
        if let (None, Some(Wording::Plain(text)), false) = (&self.key, &self.text, is_markup) {
            return text.clone();
        }
        let Reader { locale, page, is_log } = self.reader.as_deref().cloned().unwrap_or_default();
        let written = Box::pin(async {
            let (languages, page) = (Languages::of(contexts), page.or_else(|| PageTexts::of(contexts)));
            let region = match &languages {
                Some(languages) if !is_log => languages.region(contexts).await,
                _ => Region::default(),
            };
            let mut writer = Writer::new(languages.as_deref(), Some(contexts), region, page.as_deref());
            writer.is_markup = is_markup;
            self.write_with(&writer).await
        });
        match locale {
            Some(locale) => locale.force(written).await,
            None => written.await,
        }
    }

    /// Where there is no request, so that the expressions in a text give nothing.
    pub(crate) fn text_in(&self, languages: &Languages, locale: &Locale) -> String {
        let writer = Writer::new(Some(languages), None, Region { locale: locale.clone(), ..Region::default() }, None);
        self.write_with(&writer).now_or_never().unwrap_or_default()
    }

    async fn write_with(&self, writer: &Writer<'_>) -> String {
        if let Some(key) = &self.key
            && let Some(text) = writer.text(key, &self.arguments).await
        {
            return text;
        }
        match &self.text {
            Some(Wording::Template(template)) => writer.template(template, &self.arguments).await,
            Some(Wording::Plain(text)) => writer.plain(text),
            None => writer.plain(self.key.as_deref().unwrap_or_default()),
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
