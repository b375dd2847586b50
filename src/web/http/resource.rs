//! Addresses that a module answers itself, with no page, session or conversation.

use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::web::Bytes;
use actix_web::{HttpRequest, HttpResponse};
use futures_util::future::LocalBoxFuture;

use super::caller::Caller;
use super::{Refusal, Visit, request};
use crate::container::{Container, Contexts};
use crate::diagnostic::Result;
use crate::security::Client;

pub(crate) type Provider = Arc<dyn Fn(ResourceRequest) -> LocalBoxFuture<'static, Result<HttpResponse>> + Send + Sync>;

/// A request for a provider that was added with [`App::resource`](crate::App::resource).
pub struct ResourceRequest {
    http: HttpRequest,
    path: String,
    body: Bytes,
    caller: Caller,
    container: Arc<Container>,
}

impl ResourceRequest {
    /// What follows the provider's name and a `/`, decoded. No part of it starts with a dot, it
    /// has no `//`, and it is never absolute.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The method, query and headers.
    pub fn http(&self) -> &HttpRequest {
        &self.http
    }

    /// Who sent it, and whether over HTTPS.
    pub fn client(&self) -> Client {
        self.caller.client
    }

    /// The whole body, which is no larger than `limits.body`.
    pub fn body(&self) -> &[u8] {
        &self.body
    }

    /// Runs work that needs components, as one transaction. It sees the application's context, and
    /// an event, conversation and session context of its own, in which nobody is logged in but
    /// the user whom an authentication filter has accepted.
    pub async fn run<T>(&self, work: impl AsyncFnOnce(Contexts) -> Result<T>) -> Result<T> {
        self.caller.run(&self.container, work).await
    }
}

/// `address` is the provider's name and what follows it.
pub(super) async fn serve(
    visit: &Visit,
    address: &str,
    http: &HttpRequest,
    payload: Payload,
) -> Result<HttpResponse, Refusal> {
    let Visit { gateway, caller, .. } = visit;
    let (name, path) = address.split_once('/').unwrap_or((address, ""));
    let is_safe = request::is_public(path) && !path.starts_with('/') && !path.contains("//");
    let provider = gateway.providers.get(name).filter(|_| is_safe).ok_or_else(Refusal::not_found)?.clone();
    let body = request::body(http, payload, &gateway.options).await?;
    let request = ResourceRequest {
        http: http.clone(),
        path: path.to_owned(),
        body,
        caller: caller.clone(),
        container: gateway.container.latest(),
    };
    gateway
        .to_completion(async move { provider(request).await })
        .await?
        .map_err(|error| Refusal::after(&format!("the resource `{name}`"), &error))
}
