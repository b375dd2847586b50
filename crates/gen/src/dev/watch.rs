//! Notices edits to the project, and says what each calls for.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use notify::event::{EventKind, ModifyKind};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher as _};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::time::{Instant, timeout_at};

use crate::cli;
use crate::error::{Error, Result};

/// Saves that follow each other more closely than this are one change.
const QUIET: Duration = Duration::from_millis(150);
/// A burst that goes on for longer is acted on all the same.
const LONGEST_BURST: Duration = Duration::from_secs(5);
const UNWATCHED: [&str; 6] = ["target", "data", "node_modules", "tests", "benches", "examples"];
const LOCK: &str = "Cargo.lock";

/// Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Reload,
    Restart,
    Build,
}

pub struct Watcher {
    root: PathBuf,
    system: RecommendedWatcher,
    events: UnboundedReceiver<Event>,
    /// What has been noticed and not yet reported.
    pending: Option<Change>,
    /// The lock file as the last build left it, since cargo's own writing of it calls for no other.
    lock: Option<Vec<u8>>,
}

impl Watcher {
    pub fn start(root: &Path) -> Result<Self> {
        let root = root.canonicalize().map_err(|error| Error::io("watch", root, error))?;
        let (sender, events) = unbounded_channel();
        let forward = move |event: notify::Result<Event>| {
            // Every request and every build reads the files.
            event.into_iter().filter(|event| !event.kind.is_access()).for_each(|event| drop(sender.send(event)));
        };
        let failed = |error: notify::Error| Error::new(format!("cannot watch `{}`: {error}", root.display()));
        let mut system = notify::recommended_watcher(forward).map_err(failed)?;
        system.watch(&root, RecursiveMode::NonRecursive).map_err(failed)?;
        let entries = fs::read_dir(&root).map_err(|error| Error::io("watch", &root, error))?;
        let mut watcher = Self { root, system, events, pending: None, lock: None };
        entries.flatten().for_each(|entry| watcher.follow(&entry.path()));
        Ok(watcher)
    }

    /// Waits for a burst of changes to end. Nothing is lost if the wait is given up.
    pub async fn next(&mut self) -> Change {
        loop {
            if let Some(change) = self.rest_of_burst().await {
                return change;
            }
            match self.events.recv().await {
                Some(event) => self.note(&event),
                None => std::future::pending().await,
            }
        }
    }

    /// What has changed while the build ran that has just ended.
    pub async fn during_build(&mut self) -> Option<Change> {
        self.lock = fs::read(self.root.join(LOCK)).ok();
        while let Ok(event) = self.events.try_recv() {
            self.note(&event);
        }
        self.rest_of_burst().await
    }

    async fn rest_of_burst(&mut self) -> Option<Change> {
        self.pending?;
        let end = Instant::now() + LONGEST_BURST;
        while Instant::now() < end
            && let Ok(Some(event)) = timeout_at(Instant::now() + QUIET, self.events.recv()).await
        {
            self.note(&event);
        }
        self.pending.take()
    }

    fn note(&mut self, event: &Event) {
        if event.need_rescan() {
            self.pending = Some(Change::Build);
        }
        let is_new = matches!(event.kind, EventKind::Create(_) | EventKind::Modify(ModifyKind::Name(_)));
        for path in &event.paths {
            if is_new && path.parent() == Some(&self.root) {
                self.follow(path);
            }
            let Ok(name) = path.strip_prefix(&self.root) else { continue };
            if name != Path::new(LOCK) || fs::read(path).ok() != self.lock {
                self.pending = self.pending.max(change_to(name));
            }
        }
    }

    /// Watches a folder at the top of the project, unless it is of no concern.
    fn follow(&mut self, folder: &Path) {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let is_wanted = !UNWATCHED.contains(&&*name) && (!name.starts_with('.') || name == ".cargo");
        // Cargo marks its folder, whatever it is called.
        if is_wanted
            && folder.is_dir()
            && !folder.join("CACHEDIR.TAG").exists()
            && let Err(error) = self.system.watch(folder, RecursiveMode::Recursive)
        {
            cli::note(format!("changes in `{name}` go unnoticed: {error}"));
        }
    }
}

/// `path` is relative to the project.
fn change_to(path: &Path) -> Option<Change> {
    let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
    let (top, last) = (&**parts.first()?, &**parts.last()?);
    let is_stray = |name: &str| {
        let is_backup = ["~", "#", ".bak", ".orig", ".swo", ".swp", ".tmp"].iter().any(|end| name.ends_with(end));
        is_backup || (name.starts_with('.') && name != ".cargo")
    };
    match top {
        _ if UNWATCHED.contains(&top) || parts.iter().any(|part| is_stray(part)) => None,
        "templates" | "static" | "messages" | "resources" | "pages" | "pages.xml" => Some(Change::Reload),
        "components" | "components.xml" | "components.properties" | "seam.properties" => Some(Change::Restart),
        "profiles" | "config" => Some(Change::Restart),
        "src" | ".cargo" | LOCK | "rust-toolchain" | "rust-toolchain.toml" => Some(Change::Build),
        _ if parts.iter().any(|part| matches!(&**part, "target" | "build" | "tests")) => None,
        _ => (last.ends_with(".rs") || last == "Cargo.toml").then_some(Change::Build),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_calls_for_no_more_than_it_needs() {
        for (change, paths) in [
            (
                Some(Change::Build),
                "src/a/b.rs src/query.sql Cargo.toml build.rs crates/x/src/lib.rs .cargo/config.toml",
            ),
            (Some(Change::Restart), "seam.properties profiles/dev.properties config/a.properties components.xml"),
            (Some(Change::Reload), "templates/a.html templates/a.page.xml pages.xml static/a.css static/sample.rs"),
            (
                None,
                "target/debug/build/out.rs data/app.db data/a.rs tests/it/main.rs src/.a.rs.swp src/a.rs~ README.md",
            ),
        ] {
            paths.split(' ').for_each(|path| assert_eq!(change_to(Path::new(path)), change, "{path}"));
        }
    }
}
