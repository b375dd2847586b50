//! The flags that choose tables.

use clap::{Arg, ArgAction, ArgMatches};

use super::catalogue::Table;
use crate::cli;
use crate::error::{Error, Result};

pub fn arguments() -> [Arg; 3] {
    [
        cli::option("schema", "SCHEMA", "PostgreSQL's schemas to read [default: the search path, or else all]"),
        cli::option("table", "TABLE", "Add only these tables; `*` stands for any text")
            .alias("tables")
            .alias("include"),
        cli::option("exclude", "TABLE", "Leave out these tables; `*` stands for any text"),
    ]
    .map(|argument| argument.action(ArgAction::Append).value_delimiter(','))
}

pub struct Selection {
    pub schemas: Vec<String>,
    included: Vec<String>,
    excluded: Vec<String>,
}

impl Selection {
    pub fn of(arguments: &ArgMatches) -> Self {
        let all = |id| arguments.get_many::<String>(id).into_iter().flatten().cloned().collect();
        Self { schemas: all("schema"), included: all("table"), excluded: all("exclude") }
    }

    /// Refuses a pattern that matches no table, since that is a slip of the pen.
    pub fn check(&self, tables: &[Table]) -> Result<()> {
        let mut patterns = self.included.iter().chain(&self.excluded);
        let Some(pattern) = patterns.find(|pattern| !tables.iter().any(|table| names(pattern, table))) else {
            return Ok(());
        };
        let distance =
            |table: &&Table| strsim::damerau_levenshtein(&table.name.to_lowercase(), &pattern.to_lowercase());
        let nearest = tables.iter().min_by_key(distance).map(Table::full_name).unwrap_or_default();
        Err(Error::new(format!("the database has no table `{pattern}`")).hint(format!("the nearest is `{nearest}`")))
    }

    pub fn includes(&self, table: &Table) -> bool {
        self.included.is_empty() || self.included.iter().any(|pattern| names(pattern, table))
    }

    pub fn excludes(&self, table: &Table) -> bool {
        self.excluded.iter().any(|pattern| names(pattern, table))
    }
}

fn names(pattern: &str, table: &Table) -> bool {
    [&table.name, &table.full_name()].iter().any(|name| matches(&pattern.to_lowercase(), &name.to_lowercase()))
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inside = name.strip_prefix(first).and_then(|name| name.strip_suffix(last));
    inside.and_then(|name| middle.split('*').try_fold(name, |name, part| Some(name.split_once(part)?.1))).is_some()
}
