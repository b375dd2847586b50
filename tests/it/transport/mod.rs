//! How a request arrives: its address and scheme, TLS, and HTTP authentication.

mod authentication;
mod digest;
mod proxies;
mod schemes;
mod tls;

use seam::actix_web::HttpResponse;
use seam::prelude::*;
use seam::testing::Request;
use seam::{Client, ResourceRequest};

use crate::kit::{authenticating, note};

const PASSWORD: &str = "open: sésame";
const API: &str = "/seam/resource/api/me";

#[component(name = "gate", scope = stateless)]
#[derive(Default)]
struct Gate;

#[methods]
impl Gate {
    /// A token is a user's name after `token-`.
    pub async fn admit(
        &self,
        credentials: In<Credentials>,
        identity: Use<Identity>,
        #[outject(scope = session)] badge: Out<String>,
    ) -> Result<bool> {
        // As a password hash would, it lets other requests run.
        tokio::task::yield_now().await;
        identity.add_role("member").await?;
        badge.set("gold".to_owned());
        if let Some(token) = identity.bearer_token() {
            return Ok(token.strip_prefix("token-").map(|name| identity.name_user(name)).is_some());
        }
        match credentials.username.as_str() {
            "broken" => Err(Error::msg("the directory is down")),
            _ => Ok(identity.validate_password(PASSWORD)),
        }
    }

    pub fn client(&self, client: Use<Client>) -> String {
        described(*client)
    }
}

fn described(client: Client) -> String {
    format!("{} {}", client.address().unwrap(), if client.is_secure() { "https" } else { "http" })
}

#[component(name = "visits", scope = session)]
#[derive(Default)]
struct Visits {
    pub count: u32,
}

#[methods]
impl Visits {
    pub fn add(&mut self) {
        self.count += 1;
    }

    #[destroy]
    fn end(&self) {
        note(format!("ended after {}", self.count));
    }
}

const PAGES: &str = r##"<pages>
  <page view-id="/count" action="#{visits.add}"/>
  <page view-id="/private/count" action="#{visits.add}"/>
  <page view-id="/private/vault" scheme="https"/>
</pages>"##;

const USER: &str = r##"<s:out value="[#{identity.username}][#{identity.hasRole('member')}][#{badge}]"/>"##;

async fn api(request: ResourceRequest) -> Result<HttpResponse> {
    let user = request.run(async |contexts| {
        let (identity, badge) = (contexts.component::<Identity>()?, contexts.lookup::<Option<String>>("badge").await?);
        let name = identity.username().unwrap_or_default();
        Ok(format!("[{name}][{}][{}]", identity.has_role("member"), badge.unwrap_or_default()))
    });
    Ok(HttpResponse::Ok().body(format!("{} {}", user.await?, described(request.client()))))
}

/// `more` goes into its `components.xml`.
fn site(more: &str) -> App {
    let count = format!(
        r##"{USER} Visit {{{{ visits.count }}}}.<s:form><s:submit action="#{{visits.add}}">Add</s:submit></s:form>"##
    );
    App::new(Module::new(module_path!()))
        .file("components.xml", authenticating("gate.admit", more))
        .file("pages.xml", PAGES)
        .file("templates/home.html", "{{ gate.client }}")
        .file("templates/count.html", &count)
        .file("templates/private/count.html", &count)
        .file("templates/private/vault.html", USER)
        .file("static/plan.txt", "the plan")
        .resource("api", api)
}

fn authorized(path: &str, authorization: impl Into<String>) -> Request {
    Request::get(path).header("Authorization", authorization)
}
