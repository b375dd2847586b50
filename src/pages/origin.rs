//! The scheme and host that a request came by, and the start of a URL with the other scheme.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scheme {
    Http,
    Https,
}

/// A host that is known to be the application's own, so a URL may be made of it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Host {
    pub name: String,
    pub port: Option<u16>,
}

pub(crate) struct Origin {
    /// `None` if it is not told apart for each request, so that a redirect could never change it.
    pub scheme: Option<Scheme>,
    /// `None` if the request's own cannot be believed, and no other is set.
    pub host: Option<Host>,
    /// Where this server listens for the other scheme, if the client could reach that port.
    pub other_port: Option<u16>,
}

impl Host {
    /// Such as `https://shop.example:8443`. Without a `port`, it keeps its own.
    pub(super) fn url(&self, scheme: Scheme, port: Option<u16>) -> String {
        let (scheme, usual) = match scheme {
            Scheme::Http => ("http", 80),
            Scheme::Https => ("https", 443),
        };
        // Neither scheme's usual port is any good for the other.
        let own = self.port.filter(|own| !matches!(own, 80 | 443));
        match port.or(own).filter(|port| *port != usual) {
            Some(port) => format!("{scheme}://{}:{port}", self.name),
            None => format!("{scheme}://{}", self.name),
        }
    }
}
