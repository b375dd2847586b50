//! A file's content, wherever it lies, read in pieces.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use futures_util::StreamExt;
use futures_util::stream::{self, BoxStream};
use sha2::{Digest, Sha256};
use tokio::io::AsyncWriteExt;
use tokio::task::spawn_blocking;

use super::{File, Shelf, media};
use crate::container::locked;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::state::{digest, random_id};

/// The size of every piece but the last. Stored files depend on it.
pub(super) const PIECE: u64 = 1 << 20;
/// How much of a file's start decides its type.
pub(super) const START: usize = 32 << 10;
const ID_BYTES: usize = 18;

pub(super) struct Content {
    id: OnceLock<String>,
    pub size: u64,
    source: Source,
}

enum Source {
    Memory(Vec<u8>),
    Disk(Arc<Mutex<std::fs::File>>),
    /// With the bytes, once their records are about to go.
    Stored(Option<Shelf>, OnceLock<Vec<u8>>),
    Stream(Mutex<Option<BoxStream<'static, Result<Vec<u8>>>>>),
}

fn id_of(hash: Sha256) -> String {
    BASE64.encode(&hash.finalize()[..ID_BYTES])
}

impl Content {
    pub fn in_memory(bytes: Vec<u8>) -> Arc<Self> {
        Arc::new(Self { id: OnceLock::new(), size: bytes.len() as u64, source: Source::Memory(bytes) })
    }

    pub async fn on_disk(path: &Path) -> Result<Arc<Self>> {
        let opened = async {
            // Opening a pipe would wait for its writer.
            if !tokio::fs::metadata(path).await?.is_file() {
                return Err(io::ErrorKind::NotFound.into());
            }
            let file = tokio::fs::File::open(path).await?;
            Ok((file.metadata().await?, file.into_std().await))
        };
        let (metadata, file) = opened.await.map_err(|error: io::Error| {
            let kind = if error.kind() == io::ErrorKind::NotFound { ErrorKind::NotFound } else { ErrorKind::Other };
            Error::new(kind, format!("`{}` cannot be read: {error}", path.display()))
        })?;
        // So that opening it again gives the same file, as long as nobody writes to it.
        let size = metadata.len();
        let id = metadata.modified().ok().map(|time| digest(&format!("{path:?} {size} {time:?}"), ID_BYTES));
        Ok(Arc::new(Self {
            id: id.map(OnceLock::from).unwrap_or_default(),
            size,
            source: Source::Disk(Arc::new(file.into())),
        }))
    }

    pub fn streamed(pieces: BoxStream<'static, Result<Vec<u8>>>) -> Arc<Self> {
        Arc::new(Self { id: OnceLock::new(), size: 0, source: Source::Stream(Some(pieces).into()) })
    }

    pub fn stored(id: String, size: u64, shelf: Option<Shelf>) -> Arc<Self> {
        Arc::new(Self { id: id.into(), size, source: Source::Stored(shelf, OnceLock::new()) })
    }

    pub fn id(&self) -> &str {
        self.id.get_or_init(|| match &self.source {
            Source::Memory(bytes) => id_of(Sha256::new_with_prefix(bytes)),
            _ => random_id(ID_BYTES),
        })
    }

    /// The column that holds it, if it only stands for what is there.
    pub fn column(&self) -> Option<&str> {
        self.id.get()?.strip_prefix(super::column::IN_COLUMN)
    }

    pub fn is_stream(&self) -> bool {
        matches!(self.source, Source::Stream(_))
    }

    /// All of it, if that needs no reading.
    pub fn at_hand(&self) -> Option<&[u8]> {
        match &self.source {
            Source::Memory(bytes) => Some(bytes),
            Source::Stored(_, rescued) => rescued.get().map(Vec::as_slice),
            _ => None,
        }
    }

    pub fn pieces(&self) -> std::ops::Range<u64> {
        0..self.size.div_ceil(PIECE)
    }

    pub fn piece_size(&self, index: u64) -> u64 {
        (self.size - index * PIECE).min(PIECE)
    }

