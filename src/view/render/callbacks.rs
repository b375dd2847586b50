//! The functions and filters by which a compiled template calls back.
//!
//! Each path, expression and tag has a function of its own, because Tera builds a map for a call with arguments.

use tera::{Kwargs, State, Tera, TeraResult, Value};

use super::{CURRENT, Render, Step, Stop, formats};
use crate::view::html;
use crate::view::sites::Sites;

type Callback = fn(&Render, &Kwargs, &State) -> Step<Value>;

/// It is told which of the [`Sites`] calls.
type Numbered = fn(&Render, usize, &Kwargs, &State) -> Step<Value>;

type Filter = fn(Value, Kwargs, &State) -> TeraResult<String>;

const FUNCTIONS: &[(&str, Callback)] = &[
    ("_loop", Render::begin_loop),
    ("_done", Render::end_loop),
    ("_holds", |_, arguments, _| Ok(html::flag(&argument(arguments, "value")).into())),
    ("_heading", Render::is_heading),
    ("_arrange", Render::arrange),
    ("_table_rows", Render::table_rows),
    ("_table_row", Render::table_row),
    ("_close", |render, arguments, state| render.close_tag(argument(arguments, "body"), state)),
    ("_framed", Render::framed),
    ("_messages", Render::mark_messages),
    ("url", Render::url),
    ("asset", Render::asset),
    ("has_role", Render::has_role),
    ("has_permission", Render::has_permission),
    ("message", Render::plain_message),
    ("message_html", Render::markup_message),
];
const FILTERS: &[(&str, Filter)] = &[
    ("convertDateTime", formats::dates),
    ("convert_date_time", formats::dates),
    ("convertNumber", formats::numbers),
    ("convert_number", formats::numbers),
];

pub(in crate::view) fn function_names<'a>() -> impl Iterator<Item = &'a str> {
    FUNCTIONS.iter().map(|(name, _)| *name).filter(|name| !name.starts_with('_'))
}

pub(in crate::view) fn filter_names<'a>() -> impl Iterator<Item = &'a str> {
    FILTERS.iter().map(|(name, _)| *name)
}

pub(in crate::view) fn register(tera: &mut Tera, sites: &Sites) {
    for &(name, callback) in FUNCTIONS {
        tera.register_function(name, move |arguments: Kwargs, state: &State| {
            in_pass(|render| callback(render, &arguments, state))
        });
    }
    let numbered: [(_, _, Numbered); 4] = [
        ("_path", sites.paths.len(), Render::path),
        ("_expression", sites.expressions.len(), Render::expression),
        ("_tag", sites.tags.len(), Render::empty_tag),
        ("_open", sites.tags.len(), Render::open_tag),
    ];
    for (name, count, callback) in numbered {
        for index in 0..count {
            tera.register_function(format!("{name}{index}"), move |arguments: Kwargs, state: &State| {
                in_pass(|render| callback(render, index, &arguments, state))
            });
        }
    }
    tera.register_filter("_row", |row: Value, _: Kwargs, _: &State| in_pass(|render| Ok(render.next_row(row))));
    tera.register_filter("_closed", |body: Value, _: Kwargs, state: &State| {
        in_pass(|render| render.close_tag(body, state))
    });
    for &(name, filter) in FILTERS {
        tera.register_filter(name, filter);
    }
}

fn in_pass(work: impl FnOnce(&Render) -> Step<Value>) -> TeraResult<Value> {
    let render = CURRENT.with_borrow(Clone::clone).ok_or_else(|| tera::Error::message("there is no request here"))?;
    work(&render).map_err(|stop| {
        if let Stop::Failed(error) = stop {
            render.pass.borrow_mut().failure = Some(error);
        }
        tera::Error::message("the pass was stopped")
    })
}

pub(super) fn argument(arguments: &Kwargs, name: &str) -> Value {
    // There are few, so a search is quicker than the map's hash.
    let found = arguments.iter().find(|(key, _)| key.as_str() == Some(name));
    found.map_or_else(Value::undefined, |(_, value)| value.clone())
}
