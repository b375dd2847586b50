//! Message bundles: how they are read, searched and filled in.
//!
//! Both kinds of file are compiled to the same [`Piece`]s when they load. Only what a developer
//! wrote is ever parsed, so what an argument or an expression gives is inserted as it is.

mod bundles;
mod entries;
mod fill;
mod fluent;
mod gaps;
mod markers;
mod style;

pub(crate) use self::bundles::{Bundles, TextFile};
pub(crate) use self::entries::{Entries, canonical_key};
pub(crate) use self::fill::Html;
pub(super) use self::fill::{Arguments, THE_FIELD, Writer, general_key};
use self::style::Style;
use crate::diagnostic::Place;
use crate::el::Expression;
use crate::reflect::Value;

/// One text of a bundle.
pub(crate) struct Entry {
    pub place: Place,
    pieces: Vec<Piece>,
}

enum Piece {
    Text(String),
    Insert(Operand, Style),
    /// `{0,choice,…}`: the last branch whose limit the number reaches, or else the first.
    Choice(Operand, Vec<(Limit, Vec<Piece>)>),
    /// Fluent's variants by their keys, and the position of the default.
    Select(Operand, Style, Vec<(String, Vec<Piece>)>, usize),
}

struct Limit {
    number: f64,
    is_inclusive: bool,
}

/// Where an inserted value comes from.
enum Operand {
    /// `#0`, `{0}` or `{name}`, which stays as it is written if there is no such argument.
    Marker {
        name: String,
        written: String,
    },
    /// Fluent's `$name`.
    Variable(String),
    Expression(Expression),
    Constant(Value),
    /// Another text. A Fluent term has arguments of its own.
    Reference {
        key: String,
        own: Option<Vec<(String, Value)>>,
    },
}

impl Entry {
    /// The whole text, if nothing is inserted in it.
    pub fn as_literal(&self) -> Option<&str> {
        match self.pieces.as_slice() {
            [] => Some(""),
            [Piece::Text(text)] => Some(text),
            _ => None,
        }
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        operands(&self.pieces).into_iter().filter_map(|operand| match operand {
            Operand::Expression(expression) => Some(expression),
            _ => None,
        })
    }

    /// The keys of the Fluent messages and terms that it uses.
    pub fn references(&self) -> impl Iterator<Item = &str> {
        operands(&self.pieces).into_iter().filter_map(|operand| match operand {
            Operand::Reference { key, .. } => Some(key.as_str()),
            _ => None,
        })
    }
}

fn operands<'a>(pieces: &'a [Piece]) -> Vec<&'a Operand> {
    let mut found = Vec::new();
    for piece in pieces {
        let (operand, branches): (_, Vec<&'a Vec<Piece>>) = match piece {
            Piece::Text(_) => continue,
            Piece::Insert(operand, _) => (operand, Vec::new()),
            Piece::Choice(operand, branches) => (operand, branches.iter().map(|(_, branch)| branch).collect()),
            Piece::Select(operand, _, variants, _) => (operand, variants.iter().map(|(_, variant)| variant).collect()),
        };
        found.push(operand);
        found.extend(branches.into_iter().flat_map(|branch| operands(branch)));
    }
    found
}
