//! What the check finds in the tags for files.

use super::site;
use crate::kit::{assert_refused, assert_says, start};

#[tokio::test]
async fn a_tag_that_is_given_the_wrong_type_stops_start_up() {
    for (tag, what) in [
        (r##"<s:fileUpload data="#{desk.name}"/>"##, "an input for files cannot bind text"),
        (r##"<s:field bind="#{desk.name}" accept=".txt"/>"##, "an input for files cannot bind text"),
        (r##"<s:textarea bind="#{desk.paper}"/>"##, "an input for text cannot bind a `File`"),
        (r##"<s:fileUpload data="#{desk.data}" fileName="#{desk.count}"/>"##, "`fileName` cannot bind a whole number"),
        (r##"<s:fileUpload data="#{desk.data}" fileSize="#{desk.paper}"/>"##, "`fileSize` cannot bind a `File`"),
        (r##"<s:resource data="#{desk.count}"/>"##, "a file cannot be made of a whole number"),
        (r##"<s:graphicImage value="#{desk.papers}"/>"##, "a file cannot be made of a list of `File`"),
        (r#"{% if true %}<s:transformImageBlur radius="2"/>{% endif %}"#, "must be inside a `<s:graphicImage>`"),
        ("{{ asset(pth='a.css') }}", "`asset` needs `path`"),
        (r##"<s:submit action="#{library.export}">A</s:submit>"##, "cannot answer a partial update"),
        (r##"<s:link action="#{library.take}" update="f">A</s:link>"##, "cannot answer a partial update"),
    ] {
        assert_refused(site(&format!(r#"<s:form id="f" update="f">{tag}</s:form>"#)), &["home.html:1", what]).await;
    }
}

#[tokio::test]
async fn a_button_may_opt_out_of_an_update_and_a_transform_may_be_included() {
    let home = r##"<s:form id="f" update="f"><s:submit action="#{library.export}" update="">A</s:submit></s:form>
        <s:graphicImage value="#{album.wide}">{% include "_soft.html" %}</s:graphicImage>"##;
    let app = start(site(home).file("templates/_soft.html", r#"<s:transformImageBlur radius="2"/>"#)).await;
    assert!(app.open("/home").await.find("img[src]").is_some());
}

#[tokio::test]
async fn a_size_that_no_request_could_reach_is_warned_of() {
    let app = || site(r##"<s:form><s:field bind="#{desk.paper}" maxSize="20MB"/></s:form>"##);
    assert_says(app().check().await, "`maxSize` is above `limits.upload`");
    assert!(!app().set("limits.upload", "30MB").check().await.to_string().contains("maxSize"));
}
