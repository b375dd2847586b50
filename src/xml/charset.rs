//! Knows an encoding by its name on the web or in Java.

use encoding_rs::Encoding;

/// The encoding with this label of the WHATWG Encoding Standard, or this Java name, in any letter case.
pub(crate) fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let by_label = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    by_label(name).or_else(|| by_label(&label_for_java(name)?))
}

/// Java has each name with `_`, with `-` and with neither, and a code page under several vendors.
fn label_for_java(name: &str) -> Option<String> {
    let name = name.trim().to_ascii_lowercase();
    let name = name.strip_prefix("x-").unwrap_or(&name).replace(['_', '-'], "");
    if let Some(part) = name.trim_start_matches("iso").strip_prefix("8859") {
        return Some(format!("iso-8859-{}", part.trim_end_matches("fdis")));
    }
    let vendors = ["cp", "ibm", "mswin", "ms", "windows"];
    let page = vendors.into_iter().find_map(|vendor| name.strip_prefix(vendor)).unwrap_or(&name);
    if let Ok(number @ (874 | 949 | 1250..=1258)) = page.parse::<u16>() {
        return Some(format!("windows-{number}"));
    }
    let label = match page {
        "utf8" => "utf-8",
        "utf16" | "utf16be" | "unicodebig" | "unicodebigunmarked" => "utf-16be",
        "utf16le" | "utf16lebom" | "unicodelittle" | "unicodelittleunmarked" => "utf-16le",
        "usascii" | "ascii7" | "iso646us" | "646" | "367" => "us-ascii",
        "819" => "iso-8859-1",
        "912" => "iso-8859-2",
        "913" => "iso-8859-3",
        "914" => "iso-8859-4",
        "915" => "iso-8859-5",
        "1089" => "iso-8859-6",
        "813" => "iso-8859-7",
        "916" => "iso-8859-8",
        "920" => "iso-8859-9",
        "923" | "latin0" | "latin9" => "iso-8859-15",
        "latin10" => "iso-8859-16",
        "866" => "ibm866",
        "koi8r" => "koi8-r",
        "koi8u" => "koi8-u",
        "tis620" => "tis-620",
        "macroman" => "macintosh",
        "maccyrillic" | "macukraine" => "x-mac-cyrillic",
        "932" | "31j" | "shiftjis" | "pck" => "shift_jis",
        "eucjp" | "eucjis" | "eucjplinux" | "eucjpsolaris" => "euc-jp",
        "iso2022jp" | "jis" => "iso-2022-jp",
        "936" | "euccn" => "gbk",
        "950" | "950hkscs" | "big5hkscs" => "big5",
        "euckr" | "ksc5601" => "euc-kr",
        _ => return None,
    };
    Some(label.to_owned())
}
