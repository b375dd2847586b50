//! Makes the map of a site.
//!
//! What many pages share is drawn once: a wildcard's rules, a layout's links, and where a guard or an
//! error leads.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use indexmap::{IndexMap, IndexSet};

use super::boundaries::Methods;
use super::{Boundary, Edge, Map, Node, NodeKind};
use crate::container::spec::Marker;
use crate::el::Expression;
use crate::pages::definition::{Destination, Effects, ErrorResponse, Navigation, Page, RedirectTo, ViewRef};
use crate::pages::{Address, ViewId};
use crate::reflect::same_word;
use crate::view::{Offer, Target};
use crate::web::site::Site;

/// What the causes that share an edge have in common: its ends, whether it is automatic, and its boundaries.
type Way = (usize, usize, bool, Vec<Boundary>);

struct Survey<'a> {
    site: &'a Site,
    methods: Methods<'a>,
    nodes: IndexMap<(String, NodeKind), Node>,
    edges: IndexMap<Way, IndexSet<String>>,
    /// The navigations that an action has led to.
    drawn: HashSet<*const Navigation>,
}

/// How a transition starts.
#[derive(Clone, Default)]
struct Trigger {
    from: usize,
    cause: String,
    is_automatic: bool,
    boundaries: Vec<Boundary>,
}

impl Map {
    pub fn of(site: &Site) -> Self {
        let methods = Methods::of(&site.container);
        let mut survey =
            Survey { site, methods, nodes: IndexMap::new(), edges: IndexMap::new(), drawn: HashSet::new() };
        let (routes, pages) = (&site.routes, &site.routes.pages);
        let named = pages.pages().filter_map(Page::view).cloned();
        let views: BTreeSet<ViewId> =
            site.views.ids().into_iter().chain(named).filter(|view| routes.exists(view)).collect();
        for view in routes.view_at("/").iter().chain(&views) {
            survey.page(view);
        }
        survey.offers(&views);
        pages.pages().for_each(|page| survey.entry(page));
        survey.guards(&views);
        survey.errors();
        let edge = |((from, to, is_automatic, boundaries), causes): (Way, IndexSet<String>)| {
            // One that has no words of its own needs some beside others.
            let blank = (causes.len() > 1).then_some(if is_automatic { "always" } else { "a link" });
            let words = |cause: String| if cause.is_empty() { blank.map(str::to_owned) } else { Some(cause) };
            Edge { from, to, is_automatic, boundaries, causes: causes.into_iter().filter_map(words).collect() }
        };
        Self { nodes: survey.nodes.into_values().collect(), edges: survey.edges.into_iter().map(edge).collect() }
            .in_reading_order()
    }
}

