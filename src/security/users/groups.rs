//! Roles that imply other roles.

use std::collections::{BTreeMap, BTreeSet};

use super::StoredRole;
use super::stores::Store;
use crate::diagnostic::Result;

/// Roles by their names: all of a store's, or those that some roles lead to.
#[derive(Clone, Default)]
pub(super) struct Groups(pub BTreeMap<String, StoredRole>);

impl Groups {
    pub async fn all(store: Store<'_>) -> Result<Self> {
        Ok(Self(store.roles(None).await?.into_iter().map(|role| (role.name.clone(), role)).collect()))
    }

    /// It asks the store once for each level of groups.
    pub async fn above(store: Store<'_>, roles: &[String]) -> Result<Self> {
        let (mut groups, mut asked, mut wanted) = (Self::default(), BTreeSet::new(), roles.to_vec());
        while !wanted.is_empty() {
            asked.extend(wanted.iter().cloned());
            groups.0.extend(store.roles(Some(wanted)).await?.into_iter().map(|role| (role.name.clone(), role)));
            let is_new = |name: &String| !asked.contains(name) && !groups.0.contains_key(name);
            wanted = groups.implied(roles).into_iter().filter(is_new).collect();
        }
        Ok(groups)
    }

    /// The roles with all that they imply. A conditional role is left out, and so is whatever is
    /// reached only through one.
    pub fn implied(&self, roles: &[String]) -> BTreeSet<String> {
        let (mut found, mut waiting): (_, Vec<&String>) = (BTreeSet::new(), roles.iter().collect());
        while let Some(name) = waiting.pop() {
            let role = self.0.get(name);
            if !role.is_some_and(|role| role.conditional) && found.insert(name.clone()) {
                waiting.extend(role.into_iter().flat_map(|role| &role.groups));
            }
        }
        found
    }

    /// The roles that imply any of these, themselves included.
    fn implying(&self, roles: &BTreeSet<String>) -> BTreeSet<String> {
        let mut members: BTreeMap<&String, Vec<&String>> = BTreeMap::new();
        for role in self.0.values() {
            role.groups.iter().for_each(|group| members.entry(group).or_default().push(&role.name));
        }
        let (mut found, mut waiting): (_, Vec<&String>) = (BTreeSet::new(), roles.iter().collect());
        while let Some(name) = waiting.pop() {
            if found.insert(name.clone()) {
                waiting.extend(members.get(name).into_iter().flatten());
            }
        }
        found
    }

    /// What each user would lose if `role` left `group`, or for `None` if it were deleted. It asks
    /// the store once for each role concerned, however many users there are.
    pub async fn losses(
        &self,
        store: Store<'_>,
        role: &str,
        group: Option<&str>,
    ) -> Result<Vec<(String, BTreeSet<String>)>> {
        let mut after = self.clone();
        if let Some(changed) = after.0.get_mut(role) {
            changed.groups.retain(|own| Some(own.as_str()) != group);
            changed.conditional |= group.is_none();
        }
        let at_risk = self.implied(&[group.unwrap_or(role).to_owned()]);
        let mut granted: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for source in self.implying(&at_risk) {
            for user in store.members(&source).await? {
                granted.entry(user).or_default().push(source.clone());
            }
        }
        let lost = |(user, roles): (String, Vec<String>)| (user, &self.implied(&roles) - &after.implied(&roles));
        Ok(granted.into_iter().map(lost).filter(|(_, roles)| !roles.is_empty()).collect())
    }
}
