//! Checks, starts and stops the application.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use tokio::process::{ChildStderr, ChildStdout, Command};
use tokio::task::JoinHandle;

use super::process::{Children, Lines, Process};
use crate::cli;

/// How many of a process's last lines the browser is shown.
const MOST_LINES: usize = 200;

/// How the project's programs are run.
pub struct Launch {
    pub root: PathBuf,
    pub settings: Vec<(String, String)>,
    pub children: Children,
}

pub struct Server {
    pub address: SocketAddr,
    /// Its context path, with a final slash.
    pub path: String,
    pub stage: String,
    process: Process,
    said: Option<Tail>,
}

impl Launch {
    /// Finds most of what would stop a start, while the old server can still go on.
    pub async fn check(&self, program: &Path) -> Result<(), String> {
        let (mut process, mut out, mut err) = self.spawn(program, "check")?;
        let mut report = String::new();
        let read = async {
            while let Some(line) = err.next().await {
                report.extend([&line, "\n"]);
            }
        };
        tokio::join!(read, async { while out.next().await.is_some() {} });
        if process.ended().await.is_some_and(|exit| exit.success()) {
            return Ok(());
        }
        write!(io::stderr(), "{report}").ok();
        Err(report)
    }

    pub async fn start(&self, program: &Path) -> Result<Server, String> {
        let (mut process, mut out, err) = self.spawn(&unlocked(program), "serve")?;
        let said = Tail::echoing(err);
        while let Some(line) = out.next().await {
            let Some((address, path, stage)) = announced(&line) else {
                cli::say(line);
                continue;
            };
            tokio::spawn(async move {
                while let Some(line) = out.next().await {
                    cli::say(line);
                }
            });
            return Ok(Server { address, path, stage, process, said: Some(said) });
        }
        Err(last_words(&mut process, Some(said)).await)
    }

    fn spawn(&self, program: &Path, verb: &str) -> Result<(Process, Lines<ChildStdout>, Lines<ChildStderr>), String> {
        let own = ["server.host=127.0.0.1", "server.port=0", "server.drain=0s", "dev.reload=true"].map(str::to_owned);
        let settings = self.settings.iter().map(|(key, value)| format!("{key}={value}")).chain(own);
        let mut command = Command::new(program);
        command.current_dir(&self.root).arg(verb).args(settings.map(|setting| format!("--set={setting}")));
        self.children.spawn(&mut command).map_err(|error| {
            let problem = format!("error: cannot run `{}`: {error}", program.display());
            writeln!(io::stderr(), "{problem}").ok();
            problem
        })
    }
}

/// Windows lets no build replace a program that is running, so there a copy runs.
fn unlocked(program: &Path) -> PathBuf {
    let copy = program.with_extension("dev.exe");
    if cfg!(windows) && std::fs::copy(program, &copy).is_ok() { copy } else { program.to_owned() }
}

/// Reads `Serving at http://127.0.0.1:4711/shop/ in the Development stage`.
fn announced(line: &str) -> Option<(SocketAddr, String, String)> {
    let (url, stage) = line.strip_prefix("Serving at http://")?.strip_suffix(" stage")?.split_once(" in the ")?;
    let (address, path) = url.split_at(url.find('/')?);
    Some((address.parse().ok()?, path.to_owned(), stage.to_owned()))
}

impl Server {
    /// Waits for it to end by itself, and gives what it last said.
    pub async fn ended(&mut self) -> String {
        self.process.ended().await;
        last_words(&mut self.process, self.said.take()).await
    }

    pub async fn stop(self) {
        self.process.stop().await;
    }
}

async fn last_words(process: &mut Process, said: Option<Tail>) -> String {
    let exit = process.ended().await.map(|exit| format!(" ({exit})")).unwrap_or_default();
    let said = match said {
        Some(said) => said.text().await,
        None => String::new(),
    };
    format!("{said}\n\nThe application has ended{exit}.").trim_start().to_owned()
}

/// The last lines of a process's standard error.
pub struct Tail(JoinHandle<VecDeque<String>>);

impl Tail {
    /// Every line goes to the terminal too.
    pub fn echoing(mut lines: Lines<ChildStderr>) -> Self {
        Self(tokio::spawn(async move {
            let mut kept = VecDeque::new();
            while let Some(line) = lines.next().await {
                writeln!(io::stderr(), "{line}").ok();
                kept.push_back(line);
                kept.drain(..kept.len().saturating_sub(MOST_LINES));
            }
            kept
        }))
    }

    pub async fn text(self) -> String {
        Vec::from(self.0.await.unwrap_or_default()).join("\n")
    }
}
