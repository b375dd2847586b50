//! Rewrites Tera expressions, so that each variable is fetched where it is first used.

use std::collections::HashSet;
use std::fmt::Write;

use super::notes::unquoted;
use super::scan::string_length;
use crate::i18n::Subject;
use crate::reflect::Name;
use crate::view::sites::{Member, Mode, Path};

const KEYWORDS: [&str; 8] = ["and", "or", "not", "in", "is", "if", "else", "for"];
const CONSTANTS: [&str; 9] = ["true", "True", "false", "False", "none", "None", "null", "loop", "__tera_context"];
/// Tera refuses deeper subscripts itself.
const DEEPEST: usize = 8;

pub(super) fn is_identifier(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

/// Each token with the blanks before it.
pub(super) fn tokens(mut code: &str) -> Vec<(&str, &str)> {
    let mut tokens = Vec::new();
    loop {
        let rest = code.trim_start();
        let run = |fits: fn(char) -> bool| rest.find(|c| !fits(c)).unwrap_or(rest.len());
        let length = match rest.chars().next() {
            None => return tokens,
            Some('"' | '\'' | '`') => string_length(rest).unwrap_or(rest.len()),
            Some('0'..='9') => run(|c| c.is_ascii_digit() || c == '.'),
            Some(_) if is_identifier(rest) => run(|c| c.is_ascii_alphanumeric() || c == '_'),
            Some(c) => ["...", "==", "!=", "<=", ">=", "?.", "?["]
                .iter()
                .find(|sign| rest.starts_with(**sign))
                .map_or(c.len_utf8(), |sign| sign.len()),
        };
        tokens.push((&code[..code.len() - rest.len()], &rest[..length]));
        code = &rest[length..];
    }
}

/// A variable with its members, in the template's own text.
pub(super) struct Found<'t> {
    pub root: &'t str,
    /// `None` for a subscript, unless it is a plain name in quotes.
    pub members: Vec<Option<&'t str>>,
    pub is_optional: bool,
    pub after: Tokens<'t>,
}

/// The members that Tera cannot read from a row by itself.
#[derive(Default)]
pub(in crate::view) struct Computed {
    /// A row's field of that name comes first.
    pub getters: HashSet<Name>,
    /// What Tera finds under that name is not what a template should get.
    pub special: HashSet<Name>,
}

pub(super) struct Rewriter<'a, 't> {
    pub paths: &'a mut Vec<Path>,
    /// The variables that are sure to be Tera's own here.
    pub locals: &'a [&'a str],
    /// Those of the template as a whole, which are never null.
    pub parameters: &'a [&'a str],
    pub computed: &'a Computed,
    pub found: Vec<Found<'t>>,
}

pub(super) type Tokens<'t> = &'t [(&'t str, &'t str)];

pub(super) fn word<'t>(tokens: Tokens<'t>, at: usize) -> &'t str {
    tokens.get(at).map_or("", |(_, word)| word)
}

