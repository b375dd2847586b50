//! Users from outside the application: OpenID Connect providers and LDAP directories.
//!
//! Every test names a server of its own on loopback, or one that `scripts/services` has started.

mod elements;
mod ldap;
mod openid;

fn service(variable: &str) -> String {
    std::env::var(variable).unwrap_or_else(|_| panic!("{variable} is not set; use `scripts/services run`"))
}

/// A certificate or key that `scripts/services` has made.
fn pem(name: &str) -> String {
    format!("{}/{name}", service("SEAM_TEST_SERVICES"))
}
