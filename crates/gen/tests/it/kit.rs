//! Folders of files to check.

pub mod project;

use std::fs;
use std::path::{Path, PathBuf};

use seam::check::{Lint, lint};
use tempfile::TempDir;

pub fn folder<T: AsRef<[u8]>>(files: &[(&str, T)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

pub fn linted<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Lint {
    lint([folder(files).path()])
}

/// Each problem as `warning: what`.
pub fn said(found: &Lint) -> Vec<String> {
    let severity = |is_warning| if is_warning { "warning" } else { "error" };
    found.problems.iter().map(|each| format!("{}: {}", severity(each.is_warning()), each.what())).collect()
}

/// Asserts that the file has exactly one problem, that it is at the `^`, and that it starts with `words`.
#[track_caller]
pub fn assert_reports(name: &str, marked: &str, words: &str) {
    let found = linted(&[(name, marked.replace('^', ""))]);
    assert!(matches!(&said(&found)[..], [only] if only.starts_with(words)), "{marked}\n{}", found.problems);
    let before = &marked[..marked.find('^').unwrap()];
    let expected = (before.split('\n').count(), before.split('\n').next_back().unwrap().len() + 1);
    let place = found.problems.iter().next().unwrap().place().unwrap();
    assert_eq!((place.line(), place.column()), expected, "{}", found.problems);
}

pub fn pages(inside: &str) -> String {
    format!("<pages xmlns='http://jboss.com/products/seam/pages'>\n{inside}</pages>")
}

pub fn components(inside: &str) -> String {
    let prefixes = ["core", "framework", "transaction", "web"];
    let prefixes = prefixes.map(|short| format!("xmlns:{short}='http://jboss.com/products/seam/{short}'")).join(" ");
    format!("<components xmlns='http://jboss.com/products/seam/components' {prefixes}>\n{inside}</components>")
}

pub fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Every file below a folder whose name ends in one of these ways.
pub fn files_under(folder: &Path, endings: &[&str]) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(files_under(&path, endings));
        } else if endings.iter().any(|ending| path.to_string_lossy().ends_with(ending)) {
            found.push(path);
        }
    }
    found
}
