//! What passes between the simulated browser and the application.
//!
//! Requests and responses are plain data, so a test can keep one, alter it and send it again.
//! How a request reaches the application is the transport's concern.

mod fields;

use std::borrow::Cow;
use std::fmt;
use std::net::IpAddr;
use std::sync::Arc;

use futures_util::future::BoxFuture;

pub(super) use self::fields::Field;
use super::script::Performance;

/// Hands a request to the application. Its `url` is a path and query, percent-encoded.
pub(crate) type Transport = Arc<dyn Fn(Request) -> BoxFuture<'static, Response> + Send + Sync>;

const URL_ENCODED: &str = "application/x-www-form-urlencoded";

/// A request to the application under test.
///
/// ```
/// use seam::testing::Request;
///
/// let request = Request::post("/search").form([("city", "Paris")]).with_field("city", "Rome");
/// assert_eq!(request.field("city").as_deref(), Some("Rome"));
/// ```
#[derive(Clone, Debug)]
pub struct Request {
    pub(crate) method: String,
    pub(crate) url: String,
    pub(crate) headers: Vec<(String, String)>,
    pub(crate) body: Vec<u8>,
    /// The browser decides these two, if the request does not.
    pub(super) peer: Option<IpAddr>,
    pub(super) is_secure: Option<bool>,
    /// What a multipart body was made from, so that it can be made again with a change.
    parts: Option<Vec<Field>>,
    pub(super) performance: Option<Arc<Performance>>,
}

impl Request {
    /// A `GET` of a path with an optional query.
    pub fn get(url: impl Into<String>) -> Self {
        Self {
            method: "GET".into(),
            url: url.into(),
            headers: Vec::new(),
            body: Vec::new(),
            peer: None,
            is_secure: None,
            parts: None,
            performance: None,
        }
    }

    /// A `POST` with no body yet.
    pub fn post(url: impl Into<String>) -> Self {
        Self::get(url).method("POST")
    }

    /// Changes the method.
    pub fn method(mut self, method: &str) -> Self {
        self.method = method.to_ascii_uppercase();
        self
    }

    /// Sets a header, replacing any of that name.
    pub fn header(self, name: &str, value: impl Into<String>) -> Self {
        let mut request = self.without_header(name);
        request.headers.push((name.to_owned(), value.into()));
        request
    }

    /// Has it arrive from this IP address. No socket is opened.
    ///
    /// # Panics
    /// If `address` is not an IP address.
    #[track_caller]
    pub fn at_address(self, address: &str) -> Self {
        Self { peer: Some(ip_address(address)), ..self }
    }

    /// Has it arrive as if over TLS.
    pub fn over_https(self) -> Self {
        Self { is_secure: Some(true), ..self }
    }

    /// Sets the form's fields: the query of a `GET`, and otherwise a URL-encoded body.
    pub fn form(mut self, pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>) -> Self {
        self.parts = None;
        self.with_fields(pairs.into_iter().map(|(name, value)| Field::text(name, value)).collect())
    }

    /// Sets the body as it is. Give its type with [`header`](Self::header).
    pub fn body(mut self, body: impl Into<Vec<u8>>) -> Self {
        self.body = body.into();
        self.parts = None;
        self
    }

    /// The first value of a form field. An upload's value is its file name.
    pub fn field(&self, name: &str) -> Option<String> {
        self.decoded().into_iter().find(|field| field.name == name).map(|field| field.value)
    }

    /// The name and value of each form field, in order.
    pub fn fields(&self) -> Vec<(String, String)> {
        self.decoded().into_iter().map(|field| (field.name, field.value)).collect()
    }

    /// Gives a form field this one value, adding the field if it is missing.
    pub fn with_field(self, name: &str, value: impl Into<String>) -> Self {
        let mut fields = self.decoded();
        let position = fields.iter().position(|field| field.name == name).unwrap_or(fields.len());
        fields.retain(|field| field.name != name);
        fields.insert(position, Field::text(name, value));
        self.with_fields(fields)
    }

