//! What a page lets its user do, for the explorer, which does not know the page beforehand.
//!
//! Only what a person could do without leaving the application is offered, in the page's order.

use super::control::{Control, Kind};
use super::{Tab, address};
use crate::testing::Request;

/// A link or button that leads somewhere.
#[derive(PartialEq)]
pub(in crate::testing) struct Offer {
    index: usize,
    pub caption: String,
    pub is_link: bool,
    /// Whether it is the first button of its form, and does not skip validation as Cancel does.
    pub is_default: bool,
    /// Whether it is in the page's header, footer or navigation.
    pub is_furniture: bool,
}

/// A field that can be changed. A group of radio buttons is one field.
pub(in crate::testing) struct Blank {
    index: usize,
    pub label: String,
    /// What can be picked. It is empty for a text field, and `true` and `false` for a checkbox.
    pub options: Vec<String>,
    pub is_empty: bool,
}

impl Tab {
    pub(in crate::testing) fn offers(&self) -> Vec<Offer> {
        let controls = &self.page.controls;
        let offer = |(index, control): (usize, &Control)| {
            let target = match (control.kind, &control.form) {
                (Kind::Link, _) => control.attribute("href").filter(|href| !href.starts_with('#'))?,
                (Kind::Submit, Some(form)) => control.attribute("formaction").unwrap_or(&form.action),
                _ => return None,
            };
            let is_rival =
                |other: &Control| other.kind == Kind::Submit && other.form == control.form && is_usable(other);
            (is_usable(control) && address::is_inside(&address::resolve(self.url(), target))).then(|| Offer {
                index,
                caption: control.title().to_owned(),
                is_link: control.kind == Kind::Link,
                is_default: control.kind == Kind::Submit
                    && control.attribute("formnovalidate").is_none()
                    && !controls[..index].iter().any(is_rival),
                is_furniture: control.is_furniture,
            })
        };
        controls.iter().enumerate().filter_map(offer).collect()
    }

    /// The fields of the form that a button submits.
    pub(in crate::testing) fn blanks(&self, offer: &Offer) -> Vec<Blank> {
        let (controls, form) = (&self.page.controls, &self.page.controls[offer.index].form);
        let blank = |(index, field): (usize, &Control)| {
            let group = || controls.iter().filter(|other| other.is_grouped_with(field) && is_usable(other));
            let (label, options) = match field.kind {
                Kind::Line | Kind::TextArea if field.attribute("readonly").is_none() => (field.title(), Vec::new()),
                Kind::Checkbox => (field.title(), vec!["true".to_owned(), "false".to_owned()]),
                Kind::Select => {
                    let offered = field.choices.iter().filter(|choice| !choice.disabled && !choice.value.is_empty());
                    (field.title(), offered.map(|choice| choice.text.clone()).collect())
                }
                Kind::Radio if group().next()?.position == field.position => {
                    (field.legend.as_deref().unwrap_or(field.name()), group().map(|one| option(one).into()).collect())
                }
                _ => return None,
            };
            let is_empty = group().flat_map(Control::values).all(|value| value.is_empty());
            let label = label.trim_end_matches([':', '*', ' ']).to_owned();
            (field.kind != Kind::Select || !options.is_empty()).then_some(Blank { index, label, options, is_empty })
        };
        let members = controls.iter().enumerate().filter(|(_, field)| form.is_some() && field.form == *form);
        members.filter(|(_, field)| is_usable(field)).filter_map(blank).collect()
    }

    /// Types or picks a value. It gives `false`, and does nothing, if there is no such option.
    pub(in crate::testing) fn enter(&mut self, blank: &Blank, value: &str) -> bool {
        if !blank.options.is_empty() && !blank.options.iter().any(|option| option == value) {
            return false;
        }
        self.page.focus = Some(blank.index);
        let field = self.page.controls[blank.index].clone();
        let changed = &mut self.page.controls[blank.index];
        match field.kind {
            Kind::Checkbox => changed.checked = value == "true",
            Kind::Select => {
                let picked = field.choices.iter().position(|choice| choice.text == value && !choice.disabled);
                changed.choices.iter_mut().enumerate().for_each(|(at, choice)| choice.selected = Some(at) == picked);
            }
            Kind::Radio => {
                for button in self.page.controls.iter_mut().filter(|other| other.is_grouped_with(&field)) {
                    button.checked = option(button) == value;
                }
            }
            Kind::Line => changed.value = value.replace(['\r', '\n'], ""),
            _ => changed.value = value.to_owned(),
        }
        true
    }

    /// Whether anything has been entered since the page arrived.
    pub(in crate::testing) fn is_filled(&self) -> bool {
        self.page.focus.is_some()
    }

    pub(in crate::testing) fn request_of(&self, offer: &Offer) -> Request {
        self.page.activate(&self.page.controls[offer.index]).or_header("Accept", super::tab::ACCEPT)
    }
}

fn is_usable(control: &Control) -> bool {
    !control.disabled && !control.hidden
}

fn option(radio: &Control) -> &str {
    radio.captions.first().unwrap_or(&radio.value)
}
