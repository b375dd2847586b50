//! The container's own components.

use std::sync::Arc;

use chrono::{DateTime, NaiveDate, NaiveTime, Utc};

use super::{Clock, Contexts, Events, Expressions, Link, Scope, Usable, Use};
use crate::config::Config;
use crate::diagnostic::Result;
use crate::el::Expression;
use crate::reflect::Value;
use crate::{component, methods};

/// `<core:init>`.
#[component(name = "seam.core.init", scope = application, precedence = built_in)]
pub(crate) struct Init {
    /// Unset, it follows the stage.
    pub debug: Option<bool>,
    pub transaction_management_enabled: bool,
    pub distributable: bool,
    pub security_enabled: bool,
}

impl Default for Init {
    fn default() -> Self {
        Self { debug: None, transaction_management_enabled: true, distributable: false, security_enabled: true }
    }
}

/// `events`, for expressions.
#[component(name = "seam.core.events", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct EventsComponent {}

#[methods(no_handle)]
impl EventsComponent {
    pub async fn raise_event(&self, event: &str, events: Use<Events>) -> Result<()> {
        events.raise(event, ()).await
    }

    pub fn add_listener(&self, event: &str, action: Expression, events: Use<Events>) {
        events.add_listener(event, action);
    }

    pub fn raise_transaction_success_event(&self, event: &str, events: Use<Events>) {
        events.raise_on_commit(event, ());
    }

    pub fn raise_transaction_completion_event(&self, event: &str, events: Use<Events>) {
        events.raise_on_completion(event, ());
    }
}

/// `expressions`, for an [`Expression`] that a property holds. Text does not convert to one.
#[component(name = "seam.core.expressions", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct ExpressionsComponent {}

#[methods(no_handle)]
impl ExpressionsComponent {
    pub async fn value(&self, expression: Expression, expressions: Use<Expressions>) -> Result<Value> {
        expressions.value(&expression).await
    }

    pub async fn invoke(&self, expression: Expression, expressions: Use<Expressions>) -> Result<Value> {
        expressions.invoke(&expression, ()).await
    }
}

/// A built-in name that is computed anew at each lookup, from one service.
macro_rules! computed {
    ($ty:ident = $name:literal, |$service:ident: $used:ty| -> $result:ty $body:block) => {
        #[$crate::component(name = $name, scope = stateless, precedence = built_in, auto_create)]
        #[derive(Default)]
        struct $ty {}

        #[$crate::methods(no_handle)]
        impl $ty {
            #[unwrap]
            fn compute(&self, $service: Use<$used>) -> $result $body
        }
    };
}

pub(crate) use computed;

computed!(CurrentDate = "seam.framework.currentDate", |clock: dyn Clock| -> NaiveDate { clock.today() });
computed!(CurrentTime = "seam.framework.currentTime", |clock: dyn Clock| -> NaiveTime { clock.now().time() });
computed!(CurrentDatetime = "seam.framework.currentDatetime", |clock: dyn Clock| -> DateTime<Utc> { clock.now() });

/// The variables of a scope as a map, which is a copy; null if the scope is not active.
fn variables(contexts: &Contexts, scope: Scope) -> Value {
    contexts.context(scope).map_or(Value::Null, |context| {
        let entries = context.names().into_iter().map(|name| (name.as_str().into(), context.get(&name)));
        Value::Map(Arc::new(entries.collect()))
    })
}

macro_rules! contexts {
    ($($ty:ident $getter:ident $name:literal $scope:ident;)*) => {
        /// `contexts`, for expressions.
        #[component(name = "seam.core.contexts", scope = stateless, precedence = built_in)]
        #[derive(Default)]
        struct ContextsComponent {}

        #[methods(no_handle)]
        impl ContextsComponent {
            $(pub fn $getter(&self, contexts: Use<Contexts>) -> Value {
                variables(&contexts, Scope::$scope)
            })*
        }

        $(computed!($ty = $name, |contexts: Contexts| -> Value { variables(&contexts, Scope::$scope) });)*
    };
}

contexts! {
    EventContext event_context "seam.core.eventContext" Event;
    PageContext page_context "seam.core.pageContext" Page;
    ConversationContext conversation_context "seam.core.conversationContext" Conversation;
    SessionContext session_context "seam.core.sessionContext" Session;
    ProcessContext business_process_context "seam.core.businessProcessContext" Process;
    ApplicationContext application_context "seam.core.applicationContext" Application;
}

impl Usable for Config {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Ok(link.contexts().container().config.clone())
    }
}