    /// Removes every value of a form field.
    pub fn without_field(self, name: &str) -> Self {
        let mut fields = self.decoded();
        fields.retain(|field| field.name != name);
        self.with_fields(fields)
    }

    /// The method, the path and query, the headers and the body, for a transport to send.
    pub fn into_parts(self) -> (String, String, Vec<(String, String)>, Vec<u8>) {
        (self.method, self.url, self.headers, self.body)
    }

    pub(super) fn multipart(mut self, fields: Vec<Field>) -> Self {
        let (content_type, body) = fields::multipart(&fields);
        (self.body, self.parts) = (body, Some(fields));
        self.header("Content-Type", content_type)
    }

    pub(super) fn with_fields(mut self, fields: Vec<Field>) -> Self {
        if self.parts.is_some() {
            return self.multipart(fields);
        }
        let encoded = fields::url_encoded(&fields);
        if self.method != "GET" {
            return self.body(encoded).header("Content-Type", URL_ENCODED);
        }
        self.url.truncate(self.url.find(['?', '#']).unwrap_or(self.url.len()));
        if !encoded.is_empty() {
            self.url = format!("{}?{encoded}", self.url);
        }
        self
    }

    /// Sets a header unless the test has chosen its own.
    pub(super) fn or_header(self, name: &str, value: impl Into<String>) -> Self {
        if values(&self.headers, name).next().is_some() { self } else { self.header(name, value) }
    }

    pub(super) fn without_header(mut self, name: &str) -> Self {
        self.headers.retain(|(other, _)| !other.eq_ignore_ascii_case(name));
        self
    }

    fn decoded(&self) -> Vec<Field> {
        let encoded = match (&self.parts, self.method.as_str()) {
            (Some(parts), _) => return parts.clone(),
            (None, "GET") => self.url.split_once('?').map_or("", |(_, query)| query).as_bytes(),
            (None, _) => &self.body,
        };
        form_urlencoded::parse(encoded).map(|(name, value)| Field::text(name, value)).collect()
    }
}

/// The application's answer to one [`Request`].
#[derive(Clone)]
pub struct Response {
    pub(crate) status: u16,
    pub(crate) headers: Vec<(String, String)>,
    pub(crate) body: Vec<u8>,
    pub(crate) view_id: Option<String>,
}

impl Response {
    /// What a transport received. See [`Browser::over`](super::Browser::over).
    pub fn new(status: u16, headers: Vec<(String, String)>, body: Vec<u8>) -> Self {
        Self { status, headers, body, view_id: None }
    }

    /// The HTTP status.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// The first value of a header, whatever the letter case of its name.
    pub fn header(&self, name: &str) -> Option<&str> {
        values(&self.headers, name).next()
    }

    /// Every value of a header.
    pub fn headers(&self, name: &str) -> Vec<&str> {
        values(&self.headers, name).collect()
    }

    /// The body as it was sent.
    pub fn bytes(&self) -> &[u8] {
        &self.body
    }

    /// The body read as UTF-8.
    pub fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.body)
    }

    /// The view that was rendered, if one was.
    pub fn view_id(&self) -> Option<&str> {
        self.view_id.as_deref()
    }
}

// A failed assertion prints this, and a body is no use there as a list of numbers.
impl fmt::Debug for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut response = f.debug_struct("Response");
        response.field("status", &self.status).field("headers", &self.headers).field("view_id", &self.view_id);
        response.field("body", &self.text()).finish()
    }
}

#[track_caller]
pub(super) fn ip_address(text: &str) -> IpAddr {
    let Ok(address) = text.parse() else { panic!("`{text}` is not an IP address") };
    address
}

fn values<'a>(headers: &'a [(String, String)], name: &str) -> impl Iterator<Item = &'a str> {
    headers.iter().filter(move |(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
}
