//! Compiles a tag's attributes: to what is known now, and to the code that computes the rest.

use std::fmt::Write;

use tera::Value;

use super::Compiler;
use super::catalogue::{Entry, FLAGS};
use super::scan::{Raw, Written};
use crate::data::Converter;
use crate::diagnostic::{Place, Problem, suggest};
use crate::el::ast::Node;
use crate::el::{Expression, Role};
use crate::i18n::Subject;
use crate::pages::{Propagation, component_named, converter_named};
use crate::reflect::Name;
use crate::view::Formatters;
use crate::view::html::unescape;
use crate::view::sites::{Attribute, Given, Kind, Mode, Scoped, Tag};
use crate::view::token::Operator;
use crate::view::uploads::DETAILS;

/// The Tera code around a call.
#[derive(Default)]
pub(super) struct Code {
    /// Statements that must come first.
    pub before: String,
    /// `, name=value` for each computed attribute.
    pub arguments: String,
}

pub(super) enum Compiled {
    Fixed(Value),
    Code(String),
}

impl<'a> Compiler<'a> {
    pub(super) fn refuse(&mut self, at: usize, what: impl Into<String>, hint: impl Into<String>) {
        self.problems.push(Problem::error(what).at(&self.source.place(at)).with_hint(hint));
    }

    pub(super) fn expression(&mut self, text: &str, at: usize) -> Option<Expression> {
        let expression = self.problems.keep(Expression::parse(&unescape(text), &self.source.place(at)))?;
        self.surroundings.container.check_functions(&expression, self.problems);
        if self.open.iter().any(|open| open.name == "for" || open.name == "table")
            && expression.variables().iter().any(|name| name.as_str() == "loop")
        {
            let hint = "write `{% set position = loop.index %}` before the tag, and use `position`";
            self.refuse(at, "`loop` is Tera's own, and an expression cannot read it", hint);
            return None;
        }
        Some(expression)
    }

    /// An expression that gives a converter.
    fn component(&mut self, text: &str, at: usize) -> Option<Expression> {
        self.expression(text, at).inspect(|expression| self.note_expression(expression, Role::Value))
    }

    fn evaluated(&mut self, expression: Expression, mode: Mode) -> Compiled {
        self.sites.expressions.push((Scoped::new(expression), mode));
        Compiled::Code(format!("_expression{}()", self.sites.expressions.len() - 1))
    }

    pub(super) fn value(&mut self, written: &Written<'a>, mode: Mode, code: &mut Code) -> Result<Compiled, Problem> {
        let text = match written.value {
            Raw::Bare => return Ok(Compiled::Fixed(true.into())),
            Raw::Braced(expression) => return Ok(Compiled::Code(format!("({})", self.code(expression, mode)))),
            Raw::Quoted(text) => text,
        };
        let is_expression = |(at, _): (usize, &str)| !text[at + 2..].starts_with(['{', '%']);
        let (has_expression, has_tera) =
            (text.match_indices("#{").any(is_expression), text.contains("{{") || text.contains("{%"));
        if has_expression && has_tera {
            self.refuse(written.value_at, "one value cannot hold both `#{…}` and Tera", "use one of them");
        } else if has_expression && let Some(expression) = self.expression(text, written.value_at) {
            self.note_expression(&expression, if mode == Mode::Condition { Role::Condition } else { Role::Value });
            return Ok(self.evaluated(expression, mode));
        } else if has_tera && text.contains("<s:") {
            self.refuse(written.value_at, "a value cannot hold a tag", "check its closing quote");
        } else if has_tera {
            let inner = self.stretch(written.value_at..written.value_at + text.len())?;
            _ = write!(code.before, "{{% set _a{0} %}}{inner}{{% endset %}}", written.at);
            return Ok(Compiled::Code(format!("_a{}", written.at)));
        }
        Ok(Compiled::Fixed(if mode == Mode::Condition && text.is_empty() {
            true.into()
        } else {
            Value::safe_string(&self.literal(text))
        }))
    }

