//! The text of an input, its type in HTML, and the form in which that text comes back.
//!
//! A line of text is in the user's own form. HTML's inputs for numbers and dates post a fixed one, whatever they
//! show, and so do hidden fields and options.

use chrono::Timelike;

use super::model::Model;
use crate::data::Notation;
use crate::el::equal;
use crate::i18n::{FormatCache, Formatter, Moment, Spec, Subject};
use crate::reflect::{Type, Value, is_email};
use crate::view::fitting::fits_input;
use crate::view::render::call::Ended;
use crate::view::render::{Render, Step, formats};
use crate::view::sites::Control;

/// HTML's inputs for dates, each with the `type` of `convertDateTime` that it shows.
const PICKERS: [(&str, &str); 3] = [("date", "date"), ("time", "time"), ("datetime-local", "both")];

pub(super) struct Shown {
    pub input_type: String,
    /// One for each item of a list.
    pub texts: Vec<String>,
    /// What it would show if nothing had been typed.
    pub own: Vec<String>,
    pub notation: Option<Notation>,
}

impl Render {
    /// If the form has come back to the user, the text is what they posted as `name`.
    pub(super) fn show(&self, input: &Ended<'_>, model: &Model, control: Control, name: &str) -> Step<Shown> {
        let draft =
            self.drafts.as_ref().and_then(|all| all.texts(&self.navigator.view(), name, &model.row, &model.held));
        let mut shown = self.word(input, model, control, self.typed.get(name).or(draft.as_ref()), name)?;
        if shown.texts.first().is_some_and(|text| !can_hold(&shown.input_type, text, model.is_stored)) {
            shown.input_type = "text".to_owned();
        }
        Ok(shown)
    }

    fn word(
        &self,
        input: &Ended<'_>,
        model: &Model,
        control: Control,
        typed: Option<&Vec<String>>,
        name: &str,
    ) -> Step<Shown> {
        let posted_in = self.typed.notations.get(name);
        let (asked, ty) = (formats::asked(input)?, model.read_as);
        if let Some(subject) = asked.as_ref().map(|spec| spec.subject).filter(|subject| !suits(*subject, model.ty)) {
            return Err(input.mistake(format_args!("has `{}`, but binds {}", subject.name(), model.ty)));
        }
        let first = typed.and_then(|texts| texts.first()).map(String::as_str);
        let input_type = match (control, input.text("type")) {
            (Control::Text, Some(written)) => written,
            (Control::Text, None) if asked.is_some() => "text".to_owned(),
            (Control::Text, None) => model.input_type(first).to_owned(),
            (other, _) => other.name().to_owned(),
        };
        let is_named = |name: &str| input_type.eq_ignore_ascii_case(name);
        let picked = PICKERS.iter().find(|(name, _)| is_named(name)).map(|(_, shown)| *shown);
        let is_fixed = !matches!(control, Control::Text | Control::Textarea | Control::Password)
            || ["number", "range", "month", "week"].into_iter().any(is_named);
        let is_zone = |spec: &Spec| spec.subject == Subject::Dates && spec.options().all(|(key, _)| key == "timeZone");
        if let Some(spec) = asked.as_ref().filter(|spec| is_fixed || (picked.is_some() && !is_zone(spec))) {
            let name = spec.subject.name();
            return Err(input.mistake(format_args!("posts a fixed form as `{input_type}`, so it cannot have `{name}`")));
        }
        let spec = match picked {
            _ if is_fixed || (model.is_custom && asked.is_none()) => None,
            Some(_) if Notation::usual(ty).is_none_or(|usual| usual.subject != Subject::Dates) => None,
            Some(shown) => Some(match asked {
                Some(zone) => zone.with("type", shown).with("dateStyle", "short").with("timeStyle", "short"),
                None => Notation::short(shown),
            }),
            None => {
                asked.map(|spec| spec.fitted(ty)).or_else(|| model.spec.clone()).or_else(|| usual(ty, &model.values))
            }
        };
        let Some(spec) = spec else {
            let (texts, own) = (typed.unwrap_or(&model.texts).clone(), model.texts.clone());
            return Ok(Shown { input_type, texts, own, notation: None });
        };
        let (region, cache) = (self.region(), FormatCache::of(self.navigator.contexts.container()));
        let mistake = |why| input.mistake(format_args!("cannot show its value: {why}"));
        let formatter = cache.get(spec.clone(), region).map_err(mistake)?;
        let text = |value: &Value| match (&*formatter, Moment::of(value)) {
            (Formatter::Dates(format), Some(moment)) if picked.is_some() => Ok(format.iso(moment)),
            (Formatter::Dates(format), Some(moment)) => format.show(moment).map_err(mistake),
            // Text that is no number or date yet is the user's to correct.
            _ => Ok(formatter.show(value).unwrap_or_else(|_| value.to_string())),
        };
        let notation = Notation::new(region, spec, ty, picked.is_some());
        let own: Vec<_> = model.values.iter().map(text).collect::<Step<_>>()?;
        let (texts, notation) = match (typed, posted_in.filter(|posted_in| !posted_in.is_for(region))) {
            (None, _) => (own.clone(), notation),
            (Some(typed), None) => (typed.clone(), notation),
            (Some(typed), Some(posted_in)) => {
                let held = model.values.first().cloned().unwrap_or_default();
                let read = |notation: &Notation, text: &str| notation.read(&cache, text, ty, &held).ok()?.ok();
                let rewrite = |posted: &String| match read(posted_in, posted) {
                    Some(value) => {
                        text(&value).ok().filter(|new| read(&notation, new).is_some_and(|it| equal(&it, &value)))
                    }
                    None => Some(posted.clone()),
                };
                // Text that would change its meaning in the new locale or zone stays in the old one.
                match typed.iter().map(rewrite).collect::<Option<Vec<_>>>() {
                    Some(rewritten) => (rewritten, notation),
                    None => (typed.clone(), posted_in.clone()),
                }
            }
        };
        Ok(Shown { texts, own, notation: Some(notation), input_type })
    }
}

