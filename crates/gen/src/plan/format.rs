//! Runs rustfmt once for all of a plan's Rust, away from the project.

use std::process::{Command, Stdio};
use std::{env, fs, io};

use seam::__private::tool::decode;

use crate::error::{Error, Result};

/// Each text formatted, in the same order. `style` is the project's `rustfmt.toml`.
pub(super) fn rust(texts: &[String], style: Option<&str>) -> Result<Vec<String>> {
    if texts.is_empty() {
        return Ok(Vec::new());
    }
    let folder = tempfile::tempdir()?;
    // An empty one keeps rustfmt from looking further up.
    fs::write(folder.path().join("rustfmt.toml"), style.unwrap_or_default())?;
    let mut rustfmt = Command::new(env::var_os("RUSTFMT").unwrap_or("rustfmt".into()));
    rustfmt.args(["--edition", "2024", "--config", "skip_children=true"]).current_dir(&folder);
    let name = |index: usize| format!("{index}.rs");
    for (index, text) in texts.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
        fs::write(folder.path().join(name(index)), text)?;
        rustfmt.arg(name(index));
    }
    let output = rustfmt.stdin(Stdio::null()).output().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::new("rustfmt is not installed; `rustup component add rustfmt` adds it"),
        _ => Error::new(format!("rustfmt cannot be run: {error}")),
    })?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(Error::new(format!("rustfmt failed:\n{}", said.lines().take(12).collect::<Vec<_>>().join("\n"))));
    }
    let read = |(index, text): (usize, &String)| match text.is_empty() {
        true => Ok(String::new()),
        false => Ok(decode(&fs::read(folder.path().join(name(index)))?)),
    };
    texts.iter().enumerate().map(read).collect()
}
