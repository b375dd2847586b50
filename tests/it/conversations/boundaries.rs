//! Beginning, continuing and ending.

use seam::prelude::*;
use seam::testing::{Tab, TestApp};

use super::order::{inside, order, shop};
use crate::kit::{assert_says, note, notes};
use crate::pages::site::{Site, buttons, cid, graded, shown, site, site_with};

const HERE: &str = module_path!();

#[component(name = "task", scope = stateless)]
#[derive(Default)]
struct Task;

#[methods]
impl Task {
    #[begin]
    pub fn begin(&self, outcome: Option<String>) -> Option<String> {
        note("body");
        outcome
    }

    #[begin]
    pub fn begin_badly(&self) -> Result<()> {
        Err(Error::new(ErrorKind::Validation, "not now"))
    }

    #[begin(if_outcome("yes"))]
    pub fn begin_if(&self, outcome: String) -> String {
        outcome
    }

    #[begin(join)]
    pub fn join(&self) {}

    #[begin(nested)]
    pub fn nest(&self) {}

    #[end(if_outcome("yes"))]
    pub fn end_if(&self, outcome: String) -> String {
        outcome
    }

    #[end(before_redirect)]
    pub fn vanish(&self, messages: Use<Messages>) -> Redirect {
        messages.info("Unseen.");
        Redirect::to("/a")
    }

    #[begin]
    #[factory("made", scope = conversation)]
    fn make(&self) -> u32 {
        1
    }

    #[observer("seam.beginConversation")]
    fn began(&self) {
        note("began");
    }

    #[observer("seam.endConversation")]
    fn ended(&self) {
        note("ended");
    }

    #[observer("seam.noConversation")]
    fn lacked(&self) {
        note("lacked");
    }
}

#[component(name = "wizard", scope = conversation)]
#[derive(Default)]
struct Wizard {
    pub step: u32,
}

#[methods]
impl Wizard {
    #[create]
    #[begin]
    fn create(&self) {}
}

const PUT: &str = "probe.put('conversation', 'x', 'kept')";

fn state() -> String {
    shown(&["conversation.longRunning", "x"]) + r##"<p id="id"><s:out value="#{conversation.id}"/></p>"##
}

fn id(tab: &Tab) -> String {
    tab.find("#id").unwrap().text().to_owned()
}

