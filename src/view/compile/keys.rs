//! Notes the keys of bundles that a template asks for by name.

use super::Compiler;
use super::code::{Found, Tokens, is_identifier, word};
use super::formats::entries;
use super::notes::unquoted;
use crate::diagnostic::{Problem, misspelling_of};
use crate::i18n::{Locale, Shelf};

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
                let (mut dotted, mut end) = (key.text.clone(), at + 3);
                while matches!(word(tokens, end), "." | "?.") && is_identifier(word(tokens, end + 1)) {
                    dotted.extend([".", word(tokens, end + 1)]);
                    self.outline.dotted_keys.push((dotted.clone(), key.place.clone()));
                    end += 2;
                }
                self.outline.keys.push((Some(shelf), key.text, key.place));
            }
            if matches!((name, sign), ("message" | "message_html", "(")) {
                let arguments = &tokens[at + 2..];
                match self.argument(arguments, "key") {
                    Some((key, _)) if names(arguments, "fallback") => self.outline.optional_keys.push(key),
                    Some((key, place)) => self.outline.keys.push((None, key, place)),
                    None => {}
                }
                if !matches!(at.checked_sub(1).map(|at| word(tokens, at)), Some("." | "|" | "is" | "component")) {
                    self.check_message_call(name, arguments);
                }
            }
        }
    }

    fn check_message_call(&mut self, function: &str, arguments: Tokens<'_>) {
        let given: Vec<&str> = entries(arguments).into_iter().map(|entry| word(entry, 0)).collect();
        if !given.contains(&"key") {
            let slip = given.iter().copied().find(|name| misspelling_of(name, ["key"]).is_some() || *name == "ky");
            let hint = slip.map_or("write it as in `key=\"rooms.left\"`", |_| "did you mean `key`?");
            self.refuse(self.offset(slip.unwrap_or(function)), format!("`{function}` needs a `key`"), hint);
        }
        if let Some((locale, place)) = self.argument(arguments, "locale")
            && let Err(why) = locale.parse::<Locale>()
        {
            self.problems.push(Problem::error(why.to_string()).at(&place));
        }
    }
}

/// Whether an argument of this name follows.
fn names(tokens: Tokens<'_>, name: &str) -> bool {
    (0..tokens.len()).any(|at| (word(tokens, at), word(tokens, at + 1)) == (name, "="))
}
