//! One session's logins at providers: those under way, and the one that was validated.
//!
//! A response counts only in the session that asked for it, and only once.

use std::any::TypeId;
use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use serde::{Deserialize, Serialize};
use subtle::ConstantTimeEq;

use super::{OpenIdClaims, Provider};
use crate::Reflect;
use crate::container::{Component, Contexts, Scope, plain_service};
use crate::data::Transaction;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Name;
use crate::security::Identity;
use crate::security::federated::{Mistake, VALIDATED};
use crate::security::revocation::owner;
use crate::state::{Session, random_id};

const ATTEMPTS: &str = "seam.security.openid.attempts";
const MOST_ATTEMPTS: usize = 8;
const ATTEMPT_LASTS: TimeDelta = TimeDelta::minutes(15);
const WAIT: Duration = Duration::from_secs(10);

type Pairs = Vec<(String, String)>;

/// Logs in through an OpenID Connect provider. Get it as `Use<OpenId>`; in expressions it is `openid`.
///
/// It needs the cargo feature `openid`, and a `<security:openid-provider>` in `components.xml`.
#[derive(Clone)]
pub struct OpenId(pub(crate) Contexts);

plain_service!(OpenId);

/// A provider, as a login page offers it.
#[derive(Clone, Reflect)]
pub(crate) struct Choice {
    #[reflect(read_only)]
    pub name: String,
    #[reflect(read_only)]
    pub label: String,
}

/// All that the user is told of a login that failed. The log has the cause.
#[derive(Clone, Copy)]
pub(crate) enum Failure {
    Unknown,
    Unavailable,
    Cancelled,
    Refused,
}

#[derive(Clone, Default, Reflect, Serialize, Deserialize)]
struct Attempts {
    open: Vec<Attempt>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Attempt {
    pub provider: String,
    pub state: String,
    pub nonce: String,
    pub verifier: String,
    pub redirect_uri: String,
    began: DateTime<Utc>,
    /// The parameters that take the user back to what they were doing.
    resume: Pairs,
}

impl OpenId {
    /// Whether a provider has vouched for the user in this session. It does not mean that they are logged in.
    pub fn is_valid(&self) -> bool {
        self.claims().is_some()
    }

    /// The issuer, `#` and the subject, such as `https://id.example#2481`.
    pub fn validated_id(&self) -> Option<String> {
        self.claims().map(|claims| claims.id())
    }

    /// What the provider has said of the user.
    pub fn claims(&self) -> Option<OpenIdClaims> {
        self.0.context(Scope::Session)?.get(&Name::stored(VALIDATED)).to().ok()
    }

    /// Logs the user in under the [validated id](Self::validated_id), with no roles. It gives `false`
    /// if there is none, or if another user is logged in.
    pub async fn login_immediately(&self) -> Result<bool> {
        let (identity, Some(id)) = (Identity::of(&self.0), self.validated_id()) else { return Ok(false) };
        Ok(identity.log_in_as(&id, [""; 0]).await? || identity.username() == Some(id))
    }

    /// Forgets the validated id. It logs nobody out, here or at the provider.
    pub async fn logout(&self) -> Result<()> {
        Identity::of(&self.0).forget_provider().await
    }

    pub(crate) async fn choices(&self) -> Result<Vec<Choice>> {
        let mut choices = Vec::new();
        for component in self.components() {
            let name = short_name(component).to_owned();
            choices.push(Choice { label: self.provider(component).await?.label.unwrap_or_else(|| name.clone()), name });
        }
        Ok(choices)
    }

    /// Notes an attempt, and gives the provider's address. `own_uri` is that of `/openid`, if it is known.
    pub(crate) async fn begin(
        &self,
        name: &str,
        own_uri: Option<String>,
        resume: Pairs,
    ) -> Result<Result<String, Failure>> {
        let Some(component) = self.find(name) else { return Ok(Err(Failure::Unknown)) };
        let (name, provider, clock) =
            (short_name(component), self.provider(component).await?, &self.0.container().clock);
        let client = provider.client().map_err(Mistake::into_error)?;
        let Some(redirect_uri) = provider.redirect_uri.clone().or(own_uri) else {
            let error = Error::msg("the request's host is not believed; set `server.names`, or give `redirect-uri`");
            return Ok(Err(Failure::logged(name, &error)));
        };
        let [state, nonce, verifier] = [32; 3].map(random_id);
        let attempt =
            Attempt { provider: name.to_owned(), state, nonce, verifier, redirect_uri, began: clock.now(), resume };
        let address = match client.begin(&attempt, &**clock).await {
            Ok(address) => address,
            Err(error) => return Ok(Err(Failure::logged(name, &error))),
        };
        self.change_attempts(|open| {
            open.drain(..(open.len() + 1).saturating_sub(MOST_ATTEMPTS));
            open.push(attempt);
        })
        .await?;
        Ok(Ok(address))
    }

