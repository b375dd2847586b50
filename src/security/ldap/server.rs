//! Opens connections to the directory's server, and keeps some for the next call.
//!
//! Unless TLS is switched off, nothing is sent before the server's certificate is checked.

use std::sync::{Arc, Mutex};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use ldap3::{Ldap, LdapConnAsync, LdapConnSettings};
use rustls::pki_types::PrivateKeyDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, RootCertStore};
use tokio::sync::Semaphore;

use super::connection::{Connection, lost, refusal};
use super::{Authentication, Encryption, LdapIdentityStore};
use crate::container::{locked, unwound};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::security::federated::{Mistake, tls};

const MOST_AT_ONCE: usize = 16;
/// Shorter than the time after which firewalls and servers drop a silent connection.
const LONGEST_IDLE: Duration = Duration::from_secs(30);
const LDAPS_PORT: u16 = 636;
/// The results by which servers refuse a wrong password, or an account that is unknown or locked.
const WRONG_CREDENTIALS: [u32; 6] = [19, 32, 34, 48, 49, 53];

pub(super) struct Server {
    url: String,
    settings: LdapConnSettings,
    account: Account,
    timeout: Duration,
    size_limit: usize,
    turns: Semaphore,
    idle: Mutex<Vec<Idle>>,
}

enum Account {
    Anonymous,
    Password(String, String),
    Certificate,
}

struct Idle {
    ldap: Ldap,
    since: Instant,
    /// Its task runs there, and another thread's runtime may not be running at all.
    thread: ThreadId,
}

impl Server {
    pub fn new(store: &LdapIdentityStore) -> Result<Self, Mistake> {
        let (host, port) = (store.server_address.trim(), store.server_port);
        let mode = store.tls.unwrap_or(if port == LDAPS_PORT { Encryption::Ldaps } else { Encryption::StartTls });
        let is_name =
            !host.is_empty() && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._".contains(&byte));
        let host = match host.parse::<std::net::Ipv6Addr>() {
            Ok(address) if mode == Encryption::Off => format!("[{address}]"),
            _ if is_name => host.to_owned(),
            _ => {
                let hint = "the port is `server-port`, and LDAPS is `tls=\"ldaps\"`";
                return Err(Mistake::error("server-address", "must be a host name or an IPv4 address", hint));
            }
        };
        for (property, value) in
            [("timeout", store.timeout), ("size-limit", store.size_limit), ("server-port", port.into())]
        {
            if value == 0 {
                return Err(Mistake::error(property, "must be above 0", ""));
            }
        }
        let account = match store.security_authentication_type {
            Authentication::None => Account::Anonymous,
            Authentication::Simple => {
                let hint = "to read anonymously, write `security-authentication-type=\"none\"`";
                let dn = Mistake::require("bind-DN", &store.bind_dn, hint)?;
                Account::Password(
                    dn.into(),
                    Mistake::require("bind-credentials", &store.bind_credentials, hint)?.into(),
                )
            }
            Authentication::Strong if mode == Encryption::Off => {
                return Err(Mistake::error("tls", "cannot be off with `strong` authentication", ""));
            }
            Authentication::Strong => Account::Certificate,
        };
        let mut settings = LdapConnSettings::new().set_starttls(mode == Encryption::StartTls);
        if mode != Encryption::Off {
            settings = trust(store)?.into_iter().fold(settings, LdapConnSettings::set_config);
        }
        Ok(Self {
            url: format!("{}://{host}:{port}", if mode == Encryption::Ldaps { "ldaps" } else { "ldap" }),
            settings,
            account,
            timeout: Duration::from_millis(store.timeout.into()),
            size_limit: store.size_limit as usize,
            turns: Semaphore::new(MOST_AT_ONCE),
            idle: Mutex::default(),
        })
    }

    /// Does some work as the application's account. The timeout covers all of it, with the wait for a turn.
    pub async fn run<T>(&self, work: impl AsyncFnOnce(&mut Connection) -> Result<T>) -> Result<T> {
        let whole = async {
            let _turn = self.turns.acquire().await?;
            let mut connection = Connection { ldap: self.bound().await?, size_limit: self.size_limit };
            let outcome = work(&mut connection).await?;
            self.keep(connection.ldap);
            Ok(outcome)
        };
        let late = |_| Err(Error::new(ErrorKind::Unavailable, format!("no answer came within {:?}", self.timeout)));
        // The library panics at an answer that is malformed.
        let outcome = tokio::time::timeout(self.timeout, Box::pin(unwound(whole))).await.unwrap_or_else(late);
        outcome.map_err(|error| match error.kind() {
            ErrorKind::Validation => error,
            _ => error.context(format!("the directory at {}", self.url)),
        })
    }

