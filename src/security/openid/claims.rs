//! What a provider has said of a user.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::Reflect;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Value;

pub(super) type Document = serde_json::Map<String, Json>;

const LONGEST_SUBJECT: usize = 255;

/// What an OpenID Connect provider has said of the user. [`OpenId::claims`](super::OpenId::claims) gives it.
///
/// Only the issuer and the subject together identify a person. The rest can change, and need not be unique.
#[derive(Clone, Reflect, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OpenIdClaims {
    /// The name of its `<security:openid-provider>`.
    #[reflect(read_only)]
    pub provider: String,
    /// The provider's address.
    #[reflect(read_only)]
    pub issuer: String,
    /// The provider's own identifier for the user.
    #[reflect(read_only)]
    pub subject: String,
    /// Set only if the provider says that it has verified the address.
    #[reflect(read_only)]
    pub email: Option<String>,
    /// The full name.
    #[reflect(read_only)]
    pub name: Option<String>,
    /// The first name.
    #[reflect(read_only)]
    pub given_name: Option<String>,
    /// The last name.
    #[reflect(read_only)]
    pub family_name: Option<String>,
    /// Every claim, as JSON.
    all: String,
}

impl OpenIdClaims {
    /// The issuer, `#` and the subject. An issuer has no `#`, so two providers never give the same.
    pub fn id(&self) -> String {
        format!("{}#{}", self.issuer, self.subject)
    }

    /// Any claim by its exact name, such as `groups`, or null. Here `email` may be unverified.
    pub fn get(&self, claim: &str) -> Value {
        let all: Document = serde_json::from_str(&self.all).unwrap_or_default();
        all.get(claim).map(value_of).unwrap_or_default()
    }

    /// `token` is the payload of a verified ID token, and wins over `user_info`.
    pub(super) fn new(provider: &str, token: Document, user_info: Option<Document>) -> Result<Self> {
        let text = |from: &Document, claim: &str| from.get(claim)?.as_str().map(str::to_owned);
        let subject = text(&token, "sub").unwrap_or_default();
        if subject.is_empty() || subject.len() > LONGEST_SUBJECT || subject.contains(char::is_control) {
            return Err(Error::new(ErrorKind::Login, "the subject is empty, too long or not printable"));
        }
        if user_info.as_ref().is_some_and(|info| text(info, "sub").as_ref() != Some(&subject)) {
            return Err(Error::new(ErrorKind::Login, "the user info is about another subject"));
        }
        // Some providers write the flag as text.
        let is_verified = |from: &&Document| from.get("email_verified").is_some_and(|it| *it == true || it == "true");
        let email = [&token].into_iter().chain(&user_info).filter(is_verified).find_map(|from| text(from, "email"));
        let mut all = user_info.unwrap_or_default();
        all.extend(token);
        all.retain(|claim, _| !matches!(claim.as_str(), "nonce" | "at_hash" | "c_hash"));
        Ok(Self {
            provider: provider.to_owned(),
            issuer: text(&all, "iss").unwrap_or_default(),
            subject,
            email,
            name: text(&all, "name"),
            given_name: text(&all, "given_name"),
            family_name: text(&all, "family_name"),
            all: Json::Object(all).to_string(),
        })
    }
}

fn value_of(json: &Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(flag) => Value::Bool(*flag),
        Json::Number(number) => {
            number.as_i64().map(Value::Int).or(number.as_f64().map(Value::Float)).unwrap_or_default()
        }
        Json::String(text) => text.as_str().into(),
        Json::Array(items) => Value::list(items.iter().map(value_of)),
        Json::Object(members) => Value::Map(Arc::new(
            members.iter().map(|(name, member)| (name.as_str().into(), value_of(member))).collect(),
        )),
    }
}
