//! Tells the check what the components supply, ask for, raise and observe.

use std::any::{Any, TypeId};
use std::panic::catch_unwind;

use super::assemble::is_under;
use super::class::Class;
use super::properties::Property;
use super::registry::{Listener, Production};
use super::spec::{FieldSpec, MethodSpec, Point, PointKind};
use super::{Component, Container, Contexts, Events, Expressions, Scope};
use crate::diagnostic::Place;
use crate::el::{Expression, Role, Written};
use crate::reflect::{Name, Type, TypeInfo, Value};

/// Something that gives a variable its value.
#[derive(Clone)]
pub(crate) enum Supplier {
    Typed(Type),
    /// Code that sets it by name, and whose author has given its type.
    Declared(Type),
    /// A component with a base, and its entity if that is known.
    Extending(&'static TypeInfo, Option<Type>),
    Method(&'static TypeInfo, &'static MethodSpec),
    Read(Expression),
    Invoked(Expression),
    /// It leaves the type to the variable's other suppliers, if it has any.
    Untyped,
}

impl Supplier {
    pub fn is_declared(&self) -> bool {
        matches!(self, Self::Declared(_))
    }
}

/// A parameter or field of type `In`, `InOut`, `Out` or `Use`.
pub(crate) struct Injection {
    pub owner: &'static TypeInfo,
    pub point: &'static Point,
    pub variable: Name,
    /// The variables that it may find.
    pub meanings: Vec<Name>,
    pub expression: Option<Expression>,
    /// Whether it may go without a value, whatever its type.
    pub is_lenient: bool,
}

/// The suppliers are the whole container's. The rest is from the modules that were asked about.
#[derive(Default)]
pub(crate) struct Survey {
    pub suppliers: Vec<(Name, Supplier)>,
    pub injections: Vec<Injection>,
    pub methods: Vec<(&'static TypeInfo, &'static MethodSpec)>,
    pub expressions: Vec<(Expression, Role)>,
    /// Those of the expressions that are from `el!`, and so may be assigned to.
    pub written: Vec<Expression>,
    pub raised: Vec<Name>,
    pub observed: Vec<(Name, Place)>,
    pub scopes: Vec<Scope>,
    pub has_supplied_scopes: bool,
    /// The types whose calls an interceptor sees, and where they are.
    intercepted: Vec<(&'static TypeInfo, Place)>,
}

impl Survey {
    /// Whether code under `module` that was not read could set variables, and raise events, by name.
    /// Only what lies in `src/` is ever read.
    pub fn unread_powers(&self, module: &str, was_read: bool) -> (bool, bool) {
        let is_unread =
            |owner: &TypeInfo, place: &Place| is_under(owner.path, module) && !(was_read && is_in_src(place));
        let unread = self.injections.iter().filter(|injection| is_unread(injection.owner, &injection.point.place));
        let used: Vec<TypeId> = unread.filter_map(|injection| Some((injection.point.used)()?.id)).collect();
        let has_all =
            used.contains(&TypeId::of::<Contexts>()) || self.intercepted.iter().any(|(owner, at)| is_unread(owner, at));
        (has_all || used.contains(&TypeId::of::<Expressions>()), has_all || used.contains(&TypeId::of::<Events>()))
    }

    /// Whether code under `module` that lies outside `src/` takes a `Use` of one of these types.
    pub fn has_unread_use(&self, module: &str, types: &[TypeId]) -> bool {
        let own = self.injections.iter().filter(|injection| is_under(injection.owner.path, module));
        let unread = own.map(|injection| injection.point).filter(|point| !is_in_src(&point.place));
        unread.filter_map(|point| (point.used)()).any(|used| types.contains(&used.id))
    }
}

fn is_in_src(place: &Place) -> bool {
    place.file().split(['/', '\\']).any(|folder| folder == "src")
}

impl Component {
    /// Those in its `#[component(…)]`.
    pub fn markers(&self) -> &'static [super::spec::Marker] {
        self.spec.markers
    }
}

impl Container {
    pub fn survey(&self, modules: &[&str]) -> Survey {
        let is_asked = |path: &str| modules.iter().any(|module| is_under(path, module));
        let mut survey = Survey { observed: self.observed.clone(), ..Survey::default() };
        survey.scopes = self.scopes.iter().map(|(scope, _)| *scope).collect();
        survey.has_supplied_scopes = self.scopes.iter().any(|(_, provider)| provider.is_some());
        for component in self.components() {
            self.survey_component(component, &mut survey);
        }
        let mut classes: Vec<&Class> = self.classes.values().collect();
        classes.sort_by_key(|class| class.info.path);
        for class in classes {
            let installed: Vec<&Name> = self.of_type(class.info.id).iter().collect();
            if !installed.is_empty() || (class.spec.is_none() && is_asked(class.info.path)) {
                self.survey_class(class, &installed, is_asked(class.info.path), &mut survey);
            }
        }
        for (name, factory) in &self.factories {
            let supplier = match &factory.source {
                Production::Method { component, method } => {
                    let class = self.component(component).and_then(|owner| self.classes.get(&owner.info.id));
                    let found = class.and_then(|class| Some((class.info, class.methods.get(method)?.spec)));
                    found
                        .filter(|(_, spec)| !spec.is_void())
                        .map_or(Supplier::Untyped, |(info, spec)| Supplier::Method(info, spec))
                }
                Production::Read(expression) => {
                    survey.expressions.push((expression.clone(), Role::Value));
                    Supplier::Read(expression.clone())
                }
                Production::Invoke(expression) => {
                    survey.expressions.push((expression.clone(), Role::Action));
                    Supplier::Invoked(expression.clone())
                }
            };
            survey.suppliers.push((name.clone(), supplier));
        }
        let listeners = self.listeners.values().flatten().filter_map(|listener| match listener {
            Listener::Action(action) => Some(action.clone()),
            Listener::Observer { .. } => None,
        });
        let sites = inventory::iter::<Written>().filter(|site| is_asked(site.0.module));
        survey.written = sites.map(|site| site.0.expression()).collect();
        survey
            .expressions
            .extend(listeners.chain(survey.written.clone()).map(|expression| (expression, Role::Callback)));
        survey
    }

