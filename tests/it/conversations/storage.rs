//! What requests cost the store.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use seam::store::{Change, Head, MemoryStore, Store};
use seam::testing::TestApp;
use seam::{BoxFuture, Result};

use super::order::{enter, order, shop};
use crate::kit::assert_says;
use crate::pages::site::{Site, form};

struct Counting(MemoryStore, Arc<AtomicUsize>);

impl Store for Counting {
    fn heads<'a>(&'a self, session: &'a str) -> BoxFuture<'a, Result<Vec<Head>>> {
        self.0.heads(session)
    }

    fn read<'a>(&'a self, session: &'a str, names: &'a [String]) -> BoxFuture<'a, Result<Vec<(Head, Arc<[u8]>)>>> {
        self.0.read(session, names)
    }

    fn write<'a>(&'a self, session: &'a str, changes: &'a [Change]) -> BoxFuture<'a, Result<bool>> {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.write(session, changes)
    }

    fn expired(&self, now: i64, most: usize) -> BoxFuture<'_, Result<Vec<String>>> {
        self.0.expired(now, most)
    }
}

/// The application, and a function that gives the number of writes since it was last called.
async fn counted() -> (TestApp, impl Fn() -> usize) {
    let writes = Arc::new(AtomicUsize::new(0));
    let pages = r##"<page view-id="/secret" action="#{identity.checkRole('admin')}"/>
        <exception class="NotLoggedIn"><redirect view-id="/b"/></exception>"##;
    let login = form(r##"<s:field label="Name" bind="#{credentials.username}"/>"##, &["probe.doNothing"]);
    let site = shop(module_path!(), pages).view("b", login).store(Counting(MemoryStore::default(), writes.clone()));
    (site.launch().await, move || writes.swap(0, Ordering::Relaxed))
}

#[tokio::test]
async fn an_anonymous_visitor_who_has_typed_nothing_costs_no_record() {
    let (app, writes) = counted().await;
    let mut tab = app.open("/home").await;

    for path in ["/done", "/nothing", "/confirm", "/secret"] {
        tab.open(path).await;
    }

    assert_eq!((tab.path(), tab.messages().len(), writes()), ("/b", 1, 0));
    tab.fill("Name", "Ada").press("probe.doNothing").await;
    assert_eq!(writes(), 1);
}

#[tokio::test]
async fn a_request_that_changed_nothing_writes_nothing() {
    let (app, writes) = counted().await;
    let mut tab = order(&app.browser(), "tea").await;
    let mut other = tab.browser().open("/b").await;
    other.fill("Name", "Ada").press("probe.doNothing").await;
    writes();

    tab.reload().await.assert_text("[tea]");
    other.press("probe.doNothing").await.open("/home").await;

    assert_eq!(writes(), 0);
}

#[tokio::test]
async fn state_beyond_the_limit_fails_its_request_and_leaves_the_conversation_as_it_was() {
    let app = shop(module_path!(), "").set("limits.state", "2KiB").launch().await;
    let mut tab = order(&app.browser(), "tea").await;

    assert_eq!(tab.back().fill("Item", "x".repeat(3000)).press("probe.doNothing").await.status(), 500);

    assert_says(app.log(), "`limits.state`");
    enter(tab.back(), "jam").await;
}
