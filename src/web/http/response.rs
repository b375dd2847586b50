//! Turns the site's answers and our own refusals into HTTP responses.

use actix_web::HttpResponse;
use actix_web::http::StatusCode;
use actix_web::http::header::{self, HeaderName, HeaderValue};

use super::filters::DefaultCaching;
use crate::diagnostic::{Error, ErrorKind};
use crate::i18n::{Message, Wishes};
use crate::view::size_message;
use crate::web::exchange::Outgoing;
use crate::web::site::Site;

/// Why a request gets an error page in place of what it asked for.
pub(super) struct Refusal {
    status: StatusCode,
    text: Box<Message>,
    allowed: Option<&'static str>,
    excess: Option<(Limit, &'static str)>,
}

/// A limit that a request is over.
#[derive(Clone, Copy)]
pub(super) enum Limit {
    Bytes(usize),
    Count(usize),
}

/// What a refusal says, among its response's extensions.
pub(super) struct Reason(pub String);

impl Refusal {
    pub fn new(status: StatusCode, text: Message) -> Self {
        Self { status, text: Box::new(text), allowed: None, excess: None }
    }

    /// The text of `key` is given the limit. `setting` is for the log, and for debug mode.
    pub fn over(limit: Limit, setting: &'static str, key: &str) -> Self {
        let (Limit::Bytes(most) | Limit::Count(most)) = limit;
        tracing::warn!("a request is refused, since it is over `{setting}`, which is {most}");
        Self { excess: Some((limit, setting)), ..Self::new(StatusCode::PAYLOAD_TOO_LARGE, Message::key(key)) }
    }

    pub fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    pub fn not_found() -> Self {
        Self::new(StatusCode::NOT_FOUND, Message::key("seam.error.nothingHere"))
    }

    pub fn unavailable() -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, Message::key("seam.error.unavailable"))
    }

    pub fn method(allowed: &'static str) -> Self {
        let text = Message::key("seam.error.method").arg(allowed);
        Self { allowed: Some(allowed), ..Self::new(StatusCode::METHOD_NOT_ALLOWED, text) }
    }

    /// The answer to an error that `pages.xml` does not get to map. `culprit` is for the log.
    pub fn after(culprit: &str, error: &Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::EntityNotFound => Self::not_found(),
            ErrorKind::BadRequest => Self::new(StatusCode::BAD_REQUEST, Message::key("seam.error.notUnderstood")),
            ErrorKind::NotLoggedIn => Self::new(StatusCode::UNAUTHORIZED, Message::key("seam.error.notLoggedIn")),
            ErrorKind::Authorization => Self::new(StatusCode::FORBIDDEN, Message::key("seam.error.notAllowed")),
            ErrorKind::Unavailable => {
                tracing::warn!("{culprit} is not available: {error}");
                Self::unavailable()
            }
            _ => {
                tracing::error!("{culprit} failed: {error}");
                Self::new(StatusCode::INTERNAL_SERVER_ERROR, Message::key("seam.error.failed"))
            }
        }
    }

    pub fn page(self, site: &Site, wishes: &Wishes) -> HttpResponse {
        let locale = site.languages.wished_locale(Some(wishes));
        let words = |message: Message| message.text_in(&site.languages, &locale);
        let mut text = words(match self.excess {
            Some((Limit::Bytes(most), _)) => self.text.arg(words(size_message(most as u64)).as_str()),
            Some((Limit::Count(most), _)) => self.text.arg(most),
            None => *self.text,
        });
        if let Some((_, setting)) = self.excess.filter(|_| site.inspector.is_some()) {
            text = format!("{text} ({setting})");
        }
        let mut outgoing = site.refuse_with(self.status.as_u16(), &text, &locale);
        outgoing.headers.extend(self.allowed.map(|allowed| ("Allow".to_owned(), allowed.to_owned())));
        if self.status == StatusCode::SERVICE_UNAVAILABLE {
            outgoing.headers.push(("Retry-After".to_owned(), "1".to_owned()));
        }
        let mut response = page(outgoing);
        response.extensions_mut().insert(Reason(text));
        response
    }
}

/// The view that was rendered is left among the response's extensions.
pub(super) fn page(outgoing: Outgoing) -> HttpResponse {
    let status = StatusCode::from_u16(outgoing.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    let mut response = HttpResponse::with_body(status, outgoing.body).map_into_boxed_body();
    let headers = response.headers_mut();
    for (name, value) in outgoing.headers {
        match (HeaderName::try_from(&name), HeaderValue::try_from(value)) {
            (Ok(name), Ok(value)) => headers.append(name, value),
            _ => tracing::warn!("the header {name:?} is left out, because HTTP cannot carry it"),
        }
    }
    if !headers.contains_key(header::CONTENT_TYPE) {
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static("text/html; charset=utf-8"));
    }
    if let Some(view) = outgoing.view {
        response.extensions_mut().insert(view);
    }
    DefaultCaching::Page.apply(response)
}

/// A `Content-Type` in lower case, without its parameters.
pub(super) fn media_type(content_type: &[u8]) -> String {
    let essence = content_type.split(|byte| *byte == b';').next().unwrap_or_default();
    String::from_utf8_lossy(essence.trim_ascii()).to_ascii_lowercase()
}
