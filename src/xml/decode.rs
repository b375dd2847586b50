//! Turns a file's bytes into text that holds only characters XML allows.
//!
//! A byte-order mark wins over the declaration, since editors change the one and not the other.

use encoding_rs::UTF_8;

use super::{encoding_named, is_allowed, mistake};
use crate::diagnostic::{Problem, Source};

const SAVE_AS_UTF_8: &str = "save the file as UTF-8, and declare `encoding=\"UTF-8\"`";

pub(super) fn decode(name: &str, bytes: &[u8]) -> Result<Source, Problem> {
    let source = match declared_label(bytes) {
        Some(label) => decode_as(label, name, bytes)?,
        None => Source::decode(name, bytes),
    };
    // The tokenizer would skip one more byte-order mark, and every offset would be out.
    match source.text().char_indices().find(|&(at, c)| !is_allowed(c) || (at == 0 && c == '\u{feff}')) {
        Some((at, c)) => {
            let what = format!("the character U+{:04X} is not allowed here", u32::from(c));
            Err(mistake(&source.place(at), what, "remove it; an editor may not show it"))
        }
        None => Ok(source),
    }
}

fn decode_as(label: &str, name: &str, bytes: &[u8]) -> Result<Source, Problem> {
    let Some(encoding) = encoding_named(label) else {
        let start = Source::decode(name, bytes).place(0);
        return Err(mistake(&start, format!("unknown encoding `{label}`"), SAVE_AS_UTF_8));
    };
    // This covers UTF-16 too: a declaration that could be read byte by byte is not in it.
    if encoding.output_encoding() == UTF_8 {
        return Ok(Source::decode(name, bytes));
    }
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    let source = Source::new(name, &text);
    match source.text().find(char::REPLACEMENT_CHARACTER).filter(|_| malformed) {
        Some(at) => Err(mistake(&source.place(at), format!("this is not valid {label}"), SAVE_AS_UTF_8)),
        None => Ok(source),
    }
}

fn declared_label(bytes: &[u8]) -> Option<&str> {
    let rest = bytes.strip_prefix(b"<?xml").filter(|rest| rest.first().is_some_and(u8::is_ascii_whitespace))?;
    let declaration = std::str::from_utf8(rest.split(|byte| *byte == b'>').next()?).ok()?;
    let value = declaration.split_once("encoding")?.1.trim_start().strip_prefix('=')?.trim_start();
    value.strip_prefix(['"', '\''])?.split(['"', '\'']).next()
}