    fn survey_component(&self, component: &Component, survey: &mut Survey) {
        let unwrap = self.classes.get(&component.info.id).and_then(|class| class.marked("unwrap"));
        let own = match (unwrap, &component.base) {
            (Some(method), _) => Supplier::Method(component.info, method.spec),
            (None, Some(base)) => Supplier::Extending(component.info, base.entity),
            (None, None) => Supplier::Typed(Type::Named(component.info)),
        };
        survey.suppliers.push((component.name.clone(), own));
        for field in component.spec.fields {
            if let FieldSpec::Model { name, read, .. } = field {
                // A private field's type shows only in an instance.
                let ty = match catch_unwind(component.spec.make) {
                    Ok(Value::Object(instance)) => read(&*instance as &dyn Any).map(|rows| rows.ty()),
                    _ => None,
                };
                survey.suppliers.push((Name::new(name), Supplier::Typed(ty.unwrap_or(Type::Any))));
            }
        }
        let configured = component.all_properties().flat_map(Property::expressions);
        let configured = configured.chain(component.base.iter().flat_map(|base| &base.expressions));
        survey.expressions.extend(configured.map(|expression| (expression.clone(), Role::Callback)));
    }

    fn survey_class(&self, class: &Class, installed: &[&Name], is_asked: bool, survey: &mut Survey) {
        let own = class.methods.values().filter(|method| !method.is_inherited);
        let mut methods: Vec<&'static MethodSpec> = own.map(|method| method.spec).collect();
        methods.sort_by_key(|method| method.place.line());
        let in_fields = class.fields().iter().filter_map(|field| match field {
            FieldSpec::Injected { point, .. } => Some((point, false)),
            _ => None,
        });
        let in_methods =
            methods.iter().flat_map(|method| method.points.iter().map(|point| (point, method.is_lifecycle())));
        for (point, is_lenient) in in_fields.chain(in_methods) {
            let (variable, ty) = (Name::new(point.variable.unwrap_or(point.name)), (point.ty)());
            if point.kind == PointKind::Out || (point.kind == PointKind::InOut && ty.allows_null()) {
                survey.suppliers.push((variable.clone(), Supplier::Typed(ty)));
            }
            let prefixes = installed.iter().filter_map(|name| Some(name.as_str().rsplit_once('.')?.0));
            let imports = class.spec.map_or(&[][..], |spec| spec.imports);
            let meanings =
                self.spellings(&variable, imports).chain(prefixes.map(|prefix| variable.under(prefix))).collect();
            let expression = point.expression.map(|text| Expression::read(text, Some(&point.place)));
            let injection = Injection { owner: class.info, point, variable, meanings, expression, is_lenient };
            survey.injections.extend((is_asked && point.parameter.is_none()).then_some(injection));
        }
        for method in methods {
            for marker in method.markers {
                let events = marker.all("").map(Name::new);
                match marker.name {
                    "observer" if is_asked => survey.observed.extend(events.map(|event| (event, marker.place.clone()))),
                    "raise_event" if marker.get("").is_none() => survey.raised.push(Name::new(method.name)),
                    "raise_event" => survey.raised.extend(events),
                    _ => {}
                }
            }
            survey
                .intercepted
                .extend(self.is_intercepted(class.info, method).then(|| (class.info, method.place.clone())));
            survey.methods.extend(is_asked.then_some((class.info, method)));
        }
        let own = class.expressions.iter().filter(|_| is_asked);
        survey.expressions.extend(own.map(|expression| (expression.clone(), Role::Value)));
    }

    /// The variables that a name in an expression may stand for.
    pub fn meanings(&self, name: &Name) -> Vec<Name> {
        self.spellings(name, &[]).collect()
    }

    /// The methods of a type that expressions can reach.
    pub fn methods(&self, owner: &TypeInfo) -> impl Iterator<Item = &'static MethodSpec> {
        self.classes.get(&owner.id).into_iter().flat_map(Class::exposed).map(|method| method.spec)
    }

    pub fn method(&self, owner: &TypeInfo, name: &Name) -> Option<&'static MethodSpec> {
        Some(self.classes.get(&owner.id)?.methods.get(name)?.spec).filter(|method| method.exposed)
    }

    pub fn has_private_method(&self, owner: &TypeInfo, name: &Name) -> bool {
        self.classes.get(&owner.id).and_then(|class| class.methods.get(name)).is_some_and(|method| !method.spec.exposed)
    }

    /// Whether one of the application's own interceptors sees the call.
    pub fn is_intercepted(&self, owner: &TypeInfo, method: &MethodSpec) -> bool {
        let spec = self.classes.get(&owner.id).and_then(|class| class.spec);
        !method.interceptors.is_empty() || spec.is_some_and(|spec| !spec.interceptors.is_empty())
    }
}
