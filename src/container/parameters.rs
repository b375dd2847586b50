//! `#[inject(parameter)]`: a request's parameters, converted for whoever asks.
//!
//! They are the user's text, so a value that does not convert is a bad request.

use std::sync::Arc;

use super::Contexts;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Name, Type, Value};

#[derive(Default)]
struct Parameters(Vec<(Name, String)>);

impl Contexts {
    /// Lets components read the request's query and form.
    pub(crate) fn offer_parameters(&self, pairs: &[(String, String)]) {
        if self.container().reads_parameters {
            let named = pairs.iter().map(|(name, text)| (Name::new(name), text.clone()));
            self.locals().insert(Arc::new(Parameters(named.collect())));
        }
    }

    /// The first value, or all of them for a list. Null if there is none, unless `ty` is a plain list.
    pub(super) async fn parameter(&self, written: &str, ty: Type) -> Result<Value> {
        let (all, name) = (self.locals().find::<Parameters>().unwrap_or_default(), Name::new(written));
        let mut texts = all.0.iter().filter(|(other, _)| *other == name).map(|(_, text)| text.as_str());
        let Type::List(item) = ty.present() else {
            return match texts.next() {
                Some(text) => self.converted(written, text, ty).await,
                None => Ok(Value::Null),
            };
        };
        let mut items = Vec::new();
        for text in texts {
            items.extend(Some(self.converted(written, text, item()).await?).filter(|item| !item.is_null()));
        }
        Ok(if items.is_empty() && ty.allows_null() { Value::Null } else { Value::list(items) })
    }

    async fn converted(&self, name: &str, text: &str, ty: Type) -> Result<Value> {
        let refuse = || Error::new(ErrorKind::BadRequest, format!("the parameter `{name}` must be {ty}"));
        if text.contains('\0') {
            return Err(Error::new(ErrorKind::BadRequest, format!("the parameter `{name}` holds a NUL character")));
        }
        if text.trim().is_empty() && !matches!(ty.present(), Type::Text) {
            return Ok(Value::Null);
        }
        let mut value = Value::from(text);
        if let Some(converter) = self.container().default_converter(ty) {
            let converter = self.evaluator(&[]).operand(converter).await?;
            value = match self.call(converter, &Name::stored("asObject"), vec![value]).await {
                Err(error) if matches!(error.kind(), ErrorKind::Conversion | ErrorKind::Validation) => Err(refuse()),
                other => other,
            }?;
        }
        if value.is_null() { Ok(value) } else { ty.coerce(value).map_err(|_| refuse()) }
    }
}
