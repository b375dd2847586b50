//! What `seam-gen` needs to read a project as the framework does.

use std::path::Path;

use crate::app::Surroundings;
use crate::config::every_property;
use crate::diagnostic::Source;
use crate::{App, Config, Module, Problems, xml};

/// A file's text with `\n` for line breaks, whatever its encoding.
pub fn decode(bytes: &[u8]) -> String {
    Source::decode("", bytes).text().to_owned()
}

/// The keys and values in the text of a `.properties` file; none if it cannot be read.
pub fn properties(text: &str) -> Vec<(String, String)> {
    let all = every_property(&Source::new("", text)).unwrap_or_default();
    all.into_iter().map(|property| (property.key, property.value)).collect()
}

/// The names that a `components.xml` or `*.component.xml` declares; none if it cannot be read.
pub fn declared_names(bytes: &[u8]) -> Vec<String> {
    let Ok(root) = xml::read("", bytes) else { return Vec::new() };
    let elements = if root.name == "components" { &root.children[..] } else { std::slice::from_ref(&root) };
    elements.iter().filter_map(|element| Some(element.attribute("name")?.value.clone())).collect()
}

/// Whether every application has a component or variable of this name.
pub fn is_built_in(name: &str) -> bool {
    crate::check::is_built_in(name)
}

/// The settings that a debug build of the project in `folder` has when it is started there with `given` as its
/// `--set` arguments.
///
/// # Errors
/// If they would stop its start-up.
pub fn settings_with(folder: &Path, given: &[(String, String)]) -> Result<Config, Problems> {
    let app = App::new(Module::project("", &folder.to_string_lossy(), &[])).set("stage", "Development");
    let read = |own: Vec<_>| app.clone().configure(&Surroundings::Process([given.to_vec(), own].concat()));
    let dropped_in = folder.join(read(Vec::new()).config.get::<String>("config.dir")?.unwrap_or_default());
    read(vec![("config.dir".to_owned(), dropped_in.to_string_lossy().into_owned())]).into_config()
}
