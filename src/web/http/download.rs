//! Sends a file in answer to a request for a page.

use actix_web::HttpResponse;
use actix_web::body::{BodyStream, BoxBody, SizedStream};
use actix_web::http::header::{self, HeaderValue};
use actix_web::web::Bytes;
use futures_util::stream::BoxStream;
use futures_util::{StreamExt, TryStreamExt, stream};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::response::media_type;
use super::{Refusal, response};
use crate::diagnostic::{Error, Result};
use crate::pages::Download;
use crate::web::exchange::Outgoing;

const NOT_IN_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
/// It gets an origin of its own, runs no script and loads nothing.
const SANDBOX: &str = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/// Whether a browser that shows this type would run the scripts in it.
fn is_active(media_type: &str) -> bool {
    media_type.starts_with("multipart/") || ["html", "/xml", "+xml", "/xsl"].iter().any(|end| media_type.ends_with(end))
}

/// Whether a page could load it as a script or a stylesheet, which the policy allows from its own origin.
fn is_code(media_type: &str) -> bool {
    media_type == "text/css"
        || ["javascript", "ecmascript", "jscript", "livescript"].iter().any(|it| media_type.contains(it))
}

/// Whether a file's start is UTF-8. If that ends within a character, more is read to see how it goes on.
async fn is_utf_8(start: &mut Vec<u8>, rest: &mut BoxStream<'static, Result<Vec<u8>>>) -> Result<bool> {
    let cut = match str::from_utf8(start) {
        Ok(_) => return Ok(true),
        Err(error) => error.valid_up_to(),
    };
    while start.len() < cut + 4
        && let Some(more) = rest.try_next().await?
    {
        start.extend(more);
    }
    Ok(str::from_utf8(&start[cut..]).err().is_none_or(|error| error.valid_up_to() > 0 && error.error_len().is_none()))
}

/// As RFC 6266 has it, with a plain name for clients that know no better.
fn disposition(is_attachment: bool, name: &str) -> String {
    let kind = if is_attachment { "attachment" } else { "inline" };
    let plain = name.replace(|c: char| !matches!(c, ' '..='~') || "\"\\%/".contains(c), "_");
    match plain == name {
        true => format!("{kind}; filename=\"{plain}\""),
        false => format!("{kind}; filename=\"{plain}\"; filename*=UTF-8''{}", utf8_percent_encode(name, NOT_IN_NAME)),
    }
}

/// A header that the page has set itself stays.
pub(super) async fn respond(mut outgoing: Outgoing, download: Download) -> Result<HttpResponse, Refusal> {
    let Download { file, is_attachment } = download;
    // The first piece is awaited, so that a file which cannot be read at all gets an error's status.
    let (mut pieces, failed) = (file.stream().fuse().boxed(), |error: Error| Refusal::after("a download", &error));
    let mut first = pieces.try_next().await.map_err(failed)?.unwrap_or_default();

    let given = file.content_type.trim();
    let is_valid = !given.contains(',') && given.parse::<mime_guess::Mime>().is_ok();
    let given = if is_valid { given } else { "application/octet-stream" };
    let essence = media_type(given.as_bytes());
    // With `nosniff`, no browser runs plain text.
    let given = if is_code(&essence) { "text/plain" } else { given };
    let needs_charset = media_type(given.as_bytes()).starts_with("text/")
        && !given.contains(';')
        && is_utf_8(&mut first, &mut pieces).await.map_err(failed)?;
    let defaults = [
        ("Content-Type", if needs_charset { format!("{given}; charset=utf-8") } else { given.to_owned() }),
        ("Content-Disposition", disposition(is_attachment.unwrap_or(is_active(&essence)), &file.name)),
        ("Cache-Control", "private, no-store".to_owned()),
    ];
    for (name, value) in defaults {
        if !outgoing.headers.iter().any(|(own, _)| own.eq_ignore_ascii_case(name)) {
            outgoing.headers.push((name.to_owned(), value));
        }
    }

    let mut response = response::page(outgoing);
    let headers = response.headers_mut();
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    if headers.get_all(header::CONTENT_TYPE).any(|sent| is_active(&media_type(sent.as_bytes()))) {
        headers.append(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(SANDBOX));
    }
    // An empty piece would end a chunked body.
    let body = stream::iter([Ok(first)]).chain(pieces).try_filter(|piece| std::future::ready(!piece.is_empty()));
    let body = body.map_ok(Bytes::from).map_err(|error| {
        tracing::error!("a download broke off: {error}");
        std::io::Error::other("the download broke off")
    });
    Ok(response.set_body(match file.length() {
        Some(length) => BoxBody::new(SizedStream::new(length, body)),
        None => BoxBody::new(BodyStream::new(body)),
    }))
}
