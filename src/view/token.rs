//! What a form or link carries back, signed so that only what a page offered can happen.
//!
//! A token is tied to one browser and one view. It is not encrypted, apart from the page's
//! variables. Field names are short, since every form has one.

use std::cmp::Ordering;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use serde::{Deserialize, Serialize};

use super::offered::{Objects, Offered};
use super::paging::Shown;
use super::reference::{References, Trail};
use super::untouched::Original;
use super::uploads::Offer;
use crate::container::Bindings;
use crate::conversation::Stamp;
use crate::data::Notation;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::pages::ViewId;
use crate::reflect::{Encoded, Name, same_word};
use crate::state::{SIGNATURE, Session, encode_in, random, random_id};

/// The form field that holds a form's token.
pub(super) const TOKEN: &str = "_token";
/// The pressed button's number in a form, and the whole token in a link's query.
pub(super) const ACTION: &str = "_action";

/// The random bytes that tell one rendering from another.
const NONCE: usize = 6;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Token {
    /// Tells this session from the browser's earlier ones.
    #[serde(rename = "s")]
    pub session: String,
    /// Tells this rendering from every other.
    #[serde(rename = "n")]
    pub nonce: String,
    #[serde(rename = "c", skip_serializing_if = "Option::is_none")]
    pub stamp: Option<Stamp>,
    /// The page's variables, sealed.
    #[serde(rename = "p", skip_serializing_if = "Option::is_none")]
    pub page: Option<String>,
    #[serde(rename = "f", skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<Field>,
    /// Those that are read-only or disabled, and that others are compared with.
    #[serde(rename = "r", skip_serializing_if = "Vec::is_empty")]
    pub closed: Vec<Field>,
    #[serde(rename = "a", skip_serializing_if = "Vec::is_empty")]
    pub commands: Vec<Command>,
    /// The command for a submission that names none.
    #[serde(rename = "d", skip_serializing_if = "Option::is_none")]
    pub default: Option<usize>,
    #[serde(rename = "t", skip_serializing_if = "Vec::is_empty")]
    pub tables: Vec<Shown>,
    /// Set if it is good for one post, to how many such tokens the session had spent.
    #[serde(rename = "o", skip_serializing_if = "Option::is_none")]
    pub once: Option<usize>,
    /// Set if it is good only as long as the session has this mark.
    #[serde(rename = "m", skip_serializing_if = "Option::is_none")]
    pub mark: Option<String>,
    /// Whether it holds in the browser's later sessions too.
    #[serde(rename = "l", skip_serializing_if = "is_default")]
    pub outlasts_session: bool,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Field {
    #[serde(rename = "t")]
    pub tag: Arc<str>,
    #[serde(rename = "n")]
    pub name: String,
    #[serde(rename = "l")]
    pub label: String,
    #[serde(rename = "v", skip_serializing_if = "Vec::is_empty")]
    pub locals: References,
    #[serde(rename = "r", skip_serializing_if = "is_default")]
    pub required: bool,
    /// Whether the model's constraints are skipped.
    #[serde(rename = "u", skip_serializing_if = "is_default")]
    pub unchecked: bool,
    #[serde(rename = "b", skip_serializing_if = "is_default")]
    pub is_checkbox: bool,
    #[serde(rename = "m", skip_serializing_if = "is_default")]
    pub is_list: bool,
    #[serde(rename = "x", skip_serializing_if = "is_default")]
    pub is_secret: bool,
    /// Whether it may be bound without the rest of its form.
    #[serde(rename = "i", skip_serializing_if = "is_default")]
    pub is_live: bool,
    /// The only values that it takes.
    #[serde(rename = "o", skip_serializing_if = "Option::is_none")]
    pub options: Option<Offered>,
    /// The values that it has and cannot post, since their options are disabled, each with its position.
    #[serde(rename = "k", skip_serializing_if = "Vec::is_empty")]
    pub locked: Vec<(usize, String)>,
    #[serde(rename = "ob", skip_serializing_if = "Option::is_none")]
    pub objects: Option<Objects>,
    /// How a number or a date is written in it, unless that is the fixed form.
    #[serde(rename = "f", skip_serializing_if = "Option::is_none")]
    pub notation: Option<Notation>,
    #[serde(rename = "e", skip_serializing_if = "Vec::is_empty")]
    pub comparisons: Vec<Comparison>,
    /// Set if it must be sound Seam Text, to the formatter that judges it.
    #[serde(rename = "st", skip_serializing_if = "Option::is_none")]
    pub formatter: Option<String>,
    /// Set for a file input.
    #[serde(rename = "up", skip_serializing_if = "Option::is_none")]
    pub upload: Option<Offer>,
    /// Set if the field keeps its value while its text is untouched.
    #[serde(rename = "w", skip_serializing_if = "Option::is_none")]
    pub original: Option<Original>,
    /// Whether a zero shows as blank.
    #[serde(rename = "z", skip_serializing_if = "is_default")]
    pub starts_blank: bool,
}

impl Field {
    /// Adds its locked values to those that were posted. A single one gives way to another choice.
    pub fn add_locked<'a, T: From<&'a str>>(&'a self, texts: &mut Vec<T>) {
        if self.is_list || texts.is_empty() {
            self.locked.iter().for_each(|(at, text)| texts.insert(texts.len().min(*at), text.as_str().into()));
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Comparison {
    pub tag: Arc<str>,
    /// The other field's name.
    pub other: String,
    pub operator: Operator,
    pub required: bool,
    pub key: Option<String>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Operator {
    Equal,
    NotEqual,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
}

impl Operator {
    pub const WORDS: [(&str, Self); 6] = [
        ("equal", Self::Equal),
        ("not_equal", Self::NotEqual),
        ("greater", Self::Greater),
        ("greater_or_equal", Self::GreaterOrEqual),
        ("less", Self::Less),
        ("less_or_equal", Self::LessOrEqual),
    ];

    pub fn parse(word: &str) -> Option<Self> {
        Self::WORDS.iter().find(|(known, _)| same_word(known, word)).map(|(_, operator)| *operator)
    }

    pub fn message_key(self) -> String {
        format!("validator.{}", Name::new(Self::WORDS[self as usize].0))
    }

    /// `None` is for values that differ and have no order.
    pub fn accepts(self, order: Option<Ordering>) -> bool {
        order.is_some_and(match self {
            Self::Equal => Ordering::is_eq,
            Self::NotEqual => return order != Some(Ordering::Equal),
            Self::Greater => Ordering::is_gt,
            Self::GreaterOrEqual => Ordering::is_ge,
            Self::Less => Ordering::is_lt,
            Self::LessOrEqual => Ordering::is_le,
        })
    }
}

/// What a button or link does.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Command {
    #[serde(rename = "t")]
    pub tag: Arc<str>,
    #[serde(rename = "v", skip_serializing_if = "Vec::is_empty")]
    pub locals: References,
    /// The data model's row to select.
    #[serde(rename = "r", skip_serializing_if = "Option::is_none")]
    pub row: Option<Trail>,
    #[serde(rename = "i", skip_serializing_if = "is_default")]
    pub immediate: bool,
    #[serde(rename = "d", skip_serializing_if = "is_default")]
    pub draft: bool,
    #[serde(rename = "g", skip_serializing_if = "Option::is_none")]
    pub onward: Option<Onward>,
    #[serde(rename = "p", skip_serializing_if = "Option::is_none")]
    pub propagation: Option<String>,
    #[serde(rename = "c", skip_serializing_if = "Option::is_none")]
    pub conversation_name: Option<String>,
}

/// Where a submit button leads, unless its action leads elsewhere.
#[derive(Serialize, Deserialize)]
pub(super) struct Onward {
    #[serde(rename = "v")]
    pub view: String,
    #[serde(rename = "q")]
    pub parameters: Vec<(String, Option<String>)>,
    #[serde(rename = "p")]
    pub page_parameters: bool,
}

/// How a token must come back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Carrier {
    Form,
    Link,
    PostedLink,
}

impl Token {
    fn context(carrier: Carrier, session: &Session, view: &ViewId) -> String {
        let carrier = match carrier {
            Carrier::Form => "Form ",
            Carrier::Link => "Link ",
            Carrier::PostedLink => "PostedLink ",
        };
        [carrier, session.id().browser(), " ", view.as_str()].concat()
    }

    /// For a form.
    pub fn sign(mut self, session: &Session, view: &ViewId) -> Result<String> {
        self.nonce = random_id(NONCE);
        let (mut buffer, mut signed) = (Vec::with_capacity(256 * (1 + self.fields.len())), String::new());
        buffer.resize(SIGNATURE, 0);
        serde_json::to_writer(&mut buffer, &self)?;
        session.records.keys.push_signed(&Self::context(Carrier::Form, session, view), &mut buffer, &mut signed);
        Ok(signed)
    }

    pub fn verify(signed: &str, carrier: Carrier, session: &Session, view: &ViewId) -> Result<Self> {
        let refused = || Error::new(ErrorKind::UnauthorizedCommand, "the token was not made for this browser and view");
        let json = session.records.keys.verify(&Self::context(carrier, session, view), signed).ok_or_else(refused)?;
        // One that this build cannot read belongs to no session, and so has expired.
        Ok(serde_json::from_slice(&json).unwrap_or_default())
    }
}

/// Writes the tokens of a link, which in a loop differ only in their ends.
pub(super) struct LinkTokens {
    context: String,
    /// Room for the signature, and the start of the JSON.
    buffer: Vec<u8>,
    start: usize,
}

impl LinkTokens {
    pub fn new(carrier: Carrier, session: &Session, view: &ViewId, stamp: Option<&Stamp>) -> Result<Self> {
        let mut buffer = Vec::with_capacity(256);
        buffer.resize(SIGNATURE, 0);
        buffer.extend(b"{\"s\":");
        serde_json::to_writer(&mut buffer, session.id().tag())?;
        if let Some(stamp) = stamp {
            buffer.extend(b",\"c\":");
            serde_json::to_writer(&mut buffer, stamp)?;
        }
        Ok(Self { context: Token::context(carrier, session, view), start: buffer.len(), buffer })
    }

    /// Adds a signed [`Token`] to `text`.
    pub fn push(&mut self, command: &Command, tables: &[Shown], session: &Session, text: &mut String) -> Result<()> {
        let buffer = &mut self.buffer;
        buffer.truncate(self.start);
        buffer.extend(b",\"n\":\"");
        buffer.extend(encode_in(&mut [0; NONCE / 3 * 4], &random::<NONCE>()).as_bytes());
        buffer.extend(b"\",\"a\":");
        serde_json::to_writer(&mut *buffer, std::slice::from_ref(command))?;
        if !tables.is_empty() {
            buffer.extend(b",\"t\":");
            serde_json::to_writer(&mut *buffer, tables)?;
        }
        buffer.push(b'}');
        session.records.keys.push_signed(&self.context, buffer, text);
        Ok(())
    }
}

pub(super) fn seal_page(variables: &Bindings, session: &Session) -> Result<Option<String>> {
    if variables.is_empty() {
        return Ok(None);
    }
    let mut encoded = Vec::new();
    for (name, value) in variables {
        encoded.push((
            name.as_str(),
            value.encode().map_err(|error| error.context(format!("the page variable `{name}`")))?,
        ));
    }
    Ok(Some(BASE64.encode(session.records.seal(session.id().browser(), "page", &encoded)?)))
}

pub(super) fn open_page(sealed: &str, session: &Session) -> Result<Bindings> {
    let encoded: Vec<(String, Encoded)> =
        session.records.open(session.id().browser(), "page", &BASE64.decode(sealed)?)?;
    let decode = |(name, value): &(String, _)| Ok((Name::stored(name), session.records.codecs.decode(value)?));
    session.shelf().decode(|| encoded.iter().map(decode).collect())
}
