//! What a login form binds, in the built-in component or in the application's replacement for it.
//!
//! The framework reaches either by its fields `username` and `password`.

use std::sync::Arc;

use super::Identity;
use crate::component;
use crate::container::{Component, Contexts, Scope, Watch};
use crate::diagnostic::{Error, Result};
use crate::reflect::{Name, Step, Value};
use crate::state::Session;

pub(super) const CREDENTIALS: &str = "seam.security.credentials";
pub(super) const USERNAME: &str = "username";
pub(super) const PASSWORD: &str = "password";

/// What a login form binds: `#{credentials.username}` and `#{credentials.password}`.
///
/// An authenticator reads it as `credentials: In<Credentials>`.
#[component(name = "seam.security.credentials", scope = session, precedence = built_in, auto_create)]
#[derive(Default)]
#[non_exhaustive]
pub struct Credentials {
    /// Kept after a failed attempt, so that the form shows it again.
    #[constraint(length(max = 256))]
    pub username: String,
    /// Never stored, logged or shown, and cleared after each attempt.
    #[reflect(secret)]
    #[serde(skip)]
    pub password: String,
}

impl Credentials {
    /// For calling an authenticator directly, as a unit test does.
    pub fn new(username: impl Into<String>, password: impl Into<String>) -> Self {
        Self { username: username.into(), password: password.into() }
    }
}

impl Identity {
    pub(super) async fn credential(&self, field: &str) -> Result<String> {
        let component = installed(&self.0)?;
        Ok(self.0.instance_of(component).await?.at(step(component, field)?).value().to_string())
    }

    /// Unlike a form's binding, it raises no event.
    pub(super) async fn set_credential(&self, field: &str, text: &str) -> Result<()> {
        let (component, changed) = self.credentials_with(field, text).await?;
        self.0.context(component.scope).into_iter().for_each(|context| context.set(&component.name, changed.clone()));
        Ok(())
    }

    /// Fills the name into credentials that the session has not stored, and gives it no reason to store them.
    pub(super) async fn suggest_username(&self, username: &str) -> Result<()> {
        let component = installed(&self.0)?;
        if self.0.is_set(component.scope, CREDENTIALS) {
            return Ok(());
        }
        if component.scope != Scope::Session {
            return self.set_credential(USERNAME, username).await;
        }
        let (_, suggested) = self.credentials_with(USERNAME, username).await?;
        self.0.locals().get::<Session>()?.presume(&component.name, suggested);
        Ok(())
    }

    async fn credentials_with(&self, field: &str, text: &str) -> Result<(&Component, Value)> {
        let component = installed(&self.0)?;
        let mut credentials = self.0.instance_of(component).await?.root;
        credentials.assign(&[step(component, field)?], text.into())?;
        Ok((component, credentials))
    }
}

fn installed(contexts: &Contexts) -> Result<&Component> {
    contexts
        .container()
        .component(&Name::stored(CREDENTIALS))
        .ok_or_else(|| Error::msg("`credentials` is not installed"))
}

fn step(component: &Component, field: &str) -> Result<Step> {
    let lacking = || Error::msg(format!("a replacement for `credentials` needs the field `pub {field}: String`"));
    component.info.field(&Name::stored(field)).map(|(index, _)| Step::Field(index)).ok_or_else(lacking)
}

/// Has changes raise their event, and refuses a replacement that would give the password away.
pub(super) fn prepare(contexts: &Contexts) -> Result<()> {
    const PROBE: &str = "a password that must not be stored";
    let Ok(component) = installed(contexts) else { return Ok(()) };
    let prepared = || {
        let fields = vec![step(component, USERNAME)?, step(component, PASSWORD)?];
        let mut probe = (component.info.default)().unwrap_or_default();
        let is_stored = probe.assign(&fields[1..], PROBE.into()).is_ok()
            && probe.encode().is_ok_and(|stored| serde_json::to_string(&stored).is_ok_and(|json| json.contains(PROBE)));
        if is_stored || component.info.field(&Name::stored(PASSWORD)).is_some_and(|(_, field)| !field.secret) {
            return Err(Error::msg(
                "the `password` of a replacement for `credentials` needs `#[reflect(secret)]` and `#[serde(skip)]`",
            ));
        }
        let watch = Watch { variable: component.name.clone(), fields, event: "seam.security.credentialsUpdated" };
        contexts.container().services.insert(Arc::new(watch));
        Ok(())
    };
    prepared().map_err(|error: Error| error.at(&component.place))
}
