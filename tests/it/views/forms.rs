//! What a form binds and runs.

use super::{assert_fails, attribute, form, page, site, texts, visit};
use crate::kit::notes;

#[tokio::test]
async fn every_control_shows_its_value_and_writes_it_back() {
    let mut tab = form(
        r##"<s:text label="Name" bind="#{guest.firstName}"/><s:textarea label="Remark" bind="#{guest.remark}"/>
        <s:hidden id="age" bind="#{guest.age}"/><s:checkbox label="Smokes" bind="#{guest.smokes}"/>
        <s:select label="Beds" bind="#{guest.beds}"><s:option value="1">One</s:option><s:option value="2" label="Two"/></s:select>
        <s:select label="Extras" bind="#{guest.extras}"><s:option value="tea"/><s:option value="jam"/><s:option value="egg"/></s:select>
        <s:radio bind="#{guest.size}"/>
        <p>{{ guest.first_name }} {{ guest.age }} {{ guest.smokes }} {{ guest.beds }} {{ guest.extras | join(sep="+") }} {{ guest.size }}</p>"##,
    )
    .await;
    tab.fill("Name", "Ada").fill("Remark", "\na\nb").check("Smokes").choose("Extra large");
    tab.select("Beds", "Two").select("Extras", "tea").select("Extras", "egg");
    let request = tab.request_for("Save").with_field("age", "36");
    tab.send(request).await.open("/home").await;

    assert_eq!(texts(&tab, "p"), ["Ada 36 true 2 tea+egg ExtraLarge"]);
    assert_eq!((tab.value("Name"), tab.value("Remark")), ("Ada".into(), "\na\nb".into()));
    assert_eq!(texts(&tab, "option[selected]"), ["Two", "tea", "egg"]);
    assert!(tab.is_checked("Smokes") && tab.is_checked("Extra large"));

    tab.uncheck("Smokes").select("Beds", "").deselect("Extras", "tea").deselect("Extras", "egg").press("Save").await;
    assert_eq!(texts(&tab, "p"), ["Ada 36 false ExtraLarge"]);
    assert_eq!(notes(), ["save", "save"]);
}

