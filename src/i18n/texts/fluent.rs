//! Compiles a Fluent file.
//!
//! `fluent-bundle` would pass every number through a float, and has no place to format one by
//! locale, to escape an argument or to await an expression. So only Fluent's parser is used.

use fluent_syntax::ast::{self, InlineExpression as Inline};
use fluent_syntax::parser::parse_runtime;
use fluent_syntax::unicode::unescape_unicode_to_string;

use super::{Entry, Operand, Piece, Style};
use crate::diagnostic::{Place, Problem, Problems, Source, suggest};
use crate::el::Expression;
use crate::reflect::{Type, Value};

const FUNCTIONS: [&str; 3] = ["NUMBER", "DATETIME", "EL"];
/// The parser recurses for each brace and bracket, and has no limit of its own.
const DEEPEST: usize = 16;

/// Each message as `id`, each term as `-id`, and each attribute as `id.attribute`.
pub(super) fn read(source: &Source, problems: &mut Problems) -> Vec<(String, Entry)> {
    if let Some(at) = too_deep(source.text()) {
        let problem = Problem::error(format!("braces or brackets are nested more than {DEEPEST} levels deep"));
        problems.push(problem.at(&source.place(at)));
        return Vec::new();
    }
    let (resource, errors) = parse_runtime(source.text()).map_or_else(|partial| partial, |whole| (whole, Vec::new()));
    for error in errors {
        // The parser notices an unclosed brace only at the next entry.
        let last = error.slice.as_ref().map_or(usize::MAX, |slice| slice.end.saturating_sub(1).max(slice.start));
        let problem = Problem::error(format!("bad Fluent syntax: {}", error.kind));
        problems.push(problem.at(&source.place(error.pos.start.min(last))));
    }
    let (compiler, mut entries) = (Compiler(source), Vec::new());
    for entry in &resource.body {
        let (key, id, value, attributes) = match entry {
            ast::Entry::Message(it) => (it.id.name.to_owned(), &it.id, it.value.as_ref(), &it.attributes),
            ast::Entry::Term(it) => (format!("-{}", it.id.name), &it.id, Some(&it.value), &it.attributes),
            _ => continue,
        };
        let attributes = attributes.iter().map(|it| (format!("{key}.{}", it.id.name), &it.id, &it.value));
        for (key, id, pattern) in value.map(|value| (key.clone(), id, value)).into_iter().chain(attributes) {
            let pieces = problems.keep(compiler.pattern(pattern)).unwrap_or_default();
            entries.push((key, Entry { place: compiler.place(id.name), pieces }));
        }
    }
    entries
}

/// Where the nesting passes the limit, if it does.
fn too_deep(text: &str) -> Option<usize> {
    let (mut braces, mut brackets, mut start) = (0_usize, 0_usize, 0);
    for line in text.split_inclusive('\n') {
        let after_id = line.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'));
        if after_id.len() < line.len() && after_id.trim_start().starts_with('=') {
            braces = 0;
        }
        let (mut bytes, mut previous) = (line.bytes().enumerate(), b'{');
        while let Some((at, byte)) = bytes.next().filter(|_| braces > 0 || !line.starts_with('#')) {
            match byte {
                b'{' => (braces, brackets) = (braces + 1, 0),
                b'}' => (braces, brackets) = (braces.saturating_sub(1), 0),
                b'(' if braces > 0 => brackets += 1,
                b')' => brackets = brackets.saturating_sub(1),
                b'"' if braces > 0 && b"{(,:".contains(&previous) => {
                    while let Some((_, inside)) = bytes.next().filter(|(_, inside)| *inside != b'"') {
                        if inside == b'\\' {
                            bytes.next();
                        }
                    }
                }
                _ => {}
            }
            if braces.max(brackets) > DEEPEST {
                return Some(start + at);
            }
            previous = if byte == b' ' { previous } else { byte };
        }
        start += line.len();
    }
    None
}

struct Compiler<'a>(&'a Source);

