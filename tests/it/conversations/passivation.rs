//! What components do before they are stored and after they are read back.

use seam::prelude::*;
use seam::testing::TestApp;

use crate::kit::{app, assert_refused, note, notes};
use crate::pages::site::{Site, buttons, shown, site};

/// Its words are stored as one text.
macro_rules! notebook {
    ($type:ident, $name:literal, $scope:ident $(, $flag:ident)?) => {
        #[component(name = $name, scope = $scope $(, $flag)?)]
        #[derive(Default)]
        struct $type {
            packed: String,
            #[serde(skip)]
            words: Vec<String>,
        }

        #[methods]
        impl $type {
            pub fn add(&mut self, word: String) {
                self.words.push(word);
            }

            pub async fn add_and_save(&mut self, word: String, contexts: Use<Contexts>) -> Result<()> {
                self.words.push(word);
                crate::kit::Evaluate::invoke(&*contexts, "#{probe.write('row')}").await.map(drop)
            }

            pub fn text(&self) -> String {
                self.words.join("+")
            }

            #[pre_passivate]
            fn pack(&mut self) {
                self.packed = std::mem::take(&mut self.words).join(" ");
            }

            #[post_activate]
            fn unpack(&mut self) {
                self.words = std::mem::take(&mut self.packed).split_whitespace().map(String::from).collect();
            }

            #[destroy]
            fn close(&self) {
                self.words.iter().for_each(note);
            }
        }
    };
}

notebook!(Draft, "draft", conversation, per_nested_conversation);
notebook!(Memo, "memo", session);

async fn desk(name: &str) -> TestApp {
    let own = ["add('a')", "addAndSave('b')"].map(|method| format!("{name}.{method}"));
    let actions = [
        &own[0],
        &own[1],
        "probe.give('/a')",
        "conversation.begin",
        "conversation.beginNested",
        "conversation.pop",
        "conversation.end",
        "session.invalidate",
    ];
    let pages = format!(
        r##"<page view-id="/b" action="/a"/>
        <page view-id="/c"><action execute="#{{{name}.add('c')}}"/><action execute="/b"/></page>"##
    );
    site(module_path!(), &pages).view("a", shown(&[&format!("{name}.text")]) + &buttons(&actions)).launch().await
}

#[tokio::test]
async fn hooks_carry_what_is_not_stored_across_requests_commits_and_a_restart() {
    for name in ["draft", "memo"] {
        let app = desk(name).await;
        let mut tab = app.open("/a").await;
        tab.press("conversation.begin").await.press(&format!("{name}.add('a')")).await.assert_text("[a]");

        tab.press(&format!("{name}.addAndSave('b')")).await.assert_text("[a+b]");
        app.crash().await;

        tab.press("probe.give('/a')").await.assert_text("[a+b]");
    }
}

#[tokio::test]
async fn hooks_run_for_a_temporary_conversation_that_crosses_redirects() {
    desk("draft").await.open("/c").await.assert_path("/a").assert_text("[c]");
}

#[tokio::test]
async fn a_parents_instance_is_ready_when_the_request_moves_up_to_it() {
    let mut tab = desk("draft").await.open("/a").await;
    tab.press("conversation.begin").await.press("draft.add('a')").await;
    tab.press("conversation.beginNested").await.press("draft.addAndSave('b')").await.assert_text("[b]");

    tab.press("conversation.pop").await.assert_text("[a]");
}

#[tokio::test]
async fn hooks_make_no_form_stale_and_destroy_methods_see_a_ready_component() {
    for (name, ending) in
        [("draft", "conversation.end"), ("draft", "session.invalidate"), ("memo", "session.invalidate")]
    {
        let browser = desk(name).await.browser();
        let mut tab = browser.open("/a").await;
        tab.press("conversation.begin").await.press(&format!("{name}.add('a')")).await;
        tab.duplicate().press("probe.give('/a')").await;

        let mut ender = if ending == "conversation.end" { tab } else { browser.open("/a").await };
        assert_eq!(ender.press(ending).await.messages(), [""; 0]);

        assert_eq!(notes(), ["a"]);
    }
}

#[tokio::test]
async fn a_hook_in_a_scope_that_never_runs_it_stops_the_start() {
    let moved = crate::kit::xml(r#"<component name="memo" scope="event"/>"#);
    let parts = ["passivation.rs:", "`#[pre_passivate]` would have no effect"];
    assert_refused(app(module_path!()).file("components.xml", moved), &parts).await;
}
