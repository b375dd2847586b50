//! Logging in and out, and pages that need it.

mod authenticators;
mod identity;
mod pages;
mod remember;
mod replacing;
mod revocation;
mod throttle;

use seam::prelude::*;
use seam::testing::Tab;

use crate::kit::{denials, note, xml};
use crate::pages::site::{Site, form, shown, site_with};

const PASSWORD: &str = "correct horse";

#[component(name = "porter", scope = stateless)]
#[derive(Default)]
struct Porter;

#[methods]
impl Porter {
    pub async fn admit(&self, credentials: In<Credentials>, identity: Use<Identity>) -> Result<bool> {
        // As a password hash would, it lets other requests run.
        for _ in 0..50 {
            tokio::task::yield_now().await;
        }
        identity.add_role(&credentials.username).await?;
        match credentials.username.as_str() {
            "swamped" => Err(Error::new(ErrorKind::Unavailable, "the directory is slow")),
            "broken" => Err(Error::msg("the directory is down")),
            _ => Ok(credentials.password == PASSWORD),
        }
    }

    #[observer("seam.security.preAuthenticate")]
    fn before(&self) {
        note("preAuthenticate");
    }

    #[observer("seam.security.postAuthenticate")]
    fn after(&self, identity: seam::Value) {
        note(if identity.is_null() { "postAuthenticate without identity" } else { "postAuthenticate" });
    }

    #[observer("org.jboss.seam.security.loginSuccessful")]
    fn accepted(&self) {
        note("loginSuccessful");
    }

    #[observer("seam.security.loginFailed")]
    fn refused(&self, cause: String) {
        note(format!("loginFailed: {cause}"));
    }

    #[observer("seam.security.alreadyLoggedIn")]
    fn again(&self) {
        note("alreadyLoggedIn");
    }

    #[observer("seam.security.loggedOut")]
    fn left(&self) {
        note("loggedOut");
    }
}

/// Lets `admin` do anything, and others only look.
#[component(name = "rules", scope = stateless)]
#[derive(Default)]
struct Rules;

#[methods]
impl PermissionResolver for Rules {
    async fn has_permission(&self, target: Target, action: &str, identity: Use<Identity>) -> Result<bool> {
        note(format!("{action} {}", target.name().unwrap_or_default()));
        Ok(identity.has_role("admin") || (identity.is_logged_in() && action == "render"))
    }
}

/// `/login` leads to `/home`. Both show whether a user is logged in, who, and whether as `admin`.
fn club(pages: &str) -> App {
    let on_to_home = r##"<page view-id="/login"><navigation from-action="#{identity.login}">
          <rule if-outcome="loggedIn"><redirect view-id="/home"/></rule>
        </navigation></page>"##;
    let fields = r##"<s:field label="Name" bind="#{credentials.username}"/>
        <s:field label="Password" bind="#{credentials.password}"/>"##;
    let who = shown(&["identity.loggedIn", "identity.principal.name", "s:hasRole('admin')"]);
    site_with(module_path!(), r#"login-view-id="/login""#, &format!("{on_to_home}{pages}"))
        .with(denials::module())
        .file("components.xml", xml(r##"<security:identity authenticate-method="#{porter.admit}"/>"##))
        .view("login", format!("{who}{}", form(fields, &["identity.login"])))
        .view("home", format!("{who}{}", form("", &["identity.logout"])))
}

/// The club with this in its `components.xml`.
fn configured(body: &str) -> App {
    club("").file("components.xml", xml(body))
}

/// Declares listeners that note these events.
fn listeners(events: &[&str]) -> String {
    let listener = |event| {
        format!(r##"<event type="seam.security.{event}"><action execute="#{{probe.note('{event}')}}"/></event>"##)
    };
    events.iter().map(listener).collect()
}

/// Fills in the login page, which the tab shows.
async fn log_in<'t>(tab: &'t mut Tab, name: &str) -> &'t mut Tab {
    tab.fill("Name", name).fill("Password", PASSWORD).press("identity.login").await
}
