//! Turns a stretch of tokens into an expression's text, and decides what each name in it means.
//!
//! A string is written out from its value, so nothing in one can become code.

use std::collections::HashMap;

use seam::{DataType, Expression, Name, Source};

use super::lex::{Kind, Token};
use super::{Mistake, Parsed, UNDECLARED, joined};
use crate::facts::kind_of;
use crate::rule::{Constant, Global};

const LONGEST: usize = 60 * 1024;
pub(super) const KEYWORDS: [&str; 15] =
    ["true", "false", "null", "and", "or", "not", "empty", "div", "mod", "eq", "ne", "lt", "gt", "le", "ge"];
const IN_A_METHOD: &str = "do it in a method of a fact or of a global component";
const JAVA: [&str; 12] =
    ["if", "else", "for", "while", "do", "switch", "try", "throw", "return", "instanceof", "drools", "kcontext"];

/// The names in sight at one point of a rule.
pub(super) struct Scope<'a> {
    pub source: &'a Source,
    pub imports: &'a HashMap<String, String>,
    globals: &'a [Global],
    constants: &'a mut Vec<Constant>,
    pub bindings: Vec<Name>,
    /// Inside a pattern: its kind, and how many bindings came before it.
    pub subject: Option<(String, usize)>,
    /// Set by each name that depends on the pattern's own fact.
    pub reads_subject: bool,
}

impl<'a> Scope<'a> {
    pub fn new(
        source: &'a Source,
        imports: &'a HashMap<String, String>,
        globals: &'a [Global],
        constants: &'a mut Vec<Constant>,
    ) -> Self {
        Self { source, imports, globals, constants, bindings: Vec::new(), subject: None, reads_subject: false }
    }

    pub fn is_known(&self, name: &Name) -> bool {
        self.bindings.contains(name) || self.globals.iter().any(|global| global.name == *name)
    }

    pub fn expression(&self, code: &str, first: &Token) -> Parsed<Expression> {
        self.check_length(code, first)?;
        Expression::translated(code, &self.source.place(first.at))
            .map_err(|problem| Mistake::new(first.at, problem.what(), problem.hint().unwrap_or_default()))
    }

    pub fn check_length(&self, code: &str, token: &Token) -> Parsed<()> {
        match code.len() {
            0..=LONGEST => Ok(()),
            _ => Err(Mistake::new(token.at, format!("an expression is at most {} KiB long", LONGEST / 1024), "")),
        }
    }

