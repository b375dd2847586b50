//! Logging in and out.

use std::collections::BTreeSet;

use super::identity::{Attempt, PRINCIPAL, Principal};
use super::{Credentials, Identity};
use crate::container::{Contexts, Scope, Use, locked};
use crate::conversation::Messages;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;
use crate::i18n::Message;
use crate::reflect::Value;
use crate::state::Session;
use crate::{component, el, methods};

const CREDENTIALS: &str = "seam.security.credentials";

impl Identity {
    /// Tries the credentials with the application's authenticator, and says whether a user is
    /// logged in now. A success gives the session a new id.
    pub async fn login(&self) -> Result<bool> {
        let (contexts, messages) = (&self.0, Messages::of(&self.0));
        let clear_password =
            async || contexts.evaluator(&[]).assign(&el!("#{seam.security.credentials.password}"), "".into()).await;
        if self.is_logged_in() {
            clear_password().await?;
            messages.warn(Message::key("seam.AlreadyLoggedIn"));
            contexts.announce("seam.security.alreadyLoggedIn", Vec::new()).await?;
            return Ok(true);
        }
        let name = contexts.evaluator(&[]).value(&el!("#{seam.security.credentials.username}")).await?.to_string();
        contexts.announce("seam.security.preAuthenticate", Vec::new()).await?;
        let verdict = self.authenticate().await;
        clear_password().await?;
        let roles = match verdict {
            Ok(roles) => roles,
            Err(cause) => {
                if cause.kind() != ErrorKind::Login {
                    tracing::error!("a login failed, because its check did: {cause}");
                }
                messages.info(Message::key("seam.loginFailed"));
                contexts.announce("seam.security.loginFailed", vec![cause.to_string().into()]).await?;
                return Ok(false);
            }
        };
        contexts.set(Scope::Session, PRINCIPAL, Principal { name: name.clone(), roles }).await?;
        contexts.locals().get::<Session>()?.renew();
        contexts
            .announce("seam.security.postAuthenticate", vec![contexts.lookup("seam.security.identity").await?])
            .await?;
        messages.info(Message::key("seam.loginSuccessful").arg(name));
        contexts.announce("seam.security.loginSuccessful", Vec::new()).await?;
        Ok(true)
    }

    /// The roles that the authenticator granted, if it accepted.
    async fn authenticate(&self) -> Result<BTreeSet<String>> {
        let method = self
            .0
            .lookup::<Value>("seam.security.identity")
            .await?
            .downcast_ref::<IdentityComponent>()
            .and_then(|identity| identity.authenticate_method.clone());
        let method = method.ok_or_else(|| Error::msg("no authenticator is configured; add `<security:identity authenticate-method=\"#{…}\"/>` to components.xml"))?;
        let attempt = self.0.locals().get_or_default::<Attempt>();
        *locked(&attempt.0) = Some(BTreeSet::new());
        let verdict = self.0.evaluator(&[]).act(&method).await;
        let roles = locked(&attempt.0).take().unwrap_or_default();
        match verdict? {
            Value::Bool(true) => Ok(roles),
            Value::Bool(false) => Err(Error::new(ErrorKind::Login, "the credentials were refused")),
            other => Err(Error::msg(format!("`{method}` must give a `bool`, not {}", other.kind()))),
        }
    }

    /// Forgets the user, and destroys the session with its conversations when the request ends.
    /// It does nothing if nobody is logged in.
    pub async fn logout(&self) -> Result<()> {
        if !self.is_logged_in() {
            return Ok(());
        }
        self.invalidate_session()?;
        self.0.remove(Scope::Session, PRINCIPAL).await?;
        self.0.remove(Scope::Session, CREDENTIALS).await?;
        self.0.announce("seam.security.loggedOut", Vec::new()).await
    }

    /// Destroys the session with its conversations when the request ends, logged in or not.
    pub fn invalidate_session(&self) -> Result<()> {
        self.0.locals().get::<Session>()?.invalidate();
        Ok(())
    }
}

/// `identity`, for expressions and `<security:identity>`.
#[component(name = "seam.security.identity", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct IdentityComponent {
    #[reflect(read_only)]
    pub authenticate_method: Option<Expression>,
}

#[methods(no_handle)]
impl IdentityComponent {
    pub fn is_logged_in(&self, identity: Use<Identity>) -> bool {
        identity.is_logged_in()
    }

    pub fn principal(&self, identity: Use<Identity>) -> Option<Principal> {
        identity.principal()
    }

    pub fn username(&self, identity: Use<Identity>) -> Option<String> {
        identity.username()
    }

    pub async fn login(&self, identity: Use<Identity>) -> Result<Option<&'static str>> {
        Ok(identity.login().await?.then_some("loggedIn"))
    }

    pub async fn logout(&self, identity: Use<Identity>) -> Result<()> {
        identity.logout().await
    }

    pub fn has_role(&self, role: &str, identity: Use<Identity>) -> bool {
        identity.has_role(role)
    }

    pub async fn has_permission(&self, target: Value, action: &str, identity: Use<Identity>) -> bool {
        identity.has_permission(target, action).await
    }

    pub async fn check_role(&self, role: &str, identity: Use<Identity>) -> Result<()> {
        identity.check_role(role).await
    }

    pub async fn check_permission(&self, target: Value, action: &str, identity: Use<Identity>) -> Result<()> {
        identity.check_permission(target, action).await
    }
}

/// `session`, for expressions.
#[component(name = "seam.web.session", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct SessionComponent {}

#[methods(no_handle)]
impl SessionComponent {
    pub fn invalidate(&self, identity: Use<Identity>) -> Result<()> {
        identity.invalidate_session()
    }
}

impl Credentials {
    /// For calling an authenticator directly, as a unit test does.
    pub fn new(username: impl Into<String>, password: impl Into<String>) -> Self {
        Self { username: username.into(), password: password.into() }
    }
}

/// Creates the hasher once, so that a bad cost stops start-up rather than the first login.
pub(crate) async fn check_configuration(contexts: &Contexts) -> Result<()> {
    let hasher: Value = contexts.lookup("seam.security.passwordHash").await?;
    let checked = hasher.downcast_ref::<super::Argon2Hasher>().map_or(Ok(()), |hasher| hasher.algorithm().map(drop));
    let component = contexts.container().component(&crate::reflect::Name::new("seam.security.passwordHash"));
    let place = component.and_then(|component| component.configuration());
    checked.map_err(|error| place.into_iter().fold(error, crate::diagnostic::Error::at))
}
