//! The session's cookie, those that carry a flash across a redirect, and the application's own.
//!
//! All are `HttpOnly` and `SameSite=Lax`, limited to the context path, and `Secure` over HTTPS.

use actix_session::SessionMiddleware;
use actix_session::storage::CookieSessionStore;
use actix_web::HttpRequest;
use actix_web::cookie::time::Duration;
use actix_web::cookie::{Cookie, CookieJar, Key, SameSite};
use actix_web::http::header::{COOKIE, HeaderMap, HeaderValue, SET_COOKIE};

use super::Options;
use crate::conversation::Flash;
use crate::web::cookies::{Change, Jar};
use crate::web::exchange::Outgoing;

const FLASH: &str = "seam.flash.";
const MOST_FLASHES: usize = 3;
/// Proxies commonly refuse a `Cookie` header of more than 8 kB.
const FLASH_BYTES: usize = 6000;

pub(super) fn session_middleware(options: &Options, key: Key) -> SessionMiddleware<CookieSessionStore> {
    SessionMiddleware::builder(CookieSessionStore::default(), key)
        .cookie_name(options.cookie.clone())
        .cookie_path(options.cookie_path().to_owned())
        .cookie_http_only(true)
        .cookie_same_site(SameSite::Lax)
        // It would hold for every request, so `mark_secure` decides for each.
        .cookie_secure(false)
        .build()
}

/// actix-session knows one key. If the session's cookie was sealed with a previous one, this puts
/// one sealed with the current key in its place, and gives `true`.
pub(super) fn reseal(headers: &mut HeaderMap, name: &str, keys: &[Key]) -> bool {
    let [current, previous @ ..] = keys else { return false };
    if previous.is_empty() {
        return false;
    }
    let lines = headers.get_all(COOKIE).filter_map(|line| line.to_str().ok());
    let (mut pairs, mut jar) =
        (lines.flat_map(|line| line.split(';')).map(str::trim).collect::<Vec<_>>(), CookieJar::new());
    let opened = pairs.iter().enumerate().find_map(|(at, pair)| {
        let cookie = Cookie::parse_encoded(pair.to_string()).ok().filter(|cookie| cookie.name() == name)?;
        Some((at, previous.iter().find_map(|key| jar.private(key).decrypt(cookie.clone()))?))
    });
    let Some((at, opened)) = opened else { return false };
    jar.private_mut(current).add(opened);
    let sealed = jar.get(name).map(|cookie| cookie.encoded().stripped().to_string()).unwrap_or_default();
    pairs[at] = &sealed;
    HeaderValue::try_from(pairs.join("; ")).map(|line| headers.insert(COOKIE, line)).is_ok()
}

/// Oldest first, which is how browsers send them.
pub(super) fn flashes(request: &HttpRequest) -> Vec<Flash> {
    let flash = |cookie: &Cookie<'_>| {
        Some(Flash { id: cookie.name().strip_prefix(FLASH)?.to_owned(), sealed: cookie.value().to_owned() })
    };
    request.cookies().map(|cookies| cookies.iter().filter_map(flash).collect()).unwrap_or_default()
}

/// Sets the new flash, and removes the spent one and any old ones that leave it no room.
pub(super) fn flash_changes(request: &HttpRequest, outgoing: &Outgoing, options: &Options) -> Vec<HeaderValue> {
    let header = |id: &str, value: &str, seconds: u64| {
        let cookie = Cookie::build(format!("{FLASH}{id}"), value).path(options.cookie_path()).http_only(true);
        let cookie = cookie.same_site(SameSite::Lax).max_age(Duration::seconds(seconds.cast_signed())).finish();
        HeaderValue::try_from(cookie.encoded().to_string()).ok()
    };
    let removal = |id: &str| header(id, "", 0);
    let Some(new) = &outgoing.flash else {
        return outgoing.spent_flash.as_deref().and_then(removal).into_iter().collect();
    };
    let mut changes = Vec::new();
    let (mut count, mut bytes) = (1, new.sealed.len());
    for old in flashes(request).iter().rev().filter(|old| old.id != new.id) {
        let is_spent = outgoing.spent_flash.as_ref() == Some(&old.id);
        if is_spent || count == MOST_FLASHES || bytes + old.sealed.len() > FLASH_BYTES {
            changes.extend(removal(&old.id));
        } else {
            (count, bytes) = (count + 1, bytes + old.sealed.len());
        }
    }
    changes.extend(header(&new.id, &new.sealed, Flash::LIFE.as_secs()));
    changes
}

pub(super) fn jar(request: &HttpRequest, options: &Options) -> Jar {
    let sent = request.cookies();
    Jar::new(sent.iter().flat_map(|sent| sent.iter()).map(Cookie::name_value), &options.cookie)
}

/// What the application has set or removed.
pub(super) fn own_changes(jar: &Jar, options: &Options) -> Vec<HeaderValue> {
    let header = |Change { name, value, life }| {
        let cookie = Cookie::build(name, value).path(options.cookie_path()).http_only(true).same_site(SameSite::Lax);
        let mut cookie = cookie.finish();
        cookie.set_max_age(life.map(|life| Duration::try_from(life).unwrap_or(Duration::MAX)));
        HeaderValue::try_from(cookie.encoded().to_string()).ok()
    };
    jar.take_changes().into_iter().filter_map(header).collect()
}

/// Adds `Secure` to every cookie that a response sets.
pub(super) fn mark_secure(headers: &mut HeaderMap) {
    for cookie in headers.remove(SET_COOKIE) {
        let secured = HeaderValue::from_bytes(&[cookie.as_bytes(), b"; Secure"].concat());
        headers.append(SET_COOKIE, secured.unwrap_or(cookie));
    }
}