async fn desk(pages: &str) -> TestApp {
    let actions = [
        PUT,
        "task.begin('ok')",
        "task.begin(null)",
        "task.beginBadly",
        "task.beginIf('yes')",
        "task.beginIf('no')",
        "task.join",
        "task.nest",
        "task.endIf('yes')",
        "task.endIf('no')",
        "task.vanish",
    ];
    let links = ["none", "begin", "join", "nested", "end", "endRoot"]
        .map(|word| format!(r#"<s:link view="/a" propagation="{word}">{word}</s:link>"#));
    let view = format!(r#"{}{}{}<s:link view="/a">plain</s:link>"#, state(), buttons(&actions), links.concat());
    site(HERE, pages).view("home", &view).view("a", &view).launch().await
}

/// A tab in a long-running conversation that has `x`.
async fn running(app: &TestApp) -> Tab {
    let mut tab = app.open("/home").await;
    tab.press("task.join").await.press(PUT).await;
    notes();
    tab
}

#[tokio::test]
async fn a_request_outside_any_conversation_has_one_that_ends_with_it() {
    let mut tab = desk("").await.open("/home").await;
    let first = id(tab.press(PUT).await.assert_text("[false][kept]"));
    assert_ne!(id(tab.open(&format!("/home?cid={first}")).await.assert_text("[false][]")), first);
}

#[tokio::test]
async fn a_conversation_is_continued_by_its_id_in_its_own_session_only() {
    let app = desk("").await;
    let mut tab = running(&app).await;
    let id = id(&tab);
    for query in ["cid=", "conversationId=", "cid=gone&parentConversationId="] {
        tab.open(&format!("/a?{query}{id}")).await.assert_text("[true][kept]");
    }
    tab.open("/a").await.assert_text("[false][]");
    assert!(app.open(&format!("/a?cid={id}")).await.assert_text("[false][]").messages().is_empty());
}

#[tokio::test]
async fn a_conversation_begins_only_after_its_method_succeeds() {
    let app =
        desk(&format!(r##"<page view-id="/a" action="#{{{PUT}}}"><action execute="#{{task.join}}"/></page>"##)).await;
    for action in ["task.begin(null)", "task.beginBadly", "task.beginIf('no')"] {
        app.open("/home").await.press(action).await.assert_text("[false]");
    }
    assert_eq!(notes(), ["body"]);
    for action in ["task.begin('ok')", "task.beginIf('yes')", "task.join", "task.nest"] {
        app.open("/home").await.press(action).await.assert_text("[true]");
    }
    assert_eq!(notes(), ["body", "began", "began", "began", "began"]);
    app.open("/a").await.assert_text("[true][kept]");
}

#[tokio::test]
async fn a_factory_or_create_method_can_begin_while_the_page_renders() {
    for maker in ["made", "wizard.step"] {
        let view = shown(&[maker]) + r#"<s:link view="/a">On</s:link>"#;
        let app = site(HERE, "").view("home", view).view("a", state()).launch().await;
        app.open("/home").await.follow("On").await.assert_text("[true]");
    }
}

#[tokio::test]
async fn inside_a_conversation_begin_fails_join_continues_and_nested_starts_a_child() {
    let app = desk("").await;
    let mut tab = running(&app).await;
    let parent = id(&tab);

    assert_eq!(tab.press("task.begin('ok')").await.status(), 500);
    assert_says(app.log(), "cannot begin a conversation inside a long-running one");
    assert_eq!(id(tab.back().press("task.join").await), parent);
    assert_eq!(notes(), [""; 0]);

    assert_ne!(id(tab.press("task.nest").await.assert_text("[true][kept]")), parent);
    assert_eq!(notes(), ["began"]);
    assert_eq!(cid(tab.press("task.vanish").await.url()), Some(parent));
}

#[tokio::test]
async fn an_ended_conversation_lasts_through_its_last_page() {
    let mut tab = running(&desk("").await).await;
    tab.press("task.endIf('no')").await.assert_text("[true][kept]");
    tab.press("task.endIf('yes')").await.assert_text("[false][kept]");
    assert!(tab.press("task.endIf('yes')").await.assert_text("[false][]").messages().is_empty());
    assert_eq!(notes(), ["ended"]);
}

#[tokio::test]
async fn a_temporary_or_ended_conversation_crosses_a_redirect_and_is_then_destroyed() {
    let pages = format!(
        r##"<page view-id="/home"><navigation from-action="#{{{PUT}}}"><redirect view-id="/a"/></navigation></page>"##
    );
    let mut tab = desk(&pages).await.open("/home").await;
    tab.press(PUT).await.assert_path("/a").assert_text("[false][kept]");
    tab.reload().await.assert_text("[false][]");

    let mut tab = order(&shop(HERE, "").launch().await.browser(), "tea").await;
    tab.press("order.confirm").await.assert_text("[tea][false]");
    assert_eq!(notes(), ["began", "ended", "destroyed tea"]);
    tab.reload().await.assert_text("[][false]");
}

#[tokio::test]
async fn ending_before_the_redirect_leaves_nothing_for_the_next_page() {
    let mut tab = running(&desk("").await).await;
    tab.press("task.vanish").await.assert_text("[false][]");
    assert_eq!((tab.url(), tab.messages().len()), ("/a", 0));
}

#[tokio::test]
async fn a_page_begins_or_ends_at_every_render_unless_its_condition_fails() {
    let cases = [
        (r##"<begin-conversation if="#{false}"/>"##, "[false]", 200),
        (r#"<begin-conversation join="true"/>"#, "[true]", 200),
        ("<begin-conversation/>", "[true]", 500),
    ];
    for (control, shows, again) in cases {
        let mut tab = desk(&format!(r#"<page view-id="/a">{control}</page>"#)).await.open("/a").await;
        tab.assert_text(shows);
        assert_eq!(tab.press(PUT).await.status(), again, "{control}");
    }
    let app = desk(r#"<page view-id="/a"><end-conversation root="true"/></page>"#).await;
    let mut tab = running(&app).await;
    let root = id(&tab);
    tab.press("task.nest").await.follow("plain").await.assert_text("[false][kept]");
    tab.open(&format!("/home?cid={root}")).await.assert_text("[false][]");
}

#[tokio::test]
async fn a_links_propagation_decides_what_it_carries() {
    let app = desk("").await;
    assert_eq!(app.open("/home").await.href("plain"), "/a");
    let tab = running(&app).await;
    let id = id(&tab);
    for (link, carries) in [("plain", true), ("none", false), ("begin", false), ("join", true), ("end", true)] {
        let href = tab.href(link);
        assert_eq!(cid(&href), carries.then(|| id.clone()), "{href}");
        assert_eq!(href.contains(&format!("conversationPropagation={link}")), !matches!(link, "plain" | "none"));
    }
}

#[tokio::test]
async fn propagation_acts_before_the_page_does() {
    let app = desk(r##"<page view-id="/a" action="#{probe.note(conversation.longRunning)}"/>"##).await;
    let cases = [
        ("none", "[false][]", false, "[true][kept]"),
        ("join", "[true][kept]", true, "[true][kept]"),
        ("nested", "[true][kept]", false, "[true][kept]"),
        ("end", "[false][kept]", true, "[false][]"),
        ("endRoot", "[false][kept]", true, "[false][]"),
    ];
    for (word, shows, is_same, afterwards) in cases {
        let mut tab = running(&app).await;
        let own = id(&tab);
        tab.open(&format!("/a?cid={own}&conversationPropagation={word}")).await.assert_text(shows);
        assert_eq!(id(&tab) == own, is_same, "{word}");
        assert_says(shows, &notes().pop().unwrap());
        tab.open(&format!("/home?cid={own}")).await.assert_text(afterwards);
    }
    let mut tab = running(&app).await;
    let again = format!("/a?cid={}&conversationPropagation=begin", id(&tab));
    tab.follow("begin").await.assert_text("[true][]");
    assert_eq!(tab.open(&again).await.status(), 400);
}

#[tokio::test]
async fn a_page_that_needs_a_conversation_sends_the_user_to_the_most_specific_view() {
    let pages = r##"<page view-id="/step/*" conversation-required="true" no-conversation-view-id="/home"/>
        <page view-id="/step/two" no-conversation-view-id="/#{'b'}"/>"##;
    let site = site_with(HERE, r#"no-conversation-view-id="/a""#, pages).view("home", "");
    let app = site.view("step/one", "").view("step/two", "").launch().await;

    app.open("/step/one").await.assert_path("/home");
    let tab = app.open("/step/two").await;

    assert_says(&graded(tab.assert_path("/b"))[0], "warn: That page is a step of a task that is not in progress.");
    assert_eq!(notes(), ["lacked", "lacked"]);
}

#[tokio::test]
async fn with_nowhere_to_go_the_page_renders_without_its_actions_but_still_restricted() {
    let pages = r##"<page view-id="/a" conversation-required="true" action="#{probe.note('action')}"/>
        <page view-id="/b" conversation-required="true"><restrict>#{false}</restrict></page>"##;
    let app = desk(pages).await;

    let tab = app.open("/a").await;

    assert_eq!((tab.view_id(), tab.messages().len()), (Some("/a"), 1));
    assert_eq!(notes(), ["lacked"]);
    assert_eq!(app.open("/b").await.status(), 401);
}

#[tokio::test]
async fn a_form_whose_conversation_is_gone_runs_nothing_unless_its_button_gives_it_up() {
    let leave = r##"<s:form><s:submit action="#{probe.note('left')}" propagation="none">Leave</s:submit></s:form>"##;
    let app = shop(HERE, "").view("b", buttons(&["probe.note('stayed')"]) + leave).launch().await;
    let mut first = order(&app.browser(), "").await;
    let mut second = first.browser().open(&inside(&first, "/b")).await;
    first.press("order.cancel").await;
    notes();

    second.press("probe.note('stayed')").await.assert_message("That task was already cancelled.");
    assert!(second.back().press("Leave").await.messages().is_empty());

    assert_eq!(notes(), ["lacked", "left"]);
}
