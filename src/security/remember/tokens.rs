//! Issues, redeems and revokes the tokens of `autoLogin`.
//!
//! A cookie is a selector, which finds the token, and a validator, of which only the hash is stored.
//! Each use replaces the validator, so when two browsers hold one token, the second gives that away.

use std::any::TypeId;
use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use subtle::ConstantTimeEq;

use super::cookies::{Kind, LoginCookies};
use super::table::TokenTable;
use super::{Mode, RememberMe};
use crate::container::{Component, Contexts};
use crate::data::Transaction;
use crate::diagnostic::{Error, Result};
use crate::reflect::{Name, Value};
use crate::security::Identity;
use crate::security::revocation::Fate;
use crate::state::{Records, digest, random_id};
use crate::{Reflect, methods};

/// How long the previous validator is good, for requests that were on their way.
const GRACE: TimeDelta = TimeDelta::seconds(30);
/// The lengths of 15 and of 32 random bytes, as text.
const SELECTOR: usize = 20;
const VALIDATOR: usize = 43;

/// Keeps the tokens of remember-me. The built-in one is the table `seam_token`, and a component of
/// the application's that implements this takes its place.
///
/// The framework judges a cookie against what [`find`](Self::find) gives, so a store compares no secret.
#[methods]
pub trait TokenStore {
    /// Stores a new token. It is a good moment to delete those that have expired.
    async fn create(&self, token: LoginToken) -> Result<()>;

    /// The token with this selector, expired or not.
    async fn find(&self, selector: String) -> Result<Option<LoginToken>>;

    /// Stores the token's new `hashes`, if those that are stored are still `replaces`, and says whether
    /// it did. Of two calls side by side, only one may succeed.
    async fn renew(&self, token: LoginToken, replaces: String) -> Result<bool>;

    /// Deletes a token, if it exists.
    async fn revoke(&self, selector: String) -> Result<()>;

    /// Deletes all the user's tokens, in whichever case they spell the name.
    async fn revoke_all(&self, username: String) -> Result<()>;
}

/// What a [`TokenStore`] keeps for one browser.
#[derive(Clone, Reflect)]
#[non_exhaustive]
pub struct LoginToken {
    /// Its key: 20 ASCII characters.
    #[reflect(secret)]
    pub selector: String,
    /// Whom it logs in.
    pub username: String,
    /// The SHA-256 of its validator and of the previous one: up to 128 ASCII characters.
    #[reflect(secret)]
    pub hashes: String,
    /// When it stops being good.
    pub expires: DateTime<Utc>,
}

impl LoginToken {
    /// From the fields, in their order.
    pub fn new(selector: String, username: String, hashes: String, expires: DateTime<Utc>) -> Self {
        Self { selector, username, hashes, expires }
    }

    /// The current hash, and the previous one if that is still good.
    fn good_hashes(&self, now: DateTime<Utc>) -> (&str, Option<&str>) {
        let mut parts = self.hashes.split(' ');
        let (current, previous) = (parts.next().unwrap_or_default(), parts.next());
        let until = parts.next().and_then(|until| until.parse::<i64>().ok());
        (current, previous.filter(|_| until.is_some_and(|until| now.timestamp_millis() <= until)))
    }
}

impl Identity {
    pub(super) async fn issue_token(&self, settings: &RememberMe, username: &str) -> Result<()> {
        let (selector, validator) = (random_id(15), random_id(32));
        let expires = self.0.container().clock.now() + TimeDelta::seconds(settings.token_max_age.into());
        let token = LoginToken::new(selector, username.to_owned(), digest(&validator, 32), expires);
        self.ask_store(settings, "create", vec![token.clone().into_value()]).await?;
        self.send_token(settings, &token, &validator);
        Ok(())
    }

    fn send_token(&self, settings: &RememberMe, token: &LoginToken, validator: &str) {
        let left = (token.expires - self.0.container().clock.now()).to_std().unwrap_or(Duration::ZERO);
        let life = Duration::from_secs(left.as_secs_f64().ceil() as u64).min(settings.cookie_life());
        LoginCookies::of(&self.0).set(Kind::Token, &format!("{}.{validator}", token.selector), life);
    }

