//! Remember-me: a cookie that fills in the username, or one that logs its user in again.
//!
//! A request that brings neither cookie, or is logged in, does no work here.

mod cookies;
mod table;
mod tokens;

pub(crate) use cookies::LoginCookies;
pub(crate) use table::migrate;
pub use tokens::{LoginToken, TokenStore};

use std::time::Duration;

use self::cookies::Kind;
use super::Identity;
use super::component::IdentityComponent;
use super::credentials::USERNAME;
use super::login::Entry;
use super::users::IdentityManager;
use crate::container::{Contexts, Scope, Use};
use crate::diagnostic::{Error, Result};
use crate::el::Expression;
use crate::reflect::Name;
use crate::{Reflect, component, methods};

const NAME: &str = "seam.security.rememberMe";
/// Set once the user has changed the box.
const CHOICE: &str = "seam.security.rememberMeChoice";
/// In bytes. A browser keeps a cookie of no more than 4096, and encoding may treble it.
const LONGEST_USERNAME: usize = 1024;

#[derive(Clone, Copy, PartialEq, Reflect)]
enum Mode {
    UsernameOnly,
    AutoLogin,
    Disabled,
}

/// `<security:remember-me>`. Its name unwraps to the user's choice.
#[component(name = "seam.security.rememberMe", scope = stateless, precedence = built_in)]
struct RememberMe {
    pub mode: Mode,
    /// Whether the box starts ticked.
    pub enabled: bool,
    pub cookie_max_age: u32,
    pub token_max_age: u32,
    pub recall_method: Option<Expression>,
    pub token_store: Option<Expression>,
}

impl Default for RememberMe {
    fn default() -> Self {
        const DAY: u32 = 24 * 3600;
        Self {
            mode: Mode::UsernameOnly,
            enabled: false,
            cookie_max_age: 365 * DAY,
            token_max_age: 30 * DAY,
            recall_method: None,
            token_store: None,
        }
    }
}

#[methods(no_handle)]
impl RememberMe {
    #[unwrap]
    fn choice(&self) -> RememberMeChoice {
        RememberMeChoice {}
    }
}

impl RememberMe {
    async fn of(contexts: &Contexts) -> Result<Self> {
        match contexts.container().component(&Name::stored(NAME)) {
            Some(component) => contexts.instance_of(component).await?.value().to(),
            None => Ok(Self { mode: Mode::Disabled, ..Self::default() }),
        }
    }

    fn cookie_life(&self) -> Duration {
        Duration::from_secs(self.cookie_max_age.into())
    }
}

/// `rememberMe`, for expressions.
#[derive(Clone, Reflect)]
struct RememberMeChoice {}

#[methods(no_handle)]
impl RememberMeChoice {
    pub async fn is_enabled(&self, identity: Use<Identity>) -> Result<bool> {
        identity.wants_remembering().await
    }

    pub async fn set_enabled(&self, enabled: bool, identity: Use<Identity>) -> Result<()> {
        if identity.wants_remembering().await? == enabled {
            return Ok(());
        }
        identity.0.set(Scope::Session, CHOICE, enabled).await?;
        identity.0.announce("seam.security.rememberMe", Vec::new()).await
    }

    pub fn is_auto_logged_in(&self, identity: Use<Identity>) -> bool {
        identity.is_auto_logged_in()
    }
}

impl Identity {
    /// Whether a remember-me token logged the user in, who has then given no password in this session.
    pub fn is_auto_logged_in(&self) -> bool {
        self.principal().is_some_and(|principal| principal.is_recalled)
    }

    async fn wants_remembering(&self) -> Result<bool> {
        if let Some(chosen) = self.0.get(Scope::Session, CHOICE).await? {
            return Ok(chosen);
        }
        let (settings, cookies) = (RememberMe::of(&self.0).await?, LoginCookies::of(&self.0));
        let is_remembered = match settings.mode {
            Mode::UsernameOnly => cookies.get(Kind::Username).is_some(),
            Mode::AutoLogin => cookies.get(Kind::Token).is_some(),
            Mode::Disabled => return Ok(false),
        };
        Ok(is_remembered || settings.enabled || IdentityComponent::of(&self.0).await?.remember_me)
    }

    /// Sets or removes the cookie after a login, as the box says.
    pub(super) async fn remember(&self, username: &str) -> Result<()> {
        let Some(cookies) = self.0.locals().find::<LoginCookies>() else { return Ok(()) };
        let (settings, is_wanted) = (RememberMe::of(&self.0).await?, self.wants_remembering().await?);
        self.forget_token().await?;
        match settings.mode {
            Mode::UsernameOnly if is_wanted && username.len() <= LONGEST_USERNAME => {
                cookies.set(Kind::Username, username, settings.cookie_life());
            }
            Mode::AutoLogin if is_wanted && self.has_own_user() => self.issue_token(&settings, username).await?,
            _ => cookies.remove(Kind::Username),
        }
        Ok(())
    }

    /// Acts on the cookies of a request that is not logged in, before anything is checked. An error
    /// leaves it anonymous.
    pub(crate) async fn welcome_back(&self) {
        let has_cookies = self.0.locals().find::<LoginCookies>().is_some_and(|cookies| cookies.were_sent());
        if has_cookies
            && !self.has_own_user()
            && let Err(error) = Box::pin(self.act_on_cookies()).await
        {
            tracing::error!("a user was not remembered: {error}");
        }
    }

    async fn act_on_cookies(&self) -> Result<()> {
        let (settings, cookies) = (RememberMe::of(&self.0).await?, LoginCookies::of(&self.0));
        match (settings.mode, cookies.get(Kind::Username), cookies.get(Kind::Token)) {
            (Mode::UsernameOnly, Some(name), _) if name.len() <= LONGEST_USERNAME => self.suggest_username(&name).await,
            (Mode::AutoLogin, _, Some(token)) => self.recall(&settings, &token).await,
            _ => Ok(()),
        }
    }

    async fn recall(&self, settings: &RememberMe, cookie: &str) -> Result<()> {
        let Some(username) = self.redeem_token(settings, cookie).await? else {
            LoginCookies::of(&self.0).remove(Kind::Token);
            return Ok(());
        };
        self.0.announce("seam.security.quietLogin", Vec::new()).await?;
        let open = self.open_attempt(None).await?;
        let account = match &settings.recall_method {
            Some(method) => {
                self.set_credential(USERNAME, &username).await?;
                self.ask(method, &username).await?
            }
            None => IdentityManager::of(&self.0).account(&username).await?.map(|found| self.with_held_roles(found)),
        };
        drop(open);
        match account {
            Some(account) => self.establish(account, Entry::Recalled).await,
            None => self.forget_token().await,
        }
    }
}

/// Refuses `autoLogin` without a place for its tokens, or a way to load their users.
pub(super) async fn check(contexts: &Contexts) -> Result<()> {
    let checked = async {
        let settings = RememberMe::of(contexts).await?;
        if settings.mode != Mode::AutoLogin {
            return Ok(());
        }
        tokens::store(contexts, &settings)?;
        match &settings.recall_method {
            Some(method) if method.as_literal().is_some() => Err(Error::msg("write `recall-method` as `#{…}`")),
            None if !IdentityManager::of(contexts).is_configured().await? => Err(Error::msg(
                "`autoLogin` has to load a user without their password; configure an identity store, \
                 or name a method that does as `recall-method=\"#{…}\"`",
            )),
            _ => Ok(()),
        }
    };
    let place = contexts.container().component(&Name::stored(NAME)).and_then(|component| component.configuration());
    checked.await.map_err(|error| place.into_iter().fold(error, Error::at))
}
