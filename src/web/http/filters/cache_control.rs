//! `<web:cache-control-filter>`, which says how long the responses on some paths may be kept.

use actix_web::HttpResponse;
use actix_web::http::header::{CACHE_CONTROL, HeaderValue, SET_COOKIE};
use actix_web::http::{Method, StatusCode};

use super::{Filter, FilterRequest};
use crate::component;
use crate::diagnostic::{Error, Result};

/// Among a response's extensions: its `Cache-Control` is only the framework's default.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::web::http) enum DefaultCaching {
    File,
    HashedFile,
    Page,
}

impl DefaultCaching {
    fn value(self) -> &'static str {
        match self {
            // An address does not change with its content, so a copy is only good once it is confirmed.
            Self::File => "no-cache",
            Self::HashedFile => "max-age=31536000, immutable",
            // Not `no-store`, with which Back would ask for the page again and lose what was typed.
            Self::Page => "no-cache, private",
        }
    }

    /// Leaves a response with a header of its own alone.
    pub fn apply(self, mut response: HttpResponse) -> HttpResponse {
        if !response.headers().contains_key(CACHE_CONTROL) {
            response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static(self.value()));
            response.extensions_mut().insert(self);
        }
        response
    }
}

#[component(name = "seam.web.cacheControlFilter", scope = application, precedence = built_in, installed = false, filter)]
#[derive(Default)]
pub(super) struct CacheControlFilter {
    pub value: String,
}

impl CacheControlFilter {
    pub(super) fn header(&self) -> Result<HeaderValue> {
        let header = HeaderValue::from_str(self.value.trim()).ok().filter(|value| !value.is_empty());
        let header = header.filter(|_| self.value.is_ascii());
        header.ok_or_else(|| Error::msg("`value` must be one line of ASCII, such as `max-age=86400`"))
    }

    /// A page can show one user's data, so a shared cache gets it only if the value says so.
    fn header_for_page(&self) -> Result<HeaderValue> {
        let mut directives = self.value.split(',').filter_map(|directive| directive.split('=').next());
        let settles =
            |name: &str| ["public", "private", "s-maxage", "no-store"].contains(&&*name.trim().to_lowercase());
        if directives.any(settles) { self.header() } else { Ok(format!("{}, private", self.value.trim()).try_into()?) }
    }
}

impl Filter for CacheControlFilter {
    async fn filter(&self, mut request: FilterRequest) -> Result<HttpResponse> {
        let is_first = !std::mem::replace(&mut request.has_cache_rule, true);
        let only_reads = matches!(*request.http().method(), Method::GET | Method::HEAD);
        let mut response = request.proceed().await;

        let (status, headers) = (response.status(), response.headers());
        let default = response.extensions().get::<DefaultCaching>().copied();
        let has_own =
            headers.get_all(CACHE_CONTROL).any(|value| default.is_none_or(|default| value != default.value()));
        let succeeded = status.is_success() || status == StatusCode::NOT_MODIFIED;
        if is_first && only_reads && succeeded && !has_own && !headers.contains_key(SET_COOKIE) {
            let value = if default == Some(DefaultCaching::Page) { self.header_for_page() } else { self.header() };
            response.headers_mut().insert(CACHE_CONTROL, value?);
        }
        Ok(response)
    }
}
