//! Takes the notes that make a template's [`Outline`](crate::view::outline::Outline).

use super::Compiler;
use super::code::{Found, Tokens, is_identifier, word};
use crate::el::{Expression, Role};
use crate::view::outline::{Binding, Bound, Call, Command, Landing, Path, Within, Word};
use crate::view::sites::{Kind, Tag};

/// The filters that give a list of the same rows.
const KEEPING_ROWS: [&str; 4] = ["reverse", "sort", "unique", "default"];

impl Compiler<'_> {
    /// Where a slice of the template's text starts.
    fn offset(&self, slice: &str) -> usize {
        slice.as_ptr().addr().saturating_sub(self.source.text().as_ptr().addr())
    }

    fn word(&self, slice: &str) -> Word {
        Word { text: slice.to_owned(), place: self.source.place(self.offset(slice)) }
    }

    pub(super) fn within(&self) -> Within {
        self.open.last().and_then(|open| open.within)
    }

    /// Gives the block that has just opened a variable.
    pub(super) fn bind(&mut self, name: &str, value: Bound) {
        let outer = self.within();
        self.outline.bindings.push(Binding { name: name.to_owned(), outer, value });
        self.open.last_mut().into_iter().for_each(|open| open.within = Some(self.outline.bindings.len() - 1));
    }

    /// Notes what one stretch of code mentions. Gives the path that is its value, if there is one.
    pub(super) fn note_code(&mut self, tokens: Tokens<'_>, found: &[Found<'_>]) -> Option<usize> {
        let first = self.outline.paths.len();
        for Found { root, members, is_optional, after } in found {
            let compared = Some(word(after, 1)).filter(|_| matches!(word(after, 0), "==" | "!=")).and_then(unquoted);
            self.outline.paths.push(Path {
                root: self.word(root),
                members: members.iter().map(|member| member.map(|name| self.word(name))).collect(),
                is_optional: *is_optional,
                compared: compared.filter(|_| !matches!(word(after, 2), "|" | "~" | "[")).map(|text| self.word(text)),
                within: self.within(),
            });
        }
        let starting = |token: &str| found.iter().position(|path| std::ptr::eq(path.root, token));
        for at in 0..tokens.len() {
            match (word(tokens, at), word(tokens, at + 1)) {
                ("url", "(") => self.outline.views.extend(self.argument(&tokens[at + 2..], "view")),
                ("asset", "(") => self.outline.assets.extend(self.argument(&tokens[at + 2..], "path")),
                ("<", name) if is_identifier(name) => {
                    let path = |token: &str, closing: bool| {
                        starting(token).filter(|at| !closing || word(found[*at].after, 0) == "}").map(|at| first + at)
                    };
                    self.outline.calls.push(call(&tokens[at + 1..], path));
                }
                _ => {}
            }
        }
        starting(word(tokens, 0)).filter(|at| keeps_rows(found[*at].after)).map(|at| first + at)
    }

    /// A function's argument, if it is a plain string.
    fn argument(&self, tokens: Tokens<'_>, name: &str) -> Option<(String, crate::diagnostic::Place)> {
        let own = outside_brackets(tokens).map_while(|at| (word(tokens, at) != ")").then_some(at));
        let at = own.into_iter().find(|at| (word(tokens, *at), word(tokens, at + 1)) == (name, "="))?;
        let text = unquoted(word(tokens, at + 2)).filter(|_| matches!(word(tokens, at + 3), "," | ")"))?;
        Some(self.word(text)).map(|Word { text, place }| (text, place))
    }

    pub(super) fn note_expression(&mut self, expression: &Expression, role: Role) {
        let within = self.within();
        self.outline.expressions.push((expression.clone(), role, within));
    }

    /// `view_at` is where its `view` attribute's value stands.
    pub(super) fn note_tag(&mut self, tag: &Tag, view_at: Option<usize>) {
        let view = tag.fixed("view").filter(|_| matches!(tag.kind, Kind::Link | Kind::Button));
        self.outline.views.extend(view.clone().zip(view_at.map(|at| self.source.place(at))));
        match (tag.subject.as_ref().map(|subject| &subject.expression), tag.kind) {
            (Some(action), Kind::Submit | Kind::Link | Kind::Button) => {
                let on = view.map_or(if tag.has("view") { Landing::Computed } else { Landing::Current }, Landing::View);
                self.outline.commands.push(Command { action: action.clone(), on, within: self.within() });
            }
            (Some(bind), Kind::Input(_)) => self.note_expression(bind, Role::Binding),
            (Some(text), _) => self.note_expression(text, Role::Value),
            (None, _) => {}
        }
        if let Some(template) = tag.fixed("template").filter(|_| tag.kind == Kind::Decorate) {
            let frame = Binding { name: "tag".to_owned(), outer: self.within(), value: Bound::Unknown };
            self.outline.bindings.push(frame);
            let within = Some(self.outline.bindings.len() - 1);
            self.outline.includes.push((template.trim_start_matches('/').to_owned(), within));
        }
        let file = if matches!(tag.kind, Kind::Input(_)) { "input" } else { &tag.name };
        if !self.outline.tags.iter().any(|known| known == file) {
            self.outline.tags.push(file.to_owned());
        }
    }
}

/// What is inside a string that has no escapes.
pub(super) fn unquoted(token: &str) -> Option<&str> {
    let inside = ['"', '\'', '`'].into_iter().find_map(|quote| token.strip_prefix(quote)?.strip_suffix(quote));
    inside.filter(|text| !text.contains('\\'))
}

/// A component's name, which may hold dots, and how many tokens it takes.
pub(super) fn component_name(tokens: Tokens<'_>) -> (String, usize) {
    let length = (1..).step_by(2).find(|at| word(tokens, *at) != ".").unwrap_or(1).min(tokens.len());
    (tokens[..length].iter().map(|(_, word)| *word).collect(), length)
}

/// The positions of the tokens that no bracket encloses, and of the brackets that close nothing.
fn outside_brackets(tokens: Tokens<'_>) -> impl Iterator<Item = usize> {
    let mut depth = 0_usize;
    (0..tokens.len()).filter(move |at| {
        let was_outside = depth == 0;
        match word(tokens, *at) {
            "(" | "[" | "?[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        was_outside
    })
}

/// Whether what follows a path leaves its rows as they are.
fn keeps_rows(after: Tokens<'_>) -> bool {
    outside_brackets(after).all(|at| matches!(word(after, at), "|" | "(") || KEEPING_ROWS.contains(&word(after, at)))
}

/// `tokens` follow a `<`. `path` finds the path that starts at a token, and ends at a `}` if it must.
fn call(tokens: Tokens<'_>, path: impl Fn(&str, bool) -> Option<usize>) -> Call {
    let (component, length) = component_name(tokens);
    let (tokens, mut arguments) = (&tokens[length..], Vec::new());
    for at in outside_brackets(tokens) {
        let name = word(tokens, at);
        match (name, word(tokens, at + 1), word(tokens, at + 2)) {
            (">" | "/" | "<", ..) => break,
            ("{", "...", _) => return Call { component, arguments: None },
            _ if !is_identifier(name) => {}
            (_, "=", "{") => arguments.push((name.to_owned(), path(word(tokens, at + 3), true))),
            (_, "=", _) => arguments.push((name.to_owned(), None)),
            _ => arguments.push((name.to_owned(), path(name, false))),
        }
    }
    Call { component, arguments: Some(arguments) }
}
