//! Where links and buttons lead, and what they run.

use seam::prelude::*;
use seam::testing::Tab;

use super::{assert_renders, attribute, form, page, site, visit};
use crate::kit::notes;

fn with_pages(home: &str, pages: &str) -> App {
    site(home).file("pages.xml", format!("<pages>{pages}</pages>"))
}

fn hrefs(tab: &Tab) -> Vec<String> {
    tab.find_all("a").iter().map(|link| link.attribute("href").unwrap().to_owned()).collect()
}

#[tokio::test]
async fn a_link_points_at_its_view() {
    assert_renders(&[
        (r#"<s:link view="/other.xhtml" value="A">B</s:link>"#, r#"<a href="/other">AB</a>"#),
        (r#"<s:link view="/other" fragment="a b"/>"#, r#"<a href="/other#a%20b"></a>"#),
        (r#"<s:link view="/other" disabled>A</s:link>"#, r#"<a aria-disabled="true">A</a>"#),
        ("{{ url(view='/other', fragment='f', page=2) }}", "/other?page=2#f"),
        ("{{ asset(path='a b.css') }}", "/static/a%20b.css"),
    ])
    .await;
    let mut tab = visit(site("").file("templates/here.html", "<s:link>Again</s:link>")).await;
    assert_eq!(tab.open("/here?x=1").await.href("Again"), "/here");
}

#[tokio::test]
async fn a_link_carries_its_targets_page_parameters_and_its_own() {
    let home = r##"<s:link view="/other"/><s:link view="/other" includePageParams={false}/>
        <s:link view="/other" params={ {"age": 7, "q": "a&b=é"} }/>
        <s:link view="/other?age=8"><s:param name="tag" value="#{cart.tags}"/></s:link>
        <s:link view="/other"><s:param name="age" value="#{nobody}"/></s:link>
        <s:link view="/other" includePageParams="false" conversationName="stay" taskInstance={ {"id": 4} }/>"##;
    let pages = r##"<page view-id="/other"><param name="age" value="#{guest.age}"/><param name="beds" value="#{guest.beds}"/></page>"##;
    let expected =
        ["?age=0", "", "?age=7&q=a%26b%3D%C3%A9", "?tag=ripe&tag=cheap&age=8", "", "?conversationName=stay&taskId=4"];
    assert_eq!(hrefs(&visit(with_pages(home, pages)).await), expected.map(|query| format!("/other{query}")));
}

#[tokio::test]
async fn propagation_decides_what_a_link_says_of_the_conversation() {
    let mut tab = page(
        r##"<s:button action="#{clerk.begin}" value="Begin"/><p>{{ conversation.id }}</p><s:link view="/other"/>
        {% for word in ["none", "begin", "join", "nested", "end", "endRoot"] %}<s:link view="/other" propagation={word}/>{% endfor %}
        <s:link view="/other" pageflow="p"/><s:link view="/other" propagation="join" pageflow="p"/>
        <form><s:conversationId/><s:taskId/><s:conversationPropagation type="join" pageflow="p"/></form>"##,
    )
    .await;
    assert_eq!(hrefs(&tab)[0], "/other");
    assert!(tab.find("[name=cid], [name=taskId]").is_none());

    let id = tab.press("Begin").await.find("p").unwrap().text().to_owned();
    let expected = [
        "?cid=ID",
        "",
        "?P=begin",
        "?cid=ID&P=join",
        "?cid=ID&P=nested",
        "?cid=ID&P=end",
        "?cid=ID&P=endRoot",
        "?P=begin.p",
        "?cid=ID&P=join.p",
    ];
    let full = |query: &str| format!("/other{}", query.replace("P=", "conversationPropagation=").replace("ID", &id));
    assert_eq!(hrefs(&tab), expected.map(full));
    assert_eq!(attribute(&tab, "[name=cid]", "value"), Some(id));
    assert_eq!(attribute(&tab, "[name=conversationPropagation]", "value").unwrap(), "join.p");
}

#[tokio::test]
async fn a_task_travels_as_its_id() {
    let field = r#"<input type="hidden" name="taskId" value="4">"#;
    assert_renders(&[(r#"{% set task = {"id": 4} %}<s:taskId/>"#, field)]).await;
}

#[tokio::test]
async fn after_a_nested_conversation_ends_links_carry_its_parent() {
    let mut tab = page(
        r##"<s:link view="/other" value="Other"/><s:form><s:submit propagation="begin" value="Begin"/>
        <s:submit action="#{clerk.nest}" value="Nest"/><s:submit action="#{clerk.end}" value="End"/></s:form>"##,
    )
    .await;
    let parent = tab.press("Begin").await.href("Other");
    assert!(parent.contains("cid="));
    assert_ne!(tab.press("Nest").await.href("Other"), parent);
    assert_eq!(tab.press("End").await.href("Other"), parent);
}

#[tokio::test]
async fn a_links_action_runs_once_before_its_view_and_navigates() {
    let home = r##"<s:link view="/next" action="#{clerk.save}">Run</s:link>
        <s:link action="#{clerk.say('away')}">Result</s:link><s:link action="away">Outcome</s:link>"##;
    let pages = r#"<page view-id="/home"><navigation><rule if-outcome="away"><redirect view-id="/other"/></rule></navigation></page>"#;
    let mut tab = visit(with_pages(home, pages).file("templates/next.html", "{{ clerk.quick }}")).await;
    assert!(notes().is_empty());

    tab.follow("Run").await.assert_path("/next");
    assert_eq!(notes(), ["save", "quick"]);
    tab.back().follow("Result").await.assert_path("/other");
    tab.back().follow("Outcome").await.assert_path("/other");
}

#[tokio::test]
async fn a_button_leaves_a_form_without_submitting_it() {
    let mut tab = form(
        r##"<s:field bind="#{guest.age}"/><s:button view="/other" params={ {"a": 1} }>Cancel</s:button>
        <s:button method="post" action="#{clerk.say('posted')}">Drop</s:button>
        <s:link method="post" action="#{clerk.say('linked')}">Link</s:link><s:button id="off" disabled/>"##,
    )
    .await;
    assert!(attribute(&tab, "#off", "disabled").is_some());
    assert_eq!(tab.fill("Age", "old").press("Cancel").await.url(), "/other?a=1");
    tab.back().fill("Age", "7").press("Drop").await.press("Link").await;
    assert_eq!(tab.value("Age"), "0");
    assert_eq!(notes(), ["posted", "linked"]);
}

#[tokio::test]
async fn an_actions_arguments_are_read_when_it_runs() {
    let mut tab = form(
        r##"<s:field bind="#{guest.remark}"/><s:submit action="#{clerk.say(guest.remark)}">Say</s:submit>
        <s:submit action="#{clerk.mutter(nobody)}">Mutter</s:submit><s:submit action="#{clerk.say(nobody)}">Fail</s:submit>"##,
    )
    .await;
    tab.fill("Remark", "new").press("Say").await.press("Mutter").await;
    assert_eq!(tab.press("Fail").await.status(), 500);
    assert_eq!(notes(), ["new", "None"]);
}

#[tokio::test]
async fn a_computed_view_stays_inside_the_application() {
    let tab = page(
        r#"{% for view in ["//elsewhere.test", "javascript:go()", "/\\elsewhere.test", "https://elsewhere.test"] %}
        <s:link view={view}/>{% endfor %}"#,
    )
    .await;
    let is_local = |href: &String| href.starts_with('/') && !href[1..].starts_with(['/', '\\']);
    assert_eq!(hrefs(&tab).iter().filter(|href| is_local(href)).count(), 4, "{}", tab.html());
}

#[tokio::test]
async fn links_and_forms_have_the_applications_prefix() {
    let home = r##"<s:link view="/other" action="#{clerk.save}">Go</s:link><s:form><s:submit value="Save"/></s:form>"##;
    let mut tab = crate::kit::start(site(home).set("server.context-path", "/shop")).await.open("/shop/home").await;
    tab.press("Save").await.follow("Go").await.assert_path("/shop/other");
    assert_eq!(notes(), ["save"]);
}
