//! Reads the elements that pages, rules and error handlers have in common.

use super::reader::Reader;
use crate::container::Scope;
use crate::conversation::{Begin, End};
use crate::data::FlushMode;
use crate::diagnostic::suggest;
use crate::pages::definition::{Assignment, ConversationChange, ConversationControl, Lookup, Param};
use crate::reflect::Name;

/// The `<begin-conversation>` or `<end-conversation>` in `parent`.
pub(super) fn conversation(parent: &mut Reader) -> Option<ConversationControl> {
    let (begin, end) = (begin_conversation(parent), end_conversation(parent));
    if let (Some(begin), Some(end)) = (&begin, &end) {
        let hint = format!("remove this, or the `<begin-conversation>` on line {}", begin.place.line());
        parent.error(&end.place, "one element cannot both begin and end a conversation", hint);
    }
    begin.or(end)
}

fn begin_conversation(parent: &mut Reader) -> Option<ConversationControl> {
    parent.one("begin-conversation", |element| {
        let begin = Begin {
            join: element.flag("join").unwrap_or(false),
            nested: element.flag("nested").unwrap_or(false),
            flush_mode: flush_mode(element),
        };
        let (natural, pageflow) = (element.word("conversation"), element.word("pageflow"));
        Some(control(element, ConversationChange::Begin { begin, natural, pageflow }))
    })
}

pub(super) fn end_conversation(parent: &mut Reader) -> Option<ConversationControl> {
    parent.one("end-conversation", |element| {
        let before_redirect = element.flag("before-redirect").unwrap_or(false);
        let end = End { before_redirect, root: element.flag("root").unwrap_or(false) };
        Some(control(element, ConversationChange::End(end)))
    })
}

fn control(element: &mut Reader, change: ConversationChange) -> ConversationControl {
    ConversationControl { change, condition: element.condition(), place: element.place().clone() }
}

fn flush_mode(element: &mut Reader) -> Option<FlushMode> {
    element.choice(
        "flush-mode",
        &[("AUTO", FlushMode::Auto), ("COMMIT", FlushMode::Commit), ("MANUAL", FlushMode::Manual)],
    )
}

pub(super) fn tasks_and_processes(parent: &mut Reader) {
    for name in ["start-task", "begin-task"] {
        parent.unsupported_children(name, |task| {
            task.expression("task-id");
            task.word("pageflow");
            flush_mode(task);
        });
    }
    parent.unsupported_children("end-task", |task| {
        task.expression("transition");
        task.flag("before-redirect");
    });
    parent.unsupported_children("create-process", |process| _ = process.word("definition"));
    parent.unsupported_children("resume-process", |process| _ = process.expression("process-id"));
}

pub(super) fn events(parent: &mut Reader) -> Vec<Name> {
    parent.each("raise-event", |event| Some(Name::new(&event.require("type").word("type")?.0)))
}

pub(super) fn assignment(element: &mut Reader, default_scope: Option<Scope>) -> Option<Assignment> {
    let name = element.require("name").word("name");
    let value = element.require("value").value("value");
    let scope = scope(element).or(default_scope);
    let (name, place) = name?;
    Some(Assignment { name: Name::new(&name), place, value: value?, scope })
}

fn scope(element: &mut Reader) -> Option<Scope> {
    let (written, place) = element.written("scope")?;
    let scope = Scope::parse(written);
    if scope.is_none() {
        let hint = suggest(written, Scope::BUILT_IN.map(Scope::name));
        element.error(&place, format!("`scope` cannot be `{written}`"), hint);
    }
    scope
}

pub(super) fn param(element: &mut Reader, validate_model: bool) -> Option<Param> {
    let value = element.value("value").filter(|value| !value.text().is_empty());
    let converter = lookup(element, "converterId", "converter");
    let mut validator = lookup(element, "validatorId", "validator");
    let names_view = validator.take_if(|named| matches!(named, Lookup::Id(id, _) if id == "seam.viewId")).is_some();
    let required = element.flag("required").unwrap_or(false);
    let validate_model = element.flag("validateModel").unwrap_or(validate_model);
    let name = param_name(element)?;
    Some(Param { name, value, converter, validator, names_view, required, validate_model })
}

fn param_name(element: &mut Reader) -> Option<String> {
    if element.written("name").is_some() {
        return Some(element.word("name")?.0);
    }
    let inside = element.written("value").and_then(|(value, _)| value.strip_prefix("#{")?.strip_suffix('}'));
    let name = inside.filter(|inside| !inside.contains("#{")).map(|inside| inside.trim().to_owned());
    if name.is_none() {
        let hint = "write both, as in `<param name=\"id\" value=\"#{hotelHome.id}\"/>`";
        element.error(element.place(), "`<param>` needs a `name`, or a `value` that is one expression", hint);
    }
    name
}

fn lookup(element: &mut Reader, id: &'static str, expression: &'static str) -> Option<Lookup> {
    let computed = element.expression(expression).map(Lookup::Computed);
    element.word(id).map(|(id, place)| Lookup::Id(id, place)).or(computed)
}
