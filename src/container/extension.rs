//! `#[extends]`: what a component inherits, and how that is set up.
//!
//! A base is a type of state with methods. The methods join the component's class, and so pass through
//! its interceptors. The state is a variable of its own beside the component, so an inherited method can
//! change it while expressions read the component. Using it in a request is [`Base`]'s concern.

use std::any::Any;
use std::panic::catch_unwind;

use super::install::candidate;
use super::properties::{Given, Item, Property};
use super::spec::{ComponentSpec, FieldSpec, Marker, Reach};
use super::{Base, Component, Container, Scope};
use crate::diagnostic::{Problem, Problems};
use crate::el::Expression;
use crate::reflect::{Name, Step, Type, TypeInfo, Value};

/// What a field marked `#[extends]` can be.
#[diagnostic::on_unimplemented(
    message = "a component cannot extend `{Self}`",
    note = "`#[extends]` belongs on a field of type `Home<…>`, `Query<…>` or `BuiltInIdentity`; to call another component, take `Use<…>`"
)]
#[doc(hidden)]
pub trait Extensible: Clone + Send + Sync + 'static {
    const SPEC: BaseSpec;

    fn base_mut(&mut self) -> &mut Base;

    /// The state that an instance starts from, if the field has more to say than the state's `Default`.
    fn initial(&self) -> Option<Value> {
        None
    }
}

#[doc(hidden)]
pub struct BaseSpec {
    /// A component type that is not installed. Its `pub` fields are properties, and its methods are inherited.
    pub(crate) state: fn() -> Type,
    pub(crate) entity: Option<fn() -> Type>,
    pub(crate) prepare: fn(&mut Preparation<'_>) -> Result<(), Problem>,
}

/// A field marked `#[extends]`.
#[doc(hidden)]
pub struct Extends {
    pub base: BaseSpec,
    /// The attribute's options, which are properties. A list has the key `name[]` for each item.
    pub options: Marker,
    pub reach: Reach<Base>,
    pub initial: fn(&(dyn Any + 'static)) -> Option<Value>,
}

/// The base of one installed component.
pub(crate) struct Extension {
    pub state: Component,
    pub entity: Option<Type>,
    /// Those of its definition in code, for the check.
    pub(super) expressions: Vec<Expression>,
    extends: &'static Extends,
}

/// What a base is shown of a component at start-up.
pub(crate) struct Preparation<'a> {
    pub container: &'a Container,
    pub name: &'a Name,
    pub state: &'a Component,
    /// The state, with the properties that no expression gives.
    pub configured: Value,
    pub entity: Option<Type>,
    pub expressions: &'a mut Vec<Expression>,
    pub problems: &'a mut Problems,
}

impl ComponentSpec {
    pub(crate) fn extends(&self) -> Option<&'static Extends> {
        self.fields.iter().find_map(|field| if let FieldSpec::Extends(extends) = field { Some(extends) } else { None })
    }
}

impl BaseSpec {
    pub(crate) fn state_info(&self) -> Option<&'static TypeInfo> {
        (self.state)().info()
    }
}

impl Extension {
    pub(super) fn of(spec: &'static ComponentSpec, name: &Name) -> Option<Box<Self>> {
        let extends = spec.extends()?;
        let id = extends.base.state_info()?.id;
        let own = inventory::iter::<ComponentSpec>().find(|each| each.info().is_some_and(|info| info.id == id))?;
        let mut state = candidate(own, name.under("seam.extended"))?;
        if let Ok(Value::Object(instance)) = catch_unwind(spec.make) {
            state.initial = (extends.initial)(&*instance);
        }
        let entity = extends.base.entity.map(|entity| entity());
        Some(Box::new(Self { state, entity, expressions: Vec::new(), extends }))
    }

    /// What the attribute's options give.
    fn options(&self) -> Vec<(Name, Given)> {
        let Marker { options, place, .. } = &self.extends.options;
        let mut given: Vec<(Name, Given)> = Vec::new();
        for (key, text) in *options {
            let (name, item) = (Name::new(key.trim_end_matches("[]")), Item(Expression::read(text, Some(place))));
            match given.last_mut() {
                Some((last, Given::List(items))) if *last == name => items.push(item),
                _ if key.ends_with("[]") => given.push((name, Given::List(vec![item]))),
                _ => given.push((name, Given::One(item))),
            }
        }
        given
    }
}

impl Component {
    /// Gives the base's state the component's final scope, and the options that no file has overridden.
    pub(super) fn settle_base(&mut self, problems: &mut Problems) {
        let Some(base) = &mut self.base else { return };
        base.state.scope = if self.scope == Scope::Stateless { Scope::Event } else { self.scope };
        base.state.place = self.place.clone();
        base.state.element.clone_from(&self.element);
        for (name, given) in base.options() {
            let property = problems.keep(Property::new(&base.state, &name, given, Some(&base.extends.options.place)));
            let Some(property) = property else { continue };
            property.expressions().filter_map(|it| it.parts().err()).for_each(|problem| problems.push(problem));
            if base.state.properties.iter().all(|other| other.name != name) {
                base.state.properties.push(property);
            }
        }
    }

    /// Its own properties, and those of its base.
    pub(super) fn all_properties(&self) -> impl Iterator<Item = &Property> {
        self.properties.iter().chain(self.base.iter().flat_map(|base| &base.state.properties))
    }

    /// A new instance, before its properties are applied.
    pub(super) fn fresh(&self) -> Value {
        self.initial.clone().unwrap_or_else(self.spec.make)
    }
}

impl Container {
    /// Lets each base check its configuration and name its entity.
    pub(super) fn prepare_bases(&mut self, problems: &mut Problems) {
        for at in 0..self.components.len() {
            let component = &self.components[at];
            let Some(base) = &component.base else { continue };
            let (state, mut expressions) = (&base.state, Vec::new());
            let mut configured = state.fresh();
            for property in state.properties.iter().filter(|property| property.is_constant()) {
                // A value that does not fit was reported when the property was read.
                property.constant_part().map(|value| configured.assign(&[Step::Field(property.field)], value));
            }
            let mut preparation = Preparation {
                container: self,
                name: &component.name,
                state,
                configured,
                entity: base.entity,
                expressions: &mut expressions,
                problems,
            };
            let (prepared, entity) = ((base.extends.base.prepare)(&mut preparation), preparation.entity);
            if let Err(problem) = prepared {
                problems.push(if problem.place().is_some() { problem } else { problem.at(&component.place) });
            }
            if let Some(base) = &mut self.components[at].base {
                (base.entity, base.expressions) = (entity, expressions);
            }
        }
    }

    /// The entity that a type's `#[extends]` field names.
    pub fn entity_of(&self, owner: &TypeInfo) -> Option<Type> {
        Some(self.classes.get(&owner.id)?.spec?.extends()?.base.entity?())
    }

    /// Whether the component has a field or method by this name that it does not inherit.
    pub fn has_own_member(&self, component: &Component, member: &str) -> bool {
        let (name, class) = (Name::new(member), self.classes.get(&component.info.id));
        let method = class.and_then(|class| class.methods.get(&name));
        component.info.field(&name).is_some() || method.is_some_and(|method| !method.is_inherited)
    }

    /// False for the lint, which reads an application's files without its code.
    pub fn has_application(&self) -> bool {
        self.modules != ["seam"]
    }
}
