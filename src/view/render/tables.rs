//! Tables: their columns, and which rows they show in which order.

mod cells;
mod describe;

use std::collections::HashMap;
use std::rc::Rc;

use tera::{Kwargs, State, Value};

pub(super) use self::cells::cell_text;
use super::call::{Call, Ended};
use super::nodes::from_tera;
use super::pulls::{Key, Site};
use super::record;
use super::{Render, Step, Stop, argument};
use crate::diagnostic::{Error, ErrorKind};
use crate::el::{Expression, Locals, Operand};
use crate::pages::{Pairs, value_of};
use crate::reflect::{Name, Type};
use crate::view::html::{self, Markup};
use crate::view::order;
use crate::view::paging::{self, PAGE, SORT, Settled, Shown, Sort, Window, Wish};
use crate::view::sites::{Kind, Tag};

const ROWS: usize = 25;

#[derive(Default)]
pub(super) struct Table {
    /// What its parameters start with. It is empty while the columns give their headings.
    name: String,
    id: String,
    columns: Vec<Column>,
    /// Each column's position, by where it is written and how often a row has passed there.
    positions: HashMap<(usize, usize), usize>,
    passed: HashMap<usize, usize>,
    /// Each row's class and cells.
    rows: Vec<(Value, Vec<Option<Value>>)>,
    row_type: Option<Type>,
    window: Window,
    /// Whether the order is more than the default, and so goes in the table's links.
    names_sort: bool,
    total: usize,
    shown: Option<Shown>,
}

struct Column {
    tag: usize,
    name: String,
    /// The members that lead from the row to its value.
    path: Option<Vec<Name>>,
    header: Option<Value>,
    footer: Value,
    class: Value,
    /// What it sorts by, with the template's variables and their identity.
    key: Option<(Expression, Locals, String)>,
}

impl Table {
    fn pass(&mut self, column: &Tag) -> (usize, usize) {
        let count = self.passed.entry(column.place.offset()).or_default();
        *count += 1;
        (column.place.offset(), *count)
    }
}

fn mistake(tag: &Tag, what: &str) -> Stop {
    Error::new(ErrorKind::Expression, format!("{}: `<s:{}>` {what}", tag.place, tag.name)).into()
}

impl Render {
    /// Works on the innermost open table.
    fn with_table<T>(&self, work: impl FnOnce(&mut Call, &Tag) -> T) -> Option<T> {
        let mut pass = self.pass.borrow_mut();
        let call = pass.open.iter_mut().rfind(|call| call.kind == Kind::Table)?;
        let tag = &self.sites.tags[call.index];
        Some(work(call, tag))
    }

    fn in_table<T>(&self, work: impl FnOnce(&mut Call, &Tag) -> T) -> Step<T> {
        Ok(self
            .with_table(work)
            .ok_or_else(|| Error::msg("a function whose name starts with `_` is the framework's own"))?)
    }

    pub(super) fn is_heading(&self, _: &Kwargs, _: &State) -> Step<Value> {
        Ok(self.with_table(|call, _| call.gathered.table.name.is_empty()).unwrap_or(true).into())
    }

    /// A heading, or a cell.
    pub(super) fn column(&self, ended: &Ended<'_>) -> Step<Value> {
        let scope = self.scope(ended.tag.held.scope.as_ref(), ended.state);
        let class = Value::safe_string(&ended.get("class").map(html::quoted).unwrap_or_default());
        let body = self.cell_body(ended)?;
        let told = self.with_table(|call, owner| {
            let table = &mut call.gathered.table;
            let place = table.pass(ended.tag);
            if let Some((_, cells)) = table.rows.last_mut() {
                let mut markup = Markup::default();
                ended.pass_on(&mut markup, &[]);
                if let Some(cell) = table.positions.get(&place).and_then(|at| cells.get_mut(*at)) {
                    *cell =
                        Some(ended.describe(&markup, [("is_header", ended.is("rowHeader").into()), ("body", body)]));
                }
                return;
            }
            let (held, row) = (&ended.tag.held, owner.held.var.clone().unwrap_or_else(|| Name::stored("")));
            // To sort one page of many would mislead.
            let may_sort = ended.flag("sortable").unwrap_or(true) && (owner.has("sortColumn") || !owner.has("total"));
            let key = held.get("sortBy").or(held.get("value")).filter(|_| may_sort);
            table.positions.insert(place, table.columns.len());
            table.columns.push(Column {
                tag: ended.call.index,
                name: ended
                    .text("name")
                    .or_else(|| held.column_name(&row))
                    .unwrap_or_else(|| (table.columns.len() + 1).to_string()),
                path: held.members(["value", "sortBy"], &row).map(|path| path.into_iter().map(Name::new).collect()),
                header: ended.get("header").cloned(),
                footer: ended.get("footer").cloned().unwrap_or_else(Value::none),
                class,
                key: key.map(|key| (key.clone(), scope.locals.clone(), scope.identity())),
            });
        });
        told.map(|()| Value::safe_string("")).ok_or_else(|| ended.mistake("must be inside a `<s:table>`"))
    }

