//! The LDAP identity store, on OpenLDAP.

mod configuration;
mod login;
mod management;

use std::collections::HashSet;

use ldap3::{Ldap, LdapConnAsync, Scope, SearchEntry};
use seam::prelude::*;
use seam::testing::TestApp;
use seam::{Identity, IdentityManager};

use super::{pem, service};

const ACCOUNT: &str = r#"bind-DN="cn=application,dc=example" bind-credentials="open sesame""#;

/// One test's own part of the directory.
struct Branch {
    base: String,
    root: Ldap,
}

impl Branch {
    async fn new() -> Self {
        let (connection, mut root) = LdapConnAsync::new(&service("SEAM_TEST_LDAP")).await.unwrap();
        tokio::spawn(connection.drive());
        root.simple_bind("cn=root,dc=example", "root").await.unwrap().success().unwrap();
        let mut branch = Self { base: format!("ou=test{},dc=example", fastrand::u64(..)), root };
        for dn in ["", "ou=People,", "ou=Former,ou=People,", "ou=Roles,"] {
            branch.add(dn, &[("objectClass", "organizationalUnit")]).await;
        }
        branch
    }

    /// `dn` and each value that ends in a comma get the branch after them.
    async fn add(&mut self, dn: &str, values: &[(&str, &str)]) {
        let whole = |text: &str| if text.ends_with(',') { format!("{text}{}", self.base) } else { text.to_owned() };
        let names: HashSet<&str> = values.iter().map(|(name, _)| *name).collect();
        let of = |name: &str| values.iter().filter(|pair| pair.0 == name).map(|pair| whole(pair.1)).collect();
        let attributes = names.into_iter().map(|name| (name.to_owned(), of(name))).collect();
        self.root.add(&format!("{dn}{}", self.base), attributes).await.unwrap().success().unwrap();
    }

    /// Its password is `secret`.
    async fn add_user(&mut self, dn: &str, more: &[(&str, &str)]) {
        let classes = ["person", "uidObject", "roleHolder"].map(|class| ("objectClass", class));
        self.add(dn, &[&classes[..], &[("cn", "N"), ("sn", "N"), ("userPassword", "secret")], more].concat()).await;
    }

    async fn values(&mut self, dn: &str, attribute: &str) -> Vec<String> {
        let dn = format!("{dn}{}", self.base);
        let found = self.root.search(&dn, Scope::Base, "(objectClass=*)", [attribute]).await.unwrap().0;
        found.into_iter().flat_map(|entry| SearchEntry::construct(entry).attrs.into_values().flatten()).collect()
    }

    /// The store's element, at the port in a variable, with no account.
    fn element(&self, variable: &str, more: &str) -> String {
        let (base, url) = (&self.base, service(variable));
        let (host, port) = url.split_once("://").unwrap().1.split_once(':').unwrap();
        format!(
            r#"<security:ldap-identity-store server-address="{host}" server-port="{port}" {more}
                 user-context-DN="ou=People,{base}" user-DN-suffix=",ou=People,{base}"
                 role-context-DN="ou=Roles,{base}" role-DN-suffix=",ou=Roles,{base}"/>"#
        )
    }

    async fn start(&self, more: &str) -> TestApp {
        let store = self.element("SEAM_TEST_LDAP", &format!(r#"{ACCOUNT} ca-file="{}" {more}"#, pem("ca.pem")));
        TestApp::start(site(&store)).await
    }
}

fn site(store: &str) -> App {
    let login = r##"<s:messages/>{% if identity.logged_in %}{{ identity.username }} has [{{ held }}]{% endif %}
        <s:form><s:field label="Name" bind="#{credentials.username}"/>
        <s:field label="Password" bind="#{credentials.password}"/>
        <s:submit action="#{identity.login}">Log in</s:submit></s:form>"##;
    let more = r##"<security:identity-manager identity-store="#{ldapIdentityStore}"/>
        <factory name="held" value="#{isUserInRole['admin'] ? 'admin' : ''},#{isUserInRole['staff'] ? 'staff' : ''}"/>"##;
    crate::kit::configured(module_path!(), &format!("{store}\n{more}")).file("templates/login.html", login)
}

/// Uses the identity manager with every permission.
async fn manage(app: &TestApp, work: impl AsyncFnOnce(&IdentityManager) -> Result<()> + Send + 'static) -> Result<()> {
    app.run(async |contexts| {
        let users = contexts.component::<IdentityManager>()?;
        contexts.component::<Identity>()?.as_system(work(&users)).await
    })
    .await
}

/// What the page says after a login.
async fn log_in(app: &TestApp, name: &str, password: &str) -> String {
    let mut tab = app.open("/login").await;
    tab.fill("Name", name).fill("Password", password).press("Log in").await.text()
}
