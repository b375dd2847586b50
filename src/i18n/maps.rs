//! The bundles as maps: `messages` and `theme` in expressions, and [`Texts`] in Rust.

use std::collections::BTreeMap;
use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::texts::{Arguments, Writer};
use super::{Languages, Locale, Message, PageTexts, Region};
use crate::container::{Contexts, Function, Use, plain_service};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Name, Value};
use crate::{component, methods};

/// The texts that `messages` has for this user on this view. Get it as `Use<Texts>`.
///
/// For a text with arguments, give a [`Message`] to the [`Interpolator`](super::Interpolator).
#[derive(Clone)]
pub struct Texts(Contexts);

plain_service!(Texts);

impl Texts {
    /// The text for a key, or the key itself if there is none.
    pub async fn get(&self, key: &str) -> String {
        Message::key(key).resolve(&self.0).await
    }

    /// Whether there is a text for a key.
    pub async fn contains(&self, key: &str) -> bool {
        let (languages, page) = (Languages::of(&self.0), PageTexts::of(&self.0));
        Writer::new(languages.as_deref(), None, Region::of(&self.0).await, page.as_deref()).has(key)
    }

    /// The texts whose keys start with `prefix`, as a script might need them.
    pub async fn starting_with(&self, prefix: &str) -> BTreeMap<String, String> {
        let (languages, page, mut texts) = (Languages::of(&self.0), PageTexts::of(&self.0), BTreeMap::new());
        let writer = Writer::new(languages.as_deref(), Some(&self.0), Region::of(&self.0).await, page.as_deref());
        for key in writer.keys().into_iter().filter(|key| key.starts_with(prefix)) {
            texts.extend(writer.text(key, &Arguments::default()).await.map(|text| (key.to_owned(), text)));
        }
        texts
    }

    pub(crate) fn of(contexts: &Contexts) -> Self {
        Self(contexts.clone())
    }
}

#[component(name = "seam.international.messages", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct MessagesMap {}

#[methods(no_handle)]
impl MessagesMap {
    pub async fn seam_entry(&self, key: String, texts: Use<Texts>) -> String {
        texts.get(&key).await
    }

    pub async fn get(&self, key: String, texts: Use<Texts>) -> String {
        texts.get(&key).await
    }

    pub async fn contains_key(&self, key: String, texts: Use<Texts>) -> bool {
        texts.contains(&key).await
    }
}

#[component(name = "seam.theme.theme", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct ThemeMap {}

#[methods(no_handle)]
impl ThemeMap {
    pub async fn seam_entry(&self, key: String, contexts: Use<Contexts>) -> Result<String> {
        let languages = contexts.container().services.get::<Languages>()?;
        Ok(languages.theme_text(&contexts, &key).await?.unwrap_or(key))
    }

    pub async fn get(&self, key: String, contexts: Use<Contexts>) -> Result<String> {
        self.seam_entry(key, contexts).await
    }
}

/// Whether it is what the variable `messages` holds, unless the application has put something in its place.
pub(crate) fn is_bundle(value: &Value) -> bool {
    value.downcast_ref::<MessagesMap>().is_some()
}

impl Languages {
    /// What [`Texts::get`] gives, if there is such a text and nothing is inserted in it.
    pub fn literal(&self, key: &str, locale: &Locale, contexts: &Contexts) -> Option<&str> {
        let seen = self.bundles.seen_from(PageTexts::of(contexts).as_deref());
        self.bundles.text(&seen, key, locale, &self.options.default).map(|(entry, _)| entry)?.as_literal()
    }

    /// `None` if the user's theme lacks the key.
    pub async fn theme_text(&self, contexts: &Contexts, key: &str) -> Result<Option<String>> {
        let writer = Writer::new(Some(self), Some(contexts), self.region(contexts).await, None);
        Ok(writer.of_theme(self.theme(contexts)?).text(key, &Arguments::default()).await)
    }
}

/// `s:message(key, arguments…)`.
pub(crate) fn function() -> (Name, Function) {
    let message = |contexts: Contexts, arguments: Vec<Value>| -> LocalBoxFuture<'static, Result<Value>> {
        Box::pin(async move {
            let mut arguments = arguments.into_iter();
            let misused = || Error::new(ErrorKind::Expression, "write `s:message(key, arguments…)`");
            let message = Message::key(arguments.next().ok_or_else(misused)?.to_string());
            Ok(arguments.fold(message, Message::arg).resolve(&contexts).await.into())
        })
    };
    (Name::new("s:message"), Arc::new(message))
}
