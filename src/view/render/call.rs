//! One use of a tag, from its start to the description that its markup is made from.

use std::ops::{Deref, DerefMut};
use std::sync::LazyLock;

use tera::value::Key;
use tera::{Kwargs, State, Value};

use super::inputs::Choices;
use super::pulls::Site;
use super::tables::Table;
use super::{Render, Step, Stop, argument, direct, record};
use crate::diagnostic::{Error, ErrorKind};
use crate::view::html::{self, Markup};
use crate::view::sites::{Given, Kind, Tag};
use crate::view::token::{Comparison, Token};

pub(super) struct Call {
    pub index: usize,
    pub kind: Kind,
    /// By the position of the tag's attributes, up to the last that is computed.
    computed: Vec<Value>,
    /// How many inputs the page had before it.
    pub first_input: usize,
    pub gathered: Gathering,
}

/// Most tags are told nothing, so it takes no room until it is changed.
#[derive(Default)]
pub(super) struct Gathering(Option<Box<Gathered>>);

impl Gathering {
    /// `None` if the tag was told nothing.
    pub fn take(&mut self) -> Option<Box<Gathered>> {
        self.0.take()
    }
}

impl Deref for Gathering {
    type Target = Gathered;

    fn deref(&self) -> &Gathered {
        static NOTHING: LazyLock<Gathered> = LazyLock::new(Gathered::default);
        self.0.as_deref().unwrap_or_else(|| &NOTHING)
    }
}

impl DerefMut for Gathering {
    fn deref_mut(&mut self) -> &mut Gathered {
        self.0.get_or_insert_default()
    }
}

/// What the tags in a body have told the tag around them.
#[derive(Default)]
pub(super) struct Gathered {
    pub token: Token,
    pub choices: Choices,
    pub table: Table,
    pub has_table: bool,
    pub has_disabled_default: bool,
    pub parameters: Vec<(String, Option<String>)>,
    pub parts: tera::Map,
    pub comparisons: Vec<Comparison>,
    pub validates: bool,
    pub stages: Vec<super::images::Stage>,
    pub formatter: Option<String>,
}

/// A tag whose end has been reached.
pub(super) struct Ended<'a> {
    pub tag: &'a Tag,
    pub call: Call,
    pub body: Value,
    pub state: &'a State<'a>,
}

impl Call {
    pub fn get<'a>(&'a self, tag: &'a Tag, name: &str) -> Option<&'a Value> {
        let index = tag.attributes.iter().position(|attribute| attribute.name == name)?;
        Some(self.value(tag, index)).filter(|value| !html::is_nothing(value))
    }

    fn value<'a>(&'a self, tag: &'a Tag, index: usize) -> &'a Value {
        match &tag.attributes[index].value {
            Given::Fixed(value) => value,
            Given::Computed(_) => &self.computed[index],
        }
    }
}

