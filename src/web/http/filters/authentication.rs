//! `<web:authentication-filter>`, which asks for HTTP credentials on some paths.
//!
//! Every request that it covers must bring its own, and they are checked before anything further in
//! sees it. A session's cookie never stands in for them.

mod digest;
mod header;
mod nonces;

use std::sync::Arc;

use actix_web::HttpResponse;
use actix_web::cookie::{Cookie, SameSite};
use actix_web::http::StatusCode;
use actix_web::http::header::{AUTHORIZATION, CACHE_CONTROL, COOKIE, RETRY_AFTER, SET_COOKIE, WWW_AUTHENTICATE};

use self::digest::Digest;
use self::nonces::{Nonce, Nonces};
use super::{Filter, FilterRequest};
use crate::component;
use crate::container::Contexts;
use crate::diagnostic::{Error, Result};
use crate::i18n::Message;
use crate::security::{Identity, Proof, Verdict, Vouched};
use crate::web::http::Refusal;

/// Comes with a challenge. A client that returns it keeps cookies, and so is worth a session.
const PROBE: &str = "seam.cookies";

#[component(name = "seam.web.authenticationFilter", scope = application, precedence = built_in, installed = false, filter)]
#[derive(Default)]
pub(super) struct AuthenticationFilter {
    pub auth_type: Option<String>,
    pub realm: Option<String>,
    #[reflect(secret)]
    pub key: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Basic,
    Bearer,
    Digest,
}

/// Why credentials were not accepted, as far as the client is told.
#[derive(Clone, Copy, PartialEq)]
enum Fault {
    Absent,
    Wrong,
    /// Only the digest's nonce is no good, so the user need not be asked again.
    Stale,
}

impl Filter for AuthenticationFilter {
    async fn filter(&self, mut request: FilterRequest) -> Result<HttpResponse> {
        if request.visit.caller.user.is_some() {
            return Ok(request.proceed().await);
        }
        // A challenge over the wrong scheme would have the password sent in the clear.
        if request.visit.changes_scheme(request.http()) {
            return Ok(request.deliver().await);
        }
        let kind = self.kind()?;
        let nonces = Nonces::of(&request.visit.gateway.container, &self.key, self.realm())?;
        let (proof, nonce) = match self.read(kind, &request, &nonces) {
            Ok(read) => read,
            Err(fault) => return self.challenge(kind, fault, &request, &nonces),
        };
        let keeps_session = kind != Kind::Bearer && request.http().headers().contains_key(COOKIE);
        let log_in = async |contexts: Contexts| {
            let verdict = Identity::of(&contexts).log_in_quietly(proof, false).await?;
            Ok((verdict, Vouched::capture(&contexts, keeps_session)))
        };
        match request.run(log_in).await? {
            (Verdict::Accepted, Some(_)) if nonce.is_some_and(|(nonce, count)| !nonces.spend(&nonce, count)) => {
                self.challenge(kind, Fault::Stale, &request, &nonces)
            }
            (Verdict::Accepted, Some(user)) => {
                tracing::Span::current().record("username", user.name());
                request.visit.caller.user = Some(Arc::new(user));
                keep_private(request.proceed().await)
            }
            (Verdict::Accepted | Verdict::Refused, _) => self.challenge(kind, Fault::Wrong, &request, &nonces),
            (Verdict::Busy, _) => Ok(refuse(Refusal::unavailable(), &request)),
            (Verdict::Throttled(wait), _) => {
                let refusal = Refusal::new(StatusCode::TOO_MANY_REQUESTS, Message::key("seam.error.throttled"));
                let mut response = refuse(refusal, &request);
                response.headers_mut().insert(RETRY_AFTER, (wait.as_secs_f64().ceil() as u64).max(1).into());
                Ok(response)
            }
        }
    }
}

