//! Decides who sent a request, and by which scheme and host.
//!
//! This is the one place that says what is believed. A client chooses its own headers, so forwarded
//! ones count only from a listed proxy, and a URL is only ever made from a host that the settings
//! list, or from this machine's own name for itself.

use std::net::IpAddr;
use std::sync::{Arc, Once};

use actix_web::HttpRequest;
use actix_web::http::header;

use super::proxies::{Hop, Proxies, ProxyHeaders};
use crate::config::{Config, Setting, SettingEnum};
use crate::diagnostic::Result;
use crate::pages::{Host, Origin, Scheme};
use crate::security::Client;

const LOOPBACK: [&str; 3] = ["localhost", "127.0.0.1", "[::1]"];

#[derive(Clone)]
pub(crate) struct Origins {
    source: SchemeSource,
    names: HostNames,
    proxies: Proxies,
    family: ProxyHeaders,
    /// Set if the built-in server speaks TLS.
    pub listeners: Option<Listeners>,
    advice: Arc<Once>,
}

/// The ports of a server that speaks TLS itself.
#[derive(Clone, Copy)]
pub(crate) struct Listeners {
    pub http: Option<u16>,
    pub https: u16,
    /// Whether plain HTTP gets more than a redirect.
    pub serves_http: bool,
}

/// Among a request's extensions, where no client can put it: a test says that it came over TLS.
#[cfg(feature = "testing")]
pub(crate) struct OverTls;

/// The setting `server.scheme`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum SchemeSource {
    #[default]
    Connection,
    Https,
}

impl SettingEnum for SchemeSource {
    const VARIANTS: &[(&str, Self)] = &[("connection", Self::Connection), ("https", Self::Https)];
}

/// The setting `server.names`.
#[derive(Clone, Default)]
pub(crate) struct HostNames(Vec<Host>);

impl Setting for HostNames {
    fn from_setting(text: &str) -> Option<Self> {
        text.split(',').map(|name| host(name.trim())).collect::<Option<_>>().map(Self)
    }

    fn expected() -> String {
        "host names between commas, such as `shop.example, www.shop.example:8080`".into()
    }
}

impl Origins {
    pub(super) fn read(config: &Config) -> Result<Self> {
        Ok(Self {
            source: config.get("server.scheme")?.unwrap_or_default(),
            names: config.get("server.names")?.unwrap_or_default(),
            proxies: config.get("server.proxies")?.unwrap_or_default(),
            family: config.get("server.proxy-headers")?.unwrap_or_default(),
            listeners: None,
            advice: Arc::new(Once::new()),
        })
    }

    pub(super) fn client(&self, request: &HttpRequest) -> Client {
        let Some(hop) = self.forwarded(request) else {
            self.advise(request);
            return Client::new(peer(request), self.source == SchemeSource::Https || is_over_tls(request));
        };
        let is_secure = hop.scheme.map_or_else(|| is_over_tls(request), |scheme| scheme.eq_ignore_ascii_case("https"));
        Client::new(hop.address, self.source == SchemeSource::Https || is_secure)
    }

    /// Whether the request is to get nothing but a redirect to HTTPS.
    pub(super) fn must_upgrade(&self, client: Client) -> bool {
        self.has_one_scheme() && !client.is_secure()
    }

    /// Whether the browser may be told never to come by HTTP. Not on this machine's own name, where
    /// that would hold for every other server that a developer runs.
    pub(super) fn is_only_https(&self, request: &HttpRequest, client: Client, a_page_needs_http: bool) -> bool {
        client.is_secure()
            && (self.has_one_scheme() || !a_page_needs_http)
            && self.asked_host(request).is_none_or(|asked| !LOOPBACK.contains(&&*asked.name))
    }

    pub(super) fn of(&self, request: &HttpRequest, client: Client) -> Origin {
        let (asked, names) = (self.asked_host(request), &self.names.0);
        let listed = asked.as_ref().and_then(|asked| {
            names.iter().find(|own| *own == asked).or_else(|| names.iter().find(|own| own.name == asked.name))
        });
        let asked_port = asked.as_ref().and_then(|asked| asked.port);
        // A client that names another port has come through a mapping of ports, of which we know nothing.
        let other_port = self.listeners.and_then(|Listeners { http, https, .. }| match client.is_secure() {
            true => http.filter(|_| asked_port.unwrap_or(443) == https),
            false => Some(https).filter(|_| Some(asked_port.unwrap_or(80)) == http),
        });
        let scheme = if client.is_secure() { Scheme::Https } else { Scheme::Http };
        Origin {
            scheme: Some(scheme).filter(|_| !self.has_one_scheme()),
            host: listed.or(names.first()).cloned().or(asked.filter(|asked| LOOPBACK.contains(&&*asked.name))),
            other_port,
        }
    }

    /// Whether only HTTPS reaches the pages.
    fn has_one_scheme(&self) -> bool {
        self.source == SchemeSource::Https || self.listeners.is_some_and(|listeners| !listeners.serves_http)
    }

    fn forwarded<'a>(&self, request: &'a HttpRequest) -> Option<Hop<'a>> {
        self.proxies.report(peer(request), self.family, request.headers())
    }

    /// HTTP/2 has no `Host`, and names it in the address.
    fn asked_host(&self, request: &HttpRequest) -> Option<Host> {
        (self.forwarded(request).and_then(|hop| hop.host))
            .or_else(|| request.headers().get(header::HOST)?.to_str().ok())
            .or_else(|| Some(request.uri().authority()?.as_str()))
            .and_then(host)
    }

    /// A proxy that is not listed makes all users one client, which is otherwise noticed only when
    /// one of them gets the others throttled.
    fn advise(&self, request: &HttpRequest) {
        if self.proxies.is_empty()
            && request.headers().contains_key(header::X_FORWARDED_FOR)
            && let Some(peer) = peer(request)
        {
            self.advice.call_once(|| {
                tracing::warn!(
                    "the forwarded headers from {peer} are ignored; if it is your proxy, list it in `server.proxies`"
                );
            });
        }
    }
}

fn peer(request: &HttpRequest) -> Option<IpAddr> {
    request.peer_addr().map(|peer| peer.ip().to_canonical())
}

fn is_over_tls(request: &HttpRequest) -> bool {
    #[cfg(feature = "testing")]
    if actix_web::HttpMessage::extensions(request).contains::<OverTls>() {
        return true;
    }
    request.app_config().secure()
}

/// A name or an IP address, with or without a port, and nothing else.
fn host(text: &str) -> Option<Host> {
    let (name, port) = match text.rsplit_once(':').filter(|_| !text.ends_with(']')) {
        Some((name, port)) => (name, Some(port.parse().ok().filter(|port| *port != 0)?)),
        None => (text, None),
    };
    let is_valid = match name.strip_prefix('[').and_then(|name| name.strip_suffix(']')) {
        Some(address) => address.parse::<std::net::Ipv6Addr>().is_ok(),
        None => !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-._".contains(c)),
    };
    is_valid.then(|| Host { name: name.to_ascii_lowercase(), port })
}
