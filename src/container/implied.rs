//! What a declaration's class or element says of the component that it means.

use super::declarations::{Declared, Kind};
use super::namespaces::reason_to_skip;
use crate::reflect::Name;

impl Declared {
    /// The component that it configures, as far as that shows without the application's types.
    pub(super) fn implied_name(&self) -> Option<Name> {
        let name = match &self.kind {
            Kind::Existing => self.name.clone(),
            #[cfg(feature = "testing")]
            Kind::Mock(_) => None,
            Kind::Class(class) => {
                class.strip_prefix("org.jboss.seam.").filter(|rest| !rest.starts_with("example.")).map(java_built_in)
            }
            Kind::Element(namespace, element) => Some(namespace.component_name(element)),
        }?;
        // There is one kind of persistence context here, and so one kind of Home and of Query.
        let plain = name.as_str().strip_prefix("seam.framework.hibernateEntity");
        Some(plain.map(|kind| Name::new(&format!("seam.framework.entity{kind}"))).unwrap_or(name))
    }

    /// Whether a property will be skipped with a warning, so that its value deserves no second one.
    pub(super) fn skips(&self, property: &Name) -> bool {
        self.implied_name().is_some_and(|name| reason_to_skip(&format!("{name}.{property}")).is_some())
    }
}

/// `core.Init` is `seam.core.init`.
fn java_built_in(class: &str) -> Name {
    let (package, simple) = class.rsplit_once('.').unwrap_or(("", class));
    let mut letters = simple.chars();
    let first: String = letters.next().into_iter().flat_map(char::to_lowercase).collect();
    Name::new(&format!("seam.{package}.{first}{}", letters.as_str()))
}
