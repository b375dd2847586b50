//! What a library's or application's own check can see and ask.

use super::expressions::{NoLocals, Typer};
use super::navigation::Ways;
use super::variables::Variables;
use crate::config::Config;
use crate::diagnostic::{Place, Problem, Problems, Source};
use crate::el::{Expression, Role};
use crate::reflect::Name;

/// The application, as a check added with [`Module::checked_by`](crate::Module::checked_by) sees it.
pub struct Inspection<'a> {
    pub(super) variables: &'a Variables<'a>,
    pub(super) ways: &'a Ways<'a>,
    pub(super) read: &'a dyn Fn(&str) -> Vec<File>,
    pub(super) problems: &'a mut Problems,
}

/// One of the project's files, decoded and with `\n` for its line ends.
pub struct File {
    pub(crate) name: String,
    pub(crate) source: Source,
    pub(crate) bytes: actix_web::web::Bytes,
}

impl Inspection<'_> {
    /// Adds a problem to the report. An error stops start-up.
    pub fn report(&mut self, problem: Problem) {
        self.problems.push(problem);
    }

    /// The application's settings.
    pub fn config(&self) -> &Config {
        &self.variables.container.config
    }

    /// The files of the application and its libraries whose names end so.
    pub fn files(&self, suffix: &str) -> Vec<File> {
        (self.read)(suffix)
    }

    /// Whether something is known to supply a component or variable of this name.
    pub fn has_variable(&self, name: &str) -> bool {
        self.variables.find(&Name::new(name)).is_some()
    }

    /// Reports the mistakes in a text with `#{…}` that is read, and that starts at `place`.
    pub fn value(&mut self, text: &str, place: &Place) {
        self.expression(text, place, Role::Value);
    }

    /// Reports the mistakes in an expression that is run as an action.
    pub fn action(&mut self, text: &str, place: &Place) {
        self.expression(text, place, Role::Action);
    }

    /// All the roles that a user can have; `None` if they cannot be known.
    pub fn roles(&self) -> Option<std::collections::BTreeSet<String>> {
        self.variables.roles.borrow().known().cloned()
    }

    /// Reports a role that no user can have. It says nothing if the roles cannot be known.
    pub fn check_role(&mut self, role: &str, place: &Place) {
        self.variables.roles.borrow_mut().ask(role, place);
    }

    /// Reports a view id that names no view.
    pub fn view(&mut self, id: &str, place: &Place) {
        self.ways.check_view(id, place, self.problems);
    }

    fn expression(&mut self, text: &str, place: &Place, role: Role) {
        if let Some(expression) = self.problems.keep(Expression::parse(text, place)) {
            self.variables.container.check_functions(&expression, self.problems);
            Typer::new(self.variables, &NoLocals, self.problems).check(&expression, role);
        }
    }
}

impl File {
    /// Its path within its project, such as `templates/home.html`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// All of it.
    pub fn text(&self) -> &str {
        self.source.text()
    }

    /// Its content as it is stored, for a file that is not text.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The place of a byte offset in [`text`](Self::text).
    pub fn place(&self, offset: usize) -> Place {
        self.source.place(offset)
    }
}
