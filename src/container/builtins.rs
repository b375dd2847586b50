//! The container's own components.

use super::{Events, Link, Usable, Use};
use crate::config::Config;
use crate::diagnostic::Result;
use crate::{component, methods};

/// `<core:init>`.
#[component(name = "seam.core.init", scope = application, precedence = built_in)]
pub(crate) struct Init {
    /// Unset, it follows the stage.
    pub debug: Option<bool>,
    pub transaction_management_enabled: bool,
    pub distributable: bool,
}

impl Default for Init {
    fn default() -> Self {
        Self { debug: None, transaction_management_enabled: true, distributable: false }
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

    pub fn raise_transaction_success_event(&self, event: &str, events: Use<Events>) {
        events.raise_on_commit(event, ());
    }

    pub fn raise_transaction_completion_event(&self, event: &str, events: Use<Events>) {
        events.raise_on_completion(event, ());
    }
}

impl Usable for Config {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Ok(link.contexts().container().config.clone())
    }
}
