//! Lists a project's files as they lie on disk, by the rules that `app!()` embeds them with.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use crate::diagnostic::Problem;

pub(super) const FILES: [&str; 4] = ["pages.xml", "components.xml", "components.properties", "seam.properties"];
pub(super) const FOLDERS: [&str; 7] =
    ["components", "pages", "templates", "messages", "static", "resources", "profiles"];

/// The names of the project's files, relative to `root` and sorted.
pub(super) fn list(root: &Path) -> Result<Vec<String>, Problem> {
    let mut found = Vec::new();
    // Each name to look at comes with the real paths of the folders that led to it.
    let mut waiting: Vec<(String, Vec<PathBuf>)> =
        FILES.iter().chain(&FOLDERS).map(|name| (name.to_string(), Vec::new())).collect();
    while let Some((name, mut above)) = waiting.pop() {
        let path = root.join(&name);
        if !path.is_dir() {
            found.extend(path.is_file().then_some(name));
            continue;
        }
        let failed = |error| unreadable(&path, &error);
        let real = path.canonicalize().map_err(failed)?;
        // Following a link upwards would loop, and publish whatever lies beside `static/`.
        if above.iter().any(|folder| folder.starts_with(&real)) {
            continue;
        }
        above.push(real);
        for entry in fs::read_dir(&path).map_err(failed)? {
            let child = entry.map_err(failed)?.file_name();
            match child.to_str() {
                _ if is_stray(&child) && !(name == "static" && child == ".well-known") => {}
                Some(child) => waiting.push((format!("{name}/{child}"), above.clone())),
                None => {
                    return Err(Problem::error(format!("the name of `{}` is not UTF-8", path.join(child).display())));
                }
            }
        }
    }
    found.sort();
    Ok(found)
}

/// Whether an entry is hidden, or is an editor's autosave or backup.
pub(crate) fn is_stray(name: &OsStr) -> bool {
    let name = name.as_encoded_bytes();
    let is_backup = ["~", ".bak", ".orig", ".swo", ".swp"].iter().any(|ending| name.ends_with(ending.as_bytes()));
    name.starts_with(b".") || is_backup || (name.starts_with(b"#") && name.ends_with(b"#"))
}

pub(super) fn unreadable(path: &Path, error: &std::io::Error) -> Problem {
    Problem::error(format!("cannot read `{}`: {error}", path.display()))
}
