//! A store of the application's own, alone and beside the database's.

use sea_orm::DbBackend;
use seam::IdentityError::{NoSuchUser, Unsupported};
use seam::prelude::*;
use seam::{IdentityStore, StoredRole, StoredUser};

use super::entities::account;
use super::{STORE, manage, open, refusal, start, user};
use crate::kit::{app, assert_says, configured, within};

/// It is as careless as its contract allows: it filters and sorts nothing.
#[component(name = "roster", scope = application)]
#[derive(Default)]
struct Roster;

#[methods]
impl IdentityStore for Roster {
    async fn authenticate(&self, name: String, password: String) -> Result<Option<String>> {
        Ok(self.user(name).await?.map(|user| user.name).filter(|_| "open sesame".starts_with(&password)))
    }

    async fn user(&self, name: String) -> Result<Option<StoredUser>> {
        Ok(["Zoe", "Max"].into_iter().find(|own| own.eq_ignore_ascii_case(&name)).map(StoredUser::new))
    }

    async fn users(&self, _filter: String) -> Result<Vec<String>> {
        Ok(vec!["Zoe".into(), "Max".into()])
    }

    async fn roles(&self, _names: Option<Vec<String>>) -> Result<Vec<StoredRole>> {
        let mut pilot = StoredRole::new("pilot");
        pilot.groups.push("crew".into());
        Ok(vec![pilot, StoredRole::new("crew"), StoredRole::new("guest")])
    }

    async fn granted_roles(&self, user: String) -> Result<Vec<String>> {
        Ok((user == "Zoe").then(|| "pilot".into()).into_iter().collect())
    }

    async fn members(&self, role: String) -> Result<Vec<String>> {
        Ok((role == "pilot").then(|| "Zoe".into()).into_iter().collect())
    }
}

#[actix_web::test]
async fn the_only_store_is_used_and_need_not_allow_changes() {
    manage(&start(DbBackend::Sqlite, app(module_path!())).await, async |users, _| {
        assert!(users.authenticate("zoe", "open sesame").await? && !users.authenticate("zoe", "").await?);
        assert_eq!(users.list_users().await?, ["Max", "Zoe"]);
        assert_eq!(users.find_users("ZO").await?, ["Zoe"]);
        assert_eq!(users.implied_roles("zoe").await?, ["crew", "pilot"]);
        assert!(!users.role_exists("captain").await? && users.current_user_entity().await?.is_null());
        assert!(matches!(refusal(users.create_user(user("ann")).await), Unsupported(_)));
        assert!(matches!(refusal(users.delete_role("crew").await), Unsupported(_)));
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn users_can_come_from_one_store_and_their_roles_from_another() {
    let manager =
        r##"<security:identity-manager identity-store="#{roster}" role-identity-store="#{jpaIdentityStore}"/>"##;
    let store = STORE.replace("account", "outsider");
    let app = open(DbBackend::Sqlite, configured(module_path!(), &format!("{store}{manager}"))).await;
    manage(&app, async |users, _| {
        users.create_role("admin").await?;
        assert_eq!(users.list_roles().await?, ["admin"]);
        assert!(users.implied_roles("Zoe").await?.is_empty() && !users.revoke_role("Zoe", "admin").await?);
        assert!(users.grant_role("zoe", "admin").await? && !users.grant_role("ZOE", "admin").await?);
        assert_eq!(users.implied_roles("Zoe").await?, ["admin"]);
        assert_eq!(refusal(users.grant_role("ann", "admin").await), NoSuchUser("ann".into()));
        assert!(users.authenticate("Zoe", "open sesame").await?);
        Ok(())
    })
    .await;
    assert_eq!(app.count::<account::Model>().await, 1);
}

#[actix_web::test]
async fn with_no_store_a_call_says_what_to_configure() {
    within(app("it::users::managing"), async |contexts| {
        let users = contexts.component::<IdentityManager>()?;
        assert_says(users.authenticate("ann", "secret").await.unwrap_err(), "<security:jpa-identity-store>");
        assert!(users.conditional_roles().await?.is_empty());
        Ok(())
    })
    .await;
}
