//! The real binary, as a process of its own.

use std::path::Path;

pub use seam_chromium::{PATIENCE, Process};

pub fn booking(data: &Path, settings: &[(&str, String)]) -> Process {
    Process::application(env!("CARGO_BIN_EXE_booking"), data, settings)
}
