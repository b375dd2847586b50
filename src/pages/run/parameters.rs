//! Page parameters, from the request into the model and from the model into URLs.

use super::Navigator;
use crate::container::Scope;
use crate::conversation::Messages;
use crate::data::choice::{find_by_text, unit_of};
use crate::data::{Checks, Converter, Input, Refusal, Validation, is_id_of_home};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;
use crate::i18n::Message;
use crate::pages::definition::{Lookup, Param};
use crate::pages::{Address, Pairs, ViewId, component_named, converter_named, value_of};
use crate::reflect::{Type, Value};

impl Navigator {
    /// Assigns the request's page parameters: all of them, or none if any is refused.
    pub async fn apply_parameters(&self) -> Result<()> {
        let (mut accepted, mut failed) = (Vec::new(), false);
        for param in self.routes().pages.stack(&self.asked().view).into_iter().flat_map(|page| &page.params) {
            let message = match self.accept(param).await? {
                Ok(value) => {
                    accepted.extend((!value.is_null()).then_some((param, value)));
                    continue;
                }
                Err(Refusal::Missing) => Message::key("seam.param.Required").arg(param.name.as_str()),
                Err(Refusal::Invalid(why)) => self.bad_value(param, why).await,
            };
            Messages::of(&self.contexts).error(message);
            failed = true;
        }
        if failed {
            return Validation::record(&self.contexts, false).await;
        }
        // What its type may still refuse goes first, so that nothing else is assigned by then.
        accepted.sort_by_key(|(_, value)| !Input::may_not_fit(value));
        for (param, value) in &accepted {
            if let Some(bound) = &param.value {
                let target = self.contexts.evaluator(&[]).target(bound).await?;
                if let Some(why) = Input::assign(&self.contexts, target, value.clone(), &param.name).await? {
                    Messages::of(&self.contexts).error(self.bad_value(param, why).await);
                    return Validation::record(&self.contexts, false).await;
                }
            }
        }
        // Last, since a variable named like a parameter hides a component of that name.
        for (param, value) in accepted {
            let container = self.contexts.container();
            if container.component(&container.full_name(&crate::Name::new(&param.name))).is_none() {
                self.contexts.set(Scope::Event, &param.name, value).await?;
            }
        }
        Ok(())
    }

    async fn bad_value(&self, param: &Param, why: Message) -> Message {
        let why = why.about(Message::key("seam.param.it").resolve(&self.contexts).await);
        Message::key("seam.param.Invalid").arg(param.name.as_str()).arg(why.resolve(&self.contexts).await)
    }

    /// Null leaves the model as it is.
    async fn accept(&self, param: &Param) -> Result<Result<Value, Refusal>> {
        let mut given = self.asked().parameters.iter().filter(|(name, _)| *name == param.name);
        let Some((_, text)) = given.next() else {
            return Ok(if param.required { Err(Refusal::Missing) } else { Ok(Value::Null) });
        };
        if given.next().is_some() {
            return Err(Error::new(ErrorKind::BadRequest, format!("the parameter `{}` is repeated", param.name)));
        }
        if param.names_view && !text.is_empty() && !self.routes().has_template(&ViewId::new(text)) {
            return Ok(Err(Refusal::Invalid(Message::key("converter.invalid").arg(param.name.as_str()))));
        }
        let target = match &param.value {
            Some(bound) => Some(self.contexts.evaluator(&[]).target(bound).await?),
            None => None,
        };
        let ty = target.as_ref().map_or(Type::Any, |target| target.ty());
        let converter = match self.converter(param)? {
            None => self.row_named(text, ty).await?,
            named => named,
        };
        let validator = self.validator(param)?;
        let is_id = target.as_ref().is_some_and(|target| is_id_of_home(&self.contexts, target));
        let field = target.as_ref().and_then(|target| target.field()).filter(|_| param.validate_model);
        let checks = Checks {
            converter: converter.as_ref(),
            validator: validator.as_ref(),
            required: param.required,
            field,
            ..Checks::default()
        };
        Ok(match (Input { contexts: &self.contexts, label: &param.name, ty, checks }).accept(&[text]).await? {
            Err(Refusal::Missing) if !param.required => Ok(Value::Null),
            // With no id, the page would offer a new row in place of the one that was asked for.
            Err(Refusal::Invalid(_)) if is_id => {
                return Err(Error::new(ErrorKind::EntityNotFound, format!("the parameter `{}` is no id", param.name)));
            }
            verdict => verdict,
        })
    }

    /// An entity that has no converter of its own is named by its key.
    async fn row_named(&self, text: &str, ty: Type) -> Result<Option<Converter>> {
        let is_plain = self.contexts.container().default_converter(ty).is_none();
        let Some(info) = ty.present().info().filter(|info| info.table.is_some() && is_plain) else { return Ok(None) };
        let row = match text.is_empty() || text.contains('\0') {
            true => Value::Null,
            false => find_by_text(&self.contexts, unit_of(&self.contexts, None)?.as_ref(), info, text).await?,
        };
        Ok(Some(Converter::Known((!row.is_null()).then(|| (text.to_owned(), row)).into_iter().collect())))
    }

    fn converter(&self, param: &Param) -> Result<Option<Converter>> {
        Ok(match &param.converter {
            Some(Lookup::Id(id, place)) => Some(converter_named(self.contexts.container(), id, place)?),
            Some(Lookup::Computed(expression)) => Some(Converter::Component(expression.clone())),
            None => None,
        })
    }

    fn validator(&self, param: &Param) -> Result<Option<Expression>> {
        Ok(match &param.validator {
            Some(Lookup::Id(id, place)) => Some(component_named(self.contexts.container(), "validator", id, place)?),
            Some(Lookup::Computed(expression)) => Some(expression.clone()),
            None => None,
        })
    }

    /// A parameter's text as the model has it now; `None` for null.
    pub(super) async fn current_text(&self, param: &Param) -> Result<Option<String>> {
        let Some(bound) = &param.value else {
            return Ok(value_of(&self.asked().parameters, &param.name).map(str::to_owned));
        };
        match self.contexts.evaluator(&[]).value(bound).await? {
            Value::Null => Ok(None),
            value => Converter::text(self.converter(param)?.as_ref(), &self.contexts, value).await.map(Some),
        }
    }

    /// The page parameters of a view, read from the model.
    pub async fn page_parameters(&self, view: &ViewId) -> Result<Pairs> {
        let mut pairs = Pairs::new();
        for param in self.routes().pages.stack(view).into_iter().flat_map(|page| &page.params) {
            pairs.retain(|(name, _)| *name != param.name);
            pairs.extend(self.current_text(param).await?.map(|text| (param.name.clone(), text)));
        }
        Ok(pairs)
    }
}

impl Address {
    /// An explicit parameter replaces a page parameter of its name, and `None` only removes it.
    pub fn with(view: ViewId, explicit: &[(String, Option<String>)], page_parameters: &[(String, String)]) -> Self {
        let given = explicit.iter().filter_map(|(name, value)| Some((name.clone(), value.clone()?)));
        let others = page_parameters.iter().filter(|(name, _)| explicit.iter().all(|(other, _)| other != name));
        Self::new(view, given.chain(others.cloned()).collect())
    }
}
