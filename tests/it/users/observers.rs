//! The events of the database store.

use sea_orm::{DbBackend, EntityTrait};
use seam::prelude::*;

use super::entities::{account, account_role};
use super::{attempt, manage, open, user, with_store};
use crate::kit::{assert_says, note, notes};

#[component(name = "registrar", scope = stateless)]
#[derive(Default)]
struct Registrar;

#[methods]
impl Registrar {
    #[observer("org.jboss.seam.security.management.prePersistUser")]
    fn complete(&self, user: account::Model, mut new_user: InOut<account::Model>) {
        note(format!("prePersistUser {} {}", user.username, user.id));
        new_user.email = Some(format!("{}@example.org", user.username));
    }

    #[observer("seam.security.management.userCreated")]
    fn created(&self, user: account::Model) -> Result<()> {
        note(format!("userCreated {} {}", user.email.unwrap_or_default(), user.id));
        if user.username == "eve" { Err(Error::msg("not her")) } else { Ok(()) }
    }

    #[observer("seam.security.management.prePersistUserRole")]
    fn explain(&self, link: account_role::Model, mut new_user_role: InOut<account_role::Model>) {
        note(format!("prePersistUserRole {} {}", link.account_id, link.role));
        new_user_role.reason = Some("asked nicely".into());
    }

    #[observer("seam.security.management.userAuthenticated")]
    fn authenticated(&self, user: account::Model) {
        note(format!("userAuthenticated {}", user.username));
    }

    #[observer("seam.security.management.preDeleteUser", "seam.security.management.preDeleteRole")]
    fn deleting(&self, name: String) {
        note(format!("deleting {name}"));
    }
}

#[actix_web::test]
async fn observers_hear_of_each_row_and_their_changes_are_saved() {
    let app = open(DbBackend::Sqlite, with_store(module_path!(), "")).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    manage(&app, async |users, contexts| {
        users.create_role("staff").await?;
        users.register(user("ann"), &["staff"]).await?;
        assert_eq!(notes(), ["prePersistUser ann 0", "userCreated ann@example.org 1", "prePersistUserRole 1 staff"]);
        let link = contexts.component::<EntityManager>()?.one(account_role::Entity::find()).await?;
        assert_eq!(link.and_then(|link| link.reason).as_deref(), Some("asked nicely"));
        assert!(!contexts.is_set(Scope::Event, "newUser"));

        assert!(users.create_user(user("ann")).await.is_err() && !users.grant_role("ann", "staff").await?);
        assert!(!users.authenticate("ann", "wrong").await? && users.authenticate("ann", "secret").await?);
        assert_eq!(notes(), ["userAuthenticated ann"]);

        users.delete_role("staff").await?;
        users.delete_user("ann").await?;
        assert_eq!(notes(), ["deleting staff", "deleting ann"]);
        Ok(())
    })
    .await;
    assert_says(attempt(&app, async |users, _| users.create_user(user("eve")).await).await.unwrap_err(), "not her");
    assert_eq!(app.count::<account::Model>().await, 0);
}
