//! A simulated browser, with which a test uses the application as a person would.
//!
//! It behaves as a browser without JavaScript, except that it ignores constraints such as
//! `required` and `maxlength`, so that the server's own checks can be tested. It opens no socket:
//! every request goes to the transport, and an address outside the application is never requested.

mod address;
mod captcha;
mod control;
mod cookies;
mod document;
mod download;
mod element;
mod filling;
mod offers;
mod page;
mod reading;
mod submission;
mod tab;
#[cfg(test)]
mod tests;
mod within;

use std::net::IpAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use self::cookies::Jar;
pub use self::download::Download;
pub use self::element::Element;
pub(super) use self::offers::{Blank, Offer};
pub use self::tab::{Redirect, Tab};
pub use self::within::Within;
use super::Node;
use super::exchange::{Request, Response, Transport, ip_address};

/// One user's browser. Its tabs and its clones share one set of cookies.
///
/// The application is at `http://localhost` and `https://localhost`, and the browser at 127.0.0.1.
#[derive(Clone)]
pub struct Browser {
    transport: Transport,
    jar: Arc<Mutex<Jar>>,
    /// Sent with each request that has none of that name.
    headers: Vec<(String, String)>,
    peer: Option<IpAddr>,
    is_secure: bool,
}

impl Browser {
    /// A browser whose requests go to `transport`, for an application that is not a
    /// [`TestApp`](super::TestApp), such as a real process. It must not follow redirects.
    pub fn over<F>(transport: impl Fn(Request) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Response> + Send + 'static,
    {
        Self::new(Arc::new(move |request| Box::pin(transport(request))))
    }

    pub(crate) fn new(transport: Transport) -> Self {
        Self { transport, jar: Arc::default(), headers: Vec::new(), peer: None, is_secure: false }
    }

    /// This browser, with the same cookies, but sending a header with each request that has none
    /// of that name.
    #[must_use]
    pub fn with_header(&self, name: &str, value: impl Into<String>) -> Self {
        let mut browser = self.clone();
        browser.headers.insert(0, (name.to_owned(), value.into()));
        browser
    }

    /// This browser, with the same cookies, but at another IP address. No socket is opened.
    ///
    /// # Panics
    /// If `address` is not an IP address.
    #[must_use]
    #[track_caller]
    pub fn at_address(&self, address: &str) -> Self {
        Self { peer: Some(ip_address(address)), ..self.clone() }
    }

    /// This browser, with the same cookies, but using HTTPS for an address that names no scheme.
    #[must_use]
    pub fn over_https(&self) -> Self {
        Self { is_secure: true, ..self.clone() }
    }

    /// Opens a new tab at `url`, following redirects.
    ///
    /// # Panics
    /// If `url` is outside the application, or the redirects never end.
    pub async fn open(&self, url: &str) -> Tab {
        Tab::start(self.clone(), Request::get(url)).await
    }

    /// Sends one request with this browser's cookies, unless it has a `Cookie` header of its own,
    /// and keeps those that come back. A redirect is returned, not followed, and a path is sent
    /// as written, with any `..` in it.
    ///
    /// # Panics
    /// If the request's URL is outside the application.
    pub async fn send(&self, mut request: Request) -> Response {
        request.peer = request.peer.or(self.peer);
        request.is_secure = address::is_secure(&request.url).or(request.is_secure).or(Some(self.is_secure));
        request.url = address::verbatim(&request.url);
        assert!(address::is_inside(&request.url), "{} is outside the application", request.url);
        let path = address::path(&request.url).to_owned();
        if let Some(cookies) = self.jar().header_for(&path) {
            request = request.or_header("Cookie", cookies);
        }
        let response = (self.transport)(self.with_defaults(request).or_header("Host", address::HOST)).await;
        for cookie in response.headers("Set-Cookie") {
            self.jar().receive(&path, cookie);
        }
        response
    }

    /// This browser, with the same cookies, but sending every request to one node.
    pub fn via(&self, node: &Node) -> Self {
        Self { transport: node.browser().transport, ..self.clone() }
    }

    /// The value of a cookie as the application sent it, whatever its path.
    pub fn cookie(&self, name: &str) -> Option<String> {
        self.jar().get(name)
    }

    /// Sets a cookie for the whole application, replacing any of that name.
    pub fn set_cookie(&self, name: &str, value: &str) {
        self.jar().set(name, value);
    }

    /// Forgets a cookie.
    pub fn remove_cookie(&self, name: &str) {
        self.jar().remove(name);
    }

    /// A copy that starts with this one's cookies, and keeps those that it is sent to itself.
    pub(super) fn with_own_cookies(&self) -> Self {
        Self { jar: Arc::new(Mutex::new(self.jar().clone())), ..self.clone() }
    }

    fn with_defaults(&self, request: Request) -> Request {
        self.headers.iter().fold(request, |request, (name, value)| request.or_header(name, value))
    }

    fn jar(&self) -> MutexGuard<'_, Jar> {
        self.jar.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
