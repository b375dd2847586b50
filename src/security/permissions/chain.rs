//! The order in which resolvers are asked. It is made once, at start-up, and the first grant ends a check.

use std::any::TypeId;
use std::sync::{Arc, Mutex};

use indexmap::IndexMap;

use super::resolver::Resolver;
use super::{PermissionResolver, Target, persistent, store};
use crate::Reflect;
use crate::container::{Contexts, locked};
use crate::diagnostic::{Error, Problem, Result, suggest};
use crate::reflect::Name;

const CREATED: &str = "seam.security.defaultResolverChainCreated";

/// The resolvers that decide permissions, by name. An observer of `seam.security.defaultResolverChainCreated`
/// gets it at start-up, and may change it until it returns.
///
/// It starts with every installed [`PermissionResolver`] in the order of their names, and the persistent one last.
#[derive(Clone, Reflect)]
pub struct ResolverChain {
    draft: Arc<Mutex<Chains>>,
}

#[derive(Clone, Default)]
pub(super) struct Chains {
    /// Those in no chain too, since they may still confer a role.
    pub known: Vec<Resolver>,
    default: Vec<Resolver>,
    by_type: IndexMap<TypeId, Vec<Resolver>>,
}

impl ResolverChain {
    /// The default chain, in order.
    pub fn names(&self) -> Vec<String> {
        locked(&self.draft).default.iter().map(|resolver| resolver.name.to_string()).collect()
    }

    /// Appends a resolver that is not an installed component.
    pub fn add(&self, name: &str, resolver: impl PermissionResolver + Reflect) -> Result<()> {
        let (mut draft, name) = (locked(&self.draft), Name::new(name));
        if draft.named(name.as_str()).is_ok() {
            return Err(Error::msg(format!("there is a permission resolver `{name}` already")));
        }
        let resolver = Resolver { name, given: Some(resolver.into_value()) };
        draft.known.push(resolver.clone());
        draft.default.push(resolver);
        Ok(())
    }

    /// Takes a resolver out of the default chain.
    pub fn remove(&self, name: &str) -> Result<()> {
        let mut draft = locked(&self.draft);
        let name = draft.named(name)?.name;
        draft.default.retain(|resolver| resolver.name != name);
        Ok(())
    }

    /// Makes the default chain these resolvers, in this order.
    pub fn set(&self, names: &[&str]) -> Result<()> {
        let mut draft = locked(&self.draft);
        draft.default = draft.all_named(names)?;
        Ok(())
    }

    /// Gives the type `T` and its objects a chain of their own, in place of the default one.
    pub fn set_for<T: Reflect>(&self, names: &[&str]) -> Result<()> {
        let info = T::reflected_type().info().ok_or_else(|| Error::msg("only a struct or an enum can have a chain"))?;
        let mut draft = locked(&self.draft);
        let chain = draft.all_named(names)?;
        draft.by_type.insert(info.id, chain);
        Ok(())
    }
}

impl Chains {
    /// A built-in answers to its short name too.
    fn named(&self, name: &str) -> Result<Resolver> {
        let wanted = Name::new(name);
        let is_short_for = |known: &&Resolver| {
            known.name.as_str().starts_with("seam.") && known.name.as_str().rsplit('.').next() == Some(wanted.as_str())
        };
        let found = self.known.iter().find(|known| known.name == wanted).or(self.known.iter().find(is_short_for));
        found.cloned().ok_or_else(|| {
            let hint = suggest(name, self.known.iter().map(|known| &known.name));
            Problem::error(format!("there is no permission resolver `{name}`")).with_hint(hint).into()
        })
    }

    fn all_named(&self, names: &[&str]) -> Result<Vec<Resolver>> {
        names.iter().map(|name| self.named(name)).collect()
    }
}

pub(super) async fn of(contexts: &Contexts) -> Result<Arc<Chains>> {
    let services = &contexts.container().services;
    if let Some(chains) = services.find() {
        return Ok(chains);
    }
    let mut known: Vec<_> = Resolver::installed(contexts).collect();
    known.sort_by_key(|resolver| (resolver.name.as_str() == persistent::NAME, resolver.name.to_string()));
    let can_grant =
        |resolver: &&Resolver| !persistent::is_built_in(contexts, &resolver.name) || store::exists(contexts);
    let chains = Chains { default: known.iter().filter(can_grant).cloned().collect(), known, ..Chains::default() };
    let chain = ResolverChain { draft: Arc::new(Mutex::new(chains)) };
    contexts.announce(CREATED, vec![chain.clone().into_value()]).await?;
    let chains = Arc::new(locked(&chain.draft).clone());
    services.insert(chains.clone());
    Ok(chains)
}

/// One answer for each target; no for a missing one.
pub(super) async fn decide(contexts: &Contexts, targets: &[Option<Target>], action: &str) -> Vec<bool> {
    let mut granted = vec![false; targets.len()];
    let deny = |error: &Error| {
        tracing::error!("the permission {action:?} is denied, because its check failed: {error}");
        crate::security::failures::note(error);
    };
    let Ok(chains) = of(contexts).await.inspect_err(deny) else { return granted };
    let mut groups: IndexMap<Option<usize>, Vec<(usize, &Target)>> = IndexMap::new();
    for (at, target) in targets.iter().enumerate().filter_map(|(at, target)| Some((at, target.as_ref()?))) {
        let own = target.info().and_then(|info| chains.by_type.get_index_of(&info.id));
        groups.entry(own).or_default().push((at, target));
    }
    for (own, mut open) in groups {
        for resolver in own.map_or(&chains.default, |own| &chains.by_type[own]) {
            let asked: Vec<_> = open.iter().map(|(_, target)| *target).collect();
            let (mut verdicts, mut failure) = (resolver.ask(contexts, &asked, action).await.into_iter(), None);
            open.retain(|(at, _)| match verdicts.next() {
                Some(Ok(is_granted)) => {
                    granted[*at] = is_granted;
                    !is_granted
                }
                failed => {
                    failure = failure.take().or(failed.and_then(Result::err));
                    false
                }
            });
            failure.into_iter().for_each(|error| deny(&error.context(format!("`{}`", resolver.name))));
        }
    }
    granted
}
