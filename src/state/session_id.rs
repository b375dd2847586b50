//! What a session's cookie carries.

use std::sync::Arc;

use super::{digest, random_id};

/// The length of a tag, which is the start of the proof.
const TAG: usize = 8;

#[derive(Clone, PartialEq)]
pub(crate) struct SessionId(Arc<Parts>);

#[derive(PartialEq)]
struct Parts {
    browser: String,
    key: String,
    /// Changes at login, which shuts out anyone who knew the earlier cookie.
    secret: String,
    proof: String,
}

impl SessionId {
    pub fn new() -> Self {
        Self::of(random_id(12), random_id(15), random_id(15))
    }

    fn of(browser: String, key: String, secret: String) -> Self {
        Self(Arc::new(Parts { browser, key, proof: digest(&secret, 32), secret }))
    }

    /// That of the same browser's next session.
    pub fn successor(&self) -> Self {
        self.renewed(&random_id(15))
    }

    /// With a new secret.
    pub(super) fn renewed(&self, key: &str) -> Self {
        Self::of(self.0.browser.clone(), key.to_owned(), random_id(15))
    }

    pub(super) fn moved(&self, key: &str) -> Self {
        Self::of(self.0.browser.clone(), key.to_owned(), self.0.secret.clone())
    }

    pub fn parse(text: &str) -> Option<Self> {
        let [browser, key, secret] = text.split('.').map(str::to_owned).collect::<Vec<_>>().try_into().ok()?;
        Some(Self::of(browser, key, secret))
    }

    pub fn text(&self) -> String {
        format!("{}.{}.{}", self.0.browser, self.0.key, self.0.secret)
    }

    /// Outlasts logins and logouts, so that this browser's old form is told from a foreign one.
    pub fn browser(&self) -> &str {
        &self.0.browser
    }

    /// Names the records.
    pub(super) fn key(&self) -> &str {
        &self.0.key
    }

    /// Where this cookie leads once a login has taken over the session under `key`.
    pub(super) fn key_after(&self, key: &str) -> String {
        digest(&format!("{key}.{}", self.0.secret), 15)
    }

    /// What the session's own record holds, to show which cookie it belongs to.
    pub(super) fn proof(&self) -> &str {
        &self.0.proof
    }

    /// Ties a form to the session without giving the session away.
    pub fn tag(&self) -> &str {
        &self.0.proof[..TAG]
    }
}
