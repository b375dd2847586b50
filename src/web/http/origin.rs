//! Decides which scheme and host a request came by.
//!
//! This is the one place that says what is believed. A client chooses its own headers, so a URL is
//! only ever made from a host that the settings list, or from this machine's own name for itself.

use actix_web::HttpRequest;
use actix_web::http::header;

use crate::config::{Config, Setting, SettingEnum};
use crate::diagnostic::Result;
use crate::pages::{Host, Origin, Scheme};

const LOOPBACK: [&str; 3] = ["localhost", "127.0.0.1", "[::1]"];

#[derive(Clone)]
pub(super) struct Origins {
    source: SchemeSource,
    names: HostNames,
}

/// The setting `server.scheme`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum SchemeSource {
    #[default]
    Connection,
    Forwarded,
    Https,
}

impl SettingEnum for SchemeSource {
    const VARIANTS: &[(&str, Self)] =
        &[("connection", Self::Connection), ("forwarded", Self::Forwarded), ("https", Self::Https)];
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
    pub fn read(config: &Config) -> Result<Self> {
        let source = config.get("server.scheme")?.unwrap_or_default();
        Ok(Self { source, names: config.get("server.names")?.unwrap_or_default() })
    }

    pub fn is_always_secure(&self) -> bool {
        self.source == SchemeSource::Https
    }

    /// Whether the browser may be told never to come by HTTP. Not on this machine's own name, where
    /// that would hold for every other server that a developer runs.
    pub fn is_only_https(&self, request: &HttpRequest, a_page_needs_http: bool) -> bool {
        self.is_secure(request).is_none_or(|is_secure| is_secure && !a_page_needs_http)
            && asked_host(request).is_none_or(|asked| !LOOPBACK.contains(&&*asked.name))
    }

    /// `None` if the settings say that every request is.
    fn is_secure(&self, request: &HttpRequest) -> Option<bool> {
        match self.source {
            SchemeSource::Connection => Some(request.app_config().secure()),
            SchemeSource::Forwarded => Some(request.connection_info().scheme().eq_ignore_ascii_case("https")),
            SchemeSource::Https => None,
        }
    }

    pub fn of(&self, request: &HttpRequest) -> Origin {
        let (is_secure, asked) = (self.is_secure(request), asked_host(request));
        let names = &self.names.0;
        let listed = asked.as_ref().and_then(|asked| {
            names.iter().find(|own| *own == asked).or_else(|| names.iter().find(|own| own.name == asked.name))
        });
        Origin {
            scheme: is_secure.map(|is_secure| if is_secure { Scheme::Https } else { Scheme::Http }),
            host: listed.or(names.first()).cloned().or(asked.filter(|asked| LOOPBACK.contains(&&*asked.name))),
        }
    }
}

fn asked_host(request: &HttpRequest) -> Option<Host> {
    let written = request.headers().get(header::HOST).and_then(|value| value.to_str().ok());
    written.or_else(|| Some(request.uri().authority()?.as_str())).and_then(host)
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
