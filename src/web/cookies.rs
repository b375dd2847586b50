//! The application's own cookies, as a page request reads and sets them.
//!
//! The framework's cookies are out of reach here. Writing the headers is `http`'s concern.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::container::{Contexts, Use, locked, plain_service};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::pages::Pairs;
use crate::security::LoginCookies;
use crate::{component, methods};

/// Browsers drop a cookie whose name and value are longer together.
const LARGEST: usize = 4096;

/// Reads and sets cookies in a page request. Get it as `Use<Cookies>`.
///
/// A cookie that is set is `HttpOnly` and `SameSite=Lax`, is limited to the context path, and is
/// `Secure` over HTTPS. It is neither signed nor encrypted, so what is read is the user's input.
///
/// ```
/// use std::time::Duration;
///
/// use seam::Cookies;
/// use seam::prelude::*;
///
/// fn dismiss_banner(cookies: Use<Cookies>) -> Result<()> {
///     cookies.set("banner", "seen", Some(Duration::from_secs(7 * 24 * 3600)))
/// }
/// ```
#[derive(Clone)]
pub struct Cookies(Contexts);

plain_service!(Cookies);

/// What a request came with, and what its response is to change.
pub(crate) struct Jar {
    sent: Pairs,
    pub login: Arc<LoginCookies>,
    /// The name of the session's cookie.
    session: Arc<str>,
    changes: Mutex<Vec<Change>>,
}

#[derive(Clone)]
pub(crate) struct Change {
    pub name: String,
    pub value: String,
    /// Zero removes the cookie.
    pub life: Option<Duration>,
}

impl Jar {
    pub fn new<'a>(sent: impl Iterator<Item = (&'a str, &'a str)>, session: &str) -> Self {
        let mut login = LoginCookies::default();
        let own = sent.filter(|(name, value)| !login.receive(name, value) && !is_reserved(name, session));
        let sent = own.map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        Self { sent, login: login.into(), session: session.into(), changes: Mutex::default() }
    }

    pub fn take_changes(&self) -> Vec<Change> {
        let of_login = self.login.take_changes().into_iter();
        let of_login = of_login.map(|(name, value, life)| Change { name: name.to_owned(), value, life: Some(life) });
        locked(&self.changes).drain(..).chain(of_login).collect()
    }
}

fn is_reserved(name: &str, session: &str) -> bool {
    name == session || name.starts_with("seam.")
}

impl Cookies {
    /// The value that the browser sent, or that this request has set since.
    pub fn get(&self, name: &str) -> Option<String> {
        let jar = self.0.locals().find::<Jar>()?;
        match locked(&jar.changes).iter().find(|change| change.name == name) {
            Some(change) => (change.life != Some(Duration::ZERO)).then(|| change.value.clone()),
            None => jar.sent.iter().find(|(own, _)| own == name).map(|(_, value)| value.clone()),
        }
    }

    /// Sets a cookie to any text, for `life` or else until the browser closes. A rollback does not undo it.
    ///
    /// # Errors
    /// If there is no page request, the cookie is too large, or the name is the framework's or has
    /// more than letters, digits, `-`, `_` and `.`.
    pub fn set(&self, name: &str, value: &str, life: Option<Duration>) -> Result<()> {
        let refuse = |why| Error::new(ErrorKind::IllegalState, format!("the cookie {name:?} cannot be set: {why}"));
        let jar = self.0.locals().find::<Jar>().ok_or_else(|| refuse("there is no page request"))?;
        if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte)) {
            return Err(refuse("a name has letters, digits, `-`, `_` and `.`"));
        }
        if is_reserved(name, &jar.session) {
            return Err(refuse("that name is the framework's"));
        }
        if actix_web::cookie::Cookie::new(name, value).encoded().to_string().len() > LARGEST {
            return Err(refuse("browsers keep no more than 4096 bytes"));
        }
        let mut changes = locked(&jar.changes);
        changes.retain(|change| change.name != name);
        changes.push(Change { name: name.to_owned(), value: value.to_owned(), life });
        Ok(())
    }

    /// Has the browser forget a cookie.
    ///
    /// # Errors
    /// As [`Self::set`].
    pub fn remove(&self, name: &str) -> Result<()> {
        self.set(name, "", Some(Duration::ZERO))
    }
}

/// `cookies`, for expressions.
#[component(name = "seam.web.cookies", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct CookiesComponent {}

#[methods(no_handle)]
impl CookiesComponent {
    pub fn get(&self, name: &str, cookies: Use<Cookies>) -> Option<String> {
        cookies.get(name)
    }
}
