//! Turns text that may hold `#{…}` into syntax trees.
//!
//! No tree is deeper than [`DEEPEST`], so whatever walks or drops one may recurse. Whether the
//! names in it exist is for the check and the evaluator to say.

mod lex;
#[cfg(test)]
mod tests;

use super::ast::{Binary, Node, Part, Unary};
use crate::reflect::Name;
pub(crate) use lex::expression_end;
use lex::{Kind, Token};

const DEEPEST: usize = 64;
const LONGEST: usize = 64 * 1024;

/// Splits `text` into literal stretches and expressions.
pub(super) fn parse(text: &str) -> Result<Vec<Part>, SyntaxError> {
    let mut parts = Vec::new();
    let mut literal = String::new();
    let mut at = 0;
    while let Some(found) = text[at..].find("#{") {
        let open = at + found;
        if let Some(before) = text[at..open].strip_suffix('\\') {
            literal.extend([before, "#{"]);
            at = open + 2;
            continue;
        }
        if text.len() > LONGEST {
            let what = format!("a text that holds expressions may be {} KiB long at most", LONGEST / 1024);
            return Err(SyntaxError::new(open, what, "split it into shorter texts"));
        }
        literal.push_str(&text[at..open]);
        if !literal.is_empty() {
            parts.push(Part::Text(std::mem::take(&mut literal)));
        }
        let (node, end) = Parser::read(text, open)?;
        parts.push(Part::Eval(node));
        at = end;
    }
    literal.push_str(&text[at..]);
    if !literal.is_empty() {
        parts.push(Part::Text(literal));
    }
    Ok(parts)
}

/// The first mistake in a text.
#[derive(Debug)]
pub(super) struct SyntaxError {
    /// In bytes from the start of the text.
    pub offset: usize,
    pub what: String,
    /// May be empty.
    pub hint: String,
}

impl SyntaxError {
    fn new(offset: usize, what: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { offset, what: what.into(), hint: hint.into() }
    }
}

/// A node with its depth, since a chain such as `a.b.c` grows deep without the parser recursing.
struct Tree {
    node: Node,
    depth: usize,
}

struct Parser<'a> {
    text: &'a str,
    /// Where the `#{` is.
    open: usize,
    /// The first token not yet used.
    token: Token<'a>,
    nesting: usize,
}

impl<'a> Parser<'a> {
    /// The expression that starts at `open`, and the offset just past it.
    fn read(text: &'a str, open: usize) -> Result<(Node, usize), SyntaxError> {
        let mut parser = Self { text, open, token: lex::token(text, open + 2)?, nesting: 0 };
        if parser.sees("}") {
            return Err(SyntaxError::new(open, "`#{}` is empty", "write `\\#{` for the characters themselves"));
        }
        let tree = parser.expression()?;
        // What follows the brace is plain text, so it must not be read as a token.
        if parser.sees("}") { Ok((tree.node, parser.token.end())) } else { Err(parser.expected("an operator or `}`")) }
    }

    fn expression(&mut self) -> Result<Tree, SyntaxError> {
        self.nested(|parser| {
            let condition = parser.binary(0)?;
            if !parser.take("?")? {
                return Ok(condition);
            }
            let then = parser.expression()?;
            if !parser.take(":")? {
                let mut error = parser.expected("`:`");
                if let Node::Function { name, .. } = &then.node {
                    error.hint = format!("`{name}(…)` is read as a function; a choice is `condition ? a : b`");
                }
                return Err(error);
            }
            let otherwise = parser.expression()?;
            let below = condition.depth.max(then.depth).max(otherwise.depth);
            parser.above(below, Node::Choice(condition.node.into(), then.node.into(), otherwise.node.into()))
        })
    }

