//! One request's view of its session: who is logged in, the CSRF token, flash messages and the open tabs.
//!
//! A token is the session's secret, then what the form or link is for: `SECRET.select.7`.

use std::future::{Ready, ready};

use actix_session::{Session, SessionExt};
use actix_web::cookie::{Cookie, CookieJar, SameSite};
use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpRequest, HttpResponse, web};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::Utc;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use subtle::ConstantTimeEq;
use tera::Context;

use super::Site;
use super::entities::hotel;
use super::failure::Failure;
use super::stay::Stay;
use super::view::{random_text, redirect};

const MOST_TABS: usize = 64;
const FLASH: &str = "flash";

#[derive(Serialize, Deserialize)]
pub struct User {
    pub id: i64,
    pub name: String,
    /// When the session's expiry was last put off.
    pub seen: i64,
}

/// The booking that one browser tab is making.
#[derive(Serialize, Deserialize)]
pub struct Tab {
    pub began: i64,
    pub hotel: hotel::Model,
    pub stay: Option<Stay>,
}

pub struct Visit {
    pub site: web::Data<Site>,
    pub session: Session,
    request: HttpRequest,
}

impl FromRequest for Visit {
    type Error = actix_web::Error;
    type Future = Ready<Result<Self, Self::Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let site = request.app_data::<web::Data<Site>>().expect("`serve` sets it").clone();
        ready(Ok(Self { site, session: request.get_session(), request: request.clone() }))
    }
}

impl Visit {
    /// Unlike `Session::get`, it does not copy the JSON first.
    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        T::deserialize(self.session.entries().get(key)?).ok()
    }

    pub fn user(&self) -> Result<User, Failure> {
        let mut user: User = self.get("user").ok_or(Failure::NotLoggedIn)?;
        // Putting the expiry off at every request would make every request a write.
        let now = Utc::now().timestamp();
        if now - user.seen > 60 {
            user.seen = now;
            self.session.insert("user", &user)?;
        }
        Ok(user)
    }

    /// No value that we put in an address needs decoding.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.request.query_string().split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    }

    /// Gives the verb and the argument of a token from this session.
    pub fn verify<'a>(&self, token: &'a str) -> Result<(&'a str, &'a str), Failure> {
        let mut parts = token.splitn(3, '.');
        let [secret, verb, argument] = std::array::from_fn(|_| parts.next().unwrap_or(""));
        match self.session.entries().get("csrf").and_then(|own| own.as_str()) {
            Some(own) if own.as_bytes().ct_eq(secret.as_bytes()).into() => Ok((verb, argument)),
            _ => Err(Failure::Forged),
        }
    }

    /// The tab that the address names, with its id.
    pub fn tab(&self) -> Result<(&str, Tab), Failure> {
        let id = self.parameter("cid").ok_or(Failure::NoBooking)?;
        Ok((id, self.get(&format!("tab.{id}")).ok_or(Failure::NoBooking)?))
    }

    /// The newest comes first.
    pub fn tabs(&self) -> Vec<(String, Tab)> {
        let entries = self.session.entries();
        let read = |(key, tab): (&String, _)| Some((key.strip_prefix("tab.")?.to_owned(), Tab::deserialize(tab).ok()?));
        let mut tabs: Vec<_> = entries.iter().filter_map(read).collect();
        tabs.sort_by_key(|(_, tab)| -tab.began);
        tabs
    }

    /// Gives the new tab's id. The oldest tab makes room for it.
    pub fn open_tab(&self, hotel: hotel::Model) -> Result<String, Failure> {
        if self.session.entries().len() >= MOST_TABS {
            self.tabs().iter().skip(MOST_TABS - 1).for_each(|(id, _)| self.close_tab(id));
        }
        let id = random_text::<9>()?;
        self.keep_tab(&id, &Tab { began: Utc::now().timestamp_millis(), hotel, stay: None })?;
        Ok(id)
    }

    pub fn keep_tab(&self, id: &str, tab: &Tab) -> Result<(), Failure> {
        Ok(self.session.insert(format!("tab.{id}"), tab)?)
    }

    pub fn close_tab(&self, id: &str) {
        self.session.remove(&format!("tab.{id}"));
    }

    /// The message travels in a signed cookie, so that showing it does not write to the session.
    pub fn redirect_with(&self, to: &str, message: &str) -> Result<HttpResponse, Failure> {
        let mut jar = CookieJar::new();
        let cookie = Cookie::build(FLASH, URL_SAFE_NO_PAD.encode(message));
        jar.signed_mut(&self.site.key).add(cookie.path("/").http_only(true).same_site(SameSite::Lax).finish());
        let mut response = redirect(to);
        jar.delta().try_for_each(|cookie| response.add_cookie(cookie))?;
        Ok(response)
    }

    /// Renders a page, after adding what the layout shows.
    pub fn page(&self, name: &str, user: Option<&User>, mut context: Context) -> Result<HttpResponse, Failure> {
        if !self.session.contains_key("csrf") {
            self.session.insert("csrf", random_text::<18>()?)?;
        }
        context.insert("csrf", &self.session.entries().get("csrf"));
        context.insert("user", &user.map(|user| &user.name));
        context.insert("here", &self.request.uri().path_and_query().map(|here| here.as_str()));
        let Some(flash) = self.request.cookie(FLASH) else { return self.site.views.page(name, &context) };
        let genuine = CookieJar::new().signed(&self.site.key).verify(flash);
        let message = genuine.and_then(|flash| URL_SAFE_NO_PAD.decode(flash.value()).ok());
        context.insert("message", &message.and_then(|bytes| String::from_utf8(bytes).ok()));
        let mut response = self.site.views.page(name, &context)?;
        response.add_removal_cookie(&Cookie::build(FLASH, "").path("/").finish())?;
        Ok(response)
    }
}
