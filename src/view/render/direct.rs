//! The markup of the most common tags, written without Tera.
//!
//! A Tera component costs several times what the rest of its tag does. Each function here gives exactly what the
//! framework's file in `_tags/` gives for the same description, and a test compares the two.

use tera::Value;

use super::call::Ended;
use super::inputs::Opt;
use crate::view::html::{self, Markup};
use crate::view::sites::Direct;

type Entries = [(&'static str, Value)];

static NONE: std::sync::LazyLock<Value> = std::sync::LazyLock::new(Value::none);

fn entry<'a>(entries: &'a Entries, name: &str) -> &'a Value {
    entries.iter().find(|(known, _)| *known == name).map_or(&NONE, |(_, value)| value)
}

/// Looks up the members of each row of a list.
fn rows<'a>(list: &'a Value) -> impl Iterator<Item = impl Fn(&str) -> &'a Value> {
    list.as_array().unwrap_or_default().iter().map(|row| {
        move |name: &str| {
            let found = row.as_map().into_iter().flatten().find(|(key, _)| key.as_str() == Some(name));
            found.map_or(&*NONE, |(_, value)| value)
        }
    })
}

struct Html(String);

impl Html {
    fn with_room(ended: &Ended<'_>, more: usize, entries: &Entries) -> Self {
        let given = entries.iter().map(|(_, value)| value).chain([&ended.body]).filter_map(Value::as_str);
        Self(String::with_capacity(more + given.map(str::len).sum::<usize>() + 96))
    }

    fn text(&mut self, text: &str) -> &mut Self {
        html::push_escaped(&mut self.0, text);
        self
    }

    fn raw(&mut self, markup: &str) -> &mut Self {
        self.0.push_str(markup);
        self
    }

    fn print(&mut self, value: &Value) -> &mut Self {
        html::push_printed(&mut self.0, value);
        self
    }

    fn when(&mut self, condition: bool, markup: &str) -> &mut Self {
        self.raw(if condition { markup } else { "" })
    }

    /// `own` is the class that the element always has.
    fn class(&mut self, own: &str, given: Option<&Value>) -> &mut Self {
        let given = given.filter(|class| class.as_str() != Some(""));
        if !own.is_empty() || given.is_some() {
            self.raw(" class=\"").raw(own).raw(if !own.is_empty() && given.is_some() { " " } else { "" });
            given.into_iter().for_each(|class| html::push_quoted(&mut self.0, class));
            self.raw("\"");
        }
        self
    }
}

pub(super) fn write(file: Direct, ended: &Ended<'_>, markup: &Markup, entries: &Entries) -> Value {
    let (attrs, class, get) = (markup.as_str(), ended.get("class"), |name| entry(entries, name));
    let mut html = Html::with_room(ended, attrs.len(), entries);
    let mut element = |name: &str, own_class: &str, content: &[&Value]| {
        html.raw("<").raw(name).raw(attrs).class(own_class, class).raw(">");
        content.iter().fold(&mut html, |html, part| html.print(part)).raw("</").raw(name).raw(">");
    };
    match file {
        Direct::Form => element("form", "", &[get("hidden"), &ended.body]),
        Direct::Button => element("button", "", &[get("label")]),
        Direct::Link if get("is_button").is_truthy() => element("button", "seam-link", &[get("label")]),
        Direct::Link => element("a", "", &[get("label")]),
        Direct::Input => return input(ended, markup, entries, &[]),
        Direct::Messages if get("messages").is_truthy() => {
            html.raw("<ul").raw(attrs).class("seam-messages", class).raw(" aria-live=\"polite\">");
            for message in rows(get("messages")) {
                html.raw("<li");
                if message("id").is_truthy() {
                    html.raw(" id=\"").print(message("id")).raw("\"");
                }
                html.raw(" class=\"").print(message("severity")).raw("\">").print(message("text")).raw("</li>");
            }
            html.raw("</ul>");
        }
        Direct::Messages | Direct::Decorate => {}
    }
    Value::safe_string(&html.0)
}

