//! Messages for the user, which survive redirects and are shown by the next render alone.

use serde::{Deserialize, Serialize};

use super::Current;
use crate::container::{Contexts, Use, plain_service};
use crate::el::Expression;
use crate::i18n::{Message, Severity};
use crate::reflect::Value;
use crate::{component, methods};

/// Queues messages for the next page that the user sees. Get it as `Use<Messages>`.
///
/// A `String` is shown exactly as it is. A template's expressions are evaluated when the phase
/// ends, so they see what the action outjected. A failed transaction takes its messages with it.
#[derive(Clone)]
pub struct Messages(Contexts);

plain_service!(Messages);

/// A message whose text is final.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Notice {
    pub severity: Severity,
    pub text: String,
    pub field: Option<String>,
}

impl Messages {
    /// Queues a message.
    pub fn add(&self, severity: Severity, message: impl Into<Message>) {
        if let Ok(conversation) = Current::of(&self.0) {
            let message = message.into().of_this_view(&self.0);
            conversation.state().pending.push((severity, message));
        }
    }

    /// Says that something went well.
    pub fn info(&self, message: impl Into<Message>) {
        self.add(Severity::Info, message);
    }

    /// Says that something needs attention.
    pub fn warn(&self, message: impl Into<Message>) {
        self.add(Severity::Warn, message);
    }

    /// Says that something was refused.
    pub fn error(&self, message: impl Into<Message>) {
        self.add(Severity::Error, message);
    }

    /// Shows an error beside a field, named by its id or by the property that it binds.
    pub fn field_error(&self, field: &str, message: impl Into<Message>) {
        self.error(message.into().for_field(field));
    }

    /// Drops every message that is queued.
    pub fn clear(&self) {
        if let Ok(conversation) = Current::of(&self.0) {
            let mut state = conversation.state();
            state.pending.clear();
            state.notices.clear();
        }
    }

    pub(crate) fn of(contexts: &Contexts) -> Self {
        Self(contexts.clone())
    }

    /// Gives the waiting messages their text.
    pub(crate) async fn settle(&self) {
        let Ok(conversation) = Current::of(&self.0) else { return };
        let pending = std::mem::take(&mut conversation.state().pending);
        for (severity, message) in pending {
            let text = Box::pin(message.resolve(&self.0)).await;
            if !text.is_empty() {
                conversation.state().notices.push(Notice { severity, text, field: message.field });
            }
        }
    }

    pub(crate) fn notices(&self) -> Vec<Notice> {
        Current::of(&self.0).map(|conversation| conversation.state().notices.clone()).unwrap_or_default()
    }
}

/// `statusMessages`, for expressions.
#[component(name = "seam.international.statusMessages", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct StatusMessages {}

#[methods(no_handle)]
impl StatusMessages {
    pub fn add(&self, text: String, messages: Use<Messages>) {
        messages.info(text);
    }

    pub fn add_from_resource_bundle(
        &self,
        key: String,
        first: Option<Value>,
        second: Option<Value>,
        third: Option<Value>,
        fourth: Option<Value>,
        messages: Use<Messages>,
    ) {
        messages.info(with_arguments(Message::key(key), &[first, second, third, fourth]));
    }

    /// The fallback has its markers filled in. It is text, so no expression in it is evaluated.
    pub fn add_from_resource_bundle_or_default(
        &self,
        key: String,
        fallback: String,
        first: Option<Value>,
        second: Option<Value>,
        third: Option<Value>,
        messages: Use<Messages>,
    ) {
        messages.info(with_arguments(Message::key(key).or(Expression::literal(&fallback)), &[first, second, third]));
    }

    pub fn add_to_control(&self, field: String, text: String, messages: Use<Messages>) {
        messages.info(Message::new(text).for_field(field));
    }

    pub fn clear(&self, messages: Use<Messages>) {
        messages.clear();
    }
}

/// A null before the last argument that is given keeps its position.
fn with_arguments(message: Message, arguments: &[Option<Value>]) -> Message {
    let given = arguments.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    arguments[..given].iter().map(|argument| argument.clone().unwrap_or_default()).fold(message, Message::arg)
}
