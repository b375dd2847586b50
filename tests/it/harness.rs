//! The test harness's own promises.

use std::path::PathBuf;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use seam::Stage;
use seam::chrono::{DateTime, TimeDelta};
use seam::prelude::*;
use seam::sea_orm::{ConnectionTrait, Database, Statement};
use seam::testing::{Tab, TestApp};
use tokio::sync::Notify;

use crate::app::{Schema, note};

#[component(name = "till")]
#[derive(Default)]
struct Till {}

#[methods]
impl Till {
    pub fn charge(&self, price: In<u32>, mut balance: InOut<u32>, receipt: Out<String>) {
        *balance -= *price;
        receipt.set(format!("Paid {}", *price));
    }

    #[begin]
    pub fn open(&self) {}
}

/// Says that `visitor.hang` has written its row.
static HANGING: Notify = Notify::const_new();

#[component(name = "visitor", scope = session)]
#[derive(Default)]
struct Visitor {
    pub name: String,
}

#[methods]
impl Visitor {
    pub async fn hang(&self, db: Use<EntityManager>) -> Result<()> {
        note::write(&db, "half done").await?;
        HANGING.notify_one();
        std::future::pending().await
    }
}

/// What one node remembers. It leaves a note when it is destroyed.
#[component(name = "turnstile", scope = application)]
#[derive(Default)]
struct Turnstile {
    pub turns: u32,
}

#[methods]
impl Turnstile {
    pub fn turn(&mut self) {
        self.turns += 1;
    }

    #[destroy]
    async fn close(&self, db: Use<EntityManager>) -> Result<()> {
        note::write(&db, "closed").await
    }
}

fn app() -> App {
    let home = r##"<p>{{ turnstile.turns }} turns</p><s:form><s:field label="Name" bind="#{visitor.name}"/>
        <s:submit action="#{turnstile.turn}">Turn</s:submit><s:submit action="#{visitor.hang}">Hang</s:submit></s:form>"##;
    let app = App::new(Module::new(module_path!())).migrations::<Schema<false>>();
    app.file("static/a.txt", "hello").file("templates/home.html", home)
}

async fn visit(app: &TestApp) -> Tab {
    let mut tab = app.open("/").await;
    tab.fill("Name", "Ada").press("Turn").await.assert_text("1 turns");
    tab
}

async fn write_note(contexts: Contexts) -> Result<()> {
    note::write(&*contexts.component::<EntityManager>()?, "a").await
}

#[test]
fn a_component_can_be_called_with_no_container() {
    let ((balance, left), (receipt, given)) = (InOut::new(10), Out::new());
    Till::default().charge(In::new(3), balance, receipt);
    assert_eq!((left.value(), given.value().as_deref()), (Some(7), Some("Paid 3")));
}

#[test]
fn an_application_runs_under_an_executor_that_knows_nothing_of_tokio() {
    struct Unpark(std::thread::Thread);

    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }

    let mut story = std::pin::pin!(async {
        let app = TestApp::start(app()).await;
        app.run(write_note).await.unwrap();
        (app.open("/static/a.txt").await.html().into_owned(), app.count::<note::Model>().await)
    });
    let waker = Waker::from(Arc::new(Unpark(std::thread::current())));
    loop {
        match story.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(seen) => return assert_eq!(seen, ("hello".to_owned(), 1)),
            Poll::Pending => std::thread::park(),
        }
    }
}

#[actix_web::test]
async fn each_application_has_its_own_database_even_if_the_project_names_one() {
    let named = || app().set("database.url", "sqlite:/no/such/folder/real.db");
    let (first, second) = (TestApp::start(named()).await, TestApp::start(named()).await);
    first.run(write_note).await.unwrap();
    assert_eq!((first.count::<note::Model>().await, second.count::<note::Model>().await), (1, 0));
}

#[tokio::test]
async fn an_application_lives_as_long_as_its_last_tab_and_leaves_nothing_behind() {
    let app = TestApp::start(app()).await;
    let read = async |contexts: Contexts| {
        let config = contexts.component::<Config>()?;
        Ok((config.get::<PathBuf>("data.dir")?.unwrap(), config.stage()))
    };
    let (folder, stage) = app.run(read).await.unwrap();
    assert_eq!(stage, Stage::UnitTest);
    let mut tab = app.open("/static/a.txt").await;

    drop(app);
    assert!(tab.reload().await.status() == 200 && folder.join("app.db").exists());
    drop(tab);

    assert!(!folder.exists());
}

#[tokio::test]
#[should_panic(expected = "the application has been stopped")]
async fn a_request_after_stopping_fails_the_test_instead_of_hanging() {
    let app = TestApp::start(app()).await;
    app.stop().await;
    app.open("/").await;
}

#[tokio::test]
async fn components_see_the_clock_that_the_test_moves() {
    let start = DateTime::from_timestamp(1_000_000_000, 0).unwrap();
    let app = TestApp::builder(app()).at(start).start().await;
    app.advance(Duration::from_secs(90));
    let seen = app.run(async |contexts| Ok(contexts.component::<dyn Clock>()?.now())).await.unwrap();
    assert_eq!((seen, app.now()), (start + TimeDelta::seconds(90), seen));
}

