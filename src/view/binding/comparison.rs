//! `<s:validateEquality>`: compares two accepted fields.

use std::cmp::Ordering;

use super::Accepted;
use crate::container::Contexts;
use crate::data::{Checks, Input};
use crate::diagnostic::Result;
use crate::el::{Target, compare, equal};
use crate::i18n::{FormatCache, Message, Texts};
use crate::reflect::{Object, Type, Value};
use crate::view::Submission;
use crate::view::sites::{Control, Kind};
use crate::view::token::{Comparison, Operator};

/// Seam's key for a failed comparison, which an application's bundle may define.
const SEAM_KEY: &str = "seam.ui.validator.NOT_EQUAL";

impl Accepted<'_> {
    fn is_empty(&self) -> bool {
        self.value.is_null() || self.value.as_str() == Some("")
    }

    fn ty(&self) -> Type {
        self.target.as_ref().map_or_else(|| self.value.ty(), Target::ty)
    }
}

impl Submission {
    /// What is wrong, if the comparison does not hold.
    pub(super) async fn compare(
        &self,
        contexts: &Contexts,
        comparison: &Comparison,
        own: &Accepted<'_>,
        other: &Accepted<'_>,
    ) -> Result<Option<Message>> {
        let (left, right) = (self.like(contexts, own, other).await?, self.like(contexts, other, own).await?);
        let holds = if own.is_empty() {
            !comparison.required
        } else if other.is_empty() && !comparison.required && !matches!(comparison.operator, Operator::Equal) {
            true
        } else {
            let order =
                if equal(&left, &right) { Some(Ordering::Equal) } else { compare(&left, &right).ok().flatten() };
            comparison.operator.accepts(order)
        };
        if holds {
            return Ok(None);
        }
        let text = &self.tag(&comparison.tag)?.subject;
        let key = comparison.key.as_deref().or(text.is_none().then_some(SEAM_KEY));
        let message = match text {
            _ if let Some(key) = key
                && Texts::of(contexts).contains(key).await =>
            {
                Message::key(key)
            }
            Some(text) => Message::new(text.expression.clone()),
            None => Message::key(comparison.operator.message_key()),
        };
        let (mut message, cache) = (message.arg(other.field.name.as_str()), FormatCache::of(contexts.container()));
        for (value, fields) in [(left, [own, other]), (right, [other, own])] {
            let value = if own.field.is_secret || other.field.is_secret { Value::Null } else { value };
            let shown = fields.iter().find_map(|each| each.field.notation.as_ref()?.show(&cache, &value, each.ty()));
            message = message.arg_shown_as(value, shown);
        }
        Ok(Some(message.with("label", &own.field.label).with("other", &other.field.label)))
    }

    /// A field without a binding is text, which is read as the field that it is compared with would read it.
    async fn like(&self, contexts: &Contexts, each: &Accepted<'_>, model: &Accepted<'_>) -> Result<Value> {
        if each.target.is_some() || each.is_empty() || (model.target.is_none() && model.value.as_str().is_some()) {
            return Ok(each.value.clone());
        }
        let tag = self.tag(&each.field.tag)?;
        if let Some(text) = each.value.as_str().filter(|_| tag.converter.is_none()) {
            let is_fixed = each.field.options.is_some()
                || tag.kind == Kind::Input(Control::Hidden)
                || tag.fixed("type").is_some_and(|it| matches!(it.as_str(), "hidden" | "number" | "range"));
            let checks = Checks {
                converter: self.tag(&model.field.tag)?.converter.as_ref(),
                notation: model.field.notation.as_ref().filter(|_| !is_fixed),
                held: model.value.clone(),
                ..Checks::default()
            };
            let input = Input { contexts, label: &each.field.label, ty: model.ty(), checks };
            return Ok(input.accept(&[text]).await?.unwrap_or_else(|_| each.value.clone()));
        }
        Ok(model.value.ty().coerce(each.value.clone()).unwrap_or_else(|_| each.value.clone()))
    }
}
