//! How a change to an account reaches the sessions in which its user is logged in.

use seam::prelude::*;
use seam::testing::TestApp;

use super::log_in;
use super::remember::{AUTO, holding, remembering, ticked, token};
use crate::pages::site::{Site, buttons};

#[component(name = "office", scope = stateless)]
#[derive(Default)]
struct Office;

#[methods]
impl Office {
    pub async fn revoke(&self, name: &str, identity: Use<Identity>) -> Result<()> {
        identity.revoke_logins(name).await
    }

    pub async fn revoke_and_fail(&self, name: &str, identity: Use<Identity>) -> Result<()> {
        identity.revoke_logins(name).await?;
        Err(Error::msg("it broke"))
    }

    pub async fn demote(&self, name: &str, identity: Use<Identity>) -> Result<()> {
        identity.withdraw_roles(name, ["admin"]).await
    }
}

#[tokio::test]
async fn a_revocation_reaches_the_users_other_sessions_in_every_kind_of_store() {
    const ACTIONS: [&str; 3] = ["office.revokeAndFail('admin')", "office.demote('admin')", "office.revoke('ADMIN')"];
    let site = || remembering(AUTO).view("office", buttons(&ACTIONS));
    let builders = [
        TestApp::builder(site()).nodes(2),
        TestApp::builder(site()).set("state.store", "memory"),
        TestApp::builder(site().store(seam::store::MemoryStore::default())),
    ];
    for builder in builders {
        let app = builder.start().await;
        let (mut here, mut there, mut eve) =
            (app.open("/a").await, ticked(&app, "admin").await, ticked(&app, "eve").await);
        let mut office = log_in(&mut here, "admin").await.browser().open("/office").await;
        let copy = token(&there);

        assert_eq!(office.press(ACTIONS[0]).await.status(), 500);
        there.reload().await.assert_text("[admin][false][true]");
        holding(&app, &copy).open("/a").await.assert_path("/login");

        office.open("/office").await.press(ACTIONS[1]).await;
        here.reload().await.assert_text("[admin][false][false]");
        there.reload().await.assert_text("[admin][false][false]");

        let mut remembered = ticked(&app, "admin").await;
        office.press(ACTIONS[2]).await;
        there.reload().await.assert_path("/login");
        remembered.reload().await.assert_path("/login");
        here.reload().await.assert_text("[admin]");
        eve.reload().await.assert_text("[eve][false]");
    }
}