pub(super) fn input(ended: &Ended<'_>, markup: &Markup, entries: &Entries, options: &[Opt]) -> Value {
    let (attrs, class, get) = (markup.as_str(), ended.get("class"), |name| entry(entries, name));
    let mut html = Html::with_room(ended, attrs.len() + 48 * options.len(), entries);
    let (kind, value) = (get("type"), get("value"));
    match kind.as_str().unwrap_or_default() {
        name if get("is_group").is_truthy() => {
            let role = if name == "radio" { " role=\"radiogroup\">" } else { " role=\"group\">" };
            html.raw("<span").raw(attrs).class("seam-choices", class).raw(role);
            for option in options {
                html.raw("<label><input type=\"").print(kind).raw("\"").print(get("option_attrs"));
                html.raw(" value=\"").text(&option.value).raw("\"").when(option.is_selected, " checked");
                html.when(option.is_disabled, " disabled").raw("> ").print(&option.label).raw("</label>");
            }
            html.raw("</span>");
        }
        "select" => {
            html.raw("<select").raw(attrs).class("", class).raw(">");
            for option in options {
                if option.starts_group {
                    html.raw("<optgroup label=\"").text(option.group.as_deref().unwrap_or_default()).raw("\">");
                }
                html.raw("<option value=\"").text(&option.value).raw("\"").when(option.is_selected, " selected");
                html.when(option.is_disabled, " disabled").raw(">").print(&option.label).raw("</option>");
                html.when(option.ends_group, "</optgroup>");
            }
            html.raw("</select>");
        }
        "textarea" => _ = html.raw("<textarea").raw(attrs).class("", class).raw(">\n").print(value).raw("</textarea>"),
        "file" => {
            html.raw("<input type=\"file\"").raw(attrs).class("", class).raw(">");
            for file in rows(get("files")) {
                html.raw("\n    <span class=\"seam-file\"><span class=\"seam-file-name\">").print(file("name"));
                html.raw("</span> <span class=\"seam-file-size\">").print(file("size")).raw("</span>");
                if file("remove").is_truthy() {
                    html.raw(" <label><input type=\"checkbox\" name=\"").print(get("name")).raw("\" value=\"");
                    html.print(file("mark")).raw("\"").when(file("checked").is_truthy(), " checked");
                    html.raw("> ").print(file("remove")).raw("</label>");
                }
                html.raw("</span>");
            }
        }
        "checkbox" => {
            html.raw("<input type=\"checkbox\"").raw(attrs).class("", class).raw(" value=\"true\"");
            html.when(get("checked").is_truthy(), " checked").raw(">");
        }
        _ => {
            html.raw("<input type=\"").print(kind).raw("\"").raw(attrs).class("", class);
            html.raw(" value=\"").print(value).raw("\">");
        }
    }
    Value::safe_string(&html.print(get("body")).0)
}

/// What stands between the start and the end of a decoration.
pub(super) fn decoration(entries: &Entries) -> String {
    let get = |name| entry(entries, name);
    let (control, label, body, id) = (get("control").as_str(), get("label"), get("body"), get("id"));
    let mut html = Html(String::with_capacity(body.as_str().map_or(0, str::len) + 192));
    match control {
        _ if control == Some("hidden") || !label.is_truthy() => html.print(body),
        _ if get("is_group").is_truthy() => {
            html.raw("<fieldset><legend>").print(label).raw("</legend>").print(body).raw("</fieldset>")
        }
        Some("checkbox") => html.print(body).raw(" <label for=\"").print(id).raw("\">").print(label).raw("</label>"),
        _ if id.is_truthy() => html.raw("<label for=\"").print(id).raw("\">").print(label).raw("</label> ").print(body),
        _ => html.raw("<label>").print(label).raw("</label> ").print(body),
    };
    if let Some([first, rest @ ..]) = get("messages").as_array() {
        html.raw(" <span id=\"").print(get("error_id")).raw("\" class=\"seam-error\">").print(first);
        rest.iter().fold(&mut html, |html, text| html.raw(" ").print(text)).raw("</span>");
    }
    html.0
}
