//! Saves a text the way the user's editor saved the one before it.

/// `text` with the byte-order mark and the line endings of `old`. Any encoding but UTF-16 becomes UTF-8.
pub(super) fn like(old: &[u8], text: &str) -> Vec<u8> {
    let count = |wanted: u8| old.iter().filter(|byte| **byte == wanted).count();
    let text = if count(b'\r') * 2 > count(b'\n') { text.replace('\n', "\r\n") } else { text.to_owned() };
    let wide = |bytes: fn(u16) -> [u8; 2]| [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(bytes).collect();
    match old {
        [0xef, 0xbb, 0xbf, ..] => format!("\u{feff}{text}").into_bytes(),
        [0xff, 0xfe, ..] => wide(u16::to_le_bytes),
        [0xfe, 0xff, ..] => wide(u16::to_be_bytes),
        _ => text.into_bytes(),
    }
}
