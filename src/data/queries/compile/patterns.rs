//! Compiles `like`, so that it means the same on every database.
//!
//! A parameter inside `concat` is plain text, and one that stands alone is a pattern. Nothing escapes a
//! wildcard unless the query says `escape`, whereas PostgreSQL and MariaDB would take a backslash to.

use sea_orm::DbBackend;
use sea_orm::sea_query::{BinOper, Expr, ExprTrait, Func};

use super::{Compiler, NULL, truth};
use crate::data::queries::ast::{Function, Kind, Read, Term};
use crate::reflect::Value;

const ESCAPE: char = '!';
/// SQLite refuses a longer one.
const LONGEST_PATTERN: usize = 50_000;

#[derive(Clone, Copy, PartialEq)]
enum Piece {
    AnyText,
    AnyLetter,
    Letter(char),
}

impl Compiler<'_> {
    pub(super) fn like(&mut self, [subject, pattern]: &[Term; 2], escape: Option<char>) -> Read<Expr> {
        let sign = escape.unwrap_or(ESCAPE);
        let known = self.pieces(pattern, false, escape).filter(|_| self.backend == DbBackend::Sqlite);
        let (subject, pattern) = match (known, folded(subject)) {
            (Some(pieces), Some(inner)) if !is_ascii(&pieces) => return Ok(glob(self.text(inner)?, &pieces)),
            (Some(pieces), _) if written(&pieces, sign).len() > LONGEST_PATTERN => return Ok(truth(false)),
            // SQLite's `LIKE` ignores the case of ASCII by itself, and is quicker than its `lower`.
            (Some(pieces), Some(inner)) => (self.text(inner)?, Expr::val(written(&pieces, sign))),
            _ => (self.text(subject)?, self.pattern(pattern, false, escape)?),
        };
        Ok(subject.binary(BinOper::Like, pattern.binary(BinOper::Escape, Expr::Constant(sign.into()))))
    }

    /// `lower(name) = lower(#{…})`, where SQLite's `lower` would miss a letter.
    pub(super) fn equal_in_any_case(&mut self, [left, right]: &[Term; 2]) -> Read<Option<Expr>> {
        let both = folded(left).zip(folded(right).and_then(|given| self.pieces(given, true, None)));
        match both.filter(|(_, pieces)| self.backend == DbBackend::Sqlite && !is_ascii(pieces)) {
            Some((inner, pieces)) if pieces.iter().all(|piece| matches!(piece, Piece::Letter(_))) => {
                Ok(Some(glob(self.text(inner)?, &pieces)))
            }
            _ => Ok(None),
        }
    }

    /// The pattern, in its own letter case, unless it is null or depends on the row.
    fn pieces(&self, term: &Term, is_part: bool, escape: Option<char>) -> Option<Vec<Piece>> {
        let (value, is_plain) = match &term.kind {
            Kind::Call(Function::Lower | Function::Upper, inner) => return self.pieces(&inner[0], is_part, escape),
            Kind::Call(Function::Concat, parts) => {
                let each = parts.iter().map(|part| self.pieces(part, true, escape));
                return each.collect::<Option<Vec<_>>>().map(|all| all.concat());
            }
            Kind::Call(Function::Trim, inner) => {
                let pieces = self.pieces(&inner[0], is_part, escape)?;
                let start = pieces.iter().take_while(|piece| **piece == Piece::Letter(' ')).count();
                let end = pieces.iter().rposition(|piece| *piece != Piece::Letter(' ')).map_or(start, |last| last + 1);
                return Some(pieces[start..end].to_vec());
            }
            Kind::Literal(value) => (value.clone(), false),
            Kind::Parameter(at) => (self.parameter(*at), is_part),
            _ => return None,
        };
        let Ok(Value::Text(text)) = crate::reflect::Type::Text.coerce(value) else { return None };
        let (mut letters, mut pieces) = (text.chars(), Vec::new());
        while let Some(letter) = letters.next() {
            pieces.push(match letter {
                _ if is_plain => Piece::Letter(letter),
                _ if Some(letter) == escape => Piece::Letter(letters.next().unwrap_or(letter)),
                '%' => Piece::AnyText,
                '_' => Piece::AnyLetter,
                _ => Piece::Letter(letter),
            });
        }
        Some(pieces)
    }

    fn pattern(&mut self, term: &Term, is_part: bool, escape: Option<char>) -> Read<Expr> {
        let sign = escape.unwrap_or(ESCAPE);
        Ok(match &term.kind {
            Kind::Call(Function::Lower, inner) => Func::lower(self.pattern(&inner[0], is_part, escape)?).into(),
            Kind::Call(Function::Upper, inner) => Func::upper(self.pattern(&inner[0], is_part, escape)?).into(),
            Kind::Call(Function::Trim, inner) => {
                Func::cust("TRIM").arg(self.pattern(&inner[0], is_part, escape)?).into()
            }
            Kind::Call(Function::Concat, parts) => {
                let parts = parts.iter().map(|part| self.pattern(part, true, escape)).collect::<Read<_>>()?;
                self.concat(parts)
            }
            Kind::Literal(_) | Kind::Parameter(_) => {
                self.pieces(term, is_part, escape).map_or(NULL, |pieces| Expr::val(written(&pieces, sign)))
            }
            _ => {
                // A column inside `concat` is plain text too.
                let special = if is_part { vec![sign, '%', '_'] } else { escape.xor(Some(sign)).into_iter().collect() };
                special.into_iter().fold(self.text(term)?, |text, letter| {
                    let [from, to] =
                        [letter.to_string(), format!("{sign}{letter}")].map(|it| Expr::Constant(it.into()));
                    Func::cust("REPLACE").args([text, from, to]).into()
                })
            }
        })
    }
}

fn folded(term: &Term) -> Option<&Term> {
    if let Kind::Call(Function::Lower | Function::Upper, inner) = &term.kind { inner.first() } else { None }
}

fn is_ascii(pieces: &[Piece]) -> bool {
    pieces.iter().all(|piece| !matches!(piece, Piece::Letter(letter) if !letter.is_ascii()))
}

fn written(pieces: &[Piece], escape: char) -> String {
    let mut text = String::with_capacity(pieces.len());
    for piece in pieces {
        match *piece {
            Piece::AnyText => text.push('%'),
            Piece::AnyLetter => text.push('_'),
            Piece::Letter(letter) if ['%', '_', escape].contains(&letter) => text.extend([escape, letter]),
            Piece::Letter(letter) => text.push(letter),
        }
    }
    text
}

/// Matches in any case, by listing the forms of each letter.
fn glob(subject: Expr, pieces: &[Piece]) -> Expr {
    let mut text = String::new();
    for piece in pieces {
        match *piece {
            Piece::AnyText => text.push('*'),
            Piece::AnyLetter => text.push('?'),
            Piece::Letter(letter @ ('*' | '?' | '[')) => text.extend(['[', letter, ']']),
            Piece::Letter('σ' | 'ς' | 'Σ') => text.push_str("[σςΣ]"),
            Piece::Letter(letter) if letter.is_lowercase() || letter.is_uppercase() => {
                let forms = [letter.to_lowercase().to_string(), letter.to_uppercase().to_string()];
                let others = forms.iter().filter_map(|form| form.parse::<char>().ok()).filter(|form| *form != letter);
                text.extend(['[', letter].into_iter().chain(others).chain([']']));
            }
            Piece::Letter(letter) => text.push(letter),
        }
    }
    if text.len() > LONGEST_PATTERN { truth(false) } else { subject.binary(BinOper::Custom("GLOB"), Expr::val(text)) }
}