    /// Takes a provider's response. Gives its attempt's `resume`, and why it is not valid if it is not.
    pub(crate) async fn receive(&self, response: &Pairs) -> Result<(Pairs, Option<Failure>)> {
        let only = |wanted: &str| {
            let mut values = response.iter().filter(|(name, _)| name == wanted);
            values.next().filter(|_| values.next().is_none()).map(|(_, value)| value.as_str())
        };
        self.logout().await?;
        let is_answered =
            |attempt: &Attempt| attempt.state.as_bytes().ct_eq(only("state").unwrap_or("").as_bytes()).into();
        let attempt = match self.0.is_set(Scope::Session, ATTEMPTS) {
            true => self.spend(is_answered).await?,
            false => None,
        };
        let Some((attempt, component)) = attempt.and_then(|it| self.find(&it.provider).map(|found| (it, found))) else {
            tracing::info!("an OpenID response is refused, because this session awaits none with its state");
            return Ok((Vec::new(), Some(Failure::Refused)));
        };
        let provider = self.provider(component).await?;
        let (client, clock) = (provider.client().map_err(Mistake::into_error)?, &*self.0.container().clock);
        let validated = match (only("error"), only("code")) {
            (Some("access_denied"), _) => return Ok((attempt.resume, Some(Failure::Cancelled))),
            (None, Some(code)) => client.finish(&attempt, code, only("iss"), clock).await,
            (error, _) => {
                let error: String = error.unwrap_or("no code").chars().take(64).collect();
                Err(Error::new(ErrorKind::Login, format!("it answered with {error:?}")))
            }
        };
        let claims = match validated {
            Ok(claims) => claims,
            Err(error) => return Ok((attempt.resume, Some(Failure::logged(&attempt.provider, &error)))),
        };
        // From here the session is as good as a login, so whoever knew its cookie must lose it.
        if !Identity::of(&self.0).has_own_user() {
            self.0.locals().get::<Session>()?.renew(owner(&claims.id()));
        }
        self.0.set(Scope::Session, VALIDATED, claims).await?;
        Ok((attempt.resume, None))
    }

    fn components(&self) -> impl Iterator<Item = &Component> {
        self.0.container().components().filter(|component| component.info.id == TypeId::of::<Provider>())
    }

    /// No name means the only one.
    fn find(&self, name: &str) -> Option<&Component> {
        let mut fitting =
            self.components().filter(|each| name.is_empty() || *short_name(each) == *Name::new(name).as_str());
        fitting.next().filter(|_| fitting.next().is_none())
    }

    async fn provider(&self, component: &Component) -> Result<Provider> {
        self.0.instance_of(component).await?.value().to()
    }

    /// Removes an attempt so that it stays removed if the request fails. The others are then lost with it.
    async fn spend(&self, is_answered: impl Fn(&Attempt) -> bool) -> Result<Option<Attempt>> {
        let take = |open: &mut Vec<Attempt>| open.iter().position(is_answered).map(|at| open.remove(at));
        let Some(attempt) = self.change_attempts(take).await? else { return Ok(None) };
        // With a transaction open, this request may hold the only writer that the store has.
        let (session, at_once) = (self.0.locals().get::<Session>()?, !Transaction::of(&self.0).is_open());
        let others = session.take_for_good(&Name::stored(ATTEMPTS), Duration::ZERO, at_once).await?;
        self.0.set(Scope::Session, ATTEMPTS, others).await?;
        Ok(Some(attempt))
    }

    /// `change` sees only those that have not expired.
    async fn change_attempts<T>(&self, change: impl FnOnce(&mut Vec<Attempt>) -> T) -> Result<T> {
        if let Some(session) = self.0.context(Scope::Session) {
            session.claim(&Name::stored(ATTEMPTS), if self.0.must_not_wait() { Duration::ZERO } else { WAIT }).await?;
        }
        let Attempts { mut open } = self.0.get(Scope::Session, ATTEMPTS).await?.unwrap_or_default();
        let now = self.0.container().clock.now();
        open.retain(|attempt| now < attempt.began + ATTEMPT_LASTS);
        let outcome = change(&mut open);
        self.0.set(Scope::Session, ATTEMPTS, (!open.is_empty()).then_some(Attempts { open })).await?;
        Ok(outcome)
    }
}

fn short_name(component: &Component) -> &str {
    component.name.as_str().trim_start_matches("seam.security.")
}

impl Failure {
    pub const ALL: [Self; 4] = [Self::Unknown, Self::Unavailable, Self::Cancelled, Self::Refused];

    /// That of its message.
    pub fn key(self) -> &'static str {
        match self {
            Self::Unknown => "seam.openid.Unknown",
            Self::Unavailable => "seam.openid.Unavailable",
            Self::Cancelled => "seam.openid.Cancelled",
            Self::Refused => "seam.openid.Refused",
        }
    }

    fn logged(provider: &str, error: &Error) -> Self {
        if error.kind() == ErrorKind::Login {
            tracing::warn!("a login at the OpenID provider `{provider}` failed: {error}");
            return Self::Refused;
        }
        tracing::error!("the OpenID provider `{provider}` cannot be used: {error}");
        Self::Unavailable
    }
}
