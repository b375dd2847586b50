//! One attempt to log in: the throttle, then each authenticator in turn.
//!
//! It ends in an account or a refusal, and changes no principal. Whatever goes wrong refuses.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use super::Identity;
use super::component::IdentityComponent;
use super::credentials::{PASSWORD, USERNAME};
use super::throttle::{Barred, Pass};
use super::users::{Account, IdentityManager};
use crate::container::{Contexts, locked};
use crate::diagnostic::{Error, ErrorKind, Result, suggest};
use crate::el::Expression;
use crate::reflect::{Name, Value};

const MANAGER: &str = "seam.security.identityManager";

/// What a client offers to show who it is.
pub(crate) enum Proof {
    Password {
        username: String,
        password: String,
    },
    /// `check` says whether the client knows a secret.
    Digest {
        username: String,
        check: Box<dyn Fn(&str) -> bool + Send + Sync>,
    },
    Bearer(String),
}

/// Why an attempt failed.
pub(super) enum Refusal {
    Locked(Duration),
    Failed(Error),
}

/// What the running authenticator is asked, and what it has said so far.
#[derive(Default)]
pub(super) struct Attempt(pub Mutex<Option<Draft>>);

/// It counts only if the authenticator accepts.
#[derive(Default)]
pub(super) struct Draft {
    proof: Option<Arc<Proof>>,
    name: Option<String>,
    pub roles: BTreeSet<String>,
}

/// Ends the attempt, after a panic too.
pub(super) struct Open(Arc<Attempt>);

impl Drop for Open {
    fn drop(&mut self) {
        locked(&self.0.0).take();
    }
}

impl Proof {
    pub(super) fn username(&self) -> Option<&str> {
        match self {
            Self::Password { username, .. } | Self::Digest { username, .. } => Some(username),
            Self::Bearer(_) => None,
        }
    }
}

impl Refusal {
    pub fn into_error(self) -> Error {
        match self {
            Self::Locked(left) => Barred::Locked(left).into_error(),
            Self::Failed(error) => error,
        }
    }
}

impl Identity {
    /// For an authenticator: whether the client has shown that it knows `secret`. Under HTTP Digest this is
    /// the only way to tell. Otherwise it compares the password, in constant time. Nobody knows an empty
    /// secret, so that can stand for an unknown user's.
    pub fn validate_password(&self, secret: &str) -> bool {
        let is_known = match self.proof().as_deref() {
            Some(Proof::Password { password, .. }) => {
                Sha256::digest(password)[..].ct_eq(&Sha256::digest(secret)).into()
            }
            Some(Proof::Digest { check, .. }) => check(secret),
            Some(Proof::Bearer(_)) | None => false,
        };
        is_known && !secret.is_empty()
    }

    /// For an authenticator: the token of a request under HTTP bearer authentication.
    pub fn bearer_token(&self) -> Option<String> {
        if let Proof::Bearer(token) = &*self.proof()? { Some(token.clone()) } else { None }
    }

    /// For an authenticator: names the user whom it is about to accept, such as a token's owner, or the
    /// stored spelling of a name that was typed in another case. Anywhere else it does nothing.
    pub fn name_user(&self, username: &str) {
        self.with_draft(|draft| draft.name = Some(username.to_owned()));
    }

    /// `None` unless an attempt is under way.
    pub(super) fn with_draft<T>(&self, work: impl FnOnce(&mut Draft) -> T) -> Option<T> {
        locked(&self.0.locals().find::<Attempt>()?.0).as_mut().map(work)
    }

    fn proof(&self) -> Option<Arc<Proof>> {
        self.with_draft(|draft| draft.proof.clone())?
    }

    /// From here on roles are held back.
    pub(super) async fn open_attempt(&self, proof: Option<Arc<Proof>>) -> Result<Open> {
        if self.with_draft(|_| ()).is_some() {
            return Err(Error::new(ErrorKind::IllegalState, "a login cannot begin while another is being checked"));
        }
        let open = Open(self.0.locals().get_or_default());
        *locked(&open.0.0) = Some(Draft { proof, ..Draft::default() });
        self.0.announce("seam.security.preAuthenticate", Vec::new()).await.map(|()| open)
    }

    /// Tries the proof, or else what `credentials` holds. The password is gone afterwards.
    pub(super) async fn attempt(&self, proof: Option<Proof>) -> Result<Result<Account, Refusal>> {
        let judged = self.judge(proof).await;
        self.set_credential(PASSWORD, "").await?;
        match &judged {
            Ok(Err(Refusal::Failed(cause))) if cause.kind() == ErrorKind::Unavailable => {
                tracing::warn!("a login could not be checked: {cause}");
            }
            Ok(Err(Refusal::Failed(cause))) if cause.kind() != ErrorKind::Login => {
                tracing::error!("a login failed, because its check did: {cause}");
            }
            _ => {}
        }
        judged
    }

