//! An entity's restrictions do not stop the store.

use sea_orm::{ConnectionTrait, DbBackend, EntityTrait, Schema};
use seam::prelude::*;

use super::entities::entity;
use super::{CHEAP, manage, start, user};
use crate::kit::configured;

entity!(guarded, "guarded", #[reflect(restrict)] {
    #[sea_orm(primary_key, auto_increment = false)]
    #[security(principal)]
    pub name: String,
    #[security(password)]
    pub hash: String,
});

#[actix_web::test]
async fn a_visitor_registers_and_authenticates_though_the_entity_is_restricted() {
    let body = format!(r#"<security:jpa-identity-store user-class="Guarded"/>{CHEAP}"#);
    let app = start(DbBackend::Sqlite, configured(module_path!(), &body)).await;
    manage(&app, async |_, contexts| {
        let db = contexts.component::<EntityManager>()?;
        Ok(db.execute(&Schema::new(db.get_database_backend()).create_table_from_entity(guarded::Entity)).await?)
    })
    .await;
    let visit = async |contexts: Contexts| {
        let (users, identity) = (contexts.component::<IdentityManager>()?, contexts.component::<Identity>()?);
        users.register(user("ann"), &[]).await?;
        assert!(users.authenticate("ann", "secret").await? && !identity.is_logged_in());
        assert_eq!(users.change_own_password("secret", "new").await.unwrap_err().kind(), ErrorKind::NotLoggedIn);
        assert!(identity.run_as("ann", &[], users.change_own_password("secret", "new")).await?);
        assert!(identity.as_system(users.is_user_enabled("ann")).await?, "with no such column, all are enabled");
        assert!(contexts.component::<EntityManager>()?.list(guarded::Entity::find()).await.is_err());
        Ok(())
    };
    app.run(visit).await.unwrap();
}
