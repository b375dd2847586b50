//! A form that is saved untouched keeps what its selects and groups hold.

use seam::testing::Tab;

use super::{page, texts};

/// Fills the first form's field "It", and then has a form of `fields` and a `<p>` with `shown`.
async fn holding(property: &str, typed: &str, fields: &str, shown: &str) -> Tab {
    let mut tab = page(&format!(
        r##"<s:form><s:field label="It" bind="#{{guest.{property}}}"/><s:submit>Set</s:submit></s:form>
        <s:form>{fields}<s:submit>Save</s:submit></s:form><p>{{{{ {shown} }}}}</p>"##
    ))
    .await;
    tab.fill("It", typed).press("Set").await;
    tab
}

#[tokio::test]
async fn a_value_whose_option_is_disabled_stays_until_another_is_chosen() {
    for ty in ["select", "radio"] {
        let field = format!(
            r##"<s:field type="{ty}" bind="#{{guest.nickname}}"><s:option value="old" disabled/><s:option value="new"/></s:field>
            <s:field bind="#{{guest.age}}"/>"##
        );
        let mut tab = holding("nickname", "old", &field, "guest.nickname").await;
        tab.fill("Age", 999).press("Save").await;
        assert_eq!(tab.find_all("[value=old][disabled]:is([selected], [checked])").len(), 1);
        assert_eq!(texts(tab.fill("Age", 9).press("Save").await, "p, .seam-error"), ["old"]);
        if ty == "radio" {
            tab.choose("new")
        } else {
            tab.select("Nickname", "new")
        };
        assert_eq!(texts(tab.press("Save").await, "p"), ["new"]);
    }
}

#[tokio::test]
async fn a_disabled_box_stays_as_it_is() {
    let mut tab = page(
        r##"<s:form><s:field type="checkbox" bind="#{cart.tags}"><s:option value="ripe" disabled/><s:option value="cheap"/>
        <s:option value="rare" disabled/></s:field><s:submit>Save</s:submit></s:form><p>{{ cart.tags | join(sep=" ") }}</p>"##,
    )
    .await;
    assert_eq!(texts(tab.press("Save").await, "p"), ["ripe cheap"]);
    assert_eq!(texts(tab.uncheck("cheap").press("Save").await, "p"), ["ripe"]);
}

#[tokio::test]
async fn an_option_is_selected_by_its_value_however_it_is_written() {
    for (property, typed, written, kept) in
        [("height", "2", "2.0", "2.0"), ("budget", "1.50", "1.5", "1.50"), ("beds", "2", "02", "2")]
    {
        let field =
            format!(r##"<s:field bind="#{{guest.{property}}}"><s:option value="{written}" label="Own"/></s:field>"##);
        let mut tab = holding(property, typed, &field, &format!("guest.{property}")).await;
        assert_eq!(texts(&tab, "option"), ["", "Own"]);
        assert_eq!(texts(tab.press("Save").await, "option[selected], p"), ["Own", kept]);
    }
}

#[tokio::test]
async fn a_value_that_has_no_option_gets_one_while_it_is_held() {
    let field = r##"<s:field bind="#{guest.nickname}"><s:option value="new"/></s:field>"##;
    let mut tab = holding("nickname", "old", field, "guest.nickname").await;
    assert_eq!(texts(tab.press("Save").await, "option, p"), ["", "new", "old", "old"]);
    assert_eq!(texts(tab.select("Nickname", "new").press("Save").await, "option, p"), ["", "new", "new"]);
}

#[tokio::test]
async fn a_struct_outlasts_its_list() {
    let mut tab = page(
        r##"<s:form><s:field bind="#{order.item}"><s:selectItems value="#{cart.items}"/></s:field><s:submit>Save</s:submit></s:form>
        {% for item in cart.items %}<s:link action="#{cart.remove(item)}">Drop {{ item.name }}</s:link>{% endfor %}<p>{{ order.item.qty }}</p>"##,
    )
    .await;
    tab.select("Item", "fig").press("Save").await;
    for name in ["fig", "pear", "apple"] {
        tab.follow(&format!("Drop {name}")).await.press("Save").await;
        assert_eq!(texts(&tab, "option[selected], p, .seam-error"), ["fig", "3"]);
    }
}

#[tokio::test]
async fn what_a_property_merely_starts_as_is_no_option() {
    let mut tab = super::form(
        r##"<s:field bind="#{guest.age}"><s:option value="1"/></s:field>
        <s:field bind="#{guest.size}"><s:option value="ExtraLarge"/></s:field>"##,
    )
    .await;
    assert_eq!(texts(&tab, "option"), ["", "1", "", "Extra large"]);
    assert_eq!(tab.press("Save").await.error("Age").unwrap(), "Age is required.");
}
