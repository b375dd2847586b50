//! Tags as markup: where they work, what they pass on, and how an application changes them.

use super::{assert_renders, attribute, page, site, texts, visit};
use crate::kit::{notes, start};

#[tokio::test]
async fn tags_work_in_layouts_includes_loops_and_components() {
    let app = site(
        r#"{% extends "_layout.html" %}{% block main %}{{ super() }}{% include "_part.html" %}
        {% for tag in cart.tags %}<s:link view="/other">{{ tag }}</s:link>{% endfor %}
        {{ <ui.go text="component"/> }}{% <ui.box> %}<s:link value="body"/>{% </ui.box> %}{% endblock %}"#,
    )
    .file("templates/_layout.html", r#"<s:div id="all">{% block main %}<s:link value="layout"/>{% endblock %}</s:div>"#)
    .file("templates/_part.html", r#"<s:link view="/other" value="include"/>"#)
    .file(
        "templates/_ui.html",
        r#"{% component ui.go(text) %}<s:link value={text}/>{% endcomponent %}
        {% component ui.box() %}<s:span>{{ body }}</s:span>{% endcomponent %}"#,
    );
    assert_eq!(texts(&visit(app).await, "#all a"), ["layout", "include", "ripe", "cheap", "component", "body"]);
}

#[tokio::test]
async fn wrappers_pass_on_their_attributes() {
    assert_renders(&[
        (r#"<s:div id="a" styleClass="b">x</s:div>"#, r#"<div id="a" class="b">x</div>"#),
        (r#"<s:span data-n="n{{ 1 + 1 }}" hidden>x</s:span>"#, r#"<span data-n="n2" hidden>x</span>"#),
        (r#"<s:span hidden={false} aria-busy={false} title={none}/>"#, r#"<span aria-busy="false"></span>"#),
        (r#"<s:span title='a &amp; "b"'/>"#, r#"<span title="a &amp; &quot;b&quot;"></span>"#),
        (r##"<s:fragment rendered="#{not guest.smokes}"><b>x</b></s:fragment>"##, "<b>x</b>"),
        (r#"<s:div rendered="false">x</s:div>"#, ""),
        ("<!-- <s:nothing> -->{% raw %}<s:div>{{ a }}{% endraw %}", "<!-- <s:nothing> --><s:div>{{ a }}"),
    ])
    .await;
}

#[tokio::test]
async fn a_users_text_stays_text_everywhere() {
    let typed = r#"<i a='1'>&amp;"</textarea> {{ 6 * 7 }} #{clerk.save} <s:div/>"#;
    let mut tab = page(
        r##"<s:form><s:textarea label="Remark" bind="#{guest.remark}"/><s:submit>Save</s:submit></s:form>
        <p>{{ guest.remark }}</p><p><s:out value="#{guest.remark}"/></p><p><s:span>{{ guest.remark }}</s:span></p>
        <p><s:link value={guest.remark}/></p><p><s:link value="#{guest.remark}"/></p><p><s:button value="{{ guest.remark }}"/></p>
        <s:div title={guest.remark}/><s:div title="#{guest.remark}"/><s:div title="{{ guest.remark }}"/>
        <s:div id="classed" class={guest.remark}/>
        <s:form><s:field id="age" label={guest.remark} bind="#{guest.age}"/><s:text id="again" bind="#{guest.remark}"/>
        <s:select><s:option value={guest.remark}/></s:select><s:submit>Check</s:submit></s:form>"##,
    )
    .await;
    tab.fill("Remark", typed).press("Save").await;

    assert_eq!(texts(&tab, "p"), [typed; 6]);
    let titled = tab.find_all("[title]");
    assert_eq!(titled.iter().map(|each| each.attribute("title")).collect::<Vec<_>>(), [Some(typed); 3]);
    for (css, name) in [("#classed", "class"), ("#again", "value"), ("option:last-child", "value")] {
        assert_eq!(attribute(&tab, css, name).unwrap(), typed);
    }
    assert_eq!(tab.value("Remark"), typed);

    let request = tab.request_for("Check").with_field("age", typed);
    tab.send(request).await;
    assert_eq!(texts(&tab, ".seam-error"), [format!("{typed} must be a whole number.")]);
    assert_eq!(attribute(&tab, "#age", "value").unwrap(), typed);
    assert!(tab.find("i, script, [onclick]").is_none());
    assert_eq!(notes(), ["failed"]);
}

#[tokio::test]
async fn an_application_restyles_a_tag_and_adds_its_own() {
    let app =
        site(r#"<s:link view="/other" id="a">Go</s:link><s:price-tag item={offer} class="big">Now</s:price-tag>"#)
            .file("templates/_tags/link.html", "<a{{ tag.attrs }} class=\"fancy\">{{ tag.label }}!</a>\n")
            .file(
                "templates/_tags/price-tag.html",
                r#"<b class="{{ tag.class }}">{{ tag.body }} {{ tag.values.item.total }} {{ clerk.slow }}</b>"#,
            );
    let html = r#"<a href="/other" id="a" class="fancy">Go!</a><b class="big">Now 10.00 2</b>"#;
    assert_eq!(visit(app).await.html(), html);
}

#[tokio::test]
async fn an_application_has_its_own_error_page_unless_that_fails_too() {
    let own = site("").file(
        "templates/_error.html",
        r#"{{ status }} {{ title }} {{ clerk.slow }} <s:link view="/home" value="Home"/>"#,
    );
    let tab = start(own).await.open("/_error").await;
    assert_eq!((tab.status(), tab.text().as_str()), (404, "404 Not found 2 Home"));

    let broken = site("").file("templates/_error.html", "{{ clerk.broken }}");
    start(broken).await.open("/nowhere").await.assert_text("There is no page at this address.");
}

#[tokio::test]
async fn an_attribute_that_becomes_text_has_entities_but_no_tags() {
    let tab = super::form(
        r##"<s:link value="<i> &rarr;"/><s:button value="<i>{{ 1 }}"/><s:label value="<i>" for="x"/>
        <s:field label="<i>" bind="#{guest.nickname}" noSelectionLabel="<i>"><s:option value="a" label="<i>"/></s:field>
        <s:table value="#{cart.tags}" var="it" caption="<i>"><s:column header="<i>" footer="<i>"/></s:table>
        <s:table value="#{guest.extras}" var="it" emptyText="<i>"><s:column/></s:table>"##,
    )
    .await;
    assert_eq!((tab.html().matches("<i>").count(), tab.html().matches(">&lt;i&gt;").count()), (0, 10));
    assert_eq!(super::texts(&tab, "a"), ["<i> →"]);
}