impl Survey<'_> {
    fn node(&mut self, name: &str, kind: NodeKind) -> usize {
        let entry = self.nodes.entry((name.to_owned(), kind));
        let index = entry.index();
        entry.or_insert_with(|| Node { name: one_line(name), kind, notes: Vec::new(), needs_conversation: false });
        index
    }

    fn page(&mut self, view: &ViewId) -> usize {
        let view = self.site.routes.view_at(view.as_str()).unwrap_or_else(|| view.clone());
        self.node(view.as_str(), NodeKind::Page)
    }

    fn view(&mut self, view: &ViewRef) -> usize {
        match view {
            ViewRef::Fixed(view, _) => self.page(view),
            ViewRef::Computed(expression) => self.node(expression.text(), NodeKind::Elsewhere),
        }
    }

    /// `None` for the current view.
    fn redirect(&mut self, to: &RedirectTo) -> Option<usize> {
        match to {
            RedirectTo::CurrentView => None,
            RedirectTo::View(view) => Some(self.view(view)),
            RedirectTo::Url(url) => Some(self.node(url.text(), NodeKind::Elsewhere)),
        }
    }

    fn edge(&mut self, mut trigger: Trigger, to: usize) {
        trigger.boundaries.dedup();
        let (cause, key) = (one_line(&trigger.cause), (trigger.from, to, trigger.is_automatic, trigger.boundaries));
        self.edges.entry(key).or_default().insert(cause);
    }

    fn automatic(&mut self, from: usize, cause: &str, boundary: Option<Boundary>, to: usize) {
        let boundaries = boundary.into_iter().collect();
        self.edge(Trigger { from, cause: cause.to_owned(), is_automatic: true, boundaries }, to);
    }

    /// The links and buttons. A template that several views use is a node of its own.
    fn offers(&mut self, views: &BTreeSet<ViewId>) {
        let site = self.site;
        let mut users = BTreeMap::<String, Vec<&ViewId>>::new();
        for view in views {
            for template in site.views.reach(&view.template()) {
                users.entry(template.to_string()).or_default().push(view);
            }
        }
        for (template, offers) in site.views.offers() {
            let Some(users) = users.get(template) else { continue };
            let from = match users[..] {
                [only] => self.page(only),
                _ => {
                    let shared = self.node(template, NodeKind::Group);
                    self.nodes[shared].notes.push(format!("on {} pages", users.len()));
                    shared
                }
            };
            offers.iter().for_each(|offer| self.offer(from, users[0], offer));
        }
    }

    /// `here` is a view that shows it.
    fn offer(&mut self, from: usize, here: &ViewId, offer: &Offer) {
        let cause = offer.action.as_ref().map(bare).unwrap_or_default();
        let boundaries = offer.propagation.map(Boundary::from).into_iter().collect();
        let trigger = Trigger { from, cause, is_automatic: false, boundaries };
        let here = Some(here).filter(|_| self.nodes[from].kind == NodeKind::Page);
        let (view, stay) = match &offer.target {
            Target::Here => (here, from),
            Target::View(view) => (Some(view), self.page(view)),
            Target::Computed => (None, self.node("a computed view", NodeKind::Elsewhere)),
        };
        match &offer.action {
            Some(action) => self.act(trigger, action, if offer.is_submit { here } else { view }, stay),
            None if stay != from || !trigger.boundaries.is_empty() => self.edge(trigger, stay),
            None => {}
        }
    }

    /// Follows an action that runs in `view`, and ends at `stay` unless a rule says otherwise.
    fn act(&mut self, mut trigger: Trigger, action: &Expression, view: Option<&ViewId>, stay: usize) {
        if let Some(path) = action.as_literal().filter(|outcome| outcome.starts_with('/')) {
            let to = self.page(&Address::parse(path).view);
            trigger.cause = trigger.cause.replacen(path, "", 1);
            return self.edge(trigger, to);
        }
        let pages = &self.site.routes.pages;
        let stack = view.map_or_else(|| pages.stack(&ViewId::new("")), |view| pages.stack(view));
        let is_for =
            |navigation: &&Navigation| navigation.from_action.as_ref().is_some_and(|from| from.same_action(action));
        let found = stack.into_iter().rev().find_map(|page| {
            let general = || page.navigations.iter().find(|navigation| navigation.from_action.is_none());
            let outcome_fits = |navigation: &&Navigation| rules(navigation, Some(action)).next().is_some();
            Some((page, page.navigations.iter().find(is_for).or_else(general).filter(outcome_fits)?))
        });
        match found {
            // The wildcard's own node has this rule.
            Some((page, navigation))
                if page.view().is_none()
                    && is_for(&navigation)
                    && stay == trigger.from
                    && trigger.boundaries.is_empty() => {}
            Some((page, navigation)) => {
                self.drawn.extend(page.view().map(|_| std::ptr::from_ref(navigation)));
                self.navigation(&trigger, Some(action), navigation, stay);
            }
            None => {
                trigger.boundaries.extend(self.methods.boundary(action, |_| true));
                self.edge(trigger, stay);
            }
        }
    }

    fn navigation(&mut self, start: &Trigger, action: Option<&Expression>, navigation: &Navigation, stay: usize) {
        let certain = navigation.rules.iter().filter(|rule| rule.condition.is_none() && navigation.evaluate.is_none());
        let named: Vec<&str> = certain.filter_map(|rule| Some(&*rule.if_outcome.as_ref()?.0)).collect();
        for (outcome, qualifier, effects) in rules(navigation, action) {
            let mut trigger = Trigger { cause: format!("{}{qualifier}", start.cause), ..start.clone() };
            let is_possible = |listed: &str| match outcome {
                Some(outcome) => same_word(listed, outcome),
                None => {
                    !std::ptr::eq(effects, &navigation.otherwise) || !named.iter().any(|one| same_word(listed, one))
                }
            };
            trigger.boundaries.extend(action.and_then(|action| self.methods.boundary(action, is_possible)));
            trigger.boundaries.extend(effects.conversation.as_ref().map(Boundary::from));
            let to = match &effects.destination {
                Some(Destination::Redirect(redirect)) => self.redirect(&redirect.to),
                Some(Destination::Render { view: Some(view), .. }) => Some(self.view(view)),
                _ => None,
            };
            self.edge(trigger, to.unwrap_or(stay));
        }
    }

    /// A `<page>`: what it does on arrival, and the rules that no link or button led to.
    fn entry(&mut self, page: &Page) {
        if page.view().is_none()
            && page.actions.is_empty()
            && page.navigations.is_empty()
            && page.conversation.is_none()
        {
            return;
        }
        let from = match page.view() {
            Some(view) => self.page(view),
            None => self.node(&page.pattern.to_string(), NodeKind::Group),
        };
        if let Some(control) = &page.conversation {
            let note = format!("[{}] on arrival{}", Boundary::from(control), condition(control.condition.as_ref()));
            self.nodes[from].notes.push(one_line(&note));
        }
        for action in &page.actions {
            let cause = format!("{}{}", bare(&action.execute), condition(action.condition.as_ref()));
            self.act(
                Trigger { from, cause, is_automatic: true, ..Trigger::default() },
                &action.execute,
                page.view(),
                from,
            );
        }
        for navigation in &page.navigations {
            if !self.drawn.contains(&std::ptr::from_ref(navigation)) {
                let action = navigation.from_action.as_ref();
                let cause = action.map_or_else(|| "any action".to_owned(), bare);
                self.navigation(&Trigger { from, cause, ..Trigger::default() }, action, navigation, from);
            }
        }
    }

    fn guards(&mut self, views: &BTreeSet<ViewId>) {
        let pages = &self.site.routes.pages;
        for view in views {
            let (node, stack) = (self.page(view), pages.stack(view));
            // The login view is open even if a wildcard covers it.
            let is_login = matches!(&pages.login_view, Some(ViewRef::Fixed(login, _)) if login == view);
            let is_login = is_login || self.site.routes.is_openid(view);
            let logins = || stack.iter().flat_map(|page| &page.login_required).filter(|_| !is_login);
            let is_always = logins().any(|condition| condition.as_literal().is_some());
            let access = match (logins().next().is_some(), stack.iter().any(|page| page.restrict.is_some())) {
                (true, true) if is_always => "login required, restricted",
                (true, false) if is_always => "login required",
                (true, false) => "open to anonymous users at times",
                (_, true) => "restricted",
                (false, false) => "open to anonymous users",
            };
            self.nodes[node].notes.insert(0, access.to_owned());
            self.nodes[node].needs_conversation = stack.iter().any(|page| page.conversation_required);
        }
        for page in pages.pages() {
            let Some(view) = &page.no_conversation_view else { continue };
            let kind = if page.view().is_some() { NodeKind::Page } else { NodeKind::Group };
            let (from, to) = (self.node(&page.pattern.to_string(), kind), self.view(view));
            self.automatic(from, "no conversation", None, to);
        }
        for (name, view) in [("not logged in", &pages.login_view), ("no conversation", &pages.no_conversation_view)] {
            if let Some(view) = view {
                let (from, to) = (self.node(name, NodeKind::Group), self.view(view));
                self.automatic(from, "", None, to);
            }
        }
    }

    fn errors(&mut self) {
        let site = self.site;
        for (class, handler) in site.routes.written_handlers() {
            if let ErrorResponse::Redirect(redirect) = &handler.response {
                let from = self.node("an error", NodeKind::Group);
                let to = self.redirect(&redirect.to).unwrap_or(from);
                let class = class.and_then(|class| class.rsplit('.').next()).unwrap_or("any other");
                self.automatic(from, class, handler.conversation.as_ref().map(|_| Boundary::Cancel), to);
            }
        }
        for error in site.container.errors.declared() {
            let Some(marker) = Marker::find(error.markers, "redirect") else { continue };
            let from = self.node("an error", NodeKind::Group);
            let to = match marker.get("view_id") {
                Some(view) if view.contains("#{") => self.node(view, NodeKind::Elsewhere),
                Some(view) => self.page(&ViewId::new(view)),
                None => from,
            };
            self.automatic(from, error.name, marker.flag("end").then_some(Boundary::Cancel), to);
        }
    }
}

