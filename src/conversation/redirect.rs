//! A redirect to a view, as a value.

use super::Current;
use crate::Reflect;
use crate::diagnostic::Result;
use crate::reflect::Value;

/// An outcome that goes straight to a view, past the navigation rules.
///
/// The view's page parameters and the conversation id are added to the ones given here.
///
/// ```
/// use seam::Redirect;
///
/// let outcome = Redirect::to("/hotel").param("id", 7);
/// ```
#[derive(Clone, Debug, Reflect)]
pub struct Redirect {
    /// `None` is the current view.
    pub(crate) view: Option<String>,
    /// `None` leaves out a page parameter of that name.
    pub(crate) parameters: Vec<(String, Option<String>)>,
    pub(crate) page_parameters: bool,
    pub(crate) carry: Carry,
}

/// Which conversation the next request is in.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Carry {
    Current,
    Nothing,
    Other(String),
}

impl Redirect {
    /// To a view of this application.
    pub fn to(view: impl Into<String>) -> Self {
        Self::within(Some(view.into()), Carry::Current)
    }

    pub(crate) fn within(view: Option<String>, carry: Carry) -> Self {
        Self { view, parameters: Vec::new(), page_parameters: true, carry }
    }

    /// Adds a request parameter, in place of any page parameter of that name. Null adds nothing.
    #[must_use]
    pub fn param(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        let value = Some(value.into()).filter(|value| !value.is_null());
        self.parameters.push((name.into(), value.map(|value| value.to_string())));
        self
    }

    /// Leaves the conversation, and its messages, behind.
    #[must_use]
    pub fn without_conversation(mut self) -> Self {
        self.carry = Carry::Nothing;
        self
    }
}

impl Current {
    /// Asks for a redirect when the running action returns, whatever its outcome.
    pub(crate) fn request(&self, redirect: Redirect) {
        self.state().redirect = Some(redirect);
    }

    /// Notes where a conversation that has shown no page yet is going, for whoever resumes it first.
    pub(crate) fn head_for(&self, view: &str) {
        if let Some(frame) = self.state().running() {
            frame.facts.view.get_or_insert_with(|| view.to_owned());
        }
    }

    /// Seals a text for a redirect's address, so that it means something in this browser alone.
    pub(crate) fn seal_for_browser(&self, purpose: &str, text: &str) -> Result<String> {
        self.session.records.keys.seal_text(&format!("{purpose} {}", self.session.id().browser()), text.as_bytes())
    }

    pub(crate) fn open_for_browser(&self, purpose: &str, sealed: &str) -> Option<String> {
        let context = format!("{purpose} {}", self.session.id().browser());
        String::from_utf8(self.session.records.keys.open_text(&context, sealed)?).ok()
    }

    /// Goes on in a new temporary conversation.
    pub(crate) fn leave(&self) {
        self.state().leave();
    }

    pub(crate) fn requested(&self) -> Option<Redirect> {
        self.state().redirect.take()
    }
}
