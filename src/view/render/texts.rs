//! `message` and `message_html`, and the words of the error page.

use std::fmt::Write;

use rust_decimal::Decimal;
use tera::{Kwargs, State, Value};

use super::nodes::{Node, from_tera};
use super::pulls::Key;
use super::{Render, Step};
use crate::diagnostic::{Error, ErrorKind};
use crate::i18n::{Html, Languages, Locale, Message, is_bundle};
use crate::reflect;
use crate::view::html;

impl Render {
    /// A bundle's text, if nothing is inserted in it.
    pub(super) fn literal_text(&self, key: &str) -> Option<&str> {
        self.languages.literal(key, &self.region.locale, &self.navigator.contexts)
    }

    /// Spares a call on `messages` for such a text.
    pub(super) fn literal_in(&self, owner: &Node, key: &str) -> Option<&str> {
        is_bundle(&owner.operand.root).then(|| self.literal_text(key))?
    }

    /// `message(key=…, args=[…], name=…)`: text, which Tera escapes as a whole.
    pub(super) fn plain_message(&self, arguments: &Kwargs, _: &State) -> Step<Value> {
        Ok(self.fill_in(arguments, false)?.into())
    }

    /// `message_html(…)`: the bundle's text is markup, and all that is inserted in it is escaped.
    pub(super) fn markup_message(&self, arguments: &Kwargs, _: &State) -> Step<Value> {
        Ok(Value::safe_string(&self.fill_in(arguments, true)?))
    }

    fn fill_in(&self, arguments: &Kwargs, is_markup: bool) -> Step<String> {
        let misused = |what: &str| Error::new(ErrorKind::Expression, format!("`message` {what}"));
        let key = Some(super::argument(arguments, "key"))
            .filter(|key| !key.is_undefined())
            .ok_or_else(|| misused("needs a `key`"))?;
        let (mut message, mut identity) = (Message::key(html::text(&key)), String::with_capacity(96));
        identity.push(if is_markup { '<' } else { '"' });
        for (name, value) in arguments.iter() {
            let name = name.to_string();
            let items = value.as_array().filter(|_| name == "args").unwrap_or(std::slice::from_ref(value));
            let values: Vec<reflect::Value> = items.iter().map(|item| inserted(item, is_markup)).collect();
            _ = write!(identity, " {name}={values:?}");
            message = match name.as_str() {
                "key" => message,
                "args" => values.into_iter().fold(message, Message::arg),
                "fallback" => message.or(html::text(value)),
                "locale" => {
                    message.in_locale(html::text(value).parse().map_err(|why: Error| misused(&why.to_string()))?)
                }
                _ => values.into_iter().fold(message, |message, value| message.named(name.clone(), value)),
            };
        }
        let contexts = self.navigator.contexts.clone();
        let text =
            self.pulls.pull(Key::Message(identity), || async move { Ok(message.write(&contexts, is_markup).await) })?;
        Ok(String::clone(&text))
    }
}

/// Tera has no decimals, so one passes through it as a map with this one key.
const DIGITS: &str = "_digits";

pub(super) fn wrapped(decimal: Decimal) -> Value {
    let mut map = tera::Map::new();
    map.insert(tera::value::Key::Str(DIGITS), decimal.to_string().into());
    map.into()
}

/// What the template itself has marked as safe stays markup.
fn inserted(value: &Value, is_markup: bool) -> reflect::Value {
    let digits = value.as_map().and_then(|map| map.get(&tera::value::Key::Str(DIGITS))?.as_str());
    if let Some(decimal) = digits.and_then(|digits| digits.parse().ok()) {
        return reflect::Value::Decimal(decimal);
    }
    match value.as_str().filter(|_| is_markup && value.is_safe()) {
        Some(markup) => reflect::Value::of(Html { markup: markup.to_owned() }),
        None => from_tera(value),
    }
}

/// The variables of the error page. They need no request, since the page must render without one.
pub(super) fn error_context(status: u16, text: &str, languages: &Languages, locale: &Locale) -> tera::Context {
    let title = match status {
        400 | 405 | 414 | 415 => "invalid",
        401 => "login",
        403 => "forbidden",
        404 | 410 => "notFound",
        409 => "conflict",
        413 => "tooLarge",
        503 => "busy",
        _ => "failed",
    };
    let say = |key: &str| Message::key(format!("seam.error.{key}")).arg(i32::from(status)).text_in(languages, locale);
    let (lang, dir) = (locale.to_string(), locale.dir().to_owned());
    let wording = [("lang", lang), ("dir", dir), ("status", say("status")), ("unexplained", say("unexplained"))];
    let mut context = tera::Context::new();
    context.insert("status", &status);
    context.insert("title", &say(&format!("title.{title}")));
    context.insert("text", text);
    context.insert("wording", &std::collections::BTreeMap::from(wording));
    context
}
