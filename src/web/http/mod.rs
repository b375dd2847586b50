//! The application as an actix service: static files, resources and pages under one context path.
//!
//! Only what lies under `static/` is ever sent as a file. Once a page request has been read it runs
//! to its end, whatever becomes of the connection, unless it outlasts `server.shutdown-timeout`.

mod assets;
mod caller;
mod compression;
mod cookies;
mod download;
mod filters;
mod headers;
mod health;
mod image;
mod multipart;
mod options;
mod origin;
mod page;
mod partial;
mod proxies;
mod request;
mod resource;
mod response;
mod traffic;
mod upgrade;
mod visit;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use actix_web::body::BoxBody;
use actix_web::dev::{HttpServiceFactory, ServiceRequest, ServiceResponse};
use actix_web::error::InternalError;
use actix_web::http::StatusCode;
use actix_web::middleware::{Next, from_fn};
use actix_web::web;
use futures_util::future::LocalBoxFuture;
use tracing::field::Empty;
use tracing::{Instrument, Span};

pub(crate) use self::assets::Assets;
pub(crate) use self::compression::Codings;
pub(crate) use self::filters::Chain;
pub use self::filters::{Filter, FilterRequest, FilterSpec};
pub(crate) use self::headers::{HeaderSetting, Headers, Policy};
pub(crate) use self::options::{CookieName, Options, UrlPath, is_plain};
#[cfg(feature = "testing")]
pub(crate) use self::origin::OverTls;
pub(crate) use self::origin::{HostNames, Listeners, SchemeSource};
pub(crate) use self::proxies::{Proxies, ProxyHeaders};
pub(crate) use self::resource::Provider;
pub use self::resource::ResourceRequest;
use self::response::Refusal;
pub(crate) use self::traffic::{Phase, Traffic};
use self::visit::Visit;
use super::site::Site;
use crate::container::Container;
use crate::i18n::Message;
use crate::state::Keys;

/// All that is made from the application's pages, templates and static files.
pub(crate) struct Content {
    pub site: Arc<Site>,
    pub assets: Arc<Assets>,
    /// Whether a page asks for plain HTTP, and so would redirect for ever under HSTS.
    pub needs_http: bool,
    /// The page that stands in for all others, after an edit that broke one of the files.
    pub broken: Option<String>,
}

/// Gives the content as it stands now.
pub(crate) type Supply = Box<dyn Fn() -> LocalBoxFuture<'static, Arc<Content>> + Send + Sync>;

/// What the workers of one application share.
pub(crate) struct Gateway {
    container: Arc<Container>,
    pub options: Options,
    supply: Supply,
    filters: Arc<Chain>,
    providers: HashMap<String, Provider>,
    /// The current one first.
    cookie_keys: Vec<actix_web::cookie::Key>,
    requests: AtomicU64,
    pub traffic: Traffic,
}

impl Gateway {
    pub fn new(
        container: Arc<Container>,
        options: Options,
        supply: Supply,
        providers: HashMap<String, Provider>,
        keys: &Keys,
    ) -> Self {
        let cookie_keys = keys.cookie_keys().map(actix_web::cookie::Key::from).collect();
        Self {
            filters: container.services.get_or_default(),
            container,
            options,
            supply,
            providers,
            cookie_keys,
            requests: AtomicU64::new(1),
            traffic: Traffic::default(),
        }
    }

    pub fn service(self: Arc<Self>) -> impl HttpServiceFactory + use<> {
        web::scope(&self.options.base)
            .default_service(web::to(page::serve))
            .wrap(cookies::session_middleware(&self.options, self.cookie_keys[0].clone()))
            .wrap(from_fn(move |request, pages| self.clone().answer(request, pages)))
    }

    // At the highest level, so that a record has these fields whichever levels are logged.
    fn span(&self, names_user: bool) -> Span {
        let id = self.requests.fetch_add(1, Ordering::Relaxed);
        match names_user {
            true => tracing::error_span!("request", id, view = Empty, conversation = Empty, username = Empty),
            false => tracing::error_span!("request", id, view = Empty, conversation = Empty),
        }
    }

    async fn answer(
        self: Arc<Self>,
        request: ServiceRequest,
        pages: Next<BoxBody>,
    ) -> actix_web::Result<ServiceResponse> {
        let content = (self.supply)().await;
        let path = request::path(request.path(), &self.options.base);
        let lines = |name| request.headers().get_all(name).map(|line| line.as_bytes()).collect();
        let wishes = content.site.languages.wishes(lines);
        let client = self.options.origins.client(request.request());
        let visit = path
            .map(|path| Visit::new(self.clone(), content.clone(), path, request.uri().clone(), client, wishes.clone()));
        let span = self.span(visit.as_ref().is_some_and(|visit| visit.is_covered_by(&self.filters.logging)));
        let is_only_https = self.options.origins.is_only_https(request.request(), client, content.needs_http);
        let is_partial = partial::asked(request.request()).is_some();
        let answered = match visit {
            Some(visit) => visit.enter(request, pages).instrument(span.clone()).await,
            None => Ok(request.into_response(Refusal::not_found().page(&content.site, &wishes))),
        };
        let (request, mut response) = answered.map(ServiceResponse::into_parts).map_err(|error| {
            let mut response = error.error_response();
            self.options.headers.apply(&mut response, is_only_https);
            InternalError::from_response(error, response)
        })?;
        self.options.headers.apply(&mut response, is_only_https);
        if is_partial {
            partial::explain(&mut response);
        }
        let response = self.options.compression.apply(&request, response).await;
        let response = ServiceResponse::new(request, response);
        let (request, status) = (response.request(), response.status());
        tracing::debug!(parent: &span, "{} {} {}", request.method(), request.path(), status.as_u16());
        Ok(response)
    }

    /// Runs work as a task of its own, which a client that disconnects cannot cut short.
    async fn to_completion<T: 'static>(&self, work: impl Future<Output = T> + 'static) -> Result<T, Refusal> {
        match actix_web::rt::spawn(self.traffic.ticket().run(Box::pin(work)).in_current_span()).await {
            Ok(done) => done.ok_or_else(Refusal::unavailable),
            Err(error) => {
                tracing::error!("the request failed: {error}");
                Err(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, Message::key("seam.error.failed")))
            }
        }
    }
}

/// The rest of `path`, if it lies below `folder`.
fn below<'a>(path: &'a str, folder: &str) -> Option<&'a str> {
    path.strip_prefix(folder)?.strip_prefix('/')
}
