//! The settings that all conversations share.

use std::time::Duration;

use crate::component;
use crate::container::{Contexts, Init};
use crate::data::FlushMode;
use crate::diagnostic::{Error, Result};

/// `<core:manager>`. Times are in milliseconds.
#[component(name = "seam.core.manager", scope = application, precedence = built_in)]
struct Manager {
    pub conversation_timeout: u64,
    pub concurrent_request_timeout: u64,
    pub conversation_id_parameter: String,
    pub parent_conversation_id_parameter: String,
    pub default_flush_mode: FlushMode,
}

impl Default for Manager {
    fn default() -> Self {
        Self {
            conversation_timeout: 1_800_000,
            concurrent_request_timeout: 10_000,
            conversation_id_parameter: "cid".to_owned(),
            parent_conversation_id_parameter: "pid".to_owned(),
            default_flush_mode: FlushMode::Auto,
        }
    }
}

pub(crate) struct Settings {
    pub timeout: Duration,
    pub wait: Duration,
    pub id_parameter: String,
    pub parent_parameter: String,
    pub most_per_session: usize,
    /// Whether each phase of a request is a transaction.
    pub managed_transactions: bool,
}

impl Settings {
    pub async fn read(contexts: &Contexts) -> Result<Self> {
        let manager: Manager = contexts.lookup("seam.core.manager").await?;
        if manager.conversation_id_parameter.is_empty()
            || manager.conversation_id_parameter == manager.parent_conversation_id_parameter
        {
            return Err(Error::msg(
                "`conversation-id-parameter` must be a name, and not that of `parent-conversation-id-parameter`",
            ));
        }
        contexts.container().services.insert(std::sync::Arc::new(manager.default_flush_mode));
        Ok(Self {
            timeout: Duration::from_millis(manager.conversation_timeout),
            wait: Duration::from_millis(manager.concurrent_request_timeout),
            id_parameter: manager.conversation_id_parameter,
            parent_parameter: manager.parent_conversation_id_parameter,
            most_per_session: contexts.container().config.get("limits.conversations")?.unwrap_or(64),
            managed_transactions: contexts.lookup::<Init>("seam.core.init").await?.transaction_management_enabled,
        })
    }
}
