//! Templates, response headers and the English formats of prices and dates.

use actix_web::http::StatusCode;
use actix_web::http::header::{self, HeaderName, HeaderValue};
use actix_web::{HttpResponse, HttpResponseBuilder};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::{Datelike, NaiveDate};
use sea_orm::prelude::Decimal;
use tera::{Context, Tera};

use super::failure::Failure;

const POLICY: &str = "default-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self' data: blob: https:; \
                      font-src 'self' data:; object-src 'none'; base-uri 'self'";

static HEADERS: [(HeaderName, HeaderValue); 7] = [
    (header::CONTENT_TYPE, HeaderValue::from_static("text/html; charset=utf-8")),
    (header::CONTENT_LANGUAGE, HeaderValue::from_static("en")),
    (header::CACHE_CONTROL, HeaderValue::from_static("no-cache, private")),
    (header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY)),
    (header::REFERRER_POLICY, HeaderValue::from_static("strict-origin-when-cross-origin")),
    (header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff")),
    (header::X_FRAME_OPTIONS, HeaderValue::from_static("SAMEORIGIN")),
];

macro_rules! templates {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../templates/", $name)))),*] };
}

pub struct Views(Tera);

impl Views {
    pub fn load() -> anyhow::Result<Self> {
        let mut tera = Tera::new();
        tera.add_raw_templates(templates!(
            "layout.html",
            "home.html",
            "main.html",
            "directory.html",
            "hotel.html",
            "book.html",
            "confirm.html"
        ))?;
        Ok(Self(tera))
    }

    pub fn page(&self, name: &str, context: &Context) -> Result<HttpResponse, Failure> {
        let mut page = Vec::with_capacity(8 * 1024);
        self.0.render_to(name, context, &mut page)?;
        Ok(respond(StatusCode::OK).body(page))
    }
}

pub fn respond(status: StatusCode) -> HttpResponseBuilder {
    let mut response = HttpResponse::build(status);
    for pair in &HEADERS {
        response.insert_header(pair.clone());
    }
    response
}

pub fn redirect(to: &str) -> HttpResponse {
    respond(StatusCode::SEE_OTHER).insert_header((header::LOCATION, to)).finish()
}

/// That many random bytes, as text that needs no escaping in HTML or a URL.
pub fn random_text<const BYTES: usize>() -> Result<String, getrandom::Error> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes)?;
    Ok(URL_SAFE_NO_PAD.encode(bytes))
}

/// As in `€1,250.00`.
pub fn euros(mut amount: Decimal) -> String {
    amount.rescale(2);
    let cents = amount.mantissa() as u64;
    let mut text = format!("€{}.{:02}", cents / 100, cents % 100);
    let mut group = text.len() - ".00".len();
    while group > '€'.len_utf8() + 3 {
        group -= 3;
        text.insert(group, ',');
    }
    text
}

/// As in `May 1, 2090`.
pub fn day(date: NaiveDate) -> String {
    const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    format!("{} {}, {}", MONTHS[date.month0() as usize], date.day(), date.year())
}
