//! The links, buttons and fields of a page, with what the user has entered.
//!
//! They are read from the markup once, when the page arrives.

use std::collections::HashMap;

use scraper::ElementRef;

use super::document::{Document, Scope, caption, fold, is_hidden, lineage, size, tag};
use crate::testing::exchange::Field;
use crate::view::fitting::fits_input;

#[derive(Clone)]
pub(super) struct Control {
    pub kind: Kind,
    pub position: usize,
    /// The position after its last descendant.
    pub end: usize,
    /// What a person would call it: its labels, or a link's or button's own text.
    pub captions: Vec<String>,
    /// The legend of the group that a radio button or checkbox is in.
    pub legend: Option<String>,
    /// The ids of the elements that describe it or its group.
    pub described_by: Vec<String>,
    pub form: Option<Form>,
    pub disabled: bool,
    pub hidden: bool,
    /// Whether it is in a `header`, `footer` or `nav` outside the page's `main`.
    pub is_furniture: bool,
    pub value: String,
    pub checked: bool,
    pub choices: Vec<Choice>,
    pub files: Vec<Field>,
    attributes: HashMap<String, String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Link,
    Submit,
    /// A button that submits nothing.
    Inert,
    Line,
    TextArea,
    Hidden,
    Checkbox,
    Radio,
    Select,
    File,
}

/// An option of a `select`.
#[derive(Clone)]
pub(super) struct Choice {
    pub text: String,
    pub value: String,
    pub selected: bool,
    pub disabled: bool,
}

#[derive(Clone, PartialEq)]
pub(super) struct Form {
    pub position: usize,
    pub action: String,
    pub method: String,
    pub encoding: String,
}

impl Control {
    /// Every control of a document, in order.
    pub fn read_all(document: &Document) -> Vec<Self> {
        let elements: Vec<_> = document.elements(&Scope::default()).collect();
        let mut surroundings = Surroundings::default();
        for &(position, element) in &elements {
            match (tag(element), element.attr("for")) {
                ("form", _) => surroundings.forms.push((position, element)),
                ("label", Some(id)) => surroundings.labels.entry(id).or_default().push(caption(element)),
                _ => {}
            }
        }
        elements.into_iter().filter_map(|(position, element)| Self::read(position, element, &surroundings)).collect()
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.get(name).map(String::as_str)
    }

    pub fn name(&self) -> &str {
        self.attribute("name").unwrap_or_default()
    }

    pub fn is_multiple(&self) -> bool {
        self.attribute("multiple").is_some()
    }

    /// The best word for it in a failure's message.
    pub fn title(&self) -> &str {
        self.captions.first().map(String::as_str).or(self.attribute("name")).or(self.attribute("id")).unwrap_or("")
    }

    /// Whether both are the same control, or radio buttons or checkboxes for one name in one form.
    pub fn is_grouped_with(&self, other: &Self) -> bool {
        let tickable = matches!(self.kind, Kind::Radio | Kind::Checkbox) && !self.name().is_empty();
        self.position == other.position
            || (tickable && self.kind == other.kind && self.name() == other.name() && self.form == other.form)
    }

    /// What it holds now. An unticked box holds nothing.
    pub fn values(&self) -> Vec<String> {
        match self.kind {
            Kind::Checkbox | Kind::Radio if !self.checked => Vec::new(),
            Kind::Select => self.choices.iter().filter(|c| c.selected).map(|c| c.value.clone()).collect(),
            Kind::File => self.files.iter().map(|file| file.value.clone()).collect(),
            _ => vec![self.value.clone()],
        }
    }

    fn read(position: usize, element: ElementRef, surroundings: &Surroundings) -> Option<Self> {
        let kind = kind(element)?;
        let value = match (kind, element.attr("value")) {
            (Kind::TextArea, _) => element.text().collect(),
            (Kind::Checkbox | Kind::Radio, None) => "on".to_owned(),
            (Kind::Line, Some(value)) => sanitized(element.attr("type").unwrap_or_default(), value),
            (_, value) => value.unwrap_or_default().to_owned(),
        };
        let tickable = matches!(kind, Kind::Radio | Kind::Checkbox);
        let group = lineage(element).find(|outer| tickable && tag(*outer) == "fieldset");
        let descriptions = element
            .attr("aria-describedby")
            .or_else(|| lineage(element).filter(|_| tickable).find_map(|outer| outer.attr("aria-describedby")));
        Some(Self {
            kind,
            position,
            end: position + size(element),
            captions: surroundings.captions(element, kind),
            legend: group.and_then(legend).map(caption),
            described_by: descriptions.unwrap_or_default().split_whitespace().map(str::to_owned).collect(),
            form: surroundings.form(element).filter(|_| kind != Kind::Link),
            disabled: kind != Kind::Link && is_disabled(element),
            hidden: kind == Kind::Hidden || is_hidden(element),
            is_furniture: is_inside(element, &["header", "footer", "nav"]) && !is_inside(element, &["main"]),
            value,
            checked: element.attr("checked").is_some(),
            choices: choices(element),
            files: Vec::new(),
            attributes: element.value().attrs().map(|(name, value)| (name.to_owned(), value.to_owned())).collect(),
        })
    }
}

