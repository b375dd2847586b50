//! `<security:ldap-identity-store>`, with a listener that never answers in the directory's place.

use std::io::Read;
use std::net::TcpListener;

use seam::testing::TestApp;

use super::{ACCOUNT, log_in, site};
use crate::kit::assert_says;

const USERS: &str = r#"user-context-DN="ou=People,dc=example" user-DN-suffix=",ou=People,dc=example""#;

fn element(listener: &TcpListener, name: &str, attributes: &str) -> String {
    let server = format!("server-address='127.0.0.1' server-port='{}'", listener.local_addr().unwrap().port());
    format!("<security:ldap-identity-store {attributes} name='{name}' {server}/>\n")
}

#[tokio::test]
async fn a_mistake_stops_start_up_at_its_line_and_shows_no_secret() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let good = format!("{ACCOUNT} {USERS}");
    let cases = [
        (ACCOUNT.to_owned(), "`user-context-DN` is missing"),
        (format!("{ACCOUNT} user-context-DN='dc=example'"), "`user-DN-suffix` is missing"),
        (USERS.to_owned(), "`bind-DN` is missing"),
        (good.replace("open sesame", ""), "`bind-credentials` is missing"),
        (format!("{good} role-DN-suffix=',dc=example'"), "`role-context-DN` is missing"),
        (format!("{good} role-context-DN='dc=example'"), "`role-DN-suffix` is missing"),
        (format!("{good} user-DN-prefix=''"), "which is no distinguished name"),
        (good.replace("\",ou=People", "\",ou=Person"), "`user-context-DN` does not hold the entries"),
        (format!("{good} enabled-attribute='a)(b'"), "`enabled-attribute` cannot be `a)(b`"),
        (format!("{good} ca-file='no/such.pem'"), "`ca-file` cannot be read"),
        (format!("{good} tls='of'"), "the property `tls`"),
        (format!("{USERS} security-authentication-type='strong'"), "`ca-file` is missing"),
        (format!("{good} user-password-attribute='pin'"), "`user-password-attribute` is ignored"),
    ];
    let stores: String =
        cases.iter().enumerate().map(|(at, case)| element(&listener, &format!("s{at}"), &case.0)).collect();
    let problems = TestApp::builder(crate::kit::configured(module_path!(), &stores)).try_start().await.unwrap_err();
    for (at, (_, what)) in cases.iter().enumerate() {
        let found = problems.iter().find(|problem| problem.what().contains(what));
        assert_eq!(found.and_then(|problem| Some(problem.place()?.line())), Some(at + 2), "{what} in {problems}");
    }
    assert!(!problems.to_string().contains("sesame"), "{problems}");
}

#[tokio::test]
async fn a_silent_directory_fails_a_login_in_time_and_is_sent_no_password_before_tls() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let store = element(&listener, "ldapIdentityStore", &format!("{ACCOUNT} {USERS} timeout='200'"));
    let app = TestApp::start(site(&store)).await;
    assert_says(log_in(&app, "ada", "").await, "The username or password is wrong.");
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err(), "neither start-up nor an empty password needs the directory");

    assert_says(log_in(&app, "ada", "mistyped").await, "try again");
    assert_says(app.log(), "no answer came within 200ms");
    drop(app);
    let mut received = Vec::new();
    listener.accept().into_iter().for_each(|(mut stream, _)| drop(stream.read_to_end(&mut received)));
    let received = String::from_utf8_lossy(&received);
    assert!(!received.contains("sesame") && !received.contains("mistyped"), "{received:?}");
}
