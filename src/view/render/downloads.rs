//! `<s:resource>`, which makes its view answer with a file.

use std::any::Any;

use tera::Value;

use super::call::Ended;
use super::pulls::{Key, Site};
use super::{Render, Step};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Operand;
use crate::pages::Download;
use crate::reflect::{self, Peek};
use crate::state::File;

/// What an attribute that takes a file has been given.
pub(super) enum Data {
    Nothing,
    Text(String),
    File(File),
    /// Bytes, which have no name of their own.
    Bytes(File),
}

impl Data {
    fn of(found: &Operand) -> Result<Self> {
        // A field is read where it lies, since a value for each byte would be many times larger.
        let object: &dyn Any = found.object();
        let packed = object.downcast_ref::<Vec<u8>>().or_else(|| object.downcast_ref::<Option<Vec<u8>>>()?.as_ref());
        Ok(match (packed, found.object().peek()) {
            (Some(bytes), _) => Self::Bytes(File::new("", bytes.clone())),
            (_, Peek::Null) => Self::Nothing,
            (_, Peek::Text(text)) => Self::Text(text.to_owned()),
            (_, Peek::List(_)) => Self::Bytes(File::new("", found.value().to::<Vec<u8>>()?)),
            _ => Self::File(reflect::Reflect::from_value(found.value())?),
        })
    }
}

impl Render {
    /// The value of the tag's own expression.
    pub(super) fn data(&self, ended: &Ended<'_>) -> Step<std::rc::Rc<Data>> {
        let scope = self.scope(ended.tag.subject.as_ref(), ended.state);
        self.pulls.pull(Key::At(Site::Tag(ended.call.index), scope.identity()), || {
            let (contexts, sites, index) = (self.navigator.contexts.clone(), self.sites.clone(), ended.call.index);
            async move {
                let tag = &sites.tags[index];
                let Some(subject) = &tag.subject else { return Ok(Data::Nothing) };
                let found = contexts.evaluator(&scope.locals).operand(&subject.expression).await?;
                Data::of(&found).map_err(|error| {
                    let what = format!("{}: `<s:{}>` needs a `File`, bytes or text: {error}", tag.place, tag.name);
                    Error::new(ErrorKind::Expression, what)
                })
            }
        })
    }

    pub(super) fn resource(&self, ended: &Ended<'_>) -> Step<Value> {
        let given = |name| ended.text(name).filter(|text| !text.trim().is_empty());
        let is_attachment = match given("disposition").map(|word| word.trim().to_ascii_lowercase()).as_deref() {
            None => None,
            Some("inline") => Some(false),
            Some("attachment") => Some(true),
            Some(_) => return Err(ended.mistake("needs `inline` or `attachment` in `disposition`")),
        };
        let (file, is_named) = match &*self.data(ended)? {
            Data::Nothing => return Err(Error::new(ErrorKind::NotFound, "there is no such file").into()),
            Data::Text(text) => (File::new("", text.as_str()).with_content_type("text/plain"), false),
            Data::Bytes(file) => (file.clone(), false),
            Data::File(file) => (file.clone(), true),
        };
        let by_name = || Some(mime_guess::from_path(given("fileName").filter(|_| !is_named)?).first()?.to_string());
        let content_type = given("contentType").or_else(by_name).unwrap_or_else(|| file.content_type.clone());
        let name = given("fileName").unwrap_or_else(|| match is_named {
            true => file.name.clone(),
            false => File::name_for(self.navigator.view().as_str(), &content_type),
        });
        let download = Download { file: file.with_name(&name).with_content_type(content_type), is_attachment };
        match self.pass.borrow_mut().download.replace(download) {
            Some(_) => Err(ended.mistake("is the second of its view, which can answer with only one file")),
            None => Ok(Value::safe_string("")),
        }
    }
}
