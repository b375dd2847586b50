//! A cell's value in the user's language.

use crate::container::Contexts;
use crate::data::Notation;
use crate::diagnostic::{Error, Result};
use crate::i18n::{FormatCache, Message, Region, Subject};
use crate::reflect::{Object, Value};
use crate::view::render::call::Ended;
use crate::view::render::{Render, Step, formats};
use crate::view::{html, items};

/// What a column that names no format shows.
pub(in crate::view::render) async fn cell_text(contexts: &Contexts, region: &Region, value: &Value) -> Result<String> {
    let format = |spec| FormatCache::of(contexts.container()).get(spec, region);
    match (value, Notation::usual(value.ty())) {
        (Value::Bool(truth), _) => Ok(Message::key(format!("seam.table.{truth}")).resolve(contexts).await),
        (_, Some(spec)) => {
            let text = match spec.subject {
                Subject::Dates => format(spec.with("dateStyle", "medium")).map_err(Error::msg)?.write(value),
                Subject::Numbers => format(spec).map_err(Error::msg)?.show(value),
            };
            Ok(text.unwrap_or_else(|_| value.to_string()))
        }
        (_, None) => items::caption(contexts, None, value).await,
    }
}

impl Render {
    /// The body, which is a value in the fixed form if the column names a format.
    pub(super) fn cell_body(&self, ended: &Ended<'_>) -> Step<tera::Value> {
        let Some(spec) = formats::asked(ended)? else { return Ok(ended.body.clone()) };
        let mistake = |why| ended.mistake(format_args!("cannot show its value: {why}"));
        let formatter =
            FormatCache::of(self.navigator.contexts.container()).get(spec, self.region()).map_err(mistake)?;
        let text = formatter.write(&html::text(&ended.body).trim().into()).map_err(mistake)?;
        Ok(tera::Value::safe_string(&html::escape(&text)))
    }
}