/// Each rule that the action can meet: the action's outcome if it names one, the words that tell it
/// from the others, and what it does.
fn rules<'n>(
    navigation: &'n Navigation,
    action: Option<&'n Expression>,
) -> impl Iterator<Item = (Option<&'n str>, String, &'n Effects)> {
    let literal = action.and_then(Expression::as_literal).filter(|_| navigation.evaluate.is_none());
    let rules = navigation.rules.iter().filter_map(move |rule| {
        let (written, when) = (rule.if_outcome.as_ref().map(|(text, _)| &**text), condition(rule.condition.as_ref()));
        let words = match (written, &navigation.evaluate, literal) {
            (Some(written), _, Some(literal)) if written != literal => return None,
            (Some(written), Some(subject), _) => format!(" if {} is {written}", bare(subject)),
            (Some(written), None, None) => format!(" = {written}"),
            _ => String::new(),
        };
        Some((written.filter(|_| navigation.evaluate.is_none()), words + &when, &rule.effects))
    });
    let (otherwise, words) = (&navigation.otherwise, if navigation.rules.is_empty() { "" } else { " otherwise" });
    let acts = otherwise.destination.is_some() || otherwise.conversation.is_some();
    rules.chain(acts.then(|| (None, words.to_owned(), otherwise)))
}

/// Without `#{` and `}`.
fn bare(expression: &Expression) -> String {
    let inside = expression.node().and_then(|_| expression.text().trim().get(2..)?.strip_suffix('}'));
    inside.unwrap_or(expression.text()).to_owned()
}

fn condition(condition: Option<&Expression>) -> String {
    condition.map(|condition| format!(" if {}", bare(condition))).unwrap_or_default()
}

fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}
