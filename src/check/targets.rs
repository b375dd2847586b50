//! Checks where links, redirects and the outcomes that start with `/` lead.

use std::collections::HashSet;

use super::names::Missing;
use super::navigation::Ways;
use super::types::{Kind, Types};
use crate::container::spec::MethodSpec;
use crate::diagnostic::{Place, Problem, Problems};
use crate::el::Expression;
use crate::pages::{Address, ViewId};
use crate::reflect::{Name, Type};

impl Ways<'_> {
    /// Where a browser is sent. Besides a view, that may be a file, a resource or a pattern's address.
    pub fn check_target(&self, written: &str, place: &Place, problems: &mut Problems) {
        self.target(written, "", false).into_iter().for_each(|problem| problems.push(problem.at(place)));
    }

    /// The argument of `Redirect::to`.
    pub fn check_redirect(&self, written: &str, place: &Place, problems: &mut Problems) {
        if !written.contains('?') {
            return self.check_target(written, place, problems);
        }
        let problem = Problem::warning(format!("the query in `{written}` is taken for a part of the view id"));
        problems.push(problem.at(place).with_hint("add each parameter with `.param(name, value)`"));
    }

    /// An outcome that starts with `/` is a redirect. `types` are what the action may return.
    pub fn check_outcomes(&self, action: &Expression, types: &Types, problems: &mut Problems) {
        let Some(place) = action.place() else { return };
        let origin =
            if action.as_literal().is_some() { String::new() } else { format!(", which `{action}` can return") };
        for kind in types.kinds() {
            let Kind::Words(words) = kind else { continue };
            let found =
                words.iter().filter(|word| word.starts_with('/')).filter_map(|it| self.target(it, &origin, false));
            found.for_each(|problem| problems.push(problem.at(place)));
        }
    }

    /// A method that no file names may be an action whose button is not written yet, or no action at all.
    pub fn check_unused(&self, method: &MethodSpec, named: &HashSet<Name>, problems: &mut Problems) {
        let name = Name::new(method.name);
        let gives_value = method.markers.iter().any(|marker| matches!(marker.name, "factory" | "unwrap"));
        let is_text = matches!((method.returns)().present(), Type::Text | Type::Any);
        if method.exposed && is_text && !gives_value && name.property().is_none() && !named.contains(&name) {
            let origin = format!(", which `{}` can return", method.name);
            let found = method.paths.iter().filter_map(|path| self.target(path, &origin, true));
            found.for_each(|problem| problems.push(problem.at(&method.place)));
        }
    }

    /// `origin` ends the message.
    fn target(&self, written: &str, origin: &str, is_in_doubt: bool) -> Option<Problem> {
        let view = Address::parse(written).view;
        let path = self.routes.path_of(&view);
        if self.has_view(&view) {
            return None;
        }
        if view.is_servable() && !self.routes.is_for_pages(&path) {
            return self.file(written, &path, origin, is_in_doubt);
        }
        let is_rewritten = view.is_servable() && self.routes.find(&path).is_some();
        self.no_view(format!("there is no view `{view}`{origin}"), &view, is_in_doubt).filter(|_| !is_rewritten)
    }

    /// `path` is what the browser will ask for.
    fn file(&self, written: &str, path: &str, origin: &str, is_in_doubt: bool) -> Option<Problem> {
        let name = path.strip_prefix("/static/").filter(|name| !self.assets.contains(name))?;
        let wanted = written.trim_start_matches('/').strip_prefix("static/").unwrap_or_default();
        if self.assets.contains(&wanted) {
            let problem = Problem::warning(format!("`{written}` is taken for a view id, and so leads to `{path}`"));
            return Some(problem.with_hint("use `<redirect url>` or `asset(path=…)`")).filter(|_| !is_in_doubt);
        }
        let what = format!("there is no file `{name}` in `static/`{origin}");
        Missing { what, written: name, is_in_doubt, advice: "" }.judge(self.assets)
    }

    pub fn has_view(&self, view: &ViewId) -> bool {
        self.routes.view_at(view.as_str()).is_some() || view.is_debug_page()
    }

    pub fn no_view(&self, what: String, view: &ViewId, is_in_doubt: bool) -> Option<Problem> {
        let advice = format!("its template would be `templates/{}`", view.template());
        Missing { what, written: view.as_str(), is_in_doubt, advice: &advice }.judge(&self.names)
    }
}
