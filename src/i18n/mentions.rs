//! The keys that an expression or a constraint's message asks for by name.

use crate::el::ast::Node;

/// The variables whose members are keys.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shelf {
    Messages,
    Theme,
}

impl Shelf {
    pub const ALL: [Self; 2] = [Self::Messages, Self::Theme];

    pub fn variable(self) -> &'static str {
        match self {
            Self::Messages => "messages",
            Self::Theme => "theme",
        }
    }

    pub fn named(variable: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|shelf| shelf.variable() == variable)
    }

    /// The key in `messages.key`, `messages['key']` and `messages.get('key')`.
    pub fn read_by(node: &Node) -> Option<(Self, &str)> {
        let (base, key) = match node {
            Node::Member { base, written, .. } => (base, written),
            Node::Index { base, key } if let Node::Text(key) = &**key => (base, key),
            Node::Call { base, name, arguments } if name.as_str() == "get" => match arguments.as_slice() {
                [Node::Text(key)] => (base, key),
                _ => return None,
            },
            _ => return None,
        };
        let Node::Variable(name) = &**base else { return None };
        Some((Self::named(name.as_str())?, key))
    }
}

/// The key in a constraint's message that is written as Bean Validation writes one: `{booking.tooShort}`.
pub(crate) fn braced_key(message: &str) -> Option<&str> {
    let key = message.strip_prefix('{')?.strip_suffix('}')?;
    let is_argument = matches!(key, "min" | "max" | "value" | "regex") || !key.starts_with(char::is_alphabetic);
    (!is_argument && key.chars().all(|c| c.is_alphanumeric() || ".-_".contains(c))).then_some(key)
}