impl AuthenticationFilter {
    /// It also checks the other properties.
    pub(super) fn kind(&self) -> Result<Kind> {
        let kind = match self.auth_type.as_deref().map_or("basic", str::trim).to_ascii_lowercase().as_str() {
            "basic" => Kind::Basic,
            "bearer" => Kind::Bearer,
            "digest" => Kind::Digest,
            other => {
                return Err(Error::msg(format!("`auth-type` must be `basic`, `bearer` or `digest`, not `{other}`")));
            }
        };
        if kind == Kind::Digest && (self.realm.is_none() || self.key.trim().is_empty()) {
            return Err(Error::msg("`auth-type=\"digest\"` needs a `realm` and a `key`"));
        }
        if kind != Kind::Digest && !self.key.is_empty() {
            return Err(Error::msg("only `auth-type=\"digest\"` takes a `key`"));
        }
        match self.realm().bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            true => Ok(kind),
            false => Err(Error::msg("`realm` must be one line of ASCII")),
        }
    }

    fn realm(&self) -> &str {
        self.realm.as_deref().unwrap_or("seamApp")
    }

    /// What the request offers, with a digest's nonce and count.
    fn read(
        &self,
        kind: Kind,
        request: &FilterRequest,
        nonces: &Nonces,
    ) -> Result<(Proof, Option<(Nonce, u32)>), Fault> {
        let http = request.http();
        let mut lines = http.headers().get_all(AUTHORIZATION);
        let line = header::text(lines.next().ok_or(Fault::Absent)?.as_bytes());
        let (scheme, rest) = line.trim().split_once(' ').ok_or(Fault::Absent)?;
        if !scheme.eq_ignore_ascii_case(kind.name()) {
            return Err(Fault::Absent);
        }
        // A proxy in front might have gone by the other.
        if lines.next().is_some() {
            return Err(Fault::Wrong);
        }
        match kind {
            Kind::Basic => {
                let (username, password) = header::basic(rest.trim()).ok_or(Fault::Wrong)?;
                Ok((Proof::Password { username, password }, None))
            }
            Kind::Bearer => Ok((Proof::Bearer(header::token(rest.trim()).ok_or(Fault::Wrong)?.to_owned()), None)),
            Kind::Digest => {
                let target = http.uri().path_and_query().map_or("/", |target| target.as_str());
                let digest = Digest::read(rest, self.realm(), http.method().as_str(), target).ok_or(Fault::Wrong)?;
                let (nonce, count) = (nonces.open(&digest.nonce).ok_or(Fault::Wrong)?, digest.count);
                if !nonces.is_fresh(&nonce, count) {
                    return Err(Fault::Stale);
                }
                let (username, check) = (digest.username.clone(), Box::new(move |secret: &str| digest.fits(secret)));
                Ok((Proof::Digest { username, check }, Some((nonce, count))))
            }
        }
    }

    fn challenge(&self, kind: Kind, fault: Fault, request: &FilterRequest, nonces: &Nonces) -> Result<HttpResponse> {
        let details = match kind {
            Kind::Basic => r#", charset="UTF-8""#.to_owned(),
            Kind::Bearer if fault == Fault::Absent => String::new(),
            Kind::Bearer => r#", error="invalid_token""#.to_owned(),
            Kind::Digest => {
                let (nonce, stale) = (nonces.issue()?, if fault == Fault::Stale { ", stale=true" } else { "" });
                format!(r#", qop="auth", algorithm=SHA-256, nonce="{nonce}", charset=UTF-8{stale}"#)
            }
        };
        let realm = self.realm().replace('\\', r"\\").replace('"', r#"\""#);
        let mut response =
            refuse(Refusal::new(StatusCode::UNAUTHORIZED, Message::key("seam.error.notLoggedIn")), request);
        response
            .headers_mut()
            .insert(WWW_AUTHENTICATE, format!(r#"{} realm="{realm}"{details}"#, kind.name()).try_into()?);
        if kind != Kind::Bearer && !request.http().headers().contains_key(COOKIE) {
            let probe = Cookie::build(PROBE, "1").path(request.visit.gateway.options.cookie_path()).http_only(true);
            let probe = probe.same_site(SameSite::Lax).secure(request.client().is_secure()).finish();
            response.headers_mut().append(SET_COOKIE, probe.to_string().try_into()?);
        }
        Ok(response)
    }
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Basic => "Basic",
            Self::Bearer => "Bearer",
            Self::Digest => "Digest",
        }
    }
}

/// A shared cache would hand the response to those who bring no credentials.
fn keep_private(mut response: HttpResponse) -> Result<HttpResponse> {
    let lines = response.headers().get_all(CACHE_CONTROL).filter_map(|line| line.to_str().ok());
    let is_kept = |directive: &&str| {
        let name = directive.split('=').next().unwrap_or_default().to_ascii_lowercase();
        !["", "public", "s-maxage"].contains(&name.as_str()) && !directive.eq_ignore_ascii_case("private")
    };
    let kept = lines.flat_map(|line| line.split(',')).map(str::trim).filter(is_kept);
    let value = kept.chain(["private"]).collect::<Vec<_>>().join(", ");
    response.headers_mut().insert(CACHE_CONTROL, value.try_into()?);
    Ok(response)
}

fn refuse(refusal: Refusal, request: &FilterRequest) -> HttpResponse {
    refusal.page(&request.visit.content.site, &request.visit.wishes)
}
