//! Evaluates the expressions of an `<s:selectItems>`.

use std::sync::Arc;

use super::sites::Tag;
use crate::container::Contexts;
use crate::data::{Conversion, Converter, choice};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Locals;
use crate::i18n::captions;
use crate::reflect::{Map, Name, Object, Peek, Reflect, Step, Value};

/// The fields that label a struct which is given no label.
const LABELS: [&str; 3] = ["label", "name", "title"];

pub(super) struct Item {
    pub value: Value,
    pub label: String,
    pub group: Option<String>,
    pub is_disabled: bool,
}

/// A list's item, or a map's entry.
struct Row {
    /// What `var` names.
    whole: Value,
    value: Value,
    shown: Value,
}

async fn rows(contexts: &Contexts, tag: &Tag, locals: &Locals) -> Result<Vec<Row>> {
    let Some(list) = tag.held.get("value") else { return Ok(Vec::new()) };
    let entry = |(key, value): (&Arc<str>, &Value)| {
        let entry: Map = [("key".into(), Value::Text(key.clone())), ("value".into(), value.clone())].into();
        Row { whole: Value::Map(Arc::new(entry)), value: Value::Text(key.clone()), shown: value.clone() }
    };
    let item = |item: &Value| Row { whole: item.clone(), value: item.clone(), shown: item.clone() };
    match contexts.evaluator(locals).value(list).await? {
        Value::Null => Ok(Vec::new()),
        Value::List(items) => Ok(items.iter().map(item).collect()),
        Value::Map(entries) => Ok(entries.iter().map(entry).collect()),
        other => {
            let what = format!("{}: `<s:selectItems>` needs a list in `value`, and got {}", tag.place, other.kind());
            Err(Error::new(ErrorKind::Expression, what))
        }
    }
}

/// Runs `work` for each row, with `var` bound.
async fn each<T>(
    contexts: &Contexts,
    tag: &Tag,
    mut locals: Locals,
    work: impl AsyncFn(Row, &Locals) -> Result<T>,
) -> Result<Vec<T>> {
    let (mut results, outer) = (Vec::new(), locals.len());
    for mut row in rows(contexts, tag, &locals).await? {
        locals.truncate(outer);
        locals.extend(tag.held.var.clone().map(|var| (var, row.whole.clone().into())));
        if let Some(value) = tag.held.get("itemValue") {
            row.value = contexts.evaluator(&locals).value(value).await?;
        }
        results.push(work(row, &locals).await?);
    }
    Ok(results)
}

/// What the options stand for.
pub(super) async fn values(contexts: &Contexts, tag: &Tag, locals: Locals) -> Result<Vec<Value>> {
    each(contexts, tag, locals, async |row: Row, _: &Locals| Ok(row.value)).await
}

/// `converter` is that of their input.
pub(super) async fn all(
    contexts: &Contexts,
    tag: &Tag,
    converter: Option<&Converter>,
    locals: Locals,
) -> Result<Vec<Item>> {
    each(contexts, tag, locals, async |row: Row, locals: &Locals| {
        let evaluator = contexts.evaluator(locals);
        let label = match tag.held.get("label") {
            Some(label) => evaluator.value(label).await?,
            None => row.shown,
        };
        let group = match tag.held.get("group") {
            Some(group) => Some(caption(contexts, None, &evaluator.value(group).await?).await?),
            None => None,
        };
        let is_disabled = match tag.held.get("disabled") {
            Some(disabled) => evaluator.condition(disabled).await?,
            None => false,
        };
        let label = caption(contexts, converter.filter(|_| label.is(&row.value)), &label).await?;
        Ok(Item { value: row.value, label, group, is_disabled })
    })
    .await
}

/// A value as a user reads it.
pub(super) async fn caption(contexts: &Contexts, converter: Option<&Converter>, value: &Value) -> Result<String> {
    Ok(match (value.peek(), value.peek().variant_name()) {
        (Peek::Variant(info, _), Some(variant)) => captions::of_variant(contexts, info, variant).await,
        (Peek::Struct(info), _) => {
            let is_guarded = contexts.container().guards_fields(info);
            let fields = LABELS.iter().filter_map(|name| info.field(&Name::stored(name)));
            let mut open = fields.filter(|(_, field)| !field.secret && !is_guarded);
            let label = open.find_map(|(at, _)| value.child(&Step::Field(at))).map(|part| part.snapshot().to_string());
            if let Some(label) = label {
                return Ok(label);
            }
            match (Converter::resolve(converter, contexts, value.current_type()).await?, choice::key_words(value)) {
                (Conversion::Standard(..), Some(key)) => key,
                _ => Converter::text(converter, contexts, value.clone()).await?,
            }
        }
        _ => value.to_string(),
    })
}
