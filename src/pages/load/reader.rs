//! Reads one element's attributes, text and children as typed values.
//!
//! Whatever is asked for counts as known, and the rest is reported when the element is done. So
//! the vocabulary is written only once, but a caller must ask for everything that it allows, even
//! after a mistake. A bad value is reported here and reads as absent.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::diagnostic::{Place, Problem, Problems, suggest};
use crate::el::Expression;
use crate::pages::definition::ViewRef;
use crate::pages::view_id::ViewId;
use crate::xml::{Element, seam_namespace};

pub(super) struct Reader<'a> {
    element: &'a Element,
    problems: &'a mut Problems,
    known_attributes: Vec<&'static str>,
    known_children: Vec<&'static str>,
    takes_text: bool,
}

impl<'a> Reader<'a> {
    /// Reads a file's root, which must be called `name`.
    pub fn root(root: &'a Element, name: &str, problems: &'a mut Problems, read: impl FnOnce(&mut Reader)) {
        if !is_ours(root) {
            problems.push(foreign(root));
        } else if root.name == name {
            Self::read(root, problems, read);
        } else {
            let hint = "`pages.xml` has the root `<pages>`, and a `*.page.xml` file has `<page>`";
            let what = format!("expected `<{name}>`, found `<{}>`", root.name);
            problems.push(Problem::error(what).at(&root.place).with_hint(hint));
        }
    }

    fn read<T>(element: &'a Element, problems: &'a mut Problems, read: impl FnOnce(&mut Reader) -> T) -> T {
        let mut reader =
            Self { element, problems, known_attributes: Vec::new(), known_children: Vec::new(), takes_text: false };
        let value = read(&mut reader);
        reader.report_unknown();
        value
    }

    fn report_unknown(mut self) {
        let Element { name: parent, attributes, children, text, text_place, .. } = self.element;
        let hint = |written: &str, known: &[&str]| match known {
            [] => "remove it".to_owned(),
            _ => match suggest(written, known) {
                none if none.is_empty() => format!("expected one of `{}`", known.join("`, `")),
                hint => hint,
            },
        };
        for attribute in attributes {
            if !self.known_attributes.contains(&attribute.name.as_str()) {
                let what = format!("`<{parent}>` has no attribute `{}`", attribute.name);
                self.error(&attribute.place, what, hint(&attribute.name, &self.known_attributes));
            }
        }
        for child in children {
            if !is_ours(child) {
                self.problems.push(foreign(child));
            } else if !self.known_children.contains(&child.name.as_str()) {
                let what = format!("`<{parent}>` cannot hold `<{}>`", child.name);
                let hint = match (parent.as_str(), child.name.as_str()) {
                    ("page", "rule" | "render" | "redirect" | "out") => "put it inside a `<navigation>`".to_owned(),
                    _ => hint(&child.name, &self.known_children),
                };
                self.error(&child.place, what, hint);
            }
        }
        if !self.takes_text && !text.is_empty() {
            self.warn(text_place, format!("text in `<{parent}>` is ignored"), "remove it, or put it in `<!-- -->`");
        }
    }

