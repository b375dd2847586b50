//! A store of the application's own.

use seam::PermissionStore;
use seam::prelude::*;

use super::{as_system, may, to_role, to_user};
use crate::kit::{assert_refused, configured, start};

#[component(name = "notebook", scope = application, role(name = "spare", scope = application))]
#[derive(Default)]
struct Notebook {
    all: std::sync::Arc<std::sync::Mutex<Vec<Permission>>>,
}

#[methods]
impl PermissionStore for Notebook {
    async fn list_permissions(&self, targets: Vec<Target>, _: Option<String>) -> Result<Vec<Vec<Permission>>> {
        let all = self.all.lock().unwrap();
        Ok(targets.iter().map(|target| all.iter().filter(|each| each.target == *target).cloned().collect()).collect())
    }

    async fn grant_permissions(&self, permissions: Vec<Permission>) -> Result<bool> {
        self.all.lock().unwrap().extend(permissions);
        Ok(true)
    }

    async fn revoke_permissions(&self, permissions: Vec<Permission>) -> Result<bool> {
        self.all.lock().unwrap().retain(|each| !permissions.contains(each));
        Ok(true)
    }
}

#[actix_web::test]
async fn the_resolver_and_the_manager_use_the_store_that_either_names() {
    for element in ["persistent-permission-resolver", "permission-manager"] {
        let xml = format!(r##"<security:{element} permission-store="#{{notebook}}"/>"##);
        as_system(&start(configured(module_path!(), &xml)).await, async |contexts, manager| {
            manager.grant_permissions(vec![to_user("door", "open", "ann"), to_role("door", "lock", "porter")]).await?;
            assert!(may(contexts, "ann", "door", "open").await && may(contexts, "bob porter", "door", "lock").await);
            assert!(!may(contexts, "ann", "door", "lock").await);
            manager.revoke_permission(to_user("door", "open", "ann")).await?;
            assert!(!may(contexts, "ann", "door", "open").await);
            assert!(manager.list_available_actions("door").await?.is_empty());
            Ok(())
        })
        .await;
    }
}

#[actix_web::test]
async fn a_store_that_is_ambiguous_or_is_none_stops_start_up() {
    assert_refused(configured(module_path!(), ""), &["are both permission stores"]).await;
    let wrong = r##"<security:permission-manager permission-store="#{identity}"/>"##;
    assert_refused(configured(module_path!(), wrong), &["components.xml:2", "`#{identity}` is not a permission store"])
        .await;
}
