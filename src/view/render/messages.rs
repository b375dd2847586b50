//! The page's messages. One about a field is printed once: beside the field if anything shows it
//! there, and otherwise in the list.

use std::collections::HashMap;

use tera::{Kwargs, State, Value};

use super::call::Ended;
use super::labels::Seen;
use super::record;
use super::{Pass, Render, Step, Typed, argument};
use crate::conversation::Notice;
use crate::view::html::{self, Markup};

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

    /// Those about the input that is posted as `name`.
    pub fn about(&self, name: &str, answers_to: impl Fn(&str) -> bool) -> Vec<usize> {
        let named = self.loose.iter().filter(|index| self.all[**index].field.as_deref().is_some_and(&answers_to));
        self.by_name.get(name).into_iter().flatten().chain(named).copied().collect()
    }
}

impl Render {
    /// The texts of an input's messages that nothing has printed yet.
    pub(super) fn unshown(&self, input: Option<&Seen>) -> Vec<Value> {
        let pass = self.pass.borrow();
        let due =
            input.into_iter().flat_map(|input| &input.notices).filter(|index| !pass.outline.shown.contains(index));
        due.filter_map(|index| pass.notices.all.get(*index)).map(|notice| notice.text.as_str().into()).collect()
    }

    /// Notes which of its input's messages a decoration's template chose to print, and keeps a watched one.
    pub(super) fn framed(&self, arguments: &Kwargs, _: &State) -> Step<Value> {
        let [start, inner, end] = ["start", "html", "end"].map(|name| argument(arguments, name).to_string());
        if let Some(input) = arguments.get::<usize>("input").ok().flatten() {
            self.note_frame(input, [&start, &inner, &end]);
        }
        Ok(Value::none())
    }

    pub(super) fn note_frame(&self, input: usize, frame @ [start, inner, _]: [&str; 3]) {
        let Pass { outline, notices, decorations, .. } = &mut *self.pass.borrow_mut();
        let (Some(input), printed) = (outline.inputs.get(input), html::unescape(inner)) else { return };
        outline.shown.extend(input.notices.iter().filter(|index| printed.contains(&notices.all[**index].text)));
        if self.watched.contains(&input.name) && !start.is_empty() {
            decorations.entry(input.name.clone()).or_insert(frame.concat());
        }
    }

    pub(super) fn message(&self, ended: &Ended<'_>) -> Value {
        let has_any = self.pass.borrow().notices.all.iter().any(|notice| notice.field.is_some());
        let (input, mut markup) = (has_any.then(|| self.related(ended)).flatten(), Markup::default());
        let texts = self.unshown(input.as_ref());
        self.pass.borrow_mut().outline.shown.extend(input.iter().flat_map(|input| &input.notices));
        ended.pass_on(markup.text("id", &input.as_ref().map(Seen::error_id).unwrap_or_default()), &[]);
        ended.describe(&markup, [("messages", texts.into())])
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
        let (list, [start, end]) = (ended.describe(&markup, [("messages", listed.into())]), self.message_marks());
        list.as_str().map(|html| Value::safe_string(&[start, html, end].concat())).unwrap_or(list)
    }
}
