//! Files that variables hold, each stored beside the record that names it.
//!
//! A record's own data has only a file's name and the digest of its content. The content is written
//! once, in sealed pieces that belong to that record and go with it.

mod column;
mod content;
mod media;
mod plan;
mod quota;
mod reflected;
mod serial;
mod shelf;

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use futures_util::stream::BoxStream;
use futures_util::{Stream, StreamExt, TryStreamExt};
use tempfile::NamedTempFile;
use tokio::io::AsyncWriteExt;
use tokio::task::spawn_blocking;

use self::content::Content;
pub(crate) use self::content::Receiver;
pub(crate) use self::media::Accept;
pub(super) use self::plan::Plan;
pub(crate) use self::quota::weight;
pub(crate) use self::serial::{Decoded, Note};
pub(super) use self::shelf::{Shelf, Shelves};
use crate::diagnostic::{Error, Result};

/// In bytes, as most file systems have it.
const LONGEST_NAME: usize = 255;

/// A file that a user has uploaded, or is to download.
///
/// A form binds an `Option<File>` or a `Vec<File>` to a file input. A component of any scope can
/// hold one, and cloning it copies no content. The content is stored once, apart from the
/// component, and is deleted when the last variable lets go of it.
///
/// ```
/// use seam::prelude::*;
///
/// #[component(name = "claim", scope = conversation)]
/// #[derive(Default)]
/// pub struct Claim {
///     pub receipt: Option<File>,
/// }
///
/// #[methods]
/// impl Claim {
///     #[end]
///     pub async fn send(&self) -> Result<()> {
///         if let Some(receipt) = &self.receipt {
///             println!("{} has {} bytes", receipt.name(), receipt.bytes().await?.len());
///         }
///         Ok(())
///     }
/// }
/// # fn main() {}
/// ```
#[derive(Clone)]
pub struct File {
    pub(crate) name: String,
    pub(crate) content_type: String,
    pub(crate) size: u64,
    content: Arc<Content>,
}

impl File {
    /// From bytes. The name's extension gives the media type, or else the content does.
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        Self::of(name, media::guess(name, &bytes), Content::in_memory(bytes))
    }

    /// A file on the server's disk, which is read piece by piece when it is needed.
    ///
    /// # Errors
    /// Of the kind `NotFound` if there is no such file.
    pub async fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Ok(Self::of(&name, media::guess(&name, &[]), Content::on_disk(path).await?))
    }

    /// For a download that is sent while it is made. It can be read once, and no variable can store it.
    pub fn from_stream<B: Into<Vec<u8>>>(name: &str, pieces: impl Stream<Item = Result<B>> + Send + 'static) -> Self {
        Self::of(name, media::guess(name, &[]), Content::streamed(pieces.map(|piece| piece.map(B::into)).boxed()))
    }

    fn of(name: &str, content_type: String, content: Arc<Content>) -> Self {
        Self { name: clean_name(name), content_type, size: content.size, content }
    }

    /// Without any folder or control character. An upload's is still the user's choice, so two may be alike.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its media type. An upload has the browser's only where the content does not contradict it.
    pub fn content_type(&self) -> &str {
        &self.content_type
    }

    /// In bytes. It is 0 for one that was made [from a stream](Self::from_stream).
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The same content under another name.
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        Self { name: clean_name(name), ..self }
    }

    /// The same content with another media type.
    #[must_use]
    pub fn with_content_type(self, content_type: impl Into<String>) -> Self {
        Self { content_type: content_type.into(), ..self }
    }

    /// All of its content.
    pub async fn bytes(&self) -> Result<Vec<u8>> {
        self.stream().try_concat().await
    }

    /// Its content, in pieces of 1 MiB, or in those of the stream that it was made from.
    pub fn stream(&self) -> BoxStream<'static, Result<Vec<u8>>> {
        self.content.stream()
    }

    /// Writes its content to a path. A file that is there is replaced only once all has been
    /// written beside it, and hands on its permissions.
    pub async fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, wanted) = (path.as_ref(), path.as_ref().to_owned());
        let failed = |error: io::Error| Error::msg(format!("`{}` cannot be written: {error}", path.display()));
        let (draft, target) = spawn_blocking(move || draft_for(wanted)).await?.map_err(failed)?;
        let (file, draft) = draft.into_parts();
        let (mut pieces, mut file) = (self.stream(), tokio::fs::File::from_std(file));
        while let Some(piece) = pieces.try_next().await? {
            file.write_all(&piece).await.map_err(failed)?;
        }
        // Only a flush reports that the last write failed.
        file.flush().await.map_err(failed)?;
        file.sync_all().await.map_err(failed)?;
        drop(file);
        spawn_blocking(move || draft.persist(target)).await?.map_err(|refused| failed(refused.error))
    }

    /// An image under a general name, if the content is one.
    pub(crate) fn image(bytes: Vec<u8>) -> Option<Self> {
        let content_type = media::of_upload("image.svg", None, &bytes[..bytes.len().min(content::START)]);
        let name = Self::name_for("image", &content_type);
        content_type.starts_with("image/").then(|| Self::of(&name, content_type, Content::in_memory(bytes)))
    }

    /// The last part of a path, with the usual extension of a media type.
    pub(crate) fn name_for(path: &str, content_type: &str) -> String {
        let stem = clean_name(path);
        media::extension(content_type).map_or_else(|| stem.clone(), |extension| format!("{stem}.{extension}"))
    }

    /// The same for two files only if their content is.
    pub(crate) fn id(&self) -> &str {
        self.content.id()
    }

    /// Unknown for a stream.
    pub(crate) fn length(&self) -> Option<u64> {
        (!self.content.is_stream()).then_some(self.content.size)
    }
}

impl PartialEq for File {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.content_type, self.id()) == (&other.name, &other.content_type, other.id())
    }
}

impl Eq for File {}

impl fmt::Debug for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("File");
        shown.field("name", &self.name).field("content_type", &self.content_type).field("size", &self.size).finish()
    }
}

/// An empty file to write to, and the path that it is to take: that of the file itself, behind any link.
fn draft_for(path: PathBuf) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = path.canonicalize().or_else(|_| std::path::absolute(&path))?;
    let earlier = target.metadata().ok();
    if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        return Err(io::Error::other("it is not a plain file"));
    }
    // With the usual permissions, where a temporary file's would be private.
    let create = |name: &Path| std::fs::File::create_new(name);
    let draft = tempfile::Builder::new().make_in(target.parent().unwrap_or(&target), create)?;
    if let Some(earlier) = earlier {
        draft.as_file().set_permissions(earlier.permissions())?;
    }
    Ok((draft, target))
}

fn clean_name(name: &str) -> String {
    // A change of direction can make a name seem to end in another extension.
    let is_hidden = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let name = name.rsplit(['/', '\\']).next().unwrap_or_default().replace(is_hidden, "");
    let name = name.trim();
    if name.chars().all(|c| c == '.') {
        return "file".to_owned();
    }
    let (stem, extension) = name.split_at(name.rfind('.').filter(|at| name.len() - at <= 16).unwrap_or(name.len()));
    format!("{}{extension}", &stem[..stem.floor_char_boundary(LONGEST_NAME - extension.len())])
}
