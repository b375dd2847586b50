//! Serves the files under `static/`, with entity tags, ranges and compression.
//!
//! They are held in memory by name, so no request's path ever reaches the file system. Each has a
//! second address with a hash of its content, in the same folder so that relative addresses in it hold.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use actix_web::http::header::{self, EntityTag, IfNoneMatch, IfRange, Range};
use actix_web::http::{Method, StatusCode};
use actix_web::web::{self, Bytes};
use actix_web::{HttpMessage, HttpRequest, HttpResponse};
use sha2::{Digest, Sha256};

use super::compression::{self, Coding, Compression};
use super::filters::DefaultCaching;
use super::{Refusal, below, request};
use crate::pages::encode_path;
use crate::state::File;

/// Files that clients look for at the root.
const AT_ROOT: [&str; 2] = ["/favicon.ico", "/robots.txt"];
/// The one hidden folder that is served, at the root too.
const WELL_KNOWN: &str = ".well-known/";
/// In hexadecimal digits.
const HASH_LENGTH: usize = 16;

pub(crate) struct Assets {
    /// The context path: empty, or like `/shop`.
    pub base: String,
    files: HashMap<String, Arc<Asset>>,
}

/// What is worked out from the bytes waits for its first use.
#[derive(Default)]
struct Asset {
    bytes: Bytes,
    hash: OnceLock<String>,
    content_type: OnceLock<String>,
    /// By [`Coding`].
    packed: [OnceLock<Option<Bytes>>; 2],
}

/// The name under `static/` that a path asks for, if it asks for one.
pub(super) fn name(path: &str) -> Option<&str> {
    if AT_ROOT.contains(&path) { path.strip_prefix('/') } else { below(path, "/static") }
}

/// Every path at which a file is served, but for that with its hash.
pub(super) fn paths(name: &str) -> impl Iterator<Item = String> {
    let at_root = AT_ROOT.into_iter().filter(move |path| path[1..] == *name).map(str::to_owned);
    at_root.chain(name.starts_with(WELL_KNOWN).then(|| format!("/{name}"))).chain([format!("/static/{name}")])
}

fn is_public(name: &str) -> bool {
    request::is_public(name.strip_prefix(WELL_KNOWN).unwrap_or(name))
}

impl Assets {
    pub fn new(base: &str) -> Self {
        Self { base: base.to_owned(), files: HashMap::new() }
    }

    /// A copy of a file that anybody could fetch.
    pub fn file(&self, name: &str) -> Option<File> {
        self.files.get(name).filter(|_| is_public(name)).map(|asset| File::new(name, asset.bytes.to_vec()))
    }

    /// The file that a path under `/.well-known/` names. Pages may have the others.
    pub(super) fn well_known<'a>(&self, path: &'a str) -> Option<&'a str> {
        path.strip_prefix('/').filter(|name| name.starts_with(WELL_KNOWN) && self.files.contains_key(*name))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    /// Replaces any earlier file of that name.
    pub fn insert(&mut self, name: &str, bytes: Bytes) {
        self.files.insert(name.to_owned(), Arc::new(Asset { bytes, ..Asset::default() }));
    }

    /// The address with the hash, or the plain one if there is no such file.
    pub fn url(&self, name: &str) -> String {
        let name = name.trim_start_matches('/');
        let Some(asset) = self.files.get(name) else { return self.plain_url(name) };
        let (stem, extension) = split_extension(name);
        self.url_of(&[stem, ".", asset.hash(), extension])
    }

    fn plain_url(&self, name: &str) -> String {
        self.url_of(&[name])
    }

    fn url_of(&self, parts: &[&str]) -> String {
        let mut url = String::with_capacity(self.base.len() + 64);
        url.extend([&self.base, "/static/"].into_iter().chain(parts.iter().flat_map(|part| encode_path(part))));
        url
    }

    /// If the path is a file's with a hash in it, gives the plain path and that hash.
    pub(super) fn without_hash(&self, path: &str) -> Option<(String, String)> {
        let name = below(path, "/static").filter(|name| !self.files.contains_key(*name))?;
        let (rest, last) = split_extension(name);
        [(split_extension(rest), last), ((rest, last), "")].into_iter().find_map(|((stem, hash), extension)| {
            let hash = hash.strip_prefix('.').filter(|hash| is_hash(hash))?;
            let name = format!("{stem}{extension}");
            self.files.contains_key(&name).then(|| (format!("/static/{name}"), hash.to_owned()))
        })
    }

    /// `hash` is the one in the address that was asked for.
    pub(super) async fn serve(
        &self,
        name: &str,
        hash: Option<&str>,
        http: &HttpRequest,
        compression: &Compression,
    ) -> Result<HttpResponse, Refusal> {
        let asset = self.files.get(name).filter(|_| is_public(name)).ok_or_else(Refusal::not_found)?;
        if !matches!(*http.method(), Method::GET | Method::HEAD) {
            return Err(Refusal::method("GET, HEAD"));
        }
        let caching = match hash {
            None => DefaultCaching::File,
            Some(hash) if hash == asset.hash() => DefaultCaching::HashedFile,
            // The page came from another release. Nothing may be kept under an address that is not its own.
            Some(_) => {
                return Ok(HttpResponse::TemporaryRedirect()
                    .insert_header((header::LOCATION, self.plain_url(name)))
                    .insert_header((header::CACHE_CONTROL, "no-store"))
                    .finish());
            }
        };
        Ok(caching.apply(asset.answer(name, http, compression).await))
    }
}

