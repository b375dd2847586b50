//! Reads one `<page>`, apart from its view id, which depends on the kind of file.

use std::time::Duration;

use super::reader::Reader;
use super::{navigation, steps};
use crate::config::Setting;
use crate::diagnostic::Place;
use crate::el::Expression;
use crate::i18n::Locale;
use crate::pages::Scheme;
use crate::pages::definition::{Action, Header, Page, Restrict, ViewPattern};
use crate::pages::pattern::Pattern;

pub(super) fn read(page: &mut Reader, pattern: ViewPattern, pattern_place: Place) -> Page {
    steps::tasks_and_processes(page);
    let validate_model = page.flag("validate-model").unwrap_or(true);
    let first_action = page.expression("action").map(|execute| Action { execute, condition: None, on_postback: true });
    let natural = page.word("conversation");
    if let (Some((_, place)), ViewPattern::Prefix(_)) = (&natural, &pattern) {
        page.warn(place, "`conversation` is ignored on a wildcard", "put it on the entry of each view");
    }
    Page {
        natural,
        position: 0,
        scheme: page.choice("scheme", &[("http", Scheme::Http), ("https", Scheme::Https)]),
        rewrites: page.each("rewrite", |element| rewrite(element, &pattern)),
        pattern,
        pattern_place,
        login_required: login_required(page),
        conversation_required: page.flag("conversation-required").unwrap_or(false),
        token_required: page.flag("token-required"),
        no_conversation_view: page.view("no-conversation-view-id"),
        switchable: page.choice("switch", &[("enabled", true), ("disabled", false)]).unwrap_or(true),
        timeout: duration(page, "timeout", Duration::from_millis),
        concurrent_request_timeout: duration(page, "concurrent-request-timeout", Duration::from_millis),
        description: page.one("description", |description| Some(description.text())).unwrap_or_else(|| page.text()),
        bundle: page.word("bundle"),
        locale: locale(page),
        params: page.each("param", |param| steps::param(param, validate_model)),
        restrict: page.one("restrict", restrict),
        expires: duration(page, "expires", Duration::from_secs),
        headers: page.each("header", header),
        conversation: steps::conversation(page),
        inputs: page.each("in", |input| steps::assignment(input, None)),
        events: steps::events(page),
        actions: first_action.into_iter().chain(page.each("action", action)).collect(),
        navigations: navigation::read_all(page),
    }
}

fn login_required(page: &mut Reader) -> Option<Expression> {
    const NAME: &str = "login-required";
    if page.written(NAME)?.0.contains("#{") {
        return page.expression(NAME).inspect(|condition| page.check_condition(condition));
    }
    page.flag(NAME)?.then(|| Expression::literal("true"))
}

fn locale(page: &mut Reader) -> Option<Expression> {
    let given = page.value("locale").filter(|given| !given.text().trim().is_empty())?;
    if let Some(Err(error)) = given.as_literal().map(str::parse::<Locale>) {
        page.error(given.place().unwrap_or(page.place()), error.to_string(), "");
    }
    Some(given)
}

fn rewrite(element: &mut Reader, views: &ViewPattern) -> Option<Pattern> {
    let (written, place) = element.require("pattern").word("pattern")?;
    if written.contains("#{") {
        element.error(&place, "a pattern cannot hold an expression", "name a parameter, as in `/hotel/{id}`");
        return None;
    }
    if written.contains('?') {
        let hint = "remove the query; the parameters that the path does not take stay there";
        element.warn(&place, "this `?` is taken as a part of the path", hint);
    }
    let pattern = element.keep(Pattern::parse(&written, &place))?;
    if let ViewPattern::Prefix(_) = views {
        element.warn(element.place(), "`<rewrite>` is ignored on a wildcard", "put it in the entry of one view");
        return None;
    }
    Some(pattern)
}

/// A bare number is in `unit`. It is bounded, so that adding it to the time of day cannot overflow.
fn duration(page: &mut Reader, name: &'static str, unit: fn(u64) -> Duration) -> Option<Duration> {
    let (written, place) = page.written(name)?;
    let read = written.parse::<u32>().ok().map(|number| unit(number.into())).or_else(|| {
        let has_unit = written.ends_with(char::is_alphabetic);
        Duration::from_setting(written).filter(|time| has_unit && time.as_secs() <= u32::MAX.into())
    });
    if read.is_none() {
        let hint = format!("write a whole number from 0 to {}, or {}", u32::MAX, Duration::expected());
        page.error(&place, format!("`{name}` cannot be `{written}`"), hint);
    }
    read
}

fn restrict(element: &mut Reader) -> Option<Restrict> {
    if !element.has_text() {
        return Some(Restrict::Permission);
    }
    element.text().inspect(|condition| element.check_condition(condition)).map(Restrict::Condition)
}

fn header(element: &mut Reader) -> Option<Header> {
    let value = element.value("value").or_else(|| element.text()).unwrap_or_else(|| Expression::literal(""));
    let (name, place) = element.require("name").word("name")?;
    if !name.chars().all(|c| c.is_ascii_alphanumeric() || "!#$%&'*+-.^_`|~".contains(c)) {
        let hint = "use letters, digits and `-`, as in `Cache-Control`";
        element.error(&place, format!("`{name}` cannot be the name of a header"), hint);
        return None;
    }
    Some(Header { name, value })
}

fn action(element: &mut Reader) -> Option<Action> {
    let condition = element.condition();
    let on_postback = element.flag("on-postback").unwrap_or(true);
    Some(Action { execute: element.require("execute").expression("execute")?, condition, on_postback })
}
