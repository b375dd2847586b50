//! Binding as a user, over each kind of connection.

use seam::testing::TestApp;

use super::{ACCOUNT, Branch, log_in, manage, site};
use crate::federation::pem;
use crate::kit::assert_says;

const WRONG: &str = "The username or password is wrong.";

#[tokio::test]
#[ignore = "needs slapd"]
async fn a_user_logs_in_by_binding_under_the_stored_name_and_gets_the_roles_of_the_role_branch() {
    let mut branch = Branch::new().await;
    branch.add("cn=admin,ou=Roles,", &[("objectClass", "organizationalRole")]).await;
    branch.add("cn=staff,ou=Roles,", &[("objectClass", "organizationalRole")]).await;
    branch.add_user("uid=Ada,ou=People,", &[("roles", "CN=Admin,OU=roles,"), ("roles", "cn=gone,ou=Roles,")]).await;
    branch
        .add_user(
            "uid=bob,ou=People,",
            &[("roles", "cn=admin,ou=People,"), ("enabled", "TRUE"), ("description", "staff")],
        )
        .await;
    branch.add_user("uid=off,ou=People,", &[("enabled", "FALSE")]).await;
    branch.add_user("uid=old,ou=Former,ou=People,", &[]).await;
    let app = branch.start(r#"enabled-attribute="enabled""#).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());

    assert_says(log_in(&app, "ada", "secret").await, "Ada has [admin,]");
    assert_says(log_in(&app, "bob", "secret").await, "bob has [,]");
    for name in ["off", "nobody", "old", "old,ou=Former", "a*", "*", "ada)(uid=*", "\\41da", "ａda"] {
        assert_says(log_in(&app, name, "secret").await, WRONG);
    }
    for password in ["", "Secret", &"x".repeat(300_000)] {
        assert_says(log_in(&app, "ada", password).await, WRONG);
    }
    assert!(!app.log().contains("ERROR"), "{}", app.log());

    let app = branch.start(r#"enabled-attribute="active""#).await;
    assert_says(log_in(&app, "off", "secret").await, WRONG);
    assert_says(app.log(), "`enabled`; configure that name instead");

    for (attribute, cause) in [("enabeld", "undefinedAttributeType"), ("carLicense", "insufficientAccessRights")] {
        let app = branch.start(&format!("enabled-attribute='{attribute}'")).await;
        assert_says(log_in(&app, "off", "secret").await, WRONG);
        assert_says(app.log(), cause);
    }

    let app = branch.start(r#"user-role-attribute="description" role-attribute-is-DN="false""#).await;
    assert_says(log_in(&app, "bob", "secret").await, "bob has [,staff]");
    assert_says(log_in(&app, "off", "secret").await, "off has [,]");

    branch.add("cn=team,ou=Roles,", &[("objectClass", "groupOfNames"), ("member", "uid=bob,ou=People,")]).await;
    let app = branch.start(r#"user-role-attribute="memberOf" role-object-classes="groupOfNames""#).await;
    let grouped = manage(&app, async |users| {
        assert_eq!(users.granted_roles("bob").await?, ["team"]);
        assert_eq!(users.list_members("team").await?[0].name, "bob");
        Ok(())
    });
    grouped.await.unwrap();
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn tls_with_a_trusted_certificate_is_required_unless_it_is_switched_off() {
    let mut branch = Branch::new().await;
    branch.add_user("uid=ada,ou=People,", &[]).await;
    let (plain, secure, trusting) = ("SEAM_TEST_LDAP", "SEAM_TEST_LDAPS", format!(r#"ca-file="{}""#, pem("ca.pem")));
    let files = format!(r#"client-certificate-file="{}" client-key-file="{}""#, pem("client.pem"), pem("client.key"));
    let wrong_account = ACCOUNT.replace("open", "shut");
    for (variable, attributes, failure) in [
        (secure, format!(r#"{ACCOUNT} {trusting} tls="ldaps""#), None),
        (plain, r#"security-authentication-type="none" tls="off""#.to_owned(), None),
        (plain, format!(r#"security-authentication-type="strong" {trusting} {files}"#), None),
        (plain, ACCOUNT.to_owned(), Some("UnknownIssuer")),
        (secure, format!(r#"{ACCOUNT} tls="ldaps" ca-file="{}""#, pem("client.pem")), Some("UnknownIssuer")),
        (plain, format!("{wrong_account} {trusting}"), Some("the application's own bind was refused")),
    ] {
        let app = TestApp::start(site(&branch.element(variable, &attributes))).await;
        assert!(!log_in(&app, "ada", "mistyped").await.contains("ada has"));
        assert_eq!(log_in(&app, "ada", "secret").await.contains("ada has"), failure.is_none(), "{}", app.log());
        assert_says(app.log(), failure.unwrap_or_default());
        assert!(["sesame", "mistyped"].iter().all(|secret| !app.log().contains(secret)), "{}", app.log());
    }
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn a_prefix_may_hold_more_than_the_attribute_and_a_misspelt_branch_is_logged_once() {
    let mut branch = Branch::new().await;
    for role in ["cn=shop-admin,ou=Roles,", "cn=staff,ou=Roles,"] {
        branch.add(role, &[("objectClass", "organizationalRole")]).await;
    }
    let roles = [("roles", "cn=shop-admin,ou=Roles,"), ("roles", "cn=staff,ou=Roles,")];
    branch.add_user("uid=ada,ou=People,", &roles).await;
    let store = branch.element("SEAM_TEST_LDAP", &format!("{ACCOUNT} tls='off' role-DN-prefix='cn=shop-'"));
    let app = TestApp::start(site(&store)).await;
    assert_says(log_in(&app, "ada", "secret").await, "ada has [admin,]");
    assert_says(log_in(&app, "nobody", "secret").await, WRONG);
    assert!(!app.log().contains("has no entry"), "{}", app.log());

    let app = TestApp::start(site(&store.replace("ou=People", "ou=Peeple"))).await;
    for _ in 0..2 {
        assert_says(log_in(&app, "ada", "secret").await, WRONG);
    }
    assert_eq!(app.log().matches("has no entry `ou=Peeple,").count(), 1, "{}", app.log());
}
