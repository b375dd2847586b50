//! Chooses where state is kept, and checks that several nodes could share it.

use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::files::Project;
use crate::config::Config;
use crate::data::Database;
use crate::diagnostic::{Error, Problem, Result, suggest};
use crate::state::{Choice, Store};

pub(super) type Opener = Arc<dyn Fn(Config) -> LocalBoxFuture<'static, Result<Arc<dyn Store>>> + Send + Sync>;

/// A store that is chosen but not yet open.
pub(super) enum Chosen {
    Database,
    Memory,
    Given(Arc<dyn Store>),
    Offered(Opener),
}

impl Chosen {
    /// `given` is the one from `App::store`.
    pub fn new(
        given: Option<Arc<dyn Store>>,
        project: &Project,
        config: &Config,
        is_shared: bool,
    ) -> Result<Self, Problem> {
        let name = config.get::<String>("state.store")?.unwrap_or_default().trim().to_lowercase();
        let offered = || project.modules().flat_map(|module| &module.stores);
        let chosen = match (given, name.as_str(), offered().filter(|(offer, _)| offer.to_lowercase() == name).last()) {
            (Some(store), ..) => Self::Given(store),
            (None, "database", _) => Self::Database,
            (None, "memory", _) => Self::Memory,
            (None, _, Some((_, opener))) => Self::Offered(opener.clone()),
            (None, _, None) => {
                let source = config.origin("state.store").unwrap_or_default();
                let hint = suggest(&name, offered().map(|(offer, _)| offer.as_str()).chain(["database", "memory"]));
                let what = format!("the setting `state.store` from {source} is `{name}`, which no module offers");
                return Err(Problem::error(what).with_hint(hint));
            }
        };
        if is_shared && matches!(chosen, Self::Memory) {
            let problem = Problem::error("`distributable` needs a store that the nodes share, and `memory` is not one");
            return Err(problem.with_hint("set `state.store` to `database`"));
        }
        Ok(chosen)
    }

    pub async fn open(&self, config: &Config, database: &Database, is_shared: bool) -> Result<Choice> {
        Ok(match self {
            Self::Memory => Choice::Memory,
            // It lasts no longer than memory does, and has no second connection to read state with.
            Self::Database if database.is_in_memory() && !is_shared => Choice::Memory,
            _ if database.is_in_memory() => return Err(Error::msg("it needs a database that is not in memory")),
            Self::Database => Choice::Database,
            Self::Given(store) => Choice::Other(store.clone()),
            Self::Offered(opener) => Choice::Other(opener(config.clone()).await?),
        })
    }
}
