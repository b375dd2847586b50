//! The settings for serving HTTPS.
//!
//! Every command checks that they fit together. Only `serve` and `check` read the files that they name.

#[cfg(feature = "tls")]
mod certificate;

use std::path::PathBuf;

#[cfg(feature = "tls")]
pub(super) use self::certificate::Certificate;
use crate::config::{Config, SettingEnum, Stage};
use crate::diagnostic::{Problem, Problems};

const CERTIFICATE: &str = "tls.certificate";
const KEY: &str = "tls.private-key";

/// What the settings ask for, if they ask for TLS.
#[cfg_attr(not(feature = "tls"), allow(dead_code))]
pub(super) struct Tls {
    certificate: PathBuf,
    key: PathBuf,
    pub plain: PlainHttp,
}

/// The setting `tls.http`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum PlainHttp {
    #[default]
    Redirect,
    Serve,
    Off,
}

impl SettingEnum for PlainHttp {
    const VARIANTS: &[(&str, Self)] = &[("redirect", Self::Redirect), ("serve", Self::Serve), ("off", Self::Off)];
}

impl Tls {
    pub fn read(config: &Config) -> Result<Option<Self>, Problem> {
        let (certificate, key) = match (file(config, CERTIFICATE)?, file(config, KEY)?) {
            (None, None) => return Ok(None),
            _ if !cfg!(feature = "tls") => {
                let problem = Problem::error("the settings ask for HTTPS, but the application was built without it");
                return Err(problem.with_hint("add the feature `tls` to `seam-framework` in Cargo.toml"));
            }
            (Some(certificate), Some(key)) => (certificate, key),
            (Some(_), None) => return Err(Problem::error(format!("`{CERTIFICATE}` needs `{KEY}` too"))),
            (None, Some(_)) => return Err(Problem::error(format!("`{KEY}` needs `{CERTIFICATE}` too"))),
        };
        // `seam-gen dev` reaches the application by plain HTTP.
        let is_proxied = config.get("dev.reload").ok().flatten() == Some(true);
        let plain =
            if is_proxied { PlainHttp::Serve } else { config.get("tls.http").ok().flatten().unwrap_or_default() };
        Ok(Some(Self { certificate, key, plain }))
    }

    /// Reports the settings that do not fit together.
    pub fn check(config: &Config, problems: &mut Problems) {
        let Some(tls) = problems.keep(Self::read(config)) else { return };
        let Some(tls) = tls else {
            for key in ["tls.http", "tls.port"] {
                if config.origin(key).is_some_and(|origin| origin != "default") {
                    let problem = Problem::warning(format!("the setting `{key}` is ignored"));
                    problems.push(problem.with_hint(format!("HTTPS needs `{CERTIFICATE}` and `{KEY}`")));
                }
            }
            return;
        };
        let port = |key| config.get::<u16>(key).ok().flatten().filter(|port| *port != 0);
        if tls.plain != PlainHttp::Off && port("tls.port").is_some_and(|own| Some(own) == port("server.port")) {
            let problem = Problem::error("`tls.port` and `server.port` are the same port");
            problems.push(problem.with_hint("choose another, or set `tls.http` to `off`"));
        }
        let lacks_names = config.origin("server.names").is_none() && config.stage() == Stage::Production;
        if tls.plain == PlainHttp::Redirect && lacks_names {
            let problem = Problem::warning("plain HTTP can be sent on to HTTPS only on `localhost`");
            problems.push(problem.with_hint("list the application's host names in `server.names`"));
        }
    }

    /// What is wrong with the files. [`Self::check`] reports the rest.
    #[cfg_attr(not(feature = "tls"), allow(unused_variables))]
    pub fn check_files(config: &Config) -> Option<Problem> {
        #[cfg(feature = "tls")]
        if let Ok(Some(tls)) = Self::read(config) {
            return Certificate::load(&tls).err();
        }
        None
    }
}

/// An empty value switches off what another source has set.
fn file(config: &Config, key: &str) -> Result<Option<PathBuf>, Problem> {
    let Some(text) = config.get::<String>(key)?.filter(|text| !text.trim().is_empty()) else { return Ok(None) };
    // Messages quote the name, which therefore must not be a key.
    if text.contains("-----") || text.trim().contains('\n') {
        return Err(Problem::error(format!("the setting `{key}` must be the name of a file, not its content")));
    }
    Ok(Some(text.trim().into()))
}
