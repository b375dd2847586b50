//! Checks that each view that is named exists, and that each rule in `pages.xml` can ever apply.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::expressions::{Locals, NoLocals, Typer};
use super::names::Missing;
use super::outcomes::{Meant, Plain};
use super::types::Types;
use super::variables::Variables;
use crate::diagnostic::{Place, Problem, Problems, misspelling_of};
use crate::el::{Expression, Role};
use crate::pages::definition::{Navigation, Page, ViewPattern};
use crate::pages::{Address, Routes, ViewId};
use crate::reflect::{Name, same_word};
use crate::view::outline::Landing;
use crate::view::{ERROR_PAGE, Views};

/// An action that a user or a page can run, with what it may return.
type Offer<'a> = (&'a Expression, &'a Types);

pub(super) struct Ways<'a> {
    pub routes: &'a Routes,
    /// The names of the files under `static/`.
    pub assets: &'a [&'a str],
    /// Every view that has a template or an entry of its own.
    known: BTreeSet<ViewId>,
    /// Those of them that can be asked for.
    pub names: Vec<String>,
}

impl<'a> Ways<'a> {
    pub fn new(routes: &'a Routes, views: &Views, assets: &'a [&'a str]) -> Self {
        let own = routes.pages.pages().filter_map(Page::view).cloned();
        let known: BTreeSet<ViewId> = views.ids().into_iter().filter(ViewId::is_servable).chain(own).collect();
        let names = known.iter().filter(|view| routes.exists(view)).map(ViewId::to_string).collect();
        Self { routes, assets, known, names }
    }

    /// `written` may have a query.
    pub fn check_view(&self, written: &str, place: &Place, problems: &mut Problems) {
        let view = Address::parse(written).view;
        if !self.has_view(&view) {
            self.missing(format!("there is no view `{view}`"), &view, place, problems);
        }
    }

    fn missing(&self, what: String, view: &ViewId, place: &Place, problems: &mut Problems) {
        self.no_view(what, view, false).into_iter().for_each(|problem| problems.push(problem.at(place)));
    }

    /// `commands` has what each template's commands may return.
    pub fn check_pages(
        &self,
        variables: &Variables<'_>,
        views: &Views,
        commands: &HashMap<&str, Vec<Types>>,
        problems: &mut Problems,
    ) {
        let pages = &self.routes.pages;
        let mut typer = Typer::new(variables, &NoLocals, problems);
        let mut of_page =
            |page: &Page| page.actions.iter().map(|action| typer.check(&action.execute, Role::Action)).collect();
        let actions: HashMap<usize, Vec<Types>> = pages.pages().map(|page| (page.position, of_page(page))).collect();
        let acts = |page: &'a Page| page.actions.iter().map(|action| &action.execute).zip(&actions[&page.position]);
        let offers = |template: &str| {
            views.outlines()[template].commands.iter().zip(commands.get(template).into_iter().flatten())
        };

        let (mut anywhere, mut aimed) = (Vec::new(), HashMap::<ViewId, Vec<Offer<'_>>>::new());
        let of_errors = views.reach(ERROR_PAGE);
        for template in views.outlines().keys() {
            for (command, types) in offers(template) {
                self.check_outcomes(&command.action, types, problems);
                match &command.on {
                    Landing::View(view) => {
                        let view = self.routes.view_at(Address::parse(view).view.as_str());
                        view.into_iter().for_each(|view| aimed.entry(view).or_default().push((&command.action, types)));
                    }
                    Landing::Current if !of_errors.contains(&template.as_str()) => {}
                    Landing::Current | Landing::Computed => anywhere.push((&command.action, types)),
                }
            }
        }
        let mut offered: HashMap<usize, Vec<Offer<'_>>> = HashMap::new();
        let (mut seen, mut plain) = (HashSet::new(), Plain::default());
        anywhere.iter().for_each(|(action, _)| plain.add(action, pages.pages()));
        for view in &self.known {
            let stack = pages.stack(view);
            let own = views.reach(&view.template()).into_iter().flat_map(offers);
            let own = own.filter(|(command, _)| matches!(command.on, Landing::Current));
            let mut here: Vec<Offer<'_>> = own.map(|(command, types)| (&command.action, types)).collect();
            here.extend(aimed.get(view).into_iter().flatten().copied().chain(stack.iter().flat_map(|page| acts(page))));
            if self.routes.exists(view) {
                here.iter().for_each(|(action, _)| plain.add(action, stack.iter().copied()));
            }
            for page in stack {
                let new = here.iter().filter(|(action, _)| seen.insert((page.position, std::ptr::from_ref(*action))));
                offered.entry(page.position).or_default().extend(new);
            }
        }

        // One misspelt action would otherwise also be blamed on each rule for it.
        let is_whole = !problems.has_errors();
        let meant = plain.check(variables, problems);
        for page in pages.pages() {
            acts(page).for_each(|(action, types)| self.check_outcomes(action, types, problems));
            if !self.check_entry(page, offered.contains_key(&page.position), problems) {
                offered.remove(&page.position);
            }
            let own = offered.get(&page.position);
            let all: Vec<Offer<'_>> = own.into_iter().flatten().chain(&anywhere).copied().chain(acts(page)).collect();
            let rules = Rules { variables, page, offers: &all, meant: &meant, is_whole: is_whole && own.is_some() };
            page.navigations.iter().for_each(|navigation| rules.check(navigation, problems));
        }
    }

    /// Whether the entry applies to some view. A misspelt one leaves the real view without its guards.
    fn check_entry(&self, page: &Page, covers_some: bool, problems: &mut Problems) -> bool {
        let what = format!("`{}` matches no view", page.pattern);
        match &page.pattern {
            ViewPattern::Exact(view) if view.is_debug_page() => return false,
            ViewPattern::Exact(view) if !self.routes.exists(view) => {
                self.missing(what, view, &page.pattern_place, problems)
            }
            ViewPattern::Prefix(prefix) if prefix.len() > 1 && !covers_some && page.actions.is_empty() => {
                let folders: BTreeSet<String> =
                    self.names.iter().filter_map(|name| Some(format!("{}/*", name.rsplit_once('/')?.0))).collect();
                let missing = Missing { what, written: &page.pattern.to_string(), is_in_doubt: false, advice: "" };
                let problem = missing.judge(&folders.into_iter().filter(|folder| folder != "/*").collect::<Vec<_>>());
                problem.into_iter().for_each(|problem| problems.push(problem.at(&page.pattern_place)));
            }
            _ => return true,
        }
        false
    }
}

/// One entry's rules, beside the actions that can reach them.
struct Rules<'a> {
    variables: &'a Variables<'a>,
    page: &'a Page,
    offers: &'a [Offer<'a>],
    /// Whether those are sure to be all.
    is_whole: bool,
    meant: &'a Meant,
}

