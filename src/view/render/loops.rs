//! Follows the template's loops, so that a tag knows which rows it stands in.

use std::cell::OnceCell;
use std::rc::Rc;

use tera::{Kwargs, State, Value};

use super::nodes::{Node, Way};
use super::{Render, Step, argument};
use crate::data::queries::is_data_model;
use crate::diagnostic::{Error, ErrorKind};
use crate::view::reference::Trail;

/// A `{% for %}` that is running.
pub(super) struct Loop {
    name: Value,
    source: Value,
    /// For a table, where each of its rows is in `source`.
    positions: Vec<usize>,
    /// How many rows have begun.
    begun: usize,
    at: usize,
    row: Value,
    /// The rows of the data model that the template made `source` from.
    derived: OnceCell<Option<Vec<Rc<Node>>>>,
}

impl Render {
    pub(super) fn begin_loop(&self, arguments: &Kwargs, _: &State) -> Step<Value> {
        let source = match argument(arguments, "of") {
            none if none.is_none() => Vec::<Value>::new().into(),
            source if source.is_undefined() => {
                return Err(Error::new(ErrorKind::Expression, "the loop's list is not defined").into());
            }
            source => source,
        };
        self.enter_loop(argument(arguments, "name"), source.clone(), Vec::new());
        Ok(source)
    }

    /// Starts a loop over some rows of a list or values of a map, and gives them.
    pub(super) fn begin_rows(&self, name: Value, source: Value, positions: Vec<usize>) -> Value {
        let row = |at: usize| match source.as_map() {
            Some(entries) => Some(entries.get_index(at)?.1.clone()),
            None => source.as_array()?.get(at).cloned(),
        };
        let rows: Vec<Value> = positions.iter().copied().filter_map(row).collect();
        self.enter_loop(name, source, positions);
        rows.into()
    }

    fn enter_loop(&self, name: Value, source: Value, positions: Vec<usize>) {
        let running =
            Loop { name, source, positions, begun: 0, at: 0, row: Value::undefined(), derived: OnceCell::new() };
        self.pass.borrow_mut().loops.push(running);
        self.pulls.begin_loop();
    }

    pub(super) fn next_row(&self, row: Value) -> Value {
        if let Some(running) = self.pass.borrow_mut().loops.last_mut() {
            (running.at, running.row) = (running.positions.get(running.begun).copied().unwrap_or(running.begun), row);
            running.begun += 1;
        }
        self.pulls.next_row();
        Value::none()
    }

    pub(super) fn end_loop(&self, _: &Kwargs, _: &State) -> Step<Value> {
        self.pass.borrow_mut().loops.pop();
        self.pulls.end_loop().map(|()| Value::none())
    }

    fn row_of(&self, running: &Loop) -> Option<Rc<Node>> {
        let key =
            running.source.as_map().and_then(|entries| entries.get_index(running.at)).map(|(key, _)| key.to_string());
        self.nodes
            .find(&running.row)
            .or_else(|| Some(self.nodes.find(&running.source)?.item(running.at, key.as_deref())))
    }

    fn derived_row(&self, running: &Loop) -> Option<Rc<Node>> {
        let rows = running.derived.get_or_init(|| self.nodes.rows_of_model(running.source.as_array()?));
        rows.as_ref()?.get(running.at).cloned()
    }

    /// A row that is a scalar has no address, and is known by its loop.
    pub(super) fn row_named(&self, name: &str, value: &Value) -> Option<Rc<Node>> {
        let pass = self.pass.borrow();
        self.row_of(pass.loops.iter().rfind(|running| running.name.as_str() == Some(name) && running.row == *value)?)
    }

    /// The innermost row of a data model that has a selection.
    pub(super) fn selectable_row(&self) -> Option<Trail> {
        let container = self.navigator.contexts.container();
        let is_selectable = |row: &Rc<Node>| match &row.way {
            Way::Row(list, _) | Way::Member(list, _) => match &list.way {
                Way::Variable(name) => container.is_selectable(name),
                Way::Member(owner, member) => {
                    matches!(&owner.way, Way::Variable(name) if is_data_model(container, name, member))
                }
                Way::Row(..) => false,
            },
            Way::Variable(_) => false,
        };
        self.pass
            .borrow()
            .loops
            .iter()
            .rev()
            .filter_map(|running| self.row_of(running).or_else(|| self.derived_row(running)))
            .find(is_selectable)
            .map(|row| row.trail())
    }
}
