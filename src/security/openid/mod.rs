//! Logging in through an OpenID Connect provider.
//!
//! Only addresses that the configuration or a configured provider names are ever fetched. The way
//! to the provider and the view `/openid` are in `pages/run/openid.rs`.

#[cfg(feature = "openid")]
mod claims;
#[cfg(feature = "openid")]
mod client;
#[cfg(feature = "openid")]
mod discovery;
#[cfg(feature = "openid")]
mod http;
#[cfg(feature = "openid")]
mod service;

#[cfg(feature = "openid")]
pub(crate) use self::service::{Choice, Failure};
#[cfg(feature = "openid")]
pub use self::{claims::OpenIdClaims, service::OpenId};
use crate::component;

/// `<security:openid-provider>`.
#[component(name = "seam.security.openidProvider", scope = application, precedence = built_in, installed = false)]
pub(crate) struct Provider {
    pub issuer: String,
    pub client_id: String,
    #[reflect(secret)]
    pub client_secret: String,
    pub label: Option<String>,
    pub scopes: Vec<String>,
    pub user_info: bool,
    pub redirect_uri: Option<String>,
    pub ca_file: Option<String>,
    /// In milliseconds.
    pub timeout: u32,
    #[cfg_attr(not(feature = "openid"), allow(dead_code))]
    client: Prepared,
}

#[cfg(feature = "openid")]
type Prepared = std::sync::Arc<std::sync::OnceLock<client::Client>>;
#[cfg(not(feature = "openid"))]
type Prepared = std::marker::PhantomData<()>;

impl Default for Provider {
    fn default() -> Self {
        Self {
            issuer: String::new(),
            client_id: String::new(),
            client_secret: String::new(),
            label: None,
            scopes: vec!["email".into(), "profile".into()],
            user_info: true,
            redirect_uri: None,
            ca_file: None,
            timeout: 10_000,
            client: Prepared::default(),
        }
    }
}
