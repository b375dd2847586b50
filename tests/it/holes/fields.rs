//! Only the fields and buttons that a form offered can bind or run.

use seam::prelude::*;

use super::{log_in, office};
use crate::kit::{notes, start};

#[component(name = "account", scope = session)]
#[derive(Default)]
struct Account {
    pub name: String,
    pub grade: String,
}

/// Ways not to offer the field. An administrator is offered it by the first two.
const WITHHELD: [&str; 8] = [
    r##"{% if admin %}<s:field bind="#{account.grade}"/>{% endif %}"##,
    r##"<s:field bind="#{account.grade}" rendered="#{identity.hasRole('admin')}"/>"##,
    r##"<s:div rendered="#{false}"><s:hidden bind="#{account.grade}"/></s:div>"##,
    r##"<s:field bind="#{account.grade}" disabled/>"##,
    r##"<s:field bind="#{account.grade}" readonly/>"##,
    r##"{% for row in [] %}<s:input bind="#{account.grade}"/>{% endfor %}"##,
    r##"<input name="account.grade">"##,
    r##"</s:form><s:form><s:field bind="#{account.grade}"/>"##,
];

fn view(withheld: &str) -> String {
    format!(
        r##"{{% set admin = identity.username == "admin" %}}[{{{{ account.name }}}}][{{{{ account.grade }}}}]
        <s:form><s:field label="Name" bind="#{{account.name}}"/><s:submit>Save</s:submit>
          {{% if admin %}}<s:submit action="#{{counter.count}}">Promote</s:submit>{{% endif %}}
          <s:submit action="#{{counter.count}}" disabled>Locked</s:submit>{withheld}</s:form>"##
    )
}

#[tokio::test]
async fn a_field_or_button_that_was_not_offered_is_not_taken() {
    let views = WITHHELD.iter().enumerate();
    let app =
        start(views.fold(office("", ""), |app, (at, it)| app.file(format!("templates/{at}.html"), view(it)))).await;
    let (mut admin, mut user) = (app.open("/login").await, app.open("/login").await);
    log_in(&mut admin, "admin").await.open("/0").await;
    log_in(&mut user, "ada").await;
    let promotion = admin.request_for("Promote").with_field("account.grade", "top");

    for at in 0..WITHHELD.len() {
        let genuine = user.open(&format!("/{at}")).await.fill("Name", at).request_for("Save");
        let names = ["account.grade", "grade", "account[grade]", "#{account.grade}", "account.name.grade"];
        let padded = names.iter().fold(genuine, |request, name| request.with_field(name, "top"));
        user.send(padded.clone()).await.assert_text(&format!("[{at}][]"));

        for action in ["1", "2", "-1", "counter.count", "#{counter.count}", &promotion.field("_action").unwrap()] {
            user.browser().send(padded.clone().with_field("_action", action)).await;
        }
        user.open(&format!("/{at}?account.grade=top")).await.assert_text(&format!("[{at}][]"));
    }
    assert_eq!(user.browser().send(promotion.clone()).await.status(), 403);
    assert_eq!(notes(), [""; 0]);

    admin.send(promotion).await.assert_text("[][top]");
    assert_eq!(notes(), ["counted"]);
}
