//! Puts the filters in order, from their `within` and `around` options.
//!
//! Unless those say otherwise, the built-in filters are outermost and the rest go by name. So
//! neither the linker nor the place of a line in a file changes the order of two types.

use super::FilterSpec;
use super::chain::{BUILT_IN, IN_PAGES};
use crate::container::Component;
use crate::container::spec::Marker;
use crate::diagnostic::{Problem, Problems, suggest};
use crate::reflect::Name;

pub(super) struct Member {
    name: Name,
    /// The name that its type gives itself, which stands for every filter of that type.
    kind: Name,
    /// `None` for a filter that is not installed, and only keeps others apart.
    marker: Option<&'static Marker>,
}

impl Member {
    pub fn new(filter: &Component, kind: Option<&str>) -> Self {
        let kind = kind.map_or_else(|| filter.name.clone(), Name::new);
        Self { name: filter.name.clone(), kind, marker: filter.filter_marker() }
    }

    fn named(&self, option: &'static str) -> impl Iterator<Item = Name> + use<> {
        self.marker.into_iter().flat_map(move |marker| marker.all(option)).map(full_name)
    }

    fn answers_to(&self, name: &Name) -> bool {
        self.name == *name || self.kind == *name
    }

    fn wraps(&self, inner: &Self) -> bool {
        self.named("around").any(|name| inner.answers_to(&name))
            || inner.named("within").any(|name| self.answers_to(&name))
    }

    fn place(&self, problem: Problem) -> Problem {
        self.marker.into_iter().fold(problem, |problem, marker| problem.at(&marker.place))
    }
}

/// The members' names, outermost first, among which may be those of absent filters.
pub(super) fn arrange(mut members: Vec<Member>, problems: &mut Problems) -> Vec<Name> {
    members.extend(absent(&members, problems));
    members.sort_by_cached_key(|member| {
        let rank = BUILT_IN.iter().position(|name| *name == member.kind.as_str());
        (rank.unwrap_or(BUILT_IN.len()), member.kind.to_string())
    });
    let mut placed = Vec::new();
    for index in 0..members.len() {
        place(&members, index, &mut Vec::new(), &mut placed, problems);
    }
    placed.into_iter().map(|index| members[index].name.clone()).collect()
}

/// Places a member after all that must be around it. `waiting` are those that must be inside it.
fn place(members: &[Member], index: usize, waiting: &mut Vec<usize>, placed: &mut Vec<usize>, problems: &mut Problems) {
    if placed.contains(&index) {
        return;
    }
    if let Some(start) = waiting.iter().position(|inner| *inner == index) {
        let cycle = || waiting[start..].iter().chain([&index]).map(|index| &members[*index]);
        let names: Vec<_> = cycle().map(|member| member.name.as_str()).collect();
        let problem = Problem::error(format!("the order of the filters is a cycle: `{}`", names.join("` is within `")));
        let culprit = cycle().find(|member| member.named("within").chain(member.named("around")).next().is_some());
        let problem = problem.with_hint("drop one `within` or `around`");
        return problems.push(culprit.unwrap_or(&members[index]).place(problem));
    }
    waiting.push(index);
    for outer in (0..members.len()).filter(|outer| members[*outer].wraps(&members[index])) {
        place(members, outer, waiting, placed, problems);
    }
    waiting.pop();
    placed.push(index);
}

/// The filters that are named but not installed. A name that no filter could have is a problem.
fn absent(members: &[Member], problems: &mut Problems) -> Vec<Member> {
    let types = inventory::iter::<FilterSpec>().filter_map(|spec| spec.name);
    let possible: Vec<_> = types.chain(BUILT_IN).map(Name::new).collect();
    let mut absent: Vec<Member> = Vec::new();
    for (member, option) in members.iter().flat_map(|member| [(member, "within"), (member, "around")]) {
        for name in member.named(option) {
            if members.iter().chain(&absent).any(|known| known.answers_to(&name)) {
                continue;
            }
            if possible.contains(&name) {
                absent.push(Member { name: name.clone(), kind: name, marker: None });
            } else if !IN_PAGES.contains(&name.as_str()) {
                let built_in = BUILT_IN.into_iter().chain(IN_PAGES).map(short_name);
                let known = members.iter().map(|known| short_name(known.name.as_str())).chain(built_in);
                let hint = suggest(short_name(name.as_str()), known);
                problems.push(member.place(Problem::error(format!("there is no filter `{name}`")).with_hint(hint)));
            } else if option == "within" {
                let what = format!("`within` is ignored, because `{name}` acts on pages, inside every other filter");
                problems.push(member.place(Problem::warning(what)));
            }
        }
    }
    absent
}

fn short_name(name: &str) -> &str {
    name.strip_prefix("seam.web.").unwrap_or(name)
}

fn full_name(written: &str) -> Name {
    let name = Name::new(written.trim());
    let built_in = BUILT_IN.into_iter().chain(IN_PAGES).find(|full| short_name(full) == name.as_str());
    built_in.map_or(name, Name::new)
}
