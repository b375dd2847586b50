//! Where a request's writes become final.

use sea_orm::ConnectionTrait;
use seam::prelude::*;
use seam::testing::{Tab, TestApp};

use super::site::{Site, buttons, entries, error, graded, shown, site};
use crate::kit::{Evaluate, assert_says, note, notes, xml};

const HERE: &str = module_path!();

#[exception(rollback = false)]
#[derive(Debug)]
struct Mild;
error!(Mild, "mild");

#[component(name = "scribe", scope = stateless)]
#[derive(Default)]
struct Scribe;

#[methods]
impl Scribe {
    pub async fn write_and_fail(&self, contexts: Use<Contexts>) -> Result<()> {
        contexts.invoke("#{probe.write('lost')}").await?;
        Err(Mild.into())
    }

    pub async fn write_orphan(&self, db: Use<EntityManager>, messages: Use<Messages>) -> Result<()> {
        db.execute_unprepared("INSERT INTO entry VALUES ('orphan', 'nobody')").await?;
        messages.info("Saved.");
        Ok(())
    }

    pub async fn write_and_spoil(&self, contexts: Use<Contexts>, messages: Use<Messages>) -> Result<()> {
        contexts.invoke("#{probe.write('spoilt')}").await?;
        messages.info("Saved.");
        contexts.component::<Transaction>()?.set_rollback_only();
        Ok(())
    }

    #[observer("seam.transaction.transactionFailed")]
    fn hear(&self) {
        note("failed");
    }
}

const ON_TO_B: &str = r#"<page view-id="/home"><navigation><redirect view-id="/b"/></navigation></page>"#;

async fn press(site: App, action: &str) -> (TestApp, Tab) {
    let app = site.view("home", buttons(&[action])).launch().await;
    let mut tab = app.open("/home").await;
    tab.press(action).await;
    (app, tab)
}

#[tokio::test]
async fn an_action_and_its_navigation_are_one_transaction() {
    let (app, _) = press(site(HERE, ON_TO_B), "probe.write('kept')").await;
    assert_eq!(entries(&app).await, ["kept"]);

    let failing = r##"<page view-id="/home"><navigation evaluate="#{probe.fail('Other')}"/></page>"##;
    let (app, tab) = press(site(HERE, failing), "probe.write('lost')").await;
    assert_eq!((tab.status(), entries(&app).await.len()), (500, 0));
}

#[tokio::test]
async fn a_failed_commit_is_a_mapped_error_and_never_the_success_page() {
    let handler =
        r#"<exception class="Persistence"><redirect view-id="/a"><message>No.</message></redirect></exception>"#;
    let (app, tab) = press(site(HERE, &format!("{ON_TO_B}{handler}")), "scribe.writeOrphan").await;

    assert_eq!(tab.assert_path("/a").messages(), ["No."]);
    assert_eq!(entries(&app).await, [""; 0]);
}

#[tokio::test]
async fn a_failing_page_action_undoes_its_own_work_but_not_the_actions() {
    let pages = r##"<page view-id="/home"><navigation><render view-id="/b"/></navigation></page>
        <page view-id="/b" action="#{scribe.writeAndFail}"/>"##;
    let (app, tab) = press(site(HERE, pages), "probe.write('kept')").await;

    assert_eq!(tab.status(), 500);
    assert_eq!(entries(&app).await, ["kept"]);
}

#[tokio::test]
async fn page_actions_commit_before_a_rendering_that_cannot_write() {
    let pages = r##"<page view-id="/a" action="#{probe.write('kept')}"/>"##;
    let app = site(HERE, pages).view("a", shown(&["probe.write('refused')"])).launch().await;

    assert_eq!(app.open("/a").await.status(), 500);

    assert_says(app.log(), "nothing can be written while a view renders");
    assert_eq!(entries(&app).await, ["kept"]);
}

#[tokio::test]
async fn rollback_only_undoes_the_action_and_says_so() {
    let (app, tab) = press(site(HERE, ON_TO_B), "scribe.writeAndSpoil").await;
    assert_eq!(graded(tab.assert_path("/home")), ["warn: Your changes could not be saved."]);
    assert_eq!(notes(), ["failed"]);
    assert_eq!(entries(&app).await, [""; 0]);

    let quiet = xml(r#"<transaction:faces-transaction-events transaction-failed-message-enabled="false"/>"#);
    let (_, tab) = press(site(HERE, ON_TO_B).file("components.xml", quiet), "scribe.writeAndSpoil").await;
    assert_eq!(tab.messages(), [""; 0]);
}

#[tokio::test]
async fn a_page_action_that_turns_the_user_away_does_so_even_if_its_work_is_undone() {
    for away in ["redirect", "render"] {
        let pages = format!(
            r##"<page view-id="/a*" action="#{{scribe.writeAndSpoil}}"><navigation><{away} view-id="/b"/></navigation></page>
                <page view-id="/a"><restrict>#{{false}}</restrict></page>"##
        );
        let tab = site(HERE, &pages).launch().await.open("/a").await;
        assert_eq!(tab.assert_message("Your changes could not be saved.").view_id(), Some("/b"));
    }
}
