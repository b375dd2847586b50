//! The second half of start-up: the key, the store, the databases and the startup components.

use std::path::PathBuf;
use std::sync::Arc;

use super::Application;
use super::application::shut_down;
use super::check::{Checked, as_problem, outside_requests};
use crate::container::{Scope, unwound};
use crate::conversation::Work;
use crate::data::Databases;
use crate::diagnostic::{Problem, Problems, Result};
use crate::security;
use crate::state::{Keys, MemoryStore, Records};
use crate::web::http::Gateway;

impl Checked {
    pub async fn launch(self) -> Result<Application, Problems> {
        let records = match self.open().await {
            Ok(records) => records,
            Err(problem) => {
                shut_down(&self.container).await;
                let mut problems = self.warnings;
                problems.push(problem);
                return Err(problems);
            }
        };
        self.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        let gateway = Gateway::new(self.container.clone(), self.options, self.supply, self.providers, &records.keys);
        Ok(Application::new(self.container, gateway, self.warnings))
    }

    /// Brings the database up to date and does no more. Gives the names of what it applied.
    pub(super) async fn migrate_only(&self) -> Result<Vec<String>, Problem> {
        let databases = self.databases().await?;
        let applied = self.migrate(&databases).await;
        databases.close().await;
        applied
    }

    async fn open(&self) -> Result<Arc<Records>, Problem> {
        let container = &self.container;
        let keys = Keys::load(&container.config, &self.data_dir()?)?;
        let store = self.store.clone().unwrap_or_else(|| Arc::new(MemoryStore::default()));
        let records = Arc::new(Records::new(store, keys, container.clock.clone(), &container.config)?);
        container.services.insert(records.clone());
        let databases = Arc::new(self.databases().await?);
        container.services.insert(databases.clone());
        for name in self.migrate(&databases).await? {
            tracing::info!("applied the migration {name}");
        }
        let started = Work::detached(container, async |contexts| {
            security::check_configuration(&contexts).await?;
            contexts.start(Scope::Application).await?;
            contexts.announce("seam.postInitialization", Vec::new()).await
        });
        started.await.map_err(|error| as_problem(&error.context("the application cannot start")))?;
        Ok(records)
    }

    fn data_dir(&self) -> Result<PathBuf, Problem> {
        Ok(self.container.config.get("data.dir")?.unwrap_or_default())
    }

    async fn databases(&self) -> Result<Databases, Problem> {
        Databases::open(&outside_requests(&self.container), &self.data_dir()?).await
    }

    async fn migrate(&self, databases: &Databases) -> Result<Vec<String>, Problem> {
        let mut applied = Vec::new();
        for module in self.project.modules() {
            for migrator in &module.migrators {
                let names = unwound(migrator(&databases.main.writer)).await;
                applied
                    .extend(names.map_err(|error| {
                        Problem::error(format!("a migration of `{}` failed: {error}", module.path))
                    })?);
            }
        }
        Ok(applied)
    }
}
