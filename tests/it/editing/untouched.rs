//! A field that the user leaves alone keeps its value.

use seam::prelude::*;
use seam::testing::TestApp;
use seam::{Decimal, ErrorKind};

use super::{Item, app, awkward, edit, plain, put, stocked, stored};

#[tokio::test]
async fn saving_a_row_changes_no_value_but_the_one_that_was_edited() {
    let app = stocked(None).await;
    for row in awkward() {
        for has_conversation in [false, true] {
            let copy = row.clone();
            app.run(async move |contexts| put(&contexts, Some(copy)).await).await.unwrap();
            let mut tab = if has_conversation { edit(&app).await } else { app.open("/row").await };
            assert_eq!(tab.press("Save").await.messages(), ["Saved."], "{row:?}");
            assert_eq!(stored(&app).await, row);

            // A form that is refused for another field comes back, and still knows what is untouched.
            assert!(tab.fill("Weight", "heavy").press("Save").await.error("Weight").is_some());
            assert_eq!(tab.fill("Weight", "7").press("Save").await.messages(), ["Saved."], "{row:?}");
            assert_eq!(stored(&app).await, Item { weight: Some(7.0), ..row.clone() });
        }
    }
}

#[tokio::test]
async fn the_browser_is_not_asked_to_refuse_an_old_value() {
    let app = stocked(Some(Item { name: String::new(), stock: 10, email: Some("none".into()), ..plain() })).await;
    let tab = app.open("/row").await;
    assert!(tab.find("#item-name[required], #item-stock[max], #item-email[type=email], #item-pin[required]").is_none());

    let app = stocked(Some(plain())).await;
    let tab = app.open("/row").await;
    assert_eq!(tab.find_all("#item-name[required][maxlength='8'], #item-stock[max='9'], [type=email]").len(), 3);
}

#[tokio::test]
async fn an_old_value_that_is_edited_must_meet_its_constraints() {
    let app = stocked(Some(Item { name: "far too long".into(), ..plain() })).await;
    let mut tab = app.open("/row").await;
    assert!(tab.fill("Name", "still too long").press("Save").await.error("Name").is_some());
    assert_eq!(tab.fill("Name", "").press("Save").await.error("Name").unwrap(), "Name is required.");

    let save = |change: fn(&mut Item)| {
        app.run(async move |contexts| {
            let db = contexts.component::<EntityManager>()?;
            let mut row: Item = db.find(1).await?.unwrap();
            change(&mut row);
            db.save(&mut row).await
        })
    };
    save(|row| row.stock = 2).await.unwrap();
    assert_eq!(save(|row| row.name.push('!')).await.unwrap_err().kind(), ErrorKind::Validation);
}

#[tokio::test]
async fn a_new_row_starts_blank_and_must_be_filled_in() {
    let app = stocked(None).await;
    let mut tab = edit(&app).await;
    assert_eq!([tab.value("Stock"), tab.value("Due")], ["", ""]);
    tab.press("Save").await;
    for label in ["Name", "Stock", "Due", "Pin"] {
        assert_eq!(tab.error(label), Some(format!("{label} is required.")));
    }

    tab.fill("Name", "Saw").fill("Stock", 0).fill("Due", "2030-01-02").fill("Pin", "1234").press("Apply").await;
    assert_eq!(tab.value("Stock"), "0");
    tab.fill("Pin", "1234").press("Save").await.assert_message("Saved.");
    assert_eq!(stored(&app).await, Item { stock: 0, ..plain() });
    assert_eq!(app.open("/row").await.value("Stock"), "0");
}

#[tokio::test]
async fn what_the_page_itself_requires_is_required_of_a_stored_row_too() {
    let page = r##"<s:form><s:field bind="#{item.note}" required/><s:field bind="#{item.pin}" required/>
        <s:submit>Save</s:submit></s:form>"##;
    let app = TestApp::start(app().file("templates/complete.html", page)).await;
    app.run(async |contexts| put(&contexts, Some(plain())).await).await.unwrap();
    let mut tab = app.open("/complete").await;
    assert!(tab.press("Save").await.error("Note").is_some() && tab.error("Pin").is_some());
}

#[tokio::test]
async fn a_boolean_that_may_be_null_has_three_states() {
    let app = stocked(Some(plain())).await;
    let mut tab = app.open("/row").await;
    for (option, flag) in [("No", Some(false)), ("Yes", Some(true)), ("", None)] {
        tab.select("Flag", option).press("Save").await;
        assert_eq!(stored(&app).await.flag, flag);
    }
}

