//! A table's order and page: how they travel, and how they reach an application that sorts and pages.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::reference::{Finder, References};
use super::sites::Tag;
use super::{Submission, Views};
use crate::container::Contexts;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Environment, Evaluator, Expression, equal};
use crate::pages::{Asked, Next, Pairs};
use crate::reflect::{Type, Value, same_word};

/// What follows a table's name in its parameters.
pub(super) const SORT: &str = ".sort";
pub(super) const PAGE: &str = ".page";
/// Every link repeats the parameters, so those of more tables than this, or longer ones, are ignored.
pub(super) const MOST_TABLES: usize = 32;
const LONGEST_PARAMETER: usize = 256;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Sort {
    #[serde(rename = "c")]
    pub column: String,
    #[serde(rename = "d")]
    pub descends: bool,
}

impl Sort {
    /// Reads `price` and `-price`, if the column is among those offered.
    pub fn read(text: &str, offered: &[String]) -> Option<Self> {
        let (name, descends) = text.trim().strip_prefix('-').map_or((text.trim(), false), |name| (name, true));
        let exact = offered.iter().find(|column| *column == name);
        let column =
            exact.or_else(|| offered.iter().find(|column| !name.starts_with('-') && same_word(column, name)))?;
        Some(Self { column: column.clone(), descends })
    }

    pub fn text(&self) -> String {
        format!("{}{}", if self.descends { "-" } else { "" }, self.column)
    }
}

/// Which rows a table shows.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Window {
    #[serde(rename = "s", skip_serializing_if = "Option::is_none")]
    pub sort: Option<Sort>,
    /// From 1.
    #[serde(rename = "p")]
    pub page: usize,
    /// How many rows a page has; 0 for all.
    #[serde(rename = "r")]
    pub rows: usize,
}

impl Window {
    pub fn pages(&self, total: usize) -> usize {
        if self.rows == 0 { 1 } else { total.div_ceil(self.rows).max(1) }
    }

    pub fn clamp(&mut self, total: usize) {
        self.page = self.page.clamp(1, self.pages(total));
    }

    /// The position of the page's first row, from 0.
    pub fn first(&self) -> usize {
        self.page.saturating_sub(1).saturating_mul(self.rows)
    }

    /// Assigns to the table's bindings, and says whether that changed any.
    async fn assign(&self, contexts: &Contexts, evaluator: Evaluator<'_>, tag: &Tag) -> Result<bool> {
        let mut changed = false;
        for name in ["sortColumn", "sortDirection", "page", "first"] {
            let Some(bind) = tag.held.get(name) else { continue };
            let target = evaluator.target(bind).await?;
            let value: Value = match (name, &self.sort) {
                ("page", _) => self.page.into(),
                ("first", _) => self.first().into(),
                (_, None) => continue,
                ("sortColumn", Some(sort)) => sort.column.as_str().into(),
                (_, Some(sort)) if matches!(target.ty().present(), Type::Bool) => sort.descends.into(),
                (_, Some(sort)) => if sort.descends { "desc" } else { "asc" }.into(),
            };
            if !equal(&read(evaluator, Some(bind)).await?, &value) {
                let assigned = Environment::assign(contexts, target, value).await;
                assigned.map_err(|error| error.context(format!("{}: the table's `{name}`", tag.place)))?;
                changed = true;
            }
        }
        Ok(changed)
    }
}

/// What a request asks of a table.
pub(super) struct Wish {
    pub sort: Option<Sort>,
    pub default_sort: Option<Sort>,
    pub page: Option<usize>,
    pub rows: usize,
    /// The names of the columns that sort.
    pub offered: Vec<String>,
}

pub(super) struct Settled {
    pub window: Window,
    /// Set if the application does the paging.
    pub total: Option<usize>,
    /// Whether one of the bindings has a new value.
    pub has_changed: bool,
}

impl Wish {
    /// What the request leaves open comes from the bindings, which then get the result.
    pub async fn settle(self, contexts: &Contexts, evaluator: Evaluator<'_>, tag: &Tag) -> Result<Settled> {
        let value = async |name: &str| read(evaluator, tag.held.get(name)).await;
        let number = async |name: &str| {
            let wrong = || format!("{}: the table's `{name}` must be a whole number", tag.place);
            let number =
                value(name).await?.to::<Option<i64>>().map_err(|_| Error::new(ErrorKind::Expression, wrong()))?;
            Ok::<_, Error>(usize::try_from(number.unwrap_or(0)).unwrap_or(0))
        };
        let sort = match (self.sort, value("sortColumn").await?.to_string()) {
            (Some(asked), _) => Some(asked),
            (None, column) if column.is_empty() => self.default_sort,
            (None, column) => {
                let direction = value("sortDirection").await?.to_string().to_lowercase();
                let descends = matches!(direction.as_str(), "desc" | "true");
                Sort::read(&column, &self.offered).map(|sort| Sort { descends, ..sort })
            }
        };
        let page = match self.page {
            Some(asked) => asked,
            None if tag.has("first") => number("first").await? / self.rows.max(1) + 1,
            None => number("page").await?,
        };
        let mut window = Window { sort, page, rows: self.rows };
        let total = if tag.has("total") { Some(number("total").await?) } else { None };
        window.clamp(total.unwrap_or(usize::MAX));
        Ok(Settled { has_changed: window.assign(contexts, evaluator, tag).await?, window, total })
    }
}

async fn read(evaluator: Evaluator<'_>, expression: Option<&Expression>) -> Result<Value> {
    match expression {
        Some(expression) => evaluator.value(expression).await,
        None => Ok(Value::Null),
    }
}

/// A table with bindings as its page showed it, so that a form or link finds the same rows.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Shown {
    #[serde(rename = "t")]
    pub tag: String,
    #[serde(rename = "v", default, skip_serializing_if = "Vec::is_empty")]
    pub locals: References,
    #[serde(rename = "w")]
    pub window: Window,
}

impl Submission {
    /// Gives the bindings of the tables that it stood in, or held, the values that they had.
    pub async fn restore_tables(&self, contexts: &Contexts) -> Result<()> {
        for Shown { tag, locals, window } in &self.token.tables {
            let mut finder = Finder::new(contexts, &self.session.records.codecs);
            if let Some((tag, locals)) =
                self.sites.find(tag).zip(Self::locals(&mut finder, locals, |_, _| false).await?)
            {
                window.assign(contexts, contexts.evaluator(&locals), tag).await?;
            }
        }
        Ok(())
    }
}

/// Those of a request's parameters that may be a table's.
pub(super) fn parameters(asked: &Asked) -> Pairs {
    let mut seen = HashSet::new();
    let fits = |(name, value): &&(String, String)| {
        (name.ends_with(SORT) || name.ends_with(PAGE))
            && name.len() + value.len() <= LONGEST_PARAMETER
            && seen.insert(name.clone())
    };
    asked.parameters.iter().filter(fits).take(2 * MOST_TABLES).cloned().collect()
}

impl Views {
    /// An action that redirects to its own view leaves the tables there as they were.
    pub fn keep_tables(&self, asked: &Asked, mut next: Next) -> Next {
        if let Next::Redirect(address, _) = &mut next
            && self.sites.has_tables
            && address.view == asked.view
        {
            let mut kept = parameters(asked);
            kept.retain(|(name, _)| address.query.iter().all(|(other, _)| other != name));
            address.query.extend(kept);
        }
        next
    }
}
