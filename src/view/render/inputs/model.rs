//! What an input learns from the property that it binds.

use std::sync::Arc;

use super::shown::Shown;
use crate::container::Contexts;
use crate::data::{Conversion, Converter, stored};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::ast::Node;
use crate::el::{Environment, Evaluator, Expression, Locals, Operand, Target};
use crate::i18n::Spec;
use crate::reflect::{Field, Name, Object, Rule, Shape, Type, Value};
use crate::security::captcha;
use crate::view::drafts::is_zero;
use crate::view::sites::{Control, Kind, Sites};
use crate::view::uploads::is_file_input;

pub(super) struct Model {
    pub ty: Type,
    pub field: Option<&'static Field>,
    /// The property's value, unless it is a secret.
    pub held: Value,
    /// Whether the database has that value, and whether it breaks a constraint all the same.
    pub is_stored: bool,
    pub is_legacy: bool,
    /// Whether the database has a value for it, whatever it holds now.
    pub is_of_known_row: bool,
    /// Which row that is.
    pub row: String,
    /// The value as it is shown, or each item of a list.
    pub values: Vec<Value>,
    /// Each of them in the fixed form, or as a component writes it.
    pub texts: Vec<String>,
    /// The type and the options by which a standard converter reads it.
    pub read_as: Type,
    pub spec: Option<Spec>,
    /// Whether a component converts it.
    pub is_custom: bool,
    /// Whether that component makes one text of a whole list.
    pub is_whole: bool,
    pub is_read_only: bool,
    pub is_file: bool,
    /// Whether it takes the CAPTCHA's answer, which is needed each time and never shown again.
    pub is_captcha: bool,
    has_converter: bool,
}

impl Model {
    /// `is_one_text` says that the input has no options.
    pub async fn read(
        contexts: Contexts,
        sites: Arc<Sites>,
        tag: usize,
        locals: Locals,
        is_one_text: bool,
        starts_blank: bool,
    ) -> Result<Self> {
        let (tag, evaluator) = (&sites.tags[tag], contexts.evaluator(&locals));
        let mistake = |what| Error::new(ErrorKind::Expression, format!("{}: {what}", tag.place));
        let converter = tag.converter.as_ref();
        let mut model = Self {
            ty: Type::Any,
            field: None,
            held: Value::Null,
            is_stored: false,
            is_legacy: false,
            is_of_known_row: false,
            row: String::new(),
            values: Vec::new(),
            texts: Vec::new(),
            read_as: Type::Any,
            spec: None,
            is_custom: false,
            is_whole: false,
            is_read_only: false,
            is_file: tag.kind == Kind::Input(Control::File),
            is_captcha: false,
            has_converter: false,
        };
        let Some(bind) = tag.subject.as_ref().map(|bind| &bind.expression) else {
            return model.converted(converter, &contexts).await;
        };
        let value = match evaluator.target(bind).await {
            Ok(target) => {
                (model.ty, model.field) = (target.ty(), target.field());
                model.is_captcha = captcha::is_response(&target);
                model.is_file = is_file_input(tag, model.ty).map_err(mistake)?;
                if model.is_file {
                    model.is_legacy = stored::is_empty(&contexts, &target);
                    return Ok(model);
                }
                let read = match &target {
                    _ if model.is_secret() => Ok(Value::Null),
                    Target::Part { base, step, field: Some(_), .. } if !is_guarded(&contexts, base) => {
                        Ok(base.object().child(step).map(Object::snapshot).unwrap_or_default())
                    }
                    _ => evaluator.value(bind).await,
                };
                let value = match read {
                    // A setter needs no getter.
                    Err(error) if error.kind() == ErrorKind::Expression && matches!(target, Target::Setter { .. }) => {
                        Value::Null
                    }
                    value => value?,
                };
                let in_database = stored::value(&contexts, &target);
                model.is_of_known_row = in_database.is_some();
                model.row = in_database.iter().map(|_| stored::row(&contexts, &target)).collect();
                model.is_stored = stored::holds(&contexts, &target, in_database.as_ref(), &value);
                let breaks = |field: &Field| field.check(&value, contexts.container().clock.now()).is_some();
                model.is_legacy = model.is_stored && model.field.is_some_and(breaks);
                value
            }
            Err(error) if error.kind() == ErrorKind::Expression && has_owner(evaluator, bind).await => {
                let value = evaluator.value(bind).await?;
                tracing::debug!("an input is read-only: {error}");
                (model.ty, model.is_read_only) = (value.ty(), true);
                model.is_file = is_file_input(tag, model.ty).map_err(mistake)?;
                value
            }
            Err(error) => return Err(error),
        };
        model.held = value.clone();
        if is_one_text
            && (matches!(model.ty.present(), Type::List(_)) || matches!(value, Value::List(_)))
            && let Conversion::Component(component) = Converter::resolve(converter, &contexts, model.ty).await?
        {
            (model.is_whole, model.is_custom, model.has_converter) = (true, true, true);
            if !value.is_null() {
                let text = Environment::call(&contexts, component, &Name::stored("asString"), vec![value]).await?;
                model.texts.push(text.to_string());
            }
            return Ok(model);
        }
        model.values = match value {
            Value::List(items) => Arc::unwrap_or_clone(items),
            zero if starts_blank && !model.is_stored && !model.ty.allows_null() && is_zero(&zero) => vec![Value::Null],
            other => vec![other],
        };
        model.converted(converter, &contexts).await
    }

