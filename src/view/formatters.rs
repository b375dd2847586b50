//! The formatters of Seam Text that tags can name, and what a user is told of a fault.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::container::Container;
use crate::diagnostic::{Problem, suggest};
use crate::i18n::Message;
use crate::text::{ErrorKind, Formatter};

/// What a tag uses unless it names another.
pub(super) const DEFAULT: &str = "default";

/// Those that the application's modules supply.
#[derive(Default)]
pub(crate) struct Formatters(BTreeMap<String, Formatter>);

impl FromIterator<(String, Formatter)> for Formatters {
    fn from_iter<I: IntoIterator<Item = (String, Formatter)>>(named: I) -> Self {
        Self([(DEFAULT.to_owned(), Formatter::new())].into_iter().chain(named).collect())
    }
}

impl Formatters {
    pub(super) fn of(container: &Container) -> Arc<Self> {
        container.services.get_or_default()
    }

    /// A form from an earlier release may name one that is gone, and gets the default.
    pub(super) fn get(&self, name: &str) -> Formatter {
        self.0.get(name).or(self.0.get(DEFAULT)).cloned().unwrap_or_default()
    }

    pub(super) fn check_name(&self, name: &str) -> Option<Problem> {
        let hint = Some(suggest(name, self.0.keys().cloned())).filter(|hint| !hint.is_empty());
        let hint = hint.unwrap_or_else(|| "add it with `App::text_formatter`".to_owned());
        (!self.0.contains_key(name)).then(|| Problem::error(format!("there is no formatter `{name}`")).with_hint(hint))
    }

    /// What is wrong with the text of the field with this label.
    pub(super) fn complaint(&self, name: &str, text: &str, label: &str) -> Option<Message> {
        let error = self.get(name).try_to_html(text).err()?;
        let fault = match error.kind() {
            ErrorKind::UnclosedMarker => "unclosedMarker",
            ErrorKind::EmptyMarkers => "emptyMarkers",
            ErrorKind::BadEscape => "badEscape",
            ErrorKind::BadLink => "badLink",
            ErrorKind::BadTag => "badTag",
            ErrorKind::UnclosedTag => "unclosedTag",
            ErrorKind::UnopenedTag => "unopenedTag",
            ErrorKind::MisplacedElement => "misplacedElement",
            ErrorKind::OutsideCell => "outsideCell",
            ErrorKind::TooDeep => "tooDeep",
            ErrorKind::RefusedElement => "refusedElement",
            ErrorKind::RefusedAttribute => "refusedAttribute",
            ErrorKind::RefusedValue => "refusedValue",
            ErrorKind::RefusedUrl => "refusedUrl",
        };
        let message = Message::key(format!("seam.text.{fault}")).arg(label).arg(error.name());
        Some(message.arg(error.line().to_string()).arg(error.excerpt()).arg(error.column().to_string()))
    }
}
