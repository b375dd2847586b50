//! Fetches from one provider, off the request threads.
//!
//! A request has a deadline, its answer a largest size, and no redirect is followed.

use std::sync::Arc;
use std::time::Duration;

use openidconnect::url::{Host, Url};
use openidconnect::{HttpRequest, HttpResponse, http};
use serde::de::DeserializeOwned;
use tokio::sync::Semaphore;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::security::federated::{Mistake, tls};

const LARGEST_ANSWER: u64 = 256 * 1024;
/// A provider that hangs must not take the threads that hash passwords and read files.
const MOST_AT_ONCE: usize = 16;

pub(super) struct Http {
    agent: ureq::Agent,
    turns: Arc<Semaphore>,
    /// Only a provider on this machine may name a plain address.
    is_local: bool,
    pub timeout: Duration,
}

pub(super) fn is_loopback(url: &Url) -> bool {
    url.host().is_some_and(|host| match host {
        Host::Domain(name) => name == "localhost",
        Host::Ipv4(address) => address.is_loopback(),
        Host::Ipv6(address) => address.is_loopback(),
    })
}

/// Whether nobody else can read what is sent there.
pub(super) fn is_private(url: &Url) -> bool {
    url.scheme() == "https" || (url.scheme() == "http" && is_loopback(url))
}

impl Http {
    pub fn new(issuer: &Url, ca_file: Option<&str>, timeout: Duration) -> Result<Self, Mistake> {
        let roots = match ca_file {
            Some(path) => {
                let own = tls::certificates("ca-file", path)?;
                RootCerts::from(own.iter().map(|each| Certificate::from_der(each).to_owned()))
            }
            None => RootCerts::WebPki,
        };
        let tls = TlsConfig::builder().root_certs(roots).unversioned_rustls_crypto_provider(tls::cryptography());
        let is_local = is_loopback(issuer);
        let config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .proxy(ureq::Proxy::try_from_env().filter(|_| !is_local))
            .timeout_global(Some(timeout))
            .max_redirects(0)
            .http_status_as_error(false)
            // A code is good once, so its request cannot be repeated after meeting a closed connection.
            .max_idle_connections(0);
        Ok(Self { agent: config.build().into(), turns: Semaphore::new(MOST_AT_ONCE).into(), is_local, timeout })
    }

    pub fn check(&self, url: &Url) -> Result<()> {
        match url.scheme() == "https" || (self.is_local && is_private(url)) {
            true => Ok(()),
            false => Err(Error::msg(format!("it names the address {url}, which is not HTTPS"))),
        }
    }

    pub async fn send(&self, request: HttpRequest) -> Result<HttpResponse> {
        let url = Url::parse(&request.uri().to_string())?;
        self.check(&url)?;
        let (agent, turn) = (self.agent.clone(), self.turns.clone().acquire_owned().await?);
        let fetch = move || {
            let _turn = turn;
            let answer = match request.body().is_empty() {
                true => agent.run(request.map(drop)),
                false => agent.run(request),
            };
            let (head, body) = answer?.into_parts();
            Ok(HttpResponse::from_parts(head, body.into_with_config().limit(LARGEST_ANSWER).read_to_vec()?))
        };
        let answer: Result<_, ureq::Error> = tokio::task::spawn_blocking(fetch).await?;
        match answer {
            Ok(answer) if answer.status().is_server_error() || answer.status().is_redirection() => {
                Err(Error::new(ErrorKind::Unavailable, format!("{url} answered with {}", answer.status())))
            }
            Ok(answer) => Ok(answer),
            Err(error) => Err(Error::new(ErrorKind::Unavailable, format!("{url} cannot be fetched: {error}"))),
        }
    }

    pub async fn json<T: DeserializeOwned>(&self, url: &Url, bearer: Option<&str>) -> Result<T> {
        let mut request = http::Request::get(url.as_str()).header(http::header::ACCEPT, "application/json");
        if let Some(token) = bearer {
            request = request.header(http::header::AUTHORIZATION, format!("Bearer {token}"));
        }
        let answer = self.send(request.body(Vec::new())?).await?;
        if answer.status() != 200 {
            return Err(Error::msg(format!("{url} answered with {}", answer.status())));
        }
        // The parser's own message would quote the answer.
        serde_json::from_slice(answer.body()).map_err(|error| {
            Error::msg(format!("the answer of {url} is not understood at {}:{}", error.line(), error.column()))
        })
    }
}
