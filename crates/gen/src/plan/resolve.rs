//! Compares a plan with the project, to find each file's new content and every clash.

use std::collections::{BTreeMap, BTreeSet};

use seam::__private::tool::decode;

use super::manifest::{self, Manifest};
use super::write::Change;
use super::{File, Kind, Plan, encoding, format, items};
use crate::error::{Error, Result};
use crate::names;

#[derive(Default)]
pub(super) struct Resolved {
    pub changes: Vec<Change>,
    pub manifest: Option<Change>,
    pub unchanged: usize,
    pub notes: Vec<String>,
}

/// One path on its way from the plan to the disk.
struct Draft<'a> {
    path: &'a str,
    file: Option<&'a File>,
    bytes: Option<Vec<u8>>,
    old: Option<String>,
    new: String,
}

impl Plan {
    pub(super) fn resolve(&self, force: bool) -> Result<Resolved> {
        let faults = [self.faults.clone(), self.taken_names()?, self.taken_paths()?].concat();
        if !faults.is_empty() {
            return Err(self.refusal(&faults, false));
        }
        let mut resolved = Resolved::default();
        let mut drafts = self.paths().into_iter().map(|path| self.draft(path)).collect::<Result<Vec<_>>>()?;
        resolved.notes.extend(self.format(&mut drafts));

        let recorded = self.project.bytes(manifest::PATH)?;
        let mut manifest = Manifest::of(&self.project)?;
        // Otherwise one edited page would stand in the way of every table that is added later.
        let adds = drafts.iter().any(|it| it.file.is_some() && it.old.is_none() && manifest.author(it.path).is_none());
        let mut clashes = Vec::new();
        for Draft { path, file, bytes, old, new } in drafts {
            let is_same = old.as_ref() == Some(&new);
            let changing = file.zip(old.as_ref()).filter(|_| !is_same);
            let objection = changing.and_then(|(file, old)| manifest.objection(path, file, old));
            if let Some(objection) = &objection {
                if adds && !force && manifest.has(path, &new) {
                    resolved.notes.push(format!("`{path}` is left as it is, since it {objection}"));
                    continue;
                }
                clashes.push(format!("`{path}` {objection}"));
            }
            let is_secret = file.is_some_and(|file| file.kind == Kind::Secret);
            let was_untouched = old.is_some_and(|old| manifest.has(path, &old));
            let author = file.map(|file| &*file.generator).or(manifest.author(path).filter(|_| was_untouched));
            if let Some(author) = author.filter(|_| !is_secret).map(str::to_owned) {
                manifest.record(path, &author, &new);
            }
            if is_same {
                resolved.unchanged += 1;
                continue;
            }
            let verb = match (&bytes, objection) {
                (None, _) => "create",
                (_, None) => "update",
                _ => "overwrite",
            };
            let new = Some(encoding::like(bytes.as_deref().unwrap_or_default(), &new));
            resolved.changes.push(Change { verb, path: path.to_owned(), old: bytes, new, is_secret });
        }
        for path in &self.deleted {
            let Some(old) = self.project.bytes(path)? else { continue };
            if !manifest.has(path, &decode(&old)) {
                clashes.push(format!("`{path}` has been edited, and would be deleted"));
            }
            manifest.forget(path);
            let (path, old) = (path.clone(), Some(old));
            resolved.changes.push(Change { verb: "delete", path, old, new: None, is_secret: false });
        }
        if !clashes.is_empty() && !force {
            return Err(self.refusal(&clashes, true));
        }
        self.retire(&mut manifest, &mut resolved)?;
        let new = Some(encoding::like(recorded.as_deref().unwrap_or_default(), &manifest.to_string()));
        let change = Change { verb: "update", path: manifest::PATH.to_owned(), old: recorded, new, is_secret: false };
        resolved.manifest = Some(change).filter(|change| change.old != change.new);
        Ok(resolved)
    }

    fn retire(&self, manifest: &mut Manifest, resolved: &mut Resolved) -> Result<()> {
        for (folder, generator) in &self.renewed {
            for path in self.project.files(folder)? {
                if self.files.contains_key(&path) || manifest.author(&path) != Some(generator) {
                    continue;
                }
                let old = self.project.bytes(&path)?;
                if old.as_ref().is_some_and(|old| manifest.has(&path, &decode(old))) {
                    manifest.forget(&path);
                    resolved.changes.push(Change { verb: "delete", path, old, new: None, is_secret: false });
                } else {
                    resolved
                        .notes
                        .push(format!("`{path}` is no longer generated, but stays, since it has been edited"));
                }
            }
        }
        Ok(())
    }

