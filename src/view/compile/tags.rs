//! Compiles one `<s:…>` tag.

use super::Compiler;
use super::attributes::{Code, Compiled};
use super::catalogue::{self, FRAME};
use super::scan::{Raw, Start, Written};
use crate::diagnostic::{Problem, suggest};
use crate::reflect::Name;
use crate::state::digest;
use crate::view::html;
use crate::view::sites::{Direct, Kind, Mode, Tag};

/// What goes before and after a tag's body.
#[derive(Default)]
pub(super) struct Halves(pub String, pub String);

impl Halves {
    pub fn around(self, inner: Self) -> Self {
        Self(self.0 + &inner.0, inner.1 + &self.1)
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn open_tag(&mut self, mut start: Start<'a>, at: usize) -> Result<String, Problem> {
        let (name, is_empty) = (start.name, start.is_empty);
        let rendered = start.attributes.extract_if(.., |written| written.name == "rendered").last();
        rendered.iter().filter(|_| name == "column").for_each(|written| self.check_column_condition(written));
        let (condition, earlier) = (self.condition(rendered)?, self.sites.tags.len());
        if name == "table" {
            return self.table(start, at, condition);
        }
        let Halves(opening, ending) = condition.around(self.halves(start, at)?);
        if is_empty {
            return Ok(opening + &ending);
        }
        self.push(name, true, at, Vec::new(), ending)?;
        let own = (earlier..self.sites.tags.len()).next_back();
        self.open.last_mut().into_iter().for_each(|open| open.tag = own);
        Ok(opening)
    }

    fn condition(&mut self, rendered: Option<Written<'a>>) -> Result<Halves, Problem> {
        let Some(written) = rendered else { return Ok(Halves::default()) };
        let mut code = Code::default();
        let condition = match self.value(&written, Mode::Condition, &mut code)? {
            Compiled::Code(computed) => format!("_holds(value={computed})"),
            Compiled::Fixed(value) => {
                if !matches!(html::text(&value).to_lowercase().as_str(), "true" | "false") {
                    self.refuse(
                        written.value_at,
                        "`rendered` must be a condition",
                        "write `rendered=\"#{…}\"` or `rendered={…}`",
                    );
                }
                html::flag(&value).to_string()
            }
        };
        Ok(Halves(format!("{}{{% if {condition} %}}", code.before), "{% endif %}".to_owned()))
    }

    fn halves(&mut self, mut start: Start<'a>, at: usize) -> Result<Halves, Problem> {
        match Name::new(start.name).as_str() {
            "field" => {
                let frame = start.attributes.extract_if(.., |written| FRAME.contains(&written.name)).collect();
                let frame = self.call(Start { name: "decorate", attributes: frame, is_empty: false }, at)?;
                Ok(frame.around(self.call(Start { name: "input", ..start }, at)?))
            }
            "out" => self.out(&start, at),
            "enumLabel" => match (start.attributes.as_slice(), start.is_empty) {
                ([value @ Written { name: "value", value: Raw::Quoted(text), .. }], true) if text.starts_with("#{") => {
                    Ok(Halves(self.printed(value, Mode::Caption)?, String::new()))
                }
                _ => {
                    let hint = "write `<s:enumLabel value=\"#{…}\"/>`";
                    self.refuse(at, "`<s:enumLabel>` takes an expression in `value` and nothing else", hint);
                    Ok(Halves::default())
                }
            },
            "column" => self.column(start, at),
            "download" => {
                self.rename(&mut start, at, "src", "view");
                self.call(Start { name: "link", ..start }, at)
            }
            "fileUpload" => {
                self.rename(&mut start, at, "data", "bind");
                self.call(start, at)
            }
            "fragment" => {
                if let Some(written) = start.attributes.first() {
                    self.refuse(
                        written.at,
                        format!("`<s:fragment>` has no attribute `{}`", written.name),
                        "it takes only `rendered`",
                    );
                }
                Ok(Halves::default())
            }
            "taskId" if start.attributes.is_empty() => {
                start.attributes.push(Written {
                    name: "taskInstance",
                    at,
                    value: Raw::Quoted("#{task}"),
                    value_at: at,
                });
                self.call(start, at)
            }
            _ => self.call(start, at),
        }
    }

    fn out(&mut self, start: &Start<'a>, at: usize) -> Result<Halves, Problem> {
        let ([written @ Written { name: "value", .. }], true) = (start.attributes.as_slice(), start.is_empty) else {
            self.refuse(at, "`<s:out>` takes a `value` and nothing else", "write `<s:out value=\"#{…}\"/>`");
            return Ok(Halves::default());
        };
        let mut code = Code::default();
        let printed = match self.value(written, Mode::Print, &mut code)? {
            Compiled::Code(computed) => format!("{}{{{{ {computed} }}}}", code.before),
            Compiled::Fixed(value) => html::quoted(&value).replace('<', "&lt;").replace('{', "&#123;"),
        };
        Ok(Halves(printed, String::new()))
    }

    /// A tag that calls back while it renders.
    pub(super) fn call(&mut self, start: Start<'a>, at: usize) -> Result<Halves, Problem> {
        let name = Name::new(start.name).to_string();
        let entry = catalogue::find(&name);
        if entry.is_none() && !self.surroundings.tag_files.contains(&name) {
            let hint = suggest(
                start.name,
                catalogue::names().map(str::to_owned).chain(self.surroundings.tag_files.iter().cloned()),
            );
            let hint = if hint.is_empty() {
                format!("a tag of your own is a file, `templates/_tags/{}.html`", start.name)
            } else {
                hint
            };
            self.refuse(at, format!("there is no tag `<s:{}>`", start.name), hint);
            return Ok(Halves::default());
        }
        let (kind, place) = (entry.as_ref().map_or(Kind::Custom, |entry| entry.kind), self.source.place(at));
        let mut tag = Tag {
            kind,
            name,
            place,
            attributes: Vec::new(),
            subject: None,
            converter: None,
            validator: None,
            held: Default::default(),
            details: Vec::new(),
            fingerprint: Default::default(),
            direct: None,
        };
        let mut code = Code::default();
        for written in &start.attributes {
            self.attribute(&mut tag, entry.as_ref(), written, &mut code)?;
        }
        for missing in entry.iter().flat_map(|entry| entry.needs).filter(|needed| !tag.has(needed)) {
            self.refuse(at, format!("`<s:{}>` needs `{missing}`", tag.name), "");
        }
        self.note_held(&mut tag);
        self.note_choice(&tag, &start.attributes);
        self.check_position(&tag, at);
        self.check_format_fits(&tag);
        self.finish_file_tag(&mut tag, at);
        if matches!(kind, Kind::Input(_)) && tag.has("update") && !tag.has("live") {
            self.refuse(at, "`update` does nothing on an input that is not `live`", "add `live`");
        }
        self.sites.has_partial_updates |= entry.is_some() && (tag.has("update") || tag.has("live"));
        self.note_tag(&tag, start.attributes.iter().find(|written| written.name == "view").map(|view| view.value_at));

        let (index, Code { before, arguments }) = (self.sites.tags.len(), code);
        let has_own_frame = kind == Kind::Decorate && tag.has("template");
        let arguments = arguments.trim_start_matches(", ");
        tag.direct = Direct::of(tag.file())
            .filter(|_| !has_own_frame && self.surroundings.written_directly.contains(tag.file()));
        let opening = format!("{before}{{{{ _open{index}({arguments}) }}}}");
        let halves = match start.is_empty {
            true => Halves(before + &markup(&tag, &format!("_tag{index}({arguments})")), String::new()),
            false if is_printed(&tag) => Halves(opening + "{% filter _closed %}", "{% endfilter %}".to_owned()),
            false => {
                Halves(opening + "{% set _body %}", format!("{{% endset %}}{}", markup(&tag, "_close(body=_body)")))
            }
        };
        let texts = ["bind", "action", "message", "converter", "validator"]
            .map(|name| tag.fixed(name).filter(|_| entry.is_some()));
        let details: String = tag.details.iter().map(|(name, bind)| format!(" {name}={}", bind.text())).collect();
        // Otherwise a button with no action would pass for an image, and run its `value`.
        let other = tag.subject.as_ref().filter(|_| texts.iter().all(Option::is_none));
        let other = other.map_or("", |subject| subject.expression.text());
        tag.fingerprint = digest(&format!("{texts:?}{other}{details}{}", tag.held.text()), 6).into();
        if texts.iter().any(Option::is_some) || entry.is_some() {
            self.sites.by_fingerprint.entry(tag.fingerprint.clone()).or_insert(index);
        }
        self.sites.tags.push(tag);
        Ok(halves)
    }

    /// What one template alone shows to be wrong. The rest is found when it renders.
    fn check_position(&mut self, tag: &Tag, at: usize) {
        let Some(form) = self.open.iter().rposition(|open| open.is_tag && open.name == "form") else { return };
        // Two branches may each have a default action.
        let is_sure = self.open[form..].iter().all(|open| open.is_tag && !open.ending.ends_with("{% endif %}"));
        let is_default = tag.fixed("defaultAction").is_some_and(|flag| flag != "false") && is_sure;
        if tag.kind == Kind::Form {
            self.refuse(at, "a form cannot be inside another", "close the first one before this");
        } else if is_default && std::mem::replace(&mut self.open[form].has_default, true) {
            self.refuse(at, "the form has a default action already", "remove one `defaultAction`");
        }
    }
}

/// Whether the call for a tag gives its finished markup, if it has any.
fn is_printed(tag: &Tag) -> bool {
    tag.direct.is_some() || tag.kind == Kind::Column || !tag.kind.has_markup()
}

/// The code that prints a tag, given the call that describes it.
fn markup(tag: &Tag, call: &str) -> String {
    let component = |name: &str, tag: &str| format!("{{{{ <s.{name} tag={{{tag} }} /> }}}}");
    match (tag.kind, tag.fixed("template")) {
        _ if is_printed(tag) => format!("{{{{ {call} }}}}"),
        (Kind::Decorate, template) => {
            let inner = template.map_or_else(
                || component("decorate", "tag"),
                |file| format!("{{% include {:?} %}}", file.trim_start_matches('/')),
            );
            // The loop of one row keeps `tag` from replacing a variable of the page's own.
            format!(
                "{{% for tag in [{call}] %}}{{% set _frame %}}{inner}{{% endset %}}\
                 {{% if tag.invalid or tag.is_watched %}}\
                 {{% set _ = _framed(html=_frame, input=tag.input, start=tag.start, end=tag.end) %}}{{% endif %}}\
                 {{{{ tag.start }}}}{{{{ _frame }}}}{{{{ tag.end }}}}{{% endfor %}}"
            )
        }
        (Kind::Messages, _) => {
            format!("{{{{ _messages(ends=false) }}}}{}{{{{ _messages(ends=true) }}}}", component("messages", call))
        }
        _ => component(tag.file(), call),
    }
}
