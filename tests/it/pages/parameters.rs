//! Page parameters, into the model and back into addresses.

use seam::prelude::*;
use seam::testing::TestApp;

use super::site::{Site, buttons, graded, shown, site};
use crate::kit::notes;

#[component(name = "search")]
#[derive(Default)]
struct Search {
    #[constraint(length(max = 5))]
    pub city: Option<String>,
    pub page: Option<u32>,
}

#[methods]
impl Search {
    pub fn next(&mut self) {
        self.page = Some(self.page.unwrap_or_default() + 1);
    }
}

#[component(name = "roman", scope = stateless)]
#[derive(Default)]
struct Roman;

#[methods]
impl Roman {
    pub fn as_object(&self, text: &str) -> Option<usize> {
        (text != "N").then_some(text.len())
    }

    pub fn as_string(&self, number: usize) -> String {
        "I".repeat(number)
    }

    pub fn validate(&self, number: u32) -> Result<()> {
        if number < 4 { Ok(()) } else { Err(Error::new(ErrorKind::Validation, "too many strokes")) }
    }
}

const PAGES: &str = r##"<page view-id="/a*"><param name="city" value="#{search.city}"/></page>
    <page view-id="/a">
      <param name="p" value="#{search.page}"/>
      <param name="from"/>
      <action execute="#{probe.note(validation.failed)}"/>
    </page>
    <page view-id="/b"><param value="#{search.page}"/></page>"##;

const LINKS: &str = r##"<s:link view="/b">Other</s:link>
    <s:link>Same</s:link>
    <s:link><s:param name="p" value="9"/><s:param name="city" value="#{null}"/>Explicit</s:link>
    <s:link includePageParams={false}>Bare</s:link>
    <s:link action="#{probe.fail('Validation')}">Refused</s:link>"##;

async fn finder(pages: &str) -> TestApp {
    let values = shown(&["search.city", "search.page", "from"]);
    let view = format!("{values}{LINKS}{}", buttons(&["search.next", "probe.give('/b')"]));
    site(module_path!(), pages).view("a", view).view("b", values).launch().await
}

#[tokio::test]
async fn parameters_of_the_whole_stack_reach_the_model_and_the_event_context() {
    let app = finder(PAGES).await;
    app.open("/a?city=Z%C3%BCri&p=2&from=mail").await.assert_text("[Züri][2][mail]");
    app.open("/b?search.page=3&city=Rome").await.assert_text("[][3][]");
    app.open("/a?p=").await.assert_text("[][][]");
    assert_eq!(app.open("/a?p=1&p=2").await.status(), 400);
}

#[tokio::test]
async fn a_postback_gets_the_values_that_its_page_was_rendered_with() {
    let mut tab = finder(PAGES).await.open("/a?city=Rome&p=2&from=mail").await;
    tab.press("search.next").await.press("search.next").await.assert_text("[Rome][4][mail]");

    let newer = tab.request_for("search.next").with_field("p", "10");
    tab.send(newer).await.assert_text("[Rome][11][mail]");
}

#[tokio::test]
async fn links_and_redirects_add_the_parameters_of_their_target() {
    let mut tab = finder(PAGES).await.open("/a?city=a%26b&p=2").await;
    let addresses = ["Other", "Same", "Explicit", "Bare"].map(|link| tab.href(link));
    assert_eq!(addresses, ["/b?search.page=2", "/a?city=a%26b&p=2", "/a?p=9", "/a"]);

    tab.press("probe.give('/b')").await.assert_text("[][2][]");
}

#[tokio::test]
async fn a_page_that_refuses_a_links_action_still_has_its_parameters() {
    let mut tab = finder(PAGES).await.open("/a?city=Rome&p=2").await;
    tab.follow("Refused").await.assert_message("it broke").assert_text("[Rome][2]");
}

#[tokio::test]
async fn one_bad_parameter_keeps_all_out_and_the_actions_still_run() {
    let app = finder(PAGES).await;

    app.open("/a?city=Rome&p=two").await.assert_text("[][][]");
    let tab = app.open("/a?city=Marseille&p=two").await;

    let expected = [
        "error: The address has a bad value for city: it must have at most 5 characters.",
        "error: The address has a bad value for p: it must be a whole number.",
    ];
    assert_eq!(graded(&tab), expected);
    assert_eq!(notes(), ["true", "true"]);
}

#[tokio::test]
async fn a_required_parameter_may_be_neither_absent_nor_empty() {
    let app = finder(r##"<page view-id="/a"><param name="p" value="#{search.page}" required="true"/></page>"##).await;
    for path in ["/a", "/a?p="] {
        app.open(path).await.assert_message("The address lacks a value for p.");
    }
    assert!(app.open("/a?p=1").await.press("search.next").await.messages().is_empty());
}

#[tokio::test]
async fn a_parameter_can_have_its_own_converter_and_validator_and_skip_the_constraints() {
    for own in [r#"converterId="roman" validatorId="roman""#, r##"converter="#{roman}" validator="#{roman}""##] {
        let pages = format!(
            r##"<page view-id="/a" validate-model="false">
                  <param name="p" value="#{{search.page}}" {own}/><param name="city" value="#{{search.city}}"/>
                </page>"##
        );
        let app = finder(&pages).await;
        let tab = app.open("/a?p=III&city=Marseille").await;
        assert_eq!(tab.assert_text("[Marseille][3]").href("Same"), "/a?p=III&city=Marseille");
        app.open("/a?p=IIII").await.assert_text("too many strokes").assert_text("[][]");
        assert!(app.open("/a?p=N").await.assert_text("[][]").messages().is_empty());
    }
}
