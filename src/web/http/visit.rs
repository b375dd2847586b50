//! Finds out what a request's path leads to, and takes it there through the filters.

use std::sync::Arc;

use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::Uri;
use actix_web::middleware::Next;
use actix_web::{HttpMessage, HttpRequest};

use super::caller::Caller;
use super::filters::Decoding;
use super::multipart::Spooling;
use super::{Content, FilterRequest, Gateway, Refusal, assets, below, health, resource};
use crate::i18n::Wishes;
use crate::pages::ViewId;
use crate::security::Client;
use crate::web::StandIn;
use crate::web::coverage::Coverage;

/// A request for a path within the application.
#[derive(Clone)]
pub(super) struct Visit {
    pub gateway: Arc<Gateway>,
    pub content: Arc<Content>,
    /// A static file's is its plain one, so that no filter has to know of hashes.
    pub path: String,
    /// The hash that a static file's address had in it.
    hash: Option<String>,
    /// For its query.
    uri: Uri,
    pub caller: Caller,
    pub wishes: Wishes,
    /// How a filter wants the form to be read.
    pub decoding: Option<Decoding>,
    pub spooling: Option<Spooling>,
    /// Whether the session's cookie came sealed with a previous key.
    pub has_old_cookie: bool,
    pub stand_in: Option<Arc<dyn StandIn>>,
}

/// Each holds what follows its own part of the path.
enum Target<'a> {
    Health(&'a str),
    Resource(&'a str),
    File(&'a str),
    Page,
}

impl Visit {
    pub fn new(
        gateway: Arc<Gateway>,
        content: Arc<Content>,
        path: String,
        uri: Uri,
        client: Client,
        wishes: Wishes,
    ) -> Self {
        let (path, hash) = content.assets.without_hash(&path).map_or((path, None), |(path, hash)| (path, Some(hash)));
        Self {
            gateway,
            content,
            path,
            uri,
            caller: Caller { client, user: None },
            wishes,
            hash,
            decoding: None,
            spooling: None,
            has_old_cookie: false,
            stand_in: None,
        }
    }

    pub async fn enter(self, request: ServiceRequest, pages: Next<BoxBody>) -> actix_web::Result<ServiceResponse> {
        let ticket = self.gateway.traffic.admit();
        match self.target() {
            Target::Resource(_) | Target::Page if ticket.is_none() => {
                Ok(request.into_response(Refusal::unavailable().page(&self.content.site, &self.wishes)))
            }
            // A filter that turns everybody away must not get the process killed as dead.
            Target::Health(_) => self.deliver(request, pages).await,
            _ if self.gateway.options.origins.must_upgrade(self.caller.client) => {
                let response = self.upgrade(request.request());
                Ok(request.into_response(response))
            }
            _ if self.gateway.filters.is_empty() => self.deliver(request, pages).await,
            _ => Box::pin(FilterRequest::start(self, request, pages, ticket)).await,
        }
    }

    /// The end of the chain of filters.
    pub async fn deliver(
        self,
        mut request: ServiceRequest,
        pages: Next<BoxBody>,
    ) -> actix_web::Result<ServiceResponse> {
        let answer = match self.target() {
            Target::Health(question) => Box::pin(health::serve(&self.gateway, question, request.request())).await,
            Target::File(name) => {
                let compression = &self.gateway.options.compression;
                Box::pin(self.content.assets.serve(name, self.hash.as_deref(), request.request(), compression)).await
            }
            Target::Resource(address) => {
                let payload = request.take_payload();
                Box::pin(resource::serve(&self, address, request.request(), payload)).await
            }
            Target::Page => return self.pass(request, pages).await,
        };
        Ok(request.into_response(answer.unwrap_or_else(|refusal| refusal.page(&self.content.site, &self.wishes))))
    }

    /// Whether the path is covered, or any other that leads to the same place.
    pub fn is_covered_by(&self, coverage: &Coverage) -> bool {
        if coverage.covers(&self.path) {
            return true;
        }
        let routes = &self.content.site.routes;
        match self.target() {
            _ if coverage.is_empty() => false,
            Target::Health(_) => false,
            Target::File(name) => assets::paths(name).any(|path| coverage.covers(&path)),
            // A provider may take no notice of a slash at the end.
            Target::Resource(_) => match self.path.strip_suffix('/') {
                None => coverage.covers(&format!("{}/", self.path)),
                Some(bare) => coverage.covers(bare),
            },
            Target::Page => routes.find(&self.path).is_some_and(|found| {
                coverage.covers_view(&found.view)
                    || (coverage.covers("/") && routes.view_at("/").as_ref() == Some(&found.view))
                    || routes
                        .rewritten_paths(&found, self.uri.query().unwrap_or_default())
                        .any(|path| coverage.covers(&path))
            }),
        }
    }

    /// Whether it is for a page that will only send it on to the other scheme.
    pub fn changes_scheme(&self, request: &HttpRequest) -> bool {
        let (routes, origins) = (&self.content.site.routes, &self.gateway.options.origins);
        let is_page = matches!(self.target(), Target::Page) && self.image_address().is_none();
        let found = routes.find(&self.path).filter(|_| is_page && self.content.broken.is_none());
        let found = found.filter(|_| !self.content.site.is_debug_page(&ViewId::new(&self.path)));
        found.is_some_and(|found| routes.other_scheme(&found.view, &origins.of(request, self.caller.client)).is_some())
    }

    fn target(&self) -> Target<'_> {
        let (path, options) = (&self.path, &self.gateway.options);
        let question = below(path, &options.health_path).filter(|name| health::is_question(name));
        (question.map(Target::Health))
            .or_else(|| self.image_address().map(|_| Target::Page))
            .or_else(|| below(path, &options.resource_path).map(Target::Resource))
            .or_else(|| assets::name(path).or_else(|| self.content.assets.well_known(path)).map(Target::File))
            .unwrap_or(Target::Page)
    }
}
