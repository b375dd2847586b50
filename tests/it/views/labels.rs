//! Labels, messages and decorations.

use super::{attribute, form, page, site, texts, visit};

#[tokio::test]
async fn a_label_is_tied_to_the_input_that_it_names_or_stands_by() {
    let tab = form(
        r##"<s:label>Next</s:label><s:input id="a"/> <s:checkbox id="b"/><s:label>Box</s:label>
        <s:label for="guest.age"/><s:label>Around <s:input id="c"/></s:label><s:input id="d" bind="#{guest.age}"/>
        <s:decorate><s:label>Inside</s:label><s:input id="e"/></s:decorate>"##,
    )
    .await;
    let labels = tab.find_all("label");
    let ties: Vec<_> = labels.iter().map(|label| (label.text(), label.attribute("for").unwrap())).collect();
    assert_eq!(ties, [("Next", "a"), ("Box", "b"), ("Age", "d"), ("Around", "c"), ("Inside", "e")]);
}

#[tokio::test]
async fn a_fields_message_is_shown_once_beside_it_or_else_in_the_list() {
    let mut tab = form(
        r##"<s:message for="a"/><s:input id="a" label="A" required aria-describedby="help"/><i id="help">Help.</i>
        <s:input label="B" required/><s:message/><s:input label="C" required/><s:field label="D" required/>
        <s:decorate label="E"><s:input required/><s:message/></s:decorate>"##,
    )
    .await;
    assert!(tab.find(".seam-error, .seam-messages, [aria-invalid]").is_none());

    tab.press("Save").await;
    assert_eq!(texts(&tab, ".seam-error"), ["A", "B", "D", "E"].map(|label| format!("{label} is required.")));
    assert_eq!(tab.messages(), ["C is required."]);
    assert_eq!(tab.error("A").unwrap(), "A is required.");
    assert_eq!(attribute(&tab, "#a", "aria-describedby").unwrap(), "a-error help");
    assert_eq!(tab.error("C").unwrap(), "C is required.");
    assert_eq!(tab.find_all("input[required][aria-invalid=true]").len(), 5);
}

#[tokio::test]
async fn messages_are_listed_in_order_and_once() {
    let mut tab = form(r##"<s:submit action="#{clerk.announce}">Announce</s:submit>"##).await;
    assert_eq!(tab.press("Announce").await.messages(), ["<b>Two</b>", "One", "Three", "Four"]);
    let items = tab.find_all("li");
    assert_eq!(
        items.iter().map(|item| item.attribute("class").unwrap()).collect::<Vec<_>>(),
        ["warn", "info", "error", "fatal"]
    );
    assert!(tab.press("Save").await.find("ul").is_none());
}

#[tokio::test]
async fn an_action_addresses_a_field_by_its_property_and_global_only_leaves_that_out() {
    let mut tab = page(
        r##"<s:messages globalOnly/><s:form><s:input id="a" bind="#{guest.remark}"/>
        <s:submit action="#{clerk.object}">Save</s:submit></s:form>"##,
    )
    .await;
    assert_eq!(tab.press("Save").await.messages(), ["Sorry."]);
    assert_eq!(attribute(&tab, "#a", "aria-invalid").unwrap(), "true");
}

#[tokio::test]
async fn a_decoration_goes_through_its_template() {
    let home = r##"<s:form><s:decorate template="_edit.html" element="p" class="row">
        <s:define name="label">Your <b>name</b></s:define><s:define name="hint">Short.</s:define>
        <s:input id="name" bind="#{guest.firstName}"/></s:decorate>
        <s:field template="_edit.html" enclose={false} bind="#{guest.remark}"/><s:submit>Save</s:submit></s:form>"##;
    let edit = "<s:label>{{ tag.label }}</s:label>{{ tag.body }}<s:message/>
        <i>{{ tag.id }} {{ tag.required }} {{ tag.invalid }} {{ tag.messages | length }} {{ tag.parts.hint | default(value='-') }}</i>";
    let mut tab = visit(site(home).file("templates/_edit.html", edit)).await;
    assert_eq!(texts(&tab, "p.row > i"), ["name true false 0 Short."]);
    assert_eq!(texts(&tab, "form > i"), ["guest-remark false false 0 -"]);

    tab.press("Save").await;
    assert_eq!(texts(&tab, "p.seam-invalid > i"), ["name true true 1 Short."]);
    assert_eq!(tab.error("Your name").unwrap(), "Your name is required.");
}

#[tokio::test]
async fn a_message_that_its_decoration_leaves_out_goes_to_the_list() {
    let home =
        r#"<s:messages/><s:form><s:field label="A" required template="_bare.html"/><s:submit value="Save"/></s:form>"#;
    let mut tab = visit(site(home).file("templates/_bare.html", "{{ tag.body }}")).await;
    assert_eq!(tab.press("Save").await.messages(), ["A is required."]);
}

#[tokio::test]
async fn in_a_loop_a_name_means_the_field_of_the_same_row() {
    let mut tab = form(
        r##"{% for item in cart.items %}<p><s:label for="qty">{{ item.name }}</s:label><s:input bind="#{item.qty}"/>
        <s:message for="qty"/><s:field label="{{ item.name }} again"><s:validateEquality for="qty"/></s:field>{% endfor %}"##,
    )
    .await;
    assert_eq!(["pear", "apple", "fig"].map(|label| tab.value(label)), ["1", "2", "3"]);
    tab.fill("pear again", 1).fill("apple", 10).fill("fig again", 2).press("Save").await;
    assert_eq!(texts(&tab, ".seam-error"), ["Qty must be at most 9.", "fig again must be the same as Qty."]);
}
