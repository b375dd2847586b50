//! The kinds of hole that Seam and JSF applications had, one to a file, each shown to be closed.
//!
//! Escaping in every tag is tested in `views/hostile.rs`, and damaged tokens in `views/tokens.rs`.

mod cross_site;
mod expressions;
mod fields;
mod fixation;
mod paths;
mod redirects;
mod secrets;
mod sorting;
mod xml;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use seam::prelude::*;
use seam::testing::Tab;

use crate::kit::note;

const PASSWORD: &str = "classified-horse";
const COOKIE: &str = "seam.session";

#[component(name = "doorman", scope = stateless)]
#[derive(Default)]
struct Doorman;

#[methods]
impl Doorman {
    /// A user has the role of their name.
    pub async fn admit(&self, credentials: In<Credentials>, identity: Use<Identity>) -> Result<bool> {
        identity.add_role(&credentials.username).await?;
        match credentials.username.as_str() {
            "broken" => Err(Error::msg("the directory is down")),
            _ => Ok(identity.validate_password(PASSWORD)),
        }
    }

    pub async fn wave_in(&self, identity: Use<Identity>) -> Result<()> {
        identity.log_in_as("ada", ["ada"]).await.map(drop)
    }
}

/// Its calls are noted, so a test sees any that should not have been made.
#[component(name = "counter", scope = stateless)]
#[derive(Default)]
struct Counter;

#[methods]
impl Counter {
    pub fn count(&self) {
        note("counted");
    }
}

#[component(name = "memo", scope = session)]
#[derive(Default)]
struct Memo {
    pub text: String,
}

#[methods]
impl Memo {
    pub fn as_outcome(&self) -> String {
        self.text.clone()
    }

    pub fn as_redirect(&self) -> Redirect {
        Redirect::to(&self.text)
    }
}

const LOGIN: &str = r##"<s:messages/><s:form>
  <s:field label="Name" bind="#{credentials.username}"/><s:field label="Password" bind="#{credentials.password}"/>
  <s:submit action="#{identity.login}">Log in</s:submit><s:submit action="#{doorman.waveIn}">Register</s:submit>
</s:form>"##;

const HOME: &str = r##"<s:messages/><s:out value="[#{identity.username}][#{memo.text}]"/>
<s:form><s:field label="Memo" bind="#{memo.text}"/><s:submit action="#{counter.count}">Save</s:submit></s:form>
<s:link action="#{identity.logout}">Log out</s:link>"##;

/// What goes into its `pages.xml` and `components.xml`.
fn office(pages: &str, components: &str) -> App {
    let components = format!(
        r##"<components xmlns:security="urn:seam:security" xmlns:web="urn:seam:web" xmlns:framework="urn:seam:framework">
              <security:identity authenticate-method="#{{doorman.admit}}"/>{components}
            </components>"##
    );
    App::new(Module::new(module_path!()))
        .file("components.xml", components)
        .file("pages.xml", format!(r#"<pages login-view-id="/login">{pages}</pages>"#))
        .file("templates/login.html", LOGIN)
        .file("templates/home.html", HOME)
        .set("throttle.failures", 0)
        .set("throttle.address-failures", 0)
}

/// Fills in the login page, which the tab shows.
async fn log_in<'t>(tab: &'t mut Tab, name: &str) -> &'t mut Tab {
    tab.fill("Name", name).fill("Password", PASSWORD).press("Log in").await
}

fn basic(name: &str, password: &str) -> String {
    format!("Basic {}", STANDARD.encode(format!("{name}:{password}")))
}

fn encoded(text: &str) -> String {
    utf8_percent_encode(text, NON_ALPHANUMERIC).to_string()
}