    /// `opposite` is given for the left side of a constraint, and is the rest of that constraint.
    pub fn operand(&mut self, tokens: &[Token], opposite: Option<&[Token]>) -> Parsed<String> {
        let (mut code, mut closers, mut aliases, mut index) = (String::new(), Vec::new(), Vec::new(), 0);
        while let Some(token) = tokens.get(index) {
            let (before, rest) = (index.checked_sub(1).map(|before| &tokens[before]), &tokens[index + 1..]);
            let is_member = before.is_some_and(|before| before.is("."));
            let follows_value = before.is_some_and(|it| it.closes() || (it.kind != Kind::Symbol && !is_operator(it)));
            let is_tight =
                is_member || token.closes() || token.is_among(&[".", ","]) || (token.opens() && follows_value);
            if !is_tight && !code.is_empty() && !code.ends_with(['(', '[', '{']) {
                code.push(' ');
            }
            let (text, taken) = match (token.kind, rest) {
                (Kind::Text, _) => (quoted(&token.text), 1),
                (Kind::Number, _) => (token.text.clone(), 1),
                (Kind::Word, _) if is_member => (token.text.clone(), 1),
                (Kind::Word, [bar, ..]) if bar.is("|") && before.is_some_and(|open| open.is("{")) => {
                    aliases.push(&token.text);
                    (token.text.clone(), 1)
                }
                (Kind::Word, _) if aliases.contains(&&token.text) => (token.text.clone(), 1),
                (Kind::Word, _) if token.is("new") && rest.first().is_some_and(|next| next.kind == Kind::Word) => {
                    closers.push(")");
                    ("rules:list(".to_owned(), array_start(token, rest)?)
                }
                (Kind::Word, _) => self.word(&tokens[index..], before, opposite.filter(|_| index == 0))?,
                _ if token.is("[") && !follows_value => {
                    closers.push(")");
                    ("rules:list(".to_owned(), 1)
                }
                _ if token.opens() => {
                    closers.push(if token.is("(") {
                        ")"
                    } else if token.is("[") {
                        "]"
                    } else {
                        "}"
                    });
                    (token.text.clone(), 1)
                }
                _ if token.closes() => (closers.pop().unwrap_or(")").to_owned(), 1),
                _ if token.is("+") && before.into_iter().chain(rest.first()).any(|side| side.kind == Kind::Text) => {
                    return Err(Mistake::refused(token.at, "`+` to join text", r#"write `"Dear ".concat(name)`"#));
                }
                _ if token.is("->") => return Err(Mistake::refused(token.at, "a lambda", IN_A_METHOD)),
                _ => (token.text.clone(), 1),
            };
            code += &text;
            index += taken;
            self.check_length(&code, token)?;
        }
        Ok(code)
    }

    /// What the word that `tokens` start with stands for, and how many tokens that takes.
    fn word(
        &mut self,
        tokens: &[Token],
        before: Option<&Token>,
        opposite: Option<&[Token]>,
    ) -> Parsed<(String, usize)> {
        let (word, rest) = (&tokens[0], &tokens[1..]);
        let name = Name::new(&word.text);
        let is_lone_empty =
            word.is("empty") && rest.first().is_none_or(|next| next.kind == Kind::Symbol && !next.is("("));
        match rest {
            [colon, function, open, ..] if colon.is(":") && colon.touches && function.touches && open.is("(") => {
                return Ok((format!("{}:{}", word.text, function.text), 3));
            }
            _ if word.is_among(&KEYWORDS) && !is_lone_empty => return Ok((word.text.clone(), 1)),
            _ if self.is_known(&name) && !opposite.is_some_and(|opposite| self.is_property(tokens, opposite)) => {
                let earlier = self.subject.as_ref().map_or(self.bindings.len(), |(_, earlier)| *earlier);
                self.reads_subject |= self.bindings[earlier..].contains(&name);
                return Ok((word.text.clone(), 1));
            }
            _ if word.is_among(&JAVA) => {
                return Err(Mistake::refused(word.at, format_args!("Java's `{}`", word.text), IN_A_METHOD));
            }
            [next, ..] if word.text.starts_with(char::is_uppercase) && next.is(".") => return self.constant(tokens),
            [close, next, ..]
                if before.is_some_and(|open| open.is("(") && close.is(")"))
                    && (next.is("(") || (next.kind != Kind::Symbol && !is_operator(next))) =>
            {
                return Err(Mistake::refused(word.at, format_args!("the cast to `{}`", word.text), "drop it"));
            }
            _ => {}
        }
        if self.subject.is_none() || word.text.starts_with('$') {
            let known = self.bindings.iter().chain(self.globals.iter().map(|global| &global.name));
            let guess = seam::Problem::error("").suggesting(&word.text, known);
            let advice = format!("bind it in `when`, or declare a component: `global Type {}`", word.text);
            let hint = guess.hint().filter(|hint| hint.ends_with('?')).unwrap_or(&advice);
            return Err(Mistake::new(word.at, format!("`{}` {UNDECLARED}", word.text), hint));
        }
        self.reads_subject = true;
        Ok((if word.is("this") { word.text.clone() } else { format!("this.{}", word.text) }, 1))
    }

    /// Whether the first word of a constraint means a property, though a binding or global has its
    /// name. Read as the binding on both sides, `Post(user == user)` would match every post.
    fn is_property(&self, tokens: &[Token], opposite: &[Token]) -> bool {
        let (Some((kind, earlier)), word) = (&self.subject, &tokens[0]) else { return false };
        let has_field = || DataType::all().any(|ty| ty.has_field(&word.text) && kind_of(ty) == *kind);
        // Standing alone it may be a getter, of which nothing is known here.
        let is_alone = tokens.len() == 1 && !self.bindings[*earlier..].contains(&Name::new(&word.text));
        let is_repeated = opposite.windows(2).any(|pair| pair[1].is(&word.text) && !pair[0].is("."));
        !word.text.starts_with('$') && (is_alone || is_repeated || has_field())
    }

    /// `Status.GOLD`. An enum equals the name of its variant, and converts from it.
    fn constant(&mut self, tokens: &[Token]) -> Parsed<(String, usize)> {
        let (path, rest) = joined(tokens, ".").unwrap_or_default();
        let mut segments = path.rsplit('.');
        match (segments.next(), segments.next()) {
            _ if rest.first().is_some_and(|open| open.is("(")) => {
                Err(Mistake::refused(tokens[0].at, format_args!("the static method `{path}`"), IN_A_METHOD))
            }
            (Some("class"), _) => Err(Mistake::refused(
                tokens[0].at,
                format_args!("`{path}`"),
                "a type as a target is its name in quotes",
            )),
            (Some(variant), Some(type_name)) => {
                let place = self.source.place(tokens[0].at);
                self.constants.push(Constant { type_name: type_name.to_owned(), variant: variant.to_owned(), place });
                Ok((quoted(variant), tokens.len() - rest.len()))
            }
            _ => Err(Mistake::expected("a variant's name", &tokens[2..], &tokens[1])),
        }
    }
}

fn is_operator(token: &Token) -> bool {
    token.is_among(&KEYWORDS[3..])
}

/// How many tokens `new String[] {` takes.
fn array_start(new: &Token, rest: &[Token]) -> Parsed<usize> {
    match joined(rest, ".").unwrap_or_default() {
        (_, after @ [open, close, brace, ..]) if open.is("[") && close.is("]") && brace.is("{") => {
            Ok(rest.len() - after.len() + 4)
        }
        (type_name, _) => {
            let hint = "have a method of a fact or of a global component make the value";
            Err(Mistake::refused(new.at, format_args!("`new {type_name}`"), hint))
        }
    }
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', r"\\").replace('\'', r"\'"))
}
