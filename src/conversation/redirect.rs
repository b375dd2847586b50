//! A redirect to a view, as a value.

use super::Current;
use crate::Reflect;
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
    pub(crate) view: String,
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
        Self { view: view.into(), parameters: Vec::new(), page_parameters: true, carry: Carry::Current }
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

    pub(crate) fn requested(&self) -> Option<Redirect> {
        self.state().redirect.take()
    }
}
