//! Both elements, as the tools see them.

use std::net::TcpListener;

use seam::testing::TestApp;

use crate::kit::{assert_says, configured, xml};

fn both(listener: &TcpListener) -> String {
    let port = listener.local_addr().unwrap().port();
    format!(
        r##"<security:openid-provider issuer="http://127.0.0.1:{port}" client-id="shop" client-secret="hush-hush"/>
            <security:ldap-identity-store server-address="127.0.0.1" server-port="{port}" role-attribute-is-DN="true"
                bind-DN="cn=shop" bind-credentials="hush-hush" user-context-DN="dc=a" user-DN-suffix=",dc=a"/>
            <event type="org.jboss.seam.security.loggedOut"><action execute="#{{openid.logout}}"/></event>"##
    )
}

#[test]
fn lint_knows_both_elements_and_their_attributes() {
    let (folder, listener) = (tempfile::tempdir().unwrap(), TcpListener::bind("127.0.0.1:0").unwrap());
    let linted = |body: String| {
        std::fs::write(folder.path().join("components.xml"), xml(&body)).unwrap();
        seam::check::lint([folder.path()])
    };
    let found = linted(both(&listener));
    assert!(found.problems.is_empty() && found.ports.is_empty(), "{found:?}");

    let problems = linted(both(&listener).replace("client-id", "client-ip").replace("bind-DN", "bind-DM")).problems;
    assert_says(&problems, "did you mean `client-id`?");
    assert_says(&problems, "did you mean `bind-dn`?");
    assert!(!problems.to_string().contains("hush"), "{problems}");
}

#[tokio::test]
async fn the_debug_page_shows_neither_secret() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let app = TestApp::builder(configured(module_path!(), &both(&listener))).set("debug", true).start().await;
    let tab = app.open("/seam/debug").await;
    tab.assert_text("cn=shop").assert_text("client_secret: (hidden)").assert_no_text("hush");
}