#[tokio::test]
async fn editing_a_line_keeps_the_line_endings() {
    for (old, typed, new) in [
        ("a\r\nb\r\n", "a\nB\nC\n", "a\r\nB\r\nC\r\n"),
        ("a\nb", "a\nB\nC", "a\nB\nC"),
        ("a\rb", "A\n\nb", "A\r\rb"),
        ("a\r\nb\nc\r\nd", "a\nB\nc\nd", "a\r\nB\nc\r\nd"),
        ("a\r\nb\r\nc\nd", "new\na\nb\nc\nd", "new\r\na\r\nb\r\nc\nd"),
    ] {
        let app = stocked(Some(Item { body: Some(old.into()), remark: old.into(), ..plain() })).await;
        app.open("/row").await.fill("Body", typed).fill("Remark", typed).press("Save").await;
        assert_eq!(stored(&app).await, Item { body: Some(new.into()), remark: new.into(), ..plain() });
    }
}

#[tokio::test]
async fn two_people_who_edit_different_columns_both_get_their_way() {
    for has_conversation in [false, true] {
        let app = stocked(Some(plain())).await;
        let open = async || if has_conversation { edit(&app).await } else { app.open("/row").await };
        let (mut ann, mut bob) = (open().await, open().await);
        ann.fill("Name", "Axe").select("Flag", "Yes").press("Save").await;
        assert!(bob.fill("Stock", 99).press("Save").await.error("Stock").is_some());
        bob.fill("Stock", 5).press("Save").await.assert_message("Saved.");
        assert_eq!(stored(&app).await, Item { name: "Axe".into(), flag: Some(true), stock: 5, ..plain() });
    }
}

#[tokio::test]
async fn an_earlier_page_of_ones_own_sets_what_it_shows() {
    let row = Item { note: Some(String::new()), ..plain() };
    for button in ["Apply", "Save"] {
        let app = stocked(Some(row.clone())).await;
        let mut first = edit(&app).await;
        first.duplicate().fill("Name", "Axe").fill("Note", "x").press(button).await;
        first.press("Save").await.assert_message("Saved.");
        let after = stored(&app).await;
        assert_eq!(after.name, "Saw");
        assert_eq!(after.note.as_deref(), (button == "Apply").then_some(""));
    }
}

#[component(name = "gauge")]
struct Gauge {
    pub ratio: f32,
    pub peak: f64,
    pub exact: Decimal,
    pub label: Option<String>,
}

impl Default for Gauge {
    fn default() -> Self {
        let exact = "1.2345678901234567890123456780".parse().unwrap();
        Self { ratio: f32::NAN, peak: f64::NEG_INFINITY, exact, label: Some(String::new()) }
    }
}

#[methods]
impl Gauge {
    pub fn report(&self, messages: Use<Messages>) {
        messages.info(format!("{} {} {} {:?}", self.ratio, self.peak, self.exact, self.label));
    }
}

#[tokio::test]
async fn a_components_untouched_properties_are_kept_whatever_their_text_leaves_out() {
    let page = r##"<s:messages/><s:form><s:field bind="#{gauge.ratio}"/><s:field bind="#{gauge.peak}"/>
        <s:field bind="#{gauge.exact}" convertNumber="0.00"/><s:field bind="#{gauge.label}"/>
        <s:submit action="#{gauge.report}">Save</s:submit></s:form>"##;
    let app = TestApp::start(app().file("templates/gauge.html", page)).await;
    let mut tab = app.open("/gauge").await;
    assert_eq!(tab.press("Save").await.messages(), [r#"NaN -inf 1.2345678901234567890123456780 Some("")"#]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_stored_float_that_is_no_number_stays() {
    let app = TestApp::builder(app()).database_server(std::env::var("SEAM_TEST_POSTGRES").unwrap()).start().await;
    for weight in [f64::NAN, f64::INFINITY] {
        let row = Item { weight: Some(weight), ..plain() };
        app.run(async move |contexts| put(&contexts, Some(row)).await).await.unwrap();
        app.open("/row").await.fill("Stock", 2).press("Save").await.assert_message("Saved.");
        let mut tab = edit(&app).await;
        app.restart().await;
        tab.fill("Stock", 3).press("Save").await.assert_message("Saved.");
        let row = stored(&app).await;
        assert_eq!((row.stock, format!("{:?}", row.weight)), (3, format!("Some({weight})")));
    }
}
