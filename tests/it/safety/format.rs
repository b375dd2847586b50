//! State that one release stored opens whole in every later one.
//!
//! The fixture is never edited or made again. A release that changes the format adds one of its own.

use sea_orm::{ConnectionTrait, Database};
use seam::testing::TestApp;

use super::probe::Probe;
use super::shop::{FINISHED, shop};

const KEY: &str = "the key that sealed the fixture of stored records";
const STORED_AT: &str = "2026-01-01T12:00:00Z";
const COOKIE: &str = "PcBkPyXsKlOpNev8UcjqnRhoDCsCgyK7WomhGnKStQnGsxIUkvEC3fR%2FTXraBvRznn+qqQ%2FgDsay\
                      yDHSOVQPSZuY96eeCpPv0r83YqWetRbqUaH9pqOyOiWgZF2ZUkssegISpfpLVVPEZi46%2FLNZ";
const OPEN: &str = "/confirm?cid=57XxNqo3F";
const ENDED: &str = "/confirm?cid=9ckR4Aedh";

/// Shows a session variable of each kind of value.
const KINDS: &str = "{{ flag }}|{{ whole }}|{{ fraction }}|{{ price }}|{{ text }}|{{ id }}|{{ day }}|{{ time }}|\
                     {{ local }}|{{ instant }}|{{ list[1] }}|{{ map.key }}";
const SHOWN: &str = "true|-7|0.5|19.90|naïve|67e55044-10b1-426f-9247-bb680e5fe0c8|\
                     2026-02-03|04:05:06|2026-02-03T04:05:06|2026-02-03T04:05:06Z|2|value";

#[tokio::test]
async fn the_records_of_the_first_format_open_whole() {
    let folder = tempfile::tempdir().unwrap();
    let url = format!("sqlite:{}/app.db?mode=rwc", folder.path().display());
    let database = Database::connect(&url).await.unwrap();
    database.execute_unprepared(include_str!("format-1.sql")).await.unwrap();
    database.close().await.unwrap();
    let shop = Probe::new().attach(shop("")).variable::<seam::Value>("local");
    let app = TestApp::builder(shop.file("templates/kinds.html", KINDS));
    let app = app.set("database.url", url).set("secret.key", KEY).at(STORED_AT.parse().unwrap()).start().await;
    let browser = app.browser();
    browser.set_cookie("seam.session", COOKIE);

    browser.open("/home").await.assert_text("User: Ada. Count: 2.");
    assert_eq!(browser.open("/kinds").await.text(), SHOWN);
    browser.open(ENDED).await.assert_path("/done").assert_message(FINISHED);
    let mut tab = browser.open(OPEN).await;
    tab.assert_text("Buying grüner Tee, number 0.");
    tab.press("Confirm").await.assert_message("Thank you.");

    assert!(!app.log().contains("WARN"), "{}", app.log());
}
