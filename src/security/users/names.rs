//! What may be the name of a user or role, and when two names are too alike to both exist.

use unicode_normalization::UnicodeNormalization;

use super::IdentityError;

const LONGEST: usize = 255;

/// Refuses a new name that a reader could not tell from another.
pub(super) fn check(name: &str) -> Result<(), IdentityError> {
    // The joiners are left out, since Persian and Indic names need them.
    let is_unseen = |c: char| {
        c.is_control()
            || (c.is_whitespace() && c != ' ')
            || matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}')
    };
    let is_fit = (1..=LONGEST).contains(&name.chars().count()) && name.trim() == name && !name.contains(is_unseen);
    (is_fit && !crate::security::is_federated(name)).then_some(()).ok_or(IdentityError::InvalidName)
}

/// The same for names that differ only in case, or in how Unicode spells their letters.
pub(super) fn folded(name: &str) -> String {
    name.nfkc().filter(|c| !matches!(c, '\u{200c}' | '\u{200d}')).flat_map(char::to_lowercase).collect()
}

/// In the order of a list for people: letter case decides only between equals.
pub(super) fn sorted(names: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut keyed: Vec<_> = names.into_iter().map(|name| (name.to_lowercase(), name)).collect();
    keyed.sort_unstable();
    keyed.dedup();
    keyed.into_iter().map(|(_, name)| name).collect()
}
