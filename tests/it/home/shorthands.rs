//! The handles that stand where Seam's controllers had inherited methods.

use std::time::Duration;

use seam::prelude::*;
use seam::testing::{Request, TestApp};
use seam::{Cookies, HttpError, Interpolator, Log};

use super::music::{self, Artist, artists, open};

#[component(name = "desk")]
#[derive(Default)]
struct Desk {
    pub name: String,
}

#[methods]
impl Desk {
    pub async fn register(
        &self,
        db: Use<EntityManager>,
        messages: Use<Messages>,
        log: Use<Log>,
        events: Use<Events>,
        cookies: Use<Cookies>,
        interpolator: Use<Interpolator>,
    ) -> Result<Redirect> {
        db.persist(&mut Artist { name: self.name.clone(), ..Artist::default() }).await?;
        let count: i64 = db.sql(el!("select count(*) from artists")).value().await?;
        messages.info(interpolator.interpolate(Message::key("none").or(el!("Artist {0}")).arg(count)).await);
        log.warn("registered an artist").await;
        events.raise("registered", ()).await?;
        cookies.set("last", &self.name, Some(Duration::from_secs(60)))?;
        Ok(Redirect::to("/home").param("done", true))
    }

    #[observer("registered")]
    fn thank(&self, messages: Use<Messages>) {
        messages.info("Thank you");
    }

    pub fn forget(&self, cookies: Use<Cookies>) -> Result<Option<String>> {
        cookies.remove("last")?;
        Ok(cookies.get("last"))
    }

    pub fn misname(&self, cookies: Use<Cookies>) -> Result<()> {
        cookies.set(&self.name, "x", None)
    }

    pub fn close(&self, http_error: Use<HttpError>) -> Result<()> {
        http_error.send_with(410, "Closed")
    }
}

const HOME: &str = r##"<s:messages/><p>Last: <s:out value="#{cookies.get('last')}"/>.</p>
<s:form>
  <s:field label="Name" bind="#{desk.name}"/>
  <s:submit action="#{desk.register}">Register</s:submit>
  <s:submit action="#{desk.forget}">Forget</s:submit>
  <s:submit action="#{desk.misname}">Misname</s:submit>
  <s:submit action="#{desk.close}">Close</s:submit>
</s:form>"##;

async fn start() -> TestApp {
    open(music::app(module_path!(), "").file("templates/home.html", HOME)).await
}

#[actix_web::test]
async fn any_component_persists_queries_tells_logs_raises_and_redirects() {
    let app = start().await;
    let mut tab = app.open("/").await;

    tab.fill("Name", "Cy").press("Register").await;

    assert_eq!(tab.messages(), ["Artist 3", "Thank you"]);
    assert!(tab.url().contains("done=true") && app.log().contains("registered an artist"));
    assert_eq!(artists(&app).await, ["Ada", "Bo", "Cy"]);
    assert_eq!(tab.press("Close").await.status(), 410);
}

#[actix_web::test]
async fn a_cookie_keeps_any_text_until_it_is_removed() {
    let app = start().await;
    let mut tab = app.open("/").await;
    let (browser, register) = (tab.browser(), tab.fill("Name", "Zoë; Path=/x").request_for("Register"));

    let response = browser.send(register).await;

    let line = response.headers("Set-Cookie").into_iter().find(|line| line.starts_with("last=")).unwrap();
    assert!(line.ends_with("; HttpOnly; SameSite=Lax; Path=/; Max-Age=60"), "{line}");
    tab.open("/").await.assert_text("Last: Zoë; Path=/x.");
    tab.press("Forget").await.assert_text("Last: .");
    tab.send(Request::get("/")).await.assert_text("Last: .");
}

#[actix_web::test]
async fn the_frameworks_own_cookies_and_bad_names_are_refused() {
    let app = start().await;
    for name in ["seam.flash.1", "a b", "a;b", ""] {
        assert_eq!(app.open("/").await.fill("Name", name).press("Misname").await.status(), 500, "{name}");
    }
}
