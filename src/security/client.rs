//! Where a request comes from. The web layer decides what is believed, and leaves its verdict here.

use std::net::IpAddr;

use crate::container::{Contexts, Link, Usable};
use crate::diagnostic::Result;

/// The other end of the current request. Get it as `Use<Client>`.
///
/// Forwarded headers count only from the proxies in the setting `server.proxies`, so a client
/// cannot choose what this says.
///
/// ```
/// use seam::Client;
/// use seam::prelude::*;
///
/// fn is_local(client: Use<Client>) -> bool {
///     client.address().is_some_and(|address| address.is_loopback())
/// }
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Client {
    address: Option<IpAddr>,
    is_secure: bool,
}

impl Client {
    /// Its address, which is IPv4 for an IPv4 client of an IPv6 socket too. There is none outside a
    /// request, or on a Unix socket whose proxy names none.
    pub fn address(&self) -> Option<IpAddr> {
        self.address
    }

    /// Whether it sent the request over HTTPS.
    pub fn is_secure(&self) -> bool {
        self.is_secure
    }

    pub(crate) fn new(address: Option<IpAddr>, is_secure: bool) -> Self {
        Self { address, is_secure }
    }

    pub(crate) fn of(contexts: &Contexts) -> Self {
        contexts.locals().find::<Self>().map_or_else(Self::default, |client| *client)
    }
}

impl Usable for Client {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Ok(Self::of(link.contexts()))
    }
}
