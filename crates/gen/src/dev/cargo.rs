//! Builds the project, showing what cargo says as it goes.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use serde_json::Value;
use tokio::process::Command;

use super::server::{Launch, Tail};

/// The program, or else the compiler's errors as plain text.
pub async fn build(launch: &Launch, package: &str) -> Result<PathBuf, String> {
    let cargo = std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into());
    let has_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let mut command = Command::new(&cargo);
    command.current_dir(&launch.root).args(match has_colour {
        true => ["build", "--color=always", "--message-format=json-diagnostic-rendered-ansi"],
        false => ["build", "--color=never", "--message-format=json"],
    });
    let (mut process, mut out, err) = launch.children.spawn(&mut command).map_err(|error| {
        let problem = format!("error: cannot run `{}`: {error}", cargo.display());
        writeln!(io::stderr(), "{problem}").ok();
        problem
    })?;
    let (said, mut errors, mut programs) = (Tail::echoing(err), String::new(), Vec::new());
    while let Some(line) = out.next().await {
        let Ok(record) = serde_json::from_str::<Value>(&line) else { continue };
        if let Some(text) = record["message"]["rendered"].as_str() {
            write!(io::stderr(), "{text}").ok();
            errors.extend((record["message"]["level"] == "error").then_some(text));
        }
        programs.extend(record["executable"].as_str().map(|path| (record["target"]["name"] == package, path.into())));
    }
    let (is_built, said) = (process.ended().await.is_some_and(|exit| exit.success()), said.text().await);
    if !is_built {
        return Err(without_colour(if errors.is_empty() { &said } else { &errors }));
    }
    let is_only = programs.len() == 1;
    programs.into_iter().find(|(is_named, _)| *is_named || is_only).map(|(_, path)| path).ok_or_else(|| {
        let problem = format!("error: the project has no program `{package}`\n  hint: give it a `src/main.rs`");
        writeln!(io::stderr(), "{problem}").ok();
        problem
    })
}

fn without_colour(text: &str) -> String {
    let mut parts = text.split("\u{1b}[");
    let first = parts.next().into_iter();
    first.chain(parts.map(|part| part.split_once('m').map_or(part, |(_, rest)| rest))).collect()
}
