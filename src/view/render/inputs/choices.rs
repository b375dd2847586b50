//! The options of a select, and the buttons of a group.

use std::collections::HashSet;

use tera::Value;

use super::model::Model;
use crate::reflect::Type;
use crate::view::render::call::record;

pub(in crate::view::render) struct Choice {
    pub value: String,
    pub label: Value,
    pub is_disabled: bool,
}

/// `is_menu` is for a select that shows one value, and so needs an option for none.
pub(super) fn describe(mut choices: Vec<Choice>, model: &Model, is_menu: bool, texts: &[String]) -> Vec<Value> {
    if choices.is_empty() {
        choices.extend(model.variants().into_iter().map(|(value, label)| Choice {
            value,
            label: label.into(),
            is_disabled: false,
        }));
    }
    let selected: HashSet<&str> = texts.iter().map(String::as_str).collect();
    let shows_value = choices.iter().any(|choice| selected.contains(choice.value.as_str()));
    if is_menu
        && (!shows_value || matches!(model.ty, Type::Option(_)))
        && choices.iter().all(|choice| !choice.value.is_empty())
    {
        choices.insert(0, Choice { value: String::new(), label: "".into(), is_disabled: false });
    }
    let describe = |Choice { value, label, is_disabled }| {
        let is_selected = selected.contains(value.as_str());
        record([
            ("selected", is_selected.into()),
            ("value", value.into()),
            ("label", label),
            ("disabled", is_disabled.into()),
        ])
    };
    choices.into_iter().map(describe).collect()
}