    /// The request's parameters for tables, if it asked for this view.
    pub(super) fn table_parameters(&self) -> Rc<Pairs> {
        let asked = self.navigator.asked();
        let read = || match self.sites.has_tables && self.navigator.view() == asked.view {
            true => Rc::new(paging::parameters(asked)),
            false => Rc::default(),
        };
        self.pass.borrow_mut().table_parameters.get_or_insert_with(read).clone()
    }

    pub(super) fn is_in_table(&self) -> bool {
        self.with_table(|_, _| ()).is_some()
    }

    /// The tables with bindings that hold the current tag.
    pub(super) fn open_tables(&self) -> Vec<Shown> {
        self.pass.borrow().open.iter().filter_map(|call| call.gathered.table.shown.clone()).collect()
    }

    /// Settles the order and the page, once the columns are known and before the rows are read.
    pub(super) fn arrange(&self, _: &Kwargs, state: &State) -> Step<Value> {
        let (index, [id, rows, default_sort], offered) = self.in_table(|call, tag| {
            let sortable = call.gathered.table.columns.iter().filter(|column| column.key.is_some());
            let offered: Vec<String> = sortable.map(|column| column.name.clone()).collect();
            (call.index, ["id", "rows", "sort"].map(|name| call.get(tag, name).map(html::text)), offered)
        })?;
        let tag = &self.sites.tags[index];
        let (name, id) = self.name_table(tag, id.filter(|id| !id.is_empty()));
        let rows = rows.map_or(Ok(ROWS), |rows| rows.trim().parse());
        let rows = rows.map_err(|_| mistake(tag, "needs a whole number in `rows`, or 0 for all"))?;
        let parameters = self.table_parameters();
        let asked = |end: &str| value_of(&parameters, &format!("{name}{end}"));
        // A form has brought back the page that it showed, which its action may since have turned.
        let is_restored = tag.has("total") && self.navigator.asked().is_postback;
        let wish = Wish {
            sort: asked(SORT).and_then(|sort| Sort::read(sort, &offered)),
            default_sort: default_sort.and_then(|sort| Sort::read(&sort, &offered)),
            page: asked(PAGE).filter(|_| !is_restored).and_then(|page| page.trim().parse().ok()),
            rows,
            offered,
        };
        let names_sort = wish.sort.is_some() || tag.has("sortColumn");
        let (mut total, mut shown) = (0, None);
        let window = if tag.held.scope.is_some() {
            let scope = self.scope(tag.held.scope.as_ref(), state);
            let settled = self.settle(index, &name, scope.locals.clone(), wish)?;
            total = settled.total.unwrap_or_default();
            shown = Some(Shown {
                tag: tag.fingerprint.to_string(),
                locals: scope.references()?,
                window: settled.window.clone(),
            });
            settled.window.clone()
        } else {
            Window { sort: wish.sort.or(wish.default_sort), page: wish.page.unwrap_or(1), rows }
        };
        self.in_table(|call, _| {
            let table = &mut call.gathered.table;
            (table.name, table.id, table.window) = (name, id, window);
            (table.names_sort, table.total, table.shown) = (names_sort, total, shown);
        })?;
        Ok(Value::none())
    }

    /// A table with no id is named after its list, or after its Query.
    fn name_table(&self, tag: &Tag, id: Option<String>) -> (String, String) {
        let list = tag.fixed("value").unwrap_or_default();
        let mut paths =
            list.trim_start_matches(['#', '{', ' ']).split(|c: char| !c.is_alphanumeric() && !"._".contains(c));
        let path = paths.next().map(|path| path.strip_suffix(".resultList").unwrap_or(path));
        let last = path.and_then(|path| path.rsplit('.').next()).filter(|word| !word.is_empty());
        let name = self.unique("table", id.clone().unwrap_or_else(|| last.unwrap_or("rows").to_owned()));
        let id = self.unique("id", id.unwrap_or_else(|| format!("{name}-table")));
        (name, id)
    }

