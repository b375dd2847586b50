//! Configured properties, which every new instance of a component is given.

use std::any::TypeId;
use std::sync::Arc;

use super::{Component, Contexts, EntityClass, Parents};
use crate::diagnostic::{Error, Place, Problem, Result, misspelling_of, suggest};
use crate::el::{Expression, expression_end};
use crate::reflect::{Map, Name, Reflect, Shape, Step, Type, Value};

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
    /// `None` if a setting gave it.
    place: Option<Place>,
    pub field: usize,
    /// Set if it names a parent of an entity, and no field.
    parents: Option<Parents>,
    ty: Type,
    /// Whether the values are of type `Expression`, and so stay unevaluated.
    deferred: bool,
    given: Given,
}

impl Component {
    /// Whether no expression gives any of its properties.
    pub fn is_constant(&self) -> bool {
        self.properties.iter().all(Property::is_constant)
    }

    /// Its base's state for a property that only that has, or else itself.
    pub(super) fn holder_of(&self, property: &Name) -> &Self {
        let state = self.base.as_ref().map(|base| &base.state).filter(|_| self.info.field(property).is_none());
        state.filter(|state| state.info.field(property).is_some()).unwrap_or(self)
    }

    pub(super) fn property_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let inherited = self.base.as_ref().map_or(&[][..], |base| base.state.info.fields());
        self.info.fields().iter().chain(inherited).map(|field| field.name)
    }

    /// A new instance with those of its properties that need nothing evaluated.
    pub fn as_configured(&self) -> Value {
        let mut instance = self.fresh();
        for (property, value) in self.properties.iter().filter_map(|each| Some((each, each.constant_part()?))) {
            // That each converts was checked when it was read.
            instance.assign(&[Step::Field(property.field)], value).ok();
        }
        instance
    }

    /// Where a file gives a property its value.
    pub fn place_of(&self, property: &str) -> Option<&Place> {
        let name = Name::new(property);
        self.properties.iter().find(|property| property.name == name)?.place.as_ref()
    }

    /// Where in a file to look when it cannot be created: at its only property, or else at its element.
    pub fn configuration(&self) -> Option<&Place> {
        let written = match self.properties.as_slice() {
            [only] => only.place.as_ref(),
            all => self.element.as_ref().filter(|_| all.iter().any(|property| property.place.is_some())),
        };
        written.or(Some(&self.place).filter(|place| place.source().is_some()))
    }
}

impl Property {
    /// Checks the name, and that whatever is constant converts.
    pub fn new(component: &Component, name: &Name, mut given: Given, place: Option<&Place>) -> Result<Self, Problem> {
        let (label, component) = (component.info.label(), component.holder_of(name));
        let info = component.info;
        let placed = |problem: Problem| place.into_iter().fold(problem, Problem::at);
        let Some((index, field)) = info.field(name) else {
            let parents = EntityClass::of(info).map(|class| class.parents).filter(|it| (it.has)(info, name));
            if parents.is_some() && matches!(&given, Given::One(Item(parent)) if parent.node().is_some()) {
                let (name, place) = (name.clone(), place.cloned());
                return Ok(Self { name, place, field: 0, parents, ty: Type::Any, deferred: false, given });
            }
            let fields = component.property_names();
            let known = fields.chain(component.filter_properties().iter().copied()).map(|name| name.replace('_', "-"));
            let hint = suggest(&name.snake().replace('_', "-"), known);
            let hint = if hint.is_empty() { "a property is a `pub` field".to_owned() } else { hint };
            return Err(placed(Problem::error(format!("`{}` has no property `{name}`", info.label())).with_hint(hint)));
        };
        let ty = (field.ty)();
        let item = item_type(ty);
        let deferred = item.info().is_some_and(|info| info.id == TypeId::of::<Expression>());
        let refused = |error: Error| placed(Problem::error(format!("the property `{name}` of `{label}`: {error}")));
        // An expression that stands alone may give the whole collection.
        if let Given::One(Item(flat)) = &given
            && (deferred || flat.node().is_none())
        {
            match ty.present() {
                Type::List(_) => given = Given::List(split(flat)?),
                Type::Map(_) if flat.text().is_empty() => given = Given::Map(Vec::new()),
                Type::Map(_) => return Err(refused(ty.refuse(&flat.text().into()))),
                _ => {}
            }
        }
        let property =
            Self { name: name.clone(), place: place.cloned(), field: index, parents: None, ty, deferred, given };
        let checked = match property.constant_part() {
            // Only the field itself knows the type of a map's keys, and what it makes of any value.
            Some(map @ Value::Map(_)) => (component.spec.make)().assign(&[Step::Field(index)], map),
            Some(value) if matches!(ty, Type::Any) => (component.spec.make)().assign(&[Step::Field(index)], value),
            Some(value) => ty.coerce(value).map(drop),
            None => Ok(()),
        };
        checked.map_err(|error| refused(error).with_hint(property.misspelt_variant().unwrap_or_default()))?;
        Ok(property)
    }

