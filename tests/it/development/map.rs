use seam::MapFormat::{Dot, Mermaid};
use seam::prelude::*;

use crate::kit::assert_says;

const PAGES: &str = r##"<pages login-view-id="/home" no-conversation-view-id="/home">
  <page view-id="*">
    <navigation from-action="#{trip.abandon}"><redirect view-id="/home"/></navigation>
  </page>
  <page view-id="/home">
    <navigation from-action="#{trip.plan}"><redirect view-id="/pay"/></navigation>
  </page>
  <page view-id="/pay" login-required="true" conversation-required="true">
    <action if="#{empty trip.city}" execute="/home"/>
    <navigation from-action="#{trip.pay}">
      <rule if-outcome="paid"><redirect url="https://bank.example/thanks"/></rule>
      <render view-id="/help"/>
    </navigation>
  </page>
  <page view-id="/help"><begin-conversation join="true"/></page>
  <exception class="NotFound"><end-conversation/><redirect view-id="/help"/></exception>
</pages>"##;

fn app() -> App {
    let page = |body: &str| format!(r#"{{% extends "_layout.html" %}}{{% block main %}}{body}{{% endblock %}}"#);
    let cancel = r##"<s:link action="#{trip.abandon}">Give up</s:link>"##;
    super::app()
        .file("pages.xml", PAGES)
        .file("templates/_layout.html", r#"<s:link view="/home" propagation="none"/>{% block main %}{% endblock %}"#)
        .file("templates/_pay.html", r##"<s:form><s:submit action="#{trip.pay}"/></s:form>"##)
        .file("templates/home.html", page(r##"<s:link action="#{trip.plan}"/>"##))
        .file("templates/pay.html", page(&format!(r#"{{% include "_pay.html" %}}{cancel}<s:link view="/help"/>"#)))
        .file("templates/help.html", page(&format!(r#"<s:button view="/pay" propagation="nested"/>{cancel}"#)))
}

#[tokio::test]
async fn it_draws_pages_transitions_and_boundaries_and_what_pages_share_only_once() {
    let expected = r##"flowchart TD
  n0["/home<br>open to anonymous users"]
  n2[/"https#58;//bank.example/thanks"/]
  n3["/help<br>open to anonymous users<br>[begins] on arrival"]
  n4(["#95;layout.html<br>on 3 pages"])
  n5(["#42;"])
  n6(["not logged in"])
  n7(["no conversation"])
  n8(["an error"])
  subgraph conversation["in a conversation"]
    n1["/pay<br>login required"]
  end
  n0 ==>|"trip.plan<br>[begins]"| n1
  n1 ==>|"trip.pay = paid<br>[ends]"| n2
  n1 -->|"trip.pay otherwise<br>a link"| n3
  n1 -.->|"if empty trip.city"| n0
  n3 ==>|"[nests]"| n1
  n4 -->|"[leaves]"| n0
  n5 ==>|"trip.abandon<br>[cancels]"| n0
  n6 -.-> n0
  n7 -.-> n0
  n8 -.->|"NotFound<br>[cancels]"| n3
"##;
    assert_eq!(app().map(Mermaid).await.unwrap(), expected);
    let dot = app().map(Dot).await.unwrap();
    assert_says(&dot, "subgraph cluster_conversation {");
    assert_says(&dot, r#"n0 -> n1 [label="trip.plan\n[begins]", penwidth=2.5]"#);
    assert_eq!(dot.matches(" -> ").count(), 10);
}

#[tokio::test]
async fn a_label_stays_text_in_each_format() {
    let rule = r#"<rule if-outcome="&quot;]|&lt;b>&amp;lt;\N&#10;`é"><redirect/></rule>"#;
    let app = || {
        super::app()
            .file("pages.xml", format!(r#"<pages><page view-id="*"><navigation>{rule}</navigation></page></pages>"#))
    };
    assert_says(app().map(Mermaid).await.unwrap(), "any action = #34;]#124;#60;b#62;#38;lt#59;#92;N #96;é\"|");
    assert_says(app().map(Dot).await.unwrap(), r#"any action = \"]|<b>&amp;lt;\\N `é""#);
}

#[tokio::test]
async fn a_broken_application_has_problems_in_place_of_a_map() {
    assert_says(app().file("pages.xml", "<pages>").map(Mermaid).await.unwrap_err(), "pages.xml:1:");
}
