//! File inputs: what their properties hold, and the files that wait for a form to be accepted.
//!
//! A browser cannot be handed a file back. So an upload that has not reached a lasting variable is
//! stored loose, and the form's next token names it.

mod binding;
mod pending;
mod room;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

pub(super) use self::pending::Pending;
pub(super) use self::room::Room;
use super::sites::{Control, Kind, Tag};
use crate::container::{Contexts, Scope};
use crate::conversation::Current;
use crate::diagnostic::{ErrorKind, Result};
use crate::el::{Evaluator, Expression, Operand, Target};
use crate::i18n::Message;
use crate::reflect::{Peek, Reflect, Type, Value};
use crate::state::{File, Note, digest};

/// The attributes that bind what is known of a file, for a property that is only its bytes.
pub(super) const DETAILS: [&str; 3] = ["fileName", "contentType", "fileSize"];

/// The bytes that a request with files may have, where that is not `limits.upload`.
#[derive(Clone, Copy)]
pub(crate) struct UploadLimit(pub u64);

/// What a token says of a file input.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Offer {
    #[serde(rename = "a", skip_serializing_if = "String::is_empty")]
    pub accept: String,
    #[serde(rename = "s", skip_serializing_if = "Option::is_none")]
    pub largest: Option<u64>,
    /// The loose files that the input showed.
    #[serde(rename = "h", skip_serializing_if = "Vec::is_empty")]
    pub held: Vec<Note>,
}

/// How a property holds files.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holder {
    One,
    Many,
    Bytes,
}

impl Holder {
    fn of_type(ty: Type) -> Option<Self> {
        let is_file = |ty: Type| ty.info().is_some_and(|info| info.id == std::any::TypeId::of::<File>());
        match ty.present() {
            Type::List(item) if is_file(item()) => Some(Self::Many),
            bytes if bytes.is_bytes() => Some(Self::Bytes),
            other => is_file(other).then_some(Self::One),
        }
    }

    /// `multiple` decides for a variable that has no type yet.
    pub fn of(ty: Type, multiple: bool) -> Option<Self> {
        match ty.present() {
            Type::Any => Some(if multiple { Self::Many } else { Self::One }),
            Type::List(item) if matches!(item(), Type::Any) => Some(Self::Many),
            _ => Self::of_type(ty),
        }
    }
}

/// Whether an input of a property of this type is a file input. The error is for one that is not,
/// but is written as one.
pub(super) fn is_file_input(tag: &Tag, ty: Type) -> Result<bool, String> {
    let is_file = match tag.kind {
        Kind::Input(Control::File) => true,
        _ if tag.has("type") => tag.fixed("type").is_some_and(|written| written == "file"),
        kind => kind == Kind::Input(Control::Fitting) && Holder::of_type(ty).is_some(),
    };
    match DETAILS.iter().chain(&["accept", "maxSize"]).find(|name| !is_file && tag.has(name)) {
        Some(name) => Err(format!("`{name}` is for an input that binds a `File`, a `Vec<File>` or a `Vec<u8>`")),
        None => Ok(is_file),
    }
}

/// A file that an input shows.
#[derive(Clone)]
pub(super) struct Shown {
    pub name: String,
    pub size: u64,
    /// What its "remove" checkbox sends.
    pub mark: String,
    /// Absent for mere bytes.
    pub file: Option<File>,
}

impl Shown {
    pub fn of(file: &File) -> Self {
        Self { name: file.name.clone(), size: file.size, mark: mark(file), file: Some(file.clone()) }
    }

    /// What a bound property holds. `name` gives the name of mere bytes.
    pub async fn in_model(
        evaluator: Evaluator<'_>,
        bind: &Expression,
        name: Option<&Expression>,
        holder: Holder,
    ) -> Result<Vec<Self>> {
        let found = readable(evaluator, bind).await?;
        if let (Holder::Bytes, Peek::List(size @ 1..)) = (holder, found.object().peek()) {
            let name = match name {
                Some(name) => readable(evaluator, name).await?.value().to_string(),
                None => String::new(),
            };
            return Ok(vec![Self { mark: digest(&format!("{size} {name}"), 9), name, size: size as u64, file: None }]);
        }
        let of_value = |value: &Value| value.downcast_ref().map(Self::of);
        Ok(match found.value() {
            Value::List(items) => items.iter().filter_map(of_value).collect(),
            value => of_value(&value).into_iter().collect(),
        })
    }
}

/// A secret, or a setter without a getter, reads as null.
async fn readable(evaluator: Evaluator<'_>, bind: &Expression) -> Result<Operand> {
    match evaluator.operand(bind).await {
        Err(error) if error.kind() == ErrorKind::Expression => Ok(Operand::default()),
        found => found,
    }
}

/// The scope of the variable that a target lies in, if it is still there at the next request.
pub(super) fn lasting_scope(contexts: &Contexts, target: &Target) -> Option<Scope> {
    let (Target::Variable { found: base, .. } | Target::Part { base, .. } | Target::Setter { base, .. }) = target;
    Some(contexts.scope_of(base.origin.as_ref()?)).filter(|scope| match scope {
        Scope::Stateless | Scope::Event => false,
        Scope::Conversation => Current::of(contexts).is_ok_and(|conversation| conversation.is_under_way()),
        _ => true,
    })
}

fn mark(file: &File) -> String {
    digest(&format!("{} {}", file.id(), file.name), 9)
}

/// A number of bytes for a user, as in "2.5 MB".
pub(crate) fn size_message(size: u64) -> Message {
    let (key, amount) = match size {
        ..1000 => ("seam.upload.bytes", size.into_value()),
        1000..1_000_000 => ("seam.upload.kilobytes", (size / 1000).into_value()),
        _ => ("seam.upload.megabytes", (Decimal::from(size / 100_000) / Decimal::TEN).normalize().into_value()),
    };
    Message::key(key).arg(amount)
}

pub(super) async fn size_text(contexts: &Contexts, size: u64) -> String {
    size_message(size).resolve(contexts).await
}

pub(super) async fn too_large(contexts: &Contexts, label: &str, name: &str, largest: u64) -> Message {
    Message::key("seam.upload.size").arg(label).arg(name).arg(size_text(contexts, largest).await)
}
