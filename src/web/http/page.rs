//! Takes a request for a page to the site, with its session and flashes.

use std::sync::Arc;

use actix_session::SessionExt;
use actix_web::body::BoxBody;
use actix_web::dev::{Payload, ServiceRequest, ServiceResponse};
use actix_web::http::{Method, header};
use actix_web::middleware::Next;
use actix_web::{HttpMessage, HttpRequest, HttpResponse, web};

use super::{Refusal, Visit, cookies, download, partial, request, response};
use crate::state::SessionId;
use crate::view::UploadLimit;
use crate::web::exchange::{Incoming, Outgoing};

/// The entries of actix-session's map. The second is there only if a change of scheme ends the session.
const ID: &str = "id";
const IS_SECURE: &str = "secure";

/// The handler behind the session middleware.
pub(super) async fn serve(visit: web::ReqData<Visit>, http: HttpRequest, payload: web::Payload) -> HttpResponse {
    visit
        .answer(&http, payload.into_inner())
        .await
        .unwrap_or_else(|refusal| refusal.page(&visit.content.site, &visit.wishes))
}

impl Visit {
    pub async fn pass(
        mut self,
        mut request: ServiceRequest,
        pages: Next<BoxBody>,
    ) -> actix_web::Result<ServiceResponse> {
        self.has_old_cookie =
            cookies::reseal(request.headers_mut(), &self.gateway.options.cookie, &self.gateway.cookie_keys);
        self.stand_in = request.extensions_mut().remove();
        let is_secure = self.caller.client.is_secure();
        // actix-session keeps its map among the extensions, where a host's own session middleware
        // would share it with ours, and each would empty it for the other.
        let of_host = std::mem::take(&mut *request.extensions_mut());
        request.extensions_mut().insert(self);
        let (request, mut response) = pages.call(request).await?.into_parts();
        *request.extensions_mut() = of_host;
        if is_secure {
            cookies::mark_secure(response.headers_mut());
        }
        Ok(ServiceResponse::new(request, response))
    }

    async fn answer(&self, http: &HttpRequest, payload: Payload) -> Result<HttpResponse, Refusal> {
        let options = &self.gateway.options;
        let cookie = http.get_session();
        let known = cookie.get::<String>(ID).ok().flatten().and_then(|text| SessionId::parse(&text));
        // A bearer's rights are its token's, whatever session its cookie names.
        let is_ignored = known.is_some() && self.caller.user.as_ref().is_some_and(|user| !user.keeps_session());
        let known = known.filter(|_| !is_ignored);
        let form = match *http.method() {
            Method::GET | Method::HEAD => None,
            _ if self.image_address().is_some() => return Err(Refusal::method("GET, HEAD")),
            Method::POST => Some(Box::pin(request::form(http, payload, self, known.is_some())).await?),
            _ => return Err(Refusal::method("GET, HEAD, POST")),
        };
        if let Some(page) = &self.content.broken {
            return Ok(response::page(Outgoing::new(500, page.clone())));
        }
        let is_secure = Some(self.caller.client.is_secure()).filter(|_| options.ties_session_to_scheme);
        let was_secure = is_secure.and_then(|_| cookie.get::<bool>(IS_SECURE).ok().flatten());
        let has_changed_scheme = was_secure.is_some() && was_secure != is_secure;
        if let Some(address) = self.image_address() {
            return Box::pin(self.image(address, known.filter(|_| !has_changed_scheme))).await;
        }
        let (form, files) = form.unzip();
        let own_limit = self.spooling.and_then(|spooling| options.uploads.own_limit(spooling));
        let jar = Arc::new(cookies::jar(http, options));
        let incoming = Incoming {
            path: self.path.clone(),
            origin: options.origins.of(http, self.caller.client),
            client: self.caller.client,
            user: self.caller.user.clone(),
            query: request::query(http, options)?,
            form,
            files: files.unwrap_or_default(),
            upload_limit: own_limit.map(|limit| UploadLimit(limit as u64)),
            is_head: http.method() == Method::HEAD,
            partial: partial::asked(http),
            session: known.clone().unwrap_or_else(SessionId::new),
            has_changed_scheme,
            flashes: cookies::flashes(http),
            cookies: jar.clone(),
            wishes: self.wishes.clone(),
            stand_in: self.stand_in.clone(),
        };

        let is_partial = incoming.partial.is_some();
        let mut outgoing = self.gateway.to_completion(self.content.site.clone().serve(incoming)).await?;

        outgoing.session.take_if(|_| is_ignored);
        let is_stale = self.has_old_cookie || was_secure != is_secure;
        if let Some(id) = outgoing.session.as_ref().filter(|id| is_stale || known.as_ref() != Some(id))
            && let Err(error) =
                cookie.insert(ID, id.text()).and(is_secure.map_or(Ok(()), |it| cookie.insert(IS_SECURE, it)))
        {
            tracing::error!("the session's cookie was not set: {error}");
        }
        let changes = [cookies::flash_changes(http, &outgoing, options), cookies::own_changes(&jar, options)].concat();
        if is_partial {
            partial::adapt(&mut outgoing);
        }
        let mut response = match outgoing.download.take() {
            Some(file) => Box::pin(download::respond(outgoing, file)).await?,
            None => response::page(outgoing),
        };
        changes.into_iter().for_each(|change| response.headers_mut().append(header::SET_COOKIE, change));
        Ok(response)
    }
}
