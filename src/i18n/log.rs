//! A component's log, whose messages may hold expressions.

use tracing::Level;

use super::Message;
use crate::container::{Contexts, Link, Usable};
use crate::diagnostic::Result;

/// Logs a [`Message`] through `tracing`. Get it as `Use<Log>`.
///
/// A template's expressions are evaluated only if its level is enabled. Each record has the target
/// `component` and the field `category`: the path of the component's type, or the name in
/// `#[inject(name = "…")]`.
#[derive(Clone)]
pub struct Log {
    contexts: Contexts,
    category: &'static str,
}

macro_rules! levels {
    ($($method:ident $level:ident)*) => {
        impl Log {$(
            #[doc = concat!("Logs at the level `", stringify!($level), "`.")]
            pub async fn $method(&self, message: impl Into<Message>) {
                if tracing::enabled!(target: "component", Level::$level) {
                    let text = message.into().for_log().resolve(&self.contexts).await;
                    // A line break in a user's text could otherwise pass for another record.
                    let text = text.replace('\n', "\\n").replace('\r', "\\r");
                    tracing::event!(target: "component", Level::$level, category = self.category, "{text}");
                }
            }
        )*}
    };
}

levels!(trace TRACE debug DEBUG info INFO warn WARN error ERROR);

impl Usable for Log {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Ok(Self { contexts: link.contexts().clone(), category: link.asker })
    }
}
