//! Mistakes in an application's files, gathered so that one run shows them all.

use std::fmt;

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

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST_EXCERPT: usize = 200;
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        write!(f, "{}: {}", if self.warning { "warning" } else { "error" }, self.what)?;
        if let Some(place) = &self.place
            && let Some(line) = place.excerpt().filter(|line| line.len() <= LONGEST_EXCERPT)
        {
            write!(f, "\n  | {}\n  | {:>2$}", line.replace('\t', " "), "^", place.column())?;
        }
        match &self.hint {
            Some(hint) => write!(f, "\n  hint: {hint}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Problem {}

/// Every problem that one run found, in the order found.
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

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, problem) in self.0.iter().enumerate() {
            write!(f, "{}{problem}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

// `unwrap` and `expect` print this form, and it should be as readable as the other.
impl fmt::Debug for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Problems {}
