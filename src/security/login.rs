//! Logging in and out.
//!
//! Every kind of login ends in [`Identity::establish`], which gives the session a new cookie.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::authenticators::Refusal;
use super::component::IDENTITY;
use super::credentials::{CREDENTIALS, PASSWORD, USERNAME};
use super::identity::{PRINCIPAL, Principal};
use super::revocation::owner;
use super::throttle::Throttle;
use super::users::{Account, IdentityManager};
use super::{Identity, Proof};
use crate::container::{Context as _, Contexts, Scope};
use crate::conversation::Messages;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::i18n::Message;
use crate::reflect::{Name, Value};
use crate::state::Session;

/// How a quiet login ended.
pub(crate) enum Verdict {
    Accepted,
    Refused,
    /// For this much longer.
    Throttled(Duration),
    /// There was no capacity to check it.
    Busy,
}

/// How a user comes to be logged in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entry {
    /// By an action.
    Asked,
    /// By what came with the request, as it may with several at once.
    Quiet,
    /// The same, by a remember-me token.
    Recalled,
}

/// Whether this request has had its `try_login`.
#[derive(Default)]
struct Tried(AtomicBool);

impl Identity {
    /// Tries the credentials with the application's authenticators, and says whether a user is
    /// logged in now. A success gives the session a new id.
    pub async fn login(&self) -> Result<bool> {
        let (contexts, messages) = (&self.0, Messages::of(&self.0));
        if self.has_own_user() {
            self.set_credential(PASSWORD, "").await?;
            messages.warn(Message::key("seam.AlreadyLoggedIn"));
            contexts.announce("seam.security.alreadyLoggedIn", Vec::new()).await?;
            return Ok(true);
        }
        match Box::pin(self.attempt(None)).await? {
            Ok(account) => {
                let name = account.name.clone();
                self.establish(account, Entry::Asked).await?;
                messages.info(Message::key("seam.loginSuccessful").arg(name.clone()));
                contexts.announce("seam.security.loginSuccessful", Vec::new()).await?;
                Box::pin(self.remember(&name)).await.map(|()| true)
            }
            Err(refusal) => {
                match Verdict::of(&refusal) {
                    Verdict::Throttled(_) => messages.warn(Message::key("seam.loginThrottled")),
                    Verdict::Busy => messages.warn(Message::key("seam.loginBusy")),
                    _ => messages.info(Message::key("seam.loginFailed")),
                }
                let cause = refusal.into_error().to_string();
                contexts.announce("seam.security.loginFailed", vec![cause.into()]).await.map(|()| false)
            }
        }
    }

    /// Logs in with no message if `credentials` holds a name and a password, and says whether a user
    /// is logged in now. It tries once per request. A remember-me token is tried when the request begins.
    pub async fn try_login(&self) -> Result<bool> {
        if self.has_own_user() {
            return Ok(true);
        }
        if self.credential(USERNAME).await?.is_empty()
            || self.credential(PASSWORD).await?.is_empty()
            || self.with_draft(|_| ()).is_some()
            || self.0.locals().get_or_default::<Tried>().0.swap(true, Ordering::Relaxed)
        {
            return Ok(false);
        }
        Ok(matches!(self.quietly(None, Entry::Asked).await?, Verdict::Accepted))
    }

    /// Logs a user in with no check, for one whom something else has vouched for. It raises
    /// `postAuthenticate` and `loginSuccessful`, and shows no message. If somebody is logged in
    /// already, it changes nothing and gives `false`.
    pub async fn log_in_as(&self, username: &str, roles: impl IntoIterator<Item = impl Into<String>>) -> Result<bool> {
        if username.is_empty() {
            return Err(Error::new(ErrorKind::Login, "a user cannot log in without a name"));
        }
        if self.has_own_user() {
            return Ok(false);
        }
        let roles = roles.into_iter().map(Into::into).filter(|role: &String| !role.is_empty()).collect();
        self.establish(Account { name: username.to_owned(), roles }, Entry::Asked).await?;
        self.0.announce("seam.security.loginSuccessful", Vec::new()).await.map(|()| true)
    }

    /// As [`log_in_as`](Self::log_in_as), with the roles that `identityManager` has for the user.
    /// It gives `false` for one who is unknown or disabled.
    pub async fn log_in_registered(&self, username: &str) -> Result<bool> {
        match IdentityManager::of(&self.0).account(username).await? {
            Some(account) => self.log_in_as(&account.name, account.roles).await,
            None => Ok(false),
        }
    }

