//! Compresses the responses that are text and wholly in memory.
//!
//! A compressed length tells how much of a page matches what a request put into it, which is how
//! BREACH reads secrets. So a request that another site made with the user's cookies is answered plain.

use std::io::{self, Write};

use actix_web::body::{BodySize, BoxBody, MessageBody};
use actix_web::http::StatusCode;
use actix_web::http::header::{self, AcceptEncoding, Encoding, HeaderMap, HeaderValue};
use actix_web::web::{self, Bytes};
use actix_web::{HttpMessage, HttpRequest, HttpResponse};
use brotli::enc::BrotliEncoderParams;
use flate2::write::GzEncoder;

use crate::config::{ByteSize, Config, Setting};
use crate::diagnostic::Result;

/// A larger body is compressed on another thread, so that it does not hold up a worker.
const LARGEST_IN_PLACE: usize = 32 << 10;
/// A larger file gets the quick treatment, so that its first reader does not wait for long.
const LARGEST_THOROUGH: usize = 4 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coding {
    Brotli,
    Gzip,
}

/// The setting `compression.codings`.
#[derive(Clone, Default)]
pub(crate) struct Codings(Vec<Coding>);

impl Setting for Codings {
    fn from_setting(text: &str) -> Option<Self> {
        let coding = |name: &str| match &*name.trim().to_ascii_lowercase() {
            "br" | "brotli" => Some(Coding::Brotli),
            "gzip" => Some(Coding::Gzip),
            _ => None,
        };
        if super::options::is_off(text) {
            Some(Self::default())
        } else {
            text.split(',').map(coding).collect::<Option<_>>().map(Self)
        }
    }

    fn expected() -> String {
        "`br`, `gzip`, `br, gzip` or `off`".into()
    }
}

impl Coding {
    fn encoding(self) -> Encoding {
        match self {
            Self::Brotli => Encoding::brotli(),
            Self::Gzip => Encoding::gzip(),
        }
    }

    /// `None` if nothing is gained. What `is_kept` is worth more effort.
    pub fn compress(self, plain: &[u8], is_kept: bool) -> Option<Bytes> {
        let packed = self.write(plain, is_kept && plain.len() <= LARGEST_THOROUGH).ok()?;
        (packed.len() < plain.len()).then(|| packed.into())
    }

    fn write(self, mut plain: &[u8], is_thorough: bool) -> io::Result<Vec<u8>> {
        let mut packed = Vec::new();
        match self {
            Self::Brotli => {
                // The encoder's memory grows with its window, which need be no larger than the text.
                let lgwin = (plain.len().max(1).ilog2() + 1).clamp(17, 22).cast_signed();
                let (quality, size_hint) = (if is_thorough { 6 } else { 3 }, plain.len());
                let parameters = BrotliEncoderParams { quality, lgwin, size_hint, ..Default::default() };
                brotli::BrotliCompress(&mut plain, &mut packed, &parameters)?;
            }
            Self::Gzip => {
                let mut encoder =
                    GzEncoder::new(&mut packed, flate2::Compression::new(if is_thorough { 9 } else { 2 }));
                encoder.write_all(plain)?;
                encoder.finish()?;
            }
        }
        Ok(packed)
    }

    /// Marks a response as compressed. Its bytes are no longer those that a strong tag stands for.
    pub fn label(self, headers: &mut HeaderMap) {
        let name = if self == Self::Brotli { "br" } else { "gzip" };
        headers.insert(header::CONTENT_ENCODING, HeaderValue::from_static(name));
        headers.remove(header::CONTENT_LENGTH);
        let strong = headers.get(header::ETAG).map(HeaderValue::as_bytes).filter(|tag| tag.starts_with(b"\""));
        if let Some(weak) = strong.and_then(|tag| HeaderValue::from_bytes(&[b"W/", tag].concat()).ok()) {
            headers.insert(header::ETAG, weak);
        }
    }
}

#[derive(Clone)]
pub(super) struct Compression {
    codings: Vec<Coding>,
    smallest: usize,
    covers_pages: bool,
}

