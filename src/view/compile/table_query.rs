//! Expands a table's `query` into the bindings that it stands for.

use std::cell::{Cell, OnceCell};

use super::Compiler;
use super::scan::{Raw, Start, Written};
use crate::reflect::Name;

const BINDINGS: [(&str, &str); 5] = [
    ("value", "resultList"),
    ("total", "resultCount"),
    ("first", "firstResult"),
    ("sortColumn", "orderColumn"),
    ("sortDirection", "orderDirection"),
];

/// Keeps the attributes that the compiler writes for as long as those that it reads.
#[derive(Default)]
pub(super) struct Expansions {
    next: OnceCell<Box<(String, Self)>>,
    /// Where the latest one came from in the template.
    pub at: Cell<usize>,
}

impl Expansions {
    fn keep(&self, text: String) -> &str {
        let mut last = self;
        while let Some(link) = last.next.get() {
            last = &link.1;
        }
        &last.next.get_or_init(|| Box::new((text, Self::default()))).0
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn expand_query(&mut self, start: &mut Start<'a>) {
        let Some(query) = start.attributes.extract_if(.., |written| written.name == "query").last() else { return };
        let named = if let Raw::Quoted(text) = query.value { text.strip_prefix("#{") } else { None };
        let is_name = |name: &&str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
        let Some(name) = named.and_then(|rest| rest.strip_suffix('}')).map(str::trim).filter(is_name) else {
            return self.refuse(query.value_at, "`query` must name a Query", "write `query=\"#{albumList}\"`");
        };
        let is_bound = |written: &mut Written<'_>| {
            let own = Name::new(written.name);
            matches!(own.as_str(), "rows" | "page") || BINDINGS.iter().any(|(bound, _)| *bound == own.as_str())
        };
        for written in start.attributes.extract_if(.., is_bound) {
            let hint = if written.name == "rows" { "set the Query's `maxResults`" } else { "remove it" };
            self.refuse(written.at, format!("a table with a `query` takes its `{}` from there", written.name), hint);
        }
        let expansions = self.expansions;
        expansions.at.set(query.value_at);
        let rows = ("rows", format!("#{{empty {name}.maxResults ? 0 : {name}.maxResults}}"));
        let texts = BINDINGS.map(|(attribute, member)| (attribute, format!("#{{{name}.{member}}}")));
        let each = texts.into_iter().chain([rows]);
        start.attributes.extend(each.map(|(name, text)| Written {
            name,
            value: Raw::Quoted(expansions.keep(text)),
            ..query
        }));
    }
}
