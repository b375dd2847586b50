//! Database URLs as people write them, and as the application needs them.
//!
//! No message made here holds a password.

use std::path::{self, Path, PathBuf};

use url::Url;

use crate::error::{Error, Result};

const FORMS: &str = "write a file's path, `postgres://user:password@host/shop` or `mysql://user:password@host/shop`";

/// A URL that means the same from any folder. A bare path is a SQLite file, and a relative one starts at `base`.
pub fn resolve(written: &str, base: &Path) -> Result<String> {
    match Location::parse(written)? {
        Location::File(file, options) => Ok(sqlite_url(&absolute(&base.join(file))?, &options)),
        Location::Memory(url) => Ok(url),
        Location::Server(url) => Ok(url.into()),
    }
}

/// The URL with `***` for its password.
pub fn shown(url: &str) -> String {
    match Location::parse(url) {
        Ok(Location::Server(mut url)) => {
            if url.password().is_some() {
                url.set_password(Some("***")).ok();
            }
            let hidden = |pair: &str| match pair.split_once('=') {
                Some((key, _)) if names_password(key) => format!("{key}=***"),
                _ => pair.to_owned(),
            };
            let query = url.query().map(|query| query.split('&').map(hidden).collect::<Vec<_>>().join("&"));
            url.set_query(query.as_deref());
            url.into()
        }
        Ok(_) => url.to_owned(),
        Err(_) => "(not a valid URL)".to_owned(),
    }
}

pub enum Location {
    /// With the URL's query.
    File(PathBuf, String),
    Memory(String),
    Server(Url),
}

impl Location {
    pub fn parse(written: &str) -> Result<Self> {
        let written = written.trim();
        let written = written.strip_prefix("jdbc:").unwrap_or(written);
        // One letter is a drive.
        let is_scheme = |word: &str| word.len() > 1 && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '+');
        let Some((scheme, rest)) = written.split_once(':').filter(|(scheme, _)| is_scheme(scheme)) else {
            return match written {
                ":memory:" => Self::sqlite(written),
                _ if written.is_empty() || is_for_server(written) => {
                    Err(Error::new("the database is neither a URL nor a path").hint(FORMS))
                }
                _ => Ok(Self::File(written.into(), String::new())),
            };
        };
        match scheme.to_ascii_lowercase().as_str() {
            "sqlite" | "sqlite3" | "file" => Self::sqlite(rest),
            "postgres" | "postgresql" => Self::server("postgres", rest),
            "mysql" | "mariadb" => Self::server("mysql", rest),
            _ => Err(Error::new(format!("`{scheme}:` is no kind of database that is supported")).hint(FORMS)),
        }
    }

    fn sqlite(rest: &str) -> Result<Self> {
        let rest = rest.strip_prefix("//").unwrap_or(rest);
        let (file, options) = rest.split_once('?').unwrap_or((rest, ""));
        if file == ":memory:" || options.contains("mode=memory") {
            return Ok(Self::Memory(format!("sqlite:{rest}")));
        }
        if file.is_empty() {
            return Err(Error::new("the database URL names no file").hint(FORMS));
        }
        // This decoder is for queries, where these three mean more.
        let file = file.replace('+', "%2B").replace('&', "%26").replace('=', "%3D");
        let file: String = url::form_urlencoded::parse(file.as_bytes()).map(|(text, _)| text).collect();
        Ok(Self::File(file.into(), options.to_owned()))
    }

    fn server(scheme: &str, rest: &str) -> Result<Self> {
        let invalid = |why: &dyn std::fmt::Display| {
            Error::new(format!("the database URL is not valid: {why}"))
                .hint(FORMS)
                .hint("in a password, write `/` as `%2F`, `?` as `%3F` and `#` as `%23`")
        };
        let url = Url::parse(&format!("{scheme}:{rest}")).map_err(|error| invalid(&error))?;
        // Such a URL parses, but with a part of the password in a place that is shown.
        let is_cut = url.has_host() && url.path().is_empty() && url.query().is_some_and(|query| query.contains('@'));
        if !rest.starts_with("//") || url.fragment().is_some() || url.path().contains('@') || is_cut {
            return Err(invalid(&"its parts cannot be told apart"));
        }
        Ok(Self::Server(url))
    }
}

pub fn has_password(url: &Url) -> bool {
    url.password().is_some() || url.query_pairs().any(|(key, _)| names_password(&key))
}

fn names_password(key: &str) -> bool {
    let key = key.trim().to_lowercase();
    key.ends_with("password") || key.ends_with("pwd")
}

/// Whether it is another program's way to name a server, which as a file's name would give the password away.
fn is_for_server(written: &str) -> bool {
    // One letter is a drive.
    let has_login = written.split_once('@').is_some_and(|(login, _)| login.find(':').is_some_and(|at| at > 1));
    written.contains("://") || has_login || written.rsplit('=').skip(1).any(names_password)
}

pub fn sqlite_url(file: &Path, options: &str) -> String {
    let file = file.to_string_lossy().replace('%', "%25").replace('?', "%3F").replace('#', "%23");
    if options.is_empty() { format!("sqlite:{file}") } else { format!("sqlite:{file}?{options}") }
}

/// The real path of what exists, and for the rest the path as written.
pub fn absolute(path: &Path) -> Result<PathBuf> {
    let whole = path::absolute(path).map_err(|error| Error::io("find", path, error))?;
    let mut resolved = PathBuf::new();
    for part in whole.components() {
        match part {
            path::Component::ParentDir => _ = resolved.pop(),
            part => resolved.push(part),
        }
        // Windows would give a spelling that few other programs read.
        if cfg!(unix) {
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    Ok(resolved)
}
