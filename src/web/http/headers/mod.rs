//! The headers that tell a browser what not to allow, which every response gets unless it has its own.

mod policy;
mod values;

use actix_web::HttpResponse;
use actix_web::http::StatusCode;
use actix_web::http::header::{self, HeaderName, HeaderValue};

pub(crate) use self::policy::Policy;
use super::SchemeSource;
use super::options::is_off;
use super::response::media_type;
use crate::config::{Config, Setting};
use crate::diagnostic::{Problem, Problems};

/// It has no `form-action`, which browsers apply to the redirect after a form too, and so to the way
/// to a payment or login site. Framing is left to `X-Frame-Options`, so that a page's own is not overruled.
const POLICY: &str = "default-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self' data: blob: https:; \
                      font-src 'self' data:; object-src 'none'; base-uri 'self'";

const PLAIN: [(&str, HeaderName); 3] = [
    ("headers.content-type-options", header::X_CONTENT_TYPE_OPTIONS),
    ("headers.frame-options", header::X_FRAME_OPTIONS),
    ("headers.referrer-policy", header::REFERRER_POLICY),
];

/// A setting that is a header's value, or `off`.
pub(crate) struct HeaderSetting(Option<HeaderValue>);

impl Setting for HeaderSetting {
    fn from_setting(text: &str) -> Option<Self> {
        let value = || HeaderValue::from_str(text.trim()).ok().filter(|_| text.is_ascii());
        if is_off(text) { Some(Self(None)) } else { value().map(|value| Self(Some(value))) }
    }

    fn expected() -> String {
        "one line of ASCII, or `off`".into()
    }
}

#[derive(Clone)]
pub(crate) struct Headers {
    /// What a page is held to, unless it has a policy of its own.
    pub enforced: Option<Policy>,
    /// The policy's header, with its value for HTML and for all else.
    policy: Option<(HeaderName, HeaderValue, HeaderValue)>,
    plain: Vec<(HeaderName, HeaderValue)>,
    transport: Option<HeaderValue>,
}

impl Headers {
    pub fn read(config: &Config) -> Result<Self, Problem> {
        let value = |key: &str| -> Result<_, Problem> {
            let value = config.get::<HeaderSetting>(key)?.and_then(|setting| setting.0);
            if let Some(text) = value.as_ref().and_then(|value| value.to_str().ok()) {
                values::check(key, text).map_err(|(what, hint)| mistaken(config, key, &what).with_hint(hint))?;
            }
            Ok(value)
        };
        let mut plain = Vec::new();
        for (key, name) in PLAIN {
            plain.extend(value(key)?.map(|value| (name, value)));
        }
        let (policy, only_reports) = (read_policy(config)?, config.get("headers.csp-report-only")? == Some(true));
        let name = match only_reports {
            true => header::CONTENT_SECURITY_POLICY_REPORT_ONLY,
            false => header::CONTENT_SECURITY_POLICY,
        };
        let written = |policy: Policy| HeaderValue::try_from(policy.to_string()).ok();
        Ok(Self {
            policy: policy.clone().and_then(|it| Some((name, written(it.clone())?, written(it.for_files())?))),
            enforced: policy.filter(|_| !only_reports),
            plain,
            transport: value("headers.hsts")?,
        })
    }

    /// Warns of the settings that are given to no effect. `needs_http` is whether a page asks for plain HTTP.
    pub fn warn_of_ignored(&self, config: &Config, needs_http: bool, problems: &mut Problems) {
        let is_given = |key: &str| {
            let is_on = config.get::<String>(key).ok().flatten().is_some_and(|text| !is_off(&text));
            is_on && config.origin(key).is_some_and(|origin| origin != "default")
        };
        let redirects_to_http = needs_http && config.get("server.scheme").ok().flatten() != Some(SchemeSource::Https);
        for (key, is_ignored, why) in [
            ("headers.csp-extra", self.policy.is_none(), "`headers.csp` is off"),
            ("headers.hsts", redirects_to_http, "a page has `scheme=\"http\"`, which a browser could no longer reach"),
        ] {
            if is_ignored && is_given(key) {
                problems.push(Problem::warning(format!("the setting `{key}` is ignored")).with_hint(why));
            }
        }
    }

    /// A response's own header stays, and an empty one asks for none at all.
    pub(super) fn apply(&self, response: &mut HttpResponse, is_only_https: bool) {
        let is_unchanged = response.status() == StatusCode::NOT_MODIFIED;
        let headers = response.headers_mut();
        let policy = self.policy.as_ref().and_then(|(name, for_html, for_files)| {
            match headers.get(header::CONTENT_TYPE).map(|value| media_type(value.as_bytes())).as_deref() {
                // It would replace the policy of the browser's copy, which may be the other one.
                None if is_unchanged => None,
                None | Some("text/html" | "application/xhtml+xml") => Some((name, for_html)),
                Some(_) => Some((name, for_files)),
            }
        });
        let transport = self.transport.as_ref().filter(|_| is_only_https);
        let strict = header::STRICT_TRANSPORT_SECURITY;
        let transport = transport.map(|value| (&strict, value));
        for (name, value) in self.plain.iter().map(|(name, value)| (name, value)).chain(policy).chain(transport) {
            match headers.get_all(name).last().map(|own| own.as_bytes().trim_ascii().is_empty()) {
                None => drop(headers.insert(name.clone(), value.clone())),
                Some(true) => drop(headers.remove(name)),
                Some(false) => {}
            }
        }
    }
}

fn mistaken(config: &Config, key: &str, what: &str) -> Problem {
    let origin = config.origin(key).map(|origin| format!(" from {origin}")).unwrap_or_default();
    Problem::error(format!("the setting `{key}`{origin} cannot be used: {what}"))
}

fn read_policy(config: &Config) -> Result<Option<Policy>, Problem> {
    let checked = |key: &str, text: &str| {
        let policy = Policy::parse(text);
        policy.mistake().map_or(Ok(policy), |what| Err(mistaken(config, key, &what)))
    };
    let extra = config.get::<String>("headers.csp-extra")?.filter(|text| !is_off(text));
    let extra = checked("headers.csp-extra", &extra.unwrap_or_default())?;
    let text = config.get::<String>("headers.csp")?.unwrap_or_else(|| POLICY.to_owned());
    if is_off(&text) {
        return Ok(None);
    }
    let mut policy = checked("headers.csp", &text)?;
    policy.extend(extra);
    Ok(Some(policy))
}
