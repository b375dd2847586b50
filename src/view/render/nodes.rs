//! Values as Tera sees them, each remembering where it came from.
//!
//! Tera shares a map or an array rather than copying it, so its address tells which row it is,
//! even after a filter has sorted the list or a component has been handed it.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use tera::value::Key;

use super::record;
use crate::container::Container;
use crate::diagnostic::Result;
use crate::el::Operand;
use crate::reflect::{Encoded, Map, Name, Object, Peek, Step, Value};
use crate::view::html;
use crate::view::reference::{Hop, Reference, Trail, fingerprint};

pub(super) struct Node {
    pub operand: Operand,
    pub way: Way,
    shown: OnceCell<tera::Value>,
}

pub(super) enum Way {
    Variable(Name),
    Member(Rc<Node>, Arc<str>),
    Row(Rc<Node>, usize),
}

impl Node {
    pub fn new(operand: Operand, way: Way) -> Self {
        Self { operand, way, shown: OnceCell::new() }
    }

    /// Lasts as long as the rendering, because something keeps every node that a key is made from.
    pub fn identity(self: &Rc<Self>) -> usize {
        Rc::as_ptr(self).addr()
    }

    /// The item or entry at a position.
    pub fn item(self: &Rc<Self>, at: usize, key: Option<&str>) -> Rc<Self> {
        let (step, way) = match key {
            Some(key) => (Step::Key(key.into()), Way::Member(self.clone(), key.into())),
            None => (Step::Index(at), Way::Row(self.clone(), at)),
        };
        Rc::new(Self::new(self.operand.clone().at(step), way))
    }

    pub fn trail(&self) -> Trail {
        let (mut trail, hop) = match &self.way {
            Way::Variable(name) => (Trail(Vec::with_capacity(2)), Hop::Name(name.shared())),
            Way::Member(owner, name) => (owner.trail(), Hop::Name(name.clone())),
            Way::Row(list, at) => (list.trail(), Hop::Row(*at, fingerprint(self.operand.object()))),
        };
        trail.0.push(hop);
        trail
    }

    pub fn reference(&self) -> Result<Reference> {
        let (trail, object) = (self.trail(), self.operand.object());
        let is_row = trail.0.iter().any(|hop| matches!(hop, Hop::Row(..)));
        let Some(info) = object.ty().info().filter(|info| info.table.is_some() && is_row) else {
            return Ok(Reference::Place(trail));
        };
        let key = match object.entity_number() {
            Some(number) => Some(vec![Encoded::Int(number)]),
            None => object.assigned_key().map(|key| key.iter().map(Value::encode).collect()).transpose()?,
        };
        Ok(match key {
            Some(key) => Reference::Entity(trail, info.path.into(), key),
            None => Reference::Place(trail),
        })
    }
}

/// The nodes of the maps and arrays that Tera has been given.
#[derive(Default)]
pub(super) struct Nodes {
    by_address: RefCell<HashMap<usize, Rc<Node>>>,
    /// The data models that have a selection, with the one that was read last at the end.
    models: RefCell<Vec<Rc<Node>>>,
}

fn address(value: &tera::Value) -> Option<usize> {
    let of_array = value.as_array().filter(|items| !items.is_empty()).map(|items| items.as_ptr().addr());
    of_array.or_else(|| Some(std::ptr::from_ref(value.as_map()?).addr()))
}

impl Nodes {
    pub fn find(&self, value: &tera::Value) -> Option<Rc<Node>> {
        self.by_address.borrow().get(&address(value)?).cloned()
    }

    /// The rows that a filter or a slice took from a data model of scalars, which have no addresses.
    pub fn rows_of_model(&self, values: &[tera::Value]) -> Option<Vec<Rc<Node>>> {
        self.models.borrow().iter().rev().find_map(|model| {
            let rows = model.shown.get()?.as_array()?;
            let positions: HashMap<String, usize> = rows.iter().map(ToString::to_string).zip(0..).collect();
            values.iter().map(|value| Some(model.item(*positions.get(&value.to_string())?, None))).collect()
        })
    }

