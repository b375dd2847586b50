//! In development, loads the project's files again at the first request after an edit.
//!
//! An edit takes effect whole or not at all. Until all files load, the last good container stays in
//! place and every page shows the problems.

use std::collections::BTreeMap;
use std::sync::Arc;

use tokio::sync::Mutex;

use super::check::{apply_init, as_problem, assemble, outside_requests, step};
use super::content::{Loader, declares_components};
use super::files::{Fingerprint, Project};
use super::settings::is_properties;
use crate::config::read_properties;
use crate::container::{Component, Container, Scope};
use crate::conversation::{self, Work};
use crate::data::Databases;
use crate::diagnostic::{Problem, Problems, Result};
use crate::security;
use crate::state::Records;
use crate::web::http::{Content, Supply};

/// The modules whose components are read once, for what outlives a container.
const READ_AT_START_UP: [&str; 3] = ["seam::data::components::", "seam::data::filter::", "seam::web::"];

impl Loader {
    /// `first` was loaded from files with this fingerprint. Without one, it is never reloaded.
    pub fn supply(self, first: Content, fingerprint: Option<Fingerprint>) -> Supply {
        let first = Arc::new(first);
        let Some(seen) = fingerprint else {
            return Box::new(move || Box::pin(std::future::ready(first.clone())));
        };
        let settings = settings_of(&self.project, &mut Problems::default());
        let state = State { assembled_from: Some(declarations(&seen)), seen, content: first.clone() };
        let watcher = Arc::new(Watcher { first: self, settings, state: Mutex::new(state) });
        Box::new(move || {
            let (watcher, first) = (watcher.clone(), first.clone());
            // A task of its own, so that a client that disconnects cannot stop a reload half-way.
            Box::pin(async move { actix_web::rt::spawn(watcher.current()).await.unwrap_or(first) })
        })
    }
}

struct Watcher {
    /// With the container that the application started with.
    first: Loader,
    /// What the files of settings said then.
    settings: BTreeMap<String, String>,
    state: Mutex<State>,
}

struct State {
    seen: Fingerprint,
    /// The files that the latest container was made from, unless it failed to start.
    assembled_from: Option<Fingerprint>,
    content: Arc<Content>,
}

impl Watcher {
    async fn current(self: Arc<Self>) -> Arc<Content> {
        let mut state = self.state.lock().await;
        let now = self.first.project.fingerprint();
        if now == state.seen {
            return state.content.clone();
        }
        let mut problems = Problems::default();
        let mut loaded = self.reload(&now, &mut state.assembled_from, &mut problems).await;
        if problems.has_errors() {
            tracing::error!("no page is served until this is put right:\n{problems}");
            // What is not a page may still need a site that works.
            loaded.site = state.content.site.clone();
            loaded.broken = Some(self.first.inspector().broken(&problems));
        } else {
            problems.iter().for_each(|warning| tracing::warn!("{warning}"));
            tracing::info!("reloaded the project's files");
        }
        (state.seen, state.content) = (now, Arc::new(loaded));
        state.content.clone()
    }

    async fn reload(
        &self,
        now: &Fingerprint,
        assembled_from: &mut Option<Fingerprint>,
        problems: &mut Problems,
    ) -> Content {
        if settings_of(&self.first.project, problems) != self.settings && !problems.has_errors() {
            problems.push(needs_restart("a file of settings has changed"));
        }
        let (old, declared) = (self.first.container.latest(), Some(declarations(now)));
        let is_new = *assembled_from != declared;
        let container = if is_new { self.assemble(&old, problems).await } else { old.clone() };
        let content = Loader { container: container.clone(), ..self.first.clone() }.load(problems).await;
        if problems.has_errors() {
            return content;
        }
        let started = async {
            if is_new {
                *assembled_from = None;
                self.replace(&old, &container).await?;
                *assembled_from = declared;
            }
            Work::detached(&container, async |contexts| {
                contexts.announce("seam.postReInitialization", Vec::new()).await
            })
            .await
        };
        if let Err(error) = started.await {
            problems.push(as_problem(&error.context("the application cannot start again")));
        }
        content
    }

    /// As start-up does, but without touching what is running.
    async fn assemble(&self, old: &Container, problems: &mut Problems) -> Arc<Container> {
        let new = Arc::new(assemble(&self.first.project, old.config.clone(), old.clock.clone(), problems));
        new.services.insert(self.first.project.clone());
        let contexts = outside_requests(&new);
        let init = step(apply_init(&contexts), problems).await;
        if let Some(settings) = step(conversation::Settings::read(&contexts), problems).await {
            new.services.insert(Arc::new(settings));
        }
        if problems.has_errors() {
            return new;
        }
        if init != Some((true, false)) {
            problems.push(needs_restart("`debug` or `distributable` has changed"));
        }
        for component in old.differences(&new).filter(|component| is_read_at_start_up(component)) {
            problems.push(needs_restart(&format!("`{}` has changed", component.name)));
        }
        new
    }

    async fn replace(&self, old: &Arc<Container>, new: &Arc<Container>) -> Result<()> {
        new.services.insert(old.services.get::<Databases>()?);
        new.services.insert(old.services.get::<Records>()?);
        let hand_over = Work::detached(old, async |contexts| {
            contexts.hand_over(new).await;
            Ok(())
        });
        let handed = hand_over.await;
        self.first.container.set_latest(new.clone());
        handed?;
        let start = Work::detached(new, async |contexts| {
            security::migrate(&contexts, &new.services.get::<Databases>()?.main).await?;
            security::check_configuration(&contexts).await?;
            security::check_permissions(&contexts).await?;
            security::users::check(&contexts).await?;
            contexts.start(Scope::Application).await
        });
        start.await
    }
}

fn is_read_at_start_up(component: &Component) -> bool {
    component.is_filter() || READ_AT_START_UP.iter().any(|module| component.info.path.starts_with(module))
}

fn needs_restart(why: &str) -> Problem {
    Problem::error(format!("{why}, which needs a restart")).with_hint("start the application again, or undo the edit")
}

fn declarations(files: &Fingerprint) -> Fingerprint {
    files.iter().filter(|(name, _)| declares_components(name)).map(|(name, state)| (name.clone(), *state)).collect()
}

fn settings_of(project: &Project, problems: &mut Problems) -> BTreeMap<String, String> {
    let files = project.read_own(is_properties, problems);
    let properties = files.iter().filter_map(|file| problems.keep(read_properties(&file.text()))).flatten();
    properties.map(|property| (property.key, property.value)).collect()
}