    /// Whose the cookie is, if it is good. It runs outside a transaction, so nothing undoes what it writes.
    pub(super) async fn redeem_token(&self, settings: &RememberMe, cookie: &str) -> Result<Option<String>> {
        let Some((selector, validator)) = parts(cookie) else { return Ok(None) };
        let (container, hash) = (self.0.container(), digest(validator, 32));
        let is = |stored: &str, hash: &str| bool::from(stored.as_bytes().ct_eq(hash.as_bytes()));
        // It follows from this one and the application's key, so parallel requests all send the same, and
        // it does not matter which of their responses the browser gets, or in what order.
        let next = digest(&container.services.get::<Records>()?.keys.sign("remember-me", validator.as_bytes()), 32);
        let next_hash = digest(&next, 32);
        for _ in 0..2 {
            let now = container.clock.now();
            let found: Option<LoginToken> = self.ask_store(settings, "find", vec![selector.into()]).await?.to()?;
            let Some(token) = found.filter(|token| token.expires > now) else { return Ok(None) };
            let (current, previous) = token.good_hashes(now);
            let is_repeat = !is(current, &hash);
            if !is_repeat {
                let hashes = format!("{next_hash} {hash} {}", (now + GRACE).timestamp_millis());
                let arguments = vec![LoginToken { hashes, ..token.clone() }.into_value(), token.hashes.as_str().into()];
                if !self.ask_store(settings, "renew", arguments).await?.to::<bool>()? {
                    continue;
                }
            } else if !previous.is_some_and(|previous| is(previous, &hash)) {
                tracing::warn!(
                    username = token.username,
                    "a remember-me token was copied, so all the user's are revoked"
                );
                self.revoke_tokens(&token.username).await?;
                return self.reach_sessions(&token.username, &Fate::EndRecalled).await.map(|()| None);
            }
            if !is_repeat || is(current, &next_hash) {
                self.send_token(settings, &token, &next);
            }
            return Ok(Some(token.username));
        }
        Err(Error::msg("the token store did not renew a token that is unchanged"))
    }

    /// Revokes this browser's token, and removes its cookie.
    pub(in crate::security) async fn forget_token(&self) -> Result<()> {
        let cookies = LoginCookies::of(&self.0);
        let Some(cookie) = cookies.get(Kind::Token) else { return Ok(()) };
        cookies.remove(Kind::Token);
        match parts(&cookie) {
            Some((selector, _)) => self.revoke_for_good("revoke", selector).await,
            None => Ok(()),
        }
    }

    pub(in crate::security) async fn revoke_tokens(&self, username: &str) -> Result<()> {
        self.revoke_for_good("revokeAll", username).await
    }

    /// In the transaction, so that no crash parts it from its cause, and again if that rolls back.
    async fn revoke_for_good(&self, method: &'static str, argument: &str) -> Result<()> {
        let (settings, transaction) = (RememberMe::of(&self.0).await?, Transaction::of(&self.0));
        if settings.mode != Mode::AutoLogin {
            return Ok(());
        }
        if transaction.is_active() {
            let (identity, settings, argument) = (self.clone(), settings.clone(), argument.to_owned());
            transaction.after_completion(async move |committed| match committed {
                true => Ok(()),
                false => identity.ask_store(&settings, method, vec![argument.into()]).await.map(drop),
            })?;
        }
        self.ask_store(&settings, method, vec![argument.into()]).await.map(drop)
    }

    async fn ask_store(&self, settings: &RememberMe, method: &str, arguments: Vec<Value>) -> Result<Value> {
        let store = self.0.instance_of(store(&self.0, settings)?).await?;
        // Its entities may be restricted, and nobody is logged in yet.
        self.as_system(self.0.call(store, &Name::new(method), arguments)).await
    }
}

fn parts(cookie: &str) -> Option<(&str, &str)> {
    let fits = |text: &str, length| {
        text.len() == length && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
    };
    cookie.split_once('.').filter(|(selector, validator)| fits(selector, SELECTOR) && fits(validator, VALIDATOR))
}

/// The one that `token-store` names, else the application's only one, else the table.
pub(super) fn store<'a>(contexts: &'a Contexts, settings: &RememberMe) -> Result<&'a Component> {
    let container = contexts.container();
    let all = container.of_type(TypeId::of::<dyn TokenStore>()).iter().filter_map(|name| container.component(name));
    if let Some(named) = &settings.token_store {
        let name = named.text().trim().trim_start_matches("#{").trim_end_matches('}').trim();
        let name = container.full_name(&Name::new(name));
        let unfit = || Error::msg(format!("`{named}` is no component that implements `TokenStore`"));
        return all.into_iter().find(|store| store.name == name).ok_or_else(unfit);
    }
    let (table, own): (Vec<_>, Vec<_>) = all.partition(|store| store.info.id == TypeId::of::<TokenTable>());
    match (&own[..], &table[..]) {
        ([only], _) | ([], [only, ..]) => Ok(only),
        ([], []) => Err(Error::msg("`autoLogin` needs a token store, and none is installed")),
        _ => Err(Error::msg("several components implement `TokenStore`; name one as `token-store=\"#{…}\"`")),
    }
}
