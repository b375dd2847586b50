//! Reads an option that is one of a few words.

use crate::diagnostic::suggest;

pub(in crate::i18n) fn pick<T: Copy>(what: &str, written: &str, known: &[(&str, T)]) -> Result<T, String> {
    let found = known.iter().find(|(name, _)| name.eq_ignore_ascii_case(written.trim()));
    found.map(|(_, value)| *value).ok_or_else(|| unknown(what, written, known.iter().map(|(name, _)| *name)))
}

pub(in crate::i18n) fn unknown<'a>(what: &str, written: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let hint = suggest(written, known);
    format!("`{written}` is not a {what}{}{hint}", if hint.is_empty() { "" } else { "; " })
}
