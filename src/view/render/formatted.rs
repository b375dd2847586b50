//! `<s:formattedText>` and `<s:validateFormattedText>`.

use tera::Value;

use super::call::Ended;
use super::{Render, Step};
use crate::view::formatters::{DEFAULT, Formatters};
use crate::view::sites::Kind;

impl Render {
    pub(super) fn formatted_text(&self, ended: &Ended<'_>) -> Step<Value> {
        if ended.has_body() {
            return Err(ended.mistake("takes its text as `value`, and no body"));
        }
        let formatter = Formatters::of(self.navigator.contexts.container()).get(&formatter_name(ended));
        Ok(Value::safe_string(&formatter.to_html(&ended.text("value").unwrap_or_default())))
    }

    pub(super) fn validate_formatted_text(&self, ended: &Ended<'_>) -> Step<Value> {
        let name = formatter_name(ended);
        self.tell(ended, "an input", |kind| matches!(kind, Kind::Input(_)), |input| input.formatter = Some(name))
    }
}

fn formatter_name(ended: &Ended<'_>) -> String {
    ended.text("formatter").unwrap_or_else(|| DEFAULT.to_owned())
}