    async fn judge(&self, proof: Option<Proof>) -> Result<Result<Account, Refusal>> {
        if let Some(proof) = &proof {
            self.set_credential(USERNAME, proof.username().unwrap_or_default()).await?;
            let password = if let Proof::Password { password, .. } = proof { password.as_str() } else { "" };
            self.set_credential(PASSWORD, password).await?;
        }
        let _open = self.open_attempt(None).await?;
        // Only now, since an observer may have changed the credentials.
        let proof = Arc::new(match proof {
            Some(proof @ (Proof::Digest { .. } | Proof::Bearer(_))) => proof,
            _ => Proof::Password {
                username: self.credential(USERNAME).await?,
                password: self.credential(PASSWORD).await?,
            },
        });
        self.with_draft(|draft| draft.proof = Some(proof.clone()));
        let mut pass = match self.admit(proof.username()).await? {
            Ok(pass) => pass,
            Err(Barred::Locked(left)) => return Ok(Err(Refusal::Locked(left))),
            Err(busy) => return Ok(Err(Refusal::Failed(busy.into_error()))),
        };
        let found =
            self.ask_each(&proof, &mut pass).await.map(|found| found.filter(|it| !super::is_federated(&it.name)));
        pass.settle(found.as_ref().map(Option::is_some));
        let refused = || Error::new(ErrorKind::Login, "the credentials were refused");
        Ok(found.and_then(|account| account.ok_or_else(refused)).map_err(Refusal::Failed))
    }

    async fn ask_each(&self, proof: &Proof, pass: &mut Pass) -> Result<Option<Account>> {
        let listed = IdentityComponent::of(&self.0).await?.listed();
        let is_manager =
            |listed: &Expression| listed.as_literal().is_some_and(|name| full_name(&self.0, name).as_str() == MANAGER);
        if !matches!(proof, Proof::Password { .. }) && listed.iter().all(is_manager) {
            return Err(Error::msg(
                "an identity store cannot check a digest or a bearer's token; name a method that does in \
                 `<security:identity authenticators=\"#{…}\"/>`",
            ));
        }
        if listed.is_empty() {
            if !IdentityManager::of(&self.0).is_configured().await? {
                return Err(Error::msg(
                    "no authenticator is configured; add `<security:identity authenticate-method=\"#{…}\"/>` \
                     or an identity store to components.xml",
                ));
            }
            return self.ask_manager(proof).await;
        }
        for authenticator in &listed {
            let found = match is_manager(authenticator) {
                true => self.ask_manager(proof).await?,
                false => self.ask(authenticator, proof.username().unwrap_or_default()).await?,
            };
            if found.is_some() {
                return Ok(found);
            }
            pass.note_refusal();
        }
        Ok(None)
    }

    async fn ask_manager(&self, proof: &Proof) -> Result<Option<Account>> {
        let Proof::Password { username, password } = proof else { return Ok(None) };
        Ok(IdentityManager::of(&self.0).verify(username, password).await?.map(|account| self.with_held_roles(account)))
    }

    pub(super) fn with_held_roles(&self, mut account: Account) -> Account {
        self.with_draft(|draft| account.roles.append(&mut draft.roles));
        account
    }

    /// Runs a method, or the `authenticate` of a named component. What it grants is lost unless it accepts.
    pub(super) async fn ask(&self, authenticator: &Expression, username: &str) -> Result<Option<Account>> {
        let before = self.with_draft(|draft| (draft.name.clone(), draft.roles.clone())).unwrap_or_default();
        let verdict = match authenticator.as_literal() {
            Some(name) => {
                let component = self.0.variable(&Name::new(name.trim())).await?;
                self.0.call(component, &Name::stored("authenticate"), Vec::new()).await?
            }
            None => self.0.evaluator(&[]).act(authenticator).await?,
        };
        let restore = |draft: &mut Draft| {
            (std::mem::replace(&mut draft.name, before.0), std::mem::replace(&mut draft.roles, before.1))
        };
        let (name, roles) = self.with_draft(restore).unwrap_or_default();
        match (verdict, name.unwrap_or_else(|| username.to_owned())) {
            (Value::Bool(false), _) => Ok(None),
            (Value::Bool(true), name) if name.is_empty() => {
                Err(Error::msg(format!("`{authenticator}` accepted a user with no name; have it call `name_user`")))
            }
            (Value::Bool(true), name) => Ok(Some(Account { name, roles })),
            (other, _) => Err(Error::msg(format!("`{authenticator}` must give a `bool`, not {}", other.kind()))),
        }
    }
}

fn full_name(contexts: &Contexts, name: &str) -> Name {
    contexts.container().full_name(&Name::new(name.trim()))
}

/// Refuses a name that is not an authenticator's. The check sees to expressions.
pub(super) fn check_named(contexts: &Contexts, authenticator: &Expression) -> Result<()> {
    let Some(written) = authenticator.as_literal() else { return Ok(()) };
    let (container, name) = (contexts.container(), full_name(contexts, written));
    let fits = |component: &&crate::container::Component| {
        let signature = crate::el::Environment::signature(contexts, component.info, &Name::stored("authenticate"));
        signature.is_some_and(|signature| signature.takes.is_empty())
    };
    if name.as_str() == MANAGER || container.component(&name).filter(fits).is_some() {
        return Ok(());
    }
    let known = container.components().filter(fits).map(|component| component.name.as_str());
    let hint = suggest(written, known.chain(["identityManager"]));
    Err(Error::msg(format!(
        "the authenticator `{written}` is no component with a `pub` method `authenticate` that takes no argument; {hint}"
    )))
}
