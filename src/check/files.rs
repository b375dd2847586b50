//! Checks that the tags for uploads, downloads and images are given what they can use.

use std::any::TypeId;

use super::types::{Kind, Types};
use crate::config::ByteSize;
use crate::container::Container;
use crate::diagnostic::{Problem, Problems};
use crate::el::Role;
use crate::reflect::{Name, Type};
use crate::state::File;
use crate::view::outline::{Demand, Need, Outline};

fn is_file(kind: &Kind) -> bool {
    kind.info().is_some_and(|info| info.id == TypeId::of::<File>())
}

fn is_list_of(kind: &Kind, fits: impl Fn(&Kind) -> bool) -> bool {
    matches!(kind, Kind::List(item) if item.is_unknown() || item.kinds().iter().any(fits))
}

fn is_number(kind: &Kind) -> bool {
    matches!(kind, Kind::Plain(Type::Int { .. } | Type::Float | Type::Decimal))
}

fn fits(need: Need, kind: &Kind) -> bool {
    let is_byte = |item: &Kind| matches!(item, Kind::Plain(Type::Int { min: 0, max: 255 }));
    match need {
        Need::Files => is_file(kind) || is_list_of(kind, |item| is_file(item) || is_byte(item)),
        Need::Typed => !is_file(kind) && !matches!(kind, Kind::List(item) if item.kinds().iter().any(is_file)),
        Need::Detail("fileSize") => is_number(kind) || kind.is_text(),
        Need::Detail(_) => kind.is_text(),
        Need::Content => is_file(kind) || kind.is_text() || is_list_of(kind, is_number),
        Need::Update => !is_file(kind),
    }
}

/// `types_of` gives what a demand's expression may be.
pub(super) fn check_demands(outline: &Outline, types_of: impl Fn(&Demand, Role) -> Types, problems: &mut Problems) {
    for demand in &outline.demands {
        let role = match demand.need {
            Need::Content => Role::Value,
            Need::Update => Role::Action,
            _ => Role::Binding,
        };
        let types = types_of(demand, role);
        let present: Vec<_> = types.kinds().iter().filter(|kind| !matches!(kind, Kind::Nothing)).collect();
        if types.is_unknown() || present.is_empty() || present.iter().any(|kind| fits(demand.need, kind)) {
            continue;
        }
        let given = types.describe();
        let (what, hint) = match demand.need {
            Need::Files => (
                format!("an input for files cannot bind {given}"),
                "it must bind a `File`, a `Vec<File>` or a `Vec<u8>`",
            ),
            Need::Typed => (format!("an input for text cannot bind {given}"), "write `<s:field>` with no `type`"),
            Need::Detail(name @ "fileSize") => (format!("`{name}` cannot bind {given}"), "bind a whole number"),
            Need::Detail(name) => (format!("`{name}` cannot bind {given}"), "bind a `String`"),
            Need::Content => (format!("a file cannot be made of {given}"), "give it a `File`, bytes or text"),
            Need::Update => ("a file cannot answer a partial update".to_owned(), "give this tag `update=\"\"`"),
        };
        problems.push(Problem::error(what).at(&demand.place).with_hint(hint));
    }
}

/// Warns of each `maxSize` that no request could reach.
pub(super) fn check_sizes(outline: &Outline, container: &Container, problems: &mut Problems) {
    let Ok(Some(ByteSize(limit))) = container.config.get::<ByteSize>("limits.upload") else { return };
    let is_chosen = container.config.origin("limits.upload").is_some_and(|origin| origin != "default");
    // The filter may give the page a limit of its own.
    if !is_chosen && container.component(&Name::new("seam.web.multipartFilter")).is_some() {
        return;
    }
    for (_, place) in outline.upload_sizes.iter().filter(|(size, _)| *size > limit) {
        let problem = Problem::warning(format!("`maxSize` is above `limits.upload`, which is {limit} bytes"));
        problems.push(problem.at(place).with_hint("lower it, or raise the setting"));
    }
}
