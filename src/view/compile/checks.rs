//! Checks the arguments of `has_role` and `has_permission`, and notes the roles that they name.

use super::Compiler;
use super::code::{Tokens, word};
use super::formats::entries;

impl Compiler<'_> {
    pub(super) fn note_checks(&mut self, tokens: Tokens<'_>) {
        for at in (0..tokens.len()).filter(|at| word(tokens, at + 1) == "(") {
            let (function, arguments) = (word(tokens, at), &tokens[at + 2..]);
            let (wanted, hint): (&[&str], _) = match function {
                _ if at > 0 && matches!(word(tokens, at - 1), "." | "?." | "|" | "is") => continue,
                "has_role" => (&["role"], "write `has_role(role=\"admin\")`"),
                "has_permission" => (&["target", "action"], "write `has_permission(target=hotel, action=\"edit\")`"),
                _ => continue,
            };
            let given: Vec<&str> = entries(arguments).into_iter().map(|entry| word(entry, 0)).collect();
            if let Some(missing) = wanted.iter().find(|name| !given.contains(name)) {
                self.refuse(self.offset(function), format!("`{function}` needs `{missing}`"), hint);
            } else if let Some(other) = given.iter().find(|name| !wanted.contains(name)) {
                self.refuse(self.offset(other), format!("`{function}` has no argument `{other}`"), hint);
            } else {
                self.outline.roles.extend(self.argument(arguments, "role"));
            }
        }
    }
}
