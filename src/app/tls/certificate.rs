//! The server's certificate and key, read again when either file changes.
//!
//! A pair replaces the one in use only if it is sound, so a renewal that is half written costs no
//! connection. No message quotes a file's content.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use rustls::crypto::{CryptoProvider, ring};
use rustls::pki_types::pem::{self, PemObject};
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::server::{ClientHello, ParsedCertificate, ResolvesServerCert};
use rustls::sign::CertifiedKey;
use rustls::{Error, ServerConfig};

use super::{CERTIFICATE, KEY, Tls};
use crate::container::locked;
use crate::diagnostic::Problem;

/// In bytes. A long chain has some 10 kB.
const LARGEST: u64 = 1024 * 1024;

/// The time and size of each file, by which a change is noticed.
type Stamps = [Option<(SystemTime, u64)>; 2];

pub(in crate::app) struct Certificate {
    chain: PathBuf,
    key: PathBuf,
    current: Mutex<Current>,
}

struct Current {
    in_use: Arc<CertifiedKey>,
    /// How the files stood when they were last tried.
    tried: Stamps,
    /// Then they are tried again even if they look the same, as they do after a change of their owner or mode.
    has_failed: bool,
}

impl Certificate {
    pub fn load(tls: &Tls) -> Result<Self, Problem> {
        let (chain, key) = (tls.certificate.clone(), tls.key.clone());
        let stamps = stamps(&chain, &key);
        let current = Current { in_use: pair(&chain, &key)?, tried: stamps, has_failed: false };
        Ok(Self { current: Mutex::new(current), chain, key })
    }

    /// For TLS 1.2 and 1.3.
    pub fn into_config(self) -> Result<ServerConfig, Problem> {
        let versions =
            ServerConfig::builder_with_provider(Arc::new(cryptography())).with_safe_default_protocol_versions();
        let versions = versions.map_err(|error| Problem::error(format!("TLS cannot be set up: {error}")))?;
        Ok(versions.with_no_client_auth().with_cert_resolver(Arc::new(self)))
    }
}

impl ResolvesServerCert for Certificate {
    // Looking at two files costs far less than the handshake does.
    fn resolve(&self, _: ClientHello<'_>) -> Option<Arc<CertifiedKey>> {
        let stamps = stamps(&self.chain, &self.key);
        let Current { in_use, tried, has_failed } = &mut *locked(&self.current);
        let has_changed = std::mem::replace(tried, stamps) != stamps;
        if has_changed || *has_failed {
            let read = pair(&self.chain, &self.key);
            *has_failed = read.is_err();
            match read {
                Ok(renewed) => {
                    tracing::info!("the certificate is now that of `{}`", self.chain.display());
                    *in_use = renewed;
                }
                Err(problem) if has_changed => {
                    tracing::warn!("the earlier certificate stays in use: {}", problem.what());
                }
                Err(_) => {}
            }
        }
        Some(in_use.clone())
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Certificate").field("chain", &self.chain).finish_non_exhaustive()
    }
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but the database drivers use it already")]
fn cryptography() -> CryptoProvider {
    ring::default_provider()
}

fn stamps(chain: &Path, key: &Path) -> Stamps {
    [chain, key].map(|path| path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok())
}

fn pair(chain_file: &Path, key_file: &Path) -> Result<Arc<CertifiedKey>, Problem> {
    let chain: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(&read(CERTIFICATE, chain_file)?).collect();
    let chain = chain.ok().filter(|chain| chain.iter().all(|link| ParsedCertificate::try_from(link).is_ok()));
    let chain = chain.ok_or_else(|| unusable(CERTIFICATE, chain_file, "has a damaged certificate"))?;
    if chain.is_empty() {
        let hint = "it must be PEM, with `-----BEGIN CERTIFICATE-----`; `openssl x509 -inform der` converts DER";
        return Err(unusable(CERTIFICATE, chain_file, "has no certificate").with_hint(hint));
    }
    let text = read(KEY, key_file)?;
    let key = PrivateKeyDer::from_pem_slice(&text).map_err(|error| match error {
        _ if String::from_utf8_lossy(&text).contains("ENCRYPTED") => {
            unusable(KEY, key_file, "is locked with a passphrase").with_hint("`openssl pkey` writes a copy without")
        }
        pem::Error::NoItemsFound => unusable(KEY, key_file, "has no private key")
            .with_hint("it must be PEM, with a line such as `-----BEGIN PRIVATE KEY-----`"),
        _ => unusable(KEY, key_file, "has a damaged key"),
    })?;
    CertifiedKey::from_der(chain, key, &cryptography()).map(Arc::new).map_err(|error| match error {
        Error::InconsistentKeys(_) => {
            unusable(KEY, key_file, &format!("is not the key of the first certificate in `{}`", chain_file.display()))
                .with_hint("the server's own certificate comes first, and then those of its issuers")
        }
        _ => unusable(KEY, key_file, "has a key that cannot be used")
            .with_hint("use RSA of 2048 to 4096 bits, ECDSA on P-256 or P-384, or Ed25519"),
    })
}

/// As UTF-8 with no byte order mark, whichever an editor has given it.
fn read(setting: &str, path: &Path) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(LARGEST + 1).read_to_end(&mut bytes));
    match read.map_err(|error| unusable(setting, path, &format!("cannot be read: {error}")))? as u64 > LARGEST {
        true => Err(unusable(setting, path, "is larger than 1 MiB")),
        false => Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned().into_bytes()),
    }
}

fn unusable(setting: &str, path: &Path, why: &str) -> Problem {
    Problem::error(format!("the file `{}` of `{setting}` {why}", path.display()))
}
