//! The first half of start-up: reads every file and setting, and reports all that is wrong.

use std::collections::HashMap;
use std::sync::Arc;

use super::content::{Loader, declares_components};
use super::files::Project;
use super::profile::Profile;
use super::settings::Configured;
use super::stores::Chosen;
use crate::config::{Config, Stage};
use crate::container::{Blueprint, Clock, Container, Context, Contexts, Declarations, Init, Scope, Variables, unwound};
use crate::diagnostic::{Error, Problem, Problems, Result};
use crate::view::Formatters;
use crate::web::http::{Chain, Options, Provider, Supply, is_plain};
use crate::{conversation, data, i18n, security};

/// An application in whose files and settings no error was found.
pub(crate) struct Checked {
    pub(super) container: Arc<Container>,
    pub(super) project: Arc<Project>,
    pub(super) profile: Profile,
    pub(super) options: Options,
    pub(super) supply: Supply,
    pub(super) site: Arc<crate::web::site::Site>,
    pub(super) providers: HashMap<String, Provider>,
    pub(super) store: Chosen,
    /// Whether other nodes use the same store.
    pub(super) is_shared: bool,
    pub(super) warnings: Problems,
}

impl Configured {
    /// The errors and warnings together.
    pub async fn problems(self) -> Problems {
        self.check().await.map_or_else(|problems| problems, |checked| checked.warnings)
    }

    pub async fn check(self) -> Result<Checked, Problems> {
        let Self { config, project, profile, store, clock, mut problems } = self;
        let project = Arc::new(project);
        // Before the files are read, so that an edit during start-up is not missed.
        let fingerprint = project.fingerprint();
        let container = Arc::new(assemble(&project, config, clock, &mut problems));
        container.services.insert(project.clone());
        let providers = providers(&project, &mut problems);

        let contexts = outside_requests(&container);
        let (debug, is_shared) = step(apply_init(&contexts), &mut problems).await.unwrap_or_default();
        let store = problems.keep(Chosen::new(store, &project, &container.config, is_shared));
        if debug && container.config.stage() == Stage::Production {
            let warning =
                Problem::warning("`debug` is on in the Production stage, so visitors see the details of errors");
            problems.push(warning.with_hint("set `debug` to false"));
        }
        if security::is_switched_off(&container) {
            let warning = Problem::warning("security is switched off, so everyone passes every check and restriction");
            problems.push(warning.with_hint("set `security.enabled` to true"));
        }
        container.services.insert(Arc::new(Chain::read(&contexts, &mut problems).await));
        step(security::users::check(&contexts), &mut problems).await;
        security::check_federation(&contexts, &mut problems).await;
        let options = step(Options::read(&contexts), &mut problems).await;
        let Some(settings) = step(conversation::Settings::read(&contexts), &mut problems).await else {
            project.quote(&mut problems);
            return Err(problems);
        };
        container.services.insert(Arc::new(settings));

        let base = options.as_ref().map(|options| options.base.clone()).unwrap_or_default();
        let loader = Loader { container: container.clone(), project: project.clone(), base, debug };
        let content = loader.load(&mut problems).await;
        let would_reload = debug && container.config.stage() == Stage::Development;
        if would_reload && is_shared {
            problems.push(Problem::warning(
                "files are not reloaded, because `distributable` nodes must all serve the same ones",
            ));
        }
        match options.zip(store).filter(|_| !problems.has_errors()) {
            Some((options, store)) => {
                let site = content.site.clone();
                let supply = loader.supply(content, (would_reload && !is_shared).then_some(fingerprint));
                Ok(Checked {
                    container,
                    project,
                    profile,
                    options,
                    supply,
                    site,
                    providers,
                    store,
                    is_shared,
                    warnings: problems,
                })
            }
            None => Err(problems),
        }
    }
}

