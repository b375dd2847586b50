//! A request on its way through the filters.

use std::cell::Cell;
use std::rc::Rc;

use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::error::InternalError;
use actix_web::http::header::HeaderMap;
use actix_web::middleware::Next;
use actix_web::{HttpRequest, HttpResponse};

use crate::container::{Contexts, unwound};
use crate::diagnostic::{Error, Result};
use crate::security::Client;
use crate::web::http::traffic::Ticket;
use crate::web::http::{Refusal, Visit};

/// A request that has reached a [`Filter`](super::Filter).
pub struct FilterRequest {
    pub(super) visit: Visit,
    /// Whether a cache-control filter further out has matched.
    pub(super) has_cache_rule: bool,
    loan: Loan,
    pages: Next<BoxBody>,
    /// How many of the chain's filters it has passed.
    passed: usize,
}

/// actix wants its request back with the response, and panics if it was cloned on the way. So it
/// is lent to the filters, and comes home however they end.
struct Loan {
    request: Option<ServiceRequest>,
    home: Rc<Cell<Option<HttpRequest>>>,
}

const LENT: &str = "only the end of the chain takes the request";

impl Drop for Loan {
    fn drop(&mut self) {
        if let Some(request) = self.request.take() {
            self.home.set(Some(request.into_parts().0));
        }
    }
}

impl FilterRequest {
    /// The path, decoded and without the context path.
    pub fn path(&self) -> &str {
        &self.visit.path
    }

    /// The method, query, headers and connection. A clone of it must be dropped before
    /// [`proceed`](Self::proceed) or [`headers_mut`](Self::headers_mut), or actix panics.
    pub fn http(&self) -> &HttpRequest {
        self.loan.request.as_ref().expect(LENT).request()
    }

    /// Who sent it, and whether over HTTPS. Unlike actix's `connection_info`, it believes only the
    /// proxies in `server.proxies`.
    pub fn client(&self) -> Client {
        self.visit.caller.client
    }

    /// The headers that the rest of the chain will see.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        self.loan.request.as_mut().expect(LENT).headers_mut()
    }

    /// Runs work that needs components, as one transaction. It sees the application's context, and
    /// an event, conversation and session context of its own, in which nobody is logged in but
    /// the user whom an authentication filter further out has accepted.
    pub async fn run<T>(&self, work: impl AsyncFnOnce(Contexts) -> Result<T>) -> Result<T> {
        self.visit.caller.run(&self.visit.gateway.container.latest(), work).await
    }

    /// Passes the request on, and gives the response. A failure further in arrives as its error page.
    pub async fn proceed(mut self) -> HttpResponse {
        let (gateway, content, wishes) =
            (self.visit.gateway.clone(), self.visit.content.clone(), self.visit.wishes.clone());
        let mut stages = gateway.filters.stages.iter().enumerate().skip(self.passed);
        let Some((index, stage)) = stages.find(|(_, stage)| self.visit.is_covered_by(&stage.coverage)) else {
            return self.deliver().await;
        };
        self.passed = index + 1;
        let container = gateway.container.latest();
        let filtered = unwound(async {
            let component = container.component(&stage.name).ok_or_else(|| Error::msg("it is not installed"))?;
            let instance = Contexts::new(container.clone(), []).instance_of(component).await?.value();
            (stage.spec.run)(instance, self).await
        });
        let refuse =
            |error| Refusal::after(&format!("the filter `{}`", stage.name), &error).page(&content.site, &wishes);
        filtered.await.unwrap_or_else(refuse)
    }

    /// Passes by the remaining filters.
    pub(super) async fn deliver(mut self) -> HttpResponse {
        let request = self.loan.request.take().expect(LENT);
        match self.visit.deliver(request, self.pages).await.map(ServiceResponse::into_parts) {
            Ok((request, response)) => {
                self.loan.home.set(Some(request));
                response
            }
            Err(error) => error.error_response(),
        }
    }

    /// Takes a request through the whole chain. Shutdown waits for it if it has a ticket.
    pub(in crate::web::http) async fn start(
        visit: Visit,
        request: ServiceRequest,
        pages: Next<BoxBody>,
        ticket: Option<Ticket>,
    ) -> actix_web::Result<ServiceResponse> {
        let (home, content, wishes) = (Rc::new(Cell::new(None)), visit.content.clone(), visit.wishes.clone());
        let loan = Loan { request: Some(request), home: home.clone() };
        let filtered = Self { visit, has_cache_rule: false, loan, pages, passed: 0 }.proceed();
        let response = match ticket {
            Some(ticket) => {
                ticket.run(filtered).await.unwrap_or_else(|| Refusal::unavailable().page(&content.site, &wishes))
            }
            None => filtered.await,
        };
        match home.take() {
            Some(request) => Ok(ServiceResponse::new(request, response)),
            // A filter gave up waiting for `proceed`. This is actix's way to answer without the request.
            None => Err(InternalError::from_response("a filter answered in place of the page", response).into()),
        }
    }
}
