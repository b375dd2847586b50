//! From a path to a view and its parameters, and back.
//!
//! A URL is made from a pattern only if asking for it gives the same view and the same values. So
//! no value can change what a link means, whatever it holds.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;

use super::Routes;
use crate::config::{Config, Stage};
use crate::conversation::Settings;
use crate::diagnostic::{Problem, Problems};
use crate::pages::address::{encode_path, query_text};
use crate::pages::definition::Page;
use crate::pages::pattern::Pattern;
use crate::pages::run::{SEAM_ID, SEAM_PARENT_ID};
use crate::pages::{Address, Origin, Pairs, Scheme, ViewId, value_of};

impl Routes {
    pub(super) fn index_patterns(&mut self, settings: Option<&Settings>, problems: &mut Problems) {
        let with_patterns = self.pages.pages().filter(|page| !page.rewrites.is_empty());
        let mut pages: Vec<_> =
            with_patterns.filter_map(|page| Some((page.view().filter(|view| self.exists(view))?, page))).collect();
        pages.sort_by_key(|(_, page)| page.position);
        for (view, page) in pages {
            for mut pattern in page.rewrites.iter().cloned() {
                for name in &mut pattern.names {
                    match (name.as_str(), settings) {
                        (SEAM_ID, Some(settings)) => name.clone_from(&settings.id_parameter),
                        (SEAM_PARENT_ID, Some(settings)) => name.clone_from(&settings.parent_parameter),
                        _ => {}
                    }
                }
                self.rewrites.add(view.clone(), pattern);
            }
        }
        let at_root = self.rewrites.iter().find(|(_, pattern)| pattern.written == "/");
        if let Some((view, _)) = at_root.filter(|(view, _)| (self.reach.rewriting)("/", view)) {
            self.home = view.clone();
        }
        for warning in self.rewrites.iter().filter_map(|(view, pattern)| self.unusable(view, pattern)) {
            problems.push(warning);
        }
    }

    /// A warning, if the pattern fails even with values that nothing else could claim.
    fn unusable(&self, view: &ViewId, pattern: &Pattern) -> Option<Problem> {
        let path = pattern.fill(std::iter::repeat("~0~"));
        let hint = match self.declared_at(&path).or_else(|| Some(self.rewrites.read(&path)?.view)) {
            _ if !is_kept_in_transit(&path) => "browsers and proxies change a path with `//`, `.` or `..`".to_owned(),
            _ if !(self.reach.pages)(&path) => "static files, resources and health checks come first".to_owned(),
            Some(other) if other != *view => format!("the view `{other}` takes its addresses first"),
            _ => return None,
        };
        let problem = Problem::warning(format!("the pattern `{}` is never used", pattern.written));
        Some(problem.at(&pattern.place).with_hint(hint))
    }

    pub(super) fn check_schemes(&self, config: &Config, problems: &mut Problems) {
        let setting = |key| config.get::<String>(key).ok().flatten();
        let is = |key, word: &str| setting(key).is_some_and(|value| value.trim().eq_ignore_ascii_case(word));
        let is_fixed = is("server.scheme", "https");
        let is_only_tls = setting("tls.certificate").is_some_and(|file| !file.is_empty()) && !is("tls.http", "serve");
        let lacks_names = setting("server.names").is_none() && config.stage() == Stage::Production;
        let warning = |page: &Page| match page.scheme? {
            Scheme::Http if is_fixed => Some(
                Problem::warning("`scheme=\"http\"` is ignored, because `server.scheme` is `https`")
                    .with_hint("list the proxy in `server.proxies` instead, to serve both"),
            ),
            Scheme::Http if is_only_tls => Some(
                Problem::warning("`scheme=\"http\"` is ignored, because only HTTPS is served")
                    .with_hint("set `tls.http` to `serve` to serve both"),
            ),
            _ if !is_fixed && !is_only_tls && lacks_names => {
                Some(Problem::warning("a request can be sent on to this page's scheme only on `localhost`").with_hint(
                    "list the application's host names in `server.names`; behind a proxy, set `server.proxies` too",
                ))
            }
            _ => None,
        };
        if let Some(warning) = self.pages.pages().find_map(|page| Some(warning(page)?.at(&page.pattern_place))) {
            problems.push(warning);
        }
    }

    /// The view that a decoded path asks for, with the parameters that stand in the path.
    pub fn find(&self, path: &str) -> Option<Address> {
        let rewritten = self.rewrites.read(path).filter(|found| (self.reach.rewriting)(path, &found.view));
        rewritten
            .filter(|_| self.declared_at(path).is_none())
            .or_else(|| Some(Address::new(self.view_at(path)?, Vec::new())))
    }

    /// As [`Self::view_at`], but without the countless views that a wildcard's action stands for.
    fn declared_at(&self, path: &str) -> Option<ViewId> {
        self.view_at(path).filter(|view| self.templates.contains(view) || self.pages.exact(view).is_some())
    }