/// Whether an input of this type gives the text back. A browser empties or replaces one that does not fit. It merely
/// refuses to send a bad address, which is right unless the database has it already.
fn can_hold(input_type: &str, text: &str, is_stored: bool) -> bool {
    let input_type = input_type.to_ascii_lowercase();
    match input_type.as_str() {
        "color" | "range" if text.is_empty() => !is_stored,
        "email" if is_stored => text.is_empty() || (text.is_ascii() && is_email(text)),
        "url" if is_stored => text.is_empty() || is_plain_url(text),
        _ => text.is_empty() || fits_input(&input_type, text),
    }
}

fn is_plain_url(text: &str) -> bool {
    let rest = text.strip_prefix("https://").or(text.strip_prefix("http://")).unwrap_or_default();
    let host = rest.split(['/', '?', '#']).next().unwrap_or_default();
    host.ends_with(|c: char| c.is_ascii_alphabetic())
        && host.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c))
}

fn suits(subject: Subject, ty: Type) -> bool {
    matches!(ty.present(), Type::Any | Type::Text) || Notation::usual(ty).is_some_and(|usual| usual.subject == subject)
}

/// A time shows its seconds only if it has any.
fn usual(ty: Type, values: &[Value]) -> Option<Spec> {
    let has_seconds = |value: &Value| match value {
        Value::Time(time) => time.second() > 0,
        Value::DateTime(local) => local.second() > 0,
        Value::Timestamp(instant) => instant.second() > 0,
        _ => false,
    };
    let spec = Notation::usual(ty)?;
    let is_fine = spec.subject == Subject::Dates && values.iter().any(has_seconds);
    Some(if is_fine { spec.with("timeStyle", "medium") } else { spec })
}
