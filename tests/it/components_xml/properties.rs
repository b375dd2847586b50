//! The values of properties.

use seam::testing::TestApp;
use seam::{Expressions, Scope};

use super::shop::{Till, configured};
use crate::kit::{Evaluate, assert_refused, assert_says, within};

fn till(inside: &str) -> seam::App {
    configured(&format!(r#"<component name="till">{inside}</component>"#))
}

#[actix_web::test]
async fn a_property_is_an_attribute_a_child_or_a_property_element() {
    let body = r#"<component name="till" shop-name="Corner" open="TRUE">
            <property name="float">
                50
            </property>
            <rate>0.5</rate>
            <currency>SWISS_FRANC</currency>
        </component>"#;
    within(configured(body), async |contexts| {
        let all = "#{till.shopName} #{till.open} #{till.float} #{till.rate} #{till.currency}";
        contexts.shows(&[(all, "Corner true 50 0.5 SwissFranc")]).await;
        contexts.assign("#{till.float}", 0).await?;
        contexts.remove(Scope::Event, "till").await?;
        contexts.holds(&["till.float == 50"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn collections_keep_the_files_order_unless_they_sort() {
    let inside = "<shop-name>\n Corner shop </shop-name> <coins>5, 1,2</coins>
        <staff><value>Zoe</value><value> Al, Jr </value></staff>
        <prices><key>tea</key><value>3</value><key>bun</key><value>2</value></prices>
        <shelves><key>10</key><value>top</value><key>9</key><value>low</value></shelves>";
    within(till(inside), async |contexts| {
        let cases = [
            ("#{till.shopName}", "Corner shop"),
            ("#{till.coins}", "[5, 1, 2]"),
            ("#{till.staff.size} #{till.staff}", "2 [Al, Jr, Zoe]"),
            ("#{till.prices}", "{tea=3, bun=2}"),
            ("#{till.shelves}", "{9=low, 10=top}"),
        ];
        contexts.shows(&cases).await;
        Ok(())
    })
    .await;
    within(till("<coins/><prices/>"), async |contexts| {
        contexts.holds(&["empty till.coins", "empty till.prices"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_expression_is_evaluated_once_unless_the_property_is_an_expression() {
    let inside = "<shop-name>No. #{n}</shop-name> <float>#{n * 2}</float> <greeting>Hello #{n}</greeting>
        <coins><value>#{n}</value><value>9</value></coins> <prices><key>k#{n}</key><value>#{n}</value></prices>";
    within(till(inside), async |contexts| {
        contexts.set(Scope::Event, "n", 1).await?;
        let greeting = contexts.lookup::<Till>("till").await?.greeting.unwrap();
        contexts.set(Scope::Event, "n", 2).await?;
        contexts
            .shows(&[("#{till.shopName} #{till.float} #{till.coins} #{till.prices}", "No. 1 2 [1, 9] {k1=1}")])
            .await;
        assert_eq!(contexts.component::<Expressions>()?.value::<String>(&greeting).await?, "Hello 2");
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_value_that_does_not_fit_stops_start_up_with_its_place() {
    for (inside, part) in [
        ("<flaot>1</flaot>", "did you mean `float`?"),
        ("<float>-1</float>", "a whole number from 0"),
        ("<open>yes</open>", "true or false"),
        ("<currency>yen</currency>", "one of Euro, SwissFranc"),
        ("<coins>1, two</coins>", "`coins`"),
        ("<coins><value>#{1}</value><value>two</value></coins>", "`coins`"),
        ("<float><value>#{1}</value></float>", "found a list"),
        ("<shelves><key>top</key><value>a</value></shelves>", "`shelves`"),
        ("<prices><key>a</key><key>b</key><value>1</value></prices>", "2 keys, but 1 values"),
        ("<coins><item>1</item></coins>", "no element `<item>`"),
        ("<property>1</property>", "needs a `name`"),
        ("<float>#{1 +}</float>", "bad expression"),
        ("<float>@till.missing@</float>", "`till.missing` has no value"),
    ] {
        assert_refused(till(inside), &["components.xml:2:", part]).await;
    }
}

#[actix_web::test]
async fn a_whole_value_is_replaced_by_a_setting_which_stays_plain_text() {
    let body = r#"<component name="till" shop-name="@title@" float="@cash:25@" rate="${vat}" open="${late}">
            <staff><value>mail @title@</value></staff>
        </component>
        <component class="KitchenScales" installed="@weighing@"/>"#;
    let app =
        configured(body).set("title", "<b>#{1 + 1}").set("weighing", "false").file("components.properties", "vat=0.2");
    let app = TestApp::start(app).await;
    let check = async |contexts: seam::Contexts| {
        contexts
            .shows(&[("#{till.shopName} #{till.float} #{till.rate} #{till.open}", "<b>#{1 + 1} 25 0.2 false")])
            .await;
        contexts.holds(&["till.staff[0] == 'mail @title@'", "scales == null"]).await;
        Ok(())
    };
    app.run(check).await.unwrap();
    assert_says(app.warnings(), "the setting `late` has no value, so this is left unset");
}

#[actix_web::test]
async fn a_setting_beats_the_file() {
    within(till("<shop-name>File</shop-name>").set("till.shop-name", "Setting"), async |contexts| {
        contexts.shows(&[("#{till.shopName}", "Setting")]).await;
        Ok(())
    })
    .await;
    assert_refused(till("").set("till.float", "lots"), &["the setting `till.float`", "a whole number"]).await;
}
