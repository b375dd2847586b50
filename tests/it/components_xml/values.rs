//! Lists in one text, null values, and where a bad value is reported.

use seam::testing::TestApp;
use seam::{App, Expression, Scope};

use super::shop::{Kiosk, configured};
use crate::kit::{Evaluate, assert_refused, assert_says, within};

fn kiosk(inside: &str) -> App {
    configured(&format!(r#"<component name="kiosk">{inside}</component>"#))
}

async fn made(app: App) -> Kiosk {
    let app = TestApp::start(app).await;
    let make = app.run(async |contexts| {
        contexts.set(Scope::Event, "titles", vec!["x".to_owned(), "y".to_owned()]).await?;
        contexts.lookup::<Kiosk>("kiosk").await
    });
    make.await.unwrap()
}

#[actix_web::test]
async fn a_list_is_split_at_the_commas_outside_its_expressions() {
    let cases: [(&str, &[&str]); 8] = [
        ("#{1+1},b", &["2", "b"]),
        ("é , No. #{1} ,, #{'a,}b'},", &["é", "No. 1", "a,}b"]),
        ("#{titles.{t|t}[1]},#,z", &["y", "#", "z"]),
        (r"\#{a,b},#{1}", &["#{a", "b}", "1"]),
        ("No. #{1}", &["No. 1"]),
        ("#{titles}", &["x", "y"]),
        ("#{'a,b'}", &["a,b"]),
        ("#{nothing}, b", &["b"]),
    ];
    for (written, expected) in cases {
        let app = configured(&format!(r#"<component name="kiosk" papers="{written}"/>"#));
        assert_eq!(made(app).await.papers, expected, "in `{written}`");
    }
    assert_eq!(made(kiosk("").set("kiosk.papers", "#{1},b")).await.papers, ["#{1}", "b"]);
    assert_refused(kiosk("<slots>#{1}, two</slots>"), &["components.xml:2:", "`slots`"]).await;
    assert_refused(kiosk("<change>a, #{1}</change>"), &["components.xml:2:", "expected a map"]).await;
}

#[actix_web::test]
async fn a_list_of_expressions_is_split_and_stays_unevaluated() {
    let cases: [(&str, &[&str]); 2] = [("#{a.b(1, 2)}, #{c}", &["#{a.b(1, 2)}", "#{c}"]), ("#{c}", &["#{c}"])];
    for (written, expected) in cases {
        let calls = made(kiosk(&format!("<calls>{written}</calls>"))).await.calls;
        assert_eq!(calls.iter().map(Expression::text).collect::<Vec<_>>(), expected);
    }
}

#[actix_web::test]
async fn any_items_that_are_joined_by_commas_come_apart_again() {
    let pieces = [("a", "a"), ("#{'x,y'}", "x,y"), ("#{'}'}", "}"), ("é#{1 + 1}", "é2"), (r"\#{", "#{"), ("#", "#")];
    let mut random = fastrand::Rng::with_seed(7);
    let picked: Vec<_> = (0..200).map(|_| pieces[random.usize(..pieces.len())]).collect();
    let written = picked.iter().flat_map(|(piece, _)| [*piece, [",", " , ", ",\n", ",,"][random.usize(..4)]]);
    let papers = made(kiosk(&format!("<papers>{}</papers>", written.collect::<String>()))).await.papers;
    assert_eq!(papers, picked.iter().map(|(_, value)| *value).collect::<Vec<_>>());
}

#[actix_web::test]
async fn null_leaves_the_default_wherever_it_cannot_be_held() {
    let inside = "<sign>#{nothing}</sign> <hatches>#{nothing}</hatches> <open>#{nothing}</open>
        <owner>#{nothing}</owner> <papers>#{nothing}</papers> <slots>1, #{nothing}</slots>
        <change><key>a</key><value>#{nothing}</value><key>#{nothing}</key><value>euro</value>
            <key>b</key><value>euro</value></change>";
    let kiosk = made(kiosk(inside)).await;
    assert_eq!((&*kiosk.sign, kiosk.hatches, kiosk.open, kiosk.owner), ("News", 2, true, None));
    assert_eq!((kiosk.papers, kiosk.slots), (vec!["Post".to_owned()], vec![Some(1), None]));
    assert_eq!(kiosk.change.keys().collect::<Vec<_>>(), ["b"]);

    within(configured(r##"<core:manager conversation-timeout="#{nothing}"/>"##), async |contexts| {
        contexts.holds(&["manager.conversationTimeout == 1800000"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_misspelt_variant_gets_a_hint() {
    for (inside, meant) in [
        ("<accepted>euro, SWISS_FRANK</accepted>", "SwissFranc"),
        ("<change><key>a</key><value>eruo</value></change>", "Euro"),
    ] {
        assert_refused(kiosk(inside), &["components.xml:2:", &format!("did you mean `{meant}`?")]).await;
    }
    assert_refused(configured(r#"<core:manager default-flush-mode="MANAUL"/>"#), &["did you mean `Manual`?"]).await;
    assert_refused(kiosk("").set("till.currency", "euros"), &["`till.currency`", "did you mean `Euro`?"]).await;
}

#[actix_web::test]
async fn a_component_that_fails_at_start_up_is_reported_where_it_is_configured() {
    for (body, culprit, what) in [
        (r#"<core:manager conversation-timeout="5" conversation-id-parameter=""/>"#, "conversation-id", "be a name"),
        (r#"<core:manager parent-conversation-id-parameter=" "/>"#, "parent", "be a name"),
        (r#"<core:manager parent-conversation-id-parameter="cid"/>"#, "parent", "must differ"),
        (r#"<component name="dateConverter" pattern="qqq"/>"#, "pattern", "could not create"),
        (r#"<component name="seam.navigation.pages" http-port="80" https-port="0"/>"#, "https-port", "is 0"),
        (r#"<component name="seam.security.passwordHash" passes="0"/>"#, "passes", "the cost of"),
        (
            r##"<component name="till" scope="application" startup="true" open="true" float="#{0 - 1}"/>"##,
            "float",
            "a whole number",
        ),
    ] {
        let Err(problems) = TestApp::builder(configured(body)).try_start().await else { panic!("{body} started") };
        let problem = problems.iter().find(|problem| !problem.is_warning()).unwrap();
        assert_says(problem.what(), what);
        let column = body.find(culprit).unwrap() + 1;
        assert_says(problem.place().expect(body), &format!("components.xml:2:{column}"));
    }
    let computed = configured(r##"<core:init transaction-management-enabled="#{1}"/>"##);
    assert_refused(computed, &["components.xml:2:12", "true or false"]).await;
}
