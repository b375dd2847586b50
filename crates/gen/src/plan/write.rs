//! Writes several files as one.
//!
//! Every new content is first saved beside its file, which is where a full disk or a missing
//! permission shows. Only then are they renamed into place, and a failure there is undone.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};

pub(super) struct Change {
    pub verb: &'static str,
    pub path: String,
    pub old: Option<Vec<u8>>,
    /// None deletes the file.
    pub new: Option<Vec<u8>>,
    pub is_secret: bool,
}

/// Keeps two generators from editing the same shared file at once, where folders can be locked.
pub(super) fn wait_for_turn(root: &Path) -> Option<File> {
    File::open(root).ok().filter(|folder| folder.lock().is_ok())
}

pub(super) fn all<'a>(root: &Path, changes: impl Iterator<Item = &'a Change>) -> Result<()> {
    let mut done = Done::default();
    let written = changes.map(|change| done.stage(root, change)).collect::<Result<_>>().and_then(|all| done.place(all));
    written.map_err(|error| done.undo(error))
}

/// Replaces one file that only its owner may read.
pub fn replace_privately(path: &Path, text: &str) -> Result<()> {
    let change = Change { verb: "", path: String::new(), old: None, new: Some(text.into()), is_secret: true };
    let mut done = Done::default();
    done.stage_at(path.to_owned(), &change).and_then(|staged| done.place(vec![staged]))
}

struct Staged<'a> {
    change: &'a Change,
    path: PathBuf,
    beside: Option<TempPath>,
}

#[derive(Default)]
struct Done<'a> {
    folders: Vec<PathBuf>,
    files: Vec<(PathBuf, &'a Change)>,
}

impl<'a> Done<'a> {
    fn stage(&mut self, root: &Path, change: &'a Change) -> Result<Staged<'a>> {
        self.stage_at(root.join(&change.path), change)
    }

    fn stage_at(&mut self, path: PathBuf, change: &'a Change) -> Result<Staged<'a>> {
        let Some(new) = &change.new else { return Ok(Staged { change, path, beside: None }) };
        // A link stays a link.
        let path = path.canonicalize().unwrap_or(path);
        let folder = path.parent().unwrap_or(Path::new("."));
        let missing: Vec<&Path> = folder.ancestors().take_while(|folder| !folder.is_dir()).collect();
        for folder in missing.into_iter().rev().filter(|folder| !folder.as_os_str().is_empty()) {
            fs::create_dir(folder).map_err(|error| Error::io("create the folder", folder, error))?;
            self.folders.push(folder.to_owned());
        }
        let beside =
            save_beside(&path, folder, new, change.is_secret).map_err(|error| Error::io("write", &path, error))?;
        Ok(Staged { change, path, beside: Some(beside) })
    }

    fn place(&mut self, staged: Vec<Staged<'a>>) -> Result<()> {
        for Staged { change, path, beside } in staged {
            match beside {
                Some(beside) => beside.persist(&path).map_err(|failed| Error::io("write", &path, failed.error))?,
                None => fs::remove_file(&path).map_err(|error| Error::io("delete", &path, error))?,
            }
            self.files.push((path, change));
        }
        Ok(())
    }

    fn undo(self, error: Error) -> Error {
        let restore = |(path, change): &(PathBuf, &Change)| match &change.old {
            Some(old) => fs::write(path, old),
            None => fs::remove_file(path),
        };
        let left: Vec<&str> =
            self.files.iter().filter(|file| restore(file).is_err()).map(|file| &*file.1.path).collect();
        self.folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
        match left.is_empty() {
            true => error.hint("nothing was changed"),
            false => error.hint(format!("these could not be put back as they were: {}", left.join(", "))),
        }
    }
}

fn save_beside(path: &Path, folder: &Path, content: &[u8], is_secret: bool) -> io::Result<TempPath> {
    let permissions = fs::metadata(path).ok().filter(|old| old.is_file()).map(|old| old.permissions());
    if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if is_secret { 0o600 } else { 0o666 }));
    let mut file = builder.tempfile_in(folder)?;
    file.write_all(content)?;
    if let Some(permissions) = permissions.filter(|_| !is_secret) {
        file.as_file().set_permissions(permissions)?;
    }
    Ok(file.into_temp_path())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::{Change, all};

    #[test]
    fn a_failure_after_some_files_are_in_place_puts_everything_back() {
        let root = tempfile::tempdir().unwrap();
        fs::write(root.path().join("kept"), "old").unwrap();
        fs::create_dir_all(root.path().join("folder/inside")).unwrap();
        let change = |(path, old): (&str, Option<&str>)| Change {
            verb: "",
            path: path.to_owned(),
            old: old.map(Vec::from),
            new: Some("new".into()),
            is_secret: false,
        };
        let changes = [("kept", Some("old")), ("a/b/new", None), ("folder", None), ("c/last", None)].map(change);

        let error = all(root.path(), changes.iter()).unwrap_err();

        assert!(error.to_string().contains("folder"), "{error}");
        assert_eq!(fs::read_to_string(root.path().join("kept")).unwrap(), "old");
        assert_eq!(fs::read_dir(root.path()).unwrap().count(), 2);
    }
}
