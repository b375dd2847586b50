//! `identity` as a component: what expressions call, what `<security:identity>` configures, and what
//! an application's replacement inherits.

use super::Identity;
use super::authenticators::check_named;
use super::identity::Principal;
use crate::container::{Base, BaseSpec, Contexts, Extensible, Use};
use crate::diagnostic::{Error, Result};
use crate::el::Expression;
use crate::reflect::{Name, Reflect, Value};
use crate::{component, methods};

pub(super) const IDENTITY: &str = "seam.security.identity";

/// Restrictions ask [`Identity`] for these, so a replacement's own answer would hold in some places only.
const FIXED: [&str; 8] =
    ["isLoggedIn", "loggedIn", "principal", "username", "hasRole", "hasPermission", "checkRole", "checkPermission"];

/// What a replacement for `identity` extends. It has the members and the properties of the built-in one.
///
/// ```
/// use seam::BuiltInIdentity;
/// use seam::prelude::*;
///
/// #[component(name = "seam.security.identity", scope = session)]
/// #[derive(Default)]
/// pub struct StaffIdentity {
///     #[extends]
///     base: BuiltInIdentity,
///     pub company_code: String,
/// }
///
/// #[methods]
/// impl StaffIdentity {
///     pub async fn login(&self, identity: Use<Identity>) -> Result<Option<&'static str>> {
///         Ok((!self.company_code.is_empty() && identity.login().await?).then_some("loggedIn"))
///     }
/// }
/// # fn main() {}
/// ```
#[derive(Clone, Default)]
pub struct BuiltInIdentity(Base);

impl Extensible for BuiltInIdentity {
    const SPEC: BaseSpec = BaseSpec { state: IdentityComponent::reflected_type, entity: None, prepare: |_| Ok(()) };

    fn base_mut(&mut self) -> &mut Base {
        &mut self.0
    }
}

#[component(name = "seam.security.identity", scope = stateless, precedence = built_in)]
#[derive(Default)]
pub(super) struct IdentityComponent {
    #[reflect(read_only)]
    pub authenticate_method: Option<Expression>,
    #[reflect(read_only)]
    pub authenticators: Vec<Expression>,
    #[reflect(read_only)]
    pub remember_me: bool,
}

impl IdentityComponent {
    /// As it is configured, by itself or as the base of a replacement.
    pub(super) async fn of(contexts: &Contexts) -> Result<Self> {
        let Some(component) = contexts.container().component(&Name::stored(IDENTITY)) else {
            return Ok(Self::default());
        };
        let holder = component.base.as_ref().map_or(component, |base| &base.state);
        let unfit = || Error::msg("a replacement for `identity` needs a field `#[extends] base: BuiltInIdentity`");
        contexts.instance_of(holder).await?.root.downcast_ref().cloned().ok_or_else(unfit)
    }

    pub(super) fn listed(self) -> Vec<Expression> {
        self.authenticate_method.into_iter().chain(self.authenticators).collect()
    }
}

#[methods(no_handle)]
impl IdentityComponent {
    pub fn is_logged_in(&self, identity: Use<Identity>) -> bool {
        identity.is_logged_in()
    }

    pub fn principal(&self, identity: Use<Identity>) -> Option<Principal> {
        identity.principal()
    }

    pub fn username(&self, identity: Use<Identity>) -> Option<String> {
        identity.username()
    }

    pub async fn login(&self, identity: Use<Identity>) -> Result<Option<&'static str>> {
        Ok(identity.login().await?.then_some("loggedIn"))
    }

    pub async fn try_login(&self, identity: Use<Identity>) -> Result<bool> {
        identity.try_login().await
    }

    pub async fn add_role(&self, role: &str, identity: Use<Identity>) -> Result<()> {
        identity.add_role(role).await
    }

    pub async fn remove_role(&self, role: &str, identity: Use<Identity>) -> Result<()> {
        identity.remove_role(role).await
    }

    pub fn validate_password(&self, secret: &str, identity: Use<Identity>) -> bool {
        identity.validate_password(secret)
    }

    pub async fn logout(&self, identity: Use<Identity>) -> Result<()> {
        identity.logout().await
    }

    pub fn has_role(&self, role: &str, identity: Use<Identity>) -> bool {
        identity.has_role(role)
    }

    pub async fn has_permission(&self, target: Value, action: &str, identity: Use<Identity>) -> bool {
        identity.has_permission(target, action).await
    }

    pub async fn filter_by_permission(&self, items: Vec<Value>, action: &str, identity: Use<Identity>) -> Vec<Value> {
        identity.filter_by_permission(items, action).await
    }

    pub async fn check_role(&self, role: &str, identity: Use<Identity>) -> Result<()> {
        identity.check_role(role).await
    }

    pub async fn check_permission(&self, target: Value, action: &str, identity: Use<Identity>) -> Result<()> {
        identity.check_permission(target, action).await
    }
}

/// Refuses a list of authenticators that cannot run, and a replacement that checks would disagree with.
pub(super) async fn check(contexts: &Contexts) -> Result<()> {
    let container = contexts.container();
    let Some(component) = container.component(&Name::stored(IDENTITY)) else { return Ok(()) };
    let checked = async {
        let configured = IdentityComponent::of(contexts).await?;
        if configured.authenticate_method.is_some() && !configured.authenticators.is_empty() {
            return Err(Error::msg(
                "`identity` has both `authenticate-method` and `authenticators`; list them all in the second",
            ));
        }
        let is_own = |member: &&str| component.base.is_some() && container.has_own_member(component, member);
        if let Some(member) = FIXED.into_iter().find(is_own) {
            return Err(Error::msg(format!(
                "a replacement for `identity` cannot have its own `{member}`, which restrictions would not ask; \
                 grant roles in an authenticator, and permissions in a resolver"
            )));
        }
        configured.listed().iter().try_for_each(|authenticator| check_named(contexts, authenticator))
    };
    checked.await.map_err(|error| error.at(component.configuration().unwrap_or(&component.place)))
}
