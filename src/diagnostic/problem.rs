//! Mistakes in an application's files, gathered so that one run shows them all.

use std::collections::HashSet;

use super::Place;

/// A mistake in the application's own files or settings, found before it serves a request.
#[derive(Clone, Debug)]
pub struct Problem {
    what: String,
    place: Option<Place>,
    hint: Option<String>,
    warning: bool,
}

impl Problem {
    /// A mistake that stops start-up.
    pub fn error(what: impl Into<String>) -> Self {
        Self { what: what.into(), place: None, hint: None, warning: false }
    }

    /// Something that is ignored or looks wrong, but does not stop start-up.
    pub fn warning(what: impl Into<String>) -> Self {
        Self { warning: true, ..Self::error(what) }
    }

    /// Says where it is.
    pub fn at(mut self, place: &Place) -> Self {
        self.place = Some(place.clone());
        self
    }

    /// Says what to do about it.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into()).filter(|hint| !hint.is_empty());
        self
    }

    /// Hints at the known name that is closest to `written`, or lists them if they are few.
    pub fn suggesting<S: AsRef<str>>(self, written: &str, known: impl IntoIterator<Item = S>) -> Self {
        self.with_hint(super::suggest(written, known))
    }

    /// What is wrong.
    pub fn what(&self) -> &str {
        &self.what
    }

    /// Where it is, unless it comes from outside any file.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// Whether the application can start in spite of it.
    pub fn is_warning(&self) -> bool {
        self.warning
    }
}

impl std::error::Error for Problem {}

/// Every problem that one run found.
#[derive(Clone, Default)]
pub struct Problems(Vec<Problem>);

impl Problems {
    /// Adds one.
    pub fn push(&mut self, problem: Problem) {
        self.0.push(problem);
    }

    /// Whether any of them stops start-up.
    pub fn has_errors(&self) -> bool {
        self.0.iter().any(|problem| !problem.warning)
    }

    /// Whether there are none, warnings included.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each of them.
    pub fn iter(&self) -> impl Iterator<Item = &Problem> {
        self.0.iter()
    }

    /// Puts them in the order of their files and lines, and drops those that are there twice.
    pub(crate) fn tidy(&mut self) {
        let spot = |problem: &Problem| problem.place().map(|at| (at.file().to_owned(), at.line(), at.column()));
        let mut seen = HashSet::new();
        self.0.retain(|problem| seen.insert((spot(problem), problem.what.clone())));
        self.0.sort_by_cached_key(spot);
    }

    /// Notes the problem of a step that failed, so that the caller can go on to the next.
    pub(crate) fn keep<T>(&mut self, step: Result<T, Problem>) -> Option<T> {
        step.map_err(|problem| self.push(problem)).ok()
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self(vec![problem])
    }
}

impl std::error::Error for Problems {}
