//! What HTTP adds around a page: limits, cookies, files, resources, mounting, health, shutdown and the log.

mod compression;
mod files;
mod hashes;
mod headers;
mod health;
pub mod mounting;
mod requests;
mod resources;
mod sessions;
mod stopping;

use seam::prelude::*;

use crate::kit::authenticating;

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

    pub fn greet(&self, messages: Use<Messages>) -> Redirect {
        messages.info("Hello again.");
        Redirect::to("/home")
    }

    pub fn accept(&self) -> bool {
        true
    }

    pub fn complain(&self) {
        tracing::warn!("the lift is out of order");
    }

    #[destroy]
    async fn count_as_ended(&self, ended: Use<Ended>) -> Result<()> {
        ended.add(self.count).await
    }
}

/// The count of each session that has been destroyed.
#[component(name = "ended", scope = application)]
#[derive(Default)]
struct Ended {
    pub visits: Vec<u32>,
}

#[methods]
impl Ended {
    pub fn add(&mut self, visits: u32) {
        self.visits.push(visits);
    }
}

const PAGES: &str = r##"<pages>
  <page view-id="/count" action="#{visits.add}"/>
  <page view-id="/greet" action="#{visits.greet}"/>
  <page view-id="/complain" action="#{visits.complain}"/>
</pages>"##;

const LOGIN: &str = r##"<s:form>
  <s:field label="Name" bind="#{credentials.username}"/>
  <s:field label="Password" bind="#{credentials.password}"/>
  <s:submit action="#{identity.login}">Log in</s:submit>
</s:form>"##;

fn components(more: &str) -> String {
    authenticating("visits.accept", more)
}

fn site() -> App {
    App::new(Module::new(module_path!()))
        .file("pages.xml", PAGES)
        .file("components.xml", components(""))
        .file("templates/home.html", r#"<s:messages/><p>Café</p><s:link view="/count">Count</s:link>"#)
        .file("templates/count.html", "Visit {{ visits.count }}.")
        .file("templates/greet.html", "")
        .file("templates/complain.html", "")
        .file("templates/login.html", LOGIN)
        .file("static/app.css", "0123456789")
}
