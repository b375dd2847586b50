//! One conversation's data, and its stored form.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Notice;
use crate::container::Bindings;
use crate::diagnostic::Result;
use crate::reflect::{Encoded, Name};
pub(super) use crate::state::MARKER;
use crate::state::{Decoded, Session, random_id};

pub(super) const RECORD: &str = "c/";

#[derive(Clone)]
pub(super) struct Frame {
    pub id: String,
    pub facts: Facts,
    pub variables: Bindings,
    /// The variables as of the last time that changes were counted.
    pub counted: Bindings,
    /// What the record holds, if there is one.
    pub stored: Option<Arc<(Facts, Bindings, Vec<Notice>)>>,
    /// Set when it ends, until the marker is written.
    pub ending: Option<Ending>,
    /// The epoch that ended, since it may begin again before then.
    pub ended_epoch: String,
    /// Whether this request began it.
    pub is_new: bool,
    /// Whether its components are as they were read, before their `#[post_activate]` methods.
    pub is_asleep: bool,
}

/// All that is known of a conversation but its variables and messages.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Facts {
    pub long_running: bool,
    /// New each time it begins, so that a form from an earlier life is not taken for this one's.
    pub epoch: String,
    /// The id by which the application knows it.
    pub natural: Option<String>,
    /// Counts the requests that changed its variables.
    pub revision: u64,
    /// A form that was answered with a file, and the revision that its own input led to. Its page
    /// got no new stamp, but is as good as one of that revision.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kept_form: Option<(String, u64)>,
    /// Its ancestors, root first.
    pub ancestors: Vec<String>,
    pub children: Vec<String>,
    pub started: i64,
    /// Whether a user has submitted anything to it.
    pub has_input: bool,
    pub view: Option<String>,
    pub description: Option<String>,
    pub timeout: Option<Duration>,
    pub wait: Option<Duration>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Stored {
    pub facts: Facts,
    pub variables: Vec<(String, Encoded)>,
    #[serde(default)]
    pub notices: Vec<Notice>,
}

/// A record as requests share it. Its variables are decoded when one first enters it.
pub(super) struct Opened {
    pub stored: Stored,
    variables: Decoded<Bindings>,
}

impl Opened {
    pub fn new(stored: Stored) -> Self {
        Self { stored, variables: Decoded::default() }
    }
}

/// How a conversation came to be over.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ending {
    Completed,
    Cancelled,
    Expired,
    Evicted,
}

/// What is left of an ended conversation, for whoever comes back to it.
#[derive(Serialize, Deserialize)]
pub(super) struct Marker {
    pub ending: Ending,
    /// Where its last request went, without a conversation id.
    pub result: Option<String>,
    pub parent: Option<String>,
    /// Which of the conversation's lives ended.
    pub epoch: String,
}

impl Frame {
    pub fn temporary() -> Self {
        // The switcher tells an id from an outcome by its first character.
        let random = random_id(6).replace(['-', '_'], "0");
        Self::with_id(format!("{}{random}", random.as_bytes()[0] % 10))
    }

    pub fn with_id(id: String) -> Self {
        Self {
            id,
            facts: Facts::default(),
            variables: Bindings::default(),
            counted: Bindings::default(),
            stored: None,
            ending: None,
            ended_epoch: String::new(),
            is_new: false,
            is_asleep: false,
        }
    }

    /// Whether a request's text could be an id of ours, and so is fit for the name of a record or cookie.
    pub fn is_id(text: &str) -> bool {
        text.len() <= 32 && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
    }

    /// The id that the application sees.
    pub fn public_id(&self) -> String {
        self.facts.natural.as_ref().unwrap_or(&self.id).clone()
    }

    pub fn end(&mut self, ending: Ending) {
        if std::mem::take(&mut self.facts.long_running) && self.ending.is_none() {
            (self.ending, self.ended_epoch) = (Some(ending), self.facts.epoch.clone());
        }
    }

    pub fn decode(id: &str, opened: &Opened, session: &Session) -> Result<Self> {
        let Stored { facts, variables, notices } = &opened.stored;
        let decode = |(name, encoded): &(String, _)| Ok((Name::stored(name), session.records.codecs.decode(encoded)?));
        let variables =
            opened.variables.get_or_decode(|| session.shelf(), || variables.iter().map(decode).collect())?;
        Ok(Self {
            stored: Some(Arc::new((facts.clone(), variables.clone(), notices.clone()))),
            facts: facts.clone(),
            counted: variables.clone(),
            variables,
            is_asleep: true,
            ..Self::with_id(id.to_owned())
        })
    }

    pub fn encode(&self, notices: &[Notice]) -> Result<Stored> {
        let encode = |(name, value): (&Name, &crate::reflect::Value)| {
            Ok((
                name.to_string(),
                value.encode().map_err(|error| error.context(format!("the conversation variable `{name}`")))?,
            ))
        };
        Ok(Stored {
            facts: self.facts.clone(),
            variables: self.variables.iter().map(encode).collect::<Result<_>>()?,
            notices: notices.to_vec(),
        })
    }

    pub fn record(&self) -> String {
        format!("{RECORD}{}", self.id)
    }

    pub fn is_unsaved(&self, notices: &[Notice]) -> bool {
        self.stored.as_deref().is_none_or(|(facts, variables, shown)| {
            *facts != self.facts || shown != notices || differ(variables, &self.variables, |_| true)
        })
    }
}

/// Whether any variable that `counts` has another value.
pub(super) fn differ(before: &Bindings, after: &Bindings, counts: impl Fn(&Name) -> bool) -> bool {
    before.keys().any(|name| counts(name) && !after.contains_key(name))
        || after.iter().any(|(name, value)| counts(name) && before.get(name).is_none_or(|old| old.differs_from(value)))
}
