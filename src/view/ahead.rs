//! Finds the variables that a view is sure to read and that an `async` factory makes.
//!
//! Fetching them before the first pass spares a pass for each.

use std::collections::{HashMap, HashSet};

use super::Views;
use crate::reflect::Name;

/// What a template comes to outside any condition or loop, in order.
#[derive(Default)]
pub(crate) struct Certain {
    pub(super) top: Vec<Met>,
    pub(super) blocks: HashMap<String, Vec<Met>>,
    /// A table may assign to what a factory reads.
    pub(super) has_table: bool,
}

pub(super) enum Met {
    Variable(Name),
    Include(String),
    Block(String),
}

impl Views {
    /// By template, for those that have any.
    pub(super) fn find_certain(&self) -> HashMap<String, Vec<Name>> {
        let of = |template: &String| Some((template.clone(), self.certain_in(template)?));
        // Which layout a page gets is not known before the request.
        self.outlines.keys().filter(|_| self.themed.is_empty()).filter_map(of).collect()
    }

    fn certain_in(&self, template: &str) -> Option<Vec<Name>> {
        let mut found = Vec::new();
        self.gather(template, &mut found, &mut HashSet::new());
        found.first()?;
        for outline in self.reach(template).into_iter().filter_map(|name| self.outlines.get(name)) {
            let is_own = |name: &Name| outline.sets.iter().any(|(own, _)| Name::new(own) == *name);
            found.retain(|name| !outline.certain.has_table && !is_own(name));
        }
        Some(found)
    }

    fn gather<'a>(&'a self, template: &'a str, found: &mut Vec<Name>, seen: &mut HashSet<(&'a str, &'a str)>) {
        let names = std::iter::once(template).chain(self.layouts(template));
        let chain: Vec<&Certain> = names.filter_map(|name| Some(&self.outlines.get(name)?.certain)).collect();
        let mut due: Vec<&Met> = chain.last().into_iter().flat_map(|root| root.top.iter().rev()).collect();
        while let Some(met) = due.pop() {
            match met {
                Met::Variable(name) if !found.contains(name) => found.push(name.clone()),
                Met::Include(file) if seen.insert((file, "")) => self.gather(file, found, seen),
                Met::Block(name) if seen.insert((template, name)) => {
                    due.extend(chain.iter().find_map(|it| it.blocks.get(name)).into_iter().flatten().rev());
                }
                _ => {}
            }
        }
    }
}