pub(super) fn assemble(project: &Project, config: Config, clock: Arc<dyn Clock>, problems: &mut Problems) -> Container {
    let scopes: Vec<_> = project.modules().flat_map(|module| module.scopes.clone()).collect();
    let supplied: Vec<Scope> = scopes.iter().map(|(scope, _)| *scope).collect();
    for scope in supplied.iter().filter(|scope| !matches!(scope, Scope::Custom(_) | Scope::Process)) {
        problems.push(
            Problem::error(format!("a module cannot supply the built-in scope {scope}"))
                .with_hint("use `Scope::Custom`"),
        );
    }
    let namespaces: Vec<_> = project.modules().flat_map(|module| module.namespaces.clone()).collect();
    let mut declarations = Declarations::default();
    for file in project.read(declares_components, problems) {
        let type_name = file.name.rsplit('/').next().and_then(|name| name.strip_suffix(".component.xml"));
        if type_name.is_none() && file.name != "components.xml" {
            problems.push(file.ignored("a file in `components/` is named like `Cart.component.xml`"));
        } else if let Some(root) = file.xml(problems) {
            declarations.read(&root, type_name, &config, &namespaces, &supplied, problems);
        }
    }
    #[cfg(feature = "testing")]
    project.own.mocks.iter().for_each(|(id, path)| declarations.mock(*id, path, problems));
    let added = project.modules().flat_map(|module| module.functions.clone());
    let blueprint = Blueprint {
        modules: project.modules().map(|module| module.path).collect(),
        declarations,
        aspects: data::ASPECTS.into_iter().chain(conversation::ASPECTS).chain(security::ASPECTS).collect(),
        functions: security::functions().into_iter().chain([i18n::function()]).chain(added).collect(),
        scopes,
        config,
        clock,
    };
    let container = blueprint.assemble(problems);
    let formatters: Formatters = project.modules().flat_map(|module| module.formatters.clone()).collect();
    container.services.insert(Arc::new(formatters));
    container.services.insert(Arc::new(security::GUARD));
    container
}

fn providers(project: &Project, problems: &mut Problems) -> HashMap<String, Provider> {
    let all = || project.modules().flat_map(|module| &module.providers);
    for (name, _) in all().filter(|(name, _)| !is_plain(name)) {
        problems.push(
            Problem::error(format!("`{name}` cannot be the name of a resource"))
                .with_hint("use letters, digits and `-._~`"),
        );
    }
    all().cloned().collect()
}

/// Contexts in which built-in components can be read before there is a store or a database.
pub(super) fn outside_requests(container: &Arc<Container>) -> Contexts {
    let empty = |scope| (scope, Arc::<Variables>::default() as Arc<dyn Context>);
    Contexts::new(container.clone(), [Scope::Event, Scope::Conversation, Scope::Session].map(empty))
}

/// Settles `init` against the settings and the stage, and gives `debug` and `distributable`.
pub(super) async fn apply_init(contexts: &Contexts) -> Result<(bool, bool)> {
    const NAME: &str = "seam.core.init";
    let (config, init) = (&contexts.container().config, contexts.lookup::<Init>(NAME).await?);
    let distributable = config.get("distributable")?.unwrap_or(init.distributable);
    let debug = config.get("debug")?.or(init.debug).unwrap_or(config.stage() == Stage::Development);
    let security_enabled = config.get("security.enabled")?.unwrap_or(init.security_enabled);
    if !security_enabled {
        security::switch_off(contexts.container());
    }
    let settled = Init { debug: Some(debug), distributable, security_enabled, ..init };
    contexts.set(Scope::Application, NAME, settled).await?;
    Ok((debug, distributable))
}

/// Notes a step's error or panic as a problem, unless that problem is already known.
pub(super) async fn step<T>(work: impl Future<Output = Result<T>>, problems: &mut Problems) -> Option<T> {
    let failure = match unwound(work).await {
        Ok(value) => return Some(value),
        Err(error) => as_problem(&error),
    };
    // A bad setting has been reported already, perhaps against a narrower type.
    let subject = |problem: &Problem| problem.what().split(" must be ").next().map(str::to_owned);
    if !problems.iter().any(|known| subject(known) == subject(&failure)) {
        problems.push(failure);
    }
    None
}

pub(super) fn as_problem(error: &Error) -> Problem {
    error
        .find::<Problem>()
        .cloned()
        .unwrap_or_else(|| error.places().into_iter().take(1).fold(Problem::error(error.to_string()), Problem::at))
}
