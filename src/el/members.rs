//! The members that lists, maps and text have without being declared.

use std::sync::Arc;

use super::operators::{equal, fail, is_empty};
use crate::diagnostic::Result;
use crate::reflect::{Map, Name, Object, Peek, Step, Value};

/// The result of a built-in method, or `None` if the value has no method of that name.
pub(super) fn call(target: &dyn Object, name: &Name, arguments: &[Value]) -> Option<Result<Value>> {
    let gather = |make: &dyn Fn(&str, &dyn Object) -> Value| {
        let mut gathered = Vec::new();
        target.items(&mut |key, item| gathered.push(make(key.unwrap_or_default(), item)));
        Value::list(gathered)
    };
    let entry = |key: &str, item: &dyn Object| {
        Value::Map(Arc::new(Map::from([("key".into(), key.into()), ("value".into(), item.snapshot())])))
    };
    let holds = |wanted: &Value| {
        let mut found = false;
        target.items(&mut |_, item| found = found || equal(&item.snapshot(), wanted));
        found
    };
    let at = |key: &Value| target.child(&Step::Key(key.to_string().into()));
    let first = arguments.first().unwrap_or(&Value::Null);
    let (takes, result): (usize, Value) = match (target.peek(), name.as_str()) {
        (_, "equals") => (1, equal(&target.snapshot(), first).into()),
        (Peek::List(size) | Peek::Map(size), "size") => (0, size.into()),
        (Peek::List(_) | Peek::Map(_) | Peek::Text(_), "isEmpty" | "empty") => (0, is_empty(target).into()),
        (Peek::List(_), "contains") | (Peek::Map(_), "containsValue") => (1, holds(first).into()),
        (Peek::Map(_), "contains" | "containsKey") => (1, at(first).is_some().into()),
        (Peek::Map(_), "get") => (1, at(first).map(Object::snapshot).unwrap_or_default()),
        (Peek::Map(_), "keySet") => (0, gather(&|key, _| key.into())),
        (Peek::Map(_), "values") => (0, gather(&|_, item| item.snapshot())),
        (Peek::Map(_), "entrySet") => (0, gather(&entry)),
        (Peek::Text(text), "length") => (0, text.chars().count().into()),
        (Peek::Text(text), "trim") => (0, text.trim().into()),
        (Peek::Text(text), "toLowerCase") => (0, text.to_lowercase().into()),
        (Peek::Text(text), "toUpperCase") => (0, text.to_uppercase().into()),
        (Peek::Text(text), "contains") => (1, text.contains(&first.to_string()).into()),
        (Peek::Text(text), "startsWith") => (1, text.starts_with(&first.to_string()).into()),
        (Peek::Text(text), "endsWith") => (1, text.ends_with(&first.to_string()).into()),
        (Peek::Text(text), "concat") => (1, format!("{text}{first}").into()),
        (variant @ Peek::Variant(..), "name") => (0, variant.variant_name()?.into()),
        _ => return None,
    };
    Some(match arguments.len() {
        given if given == takes => Ok(result),
        given => Err(fail(format!("`{name}` takes {takes} argument(s), but was given {given}"))),
    })
}

/// The method without arguments that reads a property, under any of its spellings.
pub(crate) fn getter_for(property: &Name, is_getter: impl Fn(&Name) -> bool) -> Option<Name> {
    if is_getter(property) {
        return Some(property.clone());
    }
    let with_verb = |name: &Name| ["is", "get"].into_iter().map(|verb| name.with_verb(verb)).find(&is_getter);
    with_verb(property)
        .or_else(|| property.property().and_then(|name| with_verb(&name).or(Some(name).filter(&is_getter))))
}

/// The method by which a built-in such as `messages` has a member of every name.
pub(crate) fn by_key() -> Name {
    Name::stored("seamEntry")
}
