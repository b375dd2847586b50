//! Seam Text, alone and through its tags.

mod cleaning;
mod extending;
mod faults;
mod html;
mod properties;
mod syntax;
mod tags;

use seam::text::{self, ErrorKind};

/// The HTML without Seam's classes and without line ends, which have tests of their own.
fn brief(html: &str) -> String {
    let mut parts = html.split(" class=\"seamText");
    let mut brief = parts.next().unwrap().to_owned();
    brief.extend(parts.map(|part| part.split_once('"').unwrap().1));
    brief.replace('\n', "")
}

/// Asserts that each text is sound, and what it gives in brief.
#[track_caller]
fn assert_gives(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(text::try_to_html(source).map(|html| brief(&html)).as_deref(), Ok(*expected), "for {source:?}");
    }
}

#[track_caller]
fn assert_fault(source: &str, kind: ErrorKind, name: &str) {
    let fault = text::try_to_html(source).map_err(|error| (error.kind(), error.name().to_owned()));
    assert_eq!(fault, Err((kind, name.to_owned())), "for {source:?}");
}
