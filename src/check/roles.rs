//! Finds the roles that are asked about, but that nobody can have.
//!
//! It says nothing unless it knows them all: because `security.roles` lists them, or because each one
//! is given by name in code that it has read.

use std::any::TypeId;
use std::collections::BTreeSet;

use super::names::Missing;
use super::whole::Whole;
use crate::container::spec::{Marker, Subject};
use crate::container::{Contexts, Survey, is_under};
use crate::diagnostic::{Place, Problems};
use crate::el::Expression;
use crate::el::ast::Node;
use crate::reflect::Name;
use crate::security::{self, Identity};

#[derive(Default)]
pub(super) struct Roles {
    given: BTreeSet<String>,
    is_declared: bool,
    /// Whether there may be roles that no text names.
    is_open: bool,
    asked: Vec<(String, Place)>,
}

impl Roles {
    pub fn of(whole: &Whole<'_>, survey: &Survey, has_gaps: bool) -> Self {
        let container = whole.container;
        let declared = container.config.get::<String>("security.roles").ok().flatten().unwrap_or_default();
        let given: BTreeSet<String> =
            declared.split(',').map(str::trim).filter(|role| !role.is_empty()).map(str::to_owned).collect();
        let is_open = has_gaps || security::users::has_store(container);
        let mut roles = Self { is_declared: !given.is_empty(), given, is_open, asked: Vec::new() };
        let means = [TypeId::of::<Identity>(), TypeId::of::<Contexts>()];
        for (path, knowledge) in &whole.modules {
            roles.is_open |= knowledge.mentions.is_none() || survey.has_unread_use(path, &means);
            knowledge.mentions.iter().flat_map(|mentions| mentions.roles).for_each(|role| roles.give(role));
            let own = container.components().filter(|component| is_under(component.info.path, path));
            own.for_each(|component| roles.ask_typed(component.markers()));
        }
        survey.methods.iter().for_each(|(_, method)| roles.ask_typed(method.markers));
        let named = whole.views.outlines().values().flat_map(|outline| &outline.roles);
        named.for_each(|(role, place)| roles.ask(role, place));
        let paths = whole.views.outlines().values().flat_map(|outline| &outline.paths);
        for path in paths.filter(|path| Name::new(&path.root.text).as_str() == "isUserInRole") {
            path.members.first().into_iter().flatten().for_each(|role| roles.ask(&role.text, &role.place));
        }
        roles
    }

    /// A final `*` stands for a name that is computed.
    fn give(&mut self, role: &str) {
        match role.ends_with('*') {
            true => self.is_open = true,
            false => drop(self.given.insert(role.to_owned())),
        }
    }

    pub fn ask(&mut self, role: &str, place: &Place) {
        self.asked.push((role.to_owned(), place.clone()));
    }

    fn ask_typed(&mut self, markers: &[Marker]) {
        let all = markers.iter().flat_map(|marker| marker.requirements);
        all.filter(|check| matches!(check.subject, Subject::Role))
            .for_each(|check| self.ask(&(check.name)(), &check.place));
    }

    /// Notes the roles that an expression names.
    pub fn note(&mut self, expression: &Expression) {
        expression.visit(|node| {
            let asked = match node {
                Node::Function { name, arguments } if name.as_str() == "s:hasRole" => literal(arguments),
                Node::Call { base, name, arguments } => match name.as_str() {
                    "hasRole" | "checkRole" if names(base, "identity") => literal(arguments),
                    "addRole" => return self.give(literal(arguments).unwrap_or("*")),
                    _ => None,
                },
                Node::Index { base, key } if names(base, "isUserInRole") => literal(std::slice::from_ref(key)),
                Node::Member { base, written, .. } if names(base, "isUserInRole") => Some(&**written),
                _ => None,
            };
            if let Some((role, place)) = asked.zip(expression.place()) {
                let (text, quoted) = (expression.text(), format!("'{role}'"));
                let at = text.find(&quoted).map(|at| at + 1).or_else(|| text.find(role)).unwrap_or(0);
                self.ask(role, &place.after(at).seek(role));
            }
        });
    }

    /// `None` unless they are all known.
    pub fn known(&self) -> Option<&BTreeSet<String>> {
        (self.is_declared || !(self.is_open || self.given.is_empty())).then_some(&self.given)
    }

    pub fn check(&self, problems: &mut Problems) {
        let Some(known) = self.known() else { return };
        let (listed, mut seen) = (known.iter().collect::<Vec<_>>(), BTreeSet::new());
        for (role, place) in self.asked.iter().filter(|(role, _)| !known.contains(role)) {
            let (what, advice) = match self.is_declared {
                true => (format!("there is no role `{role}`"), "add it to the setting `security.roles`"),
                false => (
                    format!("nothing gives the role `{role}`"),
                    "give it with `add_role`, or list it in `security.roles`",
                ),
            };
            let problem = Missing { what, written: role, is_in_doubt: false, advice }.judge(&listed);
            // An expression is followed more than once.
            let problem = problem.filter(|_| seen.insert((role, place.to_string())));
            problem.into_iter().for_each(|problem| problems.push(problem.at(place)));
        }
    }
}

fn names(node: &Node, variable: &str) -> bool {
    matches!(node, Node::Variable(name) if name.as_str() == variable)
}

fn literal(arguments: &[Node]) -> Option<&str> {
    if let [Node::Text(text)] = arguments { Some(text) } else { None }
}
