//! A browser with one tab: it keeps cookies, follows redirects, and takes any status but 200 for a failure.

use std::io::Write;

use anyhow::{Context, Result, bail, ensure};

use super::http::{Connection, Loopback};
use super::page::{self, Submission};

const MOST_REDIRECTS: usize = 4;

/// One user's cookies, and the page before them.
#[derive(Default)]
pub struct Profile {
    cookies: Vec<(String, String)>,
    pub url: String,
    pub page: String,
}

pub struct Browser {
    /// Another may be swapped in, to act as another user over the same connections.
    pub profile: Profile,
    /// One for each node. Requests take them in turn.
    connections: Vec<Connection>,
    request: Vec<u8>,
    pub requests: usize,
    pub bytes: usize,
}

impl Browser {
    pub fn new(nodes: &[Loopback]) -> Self {
        let connections = nodes.iter().copied().map(Connection::new).collect();
        Self { profile: Profile::default(), connections, request: Vec::new(), requests: 0, bytes: 0 }
    }

    pub async fn open(&mut self, url: &str) -> Result<&mut Self> {
        self.navigate(url.to_owned(), None).await
    }

    pub async fn reload(&mut self) -> Result<&mut Self> {
        self.navigate(self.profile.url.clone(), None).await
    }

    /// Follows the link with this text, after `skip` others like it.
    pub async fn follow(&mut self, text: &str, skip: usize) -> Result<&mut Self> {
        let url = page::link(&self.profile.page, text, skip).with_context(|| self.lacks(text))?;
        self.navigate(url, None).await
    }

    pub async fn press(&mut self, button: &str, typed: &[(&str, &str)]) -> Result<&mut Self> {
        let form = Submission::of(&self.profile.page, button, typed).with_context(|| self.lacks(button))?;
        self.navigate(form.url, Some(form.body)).await
    }

    pub fn expect(&mut self, text: &str) -> Result<&mut Self> {
        ensure!(self.profile.page.contains(text), self.lacks(text));
        Ok(self)
    }

    pub fn between(&self, from: &str, to: &str) -> Result<&str> {
        page::between(&self.profile.page, from, to).with_context(|| self.lacks(from))
    }

    async fn navigate(&mut self, mut url: String, mut form: Option<String>) -> Result<&mut Self> {
        for _ in 0..=MOST_REDIRECTS {
            self.compose(&url, form.take())?;
            let node = self.requests % self.connections.len();
            let (head, body) = self.connections[node].exchange(&self.request).await.with_context(|| url.clone())?;
            self.requests += 1;
            self.bytes += body.len();
            for (name, value) in head.cookies {
                self.profile.cookies.retain(|(other, _)| *other != name);
                self.profile.cookies.extend(value.map(|value| (name, value)));
            }
            self.profile.page.clear();
            self.profile.page.push_str(str::from_utf8(body)?);
            match (head.status, head.location) {
                (302 | 303, Some(location)) => url = location,
                (200, _) if self.profile.page.trim_end().ends_with("</html>") => {
                    self.profile.url = url;
                    return Ok(self);
                }
                (status, _) => bail!("{url} gave {status} and no whole page:\n{}", self.excerpt()),
            }
        }
        bail!("{url} is reached by more than {MOST_REDIRECTS} redirects")
    }

    fn compose(&mut self, url: &str, form: Option<String>) -> Result<()> {
        ensure!(url.starts_with('/') && !url.starts_with("//"), "{url} leads away from the server");
        let request = &mut self.request;
        request.clear();
        write!(request, "{} {url} HTTP/1.1\r\nHost: 127.0.0.1", if form.is_some() { "POST" } else { "GET" })?;
        for (at, (name, value)) in self.profile.cookies.iter().enumerate() {
            write!(request, "{}{name}={value}", if at == 0 { "\r\nCookie: " } else { "; " })?;
        }
        if let Some(body) = &form {
            write!(request, "\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: {}", body.len())?;
        }
        Ok(write!(request, "\r\n\r\n{}", form.unwrap_or_default())?)
    }

    fn lacks(&self, text: &str) -> String {
        format!("{} lacks `{text}`:\n{}", self.profile.url, self.excerpt())
    }

    fn excerpt(&self) -> String {
        let page = &self.profile.page;
        page[page.find("<main").unwrap_or(0)..].chars().take(1500).collect()
    }
}
