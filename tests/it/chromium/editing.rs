//! What a real browser does to the values in a form.

use seam::testing::TestApp;
use seam_chromium::Chromium;

use super::serve;
use crate::editing::{Item, app, awkward, get, put};

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn an_untouched_form_is_sent_as_the_simulated_browser_sends_it_and_changes_nothing() {
    let (server, browser, simulated) = (serve(app()), Chromium::start(), TestApp::start(app()).await);
    for row in awkward() {
        let (copy, twin) = (row.clone(), row.clone());
        server.run(async |contexts| put(&contexts, Some(copy)).await);
        simulated.run(async |contexts| put(&contexts, Some(twin)).await).await.unwrap();
        browser.go(&format!("{}/row", server.url));
        let tab = simulated.open("/row").await;
        for label in ["Name", "Note", "Body", "Email", "Opens", "Seen", "Made", "Weight", "Stock", "Due", "Remark"] {
            let id = format!("item-{}", label.to_lowercase());
            assert_eq!(browser.evaluate(&format!("document.getElementById('{id}').value")), tab.value(label), "{id}");
        }
        browser.fill("Weight", "7");
        assert_eq!(browser.evaluate("document.querySelector(':invalid:not(form)')?.outerHTML ?? ''"), "");
        browser.press("Save");
        browser.find("//*[contains(text(), 'Saved.')]");
        let stored = server.run(async |contexts| get(&contexts).await);
        assert_eq!(stored, Item { weight: Some(7.0), ..row });
    }
}
