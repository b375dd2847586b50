//! Where a new project gets the framework from: a folder or a git repository.
//!
//! Never from crates.io, where the name `seam` is somebody else's.

use std::path::{Path, PathBuf};
use std::{env, fs};

use toml_edit::{DocumentMut, Value};
use url::Url;

use crate::cli;
use crate::database::absolute;
use crate::error::{Error, Result};

const ADVICE: &str = "give the framework's checkout or repository, as in `--framework ../seam`";

#[derive(Debug, PartialEq)]
pub enum Source {
    Folder(PathBuf),
    Git {
        url: String,
        /// `rev`, `branch` or `tag`, with its value.
        pin: Option<(String, String)>,
        /// Cargo's copy.
        checkout: Option<PathBuf>,
    },
}

impl Source {
    /// What `--framework` names.
    pub fn parse(written: &str) -> Result<Self> {
        if written.contains("://") {
            return Self::git(written).ok_or_else(|| Error::new("the URL of `--framework` is not valid").hint(ADVICE));
        }
        let folder = absolute(Path::new(written))?;
        let over_ssh = written.split_once(':').filter(|(host, _)| host.contains('@') && !host.contains('/'));
        let url = match over_ssh {
            _ if is_framework(&folder) => return Ok(Self::Folder(folder)),
            Some((host, path)) => Some(format!("ssh://{host}/{}", path.trim_start_matches('/'))),
            None => Url::from_file_path(&folder).ok().filter(|_| folder.join("objects").is_dir()).map(String::from),
        };
        let missing = || Error::new(format!("`{}` does not hold the package seam-framework", folder.display()));
        url.as_deref().and_then(Self::git).ok_or_else(|| missing().hint(ADVICE))
    }

    /// The source that this program was built from.
    pub fn own() -> Result<Self> {
        let built_in = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap_or(Path::new(""));
        let program = env::current_exe().and_then(|program| program.canonicalize()).unwrap_or_default();
        Self::of(built_in, &program).ok_or_else(|| {
            Error::new(format!("the source that this seam-gen was built from is gone from `{}`", built_in.display()))
                .hint(ADVICE)
        })
    }

    fn of(built_in: &Path, program: &Path) -> Option<Self> {
        let at_hand = is_framework(built_in).then(|| built_in.to_owned());
        // Cargo keeps its copies of repositories in `git/checkouts/NAME/REVISION`, and may delete them.
        let repository = built_in.parent().filter(|it| it.parent().is_some_and(|all| all.ends_with("git/checkouts")));
        let Some(repository) = repository else { return at_hand.map(Self::Folder) };
        let (revision, home) = (built_in.file_name()?.to_str()?, repository.ancestors().nth(3)?);
        let roots = program.ancestors().nth(2).into_iter().chain([home]);
        let recorded = roots.filter_map(installed_in).find(|url| url.contains(&format!("#{revision}")));
        let fetched = || last_fetched(&home.join("git/db").join(repository.file_name()?), revision);
        match recorded.or_else(fetched).as_deref().and_then(Self::git) {
            Some(Self::Git { url, pin, .. }) => Some(Self::Git { url, pin, checkout: at_hand }),
            _ => at_hand.map(Self::Folder),
        }
    }

    /// Reads `URL`, `URL#REVISION` or `URL?branch=NAME`, as cargo writes them.
    fn git(written: &str) -> Option<Self> {
        let mut url = Url::parse(written.strip_prefix("git+").unwrap_or(written)).ok()?;
        let named = url.query_pairs().into_owned().find(|(key, _)| ["rev", "branch", "tag"].contains(&key.as_str()));
        let pin = url.fragment().map(|revision| ("rev".to_owned(), revision.to_owned())).or(named);
        if url.password().is_some() && url.set_password(None).is_ok() {
            cli::note("the repository's password is left out of Cargo.toml; cargo asks git's credential helper for it");
        }
        url.set_query(None);
        url.set_fragment(None);
        Some(Self::Git { url: url.into(), pin, checkout: None })
    }

    /// The keys of a dependency on it.
    pub fn keys(&self) -> String {
        match self {
            Self::Folder(folder) => format!("path = {}", Value::from(&*folder.to_string_lossy())),
            Self::Git { url, pin: None, .. } => format!("git = {}", Value::from(url)),
            Self::Git { url, pin: Some((key, pin)), .. } => {
                format!("git = {}, {key} = {}", Value::from(url), Value::from(pin))
            }
        }
    }

    /// The versions that the framework was tested with. Cargo drops those that a project does not use.
    pub fn lock_file(&self) -> Option<String> {
        let (Self::Folder(folder) | Self::Git { checkout: Some(folder), .. }) = self else { return None };
        fs::read_to_string(folder.join("Cargo.lock")).ok().map(|text| text.replace("\r\n", "\n"))
    }
}

fn toml(path: &Path) -> Option<DocumentMut> {
    fs::read_to_string(path).ok()?.parse().ok()
}

fn is_framework(folder: &Path) -> bool {
    let name = |manifest: DocumentMut| Some(manifest.get("package")?.get("name")?.as_str()? == "seam-framework");
    toml(&folder.join("Cargo.toml")).and_then(name).unwrap_or(false)
}

/// The source in the record `seam-gen 0.1.0 (git+URL#REVISION)` that `cargo install` keeps beside `bin`.
fn installed_in(root: &Path) -> Option<String> {
    let records = toml(&root.join(".crates.toml"))?;
    let mut packages = records.get("v1")?.as_table_like()?.iter();
    let source =
        |package: &str| Some(package.strip_prefix("seam-gen ")?.split_once('(')?.1.strip_suffix(')')?.to_owned());
    packages.find_map(|(package, _)| source(package))
}

/// Git ends each line of `FETCH_HEAD` with the URL.
fn last_fetched(repository: &Path, revision: &str) -> Option<String> {
    let fetched = fs::read_to_string(repository.join("FETCH_HEAD")).ok()?;
    let line = fetched.lines().find(|line| line.starts_with(revision)).or(fetched.lines().next())?;
    let whole = line.split('\t').next().filter(|whole| whole.starts_with(revision)).unwrap_or(revision);
    Some(format!("{}#{whole}", line.rsplit([' ', '\t']).next().filter(|url| url.contains("://"))?))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::Source;

    #[test]
    fn a_binary_from_git_finds_its_repository_even_when_copied_elsewhere() {
        let home = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| {
            let path = home.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        };
        let built_in = home.path().join("git/checkouts/seam-01/abc1234");
        let keys = |program: &str| Source::of(&built_in, &home.path().join(program)).map(|source| source.keys());
        assert_eq!(keys("copy/seam-gen"), None);

        write("tools/.crates.toml", "[v1]\n'seam-gen 0.1.0 (git+file:///a?branch=b#abc1234ff)' = ['seam-gen']");
        assert_eq!(keys("tools/bin/seam-gen").unwrap(), r#"git = "file:///a", rev = "abc1234ff""#);

        write("git/checkouts/seam-01/abc1234/Cargo.toml", "package.name = 'seam-framework'");
        assert!(keys("copy/seam-gen").unwrap().starts_with("path = "));

        write("git/db/seam-01/FETCH_HEAD", "abc1234ee\t\t'HEAD' of file:///b\n");
        write("older/.crates.toml", "[v1]\n'seam-gen 0.1.0 (git+file:///c#0000000)' = ['seam-gen']");
        for program in ["copy/seam-gen", "older/bin/seam-gen"] {
            assert_eq!(keys(program).unwrap(), r#"git = "file:///b", rev = "abc1234ee""#);
        }
    }
}
