//! Compiles `<s:table>` and `<s:column>`.
//!
//! A table's body runs once with no row, in which each column gives its heading. The table then
//! knows what it may sort by, and the body runs again for each row of the page.

use super::Compiler;
use super::attributes::{Code, Compiled};
use super::code::{is_identifier, tokens};
use super::scan::{Raw, Start, Written};
use super::table_body::Body;
use super::tags::Halves;
use crate::diagnostic::Problem;
use crate::i18n::Subject;
use crate::reflect::Name;
use crate::view::outline::Bound;
use crate::view::sites::Mode;

/// What a column keeps for its heading. The rest goes to each of its cells.
const HEADING: [&str; 6] = ["value", "header", "footer", "name", "sortBy", "sortable"];
/// An attribute of a table, and those of which it needs one.
const COMPANIONS: [(&str, &[&str]); 5] = [
    ("sortColumn", &["sortDirection"]),
    ("sortDirection", &["sortColumn"]),
    ("total", &["page", "first"]),
    ("page", &["total"]),
    ("first", &["total"]),
];

fn find<'s, 'a>(start: &'s Start<'a>, name: &str) -> Option<&'s Written<'a>> {
    start.attributes.iter().find(|written| Name::new(written.name).as_str().eq_ignore_ascii_case(name))
}

impl<'a> Compiler<'a> {
    /// `around` is the code for its `rendered`.
    pub(super) fn table(&mut self, mut start: Start<'a>, at: usize, around: Halves) -> Result<String, Problem> {
        self.expand_query(&mut start);
        for (name, others) in COMPANIONS {
            if let Some(written) = find(&start, name).filter(|_| others.iter().all(|it| find(&start, it).is_none())) {
                self.refuse(written.at, format!("`{name}` needs `{}` too", others.join("` or `")), "");
            }
        }
        (self.sites.has_tables, self.outline.certain.has_table) = (true, true);
        self.sites.has_partial_updates = true;
        let (list, path) = match find(&start, "value") {
            Some(written) => self.list(written),
            None => ("none".to_owned(), None),
        };
        let var = match find(&start, "var").map(|written| written.value) {
            Some(Raw::Quoted(var)) if is_identifier(var) && tokens(var).len() == 1 => var,
            _ => "_nameless",
        };
        let halves = around.around(self.call(Start { is_empty: false, ..start.clone() }, at)?);
        if start.is_empty {
            self.refuse(at, "`<s:table>` needs columns", "put an `<s:column>` in its body");
            return Ok(halves.0 + &halves.1);
        }
        let ending = format!("{{% endfor %}}{{% set _ = _done() %}}{{% endfor %}}{}", halves.1);
        self.push(start.name, true, at, vec![var], ending)?;
        let may_sort = find(&start, "sortColumn").is_some() || find(&start, "total").is_none();
        if let Some(open) = self.open.last_mut() {
            open.table = Some(Body::new(var, find(&start, "sort").cloned(), may_sort));
        }
        self.bind(var, path.map_or(Bound::Unknown, Bound::Row));
        let mut code = Code::default();
        let class =
            match find(&start, "rowClass").map(|written| self.value(written, Mode::Print, &mut code)).transpose()? {
                Some(Compiled::Code(computed)) => format!("class={computed}"),
                _ => String::new(),
            };
        Ok(format!(
            "{}{{% for _has_rows in [false, true] %}}{{% if _has_rows %}}{{% set _ = _arrange() %}}{{% endif %}}\
             {{% for {var} in _table_rows(name=\"{var}\", of=(({list}) if _has_rows else none)) %}}\
             {{% if {var} | _row %}}{{% endif %}}\
             {{% if _has_rows %}}{}{{% set _ = _table_row({class}) %}}{{% endif %}}",
            halves.0, code.before
        ))
    }

    /// The rows must have a place where the next request finds them, so this is Tera's way to a value.
    fn list(&mut self, written: &Written<'a>) -> (String, Option<usize>) {
        let is_path = |path: &&str| {
            let words = tokens(path);
            let fits =
                |(at, (_, word)): (usize, &(&str, &str))| if at % 2 == 0 { is_identifier(word) } else { *word == "." };
            words.len() % 2 == 1 && words.iter().enumerate().all(fits)
        };
        let code = match written.value {
            Raw::Braced(code) => Some(code),
            Raw::Quoted(text) => text.strip_prefix("#{").and_then(|rest| rest.strip_suffix('}')).filter(is_path),
            Raw::Bare => None,
        };
        let Some(code) = code else {
            let hint =
                "write `value=\"#{search.hotels}\"`, or Tera in braces; for a method call, add a getter or a factory";
            self.refuse(written.value_at, "a table's `value` must name a variable or a property", hint);
            return ("none".to_owned(), None);
        };
        self.rewrite(&tokens(code), Mode::Compute)
    }

    pub(super) fn column(&mut self, start: Start<'a>, at: usize) -> Result<Halves, Problem> {
        let value = find(&start, "value").cloned();
        if let Some(value) = value.as_ref().filter(|_| !start.is_empty) {
            let hint = "to sort a column with a body, write `sortBy`";
            self.refuse(value.at, "a column shows its `value` or its body, but not both", hint);
        }
        let sortable = find(&start, "sortable").map(|written| written.value);
        let has_format = Subject::ALL.into_iter().any(|subject| find(&start, subject.name()).is_some());
        let is_heading = |written: &Written<'_>| {
            HEADING.iter().any(|name| Name::new(written.name).as_str().eq_ignore_ascii_case(name))
        };
        let (mut heading, cell): (Vec<_>, Vec<_>) = start.attributes.into_iter().partition(is_heading);
        let is_fixed_class = |written: &&Written<'_>| {
            matches!(written.name, "class" | "styleClass")
                && matches!(written.value, Raw::Quoted(text) if !text.contains('{'))
        };
        heading.extend(cell.iter().filter(is_fixed_class).cloned());
        let heading = self.call(Start { name: "column", attributes: heading, is_empty: true }, at)?;
        self.note_column(sortable);
        let cell = self.call(Start { name: "column", attributes: cell, is_empty: false }, at)?;
        let shown = match &value {
            Some(value) => self.printed(value, if has_format { Mode::Print } else { Mode::Cell })?,
            None => String::new(),
        };
        let choice = Halves(format!("{{% if _heading() %}}{}{{% else %}}", heading.0), "{% endif %}".to_owned());
        Ok(choice.around(cell).around(Halves(shown, String::new())))
    }
}
