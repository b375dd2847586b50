//! Notes the keys of bundles that a template asks for by name.

use super::Compiler;
use super::code::{Found, Tokens, is_identifier, word};
use super::notes::unquoted;
use crate::i18n::Shelf;

impl Compiler<'_> {
    pub(super) fn note_keys(&mut self, tokens: Tokens<'_>, found: &[Found<'_>]) {
        for at in 0..tokens.len() {
            let [name, sign, next, after] = [0, 1, 2, 3].map(|ahead| word(tokens, at + ahead));
            let key = match (sign, after) {
                ("." | "?.", _) => Some(next).filter(|next| is_identifier(next)),
                ("[" | "?[", "]") => unquoted(next),
                _ => None,
            };
            if let Some((shelf, key)) = Shelf::named(name).zip(key)
                && found.iter().any(|path| std::ptr::eq(path.root, name))
            {
                let key = self.word(key);
                self.outline.keys.push((Some(shelf), key.text, key.place));
            }
            if matches!((name, sign), ("message" | "message_html", "(")) {
                let arguments = &tokens[at + 2..];
                match self.argument(arguments, "key") {
                    Some((key, _)) if names(arguments, "fallback") => self.outline.optional_keys.push(key),
                    Some((key, place)) => self.outline.keys.push((None, key, place)),
                    None => {}
                }
            }
        }
    }
}

/// Whether an argument of this name follows.
fn names(tokens: Tokens<'_>, name: &str) -> bool {
    (0..tokens.len()).any(|at| (word(tokens, at), word(tokens, at + 1)) == (name, "="))
}
