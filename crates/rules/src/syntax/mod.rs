//! Reads DRL, phrase books and flows into [`Rules`](crate::rule::Rules).
//!
//! Every construct is either translated or refused by name: none is skipped. Whether a type or a
//! property exists is the check's concern.

mod actions;
mod conditions;
mod constraints;
mod file;
pub(crate) mod flows;
pub(crate) mod lex;
mod operands;
pub(crate) mod phrases;

use seam::{Problem, Source};

pub(crate) use file::read;
use lex::{Kind, Token};

/// How deep brackets may nest.
const DEEPEST: usize = 32;
/// How a problem about something that Drools has and this engine lacks begins.
pub(crate) const REFUSED: &str = "rules here cannot use";
/// How a problem about a name that is neither bound nor declared ends.
pub(crate) const UNDECLARED: &str = "is neither a binding nor a global";

type Parsed<T> = Result<T, Mistake>;

/// A problem whose file is not known yet.
pub(crate) struct Mistake {
    pub at: usize,
    what: String,
    hint: String,
}

impl Mistake {
    pub fn new(at: usize, what: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { at, what: what.into(), hint: hint.into() }
    }

    pub fn refused(at: usize, construct: impl std::fmt::Display, hint: impl Into<String>) -> Self {
        Self::new(at, format!("{REFUSED} {construct}"), hint)
    }

    /// `rest` is what stands where `wanted` should; `before` is the token that it follows.
    fn expected(wanted: &str, rest: &[Token], before: &Token) -> Self {
        match rest.first() {
            Some(found) => Self::new(found.at, format!("expected {wanted}, found `{}`", found.quoted()), ""),
            None => Self::new(before.at, format!("expected {wanted} after `{}`", before.quoted()), ""),
        }
    }

    pub fn in_file(self, source: &Source) -> Problem {
        Problem::error(self.what).with_hint(self.hint).at(&source.place(self.at))
    }
}

/// What the bracket at the start of `tokens` holds, and what follows its partner.
fn bracketed(tokens: &[Token]) -> Parsed<(&[Token], &[Token])> {
    let mut open: Vec<&Token> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if token.opens() {
            open.push(token);
            if open.len() > DEEPEST {
                let what = format!("brackets are nested more than {DEEPEST} deep");
                return Err(Mistake::new(token.at, what, "move part of it into a component's method"));
            }
        } else if token.closes() {
            let pair = (open.pop().map_or("", |opening| &opening.text), token.text.as_str());
            if !matches!(pair, ("(", ")") | ("[", "]") | ("{", "}")) {
                return Err(Mistake::new(token.at, format!("this `{}` closes nothing", token.text), ""));
            }
            if open.is_empty() {
                return Ok((&tokens[1..index], &tokens[index + 1..]));
            }
        }
    }
    let (at, text) = open.last().map_or((0, "("), |opening| (opening.at, &opening.text));
    Err(Mistake::new(at, format!("this `{text}` is never closed"), ""))
}

/// Makes sure that the brackets pair up, which [`outermost`] relies on.
fn balanced(mut tokens: &[Token]) -> Parsed<()> {
    while let Some(next) = tokens.iter().position(|token| token.opens() || token.closes()) {
        tokens = bracketed(&tokens[next..])?.1;
    }
    Ok(())
}

/// The tokens outside all brackets, with their positions. A member's name is left out.
fn outermost(tokens: &[Token]) -> impl Iterator<Item = (usize, &Token)> {
    let mut depth = 0_usize;
    tokens.iter().enumerate().filter(move |(index, token)| {
        let was_outside = depth == 0;
        depth = (depth + usize::from(token.opens())).saturating_sub(usize::from(token.closes()));
        was_outside && !(*index > 0 && tokens[index - 1].is("."))
    })
}

/// The stretches between the outermost commas.
fn separated(tokens: &[Token]) -> Parsed<Vec<&[Token]>> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for (index, comma) in outermost(tokens).filter(|(_, token)| token.is(",")) {
        if index == start || index + 1 == tokens.len() {
            return Err(Mistake::new(comma.at, "this `,` separates nothing", ""));
        }
        parts.push(&tokens[start..index]);
        start = index + 1;
    }
    parts.extend(Some(&tokens[start..]).filter(|last| !last.is_empty()));
    Ok(parts)
}

/// The words that `joint` joins at the start of `tokens`, as in `a.b.c` or `no-loop`, and what follows.
fn joined<'t>(tokens: &'t [Token], joint: &str) -> Option<(String, &'t [Token])> {
    let (first, mut rest) = tokens.split_first().filter(|(first, _)| first.kind == Kind::Word)?;
    let mut name = first.text.clone();
    while let [between, word, more @ ..] = rest
        && between.is(joint)
        && word.kind == Kind::Word
    {
        name.extend([joint, &word.text]);
        rest = more;
    }
    Some((name, rest))
}
