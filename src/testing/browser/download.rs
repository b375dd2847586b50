//! A response that a browser would save as a file.

use percent_encoding::percent_decode_str;

use crate::testing::exchange::Response;

/// A file that the application sent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Download {
    /// The name that it would be saved under.
    pub file_name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

impl Download {
    /// The file in the response to a request for `path`, if it is an attachment or has a name.
    pub(super) fn of(response: &Response, path: &str) -> Option<Self> {
        let parts = split(response.header("Content-Disposition")?);
        let parameter = |wanted: &str| {
            let mut pairs = parts.iter().filter_map(|part| part.split_once('='));
            pairs.find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted)).map(|(_, value)| value.trim())
        };
        let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let attached = parts.first().is_some_and(|kind| kind.trim().eq_ignore_ascii_case("attachment"));
        let file_name = (parameter("filename*").and_then(|value| value.splitn(3, '\'').nth(2)).map(decoded))
            .or_else(|| parameter("filename").map(str::to_owned))
            .or_else(|| path.rsplit('/').next().filter(|_| attached).map(decoded))?;
        Some(Self { file_name, bytes: response.bytes().to_vec() })
    }
}

/// Splits a header at the semicolons outside quotes, and removes the quoting.
fn split(header: &str) -> Vec<String> {
    let (mut parts, mut part, mut quoted) = (Vec::new(), String::new(), false);
    let mut chars = header.chars();
    while let Some(c) = chars.next() {
        match c {
            '"' => quoted = !quoted,
            '\\' if quoted => part.extend(chars.next()),
            ';' if !quoted => parts.push(std::mem::take(&mut part)),
            _ => part.push(c),
        }
    }
    parts.push(part);
    parts
}
