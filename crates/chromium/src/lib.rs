//! A real browser and real server processes, for this workspace's tests. Whatever fails, panics.

mod accessibility;
mod browser;
mod process;

pub use browser::Chromium;
pub use process::{PATIENCE, Process};
