//! `convertDateTime`, as a filter and as an input's attribute.

use std::collections::BTreeMap;

use tera::{Kwargs, State, TeraResult, Value};

use crate::i18n::{DateFormat, Moment};
use crate::view::html;

pub(super) fn filter(value: Value, arguments: Kwargs, _: &State) -> TeraResult<String> {
    let options = arguments.iter().map(|(name, value)| (name.to_string(), html::text(value))).collect();
    let format = DateFormat::new(&options).map_err(tera::Error::message)?;
    match html::text(&value) {
        text if text.is_empty() => Ok(text),
        text => {
            let moment = Moment::from_iso(&text)
                .ok_or_else(|| tera::Error::message("`convertDateTime` takes a date or a time"))?;
            format.format(moment).map_err(tera::Error::message)
        }
    }
}

/// The attribute is a pattern, a map of the filter's options, or bare for the defaults.
pub(super) fn options(attribute: &Value) -> Option<BTreeMap<String, String>> {
    Some(match (attribute.as_map(), attribute.as_bool()) {
        (Some(options), _) => options.iter().map(|(name, value)| (name.to_string(), html::text(value))).collect(),
        (None, Some(on)) => on.then(BTreeMap::new)?,
        (None, None) => BTreeMap::from([("pattern".to_owned(), html::text(attribute))]),
    })
}
