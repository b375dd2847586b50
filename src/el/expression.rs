//! Parsed expressions, and the few ways to get one.

use std::fmt;
use std::sync::Arc;

use super::ast::{Node, Part};
use super::parse::parse;
use crate::diagnostic::{Place, Problem};
use crate::reflect::Name;

/// A text that may hold `#{…}` expressions, parsed once.
///
/// It comes from the application's files or from [`el!`](crate::el!). A `String` never turns into
/// one by itself, so text from a user is never evaluated.
#[derive(Clone)]
pub struct Expression(Arc<Parsed>);

struct Parsed {
    text: String,
    parts: Result<Vec<Part>, Problem>,
    place: Option<Place>,
    /// Whether the file has another text there.
    is_translated: bool,
}

/// What is done with an expression.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Value,
    /// It must be true or false.
    Condition,
    /// It is invoked with no arguments but its own, and gives an outcome.
    Action,
    /// It is read or invoked, perhaps with arguments from the caller.
    Callback,
    /// It is assigned to, and read where it can be.
    Binding,
}

impl Expression {
    /// Parses a string that is only known at run time.
    ///
    /// Whoever writes that string can call every component, so it must never hold text from a
    /// request or a database.
    pub fn parse_trusted(text: &str) -> Result<Self, Problem> {
        Self::read(text, None).checked()
    }

    /// Parses `code`, which has no `#{…}` around it, and which a library made from what stands at
    /// `place` in a file of its own language. As with [`parse_trusted`](Self::parse_trusted), it must
    /// never hold a user's text.
    pub fn translated(code: &str, place: &Place) -> Result<Self, Problem> {
        let text = format!("#{{{code}}}");
        let parts = Self::parse_trusted(&text).and_then(|whole| match whole.node() {
            Some(node) => Ok(vec![Part::Eval(node.clone())]),
            None => Err(Problem::error("bad expression: a `}` closes nothing")),
        });
        let parts = Ok(parts.map_err(|problem| problem.at(place))?);
        Ok(Self(Arc::new(Parsed { text, parts, place: Some(place.clone()), is_translated: true })))
    }

    /// Parses text that starts at `place` in a file.
    pub(crate) fn parse(text: &str, place: &Place) -> Result<Self, Problem> {
        Self::read(text, Some(place)).checked()
    }

    /// Text that holds no expression, whatever it looks like.
    pub(crate) fn literal(text: &str) -> Self {
        let parts = Ok(vec![Part::Text(text.to_owned())]);
        Self(Arc::new(Parsed { text: text.to_owned(), parts, place: None, is_translated: false }))
    }

    /// Keeps a syntax error for whoever checks or evaluates the expression.
    pub(crate) fn read(text: &str, place: Option<&Place>) -> Self {
        let parts = parse(text).map_err(|error| {
            let problem = Problem::error(format!("bad expression: {}", error.what)).with_hint(error.hint);
            match place {
                Some(place) => problem.at(&place.after(error.offset)),
                None => problem,
            }
        });
        Self(Arc::new(Parsed { text: text.to_owned(), parts, place: place.cloned(), is_translated: false }))
    }

    pub(crate) fn checked(self) -> Result<Self, Problem> {
        self.parts()?;
        Ok(self)
    }

    /// The text as written.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Where it is written, if that is known.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The place of an offset in its text, or the nearest before it that is known.
    pub(crate) fn place_at(&self, offset: usize) -> Option<Place> {
        self.place().map(|place| place.after(if self.0.is_translated { 0 } else { offset }))
    }

    pub(crate) fn parts(&self) -> Result<&[Part], Problem> {
        self.0.parts.as_deref().map_err(Problem::clone)
    }

    /// The tree, if the text is exactly one `#{…}`.
    pub(crate) fn node(&self) -> Option<&Node> {
        match self.0.parts.as_deref() {
            Ok([Part::Eval(node)]) => Some(node),
            _ => None,
        }
    }

    /// The text, if it holds no expression.
    pub(crate) fn as_literal(&self) -> Option<&str> {
        match self.0.parts.as_deref() {
            Ok([]) => Some(""),
            Ok([Part::Text(text)]) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn visit(&self, mut visitor: impl FnMut(&Node)) {
        for part in self.0.parts.iter().flatten() {
            if let Part::Eval(node) = part {
                node.visit(&mut visitor);
            }
        }
    }

    /// The variable whose method it names: `a.b` in `#{a.b.c}` and `#{a.b.c()}`.
    pub(crate) fn receiver(&self) -> Option<&Name> {
        let (Node::Member { base, .. } | Node::Call { base, .. }) = self.node()? else { return None };
        match &**base {
            Node::Variable(name) | Node::Member { dotted: Some(name), .. } => Some(name),
            _ => None,
        }
    }

    /// The variables it mentions, each once.
    pub(crate) fn variables(&self) -> Vec<Name> {
        let mut names = Vec::new();
        self.visit(|node| match node {
            Node::Variable(name) if !names.contains(name) => names.push(name.clone()),
            _ => {}
        });
        names
    }

    /// Whether both name one action: `a.fooBar`, `a.foo_bar` and `a.fooBar()` do.
    pub(crate) fn same_action(&self, other: &Self) -> bool {
        fn call(node: &Node) -> Option<(&Node, &Name, &[Node])> {
            match node {
                Node::Member { base, name, .. } => Some((base, name, &[])),
                Node::Call { base, name, arguments } => Some((base, name, arguments)),
                _ => None,
            }
        }
        fn same_base(a: &Node, b: &Node) -> bool {
            match (a, b) {
                (Node::Member { base: a, name: x, .. }, Node::Member { base: b, name: y, .. }) => {
                    x == y && same_base(a, b)
                }
                _ => a == b,
            }
        }
        match (self.node().and_then(call), other.node().and_then(call)) {
            (Some(a), Some(b)) => same_base(a.0, b.0) && a.1 == b.1 && a.2 == b.2,
            _ => self.parts().ok() == other.parts().ok(),
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text().fmt(f)
    }
}
