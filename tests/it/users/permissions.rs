//! Who may call the identity manager.

use sea_orm::DbBackend;
use seam::prelude::*;
use seam::{PermissionResolver, Target};

use super::{open, with_store};
use crate::kit::Evaluate;

/// Grants the permission that a role is named after.
#[component(name = "byName", scope = stateless)]
#[derive(Default)]
struct ByName;

#[methods]
impl PermissionResolver for ByName {
    async fn has_permission(&self, target: Target, action: &str, identity: Use<Identity>) -> Result<bool> {
        Ok(identity.has_role(&format!("{}:{action}", target.name().unwrap_or_default())))
    }
}

/// In an order in which each can succeed.
const CALLS: [(&str, &str); 21] = [
    ("createUser('ann', 'secret')", "seam.user:create"),
    ("createRole('staff')", "seam.role:create"),
    ("disableUser('ann')", "seam.user:update"),
    ("enableUser('ann')", "seam.user:update"),
    ("changePassword('ann', 'another')", "seam.user:update"),
    ("grantRole('ann', 'staff')", "seam.user:update"),
    ("revokeRole('ann', 'staff')", "seam.user:update"),
    ("addRoleToGroup('staff', 'staff')", "seam.role:update"),
    ("removeRoleFromGroup('staff', 'staff')", "seam.role:update"),
    ("isUserEnabled('ann')", "seam.user:read"),
    ("userExists('ann')", "seam.user:read"),
    ("listUsers()", "seam.user:read"),
    ("getGrantedRoles('ann')", "seam.user:read"),
    ("getImpliedRoles('ann')", "seam.user:read"),
    ("roleExists('staff')", "seam.role:read"),
    ("listRoles()", "seam.role:read"),
    ("listGrantableRoles()", "seam.role:read"),
    ("listMembers('staff')", "seam.role:read"),
    ("getRoleGroups('staff')", "seam.role:read"),
    ("deleteRole('staff')", "seam.role:delete"),
    ("deleteUser('ann')", "seam.user:delete"),
];

#[actix_web::test]
async fn each_call_needs_its_own_permission_or_the_admin_role() {
    let app =
        open(DbBackend::Sqlite, with_store(module_path!(), r#"<security:identity-manager admin-role="boss"/>"#)).await;
    for is_boss in [false, true] {
        for (call, needed) in CALLS {
            let run = |roles: Option<Vec<&'static str>>| {
                app.run(async move |contexts| {
                    let (identity, call) = (contexts.component::<Identity>()?, format!("#{{identityManager.{call}}}"));
                    match roles {
                        Some(roles) => identity.run_as("bob", &roles, contexts.invoke(&call)).await,
                        None => contexts.invoke(&call).await,
                    }
                })
            };
            let others = CALLS.iter().map(|(_, permission)| *permission).filter(|other| *other != needed).collect();
            assert_eq!(run(None).await.unwrap_err().kind(), ErrorKind::NotLoggedIn, "{call}");
            assert_eq!(run(Some(others)).await.unwrap_err().kind(), ErrorKind::Authorization, "{call}");
            run(Some(vec![if is_boss { "boss" } else { needed }])).await.expect(call);
        }
    }
}
