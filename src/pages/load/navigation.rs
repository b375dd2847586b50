//! Reads a page's `<navigation>` elements, with their rules and where those lead.

use std::collections::{HashMap, HashSet};

use super::reader::Reader;
use super::steps;
use crate::container::Scope;
use crate::el::Expression;
use crate::i18n::Severity;
use crate::pages::definition::{Destination, Effects, Message, Navigation, Redirect, RedirectTo, Rule};

const SEVERITIES: [(&str, Severity); 4] =
    [("info", Severity::Info), ("warn", Severity::Warn), ("error", Severity::Error), ("fatal", Severity::Fatal)];

pub(super) fn read_all(page: &mut Reader) -> Vec<Navigation> {
    let mut navigations: Vec<Navigation> = Vec::new();
    let mut positions: HashMap<String, Vec<usize>> = HashMap::new();
    let mut spellings = HashSet::new();
    for navigation in page.each("navigation", navigation) {
        let action = navigation.from_action.as_ref();
        let is_new_spelling = spellings.insert(action.map(|action| action.text().to_owned()));
        let alike = positions.entry(action.map(letters).unwrap_or_default()).or_default();
        let repeated = alike.iter().map(|at| &navigations[*at]).find(|earlier| match (&earlier.from_action, action) {
            (Some(a), Some(b)) => a.same_action(b),
            (a, b) => a.is_none() && b.is_none(),
        });
        if let Some(earlier) = repeated {
            let which = action.map_or("without `from-action`".to_owned(), |action| format!("for `{action}`"));
            let hint = format!("move its rules into the one on line {}", earlier.place.line());
            let how = if is_new_spelling { ", in another spelling" } else { "" };
            page.error(&navigation.place, format!("the page has a second `<navigation>` {which}{how}"), hint);
        } else {
            alike.push(navigations.len());
            navigations.push(navigation);
        }
    }
    navigations
}

/// What the spellings of one action share, so that not every pair of actions need be compared.
fn letters(action: &Expression) -> String {
    action.text().chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn navigation(element: &mut Reader) -> Option<Navigation> {
    let navigation = Navigation {
        from_action: element.expression("from-action"),
        evaluate: element.expression("evaluate"),
        rules: element.each("rule", |element| Some(rule(element))),
        otherwise: effects(element),
        place: element.place().clone(),
    };
    // With a bad `from-action` it would pass for the one without, and be reported as a repeat too.
    (navigation.from_action.is_some() || element.written("from-action").is_none()).then_some(navigation)
}

fn rule(element: &mut Reader) -> Rule {
    let if_outcome = element.written("if-outcome").map(|(outcome, place)| (outcome.to_owned(), place));
    if let Some((_, place)) = if_outcome.as_ref().filter(|(outcome, _)| outcome.contains("#{")) {
        element.warn(place, "`if-outcome` is compared as plain text", "put an expression in `if`");
    }
    Rule { if_outcome, condition: element.condition(), effects: effects(element) }
}

fn effects(parent: &mut Reader) -> Effects {
    steps::tasks_and_processes(parent);
    Effects {
        conversation: steps::conversation(parent),
        outputs: parent.each("out", |output| steps::assignment(output, Some(Scope::Conversation))),
        events: steps::events(parent),
        destination: destination(parent),
    }
}

fn destination(parent: &mut Reader) -> Option<Destination> {
    let render = parent
        .one("render", |render| Some(Destination::Render { view: render.view("view-id"), message: message(render) }));
    let redirect = redirect(parent);
    if render.is_some() && redirect.is_some() {
        parent.warn(parent.place(), "`<redirect>` is ignored beside `<render>`", "remove one of them");
    }
    render.or(redirect.map(Destination::Redirect))
}

/// The `<redirect>` in `parent`.
pub(super) fn redirect(parent: &mut Reader) -> Option<Redirect> {
    parent.one("redirect", |element| {
        let (url, view) = (element.expression("url"), element.view("view-id"));
        let params = element.each("param", |param| steps::param(param, true));
        if url.is_some() && (view.is_some() || !params.is_empty()) {
            let hint = "write the whole address in `url`, or remove `url`";
            element.warn(element.place(), "`view-id` and `<param>` are ignored beside `url`", hint);
        }
        Some(Redirect {
            to: url.map(RedirectTo::Url).or(view.map(RedirectTo::View)).unwrap_or(RedirectTo::CurrentView),
            params,
            include_page_params: element.flag("include-page-params").unwrap_or(true),
            message: message(element),
        })
    })
}

/// The `<message>` in `parent`.
pub(super) fn message(parent: &mut Reader) -> Option<Message> {
    parent.one("message", |element| {
        Some(Message {
            text: element.text(),
            severity: element.choice("severity", &SEVERITIES).unwrap_or(Severity::Info),
            field: element.word("for").map(|(field, _)| field),
        })
    })
}