#[tokio::test]
async fn a_value_that_was_not_offered_is_refused() {
    let mut tab = form(r##"<s:select id="a" bind="#{guest.remark}"><s:option value="tea"/><s:option value="jam" disabled/></s:select>"##).await;
    for value in ["jam", "gin"] {
        let request = tab.request_for("Save").with_field("a", value);
        tab.send(request).await.assert_message("Remark must be one of the choices.");
    }
}

#[tokio::test]
async fn only_what_was_rendered_enabled_and_writable_is_bound() {
    let mut tab = form(
        r##"<s:input id="a" bind="#{guest.age}" rendered={false}/>{% if false %}<s:input id="b" bind="#{guest.age}"/>{% endif %}
        <s:input id="c" bind="#{guest.age}" disabled/><s:input id="d" bind="#{guest.age}" readonly/>
        <s:input id="e" bind="#{guest.rank}"/><s:input id="f" bind="#{offer.total}"/>
        <s:submit action="#{clerk.quick}" rendered={false}/><s:submit action="#{clerk.quick}" disabled/>
        <p>{{ guest.age }} {{ guest.rank }}</p>"##,
    )
    .await;
    assert!(attribute(&tab, "#e", "readonly").is_some() && attribute(&tab, "#f", "readonly").is_some());
    let names = ["a", "b", "c", "d", "e", "f", "guest.age"];
    let request = names.iter().fold(tab.request_for("Save"), |request, name| request.with_field(name, "9"));
    assert_eq!(texts(tab.send(request.clone()).await, "p"), ["0 0"]);
    assert_eq!(tab.send(request.with_field("_action", "1")).await.status(), 403);
    assert_eq!(notes(), ["offer", "save", "offer"]);
}

#[tokio::test]
async fn only_the_submitted_form_is_processed_and_it_keeps_the_page_parameters() {
    let home = r##"<s:form><s:field bind="#{guest.firstName}"/></s:form>
        <s:form id="second"><s:field bind="#{guest.remark}"/><s:submit>Save</s:submit></s:form>{{ q }} {{ guest.remark }}"##;
    let pages = r##"<pages><page view-id="/home"><param name="q" value="#{q}"/></page></pages>"##;
    let mut tab = visit(site(home).file("pages.xml", pages)).await;
    tab.open("/home?q=kept").await.fill("First name", "x").fill("Remark", "hello").press("Save").await;
    tab.assert_text("kept hello");
    assert_eq!((tab.error("First name"), tab.value("First name")), (None, String::new()));
}

#[tokio::test]
async fn one_bad_field_changes_nothing_and_all_that_was_typed_comes_back() {
    let mut tab = form(
        r##"<s:field bind="#{guest.firstName}"/><s:field bind="#{guest.age}"/><s:field bind="#{guest.remark}"/>
        <s:field bind="#{guest.password}"/><p>[{{ guest.remark }}] {{ validation.failed }} {{ validation.succeeded }}</p>"##,
    )
    .await;
    assert_eq!(texts(&tab, "p"), ["[] false false"]);

    tab.fill("First name", "A")
        .fill("Age", " 1x")
        .fill("Remark", "fine")
        .fill("Password", "sesame")
        .press("Save")
        .await;
    assert_eq!(texts(&tab, ".seam-error"), ["First name must have 2 to 8 characters.", "Age must be a whole number."]);
    assert_eq!(["First name", "Age", "Remark", "Password"].map(|label| tab.value(label)), ["A", " 1x", "fine", ""]);
    assert_eq!(texts(&tab, "p"), ["[] true false"]);
    assert_eq!(notes(), ["failed"]);

    tab.fill("First name", "Ada").fill("Age", "1").press("Save").await;
    assert_eq!(texts(&tab, "p"), ["[fine] false true"]);
    assert_eq!(notes(), ["save"]);
}

#[tokio::test]
async fn failing_validation_by_hand_raises_no_event() {
    let mut tab =
        form(r##"<s:submit action="#{validation.fail}">Fail</s:submit><p>{{ validation.failed }}</p>"##).await;
    assert_eq!(texts(tab.press("Fail").await, "p"), ["true"]);
    assert!(notes().is_empty());
}

#[tokio::test]
async fn an_immediate_button_skips_to_its_action() {
    let mut tab = form(
        r##"<s:field bind="#{guest.firstName}"/><s:field bind="#{guest.age}"/><p>{{ guest.age }}</p>
        <s:submit id="skip" action="#{clerk.quick}" immediate>Skip</s:submit>"##,
    )
    .await;
    assert!(attribute(&tab, "#skip", "formnovalidate").is_some());
    tab.fill("Age", "5").press("Skip").await;
    assert_eq!((texts(&tab, "p, .seam-error"), tab.value("Age")), (vec!["0".into()], "5".into()));
    assert_eq!(notes(), ["quick"]);
}

#[tokio::test]
async fn an_empty_or_absent_field_fails_only_if_it_is_required() {
    let mut tab = form(
        r##"<s:field bind="#{guest.code}"/><s:field bind="#{guest.nickname}"/><s:field bind="#{guest.beds}"/>
        <s:field id="remark" bind="#{guest.remark}" required/><s:field bind="#{guest.firstName}"/><s:field bind="#{guest.age}"/>
        <s:field bind="#{guest.smokes}" required/><p><s:out value="#{guest.code == ''} #{guest.nickname == null}"/></p>"##,
    )
    .await;
    let request = tab.fill("First name", "  ").fill("Age", "").request_for("Save").without_field("remark");
    let errors = ["Remark is required.", "First name is required.", "Age is required.", "Smokes must be ticked."];
    assert_eq!(texts(tab.send(request).await, ".seam-error"), errors);

    tab.fill("Remark", "a").fill("First name", "Ada").fill("Age", "1").check("Smokes");
    assert_eq!(texts(tab.fill("Code", "A").fill("Nickname", "a").press("Save").await, "p"), ["false false"]);
    assert_eq!(texts(tab.fill("Code", "").fill("Nickname", "").press("Save").await, "p"), ["true true"]);
}

#[tokio::test]
async fn enter_presses_the_default_action_wherever_it_stands() {
    let mut tab = form(
        r##"<s:field bind="#{guest.remark}"/><s:submit action="#{clerk.say('first')}">First</s:submit>
        <s:submit action="#{clerk.say('default')}" defaultAction>Default</s:submit>"##,
    )
    .await;
    tab.fill("Remark", "a").press_enter().await.press("First").await;
    assert_eq!(notes(), ["default", "first"]);
}

#[tokio::test]
async fn a_secret_is_written_but_never_shown() {
    let mut tab = form(
        r##"<s:text label="Word" bind="#{guest.password}"/><s:password label="Pin" bind="#{guest.remark}"/>
        <p><s:out value="#{guest.hasPassword(guest.remark)}"/></p>"##,
    )
    .await;
    assert_eq!(texts(tab.fill("Word", "sesame").fill("Pin", "sesame").press("Save").await, "p"), ["true"]);
    assert!(!tab.html().contains("sesame"));
}

#[tokio::test]
async fn an_input_can_set_a_variable_of_its_own() {
    let mut tab =
        page(r##"<s:form><s:field bind="#{searchText}"/><s:submit>Go</s:submit></s:form>[{{ search_text }}]"##).await;
    tab.fill("Search text", "inn").press("Go").await.assert_text("[inn]");
}

#[tokio::test]
async fn a_misplaced_or_misbound_control_is_an_error_with_its_place() {
    assert_fails("\n<s:input/>", &["home.html:2", "must be inside a `<s:form>`"]).await;
    assert_fails("\n<s:form><s:input bind=\"#{guest.remrk}\"/></s:form>", &["home.html:2", "remrk"]).await;
    assert_fails("\n<s:form><s:input bind=\"#{nobody.name}\"/></s:form>", &["home.html:2", "nobody"]).await;
}

#[tokio::test]
async fn several_values_go_to_a_list_and_only_to_a_list() {
    let options = r#"<s:option value="tea"/><s:option value="jam"/>"#;
    for bind in ["guest.extras", "picked"] {
        let field = format!(r##"<s:field type="checkbox" bind="#{{{bind}}}">{options}</s:field>"##);
        let mut tab = form(&format!("{field}<p>{{{{ {bind} | default(value=[]) | join(sep='+') }}}}</p>")).await;
        assert_eq!(texts(tab.check("tea").check("jam").press("Save").await, "p"), ["tea+jam"]);
        assert!(tab.is_checked("jam"));
        assert_eq!(texts(tab.uncheck("tea").uncheck("jam").press("Save").await, "p"), [""]);
    }
    assert_fails(r##"<s:form><s:field bind="#{guest.extras}"/></s:form>"##, &["only one value"]).await;
    assert_fails(r##"<s:form><s:select multiple bind="#{guest.remark}"/></s:form>"##, &["must bind a list"]).await;
}

#[tokio::test]
async fn a_form_that_is_sent_back_as_it_came_changes_nothing() {
    let typed = [
        ("height", "1e-7"),
        ("budget", "1.50"),
        ("alarm", "07:30:15.250"),
        ("dinner", "2031-02-28T19:00:30"),
        ("call", "2031-02-28T19:00:30.5+01:00"),
    ];
    let field = |(name, _)| format!(r##"<s:field label="{name}" bind="#{{guest.{name}}}"/>"##);
    let mut tab = form(&(typed.map(field).concat() + "<p>{{ guest }}</p>")).await;
    for (label, text) in typed {
        tab.fill(label, text);
    }
    let saved = texts(tab.press("Save").await, "p");
    assert_eq!(texts(tab.press("Save").await, "p"), saved);
    assert_eq!(notes(), ["save", "save"]);
}

#[tokio::test]
async fn a_disabled_default_action_leaves_enter_nothing_to_press() {
    let tab = form("<s:submit>First</s:submit><s:submit defaultAction disabled>Default</s:submit>").await;
    assert!(tab.find_all("button")[0].attribute("disabled").is_some());
    assert_eq!(texts(&tab, "button:not([disabled])"), ["First", "Save"]);
}
