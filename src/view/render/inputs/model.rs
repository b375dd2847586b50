//! What an input learns from the property that it binds.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::container::Contexts;
use crate::data::Converter;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::ast::Node;
use crate::el::{Evaluator, Expression, Locals, Target};
use crate::reflect::{Field, Name, Object, Rule, Shape, Type, Value};
use crate::view::sites::{Control, Sites};

pub(super) struct Model {
    pub ty: Type,
    pub field: Option<&'static Field>,
    /// The value as text; one for each item of a list.
    pub texts: Vec<String>,
    pub is_read_only: bool,
    has_converter: bool,
}

impl Model {
    pub async fn read(
        contexts: Contexts,
        sites: Arc<Sites>,
        tag: usize,
        locals: Locals,
        dates: Option<BTreeMap<String, String>>,
    ) -> Result<Self> {
        let (tag, evaluator) = (&sites.tags[tag], contexts.evaluator(&locals));
        let mistake = |what| Error::new(ErrorKind::Expression, format!("{}: {what}", tag.place));
        let dates = dates.as_ref().map(Converter::dates).transpose().map_err(mistake)?;
        let converter = dates.as_ref().or(tag.converter.as_ref());
        let mut model = Self {
            ty: Type::Any,
            field: None,
            texts: Vec::new(),
            is_read_only: false,
            has_converter: converter.is_some(),
        };
        let Some(bind) = tag.subject.as_ref().map(|bind| &bind.expression) else { return Ok(model) };
        let value = match evaluator.target(bind).await {
            Ok(target) => {
                (model.ty, model.field) = (target.ty(), target.field());
                match if model.is_secret() { Ok(Value::Null) } else { evaluator.value(bind).await } {
                    // A setter needs no getter.
                    Err(error) if error.kind() == ErrorKind::Expression && matches!(target, Target::Setter { .. }) => {
                        Value::Null
                    }
                    value => value?,
                }
            }
            Err(error) if error.kind() == ErrorKind::Expression && has_owner(evaluator, bind).await => {
                let value = evaluator.value(bind).await?;
                tracing::debug!("an input is read-only: {error}");
                (model.ty, model.is_read_only) = (value.ty(), true);
                value
            }
            Err(error) => return Err(error),
        };
        model.has_converter |= Converter::default_for(&contexts, model.ty).is_some();
        let items = match value {
            Value::List(items) => Arc::unwrap_or_clone(items),
            other => vec![other],
        };
        for item in items {
            model.texts.push(Converter::text(converter, &contexts, item).await?);
        }
        Ok(model)
    }

    pub fn is_secret(&self) -> bool {
        self.field.is_some_and(|field| field.secret)
    }

    pub fn is_required(&self) -> bool {
        !self.ty.has_empty_form() || self.field.is_some_and(Field::is_required)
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
            Type::Bool if !self.has_converter => Control::Checkbox,
            _ => Control::Text,
        }
    }

    /// A browser empties a typed input whose text does not fit, so such text is shown as text.
    pub fn input_type(&self, text: &str) -> &'static str {
        let ty = self.ty.present();
        let is_tidy = match ty {
            Type::Int { .. } | Type::Float | Type::Decimal => !text.starts_with('+') && !text.ends_with('.'),
            Type::Date => text.len() == "2030-01-31".len(),
            _ => !text.contains(['.', ' ']),
        };
        let fits = text.is_empty() || (is_tidy && text.trim() == text && ty.coerce(text.into()).is_ok());
        match ty {
            Type::Text if self.rules().any(|rule| matches!(rule, Rule::Email)) => "email",
            _ if self.has_converter || !fits => "text",
            Type::Int { .. } | Type::Float | Type::Decimal => "number",
            Type::Date => "date",
            Type::Time => "time",
            Type::DateTime => "datetime-local",
            _ => "text",
        }
    }

    /// The attributes by which a browser checks what the server will.
    pub fn hints(&self, input_type: &str, validates: bool) -> Vec<(&'static str, String)> {
        let mut hints = Vec::new();
        let has_seconds = matches!(input_type, "time" | "datetime-local")
            && self.texts.iter().any(|text| !text.is_empty() && !text.ends_with(":00"));
        if has_seconds || (input_type == "number" && !matches!(self.ty.present(), Type::Int { .. })) {
            hints.push(("step", "any".to_owned()));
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

/// A property of null is a mistake in the page, not a read-only value.
async fn has_owner(evaluator: Evaluator<'_>, bind: &Expression) -> bool {
    match bind.node() {
        Some(Node::Member { base, .. } | Node::Index { base, .. }) => {
            evaluator.value_of(base).await.is_ok_and(|owner| !owner.is_null())
        }
        _ => true,
    }
}
