//! Configured properties, which every new instance of a component is given.

use std::any::TypeId;
use std::sync::Arc;

use super::Contexts;
use crate::diagnostic::{Place, Problem, Result, suggest};
use crate::el::Expression;
use crate::reflect::{Map, Name, Reflect, Step, Type, TypeInfo, Value};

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
    pub fn new(info: &'static TypeInfo, name: &Name, mut given: Given, place: Option<&Place>) -> Result<Self, Problem> {
        let placed = |problem: Problem| place.into_iter().fold(problem, Problem::at);
        let Some((index, field)) = info.field(name) else {
            let known = info.fields().iter().map(|field| field.name.replace('_', "-"));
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
        let item = match ty.present() {
            Type::List(item) | Type::Map(item) => item(),
            other => other,
        };
        let deferred = item.info().is_some_and(|info| info.id == TypeId::of::<Expression>());
        let property = Self { name: name.clone(), field: index, deferred, given };
        if property.is_constant() && !matches!(property.given, Given::Unset) {
            let constants = property.items().into_iter().filter_map(|(item, is_key)| property.constant(item, is_key));
            let refused = |error| placed(Problem::error(format!("the property `{name}` of `{}`: {error}", info.label())));
            ty.coerce(property.assemble(constants.collect())).map_err(refused)?;
        }
        Ok(property)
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
