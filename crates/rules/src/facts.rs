//! The facts that a permission check brings, and the kind by which a pattern finds any fact.
//!
//! These four have kinds that no application's type can have. Otherwise a check on a row of the
//! application's own `Role` table would count as holding that role.

use std::collections::BTreeSet;

use seam::prelude::*;
use seam::{DataType, Name, Value};

pub(crate) const ROLE: &str = "seam.Role";
const BUILT_IN: [&str; 4] = ["PermissionCheck", "Principal", "Role", "RoleCheck"];
const BUILT_IN_PACKAGES: [&str; 4] = ["org.jboss.seam.security.", "java.security.", "seam.", "seam_rules."];

/// The kind of a type's values.
pub(crate) fn kind_of(ty: DataType) -> String {
    if ty.path().starts_with(concat!(module_path!(), "::")) { format!("seam.{}", ty.name()) } else { ty.name() }
}

/// The kind that a name means, with its package if it has one.
pub(crate) fn kind_named(written: &str) -> String {
    let simple = written.rsplit('.').next().unwrap_or(written);
    let is_ours = simple == written || BUILT_IN_PACKAGES.iter().any(|package| written.starts_with(package));
    if is_ours && BUILT_IN.contains(&simple) { format!("seam.{simple}") } else { Name::new(simple).to_string() }
}

/// A kind as a rule's author knows it.
pub(crate) fn spelt(kind: &str) -> &str {
    kind.trim_start_matches("seam.")
}

#[derive(Clone, Reflect)]
pub(crate) struct PermissionCheck {
    #[reflect(read_only)]
    pub target: Value,
    #[reflect(read_only)]
    pub name: Option<String>,
    #[reflect(read_only)]
    pub action: String,
    /// The logged-in user's entity, which unlike a pattern of its type cannot be the target.
    #[reflect(read_only)]
    pub user: Value,
    #[reflect(read_only)]
    pub granted: bool,
    pub(crate) required: BTreeSet<String>,
}

#[methods(no_handle)]
impl PermissionCheck {
    pub fn grant(&mut self) {
        self.granted = true;
    }

    pub fn revoke(&mut self) {
        self.granted = false;
    }

    pub fn require(&mut self, variable: String) {
        self.required.insert(variable);
    }
}

#[derive(Clone, Reflect)]
pub(crate) struct RoleCheck {
    #[reflect(read_only)]
    pub name: String,
    #[reflect(read_only)]
    pub granted: bool,
}

#[methods(no_handle)]
impl RoleCheck {
    pub fn grant(&mut self) {
        self.granted = true;
    }

    pub fn revoke(&mut self) {
        self.granted = false;
    }
}

#[derive(Clone, Reflect)]
pub(crate) struct Principal {
    #[reflect(read_only)]
    pub name: String,
}

#[derive(Clone, Reflect)]
pub(crate) struct Role {
    #[reflect(read_only)]
    pub name: String,
}