impl Rules<'_> {
    fn check(&self, navigation: &Navigation, problems: &mut Problems) {
        let acted = match &navigation.from_action {
            Some(from) => self.check_action(from, problems),
            None => {
                let taken = || self.page.navigations.iter().filter_map(|other| other.from_action.as_ref());
                let left = self.offers.iter().filter(|(action, _)| !taken().any(|from| from.same_action(action)));
                left.filter(|_| self.is_whole).map(|(_, types)| (*types).clone()).collect()
            }
        };
        let mut typer = Typer::new(self.variables, &NoLocals, problems);
        let types = navigation.evaluate.as_ref().map_or(acted, |expression| typer.check(expression, Role::Value));
        let subject = navigation.evaluate.as_ref().or(navigation.from_action.as_ref());
        // Such a rule gives an outcome such as `home` its meaning everywhere, whether or not any action uses it yet.
        if subject.is_none() && matches!(&self.page.pattern, ViewPattern::Prefix(prefix) if prefix.len() <= 1) {
            return;
        }
        let subject = subject.map_or_else(|| format!("an action of `{}`", self.page.pattern), |it| format!("`{it}`"));
        let outcomes = navigation.rules.iter().filter_map(|rule| rule.if_outcome.as_ref());
        for (written, place) in outcomes.filter(|(_, place)| !self.meant.has(place)) {
            check_outcome(&subject, &types, written, place, problems);
        }
    }

    fn check_action(&self, from: &Expression, problems: &mut Problems) -> Types {
        let same = self.offers.iter().filter(|(action, _)| from.same_action(action));
        if let Some(types) = same.map(|(_, types)| (*types).clone()).reduce(Types::or) {
            return types;
        }
        let mut found = Problems::default();
        let arguments = Arguments(from.variables().into_iter().skip(1).collect());
        let types = Typer::new(self.variables, &arguments, &mut found).check(from, Role::Action);
        if found.has_errors() {
            found.iter().for_each(|problem| problems.push(problem.clone()));
        } else if self.is_whole && !from.place().is_some_and(|place| self.meant.has(place)) {
            let callee = |text: &str| Name::new(text.split(['(', '}']).next().unwrap_or(text));
            let texts = || self.offers.iter().map(|(action, _)| action.text());
            let slip = misspelling_of(from.text(), texts());
            let what = format!("no button, link or page action of `{}` is `{from}`", self.page.pattern);
            let is_sure = slip.is_some() && (from.as_literal().is_some() || types.is_unknown());
            let hint = match (texts().find(|text| callee(text) == callee(from.text())), slip) {
                (Some(text), _) => format!("arguments are compared as written; did you mean `{text}`?"),
                (None, slip) => slip.map(|text| format!("did you mean `{text}`?")).unwrap_or_default(),
            };
            let problem = if is_sure { Problem::error(what) } else { Problem::warning(what) };
            problems.push(from.place().into_iter().fold(problem.with_hint(hint), Problem::at));
        }
        types
    }
}

/// The arguments in a `from-action` are a template's variables.
struct Arguments(Vec<Name>);

impl Locals for Arguments {
    fn find(&self, name: &Name) -> Option<(Types, bool)> {
        self.0.contains(name).then(|| (Types::any(), true))
    }

    fn names(&self) -> Vec<String> {
        Vec::new()
    }
}

/// Reports an outcome that `subject` never gives.
pub(super) fn check_outcome(subject: &str, types: &Types, written: &str, place: &Place, problems: &mut Problems) {
    let Some(outcomes) = types.outcomes() else { return };
    if outcomes.iter().any(|(outcome, is_variant)| *outcome == written || (*is_variant && same_word(outcome, written)))
    {
        return;
    }
    let spell = |(outcome, is_variant): &(&str, bool)| match is_variant {
        true if !written.starts_with(char::is_uppercase) => Name::new(outcome).snake(),
        _ => outcome.to_string(),
    };
    let known: Vec<String> = outcomes.iter().map(spell).collect();
    let advice = if known.is_empty() { "it returns nothing, so use a rule with `if`, or none" } else { "" };
    let missing =
        Missing { what: format!("{subject} never has the outcome `{written}`"), written, is_in_doubt: false, advice };
    missing.judge(&known).into_iter().for_each(|problem| problems.push(problem.at(place)));
}
