//! The address of a `<redirect url>`.
//!
//! An expression may give what a user has sent, so it never chooses the site: the host is this
//! application's, is written in `pages.xml`, or is listed in the setting `redirect.hosts`.

use super::Navigator;
use crate::config::Setting;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;
use crate::el::ast::Part;
use crate::pages::address::encode_component;

/// Browsers skip these, or read a backslash as a slash.
const NOT_IN_URL: &percent_encoding::AsciiSet = &percent_encoding::CONTROLS.add(b' ').add(b'\\');

/// The setting `redirect.hosts`.
#[derive(Default)]
pub(crate) struct RedirectHosts(Vec<String>);

impl Setting for RedirectHosts {
    fn from_setting(text: &str) -> Option<Self> {
        let names = text.split(',').map(str::trim).filter(|name| !name.is_empty());
        let name = |name: &str| is_host(name.strip_prefix("*.").unwrap_or(name)).then(|| name.to_ascii_lowercase());
        names.map(name).collect::<Option<_>>().map(Self)
    }

    fn expected() -> String {
        "host names between commas, such as `pay.example, *.shop.example`".into()
    }
}

impl Navigator {
    /// What an expression gives inside the query stays one value there.
    pub(super) async fn external(&self, template: &Expression) -> Result<String> {
        let (mut url, mut in_query, mut written) = (String::new(), false, None);
        for part in template.parts()? {
            match part {
                Part::Text(text) => {
                    in_query |= text.contains('?');
                    url.push_str(text);
                }
                Part::Eval(node) => {
                    written.get_or_insert_with(|| url.clone());
                    let text = self.contexts.evaluator(&[]).value_of(node).await?.to_string();
                    url.push_str(&if in_query { encode_component(&text).to_string() } else { text });
                }
            }
        }
        let url = percent_encoding::utf8_percent_encode(url.trim(), NOT_IN_URL).to_string();
        if written.is_none_or(|start| settles_site(start.trim_start())) || is_relative(&url) || self.is_listed(&url)? {
            return Ok(url);
        }
        let site = host_of(&url).map_or_else(|| "another site".to_owned(), |host| format!("`{host}`"));
        tracing::warn!("the redirect to `{template}` is refused: it leads to {site}, which is not in `redirect.hosts`");
        Err(Error::new(ErrorKind::BadRequest, "the redirect would leave the application"))
    }

    fn is_listed(&self, url: &str) -> Result<bool> {
        let Some(host) = host_of(url) else { return Ok(false) };
        let RedirectHosts(listed) = self.contexts.container().config.get("redirect.hosts")?.unwrap_or_default();
        let fits = |name: &String| name.strip_prefix('*').map_or(*name == host, |domain| host.ends_with(domain));
        Ok(self.asked().origin.host.as_ref().is_some_and(|own| own.name == host) || listed.iter().any(fits))
    }
}

/// What precedes a colon in the first segment.
fn scheme_of(url: &str) -> Option<&str> {
    Some(url.split(['/', '?', '#']).next()?.split_once(':')?.0)
}

fn is_web(scheme: &str) -> bool {
    scheme.eq_ignore_ascii_case("https") || scheme.eq_ignore_ascii_case("http")
}

fn is_relative(url: &str) -> bool {
    scheme_of(url).is_none() && !url.starts_with("//")
}

/// Whether the start of an absolute URL leaves no doubt where it leads, whatever follows.
fn settles_site(start: &str) -> bool {
    let rest = match scheme_of(start) {
        Some(scheme) if !is_web(scheme) => return true,
        Some(scheme) => &start[scheme.len() + 1..],
        None => start,
    };
    rest.strip_prefix("//").and_then(|rest| rest.find(['/', '?', '#'])).is_some_and(|end| end > 0)
}

/// In lower case. `None` for all but the plainest of HTTP addresses, on which every browser agrees.
fn host_of(url: &str) -> Option<String> {
    let (_, rest) = url.split_once("://").filter(|(scheme, _)| is_web(scheme))?;
    let authority = rest.split(['/', '?', '#']).next()?;
    let (host, port) = authority.split_once(':').unwrap_or((authority, "80"));
    (is_host(host) && port.parse::<u16>().is_ok()).then(|| host.to_ascii_lowercase())
}

fn is_host(name: &str) -> bool {
    (1..=253).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._".contains(&byte))
}
