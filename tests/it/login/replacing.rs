//! An application's own `identity` and `credentials`.

use seam::BuiltInIdentity;
use seam::prelude::*;

use super::{PASSWORD, club, listeners};
use crate::kit::{self, assert_refused, note, notes, xml};
use crate::pages::site::{Site, form, shown};

#[component(scope = session, installed = false)]
#[derive(Default)]
struct BranchIdentity {
    #[extends]
    base: BuiltInIdentity,
    pub branch: String,
}

#[methods]
impl BranchIdentity {
    pub async fn login(&self, identity: Use<Identity>) -> Result<Option<&'static str>> {
        note(format!("at {}", self.branch));
        Ok(identity.login().await?.then_some("loggedIn"))
    }
}

#[component(scope = session, auto_create, installed = false)]
#[derive(Default)]
struct CompanyCredentials {
    pub company: String,
    pub username: String,
    #[reflect(secret)]
    #[serde(skip)]
    pub password: String,
}

#[component(name = "reception", scope = stateless, dependencies(CompanyCredentials))]
#[derive(Default)]
struct Reception;

#[methods]
impl Reception {
    pub async fn authenticate(&self, credentials: In<CompanyCredentials>, identity: Use<Identity>) -> Result<bool> {
        identity.add_role("admin").await?;
        Ok(credentials.company == "acme" && credentials.password == PASSWORD)
    }
}

#[tokio::test]
async fn an_application_can_add_fields_to_identity_and_credentials_and_wrap_login() {
    let declared = r#"<component name="seam.security.identity" class="BranchIdentity"/>
        <component name="seam.security.credentials" class="CompanyCredentials"/>
        <security:identity authenticators="reception"/>"#;
    let fields = r##"<s:field label="Branch" bind="#{identity.branch}"/><s:field label="Company" bind="#{credentials.company}"/>
        <s:field label="Name" bind="#{credentials.username}"/><s:field label="Password" bind="#{credentials.password}"/>"##;
    let site = club(r##"<page view-id="/a"><restrict>#{identity.hasRole('admin') and identity.branch == 'Oslo'}</restrict></page>"##)
        .file("components.xml", xml(&format!("{declared}{}", listeners(&["credentialsUpdated"]))))
        .view("login", form(fields, &["identity.login"]))
        .view("a", shown(&["identity.username", "identity.branch", "credentials.company"]) + &form("", &["identity.logout"]));
    let app = site.launch().await;
    let mut tab = app.open("/a").await;
    notes();

    super::log_in(tab.fill("Branch", "Oslo"), "ada").await.assert_path("/login");
    assert_eq!(notes()[..4], ["credentialsUpdated", "credentialsUpdated", "at Oslo", "preAuthenticate"]);
    super::log_in(tab.fill("Company", "acme"), "ada").await.assert_text("[ada][Oslo][acme]");

    app.restart().await;
    tab.reload().await.assert_text("[ada][Oslo][acme]");
    tab.press("identity.logout").await.open("/a").await.assert_path("/login");
}

#[component(scope = stateless, installed = false)]
#[derive(Default)]
struct GenerousIdentity {
    #[extends]
    base: BuiltInIdentity,
}

#[methods]
impl GenerousIdentity {
    pub fn has_role(&self, role: &str) -> bool {
        !role.is_empty()
    }
}

#[component(scope = session, auto_create, installed = false)]
#[derive(Default)]
struct StoredCredentials {
    pub username: String,
    #[reflect(secret)]
    pub password: String,
}

#[tokio::test]
async fn a_replacement_that_would_be_unsafe_stops_start_up() {
    let cases = [
        ("identity", "GenerousIdentity", "its own `hasRole`"),
        ("identity", "StoredCredentials", "`#[extends] base: BuiltInIdentity`"),
        ("credentials", "StoredCredentials", "`#[serde(skip)]`"),
        ("credentials", "GenerousIdentity", "`pub username: String`"),
    ];
    for (name, class, complaint) in cases {
        let declared = format!(r#"<component name="seam.security.{name}" class="{class}"/>"#);
        assert_refused(kit::configured(module_path!(), &declared), &[complaint]).await;
    }
}
