//! Reads what the application's own proxies say of a request.
//!
//! Each proxy adds its peer to the right of what it was sent, so the list is read from the right, and
//! only for as long as its writer is trusted. One family of headers is read and never the other, since
//! a proxy passes on unchanged whichever it does not write.

use std::net::{IpAddr, SocketAddr};

use actix_web::http::header::{self, HeaderMap, HeaderName};
use ipnet::IpNet;

use crate::config::{Setting, SettingEnum};

/// The setting `server.proxies`.
#[derive(Clone, Default)]
pub(crate) struct Proxies {
    ranges: Vec<IpNet>,
    /// Whether a peer with no address is one.
    unix: bool,
}

/// The setting `server.proxy-headers`.
#[derive(Clone, Copy, Default)]
pub(crate) enum ProxyHeaders {
    #[default]
    XForwarded,
    Forwarded,
}

/// The connection by which a request reached the outermost proxy.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Hop<'a> {
    pub address: Option<IpAddr>,
    pub scheme: Option<&'a str>,
    pub host: Option<&'a str>,
}

impl Setting for Proxies {
    fn from_setting(text: &str) -> Option<Self> {
        let mut proxies = Self::default();
        for word in text.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            match word.parse::<IpAddr>() {
                Ok(address) => proxies.ranges.push(address.to_canonical().into()),
                Err(_) if word.eq_ignore_ascii_case("unix") => proxies.unix = true,
                Err(_) => proxies.ranges.push(word.parse().ok()?),
            }
        }
        Some(proxies)
    }

    fn expected() -> String {
        "addresses and ranges between commas, such as `127.0.0.1, 10.0.0.0/8, ::1`".into()
    }
}

impl SettingEnum for ProxyHeaders {
    const VARIANTS: &[(&str, Self)] = &[("x-forwarded", Self::XForwarded), ("forwarded", Self::Forwarded)];
}

impl Proxies {
    pub(super) fn is_empty(&self) -> bool {
        self.ranges.is_empty() && !self.unix
    }

    /// `None` unless the peer is one of them.
    pub(super) fn report<'a>(
        &self,
        peer: Option<IpAddr>,
        family: ProxyHeaders,
        headers: &'a HeaderMap,
    ) -> Option<Hop<'a>> {
        if !peer.map_or(self.unix, |peer| self.has(peer)) {
            return None;
        }
        Some(match family {
            ProxyHeaders::Forwarded => self.outermost(peer, from_right(headers, header::FORWARDED).map(element)).1,
            ProxyHeaders::XForwarded => {
                let hop = |node| Hop { address: address(node), ..Hop::default() };
                let (count, hop) = self.outermost(peer, from_right(headers, header::X_FORWARDED_FOR).map(hop));
                // Most proxies replace these two or pass them on, and some add to them.
                let beside = |name| from_right(headers, name).take(count.max(1)).last();
                Hop { scheme: beside(header::X_FORWARDED_PROTO), host: beside(header::X_FORWARDED_HOST), ..hop }
            }
        })
    }

    fn has(&self, address: IpAddr) -> bool {
        self.ranges.iter().any(|range| range.contains(&address))
    }

    /// The first hop that no proxy made, and how many were read. If it hides its address, it has
    /// that of the proxy which it came to.
    fn outermost<'a>(&self, peer: Option<IpAddr>, hops: impl Iterator<Item = Hop<'a>>) -> (usize, Hop<'a>) {
        let (mut count, mut found) = (0, Hop { address: peer, ..Hop::default() });
        for hop in hops {
            count += 1;
            found = Hop {
                address: hop.address.or(found.address),
                scheme: hop.scheme.or(found.scheme),
                host: hop.host.or(found.host),
            };
            if !hop.address.is_some_and(|address| self.has(address)) {
                break;
            }
        }
        (count, found)
    }
}

/// The items of all a header's lines.
fn from_right(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    headers.get_all(name).rev().flat_map(|line| pieces(line.as_bytes(), b','))
}

/// Splits outside quotes, since a proxy quotes the `Host` that a client chose. It goes from the right,
/// so a client's stray quotes and bytes cannot swallow what a proxy has added.
fn pieces(text: &[u8], separator: u8) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let (text, mut is_quoted) = (rest?, false);
        let cut = (0..text.len()).rev().find(|&at| {
            is_quoted ^= text[at] == b'"' && !(is_quoted && text[..at].ends_with(b"\\"));
            text[at] == separator && !is_quoted
        });
        rest = cut.map(|at| &text[..at]);
        Some(str::from_utf8(&text[cut.map_or(0, |at| at + 1)..]).unwrap_or_default().trim())
    })
}

/// Such as `for="[2001:db8::7]:4711";proto=https`. A parameter that it has twice says nothing.
fn element(text: &str) -> Hop<'_> {
    let parameter = |wanted: &str| {
        let pairs = pieces(text.as_bytes(), b';').filter_map(|pair| pair.split_once('='));
        let mut named = pairs.filter(|(name, _)| name.trim().eq_ignore_ascii_case(wanted));
        let (_, value) = named.next()?;
        named.next().is_none().then(|| value.trim().trim_matches('"'))
    };
    Hop { address: parameter("for").and_then(address), scheme: parameter("proto"), host: parameter("host") }
}

/// With or without a port and brackets.
fn address(node: &str) -> Option<IpAddr> {
    let bare = node.trim_matches(['[', ']']).parse::<IpAddr>();
    bare.or_else(|_| node.parse::<SocketAddr>().map(|socket| socket.ip())).ok().map(|address| address.to_canonical())
}
