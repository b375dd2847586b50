//! Users and roles in an LDAP directory.
//!
//! A password is checked by binding as its user, and all else is done as the application's own
//! account. A name reaches the directory only escaped, through `naming`.

#[cfg(feature = "ldap")]
mod connection;
#[cfg(feature = "ldap")]
mod directory;
#[cfg(feature = "ldap")]
mod naming;
#[cfg(feature = "ldap")]
mod reads;
#[cfg(feature = "ldap")]
mod server;
#[cfg(feature = "ldap")]
mod writes;

use crate::{Reflect, component};

/// `<security:ldap-identity-store>`.
#[component(name = "seam.security.ldapIdentityStore", scope = application, precedence = built_in, installed = false)]
pub(crate) struct LdapIdentityStore {
    pub server_address: String,
    pub server_port: u16,
    pub tls: Option<Encryption>,
    pub ca_file: Option<String>,
    pub security_authentication_type: Authentication,
    pub bind_dn: String,
    #[reflect(secret)]
    pub bind_credentials: String,
    pub client_certificate_file: String,
    pub client_key_file: String,
    pub user_context_dn: String,
    pub user_dn_prefix: String,
    pub user_dn_suffix: String,
    pub role_context_dn: String,
    pub role_dn_prefix: String,
    pub role_dn_suffix: String,
    pub search_scope: SearchScope,
    pub user_role_attribute: String,
    pub role_attribute_is_dn: bool,
    pub user_name_attribute: String,
    pub user_password_attribute: String,
    pub first_name_attribute: String,
    pub last_name_attribute: String,
    pub full_name_attribute: String,
    pub enabled_attribute: String,
    pub role_name_attribute: String,
    pub object_class_attribute: String,
    pub user_object_classes: Vec<String>,
    pub role_object_classes: Vec<String>,
    /// In milliseconds.
    pub timeout: u32,
    pub size_limit: u32,
    #[cfg_attr(not(feature = "ldap"), allow(dead_code))]
    directory: Prepared,
}

#[cfg(feature = "ldap")]
type Prepared = std::sync::Arc<std::sync::OnceLock<directory::Directory>>;
#[cfg(not(feature = "ldap"))]
type Prepared = std::marker::PhantomData<()>;

#[derive(Clone, Copy, PartialEq, Reflect)]
pub(crate) enum Encryption {
    StartTls,
    Ldaps,
    Off,
}

/// How the application proves who it is.
#[derive(Clone, Copy, PartialEq, Reflect)]
pub(crate) enum Authentication {
    None,
    Simple,
    /// By a client certificate.
    Strong,
}

#[derive(Clone, Copy, Reflect)]
#[allow(clippy::enum_variant_names, reason = "Seam's files spell them so")]
pub(crate) enum SearchScope {
    ObjectScope,
    OnelevelScope,
    SubtreeScope,
}

impl Default for LdapIdentityStore {
    fn default() -> Self {
        Self {
            server_address: "localhost".into(),
            server_port: 389,
            tls: None,
            ca_file: None,
            security_authentication_type: Authentication::Simple,
            bind_dn: String::new(),
            bind_credentials: String::new(),
            client_certificate_file: String::new(),
            client_key_file: String::new(),
            user_context_dn: String::new(),
            user_dn_prefix: "uid=".into(),
            user_dn_suffix: String::new(),
            role_context_dn: String::new(),
            role_dn_prefix: "cn=".into(),
            role_dn_suffix: String::new(),
            search_scope: SearchScope::SubtreeScope,
            user_role_attribute: "roles".into(),
            role_attribute_is_dn: true,
            user_name_attribute: "uid".into(),
            user_password_attribute: "userPassword".into(),
            first_name_attribute: String::new(),
            last_name_attribute: "sn".into(),
            full_name_attribute: "cn".into(),
            enabled_attribute: String::new(),
            role_name_attribute: "cn".into(),
            object_class_attribute: "objectClass".into(),
            user_object_classes: vec!["person".into(), "uidObject".into()],
            role_object_classes: vec!["organizationalRole".into()],
            timeout: 10_000,
            size_limit: 10_000,
            directory: Prepared::default(),
        }
    }
}
