//! Answers plain HTTP on a server that serves only HTTPS.

use actix_web::HttpRequest;
use actix_web::http::{Method, StatusCode};

use super::{Refusal, Visit, response};
use crate::i18n::Message;
use crate::pages::Scheme;
use crate::web::exchange::Outgoing;

impl Visit {
    /// The redirect is not a permanent one, which a browser would remember for every later server on this port.
    pub(super) fn upgrade(&self, request: &HttpRequest) -> actix_web::HttpResponse {
        let (site, origin) = (&self.content.site, self.gateway.options.origins.of(request, self.caller.client));
        let Some(start) = site.routes.start(Scheme::Https, &origin) else {
            tracing::warn!("a redirect to HTTPS needs the setting `server.names`");
            return Refusal::new(StatusCode::BAD_REQUEST, Message::key("seam.error.scheme")).page(site, &self.wishes);
        };
        let rest = request.uri().path_and_query().map(|rest| rest.as_str()).filter(|rest| rest.starts_with('/'));
        let status = if matches!(*request.method(), Method::GET | Method::HEAD) { 302 } else { 307 };
        response::page(Outgoing::redirect(status, format!("{start}{}", rest.unwrap_or("/"))))
    }
}
