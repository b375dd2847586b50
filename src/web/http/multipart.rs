//! Reads a form that may hold files, within the limits.

use std::path::PathBuf;

use actix_multipart::{Field, Multipart, MultipartError};
use actix_web::dev::Payload;
use actix_web::error::PayloadError;
use actix_web::http::{StatusCode, header};
use actix_web::{HttpMessage, HttpRequest};
use encoding_rs::Encoding;
use futures_util::{StreamExt, TryStreamExt};

use super::response::Limit::{Bytes, Count};
use super::{Options, Refusal};
use crate::config::{ByteSize, Config};
use crate::diagnostic::{Error, Result};
use crate::i18n::Message;
use crate::pages::Pairs;
use crate::state::{File, Receiver};

/// The settings for uploads.
#[derive(Clone)]
pub(super) struct Uploads {
    largest: usize,
    /// Whether `limits.upload` was set, and so beats `max-request-size`.
    is_chosen: bool,
    most_files: usize,
    folder: PathBuf,
}

/// How one request's files are received, which `<web:multipart-filter>` can change.
#[derive(Clone, Copy, Default)]
pub(super) struct Spooling {
    pub to_disk: bool,
    pub discards: bool,
    pub largest: Option<usize>,
}

impl Uploads {
    pub fn read(config: &Config) -> Result<Self> {
        Ok(Self {
            largest: config.get::<ByteSize>("limits.upload")?.unwrap_or_default().0,
            is_chosen: config.origin("limits.upload").is_some_and(|source| source != "default"),
            most_files: config.get("limits.upload-files")?.unwrap_or_default(),
            folder: config.get::<PathBuf>("data.dir")?.unwrap_or_default().join("uploads"),
        })
    }

    /// The limit that a filter has put in the place of `limits.upload`.
    pub fn own_limit(&self, spooling: Spooling) -> Option<usize> {
        spooling.largest.filter(|_| !self.is_chosen)
    }
}

pub(super) fn is_multipart(request: &HttpRequest) -> bool {
    request.content_type().eq_ignore_ascii_case("multipart/form-data")
}

/// The text fields, and the files by the names of their fields.
pub(super) async fn form(
    request: &HttpRequest,
    payload: Payload,
    encoding: &'static Encoding,
    spooling: Spooling,
    options: &Options,
) -> Result<(Pairs, Vec<(String, File)>), Refusal> {
    let uploads = &options.uploads;
    let (largest, setting) = match uploads.own_limit(spooling) {
        Some(largest) => (largest, "max-request-size"),
        None => (uploads.largest, "limits.upload"),
    };
    let too_large = || Refusal::over(Bytes(largest), setting, "seam.error.tooLarge");
    if request.get_header::<header::ContentLength>().is_some_and(|length| length.0 > largest) {
        return Err(too_large());
    }
    let received = std::rc::Rc::new(std::cell::Cell::new(0_usize));
    let counter = received.clone();
    let counted = payload.map(move |chunk| {
        let chunk = chunk?;
        counter.set(counter.get().saturating_add(chunk.len()));
        if counter.get() > largest { Err(PayloadError::Overflow) } else { Ok(chunk) }
    });
    let unreadable = |error: MultipartError| match received.get() > largest {
        true => too_large(),
        false => {
            tracing::debug!("a multipart form cannot be read: {error}");
            Refusal::new(StatusCode::BAD_REQUEST, Message::key("seam.error.multipart"))
        }
    };
    let unspooled = |error: Error| Refusal::after("spooling an upload", &error);

    let mut parts = Multipart::new(request.headers(), counted);
    let (mut pairs, mut files, mut count, mut text_size) = (Pairs::new(), Vec::new(), 0, 0);
    while let Some(mut part) = parts.try_next().await.map_err(unreadable)? {
        count += 1;
        if count > options.most_fields {
            return Err(Refusal::over(Count(options.most_fields), "limits.fields", "seam.error.tooManyFields"));
        }
        let name = part.name().unwrap_or_default().to_owned();
        match file_name(&part) {
            // An input in which no file was chosen sends an empty name.
            Some(file_name) if file_name.is_empty() || spooling.discards => {
                while part.try_next().await.map_err(unreadable)?.is_some() {}
            }
            Some(_) if files.len() == uploads.most_files => {
                return Err(Refusal::over(Count(uploads.most_files), "limits.upload-files", "seam.error.tooManyFiles"));
            }
            Some(file_name) => {
                let folder = spooling.to_disk.then(|| uploads.folder.clone());
                let mut receiver = Receiver::new(folder).await.map_err(unspooled)?;
                while let Some(chunk) = part.try_next().await.map_err(unreadable)? {
                    receiver.add(&chunk).await.map_err(unspooled)?;
                }
                let claimed = part.content_type().map(|claimed| claimed.essence_str());
                files.push((name, receiver.finish(&file_name, claimed).await.map_err(unspooled)?));
            }
            None => {
                let mut bytes = Vec::new();
                text_size += name.len();
                while let Some(chunk) = part.try_next().await.map_err(unreadable)? {
                    text_size += chunk.len();
                    if text_size > options.largest_body {
                        return Err(Refusal::over(
                            Bytes(options.largest_body),
                            "limits.body",
                            "seam.error.tooMuchText",
                        ));
                    }
                    bytes.extend_from_slice(&chunk);
                }
                pairs.push((name, encoding.decode_without_bom_handling(&bytes).0.into_owned()));
            }
        }
    }
    Ok((pairs, files))
}

/// `None` for a part that is text.
fn file_name(part: &Field) -> Option<String> {
    let disposition = part.content_disposition()?;
    let extended = disposition.get_filename_ext().map(|name| String::from_utf8_lossy(&name.value).into_owned());
    // A browser does not escape the backslashes of a path, which the parser takes for escapes.
    let path = || {
        let header = std::str::from_utf8(part.headers().get(header::CONTENT_DISPOSITION)?.as_bytes()).ok()?;
        let written = header.split_once("filename=\"")?.1.split('"').next()?;
        Some(written).filter(|written| written.contains('\\') && !written.ends_with('\\'))
    };
    extended.or_else(|| Some(path().or(disposition.get_filename())?.replace("%22", "\"")))
}