#[tokio::test]
async fn work_outside_a_request_keeps_only_the_applications_context() {
    const SCOPES: [Scope; 4] = [Scope::Event, Scope::Conversation, Scope::Session, Scope::Application];
    let app = TestApp::start(app()).await;
    let fill = async |contexts: Contexts| {
        for scope in SCOPES {
            contexts.set(scope, "mark", 1).await?;
        }
        Ok(contexts.is_active(Scope::Page))
    };
    assert!(!app.run(fill).await.unwrap());

    let kept = app.run(async |contexts| Ok(SCOPES.map(|scope| contexts.is_set(scope, "mark")))).await.unwrap();

    assert_eq!(kept, [false, false, false, true]);
}

#[tokio::test]
async fn work_that_panics_or_leaves_a_conversation_open_fails_and_writes_nothing() {
    let app = TestApp::start(app()).await;
    let left_open = app.run(async |contexts| {
        write_note(contexts.clone()).await?;
        contexts.component::<Till>()?.open().await
    });
    assert_eq!(left_open.await.unwrap_err().kind(), ErrorKind::IllegalState);
    let panicked = app.run::<()>(async |contexts| {
        write_note(contexts).await?;
        panic!("two is not three")
    });
    assert!(panicked.await.unwrap_err().to_string().contains("two is not three"));
    assert_eq!(app.count::<note::Model>().await, 0);
}

#[tokio::test]
async fn a_restart_shuts_down_in_order_and_keeps_only_what_was_stored() {
    let app = TestApp::start(app()).await;
    let mut tab = visit(&app).await;

    app.restart().await;

    assert_eq!(tab.open("/").await.assert_text("0 turns").value("Name"), "Ada");
    assert_eq!(app.run(note::read).await.unwrap(), ["closed"]);
}

#[tokio::test]
async fn a_redeploy_starts_another_application_on_the_same_data() {
    let running = TestApp::start(app()).await;
    let mut tab = visit(&running).await;

    running.redeploy(app().file("templates/home.html", "New for {{ visitor.name }}")).await;
    running.restart().await;

    tab.open("/").await.assert_text("New for Ada");
}

#[tokio::test]
async fn a_crash_cuts_off_a_request_and_runs_no_shutdown() {
    let app = TestApp::start(app()).await;
    let mut tab = visit(&app).await;

    tokio::join!(tab.fill("Name", "Bob").press("Hang"), async {
        HANGING.notified().await;
        app.crash().await;
    });

    assert_eq!(tab.status(), 502);
    assert_eq!(tab.back().open("/").await.value("Name"), "Ada");
    app.run(write_note).await.unwrap();
    assert_eq!(app.run(note::read).await.unwrap(), ["a"]);
}

#[tokio::test]
async fn a_browser_alternates_between_nodes_unless_it_is_sent_to_one() {
    let app = TestApp::builder(app()).nodes(2).start().await;
    let mut tab = visit(&app).await;
    assert_eq!(tab.open("/").await.assert_text("0 turns").value("Name"), "Ada");
    tab.reload().await.assert_text("1 turns");

    app.node(0).crash().await;

    let mut pinned = tab.browser().via(&app.node(1)).open("/").await;
    assert_eq!(pinned.assert_text("1 turns").value("Name"), "Ada");
    pinned.reload().await.assert_text("1 turns");
}

#[tokio::test]
async fn a_database_server_that_is_no_server_stops_start_up() {
    let problems = TestApp::builder(app()).database_server("sqlite:app.db").try_start().await.unwrap_err();
    crate::kit::assert_says(problems, "starts with `postgres://` or `mysql://`");
}

#[tokio::test]
#[ignore = "needs PostgreSQL and MySQL servers"]
async fn a_database_on_a_server_outlives_a_crash_and_is_dropped_with_the_application() {
    for (variable, list) in
        [("SEAM_TEST_POSTGRES", "SELECT datname::text FROM pg_database"), ("SEAM_TEST_MYSQL", "SHOW DATABASES")]
    {
        let url = std::env::var(variable).expect(variable);
        let server = Database::connect(&url).await.unwrap();
        let app = TestApp::builder(app()).database_server(url).start().await;
        let own = app.run(async |contexts| Ok(contexts.component::<Config>()?.get::<String>("database.url")?));
        let own = own.await.unwrap().unwrap();
        let exists = async || {
            let rows = server.query_all_raw(Statement::from_string(server.get_database_backend(), list)).await.unwrap();
            rows.iter().any(|row| own.ends_with(&format!("/{}", row.try_get_by_index::<String>(0).unwrap())))
        };
        let mut tab = visit(&app).await;

        app.crash().await;
        assert!(tab.open("/").await.value("Name") == "Ada" && exists().await);
        drop((app, tab));

        assert!(!exists().await);
    }
}
