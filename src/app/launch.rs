//! The second half of start-up: the key, the store, the databases and the startup components.

use std::path::PathBuf;
use std::sync::Arc;

use super::Application;
use super::application::shut_down;
use super::check::{Checked, as_problem, outside_requests};
use super::seeding::{self, Occasion};
use crate::container::{Scope, unwound};
use crate::conversation::Work;
use crate::data::{Databases, sqlite_url};
use crate::diagnostic::{Error, Problem, Problems, Result};
use crate::security;
use crate::state::{Keys, Records, StartUpLock};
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
    pub(super) async fn migrate_only(&self, occasion: Occasion) -> Result<Vec<String>, Problem> {
        let databases = self.databases().await?;
        let migrated = async {
            let choice = self.store.open(&self.container.config, &databases.main, self.is_shared).await;
            let own = async { Records::migrate(choice?, &databases.main).await };
            own.await.map_err(unusable_store)?;
            self.migrate(&databases, occasion).await
        };
        let applied = alone(&databases, migrated).await;
        databases.close().await;
        applied
    }

    async fn open(&self) -> Result<Arc<Records>, Problem> {
        let config = &self.container.config;
        if self.is_shared && config.get::<String>("secret.key")?.is_none() {
            let problem = Problem::error("`distributable` needs `secret.key`, with the same value on every node");
            return Err(problem.with_hint("`openssl rand -base64 32` makes a good one"));
        }
        let keys = Keys::load(config, &self.data_dir()?)?;
        let databases = Arc::new(self.databases().await?);
        self.container.services.insert(databases.clone());
        alone(&databases, self.start(&databases, keys)).await
    }

    async fn start(&self, databases: &Databases, keys: Keys) -> Result<Arc<Records>, Problem> {
        let (container, config) = (&self.container, &self.container.config);
        let opened = async {
            let choice = self.store.open(config, &databases.main, self.is_shared).await?;
            Records::open_store(choice, &databases.main, self.is_shared, keys, container.clock.clone(), config).await
        };
        let records = Arc::new(opened.await.map_err(unusable_store)?);
        container.services.insert(records.clone());
        for name in self.migrate(databases, Occasion::Start).await? {
            tracing::info!("applied the migration {name}");
        }
        let started = Work::detached(container, async |contexts| {
            security::check_configuration(&contexts).await?;
            security::check_permissions(&contexts).await?;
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
        let (folder, url) = (self.data_dir()?, self.container.config.get::<String>("database.url")?);
        if url.is_some_and(|url| url.starts_with(&sqlite_url(&folder.join("")))) {
            // If it fails, so does opening the file, with a better message.
            std::fs::create_dir_all(&folder).ok();
        }
        Databases::open(&outside_requests(&self.container), &folder).await
    }

    async fn migrate(&self, databases: &Databases, occasion: Occasion) -> Result<Vec<String>, Problem> {
        let import = self.profile.prepare(&databases.main, occasion).await?;
        security::migrate(&outside_requests(&self.container), &databases.main).await.map_err(unusable_store)?;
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
        if let Some(script) = import {
            seeding::run(&databases.main, script).await?;
        }
        Ok(applied)
    }
}

fn unusable_store(error: Error) -> Problem {
    as_problem(&error.context("the state store cannot be opened"))
}

/// Of several nodes that start at once, one at a time migrates and runs its startup components.
async fn alone<T>(databases: &Databases, work: impl Future<Output = Result<T, Problem>>) -> Result<T, Problem> {
    let failed = |error: Error| as_problem(&error.context("the database cannot be locked for start-up"));
    let lock = StartUpLock::acquire(&databases.main).await.map_err(failed)?;
    let done = work.await;
    let released = lock.release().await.map_err(failed);
    done.and_then(|done| released.map(|()| done))
}
