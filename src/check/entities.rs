//! Checks the expressions of restricted entities, in which the row is a variable.

use super::expressions::{Locals, Typer};
use super::types::Types;
use super::variables::Variables;
use super::whole::Whole;
use crate::container::is_under;
use crate::diagnostic::Problems;
use crate::el::Role;
use crate::reflect::{Name, Type};
use crate::security;

pub(super) fn check(whole: &Whole<'_>, variables: &Variables<'_>, problems: &mut Problems) {
    let is_own =
        |ty: &Type| ty.info().is_some_and(|info| whole.modules.iter().any(|(path, _)| is_under(info.path, path)));
    let mut own: Vec<_> = crate::data::conditions().filter(|(ty, _)| is_own(ty)).collect();
    own.sort_by_key(|(ty, condition)| (ty.info().map(|info| info.path), condition.text()));
    own.dedup_by_key(|(ty, condition)| (ty.info().map(|info| info.path), condition.text()));
    for (ty, condition) in own {
        if problems.keep(condition.parts()).is_some() {
            whole.container.check_functions(condition, problems);
            Typer::new(variables, &Row(ty), problems).check(condition, Role::Condition);
        }
    }
}

struct Row(Type);

impl Locals for Row {
    fn find(&self, name: &Name) -> Option<(Types, bool)> {
        (name.as_str() == security::ROW).then(|| (self.0.into(), true))
    }

    fn names(&self) -> Vec<String> {
        vec![security::ROW.to_owned()]
    }
}
