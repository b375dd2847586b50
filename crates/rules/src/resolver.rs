//! Decides permissions by the security rules.
//!
//! Each check fires on a memory of its own, so nothing that it or its rules add reaches the next.
//! Any failure is an error, which denies, even if the rule base's handler lets it pass.

use std::collections::{BTreeMap, BTreeSet};

use seam::prelude::*;
use seam::{IdentityManager, Name, PermissionResolver, Target, Value};

use crate::base::Engine;
use crate::engine::Memory;
use crate::facts::{PermissionCheck, Principal, Role, RoleCheck};
use crate::hooks::component_in;
use crate::security_context::SecurityContext;
use crate::working_memory::each;

pub(crate) const DEFAULT_BASE: &str = "securityRules";
/// How many variables the rules of one check may `require`.
const MOST_REQUIRED: usize = 32;

/// `<security:rule-based-permission-resolver>`.
#[component(name = "seam.security.ruleBasedPermissionResolver", scope = stateless, precedence = built_in)]
#[derive(Default)]
pub(crate) struct RuleBasedPermissionResolver {
    pub security_rules: Option<Expression>,
    contexts: Use<Contexts>,
}

#[methods]
impl PermissionResolver for RuleBasedPermissionResolver {
    async fn has_permission(&self, target: Target, action: &str, identity: Use<Identity>) -> Result<bool> {
        let Some(judge) = self.judge(&identity).await? else { return Ok(false) };
        judge.decide(&target, action, None).await
    }

    async fn has_permissions(&self, targets: Vec<Target>, action: &str, identity: Use<Identity>) -> Result<Vec<bool>> {
        let Some(judge) = self.judge(&identity).await? else { return Ok(vec![false; targets.len()]) };
        let mut answers = Vec::with_capacity(targets.len());
        for target in &targets {
            answers.push(judge.decide(target, action, None).await?);
        }
        Ok(answers)
    }

    async fn confers_role(&self, role: &str, target: Target, action: &str, identity: Use<Identity>) -> Result<bool> {
        let Some(judge) = self.judge(&identity).await? else { return Ok(false) };
        judge.decide(&target, action, Some(role)).await
    }
}

impl RuleBasedPermissionResolver {
    /// `None` if there are no security rules.
    async fn judge(&self, identity: &Identity) -> Result<Option<Judge<'_>>> {
        let name = self.security_rules.as_ref().map_or_else(|| Ok(Name::new(DEFAULT_BASE)), component_in)?;
        let Some(engine) = Engine::named(&name, Vec::new(), &self.contexts)? else { return Ok(None) };
        let username = identity.username();
        let mut memory = SecurityContext::facts(&self.contexts, username.as_ref()).await?;
        let mut user = Value::Null;
        if let Some(name) = username {
            memory.add(Principal { name }.into_value())?;
            user = self.contexts.component::<IdentityManager>()?.current_user_entity().await?;
        }
        let roles: BTreeMap<String, bool> = self.contexts.lookup("seam.web.isUserInRole").await?;
        for name in roles.into_keys() {
            memory.add(Role { name }.into_value())?;
        }
        if !user.is_null() {
            memory.insert(user.clone())?;
        }
        Ok(Some(Judge { engine, memory, user, contexts: &self.contexts }))
    }
}

/// The rules, and the facts about the user, which all the checks of a batch share.
struct Judge<'a> {
    engine: Engine,
    memory: Memory,
    user: Value,
    contexts: &'a Contexts,
}

impl Judge<'_> {
    /// Whether the rules grant the permission, or if `role` is given, that role for this check.
    async fn decide(&self, target: &Target, action: &str, role: Option<&str>) -> Result<bool> {
        let (mut memory, name) = (self.memory.clone(), target.name().map(str::to_owned));
        let target = if let Target::Object(object) = target { object.clone() } else { name.clone().into_value() };
        // Beside the user's own row, which a form's edited copy of it must not replace.
        if target.data_type().is_some() {
            memory.add(target.clone())?;
        }
        let (action, user, required) = (action.to_owned(), self.user.clone(), BTreeSet::new());
        let check =
            memory.add(PermissionCheck { target, name, action, user, granted: false, required }.into_value())?.id;
        let role = role.map(|name| memory.add(RoleCheck { name: name.to_owned(), granted: false }.into_value()));
        let role = role.transpose()?.map(|change| change.id);

        let mut supplied = BTreeSet::new();
        loop {
            if let Some(error) = self.engine.fire(&mut memory, self.contexts).await?.excused {
                return Err(error);
            }
            let fact = |id| memory.get(id).map(|fact| &fact.value);
            let check = fact(check).and_then(Value::downcast_ref::<PermissionCheck>);
            let wanted: Vec<String> = check.iter().flat_map(|it| it.required.difference(&supplied)).cloned().collect();
            if wanted.is_empty() {
                return Ok(match role {
                    Some(role) => fact(role).and_then(Value::downcast_ref::<RoleCheck>).is_some_and(|it| it.granted),
                    None => check.is_some_and(|check| check.granted),
                });
            }
            if supplied.len() + wanted.len() > MOST_REQUIRED {
                return Err(Error::msg(format!("the rules of one check require more than {MOST_REQUIRED} variables")));
            }
            for name in wanted {
                for fact in each(self.contexts.lookup(&name).await?) {
                    memory.add(fact).map_err(|error| error.context(format!("the required variable `{name}`")))?;
                }
                supplied.insert(name);
            }
        }
    }
}
