//! Takes the notes that make a template's [`Outline`](crate::view::outline::Outline).

use std::ops::Range;

use super::Compiler;
use super::code::{Found, Tokens, is_identifier, word};
use crate::el::{Expression, Role};
use crate::view::outline::{Binding, Bound, Call, Command, Landing, Path, Within, Word};
use crate::view::sites::{Kind, Tag};

/// The filters that give a list of the same rows.
const KEEPING_ROWS: [&str; 4] = ["reverse", "sort", "unique", "default"];

impl Compiler<'_> {
    /// Where a slice of the template's text starts.
    pub(super) fn offset(&self, slice: &str) -> usize {
        let at = slice.as_ptr().addr().checked_sub(self.source.text().as_ptr().addr());
        at.filter(|at| *at <= self.source.text().len()).unwrap_or(self.expansions.at.get())
    }

    pub(super) fn word(&self, slice: &str) -> Word {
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
        self.note_keys(tokens, found);
        let first = self.outline.paths.len();
        let starting = |token: &str| found.iter().position(|path| std::ptr::eq(path.root, token));
        let comprehensions = self.note_comprehensions(tokens, |token| Some(first + starting(token)?), found);
        for Found { root, members, is_optional, after } in found {
            let compared = Some(word(after, 1)).filter(|_| matches!(word(after, 0), "==" | "!=")).and_then(unquoted);
            let compared = compared.filter(|text| !text.is_empty() && !matches!(word(after, 2), "|" | "~" | "["));
            let inside = comprehensions.iter().filter(|(range, _)| range.contains(&self.offset(root)));
            self.outline.paths.push(Path {
                root: self.word(root),
                members: members.iter().map(|member| member.map(|name| self.word(name))).collect(),
                is_optional: *is_optional || tested(tokens).any(|name| name == *root),
                compared: compared.map(|text| self.word(text)),
                attribute: attribute(after).map(|name| self.word(name)).collect(),
                within: inside.min_by_key(|(range, _)| range.len()).map_or(self.within(), |(_, within)| *within),
            });
        }
        for at in 0..tokens.len() {
            match (word(tokens, at), word(tokens, at + 1)) {
                ("url", "(") => self.outline.views.extend(self.argument(&tokens[at + 2..], "view")),
                ("asset", "(") => self.note_asset(tokens, at),
                ("<", name) if is_identifier(name) => {
                    let path = |token: &str, closing: bool| {
                        starting(token).filter(|at| !closing || word(found[*at].after, 0) == "}").map(|at| first + at)
                    };
                    self.outline.calls.push(self.call_of(&tokens[at + 1..], path));
                }
                _ => {}
            }
        }
        starting(word(tokens, 0)).filter(|at| keeps_rows(found[*at].after)).map(|at| first + at)
    }

    /// `at` is the position of the function's name.
    fn note_asset(&mut self, tokens: Tokens<'_>, at: usize) {
        let (before, rest) = (at.checked_sub(1).map_or("", |before| word(tokens, before)), &tokens[at + 2..]);
        self.outline.assets.extend(self.argument(rest, "path"));
        let mut words = outside_brackets(rest).map(|at| word(rest, at)).take_while(|word| *word != ")");
        if !matches!(before, "." | "|" | "is" | "component") && !words.any(|word| word == "path") {
            self.refuse(self.offset(word(tokens, at)), "`asset` needs `path`", "write `asset(path=\"app.css\")`");
        }
    }

    /// Binds the variables of each `[… for x in xs]`, and gives the stretch of text where they hold.
    fn note_comprehensions(
        &mut self,
        tokens: Tokens<'_>,
        path: impl Fn(&str) -> Option<usize>,
        found: &[Found<'_>],
    ) -> Vec<(Range<usize>, Within)> {
        let mut noted: Vec<(Range<usize>, Within)> = Vec::new();
        let lists = (0..tokens.len()).filter(|at| word(tokens, *at) == "[");
        for open in lists.filter(|_| tokens.iter().any(|(_, word)| *word == "for")).collect::<Vec<_>>() {
            let inside = &tokens[open + 1..];
            let Some(end) = outside_brackets(inside).find(|at| word(inside, *at) == "]") else { continue };
            let range = self.offset(word(tokens, open))..self.offset(word(inside, end));
            let around = noted.iter().rfind(|(outer, _)| outer.contains(&range.start));
            let mut within = around.map_or(self.within(), |(_, within)| *within);
            for head in outside_brackets(&inside[..end]).filter(|at| word(inside, *at) == "for") {
                let split = (head..end).find(|at| word(inside, *at) == "in").unwrap_or(end);
                let source = word(inside, split + 1);
                let is_bare = |each: &Found<'_>| {
                    std::ptr::eq(each.root, source) && matches!(word(each.after, 0), "]" | "if" | "for")
                };
                for at in (head + 1..split).filter(|at| is_identifier(word(inside, *at))) {
                    let rows = path(source).filter(|_| at + 1 == split && found.iter().any(is_bare));
                    let (name, value) = (word(inside, at).to_owned(), rows.map_or(Bound::Unknown, Bound::Row));
                    self.outline.bindings.push(Binding { name, outer: within, value });
                    within = Some(self.outline.bindings.len() - 1);
                }
            }
            noted.push((range, within));
        }
        noted
    }

    /// `tokens` follow a `<`. `path` finds the path that starts at a token, and ends at a `}` if it must.
    fn call_of(&self, tokens: Tokens<'_>, path: impl Fn(&str, bool) -> Option<usize>) -> Call {
        let (component, length) = component_name(tokens);
        let (tokens, mut arguments) = (&tokens[length..], Vec::new());
        for at in outside_brackets(tokens) {
            let name = word(tokens, at);
            match (name, word(tokens, at + 1), word(tokens, at + 2)) {
                (">" | "/" | "<", ..) => break,
                ("{", "...", _) => return Call { component, arguments: None },
                _ if !is_identifier(name) => {}
                (_, "=", "{") => arguments.push((self.word(name), path(word(tokens, at + 3), true))),
                (_, "=", _) => arguments.push((self.word(name), None)),
                _ => arguments.push((self.word(name), path(name, false))),
            }
        }
        Call { component, arguments: Some(arguments) }
    }

    /// A function's argument, if it is a plain string.
    pub(super) fn argument(&self, tokens: Tokens<'_>, name: &str) -> Option<(String, crate::diagnostic::Place)> {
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
        let view = tag.fixed("view").filter(|_| matches!(tag.kind, Kind::Link | Kind::Button | Kind::Submit));
        self.outline.views.extend(view.clone().zip(view_at.map(|at| self.source.place(at))));
        match (tag.subject.as_ref().map(|subject| &subject.expression), tag.kind) {
            // A form's action runs before its `view` is asked for.
            (Some(action), Kind::Submit) => {
                let (action, within) = (action.clone(), self.within());
                self.outline.commands.push(Command { action, on: Landing::Current, within });
            }
            (Some(action), Kind::Link | Kind::Button) => {
                let on = view.map_or(if tag.has("view") { Landing::Computed } else { Landing::Current }, Landing::View);
                self.outline.commands.push(Command { action: action.clone(), on, within: self.within() });
            }
            (Some(bind), Kind::Input(_)) => self.note_expression(bind, Role::Binding),
            (Some(method), Kind::Transform) => self.note_expression(method, Role::Callback),
            (Some(text), _) => self.note_expression(text, Role::Value),
            (None, _) => {}
        }
        if let Some(template) = tag.fixed("template").filter(|_| tag.kind == Kind::Decorate) {
            let frame = Binding { name: "tag".to_owned(), outer: self.within(), value: Bound::Unknown };
            self.outline.bindings.push(frame);
            let within = Some(self.outline.bindings.len() - 1);
            self.outline.includes.push((template.trim_start_matches('/').to_owned(), within));
        }
        let file = tag.file();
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
    let has_other_fallback = |at: usize| {
        let (first, second) = (word(after, at + 4), word(after, at + 5));
        word(after, at) == "default" && (is_identifier(first) || first == "{" || (first == "[" && second != "]"))
    };
    outside_brackets(after).all(|at| {
        matches!(word(after, at), "|" | "(") || (KEEPING_ROWS.contains(&word(after, at)) && !has_other_fallback(at))
    })
}

/// The names in `| sort(attribute="a.b")`, up to any position in a list.
fn attribute<'t>(after: Tokens<'t>) -> impl Iterator<Item = &'t str> {
    let words = [0, 1, 2, 3, 4, 6].map(|at| word(after, at));
    let is_plain = matches!(words, ["|", "sort" | "group_by" | "unique", "(", "attribute", "=", ")" | ","]);
    let path = unquoted(word(after, 5)).filter(|_| is_plain);
    path.into_iter().flat_map(|path| path.split('.')).take_while(|name| is_identifier(name))
}

/// The variables that are asked whether they are defined.
pub(super) fn tested<'t>(tokens: Tokens<'t>) -> impl Iterator<Item = &'t str> {
    let asks = move |at: &usize| {
        let test = word(tokens, at + if word(tokens, at + 2) == "not" { 3 } else { 2 });
        let is_member = at.checked_sub(1).is_some_and(|before| matches!(word(tokens, before), "." | "?."));
        word(tokens, at + 1) == "is" && matches!(test, "defined" | "undefined") && !is_member
    };
    (0..tokens.len()).filter(asks).map(move |at| word(tokens, at))
}
