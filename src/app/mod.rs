//! Puts an application together from its modules, starts it, and gives it a command line.
//!
//! Start-up has two halves. The check reads every file and setting, and needs no database or key.
//! The launch happens only if the check found no error.

mod application;
mod catalog;
mod check;
mod cli;
mod content;
mod files;
mod folder;
mod launch;
pub(crate) mod logging;
mod map;
mod module;
mod page_files;
mod profile;
mod reload;
mod seeding;
mod serve;
mod settings;
mod stores;
mod sweeper;
mod tls;

use std::ffi::OsString;
use std::io;
use std::net::TcpListener;
use std::process::ExitCode;
use std::sync::Arc;

use actix_web::HttpResponse;
use actix_web::dev::Server;
use sea_orm_migration::MigratorTrait;

pub use self::application::Application;
pub use self::catalog::{Catalog, Marked, ProjectFile};
pub(crate) use self::folder::is_stray;
pub use self::map::MapFormat;
pub use self::module::Module;
pub(crate) use self::settings::Surroundings;
use crate::check::Inspection;
use crate::container::{Clock, Context, Contexts, Namespace, Scope, SystemClock};
use crate::diagnostic::{Problems, Result};
use crate::reflect::{Reflect, Value};
use crate::state::Store;
use crate::text::Formatter;
use crate::web::http::ResourceRequest;

/// An application that has not started yet. [`app!`](crate::app!) makes one from a project.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     seam::app!().set("session.timeout", "2h").run()
/// }
/// ```
#[derive(Clone)]
#[must_use = "an application does nothing until it is run or started"]
pub struct App {
    own: Module,
    libraries: Vec<Module>,
    store: Option<Arc<dyn Store>>,
    host: Option<serve::Host>,
    pub(crate) clock: Arc<dyn Clock>,
}

impl App {
    /// The application whose own components and files are those of `module`.
    pub fn new(module: Module) -> Self {
        Self { own: module, libraries: Vec::new(), store: None, host: None, clock: Arc::new(SystemClock) }
    }

    /// Adds a library. Its files override the framework's and those of libraries added before it,
    /// and the application's override them all.
    pub fn with(mut self, library: Module) -> Self {
        self.libraries.push(library);
        self
    }

    /// Gives a setting a value. It beats `components.properties`, and gives way to the files in
    /// `config.dir`, the environment and `--set`.
    pub fn set(self, key: impl Into<String>, value: impl ToString) -> Self {
        Self { own: self.own.set(key, value), ..self }
    }

    /// Adds or replaces a file, as [`Module::file`] does.
    pub fn file(self, name: impl Into<String>, content: impl AsRef<[u8]>) -> Self {
        Self { own: self.own.file(name, content), ..self }
    }

    /// Supplies a scope, as [`Module::scope`] does.
    pub fn scope(
        self,
        scope: Scope,
        open: impl Fn(&Contexts) -> Option<Arc<dyn Context>> + Send + Sync + 'static,
    ) -> Self {
        Self { own: self.own.scope(scope, open), ..self }
    }

    /// Declares a namespace for `components.xml`, as [`Module::namespace`] does.
    pub fn namespace(self, namespace: Namespace) -> Self {
        Self { own: self.own.namespace(namespace), ..self }
    }

    /// Adds a function to the expression language, as [`Module::function`] does.
    pub fn function<F>(self, name: &str, function: impl Fn(Contexts, Vec<Value>) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<Value>> + 'static,
    {
        Self { own: self.own.function(name, function), ..self }
    }

    /// Adds a provider of resources, as [`Module::resource`] does.
    pub fn resource<F>(self, name: &str, provider: impl Fn(ResourceRequest) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<HttpResponse>> + 'static,
    {
        Self { own: self.own.resource(name, provider), ..self }
    }

    /// Supplies a formatter of Seam Text, as [`Module::text_formatter`] does.
    pub fn text_formatter(self, name: &str, formatter: Formatter) -> Self {
        Self { own: self.own.text_formatter(name, formatter), ..self }
    }

    /// Adds migrations of the main database, as [`Module::migrations`] does.
    pub fn migrations<M: MigratorTrait + 'static>(self) -> Self {
        Self { own: self.own.migrations::<M>(), ..self }
    }

    /// Tells the check of a variable, as [`Module::variable`] does.
    pub fn variable<T: Reflect>(self, name: &str) -> Self {
        Self { own: self.own.variable::<T>(name), ..self }
    }

    /// Tells the check of an event, as [`Module::event`] does.
    pub fn event(self, name: &str) -> Self {
        Self { own: self.own.event(name), ..self }
    }

    /// Adds a check, as [`Module::checked_by`] does.
    pub fn checked_by(self, check: impl Fn(&mut Inspection<'_>) + Send + Sync + 'static) -> Self {
        Self { own: self.own.checked_by(check), ..self }
    }

    /// Keeps sessions and conversations in `store`, in place of the one that `state.store` names.
    pub fn store(self, store: impl Store) -> Self {
        Self { store: Some(Arc::new(store)), ..self }
    }

    #[cfg(feature = "testing")]
    pub(crate) fn mock(mut self, id: std::any::TypeId, path: &'static str) -> Self {
        self.own.mocks.push((id, path));
        self
    }

    /// Has the command `serve` mount the application in an actix server of your own. `host` gets the
    /// started application and the open port. Make the server with `disable_signals`, since `serve`
    /// handles them and stops the application first.
    pub fn hosted_by(
        self,
        host: impl Fn(Application, TcpListener) -> io::Result<Server> + Send + Sync + 'static,
    ) -> Self {
        Self { host: Some(Arc::new(host)), ..self }
    }

    /// Every mistake in the application's files and settings, as the command `check` finds them. It
    /// opens no database.
    pub async fn check(self) -> Problems {
        self.configure(&Surroundings::Process(Vec::new())).problems().await
    }

    /// Starts the application without a server, for mounting in an actix application of your own.
    /// Settings come from every source but the command line, and warnings are logged.
    ///
    /// # Errors
    /// With every problem found, if any of them stops start-up.
    pub async fn start(self) -> Result<Application, Problems> {
        let mut configured = self.configure(&Surroundings::Process(Vec::new()));
        if let Ok(Some(_)) = tls::Tls::read(&configured.config) {
            let problem = crate::Problem::warning("the `tls` settings are ignored, because the host makes the server");
            configured.problems.push(problem);
        }
        let application = configured.check().await?.launch().await?;
        application.sweep_in_background().await?;
        Ok(application)
    }

    /// Does what the process's command line asks, which by default is to serve until interrupted.
    /// Call it from a `main` that is not async.
    pub fn run(self) -> ExitCode {
        self.run_with(std::env::args_os())
    }

    /// Like [`run`](Self::run), with these arguments. The first is the program's name.
    pub fn run_with(self, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
        cli::run(self, arguments.into_iter().map(Into::into).collect())
    }
}
