//! Turns a click, or the Enter key, into the request that a browser would send.

use super::address;
use super::control::{Control, Form, Kind};
use super::document::Scope;
use super::page::Page;
use crate::testing::exchange::{Field, Request};

impl Page {
    /// The request for a click on a link or button.
    #[track_caller]
    pub fn activate(&self, control: &Control) -> Request {
        let title = control.title();
        match (control.kind, &control.form) {
            (Kind::Link, _) => self.get(control.attribute("href").unwrap_or_default()),
            _ if control.disabled => self.fail(&format!("{title:?} is disabled")),
            (Kind::Submit, Some(form)) => self.submit(form, Some(control)),
            _ => self.fail(&format!("{title:?} submits no form")),
        }
    }

    /// The request for Enter in the field that was last changed, or else in the only form.
    #[track_caller]
    pub fn enter(&self, scope: &Scope) -> Request {
        let in_scope = |control: &&Control| scope.contains(control.position);
        let focused = self.focus.map(|index| &self.controls[index]).filter(in_scope);
        let fields = || self.controls.iter().filter(in_scope).filter(|control| control.kind == Kind::Line);
        let forms: Vec<&Form> = match focused {
            Some(field) => field.form.iter().collect(),
            None => fields().filter_map(|field| field.form.as_ref()).collect(),
        };
        let Some(form) = forms.first().filter(|first| forms.iter().all(|form| form == *first)) else {
            self.fail("Enter needs one form with a text field; fill a field first, or pick a form with `within`")
        };
        match self.members(form).find(|control| control.kind == Kind::Submit) {
            Some(default_button) => self.activate(default_button),
            None if self.members(form).filter(|control| control.kind == Kind::Line).count() <= 1 => {
                self.submit(form, None)
            }
            None => self.fail("Enter does nothing in a form that has several text fields and no button"),
        }
    }

    /// A `GET` of an address that is written on this page.
    #[track_caller]
    pub fn get(&self, reference: &str) -> Request {
        let url = address::resolve(self.url(), reference);
        if !address::is_inside(&url) {
            self.fail(&format!("{url} is outside the application"));
        }
        let mut request = Request::get(url);
        request.is_secure = address::is_secure(reference).or(self.request.is_secure);
        request
    }

    #[track_caller]
    fn submit(&self, form: &Form, button: Option<&Control>) -> Request {
        let overridden = |name| button.and_then(|button| button.attribute(name));
        let pressed = |control: &Control| button.is_some_and(|button| button.position == control.position);
        let sent = self.members(form).filter(|control| !control.disabled);
        let fields = sent.filter(|control| control.kind != Kind::Submit || pressed(control)).flat_map(fields).collect();

        let request = self.get(overridden("formaction").unwrap_or(&form.action));
        if !overridden("formmethod").unwrap_or(&form.method).eq_ignore_ascii_case("post") {
            return request.with_fields(fields);
        }
        let request = request.method("POST").header("Origin", format!("http://{}", address::HOST));
        if overridden("formenctype").unwrap_or(&form.encoding).eq_ignore_ascii_case("multipart/form-data") {
            request.multipart(fields)
        } else {
            request.with_fields(fields)
        }
    }

    fn members(&self, form: &Form) -> impl Iterator<Item = &Control> {
        self.controls.iter().filter(move |control| control.form.as_ref() == Some(form))
    }
}

/// What one control adds to its form's submission.
fn fields(control: &Control) -> Vec<Field> {
    let name = control.name();
    let text = |value: &str| Field::text(name, value.replace("\r\n", "\n").replace('\r', "\n").replace('\n', "\r\n"));
    match control.kind {
        Kind::Submit if control.attribute("type").is_some_and(|kind| kind.eq_ignore_ascii_case("image")) => {
            let dot = if name.is_empty() { "" } else { "." };
            ["x", "y"].map(|axis| Field::text(format!("{name}{dot}{axis}"), "0")).into()
        }
        _ if name.is_empty() => Vec::new(),
        Kind::Link | Kind::Inert => Vec::new(),
        Kind::File if control.files.is_empty() => vec![Field::file(name, "", Vec::new())],
        Kind::File => control.files.clone(),
        Kind::Select => control.choices.iter().filter(|c| c.selected && !c.disabled).map(|c| text(&c.value)).collect(),
        _ => control.values().iter().map(|value| text(value)).collect(),
    }
}