impl Ended<'_> {
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.call.get(self.tag, name)
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.get(name).map(html::text)
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        self.get(name).map(html::flag)
    }

    pub fn is(&self, name: &str) -> bool {
        self.flag(name) == Some(true)
    }

    pub fn has_body(&self) -> bool {
        self.body.as_str().is_some_and(|body| !body.trim().is_empty())
    }

    /// The `value` attribute, then the body.
    pub fn caption(&self) -> Value {
        let body = self.body.as_str().filter(|_| self.has_body());
        match (self.get("value"), body) {
            (Some(value), body) => Value::safe_string(&(html::quoted(value) + body.unwrap_or_default())),
            (None, Some(_)) => self.body.clone().mark_safe(),
            (None, None) => Value::safe_string(""),
        }
    }

    /// Adds the attributes that go on to the browser, but for those that the caller has merged.
    pub fn pass_on(&self, markup: &mut Markup, merged: &[&str]) {
        for (index, attribute) in self.tag.attributes.iter().enumerate() {
            if attribute.is_passed_on && !merged.contains(&attribute.name.as_str()) {
                markup.value(&attribute.name, self.call.value(self.tag, index));
            }
        }
    }

    /// What a tag's file gets as `tag`, or else what that file would make of it. `markup` holds the element's
    /// attributes, but for its class.
    pub fn describe<const N: usize>(&self, markup: &Markup, entries: [(&'static str, Value); N]) -> Value {
        match self.tag.direct {
            Some(file) => direct::write(file, self, markup, &entries),
            None => self.for_file(markup, entries),
        }
    }

    pub fn for_file(&self, markup: &Markup, entries: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
        let class = Value::safe_string(&self.get("class").map(html::quoted).unwrap_or_default());
        let common = [("attrs", Value::safe_string(markup.as_str())), ("class", class), ("body", self.body.clone())];
        record(common.into_iter().chain(entries))
    }

    pub fn mistake(&self, what: impl std::fmt::Display) -> Stop {
        Error::new(ErrorKind::Expression, format!("{}: `<s:{}>` {what}", self.tag.place, self.tag.name)).into()
    }
}

impl Render {
    fn start(&self, index: usize, arguments: &Kwargs) -> Call {
        let tag = &self.sites.tags[index];
        let mut computed = Vec::new();
        for (index, attribute) in tag.attributes.iter().enumerate() {
            if let Given::Computed(name) = &attribute.value {
                computed.resize_with(index, Value::undefined);
                computed.push(argument(arguments, name));
            }
        }
        Call {
            index,
            kind: tag.kind,
            computed,
            first_input: self.pass.borrow().outline.inputs.len(),
            gathered: Gathering::default(),
        }
    }

    pub(super) fn empty_tag(&self, index: usize, arguments: &Kwargs, state: &State) -> Step<Value> {
        self.end(self.start(index, arguments), Value::safe_string(""), state)
    }

    pub(super) fn open_tag(&self, index: usize, arguments: &Kwargs, _: &State) -> Step<Value> {
        let call = self.start(index, arguments);
        self.pass.borrow_mut().open.push(call);
        Ok(Value::safe_string(""))
    }

    pub(super) fn close_tag(&self, body: Value, state: &State) -> Step<Value> {
        let call = self.pass.borrow_mut().open.pop().ok_or_else(|| Error::msg("a tag ended that never started"))?;
        self.end(call, body, state)
    }

    fn end(&self, call: Call, body: Value, state: &State) -> Step<Value> {
        let (site, ended) = (Site::Tag(call.index), Ended { tag: &self.sites.tags[call.index], call, body, state });
        self.pulls.at(site, false, || match ended.tag.kind {
            Kind::Form => self.form(ended),
            Kind::Submit => self.submit(&ended),
            Kind::Token => self.token(&ended),
            Kind::ConversationId | Kind::TaskId | Kind::Propagation => self.hidden(&ended),
            Kind::Input(control) => self.input(ended, control),
            Kind::Option => self.option(&ended),
            Kind::SelectItems => self.select_items(&ended),
            Kind::ConvertEnum | Kind::ConvertEntity => self.convert_choice(&ended),
            Kind::Table => self.table(ended),
            Kind::Column => self.column(&ended),
            Kind::Validate | Kind::ValidateEquality => self.tell_input(&ended),
            Kind::ValidateAll => Ok(ended.body),
            Kind::Link | Kind::Button => self.link(&ended),
            Kind::Param => self.parameter(&ended),
            Kind::Decorate => self.decorate(ended),
            Kind::Define => self.define(&ended),
            Kind::Label => Ok(self.label(&ended)),
            Kind::Message => Ok(self.message(&ended)),
            Kind::Messages => Ok(self.messages(&ended)),
            Kind::FormattedText => self.formatted_text(&ended),
            Kind::ValidateFormattedText => self.validate_formatted_text(&ended),
            Kind::Resource => self.resource(&ended),
            Kind::GraphicImage => self.graphic_image(ended),
            Kind::Transform => self.transform(&ended),
            Kind::Custom => Ok(custom(&ended)),
        })
    }

    /// Tells the innermost open tag of a kind something, and gives no output.
    pub(super) fn tell(
        &self,
        ended: &Ended<'_>,
        parent: &str,
        fits: impl Fn(Kind) -> bool,
        tell: impl FnOnce(&mut Gathered),
    ) -> Step<Value> {
        let mut pass = self.pass.borrow_mut();
        let call = pass.open.iter_mut().rfind(|call| fits(call.kind));
        tell(&mut call.ok_or_else(|| ended.mistake(format_args!("must be inside {parent}")))?.gathered);
        Ok(Value::safe_string(""))
    }

    /// `wanted` the first time, and then with a number.
    pub(super) fn unique(&self, kind: &'static str, wanted: String) -> String {
        let mut pass = self.pass.borrow_mut();
        let count = pass.taken.entry((kind, wanted.clone())).or_default();
        *count += 1;
        if *count == 1 { wanted } else { format!("{wanted}--{count}") }
    }
}

fn custom(ended: &Ended<'_>) -> Value {
    let mut markup = Markup::default();
    ended.pass_on(&mut markup, &[]);
    let names = ended.tag.attributes.iter().map(|attribute| Key::from(attribute.name.clone()));
    let values = names.enumerate().map(|(index, name)| (name, ended.call.value(ended.tag, index).clone()));
    ended.describe(&markup, [("values", values.collect::<tera::Map>().into())])
}
