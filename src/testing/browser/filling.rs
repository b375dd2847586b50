//! Entering values in a tab's fields.
//!
//! Only what a person could enter is accepted. To send anything else, a test alters the request.

use super::Tab;
use super::control::{Control, Kind};
use super::page::{Wanted, listed};
use crate::testing::exchange::Field;

impl Tab {
    /// Replaces the text in a field. A field of one line drops line breaks.
    #[track_caller]
    pub fn fill(&mut self, label: &str, text: impl ToString) -> &mut Self {
        let field = self.focus(Wanted::TEXT, label);
        field.value = text.to_string();
        if field.kind == Kind::Line {
            field.value.retain(|c| !matches!(c, '\r' | '\n'));
        }
        self
    }

    /// Selects an option by its text or else its value. In a multiple list it adds to the selection.
    #[track_caller]
    pub fn select(&mut self, label: &str, option: &str) -> &mut Self {
        let (list, picked) = self.option(label, option);
        let multiple = list.is_multiple();
        for (index, choice) in list.choices.iter_mut().enumerate() {
            choice.selected = index == picked || (multiple && choice.selected);
        }
        self
    }

    /// Takes an option out of a multiple list's selection.
    #[track_caller]
    pub fn deselect(&mut self, label: &str, option: &str) -> &mut Self {
        let (list, picked) = self.option(label, option);
        if !list.is_multiple() {
            self.page.fail(&format!("{label:?} takes one option; select another instead"));
        }
        list.choices[picked].selected = false;
        self
    }

    /// Ticks a checkbox.
    #[track_caller]
    pub fn check(&mut self, label: &str) -> &mut Self {
        self.focus(Wanted::CHECKBOX, label).checked = true;
        self
    }

    /// Clears a checkbox.
    #[track_caller]
    pub fn uncheck(&mut self, label: &str) -> &mut Self {
        self.focus(Wanted::CHECKBOX, label).checked = false;
        self
    }

    /// Chooses a radio button by its own label or else its value.
    #[track_caller]
    pub fn choose(&mut self, label: &str) -> &mut Self {
        let chosen = self.focus(Wanted::RADIO, label).clone();
        for button in self.page.controls.iter_mut().filter(|control| control.is_grouped_with(&chosen)) {
            button.checked = button.position == chosen.position;
        }
        self
    }

    /// Picks a file to upload, whose type is guessed from its name. In a multiple field it adds
    /// to those already picked.
    #[track_caller]
    pub fn attach(&mut self, label: &str, file_name: &str, content: impl Into<Vec<u8>>) -> &mut Self {
        let field = self.focus(Wanted::FILE, label);
        if !field.is_multiple() {
            field.files.clear();
        }
        field.files.push(Field::file(field.name(), file_name, content.into()));
        self
    }

    #[track_caller]
    fn focus(&mut self, wanted: Wanted, label: &str) -> &mut Control {
        let index = self.changeable(wanted, label);
        &mut self.page.controls[index]
    }

    #[track_caller]
    fn changeable(&mut self, wanted: Wanted, label: &str) -> usize {
        let index = self.page.find(&self.scope, wanted, label);
        let field = &self.page.controls[index];
        if field.disabled {
            self.page.fail(&format!("{label:?} is disabled"));
        }
        if matches!(field.kind, Kind::Line | Kind::TextArea) && field.attribute("readonly").is_some() {
            self.page.fail(&format!("{label:?} is read-only"));
        }
        self.page.focus = Some(index);
        index
    }

    #[track_caller]
    fn option(&mut self, label: &str, option: &str) -> (&mut Control, usize) {
        let index = self.changeable(Wanted::SELECT, label);
        let choices = self.page.controls[index].choices.iter().enumerate();
        let offered = choices.filter(|(_, choice)| !choice.disabled);
        let by_text = offered.clone().find(|(_, choice)| choice.text == option);
        let Some((picked, _)) = by_text.or_else(|| offered.clone().find(|(_, choice)| choice.value == option)) else {
            let texts = listed(offered.map(|(_, choice)| choice.text.as_str()));
            self.page.fail(&format!("{label:?} has no option {option:?}; there are: {texts}"))
        };
        (&mut self.page.controls[index], picked)
    }
}
