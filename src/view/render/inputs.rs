//! Inputs: what each shows, and what its form offers for it.

mod choices;
mod current;
mod files;
mod model;
mod original;
mod shown;

use tera::Value;

use self::choices::Showing;
pub(super) use self::choices::{Choices, Opt};
use self::model::Model;
use self::original::Untouched;
use super::call::Ended;
use super::labels::Seen;
use super::pulls::{Key, Site};
use super::variables::row_identity;
use super::{Render, Step, direct};
use crate::i18n::captions;
use crate::reflect::{Name, Type};
use crate::state::digest;
use crate::view::html::{self, Markup};
use crate::view::sites::{Control, Kind};
use crate::view::token::{ACTION, Comparison, Field, Operator, TOKEN};

impl Render {
    /// `<s:validate>` and `<s:validateEquality>`.
    pub(super) fn tell_input(&self, ended: &Ended<'_>) -> Step<Value> {
        let operator = ended.text("operator").map_or(Some(Operator::Equal), |word| Operator::parse(&word));
        let operator = operator.ok_or_else(|| ended.mistake("has an unknown operator"))?;
        self.tell(
            ended,
            "an input",
            |kind| matches!(kind, Kind::Input(_)),
            |input| match ended.tag.kind {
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
        let (tag, mut gathered) = (ended.tag, ended.call.gathered.take().map(|it| *it).unwrap_or_default());
        let scope = self.scope(tag.subject.as_ref(), ended.state);
        let locals = scope.references()?;
        let written_type = ended.text("type");
        let is_one_text = !gathered.choices.is_given
            && !ended.is("multiple")
            && [Some(asked), written_type.as_deref().and_then(Control::named)]
                .iter()
                .all(|control| !matches!(control, Some(Control::Select | Control::Radio | Control::Checkbox)));
        let starts_blank = ended.is("startBlank");
        let identity =
            [if is_one_text { "1" } else { "*" }, if starts_blank { "_" } else { "0" }, &scope.identity()].concat();
        let model = self.pulls.pull(Key::At(Site::Tag(ended.call.index), identity), || {
            Model::read(
                self.navigator.contexts.clone(),
                self.sites.clone(),
                ended.call.index,
                scope.locals,
                is_one_text,
                starts_blank,
            )
        })?;

        if model.is_file {
            return self.file_input(&ended, &model, gathered.choices.is_given);
        }

        let control = match written_type.as_deref().and_then(Control::named) {
            Some(named) if matches!(asked, Control::Fitting | Control::Text) && named != Control::Fitting => named,
            _ if asked != Control::Fitting => asked,
            _ if written_type.is_some() => Control::Text,
            _ => model.control(gathered.choices.is_given),
        };
        let takes_several = ended.is("multiple") || (control == Control::Checkbox && gathered.choices.is_given);
        let is_list = match model.ty.present() {
            Type::List(_) => !model.is_whole,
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
        let label = self.caption(&ended, &model, &name)?;
        let shown = self.show(&ended, &model, control, &name)?;
        let texts = if is_secret || model.is_captcha { &[][..] } else { &shown.texts };

        let is_open = !(ended.is("disabled") || ended.is("readonly") || model.is_read_only);
        let has_choices = is_group || control == Control::Select;
        if is_list && is_open && !(control == Control::Select || (is_group && control == Control::Checkbox)) {
            return Err(ended.mistake("can hold only one value; for a list, give it options or a `converter`"));
        }
        let (offered, objects) = self.complete_choices(&ended, &mut gathered.choices, &model, has_choices)?;
        let locked = if has_choices { gathered.choices.locked(&model) } else { Vec::new() };
        let own = match control {
            _ if is_secret => Vec::new(),
            _ if has_choices => gathered.choices.selected(&model),
            Control::Checkbox => shown.own.iter().filter(|text| *text == "true").cloned().collect(),
            _ => shown.own.clone(),
        };
        let untouched = Untouched { texts: own, is_secret, has_objects: objects.is_some() };
        let original = if is_open { self.original(&ended, &model, &shown, &name, &untouched) } else { None };
        let is_excused = original.as_ref().is_some_and(|original| original.is_stored);
        let may_stay_blank = is_excused && untouched.is_blank();
        let showing = match control {
            _ if is_list => Showing::Several,
            Control::Radio => Showing::Radios,
            _ => Showing::Menu,
        };
        let choices = match has_choices {
            true => self.describe_choices(gathered.choices, offered.as_ref(), &model, showing, texts),
            false => Vec::new(),
        };
        let (mut markup, mut each) = (Markup::with_capacity(256), Markup::default());
        let is_live = is_open && self.mark_input(&ended, &mut markup);
        if is_open && !is_secret && control != Control::Hidden {
            self.mark_state(&name, &model.texts, shown.notation.as_ref(), &mut markup);
        }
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
            options: offered,
            locked,
            objects,
            notation: shown.notation.clone(),
            comparisons: gathered.comparisons,
            formatter: gathered.formatter,
            upload: None,
            original,
            starts_blank: starts_blank && !model.is_stored,
        };
        self.tell(
            &ended,
            "a `<s:form>`",
            |kind| kind == Kind::Form,
            |form| if is_open { form.token.fields.push(field) } else { form.token.closed.push(field) },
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
            required
                && is_open
                && !may_stay_blank
                && control != Control::Hidden
                && !(is_group && control == Control::Checkbox),
        );
        markup.flag("data-seam-secret", is_secret && control != Control::Password);
        markup.text("id", &seen.id).flag("multiple", control == Control::Select && is_list);
        seen.describe_errors(&ended, &mut markup);
        let text = texts.first().map_or("", String::as_str);
        for (hint, value) in model
            .hints(&shown, validates && (is_secret || !model.is_legacy))
            .into_iter()
            .filter(|(hint, _)| !tag.has(hint))
        {
            markup.text(hint, &value);
        }
        if !self.pass.borrow().open.iter().any(|call| matches!(call.kind, Kind::Decorate | Kind::Label))
            && !tag.has("aria-label")
        {
            markup.value("aria-label", ended.get("label").unwrap_or(&Value::none()));
        }
        ended.pass_on(&mut markup, &["aria-describedby"]);

        let body = if ended.has_body() { ended.body.clone() } else { Value::safe_string("") };
        let entries = [
            ("type", shown.input_type.as_str().into()),
            ("value", text.into()),
            ("checked", (is_checkbox && text == "true").into()),
            ("is_group", is_group.into()),
            ("option_attrs", Value::safe_string(each.as_str())),
            ("invalid", seen.is_invalid().into()),
            ("body", body),
        ];
        if tag.direct.is_some() {
            return Ok(direct::input(&ended, &markup, &entries, &choices));
        }
        let options = ("options", choices.into_iter().map(Opt::describe).collect::<Vec<_>>().into());
        Ok(ended.for_file(&markup, entries.into_iter().chain([options])))
    }

    /// The name and the id, each unique on the page. `row` tells the rows of a loop apart.
    fn names(&self, ended: &Ended<'_>, row: &str) -> Step<(String, String)> {
        let plain = |path: &str| {
            let words = [path, row].into_iter().flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'));
            let mut name = String::with_capacity(path.len() + row.len() + 1);
            for word in words.filter(|word| !word.is_empty()) {
                name.extend([if name.is_empty() { "" } else { "." }, word]);
            }
            name
        };
        let written = ended.text("name").or_else(|| ended.text("id")).filter(|name| !name.is_empty());
        let name = written.unwrap_or_else(|| ended.tag.bound_path().map_or_else(|| "field".to_owned(), plain));
        if [TOKEN, ACTION].contains(&name.as_str()) {
            return Err(ended.mistake(format_args!("cannot be named `{name}`")));
        }
        let id = ended.text("id").unwrap_or_else(|| name.replace('.', "-"));
        Ok((self.unique("name", name), self.unique("id", id)))
    }

    /// The label that it is given, or else its property's in the user's language.
    fn caption(&self, ended: &Ended<'_>, model: &Model, name: &str) -> Step<String> {
        if let Some(given) = self.label_text(ended) {
            return Ok(given);
        }
        let (field, last) =
            (model.field, ended.tag.bound_path().unwrap_or(name).rsplit('.').next().unwrap_or_default());
        let key = Key::At(Site::Tag(ended.call.index), format!("label {last} {:?}", field.map(std::ptr::from_ref)));
        let label = self.pulls.pull(key, || {
            let (contexts, name) = (self.navigator.contexts.clone(), Name::new(last));
            async move {
                Ok(match field {
                    Some(field) => captions::of_field(&contexts, field).await,
                    None => captions::of_member(&contexts, None, name.as_str(), name.caption()).await,
                })
            }
        })?;
        Ok(String::clone(&label))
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
