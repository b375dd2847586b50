//! Puts one type in the place of a component, for a single test.

use std::any::TypeId;

use super::candidates::Candidates;
use super::declarations::{Declarations, Declared, Kind};
use super::spec::ComponentSpec;
use crate::diagnostic::{Problem, Problems, suggest};
use crate::reflect::Name;

impl Declarations {
    /// Declares the type under its own name, above any precedence, whichever module it is in.
    pub fn mock(&mut self, id: TypeId, path: &str, problems: &mut Problems) {
        let Some(spec) = inventory::iter::<ComponentSpec>().find(|spec| spec.info().is_some_and(|info| info.id == id))
        else {
            let hint = "mark it `#[component(name = \"…\", installed = false)]`, with the name that it replaces";
            return problems.push(Problem::error(format!("the mock `{path}` is not a component")).with_hint(hint));
        };
        self.components.push(Declared { precedence: Some(u8::MAX), ..Declared::new(&spec.place, Kind::Mock(spec)) });
    }
}

/// With a misspelt name, the test would run against the real component.
pub(super) fn check_target(mock: &ComponentSpec, candidates: &Candidates) -> Result<(), Problem> {
    let names = || candidates.names();
    match mock.name.map(Name::new).filter(|own| names().all(|name| name != own)) {
        Some(name) => Err(Problem::error(format!("there is no component `{name}` for this mock to replace"))
            .at(&mock.place)
            .with_hint(suggest(name.as_str(), names()))),
        None => Ok(()),
    }
}
