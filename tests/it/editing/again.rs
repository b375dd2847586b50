//! The address at which `seam-gen dev` shows a page again.

use seam::testing::TestApp;

use super::{app, plain, put};

const PAGES: &str = r##"<pages>
  <page view-id="/nested"><begin-conversation nested="true"/></page>
  <page view-id="/first"><action execute="#{editor.edit}" on-postback="false"/></page>
</pages>"##;
const PAGE: &str = r##"<s:out value="#{conversation.id}"/> {{ held.name }}
<s:form><s:field bind="#{held.name}"/><input name="plain" value="hush"><s:submit>Apply</s:submit></s:form>"##;

async fn start(stage: &str) -> TestApp {
    let site = app().file("pages.xml", PAGES).file("templates/first.html", PAGE);
    let site = site.file("templates/nested.html", r##"<s:out value="#{conversation.id}"/>"##);
    let app = TestApp::builder(site).set("stage", stage).set("dev.reload", true).start().await;
    app.run(async |contexts| put(&contexts, Some(plain())).await).await.unwrap();
    app
}

#[tokio::test]
async fn a_page_is_shown_again_without_repeating_what_began_its_conversation() {
    let app = start("Development").await;
    let mut tab = app.open("/first").await;
    let shown = tab.fill("Name", "Axe").press("Apply").await.text();
    let again = tab.header("Seam-Again").unwrap().to_owned();
    assert!(shown.contains("Axe") && !again.contains("hush"), "{again}");
    assert_eq!(tab.open(&again).await.text(), shown);

    let shown = tab.open(&again.replace("/first", "/nested").replace("_again", "q")).await.text();
    let again = tab.header("Seam-Again").unwrap().to_owned();
    assert!(again.contains("q=1"), "{again}");
    assert_eq!(tab.open(&again).await.text(), shown);
}

#[tokio::test]
async fn outside_development_no_request_can_skip_a_page_action() {
    let app = start("Staging").await;
    let mut tab = app.open("/first").await;
    assert_eq!(tab.header("Seam-Again"), None);
    let id = tab.text().split(' ').next().unwrap().to_owned();
    assert_ne!(tab.open(&format!("/nested?cid={id}&_again=1")).await.text(), id);
}
