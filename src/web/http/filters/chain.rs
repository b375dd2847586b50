//! Finds the application's filters at start-up, with what each covers.

use super::order::{self, Member};
use super::{FilterSpec, authentication, cache_control, encoding};
use crate::component;
use crate::container::{Component, Contexts, Scope};
use crate::diagnostic::{Problem, Problems, Result};
use crate::reflect::{Name, Reflect};
use crate::web::coverage::Coverage;

/// Outermost first. The application's filters come after them.
pub(super) const BUILT_IN: [&str; 5] = [
    LOGGING,
    "seam.web.authenticationFilter",
    "seam.web.characterEncodingFilter",
    "seam.web.multipartFilter",
    "seam.web.cacheControlFilter",
];

/// These act within a page's lifecycle, and so inside the whole chain.
pub(super) const IN_PAGES: [&str; 3] =
    ["seam.web.exceptionFilter", "seam.web.redirectFilter", "seam.web.rewriteFilter"];

const LOGGING: &str = "seam.web.loggingFilter";

/// `<web:logging-filter>`, which puts the user's name on a request's log records. It only decides
/// which fields the request's span has, so it costs no stage.
#[component(name = "seam.web.loggingFilter", scope = application, precedence = built_in)]
#[derive(Default)]
struct LoggingFilter;

#[derive(Default)]
pub(crate) struct Chain {
    /// The filters that are not disabled, outermost first.
    pub(super) stages: Vec<Stage>,
    pub(in crate::web::http) logging: Coverage,
}

pub(super) struct Stage {
    pub name: Name,
    pub coverage: Coverage,
    pub spec: &'static FilterSpec,
}

impl Chain {
    pub async fn read(contexts: &Contexts, problems: &mut Problems) -> Self {
        let container = contexts.container();
        let filters: Vec<_> = container.components().filter_map(|filter| Some((filter, spec_of(filter)?))).collect();
        let members = filters.iter().map(|(filter, spec)| Member::new(filter, spec.name)).collect();
        let mut stages = Vec::new();
        for name in order::arrange(members, problems) {
            let Some((filter, spec)) = filters.iter().find(|(filter, _)| filter.name == name) else { continue };
            if filter.scope != Scope::Application {
                let problem = Problem::error(format!("the filter `{name}` cannot have the {} scope", filter.scope));
                problems.push(problem.at(&filter.place).with_hint("a filter is in the APPLICATION scope"));
                continue;
            }
            let coverage = Coverage::read(contexts, name.as_str(), problems).await;
            if !coverage.is_empty() {
                problems.keep(check(contexts, filter, authentication::AuthenticationFilter::kind).await);
                problems.keep(check(contexts, filter, cache_control::CacheControlFilter::header).await);
                problems.keep(check(contexts, filter, encoding::CharacterEncodingFilter::decoding).await);
                stages.push(Stage { name, coverage, spec });
            }
        }
        Self { stages, logging: Coverage::read(contexts, LOGGING, problems).await }
    }

    pub fn is_empty(&self) -> bool {
        self.stages.is_empty()
    }
}

fn spec_of(component: &Component) -> Option<&'static FilterSpec> {
    component.filter_marker()?;
    inventory::iter::<FilterSpec>().find(|spec| (spec.ty)().info().is_some_and(|info| info.id == component.info.id))
}

/// If the filter is a `T`, tries out the method that reads its properties.
async fn check<T: Reflect, U>(
    contexts: &Contexts,
    filter: &Component,
    read: fn(&T) -> Result<U>,
) -> Result<(), Problem> {
    if filter.info.id != std::any::TypeId::of::<T>() {
        return Ok(());
    }
    let read = async { read(&*contexts.instance_of(filter).await?.value().share()?).map(drop) };
    read.await.map_err(|error| Problem::error(format!("the filter `{}`: {error}", filter.name)).at(&filter.place))
}
