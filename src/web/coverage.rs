//! Which requests a filter applies to: its `url-pattern`, `regex-url-pattern` and `disabled`.
//!
//! Paths come decoded and without the context path, as the router has them. A page has several
//! addresses, and a filter that guards one of them must guard them all.

use regex::{Regex, RegexBuilder};

use crate::container::{Component, Contexts};
use crate::diagnostic::{Problem, Problems};
use crate::pages::ViewId;
use crate::reflect::{Name, Reflect};

/// The default covers nothing.
#[derive(Clone, Default)]
pub(crate) struct Coverage {
    /// A path is covered if any of them matches it.
    patterns: Vec<Pattern>,
    /// The setting `view.suffix`.
    suffix: String,
}

#[derive(Clone)]
enum Pattern {
    All,
    Exact(String),
    /// `/x/*`, without the `/*`.
    Folder(String),
    Prefix(String),
    Extension(String),
    Regex(Regex),
}

impl Coverage {
    /// That of the filter with this full name, which covers nothing unless it is installed.
    pub async fn read(contexts: &Contexts, name: &str, problems: &mut Problems) -> Self {
        let container = contexts.container();
        let Some(filter) = container.component(&Name::new(name)) else { return Self::default() };
        let path = property(contexts, filter, "url-pattern", Pattern::path).await;
        let regex = property(contexts, filter, "regex-url-pattern", Pattern::regex).await;
        let disabled = property(contexts, filter, "disabled", |disabled: bool| Ok(disabled)).await;
        let mut patterns: Vec<_> = [path, regex].into_iter().filter_map(|read| problems.keep(read)?).collect();
        if problems.keep(disabled).flatten() == Some(true) {
            return Self::default();
        }
        if patterns.is_empty() {
            patterns.push(Pattern::All);
        }
        let suffix = container.config.get::<String>("view.suffix").ok().flatten().unwrap_or_default();
        Self { patterns, suffix: suffix.trim().trim_start_matches('*').to_owned() }
    }

    /// Whether it covers nothing, because the filter is disabled or not installed.
    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }

    pub fn covers(&self, path: &str) -> bool {
        self.patterns.iter().any(|pattern| pattern.matches(path))
    }

    /// Whether it covers any address of the view, so that `*.seam` covers `/hotel` too.
    pub fn covers_view(&self, view: &ViewId) -> bool {
        let mut endings = [".seam", ".xhtml", ".html", &self.suffix].into_iter();
        self.covers(view.as_str()) || (!self.is_empty() && endings.any(|end| self.covers(&format!("{view}{end}"))))
    }
}

/// One of a filter's properties, if it is set, as `parse` makes it.
async fn property<V: Reflect, T>(
    contexts: &Contexts,
    filter: &Component,
    name: &str,
    parse: impl FnOnce(V) -> Result<T, String>,
) -> Result<Option<T>, Problem> {
    let Some(written) = filter.filtering.get(&Name::new(name)) else { return Ok(None) };
    let value = contexts.evaluator(&[]).value(written).await.and_then(|value| value.to());
    value.map_err(|error| error.to_string()).and_then(parse).map(Some).map_err(|why| {
        let problem = Problem::error(format!("the property `{name}` of `{}`: {why}", filter.name));
        written.place().into_iter().fold(problem, Problem::at)
    })
}

impl Pattern {
    fn path(written: String) -> Result<Self, String> {
        let text = written.trim();
        let stem = text.strip_suffix('*');
        Ok(match (text.strip_prefix('*'), stem) {
            _ if matches!(text, "*" | "/*") => Self::All,
            (Some(end), _) if end.len() > 1 && end.starts_with('.') && !end.contains(['*', '/']) => {
                Self::Extension(end.to_owned())
            }
            _ if !text.starts_with('/') || stem.unwrap_or(text).contains('*') => {
                return Err(format!("`{text}` is not a pattern like `/admin/*`, `*.css` or `/login`"));
            }
            (_, Some(stem)) => match stem.strip_suffix('/') {
                Some(folder) => Self::Folder(folder.to_owned()),
                None => Self::Prefix(stem.to_owned()),
            },
            (_, None) => Self::Exact(text.to_owned()),
        })
    }

    fn regex(written: String) -> Result<Self, String> {
        let text = written.trim();
        if text.is_empty() {
            return Err("it is empty, so no path would match".to_owned());
        }
        // A decoded path can hold a line break, which must not get it past `.*`.
        let build = |text: &str| RegexBuilder::new(text).dot_matches_new_line(true).build();
        // Alone first, or `a)|(b` would close the group that anchors it.
        build(text).and_then(|_| build(&format!(r"\A(?:{text})\z"))).map(Self::Regex).map_err(|error| {
            let report = error.to_string();
            let cause = report.lines().last().unwrap_or_default().trim_start_matches("error: ");
            format!("`{text}` is not a regular expression: {cause}")
        })
    }

    fn matches(&self, path: &str) -> bool {
        match self {
            Self::All => true,
            Self::Exact(exact) => path == exact,
            Self::Folder(folder) => {
                path.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
            }
            Self::Prefix(prefix) => path.starts_with(prefix),
            Self::Extension(extension) => path.ends_with(extension),
            Self::Regex(regex) => regex.is_match(path),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_pattern_is_refused_or_matches_the_path_that_it_describes() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut accepted = 0;
        for _ in 0..5000 {
            let text: String = (0..random.usize(..6)).map(|_| ['/', '*', '.', 'a', 'é'][random.usize(..5)]).collect();
            let Ok(pattern) = Pattern::path(text.clone()) else { continue };
            assert!(text.matches('*').count() <= 1, "{text}");
            assert!(pattern.matches(&text.replace('*', "/x/y")), "{text}");
            accepted += 1;
        }
        assert!(accepted > 500);
    }
}
