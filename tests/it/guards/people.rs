//! Logs in whoever asks, with their name as their role, and notes each denial's event.

use seam::prelude::*;
use seam::testing::{Browser, TestApp};

use crate::kit::{app, denials, xml};

const LOGIN: &str = r##"<s:form>
  <s:field label="Name" bind="#{credentials.username}"/><s:submit action="#{identity.login}">Enter</s:submit>
</s:form>"##;

#[component(name = "porter", scope = stateless)]
#[derive(Default)]
struct Porter;

#[methods]
impl Porter {
    pub async fn admit(&self, credentials: In<Credentials>, identity: Use<Identity>) -> Result<bool> {
        identity.add_role(&credentials.username).await.map(|()| true)
    }
}

/// The components under `module`, with a page `/login`. `declared` goes into `components.xml`.
pub fn with_login(module: &'static str, declared: &str) -> App {
    let declared = format!(r##"<security:identity authenticate-method="#{{porter.admit}}"/>{declared}"##);
    app(module)
        .with(Module::new(module_path!()))
        .with(denials::module())
        .file("components.xml", xml(&declared))
        .file("templates/login.html", LOGIN)
}

/// With no name it stays anonymous.
pub async fn browser_of(app: &TestApp, name: &str) -> Browser {
    let mut tab = app.open("/login").await;
    if !name.is_empty() {
        tab.fill("Name", name).press("Enter").await;
    }
    tab.browser()
}

pub async fn log_in(contexts: &Contexts, name: &str) -> Result<Use<Identity>> {
    let identity = contexts.component::<Identity>()?;
    identity.log_in_as(name, [name]).await.map(|_| identity)
}

/// `None` for a success.
pub fn kind<T>(result: Result<T>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}
