//! The `when` half of a rule: patterns, `not`, `exists` and `eval`.

use seam::Name;

use super::lex::{Kind, Token};
use super::operands::Scope;
use super::{Mistake, Parsed, bracketed, joined, separated};
use crate::facts::kind_named;
use crate::rule::{Condition, Pattern, Step};

const MOST_CONDITIONS: usize = 64;
const MOST_BINDINGS: usize = 256;
const ALTERNATIVES: &str = r#"write two rules, or one pattern such as `Role(name in ("a", "b"))`"#;
const REFUSED: [(&str, &str); 9] = [
    ("or", ALTERNATIVES),
    ("||", ALTERNATIVES),
    ("from", "insert the items as facts, or test the list with `contains`"),
    ("accumulate", "work the total out in a method, and test it with `eval`"),
    ("collect", "work the list out in a method, and test it with `eval`"),
    ("forall", "write `not` of a pattern for the opposite"),
    ("over", "facts have no time"),
    ("do", "write two rules"),
    ("if", "write two rules"),
];

impl Scope<'_> {
    pub fn conditions(&mut self, mut tokens: &[Token]) -> Parsed<Vec<Condition>> {
        let mut conditions = Vec::new();
        while let Some(first) = tokens.first() {
            if first.is_among(&["and", "&&", ";"]) {
                tokens = &tokens[1..];
                continue;
            }
            if conditions.len() == MOST_CONDITIONS {
                let what = format!("a rule has at most {MOST_CONDITIONS} conditions");
                return Err(Mistake::new(first.at, what, "split it into several"));
            }
            let (condition, rest) = self.condition(first, tokens)?;
            conditions.push(condition);
            tokens = rest;
        }
        Ok(conditions)
    }

    fn condition<'t>(&mut self, first: &Token, tokens: &'t [Token]) -> Parsed<(Condition, &'t [Token])> {
        let after = &tokens[1..];
        let is_bracketed = after.first().is_some_and(|next| next.is("("));
        if first.is("eval") && is_bracketed {
            let (inside, rest) = bracketed(after)?;
            return Ok((Condition::Eval(self.test(inside, first)?), rest));
        }
        if !first.is_among(&["not", "exists"]) {
            return self.pattern(tokens, first).map(|(pattern, rest)| (Condition::Match(pattern), rest));
        }
        let outside = self.bindings.len();
        let (pattern, rest) = if is_bracketed {
            let (inside, rest) = bracketed(after)?;
            match self.pattern(inside, first)? {
                (pattern, []) => (pattern, rest),
                (_, [more, ..]) => {
                    let construct = format!("`{}` of several patterns", first.text);
                    return Err(refusal(more).unwrap_or_else(|| Mistake::refused(more.at, construct, "")));
                }
            }
        } else {
            self.pattern(after, first)?
        };
        self.bindings.truncate(outside);
        Ok((if first.is("not") { Condition::Not(pattern) } else { Condition::Exists(pattern) }, rest))
    }

    fn pattern<'t>(&mut self, tokens: &'t [Token], before: &Token) -> Parsed<(Pattern, &'t [Token])> {
        let (label, tokens) = match tokens {
            [label, colon, rest @ ..] if label.kind == Kind::Word && colon.is(":") => (Some(label), rest),
            _ => (None, tokens),
        };
        let unexpected = || Mistake::expected("a pattern such as `Order(total > 100)`", tokens, before);
        let first = tokens.first().ok_or_else(unexpected)?;
        if first.is("(") {
            let named = bracketed(tokens)?.0.iter().find(|token| token.is_among(&["or", "||"])).and_then(refusal);
            return Err(named.unwrap_or_else(|| Mistake::refused(first.at, "brackets around patterns", "drop them")));
        }
        if let Some(refused) = refusal(first) {
            return Err(refused);
        }
        if first.is_among(&["eval", "not", "exists"]) {
            let construct = format!("`{}` after `{}`", first.text, before.quoted());
            return Err(Mistake::refused(first.at, construct, "write `eval(!…)` or a pattern"));
        }
        let (written, rest) = joined(tokens, ".").ok_or_else(unexpected)?;
        if !rest.first().is_some_and(|open| open.is("(")) {
            return Err(unexpected());
        }
        let (inside, rest) = bracketed(rest)?;
        let kind = kind_named(self.imports.get(&written).unwrap_or(&written));
        let (place, earlier) = (self.source.place(first.at), self.bindings.len());
        let binding = label.map(|label| self.bind(label)).transpose()?;
        let mut pattern = Pattern { kind, place, binding, steps: Vec::new(), keys: Vec::new(), names: Vec::new() };
        self.subject = Some((pattern.kind.clone(), earlier));
        for constraint in separated(inside)? {
            self.constraint(constraint, &mut pattern)?;
        }
        self.subject = None;
        Ok((pattern, rest))
    }

    /// A test, `name : field`, or both at once.
    fn constraint(&mut self, tokens: &[Token], pattern: &mut Pattern) -> Parsed<()> {
        let is_function = matches!(tokens, [_, colon, name, open, ..] if colon.touches && name.touches && open.is("("));
        let (label, tokens) = match tokens {
            [label, colon, rest @ ..] if label.kind == Kind::Word && colon.is(":") && !is_function => (label, rest),
            [eval, open, ..] if eval.is("eval") && open.is("(") => {
                pattern.steps.push(Step::Test(self.test(&tokens[1..], eval)?));
                return Ok(());
            }
            _ => return self.restriction(tokens, pattern),
        };
        let (field, rest) = tokens.split_at(super::constraints::operand_length(tokens));
        if field.is_empty() {
            return Err(Mistake::expected("a property to bind", tokens, label));
        }
        let value = self.operand(field, Some(&[]))?;
        let value = self.expression(&value, &field[0])?;
        match rest {
            [] => {}
            [arrow, predicate @ ..] if arrow.is("->") => {
                pattern.steps.push(Step::Bind(self.bind(label)?, value));
                pattern.steps.push(Step::Test(self.test(predicate, arrow)?));
                return Ok(());
            }
            _ => self.restriction(tokens, pattern)?,
        }
        pattern.steps.push(Step::Bind(self.bind(label)?, value));
        Ok(())
    }

    fn bind(&mut self, label: &Token) -> Parsed<Name> {
        let name = Name::new(&label.text);
        let what = match () {
            () if self.is_known(&name) => format!("`{}` is a binding or a global already", label.text),
            () if label.is("this") || label.is_among(&super::operands::KEYWORDS) => {
                format!("`{}` is a reserved word", label.text)
            }
            () if self.bindings.len() == MOST_BINDINGS => format!("a rule has at most {MOST_BINDINGS} bindings"),
            () => {
                self.bindings.push(name.clone());
                return Ok(name);
            }
        };
        Err(Mistake::new(label.at, what, ""))
    }
}

fn refusal(token: &Token) -> Option<Mistake> {
    let (word, hint) = REFUSED.into_iter().find(|(word, _)| token.is(word))?;
    let between = if hint == ALTERNATIVES { " between patterns" } else { "" };
    Some(Mistake::refused(token.at, format_args!("`{word}`{between}"), hint))
}