    /// Whether a bind succeeds, on a connection that is used for nothing else.
    pub async fn accepts(&self, dn: &str, password: &str) -> Result<bool> {
        let mut ldap = self.open().await?;
        let result = ldap.simple_bind(dn, password).await.map_err(lost)?;
        ldap.unbind().await.ok();
        match result.rc {
            0 => Ok(true),
            code if WRONG_CREDENTIALS.contains(&code) => Ok(false),
            _ => Err(refusal("a user's bind", &result)),
        }
    }

    async fn open(&self) -> Result<Ldap> {
        let (connection, ldap) = LdapConnAsync::with_settings(self.settings.clone(), &self.url).await.map_err(lost)?;
        // It ends when the handle is dropped, and whoever holds that hears of any failure.
        tokio::spawn(connection.drive());
        Ok(ldap)
    }

    async fn bound(&self) -> Result<Ldap> {
        if let Some(ldap) = self.reuse() {
            return Ok(ldap);
        }
        let mut ldap = self.open().await?;
        let result = match &self.account {
            Account::Anonymous => return Ok(ldap),
            Account::Password(dn, password) => ldap.simple_bind(dn, password).await,
            Account::Certificate => ldap.sasl_external_bind().await,
        };
        match result.map_err(lost)? {
            result if result.rc == 0 => Ok(ldap),
            result => Err(refusal("the application's own bind", &result)),
        }
    }

    fn reuse(&self) -> Option<Ldap> {
        let mut idle = locked(&self.idle);
        idle.retain_mut(|each| each.since.elapsed() < LONGEST_IDLE && !each.ldap.is_closed());
        let own = idle.iter().rposition(|each| each.thread == std::thread::current().id())?;
        Some(idle.remove(own).ldap)
    }

    fn keep(&self, ldap: Ldap) {
        let mut idle = locked(&self.idle);
        if idle.len() == MOST_AT_ONCE {
            idle.remove(0);
        }
        idle.push(Idle { ldap, since: Instant::now(), thread: std::thread::current().id() });
    }
}

/// `None` leaves it to the library, which trusts the system's authorities.
fn trust(store: &LdapIdentityStore) -> Result<Option<Arc<ClientConfig>>, Mistake> {
    let (is_strong, hint) =
        (store.security_authentication_type == Authentication::Strong, "`strong` authentication needs it");
    let Some(path) = &store.ca_file else {
        // The library takes the process's default, and panics if there is none to take.
        Arc::unwrap_or_clone(tls::cryptography()).install_default().ok();
        return if is_strong { Err(Mistake::error("ca-file", "is missing", hint)) } else { Ok(None) };
    };
    let unusable = |property| move |error| Mistake::error(property, &format!("cannot be used: {error}"), "");
    let mut roots = RootCertStore::empty();
    tls::certificates("ca-file", path)?
        .into_iter()
        .try_for_each(|each| roots.add(each))
        .map_err(unusable("ca-file"))?;
    let config = ClientConfig::builder_with_provider(tls::cryptography()).with_safe_default_protocol_versions();
    let config = config.map_err(unusable("tls"))?.with_root_certificates(roots);
    if !is_strong {
        return Ok(Some(config.with_no_client_auth().into()));
    }
    let (certificate, key) = ("client-certificate-file", "client-key-file");
    let chain = tls::certificates(certificate, Mistake::require(certificate, &store.client_certificate_file, hint)?)?;
    let text = tls::read(key, Mistake::require(key, &store.client_key_file, hint)?)?;
    let private = PrivateKeyDer::from_pem_slice(text.as_bytes())
        .map_err(|_| Mistake::error(key, "holds no private key", "it must be in PEM format, with no passphrase"))?;
    Ok(Some(config.with_client_auth_cert(chain, private).map_err(unusable(key))?.into()))
}
