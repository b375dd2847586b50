//! Checks the actions that are plain outcomes, such as `action="cancel"`, against the rules that they can meet.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::expressions::{NoLocals, Typer};
use super::variables::Variables;
use crate::diagnostic::{Place, Problem, Problems, misspelling_of, suggest};
use crate::el::{Expression, Role};
use crate::pages::definition::{Effects, Navigation, Page};
use crate::reflect::Name;

/// Each plain outcome that is no view id, with the entries whose rules it can meet.
#[derive(Default)]
pub(super) struct Plain<'a>(HashMap<*const Expression, (&'a Expression, BTreeMap<usize, &'a Page>)>);

/// The places in rules that a reported action was meant for. Such a rule is not reported as well.
#[derive(Default)]
pub(super) struct Meant(HashSet<String>);

impl Meant {
    pub fn has(&self, place: &Place) -> bool {
        !self.0.is_empty() && self.0.contains(&place.to_string())
    }
}

impl<'a> Plain<'a> {
    pub fn add(&mut self, action: &'a Expression, pages: impl IntoIterator<Item = &'a Page>) {
        if action.as_literal().is_some_and(|text| !text.is_empty() && !text.starts_with('/')) {
            let (_, met) = self.0.entry(std::ptr::from_ref(action)).or_insert_with(|| (action, BTreeMap::new()));
            met.extend(pages.into_iter().map(|page| (page.position, page)));
        }
    }

    pub fn check(&self, variables: &Variables<'_>, problems: &mut Problems) -> Meant {
        let mut meant = Meant::default();
        for (action, pages) in self.0.values() {
            let (Some(text), Some(place)) = (action.as_literal(), action.place()) else { continue };
            let all = || pages.values().flat_map(|page| &page.navigations);
            let tried = || pages.values().filter_map(|page| navigation_for(action, page));
            let outcomes = || tried().flat_map(|it| &it.rules).filter_map(|rule| rule.if_outcome.as_ref());
            let actions = || all().filter_map(|navigation| navigation.from_action.as_ref());
            if outcomes().any(|(outcome, _)| outcome == text) {
                continue;
            }
            if let Some(call) = as_call(text, variables) {
                let places = actions().filter(|from| from.same_action(&call)).filter_map(Expression::place);
                meant.0.extend(places.map(Place::to_string));
                let problem = Problem::warning(format!("`{text}` is a plain outcome, so no method is run"));
                problems.push(problem.at(place).with_hint(format!("did you mean `{}`?", call.text())));
            } else if !variables.has_gaps && !tried().any(takes_any) {
                let named = actions().filter_map(|from| from.as_literal().zip(from.place()));
                let known: Vec<(&str, &Place)> = outcomes().map(|(it, at)| (it.as_str(), at)).chain(named).collect();
                problems.push(unhandled(text, &known, &mut meant).at(place));
            }
        }
        meant
    }
}

/// `known` are the outcomes that have rules, and where.
fn unhandled(text: &str, known: &[(&str, &Place)], meant: &mut Meant) -> Problem {
    let (what, words) = (format!("no rule handles the outcome `{text}`"), || known.iter().map(|(word, _)| *word));
    let near = misspelling_of(text, words());
    let places: Vec<&Place> = known.iter().filter(|(word, _)| near.as_deref() == Some(*word)).map(|it| it.1).collect();
    meant.0.extend(places.iter().map(|place| place.to_string()));
    match near.zip(places.first()) {
        Some((near, at)) => Problem::error(what).with_hint(format!("did you mean `{near}`? Its rule is at {at}")),
        None => Problem::warning(what).with_hint(match suggest(text, words()) {
            guess if guess.ends_with('?') => guess,
            _ => format!("add `<rule if-outcome=\"{text}\">` to the page, or write a view id that starts with `/`"),
        }),
    }
}

/// The one that an entry tries after this action.
fn navigation_for<'a>(action: &Expression, page: &'a Page) -> Option<&'a Navigation> {
    let own = page.navigations.iter().find(|it| it.from_action.as_ref().is_some_and(|from| from.same_action(action)));
    own.or_else(|| page.navigations.iter().find(|it| it.from_action.is_none()))
}

/// Whether it is there for its action, or for any, whatever the outcome.
fn takes_any(navigation: &Navigation) -> bool {
    let Effects { conversation, outputs, events, destination } = &navigation.otherwise;
    let has_fallback = conversation.is_some() || destination.is_some() || !outputs.is_empty() || !events.is_empty();
    has_fallback
        || navigation.from_action.is_some()
        || navigation.evaluate.is_some()
        || navigation.rules.iter().any(|rule| rule.if_outcome.is_none())
}

/// The call of a real method that the text would be, with all of `#{…}` around it.
fn as_call(text: &str, variables: &Variables<'_>) -> Option<Expression> {
    let inner = text.trim_start_matches(['#', '$', '{', ' ']).trim_end_matches(['}', ' ']);
    let (owner, method) = inner.split('(').next()?.rsplit_once('.')?;
    let parse = |inner: &str| Expression::read(&format!("#{{{inner}}}"), None).checked().ok();
    let owner = Typer::new(variables, &NoLocals, &mut Problems::default()).check(&parse(owner)?, Role::Value);
    let mut infos = owner.kinds().iter().filter_map(|kind| kind.info());
    infos.any(|info| variables.container.method(info, &Name::new(method)).is_some()).then(|| parse(inner))?
}