    /// A hint for the first value that is nearly a variant of the enum that it should be.
    fn misspelt_variant(&self) -> Option<String> {
        let info = item_type(self.ty).info()?;
        let Shape::Enum { variants, .. } = info.shape else { return None };
        let values = self.items().into_iter().filter(|(_, is_key)| !is_key);
        let mut words = values.filter_map(|(Item(value), _)| value.as_literal()).map(str::trim);
        let wrong = words.find(|word| !word.is_empty() && info.variant(word).is_none())?;
        let meant = misspelling_of(wrong, variants.iter().filter(|variant| info.variant(variant).is_some()))?;
        Some(format!("did you mean `{meant}`?"))
    }

    /// The value, less the items and entries that hold an expression.
    pub fn constant_part(&self) -> Option<Value> {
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

    /// A null item or entry is left out, unless the collection can hold it.
    fn assemble(&self, mut values: Vec<Value>) -> Value {
        let fits = |value: &Value| !value.is_null() || item_type(self.ty).allows_null();
        match self.given {
            Given::Unset | Given::One(_) => match (values.pop().unwrap_or_default(), self.ty.present()) {
                (whole @ (Value::Null | Value::List(_)), _) => whole,
                (only, Type::List(_)) => Value::list([only]),
                (whole, _) => whole,
            },
            Given::List(_) => Value::list(values.into_iter().filter(fits)),
            Given::Map(_) => {
                let entries = values.chunks_exact(2).filter(|entry| !entry[0].is_null() && fits(&entry[1]));
                let entries = entries.map(|entry| (entry[0].to_string().into(), entry[1].clone()));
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
        let value = self.assemble(values);
        let is_null = value.is_null();
        let assigned = match self.parents {
            Some(parents) => (parents.set)(instance, &self.name, value),
            None => instance.assign(&[Step::Field(self.field)], value),
        };
        match (assigned, &self.place) {
            (Ok(()), _) => Ok(()),
            // A field that cannot be null keeps its default.
            (Err(_), _) if is_null => Ok(()),
            (Err(error), Some(place)) => {
                Err(error.at(place).context(format!("the property `{}` ({place})", self.name)))
            }
            (Err(error), None) => Err(error.context(format!("the property `{}`", self.name))),
        }
    }
}

/// The type of a collection's values, or else the type itself.
fn item_type(ty: Type) -> Type {
    match ty.present() {
        Type::List(item) | Type::Map(item) => item(),
        other => other,
    }
}

/// The items of a list that is written as one text. A comma inside `#{…}` separates nothing.
fn split(flat: &Expression) -> Result<Vec<Item>, Problem> {
    if let Some(text) = flat.as_literal() {
        let items = text.split(',').map(str::trim).filter(|item| !item.is_empty());
        return Ok(items.map(|item| Item(Expression::literal(item))).collect());
    }
    let text = flat.text();
    let (mut ends, mut expression_ends_at) = (Vec::new(), 0);
    for (at, found) in text.match_indices([',', '#']) {
        match found {
            _ if at < expression_ends_at => {}
            "," => ends.push(at),
            _ if text[..at].ends_with('\\') => {}
            _ => expression_ends_at = at + expression_end(&text[at..]).unwrap_or(0),
        }
    }
    let (mut items, mut start) = (Vec::new(), 0);
    for end in ends.into_iter().chain([text.len()]) {
        let item = text[start..end].trim_start();
        if !item.is_empty() {
            let place = flat.place().map(|place| place.after(end - item.len()));
            items.push(Item(Expression::read(item.trim_end(), place.as_ref()).checked()?));
        }
        start = end + 1;
    }
    Ok(items)
}
