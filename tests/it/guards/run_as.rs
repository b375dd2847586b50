//! Working as another user or as the system, and switching security off.

use std::future::pending;
use std::task::Poll;

use futures_util::{join, poll};
use seam::prelude::*;
use tokio::sync::Notify;

use super::people::{browser_of, kind, log_in, with_login};
use crate::kit::{Evaluate, assert_says, start};

static HAS_ENTERED: Notify = Notify::const_new();
static MAY_LEAVE: Notify = Notify::const_new();

#[component(name = "vault", scope = stateless)]
#[derive(Default)]
struct Vault;

#[methods]
impl Vault {
    #[restrict("#{false}")]
    #[requires(admin)]
    pub fn gold(&self) -> u32 {
        7
    }

    pub async fn linger(&self, identity: Use<Identity>) {
        let wait = async {
            HAS_ENTERED.notify_one();
            MAY_LEAVE.notified().await;
        };
        identity.run_as("root", &["admin"], identity.as_system(wait)).await;
    }
}

fn bank(declared: &str) -> App {
    let pages =
        r##"<pages><page view-id="/slow" action="#{vault.linger}"/><page view-id="/gold"><restrict/></page></pages>"##;
    with_login(module_path!(), declared)
        .file("pages.xml", pages)
        .file("templates/slow.html", "I am {{ identity.username }}")
        .file("templates/who.html", "I am {{ identity.username }}")
        .file("templates/gold.html", "{{ vault.gold }} bars")
}

/// The name, and which of three roles the user passes for.
fn who(identity: &Identity) -> String {
    let roles = ["ann", "clerk", "audit"].into_iter().filter(|role| identity.has_role(role));
    format!("{} {}", identity.username().unwrap_or_default(), roles.collect::<Vec<_>>().join(","))
}

#[actix_web::test]
async fn run_as_nests_and_ends_with_its_work_and_nothing_beside_it_sees_it() {
    let app = start(bank("")).await;
    let work = async |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        assert!(identity.run_as("bob", &[], async { identity.is_logged_in() }).await && !identity.is_logged_in());
        log_in(&contexts, "ann").await?;
        let as_bob = identity.run_as("bob", &["clerk"], async {
            assert_eq!(who(&identity), "bob clerk");
            let as_system = identity.as_system(async {
                assert_eq!(who(&identity), "bob ann,clerk,audit");
                contexts.holds(&["vault.gold == 7", "s:hasPermission('moon', 'sell')"]).await;
                identity.run_as("eve", &[], contexts.eval("#{vault.gold}")).await
            });
            assert_eq!(kind(as_system.await), Some(ErrorKind::Authorization));
            identity.add_role("audit").await?;
            identity.remove_role("clerk").await?;
            assert_eq!(who(&identity), "bob audit");
            Err::<(), _>(Error::msg("it failed"))
        });
        assert_says(as_bob.await.unwrap_err(), "it failed");
        assert_eq!(who(&identity), "ann ann");

        let mut unfinished = Box::pin(identity.as_system(pending::<()>()));
        assert_eq!((poll!(&mut unfinished), who(&identity)), (Poll::Pending, "ann ann".into()));
        drop(unfinished);
        assert_eq!(who(&identity), "ann ann");
        Ok(())
    };
    app.run(work).await.unwrap();

    let browser = browser_of(&app, "ann").await;
    let (slow, ()) = join!(browser.open("/slow"), async {
        HAS_ENTERED.notified().await;
        browser.open("/who").await.assert_text("I am ann");
        assert_eq!(browser.open("/gold").await.status(), 403);
        MAY_LEAVE.notify_one();
    });
    slow.assert_text("I am ann");
}

#[actix_web::test]
async fn with_security_off_one_application_passes_every_check_and_says_so() {
    let off = r#"<core:init security-enabled="false"/>"#;
    let guarded = start(bank(off).set("security.enabled", "true")).await;
    for app in [bank(off), bank("").set("security.enabled", "false")] {
        let app = start(app).await;
        assert_says(app.warnings(), "security is switched off");
        app.open("/gold").await.assert_text("7 bars");
        let work = async |contexts: Contexts| {
            contexts.holds(&["s:hasRole('admin')", "s:hasPermission('moon', 'sell')", "!identity.loggedIn"]).await;
            Ok(())
        };
        app.run(work).await.unwrap();
        assert_eq!(guarded.open("/gold").await.status(), 401);
    }
    assert!(guarded.warnings().is_empty(), "{}", guarded.warnings());
}