    /// Text that a request must never choose.
    pub(super) fn fixed_text(&mut self, written: &Written<'a>) -> Option<&'a str> {
        match written.value {
            Raw::Quoted(text) if !text.contains("{{") && !text.contains("{%") => Some(text),
            _ => {
                let hint = "write it out in quotes; an expression in it can name a loop's variable, as in `#{cart.remove(item)}`";
                self.refuse(written.at, format!("`{}` must be known when the template loads", written.name), hint);
                None
            }
        }
    }

    /// Adds one attribute to a tag. `entry` is absent for a tag that is only a file.
    pub(super) fn attribute(
        &mut self,
        tag: &mut Tag,
        entry: Option<&Entry>,
        written: &Written<'a>,
        code: &mut Code,
    ) -> Result<(), Problem> {
        let canonical = Name::new(written.name);
        let (reads, spelt) = (
            entry.map_or(&[][..], |entry| entry.reads),
            if canonical.as_str() == "styleClass" { "class" } else { written.name },
        );
        let own = reads.iter().copied().find(|known| known.eq_ignore_ascii_case(canonical.as_str()));
        let name = own.unwrap_or(spelt);
        if tag.has(name) {
            self.refuse(written.at, format!("`{name}` is written twice"), "remove one");
        }
        if own.is_none() {
            self.check_unknown(tag, reads, written);
        } else if let Some(subject) = Subject::named(name) {
            self.check_format_attribute(subject, written);
        }
        if own.is_some_and(|own| self.hold(tag, own, written)) {
            return Ok(());
        }
        let value = match own {
            Some("bind" | "action" | "message" | "converter" | "validator" | "template") => {
                let text = self.fixed_text(written).unwrap_or_default();
                self.read_fixed(tag, name, text, written.value_at);
                Compiled::Fixed(text.into())
            }
            Some(detail) if matches!(tag.kind, Kind::Input(_)) && DETAILS.contains(&detail) => {
                let text = self.fixed_text(written);
                let bind = text.and_then(|text| self.expression(text, written.value_at));
                self.read_detail(tag, detail, bind, written.value_at);
                Compiled::Fixed(text.unwrap_or_default().into())
            }
            Some("formatter") => {
                let text = self.fixed_text(written);
                if let Some(problem) =
                    text.and_then(|name| Formatters::of(self.surroundings.container).check_name(name))
                {
                    self.problems.push(problem.at(&self.source.place(written.value_at)));
                }
                Compiled::Fixed(text.unwrap_or_default().into())
            }
            Some("data" | "value" | "with")
                if matches!(tag.kind, Kind::Resource | Kind::GraphicImage | Kind::Transform) =>
            {
                let text = self.fixed_text(written);
                tag.subject = text.and_then(|text| self.expression(text, written.value_at)).map(Scoped::new);
                Compiled::Fixed(text.unwrap_or_default().into())
            }
            Some("taskInstance") => self.task_id(written, code)?,
            Some("value") if tag.kind == Kind::Option && matches!(written.value, Raw::Quoted(_)) => {
                self.value(written, Mode::Choice, code)?
            }
            Some("params") => self.value(written, Mode::Compute, code)?,
            Some(flag) if FLAGS.contains(&flag) => self.value(written, Mode::Condition, code)?,
            // These take a list or a map from `#{…}` whole, rather than as it prints.
            _ if matches!(written.value, Raw::Quoted(_))
                && (matches!(tag.kind, Kind::Param | Kind::Custom) || Subject::named(name).is_some()) =>
            {
                self.value(written, Mode::Compute, code)?
            }
            _ => {
                self.is_in_text = own.is_some_and(|own| tag.kind.shows(own));
                let value = self.value(written, Mode::Print, code);
                self.is_in_text = false;
                value?
            }
        };
        let value = match value {
            Compiled::Fixed(value) => Given::Fixed(value),
            Compiled::Code(computed) => {
                let argument = format!("a{}", tag.attributes.len());
                _ = write!(code.arguments, ", {argument}={computed}");
                Given::Computed(argument)
            }
        };
        tag.attributes.push(Attribute { name: name.to_owned(), is_passed_on: own.is_none() && name != "class", value });
        if let Some((name, text)) =
            own.and_then(|name| Some((name, tag.fixed(name)?))).filter(|_| !matches!(written.value, Raw::Bare))
        {
            self.check_fixed(tag, name, &text, &self.source.place(written.value_at));
        }
        Ok(())
    }

    fn check_unknown(&mut self, tag: &Tag, reads: &[&str], written: &Written<'a>) {
        // `<s:field>` compiles to two tags with other names.
        let is_field = self.source.text()[tag.place.offset()..].starts_with("<s:field");
        let (name, own) = (written.name, if is_field { "field" } else { &tag.name });
        let is_near = |known: &&&str| name.len() > 3 && name != "form" && strsim::osa_distance(name, known) == 1;
        if let Some(hint) = tag.kind.refuses(name) {
            self.refuse(written.at, format!("`<s:{own}>` cannot have `{name}`"), hint);
        } else if !tag.kind.has_markup() {
            self.refuse(written.at, format!("`<s:{own}>` has no attribute `{name}`"), suggest(name, reads));
        } else if let Some(near) = reads.iter().chain(&["rendered"]).find(is_near) {
            let problem =
                Problem::warning(format!("`{name}` means nothing to `<s:{own}>`, and is passed on to the browser"));
            self.problems.push(problem.at(&self.source.place(written.at)).with_hint(format!("did you mean `{near}`?")));
        }
    }

    fn read_fixed(&mut self, tag: &mut Tag, name: &str, text: &str, at: usize) {
        let (container, place) = (self.surroundings.container, self.source.place(at));
        match (name, text.starts_with("#{")) {
            _ if text.is_empty() => {}
            ("template", _) => {}
            ("converter", _) if crate::data::choice::is_converter(container, text) => {}
            ("converter", true) => tag.converter = self.component(text, at).map(Converter::Component),
            ("converter", false) => tag.converter = self.problems.keep(converter_named(container, text, &place)),
            ("validator", true) => {
                tag.validator = self.expression(text, at).inspect(|named| self.note_expression(named, Role::Callback));
            }
            ("validator", false) => {
                tag.validator = self.problems.keep(component_named(container, "validator", text, &place))
            }
            _ => {
                tag.subject = self.expression(text, at).map(Scoped::new);
                let is_place = |subject: &Scoped| {
                    matches!(
                        subject.expression.node(),
                        Some(Node::Variable(_) | Node::Member { .. } | Node::Index { .. })
                    )
                };
                if name == "bind" && tag.subject.as_ref().is_some_and(|subject| !is_place(subject)) {
                    self.refuse(
                        at,
                        "`bind` must name a variable or a property",
                        "write it as in `bind=\"#{booking.creditCard}\"`",
                    );
                }
            }
        }
    }

    /// A task travels as its id.
    fn task_id(&mut self, written: &Written<'a>, code: &mut Code) -> Result<Compiled, Problem> {
        let Raw::Quoted(text) = written.value else { return self.value(written, Mode::Compute, code) };
        let task = text.strip_prefix("#{").and_then(|rest| rest.strip_suffix('}'));
        let Some(id) = task.and_then(|task| self.expression(&format!("#{{({task}).id}}"), written.value_at)) else {
            return self.value(written, Mode::Print, code);
        };
        Ok(self.evaluated(id, Mode::Print))
    }

    fn check_fixed(&mut self, tag: &Tag, name: &str, text: &str, place: &Place) {
        let one_of = |known: &[&str]| {
            let is_known = known.iter().any(|word| crate::reflect::same_word(word, text));
            (!is_known).then(|| Problem::error(format!("`{name}` cannot be `{text}`")).with_hint(suggest(text, known)))
        };
        let problem = match (name, tag.kind) {
            ("propagation", _) if text == "default" => None,
            ("propagation", _) | ("type", Kind::Propagation) => one_of(&Propagation::WORDS.map(|(word, _)| word)),
            ("operator", _) => one_of(&Operator::WORDS.map(|(word, _)| word)),
            ("rows", Kind::Table) => text
                .trim()
                .parse::<usize>()
                .is_err()
                .then(|| Problem::error("`rows` must be a whole number, or 0 for all")),
            ("method", _) => one_of(&["get", "post"]),
            ("pageflow", _) => {
                Some(Problem::warning(format!("there is no pageflow `{text}`, so this request will be refused")))
            }
            _ if FLAGS.contains(&name) => one_of(&["true", "false", name]),
            _ => None,
        };
        problem.into_iter().for_each(|problem| self.problems.push(problem.at(place)));
    }
}
