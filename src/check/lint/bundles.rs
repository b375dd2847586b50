//! Tells an application's own `.properties` files from the settings of its tools and libraries.

use std::collections::HashSet;

use super::walk::{File, lower_name};
use crate::reflect::Name;
use crate::xml::Element;

/// The first word in the names of well-known files of settings.
const TOOLS: &str = "ant arquillian build c3p0 commons database datasource db ehcache gradle hibernate jboss jdbc \
    jndi liquibase local log4j log4j2 logging maven persistence pom project quartz seam simplelogger sonar velocity";

/// What is known of one application's bundles, by their names in lower case and without a locale.
pub(super) struct Bundles {
    translated: HashSet<String>,
    listed: HashSet<String>,
}

impl Bundles {
    pub fn among(files: &[File]) -> Self {
        let stems = files.iter().filter_map(|file| file.name.strip_suffix(".properties"));
        Self { translated: stems.filter_map(without_locale).map(str::to_owned).collect(), listed: HashSet::new() }
    }

    /// Notes the bundles and themes that an XML file names.
    pub fn note(&mut self, root: &Element) {
        let is_list = |name: &str| matches!(Name::new(name).as_str(), "bundle" | "bundleNames" | "availableThemes");
        for element in root.descendants() {
            let is_property =
                is_list(&element.name) || element.attribute("name").is_some_and(|name| is_list(&name.value));
            let texts = is_property.then(|| element.descendants().map(|each| &each.text)).into_iter().flatten();
            let values = element.attributes.iter().filter(|each| is_list(&each.name)).map(|each| &each.value);
            let names = texts.chain(values).flat_map(|text| text.split([',', ' ', '\t', '\n']));
            // A name with a package is that of a file in a folder.
            self.listed.extend(names.filter_map(|name| name.rsplit(['.', '/']).next()).map(str::to_lowercase));
        }
    }

    /// Whether its folder or the XML says that it is a bundle, or its name does.
    pub fn is_certain(&self, file: &File) -> bool {
        let stem = stem(file).unwrap_or_default();
        let base = without_locale(stem).unwrap_or(stem);
        let in_messages = file.path.parent().is_some_and(|folder| lower_name(folder) == "messages");
        let is_named_so = base == "messages" || (stem.contains("message") && file.name.ends_with(".properties"));
        in_messages || is_named_so || [stem, base].iter().any(|it| self.listed.contains(*it))
    }

    pub fn includes(&self, file: &File) -> bool {
        let stem = stem(file).unwrap_or_default();
        let base = without_locale(stem).unwrap_or(stem);
        let is_a_tools = TOOLS.split(' ').any(|tool| stem.split(['.', '-', '_']).next() == Some(tool));
        self.is_certain(file) || (!is_a_tools && (file.is_named || self.translated.contains(base)))
    }
}

/// Its name without the ending, if that is a bundle's.
pub(super) fn stem(file: &File) -> Option<&str> {
    file.name.strip_suffix(".properties").or_else(|| file.name.strip_suffix(".ftl"))
}

/// `labels` for `labels_de` and `labels_pt_br`.
fn without_locale(stem: &str) -> Option<&str> {
    fn shorter(stem: &str) -> Option<&str> {
        let (base, code) = stem.rsplit_once('_')?;
        (code.len() == 2 && code.bytes().all(|letter| letter.is_ascii_lowercase())).then_some(base)
    }
    shorter(stem).map(|base| shorter(base).unwrap_or(base))
}
