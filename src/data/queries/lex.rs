//! Splits a query's text into tokens. A `#{…}` is one token, whose inside is the expression parser's concern.

use super::ast::{Read, Word};
use crate::el::expression_end;
use crate::reflect::{Type, Value};

const MOST_TOKENS: usize = 4000;
const SIGNS: [&str; 16] = ["<>", "!=", "<=", ">=", "||", "=", "<", ">", "(", ")", ",", ".", "+", "-", "*", "/"];

#[derive(Clone)]
pub(super) struct Token {
    pub word: Word,
    pub class: Class,
}

#[derive(Clone, PartialEq)]
pub(super) enum Class {
    Name,
    Sign,
    Literal(Value),
    Parameter(usize),
    End,
}

/// The last is always the end.
pub(super) fn tokens(text: &str) -> Read<Vec<Token>> {
    let (mut all, mut rest, mut parameters) = (Vec::new(), text.trim_start(), 0);
    while let Some(first) = rest.chars().next() {
        let word = |length: usize| Word { text: rest[..length].to_owned(), at: text.len() - rest.len() };
        let here = word(first.len_utf8());
        if all.len() == MOST_TOKENS {
            return Err(here.slip(format!("a query may have {MOST_TOKENS} words and signs at most")));
        }
        let (class, length) = match first {
            '#' if let Some(length) = expression_end(rest) => {
                parameters += 1;
                (Class::Parameter(parameters - 1), length)
            }
            '\'' => quoted(rest, &here)?,
            '0'..='9' => number(rest, &here)?,
            _ if is_letter(first) => (Class::Name, run(rest, is_letter)),
            _ if let Some(sign) = SIGNS.iter().find(|sign| rest.starts_with(**sign)) => (Class::Sign, sign.len()),
            _ => {
                return Err(here.slip(format!("`{first}` cannot stand in a query")).hint(match first {
                    ':' | '?' | '#' | '$' => "write a parameter as `#{…}`",
                    '"' => "put text in single quotes",
                    _ => "",
                }));
            }
        };
        all.push(Token { word: word(length), class });
        rest = rest[length..].trim_start();
    }
    all.push(Token { word: Word { text: String::new(), at: text.trim_end().len() }, class: Class::End });
    Ok(all)
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn run(text: &str, fits: impl Fn(char) -> bool) -> usize {
    text.find(|c| !fits(c)).unwrap_or(text.len())
}

fn quoted(text: &str, here: &Word) -> Read<(Class, usize)> {
    let mut end = 0;
    while text[end..].starts_with('\'') {
        end += 2 + text[end + 1..].find('\'').ok_or_else(|| here.slip("this text has no closing `'`"))?;
    }
    let inside = &text[1..end - 1];
    if inside.match_indices("#{").any(|(at, _)| !inside[..at].ends_with('\\')) {
        let slip = here.slip("an expression is a parameter, so it cannot stand inside quotes");
        return Err(slip.hint("write `concat('%', #{…}, '%')`"));
    }
    Ok((Class::Literal(inside.replace("''", "'").replace("\\#{", "#{").into()), end))
}

fn number(text: &str, here: &Word) -> Read<(Class, usize)> {
    let length = run(text, |c| is_letter(c) || c == '.');
    // Java's suffixes say nothing that the column's type does not.
    let digits = text[..length].trim_end_matches(['l', 'L', 'f', 'F', 'd', 'D']);
    let value = digits.parse().map(Value::Int).or_else(|_| Type::Decimal.coerce(digits.into()));
    Ok((Class::Literal(value.map_err(|_| here.slip(format!("`{}` is not a number", &text[..length])))?), length))
}
