//! Decoded text files, and places in them.

use std::fmt;
use std::sync::Arc;

/// A decoded file. Its line ends are `\n`, and it has no byte-order mark.
#[derive(Clone)]
pub struct Source(Arc<Lines>);

struct Lines {
    name: String,
    text: String,
    starts: Vec<usize>,
}

impl Source {
    /// `name` is what a problem calls the file.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let starts = std::iter::once(0).chain(breaks).collect();
        Self(Arc::new(Lines { name: name.into(), text, starts }))
    }

    /// Reads a file as editors save it: by its byte-order mark, else as UTF-16 if it looks so,
    /// else as UTF-8, else as Windows-1252, which includes Latin-1.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Self {
        let encoding = match (encoding_rs::Encoding::for_bom(bytes), bytes) {
            (Some((marked, _)), _) => marked,
            (None, [1..=255, 0, ..]) => encoding_rs::UTF_16LE,
            (None, [0, 1..=255, ..]) => encoding_rs::UTF_16BE,
            _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
            _ => return Self::new(name, &decode_legacy(bytes)),
        };
        Self::new(name, &encoding.decode(bytes).0)
    }

    /// What a problem calls it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// All of it.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The place of a byte offset.
    pub fn place(&self, offset: usize) -> Place {
        Place(Spot::Text(self.clone(), self.0.text.floor_char_boundary(offset)))
    }

    /// The place of the first character that is not blank on a line, counted from 1.
    pub fn line(&self, line: usize) -> Place {
        let start = self.0.starts.get(line.saturating_sub(1)).copied().unwrap_or(self.0.text.len());
        let rest = &self.0.text[start..];
        self.place(start + rest.len() - rest.trim_start_matches([' ', '\t']).len())
    }

    fn line_of(&self, offset: usize) -> (usize, usize) {
        let line = self.0.starts.partition_point(|start| *start <= offset);
        (line, self.0.starts[line - 1])
    }
}

/// Windows-1252. In a file that is mostly UTF-8, as after one pasted word, only the stray bytes are read so.
fn decode_legacy(bytes: &[u8]) -> String {
    let legacy = |bytes| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let sound = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    if sound < bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count() {
        return legacy(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
}

/// A position in one of the application's files.
#[derive(Clone)]
pub struct Place(Spot);

#[derive(Clone)]
enum Spot {
    Text(Source, usize),
    Code(&'static str, u32, u32),
}

impl Place {
    /// A place in Rust source, from `file!()`, `line!()` and `column!()`.
    pub const fn code(file: &'static str, line: u32, column: u32) -> Self {
        Self(Spot::Code(file, line, column))
    }

    /// The file's name.
    pub fn file(&self) -> &str {
        match &self.0 {
            Spot::Text(source, _) => source.name(),
            Spot::Code(file, ..) => file,
        }
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        match &self.0 {
            Spot::Text(source, offset) => source.line_of(*offset).0,
            Spot::Code(_, line, _) => *line as usize,
        }
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        match &self.0 {
            Spot::Text(source, offset) => source.text()[source.line_of(*offset).1..*offset].chars().count() + 1,
            Spot::Code(.., column) => *column as usize,
        }
    }

    /// How many bytes come before it in a file's text, or 0 in Rust source.
    pub(crate) fn offset(&self) -> usize {
        if let Spot::Text(_, offset) = self.0 { offset } else { 0 }
    }

    /// The file's text, unless it is Rust source.
    pub(crate) fn source(&self) -> Option<&Source> {
        if let Spot::Text(source, _) = &self.0 { Some(source) } else { None }
    }

    /// The place `bytes` further on. A place in Rust source stays where it is.
    pub(crate) fn after(&self, bytes: usize) -> Self {
        match &self.0 {
            Spot::Text(source, offset) => source.place(offset + bytes),
            Spot::Code(..) => self.clone(),
        }
    }

    /// The next place where `word` stands whole, or this one.
    pub(crate) fn seek(&self, word: &str) -> Self {
        let rest = self.source().map_or("", |source| source.text().get(self.offset()..).unwrap_or_default());
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        let is_whole =
            |at: &usize| !rest[..*at].ends_with(is_letter) && !rest[at + word.len()..].starts_with(is_letter);
        self.after(rest.match_indices(word).map(|(at, _)| at).find(is_whole).unwrap_or(0))
    }

    /// The whole line, where the file's text is at hand.
    pub(crate) fn excerpt(&self) -> Option<&str> {
        let Spot::Text(source, offset) = &self.0 else { return None };
        source.text()[source.line_of(*offset).1..].lines().next()
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file(), self.line(), self.column())
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_reads_the_same_however_it_was_saved() {
        let text = "caf\u{e9}\r\nth\u{e9}";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let saved = [
            text.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            b"caf\xe9\rth\xe9".to_vec(),
            b"caf\xc3\xa9\nth\xe9".to_vec(),
        ];
        for bytes in saved {
            assert_eq!(Source::decode("a", &bytes).text(), "caf\u{e9}\nth\u{e9}");
        }
    }

    #[test]
    fn columns_count_characters() {
        let source = Source::new("a.xml", "one\n\u{e9}\u{e9}x");
        assert_eq!(source.place(8).to_string(), "a.xml:2:3");
        assert_eq!(source.place(999).to_string(), "a.xml:2:4");
    }
}
