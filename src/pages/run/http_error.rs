//! Lets a component answer the request with a status in place of a page.

use super::{Navigator, Next};
use crate::container::{Contexts, Use, plain_service};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::{component, methods};

/// Answers the request with a status and the error page. Get it as `Use<HttpError>`.
///
/// The answer is given when the running action returns, whatever its outcome. Unlike an error, it
/// rolls nothing back.
///
/// ```
/// use seam::HttpError;
/// use seam::prelude::*;
///
/// fn withdrawn(http_error: Use<HttpError>) -> Result<()> {
///     http_error.send_with(410, "This offer has ended.")
/// }
/// ```
#[derive(Clone)]
pub struct HttpError(Contexts);

plain_service!(HttpError);

impl HttpError {
    /// Answers with this status.
    ///
    /// # Errors
    /// If the status is not from 200 to 599, or there is no page request.
    pub fn send(&self, status: u16) -> Result<()> {
        self.send_with(status, "")
    }

    /// As [`Self::send`], with a text for the page, which is shown exactly as it is.
    pub fn send_with(&self, status: u16, message: impl Into<String>) -> Result<()> {
        if !(200..=599).contains(&status) {
            let what = format!("`httpError` cannot send {status}; a status is from 200 to 599");
            return Err(Error::new(ErrorKind::IllegalState, what));
        }
        Navigator::of(&self.0)?.progress().status = Some(Next::Status(status, message.into()));
        Ok(())
    }
}

impl Navigator {
    /// The status, or the redirect to another site, that a component has asked for, if any has.
    pub fn requested_status(&self) -> Option<Next> {
        self.progress().status.take()
    }
}

/// `httpError`, for expressions.
#[component(name = "seam.faces.httpError", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct HttpErrorComponent {}

#[methods(no_handle)]
impl HttpErrorComponent {
    pub fn send(&self, status: u16, message: Option<String>, http_error: Use<HttpError>) -> Result<()> {
        http_error.send_with(status, message.unwrap_or_default())
    }
}
