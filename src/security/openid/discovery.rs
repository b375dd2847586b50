//! What a provider publishes: its addresses and its keys. Each is fetched when first needed, and kept.

use std::sync::Arc;

use chrono::{DateTime, TimeDelta, Utc};
use openidconnect::IssuerUrl;
use openidconnect::core::{CoreJsonWebKeySet, CoreProviderMetadata};
use serde::Deserialize;
use tokio::sync::Mutex;

use super::http::Http;
use crate::diagnostic::{Error, Result};

const KEPT_FOR: TimeDelta = TimeDelta::hours(1);
/// Those who waited for a fetch that failed do not each try again.
const FAILURE_KEPT_FOR: TimeDelta = TimeDelta::seconds(5);

#[derive(Default)]
pub(super) struct Published {
    discovery: Cached<Discovery>,
    keys: Cached<CoreJsonWebKeySet>,
}

#[derive(Deserialize)]
pub(super) struct Discovery {
    #[serde(flatten)]
    pub metadata: CoreProviderMetadata,
    /// Whether each response says who sent it, as RFC 9207 asks.
    #[serde(default, rename = "authorization_response_iss_parameter_supported")]
    pub names_itself: bool,
}

impl Published {
    pub async fn discovery(&self, http: &Http, issuer: &IssuerUrl, now: DateTime<Utc>) -> Result<Arc<Discovery>> {
        let fetch = async {
            let found: Discovery = http.json(&issuer.join(".well-known/openid-configuration")?, None).await?;
            let named = found.metadata.issuer();
            if named != issuer {
                let (named, configured) = (named.as_str(), issuer.as_str());
                return Err(Error::msg(format!("it calls itself {named:?}, but `issuer` is {configured:?}")));
            }
            http.check(found.metadata.authorization_endpoint().url())?;
            Ok(found)
        };
        self.discovery.get(now, None, fetch).await
    }

    /// With `outdated`, gives newer keys than those.
    pub async fn keys(
        &self,
        http: &Http,
        discovery: &Discovery,
        outdated: Option<&Arc<CoreJsonWebKeySet>>,
        now: DateTime<Utc>,
    ) -> Result<Arc<CoreJsonWebKeySet>> {
        self.keys.get(now, outdated, http.json(discovery.metadata.jwks_uri().url(), None)).await
    }
}

/// Fetched by one request at a time.
struct Cached<T>(Mutex<Option<Kept<T>>>);

struct Kept<T> {
    outcome: Result<Arc<T>>,
    until: DateTime<Utc>,
}

impl<T> Default for Cached<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T> Cached<T> {
    async fn get(
        &self,
        now: DateTime<Utc>,
        outdated: Option<&Arc<T>>,
        fetch: impl Future<Output = Result<T>>,
    ) -> Result<Arc<T>> {
        let mut kept = self.0.lock().await;
        let is_outdated = |value: &Arc<T>| outdated.is_some_and(|old| Arc::ptr_eq(old, value));
        if let Some(kept) =
            kept.as_ref().filter(|kept| now < kept.until && !kept.outcome.as_ref().is_ok_and(is_outdated))
        {
            return kept.outcome.clone();
        }
        let outcome = fetch.await.map(Arc::new);
        let until = now + if outcome.is_ok() { KEPT_FOR } else { FAILURE_KEPT_FOR };
        kept.insert(Kept { outcome, until }).outcome.clone()
    }
}
