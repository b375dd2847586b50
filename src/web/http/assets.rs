//! Serves the files under `static/`, with entity tags and ranges.
//!
//! They are held in memory by name, so no request's path ever reaches the file system.

use std::collections::HashMap;
use std::sync::OnceLock;

use actix_web::http::header::{self, EntityTag, IfNoneMatch, IfRange, Range};
use actix_web::http::{Method, StatusCode};
use actix_web::web::Bytes;
use actix_web::{HttpMessage, HttpRequest, HttpResponse};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use sha2::{Digest, Sha256};

use super::{Refusal, below, request};

/// Files that clients look for at the root.
const AT_ROOT: [&str; 2] = ["/favicon.ico", "/robots.txt"];

#[derive(Default)]
pub(crate) struct Assets(HashMap<String, Asset>);

struct Asset {
    bytes: Bytes,
    tag: OnceLock<EntityTag>,
}

/// The name under `static/` that a path asks for, if it asks for one.
pub(super) fn name(path: &str) -> Option<&str> {
    if AT_ROOT.contains(&path) { path.strip_prefix('/') } else { below(path, "/static") }
}

/// Every path at which a file is served.
pub(super) fn paths(name: &str) -> impl Iterator<Item = String> {
    let at_root = AT_ROOT.into_iter().filter(move |path| path[1..] == *name).map(str::to_owned);
    at_root.chain([format!("/static/{name}")])
}

impl Assets {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Replaces any earlier file of that name.
    pub fn insert(&mut self, name: &str, bytes: Bytes) {
        self.0.insert(name.to_owned(), Asset { bytes, tag: OnceLock::new() });
    }

    pub(super) fn serve(&self, name: &str, http: &HttpRequest) -> Result<HttpResponse, Refusal> {
        let asset = self.0.get(name).filter(|_| request::is_public(name)).ok_or_else(Refusal::not_found)?;
        if !matches!(*http.method(), Method::GET | Method::HEAD) {
            return Err(Refusal::method("GET, HEAD"));
        }
        let tag = asset.tag.get_or_init(|| EntityTag::new_strong(BASE64.encode(&Sha256::digest(&asset.bytes)[..15])));
        let mut response = HttpResponse::Ok();
        response.insert_header(header::ETag(tag.clone()));
        if is_cached(http, tag) {
            return Ok(response.status(StatusCode::NOT_MODIFIED).finish());
        }
        response
            .insert_header((header::ACCEPT_RANGES, "bytes"))
            .insert_header((header::X_CONTENT_TYPE_OPTIONS, "nosniff"));
        response.content_type(content_type(name, &asset.bytes));
        let Some(range) = wanted_range(http, tag) else { return Ok(response.body(asset.bytes.clone())) };
        let length = asset.bytes.len() as u64;
        Ok(match range.to_satisfiable_range(length) {
            Some((first, last)) => response
                .status(StatusCode::PARTIAL_CONTENT)
                .insert_header((header::CONTENT_RANGE, format!("bytes {first}-{last}/{length}")))
                .body(asset.bytes.slice(first as usize..=last as usize)),
            None => response
                .status(StatusCode::RANGE_NOT_SATISFIABLE)
                .insert_header((header::CONTENT_RANGE, format!("bytes */{length}")))
                .finish(),
        })
    }
}

fn is_cached(http: &HttpRequest, tag: &EntityTag) -> bool {
    match http.get_header() {
        Some(IfNoneMatch::Any) => true,
        Some(IfNoneMatch::Items(known)) => known.iter().any(|known| known.weak_eq(tag)),
        None => false,
    }
}

/// HTTP lets a server answer with the whole file, which it gets for several ranges or a bad one.
fn wanted_range(http: &HttpRequest, tag: &EntityTag) -> Option<header::ByteRangeSpec> {
    let is_same = matches!(http.get_header(), Some(IfRange::EntityTag(known)) if known.strong_eq(tag));
    match http.get_header()? {
        Range::Bytes(mut ranges)
            if ranges.len() == 1 && (is_same || !http.headers().contains_key(header::IF_RANGE)) =>
        {
            ranges.pop()
        }
        _ => None,
    }
}

/// Text is only labelled as UTF-8 if it is; a browser works out the rest from the file itself.
fn content_type(name: &str, bytes: &[u8]) -> String {
    let guess = mime_guess::from_path(name).first_or_octet_stream();
    match guess.type_() == mime_guess::mime::TEXT && std::str::from_utf8(bytes).is_ok() {
        true => format!("{guess}; charset=utf-8"),
        false => guess.to_string(),
    }
}
