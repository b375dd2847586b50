//! The project that a command works on, as it lies on disk. Nothing here writes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use seam::__private::tool;
use seam::{Config, Name};
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, ImplItem, Item, Lit, Token};
use toml_edit::DocumentMut;

use crate::database;
use crate::error::{Error, Result};

/// Deeper folders are taken for a loop of links.
const DEEPEST: usize = 32;

#[derive(Clone, Debug)]
pub struct Project {
    root: PathBuf,
    package: String,
    library: String,
}

impl Project {
    /// The nearest package, from the working directory upwards, that depends on the framework.
    pub fn find() -> Result<Self> {
        let start = env::current_dir().map_err(|error| Error::io("read", Path::new("."), error))?;
        for folder in start.ancestors() {
            if let Some(project) = Self::at(folder)? {
                return Ok(project);
            }
        }
        Err(Error::new(format!("there is no project in `{}` or above it", start.display()))
            .hint("go to a folder whose Cargo.toml depends on `seam-framework`")
            .hint("or make one: seam-gen new-project shop"))
    }

    /// A project that is yet to be written.
    pub fn planned(root: PathBuf, package: &str) -> Self {
        Self { root, package: package.to_owned(), library: package.replace('-', "_") }
    }

    fn at(folder: &Path) -> Result<Option<Self>> {
        let Some(text) = Self::planned(folder.to_owned(), "").read("Cargo.toml")? else { return Ok(None) };
        let manifest: DocumentMut = text
            .parse()
            .map_err(|error| Error::new(format!("`{}` is not valid: {error}", folder.join("Cargo.toml").display())))?;
        let name = |table: &str| manifest.get(table)?.get("name")?.as_str();
        let is_framework = |(key, entry): (&str, &toml_edit::Item)| {
            entry.get("package").and_then(|name| name.as_str()).unwrap_or(key) == "seam-framework"
        };
        let dependencies = manifest.get("dependencies").and_then(|table| table.as_table_like());
        let package = name("package").filter(|_| dependencies.is_some_and(|table| table.iter().any(is_framework)));
        Ok(package.map(|package| {
            let project = Self::planned(folder.to_owned(), package);
            Self { library: name("lib").map_or(project.library.clone(), str::to_owned), ..project }
        }))
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn package(&self) -> &str {
        &self.package
    }

    /// The name under which tests import it.
    pub fn library(&self) -> String {
        self.library.clone()
    }

    /// A file's text with `\n` for line breaks, whatever its encoding.
    pub fn read(&self, path: &str) -> Result<Option<String>> {
        Ok(self.bytes(path)?.map(|bytes| tool::decode(&bytes)))
    }

    pub fn bytes(&self, path: &str) -> Result<Option<Vec<u8>>> {
        let path = self.root.join(path);
        match fs::read(&path) {
            Err(error) if is_absent(&error) => Ok(None),
            read => read.map(Some).map_err(|error| Error::io("read", &path, error)),
        }
    }

    /// The paths of the files below a folder, sorted. Hidden ones are left out.
    pub fn files(&self, folder: &str) -> Result<Vec<String>> {
        let (mut found, mut waiting) = (Vec::new(), vec![folder.trim_end_matches('/').to_owned()]);
        while let Some(folder) = waiting.pop() {
            for name in self.entries(&folder)?.into_iter().filter(|name| !name.starts_with('.')) {
                let path = format!("{folder}/{name}");
                match fs::metadata(self.root.join(&path)) {
                    Ok(entry) if entry.is_file() => found.push(path),
                    Ok(entry) if entry.is_dir() && path.matches('/').count() < DEEPEST => waiting.push(path),
                    _ => {}
                }
            }
        }
        found.sort();
        Ok(found)
    }

    /// The names in a folder that may be absent.
    pub fn entries(&self, folder: &str) -> Result<Vec<String>> {
        let path = self.root.join(folder);
        let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into_owned());
        match fs::read_dir(&path).and_then(|entries| entries.map(name).collect()) {
            Err(error) if is_absent(&error) => Ok(Vec::new()),
            listed => listed.map_err(|error| Error::io("read", &path, error)),
        }
    }

    /// A setting as `cargo run` in the project's folder would find it.
    pub fn setting(&self, key: &str) -> Result<Option<String>> {
        self.setting_with(key, &[])
    }

    /// The same, with `given` as the `--set` arguments.
    pub fn setting_with(&self, key: &str, given: &[(String, String)]) -> Result<Option<String>> {
        Ok(self.settings(given)?.get(key)?)
    }

    pub fn is_on(&self, key: &str) -> Result<bool> {
        Ok(self.settings(&[])?.get(key)?.unwrap_or(false))
    }

    fn settings(&self, given: &[(String, String)]) -> Result<Config> {
        tool::settings_with(&self.root, given)
            .map_err(|problems| Error::new(format!("the project's settings cannot be read\n{problems}")))
    }

    pub fn database_url(&self) -> Result<String> {
        let url = match self.setting("database.url")? {
            Some(url) => url,
            None => database::sqlite_url(&Path::new(&self.setting("data.dir")?.unwrap_or_default()).join("app.db"), ""),
        };
        database::resolve(&url, &self.root)
    }

    /// The name of each component and factory, with the file that declares it. A file that does not parse has none.
    pub fn components(&self) -> Result<BTreeMap<String, String>> {
        let mut found = BTreeMap::new();
        for path in [self.files("src")?, vec!["components.xml".to_owned()], self.files("components")?].concat() {
            let mut names = Vec::new();
            if path.ends_with(".xml") && !path.starts_with("src/") {
                names = tool::declared_names(&self.bytes(&path)?.unwrap_or_default());
            } else if path.ends_with(".rs") {
                let text = self.read(&path)?.filter(|text| text.contains("component(") || text.contains("factory("));
                let file = text.and_then(|text| syn::parse_file(&text).ok());
                declared(&file.map(|file| file.items).unwrap_or_default(), &mut names);
            }
            found.extend(names.iter().map(|name| (Name::new(name).to_string(), path.clone())));
        }
        Ok(found)
    }
}

fn is_absent(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

fn declared(items: &[Item], names: &mut Vec<String>) {
    for item in items {
        match item {
            Item::Struct(item) => names.extend(item.attrs.iter().filter_map(name_in)),
            Item::Mod(item) => item.content.iter().for_each(|(_, items)| declared(items, names)),
            Item::Impl(item) => {
                for item in &item.items {
                    if let ImplItem::Fn(method) = item {
                        names.extend(method.attrs.iter().filter_map(name_in));
                    }
                }
            }
            _ => {}
        }
    }
}

/// The `x` of `#[component(name = "x")]` or `#[factory("x")]`.
fn name_in(attribute: &Attribute) -> Option<String> {
    attribute.path().segments.last().filter(|last| last.ident == "component" || last.ident == "factory")?;
    let options = attribute.parse_args_with(Punctuated::<Expr, Token![,]>::parse_terminated).ok()?;
    options.iter().find_map(|option| {
        let value = match option {
            Expr::Assign(pair) if matches!(&*pair.left, Expr::Path(key) if key.path.is_ident("name")) => &*pair.right,
            other => other,
        };
        let Expr::Lit(syn::ExprLit { lit: Lit::Str(name), .. }) = value else { return None };
        Some(name.value())
    })
}
