//! The headers that the page's script sends and reads.

use actix_web::http::header::{HeaderName, HeaderValue};
use actix_web::{HttpRequest, HttpResponse};
use percent_encoding::percent_decode;

use super::response::Reason;
use crate::view::Part;
use crate::web::exchange::{Outgoing, error_header};

/// What the script asks for, if it sent the request.
pub(super) fn asked(http: &HttpRequest) -> Option<Part> {
    let field = |header| Some(percent_decode(http.headers().get(header)?.as_bytes()).decode_utf8_lossy().into_owned());
    let part = || field("Seam-Check").map(Part::Check).or_else(|| field("Seam-Bind").map(Part::Bind));
    http.headers().contains_key("Seam-Partial").then(|| part().unwrap_or(Part::Whole))
}

/// The script cannot see a redirect, and the page that it leads to must be the browser's to load.
pub(super) fn adapt(outgoing: &mut Outgoing) {
    let is_redirect = (300..400).contains(&outgoing.status);
    if let Some((name, _)) = outgoing.headers.iter_mut().find(|(name, _)| is_redirect && name == "Location") {
        (*name, outgoing.status) = ("Seam-Location".to_owned(), 204);
    }
    outgoing.headers.retain(|(name, _)| !name.eq_ignore_ascii_case("Cache-Control"));
    outgoing.headers.push(("Cache-Control".to_owned(), "no-store".to_owned()));
}

/// Gives the script the text of a refusal, since it does not show the error page.
pub(super) fn explain(response: &mut HttpResponse) {
    let Some((name, text)) = response.extensions().get::<Reason>().map(|reason| error_header(&reason.0)) else {
        return;
    };
    if let (Ok(name), Ok(text)) = (HeaderName::try_from(name), HeaderValue::try_from(text)) {
        response.headers_mut().insert(name, text);
    }
}
