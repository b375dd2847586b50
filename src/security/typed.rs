//! The checks that `#[requires(…)]` names by type.

use std::any::type_name;

use super::{Identity, Target};
use crate::container::Call;
use crate::container::spec::{Requirement, Subject};
use crate::diagnostic::Result;
use crate::reflect::{Reflect, Value};

/// A permission that `#[requires(…)]` can name, beside `read`, `insert`, `update` and `delete`.
///
/// ```
/// use seam::TypedPermission;
/// use seam::prelude::*;
///
/// struct Promote;
///
/// impl TypedPermission for Promote {}
///
/// # #[derive(Clone, Reflect)] pub struct Member { pub name: String }
/// # #[component(name = "club")] #[derive(Default)] pub struct Club;
/// #[methods]
/// impl Club {
///     pub fn promote(&self, #[requires(Promote)] member: Member) {}
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a permission",
    note = "implement `seam::TypedPermission` for it; a role goes on the method, with no target"
)]
pub trait TypedPermission {
    /// The action, if it is not the type's name in lower case.
    const ACTION: Option<&'static str> = None;
}

/// A role that `#[requires(…)]` can name, beside `admin`.
///
/// ```
/// use seam::TypedRole;
/// use seam::prelude::*;
///
/// struct Editor;
///
/// impl TypedRole for Editor {}
///
/// #[component(name = "desk", requires(Editor))]
/// #[derive(Default)]
/// pub struct Desk;
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a role",
    note = "implement `seam::TypedRole` for it; a permission needs a target, as in `Promote(Member)`"
)]
pub trait TypedRole {
    /// The role, if it is not the type's name in lower case.
    const ROLE: Option<&'static str> = None;
}

#[doc(hidden)]
pub fn action_of<P: TypedPermission>() -> String {
    named(P::ACTION, type_name::<P>())
}

#[doc(hidden)]
pub fn role_of<R: TypedRole>() -> String {
    named(R::ROLE, type_name::<R>())
}

fn named(explicit: Option<&str>, path: &str) -> String {
    let bare = || path.split('<').next().and_then(|path| path.rsplit("::").next()).unwrap_or(path).to_lowercase();
    explicit.map_or_else(bare, str::to_owned)
}

/// A [`Requirement`], ready for use.
pub(super) struct Check {
    name: String,
    subject: &'static Subject,
}

impl Check {
    pub fn new(requirement: &'static Requirement) -> Self {
        Self { name: (requirement.name)(), subject: &requirement.subject }
    }

    pub fn needs_injection(&self) -> bool {
        matches!(self.subject, Subject::Injected(_))
    }

    pub async fn make(&self, identity: &Identity, call: &Call<'_>) -> Result<()> {
        let target = match self.subject {
            Subject::Role => return identity.check_role(&self.name).await,
            Subject::Type(ty) => ty().info().map_or(Value::Null, |info| Target::of_info(info).into_value()),
            Subject::Argument(at) => call.arguments().get(*at).cloned().unwrap_or_default(),
            Subject::Injected(at) => call.injected(*at),
        };
        identity.check_permission(target, &self.name).await
    }
}
