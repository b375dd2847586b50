//! Four kinds of user against every way into a restricted method.

use seam::actix_web::HttpResponse;
use seam::prelude::*;
use seam::testing::{Browser, Request};
use seam::{PermissionResolver, ResourceRequest, Target};

use super::people::{browser_of, with_login};
use crate::kit::{note, notes, start};

#[derive(Clone, Reflect)]
struct Deed {
    pub owner: String,
}

#[component(name = "landRegistry", scope = stateless)]
#[derive(Default)]
struct LandRegistry;

#[methods]
impl PermissionResolver for LandRegistry {
    async fn has_permission(&self, target: Target, _action: &str, identity: Use<Identity>) -> Result<bool> {
        let is_own = target.object::<Deed>().is_some_and(|deed| Some(&deed.owner) == identity.username().as_ref());
        Ok(is_own || identity.has_role("admin"))
    }
}

/// Open to all, and leads to what is not.
#[component(name = "lobby")]
#[derive(Default)]
struct Lobby {
    pub text: String,
}

#[methods]
impl Lobby {
    #[factory("deed")]
    fn deed(&self) -> Deed {
        Deed { owner: "owner".into() }
    }

    pub async fn call(&self, safe: Use<Safe>) -> Result<()> {
        safe.open().await
    }

    pub async fn call_trait(&self, lock: Use<dyn Lock>) -> Result<()> {
        lock.turn().await
    }

    pub async fn call_base(&self, shelf: Use<Home<parcel::Model>>) -> Result<()> {
        shelf.clear_instance().await.map(|()| note("ran"))
    }

    pub async fn evaluate(&self, expressions: Use<Expressions>) -> Result<()> {
        expressions.invoke(&el!("#{safe.open}"), ()).await.map(drop)
    }

    pub async fn ring(&self, events: Use<Events>) -> Result<()> {
        events.raise("rang", ()).await
    }

    pub fn inject(&self, #[inject(create)] _gold: In<u32>) {}

    pub fn sign(&self, #[requires(update)] _deed: Deed) {
        note("ran");
    }

    pub fn seal(
        &self,
        #[inject(create)]
        #[requires(update)]
        _deed: In<Deed>,
    ) {
        note("ran");
    }

    pub fn pass(&self) {
        note("ran");
    }
}

#[methods]
trait Lock {
    fn turn(&self);
}

#[component(name = "safe", restrict = "#{s:hasPermission(deed, 'open')}")]
#[derive(Default)]
struct Safe {
    pub label: String,
}

#[methods]
impl Safe {
    #[observer("rang")]
    pub fn open(&self) {
        note("ran");
    }

    #[factory("gold")]
    pub fn contents(&self) -> u32 {
        note("ran");
        7
    }

    pub fn set_code(&mut self, _code: String) {
        note("ran");
    }

    pub fn validate(&self, _text: String) {
        note("ran");
    }

    pub fn as_object(&self, text: String) -> String {
        note("ran");
        text
    }

    #[restrict("#{true}")]
    pub fn as_string(&self, text: String) -> String {
        text
    }

    #[restrict("#{true}")]
    pub fn code(&self) -> String {
        String::new()
    }
}

#[methods]
impl Lock for Safe {
    fn turn(&self) {
        note("ran");
    }
}

#[component(name = "jewel", restrict = "#{s:hasPermission(deed, 'open')}")]
#[derive(Default)]
struct Jewel;

#[methods]
impl Jewel {
    #[unwrap]
    fn unwrap(&self) -> &str {
        note("ran");
        "ruby"
    }
}

mod parcel {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect, serde::Serialize, serde::Deserialize)]
    #[sea_orm(table_name = "guarded_parcel")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

#[component(name = "shelf", restrict = "#{s:hasPermission(deed, 'open')}")]
#[derive(Default)]
struct Shelf {
    #[extends]
    home: Home<parcel::Model>,
}

#[methods]
impl Shelf {
    /// The inherited `instance` calls it, and would even if it were let through unchecked.
    #[restrict("#{true}")]
    pub fn create_instance(&self) -> parcel::Model {
        note("ran");
        parcel::Model { id: 0 }
    }
}

async fn resource(request: ResourceRequest) -> Result<HttpResponse> {
    let work = async |contexts: Contexts| {
        let (identity, safe) = (contexts.component::<Identity>()?, contexts.component::<Safe>()?);
        match request.path() {
            "" => safe.open().await,
            name => identity.run_as(name, &[name], safe.open()).await,
        }
    };
    request.run(work).await.map(|()| HttpResponse::Ok().finish())
}

/// What the user does on a route's page.
#[derive(Clone, Copy)]
enum Way {
    Open,
    Follow,
    Press,
    /// Sends the form with a header, as the script does.
    Script(&'static str, &'static str),
    Resource,
}