impl Compiler<'_> {
    /// Where a slice of the file starts.
    fn place(&self, slice: &str) -> Place {
        self.0.place(slice.as_ptr().addr().saturating_sub(self.0.text().as_ptr().addr()))
    }

    fn pattern(&self, pattern: &ast::Pattern<&str>) -> Result<Vec<Piece>, Problem> {
        let mut pieces = Vec::new();
        for element in &pattern.elements {
            let piece = match element {
                ast::PatternElement::TextElement { value } => Piece::Text((*value).to_owned()),
                ast::PatternElement::Placeable { expression } => self.placeable(expression)?,
            };
            match (pieces.last_mut(), piece) {
                (Some(Piece::Text(text)), Piece::Text(more)) => text.push_str(&more),
                (_, piece) => pieces.push(piece),
            }
        }
        Ok(pieces)
    }

    fn placeable(&self, expression: &ast::Expression<&str>) -> Result<Piece, Problem> {
        Ok(match expression {
            ast::Expression::Inline(Inline::Placeable { expression }) => self.placeable(expression)?,
            ast::Expression::Inline(Inline::StringLiteral { value }) => {
                Piece::Text(unescape_unicode_to_string(value).into_owned())
            }
            ast::Expression::Inline(inline) => {
                let (operand, style) = self.operand(inline)?;
                Piece::Insert(operand, style)
            }
            ast::Expression::Select { selector, variants } => {
                let ((operand, style), mut compiled) = (self.operand(selector)?, Vec::new());
                for variant in variants {
                    let (ast::VariantKey::Identifier { name: key } | ast::VariantKey::NumberLiteral { value: key }) =
                        &variant.key;
                    compiled.push(((*key).to_owned(), self.pattern(&variant.value)?));
                }
                Piece::Select(operand, style, compiled, variants.iter().position(|it| it.default).unwrap_or(0))
            }
        })
    }

    fn operand(&self, inline: &Inline<&str>) -> Result<(Operand, Style), Problem> {
        let key = |sign, id: &ast::Identifier<&str>, attribute: &Option<ast::Identifier<&str>>| match attribute {
            Some(attribute) => format!("{sign}{}.{}", id.name, attribute.name),
            None => format!("{sign}{}", id.name),
        };
        let operand = match inline {
            Inline::StringLiteral { .. } | Inline::NumberLiteral { .. } => Operand::Constant(constant(inline)),
            Inline::VariableReference { id } => Operand::Variable(id.name.to_owned()),
            Inline::MessageReference { id, attribute } => Operand::Reference { key: key("", id, attribute), own: None },
            Inline::TermReference { id, attribute, arguments } => {
                let named = arguments.iter().flat_map(|arguments| &arguments.named);
                let own = named.map(|it| (it.name.name.to_owned(), constant(&it.value))).collect();
                Operand::Reference { key: key("-", id, attribute), own: Some(own) }
            }
            Inline::FunctionReference { id, arguments } => return self.call(id.name, arguments),
            Inline::Placeable { expression } => match &**expression {
                ast::Expression::Inline(inner) | ast::Expression::Select { selector: inner, .. } => {
                    return self.operand(inner);
                }
            },
        };
        Ok((operand, Style::Natural))
    }

    fn call(&self, name: &str, arguments: &ast::CallArguments<&str>) -> Result<(Operand, Style), Problem> {
        let refused = |what: String| Problem::error(what).at(&self.place(name));
        let options = arguments.named.iter().map(|it| (it.name.name, constant(&it.value).to_string()));
        let (subject, style) = match (name, arguments.positional.as_slice()) {
            ("EL", [Inline::StringLiteral { value }]) if arguments.named.is_empty() => {
                let (text, start) = (unescape_unicode_to_string(value), self.place(value));
                let expression = match text.starts_with("#{") {
                    true => Expression::parse(&text, &start),
                    false => {
                        Expression::parse(&format!("#{{{text}}}"), &self.0.place(start.offset().saturating_sub(2)))
                    }
                };
                return Ok((Operand::Expression(expression?), Style::Natural));
            }
            ("EL", _) => {
                let problem = refused("`EL` takes one expression in quotes, so that no argument is evaluated".into());
                return Err(problem.with_hint("write it as in `EL(\"user.firstName\")`"));
            }
            (_, [Inline::Placeable { expression }]) if matches!(**expression, ast::Expression::Select { .. }) => {
                return Err(refused(format!("`{name}` cannot take a selection")).with_hint("call it in each variant"));
            }
            ("NUMBER", [subject]) => (subject, Style::fluent_number(options)),
            ("DATETIME", [subject]) => (subject, Style::fluent_date(options)),
            ("NUMBER" | "DATETIME", _) => {
                return Err(refused(format!("`{name}` takes one value, and then its options")));
            }
            _ => return Err(refused(format!("there is no function `{name}`")).with_hint(suggest(name, FUNCTIONS))),
        };
        Ok((self.operand(subject)?.0, style.map_err(|why| refused(format!("bad options of `{name}`: {why}")))?))
    }
}

fn constant(inline: &Inline<&str>) -> Value {
    match inline {
        Inline::StringLiteral { value } => unescape_unicode_to_string(value).into_owned().into(),
        Inline::NumberLiteral { value } => Type::Decimal.coerce((*value).into()).unwrap_or_else(|_| (*value).into()),
        _ => Value::Null,
    }
}
