//! Options: from enums, lists and maps, and what a post may choose among them.

use std::collections::BTreeMap;

use seam::prelude::*;
use seam::testing::Tab;
use serde::{Deserialize, Serialize};

use super::shop::{Item, Size};
use super::{assert_fails, attribute, form, site, texts, visit};
use crate::kit::{assert_refused, notes};

#[derive(Clone, Reflect, Serialize, Deserialize)]
pub struct Colour {
    pub name: String,
    pub is_warm: bool,
}

#[component(name = "order", scope = session)]
#[derive(Default)]
pub struct Order {
    pub size: Option<Size>,
    pub sizes: Vec<Size>,
    pub item: Option<Item>,
    pub colours: Vec<Colour>,
    pub number: Option<u32>,
    pub numbers: Vec<u32>,
    pub code: String,
}

#[methods]
impl Order {
    pub fn palette(&self) -> Vec<Colour> {
        [("red", true), ("pink", true), ("blue", false)]
            .map(|(name, is_warm)| Colour { name: name.into(), is_warm })
            .into()
    }

    pub fn all_sizes(&self) -> Vec<Size> {
        vec![Size::ExtraLarge, Size::Small]
    }

    pub fn countries(&self) -> BTreeMap<String, String> {
        [("fr".into(), "France".into()), ("it".into(), "Italy".into())].into()
    }

    pub async fn up_to(&self, last: u32) -> Vec<u32> {
        tokio::task::yield_now().await;
        (1..=last).collect()
    }
}

fn values(tab: &Tab) -> Vec<String> {
    tab.find_all("option").iter().map(|option| option.attribute("value").unwrap().to_owned()).collect()
}

async fn post(tab: &mut Tab, name: &str, value: &str) -> Vec<String> {
    let request = tab.request_for("Save").with_field(name, value);
    texts(tab.send(request).await, ".seam-error")
}

