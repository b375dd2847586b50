//! The syntax tree of an expression.

use std::sync::Arc;

use crate::reflect::Name;

/// A stretch of a text that may hold expressions.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    Text(String),
    Eval(Node),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(Arc<str>),
    Variable(Name),
    /// `base.name`.
    Member {
        base: Box<Node>,
        name: Name,
        /// The name as written, which is what a map's key is compared with.
        written: Arc<str>,
        /// `a.b.c` as one variable's name, when the whole chain is made of names.
        dotted: Option<Name>,
    },
    /// `base[key]`.
    Index {
        base: Box<Node>,
        key: Box<Node>,
    },
    /// `base.name(arguments)`.
    Call {
        base: Box<Node>,
        name: Name,
        arguments: Vec<Node>,
    },
    /// `prefix:name(arguments)`; `name` holds both parts and the colon.
    Function {
        name: Name,
        arguments: Vec<Node>,
    },
    /// `source.{alias|body}`.
    Projection {
        source: Box<Node>,
        alias: Name,
        body: Box<Node>,
    },
    Unary(Unary, Box<Node>),
    Binary(Binary, Box<Node>, Box<Node>),
    /// `condition ? then : otherwise`.
    Choice(Box<Node>, Box<Node>, Box<Node>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Negate,
    Not,
    Empty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Node {
    /// Shows this node and every node below it to `visitor`.
    pub fn visit(&self, visitor: &mut impl FnMut(&Node)) {
        visitor(self);
        match self {
            Self::Null | Self::Bool(_) | Self::Int(_) | Self::Float(_) | Self::Text(_) | Self::Variable(_) => {}
            Self::Member { base: only, .. } | Self::Unary(_, only) => only.visit(visitor),
            Self::Index { base: a, key: b } | Self::Projection { source: a, body: b, .. } | Self::Binary(_, a, b) => {
                a.visit(visitor);
                b.visit(visitor);
            }
            Self::Call { base, arguments, .. } => {
                base.visit(visitor);
                arguments.iter().for_each(|argument| argument.visit(visitor));
            }
            Self::Function { arguments, .. } => arguments.iter().for_each(|argument| argument.visit(visitor)),
            Self::Choice(a, b, c) => [a, b, c].into_iter().for_each(|node| node.visit(visitor)),
        }
    }
}
