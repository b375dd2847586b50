//! Checks a file of components. All of it is read, and what configures a built-in is installed too.

use std::collections::HashMap;
use std::sync::Arc;

use super::walk::File;
use super::{Run, counterparts, tokens};
use crate::config::Config;
use crate::container::{Blueprint, Container, Declarations, SystemClock};
use crate::diagnostic::{Problem, Problems};
use crate::reflect::Name;
use crate::xml::{self, Element, seam_namespace};
use crate::{conversation, data, security};

/// Seam's own packages and namespaces. Its examples, and some applications, keep theirs beside them.
const PACKAGES: &str = "async bpm cache captcha core debug document drools excel exception faces flex framework \
    guice international ioc jms mail navigation pageflow pdf persistence remoting resteasy rss security spring theme \
    transaction ui web wicket";

/// The container of an application that has these libraries and nothing of its own.
pub(super) fn built_in(libraries: &[&'static str]) -> Container {
    install([&["seam"], libraries].concat(), None, &Config::default(), &mut Problems::default())
}

impl Run<'_> {
    pub(super) fn components(&mut self, file: &File, root: &Element, found: &mut Problems) {
        let settings = tokens::settings(file, self.files);
        let stem = file.path.with_extension("").with_extension("");
        let type_name = stem.file_name().unwrap_or_default().to_string_lossy();
        let mut root = root.clone();
        root.children.iter_mut().for_each(|element| drop_computed_flags(element, found));

        let mut loaded = Problems::default();
        Declarations::default().read(&root, Some(&type_name), &settings, &[], &[], &mut loaded);
        if root.name == "component" {
            self.port.declare(&root, Some(&type_name));
        } else {
            let mut ours = root.clone();
            ours.children.retain(|element| self.is_built_in(element));
            let container = install(self.built_in.modules.clone(), Some(&ours), &settings, &mut loaded);
            for element in &root.children {
                let name = element.attribute("name").map(|name| Name::new(&name.value));
                let is_installed = name.as_ref().is_some_and(|name| container.component(name).is_some());
                let is_renamed = element.name != "component" || element.attribute("class").is_some();
                let is_missing = is_renamed && name.is_some_and(|name| !name.as_str().starts_with("seam."));
                if is_installed || element.name == "factory" || counterparts::converts_entities(element) {
                    self.port.provide(element);
                } else if is_missing || !self.is_built_in(element) {
                    self.port.declare(element, None);
                }
            }
            declared_twice(&root, found);
        }
        tokens::report(&root, Some(&settings), &loaded, found);
        root.descendants().for_each(|element| self.port.mention_all(element, self.built_in));
    }

    fn is_built_in(&self, element: &Element) -> bool {
        let is_package = |package: &str| PACKAGES.split(' ').any(|known| known == package);
        let is_seams =
            |name: &str| name.strip_prefix("seam.").and_then(|rest| rest.split('.').next()).is_some_and(is_package);
        let written = |attribute| element.attribute(attribute).map(|written| Name::new(written.value.trim()));
        match (written("class"), written("name")) {
            (Some(class), _) => is_seams(class.as_str()),
            (None, Some(name)) if element.name == "component" => is_seams(self.built_in.full_name(&name).as_str()),
            _ => seam_namespace(&element.namespace).is_some_and(is_package),
        }
    }
}

/// Installs the framework's components, configured by `root`. Only the installer's problems are kept.
fn install(
    modules: Vec<&'static str>,
    root: Option<&Element>,
    settings: &Config,
    problems: &mut Problems,
) -> Container {
    let defaults = xml::read("<seam>/components.xml", include_bytes!("../../../components.xml")).ok();
    let mut declarations = Declarations::default();
    for root in defaults.iter().chain(root) {
        declarations.read(root, None, settings, &[], &[], &mut Problems::default());
    }
    let blueprint = Blueprint {
        modules,
        declarations,
        aspects: data::ASPECTS.into_iter().chain(conversation::ASPECTS).chain(security::ASPECTS).collect(),
        functions: security::functions().into_iter().chain([crate::i18n::function()]).collect(),
        scopes: Vec::new(),
        config: Config::default(),
        clock: Arc::new(SystemClock),
    };
    blueprint.assemble(problems)
}

/// Seam's schema allows an expression, `0` or `1` for these, and Seam took each for false.
fn drop_computed_flags(element: &mut Element, found: &mut Problems) {
    element.attributes.retain(|attribute| {
        let (name, value) = (&attribute.name, attribute.value.trim());
        let is_flag = matches!(name.as_str(), "installed" | "auto-create" | "startup");
        let is_computed = is_flag && (value.starts_with("#{") || matches!(value, "0" | "1"));
        if is_computed {
            let problem = Problem::error(format!("`{name}` must be `true` or `false`")).at(&attribute.value_place);
            found.push(super::leniency::accepted(&problem));
        }
        !is_computed
    });
}

fn declared_twice(root: &Element, found: &mut Problems) {
    let mut seen = HashMap::new();
    let is_plain = |element: &&Element| {
        let configures = element.name == "component" && element.attribute("class").is_none();
        !configures && element.attribute("installed").or(element.attribute("precedence")).is_none()
    };
    for name in root.children.iter().filter(is_plain).filter_map(|element| element.attribute("name")) {
        if let Some(earlier) = seen.insert(name.value.trim(), &name.value_place) {
            let hint = format!("only one takes effect; rename or remove this or the one on line {}", earlier.line());
            let problem = Problem::warning(format!("`{}` is declared twice", name.value));
            found.push(problem.at(&name.value_place).with_hint(hint));
        }
    }
}