    pub fn show(&self, node: &Rc<Node>, container: &Container) -> tera::Value {
        if matches!(&node.way, Way::Variable(name) if container.is_selectable(name)) {
            let mut models = self.models.borrow_mut();
            models.retain(|model| !Rc::ptr_eq(model, node));
            models.push(node.clone());
        }
        let object = node.operand.object();
        scalar(object).unwrap_or_else(|| self.compound(node, object, container))
    }

    /// Does what `show` does, but in such a way that `find` knows a scalar too.
    pub fn show_findable(&self, node: &Rc<Node>, container: &Container) -> tera::Value {
        if !matches!(node.operand.object().peek(), Peek::Scalar(_) | Peek::Variant(..)) {
            return self.show(node, container);
        }
        let shown = node.shown.get_or_init(|| tera::Map::from_iter([(Key::Str("_"), true.into())]).into());
        self.by_address.borrow_mut().extend(address(shown).map(|address| (address, node.clone())));
        shown.clone()
    }

    fn compound(&self, node: &Rc<Node>, object: &dyn Object, container: &Container) -> tera::Value {
        let part = |part: &dyn Object, node: &dyn Fn() -> Rc<Node>| {
            scalar(part).unwrap_or_else(|| self.compound(&node(), part, container))
        };
        let build = || {
            let (mut items, mut entries) = (Vec::new(), tera::Map::new());
            match object.peek() {
                Peek::List(_) => {
                    object.items(&mut |_, item| items.push(part(item, &|| node.item(items.len(), None))));
                    return items.into();
                }
                Peek::Struct(info) => {
                    // A guarded component's fields are read one by one, through its restriction.
                    let open = if container.guards_fields(info) { &[] } else { info.fields() };
                    let fields = open.iter().enumerate().filter(|(_, field)| !field.secret);
                    let mut members = Vec::with_capacity(open.len());
                    for (field, step, value) in
                        fields.filter_map(|(at, field)| Some((field, Step::Field(at), object.child(&Step::Field(at))?)))
                    {
                        let member = || {
                            Rc::new(Node::new(
                                node.operand.clone().at(step.clone()),
                                Way::Member(node.clone(), field.name.into()),
                            ))
                        };
                        members.push((field.name, part(value, &member)));
                    }
                    // Tera takes an empty map for false.
                    members.extend(members.is_empty().then(|| ("_", true.into())));
                    return record(members);
                }
                _ => object.items(&mut |key, item| {
                    drop(entries.insert(Key::String(key.unwrap_or_default().into()), part(item, &|| node.item(0, key))))
                }),
            }
            entries.into()
        };
        let shown = node.shown.get_or_init(build);
        self.by_address.borrow_mut().extend(address(shown).map(|address| (address, node.clone())));
        shown.clone()
    }
}

/// Dates are ISO 8601 text, and an enum is its variant's name.
pub(super) fn scalar(object: &dyn Object) -> Option<tera::Value> {
    Some(match object.peek() {
        Peek::Null => tera::Value::none(),
        Peek::Text(text) => text.into(),
        Peek::Scalar(Value::Bool(value)) => value.into(),
        Peek::Scalar(Value::Int(value)) => value.into(),
        Peek::Scalar(other) => other.as_float().map_or_else(|| other.to_string().into(), Into::into),
        variant @ Peek::Variant(..) => variant.variant_name()?.into(),
        Peek::List(_) | Peek::Map(_) | Peek::Struct(_) => return None,
    })
}

/// A value that the template made itself.
pub(super) fn from_tera(value: &tera::Value) -> Value {
    if let Some(entries) = value.as_map() {
        return Value::Map(Arc::new(
            entries.iter().map(|(key, value)| (key.to_string().into(), from_tera(value))).collect::<Map>(),
        ));
    }
    let list = value.as_array().map(|items| Value::list(items.iter().map(from_tera)));
    let plain =
        value.as_bool().map(Value::Bool).or(value.as_i64().map(Value::Int)).or(value.as_f64().map(Value::Float));
    list.or(plain).unwrap_or_else(|| if html::is_nothing(value) { Value::Null } else { html::text(value).into() })
}