/// Each route's name, its page's markup, what its entry in `pages.xml` holds, and how it is taken.
#[rustfmt::skip]
const ROUTES: &[(&str, &str, &str, Way)] = &[
    ("form-action", r##"<s:submit action="#{safe.open}">Go</s:submit>"##, "", Way::Press),
    ("immediate-action", r##"<s:submit action="#{safe.open}" immediate>Go</s:submit>"##, "", Way::Press),
    ("link-action", r##"<s:link action="#{safe.open}">Go</s:link>"##, "", Way::Follow),
    ("posted-link", r##"<s:button action="#{safe.open}" method="post">Go</s:button>"##, "", Way::Press),
    ("link-to-restricted-page", r##"<s:link view="/vault" action="#{lobby.pass}">Go</s:link>"##, "", Way::Follow),
    ("page-action", "", r##"<action execute="#{safe.open}"/>"##, Way::Open),
    ("page-event", "", r#"<raise-event type="rang"/>"#, Way::Open),
    ("page-parameter", "", r##"<param name="code" value="#{safe.code}"/>"##, Way::Open),
    ("page-header", "", r##"<header name="X-Gold" value="#{safe.contents}"/>"##, Way::Open),
    ("navigation", "<s:submit action=\"on\">Go</s:submit>", r##"<navigation evaluate="#{safe.contents}"><rule if-outcome="0"><render/></rule></navigation>"##, Way::Press),
    ("use", r##"<s:submit action="#{lobby.call}">Go</s:submit>"##, "", Way::Press),
    ("use-of-trait", r##"<s:submit action="#{lobby.callTrait}">Go</s:submit>"##, "", Way::Press),
    ("use-of-base", r##"<s:submit action="#{lobby.callBase}">Go</s:submit>"##, "", Way::Press),
    ("expression-in-code", r##"<s:submit action="#{lobby.evaluate}">Go</s:submit>"##, "", Way::Press),
    ("expression-in-template", r##"<s:fragment rendered="#{safe.contents() gt 0}">Rich</s:fragment>"##, "", Way::Open),
    ("getter", "{{ safe.contents }}", "", Way::Open),
    ("getter-in-loop", "{% for each in [1, 2] %}{{ safe.contents }}{% endfor %}", "", Way::Open),
    ("setter", r##"<s:field label="Text" bind="#{safe.code}"/><s:submit>Go</s:submit>"##, "", Way::Press),
    ("observer", r##"<s:submit action="#{lobby.ring}">Go</s:submit>"##, "", Way::Press),
    ("event-in-xml", r##"<s:submit action="#{events.raiseEvent('knocked')}">Go</s:submit>"##, "", Way::Press),
    ("factory", "{{ gold }}", "", Way::Open),
    ("factory-in-xml", "{{ silver }}", "", Way::Open),
    ("injection", r##"<s:submit action="#{lobby.inject}">Go</s:submit>"##, "", Way::Press),
    ("unwrap", "{{ jewel }}", "", Way::Open),
    ("converter", r##"<s:field label="Text" bind="#{lobby.text}" converter="safe"/><s:submit>Go</s:submit>"##, "", Way::Press),
    ("validator", r##"<s:field label="Text" bind="#{lobby.text}" validator="safe"/><s:submit>Go</s:submit>"##, "", Way::Press),
    ("inherited", "{{ shelf.instance.id }}", "", Way::Open),
    ("typed-argument", r##"<s:submit action="#{lobby.sign(deed)}">Go</s:submit>"##, "", Way::Press),
    ("typed-injection", r##"<s:submit action="#{lobby.seal}">Go</s:submit>"##, "", Way::Press),
    ("partial-update", r##"<p id="part"></p><s:submit action="#{safe.open}" update="part">Go</s:submit>"##, "", Way::Script("Seam-Partial", "true")),
    ("live-field", r##"<s:field label="Text" id="text" bind="#{safe.code}" live update="part"/><s:submit>Go</s:submit>"##, "", Way::Script("Seam-Bind", "text")),
    ("blur-check", r##"<s:field label="Text" id="text" bind="#{lobby.text}" validator="safe" validateOnBlur/><s:submit>Go</s:submit>"##, "", Way::Script("Seam-Check", "text")),
    ("download", r##"<s:resource data="#{jewel}" contentType="text/plain"/>"##, "", Way::Open),
    ("resource", "", "", Way::Resource),
];

fn bank() -> App {
    let declared = r##"<factory name="silver" value="#{safe.contents}"/>
        <event type="knocked"><action execute="#{safe.open}"/></event>"##;
    let mut pages =
        String::from(r##"<page view-id="/vault"><restrict>#{s:hasPermission(deed, 'open')}</restrict></page>"##);
    let mut app = with_login(module_path!(), declared).resource("safe", resource).file("templates/vault.html", "");
    for (name, markup, entry, _) in ROUTES {
        let form = markup.contains("<s:submit").then(|| format!("<s:form>{markup}</s:form>"));
        app = app.file(format!("templates/{name}.html"), form.as_deref().unwrap_or(markup));
        pages += &format!(r#"<page view-id="/{name}">{entry}</page>"#);
    }
    app.file("pages.xml", format!("<pages>{pages}</pages>"))
}

async fn status(browser: &Browser, user: &str, name: &str, markup: &str, way: Way) -> u16 {
    let mut tab = match way {
        Way::Resource => return browser.send(Request::get(format!("/seam/resource/safe/{user}"))).await.status(),
        _ => browser.open(&format!("/{name}?code=1")).await,
    };
    if markup.contains(r#"label="Text""#) {
        tab.fill("Text", "sesame");
    }
    match way {
        Way::Follow => tab.follow("Go").await.status(),
        Way::Press => tab.press("Go").await.status(),
        Way::Script(header, value) => {
            let request = tab.request_for("Go").header(header, value);
            browser
                .send(if header == "Seam-Partial" { request } else { request.header("Seam-Partial", "true") })
                .await
                .status()
        }
        Way::Open | Way::Resource => tab.status(),
    }
}

#[actix_web::test]
async fn on_every_route_a_restricted_method_runs_for_its_owner_and_the_admin_alone() {
    let (app, mut wrong) = (start(bank()).await, Vec::new());
    for (user, expected) in
        [("", (401, "notLoggedIn")), ("user", (403, "notAuthorized")), ("owner", (200, "ran")), ("admin", (200, "ran"))]
    {
        let browser = browser_of(&app, user).await;
        for (name, markup, _, way) in ROUTES {
            let status = status(&browser, user, name, markup, *way).await;
            let mut noted = notes();
            noted.dedup();
            if status != expected.0 || noted != [expected.1] {
                wrong.push(format!("`{user}` by {name}: {status} {noted:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
