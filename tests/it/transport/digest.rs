//! `<web:authentication-filter auth-type="digest">`.

use std::time::Duration;

use futures_util::future::join_all;
use seam::testing::{Request, Response, TestApp};
use sha2::{Digest, Sha256};

use super::{PASSWORD, authorized, site};
use crate::kit::{assert_says, start};

const FILTER: &str =
    r#"<web:authentication-filter url-pattern="/private/*" auth-type="digest" realm="Shop" key="k1"/>"#;
const PAGE: &str = "/private/count?a=b,c";

/// What a client works out, by RFC 7616.
fn response(user: [&str; 3], uri: &str, nonce: &str, count: u32, own_nonce: &str) -> String {
    let hash = |text: String| Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    hash(format!("{}:{nonce}:{count:08x}:{own_nonce}:auth:{}", hash(user.join(":")), hash(format!("GET:{uri}"))))
}

fn answer(name: &str, password: &str, nonce: &str, count: u32) -> String {
    let response = response([name, "Shop", password], PAGE, nonce, count, "c");
    format!(
        r#"Digest username="{name}", realm="Shop", uri="{PAGE}", algorithm=SHA-256, nonce="{nonce}", nc={count:08x}, cnonce="c", qop=auth, response="{response}""#
    )
}

async fn nonce(app: &TestApp) -> String {
    let response = app.browser().send(Request::get(PAGE)).await;
    let challenge = response.header("WWW-Authenticate").unwrap();
    let rest = challenge.strip_prefix(r#"Digest realm="Shop", qop="auth", algorithm=SHA-256, nonce=""#).unwrap();
    rest.split('"').next().unwrap().to_owned()
}

fn verdict(response: &Response) -> &'static str {
    match (response.status(), response.header("WWW-Authenticate")) {
        (200, None) => "accepted",
        (401, Some(challenge)) if challenge.ends_with("stale=true") => "stale",
        (401, Some(_)) => "refused",
        _ => panic!("{response:?}"),
    }
}

#[tokio::test]
async fn only_an_answer_for_this_user_realm_address_and_nonce_is_accepted() {
    let app = start(site(FILTER).set("throttle.failures", 0).set("throttle.address-failures", 0)).await;
    let (nonce, browser) = (nonce(&app).await, app.browser());
    let right = answer("ada", PASSWORD, &nonce, 1);
    let changes =
        [("ada", "bob"), ("Shop", "Other"), ("SHA-256", "MD5"), ("=auth", "=auth-int"), ("00000001", "00000002")];
    let mut wrong: Vec<_> = changes.iter().map(|(old, new)| authorized(PAGE, right.replace(old, new))).collect();
    wrong.extend([
        authorized(PAGE, answer("ada", "guess", &nonce, 1)),
        authorized(PAGE, answer("ada", PASSWORD, "made-up", 1)),
        authorized(PAGE, format!(r#"{right}, username="bob""#)),
        authorized(PAGE, &right).method("POST"),
        authorized("/private/count", &right),
    ]);
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..200 {
        let at = random.usize(..right.len() - 1);
        let cut = format!("{}{}", &right[..at], ["", "\"", "\\", "=", ",", "é"][random.usize(..6)]);
        wrong.extend(Some(authorized(PAGE, &cut)).filter(|_| cut != right));
    }
    for request in wrong {
        assert_eq!(verdict(&browser.send(request.clone()).await), "refused", "{request:?}");
    }

    assert_says(browser.send(authorized(PAGE, right)).await.text(), "[ada][true][gold]");
    let extended = answer("zoë", PASSWORD, &nonce, 2).replace(r#"username="zoë""#, "username*=UTF-8''zo%C3%AB");
    assert_says(browser.send(authorized(PAGE, extended)).await.text(), "[zoë][true][gold]");
}

#[tokio::test]
async fn a_count_is_good_once_and_a_nonce_for_five_minutes_of_one_process() {
    let app = start(site(FILTER)).await;
    let send = async |nonce: &str, count| {
        verdict(&app.browser().send(authorized(PAGE, answer("ada", PASSWORD, nonce, count))).await)
    };
    let first = nonce(&app).await;
    for (count, expected) in
        [(1, "accepted"), (1, "stale"), (3, "accepted"), (2, "accepted"), (2, "stale"), (3, "stale")]
    {
        assert_eq!(send(&first, count).await, expected, "{count}");
    }
    let copies = join_all((0..4).map(|_| send(&first, 4))).await;
    assert_eq!(copies.iter().filter(|verdict| **verdict == "accepted").count(), 1);
    assert_eq!((send(&first, 900).await, send(&first, 1).await), ("accepted", "stale"));

    app.advance(Duration::from_secs(300));
    assert_eq!(send(&first, 901).await, "accepted");
    app.advance(Duration::from_secs(1));
    assert_eq!(send(&first, 902).await, "stale");

    let second = nonce(&app).await;
    assert_eq!(send(&second, 1).await, "accepted");
    app.advance(Duration::from_secs(1));
    app.restart().await;
    assert_eq!(send(&second, 1).await, "stale");
}
