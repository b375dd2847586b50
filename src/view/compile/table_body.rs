//! Checks what stands in a table outside its columns, which runs once with no row.

use super::Compiler;
use super::code::{Tokens, tokens, word};
use super::scan::{Piece, Raw, Written};
use crate::diagnostic::suggest;
use crate::reflect::Name;
use crate::view::html;
use crate::view::paging::Sort;

/// What is known of a table whose end is still to come.
pub(super) struct Body<'a> {
    /// The row's variable, and those that are set from it.
    of_row: Vec<&'a str>,
    sort: Option<Written<'a>>,
    /// The names of the columns that sort, unless some are known only when it renders.
    sortable: Option<Vec<String>>,
    may_sort: bool,
    /// Whether a column that sorts goes by its number.
    has_numbered: bool,
    is_in_comment: bool,
}

impl<'a> Body<'a> {
    pub fn new(var: &'a str, sort: Option<Written<'a>>, may_sort: bool) -> Self {
        Self {
            of_row: vec![var],
            sort,
            sortable: Some(Vec::new()),
            may_sort,
            has_numbered: false,
            is_in_comment: false,
        }
    }

    fn reads_row(&self, tokens: Tokens<'_>) -> bool {
        let is_variable =
            |at: &usize| (*at == 0 || !matches!(word(tokens, at - 1), "." | "?.")) && word(tokens, at + 1) != "=";
        (0..tokens.len()).filter(is_variable).any(|at| self.of_row.contains(&word(tokens, at)))
    }
}

impl<'a> Compiler<'a> {
    /// The table that was opened above `depth`, if only conditions and loops lie between.
    fn table_body(&mut self, depth: usize) -> Option<&mut Body<'a>> {
        self.open[depth..].iter_mut().rfind(|open| !matches!(open.name, "if" | "for" | "fragment"))?.table.as_mut()
    }

    pub(super) fn check_outside_columns(&mut self, piece: &Piece<'a>, at: usize, depth: usize) {
        let Some(body) = self.table_body(depth) else { return };
        let (blanks, is_text) = match piece {
            Piece::Verbatim(text) => {
                let shown = html::outside(text, ["{#", "#}"], &mut false);
                let shown = html::outside(&shown, html::COMMENT, &mut body.is_in_comment);
                (text.len() - text.trim_start().len(), !html::words(&shown).is_empty())
            }
            Piece::Print(print) if !print.code.trim_start().starts_with('<') => (0, !body.is_in_comment),
            Piece::Open(start) if matches!(start.name, "column" | "fragment") => return,
            Piece::Statement(it) if !matches!(word(&tokens(it.code), 0), "include" | "block" | "<") => return,
            Piece::Close(_) => return,
            // It may bring columns of its own.
            _ => return body.sortable = None,
        };
        if is_text {
            self.refuse(
                at + blanks,
                "the table has text outside its columns",
                "move it into an `<s:column>`, or out of the table",
            );
        }
    }

    /// Whether a `{% set %}` must wait for a row.
    pub(super) fn is_set_from_row(&mut self, name: &'a str, value: Tokens<'_>) -> bool {
        self.table_body(0).filter(|body| body.reads_row(value)).map(|body| body.of_row.push(name)).is_some()
    }

    pub(super) fn check_column_condition(&mut self, rendered: &Written<'a>) {
        let (Raw::Quoted(code) | Raw::Braced(code)) = rendered.value else { return };
        if self.table_body(0).is_some_and(|body| body.reads_row(&tokens(code))) {
            let hint = "to leave some cells empty, put the condition in the column's body";
            self.refuse(
                rendered.value_at,
                "a column is rendered for all rows or none, so `rendered` cannot read the row",
                hint,
            );
        }
    }

    /// For the heading that was compiled last.
    pub(super) fn note_column(&mut self, sortable: Option<Raw<'_>>) {
        let Some(row) = self.table_body(0).map(|body| Name::new(body.of_row[0])) else { return };
        let is_off = matches!(sortable, Some(Raw::Quoted(text) | Raw::Braced(text)) if text.trim() == "false");
        let Some(tag) = self.sites.tags.last().filter(|tag| !is_off && !tag.held.expressions.is_empty()) else {
            return;
        };
        let (is_named, name) =
            (tag.has("name"), if tag.has("name") { tag.fixed("name") } else { tag.held.column_name(&row) });
        let Some(body) = self.table_body(0).filter(|body| body.may_sort) else { return };
        match name {
            Some(name) => body.sortable.iter_mut().for_each(|names| names.push(name.clone())),
            None if is_named => body.sortable = None,
            None => body.has_numbered = true,
        }
    }

    /// Once all its columns are known.
    pub(super) fn check_sort(&mut self, body: Body<'a>) {
        let (Some(Written { value: Raw::Quoted(text), value_at, .. }), Some(names)) = (body.sort, body.sortable) else {
            return;
        };
        let (text, name) = (html::unescape(text), text.trim().trim_start_matches('-'));
        let is_open = name.is_empty() || text.contains('{') || (body.has_numbered && name.parse::<usize>().is_ok());
        if !is_open && Sort::read(&text, &names).is_none() {
            self.refuse(value_at, format!("`{text}` names no column that sorts"), suggest(name, names));
        }
    }
}