    /// What each of a view's patterns makes of a request's parameters. A missing one counts as `0`.
    pub fn rewritten_paths<'a>(&'a self, found: &'a Address, query: &'a str) -> impl Iterator<Item = String> + 'a {
        self.rewrites.of(&found.view).map(move |pattern| {
            let value = |name: &String| {
                let in_query = || form_urlencoded::parse(query.as_bytes()).find(|(own, _)| own == name);
                value_of(&found.query, name).map(Cow::from).or_else(|| Some(in_query()?.1)).unwrap_or("0".into())
            };
            let values: Vec<_> = pattern.names.iter().map(value).collect();
            pattern.fill(values.iter().map(|value| &**value))
        })
    }

    /// Where a URL leads, if it is the path of one of this application's pages.
    pub(in crate::pages) fn own_address(&self, url: &str) -> Option<Address> {
        let (url, fragment) = url.split_once('#').map_or((url, None), |(url, rest)| (url, Some(rest.to_owned())));
        let (path, query) = url.split_once('?').unwrap_or((url, ""));
        let path = percent_decode_str(path.strip_prefix(&self.base)?).decode_utf8().ok()?;
        let is_page = path.starts_with('/') && is_kept_in_transit(&path) && (self.reach.pages)(&path);
        let mut address = self.find(&path).filter(|_| is_page)?;
        address.query.extend(form_urlencoded::parse(query.as_bytes()).into_owned());
        Some(Address { fragment, ..address })
    }

    /// The address as a browser that is at `origin` must ask for it.
    pub fn url(&self, address: &Address, origin: &Origin) -> String {
        let (mut url, query) = self.url_and_query(address, origin);
        url.push_str(&query_text(&query));
        url.extend(address.fragment.iter().flat_map(|fragment| ["#", fragment]));
        url
    }

    /// The URL up to its query, and the parameters that are left for the query.
    pub fn url_and_query<'a>(&self, address: &'a Address, origin: &Origin) -> (String, Cow<'a, Pairs>) {
        let Address { view, query, .. } = address;
        let start = self.other_scheme(view, origin).and_then(|scheme| self.start(scheme, origin)).unwrap_or_default();
        if let Some((path, rest)) = self.rewrites.of(view).find_map(|pattern| self.rewrite(pattern, address)) {
            return (format!("{start}{}{}", self.base, encode_path(&path)), Cow::Owned(rest));
        }
        // A second slash at the start would name another host.
        let path = encode_path(view.as_str().trim_start_matches('/'));
        let suffix = if view.as_str() == "/" { "" } else { &self.suffix };
        let mut url = start;
        url.reserve(self.base.len() + view.as_str().len() + suffix.len() + 32);
        url.extend([&self.base, "/"].into_iter().chain(path).chain([suffix]));
        (url, Cow::Borrowed(query))
    }

    fn rewrite(&self, pattern: &Pattern, address: &Address) -> Option<(String, Pairs)> {
        let (mut moved, mut rest) = (Pairs::new(), address.query.clone());
        for name in &pattern.names {
            moved.push(rest.remove(rest.iter().position(|(other, _)| other == name)?));
        }
        let path = pattern.fill(moved.iter().map(|(_, value)| value.as_str()));
        let found = self.find(&path).filter(|_| is_kept_in_transit(&path) && (self.reach.pages)(&path))?;
        (found.view == address.view && found.query == moved).then_some((path, rest))
    }

    /// The scheme that a view asks for, unless the request has it.
    pub fn other_scheme(&self, view: &ViewId, origin: &Origin) -> Option<Scheme> {
        let current = origin.scheme.filter(|_| self.has_schemes)?;
        let view = if view.as_str() == "/" { &self.home } else { view };
        self.pages.stack(view).iter().rev().find_map(|page| page.scheme).filter(|wanted| *wanted != current)
    }

    /// The URL of a request's own path and query, with another scheme.
    pub fn with_scheme(&self, scheme: Scheme, origin: &Origin, path: &str, query: &Pairs) -> Option<String> {
        Some(format!("{}{}{}{}", self.start(scheme, origin)?, self.base, encode_path(path), query_text(query)))
    }

    /// The scheme, host and port of an address with the other scheme.
    pub fn start(&self, scheme: Scheme, origin: &Origin) -> Option<String> {
        let port = if scheme == Scheme::Https { self.pages.https_port } else { self.pages.http_port };
        Some(origin.host.as_ref()?.url(scheme, port.or(origin.other_port)))
    }
}

/// Browsers resolve `.` and `..` even when they are encoded, and proxies merge slashes.
fn is_kept_in_transit(path: &str) -> bool {
    !path.contains("//")
        && !path.contains(|c: char| c == '\\' || c.is_control())
        && !path.split('/').any(|segment| matches!(segment, "." | ".."))
}
