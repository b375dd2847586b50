//! A blog with bookmarkable pages, entries in Seam Text, comments and themes.
//!
//! Start reading at `pages.xml`, with `components/reading.rs` and `templates/entry.html` beside it.

mod components;
mod entities;
mod markup;
mod migrations;
mod seed;

use seam::prelude::*;

/// The application, which `main` serves and the tests start.
pub fn app() -> App {
    seam::app!()
        .migrations::<migrations::Migrator>()
        .text_formatter("default", markup::for_entries())
        .text_formatter("comment", markup::for_comments())
}
