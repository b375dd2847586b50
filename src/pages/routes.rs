//! The page definitions joined with the application's settings, components and templates.

mod urls;

use std::collections::HashSet;

use super::definition::{ConversationChange, Lookup, Mentions, Page, ViewPattern, ViewRef};
use super::handlers::Handlers;
use super::rewrites::Rewrites;
use super::{Pages, PagesComponent, Pairs, Reach, ViewId, value_of};
use crate::container::{Container, Contexts};
use crate::conversation::Natural;
use crate::data::Converter;
use crate::diagnostic::{Error, ErrorKind, Place, Problem, Problems, suggest};
use crate::el::Expression;
use crate::reflect::Name;

/// All that is fixed about an application's views and the ways between them.
pub(crate) struct Routes {
    pub pages: Pages,
    pub(super) handlers: Handlers,
    /// Whether a page may show what went wrong.
    pub(super) debug: bool,
    pub(super) reach: Reach,
    rewrites: Rewrites,
    has_schemes: bool,
    templates: HashSet<ViewId>,
    home: ViewId,
    /// The view that OpenID providers send users back to, if there are any.
    pub(super) openid: Option<ViewId>,
    base: String,
    suffix: String,
}

impl Routes {
    /// `templates` are the views that have one, and `base` is the context path.
    pub async fn new(
        contexts: &Contexts,
        mut pages: Pages,
        templates: HashSet<ViewId>,
        base: &str,
        reach: Reach,
        debug: bool,
        problems: &mut Problems,
    ) -> Self {
        let container = contexts.container();
        let configured = PagesComponent::read(contexts, problems).await;
        pages.http_port = configured.http_port.or(pages.http_port);
        pages.https_port = configured.https_port.or(pages.https_port);
        pages.login_view = configured.login_view_id.map(ViewRef::of).or(pages.login_view);
        pages.no_conversation_view = configured.no_conversation_view_id.map(ViewRef::of).or(pages.no_conversation_view);

        let mut setting = |key| problems.keep(container.config.get::<String>(key)).flatten();
        let (home, suffix) = (setting("home-view"), setting("view.suffix").unwrap_or_default());
        let suffix = suffix.trim().trim_start_matches('*').to_owned();
        if !suffix.is_empty()
            && !suffix.strip_prefix('.').is_some_and(|rest| rest.chars().all(|c| c.is_ascii_alphanumeric()))
        {
            problems.push(Problem::error("`view.suffix` must be a dot with letters or digits, such as `.seam`"));
        }
        let home = ViewId::new(home.as_deref().unwrap_or("/home").trim());
        let has_schemes = pages.pages().any(|page| page.scheme.is_some());
        let mut routes = Self {
            pages,
            handlers: Handlers::default(),
            debug,
            reach,
            rewrites: Rewrites::default(),
            has_schemes,
            templates,
            home,
            openid: container.component(&Name::stored("seam.security.openid")).map(|_| ViewId::new("/openid")),
            base: base.to_owned(),
            suffix,
        };
        routes.index_patterns(container.services.find().as_deref(), problems);
        routes.check_schemes(&container.config, problems);
        routes.check(container, problems);
        routes.handlers = Handlers::new(std::mem::take(&mut routes.pages.exceptions), container, problems);
        routes
    }

    fn check(&self, container: &Container, problems: &mut Problems) {
        self.pages.expressions().into_iter().for_each(|expression| container.check_functions(expression, problems));
        if let Some(page) =
            self.pages.pages().find(|page| page.login_required.is_some() && self.pages.login_view.is_none())
        {
            let problem = Problem::error("this page requires a login, but there is no login view");
            problems.push(problem.at(&page.pattern_place).with_hint("add `login-view-id=\"/login\"` to `<pages>`"));
        }
        if self.openid.as_ref().is_some_and(|view| self.pages.exact(view).is_none() && !self.has_template(view)) {
            let problem = Problem::warning("nothing says what follows a login at a provider");
            problems.push(problem.with_hint("give `<page view-id=\"/openid\">` a navigation in pages.xml"));
        }
        let mut naturals: Vec<_> = self.pages.pages().flat_map(|page| &page.natural).collect();
        for control in self.pages.controls() {
            let ConversationChange::Begin { natural, pageflow, .. } = &control.change else { continue };
            naturals.extend(natural);
            if let Some((name, place)) = pageflow {
                problems.push(
                    Problem::error(format!("there is no pageflow `{name}`"))
                        .at(place)
                        .with_hint("pageflows are not supported yet"),
                );
            }
        }
        for (name, place) in naturals.into_iter().filter(|(name, _)| !self.pages.naturals.contains_key(name)) {
            let hint = match suggest(name, self.pages.naturals.keys()) {
                none if none.is_empty() => format!("add `<conversation name=\"{name}\" …/>` to `<pages>`"),
                hint => hint,
            };
            problems.push(Problem::error(format!("there is no conversation `{name}`")).at(place).with_hint(hint));
        }
        for param in self.pages.pages().flat_map(|page| &page.params) {
            if let Some(Lookup::Id(id, place)) = &param.converter {
                problems.keep(converter_named(container, id, place));
            }
            if let Some(Lookup::Id(id, place)) = &param.validator {
                problems.keep(component_named(container, "validator", id, place));
            }
        }
    }

