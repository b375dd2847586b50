//! A file's serde form, by which the framework finds files in private fields too.
//!
//! serde hands a value no context, so what it needs is set on the thread for the length of one
//! call, which never awaits.

use std::cell::RefCell;
use std::sync::OnceLock;
use std::thread::LocalKey;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::{Content, File, Shelf};
use crate::diagnostic::Result;
use crate::reflect::is_storing;

thread_local! {
    /// The files that have been written or read so far.
    static MET: RefCell<Option<Vec<File>>> = const { RefCell::new(None) };
    /// Where the files that are read back have their content.
    static SHELF: RefCell<Option<Shelf>> = const { RefCell::new(None) };
}

/// A file without its content.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Note {
    name: String,
    content_type: String,
    size: u64,
    id: String,
}

impl Note {
    pub fn name(&self) -> &str {
        &self.name
    }
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Form {
    Stored(Note),
    /// What an application gets when it serializes a file for its own ends.
    Whole {
        name: String,
        content_type: String,
        base64: String,
    },
}

/// Runs `work` with a value on the thread, and gives back what has become of the value.
fn with<V, T>(key: &'static LocalKey<RefCell<Option<V>>>, value: V, work: impl FnOnce() -> T) -> (T, Option<V>) {
    struct Restore<V: 'static>(&'static LocalKey<RefCell<Option<V>>>, Option<V>);

    impl<V> Drop for Restore<V> {
        fn drop(&mut self) {
            self.0.set(self.1.take());
        }
    }

    let _restore = Restore(key, key.replace(Some(value)));
    (work(), key.take())
}

impl File {
    /// Runs work that encodes values, and gives the files that it met.
    pub(crate) fn gather<T>(encode: impl FnOnce() -> T) -> (T, Vec<Self>) {
        let (encoded, met) = with(&MET, Vec::new(), encode);
        (encoded, met.unwrap_or_default())
    }

    pub(crate) fn note(&self) -> Note {
        let (name, content_type) = (self.name.clone(), self.content_type.clone());
        Note { name, content_type, size: self.content.size, id: self.id().to_owned() }
    }
}

impl Shelf {
    /// Runs work that decodes values, whose files are on this shelf.
    pub fn decode<T>(self, decode: impl FnOnce() -> T) -> T {
        with(&SHELF, self, decode).0
    }

    pub fn file(&self, note: Note) -> File {
        File::of(&note.name, note.content_type, self.content(note.id, note.size))
    }
}

/// The values of a record, decoded once for all the requests that read it.
#[derive(Default)]
pub(crate) struct Decoded<T>(OnceLock<T>);

impl<T: Clone> Decoded<T> {
    /// Values with files are not kept, since a file holds on to its content and its store.
    pub fn get_or_decode(&self, shelf: impl FnOnce() -> Shelf, decode: impl FnOnce() -> Result<T>) -> Result<T> {
        if let Some(known) = self.0.get() {
            return Ok(known.clone());
        }
        let (values, files) = File::gather(|| shelf().decode(decode));
        values.inspect(|values| _ = files.is_empty().then(|| self.0.set(values.clone())))
    }
}

impl Serialize for File {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let refuse = |why: &str| Err(ser::Error::custom(format!("the file `{}` {why}", self.name)));
        let form = match (is_storing(), self.content.at_hand()) {
            _ if self.content.is_stream() => return refuse("is made from a stream, and cannot be kept"),
            _ if self.content.column().is_some() => Form::Stored(self.note()),
            (true, _) => {
                MET.with_borrow_mut(|met| met.iter_mut().for_each(|met| met.push(self.clone())));
                Form::Stored(self.note())
            }
            (false, Some(bytes)) => Form::Whole {
                name: self.name.clone(),
                content_type: self.content_type.clone(),
                base64: BASE64.encode(bytes),
            },
            (false, None) => return refuse("is not in memory; read it with `bytes()`"),
        };
        form.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for File {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let file = match (Form::deserialize(deserializer)?, SHELF.with_borrow(Clone::clone)) {
            (Form::Stored(note), Some(shelf)) if !note.id.starts_with(super::column::IN_COLUMN) => shelf.file(note),
            (Form::Stored(note), _) => {
                Self::of(&note.name, note.content_type, Content::stored(note.id, note.size, None))
            }
            (Form::Whole { name, content_type, base64 }, _) => {
                Self::of(&name, content_type, Content::in_memory(BASE64.decode(base64).map_err(de::Error::custom)?))
            }
        };
        MET.with_borrow_mut(|met| met.iter_mut().for_each(|met| met.push(file.clone())));
        Ok(file)
    }
}
