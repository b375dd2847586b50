//! Mistakes in the element of a provider or a directory.

use crate::container::{Component, Contexts};
use crate::diagnostic::{Error, Problem, Problems};

/// What is wrong with one property of an element. It never holds a secret's value.
pub(in crate::security) struct Mistake {
    property: &'static str,
    problem: Problem,
}

impl Mistake {
    pub fn error(property: &'static str, what: &str, hint: &str) -> Self {
        Self { property, problem: Problem::error(format!("`{property}` {what}")).with_hint(hint) }
    }

    pub fn warning(property: &'static str, what: &str, hint: &str) -> Self {
        Self { property, problem: Problem::warning(format!("`{property}` {what}")).with_hint(hint) }
    }

    /// The value of a property that has no default.
    pub fn require<'a>(property: &'static str, value: &'a str, hint: &str) -> Result<&'a str, Self> {
        Some(value).filter(|value| !value.trim().is_empty()).ok_or_else(|| Self::error(property, "is missing", hint))
    }

    pub fn into_error(self) -> Error {
        Error::msg(self.problem.what())
    }
}

/// An expression may need a running application, so a component that has one is checked at its first use.
pub(super) async fn report(contexts: &Contexts, component: &Component, problems: &mut Problems) {
    if !component.is_constant() {
        return;
    }
    let found = match &contexts.instance_of(component).await.map(|instance| instance.value()) {
        #[cfg(feature = "openid")]
        Ok(value) if let Some(provider) = value.downcast_ref::<super::Provider>() => {
            provider.mistakes(&contexts.container().config)
        }
        #[cfg(feature = "ldap")]
        Ok(value) if let Some(store) = value.downcast_ref::<super::LdapIdentityStore>() => store.mistakes(),
        _ => Vec::new(),
    };
    for Mistake { property, problem } in found {
        problems.push(problem.at(component.place_of(property).unwrap_or(&component.place)));
    }
}
