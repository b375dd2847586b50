//! Scopes, the order of a lookup, and the end of a context.

use std::sync::Arc;

use seam::Variables;
use seam::prelude::*;

use crate::kit::{Evaluate, app, assert_says, configured, note, notes, start, within};

/// With the scope that only a module supplies.
fn with_every_scope() -> App {
    app(module_path!()).scope(Scope::Process, |_| Some(Arc::new(Variables::default())))
}

const NARROWEST_FIRST: [Scope; 5] =
    [Scope::Event, Scope::Conversation, Scope::Session, Scope::Process, Scope::Application];

#[actix_web::test]
async fn each_scope_holds_its_own_value_and_a_lookup_takes_the_narrowest() {
    within(with_every_scope(), async |contexts| {
        for scope in NARROWEST_FIRST {
            contexts.set(scope, "where_from", scope.to_string()).await?;
        }
        for scope in NARROWEST_FIRST {
            assert_eq!(contexts.get(scope, "whereFrom").await?, Some(scope.to_string()));
            assert!(contexts.is_set(scope, "whereFrom") && contexts.names(scope).contains(&"whereFrom".to_owned()));
            assert_eq!(contexts.lookup::<String>("whereFrom").await?, scope.name());

            contexts.remove(scope, "whereFrom").await?;
            assert!(!contexts.is_set(scope, "whereFrom") && !contexts.names(scope).contains(&"whereFrom".to_owned()));
        }
        assert_eq!(contexts.lookup::<Option<String>>("whereFrom").await?, None);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_inactive_scope_is_skipped_by_a_lookup_and_refuses_a_variable() {
    within(app(module_path!()), async |contexts| {
        contexts.set(Scope::Application, "far", 1).await?;
        assert_eq!(contexts.lookup::<u8>("far").await?, 1);
        for scope in [Scope::Stateless, Scope::Page, Scope::Process] {
            assert!(!contexts.is_active(scope));
            assert_says(contexts.set(scope, "far", 2).await.unwrap_err(), &format!("no {scope} context"));
        }
        Ok(())
    })
    .await;
}

#[component(name = "search", scope = application)]
#[derive(Default)]
struct Search {
    pub page: u32,
}

#[methods]
impl Search {
    pub async fn turn(&mut self, expressions: Use<Expressions>) -> Result<u32> {
        self.page += 1;
        expressions.with("search", self.clone()).value(&el!("#{search.offset}")).await
    }

    pub async fn peek(&self, expressions: Use<Expressions>) -> Result<u32> {
        expressions.value(&el!("#{search.offset}")).await
    }

    pub async fn turn_blindly(&mut self, expressions: Use<Expressions>) -> Result<u32> {
        self.page += 1;
        self.peek(expressions).await
    }

    pub fn offset(&self) -> u32 {
        self.page * 10
    }
}

#[actix_web::test]
async fn a_method_evaluates_expressions_on_its_own_component_and_never_sees_old_values() {
    within(app(module_path!()), async |contexts| {
        contexts.holds(&["search.turn == 10", "search.turn == 20", "search.peek == 20"]).await;
        contexts.fails("#{search.turnBlindly}", "Expressions::with").await;
        Ok(())
    })
    .await;
}

#[component(name = "tally", scope = stateless)]
#[derive(Default)]
struct Tally {
    count: u32,
}

#[methods]
impl Tally {
    pub fn add(&mut self) -> u32 {
        self.count += 1;
        self.count
    }

    #[create]
    #[observer("seam.postCreate.tally")]
    fn created(&self) {
        note("created");
    }

    #[destroy]
    fn destroyed(&self) {
        note("destroyed");
    }
}

#[actix_web::test]
async fn a_stateless_component_is_new_each_time_and_has_no_lifecycle() {
    within(app(module_path!()), async |contexts| {
        contexts.holds(&["tally.add() == 1", "tally.add() == 1"]).await;
        assert!(NARROWEST_FIRST.iter().all(|scope| !contexts.is_set(*scope, "tally")));
        Ok(())
    })
    .await;
    assert!(notes().is_empty());
}

#[component(name = "candle", scope = conversation)]
#[derive(Default)]
struct Candle;

#[methods]
impl Candle {
    #[destroy]
    fn blow_out(&self) {
        note("destroy");
    }
}

#[component(name = "diary", scope = stateless)]
#[derive(Default)]
struct Diary;

#[methods]
impl Diary {
    pub fn write(&self, line: &str) {
        note(line);
    }
}

#[actix_web::test]
async fn a_context_ends_between_its_events_and_the_conversation_before_the_request() {
    let expected = [
        "preDestroyContext.CONVERSATION",
        "preDestroy.candle",
        "destroy",
        "postDestroyContext.CONVERSATION",
        "preDestroyContext.EVENT",
        "postDestroyContext.EVENT",
    ];
    let listener = |event| {
        format!(r##"<event type="org.jboss.seam.{event}"><action execute="#{{diary.write('{event}')}}"/></event>"##)
    };
    let app = start(configured(module_path!(), &expected.map(listener).concat())).await;
    notes();
    app.run(async |contexts| contexts.eval("#{candle}").await).await.unwrap();
    assert_eq!(notes(), expected);
}

#[actix_web::test]
async fn work_outside_a_request_shares_only_the_application() {
    let app = start(app(module_path!())).await;
    let active = [Scope::Event, Scope::Conversation, Scope::Session, Scope::Application];
    let fill = async move |contexts: Contexts| {
        for scope in active {
            contexts.set(scope, "left", true).await?;
        }
        Ok(())
    };
    app.run(fill).await.unwrap();
    let left = app.run(async move |contexts| Ok(active.map(|scope| contexts.is_set(scope, "left")))).await;
    assert_eq!(left.unwrap(), [false, false, false, true]);
}

#[actix_web::test]
async fn work_outside_a_request_may_not_leave_a_conversation_open() {
    let app = start(app(module_path!())).await;
    let error = app.run(async |contexts| contexts.component::<Conversation>()?.begin().await).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::IllegalState);
    let tidy = async move |contexts: Contexts| {
        let conversation = contexts.component::<Conversation>()?;
        conversation.begin().await?;
        conversation.end().await
    };
    app.run(tidy).await.unwrap();
}

#[actix_web::test]
async fn two_applications_in_one_process_share_nothing() {
    let (first, second) = (start(app(module_path!())).await, start(app(module_path!())).await);
    for app in [first, second] {
        assert_eq!(app.run(async |contexts| contexts.eval("#{search.turn}").await).await.unwrap(), 10.into());
    }
}
