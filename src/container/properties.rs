//! Configured properties, which every new instance of a component is given.

use std::any::TypeId;
use std::sync::Arc;

use super::{Component, Contexts};
use crate::diagnostic::{Place, Problem, Result, suggest};
use crate::el::Expression;
use crate::reflect::{Map, Name, Reflect, Step, Type, Value};

/// One value as written.
#[derive(Clone)]
pub(super) struct Item(pub Expression);

/// A property's value as written.
#[derive(Clone)]
pub(super) enum Given {
    /// A `${key}` with no value, or a mistake that is reported already.
    Unset,
    One(Item),
    List(Vec<Item>),
    Map(Vec<(Item, Item)>),
}

#[derive(Clone)]
pub(super) struct Property {
    pub name: Name,
    field: usize,
    /// Whether the values are of type `Expression`, and so stay unevaluated.
    deferred: bool,
    given: Given,
}

impl Property {
    /// Checks the name, and that whatever is constant converts.
    pub fn new(component: &Component, name: &Name, mut given: Given, place: Option<&Place>) -> Result<Self, Problem> {
        let info = component.info;
        let placed = |problem: Problem| place.into_iter().fold(problem, Problem::at);
        let Some((index, field)) = info.field(name) else {
            let fields = info.fields().iter().map(|field| field.name);
            let known = fields.chain(component.filter_properties().iter().copied()).map(|name| name.replace('_', "-"));
            let hint = suggest(&name.snake().replace('_', "-"), known);
            let hint = if hint.is_empty() { "a property is a `pub` field".to_owned() } else { hint };
            return Err(placed(Problem::error(format!("`{}` has no property `{name}`", info.label())).with_hint(hint)));
        };
        let ty = (field.ty)();
        if let (Type::List(_), Given::One(Item(flat))) = (ty.present(), &given)
            && let Some(text) = flat.as_literal()
        {
            let items = text.split(',').map(str::trim).filter(|item| !item.is_empty());
            given = Given::List(items.map(|item| Item(Expression::literal(item))).collect());
        }
        if matches!((ty.present(), &given), (Type::Map(_), Given::One(Item(flat))) if flat.as_literal() == Some("")) {
            given = Given::Map(Vec::new());
        }
        let item = match ty.present() {
            Type::List(item) | Type::Map(item) => item(),
            other => other,
        };
        let deferred = item.info().is_some_and(|info| info.id == TypeId::of::<Expression>());
        let property = Self { name: name.clone(), field: index, deferred, given };
        let checked = match property.constant_part() {
            // Only the field itself knows the type of a map's keys, and what it makes of any value.
            Some(map @ Value::Map(_)) => (component.spec.make)().assign(&[Step::Field(index)], map),
            Some(value) if matches!(ty, Type::Any) => (component.spec.make)().assign(&[Step::Field(index)], value),
            Some(value) => ty.coerce(value).map(drop),
            None => Ok(()),
        };
        checked
            .map_err(|error| placed(Problem::error(format!("the property `{name}` of `{}`: {error}", info.label()))))?;
        Ok(property)
    }

    /// The value, less the items and entries that hold an expression.
    fn constant_part(&self) -> Option<Value> {
        let entry = |(key, value): &(Item, Item)| Some([self.constant(key, true)?, self.constant(value, false)?]);
        Some(self.assemble(match &self.given {
            Given::Unset => return None,
            Given::One(item) => vec![self.constant(item, false)?],
            Given::List(items) => items.iter().filter_map(|item| self.constant(item, false)).collect(),
            Given::Map(entries) => entries.iter().filter_map(entry).flatten().collect(),
        }))
    }

    /// Each item in order, and whether it is a map's key.
    fn items(&self) -> Vec<(&Item, bool)> {
        match &self.given {
            Given::Unset => Vec::new(),
            Given::One(item) => vec![(item, false)],
            Given::List(items) => items.iter().map(|item| (item, false)).collect(),
            Given::Map(entries) => entries.iter().flat_map(|(key, value)| [(key, true), (value, false)]).collect(),
        }
    }

    fn constant(&self, Item(item): &Item, is_key: bool) -> Option<Value> {
        if self.deferred && !is_key { Some(item.clone().into_value()) } else { item.as_literal().map(Value::from) }
    }

    pub fn is_constant(&self) -> bool {
        self.items().into_iter().all(|(item, is_key)| self.constant(item, is_key).is_some())
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.items().into_iter().map(|(Item(expression), _)| expression)
    }

    fn assemble(&self, mut values: Vec<Value>) -> Value {
        match self.given {
            Given::Unset | Given::One(_) => values.pop().unwrap_or_default(),
            Given::List(_) => Value::list(values),
            Given::Map(_) => {
                let entries = values.chunks_exact(2).map(|entry| (entry[0].to_string().into(), entry[1].clone()));
                Value::Map(Arc::new(entries.collect::<Map>()))
            }
        }
    }

    pub async fn apply_to(&self, contexts: &Contexts, instance: &mut Value) -> Result<()> {
        if matches!(self.given, Given::Unset) {
            return Ok(());
        }
        let mut values = Vec::new();
        for (item, is_key) in self.items() {
            values.push(match self.constant(item, is_key) {
                Some(constant) => constant,
                None => contexts.evaluator(&[]).value(&item.0).await?,
            });
        }
        let assigned = instance.assign(&[Step::Field(self.field)], self.assemble(values));
        assigned.map_err(|error| error.context(format!("the property `{}`", self.name)))
    }
}
