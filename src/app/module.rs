//! What one crate contributes to an application.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use actix_web::HttpResponse;
use actix_web::web::Bytes;
use futures_util::future::LocalBoxFuture;
use sea_orm::DatabaseConnection;
use sea_orm_migration::MigratorTrait;

use super::stores::Opener;
use crate::check::{Inspection, Knowledge};
use crate::config::Config;
use crate::container::{Context, Contexts, Function, Namespace, Scope, ScopeProvider};
use crate::diagnostic::{Problems, Result};
use crate::reflect::{Name, Reflect, Value};
use crate::state::Store;
use crate::text::Formatter;
use crate::web::http::{Provider, ResourceRequest};

/// Applies what is pending, and gives the names of those migrations.
pub(super) type Migrator = fn(&DatabaseConnection) -> LocalBoxFuture<'_, Result<Vec<String>>>;

/// The components under one Rust module, with the files and extensions that go with them.
///
/// A library makes one with [`module!`](crate::module!), and an application adds it with
/// [`App::with`](crate::App::with).
#[derive(Clone, Default)]
#[must_use = "a module does nothing until it is part of an `App`"]
pub struct Module {
    pub(crate) path: &'static str,
    pub(super) folder: Option<PathBuf>,
    pub(super) embedded: &'static [(&'static str, &'static [u8])],
    pub(super) given: BTreeMap<String, Bytes>,
    pub(super) settings: Vec<(String, String)>,
    pub(super) scopes: Vec<(Scope, ScopeProvider)>,
    pub(super) namespaces: Vec<Namespace>,
    pub(super) functions: Vec<(Name, Function)>,
    pub(super) providers: Vec<(String, Provider)>,
    pub(super) formatters: Vec<(String, Formatter)>,
    pub(super) migrators: Vec<Migrator>,
    pub(crate) knowledge: Knowledge,
    pub(super) stores: Vec<(String, Opener)>,
    /// The types that a test puts in the place of components, with their paths.
    #[cfg(feature = "testing")]
    pub(super) mocks: Vec<(std::any::TypeId, &'static str)>,
}

impl Module {
    /// The components under `module_path`, which is usually `module_path!()`, and no files.
    pub fn new(module_path: &'static str) -> Self {
        Self { path: module_path, ..Self::default() }
    }

    /// What `app!()` and `module!()` expand to: the project's folder, and the files embedded from
    /// it. An application with none embedded reads them from the folder when it starts.
    pub fn project(
        module_path: &'static str,
        folder: &str,
        embedded: &'static [(&'static str, &'static [u8])],
    ) -> Self {
        Self { folder: Some(folder.into()), embedded, ..Self::new(module_path) }
    }

    /// What `app!()` and `module!()` found in the crate's code.
    #[doc(hidden)]
    pub fn mentioning(mut self, mentions: &'static crate::container::spec::Mentions) -> Self {
        self.knowledge.mentions = Some(mentions);
        self
    }

    /// The framework's own components and files.
    pub(super) fn built_in() -> Self {
        Self { path: "seam", ..crate::module!() }
    }

    /// Adds a file, in place of any of the project's with that name: `pages.xml`, `components.xml`,
    /// `components.properties`, `seam.properties`, or one under `components/`, `templates/`,
    /// `messages/`, `static/`, `resources/` or `profiles/`.
    pub fn file(mut self, name: impl Into<String>, content: impl AsRef<[u8]>) -> Self {
        self.given.insert(name.into(), Bytes::copy_from_slice(content.as_ref()));
        self
    }

    /// Gives a setting a value. A library's value is a default, which any other source beats.
    pub fn set(mut self, key: impl Into<String>, value: impl ToString) -> Self {
        self.settings.push((key.into(), value.to_string()));
        self
    }

    /// Supplies a [`Scope::Custom`], or [`Scope::Process`]. `open` is called as each request begins,
    /// and gives the scope's context, or `None` if that request has none.
    pub fn scope(
        mut self,
        scope: Scope,
        open: impl Fn(&Contexts) -> Option<Arc<dyn Context>> + Send + Sync + 'static,
    ) -> Self {
        self.scopes.push((scope, Arc::new(open)));
        self
    }