    /// For HTTP authentication. Unless `keeps_session`, a session that is not stored yet never will be.
    pub(crate) async fn log_in_quietly(&self, proof: Proof, keeps_session: bool) -> Result<Verdict> {
        if self.has_own_user() {
            return Ok(Verdict::Accepted);
        }
        let session = self.0.locals().get::<Session>()?;
        let is_stored = session.head("").is_some();
        if !keeps_session && !is_stored {
            session.abandon();
        }
        let verdict = self.quietly(Some(proof), Entry::Quiet).await?;
        if !matches!(verdict, Verdict::Accepted) {
            // Or each wrong guess would be a reason to store the session.
            self.set_credential(USERNAME, "").await?;
        }
        Ok(verdict)
    }

    async fn quietly(&self, proof: Option<Proof>, entry: Entry) -> Result<Verdict> {
        self.0.announce("seam.security.quietLogin", Vec::new()).await?;
        match Box::pin(self.attempt(proof)).await? {
            Ok(account) => self.establish(account, entry).await.map(|()| Verdict::Accepted),
            Err(refusal) => Ok(Verdict::of(&refusal)),
        }
    }

    /// Makes the account the session's user, unless an observer of `postAuthenticate` fails.
    pub(super) async fn establish(&self, account: Account, entry: Entry) -> Result<()> {
        let (contexts, session) = (&self.0, self.0.locals().get::<Session>()?);
        if entry != Entry::Asked {
            session.move_if_empty();
        }
        self.seat(Principal { name: account.name, roles: account.roles, is_recalled: entry == Entry::Recalled })
            .await?;
        if !contexts.has_listener("seam.security.postAuthenticate") {
            return Ok(());
        }
        let announced =
            async { contexts.announce("seam.security.postAuthenticate", vec![contexts.lookup(IDENTITY).await?]).await };
        announced.await.inspect_err(|_| session.set(&Name::stored(PRINCIPAL), Value::Null))
    }

    /// Makes the principal the session's user under a new cookie, with no check and no event.
    pub(super) async fn seat(&self, principal: Principal) -> Result<()> {
        let owner = owner(&principal.name);
        self.0.set(Scope::Session, PRINCIPAL, principal).await?;
        self.0.locals().get::<Session>().map(|session| session.renew(owner))
    }

    /// Forgets the user, revokes this browser's remember-me token, and destroys the session with its
    /// conversations when the request ends. If nobody is logged in, it only forgets a validated OpenID.
    pub async fn logout(&self) -> Result<()> {
        self.forget_provider().await?;
        if !self.has_own_user() {
            return Ok(());
        }
        self.invalidate_session()?;
        self.0.remove(Scope::Session, PRINCIPAL).await?;
        Box::pin(self.forget_token()).await?;
        if let Some(credentials) = self.0.container().component(&Name::stored(CREDENTIALS)) {
            self.0.remove(credentials.scope, CREDENTIALS).await?;
        }
        self.0.announce("seam.security.loggedOut", Vec::new()).await
    }

    /// Destroys the session with its conversations when the request ends, logged in or not.
    pub fn invalidate_session(&self) -> Result<()> {
        self.0.locals().get::<Session>()?.invalidate();
        Ok(())
    }

    /// Whether the session itself is logged in, whomever the running code acts as.
    pub(super) fn has_own_user(&self) -> bool {
        self.0.is_set(Scope::Session, PRINCIPAL)
    }
}

impl Verdict {
    fn of(refusal: &Refusal) -> Self {
        match refusal {
            Refusal::Locked(left) => Self::Throttled(*left),
            Refusal::Failed(cause) if cause.kind() == ErrorKind::Unavailable => Self::Busy,
            Refusal::Failed(_) => Self::Refused,
        }
    }
}

/// Sets logins up, so that a mistake stops start-up rather than the first of them.
async fn prepare(contexts: &Contexts) -> Result<()> {
    let container = contexts.container();
    container.services.insert(Arc::new(Throttle::new(&container.config, container.clock.clone())?));
    super::credentials::prepare(contexts)?;
    super::component::check(contexts).await?;
    super::remember::check(contexts).await
}

/// Creates the hasher once, so that a bad cost stops start-up rather than the first login.
pub(crate) async fn check_configuration(contexts: &Contexts) -> Result<()> {
    prepare(contexts).await?;
    let hasher: Value = contexts.lookup("seam.security.passwordHash").await?;
    let checked = hasher.downcast_ref::<super::Argon2Hasher>().map_or(Ok(()), |hasher| hasher.algorithm().map(drop));
    let component = contexts.container().component(&crate::reflect::Name::new("seam.security.passwordHash"));
    let place = component.and_then(|component| component.configuration());
    checked.map_err(|error| place.into_iter().fold(error, crate::diagnostic::Error::at))
}
