//! Every context variable that something can set, with its types.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use super::expressions::{NoLocals, Typer};
use super::members::returned;
use super::names::{Missing, Names};
use super::types::{Kind, Types};
use crate::container::{Container, Supplier};
use crate::diagnostic::{Problem, Problems};
use crate::el::ast::Node;
use crate::el::{Expression, Role};
use crate::i18n::Shelf;
use crate::reflect::{Name, Type};

/// What the framework's own code sets.
const BUILT_IN: [&str; 3] = ["seam.handledException", "seam.caughtException", "seam.security.principal"];

pub(super) struct Variables<'a> {
    pub container: &'a Container,
    suppliers: BTreeMap<Name, Vec<Supplier>>,
    /// Those that code sets by name.
    pub from_code: Names,
    /// The events that something raises. Expressions add to them as they are checked.
    pub raised: RefCell<Names>,
    /// Expressions add to these too.
    pub roles: RefCell<super::roles::Roles>,
    /// Whether a file failed to load, and may have held more.
    pub has_gaps: bool,
    types: RefCell<HashMap<Name, Types>>,
}

impl<'a> Variables<'a> {
    pub fn new(container: &'a Container, has_gaps: bool) -> Self {
        let (suppliers, from_code, raised, roles, types) = Default::default();
        let mut variables = Self { container, suppliers, from_code, raised, roles, has_gaps, types };
        let set_by_code = BUILT_IN.iter().chain(crate::security::users::variables(container));
        set_by_code.for_each(|name| variables.add(Name::new(name), Supplier::Typed(Type::Any)));
        variables
    }

    pub fn add(&mut self, name: Name, supplier: Supplier) {
        self.suppliers.entry(name).or_default().push(supplier);
    }

    /// Assigning to `#{name}` makes the variable if nothing else has.
    pub fn add_target(&mut self, expression: &Expression) {
        if let Some(Node::Variable(name)) = expression.node()
            && self.find(name).is_none()
        {
            self.add(name.clone(), Supplier::Untyped);
            self.types.get_mut().clear();
        }
    }

    /// What a name in an expression may give.
    pub fn find(&self, name: &Name) -> Option<Types> {
        // The built-in of such a name has every member, and would hide each slip about the application's own.
        let own = Shelf::named(name.as_str()).and_then(|_| self.exactly(name));
        own.or_else(|| self.among(self.container.meanings(name)))
    }

    pub fn among(&self, names: impl IntoIterator<Item = Name>) -> Option<Types> {
        names.into_iter().filter_map(|name| self.exactly(&name)).reduce(Types::or)
    }

    fn exactly(&self, name: &Name) -> Option<Types> {
        if self.from_code.has(name) && !self.suppliers.get(name).into_iter().flatten().any(Supplier::is_declared) {
            return Some(Types::any());
        }
        let suppliers = self.suppliers.get(name)?;
        if let Some(known) = self.types.borrow().get(name) {
            return Some(known.clone());
        }
        // A factory may name its own variable.
        self.types.borrow_mut().insert(name.clone(), Types::any());
        let of = |expression, role| Typer::new(self, &NoLocals, &mut Problems::default()).check(expression, role);
        let supplied = suppliers.iter().map(|supplier| match supplier {
            Supplier::Typed(ty) | Supplier::Declared(ty) => (*ty).into(),
            Supplier::Extending(owner, entity) => Kind::Extending(owner, *entity).into(),
            Supplier::Method(owner, method) => returned(self.container, owner, method),
            Supplier::Read(expression) => of(expression, Role::Value),
            Supplier::Invoked(expression) => of(expression, Role::Action),
            Supplier::Untyped => Types::default(),
        });
        let types = Some(supplied.collect::<Types>()).filter(|types| !types.is_unknown()).unwrap_or_else(Types::any);
        self.types.borrow_mut().insert(name.clone(), types.clone());
        Some(types)
    }

    pub fn full_names(&self) -> impl Iterator<Item = &Name> {
        self.suppliers.keys().chain(self.from_code.iter())
    }

    /// Each variable by its full name, and by its last part where that finds it.
    pub fn names(&self) -> Vec<Name> {
        let short = |name: &Name| {
            let last = Name::new(name.as_str().rsplit_once('.')?.1);
            self.container.meanings(&last).contains(name).then_some(last)
        };
        self.full_names().flat_map(|name| [Some(name.clone()), short(name)]).flatten().collect()
    }

    /// What to say of a name that is no variable. `known` are spelt as the writer would.
    pub fn missing(&self, written: &str, known: &[String], is_optional: bool) -> Option<Problem> {
        Missing {
            what: format!("there is no component or variable `{written}`"),
            written,
            is_in_doubt: self.from_code.is_open || is_optional,
            advice: "no component, factory or outjection supplies it; if other code does, say so with `App::variable`",
        }
        .judge(known)
        .filter(|problem| !(self.has_gaps && problem.is_warning()))
    }
}
