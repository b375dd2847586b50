//! Resolves the addresses in links, forms and redirects.
//!
//! An address inside the application is always a path and query, starting with `/`. Any other
//! keeps its scheme, so the two cannot be confused.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

pub(super) const HOST: &str = "localhost";

const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`');

/// Where `reference` leads from the page at `base`, without its fragment.
pub(super) fn resolve(base: &str, reference: &str) -> String {
    let reference = reference.trim().replace(['\t', '\n', '\r'], "");
    let reference = reference.split('#').next().unwrap_or_default();
    let (written, query) = reference.split_at(path(reference).len());
    // Browsers read `/\elsewhere` as `//elsewhere`, and a test of redirects must see that.
    let written = written.replace('\\', "/");
    let absolute = if written.starts_with("//") { format!("http:{written}") } else { written.clone() };
    let path = match scheme(&absolute) {
        Some(_) => match own_path(&absolute) {
            Some(path) => path.to_owned(),
            None => return absolute + query,
        },
        None if reference.is_empty() => return base.to_owned(),
        None if written.is_empty() => path(base).to_owned(),
        None if written.starts_with('/') => written,
        None => format!("{}/{written}", folder(path(base))),
    };
    utf8_percent_encode(&(without_dots(&path) + query), ESCAPED).to_string()
}

/// Like [`resolve`], but a path is only escaped. Tidied, `/static/../x` would never reach the
/// check that a test means to try.
pub(super) fn verbatim(address: &str) -> String {
    if !address.starts_with('/') {
        return resolve("/", address);
    }
    utf8_percent_encode(address.split('#').next().unwrap_or_default(), ESCAPED).to_string()
}

/// Whether a resolved address belongs to the application.
pub(super) fn is_inside(address: &str) -> bool {
    address.starts_with('/')
}

/// Whether a reference asks for HTTPS, if it names a scheme.
pub(super) fn is_secure(reference: &str) -> Option<bool> {
    scheme(reference.trim()).map(|scheme| scheme.eq_ignore_ascii_case("https"))
}

/// An address without its query.
pub(super) fn path(address: &str) -> &str {
    address.split_once('?').map_or(address, |(path, _)| path)
}

/// A path up to its last slash.
pub(super) fn folder(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

fn scheme(address: &str) -> Option<&str> {
    let (scheme, _) = address.split_once(':')?;
    let well_formed = scheme.starts_with(|c: char| c.is_ascii_alphabetic())
        && scheme.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.'));
    well_formed.then_some(scheme)
}

/// The path of an absolute address on the application's host, on any port.
fn own_path(address: &str) -> Option<&str> {
    let (scheme, rest) = address.split_once("://")?;
    let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
    let (host, port) = authority.split_once(':').unwrap_or((authority, "80"));
    let is_web = scheme.eq_ignore_ascii_case("http") || scheme.eq_ignore_ascii_case("https");
    (is_web && host.eq_ignore_ascii_case(HOST) && port.parse::<u16>().is_ok()).then_some(path)
}

fn without_dots(path: &str) -> String {
    let mut kept = Vec::new();
    for segment in path.split('/').skip(1) {
        match segment {
            "." => {}
            ".." => kept.truncate(kept.len().saturating_sub(1)),
            _ => kept.push(segment),
        }
    }
    if path.ends_with("/.") || path.ends_with("/..") {
        kept.push("");
    }
    // Resolved again, a path that starts with two slashes would name a host.
    format!("/{}", kept.join("/").trim_start_matches('/'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_resolve_against_the_page() {
        for (reference, expected) in [
            ("", "/a/b?x=1"),
            ("#top", "/a/b?x=1"),
            ("?y=2", "/a/b?y=2"),
            ("c d?e=\u{e9}#f", "/a/c%20d?e=%C3%A9"),
            ("../../c/.", "/c/"),
            ("/c?next=http://x/../y", "/c?next=http://x/../y"),
            ("http://localhost:8080?q", "/?q"),
            ("//other.test/c", "http://other.test/c"),
            ("/\\other.test", "http://other.test"),
            ("http://localhost:1@other.test/", "http://localhost:1@other.test/"),
            ("mailto:a@other.test", "mailto:a@other.test"),
        ] {
            assert_eq!(resolve("/a/b?x=1", reference), expected);
        }
    }

    #[test]
    fn resolving_an_own_address_again_changes_nothing() {
        let pieces = ["/", "/", ".", "..", "?", "#", ":", "\\", " ", "%", "a", "http", "localhost", "\u{e9}"];
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..5000 {
            let reference: String = (0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let resolved = resolve("/a/b?x=1", &reference);
            assert!(!is_inside(&resolved) || resolve("/", &resolved) == resolved, "{reference}");
        }
    }
}
