//! Compiles the expressions that a tag evaluates itself: for each of its rows, or to assign to them.

use super::Compiler;
use super::attributes::{Code, Compiled};
use super::code::is_identifier;
use super::scan::{Raw, Written};
use crate::data::choice;
use crate::diagnostic::{Problem, suggest};
use crate::el::ast::Node;
use crate::el::{Expression, Role};
use crate::reflect::Name;
use crate::view::html;
use crate::view::outline::{Binding, Bound, Word};
use crate::view::sites::{Attribute, Given, Kind, Mode, Scoped, Tag};

/// A table's attributes that it assigns to.
const BINDINGS: [&str; 4] = ["sortColumn", "sortDirection", "page", "first"];

impl<'a> Compiler<'a> {
    /// Takes an attribute if it is one of those, or one that the tag's own code compiles.
    pub(super) fn hold(&mut self, tag: &mut Tag, name: &'static str, written: &Written<'a>) -> bool {
        let text = match written.value {
            Raw::Quoted(text) | Raw::Braced(text) => text,
            Raw::Bare => "true",
        };
        let is_plain = !matches!(written.value, Raw::Braced(_)) && !text.contains("{{") && !text.contains("{%");
        match (tag.kind, name) {
            (Kind::SelectItems | Kind::Table, "var") => {
                let is_name = is_identifier(text) && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
                if !matches!(written.value, Raw::Quoted(_)) || !is_name || text.starts_with('_') || text == "loop" {
                    self.refuse(written.value_at, "`var` must be a name for the row", "write it as in `var=\"hotel\"`");
                }
                tag.held.var = Some(Name::new(text));
            }
            (Kind::Table, "value" | "rowClass") => {}
            (Kind::Column, "value") => {
                // The cell's code reports what is wrong with it.
                let value = Expression::parse(&html::unescape(text), &tag.place).ok();
                tag.held.expressions.extend(value.filter(|it| is_plain && it.node().is_some()).map(|it| (name, it)));
            }
            (Kind::SelectItems, "value" | "label" | "itemValue" | "disabled" | "group")
            | (Kind::Table, "sortColumn" | "sortDirection" | "page" | "first" | "total")
            | (Kind::Column, "sortBy") => {
                let may_be_text = tag.kind == Kind::SelectItems && name != "value";
                if !is_plain || !(may_be_text || text.starts_with("#{")) {
                    let hint = format!("write `{name}=\"#{{…}}\"`, which can name the template's variables too");
                    self.refuse(written.value_at, format!("`{name}` must be an expression"), hint);
                } else if let Some(expression) = self.expression(text, written.value_at) {
                    let is_place =
                        matches!(expression.node(), Some(Node::Variable(_) | Node::Member { .. } | Node::Index { .. }));
                    if BINDINGS.contains(&name) && !is_place {
                        self.refuse(written.value_at, format!("`{name}` must name a variable or a property"), "");
                    }
                    tag.held.expressions.push((name, expression));
                }
            }
            _ => return false,
        }
        tag.attributes.push(Attribute { name: name.to_owned(), is_passed_on: false, value: Given::Fixed(text.into()) });
        true
    }

    /// The code that prints an attribute's value. `mode` is for one in `#{…}`.
    pub(super) fn printed(&mut self, written: &Written<'a>, mode: Mode) -> Result<String, Problem> {
        let mut code = Code::default();
        let mode = if matches!(written.value, Raw::Quoted(_)) { mode } else { Mode::Print };
        Ok(match self.value(written, mode, &mut code)? {
            Compiled::Code(computed) => format!("{}{{{{ {computed} }}}}", code.before),
            Compiled::Fixed(value) => html::quoted(&value).replace('<', "&lt;").replace('{', "&#123;"),
        })
    }

    /// Once all its attributes are read.
    pub(super) fn note_held(&mut self, tag: &mut Tag) {
        let (outside, mut variables) = (self.within(), Vec::new());
        let mut inside = outside;
        if let (Kind::SelectItems, Some(list)) = (tag.kind, tag.held.get("value")) {
            let value = Bound::Item(self.outline.expressions.len());
            self.note_expression(list, Role::Value);
            let name = tag.held.var.as_ref().map(Name::to_string).unwrap_or_default();
            self.outline.bindings.push(Binding { name, outer: outside, value });
            inside = tag.held.var.as_ref().map_or(outside, |_| Some(self.outline.bindings.len() - 1));
        }
        for (name, expression) in &tag.held.expressions {
            let role = match *name {
                "disabled" => Role::Condition,
                name if BINDINGS.contains(&name) => Role::Binding,
                _ => Role::Value,
            };
            self.outline.expressions.extend((*name != "value").then(|| (expression.clone(), role, inside)));
            let is_row =
                |variable: &Name| inside != outside && *name != "value" && tag.held.var.as_ref() == Some(variable);
            variables.extend(expression.variables().into_iter().filter(|variable| !is_row(variable)));
        }
        variables.sort();
        variables.dedup();
        let variables = variables.into_iter().map(|name| (name.clone(), name.snake())).collect();
        tag.held.scope =
            (!tag.held.expressions.is_empty()).then(|| Scoped { expression: Expression::default(), variables });
    }

    /// Notes an option's fixed value, for the check to compare with the type that its input binds.
    pub(super) fn note_choice(&mut self, tag: &Tag, attributes: &[Written<'a>]) {
        let written = |wanted: &str| attributes.iter().find(|written| Name::new(written.name).as_str() == wanted);
        if let (Kind::ConvertEntity, Some(written)) = (tag.kind, written("entityManager")) {
            let (name, container) = (self.fixed_text(written).unwrap_or("entityManager"), self.surroundings.container);
            if !choice::units(container).any(|unit| *unit == Name::new(name)) {
                let problem = Problem::error(format!("there is no persistence context `{name}`"));
                let hint = suggest(name, choice::units(container).map(Name::as_str));
                self.problems.push(problem.at(&self.source.place(written.value_at)).with_hint(hint));
            }
        }
        if tag.kind != Kind::Option {
            return;
        }
        let mut open = self.open.iter().rev().filter_map(|open| Some((open.within, &self.sites.tags[open.tag?])));
        let input = open.find(|(_, tag)| matches!(tag.kind, Kind::Input(_)));
        if let Some((within, input)) = input.filter(|(_, input)| !input.attributes.iter().any(converts))
            && let Some(bind) = &input.subject
            && let Some(name) = ["value", "enumValue"].into_iter().find(|name| tag.has(name))
            && let Some((text, written)) = tag.fixed(name).filter(|text| !text.is_empty()).zip(written(name))
        {
            let word = Word { text, place: self.source.place(written.value_at) };
            self.outline.choices.push((bind.expression.clone(), within, word));
        }
    }
}

fn converts(attribute: &Attribute) -> bool {
    attribute.name.starts_with("convert")
}
