//! Tables that sort and page a list.

use seam::Decimal;
use seam::chrono::NaiveDate;
use seam::prelude::*;
use seam::testing::Tab;

use super::shop::Size;
use super::{assert_fails, attribute, page, site, texts, visit};
use crate::kit::{assert_refused, notes};

#[derive(Clone, Reflect)]
pub struct Lodging {
    pub name: String,
    #[reflect(label = "Per night")]
    pub price: Decimal,
    pub opened: Option<NaiveDate>,
    pub size: Size,
}

#[component(name = "guide")]
#[derive(Default)]
pub struct Guide;

#[methods]
impl Guide {
    pub fn lodgings(&self) -> Vec<Lodging> {
        let lodging = |(name, cents, year, size): (&str, i64, Option<i32>, Size)| Lodging {
            name: name.into(),
            price: Decimal::new(cents, 2),
            opened: year.and_then(|year| NaiveDate::from_ymd_opt(year, 1, 1)),
            size,
        };
        [
            ("Inn 10", 900, Some(2001), Size::ExtraLarge),
            ("zenith", 10000, None, Size::Small),
            ("Étoile", -150, Some(1999), Size::ExtraLarge),
            ("inn 9", 950, Some(2010), Size::Small),
            ("Fjord", -2000, Some(2000), Size::Small),
        ]
        .map(lodging)
        .into()
    }
}

const LODGINGS: &str = r##"<s:table value="#{guide.lodgings}" var="it" caption="Lodgings" class="wide">
    <s:column value="#{it.name}" rowHeader/><s:column value="#{it.price}" class="number" footer="Cheap"/>
    <s:column header="Since" sortBy="#{it.opened}">{{ it.opened }}</s:column><s:column value="#{it.size}"/>
    <s:column header="Length" value="#{it.name.length()}" sortable="false"/>
    <s:column value="#{it.name.length()}" name="hidden" rendered={false}/></s:table>"##;
const CRATES: &str = r##"<s:table value="#{crates}" var="item" rows="4">
    <s:column value="#{item.name}" rowHeader/><s:column value="#{item.qty}"/></s:table>"##;

fn rows(tab: &Tab) -> String {
    texts(tab, "th[scope=row]").join(", ")
}

#[tokio::test]
async fn a_table_has_headings_cells_and_a_caption() {
    let tab = page(LODGINGS).await;
    assert_eq!(texts(&tab, "#lodgings-table table.wide > caption"), ["Lodgings"]);
    assert_eq!(texts(&tab, "thead th[scope=col]"), ["Name", "Per night", "Since", "Size", "Length"]);
    assert_eq!(texts(&tab, "thead a"), ["Name", "Per night", "Since", "Size"]);
    assert_eq!(texts(&tab, "tbody tr:first-child > *"), ["Inn 10", "9.00", "2001-01-01", "Extra large", "6"]);
    assert_eq!(
        texts(&tab, "thead .number, tbody tr:first-child .number, tfoot .number"),
        ["Per night", "9.00", "Cheap"]
    );
    assert!(tab.find("nav, [aria-sort]").is_none());
}

#[tokio::test]
async fn a_heading_sorts_by_its_values_one_way_and_then_the_other() {
    let mut tab = page(LODGINGS).await;
    for (heading, ascending, descending) in [
        ("Name", "Étoile, Fjord, inn 9, Inn 10, zenith", "zenith, Inn 10, inn 9, Fjord, Étoile"),
        ("Per night", "Fjord, Étoile, Inn 10, inn 9, zenith", "zenith, inn 9, Inn 10, Étoile, Fjord"),
        ("Since", "Étoile, Fjord, Inn 10, inn 9, zenith", "inn 9, Inn 10, Fjord, Étoile, zenith"),
        ("Size", "zenith, inn 9, Fjord, Inn 10, Étoile", "Inn 10, Étoile, zenith, inn 9, Fjord"),
    ] {
        for (direction, expected) in [("ascending", ascending), ("descending", descending)] {
            assert_eq!(rows(tab.follow(heading).await), expected, "{heading}");
            assert_eq!(texts(&tab, "[aria-sort]"), [heading]);
            assert_eq!(attribute(&tab, "[aria-sort]", "aria-sort").unwrap(), direction);
        }
    }
    assert_eq!(attribute(&tab, "thead a", "href").unwrap(), "/home?lodgings.sort=name#lodgings-table");
}

