//! The resolver that grants what a store holds for the user or their roles.

use std::any::TypeId;

use super::store::Store;
use super::{Permission, PermissionResolver, Target, chain};
use crate::container::{Contexts, Use};
use crate::diagnostic::Result;
use crate::el::Expression;
use crate::reflect::Name;
use crate::security::{Identity, IdentityManager};
use crate::{component, methods};

pub(super) const NAME: &str = "seam.security.persistentPermissionResolver";

/// `<security:persistent-permission-resolver>`.
#[component(name = "seam.security.persistentPermissionResolver", scope = stateless, precedence = built_in)]
#[derive(Default)]
pub(super) struct PersistentPermissionResolver {
    #[reflect(read_only)]
    pub permission_store: Option<Expression>,
}

pub(super) fn is_built_in(contexts: &Contexts, name: &Name) -> bool {
    contexts.container().of_type(TypeId::of::<PersistentPermissionResolver>()).contains(name)
}

#[methods]
impl PermissionResolver for PersistentPermissionResolver {
    async fn has_permission(&self, target: Target, action: &str, identity: Use<Identity>) -> Result<bool> {
        Ok(self.has_permissions(vec![target], action, identity).await? == [true])
    }

    async fn has_permissions(&self, targets: Vec<Target>, action: &str, identity: Use<Identity>) -> Result<Vec<bool>> {
        let contexts = &identity.0;
        let (Some(user), Some(store)) = (identity.principal(), Store::find(contexts, &self.permission_store).await?)
        else {
            return Ok(vec![false; targets.len()]);
        };
        let lists = store.list(&targets, Some(action)).await?;
        let (mut answers, mut conditional) = (Vec::with_capacity(lists.len()), None);
        for (target, list) in targets.iter().zip(lists) {
            let (roles, users): (Vec<Permission>, _) = list.into_iter().partition(|each| each.recipient.is_role);
            let mut is_granted = users.iter().any(|each| each.recipient.name == user.name);
            if !is_granted && !roles.is_empty() {
                if conditional.is_none() {
                    conditional = Some(IdentityManager::of(contexts).conditional_roles().await?);
                }
                let is_conditional = |role: &&String| conditional.iter().any(|names| names.contains(*role));
                let (asked, plain): (Vec<_>, Vec<_>) =
                    roles.iter().map(|each| &each.recipient.name).partition(is_conditional);
                is_granted = plain.into_iter().any(|role| user.roles.contains(role))
                    || is_any_conferred(contexts, &asked, target, action).await?;
            }
            answers.push(is_granted);
        }
        Ok(answers)
    }
}

async fn is_any_conferred(contexts: &Contexts, roles: &[&String], target: &Target, action: &str) -> Result<bool> {
    let chains = chain::of(contexts).await?;
    for role in roles {
        for resolver in &chains.known {
            if resolver.confers(contexts, role, target, action).await? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
