//! Turns DRL's comparisons into expressions: `in`, `contains`, `memberOf`, and `age > 1 && < 9`.

use seam::{Expression, Value};

use super::lex::{Kind, Token};
use super::operands::Scope;
use super::{Mistake, Parsed, bracketed, outermost};
use crate::engine::Hashed;
use crate::rule::{Key, Pattern, Probe, Step};

const COMPARISONS: [&str; 12] = ["==", "!=", "<", ">", "<=", ">=", "eq", "ne", "lt", "gt", "le", "ge"];
const MEMBERSHIPS: [&str; 4] = ["in", "contains", "excludes", "memberOf"];
const REFUSED: [&str; 8] = ["matches", "soundslike", "str", "after", "before", "during", "coincides", "isA"];
const JOINTS: [&str; 4] = ["&&", "and", "||", "or"];

/// How many tokens come before the first operator that compares.
pub(super) fn operand_length(tokens: &[Token]) -> usize {
    let ends =
        |(index, token): &(usize, &Token)| *index > 0 && (token.is("->") || operator(&tokens[*index..]).is_some());
    outermost(tokens).find(ends).map_or(tokens.len(), |(index, _)| index)
}

/// The operator that `tokens` start with, whether `not` comes before it, and its right side.
fn operator(tokens: &[Token]) -> Option<(&Token, bool, &[Token])> {
    let is_word = |token: &Token| token.is_among(&MEMBERSHIPS) || token.is_among(&REFUSED);
    match tokens {
        [not, word, right @ ..] if not.is("not") && is_word(word) => Some((word, true, right)),
        [word, right @ ..] if word.is_among(&COMPARISONS) => Some((word, false, right)),
        // A property may have such a name.
        [word, next, ..] if is_word(word) && !next.is_among(&COMPARISONS) && !next.is(".") => {
            Some((word, false, &tokens[1..]))
        }
        _ => None,
    }
}

/// What the comparisons of one constraint share.
struct Reading<'p> {
    /// Absent in an `eval`, where a binding hides a property on either side.
    pattern: Option<&'p mut Pattern>,
    /// The latest left side, which `&& < 9` leaves out.
    left: Option<String>,
}

impl Scope<'_> {
    /// The inside of an `eval`.
    pub fn test(&mut self, tokens: &[Token], before: &Token) -> Parsed<Expression> {
        let code = self.logic(tokens, before, &mut Reading { pattern: None, left: None }, false)?;
        self.expression(&code, &tokens[0])
    }

    /// One constraint of a pattern, which is never empty.
    pub fn restriction(&mut self, tokens: &[Token], pattern: &mut Pattern) -> Parsed<()> {
        let code = self.logic(tokens, &tokens[0], &mut Reading { pattern: Some(pattern), left: None }, true)?;
        pattern.steps.push(Step::Test(self.expression(&code, &tokens[0])?));
        Ok(())
    }

    /// `is_necessary` if the pattern cannot match unless this holds.
    fn logic(&mut self, tokens: &[Token], before: &Token, reading: &mut Reading, is_necessary: bool) -> Parsed<String> {
        let is_necessary = is_necessary && !outermost(tokens).any(|(_, token)| token.is_among(&["||", "or", "?"]));
        let (mut code, mut start, mut before) = (String::new(), 0, before);
        for (index, joint) in outermost(tokens).filter(|(_, token)| token.is_among(&JOINTS)) {
            code += &self.term(&tokens[start..index], before, reading, is_necessary)?;
            code += &format!(" {} ", joint.text);
            (start, before) = (index + 1, joint);
            // A left side that is left out is written again each time.
            self.check_length(&code, joint)?;
        }
        Ok(code + &self.term(&tokens[start..], before, reading, is_necessary)?)
    }

    fn term(&mut self, tokens: &[Token], before: &Token, reading: &mut Reading, is_necessary: bool) -> Parsed<String> {
        let first = tokens.first().ok_or_else(|| Mistake::expected("a condition", tokens, before))?;
        if tokens.len() == 1 && first.kind == Kind::Text {
            let hint = r#"compare it, as in `name == "a" || == "b"` or `name in ("a", "b")`"#;
            return Err(Mistake::new(first.at, "a text alone is not a condition", hint));
        }
        let is_negated = first.is_among(&["!", "not"]);
        let group = &tokens[usize::from(is_negated)..];
        if group.first().is_some_and(|open| open.is("("))
            && let (inside, []) = bracketed(group)?
        {
            let inside = self.logic(inside, &group[0], reading, is_necessary && !is_negated)?;
            return Ok(format!("{}({inside})", if is_negated { "!" } else { "" }));
        }
        let is_shortened = reading.left.is_some() && operator(tokens).is_some();
        let (written, rest) = tokens.split_at(if is_shortened { 0 } else { operand_length(tokens) });
        let opposite = reading.pattern.is_some().then_some(rest);
        let Some((word, is_negated, right)) = operator(rest) else { return self.operand(tokens, opposite) };
        if word.is_among(&REFUSED) {
            let hint = "use `startsWith`, `endsWith`, `contains`, `<` or `>`, or a method of your own";
            return Err(Mistake::refused(word.at, format_args!("the operator `{}`", word.text), hint));
        }
        if !is_shortened {
            reading.left = Some(self.operand(written, opposite)?);
        }
        let left = reading.left.clone().unwrap_or_default();
        if right.is_empty() || (word.is("in") && !right[0].is("(")) {
            return Err(Mistake::expected(if word.is("in") { "a list in brackets" } else { "a value" }, right, word));
        }
        self.reads_subject = false;
        let code = self.operand(right, None)?;
        if let Some(pattern) = &mut reading.pattern {
            if matches!(left.as_str(), "this.name" | "this.getName()") && word.is_among(&["==", "!=", "eq", "ne", "in"])
            {
                let is_plain = right.iter().all(|token| token.kind != Kind::Word);
                let texts = right.iter().filter(|token| is_plain && token.kind == Kind::Text);
                pattern.names.extend(texts.map(|text| (text.text.clone(), self.source.place(text.at + 1))));
            }
            if is_necessary && word.is_among(&["==", "eq"]) && !self.reads_subject {
                pattern.keys.extend(self.key(&left, right, &code)?);
            }
        }
        let not = if is_negated != word.is("excludes") { "!" } else { "" };
        Ok(match word.text.as_str() {
            "in" => format!("{not}rules:list{code}.contains({left})"),
            "memberOf" => format!("{not}({code}).contains({left})"),
            "contains" | "excludes" => format!("{not}({left}).contains({code})"),
            _ => format!("{left} {} {code}", word.text),
        })
    }

    /// For `path == literal` and `path == path`.
    fn key(&self, left: &str, right: &[Token], code: &str) -> Parsed<Option<Key>> {
        let is_path = |code: &str| code.replace("()", "").chars().all(|c| c.is_alphanumeric() || "._$".contains(c));
        let probe = match right {
            _ if !left.starts_with("this.") || !is_path(left) => return Ok(None),
            [text] if text.kind == Kind::Text => Probe::Constant(Hashed::of(&text.text.as_str().into())),
            [number] if let Ok(number) = number.text.parse() => Probe::Constant(Hashed::of(&Value::Int(number))),
            [word, ..] if word.kind == Kind::Word && !word.is_among(&["true", "false", "null"]) && is_path(code) => {
                Probe::Computed(self.expression(code, word)?)
            }
            _ => return Ok(None),
        };
        Ok(Some(Key { property: self.expression(left, &right[0])?, probe }))
    }
}
