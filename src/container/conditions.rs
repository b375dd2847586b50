//! The conditions on which a component is installed: debug mode, and its dependencies.

use std::any::TypeId;
use std::collections::{HashMap, HashSet};

use super::Component;
use super::declarations::Declared;
use super::properties::{Given, Item};
use super::spec::{Dependency, MethodsSpec};
use crate::config::{Config, Stage};
use crate::reflect::Name;

/// Whether debug mode is on, as far as can be told before any component exists.
pub(super) fn is_debug(declared: &[Declared], config: &Config) -> bool {
    let set = ["debug", "seam.core.init.debug", "init.debug"].into_iter().find_map(|key| config.get(key).ok()?);
    let is_init =
        |each: &&Declared| each.implied_name().is_some_and(|name| matches!(name.as_str(), "seam.core.init" | "init"));
    let written = declared.iter().filter(is_init).flat_map(|init| &init.properties).rev().find_map(|property| {
        let (name, _, Given::One(Item(value))) = property else { return None };
        Some(value.as_literal().filter(|_| name.as_str() == "debug")?.trim().eq_ignore_ascii_case("true"))
    });
    set.or(written).unwrap_or(config.stage() == Stage::Development)
}

/// Removes the candidates that lack a dependency, and gives their names. Components that need
/// only each other stay. `is_off` says whether `components.xml` switches a name off.
pub(super) fn drop_unsatisfied(candidates: &mut Vec<Component>, is_off: impl Fn(&Name) -> bool) -> Vec<Name> {
    let mut dropped = Vec::new();
    if candidates.iter().all(|candidate| candidate.spec.dependencies.is_empty()) {
        return dropped;
    }
    loop {
        let possible = || candidates.iter().filter(|candidate| !is_off(&candidate.name));
        let best = highest_precedences(possible());
        let wins = |one: &&Component| best[&one.name] == one.precedence;
        // First those that nothing could satisfy, since each may uncover a type that it outranked.
        let mut offer = Offer::of(possible());
        if candidates.iter().all(|candidate| offer.satisfies(candidate)) {
            offer = Offer::of(possible().filter(wins));
        }
        let before = dropped.len();
        dropped.extend(candidates.extract_if(.., |candidate| !offer.satisfies(candidate)).map(|gone| gone.name));
        if dropped.len() == before {
            return dropped;
        }
    }
}

/// The precedence that wins each name.
pub(super) fn highest_precedences<'a>(candidates: impl IntoIterator<Item = &'a Component>) -> HashMap<Name, u8> {
    let mut best: HashMap<Name, u8> = HashMap::new();
    for candidate in candidates {
        let best = best.entry(candidate.name.clone()).or_default();
        *best = candidate.precedence.max(*best);
    }
    best
}

/// The names, types and traits of some components.
struct Offer {
    names: HashSet<Name>,
    types: HashSet<TypeId>,
}

impl Offer {
    fn of<'a>(components: impl Iterator<Item = &'a Component>) -> Self {
        let (names, mut types): (_, HashSet<_>) = components.map(|each| (each.name.clone(), each.info.id)).unzip();
        for block in inventory::iter::<MethodsSpec>() {
            let is_offered = (block.owner)().info().is_some_and(|owner| types.contains(&owner.id));
            types.extend(block.implements.filter(|_| is_offered));
        }
        Self { names, types }
    }

    fn satisfies(&self, candidate: &Component) -> bool {
        candidate.spec.dependencies.iter().all(|dependency| match dependency {
            Dependency::Name(name) => self.names.contains(&Name::new(name)),
            Dependency::Type(id) => self.types.contains(id),
        })
    }
}
