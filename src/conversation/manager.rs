//! The settings that all conversations share.

use std::time::Duration;

use crate::component;
use crate::config::{ByteSize, Setting};
use crate::container::{Contexts, Init};
use crate::data::FlushMode;
use crate::diagnostic::{Error, ErrorKind, Problem, Result};
use crate::reflect::{Name, Peek, Reflect, Type, Value};

const NAME: &str = "seam.core.manager";

/// `<core:manager>`.
#[component(name = "seam.core.manager", scope = application, precedence = built_in)]
struct Manager {
    pub conversation_timeout: Time,
    pub concurrent_request_timeout: Time,
    pub conversation_id_parameter: String,
    pub parent_conversation_id_parameter: String,
    pub default_flush_mode: FlushMode,
}

impl Default for Manager {
    fn default() -> Self {
        Self {
            conversation_timeout: Time(Duration::from_secs(30 * 60)),
            concurrent_request_timeout: Time(Duration::from_secs(10)),
            conversation_id_parameter: "cid".to_owned(),
            parent_conversation_id_parameter: "pid".to_owned(),
            default_flush_mode: FlushMode::Auto,
        }
    }
}

impl Manager {
    fn check_parameters(&self, contexts: &Contexts) -> Result<(), Problem> {
        const OWN: &str = "conversation-id-parameter";
        const PARENT: &str = "parent-conversation-id-parameter";
        let (own, parent) = (&self.conversation_id_parameter, &self.parent_conversation_id_parameter);
        let (what, culprits): (_, &[&str]) = if own.trim().is_empty() {
            (format!("`{OWN}` must be a name"), &[OWN])
        } else if parent.trim().is_empty() {
            (format!("`{PARENT}` must be a name"), &[PARENT])
        } else if own == parent {
            (format!("`{OWN}` and `{PARENT}` are both `{own}`, and must differ"), &[OWN, PARENT])
        } else {
            return Ok(());
        };
        let component = contexts.container().component(&Name::new(NAME));
        let place = culprits.iter().find_map(|property| component?.place_of(property));
        Err(place.into_iter().fold(Problem::error(what), Problem::at))
    }
}

/// Written as milliseconds or with a unit, as in `20m`, and read as milliseconds.
#[derive(Clone, Copy)]
pub(super) struct Time(pub Duration);

impl Reflect for Time {
    fn from_value(value: Value) -> Result<Self> {
        let refused =
            || Error::new(ErrorKind::Conversion, format!("expected milliseconds, or {}", Duration::expected()));
        Duration::from_setting(&value.to_string()).map(Self).ok_or_else(refused)
    }

    fn into_value(self) -> Value {
        Value::Int(self.0.as_millis().try_into().unwrap_or(i64::MAX))
    }

    fn reflected_type() -> Type {
        Type::Any
    }

    fn reflect(&self) -> Peek<'_> {
        Peek::Scalar(self.into_value())
    }
}

pub(crate) struct Settings {
    pub timeout: Duration,
    pub wait: Duration,
    pub id_parameter: String,
    pub parent_parameter: String,
    pub most_per_session: usize,
    /// In bytes.
    pub longest_natural_id: usize,
    /// The components that a nested conversation never inherits.
    pub per_nested: Vec<Name>,
    /// Whether any component has a `#[pre_passivate]` or `#[post_activate]` method.
    pub has_hooks: bool,
    /// Whether each phase of a request is a transaction.
    pub managed_transactions: bool,
}

impl Settings {
    pub async fn read(contexts: &Contexts) -> Result<Self> {
        let manager: Manager = contexts.lookup(NAME).await?;
        manager.check_parameters(contexts)?;
        contexts.container().services.insert(std::sync::Arc::new(manager.default_flush_mode));
        Ok(Self {
            timeout: manager.conversation_timeout.0,
            wait: manager.concurrent_request_timeout.0,
            id_parameter: manager.conversation_id_parameter,
            parent_parameter: manager.parent_conversation_id_parameter,
            most_per_session: contexts.container().config.get("limits.conversations")?.unwrap_or(64),
            longest_natural_id: contexts.container().config.get("limits.natural-id")?.unwrap_or(ByteSize(512)).0,
            per_nested: contexts.container().per_nested_conversation(),
            has_hooks: contexts.container().has_hooks(),
            managed_transactions: contexts.lookup::<Init>("seam.core.init").await?.transaction_management_enabled,
        })
    }
}