    fn settle(&self, index: usize, name: &str, locals: Locals, wish: Wish) -> Step<Rc<Settled>> {
        let settled = self.pulls.pull(Key::Table(name.to_owned()), || {
            let (contexts, sites) = (self.navigator.contexts.clone(), self.sites.clone());
            async move { wish.settle(&contexts, contexts.evaluator(&locals), &sites.tags[index]).await }
        })?;
        if settled.has_changed {
            self.pulls.start_over(name)?;
        }
        Ok(settled)
    }

    /// Starts the loop over the page's rows, or over one null row for the headings.
    pub(super) fn table_rows(&self, arguments: &Kwargs, _: &State) -> Step<Value> {
        let (index, mut window, total, table, key) = self.in_table(|call, tag| {
            let table = &call.gathered.table;
            let sort = table.window.sort.as_ref().filter(|_| !tag.has("sortColumn"));
            let mut sortable = table.columns.iter().filter_map(|column| Some((column, column.key.as_ref()?)));
            let key = sortable.find(|(column, _)| sort.is_some_and(|sort| sort.column == column.name));
            let key = key.map(|(column, key)| (column.tag, key.clone()));
            (call.index, table.window.clone(), table.total, table.name.clone(), key)
        })?;
        let (tag, name) = (&self.sites.tags[index], argument(arguments, "name"));
        if table.is_empty() {
            return Ok(self.begin_rows(name, vec![Value::none()].into(), vec![0]));
        }
        let list = Some(argument(arguments, "of")).filter(|list| !list.is_none());
        let list = list.unwrap_or_else(|| Vec::<Value>::new().into());
        let entries = list.as_map();
        let values: Option<Vec<Value>> = entries.map(|entries| entries.values().cloned().collect());
        let rows = list.as_array().or(values.as_deref()).ok_or_else(|| mistake(tag, "needs a list in `value`"))?;
        let source = self.nodes.find(&list);
        let operand = |at: usize| -> Operand {
            let key = entries.and_then(|entries| entries.get_index(at)).map(|(key, _)| key.to_string());
            let node = self.nodes.find(&rows[at]).or_else(|| Some(source.as_ref()?.item(at, key.as_deref())));
            node.map_or_else(|| from_tera(&rows[at]).into(), |node| node.operand.clone())
        };
        let order = match key {
            Some((column, (key, mut locals, identity))) => {
                let descends = window.sort.as_ref().is_some_and(|sort| sort.descends);
                self.pulls.pull(Key::At(Site::Tag(column), format!("{table} {} {identity}", rows.len())), || {
                    let (contexts, var) = (self.navigator.contexts.clone(), tag.held.var.clone());
                    let rows: Vec<Operand> = (0..rows.len()).map(operand).collect();
                    async move {
                        let (mut keys, outer) = (Vec::with_capacity(rows.len()), locals.len());
                        for row in rows {
                            locals.truncate(outer);
                            locals.extend(var.clone().map(|var| (var, row)));
                            keys.push(contexts.evaluator(&locals).value(&key).await?);
                        }
                        Ok(order::sorted(&keys, descends))
                    }
                })?
            }
            None => Rc::new((0..rows.len()).collect()),
        };
        let total = if tag.has("total") { total } else { rows.len() };
        window.clamp(total);
        let page = order.iter().skip(if tag.has("total") { 0 } else { window.first() }).copied();
        let positions = page.take(if window.rows == 0 { usize::MAX } else { window.rows }).collect();
        let row_type = (!rows.is_empty()).then(|| operand(0).object().ty());
        self.in_table(|call, _| {
            let table = &mut call.gathered.table;
            (table.window, table.total, table.row_type) = (window, total, row_type);
        })?;
        Ok(self.begin_rows(name, list.clone(), positions))
    }

    pub(super) fn table_row(&self, arguments: &Kwargs, _: &State) -> Step<Value> {
        self.in_table(|call, tag| {
            let fixed = || tag.fixed("rowClass").filter(|_| arguments.iter().next().is_none());
            let class =
                fixed().map_or_else(|| html::quoted(&argument(arguments, "class")), |class| html::escape(&class));
            let table = &mut call.gathered.table;
            table.passed.clear();
            table.rows.push((Value::safe_string(&class), vec![None; table.columns.len()]));
            Value::none()
        })
    }
}

/// What stands in for the cell of a column that a row has left out.
fn blank_cell() -> Value {
    let none = Value::safe_string("");
    record([("attrs", none.clone()), ("class", none.clone()), ("body", none), ("is_header", false.into())])
}
