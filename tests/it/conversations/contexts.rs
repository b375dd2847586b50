//! How long each context's variables last.

use seam::prelude::*;
use seam::testing::TestApp;

use super::order::{inside, order, shop};
use crate::kit::{note, notes};
use crate::pages::site::{Site, buttons, form, shown, site};

const HERE: &str = module_path!();

#[component(name = "draft", scope = page)]
#[derive(Default)]
struct Draft {
    pub edits: u32,
}

#[methods]
impl Draft {
    pub fn edit(&mut self) {
        self.edits += 1;
    }
}

#[component(name = "visitor", scope = session)]
#[derive(Default)]
struct Visitor {
    pub name: String,
}

#[methods]
impl Visitor {
    #[destroy]
    fn destroy(&self) {
        note(format!("destroyed {}", self.name));
    }
}

#[component(name = "building", scope = application, startup)]
#[derive(Default)]
struct Building;

#[methods]
impl Building {
    #[destroy]
    fn destroy(&self) {
        note("destroyed the building");
    }
}

/// `/home` sets `x` in a scope and edits the draft; `navigation` follows the first.
async fn setting(scope: &str, navigation: &str) -> (TestApp, String) {
    let put = format!("probe.put('{scope}', 'x', 'set')");
    let pages =
        format!(r##"<page view-id="/home"><navigation from-action="#{{{put}}}">{navigation}</navigation></page>"##);
    let view = shown(&["x", "draft.edits"]) + &buttons(&[&put, "draft.edit"]);
    (site(HERE, &pages).view("home", &view).view("a", &view).launch().await, put)
}

#[tokio::test]
async fn each_context_reaches_as_far_as_its_scope() {
    // Whether `x` is seen: by the same render, a postback, after a redirect, in a new tab, by another user.
    let cases = [
        ("event", [true, false, false, false, false]),
        ("page", [true, true, false, false, false]),
        ("conversation", [true, false, true, false, false]),
        ("session", [true, true, true, true, false]),
        ("application", [true; 5]),
    ];
    for (scope, expected) in cases {
        let (app, put) = setting(scope, "").await;
        let (redirecting, _) = setting(scope, r#"<redirect view-id="/a"/>"#).await;
        let mut tab = app.open("/home").await;
        let pages = [
            tab.press(&put).await.text(),
            tab.press("draft.edit").await.text(),
            redirecting.open("/home").await.press(&put).await.text(),
            tab.browser().open("/home").await.text(),
            app.open("/home").await.text(),
        ];
        assert_eq!(pages.map(|text| text.contains("[set]")), expected, "{scope}");
    }
}

#[tokio::test]
async fn each_rendered_page_keeps_its_own_variables() {
    let mut tab = setting("page", "").await.0.open("/home").await;
    tab.press("draft.edit").await.press("draft.edit").await.assert_text("[2]");
    tab.duplicate().press("draft.edit").await.assert_text("[3]");
    tab.back().press("draft.edit").await.assert_text("[2]");
}

#[tokio::test]
async fn only_what_the_action_set_follows_to_another_view() {
    let (app, put) = setting("page", r#"<render view-id="/a"/>"#).await;
    app.open("/home").await.press("draft.edit").await.press(&put).await.assert_text("[set][0]");
}

#[tokio::test]
async fn nothing_of_the_page_follows_to_another_view_when_no_action_ran() {
    let pages = r##"<page view-id="/home"><action execute="away" if="#{validation.failed}"/>
        <navigation><rule if-outcome="away"><render view-id="/a"/></rule></navigation></page>"##;
    let home = form(r##"<s:field label="Edits" bind="#{draft.edits}"/>"##, &["draft.edit"]);
    let mut tab =
        site(HERE, pages).view("home", home).view("a", shown(&["draft.edits"])).launch().await.open("/").await;
    tab.press("draft.edit").await.fill("Edits", "many").press("draft.edit").await.assert_text("[0]");
}

#[tokio::test]
async fn a_page_whose_state_was_altered_is_refused() {
    let mut tab = setting("page", "").await.0.open("/home").await;
    let request = tab.press("draft.edit").await.request_for("draft.edit");
    let mut token = request.field("_token").unwrap();
    let middle = token.len() / 2;
    token.replace_range(middle..=middle, if &token[middle..=middle] == "A" { "B" } else { "A" });

    assert_eq!(tab.send(request.with_field("_token", token)).await.status(), 403);
}

#[tokio::test]
async fn an_invalidated_session_lasts_out_the_request_and_goes_after_its_conversations() {
    let fields = r##"<s:field label="Name" bind="#{visitor.name}"/>"##;
    let view = shown(&["visitor.name"]) + &form(fields, &["probe.doNothing", "session.invalidate"]);
    let app = shop(HERE, "").view("b", view).launch().await;
    let mut tab = order(&app.browser(), "tea").await;
    let address = inside(&tab, "/a");
    tab.open("/b").await.fill("Name", "Ada").press("probe.doNothing").await.open("/b").await.assert_text("[Ada]");

    tab.press("session.invalidate").await.assert_text("[Ada]");

    assert_eq!(notes(), ["destroyed tea", "destroyed Ada"]);
    tab.open("/b").await.assert_text("[]");
    tab.open(&address).await.assert_text("[][false]");
    app.stop().await;
    assert_eq!(notes(), ["destroyed the building"]);
}
