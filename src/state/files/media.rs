//! What type a file has, and whether an `accept` attribute takes it.

use super::File;

const UNKNOWN: &str = "application/octet-stream";

/// Names that browsers and authors use for a type that `infer` calls otherwise, both without any `x-`.
const SYNONYMS: [(&str, &str); 12] = [
    ("application/rar-compressed", "application/vnd.rar"),
    ("application/zip-compressed", "application/zip"),
    ("audio/mp3", "audio/mpeg"),
    ("audio/mp4", "audio/m4a"),
    ("audio/wave", "audio/wav"),
    ("image/heic", "image/heif"),
    ("image/icon", "image/vnd.microsoft.icon"),
    ("image/jpg", "image/jpeg"),
    ("image/ms-bmp", "image/bmp"),
    ("image/pjpeg", "image/jpeg"),
    ("text/rtf", "application/rtf"),
    ("text/xml", "application/xml"),
];

/// A media type in lower case, without its parameters.
fn essence(media_type: &str) -> String {
    media_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
}

fn canonical(media_type: &str) -> String {
    let plain = essence(media_type).replacen("/x-", "/", 1);
    SYNONYMS.iter().find(|(other, _)| *other == plain).map_or(plain, |(_, usual)| (*usual).to_owned())
}

/// The type of a file that the application made.
pub(super) fn guess(name: &str, bytes: &[u8]) -> String {
    let by_content = || infer::get(bytes).map(|found| found.mime_type());
    mime_guess::from_path(name).first_raw().or_else(by_content).unwrap_or(UNKNOWN).to_owned()
}

/// The usual extension of a type.
pub(super) fn extension(media_type: &str) -> Option<&'static str> {
    let media_type = essence(media_type);
    let known = mime_guess::get_mime_extensions_str(&media_type).filter(|_| !media_type.contains('*'))?;
    let usual = ["jpg", "txt", "mp3", "xls", "doc", "ppt", media_type.rsplit('/').next()?];
    let found = usual.into_iter().find_map(|usual| known.iter().find(|each| **each == usual));
    found.or(known.first()).copied().filter(|_| media_type != UNKNOWN)
}

fn is_textual(media_type: &str) -> bool {
    let media_type = canonical(media_type);
    let subtype = media_type.rsplit(['/', '+']).next().unwrap_or_default();
    media_type.starts_with("text/") || ["csv", "javascript", "json", "sh", "sql", "xml", "yaml"].contains(&subtype)
}

/// Whether content of this type would be recognised.
fn has_signature(media_type: &str) -> bool {
    let usual = canonical(media_type);
    !is_textual(&usual)
        && usual != UNKNOWN
        && (["image/", "audio/", "video/"].iter().any(|kind| usual.starts_with(kind))
            || infer::is_mime_supported(&usual)
            || infer::is_mime_supported(&usual.replacen('/', "/x-", 1)))
}

/// Whether `claimed` is one of the formats that come in the container which was `found`.
fn is_inside(found: &str, claimed: &str) -> bool {
    let has = |parts: &[&str]| parts.iter().any(|part| claimed.contains(part));
    match found {
        "application/zip" => has(&["+zip", "officedocument", "opendocument", "macroenabled", "-archive"]),
        "application/msword" | "application/vnd.ms-excel" | "application/x-ole-storage" => {
            has(&["application/msword", "application/vnd.ms-"])
        }
        "video/webm" | "video/mp4" | "audio/ogg" | "audio/opus" => {
            ["audio/webm", "audio/mp4", "audio/x-m4a", "audio/ogg", "video/ogg"].contains(&claimed)
        }
        _ => false,
    }
}

/// In any encoding. UTF-16 is known by its mark.
fn is_text(start: &[u8]) -> bool {
    let is_binary = |byte: &u8| matches!(byte, 0..=8 | 0x0b | 0x0e..=0x19 | 0x1c..=0x1f);
    start.starts_with(b"\xff\xfe") || start.starts_with(b"\xfe\xff") || !start.iter().any(is_binary)
}

/// What the content shows, and the browser's word only where the content cannot show more.
pub(super) fn of_upload(name: &str, claimed: Option<&str>, start: &[u8]) -> String {
    let by_name = mime_guess::from_path(name).first_raw();
    let claimed = claimed.map(essence).filter(|claimed| claimed != UNKNOWN);
    let claimed = claimed.unwrap_or_else(|| by_name.unwrap_or(UNKNOWN).to_owned());
    let found = infer::get(start).map(|found| found.mime_type());
    let chosen = if is_text(start) {
        let fits = |media_type: &&str| {
            is_textual(media_type) && (!media_type.starts_with("image/") || start.windows(4).any(|at| at == b"<svg"))
        };
        // A list of cars that starts with "BM" is no bitmap, and Windows says that a CSV file is Excel's.
        found
            .filter(|found| ["application/pdf", "application/rtf", "application/postscript"].contains(found))
            .or([Some(claimed.as_str()), by_name].into_iter().flatten().find(fits))
            .or(Some(claimed.as_str()).filter(|own| !has_signature(own) && !is_textual(own) && *own != UNKNOWN))
            .unwrap_or("text/plain")
    } else {
        match found.filter(|found| !is_textual(found)) {
            Some(found) if !is_inside(found, &claimed) => found,
            None if has_signature(&claimed) || is_textual(&claimed) => UNKNOWN,
            _ => &claimed,
        }
    };
    chosen.to_owned()
}

/// The entries of an `accept` attribute, in lower case.
pub(crate) struct Accept(Vec<String>);

impl Accept {
    /// The error is the entry that is neither a media type nor an extension.
    pub fn parse(text: &str) -> Result<Self, String> {
        let entries: Vec<String> = text.split(',').map(essence).filter(|entry| !entry.is_empty()).collect();
        let is_word = |word: &str| !word.is_empty() && !word.contains(|c: char| c.is_whitespace() || "/*".contains(c));
        let is_valid = |entry: &str| match entry.split_once('/') {
            Some(("*", subtype)) => subtype == "*",
            Some((kind, subtype)) => is_word(kind) && (subtype == "*" || is_word(subtype)),
            None => entry.strip_prefix('.').is_some_and(is_word),
        };
        match entries.iter().find(|entry| !is_valid(entry)) {
            Some(wrong) => Err(wrong.clone()),
            None => Ok(Self(entries)),
        }
    }

    pub fn takes(&self, file: &File) -> bool {
        let (name, own) = (file.name.to_lowercase(), canonical(&file.content_type));
        let fits = |entry: &String| match (entry.strip_prefix('.'), entry.strip_suffix('*')) {
            (Some(extension), _) => {
                let usual = mime_guess::from_ext(extension);
                let is_alike = |usual: &str| canonical(usual) == own || (is_textual(usual) && is_textual(&own));
                let can_tell = usual.iter_raw().any(|usual| has_signature(usual) || is_textual(usual));
                name.ends_with(entry.as_str()) && (!can_tell || usual.iter_raw().any(is_alike))
            }
            (_, Some(kind)) => kind == "*/" || own.starts_with(kind),
            _ => canonical(entry) == own,
        };
        self.0.is_empty() || self.0.iter().any(fits)
    }

    /// For a user, as in `PDF, image/*`.
    pub fn describe(&self) -> String {
        let short = |entry: &String| Some(entry.strip_prefix('.').or(extension(entry))?.to_uppercase());
        self.0.iter().map(|entry| short(entry).unwrap_or_else(|| entry.clone())).collect::<Vec<_>>().join(", ")
    }
}
