//! Tells which settings must never be printed.

use crate::diagnostic::{Place, Source};

/// Whether a key's value may hold a credential. URLs count, since they often carry a password.
pub(crate) fn is_secret(key: &str) -> bool {
    let key = key.to_lowercase();
    let is_login_form = key.trim_start_matches('_').trim_start_matches("seam.security.").starts_with("credentials");
    // Not only the last segment: `database.url.Production` is as secret as `database.url`.
    ["secret", "password", "token"].iter().any(|word| key.contains(word))
        || (key.contains("credentials") && !is_login_form)
        || key.split(['.', '-', '_']).skip(1).any(|segment| matches!(segment, "key" | "keys" | "url"))
}

/// Where to report a problem with the value of `key`. A problem quotes the line of its place, so
/// a secret's place is moved to the same line of an empty file with the same name.
pub(crate) fn printable_place(key: &str, place: &Place) -> Place {
    if !is_secret(key) {
        return place.clone();
    }
    Source::new(place.file(), &"\n".repeat(place.line().saturating_sub(1))).line(place.line())
}
