use std::panic::{AssertUnwindSafe, catch_unwind};

use super::*;

fn respond(status: u16, headers: &[(&str, &str)], body: impl Into<Vec<u8>>) -> Response {
    let headers = headers.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
    Response { status, headers, body: body.into(), view_id: None }
}

/// A site with `markup` as its home page, where an address with no other use echoes its request.
fn site(markup: &str) -> Browser {
    let markup = markup.to_owned();
    Browser::new(Arc::new(move |request| {
        let cookies = request.headers.iter().find(|(name, _)| name == "Cookie").map_or("", |(_, value)| value);
        let response = match request.url.as_str() {
            "/" => respond(200, &[], markup.as_str()),
            "/login" => respond(303, &[("location", "me"), ("set-cookie", "user=ada; Path=/")], ""),
            "/me" => respond(200, &[], format!("{} {cookies}", request.method)),
            "/moved" => respond(307, &[("Location", "http://localhost/new")], ""),
            "/away" => respond(302, &[("Location", "https://other.test/")], ""),
            "/loop" => respond(302, &[("Location", "/loop")], ""),
            "/plain" => respond(200, &[("Content-Disposition", r#"attachment; filename="a;\"b.csv""#)], "1,2"),
            "/coded" => respond(200, &[("Content-Disposition", "inline; filename=e; filename*=UTF-8''%C3%A9")], ""),
            url => {
                let echo = [format!("{} {url} ", request.method).as_bytes(), &request.body].concat();
                respond(200, &[("Content-Type", "text/plain")], echo)
            }
        };
        Box::pin(std::future::ready(response))
    }))
}

async fn showing(markup: &str) -> Tab {
    site(markup).open("/").await
}

fn failure(action: impl FnOnce()) -> String {
    *catch_unwind(AssertUnwindSafe(action)).unwrap_err().downcast().unwrap()
}

const BOOKING: &str = r#"
    <form method="post" action="/book" id="booking">
      <input type="hidden" name="token" value="t">
      <label for="n">Nights <span aria-hidden="true">(required)</span></label>
      <input id="n" name="nights" value="1" aria-describedby="n-error n-hint"><i id="n-hint">At most 9</i><p id="n-error">Too few</p>
      <label>Notes: <textarea name="notes">none</textarea></label>
      <label>Room <select name="room"><option value="s">Single<option value="d">Double</select></label>
      <select name="extras" multiple><option selected>Cot<option>Desk<option>Safe</select>
      <label><input type="checkbox" name="smoking" checked> Smoking</label>
      <label><input type="checkbox" name="pets" value="yes"> Pets</label>
      <fieldset><legend>Beds</legend>
        <label><input type="radio" name="beds" value="1" checked> One</label>
        <label><input type="radio" name="beds" value="2"> Two</label>
      </fieldset>
      <input name="off" disabled><fieldset disabled><input name="alsoOff"></fieldset>
      <template><input name="inert"></template><input name="foreign" form="other">
      <button type="button" name="help">Help</button>
      <button name="do" value="review">Review</button> <input type="submit" name="do" value="Cancel">
    </form>
    <input name="outside" value="x" form="booking">"#;

#[tokio::test]
async fn an_untouched_form_sends_what_a_browser_would() {
    let mut tab = showing(BOOKING).await;
    tab.press("Cancel").await;
    assert_eq!(
        tab.text(),
        "POST /book token=t&nights=1&notes=none&room=s&extras=Cot&smoking=on&beds=1&do=Cancel&outside=x"
    );
}

#[tokio::test]
async fn every_kind_of_field_can_be_changed() {
    let mut tab = showing(BOOKING).await;
    tab.fill("Nights", 2).fill("Notes", "a\nb").select("Room", "Double").uncheck("Smoking").check("Pets").choose("Two");
    tab.select("extras", "Desk").select("extras", "Safe").deselect("extras", "Cot");
    assert_eq!([tab.value("Beds"), tab.value("Room"), tab.value("token")], ["2", "d", "t"]);
    assert!(tab.is_checked("Two") && !tab.is_checked("One"));
    tab.press("Review").await;
    tab.assert_text("nights=2&notes=a%0D%0Ab&room=d&extras=Desk&extras=Safe&pets=yes&beds=2&do=review&");
}

#[tokio::test]
async fn going_back_shows_what_was_typed_and_reloading_does_not() {
    let mut tab = showing(BOOKING).await;
    tab.fill("Nights", "3").press("Review").await;
    let mut twin = tab.duplicate();
    assert_eq!(tab.back().value("Nights"), "3");
    assert_eq!(tab.reload().await.value("Nights"), "1");
    tab.forward().assert_path("/book");
    twin.reload().await.assert_text("POST /book token=t&nights=3");
    assert_eq!(twin.back().value("Nights"), "3");
}

#[tokio::test]
async fn enter_presses_the_first_button_of_the_form_being_filled() {
    let mut tab = showing(
        r#"<form action="/find?old=1"><input name="q"></form>
           <form action="/save" method="POST"><input name="a">
           <button hidden name="first"></button><button>Go</button></form>"#,
    )
    .await;
    assert!(failure(|| drop(tab.press_enter())).contains("fill a field first"));
    tab.fill("q", "a b").press_enter().await;
    assert_eq!(tab.url(), "/find?q=a+b");
    tab.back().fill("a", "1").press_enter().await.assert_text("POST /save a=1&first=");
}

#[tokio::test]
async fn a_request_can_be_altered_before_it_is_sent() {
    let mut tab = showing(BOOKING).await;
    let request = tab.request_for("Review");
    assert_eq!(request.field("token").as_deref(), Some("t"));
    tab.send(request.without_field("token").with_field("nights", "-1").with_field("more", "1")).await;
    tab.assert_text("POST /book nights=-1&notes").assert_text("&more=1");
}

#[tokio::test]
async fn an_upload_is_multipart_and_survives_a_change_to_another_field() {
    let mut tab = showing(
        r#"<form method="post" action="/up" enctype="multipart/form-data">
           <input name="a"><input type="file" name="f" aria-label="Photo"><button>Send</button></form>"#,
    )
    .await;
    let request = tab.attach("Photo", "me.png", b"PNG").request_for("Send").with_field("a", "1");
    let boundary = request.headers.iter().find_map(|(_, value)| value.split_once("boundary=")).unwrap().1;
    let expected = "--B\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n1\r\n\
        --B\r\nContent-Disposition: form-data; name=\"f\"; filename=\"me.png\"\r\n\
        Content-Type: image/png\r\n\r\nPNG\r\n\
        --B--\r\n";
    assert_eq!(String::from_utf8_lossy(&request.body).replace(boundary, "B"), expected);
}

#[tokio::test]
async fn redirects_are_followed_with_the_cookies_they_set() {
    let browser = site("");
    let mut tab = browser.open("/").await;
    tab.send(Request::post("/login")).await.assert_path("/me").assert_text("GET user=ada");
    assert_eq!(tab.redirects(), [Redirect { status: 303, location: "me".into() }]);
    assert_eq!(browser.cookie("user").as_deref(), Some("ada"));
    assert_eq!(browser.send(Request::get("/login")).await.status(), 303);
    tab.send(Request::post("/moved").form([("a", "1")])).await.assert_text("POST /new a=1");
    site("").open("/me").await.assert_no_text("ada");
}

#[tokio::test]
async fn a_single_request_keeps_its_path_as_written() {
    assert_eq!(site("").send(Request::get("/a/../b c")).await.text(), "GET /a/../b%20c ");
}

#[tokio::test]
async fn a_tab_never_leaves_the_application() {
    let mut tab = showing(r#"<a href="//other.test/x">Elsewhere</a>"#).await;
    assert_eq!(tab.href("Elsewhere"), "http://other.test/x");
    assert!(failure(|| drop(tab.follow("Elsewhere"))).contains("outside the application"));
    tab.open("/away").await;
    assert_eq!((tab.status(), tab.path(), tab.header("location")), (302, "/away", Some("https://other.test/")));
}

#[tokio::test]
#[should_panic(expected = "more than 20 redirects in a row, among \"/loop\"")]
async fn a_redirect_loop_fails_the_test() {
    site("").open("/loop").await;
}

#[tokio::test]
async fn within_picks_among_equal_links() {
    let mut tab = showing(
        r#"<section><table><tr><td>Room 10<td><a href="/10">View</a>
           <tr id="one"><td>Room 1<td><a href="/1"><b>View</b></a>
           </table></section><a href="/help">Help</a><a href="/help">Help</a>"#,
    )
    .await;
    assert!(failure(|| drop(tab.follow("View"))).contains("pick one with `within`"));
    assert_eq!(tab.within("section").within("#one").text(), "Room 1 View");
    assert_eq!(tab.href("Help"), "/help");
    tab.within("Room 1").follow("View").await.assert_path("/1");
    tab.back().click("#one b").await.assert_path("/1");
}

#[tokio::test]
async fn text_is_what_a_person_sees() {
    let tab = showing(
        r#"<title>T</title><h1 class="big">Wel<b>come</b></h1><p>to&nbsp;our
           <script>x</script><i hidden>secret</i>inn</p><noscript><p>Hello</p></noscript>
           <ul class="seam-messages"><li> Saved. </li></ul>"#,
    )
    .await;
    assert_eq!(tab.text(), "Welcome to our inn Hello Saved.");
    assert_eq!(tab.messages(), ["Saved."]);
    let heading = tab.assert_message("Saved.").find("h1").unwrap();
    assert_eq!((heading.text(), heading.attribute("class")), ("Welcome", Some("big")));
    assert_eq!(tab.find("title").unwrap().text(), "T");
}

#[tokio::test]
async fn a_field_s_error_is_what_describes_it() {
    let tab = showing(BOOKING).await;
    assert_eq!([tab.error("Nights"), tab.error("Beds")], [Some("Too few".into()), None]);
}

#[tokio::test]
async fn a_download_has_its_name_and_bytes() {
    let mut tab = site("").open("/plain").await;
    assert_eq!(tab.download(), Download { file_name: "a;\"b.csv".into(), bytes: b"1,2".into() });
    assert_eq!(tab.open("/coded").await.download().file_name, "\u{e9}");
}

#[tokio::test]
async fn a_failure_says_where_the_tab_is_and_what_it_offers() {
    let mut tab = showing(BOOKING).await;
    let said = failure(|| drop(tab.press("Confirm")));
    assert!(said.starts_with("there is no button \"Confirm\"; there are: \"Help\", \"Review\", \"Cancel\"\n  at / "));
    assert!(failure(|| _ = tab.fill("alsoOff", "x")).contains("disabled"));
    assert!(failure(|| _ = tab.select("Room", "Suite")).contains("there are: \"Single\", \"Double\""));
}

#[tokio::test]
async fn a_story_can_run_on_another_task() {
    let story = async {
        let mut tab = showing(BOOKING).await;
        tab.within("form").fill("Nights", "2").press("Review").await;
        tab.reload().await.status()
    };
    assert_eq!(tokio::spawn(story).await.unwrap(), 200);
}

#[tokio::test]
async fn any_markup_can_be_shown() {
    let pieces: Vec<_> = "<form> </form> <table> <tr> <select> <option> <label> <fieldset\tdisabled> <legend> <input> \
        <textarea> <template> </template> <button> <a\thref> <svg> <frameset> <!-- < & \u{e9}"
        .split(' ')
        .collect();
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..300 {
        let markup: String = (0..random.usize(..14)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let tab = showing(&markup).await;
        assert_eq!(tab.text(), tab.find("html").unwrap().text(), "{markup}");
    }
}
