//! Answers the data layer's questions about the rows of restricted entities.

use super::Identity;
use crate::container::Contexts;
use crate::data::{Guard, Rule};
use crate::reflect::{Name, Value};

/// What a restriction's expression calls the row.
pub(crate) const ROW: &str = "entity";

pub(crate) const GUARD: Guard = Guard {
    standing,
    is_borrowed: |contexts| Identity::of(contexts).is_running_as(),
    permits: |contexts, rule, rows| Box::pin(permits(contexts, rule, rows)),
    deny: |contexts, needed| Box::pin(async move { Identity::of(contexts).denial(needed).await }),
};

fn standing(contexts: &Contexts) -> Option<String> {
    let identity = Some(Identity::of(contexts)).filter(|identity| !identity.passes_every_check())?;
    Some(format!("{:?}", identity.principal().map(|user| (user.name, user.roles))))
}

async fn permits(contexts: &Contexts, rule: &Rule, rows: &[Value]) -> Vec<bool> {
    let identity = Identity::of(contexts);
    let Some(condition) = &rule.condition else { return identity.permitted(rows, rule.operation).await };
    let mut answers = Vec::with_capacity(rows.len());
    // One by one: while a factory is running for one row, its variable would be null for the others.
    for row in rows {
        answers.push(identity.satisfies(condition, &[(Name::stored(ROW), row.clone().into())]).await);
    }
    answers
}
