//! What stands around an input: its label and its decoration.

use tera::Value;

use super::call::Ended;
use super::record;
use super::{Render, Step, direct};
use crate::view::html::{self, Markup};
use crate::view::sites::{Control, Kind};

/// An input on the page.
#[derive(Clone, PartialEq)]
pub(super) struct Seen {
    pub tag: usize,
    pub id: String,
    pub name: String,
    pub label: String,
    pub required: bool,
    pub control: Control,
    pub is_group: bool,
    pub is_labelled: bool,
    /// The positions of its messages among the page's.
    pub notices: Vec<usize>,
}

impl Seen {
    pub fn is_invalid(&self) -> bool {
        !self.notices.is_empty()
    }

    pub fn error_id(&self) -> String {
        [&self.id, "-error"].concat()
    }

    pub fn describe_errors(&self, ended: &Ended<'_>, markup: &mut Markup) {
        let ids: Vec<String> =
            self.is_invalid().then(|| self.error_id()).into_iter().chain(ended.text("aria-describedby")).collect();
        if self.is_invalid() {
            markup.text("aria-invalid", "true");
        }
        if !ids.is_empty() {
            markup.text("aria-describedby", &ids.join(" "));
        }
    }
}

impl Render {
    pub(super) fn answers_to(&self, input: &Seen, wanted: &str) -> bool {
        let tag = &self.sites.tags[input.tag];
        input.id == wanted
            || input.name == wanted
            || tag.binds(wanted)
            || tag.fixed("id").is_some_and(|id| id == wanted)
    }

    /// Adds an input to the page, and gives it its messages.
    pub(super) fn note_input(&self, mut input: Seen) -> Seen {
        let mut pass = self.pass.borrow_mut();
        input.notices = pass.notices.about(&input.name, |field| self.answers_to(&input, field));
        input.is_labelled = std::mem::take(&mut pass.label_waits);
        pass.outline.inputs.push(input.clone());
        input
    }

    /// The input that a label or message belongs to. It may be one that is still to come.
    pub(super) fn related(&self, ended: &Ended<'_>) -> Option<Seen> {
        let mut pass = self.pass.borrow_mut();
        let (inputs, is_label) = (&pass.outline.inputs, ended.tag.kind == Kind::Label);
        let decorated =
            ended.state.get::<Value>("tag").ok().flatten().and_then(|tag| tag.get_from_path("input")?.as_u64());
        let frame = pass.open.iter().rfind(|call| call.kind == Kind::Decorate).map(|call| call.first_input);
        let index = if let Some(wanted) = ended.text("for") {
            let fits = |input: &Seen| self.answers_to(input, &wanted);
            let ahead = || Some(inputs.len() + pass.earlier.inputs.get(inputs.len()..)?.iter().position(fits)?);
            let behind = inputs.iter().rposition(|input| !(is_label && input.is_labelled) && fits(input));
            behind.or_else(ahead).or_else(|| inputs.iter().rposition(fits)).unwrap_or(usize::MAX)
        } else if let Some(index) = decorated.map(|index| index as usize).or(frame) {
            index
        } else if is_label && ended.call.first_input < inputs.len() {
            ended.call.first_input
        } else if is_label && inputs.last().is_none_or(|last| last.control != Control::Checkbox || last.is_labelled) {
            inputs.len()
        } else {
            inputs.len().saturating_sub(1)
        };
        if let Some(input) = pass.outline.inputs.get_mut(index) {
            input.is_labelled |= is_label;
            return Some(input.clone());
        }
        pass.looked_ahead = true;
        pass.label_waits |= is_label && index == pass.outline.inputs.len();
        pass.earlier.inputs.get(index).cloned()
    }

    pub(super) fn label(&self, ended: &Ended<'_>) -> Value {
        let (input, mut markup) = (self.related(ended), Markup::default());
        if let Some(id) = input.as_ref().map(|input| input.id.clone()).or_else(|| ended.text("for")) {
            markup.text("for", &id);
        }
        ended.pass_on(&mut markup, &[]);
        let caption =
            Some(ended.caption()).filter(Value::is_truthy).or_else(|| Some(input.as_ref()?.label.as_str().into()));
        ended.describe(
            &markup,
            [
                ("label", caption.unwrap_or_else(Value::none)),
                ("required", input.is_some_and(|input| input.required).into()),
            ],
        )
    }

    pub(super) fn define(&self, ended: &Ended<'_>) -> Step<Value> {
        let name = ended.text("name").unwrap_or_default();
        self.tell(
            ended,
            "a `<s:decorate>` or `<s:field>`",
            |kind| kind == Kind::Decorate,
            |frame| drop(frame.parts.insert(name.into(), ended.body.clone())),
        )
    }

    pub(super) fn decorate(&self, mut ended: Ended<'_>) -> Step<Value> {
        let (parts, first) =
            (ended.call.gathered.take().map(|it| it.parts).unwrap_or_default(), ended.call.first_input);
        let input = self.pass.borrow_mut().outline.inputs.get_mut(first).map(|input| {
            let before = input.clone();
            input.is_labelled = true;
            before
        });
        let is = |test: fn(&Seen) -> bool| input.as_ref().is_some_and(test);
        let label = parts
            .get(&tera::value::Key::Str("label"))
            .or(ended.get("label"))
            .cloned()
            .or_else(|| Some(input.as_ref().filter(|input| !input.is_labelled)?.label.as_str().into()));

        let element = ended.text("element").unwrap_or_else(|| "div".to_owned());
        if element.is_empty() || !element.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
            return Err(ended.mistake("needs the name of an HTML element in `element`"));
        }
        let own_class = ended.get("class").map(html::text);
        let classes = [is(Seen::is_invalid).then_some("seam-invalid"), own_class.as_deref()];
        let mut markup = Markup::with_capacity(64);
        markup.written("class", |html| {
            html.push_str("seam-field");
            for class in classes.into_iter().flatten() {
                html.push(' ');
                html::push_escaped(html, class);
            }
        });
        ended.pass_on(&mut markup, &[]);
        let (start, end) = match ended.flag("enclose").unwrap_or(true) {
            true => (["<", &element, markup.as_str(), ">"].concat(), ["</", &element, ">"].concat()),
            false => Default::default(),
        };
        let is_watched = input.as_ref().is_some_and(|input| self.watched.contains(&input.name));
        let entries = [
            ("id", input.as_ref().map(|input| input.id.clone()).into()),
            ("error_id", input.as_ref().map(Seen::error_id).into()),
            ("control", input.as_ref().map(|input| input.control.name()).into()),
            ("is_group", is(|input| input.is_group).into()),
            ("messages", self.unshown(input.as_ref()).into()),
            ("label", label.into()),
            ("body", ended.body),
        ];
        if ended.tag.direct.is_some() {
            let inner = direct::decoration(&entries);
            if is_watched || is(Seen::is_invalid) {
                self.note_frame(first, [&start, &inner, &end]);
            }
            return Ok(Value::safe_string(&[start, inner, end].concat()));
        }
        Ok(record(entries.into_iter().chain([
            ("start", Value::safe_string(&start)),
            ("end", Value::safe_string(&end)),
            ("input", input.as_ref().map(|_| first).into()),
            ("required", is(|input| input.required).into()),
            ("invalid", is(Seen::is_invalid).into()),
            ("is_watched", is_watched.into()),
            ("parts", parts.into()),
        ])))
    }
}