    pub async fn piece(&self, index: u64) -> Result<Vec<u8>> {
        let (start, length) = (index * PIECE, self.piece_size(index) as usize);
        let at_hand = || Some(self.at_hand()?.get(start as usize..)?.get(..length)?.to_vec());
        let found = match (at_hand(), &self.source) {
            (None, Source::Disk(file)) => {
                let file = file.clone();
                let read = move || {
                    let (mut file, mut piece) = (locked(&file), vec![0; length]);
                    file.seek(SeekFrom::Start(start))?;
                    file.read_exact(&mut piece).map(|()| piece)
                };
                Some(spawn_blocking(read).await??)
            }
            // It may be rescued while it is looked for.
            (None, Source::Stored(Some(shelf), _)) => shelf.read(self.id(), index).await?.or_else(at_hand),
            (found, _) => found,
        };
        found.ok_or_else(|| Error::new(ErrorKind::NotFound, "the file's content is no longer stored"))
    }

    pub fn stream(self: &Arc<Self>) -> BoxStream<'static, Result<Vec<u8>>> {
        if let Source::Stream(pieces) = &self.source {
            let spent = || stream::iter([Err(Error::msg("a file that is made from a stream can be read only once"))]);
            return locked(pieces).take().unwrap_or_else(|| spent().boxed());
        }
        if let Some(column) = self.column() {
            let what = format!("the content of `{column}` is in the database; read it with `EntityManager::content`");
            return stream::iter([Err(Error::new(ErrorKind::IllegalState, what))]).boxed();
        }
        let content = self.clone();
        let read = move |index| {
            let content = content.clone();
            async move { content.piece(index).await }
        };
        stream::iter(self.pieces()).then(read).boxed()
    }

    /// Reads stored content into memory, for whoever holds it after its records have gone.
    pub async fn rescue(&self) -> Result<()> {
        let Source::Stored(_, rescued) = &self.source else { return Ok(()) };
        if rescued.get().is_none() {
            let mut bytes = Vec::new();
            for index in self.pieces() {
                bytes.extend(self.piece(index).await?);
            }
            _ = rescued.set(bytes);
        }
        Ok(())
    }
}

/// Makes a file of an upload, as it arrives.
pub(crate) struct Receiver {
    /// All that has come, or only the start if there is a spool.
    bytes: Vec<u8>,
    spool: Option<tokio::fs::File>,
    digest: Sha256,
    size: u64,
}

impl Receiver {
    /// With a folder, it spools to a file there that has no name, and so goes even if the process is killed.
    pub async fn new(folder: Option<PathBuf>) -> Result<Self> {
        let spool = match folder {
            Some(folder) => {
                let create = move || std::fs::create_dir_all(&folder).and_then(|()| tempfile::tempfile_in(&folder));
                Some(tokio::fs::File::from_std(spawn_blocking(create).await??))
            }
            None => None,
        };
        Ok(Self { bytes: Vec::new(), spool, digest: Sha256::new(), size: 0 })
    }

    pub async fn add(&mut self, more: &[u8]) -> Result<()> {
        self.digest.update(more);
        self.size += more.len() as u64;
        match &mut self.spool {
            Some(spool) => {
                self.bytes.extend(more.iter().take(START - self.bytes.len()));
                spool.write_all(more).await?;
            }
            None => self.bytes.extend_from_slice(more),
        }
        Ok(())
    }

    /// `claimed` is the type that the browser gave it.
    pub async fn finish(self, name: &str, claimed: Option<&str>) -> Result<File> {
        let content_type = media::of_upload(name, claimed, &self.bytes[..self.bytes.len().min(START)]);
        let source = match self.spool {
            Some(mut spool) => {
                spool.flush().await?;
                Source::Disk(Arc::new(spool.into_std().await.into()))
            }
            None => Source::Memory(self.bytes),
        };
        Ok(File::of(name, content_type, Arc::new(Content { id: id_of(self.digest).into(), size: self.size, source })))
    }
}