    async fn converted(mut self, converter: Option<&Converter>, contexts: &Contexts) -> Result<Self> {
        (self.read_as, self.spec, self.is_custom) = match Converter::resolve(converter, contexts, self.ty).await? {
            Conversion::Standard(ty, spec) => (ty, spec, false),
            Conversion::Component(_) => (self.ty, None, true),
        };
        self.has_converter = self.is_custom || self.spec.is_some() || matches!(converter, Some(Converter::Type(_)));
        for value in &self.values {
            self.texts.push(Converter::text(converter, contexts, value.clone()).await?);
        }
        Ok(self)
    }

    pub fn is_secret(&self) -> bool {
        self.field.is_some_and(|field| field.secret)
    }

    pub fn is_required(&self) -> bool {
        self.is_captcha || !self.ty.has_empty_form() || self.field.is_some_and(Field::is_required)
    }

    fn rules(&self) -> impl Iterator<Item = &'static Rule> {
        self.field.into_iter().flat_map(|field| field.constraints).map(|constraint| &constraint.rule)
    }

    /// The values and labels of an enum, or of a list of enums.
    pub fn variants(&self) -> Vec<(String, String)> {
        let item = match self.ty.present() {
            Type::List(item) => item(),
            other => other,
        };
        let Some(Shape::Enum { variants, make }) = item.info().map(|info| &info.shape) else { return Vec::new() };
        let plain = variants.iter().enumerate().filter(|(index, _)| make(*index).is_some());
        plain.map(|(_, name)| ((*name).to_owned(), Name::stored(name).caption())).collect()
    }

    pub fn control(&self, has_choices: bool) -> Control {
        match self.ty.present() {
            _ if self.is_secret() => Control::Password,
            _ if has_choices || (!self.variants().is_empty() && !self.has_converter) => Control::Select,
            Type::Bool if !self.has_converter && self.ty.allows_null() => Control::Select,
            Type::Bool if !self.has_converter => Control::Checkbox,
            // A line would lose the breaks at the first edit.
            Type::Text if self.texts.iter().any(|text| text.contains(['\r', '\n'])) => Control::Textarea,
            _ => Control::Text,
        }
    }

    /// A browser empties a typed input whose text does not fit, so such text is shown as text. So is a number with a
    /// fraction: a browser's own input has the separators of the browser's language, and drops the others unseen.
    pub fn input_type(&self, typed: Option<&str>) -> &'static str {
        let (name, ty, lengths): (_, _, &[usize]) = match self.ty.present() {
            Type::Text if self.rules().any(|rule| matches!(rule, Rule::Email)) => return "email",
            _ if self.has_converter => return "text",
            whole @ Type::Int { .. } => ("number", whole, &[]),
            // The lengths of HTML's forms, without seconds and with them.
            Type::Date => ("date", Type::Date, &[10]),
            Type::Time => ("time", Type::Time, &[5, 8]),
            Type::DateTime | Type::Timestamp => ("datetime-local", Type::DateTime, &[16, 19]),
            _ => return "text",
        };
        let fits = |text: &str| {
            let is_tidy = !text.contains([' ', '+']) && (lengths.is_empty() || lengths.contains(&text.len()));
            text.is_empty() || (is_tidy && text.trim() == text && ty.coerce(text.into()).is_ok())
        };
        if typed.is_none_or(fits) { name } else { "text" }
    }

    /// The attributes by which a browser checks what the server will.
    pub fn hints(&self, shown: &Shown, validates: bool) -> Vec<(&'static str, String)> {
        let (mut hints, input_type) = (Vec::new(), shown.input_type.as_str());
        let has_seconds = matches!(input_type, "time" | "datetime-local")
            && shown.texts.iter().any(|text| text.matches(':').count() > 1 && !text.ends_with(":00"));
        if has_seconds || (input_type == "number" && !matches!(self.ty.present(), Type::Int { .. })) {
            hints.push(("step", "any".to_owned()));
        }
        // A phone's pad for decimals may have no minus sign.
        let is_positive = |rule: &Rule| matches!(rule, Rule::Range { min: Some(min), .. } if !min.starts_with('-'));
        if input_type == "text" && shown.notation.is_some() && self.rules().any(is_positive) {
            hints.push(("inputmode", "decimal".to_owned()));
        }
        for rule in self.rules().filter(|_| validates && !self.has_converter) {
            let bounds = match rule {
                Rule::Range { min, max } if input_type == "number" => {
                    [("min", min.map(str::to_owned)), ("max", max.map(str::to_owned))]
                }
                Rule::Length { min, max }
                    if matches!(input_type, "text" | "email" | "password" | "textarea" | "search" | "tel" | "url") =>
                {
                    [("minlength", min.map(|min| min.to_string())), ("maxlength", max.map(|max| max.to_string()))]
                }
                _ => continue,
            };
            hints.extend(bounds.into_iter().filter_map(|(name, bound)| Some((name, bound?))));
        }
        hints
    }
}

fn is_guarded(contexts: &Contexts, owner: &Operand) -> bool {
    owner.object().ty().info().is_none_or(|info| contexts.container().guards_fields(info))
}

/// A property of null is a mistake in the page, not a read-only value.
async fn has_owner(evaluator: Evaluator<'_>, bind: &Expression) -> bool {
    match bind.node() {
        Some(Node::Member { base, .. } | Node::Index { base, .. }) => {
            evaluator.value_of(base).await.is_ok_and(|owner| !owner.is_null())
        }
        _ => true,
    }
}