#[tokio::test]
async fn an_enum_travels_as_its_variant_however_the_template_spells_it() {
    let mut tab = form(
        r##"<s:field id="size" bind="#{order.size}"><s:convertEnum/>
        <s:enumItem enumValue="EXTRA_LARGE" label="Huge"/><s:enumItem enumValue="small"/></s:field><p>{{ order.size }}</p>"##,
    )
    .await;
    assert_eq!(values(&tab), ["", "ExtraLarge", "Small"]);
    assert_eq!(texts(&tab, "option"), ["", "Huge", "Small"]);
    assert_eq!(texts(tab.select("Size", "Huge").press("Save").await, "option[selected], p"), ["Huge", "ExtraLarge"]);
    assert_eq!(post(&mut tab, "size", "Medium").await, ["Size must be one of the choices."]);

    let mut tab = form(r##"<s:field id="size" bind="#{order.size}"/>"##).await;
    assert_eq!(post(&mut tab, "size", "Medium").await, ["Size must be one of the choices."]);
    assert_fails(
        r##"<s:form><s:select bind="#{guest.age}"><s:convertEnum/></s:select></s:form>"##,
        &["must bind an enum"],
    )
    .await;
}

#[tokio::test]
async fn a_list_of_variants_binds_a_list_or_an_untyped_variable() {
    let items = r##"<s:selectItems value="#{order.allSizes}"/>"##;
    let mut tab = form(&format!(
        r##"<s:field type="checkbox" bind="#{{order.sizes}}">{items}</s:field><s:field bind="#{{picked}}">{items}</s:field>
        <p>{{{{ order.sizes | join(sep="+") }}}} <s:enumLabel value="#{{picked}}"/></p>"##
    ))
    .await;
    tab.check("Small").check("Extra large").select("Picked", "Extra large").press("Save").await;
    assert_eq!(texts(&tab, "p"), ["ExtraLarge+Small Extra large"]);
}

#[tokio::test]
async fn each_item_has_its_own_label_value_and_state() {
    let mut tab = form(
        r##"{% set most = 2 %}<s:field id="code" bind="#{order.code}"><s:option value="none"/>
        <s:selectItems value="#{cart.items}" var="item" label="#{item.name} (#{item.stock})" itemValue="#{item.name}"
            disabled="#{item.qty > most}"/></s:field><p>{{ order.code }}</p>"##,
    )
    .await;
    assert_eq!(texts(&tab, "option"), ["", "none", "pear (10)", "apple (20)", "fig (30)"]);
    assert_eq!(texts(&tab, "option[disabled]"), ["fig (30)"]);
    assert_eq!(notes(), ["stock pear", "stock apple", "stock fig"]);
    assert_eq!(texts(tab.select("Code", "apple (20)").press("Save").await, "p"), ["apple"]);
    for refused in ["fig", "plum"] {
        assert_eq!(post(&mut tab, "code", refused).await, ["Code must be one of the choices."]);
    }
}

#[tokio::test]
async fn a_map_gives_its_keys_as_values_and_a_data_model_its_rows() {
    let mut tab = form(
        r##"<s:field bind="#{order.code}"><s:selectItems value="#{order.countries}"/></s:field>
        <s:field bind="#{guest.remark}"><s:selectItems value="#{order.countries}" var="each" label="#{each.key}!" itemValue="#{each.value}"/></s:field>
        <s:field bind="#{order.item}"><s:selectItems value="#{dishes}"/></s:field>
        <p>{{ order.code }} {{ guest.remark }} {{ order.item.name }}</p>"##,
    )
    .await;
    tab.select("Code", "Italy").select("Remark", "fr!").select("Item", "pie").press("Save").await;
    assert_eq!(texts(&tab, "p"), ["it France pie"]);
}

#[tokio::test]
async fn a_struct_is_found_again_in_its_list_and_never_travels() {
    let mut tab = form(
        r##"<s:field bind="#{order.item}"><s:selectItems value="#{cart.items}"/></s:field>
        <s:field bind="#{order.colours}"><s:selectItems value="#{order.palette}" var="each" group="#{each.isWarm ? 'Warm' : 'Cold'}"/></s:field>
        <p>{{ order.item.qty }}{% for colour in order.colours %} {{ colour.name }}{% endfor %}</p>
        {% for item in cart.items %}<s:link action="#{cart.remove(item)}">Drop {{ item.name }}</s:link>{% endfor %}"##,
    )
    .await;
    assert_eq!(texts(&tab, "optgroup[label=Warm] option"), ["red", "pink"]);
    tab.select("Item", "fig").select("Colours", "red").select("Colours", "blue").press("Save").await;
    assert_eq!(texts(&tab, "option[selected], p"), ["fig", "red", "blue", "3 red blue"]);

    tab.duplicate().follow("Drop apple").await;
    tab.select("Item", "apple").press("Save").await;
    assert_eq!(tab.error("Item").unwrap(), "Item is no longer available. Please choose again.");
}

#[tokio::test]
async fn the_option_for_none_means_null_and_can_go_once_there_is_a_value() {
    let field = |more: &str, items: &str| {
        format!(
            r##"<s:field bind="#{{order.number}}" {more}><s:selectItems value="#{{order.upTo(2)}}" noSelectionLabel="Choose" {items}/></s:field>
            <p>{{{{ order.number }}}}</p>"##
        )
    };
    let mut tab = form(&field("", "")).await;
    assert_eq!(texts(tab.select("Number", "2").press("Save").await, "option, p"), ["Choose", "1", "2", "2"]);
    assert_eq!(texts(tab.select("Number", "Choose").press("Save").await, "p"), [""]);

    let mut tab = form(&field("required", "hideNoSelectionLabel")).await;
    assert_eq!(tab.press("Save").await.error("Number").unwrap(), "Number is required.");
    assert_eq!(texts(tab.select("Number", "1").press("Save").await, "option"), ["1", "2"]);

    let mut tab = form(&field(r#"type="radio""#, "")).await;
    assert!(tab.is_checked("Choose"));
    assert_eq!(texts(tab.choose("2").press("Save").await, "p"), ["2"]);
    assert_eq!(texts(tab.choose("Choose").press("Save").await, "p"), [""]);

    let tab = form(r##"<s:field bind="#{order.size}" noSelectionLabel="Any"/>"##).await;
    assert_eq!(texts(&tab, "option"), ["Any", "Small", "Extra large"]);
}

#[tokio::test]
async fn an_empty_list_offers_nothing_even_for_an_enum() {
    let mut tab =
        form(r##"<s:field id="size" bind="#{order.size}"><s:selectItems value="#{order.sizes}"/></s:field>"##).await;
    assert_eq!(values(&tab), [""]);
    assert_eq!(post(&mut tab, "size", "Small").await, ["Size must be one of the choices."]);
}

#[tokio::test]
async fn options_go_through_their_inputs_converter() {
    let mut tab = form(
        r##"<s:field bind="#{order.code}" converter="shouting"><s:selectItems value="#{cart.tags}"/></s:field><p>{{ order.code }}</p>"##,
    )
    .await;
    assert_eq!(values(&tab), ["", "RIPE", "CHEAP"]);
    assert_eq!(texts(tab.select("Code", "cheap").press("Save").await, "option[selected], p"), ["cheap", "cheap"]);
}

#[tokio::test]
async fn thousands_of_options_leave_the_token_small_and_are_still_the_only_ones_taken() {
    for options in [
        r##"<s:selectItems value="#{order.upTo(3000)}" var="n" disabled="#{n == 7}"/>"##,
        r##"{% for n in range(start=1, end=3001) %}<s:option value={n} disabled={n == 7}/>{% endfor %}"##,
    ] {
        let mut tab = form(&format!(
            r##"<s:field id="n" bind="#{{order.number}}">{options}</s:field><s:field id="age" bind="#{{guest.age}}"/><p>{{{{ order.number }}}}</p>"##
        ))
        .await;
        assert!(attribute(&tab, "[name=_token]", "value").unwrap().len() < 600);
        let request = tab.select("Number", "2999").request_for("Save");
        let mark = request.field("n").unwrap().replace("2999", "");
        assert_eq!(texts(tab.send(request.clone().with_field("age", "x")).await, "option[selected], p"), ["2999", ""]);
        assert_eq!(texts(tab.send(request.clone()).await, "option[selected], p"), ["2999", "2999"]);
        for refused in ["7".to_owned(), "3001".to_owned(), format!("7{mark}"), "5~".to_owned()] {
            tab.send(request.clone().with_field("n", refused)).await;
            assert_eq!(texts(&tab, ".seam-error"), ["Number must be one of the choices."]);
        }
    }
}

#[tokio::test]
async fn the_bundle_labels_fields_and_variants() {
    let home = r##"<s:form><s:field bind="#{order.size}"/><s:field bind="#{guest.firstName}"/><s:field bind="#{guest.email}"/>
        <s:field bind="#{guest.code}"/><s:field bind="#{order.code}"/><s:field bind="#{guest.age}" label="Own"/>
        <s:submit>Save</s:submit></s:form><p><s:enumLabel value="#{guest.size}"/></p>"##;
    let bundle = "label.Size.Small=Petit\nlabel.Guest.first_name=Prénom\nlabel.email=Courriel\n\
                  label.code=Clé\nlabel.Order.code=Pays\nlabel.age=Âge";
    let mut tab = visit(site(home).file("messages/messages.properties", bundle)).await;
    assert_eq!(texts(&tab, "label"), ["Size", "Prénom", "Courriel", "Clé", "Pays", "Own"]);
    assert_eq!(texts(&tab, "option, p"), ["", "Petit", "Extra large", "Petit"]);
    assert_eq!(tab.press("Save").await.error("Prénom").unwrap(), "Prénom is required.");
}

#[tokio::test]
async fn a_mistake_in_the_options_stops_start_up() {
    for (bind, options, parts) in [
        ("order.size", r#"<s:enumItem enumValue="Smal"/>"#, ["is never `Smal`", "`Small`"]),
        ("order.sizes", r#"<s:option value="Tiny"/>"#, ["is never `Tiny`", "ExtraLarge"]),
        ("order.number", r#"<s:option value="one"/>"#, ["is never `one`", "whole number"]),
        ("order.item", r##"<s:selectItems value="#{cart.items}" var="it" label="#{it.nmae}"/>"##, ["nmae", "`name`"]),
        (
            "order.code",
            r##"<s:selectItems value="#{order.countries}" var="it" label="#{it.vlaue}"/>"##,
            ["vlaue", "value"],
        ),
        ("order.item", r##"<s:selectItems value="#{cart.itmes}"/>"##, ["itmes", "`items`"]),
        ("order.item", r##"<s:selectItems value="#{guest.age}"/>"##, ["options cannot be made from", "list"]),
        (
            "order.item",
            r##"<s:selectItems value="#{cart.items}" var="it" disabled="#{it.qty}"/>"##,
            ["neither", "false"],
        ),
        (
            "order.item",
            r##"<s:selectItems value="#{cart.items}" var="it" label={it.name}/>"##,
            ["`label`", "expression"],
        ),
        (
            "order.item",
            r#"<s:convertEntity entityManager="entityManger"/>"#,
            ["no persistence context", "`entityManager`"],
        ),
    ] {
        let home = format!("<s:form><s:field bind=\"#{{{bind}}}\">\n{options}</s:field></s:form>");
        assert_refused(site(&home), &["home.html:2", parts[0], parts[1]]).await;
    }
}

#[derive(Clone, Reflect, Serialize, Deserialize)]
pub struct Berth {
    pub number: u32,
}

#[derive(Clone, Reflect, Serialize, Deserialize)]
pub struct Bunk {
    #[reflect(key)]
    pub cabin: String,
    #[reflect(key)]
    pub number: u32,
}

#[component(name = "berths", converter(for = Berth))]
#[derive(Default)]
pub struct Berths {
    pub berth: Option<Berth>,
    pub bunk: Option<Bunk>,
}

#[methods]
impl Berths {
    pub fn as_object(&self, text: &str) -> Option<Berth> {
        Some(Berth { number: text.strip_prefix('B')?.parse().ok()? })
    }

    pub fn as_string(&self, berth: Berth) -> String {
        format!("B{}", berth.number)
    }

    pub fn free(&self) -> Vec<Berth> {
        vec![Berth { number: 7 }]
    }

    pub fn bunks(&self) -> Vec<Bunk> {
        vec![Bunk { cabin: "a,b".into(), number: 1 }]
    }
}

#[tokio::test]
async fn a_struct_with_no_name_is_labelled_by_its_converter_or_its_key() {
    let tab = form(
        r##"<s:field bind="#{berths.berth}"><s:selectItems value="#{berths.free}"/></s:field>
        <s:field bind="#{berths.bunk}"><s:selectItems value="#{berths.bunks}"/>
        {% for bunk in berths.bunks %}<s:option value={bunk}/>{% endfor %}</s:field>"##,
    )
    .await;
    assert_eq!(texts(&tab, "option"), ["", "B7", "", "a,b, 1", "a,b, 1"]);
}

#[tokio::test]
async fn a_format_on_an_input_with_options_stops_start_up() {
    for input in [
        r##"<s:field bind="#{guest.arrival}" convertDateTime="dd/MM"><s:option value="2031-01-02"/></s:field>"##,
        r##"<s:radio bind="#{guest.arrival}" convertDateTime="dd/MM"/>"##,
    ] {
        assert_refused(site(&format!("<s:form>\n{input}</s:form>")), &["home.html:2", "cannot have `convertDateTime`"])
            .await;
    }
}