    fn binary(&mut self, loosest: u8) -> Result<Tree, SyntaxError> {
        let mut left = self.unary()?;
        while let Some((operator, binding)) = binary_operator(self.token.text).filter(|found| found.1 >= loosest) {
            self.advance()?;
            let right = self.binary(binding + 1)?;
            let below = left.depth.max(right.depth);
            left = self.above(below, Node::Binary(operator, left.node.into(), right.node.into()))?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Tree, SyntaxError> {
        let Some(operator) = unary_operator(self.token.text) else { return self.path() };
        self.advance()?;
        let operand = self.nested(Self::unary)?;
        self.above(operand.depth, Node::Unary(operator, operand.node.into()))
    }

    fn path(&mut self) -> Result<Tree, SyntaxError> {
        let first = self.token.text;
        let mut tree = self.primary()?;
        let mut names = (matches!(tree.node, Node::Variable(_)) && first != "(").then(|| first.to_owned());
        loop {
            let so_far = names.take();
            if self.take("[")? {
                let key = self.expression()?;
                self.require("]")?;
                let below = tree.depth.max(key.depth);
                tree = self.above(below, Node::Index { base: tree.node.into(), key: key.node.into() })?;
            } else if !self.take(".")? {
                return Ok(tree);
            } else if self.take("{")? {
                tree = self.projection(tree)?;
            } else if self.token.kind == Kind::Word {
                let written = self.advance()?.text;
                let (base, name) = (tree.node.into(), Name::new(written));
                tree = if self.take("(")? {
                    let (arguments, below) = self.arguments()?;
                    self.above(below.max(tree.depth), Node::Call { base, name, arguments })?
                } else {
                    names = so_far.map(|names| format!("{names}.{written}"));
                    let dotted = names.as_deref().map(Name::new);
                    self.above(tree.depth, Node::Member { base, name, written: written.into(), dotted })?
                };
            } else {
                return Err(self.expected("a name after `.`"));
            }
        }
    }

    fn projection(&mut self, source: Tree) -> Result<Tree, SyntaxError> {
        let with_form = |error| SyntaxError { hint: "a projection is written `list.{item|item.name}`".into(), ..error };
        if !self.sees_name() {
            return Err(with_form(self.expected("a name for each item")));
        }
        let alias = Name::new(self.advance()?.text);
        if !self.take("|")? {
            return Err(with_form(self.expected("`|`")));
        }
        let body = self.expression()?;
        self.require("}")?;
        let below = source.depth.max(body.depth);
        self.above(below, Node::Projection { source: source.node.into(), alias, body: body.node.into() })
    }

    fn primary(&mut self) -> Result<Tree, SyntaxError> {
        if self.take("(")? {
            let inner = self.expression()?;
            self.require(")")?;
            return Ok(inner);
        }
        if self.sees_name() {
            return self.variable_or_function();
        }
        let Kind::Literal(node) = &self.token.kind else {
            let Some(node) = word_literal(self.token.text) else { return Err(self.expected("a value")) };
            self.advance()?;
            return self.above(0, node);
        };
        let leaf = self.above(0, node.clone());
        self.advance()?;
        leaf
    }

    fn variable_or_function(&mut self) -> Result<Tree, SyntaxError> {
        // In `c ? a:not(b)` the colon belongs to the choice.
        let function = lex::function(&self.text[self.token.start..]).filter(|(_, name)| unary_operator(name).is_none());
        let Some((prefix, name)) = function else {
            let name = Name::new(self.advance()?.text);
            return self.above(0, Node::Variable(name));
        };
        let written = format!("{prefix}:{name}");
        self.token = lex::token(self.text, self.token.start + written.len())?;
        self.require("(")?;
        let (arguments, below) = self.arguments()?;
        self.above(below, Node::Function { name: Name::new(&written), arguments })
    }

    /// What follows a call's `(`, and the depth of the deepest argument.
    fn arguments(&mut self) -> Result<(Vec<Node>, usize), SyntaxError> {
        let (mut arguments, mut deepest) = (Vec::new(), 0);
        while !self.take(")")? {
            if !arguments.is_empty() && !self.take(",")? {
                return Err(self.expected("`,` or `)`"));
            }
            let argument = self.expression()?;
            deepest = deepest.max(argument.depth);
            arguments.push(argument.node);
        }
        Ok((arguments, deepest))
    }

    /// Bounds the parser's own recursion, which runs before any node exists to be measured.
    fn nested(&mut self, step: fn(&mut Self) -> Result<Tree, SyntaxError>) -> Result<Tree, SyntaxError> {
        if self.nesting == DEEPEST {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        let tree = step(self);
        self.nesting -= 1;
        tree
    }

    fn above(&self, below: usize, node: Node) -> Result<Tree, SyntaxError> {
        if below < DEEPEST { Ok(Tree { node, depth: below + 1 }) } else { Err(self.too_deep()) }
    }

    fn sees(&self, symbol: &str) -> bool {
        self.token.text == symbol
    }

    fn sees_name(&self) -> bool {
        self.token.kind == Kind::Word && !is_keyword(self.token.text)
    }

    fn advance(&mut self) -> Result<Token<'a>, SyntaxError> {
        let next = lex::token(self.text, self.token.end())?;
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn take(&mut self, symbol: &str) -> Result<bool, SyntaxError> {
        if self.sees(symbol) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn require(&mut self, symbol: &str) -> Result<(), SyntaxError> {
        if self.take(symbol)? { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn too_deep(&self) -> SyntaxError {
        let what = format!("it is nested more than {DEEPEST} levels deep");
        SyntaxError::new(self.token.start, what, "move part of it into a component's method")
    }

    fn expected(&self, wanted: &str) -> SyntaxError {
        const LONGEST_QUOTED: usize = 40;
        let found = self.token.text;
        let hint = match found {
            "" => {
                let hint = "end it with `}`, or write `\\#{` for the characters themselves";
                return SyntaxError::new(self.open, "`#{` is never closed", hint);
            }
            "=" => "compare with `==` or `eq`; an expression cannot assign".into(),
            "&" => "write `and` or `&&`".into(),
            "|" => "write `or` or `||`".into(),
            "#" | "$" => "inside an expression, write names without another `#{…}`".into(),
            "(" => "call a method as `component.method(…)`, and a function as `prefix:name(…)`".into(),
            _ if found.starts_with('.') && found.len() > 1 => "pick an item by its position with `list[0]`".into(),
            _ if is_keyword(found) => format!("`{found}` is a reserved word"),
            "}" => "the expression stops too early; complete it".into(),
            _ => String::new(),
        };
        let found = &found[..found.floor_char_boundary(LONGEST_QUOTED)];
        SyntaxError::new(self.token.start, format!("expected {wanted}, found `{found}`"), hint)
    }
}

/// The operator, and how tightly it binds.
fn binary_operator(written: &str) -> Option<(Binary, u8)> {
    Some(match written {
        "||" | "or" => (Binary::Or, 0),
        "&&" | "and" => (Binary::And, 1),
        "==" | "eq" => (Binary::Equal, 2),
        "!=" | "ne" => (Binary::NotEqual, 2),
        "<" | "lt" => (Binary::Less, 3),
        ">" | "gt" => (Binary::Greater, 3),
        "<=" | "le" => (Binary::LessOrEqual, 3),
        ">=" | "ge" => (Binary::GreaterOrEqual, 3),
        "+" => (Binary::Add, 4),
        "-" => (Binary::Subtract, 4),
        "*" => (Binary::Multiply, 5),
        "/" | "div" => (Binary::Divide, 5),
        "%" | "mod" => (Binary::Remainder, 5),
        _ => return None,
    })
}

fn unary_operator(written: &str) -> Option<Unary> {
    match written {
        "-" => Some(Unary::Negate),
        "!" | "not" => Some(Unary::Not),
        "empty" => Some(Unary::Empty),
        _ => None,
    }
}

fn word_literal(written: &str) -> Option<Node> {
    match written {
        "null" => Some(Node::Null),
        "true" => Some(Node::Bool(true)),
        "false" => Some(Node::Bool(false)),
        _ => None,
    }
}

fn is_keyword(written: &str) -> bool {
    written.starts_with(char::is_alphabetic)
        && (word_literal(written).is_some() || unary_operator(written).is_some() || binary_operator(written).is_some())
}
