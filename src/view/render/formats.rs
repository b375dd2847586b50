//! `convertDateTime` and `convertNumber`, as filters and as an input's attributes.

use std::cell::RefCell;
use std::fmt::Display;
use std::sync::Arc;

use tera::{Kwargs, State, TeraResult, Value};

use super::call::Ended;
use super::nodes::from_tera;
use super::{CURRENT, Step};
use crate::i18n::{FormatCache, Formatter, Moment, Spec, Subject};
use crate::reflect::Type;
use crate::view::html;

const MOST_RECENT: usize = 8;

/// The formats that a page has used last, since each row of a list asks for the same ones.
#[derive(Default)]
pub(super) struct Recent(RefCell<Vec<(&'static str, Kwargs, Arc<Formatter>)>>);

pub(super) fn dates(value: Value, arguments: Kwargs, _: &State) -> TeraResult<String> {
    filter(Subject::Dates, &value, &arguments)
}

pub(super) fn numbers(value: Value, arguments: Kwargs, _: &State) -> TeraResult<String> {
    filter(Subject::Numbers, &value, &arguments)
}

fn filter(subject: Subject, value: &Value, arguments: &Kwargs) -> TeraResult<String> {
    let render = CURRENT.with_borrow(Clone::clone).ok_or_else(|| tera::Error::message("there is no request here"))?;
    // A decimal arrives as its digits.
    let value = match value.as_str().filter(|_| !value.is_safe()) {
        Some(text) => text.into(),
        None if value.is_f64() => from_tera(value),
        None => html::text(value).into(),
    };
    let moment = Some(&value).filter(|_| subject == Subject::Dates).and_then(Moment::of);
    let (kind, ty) = match moment {
        Some(Moment::Time(_)) => ("time", Type::Time),
        Some(Moment::Date(_)) => ("date", Type::Date),
        _ => (subject.name(), Type::Any),
    };
    let mut recent = render.formats.0.borrow_mut();
    let known = recent.iter().find(|(own, options, _)| *own == kind && options.iter().eq(arguments.iter()));
    let formatter = match known {
        Some((.., formatter)) => formatter.clone(),
        None => {
            let cache = FormatCache::of(render.navigator.contexts.container());
            let spec = spec(subject, arguments.iter()).fitted(ty);
            let formatter = cache.get(spec, render.region()).map_err(tera::Error::message)?;
            recent.truncate(MOST_RECENT);
            recent.insert(0, (kind, arguments.clone(), formatter.clone()));
            formatter
        }
    };
    formatter.write(&value).map_err(tera::Error::message)
}

/// An option that is null counts as left out.
fn spec<'a>(subject: Subject, options: impl Iterator<Item = (impl Display, &'a Value)>) -> Spec {
    let given = options.filter(|(_, value)| !html::is_nothing(value));
    given.fold(Spec::new(subject), |spec, (name, value)| spec.with(&name.to_string(), html::text(value)))
}

/// The attribute is a pattern, a map of the filter's options, or bare for the defaults.
pub(super) fn asked(input: &Ended<'_>) -> Step<Option<Spec>> {
    let of = |subject: Subject| {
        let attribute = input.get(subject.name())?;
        match (attribute.as_map(), attribute.as_bool()) {
            (Some(options), _) => Some(spec(subject, options.iter())),
            (None, Some(on)) => on.then(|| Spec::new(subject)),
            (None, None) => Some(Spec::new(subject).with("pattern", html::text(attribute))),
        }
    };
    match Subject::ALL.map(of) {
        [Some(_), Some(_)] => Err(input.mistake("cannot have both `convertDateTime` and `convertNumber`")),
        [dates, numbers] => Ok(dates.or(numbers)),
    }
}