impl Compression {
    pub fn read(config: &Config) -> Result<Self> {
        Ok(Self {
            codings: config.get::<Codings>("compression.codings")?.unwrap_or_default().0,
            smallest: config.get::<ByteSize>("compression.min-size")?.unwrap_or_default().0,
            covers_pages: config.get("compression.pages")?.unwrap_or(true),
        })
    }

    /// Whether a body would be compressed for a client that takes it so.
    pub fn suits(&self, content_type: &[u8], length: usize) -> bool {
        !self.codings.is_empty() && length >= self.smallest.max(1) && is_compressible(content_type)
    }

    pub fn choose(&self, http: &HttpRequest) -> Option<Coding> {
        let accepted: AcceptEncoding = http.get_header()?;
        let offered: Vec<_> = self.codings.iter().map(|it| it.encoding()).chain([Encoding::identity()]).collect();
        let chosen = accepted.negotiate(offered.iter())?;
        self.codings.iter().copied().find(|coding| coding.encoding() == chosen)
    }

    /// For all but static files, which see to this themselves.
    pub async fn apply(&self, http: &HttpRequest, mut response: HttpResponse) -> HttpResponse {
        let BodySize::Sized(length) = response.body().size() else { return response };
        let content_type = response.headers().get(header::CONTENT_TYPE).map(HeaderValue::as_bytes).unwrap_or_default();
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        if !self.covers_pages || !self.suits(content_type, length) || is_final(&response) {
            return response;
        }
        vary(response.headers_mut());
        let Some(coding) = self.choose(http).filter(|_| !could_be_probing(http)) else { return response };
        let (mut head, body) = response.into_parts();
        let plain = match body.try_into_bytes() {
            Ok(plain) => plain,
            Err(stream) => return head.set_body(stream),
        };
        let packed = match plain.clone() {
            small if small.len() <= LARGEST_IN_PLACE => coding.compress(&small, false),
            large => web::block(move || coding.compress(&large, false)).await.ok().flatten(),
        };
        if packed.is_some() {
            coding.label(head.headers_mut());
        }
        head.set_body(BoxBody::new(packed.unwrap_or(plain)))
    }
}

/// Tells caches that the response depends on the codings that the client takes.
pub(super) fn vary(headers: &mut HeaderMap) {
    if !lists(headers, &header::VARY, "accept-encoding") {
        headers.append(header::VARY, HeaderValue::from_static("Accept-Encoding"));
    }
}

fn lists(headers: &HeaderMap, name: &header::HeaderName, word: &str) -> bool {
    let mut words = headers.get_all(name).flat_map(|line| line.as_bytes().split(|byte| *byte == b','));
    words.any(|each| each.trim_ascii().eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether it is encoded already, is counted in bytes for ranges, or asks to be left alone.
fn is_final(response: &HttpResponse) -> bool {
    let headers = response.headers();
    response.status() == StatusCode::PARTIAL_CONTENT
        || headers.contains_key(header::CONTENT_ENCODING)
        || lists(headers, &header::ACCEPT_RANGES, "bytes")
        || lists(headers, &header::CACHE_CONTROL, "no-transform")
}

fn could_be_probing(http: &HttpRequest) -> bool {
    let headers = http.headers();
    let is_foreign = headers.get("sec-fetch-site").is_some_and(|site| site != "same-origin" && site != "none");
    is_foreign && (headers.contains_key(header::COOKIE) || headers.contains_key(header::AUTHORIZATION))
}

fn is_compressible(content_type: &[u8]) -> bool {
    const ENDINGS: [&str; 12] =
        ["json", "/xml", "+xml", "/javascript", "/wasm", "/yaml", "/toml", "/ttf", "/otf", "sfnt", "icon", "/bmp"];
    let essence = super::response::media_type(content_type);
    (essence.starts_with("text/") && essence != "text/event-stream") || ENDINGS.iter().any(|end| essence.ends_with(end))
}
