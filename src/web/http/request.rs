//! Decodes a request's path, query and body, within the limits.

use std::borrow::Cow;

use actix_web::dev::Payload;
use actix_web::http::{StatusCode, header};
use actix_web::web::{Bytes, BytesMut};
use actix_web::{HttpMessage, HttpRequest};
use encoding_rs::{Encoding, UTF_8};
use futures_util::StreamExt;
use percent_encoding::{percent_decode, percent_decode_str};

use super::multipart::Spooling;
use super::response::Limit;
use super::{Options, Refusal, Visit, multipart};
use crate::i18n::Message;
use crate::pages::Pairs;
use crate::state::File;

/// The decoded path within the application, or `None` if nothing could have it as its address.
pub(super) fn path(encoded: &str, base: &str) -> Option<String> {
    // A proxy that guards `/admin/` takes `/admin%2Fusers` to be something else, and so must we.
    if encoded.contains("%2F") || encoded.contains("%2f") {
        return None;
    }
    match percent_decode_str(encoded).decode_utf8().ok()?.strip_prefix(base)? {
        "" => Some("/".to_owned()),
        path => path.starts_with('/').then(|| path.to_owned()),
    }
}

/// Whether a relative path stays in its folder and names nothing hidden.
pub(super) fn is_public(path: &str) -> bool {
    !path.contains(|c: char| c == '\\' || c.is_control()) && !path.split('/').any(|segment| segment.starts_with('.'))
}

pub(super) fn query(request: &HttpRequest, options: &Options) -> Result<Pairs, Refusal> {
    fields(request.query_string().as_bytes(), UTF_8, options, StatusCode::URI_TOO_LONG)
}

/// The text fields, and the files by the names of their fields.
pub(super) async fn form(
    request: &HttpRequest,
    payload: Payload,
    visit: &Visit,
    has_session: bool,
) -> Result<(Pairs, Vec<(String, File)>), Refusal> {
    let (options, decoding) = (&visit.gateway.options, visit.decoding.unwrap_or_default());
    let is_compressed = request.headers().get(header::CONTENT_ENCODING).is_some_and(|coding| coding != "identity");
    if multipart::is_multipart(request) && !is_compressed {
        // Only a token binds a file, and each is for one browser and view.
        let discards = !has_session || visit.content.site.routes.find(&visit.path).is_none();
        let spooling = Spooling { discards, ..visit.spooling.unwrap_or_default() };
        return Box::pin(multipart::form(request, payload, decoding.choose(request)?, spooling, options)).await;
    }
    let body = body(request, payload, options).await?;
    let is_form = request.content_type().eq_ignore_ascii_case("application/x-www-form-urlencoded");
    if !body.is_empty() && (is_compressed || !is_form) {
        return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, Message::key("seam.error.formType")));
    }
    let encoding = if body.is_empty() { UTF_8 } else { decoding.choose(request)? };
    Ok((fields(&body, encoding, options, StatusCode::PAYLOAD_TOO_LARGE)?, Vec::new()))
}

/// Reading stops as soon as the body is known to be too large.
pub(super) async fn body(request: &HttpRequest, mut payload: Payload, options: &Options) -> Result<Bytes, Refusal> {
    let largest = options.largest_body;
    let too_large = || Refusal::over(Limit::Bytes(largest), "limits.body", "seam.error.tooLarge");
    if request.get_header::<header::ContentLength>().is_some_and(|length| length.0 > largest) {
        return Err(too_large());
    }
    let mut body = BytesMut::new();
    while let Some(chunk) = payload.next().await {
        let chunk = chunk.map_err(|_| Refusal::new(StatusCode::BAD_REQUEST, Message::key("seam.error.incomplete")))?;
        if body.len() + chunk.len() > largest {
            return Err(too_large());
        }
        body.extend_from_slice(&chunk);
    }
    Ok(body.freeze())
}

fn fields(
    encoded: &[u8],
    encoding: &'static Encoding,
    options: &Options,
    too_many: StatusCode,
) -> Result<Pairs, Refusal> {
    let most = options.most_fields;
    let pairs: Pairs = pairs(encoded, encoding).take(most.saturating_add(1)).collect();
    if pairs.len() > most {
        return Err(
            Refusal::over(Limit::Count(most), "limits.fields", "seam.error.tooManyFields").with_status(too_many)
        );
    }
    Ok(pairs)
}

/// `form_urlencoded` reads only UTF-8. Bytes that mean nothing in the encoding become U+FFFD.
fn pairs(encoded: &[u8], encoding: &'static Encoding) -> impl Iterator<Item = (String, String)> {
    let text = move |part: Option<&[u8]>| {
        let spaced: Vec<u8> = part.into_iter().flatten().map(|byte| if *byte == b'+' { b' ' } else { *byte }).collect();
        encoding.decode_without_bom_handling(&Cow::from(percent_decode(&spaced))).0.into_owned()
    };
    encoded.split(|byte| *byte == b'&').filter(|pair| !pair.is_empty()).map(move |pair| {
        let mut parts = pair.splitn(2, |byte| *byte == b'=');
        (text(parts.next()), text(parts.next()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_bytes_read_as_utf_8_give_the_fields_that_the_standard_says() {
        const BYTES: &[u8] = b"&=+%2Bb5C3A9 \xc3\xa9\xff";
        let mut random = fastrand::Rng::with_seed(9);
        for _ in 0..5000 {
            let encoded: Vec<u8> = (0..random.usize(..16)).map(|_| BYTES[random.usize(..BYTES.len())]).collect();
            let expected: Pairs = form_urlencoded::parse(&encoded).into_owned().collect();
            assert_eq!(pairs(&encoded, UTF_8).collect::<Pairs>(), expected);
        }
    }
}
