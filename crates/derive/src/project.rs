//! `app!()` and `module!()`: find a project's files and embed them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use proc_macro2::TokenStream;
use quote::quote;

use crate::errors::Errors;
use crate::mentions;
use crate::options::{self, Setting};

const FILES: [&str; 4] = ["pages.xml", "components.xml", "components.properties", "seam.properties"];
const FOLDERS: [&str; 7] = ["components", "pages", "templates", "messages", "static", "resources", "profiles"];

pub fn app(arguments: TokenStream) -> TokenStream {
    let module = project(arguments, "app!", true);
    quote!(::seam::App::new(#module))
}

pub fn module(arguments: TokenStream) -> TokenStream {
    project(arguments, "module!", false)
}

fn project(arguments: TokenStream, name: &str, reads_folder_in_debug: bool) -> TokenStream {
    let mut errors = Errors::default();
    let manifest = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let settings = options::settings(arguments, name, &["dir"], &mut errors);
    let dir = settings.first().and_then(|setting| errors.keep(folder(setting, &manifest))).unwrap_or_default();
    let names = list(&manifest.join(&dir)).unwrap_or_else(|reason| {
        errors.add(quote!(#name), format!("cannot embed the project's files: {reason}"));
        Vec::new()
    });
    let root = quote!(::core::env!("CARGO_MANIFEST_DIR"), "/", #dir);
    let files = names.iter().map(|name| quote!((#name, ::core::include_bytes!(::core::concat!(#root, "/", #name)))));
    let declared = quote!(const FILES: &[(&::core::primitive::str, &[::core::primitive::u8])]);
    let debug = reads_folder_in_debug.then(|| {
        quote! {
            #[cfg(debug_assertions)]
            #declared = &[];
            #[cfg(not(debug_assertions))]
        }
    });
    let mut sources = Vec::new();
    // Only a library's or program's own code lies in `src/`; an application elsewhere goes without.
    let is_scanned = dir.is_empty() && walk(&manifest, "src", &mut Vec::new(), &mut sources).is_ok();
    let mentions = is_scanned.then(|| mentions::of(&manifest, &sources)).map(|found| quote!(.mentioning(#found)));
    quote!({
        #errors
        #debug
        #declared = &[#(#files),*];
        ::seam::Module::project(::core::module_path!(), ::core::concat!(#root), FILES) #mentions
    })
}

fn folder(setting: &Setting, manifest: &Path) -> syn::Result<String> {
    let dir = setting.text()?.value();
    if Path::new(&dir).has_root() {
        return Err(setting.refuse("write this path relative to the folder that holds `Cargo.toml`"));
    }
    if !manifest.join(&dir).is_dir() {
        return Err(setting.refuse(format!("there is no folder `{dir}` beside `Cargo.toml`")));
    }
    Ok(dir)
}

/// The files to embed, relative to `root` and sorted.
fn list(root: &Path) -> Result<Vec<String>, String> {
    let mut names: Vec<String> =
        FILES.into_iter().filter(|name| root.join(name).is_file()).map(str::to_owned).collect();
    for folder in FOLDERS.into_iter().filter(|folder| root.join(folder).is_dir()) {
        walk(root, folder, &mut Vec::new(), &mut names)?;
    }
    names.sort();
    Ok(names)
}

/// `open` holds the real paths of the folders above this one, which is how a loop of links shows.
fn walk(root: &Path, folder: &str, open: &mut Vec<PathBuf>, names: &mut Vec<String>) -> Result<(), String> {
    let failed = |reason: io::Error| format!("{folder}: {reason}");
    let real = root.join(folder).canonicalize().map_err(failed)?;
    // A link to a folder above would also pull in all that lies beside the project's files.
    if open.iter().any(|above| above.starts_with(&real)) {
        return Ok(());
    }
    let entries = fs::read_dir(&real).map_err(failed)?;
    open.push(real);
    for entry in entries {
        let entry = entry.map_err(failed)?;
        let name = entry.file_name();
        if is_stray(&name) && !(folder == "static" && name == ".well-known") {
            continue;
        }
        let name = name.to_str().ok_or_else(|| format!("{folder}/{}: its name is not UTF-8", name.display()))?;
        let name = format!("{folder}/{name}");
        if entry.path().is_dir() {
            walk(root, &name, open, names)?;
        } else if entry.path().is_file() {
            names.push(name);
        }
    }
    open.pop();
    Ok(())
}

/// Whether an entry is hidden, or is an editor's autosave or backup. The framework lists a folder by the same rule.
fn is_stray(name: &OsStr) -> bool {
    let name = name.as_encoded_bytes();
    let is_backup = ["~", ".bak", ".orig", ".swo", ".swp"].iter().any(|ending| name.ends_with(ending.as_bytes()));
    name.starts_with(b".") || is_backup || (name.starts_with(b"#") && name.ends_with(b"#"))
}
