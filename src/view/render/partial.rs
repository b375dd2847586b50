//! What a page tells its script: which tags update regions, and what a field's check has found.

use std::collections::HashMap;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

use serde::Serialize;
use tera::{Kwargs, State, Value};

use super::call::Ended;
use super::{Pass, Render, Step, Typed, argument};
use crate::conversation::{Messages, Stamp, Work};
use crate::data::Notation;
use crate::diagnostic::Result;
use crate::i18n::Message;
use crate::pages::Navigator;
use crate::security::Identity;
use crate::state::digest;
use crate::view::Views;
use crate::view::html::{self, Markup};
use crate::view::sites::Kind;

const SCRIPT: &str = "seam/partial.js";
/// The script's texts, as attributes and keys.
const TEXTS: [(&str, &str); 4] = [
    ("data-busy", "seam.partial.busy"),
    ("data-failed", "seam.partial.failed"),
    ("data-offline", "seam.partial.offline"),
    ("data-close", "seam.partial.close"),
];

/// What the script is told of one field.
#[derive(Serialize)]
struct Verdict<'a> {
    name: &'a str,
    id: Option<&'a str>,
    /// Its decoration, if it has one with an element of its own.
    html: Option<&'a str>,
    messages: Vec<&'a str>,
}

fn short_hash(value: impl Hash) -> u32 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish() as u32
}

impl Render {
    /// Marks a tag that has `update`. An empty one opts out of its form's.
    pub(super) fn mark_update(&self, ended: &Ended<'_>, markup: &mut Markup) {
        if let Some(ids) = ended.text("update") {
            self.pass.borrow_mut().needs_script |= !ids.trim().is_empty();
            markup.text("data-seam-update", &ids);
        }
    }

    /// Marks an input that is `live` or checked on blur. Says whether it may be bound alone.
    pub(super) fn mark_input(&self, ended: &Ended<'_>, markup: &mut Markup) -> bool {
        let of_form = || {
            let pass = self.pass.borrow();
            let form = pass.open.iter().rfind(|call| call.kind == Kind::Form)?;
            form.get(&self.sites.tags[form.index], "validateOnBlur").map(html::flag)
        };
        let is_checked = ended.flag("validateOnBlur").or_else(of_form) == Some(true);
        let button = ended.text("live").filter(|live| live != "false").map(|live| match live.as_str() {
            "true" | "live" => String::new(),
            _ => live,
        });
        self.pass.borrow_mut().needs_script |= is_checked || button.is_some();
        markup.flag("data-seam-check", is_checked);
        if let Some(button) = &button {
            self.mark_update(ended, markup.text("data-seam-live", button));
        }
        button.is_some_and(|button| button.is_empty())
    }

    /// Lets the script see whether an update has changed an input's value or notation, and whether the input shows
    /// posted text that the model lacks.
    pub(super) fn mark_state(&self, name: &str, model: &[String], notation: Option<&Notation>, markup: &mut Markup) {
        if self.sites.has_partial_updates {
            _ = markup
                .written("data-seam-state", |html| write!(html, "{:x} {:x}", short_hash(model), short_hash(notation)));
            markup.flag("data-seam-typed", self.typed.contains_key(name));
        }
    }

    /// A comment at each end of `<s:messages>`, by which the script finds its place when it is empty.
    pub(super) fn mark_messages(&self, arguments: &Kwargs, _: &State) -> Step<Value> {
        Ok(Value::safe_string(self.message_marks()[usize::from(argument(arguments, "ends").is_truthy())]))
    }

    pub(super) fn message_marks(&self) -> [&'static str; 2] {
        if self.sites.has_partial_updates { ["<!--seam:messages-->", "<!--/seam:messages-->"] } else { [""; 2] }
    }

    /// The element that loads the script, and says which page this is.
    pub(super) async fn script(&self) -> String {
        let (contexts, stamp) = (&self.navigator.contexts, self.navigator.conversation.stamp());
        let (user, id) = (Identity::of(contexts).username(), self.session.id());
        let page = format!("{} {:?} {user:?} {}", self.navigator.view(), stamp.as_ref().map(Stamp::life), id.tag());
        let mut markup = Markup::default();
        markup.text("src", &self.asset_url(SCRIPT)).text("data-seam-page", &digest(&page, 6));
        markup.text("data-revision", &Stamp::revision(stamp.as_ref()).to_string());
        for (name, key) in TEXTS {
            match self.literal_text(key) {
                Some(text) => markup.text(name, text),
                None => markup.text(name, &Box::pin(Message::key(key).resolve(contexts)).await),
            };
        }
        format!("<script type=\"module\"{}></script>", markup.as_str())
    }
}

impl Views {
    /// The messages and decorations of some fields, as JSON. The rest of the page is left out, since
    /// its page actions have not had their say.
    pub async fn verdicts(&self, navigator: &Navigator, work: &Work, typed: Typed, names: &[String]) -> Result<String> {
        let mut render = self.start(navigator, work, typed).await;
        render.watched = names.iter().cloned().collect();
        let rendered = self.passes(&navigator.view().template(), &tera::Context::new(), &render.into()).await;
        let Pass { outline, decorations, .. } = rendered.map(|(_, pass)| pass).unwrap_or_else(|error| {
            tracing::debug!("a checked field is shown without its decoration: {error}");
            Pass::default()
        });
        let ids: HashMap<&str, &str> = outline.inputs.iter().map(|input| (&*input.name, &*input.id)).collect();
        let notices = Messages::of(&work.contexts).notices();
        let verdicts = names.iter().map(|name| Verdict {
            name,
            id: ids.get(name.as_str()).copied(),
            html: decorations.get(name).map(String::as_str),
            messages: notices.iter().filter(|each| each.field.as_ref() == Some(name)).map(|each| &*each.text).collect(),
        });
        Ok(serde_json::to_string(&verdicts.collect::<Vec<_>>())?)
    }
}
