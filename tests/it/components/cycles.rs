//! Calls that come back to a component which is still running.

use futures_util::future::join_all;
use seam::prelude::*;

use crate::kit::{Evaluate, configured, note, notes, within};

#[component(name = "ping")]
#[derive(Default)]
struct Ping {
    pub count: u32,
}

#[methods]
impl Ping {
    pub async fn look(&self, method: &str, pong: Use<Pong>) -> Result<u32> {
        pong.back(method).await
    }

    pub async fn change(&mut self, method: &str, pong: Use<Pong>) -> Result<u32> {
        pong.back(method).await
    }

    pub fn read(&self) -> u32 {
        self.count
    }

    pub fn bump(&mut self) -> u32 {
        self.count += 1;
        self.count
    }

    pub async fn announce(&mut self, event: &str, events: Use<Events>) -> Result<()> {
        events.raise(event, (7,)).await?;
        self.count += 1;
        note("returning");
        Ok(())
    }

    #[observer("observed")]
    pub fn hear(&mut self, number: u32) {
        note(format!("heard {number} at {}", self.count));
    }
}

#[component(name = "pong")]
#[derive(Default)]
struct Pong;

#[methods]
impl Pong {
    pub async fn back(&self, method: &str, ping: Use<Ping>) -> Result<u32> {
        if method == "read" { ping.read().await } else { ping.bump().await }
    }
}

fn in_scope(scope: Scope) -> App {
    let listener = r##"<event type="listed"><action execute="#{ping.hear}"/></event>"##;
    configured(module_path!(), &format!(r#"<component name="ping" scope="{scope}"/>{listener}"#))
}

#[actix_web::test]
async fn a_cycle_works_only_if_both_calls_take_a_shared_reference() {
    for scope in [Scope::Event, Scope::Application] {
        within(in_scope(scope), async |contexts| {
            contexts.holds(&["ping.look('read') == 0"]).await;
            for (outer, inner) in [("look", "bump"), ("change", "read"), ("change", "bump")] {
                let chain = format!("ping.{outer} -> pong.back -> ping");
                let error = contexts.fails(&format!("#{{ping.{outer}('{inner}')}}"), &chain).await;
                assert_eq!(error.kind(), ErrorKind::CyclicDependency);
            }
            contexts.holds(&["ping.bump() == 1"]).await;
            Ok(())
        })
        .await;
    }
}

#[actix_web::test]
async fn an_event_for_a_running_component_arrives_when_its_call_returns() {
    for scope in [Scope::Event, Scope::Application] {
        within(in_scope(scope), async |contexts| {
            contexts.invoke("#{ping.announce('observed')}").await?;
            assert_eq!(notes(), ["returning", "heard 7 at 1"]);
            contexts.invoke("#{ping.announce('listed')}").await?;
            assert_eq!(notes(), ["returning", "heard 7 at 2"]);
            Ok(())
        })
        .await;
    }
}

#[component(name = "sloth", restrict = "#{permit.granted}")]
#[derive(Default)]
struct Sloth {
    pub age: u8,
}

#[component(name = "permit")]
#[derive(Default)]
struct Permit;

#[methods]
impl Permit {
    pub async fn granted(&self) -> bool {
        tokio::task::yield_now().await;
        false
    }
}

#[actix_web::test]
async fn calls_that_are_awaited_together_do_not_count_as_nested() {
    within(in_scope(Scope::Event), async |contexts| {
        for read in join_all((0..100).map(|_| contexts.eval("#{sloth.age}"))).await {
            assert_eq!(read.unwrap_err().kind(), ErrorKind::NotLoggedIn);
        }
        Ok(())
    })
    .await;
}

#[component(name = "echo")]
#[derive(Default)]
struct Echo;

#[methods]
impl Echo {
    pub async fn by_call(&self, echo: Use<Echo>) -> Result<()> {
        echo.by_call().await
    }

    pub fn by_injection(&self, #[inject(value = "#{echo.byInjection}")] again: In<bool>) -> bool {
        *again
    }

    #[restrict("#{echo.byRestriction}")]
    pub fn by_restriction(&self) -> bool {
        true
    }

    #[observer("again")]
    #[raise_event("again")]
    pub fn by_marker(&self) {}

    #[observer("later")]
    pub async fn by_event(&mut self, events: Use<Events>) -> Result<()> {
        events.raise("later", ()).await
    }
}

#[actix_web::test]
async fn endless_recursion_is_an_error_by_whichever_way_it_comes() {
    within(in_scope(Scope::Event), async |contexts| {
        for method in ["byCall", "byInjection", "byMarker", "byEvent"] {
            let error = contexts.fails(&format!("#{{echo.{method}}}"), "nested over").await;
            assert_eq!(error.kind(), ErrorKind::CyclicDependency);
        }
        // Like any error in a restriction, it denies.
        assert_eq!(contexts.fails("#{echo.byRestriction}", "this needs").await.kind(), ErrorKind::NotLoggedIn);
        Ok(())
    })
    .await;
}
