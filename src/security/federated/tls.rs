//! Reads the certificates by which a provider or a directory is trusted.

use std::sync::Arc;

use rustls::crypto::CryptoProvider;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;

use super::Mistake;
use crate::diagnostic::Source;

/// Named wherever a client is built, because rustls panics if it has to choose between two.
#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but the database drivers use it already")]
pub fn cryptography() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

/// The text of the PEM file that a property names.
pub fn read(property: &'static str, path: &str) -> Result<String, Mistake> {
    let unreadable = |error| {
        let hint = "a relative path starts at the working directory";
        Mistake::error(property, &format!("cannot be read at `{path}`: {error}"), hint)
    };
    Ok(Source::decode(path, &std::fs::read(path).map_err(unreadable)?).text().to_owned())
}

/// At least one.
pub fn certificates(property: &'static str, path: &str) -> Result<Vec<CertificateDer<'static>>, Mistake> {
    let found: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(read(property, path)?.as_bytes()).collect();
    found
        .ok()
        .filter(|found| !found.is_empty())
        .ok_or_else(|| Mistake::error(property, &format!("has no certificate in `{path}`"), "it must be in PEM format"))
}