impl<'t> Rewriter<'_, 't> {
    /// `mode` is what is done with the whole expression.
    pub fn rewrite(&mut self, tokens: Tokens<'t>, mode: Mode) -> String {
        self.nested(tokens, mode, 0)
    }

    fn nested(&mut self, tokens: Tokens<'t>, mode: Mode, depth: usize) -> String {
        let (mut out, mut at, mut wants_operand) = (String::new(), 0, true);
        // The depth of braces in each component call that is open.
        let mut calls: Vec<usize> = Vec::new();
        let mut declares = false;
        // For each open bracket, what its function does with its arguments, if that matters.
        let mut brackets: Vec<Option<Mode>> = Vec::new();
        while let Some((blanks, token)) = tokens.get(at).copied() {
            out.push_str(blanks);
            let before = |back: usize| at.checked_sub(back).map_or("", |at| word(tokens, at));
            let next = word(tokens, at + 1);
            let is_label = matches!(before(1), "|" | "is" | "." | "?.")
                || (before(1), before(2)) == ("not", "is")
                || matches!(next, "=" | "(");
            let in_call = calls.last() == Some(&0);
            let is_variable = is_identifier(token)
                && !is_label
                && !declares
                && !KEYWORDS.contains(&token)
                && !CONSTANTS.contains(&token);
            if is_variable && in_call && before(1) != "<" {
                // `<card hotel/>` stands for `hotel={hotel}`.
                _ = write!(out, "{token}={{{} }}", self.path(&tokens[at..=at], 0, Mode::Compute, depth).0);
            } else if is_variable && !in_call {
                let is_setting = matches!((before(2), before(1)), ("key" | "fallback" | "locale", "="));
                let own = brackets.last().copied().flatten().filter(|_| !is_setting);
                let (call, end) = self.path(tokens, at, own.unwrap_or(mode), depth);
                out.push_str(&call);
                (at, wants_operand) = (end, false);
                continue;
            } else {
                out.push_str(token);
            }
            match (token, calls.last_mut()) {
                ("<", _) if wants_operand => calls.push(0),
                (">", Some(0)) => drop(calls.pop()),
                ("{", Some(braces)) => *braces += 1,
                ("}", Some(braces)) => *braces = braces.saturating_sub(1),
                _ => {}
            }
            match token {
                "(" if matches!(before(1), "message" | "message_html") => brackets.push(Some(Mode::Argument)),
                "(" if before(1) == "has_permission" => brackets.push(Some(Mode::Target)),
                "[" if (before(2), before(1)) == ("args", "=") => brackets.push(brackets.last().copied().flatten()),
                "(" | "[" | "?[" | "{" => brackets.push(None),
                ")" | "]" | "}" => drop(brackets.pop()),
                _ => {}
            }
            // Two braces in a row would end Tera's own.
            out.extend((token == "}").then_some(' '));
            declares = token == "for" || (declares && token != "in");
            let is_value = token.starts_with(|c: char| c.is_ascii_alphanumeric() || "_\"'`)]}".contains(c));
            wants_operand = !is_value || KEYWORDS.contains(&token);
            at += 1;
        }
        out
    }

    /// The code for the path that starts at `start`, and where it ends.
    fn path(&mut self, tokens: Tokens<'t>, start: usize, whole: Mode, depth: usize) -> (String, usize) {
        let (root, mut at) = (word(tokens, start), start + 1);
        let (mut members, mut written, mut arguments) = (Vec::new(), Vec::new(), String::new());
        loop {
            match (word(tokens, at), word(tokens, at + 1)) {
                // A call is left for Tera to refuse.
                ("." | "?.", name) if is_identifier(name) && word(tokens, at + 2) != "(" => {
                    members.push(Member::Named(Name::new(name), name.into()));
                    written.push(Some(name));
                    at += 2;
                }
                ("[" | "?[", _) if depth < DEEPEST => {
                    let Some(end) = subscript_end(tokens, at) else { break };
                    let key = format!("k{}", members.len());
                    _ = write!(arguments, ", {key}={}", self.nested(&tokens[at + 1..end], Mode::Compute, depth + 1));
                    members.push(Member::Subscript(key));
                    written.push(unquoted(word(tokens, at + 1)).filter(|key| end == at + 2 && is_identifier(key)));
                    at = end + 1;
                }
                _ => break,
            }
        }
        let before = start.checked_sub(1).map_or("", |at| word(tokens, at));
        // The filter takes a decimal's digits, never the float that Tera would compute with.
        let is_exact =
            before != "-" && word(tokens, at) == "|" && Subject::named(word(tokens, at + 1)) == Some(Subject::Numbers);
        let mode = if is_exact { Mode::Print } else { mode_between(before, &tokens[at..], whole) };
        self.found.push(Found { root, members: written, is_optional: mode == Mode::Optional, after: &tokens[at..] });
        let is_plain = match members.as_slice() {
            _ if is_exact || matches!(mode, Mode::Argument | Mode::Target) => false,
            [] => mode != Mode::Print,
            [Member::Named(name, _)] => mode != Mode::Optional && !self.computed.special.contains(name),
            _ => false,
        };
        let is_at_hand = is_plain && self.locals.contains(&root);
        let may_be_getter = matches!(&members[..], [Member::Named(name, _)] if self.computed.getters.contains(name));
        if word(tokens, at) == "."
            || (is_plain && !may_be_getter && self.parameters.contains(&root))
            || (is_at_hand && members.is_empty())
        {
            return (tokens[start..at].iter().map(|(_, word)| *word).collect(), at);
        }
        let call = format!("_path{}({})", self.paths.len(), arguments.trim_start_matches(", "));
        let code = match members.as_slice() {
            // Tera reads a row's field faster. The call deals with a null row and a getter, and explains a wrong name.
            [Member::Named(_, name)] if is_at_hand && mode == Mode::Print => format!("({root}?.{name} or {call})"),
            // Looking twice spares the call for what is false.
            [Member::Named(_, name)] if is_at_hand => {
                format!("({root}.{name} if {root}?.{name} is defined else {call})")
            }
            _ => call,
        };
        self.paths.push(Path { root: root.to_owned(), name: Name::new(root), members, mode });
        (code, at)
    }
}

/// The `]` of the subscript that opens at `open`; none for a slice.
fn subscript_end(tokens: Tokens<'_>, open: usize) -> Option<usize> {
    let mut depth = 0;
    for (at, (_, token)) in tokens.iter().enumerate().skip(open) {
        match *token {
            "[" | "?[" | "{" | "(" => depth += 1,
            "]" if depth == 1 => return Some(at),
            "]" | "}" | ")" => depth -= 1,
            ":" if depth == 1 => return None,
            _ => {}
        }
    }
    None
}

fn mode_between(before: &str, after: Tokens<'_>, whole: Mode) -> Mode {
    match (before, word(after, 0), word(after, 1), word(after, 2)) {
        (_, "|", "default", _) | (_, "is", "defined" | "undefined", _) | (_, "is", "not", "defined" | "undefined") => {
            Mode::Optional
        }
        ("=" | "else", "," | ")" | "if", ..) if whole == Mode::Target => Mode::Target,
        ("=" | "[" | ",", "," | "]" | ")", ..) if whole == Mode::Argument => Mode::Argument,
        _ if whole == Mode::Argument => mode_between(before, after, Mode::Print),
        ("" | "else", "" | "if", ..) if whole == Mode::Print && (before.is_empty() || after.is_empty()) => Mode::Print,
        ("~", "" | "~" | ")" | ",", ..) | ("" | "(" | "=", "~", ..) if whole == Mode::Print => Mode::Print,
        _ => Mode::Compute,
    }
}
