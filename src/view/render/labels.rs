//! What stands around an input: its label, its messages and its decoration. Also the page's messages.

use std::collections::HashMap;

use tera::Value;

use super::call::{Ended, record};
use super::{Render, Step, Typed};
use crate::conversation::Notice;
use crate::view::html::{self, Markup};
use crate::view::sites::{Control, Kind};

/// The messages that this page shows.
#[derive(Default)]
pub(super) struct Notices {
    all: Vec<Notice>,
    /// Those that name a field of the submitted form exactly.
    by_name: HashMap<String, Vec<usize>>,
    /// Those that name a field as a developer would.
    loose: Vec<usize>,
}

impl Notices {
    pub fn new(all: Vec<Notice>, typed: &Typed) -> Self {
        let (mut by_name, mut loose) = (HashMap::<String, Vec<usize>>::new(), Vec::new());
        for (index, field) in all.iter().enumerate().filter_map(|(index, notice)| Some((index, notice.field.as_ref()?)))
        {
            if typed.contains_key(field) { by_name.entry(field.clone()).or_default() } else { &mut loose }.push(index);
        }
        Self { all, by_name, loose }
    }
}

/// An input on the page.
#[derive(Clone, PartialEq)]
pub(super) struct Seen {
    tag: usize,
    pub id: String,
    pub name: String,
    label: String,
    required: bool,
    control: Control,
    is_group: bool,
    is_labelled: bool,
    notices: Vec<usize>,
}

impl Seen {
    pub fn new(
        tag: usize,
        id: String,
        name: String,
        label: String,
        required: bool,
        control: Control,
        is_group: bool,
    ) -> Self {
        Self { tag, id, name, label, required, control, is_group, is_labelled: false, notices: Vec::new() }
    }

    pub fn is_invalid(&self) -> bool {
        !self.notices.is_empty()
    }

    fn error_id(&self) -> String {
        format!("{}-error", self.id)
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
        let Notices { all, by_name, loose } = &pass.notices;
        let named = loose
            .iter()
            .filter(|index| all[**index].field.as_ref().is_some_and(|field| self.answers_to(&input, field)));
        input.notices = by_name.get(&input.name).into_iter().flatten().chain(named).copied().collect();
        input.is_labelled = std::mem::take(&mut pass.label_waits);
        pass.outline.inputs.push(input.clone());
        input
    }

    /// The input that a label or message belongs to. It may be one that is still to come.
    fn related(&self, ended: &Ended<'_>) -> Option<Seen> {
        let mut pass = self.pass.borrow_mut();
        let (inputs, is_label) = (&pass.outline.inputs, ended.tag.kind == Kind::Label);
        let decorated =
            ended.state.get::<Value>("tag").ok().flatten().and_then(|tag| tag.get_from_path("input")?.as_u64());
        let frame = pass.open.iter().rfind(|call| call.kind == Kind::Decorate).map(|call| call.first_input);
        let index = if let Some(wanted) = ended.text("for") {
            let fits = |input: &Seen| self.answers_to(input, &wanted);
            let ahead = || Some(inputs.len() + pass.earlier.inputs.get(inputs.len()..)?.iter().position(fits)?);
            let behind = inputs.iter().rposition(|input| fits(input) && !(is_label && input.is_labelled));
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

    fn texts(&self, input: Option<&Seen>) -> Vec<Value> {
        let pass = self.pass.borrow();
        let notices =
            input.into_iter().flat_map(|input| &input.notices).filter_map(|index| pass.notices.all.get(*index));
        notices.map(|notice| notice.text.as_str().into()).collect()
    }

    fn note_shown(&self, input: Option<&Seen>) {
        self.pass.borrow_mut().outline.shown.extend(input.into_iter().flat_map(|input| &input.notices));
    }

    pub(super) fn message(&self, ended: &Ended<'_>) -> Value {
        let has_any = self.pass.borrow().notices.all.iter().any(|notice| notice.field.is_some());
        let (input, mut markup) = (has_any.then(|| self.related(ended)).flatten(), Markup::default());
        self.note_shown(input.as_ref());
        ended.pass_on(markup.text("id", &input.as_ref().map(Seen::error_id).unwrap_or_default()), &["id"]);
        ended.describe(&markup, [("messages", self.texts(input.as_ref()).into())])
    }

    pub(super) fn messages(&self, ended: &Ended<'_>) -> Value {
        let (mut pass, global_only) = (self.pass.borrow_mut(), ended.is("globalOnly"));
        pass.looked_ahead |= !global_only && pass.notices.all.iter().any(|notice| notice.field.is_some());
        let owners: HashMap<usize, &Seen> =
            pass.earlier.inputs.iter().filter_map(|input| Some((*input.notices.first()?, input))).collect();
        let is_due = |(index, notice): &(usize, &Notice)| {
            notice.field.is_none() || !(global_only || pass.earlier.shown.contains(index))
        };
        let describe = |(index, notice): (usize, &Notice)| {
            let id = owners.get(&index).map(|input| input.error_id());
            record([
                ("severity", notice.severity.word().into()),
                ("text", notice.text.as_str().into()),
                ("id", id.into()),
            ])
        };
        let listed: Vec<Value> = pass.notices.all.iter().enumerate().filter(is_due).map(describe).collect();
        let mut markup = Markup::default();
        ended.pass_on(&mut markup, &[]);
        ended.describe(&markup, [("messages", listed.into())])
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
        let (parts, first) = (Value::from(std::mem::take(&mut ended.call.gathered.parts)), ended.call.first_input);
        let input = self.pass.borrow_mut().outline.inputs.get_mut(first).map(|input| {
            input.is_labelled = true;
            input.clone()
        });
        self.note_shown(input.as_ref());
        let is = |test: fn(&Seen) -> bool| input.as_ref().is_some_and(test);
        let label = parts
            .get_from_path("label")
            .or(ended.get("label"))
            .cloned()
            .or_else(|| Some(input.as_ref()?.label.as_str().into()));

        let element = ended.text("element").unwrap_or_else(|| "div".to_owned());
        if element.is_empty() || !element.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
            return Err(ended.mistake("needs the name of an HTML element in `element`"));
        }
        let own_class = ended.get("class").map(html::text);
        let classes = [Some("seam-field"), is(Seen::is_invalid).then_some("seam-invalid"), own_class.as_deref()];
        let mut markup = Markup::default();
        ended.pass_on(markup.text("class", &classes.into_iter().flatten().collect::<Vec<_>>().join(" ")), &[]);
        let (start, end) = match ended.flag("enclose").unwrap_or(true) {
            true => (format!("<{element}{}>", markup.as_str()), format!("</{element}>")),
            false => Default::default(),
        };
        Ok(record([
            ("start", Value::safe_string(&start)),
            ("end", Value::safe_string(&end)),
            ("input", input.as_ref().map(|_| first).into()),
            ("id", input.as_ref().map(|input| input.id.clone()).into()),
            ("error_id", input.as_ref().map(Seen::error_id).into()),
            ("control", input.as_ref().map(|input| input.control.name()).into()),
            ("is_group", is(|input| input.is_group).into()),
            ("required", is(|input| input.required).into()),
            ("invalid", is(Seen::is_invalid).into()),
            ("messages", self.texts(input.as_ref()).into()),
            ("label", label.into()),
            ("parts", parts),
            ("body", ended.body),
        ]))
    }
}
