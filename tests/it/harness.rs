//! The test harness's own promises.

use std::path::PathBuf;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use seam::Stage;
use seam::chrono::{DateTime, TimeDelta};
use seam::prelude::*;
use seam::testing::TestApp;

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

fn app() -> App {
    App::new(Module::new(module_path!())).migrations::<Schema<false>>().file("static/a.txt", "hello")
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