    pub fn place(&self) -> &'a Place {
        &self.element.place
    }

    pub fn error(&mut self, place: &Place, what: impl Into<String>, hint: impl Into<String>) {
        self.problems.push(Problem::error(what).at(place).with_hint(hint));
    }

    pub fn warn(&mut self, place: &Place, what: impl Into<String>, hint: impl Into<String>) {
        self.problems.push(Problem::warning(what).at(place).with_hint(hint));
    }

    pub fn keep<T>(&mut self, read: Result<T, Problem>) -> Option<T> {
        self.problems.keep(read)
    }

    /// Reads every child called `name`.
    pub fn each<T>(&mut self, name: &'static str, mut read: impl FnMut(&mut Reader) -> Option<T>) -> Vec<T> {
        self.known_children.push(name);
        let children = self.element.children.iter().filter(|child| child.name == name && is_ours(child));
        children.filter_map(|child| Reader::read(child, self.problems, &mut read)).collect()
    }

    /// Reads the child called `name`, of which there may be only one.
    pub fn one<T>(&mut self, name: &'static str, mut read: impl FnMut(&mut Reader) -> Option<T>) -> Option<T> {
        let parent = &self.element.name;
        let mut seen = false;
        let all = self.each(name, |child| {
            if std::mem::replace(&mut seen, true) {
                child.error(child.place(), format!("`<{parent}>` may hold only one `<{name}>`"), "merge or remove one");
            }
            read(child)
        });
        all.into_iter().next()
    }

    /// Checks the children called `name` with `check`, and warns that they have no effect.
    pub fn unsupported_children(&mut self, name: &'static str, mut check: impl FnMut(&mut Reader)) {
        self.each(name, |child| {
            check(child);
            child.warn(child.place(), format!("`<{name}>` is not supported yet and is ignored"), "");
            Some(())
        });
    }

    /// Reports the attribute if it is missing.
    pub fn require(&mut self, name: &'static str) -> &mut Self {
        if self.written(name).is_none() {
            self.error(
                self.place(),
                format!("`<{}>` needs `{name}`", self.element.name),
                format!("add `{name}=\"…\"`"),
            );
        }
        self
    }

    /// An attribute's value without the blanks around it, which may leave nothing.
    pub fn written(&mut self, name: &'static str) -> Option<(&'a str, Place)> {
        if !self.known_attributes.contains(&name) {
            self.known_attributes.push(name);
        }
        let attribute = self.element.attribute(name)?;
        let value = attribute.value.trim_start();
        Some((value.trim_end(), attribute.value_place.after(attribute.value.len() - value.len())))
    }

    /// An attribute that must not be empty.
    pub fn word(&mut self, name: &'static str) -> Option<(String, Place)> {
        let (written, place) = self.written(name)?;
        if written.is_empty() {
            self.error(&place, format!("`{name}` is empty"), "give it a value, or remove it");
            return None;
        }
        Some((written.to_owned(), place))
    }

    /// One of a few words, in any letter case.
    pub fn choice<T: Copy>(&mut self, name: &'static str, choices: &[(&str, T)]) -> Option<T> {
        let (written, place) = self.written(name)?;
        let chosen = choose(written, choices);
        chosen.map_err(|hint| self.error(&place, format!("`{name}` cannot be `{written}`"), hint)).ok()
    }

    pub fn flag(&mut self, name: &'static str) -> Option<bool> {
        self.choice(name, &BOOLEANS)
    }

    pub fn number<T>(&mut self, name: &'static str, range: RangeInclusive<T>) -> Option<T>
    where
        T: FromStr + PartialOrd + Display,
    {
        let (written, place) = self.written(name)?;
        let number = written.parse().ok().filter(|number| range.contains(number));
        if number.is_none() {
            let hint = format!("write a whole number from {} to {}", range.start(), range.end());
            self.error(&place, format!("`{name}` cannot be `{written}`"), hint);
        }
        number
    }

    pub fn expression(&mut self, name: &'static str) -> Option<Expression> {
        let (written, place) = self.word(name)?;
        self.parse(&written, &place)
    }

    /// An expression that may be empty.
    pub fn value(&mut self, name: &'static str) -> Option<Expression> {
        let (written, place) = self.written(name)?;
        self.parse(written, &place)
    }

    /// The element's text, if it has any.
    pub fn text(&mut self) -> Option<Expression> {
        self.takes_text = true;
        let Element { text, text_place, .. } = self.element;
        self.parse(text, text_place).filter(|_| !text.is_empty())
    }

    pub fn has_text(&self) -> bool {
        !self.element.text.is_empty()
    }

    /// The `if` attribute.
    pub fn condition(&mut self) -> Option<Expression> {
        self.expression("if").inspect(|condition| self.check_condition(condition))
    }

    pub fn check_condition(&mut self, condition: &Expression) {
        if condition.node().is_none() && choose(condition.text(), &BOOLEANS).is_err() {
            let hint = "write the whole condition as one `#{…}`, with nothing around it";
            self.warn(condition.place().unwrap_or(self.place()), "this condition is text, not true or false", hint);
        }
    }

    pub fn view(&mut self, name: &'static str) -> Option<ViewRef> {
        let (written, place) = self.word(name)?;
        let expression = self.parse(&written, &place)?;
        let Some(literal) = expression.as_literal() else { return Some(ViewRef::Computed(expression)) };
        if literal.contains('?') {
            self.error(&place, "a view id cannot have a query string", "put a `<param>` in the `<redirect>` instead");
            return None;
        }
        Some(ViewRef::Fixed(ViewId::new(literal), place))
    }

    fn parse(&mut self, written: &str, place: &Place) -> Option<Expression> {
        self.problems.keep(Expression::parse(written, place))
    }
}

const BOOLEANS: [(&str, bool); 2] = [("true", true), ("false", false)];

/// What `written` stands for in any letter case, or else a hint.
pub(super) fn choose<T: Copy>(written: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let chosen = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(written));
    chosen.map(|(_, value)| *value).ok_or_else(|| suggest(written, choices.iter().map(|(word, _)| word)))
}

fn is_ours(element: &Element) -> bool {
    element.namespace.is_empty() || seam_namespace(&element.namespace).is_some()
}

fn foreign(element: &Element) -> Problem {
    Problem::error(format!("`<{}>` is in the unknown namespace `{}`", element.name, element.namespace))
        .at(&element.place)
        .with_hint("use `urn:seam:pages`, or no namespace")
}