    /// Declares a namespace whose elements in `components.xml` stand for this module's components.
    pub fn namespace(mut self, namespace: Namespace) -> Self {
        self.namespaces.push(Namespace { module: self.path, ..namespace });
        self
    }

    /// Adds a function to the expression language. Its name has a prefix, as in `shop:discount`.
    pub fn function<F>(
        mut self,
        name: &str,
        function: impl Fn(Contexts, Vec<Value>) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<Value>> + 'static,
    {
        self.functions
            .push((Name::new(name), Arc::new(move |contexts, arguments| Box::pin(function(contexts, arguments)))));
        self
    }

    /// Answers every request for `/seam/resource/NAME` and the addresses below it.
    ///
    /// An error of the kind `NotFound` or `EntityNotFound` gives 404, `BadRequest` 400, and
    /// `NotLoggedIn` or `Authorization` 403. Any other is logged and gives 500.
    pub fn resource<F>(mut self, name: &str, provider: impl Fn(ResourceRequest) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<HttpResponse>> + 'static,
    {
        self.providers.push((name.to_owned(), Arc::new(move |request| Box::pin(provider(request)))));
        self
    }

    /// Supplies a formatter of Seam Text, which `<s:formattedText>` and `<s:validateFormattedText>` choose with
    /// `formatter="name"`. The one named `default` is for the tags that choose none.
    pub fn text_formatter(mut self, name: &str, formatter: Formatter) -> Self {
        self.formatters.push((name.to_owned(), formatter));
        self
    }

    /// Tells the check of a variable that code sets by name, and of its type. [`Value`] stands for
    /// any type, and a final `*` in the name for any rest.
    ///
    /// It is needed only to have the variable's members checked, or where the code lies outside the
    /// crate's `src/`.
    pub fn variable<T: Reflect>(mut self, name: &str) -> Self {
        self.knowledge.variables.push((name.to_owned(), T::reflected_type()));
        self
    }

    /// Tells the check of an event that code outside the crate's `src/` raises. A final `*` in the
    /// name stands for any rest.
    pub fn event(mut self, name: &str) -> Self {
        self.knowledge.events.push(name.to_owned());
        self
    }

    /// Adds a check, which runs with the framework's own whenever the application's files are loaded.
    pub fn checked_by(mut self, check: impl Fn(&mut Inspection<'_>) + Send + Sync + 'static) -> Self {
        self.knowledge.checks.push(Arc::new(check));
        self
    }

    /// Has [`lint_with`](crate::check::lint_with) give `linter` the files whose names end with `suffix`,
    /// which is in lower case. It is told whether the file was asked for by name, and gives `None` for
    /// one that is not of its kind after all.
    pub fn linted_by(mut self, suffix: &'static str, linter: fn(&Path, bool) -> Option<Problems>) -> Self {
        self.knowledge.linters.push((suffix, linter));
        self
    }

    /// Offers a place to keep state, which the setting `state.store` can choose by this name.
    /// `open` is called at start-up, and only if it is chosen.
    pub fn store<S: Store, F>(mut self, name: &str, open: impl Fn(Config) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<S>> + 'static,
    {
        let opener: Opener = Arc::new(move |config| {
            let opening = open(config);
            Box::pin(async { Ok(Arc::new(opening.await?) as Arc<dyn Store>) })
        });
        self.stores.push((name.to_owned(), opener));
        self
    }

    /// Adds migrations of the main database, which are applied at start-up. Where an application
    /// has several migrators, each needs its own `migration_table_name`.
    pub fn migrations<M: MigratorTrait + 'static>(mut self) -> Self {
        self.migrators.push(|database| {
            Box::pin(async move {
                // Asking would make the table of applied migrations.
                if M::migrations().is_empty() {
                    return Ok(Vec::new());
                }
                let pending = M::get_pending_migrations(database).await?;
                M::up(database, None).await?;
                Ok(pending.iter().map(|migration| migration.name().to_owned()).collect())
            })
        });
        self
    }
}
