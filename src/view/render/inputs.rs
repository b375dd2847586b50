//! Inputs: what each shows, and what its form offers for it.

mod choices;
mod model;

use tera::Value;

pub(super) use self::choices::Choice;
use self::model::Model;
use super::call::Ended;
use super::labels::Seen;
use super::pulls::{Key, Site};
use super::variables::row_identity;
use super::{Render, Step, dates};
use crate::reflect::{Name, Type};
use crate::state::digest;
use crate::view::html::{self, Markup};
use crate::view::sites::{Control, Kind};
use crate::view::token::{ACTION, Comparison, Field, Operator, TOKEN};

impl Render {
    /// `<s:option>`, `<s:validate>` and `<s:validateEquality>`.
    pub(super) fn tell_input(&self, ended: &Ended<'_>) -> Step<Value> {
        let operator = ended.text("operator").map_or(Some(Operator::Equal), |word| Operator::parse(&word));
        let operator = operator.ok_or_else(|| ended.mistake("has an unknown operator"))?;
        self.tell(
            ended,
            "an input",
            |kind| matches!(kind, Kind::Input(_)),
            |input| match ended.tag.kind {
                Kind::Option => {
                    let value = ended.text("value").unwrap_or_default();
                    let label = ended.get("label").or(Some(&ended.body).filter(|_| ended.has_body())).cloned();
                    input.choices.push(Choice {
                        label: label.unwrap_or_else(|| value.as_str().into()),
                        value,
                        is_disabled: ended.is("disabled"),
                    });
                }
                Kind::ValidateEquality => input.comparisons.push(Comparison {
                    tag: ended.tag.fingerprint.clone(),
                    other: ended.text("for").unwrap_or_default(),
                    operator,
                    required: ended.flag("required").unwrap_or(true),
                    key: ended.text("messageId"),
                }),
                _ => input.validates = true,
            },
        )
    }

