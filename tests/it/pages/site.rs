//! A small site for tests that go from page to page: a component that does as it is told, and one table.

use sea_orm::{ConnectionTrait, DbBackend, Statement};
use seam::Value;
use seam::prelude::*;
use seam::testing::{Tab, TestApp};

use crate::kit::{self, note};

#[component(name = "probe", scope = stateless)]
#[derive(Default)]
struct Probe;

#[methods]
impl Probe {
    pub fn note(&self, what: Value) {
        note(what);
    }

    /// Notes `what`, and holds as a condition.
    pub fn check(&self, what: &str) -> bool {
        note(what);
        true
    }

    pub fn give(&self, outcome: String) -> String {
        outcome
    }

    pub fn do_nothing(&self) {}

    pub async fn put(&self, scope: &str, name: &str, value: String, contexts: Use<Contexts>) -> Result<()> {
        let scopes = [Scope::Event, Scope::Page, Scope::Conversation, Scope::Session, Scope::Application];
        let scope = scopes.into_iter().find(|known| known.to_string().eq_ignore_ascii_case(scope));
        contexts.set(scope.unwrap(), name, value).await
    }

    pub async fn write(&self, text: &str, db: Use<EntityManager>) -> Result<()> {
        let insert =
            Statement::from_sql_and_values(DbBackend::Sqlite, "INSERT INTO entry (text) VALUES (?)", [text.into()]);
        db.execute_raw(insert).await?;
        Ok(())
    }

    pub fn fail(&self, kind: &str) -> Result<()> {
        use ErrorKind::*;
        let kinds = [
            Authorization,
            ConcurrentRequestTimeout,
            EntityExists,
            EntityNotFound,
            NoConversation,
            NotLoggedIn,
            OptimisticLock,
            Persistence,
            StaleForm,
            Validation,
            ViewExpired,
            Other,
        ];
        Err(Error::new(kinds.into_iter().find(|known| format!("{known:?}") == kind).unwrap(), "it broke"))
    }

    #[observer("ping")]
    fn hear(&self) {
        note("ping");
    }
}

/// The components under `module`, with these entries in `pages.xml`, and empty views `/a` and `/b`.
pub fn site(module: &'static str, entries: &str) -> App {
    site_with(module, "", entries)
}

/// As [`site`], with attributes for `<pages>`.
pub fn site_with(module: &'static str, attributes: &str, entries: &str) -> App {
    let app = kit::app(module).with(Module::new(module_path!()));
    app.file("pages.xml", format!("<pages {attributes}>\n{entries}\n</pages>")).view("a", "").view("b", "")
}

/// A form with a button for each action, which is also its text.
pub fn buttons(actions: &[&str]) -> String {
    form("", actions)
}

pub fn form(fields: &str, actions: &[&str]) -> String {
    let button = |action: &&str| format!(r##"<s:submit action="#{{{action}}}">{action}</s:submit>"##);
    format!("<s:form>{fields}{}</s:form>", actions.iter().map(button).collect::<String>())
}

/// Markup that shows each expression's value in brackets.
pub fn shown(expressions: &[&str]) -> String {
    expressions.iter().map(|expression| format!(r##"[<s:out value="#{{{expression}}}"/>]"##)).collect()
}

pub trait Site {
    /// Adds a view that shows the messages, and then `body`.
    fn view(self, name: &str, body: impl AsRef<str>) -> Self;
    /// Starts it, with an empty table.
    async fn launch(self) -> TestApp;
}

impl Site for App {
    fn view(self, name: &str, body: impl AsRef<str>) -> Self {
        self.file(format!("templates/{name}.html"), format!("<s:messages/>{}", body.as_ref()))
    }

    async fn launch(self) -> TestApp {
        // A row whose `parent` does not exist is refused only at the commit.
        const TABLE: &str = "CREATE TABLE entry (text TEXT PRIMARY KEY, \
                             parent TEXT REFERENCES entry (text) DEFERRABLE INITIALLY DEFERRED)";
        let app = kit::start(self).await;
        let create = async |contexts: Contexts| {
            contexts.component::<EntityManager>()?.execute_unprepared(TABLE).await?;
            Ok(())
        };
        app.run(create).await.unwrap();
        app
    }
}

/// The committed rows of the table.
pub async fn entries(app: &TestApp) -> Vec<String> {
    let read = async |contexts: Contexts| {
        let select = Statement::from_string(DbBackend::Sqlite, "SELECT text FROM entry ORDER BY rowid");
        let rows = contexts.component::<EntityManager>()?.query_all_raw(select).await?;
        rows.iter().map(|row| Ok(row.try_get("", "text")?)).collect()
    };
    app.run(read).await.unwrap()
}

/// The conversation id in an address.
pub fn cid(url: &str) -> Option<String> {
    url.split(['?', '&']).find_map(|pair| pair.strip_prefix("cid=")).map(str::to_owned)
}

/// Each message of the page, as `severity: text`.
pub fn graded(tab: &Tab) -> Vec<String> {
    let graded = |severity| {
        let found = tab.find_all(&format!(".seam-messages .{severity}"));
        found.into_iter().map(move |message| format!("{severity}: {}", message.text()))
    };
    ["info", "warn", "error", "fatal"].into_iter().flat_map(graded).collect()
}

/// Makes a unit struct an error with this text.
macro_rules! error {
    ($name:ident, $text:literal $(, caused by $cause:ident)?) => {
        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str($text)
            }
        }

        impl std::error::Error for $name {
            $(fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
                Some(&$cause)
            })?
        }
    };
}
pub(super) use error;
