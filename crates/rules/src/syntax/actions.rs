//! The `then` half of a rule: calls, assignments, and changes to the working memory.

use seam::Name;

use super::lex::{Kind, Token};
use super::operands::{KEYWORDS, Scope};
use super::{Mistake, Parsed, bracketed, outermost, separated};
use crate::rule::{Action, Rule};

const ASSIGNMENTS: [&str; 7] = ["=", "+=", "-=", "*=", "/=", "++", "--"];

impl Scope<'_> {
    pub fn actions(&mut self, tokens: &[Token], rule: &Rule) -> Parsed<Vec<Action>> {
        let (mut actions, mut start) = (Vec::new(), 0);
        let ends = outermost(tokens).filter(|(index, token)| token.is(";") || starts_statement(tokens, *index));
        for end in ends.map(|(index, _)| index).chain([tokens.len()]) {
            let statement = &tokens[start..end];
            self.statement(
                &statement[usize::from(statement.first().is_some_and(|it| it.is(";")))..],
                rule,
                &mut actions,
            )?;
            start = end;
        }
        Ok(actions)
    }

    fn statement(&mut self, tokens: &[Token], rule: &Rule, actions: &mut Vec<Action>) -> Parsed<()> {
        let (word, inside, rest) = match tokens {
            [] => return Ok(()),
            [word, open, ..] if word.kind == Kind::Word && open.is("(") => {
                let (inside, rest) = bracketed(&tokens[1..])?;
                (word, inside, rest)
            }
            _ => return self.effect(tokens).map(|action| actions.push(action)),
        };
        match (word.text.as_str(), rest) {
            ("modify", [brace, ..]) if brace.is("{") => {
                let (slot, (changes, rest)) = (slot(word, inside, rule)?, bracketed(rest)?);
                if !rest.is_empty() {
                    return Err(Mistake::expected("`;`", rest, word));
                }
                for change in separated(changes)?.into_iter().flat_map(|it| it.split(|token| token.is(";"))) {
                    let Some(first) = change.first() else { continue };
                    let owner = [Token { at: first.at, ..inside[0].clone() }, Token::new(Kind::Symbol, ".", first.at)];
                    super::balanced(change)?;
                    actions.push(self.effect(&[&owner, change].concat())?);
                }
                actions.push(Action::Update(slot));
            }
            ("insert" | "update" | "modify" | "retract" | "delete", [_, ..]) => {
                return Err(Mistake::expected("`;`", rest, word));
            }
            ("insert", _) => {
                let first = inside.first().ok_or_else(|| Mistake::expected("a fact", inside, word))?;
                let code = self.operand(inside, None)?;
                actions.push(Action::Insert(self.expression(&code, first)?));
            }
            ("update" | "modify", _) => actions.push(Action::Update(slot(word, inside, rule)?)),
            ("retract" | "delete", _) => actions.push(Action::Retract(slot(word, inside, rule)?)),
            ("insertLogical" | "assertLogical" | "assert", _) => {
                return Err(Mistake::refused(word.at, format_args!("`{}`", word.text), "use `insert` and `retract`"));
            }
            _ => actions.push(self.effect(tokens)?),
        }
        Ok(())
    }

    /// A call or an assignment. `tokens` is not empty.
    fn effect(&mut self, tokens: &[Token]) -> Parsed<Action> {
        let first = &tokens[0];
        if let Some((index, sign)) = outermost(tokens).find(|(_, token)| token.is_among(&ASSIGNMENTS)) {
            let (target, value) = (&tokens[..index], &tokens[index + 1..]);
            if !outermost(target).any(|(_, token)| token.is_among(&[".", "["])) || is_declaration(target) {
                let hint = "set a property of a fact or global, or bind the value in `when`";
                return Err(Mistake::refused(first.at, "a local variable", hint));
            }
            let target = self.operand(target, None)?;
            let value = match (sign.text.as_str(), value) {
                ("++" | "--", []) => format!("{target} {} 1", &sign.text[..1]),
                ("++" | "--", _) => return Err(Mistake::expected("`;`", value, sign)),
                (_, []) => return Err(Mistake::expected("a value", value, sign)),
                ("=", _) => self.operand(value, None)?,
                _ => format!("{target} {} ({})", &sign.text[..1], self.operand(value, None)?),
            };
            return Ok(Action::Assign {
                target: self.expression(&target, first)?,
                value: self.expression(&value, sign)?,
            });
        }
        let last_call = outermost(tokens).last().filter(|(_, open)| open.is("(")).map(|(index, _)| index);
        if let Some((owner @ [.., dot, setter], call)) = last_call.map(|index| tokens.split_at(index))
            && let Some(property) = setter.text.strip_prefix("set").filter(|it| it.starts_with(char::is_uppercase))
            && let [argument] = separated(bracketed(call)?.0)?[..]
            && dot.is(".")
        {
            // An assignment calls the setter where there is one, and else sets the field.
            let property = Name::new(property);
            let (initial, rest) = property.as_str().split_at(property.as_str().ceil_char_boundary(1));
            let target = format!("{}{}{rest}", self.operand(&owner[..owner.len() - 1], None)?, initial.to_lowercase());
            let value = self.operand(argument, None)?;
            return Ok(Action::Assign {
                target: self.expression(&target, first)?,
                value: self.expression(&value, &argument[0])?,
            });
        }
        let code = self.operand(tokens, None)?;
        let expression = self.expression(&code, first)?;
        let is_path = |token: &Token| token.opens() || token.is_among(&[".", ":"]);
        if last_call.is_none() || !outermost(tokens).skip(1).all(|(_, it)| is_path(it) || it.kind == Kind::Word) {
            return Err(Mistake::new(first.at, "this statement does nothing", "call a method, or assign with `=`"));
        }
        Ok(Action::Call(expression))
    }
}

/// Whether a line begins a statement, though no `;` ended the one before.
fn starts_statement(tokens: &[Token], index: usize) -> bool {
    let is_operator = |token: &Token| token.is_among(&KEYWORDS[3..]) || token.is("new");
    let (token, before) = (&tokens[index], index.checked_sub(1).map(|before| &tokens[before]));
    let is_complete =
        |it: &Token| it.closes() || it.is_among(&["++", "--"]) || (it.kind != Kind::Symbol && !is_operator(it));
    token.starts_line && token.kind == Kind::Word && !is_operator(token) && before.is_some_and(is_complete)
}

/// `java.util.Date today`.
fn is_declaration(target: &[Token]) -> bool {
    matches!(target, [.., before, name] if name.kind == Kind::Word && !before.is("."))
}

/// The position of the fact that `update(…)` or its like names.
fn slot(word: &Token, inside: &[Token], rule: &Rule) -> Parsed<usize> {
    let name = if let [name] = inside { Some(Name::new(&name.text)).filter(|_| name.kind == Kind::Word) } else { None };
    rule.matched().position(|pattern| name.is_some() && pattern.binding == name).ok_or_else(|| {
        let what = format!("`{}` takes the binding of a pattern", word.text);
        Mistake::new(word.at, what, format!("write `order: Order()` in `when`, and `{}(order)` here", word.text))
    })
}