    /// The view that has this path as its own address. A request goes by [`Self::find`], which knows patterns too.
    pub fn view_at(&self, path: &str) -> Option<ViewId> {
        let view = match path {
            "" | "/" => self.home.clone(),
            _ => ViewId::new(path.strip_suffix(&self.suffix).unwrap_or(path)),
        };
        self.exists(&view).then_some(view)
    }

    /// Logs an error that nothing handles, and gives the status and text to answer with.
    pub fn last_resort(&self, error: &Error) -> (u16, String) {
        use ErrorKind::{ConcurrentRequestTimeout, LockTimeout, Unavailable};
        tracing::error!("{error:?}");
        let status =
            if matches!(error.kind(), Unavailable | ConcurrentRequestTimeout | LockTimeout) { 503 } else { 500 };
        (status, if self.debug { format!("{error:?}") } else { String::new() })
    }

    /// Why [`Self::view_at`] found nothing.
    pub fn not_found(&self, path: &str) -> Error {
        const LONGEST_QUOTE: usize = 200;
        let what = match path {
            "" | "/" => format!("there is no `templates/{}`; write it, or set `home-view`", self.home.template()),
            _ => format!("there is no view {:?}", &path[..path.floor_char_boundary(LONGEST_QUOTE)]),
        };
        Error::new(ErrorKind::NotFound, what)
    }

    pub fn has_template(&self, view: &ViewId) -> bool {
        view.is_servable() && self.templates.contains(view)
    }

    /// A view needs no template if it has a page action to leave it by.
    pub fn exists(&self, view: &ViewId) -> bool {
        let acts = |page: &&Page| {
            !page.actions.is_empty() && !matches!(&page.pattern, ViewPattern::Prefix(all) if all.len() <= 1)
        };
        view.is_servable()
            && (self.templates.contains(view) || self.is_openid(view) || self.pages.stack(view).iter().any(acts))
    }

    /// Whether OpenID providers send users back to this view. It needs no template, and no login.
    pub fn is_openid(&self, view: &ViewId) -> bool {
        self.openid.as_ref() == Some(view)
    }

    /// All that the pages and the handlers of errors mention.
    pub fn mentions(&self) -> Mentions<'_> {
        Mentions::of(&self.pages, self.handlers.all())
    }

    /// The path that a link or redirect to a view asks for, unless a pattern rewrites it.
    pub fn path_of(&self, view: &ViewId) -> String {
        format!("{view}{}", self.suffix)
    }

    /// Whether a request for this path is for the pages, and not for a file, a resource or a health check.
    pub fn is_for_pages(&self, path: &str) -> bool {
        (self.reach.pages)(path)
    }

    /// The context path.
    pub fn base(&self) -> &str {
        &self.base
    }

    pub fn has_parameters(&self, view: &ViewId) -> bool {
        self.pages.stack(view).iter().any(|page| !page.params.is_empty())
    }

    /// The natural conversation that a view takes part in.
    pub fn natural(&self, view: &ViewId) -> Option<&Natural> {
        self.pages.natural(view)
    }

    /// The natural id that a view's parameters hold.
    pub fn natural_id(&self, view: &ViewId, parameters: &Pairs) -> Option<String> {
        let natural = self.natural(view)?;
        value_of(parameters, &natural.parameter).filter(|value| !value.is_empty()).map(|value| natural.id(value))
    }

    pub fn requires_token(&self, view: &ViewId) -> bool {
        self.pages.stack(view).iter().rev().find_map(|page| page.token_required).unwrap_or(true)
    }

    pub(super) fn requires_conversation(&self, view: &ViewId) -> bool {
        self.pages.stack(view).iter().any(|page| page.conversation_required)
    }
}

impl ViewRef {
    pub(super) fn of(expression: Expression) -> Self {
        match (expression.as_literal(), expression.place()) {
            (Some(text), Some(place)) => Self::Fixed(ViewId::new(text), place.clone()),
            _ => Self::Computed(expression),
        }
    }
}

/// A standard converter, or else a component that is one.
pub(crate) fn converter_named(container: &Container, id: &str, place: &Place) -> Result<Converter, Problem> {
    Converter::named(id)
        .filter(|_| container.ids_of("converter").all(|own| *own != Name::new(id)))
        .map_or_else(|| component_named(container, "converter", id, place).map(Converter::Component), Ok)
}

/// The expression that gives a component, which is to serve as `role`.
pub(crate) fn component_named(
    container: &Container,
    role: &str,
    id: &str,
    place: &Place,
) -> Result<Expression, Problem> {
    let what = match container.serving(role, id) {
        Some(component) if container.may_serve(component, role) => {
            return Expression::parse(&format!("#{{{}}}", component.name), place);
        }
        Some(_) => format!("the component `{id}` is no {role}"),
        None => format!("there is no {role} `{id}`"),
    };
    let (own, standard) = (container.names_of(role), if role == "converter" { &Converter::STANDARD[..] } else { &[] });
    let near = suggest(id, own.iter().map(String::as_str).chain(standard.iter().copied()));
    let hint = match suggest(id, &own) {
        _ if near.ends_with('?') => near,
        none if none.is_empty() => format!("name a component that is marked `{role}`"),
        listed if standard.is_empty() => listed,
        listed => format!("{listed}, or a standard converter such as `integer`"),
    };
    Err(Problem::error(what).at(place).with_hint(hint))
}
