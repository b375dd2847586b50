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

fn is_media(media_type: &str) -> bool {
    ["image/", "audio/", "video/"].iter().any(|kind| media_type.starts_with(kind))
}

/// Whether content of this type would be recognised. A certificate may start with any comment.
fn has_signature(media_type: &str) -> bool {
    let usual = canonical(media_type);
    !is_textual(&usual)
        && ![UNKNOWN, "application/x509-ca-cert"].contains(&usual.as_str())
        && (infer::is_mime_supported(&usual) || infer::is_mime_supported(&usual.replacen('/', "/x-", 1)))
}

/// The type whose signature it starts with. `infer` knows only some of the forms of these.
fn sniff(start: &[u8]) -> Option<&'static str> {
    infer::get(start).map(|found| found.mime_type()).or(match start {
        [0xff, 0xf0 | 0xf8, ..] => Some("audio/aac"),
        [0xff, 0xe2..=0xe7 | 0xf2..=0xfd, ..] => Some("audio/mpeg"),
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => Some("video/mp4"),
        [0xc5, 0xd0, 0xd3, 0xc6, ..] => Some("application/postscript"),
        _ => None,
    })
}

/// Whether `claimed` may be one of the formats that come in the container which was `found`.
fn is_inside(found: &str, claimed: &str) -> bool {
    let has = |parts: &[&str]| parts.iter().any(|part| claimed.contains(part));
    let is_unknown = claimed != UNKNOWN && !has_signature(claimed) && !is_textual(claimed);
    match found {
        "application/zip" if has(&["+zip", "officedocument", "opendocument", "macroenabled", "-archive"]) => true,
        "application/msword" | "application/vnd.ms-excel" | "application/x-ole-storage"
            if has(&["application/msword", "application/vnd.ms-"]) =>
        {
            true
        }
        "application/zip" | "application/gzip" | "application/x-ole-storage" | "application/vnd.sqlite3" => {
            is_unknown && !is_media(claimed)
        }
        "video/webm" | "video/x-matroska" | "video/mp4" | "audio/m4a" | "audio/ogg" | "audio/opus" => {
            (is_unknown && is_media(claimed)) || ["audio/mp4", "audio/x-m4a", "audio/ogg"].contains(&claimed)
        }
        "image/tiff" => is_unknown && claimed.starts_with("image/"),
        _ => false,
    }
}

/// In any encoding, and with the odd stray control character. UTF-16 is known by its mark.
fn is_text(start: &[u8]) -> bool {
    let strays = start.iter().filter(|byte| matches!(byte, 1..=8 | 0x0e..=0x19)).count();
    let is_marked = start.starts_with(b"\xff\xfe") || start.starts_with(b"\xfe\xff");
    is_marked || (!start.contains(&0) && strays <= 1 + start.len() / 100)
}

/// What the content shows, and the browser's word only where the content cannot show more.
pub(super) fn of_upload(name: &str, claimed: Option<&str>, start: &[u8]) -> String {
    let by_name = mime_guess::from_path(name).first_raw();
    let claimed = claimed.map(essence).filter(|claimed| claimed != UNKNOWN);
    let claimed = claimed.unwrap_or_else(|| by_name.unwrap_or(UNKNOWN).to_owned());
    let found = sniff(start);
    let chosen = if is_text(start) {
        let fits = |media_type: &&str| {
            is_textual(media_type) && (!media_type.starts_with("image/") || start.windows(4).any(|at| at == b"<svg"))
        };
        let is_sure = |found: &&str| match *found {
            "application/postscript" => start.starts_with(b"%!PS") || *found == claimed,
            other => ["application/pdf", "application/rtf"].contains(&other),
        };
        // A playlist is text, but a page or a script is no picture.
        let is_belied = is_media(&claimed) && matches!(found, Some("text/html" | "text/x-shellscript"));
        let may_be = |own: &&str| !(has_signature(own) || is_textual(own) || *own == UNKNOWN || is_belied);
        // A list of cars that starts with "BM" is no bitmap, and Windows says that a CSV file is Excel's.
        found
            .filter(is_sure)
            .or([Some(claimed.as_str()), by_name].into_iter().flatten().find(fits))
            .or(Some(claimed.as_str()).filter(may_be))
            .unwrap_or("text/plain")
    } else {
        match found {
            Some(found) if is_textual(found) && is_media(&claimed) => UNKNOWN,
            Some(found) if is_textual(found) => unless_recognisable(&claimed),
            Some(found) if is_inside(found, &claimed) => &claimed,
            Some(found) => found,
            None => unless_recognisable(&claimed),
        }
    };
    chosen.to_owned()
}

/// The type of binary content that has no signature.
fn unless_recognisable(claimed: &str) -> &str {
    if has_signature(claimed) || is_textual(claimed) { UNKNOWN } else { claimed }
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
        // Illustrator's files were PostScript once, and are PDF now.
        let is_drawing = name.ends_with(".ai") && own == "application/pdf";
        let is = |wanted: &str| {
            canonical(wanted) == own
                || (is_drawing && ["application/postscript", "application/illustrator"].contains(&wanted))
        };
        let may_be = |usual: &str| match (is_textual(usual), has_signature(usual)) {
            (true, _) => is_textual(&own),
            (_, true) => is(usual),
            _ => !is_media(usual) || is_media(&own) || !has_signature(&own),
        };
        let fits = |entry: &String| match (entry.strip_prefix('.'), entry.strip_suffix('*')) {
            (Some(extension), _) => {
                let usual = mime_guess::from_ext(extension);
                name.ends_with(entry.as_str()) && (usual.is_empty() || usual.iter_raw().any(may_be))
            }
            (_, Some(kind)) => kind == "*/" || own.starts_with(kind),
            _ => is(entry),
        };
        self.0.is_empty() || self.0.iter().any(fits)
    }

    /// For a user, as in `PDF, image/*`.
    pub fn describe(&self) -> String {
        let short = |entry: &String| Some(entry.strip_prefix('.').or(extension(entry))?.to_uppercase());
        self.0.iter().map(|entry| short(entry).unwrap_or_else(|| entry.clone())).collect::<Vec<_>>().join(", ")
    }
}