#[derive(Default)]
struct Surroundings<'a> {
    forms: Vec<(usize, ElementRef<'a>)>,
    /// The texts of labels, by the id that they are for.
    labels: HashMap<&'a str, Vec<String>>,
}

impl Surroundings<'_> {
    fn captions(&self, element: ElementRef, kind: Kind) -> Vec<String> {
        let mut captions = match (tag(element), kind) {
            ("a" | "button", _) => vec![caption(element)],
            (_, Kind::Submit | Kind::Inert) => {
                vec![fold(element.attr("value").or(element.attr("alt")).unwrap_or("Submit"))]
            }
            (_, Kind::Hidden) => Vec::new(),
            _ => {
                let named = element.attr("id").and_then(|id| self.labels.get(id));
                let around = lineage(element).find(|outer| tag(*outer) == "label" && outer.attr("for").is_none());
                named.into_iter().flatten().cloned().chain(around.map(caption)).collect()
            }
        };
        captions.extend(element.attr("aria-label").map(fold));
        captions.retain(|caption| !caption.is_empty());
        captions
    }

    fn form(&self, element: ElementRef) -> Option<Form> {
        let around = lineage(element).find(|outer| tag(*outer) == "form");
        let (position, form) = self.forms.iter().find(|(_, form)| match element.attr("form") {
            Some(id) => form.attr("id") == Some(id),
            None => around.is_some_and(|around| around.id() == form.id()),
        })?;
        let [action, method, encoding] = ["action", "method", "enctype"].map(|a| form.attr(a).unwrap_or("").to_owned());
        Some(Form { position: *position, action, method, encoding })
    }
}

fn kind(element: ElementRef) -> Option<Kind> {
    Some(match (tag(element), element.attr("type").unwrap_or_default().to_ascii_lowercase().as_str()) {
        ("a", _) if element.attr("href").is_some() => Kind::Link,
        ("button" | "input", "button" | "reset") => Kind::Inert,
        ("button", _) | ("input", "submit" | "image") => Kind::Submit,
        ("input", "hidden") => Kind::Hidden,
        ("input", "checkbox") => Kind::Checkbox,
        ("input", "radio") => Kind::Radio,
        ("input", "file") => Kind::File,
        ("input", _) => Kind::Line,
        ("textarea", _) => Kind::TextArea,
        ("select", _) => Kind::Select,
        _ => return None,
    })
}

/// What a browser makes of the value that a page gives an input of one line.
fn sanitized(input_type: &str, value: &str) -> String {
    let (input_type, line) = (input_type.to_ascii_lowercase(), value.replace(['\r', '\n'], ""));
    match input_type.as_str() {
        "email" | "url" => line.trim_ascii().to_owned(),
        "color" if fits_input("color", &value.to_ascii_lowercase()) => value.to_ascii_lowercase(),
        "color" => "#000000".to_owned(),
        other if !fits_input(other, value) => String::new(),
        "datetime-local" => {
            let exact = if line.contains('.') { line.trim_end_matches('0').trim_end_matches('.') } else { &line };
            exact.strip_suffix(":00").filter(|minutes| minutes.contains(':')).unwrap_or(exact).replace(' ', "T")
        }
        _ => line,
    }
}

fn legend(fieldset: ElementRef<'_>) -> Option<ElementRef<'_>> {
    fieldset.child_elements().find(|child| tag(*child) == "legend")
}

fn is_inside(element: ElementRef, tags: &[&str]) -> bool {
    lineage(element).any(|outer| tags.contains(&tag(outer)))
}

fn is_disabled(element: ElementRef) -> bool {
    // A disabled fieldset disables everything in it but its legend.
    let disables = |(inner, outer): (ElementRef, ElementRef)| {
        matches!(tag(outer), "fieldset" | "optgroup")
            && outer.attr("disabled").is_some()
            && legend(outer).is_none_or(|legend| legend.id() != inner.id())
    };
    element.attr("disabled").is_some() || lineage(element).zip(lineage(element).skip(1)).any(disables)
}

fn choices(select: ElementRef) -> Vec<Choice> {
    let read = |option: ElementRef| {
        let text = fold(&option.text().collect::<String>());
        let value = option.attr("value").map_or_else(|| text.clone(), str::to_owned);
        Choice { text, value, selected: option.attr("selected").is_some(), disabled: is_disabled(option) }
    };
    let mut choices: Vec<_> = select.descendent_elements().filter(|inner| tag(*inner) == "option").map(read).collect();
    if select.attr("multiple").is_none() {
        let drop_down = select.attr("size").and_then(|rows| rows.parse::<u32>().ok()).is_none_or(|rows| rows <= 1);
        let first = choices.iter().position(|choice| drop_down && !choice.disabled);
        let shown = choices.iter().rposition(|choice| choice.selected).or(first);
        for (index, choice) in choices.iter_mut().enumerate() {
            choice.selected = Some(index) == shown;
        }
    }
    choices
}
