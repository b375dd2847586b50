//! The user's time zone.

use seam::Localization;
use seam::testing::Request;

use super::{assert_renders, button, records, site};
use crate::kit::{Evaluate, assert_refused, assert_says, notes, start, within};

const SHOWN: &str = "[{{ timeZone }}] {{ guest.call | convertDateTime(pattern='HH:mm') }}";

#[actix_web::test]
async fn the_zone_is_utc_unless_it_is_configured() {
    let names =
        r##"<s:out value="#{timezone} #{timezoneSelector.timeZoneId} #{org.jboss.seam.international.timezone}"/>"##;
    let app = assert_renders(site("", &[]), "", &[(SHOWN, "[UTC] 12:00"), (names, "UTC UTC UTC")]).await;
    assert_eq!(records(&app).await, []);
    let tokyo = r#"<international:time-zone-selector time-zone-id="Asia/Tokyo"/>"#;
    let app = start(site(tokyo, &[("templates/home.html", SHOWN)])).await;
    app.open("/home").await.assert_text("[Asia/Tokyo] 21:00");
    let outside = app.run(async |contexts| Ok(contexts.component::<Localization>()?.time_zone())).await;
    assert_eq!(outside.unwrap(), seam::chrono_tz::Asia::Tokyo);
    assert_refused(site(&tokyo.replace("Tokyo", "Tokio"), &[]), &["did you mean `Asia/Tokyo`?", "components.xml:2:"])
        .await;
}

#[actix_web::test]
async fn a_known_zone_is_selected_for_the_session_and_its_cookie() {
    let form = r##"<s:form><s:field label="Zone" bind="#{timezoneSelector.timeZoneId}"/>
        <s:submit action="#{timeZoneSelector.select}">Save</s:submit></s:form>"##;
    let home = format!("{SHOWN}{form}{}", button("Paris", "timeZoneSelector.selectTimeZone('Europe/Paris')"));
    let cookie = r#"<international:time-zone-selector cookie-enabled="true" cookie-max-age="60" cookie-path="/home"/>"#;
    let app = start(site(cookie, &[("templates/home.html", &home)])).await;
    let mut tab = app.open("/home").await;
    tab.press("Paris").await.assert_text("[Europe/Paris] 14:00");
    tab.fill("Zone", "Mars/Olympus").press("Save").await.assert_text("[Europe/Paris] 14:00");
    let response = tab.browser().send(tab.fill("Zone", "america/new_york").request_for("Save")).await;
    let set = "seam.core.TimeZone=America/New_York; HttpOnly; SameSite=Lax; Path=/home; Max-Age=60";
    assert_says(response.headers("Set-Cookie").join("\n"), set);
    assert_eq!(notes(), ["zone Europe/Paris", "zone America/New_York"]);
    tab.browser().remove_cookie("seam.session");
    tab.open("/home").await.assert_text("[America/New_York] 08:00");
    let junk = app.browser().send(Request::get("/home").header("Cookie", "seam.core.TimeZone=../x")).await;
    assert_says(junk.text(), "[UTC]");
}

#[actix_web::test]
async fn the_list_of_zones_is_sorted_and_labelled() {
    within(site("", &[]), async |contexts| {
        let ids: Vec<String> = contexts.eval("#{timeZones.{zone|zone.id}}").await?.to()?;
        assert!(ids.is_sorted() && ids.len() > 400 && ids.contains(&"Europe/Paris".to_owned()));
        assert!(!ids.iter().any(|id| id.starts_with("Etc/") || id.starts_with("US/") || id == "CET"));
        contexts.shows(&[("#{timeZones[0].label}", "Africa/Abidjan (UTC+00:00)")]).await;
        assert_eq!(ids.last().unwrap(), "UTC");
        Ok(())
    })
    .await;
}
