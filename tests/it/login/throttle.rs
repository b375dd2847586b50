//! How guessing is slowed.

use std::time::Duration;

use futures_util::future::join_all;
use seam::prelude::*;
use seam::testing::{Browser, TestApp};

use super::{PASSWORD, club, configured};
use crate::kit::{assert_says, notes};
use crate::pages::site::Site;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Answer {
    Welcome,
    Wrong,
    Locked,
    Busy,
}
use Answer::{Busy, Locked, Welcome, Wrong};

async fn attempt(browser: Browser, name: &str, password: &str) -> Answer {
    let mut tab = browser.open("/login").await;
    match tab.fill("Name", name).fill("Password", password).press("identity.login").await.messages().concat() {
        text if text.starts_with("Welcome") => Welcome,
        text if text.ends_with("is wrong.") => Wrong,
        text if text.contains("too many failed attempts") => Locked,
        text if text.contains("not possible just now") => Busy,
        text => panic!("it says {text:?}"),
    }
}

async fn fail(app: &TestApp, name: &str, times: usize) {
    for _ in 0..times {
        assert_eq!(attempt(app.browser(), name, "guess").await, Wrong, "{name}");
    }
}

#[tokio::test]
async fn five_failures_lock_a_name_for_a_time_that_doubles_and_a_success_clears_them() {
    let app = club("").launch().await;
    fail(&app, "ada", 4).await;
    assert_eq!(attempt(app.browser(), "ada", PASSWORD).await, Welcome);
    fail(&app, "ada", 4).await;
    assert_eq!(attempt(app.browser(), "eve", PASSWORD).await, Welcome);

    for seconds in [30, 60, 120, 240, 480, 900, 900] {
        fail(&app, "ada", 1).await;
        app.advance(Duration::from_secs(seconds - 5));
        notes();
        assert_eq!(attempt(app.browser(), "ada", PASSWORD).await, Locked, "{seconds}");
        assert_eq!(notes(), ["preAuthenticate", "loginFailed: there were too many failed attempts"]);
        app.advance(Duration::from_secs(5));
    }

    assert_eq!(attempt(app.browser(), "ada", PASSWORD).await, Welcome);
    fail(&app, "ada", 5).await;
    app.advance(Duration::from_secs(30));
    assert_eq!(attempt(app.browser(), "ada", PASSWORD).await, Welcome);
}

#[tokio::test]
async fn no_other_spelling_of_a_name_gets_a_fresh_count_or_clears_one() {
    let app = club("").launch().await;
    for spelling in ["ada", "ADA", "a d a", "\u{ff41}d\u{200b}a"] {
        fail(&app, spelling, 1).await;
    }
    assert_eq!(attempt(app.browser(), "Ada", PASSWORD).await, Welcome);
    fail(&app, "adà", 1).await;

    assert_eq!(attempt(app.browser(), "ada", PASSWORD).await, Locked);
}

#[tokio::test]
async fn parallel_attempts_get_five_guesses_and_right_ones_all_pass() {
    let app = club("").launch().await;
    let at_once = async |name, password| join_all((0..12).map(|_| attempt(app.browser(), name, password))).await;

    assert_eq!(at_once("ada", PASSWORD).await, [Welcome; 12]);
    assert_eq!(at_once("ada", "guess").await.into_iter().filter(|answer| *answer == Wrong).count(), 5);
}

#[tokio::test]
async fn an_address_is_locked_by_its_failures_within_the_window_and_ipv6_by_its_network() {
    let app = club("").set("throttle.address-failures", "3").launch().await;
    let from = |address| app.browser().at_address(address);
    assert_eq!(attempt(from("2001:db8::1"), "long ago", "guess").await, Wrong);
    app.advance(Duration::from_secs(15 * 60));
    let steps = [
        ("2001:db8::1", "ann", "guess", Wrong),
        ("2001:db8::2", "bob", "guess", Wrong),
        ("2001:db8::2", "own", PASSWORD, Welcome),
        ("2001:db8::ffff:3", "cy", "guess", Wrong),
        ("2001:db8::4", "own", PASSWORD, Locked),
        ("2001:db8:0:1::4", "own", PASSWORD, Welcome),
        ("203.0.113.7", "own", PASSWORD, Welcome),
    ];
    for (address, name, password, answer) in steps {
        assert_eq!(attempt(from(address), name, password).await, answer, "{name} at {address}");
    }
    app.advance(Duration::from_secs(30));
    assert_eq!(attempt(from("2001:db8::4"), "own", PASSWORD).await, Welcome);
}

#[tokio::test]
async fn a_flood_of_names_pushes_out_its_own_counts_and_not_those_that_are_further_on() {
    let app = club("").set("limits.throttled", "16").set("throttle.address-failures", "0").launch().await;
    let work = async |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        let fails = async |name: &str, times| {
            let mut admitted = 0;
            for _ in 0..times {
                admitted += usize::from(identity.throttled(name, async { Ok(false) }).await.is_ok());
            }
            admitted
        };
        assert_eq!([fails("locked", 9).await, fails("nearly", 4).await, fails("first", 1).await], [5, 4, 1]);
        for number in 0..2000 {
            fails(&format!("name {number}"), 2).await;
        }
        assert_eq!([fails("locked", 9).await, fails("nearly", 9).await, fails("first", 9).await], [0, 1, 5]);
        Ok(())
    };
    app.run(work).await.unwrap();
}

#[tokio::test]
async fn an_error_counts_as_a_failure_unless_it_is_a_lack_of_capacity() {
    let app = club("").set("throttle.failures", "2").launch().await;
    let work = async |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        for kind in [ErrorKind::Unavailable; 3].into_iter().chain([ErrorKind::Other; 2]) {
            let failed = identity.throttled("ada", async { Err(Error::new(kind, "it broke")) }).await;
            assert_says(failed.unwrap_err(), "it broke");
        }
        let locked = identity.throttled("ada", async { panic!("it was asked") }).await;
        assert_eq!(locked.unwrap_err().kind(), ErrorKind::Login);
        Ok(())
    };
    app.run(work).await.unwrap();
    assert_eq!(attempt(app.browser(), "ada", PASSWORD).await, Locked);
}

#[tokio::test]
async fn an_authenticator_that_is_down_gives_no_free_guesses_at_an_earlier_one() {
    for (listed, second) in [("#{porter.admit}, staff", Busy), ("staff, #{porter.admit}", Locked)] {
        let site = configured(&format!(r#"<security:identity authenticators="{listed}"/>"#));
        let app = site.set("throttle.failures", "1").launch().await;
        assert_eq!(attempt(app.browser(), "swamped", "guess").await, Busy);
        assert_eq!(attempt(app.browser(), "swamped", "guess").await, second);
    }
}