    fn paths(&self) -> BTreeSet<&str> {
        self.files.keys().chain(self.items.keys()).chain(self.edits.keys()).map(String::as_str).collect()
    }

    fn draft<'a>(&'a self, path: &'a str) -> Result<Draft<'a>> {
        let bytes = self.project.bytes(path)?;
        let old = bytes.as_deref().map(decode);
        let file = self.files.get(path).filter(|file| file.kind != Kind::Initial || old.is_none());
        let mut new = file.map(|file| &file.text).or(old.as_ref()).cloned().unwrap_or_default();
        let refuse = |why| Error::new(format!("nothing was written, because `{path}` {why}"));
        if let Some(lines) = self.items.get(path) {
            new = items::add_all(&new, lines).map_err(refuse)?;
        }
        for edit in self.edits.get(path).into_iter().flatten() {
            new = edit(&new).map_err(refuse)?;
        }
        Ok(Draft { path, file, bytes, old, new })
    }

    /// Formats new Rust files, and those shared ones that the user keeps formatted. Gives a note if it cannot.
    fn format(&self, drafts: &mut [Draft]) -> Option<String> {
        let is_due = |draft: &&mut Draft| {
            draft.path.ends_with(".rs") && (draft.file.is_some() || draft.old.as_ref() != Some(&draft.new))
        };
        let mut due: Vec<&mut Draft> = drafts.iter_mut().filter(is_due).collect();
        let shared = |draft: &Draft| draft.old.clone().filter(|_| draft.file.is_none()).unwrap_or_default();
        let texts: Vec<String> = due.iter().flat_map(|draft| [shared(draft), draft.new.clone()]).collect();
        let style = ["rustfmt.toml", ".rustfmt.toml"].into_iter().find_map(|name| self.read(name).ok()?);
        let formatted = match format::rust(&texts, style.as_deref()) {
            Ok(formatted) => formatted,
            Err(why) => return Some(format!("the Rust files are not formatted, because {why}")),
        };
        for (draft, pair) in due.iter_mut().zip(formatted.chunks(2)) {
            if pair[0] == shared(draft) {
                draft.new.clone_from(&pair[1]);
            }
        }
        None
    }

    fn taken_names(&self) -> Result<Vec<String>> {
        let declared = if self.components.is_empty() { BTreeMap::new() } else { self.project.components()? };
        let fault = |name: &String| match declared.get(name) {
            Some(file) if self.files.contains_key(file) => None,
            Some(file) => Some(format!("`{file}` already has a component `{name}`")),
            None => names::is_reserved(name).then(|| format!("the name `{name}` is built in")),
        };
        Ok(self.components.iter().filter_map(fault).collect())
    }

    /// Paths that differ only in letter case are one file on Windows and macOS.
    fn taken_paths(&self) -> Result<Vec<String>> {
        let mut faults = BTreeSet::new();
        let mut folders: BTreeMap<&str, BTreeMap<String, Vec<String>>> = BTreeMap::new();
        for path in self.paths() {
            let mut start = 0;
            for part in path.split('/') {
                let folder = &path[..start];
                start += part.len() + 1;
                if !folders.contains_key(folder) {
                    let names = folders.entry(folder).or_default();
                    for name in self.project.entries(folder)? {
                        names.entry(name.to_lowercase()).or_default().push(name);
                    }
                }
                let spellings = folders.entry(folder).or_default().entry(part.to_lowercase()).or_default();
                if !spellings.iter().any(|known| known == part) {
                    let differs =
                        |other| format!("`{folder}{part}` differs from `{folder}{other}` only in letter case");
                    faults.extend(spellings.first().map(differs));
                    spellings.push(part.to_owned());
                }
            }
            let twin = match path.strip_suffix("/mod.rs") {
                Some(module) => Some(format!("{module}.rs")),
                None => path.strip_suffix(".rs").map(|module| format!("{module}/mod.rs")),
            };
            let twin = twin.filter(|twin| self.project.root().join(twin).is_file());
            faults.extend(twin.map(|twin| format!("`{path}` would be the same module as `{twin}`")));
        }
        Ok(faults.into_iter().collect())
    }
}
