//! The settings that shape addresses, cookies, and the size and duration of requests.

use std::time::Duration;

use super::compression::Compression;
use super::headers::Headers;
use super::multipart::Uploads;
use super::origin::Origins;
use super::{assets, below};
use crate::config::{ByteSize, Config, Setting};
use crate::container::Contexts;
use crate::diagnostic::{Error, Result};

#[derive(Clone)]
pub(crate) struct Options {
    /// The context path: empty, or like `/shop`.
    pub base: String,
    pub drain: Duration,
    pub shutdown_timeout: Duration,
    pub(super) resource_path: String,
    pub(super) health_path: String,
    pub(super) health_timeout: Duration,
    pub origins: Origins,
    pub(super) headers: Headers,
    pub(super) compression: Compression,
    pub(super) cookie: String,
    pub(super) ties_session_to_scheme: bool,
    pub(super) largest_body: usize,
    pub(super) most_fields: usize,
    pub(super) uploads: Uploads,
}

impl Options {
    pub async fn read(contexts: &Contexts) -> Result<Self> {
        let config = &contexts.container().config;
        let resource_path = required::<UrlPath>(config, "server.resource-path")?.0;
        if resource_path.is_empty() {
            return Err(Error::msg("`server.resource-path` must name a folder, or resources would hide every page"));
        }
        Ok(Self {
            base: required::<UrlPath>(config, "server.context-path")?.0,
            drain: required(config, "server.drain")?,
            shutdown_timeout: required(config, "server.shutdown-timeout")?,
            resource_path,
            health_path: required::<UrlPath>(config, "server.health-path")?.0,
            health_timeout: required(config, "server.health-timeout")?,
            origins: Origins::read(config)?,
            headers: Headers::read(config)?,
            compression: Compression::read(config)?,
            cookie: required::<CookieName>(config, "session.cookie")?.0,
            ties_session_to_scheme: crate::web::session::is_tied_to_scheme(contexts).await?,
            largest_body: required::<ByteSize>(config, "limits.body")?.0,
            most_fields: required(config, "limits.fields")?,
            uploads: Uploads::read(config)?,
        })
    }

    /// Whether a path is no static file's, resource's or health check's.
    pub fn leaves_to_pages(&self, path: &str) -> bool {
        let is_question = below(path, &self.health_path).is_some_and(super::health::is_question);
        !is_question && below(path, &self.resource_path).is_none() && assets::name(path).is_none()
    }

    pub(super) fn cookie_path(&self) -> &str {
        if self.base.is_empty() { "/" } else { &self.base }
    }
}

fn required<T: Setting>(config: &Config, key: &str) -> Result<T> {
    config.get(key)?.ok_or_else(|| Error::msg(format!("the setting `{key}` has no value")))
}

/// Whether a setting's text turns it off.
pub(super) fn is_off(text: &str) -> bool {
    ["", "off", "false", "none"].iter().any(|word| text.trim().eq_ignore_ascii_case(word))
}

/// Whether text can stand in a URL or a cookie's name as it is.
pub(crate) fn is_plain(word: &str) -> bool {
    !word.is_empty() && !word.starts_with('.') && word.chars().all(|c| c.is_ascii_alphanumeric() || "-._~".contains(c))
}

/// A path that needs no encoding, without its last `/`. The root is empty.
pub(crate) struct UrlPath(String);

impl Setting for UrlPath {
    fn from_setting(text: &str) -> Option<Self> {
        let path = text.trim().strip_suffix('/').unwrap_or(text.trim());
        (path.is_empty() || path.strip_prefix('/')?.split('/').all(is_plain)).then(|| Self(path.to_owned()))
    }

    fn expected() -> String {
        "a path such as `/shop`, made of letters, digits and `-._~`".into()
    }
}

pub(crate) struct CookieName(String);

impl Setting for CookieName {
    fn from_setting(text: &str) -> Option<Self> {
        is_plain(text.trim()).then(|| Self(text.trim().to_owned()))
    }

    fn expected() -> String {
        "a name made of letters, digits and `-._~`".into()
    }
}
