//! Keeps the value that a select or a group has, whatever its options say.

use std::borrow::Cow;

use foldhash::HashSet;

use super::choices::{Choice, Choices};
use super::model::Model;
use crate::reflect::{Object, Peek, Type, Value};
use crate::view::items;
use crate::view::offered::item_type;
use crate::view::render::call::Ended;
use crate::view::render::pulls::{Key, Site};
use crate::view::render::{Render, Step};
use crate::view::untouched::as_posted;

impl Model {
    /// The same for all texts that convert to one value, such as `2`, `02` and `2.0`.
    pub fn canonical<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let ty = match item_type(self.read_as) {
            Type::Any => self.values.first().map_or(Type::Any, Object::ty),
            known => known,
        };
        let is_tidy_number = !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
        if self.is_custom || matches!(ty, Type::Named(_)) || (matches!(ty, Type::Int { .. }) && is_tidy_number) {
            return text.into();
        }
        match ty.coerce(text.into()) {
            Ok(Value::Decimal(exact)) => exact.normalize().to_string().into(),
            Ok(Value::Text(text)) => as_posted(&text).into(),
            Ok(value) => value.to_string().into(),
            Err(_) => text.into(),
        }
    }

    /// Whether it is what a property that cannot be empty starts as, and so nobody's choice.
    fn is_placeholder(&self, value: &Value, label: &str) -> bool {
        let is_zero =
            matches!(value, Value::Int(_) | Value::Float(_) | Value::Decimal(_)) && value.as_float() == Some(0.0);
        !self.ty.has_empty_form() && (is_zero || label.is_empty() || matches!(value.peek(), Peek::Variant(_, 0)))
    }
}

impl Render {
    /// Adds an option for each of the property's values that has none.
    pub(super) fn add_current(&self, ended: &Ended<'_>, choices: &mut Choices, model: &Model) -> Step<()> {
        let mut known: HashSet<_> = choices.list.iter().map(|choice| model.canonical(&choice.value)).collect();
        let (index, mut added) = (ended.call.index, Vec::new());
        for (value, text) in model.values.iter().zip(&model.texts) {
            if text.is_empty() || !known.insert(model.canonical(text)) {
                continue;
            }
            let label = self.pulls.pull(Key::At(Site::Tag(index), format!("current {text}")), || {
                let (contexts, sites, value) = (self.navigator.contexts.clone(), self.sites.clone(), value.clone());
                async move { items::caption(&contexts, sites.tags[index].converter.as_ref(), &value).await }
            })?;
            if !model.is_placeholder(value, &label) {
                let label = Some(label.as_str().into());
                added.push(Choice { value: text.clone(), label, group: None, is_disabled: false });
            }
        }
        drop(known);
        choices.list.extend(added);
        Ok(())
    }
}

impl Choices {
    /// The options that stand for the property's values.
    pub(super) fn selected(&self, model: &Model) -> Vec<String> {
        let held: HashSet<_> = model.texts.iter().map(|text| model.canonical(text)).collect();
        let chosen =
            self.list.iter().filter(|choice| !choice.is_disabled && held.contains(&model.canonical(&choice.value)));
        chosen.map(|choice| choice.value.clone()).chain(self.locked(model).into_iter().map(|(_, text)| text)).collect()
    }

    /// The property's values that only a disabled option stands for, with their positions. A browser posts none.
    pub(super) fn locked(&self, model: &Model) -> Vec<(usize, String)> {
        if self.list.iter().all(|choice| !choice.is_disabled) {
            return Vec::new();
        }
        let of = |is_disabled: bool| -> HashSet<_> {
            let alike = self.list.iter().filter(|choice| choice.is_disabled == is_disabled);
            alike.map(|choice| model.canonical(&choice.value)).collect()
        };
        let (disabled, enabled) = (of(true), of(false));
        let is_locked = |text: &str| !text.is_empty() && disabled.contains(text) && !enabled.contains(text);
        model.texts.iter().cloned().enumerate().filter(|(_, text)| is_locked(&model.canonical(text))).collect()
    }
}