    pub(super) fn input(&self, mut ended: Ended<'_>, asked: Control) -> Step<Value> {
        let (tag, gathered) = (ended.tag, std::mem::take(&mut ended.call.gathered));
        let (scope, dates) =
            (self.scope(tag.subject.as_ref(), ended.state), ended.get("convertDateTime").and_then(dates::options));
        let locals = scope.references()?;
        let model =
            self.pulls.pull(Key::At(Site::Tag(ended.call.index), format!("{}{dates:?}", scope.identity)), || {
                Model::read(
                    self.navigator.contexts.clone(),
                    self.sites.clone(),
                    ended.call.index,
                    scope.locals,
                    dates.clone(),
                )
            })?;

        let written_type = ended.text("type");
        let control = match written_type.as_deref().and_then(Control::named) {
            Some(named) if matches!(asked, Control::Fitting | Control::Text) && named != Control::Fitting => named,
            _ if asked != Control::Fitting => asked,
            _ if written_type.is_some() => Control::Text,
            _ => model.control(!gathered.choices.is_empty()),
        };
        let takes_several = ended.is("multiple") || (control == Control::Checkbox && !gathered.choices.is_empty());
        let is_list = match model.ty.present() {
            Type::List(_) => true,
            Type::Any => takes_several,
            _ if takes_several => return Err(ended.mistake("takes several values, so it must bind a list")),
            _ => false,
        };
        let is_group = control == Control::Radio || (control == Control::Checkbox && is_list);
        let (is_checkbox, is_secret) =
            (control == Control::Checkbox && !is_group, control == Control::Password || model.is_secret());
        let validates = gathered.validates || ended.flag("validate").unwrap_or(true);
        let required = ended.flag("required").unwrap_or(validates && !is_checkbox && model.is_required());
        let (name, id) =
            self.names(&ended, &if locals.is_empty() { String::new() } else { digest(&row_identity(&locals)?, 4) })?;
        let label = self.label_text(&ended).or_else(|| model.field.map(|field| field.caption()));
        let label = label.unwrap_or_else(|| {
            Name::new(tag.bound_path().unwrap_or(&name).rsplit('.').next().unwrap_or_default()).caption()
        });
        let texts = if is_secret { &[][..] } else { self.typed.get(&name).unwrap_or(&model.texts) };

        let is_open = !(ended.is("disabled") || ended.is("readonly") || model.is_read_only);
        let has_choices = is_group || control == Control::Select;
        if is_list && is_open && !(control == Control::Select || (is_group && control == Control::Checkbox)) {
            return Err(
                ended.mistake("can hold only one value; for a list, use `<s:select>` or `<s:checkbox>` with options")
            );
        }
        let offered = gathered.choices.iter().filter(|choice| !choice.is_disabled).map(|choice| choice.value.clone());
        let is_free = !has_choices || (gathered.choices.is_empty() && !model.variants().is_empty());
        let (mut markup, mut each) = (Markup::default(), Markup::default());
        let is_live = is_open && self.mark_input(&ended, &mut markup);
        let field = Field {
            tag: tag.fingerprint.clone(),
            name: name.clone(),
            label: label.clone(),
            locals,
            required,
            unchecked: !validates,
            is_checkbox,
            is_list,
            is_secret,
            is_live,
            options: (!is_free).then(|| offered.collect()),
            dates,
            comparisons: gathered.comparisons,
        };
        self.tell(
            &ended,
            "a `<s:form>`",
            |kind| kind == Kind::Form,
            |form| form.token.fields.extend(is_open.then_some(field)),
        )?;
        let seen = self.note_input(Seen {
            tag: ended.call.index,
            id,
            name,
            label,
            required,
            control,
            is_group,
            is_labelled: false,
            notices: Vec::new(),
        });

        // Only a line of text can be read-only. The other controls are disabled instead.
        let is_disabled = ended.is("disabled") || (!is_open && (has_choices || is_checkbox));
        let own = if is_group { &mut each } else { &mut markup };
        own.text("name", &seen.name).flag("disabled", is_disabled).flag("readonly", !is_open && !is_disabled);
        own.flag(
            "required",
            required && is_open && control != Control::Hidden && !(is_group && control == Control::Checkbox),
        );
        markup.text("id", &seen.id).flag("multiple", control == Control::Select && is_list);
        seen.describe_errors(&ended, &mut markup);
        let text = texts.first().map_or("", String::as_str);
        let input_type = match control {
            Control::Text => written_type.unwrap_or_else(|| model.input_type(text).to_owned()),
            other => other.name().to_owned(),
        };
        for (hint, value) in model.hints(&input_type, validates).into_iter().filter(|(hint, _)| !tag.has(hint)) {
            markup.text(hint, &value);
        }
        if !self.pass.borrow().open.iter().any(|call| matches!(call.kind, Kind::Decorate | Kind::Label))
            && !tag.has("aria-label")
        {
            markup.value("aria-label", ended.get("label").unwrap_or(&Value::none()));
        }
        ended.pass_on(&mut markup, &["aria-describedby"]);

        let choices = if has_choices {
            choices::describe(gathered.choices, &model, control == Control::Select && !is_list, texts)
        } else {
            Vec::new()
        };
        let body = if ended.has_body() { ended.body.clone() } else { Value::safe_string("") };
        let entries = [
            ("type", input_type.into()),
            ("value", text.into()),
            ("checked", (is_checkbox && text == "true").into()),
            ("is_group", is_group.into()),
            ("options", choices.into()),
            ("option_attrs", Value::safe_string(each.as_str())),
            ("invalid", seen.is_invalid().into()),
            ("body", body),
        ];
        Ok(ended.describe(&markup, entries))
    }

    /// The name and the id, each unique on the page. `row` tells the rows of a loop apart.
    fn names(&self, ended: &Ended<'_>, row: &str) -> Step<(String, String)> {
        let plain = |path: &str| {
            path.split(|c: char| !c.is_alphanumeric() && c != '_')
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join(".")
        };
        let derived = ended.tag.bound_path().map_or_else(|| "field".to_owned(), |path| plain(&format!("{path}.{row}")));
        let name = ended.text("name").or_else(|| ended.text("id")).filter(|name| !name.is_empty()).unwrap_or(derived);
        if [TOKEN, ACTION].contains(&name.as_str()) {
            return Err(ended.mistake(format_args!("cannot be named `{name}`")));
        }
        let id = ended.text("id").unwrap_or_else(|| name.replace('.', "-"));
        Ok((self.unique("name", name), self.unique("id", id)))
    }

    /// Its own label, or that of the decoration around it.
    fn label_text(&self, ended: &Ended<'_>) -> Option<String> {
        let pass = self.pass.borrow();
        let frame = pass.open.iter().rfind(|call| call.kind == Kind::Decorate);
        let defined = || Some(html::words(frame?.gathered.parts.get(&tera::value::Key::Str("label"))?.as_str()?));
        let of_frame = || frame.and_then(|call| call.get(&self.sites.tags[call.index], "label")).map(html::text);
        ended.text("label").or_else(defined).or_else(of_frame)
    }
}