#[tokio::test]
async fn only_an_offered_column_sorts_and_any_other_value_is_harmless() {
    let mut tab = page(&LODGINGS.replace("var=", r#"rows="3" sort="-price" var="#)).await;
    let long = "9".repeat(5000);
    for value in ["", "-", "--name", "5", "hidden", "it.name", "%23%7Bclerk.save%7D", "%00", &long] {
        assert_eq!(rows(tab.open(&format!("/home?lodgings.sort={value}")).await), "zenith, inn 9, Inn 10", "{value}");
    }
    for value in ["", "0", "-1", "x", "1.5", "1&lodgings.page=2", &long] {
        assert_eq!(rows(tab.open(&format!("/home?lodgings.page={value}")).await), "zenith, inn 9, Inn 10", "{value}");
    }
    for value in ["2", "3", &u64::MAX.to_string()] {
        assert_eq!(rows(tab.open(&format!("/home?lodgings.page={value}")).await), "Étoile, Fjord", "{value}");
    }
    assert!(notes().is_empty());
}

#[tokio::test]
async fn the_pager_says_where_it_is_and_keeps_the_order() {
    let mut tab = page(CRATES).await;
    let pager = |tab: &Tab| texts(tab, "nav[aria-label='Pages of Crates'] :is(span, li)").join(" ");
    assert_eq!(pager(&tab), "1 to 4 of 300 Previous 1 2 3 … 75 Next");
    assert_eq!(texts(&tab, "nav a:not([href]), [aria-current=page]"), ["Previous", "1"]);

    tab.follow("Name").await.follow("Name").await.follow("Next").await;
    assert_eq!(rows(&tab), "c295, c294, c293, c292");
    assert_eq!(tab.href("Previous"), "/home?crates.sort=-name");
    assert_eq!(rows(tab.follow("Qty").await), "c0, c3, c6, c9");

    assert_eq!(pager(tab.open("/home?crates.page=10").await), "37 to 40 of 300 Previous 1 … 8 9 10 11 12 … 75 Next");
    assert_eq!(rows(tab.click("[aria-label='Page 75']").await), "c296, c297, c298, c299");
    assert_eq!(texts(&tab, "nav a:not([href])"), ["Next"]);
}

#[tokio::test]
async fn only_the_shown_rows_are_rendered_and_awaited_together() {
    let home = r##"<s:table value={crates | reverse} var="item" rows="3" rowClass="n{{ loop.index }}">
        <s:column header="Stock">{{ item.stock }}</s:column><s:column value="#{item.scarce}"/></s:table>"##;
    let mut tab = page(home).await;
    assert_eq!(notes(), ["stock c299", "stock c298", "stock c297"]);
    assert_eq!(texts(&tab, "tr.n2 td"), ["10", "Yes"]);
    tab.follow("Scarce").await;
    assert_eq!(notes(), ["stock c299", "stock c296", "stock c293"]);
}

#[tokio::test]
async fn tables_keep_each_others_state_and_update_together() {
    let pages = r##"<pages><page view-id="/home"><param name="q" value="#{q}"/></page></pages>"##;
    let home = format!(r#"<div id="a">{CRATES}</div><div id="b">{CRATES}</div><s:link view="/other">Away</s:link>"#);
    let mut tab = visit(site(&home).file("pages.xml", pages)).await;
    tab.open("/home?q=kept&junk=1").await.within("#a").follow("Next").await;
    tab.within("#b").follow("Qty").await;
    tab.within("#a").follow("Next").await;
    assert_eq!(rows(&tab), "c8, c9, c10, c11, c0, c3, c6, c9");
    assert!(tab.url().starts_with("/home?crates.page=3&q=kept&crates--2.sort=qty"), "{}", tab.url());
    assert_eq!(attribute(&tab, "#a [rel=next]", "data-seam-update").unwrap(), "crates-table crates--2-table");
    assert!(tab.find("script[data-seam-page]").is_some());
    assert_eq!(tab.href("Away"), "/other");
    assert_eq!(attribute(&tab, "#b nav", "aria-label").unwrap(), "Pages of Crates 2");
    assert!(tab.find(":is(thead, nav) a:not([id])").is_none());

    let plain = page(&CRATES.replace("var=", r#"update="" var="#)).await;
    assert!(plain.find("script, [data-seam-update]").is_none());
}

#[tokio::test]
async fn an_empty_table_says_so() {
    let table = |more| {
        format!(r##"<s:table value="#{{order.colours}}" var="it" {more}><s:column value="#{{it.name}}"/></s:table>"##)
    };
    let tab = page(&(table("") + &table(r#"emptyText="No colours.""#))).await;
    assert_eq!(texts(&tab, "td, th, nav"), ["There is nothing to show.", "No colours."]);
}

#[tokio::test]
async fn fields_and_actions_get_their_row_and_return_to_its_page() {
    let home = r##"<s:messages/><s:form><s:table id="t" value="#{cart.items}" var="item" rows="2">
        <s:column value="#{item.name}" rowHeader/><s:column header="Qty"><s:input label="Qty" bind="#{item.qty}"/></s:column>
        <s:column><s:submit action="#{cart.remove(item)}">Remove</s:submit><s:link action="#{item.double}">Double</s:link></s:column>
        </s:table><s:submit>Save</s:submit></s:form><s:form><s:submit>Search</s:submit></s:form>
        <p>{% for each in cart.items %}{{ each.qty }} {% endfor %}</p>"##;
    let pages = r##"<pages><page view-id="/home"><navigation from-action="#{item.double}"><redirect view-id="/home"/></navigation></page></pages>"##;
    let mut tab = visit(site(home).file("pages.xml", pages)).await;
    tab.follow("Name").await.follow("Next").await.fill("Qty", 4).press("Save").await.follow("Double").await;
    assert_eq!(texts(&tab, "th[scope=row], p"), ["pear", "8 2 3"]);
    assert_eq!(rows(tab.duplicate().press("Search").await), "apple, fig");
    assert_eq!(rows(tab.press("Remove").await), "apple, fig");
    assert_eq!(notes(), ["remove pear 8"]);
}

#[tokio::test]
async fn rows_may_be_a_data_models_or_plain_values_and_columns_may_be_made_in_a_loop() {
    let mut tab = page(
        r##"<s:table value="#{dishes}" var="dish" sort="name"><s:column sortBy="#{dish.name}"><s:link action="#{menu.order}" value={dish.name}/></s:column></s:table>
        <s:form><s:table value="#{cart.tags}" var="word" sort="word">
        <s:column sortBy="#{word}"><s:input label="Tag {{ loop.index }}" bind="#{word}"/></s:column></s:table><s:submit>Save</s:submit></s:form>
        <s:table id="made" value="#{cart.items}" var="item">{% for key in ["name", "qty"] %}
        <s:column name={key} header="By {{ key }}" value="#{item[key]}"/>{% endfor %}</s:table><p>{{ cart.tags | join(sep=" ") }}</p>"##,
    )
    .await;
    tab.follow("pie").await.fill("Tag 1", "dear").press("Save").await.follow("By name").await;
    assert_eq!(texts(&tab, "#made td, p"), ["apple", "2", "fig", "3", "pear", "1", "ripe dear"]);
    assert_eq!(notes(), ["order pie"]);
}

#[tokio::test]
async fn a_mistake_in_a_table_is_reported_with_its_place() {
    let list = r##"value="#{guide.lodgings}" var="it""##;
    for (attributes, column, part) in [
        (list, r##"<s:column value="#{it.nmae}"/>"##, "`name`"),
        (list, r##"<s:column sortBy="#{it.prcie}">x</s:column>"##, "`price`"),
        (list, "<s:column>{{ it.opend }}</s:column>", "`opened`"),
        (list, r#"<s:column sortBy="name">x</s:column>"#, "`sortBy` must be an expression"),
        (list, r##"<s:column value="#{it.name}">x</s:column>"##, "but not both"),
        (list, "stray", "outside its columns"),
        (list, "{% if true %}{{ it.name }}{% endif %}", "outside its columns"),
        (list, r##"<s:column rendered="#{it.price > 1}"/>"##, "cannot read the row"),
        (list, "{% set cost = it.price %}<s:column rendered={cost > 1}/>", "cannot read the row"),
        (list, r##"<s:column value="#{it.price}" convertNumber={ {"type": "precent"} }/>"##, "percent"),
        (r##"value="#{crates}" var="it" sort="-nmae""##, r##"<s:column value="#{it.name}"/>"##, "`name`"),
        (
            r##"value="#{crates}" var="it" sort="qty""##,
            r##"<s:column value="#{it.qty}" sortable={false}/>"##,
            "no column that sorts",
        ),
        (r##"value="#{guide.lodgngs}" var="it""##, "", "`lodgings`"),
        (r##"value="#{guest.age}" var="it""##, "", "cannot go over"),
        (r##"value="#{order.upTo(3)}" var="it""##, "", "add a getter"),
        (r##"value="#{crates}""##, "", "needs `var`"),
        (r##"value="#{crates}" var="a b""##, "", "`var` must be a name"),
        (r##"value="#{crates}" var="it" rows="many""##, "", "whole number"),
        (r##"value="#{crates}" var="it" total="#{guest.age}""##, "", "`total` needs `page` or `first`"),
        (r##"value="#{crates}" var="it" total="#{guest.age}" page="#{guest.paeg}""##, "", "paeg"),
    ] {
        assert_refused(site(&format!("\n<s:table {attributes}>{column}</s:table>")), &["home.html:2", part]).await;
    }
    assert_fails("\n<s:column>x</s:column>", &["home.html:2", "must be inside a `<s:table>`"]).await;
}

#[tokio::test]
async fn a_value_is_in_the_users_language_or_in_its_columns_format() {
    let home = r##"<s:table value="#{guide.lodgings}" var="it" rows="1"><s:column value="#{it.price}"/><s:column value="#{it.opened}"/>
        <s:column value="#{it.price > 1}"/><s:column value="#{it.price}" convertNumber="0.0"/>
        <s:column value={it.opened} convertDateTime={ {"pattern": "MMMM yyyy"} }/></s:table>"##;
    assert_eq!(texts(&page(home).await, "tbody td"), ["9.00", "Jan 1, 2001", "Yes", "9.0", "January 2001"]);
    let components = r#"<components xmlns="http://jboss.org/schema/seam/components" xmlns:i="http://jboss.org/schema/seam/international">
        <i:locale-config default-locale="fr" supported-locales="fr"/></components>"#;
    let french = site(home).file("components.xml", components);
    assert_eq!(texts(&visit(french).await, "tbody td"), ["9,00", "1 janv. 2001", "Oui", "9,0", "janvier 2001"]);
}

#[tokio::test]
async fn the_body_may_have_comments_and_set_variables_from_the_row() {
    let tab = page(
        r##"<s:table value="#{cart.items}" var="item">{# One #}<!-- <s:column/> two -->{% set title = "Sum" %}
        {% set twice = item.qty * 2 %}{% set more = twice + 1 %}<s:column header={title}>{{ more }}</s:column></s:table>"##,
    )
    .await;
    assert_eq!(texts(&tab, "th, td"), ["Sum", "3", "5", "7"]);
}

#[tokio::test]
async fn a_map_gives_its_values_as_rows() {
    let mut tab = page(
        r##"<s:form><s:table value="#{cart.limits}" var="most" sort="-most" rows="1"><s:column value="#{most}" rowHeader/>
        <s:column><s:input label="Most" bind="#{most}"/></s:column></s:table><s:submit>Save</s:submit></s:form><p>{{ cart.limits.week }}</p>"##,
    )
    .await;
    assert_eq!(rows(&tab), "20");
    assert_eq!(texts(tab.fill("Most", 30).press("Save").await, "p"), ["30"]);
    assert_eq!(rows(tab.follow("Next").await), "5");
}
