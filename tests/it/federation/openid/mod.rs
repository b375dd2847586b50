//! A site whose users log in through providers.

mod browser;
mod configuration;
mod flow;
mod real;
mod responses;
mod stand_in;

use std::collections::HashMap;

use openidconnect::url::Url;
use seam::OpenId;
use seam::prelude::*;
use seam::testing::Tab;

const LOGIN: &str = r##"<s:messages/>
<s:form>
  <s:field label="Provider" bind="#{openid.id}"/><s:submit action="#{openid.login}">Go</s:submit>
  {% for provider in openid.providers %}
  <s:submit action="#{openid.login(provider.name)}">With {{ provider.label }}</s:submit>
  {% endfor %}
</s:form>"##;

const HOME: &str = r##"<s:messages/>
<p>valid: {{ openid.valid }}; logged in: {{ identity.logged_in }};
   in a conversation: {{ conversation.long_running }};</p>
{% if identity.logged_in %}<p>user: {{ identity.username }};</p>{% endif %}
{% if openid.valid %}
<p>id: {{ openid.validated_id }}; name: {{ openid.claims.name }}; email: {{ openid.claims.email }};</p>
{% endif %}
<s:form>
  <s:submit action="#{openid.loginImmediately}">Enter</s:submit>
  <s:submit action="#{openid.logout}">Forget</s:submit>
  <s:submit action="#{identity.logout}">Log out</s:submit>
</s:form>"##;

/// The navigation that logs in at once.
const IMMEDIATELY: &str = r##"<page view-id="/openid.xhtml">
  <navigation evaluate="#{openid.loginImmediately()}">
    <rule if-outcome="true"><redirect view-id="/home"><message>Welcome.</message></redirect></rule>
    <rule if-outcome="false"><redirect view-id="/login"/></rule>
  </navigation>
</page>"##;

/// The navigation that leaves the login for later.
const LATER: &str = r#"<page view-id="/openid"><navigation><redirect view-id="/home"/></navigation></page>"#;

const REFUSED: &str = "The login could not be confirmed. Please try again.";
const UNAVAILABLE: &str = "That login service cannot be reached. Please try again later.";

/// Accepts any name, as a site with open registration might.
#[component(name = "doorman")]
#[derive(Default)]
struct Doorman;

#[methods]
impl Doorman {
    pub fn admit(&self) -> bool {
        true
    }

    pub fn object(&self) -> Result<()> {
        Err(Error::msg("not today"))
    }

    /// Knows one account, which is linked to the subject `ada`.
    pub async fn enter(&self, openid: Use<OpenId>, identity: Use<Identity>) -> Result<&'static str> {
        let Some(id) = openid.validated_id() else { return Ok("refused") };
        if !id.ends_with("#ada") {
            return Ok("register");
        }
        identity.log_in_as("lovelace", ["customer"]).await?;
        Ok("loggedIn")
    }
}

fn site(components: &str, pages: &str) -> App {
    let pages =
        format!(r#"<pages login-view-id="/login"><page view-id="/orders" login-required="true"/>{pages}</pages>"#);
    crate::kit::configured(module_path!(), components)
        .file("pages.xml", pages)
        .file("templates/login.html", LOGIN)
        .file("templates/home.html", HOME)
        .file("templates/orders.html", "Orders of {{ identity.username }}")
}

/// What a tab was sent to its provider with.
fn asked(tab: &Tab) -> HashMap<String, String> {
    let address = tab.header("Location").unwrap_or_else(|| panic!("it went to no provider: {}", tab.text()));
    Url::parse(address).unwrap().query_pairs().into_owned().collect()
}
