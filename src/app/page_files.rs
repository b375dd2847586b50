//! Chooses the files whose root is `<pages>`, and their order.

use std::collections::BTreeMap;

use super::files::{File, Project};
use crate::diagnostic::{Problem, Problems, suggest};

const MAIN: &str = "pages.xml";
const FOLDER: &str = "pages/";

pub(super) fn is_pages(name: &str) -> bool {
    // A `~` marks an editor's backup.
    name == MAIN || (name.starts_with(FOLDER) && !name.ends_with('~'))
}

impl Project {
    /// The libraries' files, and then those of the application that are `listed`, or else all.
    pub fn page_files(&self, listed: &[String], problems: &mut Problems) -> Vec<File> {
        let mut names: Vec<(String, &String)> =
            listed.iter().filter_map(|written| Some((problems.keep(name_of(written))?, written))).collect();
        self.look_beside_pages(names.iter().filter_map(|(name, _)| Some((name.as_str(), name.strip_prefix(FOLDER)?))));
        let mut files: Vec<File> = self.libraries.iter().flat_map(|library| library.files(is_pages)).collect();
        let mut own: BTreeMap<String, File> =
            self.read_own(is_pages, problems).into_iter().map(|file| (file.name.clone(), file)).collect();
        names.retain(|(name, written)| {
            let is_missing = name != MAIN && !own.contains_key(name);
            if is_missing {
                let hint = Some(suggest(name, own.keys())).filter(|hint| !hint.is_empty());
                let problem = Problem::error(format!("`<navigation:resources>` lists `{written}`, which is missing"));
                problems.push(problem.with_hint(hint.unwrap_or_else(|| format!("put it at `{name}`"))));
            }
            !is_missing
        });
        files.extend(names.iter().filter_map(|(name, _)| own.remove(name)));
        for file in own.into_values() {
            match listed {
                [] if file.name.ends_with(".xml") => files.push(file),
                [] => problems.push(file.ignored("the name of a file in `pages/` ends in `.xml`")),
                _ => problems.push(file.ignored("`<navigation:resources>` does not list it")),
            }
        }
        files
    }
}

/// `/WEB-INF/admin.xml`, `admin.xml` and `pages/admin.xml` are one file.
fn name_of(written: &str) -> Result<String, Problem> {
    let path = written.trim().trim_start_matches('/');
    let path = ["WEB-INF/", "META-INF/"].into_iter().find_map(|folder| path.strip_prefix(folder)).unwrap_or(path);
    if path.contains(['\\', ':']) || path.split('/').any(|segment| segment.is_empty() || segment.starts_with('.')) {
        let problem = Problem::error(format!("`<navigation:resources>` cannot list `{written}`"));
        return Err(problem.with_hint("write `pages.xml`, or the path of a file in `pages/`"));
    }
    Ok(if is_pages(path) { path.to_owned() } else { format!("{FOLDER}{path}") })
}
