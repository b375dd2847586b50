//! The error page: what went wrong, where, and what the contexts held.

use serde::Serialize;

use super::Inspector;
use super::excerpt::Excerpt;
use super::values::Variables;
use crate::container::Contexts;
use crate::diagnostic::{Error, Problem, Problems};

const MOST_PLACES: usize = 8;
const MOST_PROBLEMS: usize = 50;

/// What a request's contexts held when it failed, before they were rolled back.
#[derive(Clone, Default, Serialize)]
pub(crate) struct Scene(Vec<Held>);

#[derive(Clone, Serialize)]
struct Held {
    scope: String,
    variables: Variables,
}

impl Scene {
    pub fn of(contexts: &Contexts) -> Self {
        let held =
            |(scope, context)| Held { scope: format!("{scope}").to_lowercase(), variables: Variables::of(context) };
        Self(contexts.active().map(held).collect())
    }
}

#[derive(Serialize)]
struct Page {
    title: String,
    status: u16,
    findings: Vec<Finding>,
    left_out: usize,
    causes: Vec<String>,
    contexts: Scene,
}

#[derive(Serialize)]
struct Finding {
    what: String,
    is_warning: bool,
    hint: String,
    excerpts: Vec<Excerpt>,
}

impl Inspector {
    /// The page for an error that nothing handled.
    pub(in crate::web) fn failure(&self, status: u16, error: &Error, contexts: &Scene) -> String {
        let (causes, problem) = (error.causes(), error.find::<Problem>());
        let mut places = error.places();
        places.dedup_by_key(|place| (place.file(), place.line()));
        let places = problem.and_then(Problem::place).into_iter().chain(places).take(MOST_PLACES);
        let finding = Finding {
            what: error.to_string(),
            is_warning: false,
            hint: String::new(),
            excerpts: places.map(|place| Excerpt::of(place, &self.roots)).collect(),
        };
        let causes = if causes.len() > 1 { causes.into_iter().map(|cause| cause.text).collect() } else { Vec::new() };
        let title = "The request failed".to_owned();
        self.render(
            "failure.html",
            &Page { title, status, findings: vec![finding], left_out: 0, causes, contexts: contexts.clone() },
        )
    }

    /// The page that stands in for all others while the project's files cannot be loaded.
    pub fn broken(&self, problems: &Problems) -> String {
        let mut all: Vec<&Problem> = problems.iter().collect();
        all.sort_by_key(|problem| problem.is_warning());
        let finding = |problem: &&Problem| Finding {
            what: problem.what().to_owned(),
            is_warning: problem.is_warning(),
            hint: problem.hint().unwrap_or_default().to_owned(),
            excerpts: problem.place().map(|place| Excerpt::of(place, &self.roots)).into_iter().collect(),
        };
        let page = Page {
            title: "The edited files cannot be loaded".to_owned(),
            status: 500,
            findings: all.iter().take(MOST_PROBLEMS).map(finding).collect(),
            left_out: all.len().saturating_sub(MOST_PROBLEMS),
            causes: Vec::new(),
            contexts: Scene::default(),
        };
        self.render("failure.html", &page)
    }
}
