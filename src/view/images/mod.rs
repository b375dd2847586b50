//! The images of `<s:graphicImage>`, between the page that names one and the request that fetches it.
//!
//! An address is signed for one session and expires. The image waits in this node's memory, and
//! among the session's files too where memory will not do.

#[cfg(feature = "images")]
mod pixels;
mod recent;
mod transform;

use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use self::recent::Recent;
pub(super) use self::transform::Transform;
use crate::config::{ByteSize, Config};
use crate::container::{Container, locked};
use crate::diagnostic::{Error, Result};
use crate::pages::encode_component;
use crate::state::{File, Note, Records, Session, SessionId, digest};

/// Under the resource path.
pub(crate) const FOLDER: &str = "graphicImage";
/// How many images are worked on at a time, each of which may take hundreds of megabytes.
const AT_ONCE: usize = 2;

/// Gives a public file of `static/`.
pub(crate) struct StaticFiles(pub Box<FindFile>);

type FindFile = dyn Fn(&str) -> Option<File> + Send + Sync;

pub(crate) struct Images {
    recent: Mutex<Recent>,
    turns: Arc<tokio::sync::Semaphore>,
    most_pixels: u64,
    timeout: Duration,
    resource_path: String,
}

/// An image, and what it is known by in memory.
#[derive(Clone)]
pub(super) struct Image {
    pub key: String,
    pub file: File,
}

/// What an address says: the key, the file, and when it expires.
#[derive(Serialize, Deserialize)]
struct Ticket(String, Note, i64);

fn context(id: &SessionId) -> String {
    format!("image {}", id.tag())
}

impl Image {
    pub fn of(file: File) -> Self {
        Self { key: file.id().to_owned(), file }
    }
}

impl Images {
    fn read(config: &Config) -> Self {
        // Start-up has refused any value that does not parse.
        let resource_path = config.get::<String>("server.resource-path").ok().flatten().unwrap_or_default();
        Self {
            recent: Recent::new(config.get::<ByteSize>("images.cache").ok().flatten().unwrap_or_default().0).into(),
            turns: Arc::new(tokio::sync::Semaphore::new(AT_ONCE)),
            most_pixels: config.get("limits.image-pixels").ok().flatten().unwrap_or_default(),
            timeout: config.get("images.timeout").ok().flatten().unwrap_or_default(),
            resource_path: resource_path.trim().trim_end_matches('/').to_owned(),
        }
    }

    pub fn of(container: &Container) -> Arc<Self> {
        let place = container.services.get_or_default::<OnceLock<Arc<Self>>>();
        place.get_or_init(|| Arc::new(Self::read(&container.config))).clone()
    }

    /// The image after the transforms, with the type that its content has. It is worked out once.
    pub(super) async fn prepare(&self, source: Image, transforms: Vec<Transform>) -> Result<Image> {
        let key = digest(&format!("{} {transforms:?}", source.key), 15);
        let known = || locked(&self.recent).get(&key).map(|file| Image { key: key.clone(), file });
        if let Some(image) = known() {
            return Ok(image);
        }
        let bytes = if transforms.is_empty() {
            source.file.bytes().await?
        } else {
            // The work keeps its turn even if its request is dropped.
            let turn = self.turns.clone().acquire_owned().await?;
            if let Some(image) = known() {
                return Ok(image);
            }
            let (bytes, most_pixels) = (source.file.bytes().await?, self.most_pixels);
            let work = move || (apply(&bytes, &transforms, most_pixels), turn);
            tokio::task::spawn_blocking(work).await?.0?
        };
        let file = File::image(bytes).ok_or_else(|| Error::msg("it is not an image"))?;
        locked(&self.recent).insert(key.clone(), file.clone());
        Ok(Image { key, file })
    }

    /// Whether the request for it is sure to come to this node, and to find it in memory.
    pub(super) fn is_at_hand(&self, image: &Image, records: &Records) -> bool {
        !records.is_shared() && locked(&self.recent).get(&image.key).is_some()
    }

    /// It stays the same for a while, so that the browser's copy is used again.
    pub(super) fn url(&self, image: &Image, name: Option<&str>, base: &str, session: &Session) -> Result<String> {
        let span = i64::try_from(self.timeout.as_millis()).unwrap_or(i64::MAX).max(1);
        let expires = (session.records.now() / span + 2).saturating_mul(span);
        let file = image.file.clone().with_name(name.unwrap_or(&image.file.name));
        let ticket = serde_json::to_vec(&Ticket(image.key.clone(), file.note(), expires))?;
        let signed = session.records.keys.sign(&context(&session.id()), &ticket);
        Ok(format!("{base}{}/{FOLDER}/{signed}/{}", self.resource_path, encode_component(&file.name)))
    }

    /// The image at an address below the folder, and for how many seconds more.
    pub async fn find(&self, address: &str, id: SessionId, records: Arc<Records>) -> Result<Option<(File, i64)>> {
        let json = records.keys.verify(&context(&id), address.split('/').next().unwrap_or_default());
        let ticket = json.and_then(|json| serde_json::from_slice::<Ticket>(&json).ok());
        let now = records.now();
        let Some(Ticket(key, note, expires)) = ticket.filter(|ticket| ticket.2 > now) else { return Ok(None) };
        let in_memory = locked(&self.recent).get(&key);
        let file = match in_memory {
            Some(file) => file.with_name(note.name()),
            None => Session::open(records, id).await?.shelf().file(note),
        };
        Ok(Some((file, (expires - now) / 1000)))
    }
}

#[cfg(feature = "images")]
use self::pixels::apply;

#[cfg(not(feature = "images"))]
fn apply(_: &[u8], _: &[Transform], _: u64) -> Result<Vec<u8>> {
    Err(Error::msg("a transform needs the feature `images`"))
}