impl Asset {
    fn hash(&self) -> &str {
        self.hash.get_or_init(|| {
            Sha256::digest(&self.bytes).iter().take(HASH_LENGTH / 2).map(|byte| format!("{byte:02x}")).collect()
        })
    }

    async fn answer(self: &Arc<Self>, name: &str, http: &HttpRequest, compression: &Compression) -> HttpResponse {
        let tag = EntityTag::new_strong(self.hash().to_owned());
        let content_type = self.content_type.get_or_init(|| content_type(name, &self.bytes));
        let (range, varies) = (wanted_range(http, &tag), compression.suits(content_type.as_bytes(), self.bytes.len()));
        let packed = match compression.choose(http).filter(|_| varies && range.is_none()) {
            Some(coding) => self.packed(coding).await.map(|bytes| (coding, bytes)),
            None => None,
        };
        let mut builder = HttpResponse::Ok();
        builder.insert_header(header::ETag(tag.clone())).insert_header((header::ACCEPT_RANGES, "bytes"));
        builder.content_type(content_type.as_str());
        let (is_cached, length) = (is_cached(http, &tag), self.bytes.len() as u64);
        let mut response = match range.map(|range| range.to_satisfiable_range(length)) {
            _ if is_cached => builder.status(StatusCode::NOT_MODIFIED).finish(),
            None => builder.body(packed.as_ref().map_or(&self.bytes, |(_, bytes)| bytes).clone()),
            Some(Some((first, last))) => builder
                .status(StatusCode::PARTIAL_CONTENT)
                .insert_header((header::CONTENT_RANGE, format!("bytes {first}-{last}/{length}")))
                .body(self.bytes.slice(first as usize..=last as usize)),
            Some(None) => builder
                .status(StatusCode::RANGE_NOT_SATISFIABLE)
                .insert_header((header::CONTENT_RANGE, format!("bytes */{length}")))
                .insert_header((header::CACHE_CONTROL, "no-store"))
                .finish(),
        };
        if let Some((coding, _)) = packed {
            coding.label(response.headers_mut());
        }
        if is_cached {
            // The client's copy keeps the coding that it came with.
            response.headers_mut().remove(header::CONTENT_ENCODING);
        }
        if varies {
            compression::vary(response.headers_mut());
        }
        response
    }

    /// Compressed once and on another thread, however many ask at the same time or give up waiting.
    async fn packed(self: &Arc<Self>, coding: Coding) -> Option<Bytes> {
        if let Some(packed) = self.packed[coding as usize].get() {
            return packed.clone();
        }
        let asset = self.clone();
        let pack = move || asset.packed[coding as usize].get_or_init(|| coding.compress(&asset.bytes, true)).clone();
        web::block(pack).await.ok().flatten()
    }
}

/// The extension has its dot, or is empty.
fn split_extension(name: &str) -> (&str, &str) {
    name.split_at(name.rfind('.').filter(|at| !name[*at..].contains('/')).unwrap_or(name.len()))
}

fn is_hash(text: &str) -> bool {
    text.len() == HASH_LENGTH && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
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
