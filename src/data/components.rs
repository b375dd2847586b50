//! The built-in components that configure data access, or offer it to expressions.

use super::{Delegate, EntityManager, Transaction, TransactionStatus};
use crate::container::{Contexts, Use};
use crate::diagnostic::Result;
use crate::el::Expression;
use crate::el::ast::Node;
use crate::reflect::Name;
use crate::{component, methods};

/// `<persistence:managed-persistence-context>`: one database, under the component's name.
#[component(name = "seam.persistence.managedPersistenceContext", scope = conversation, precedence = built_in, installed = false)]
#[derive(Default)]
pub(super) struct ManagedPersistenceContext {
    /// Unset, it is the setting `database.url`.
    #[reflect(secret)]
    #[serde(skip)]
    pub url: Option<String>,
    #[serde(skip)]
    pub filters: Vec<Expression>,
}

#[methods(no_handle)]
impl ManagedPersistenceContext {
    pub async fn flush(&self, contexts: Use<Contexts>) -> Result<()> {
        running(&contexts)?.flush().await
    }

    pub fn clear(&self, contexts: Use<Contexts>) -> Result<()> {
        running(&contexts).map(|manager| manager.clear())
    }

    pub fn is_dirty(&self, contexts: Use<Contexts>) -> Result<bool> {
        running(&contexts)?.is_dirty()
    }

    pub fn delegate(&self, contexts: Use<Contexts>) -> Result<Delegate> {
        running(&contexts).map(|manager| manager.delegate())
    }
}

pub(super) fn is_persistence_context(component: &crate::container::Component) -> bool {
    component.info.id == std::any::TypeId::of::<ManagedPersistenceContext>()
}

fn running(contexts: &Contexts) -> Result<EntityManager> {
    EntityManager::named(contexts, contexts.running_component().as_ref())
}

/// The component that a property refers to, as `#{name}` or `name`.
pub(crate) fn named_by(reference: &Expression) -> Option<Name> {
    match reference.node() {
        Some(Node::Variable(name) | Node::Member { dotted: Some(name), .. }) => Some(name.clone()),
        _ => reference.as_literal().map(Name::new),
    }
}

/// `<transaction:no-transaction/>`: each statement commits alone.
#[component(name = "seam.transaction.noTransaction", scope = application, precedence = built_in, installed = false)]
#[derive(Default)]
pub(super) struct NoTransaction {}

/// `<transaction:entity-transaction>`: the database on which a transaction opens first.
#[component(name = "seam.transaction.entityTransaction", scope = application, precedence = built_in, installed = false)]
pub(super) struct EntityTransaction {
    pub entity_manager: Expression,
}

impl Default for EntityTransaction {
    fn default() -> Self {
        Self { entity_manager: Expression::literal("entityManager") }
    }
}

/// `transaction`, for expressions.
#[component(name = "seam.transaction.transaction", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct TransactionComponent {}

#[methods(no_handle)]
impl TransactionComponent {
    pub async fn begin(&self, transaction: Use<Transaction>) -> Result<()> {
        transaction.begin().await
    }

    pub async fn commit(&self, transaction: Use<Transaction>) -> Result<()> {
        transaction.commit().await
    }

    pub async fn rollback(&self, transaction: Use<Transaction>) -> Result<()> {
        transaction.rollback().await
    }

    pub fn set_rollback_only(&self, transaction: Use<Transaction>) {
        transaction.set_rollback_only();
    }

    pub fn status(&self, transaction: Use<Transaction>) -> TransactionStatus {
        transaction.status()
    }

    pub fn is_active(&self, transaction: Use<Transaction>) -> bool {
        transaction.is_active()
    }

    pub fn is_marked_rollback(&self, transaction: Use<Transaction>) -> bool {
        transaction.is_rollback_only()
    }
}
