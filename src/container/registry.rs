//! The installed components of one application, and all else that is fixed at start-up.

use std::any::{Any, TypeId, type_name};
use std::sync::Arc;
use std::time::Duration;

use foldhash::{HashMap, HashSet};
use futures_util::future::LocalBoxFuture;
use tokio::sync::RwLock;

use super::class::Class;
use super::extension::Extension;
use super::properties::Property;
use super::spec::ComponentSpec;
use super::{Clock, Context, Contexts, ErrorClasses, Scope, Variables};
use crate::config::Config;
use crate::diagnostic::{Error, Place, Problem, Problems, Result, suggest};
use crate::el::Expression;
use crate::el::ast::Node;
use crate::reflect::{Name, Ordered, TypeInfo, Value};

pub(crate) type Function = Arc<dyn Fn(Contexts, Vec<Value>) -> LocalBoxFuture<'static, Result<Value>> + Send + Sync>;
pub(crate) type ScopeProvider = Arc<dyn Fn(&Contexts) -> Option<Arc<dyn Context>> + Send + Sync>;

pub(crate) struct Container {
    /// The Rust modules whose components belong to the application.
    pub modules: Vec<&'static str>,
    pub config: Config,
    pub clock: Arc<dyn Clock>,
    pub errors: ErrorClasses,
    pub services: Services,
    pub(super) components: Ordered<Name, Component>,
    pub(super) classes: HashMap<TypeId, Class>,
    /// The components of each type, and of each `dyn Trait`.
    pub(super) by_type: HashMap<TypeId, Vec<Name>>,
    pub(super) factories: HashMap<Name, Factory>,
    pub(super) listeners: HashMap<Name, Vec<Listener>>,
    /// The events in `components.xml`.
    pub(super) observed: Vec<(Name, Place)>,
    /// What comes before the last part of each observed event, such as `seam.postCreate`.
    pub(super) observed_families: HashSet<String>,
    pub(super) added_listeners: super::events::Added,
    /// What to create when a context of each scope opens, in order.
    pub(super) startup: Vec<(Scope, Name)>,
    pub(super) converters: super::converters::Converters,
    pub(super) models: super::models::Models,
    /// Whether anything injects a request parameter.
    pub(super) reads_parameters: bool,
    pub(super) imports: Vec<String>,
    /// The built-ins by their short names.
    pub(super) aliases: HashMap<Name, Name>,
    pub(super) functions: std::collections::HashMap<Name, Function>,
    /// In the order that a lookup tries them.
    pub(super) scopes: Vec<(Scope, Option<ScopeProvider>)>,
    pub(super) application: Arc<Variables>,
    pub(super) gates: std::sync::Mutex<HashMap<Name, Arc<RwLock<()>>>>,
}

/// One installed component.
pub(crate) struct Component {
    pub name: Name,
    pub scope: Scope,
    pub info: &'static TypeInfo,
    pub place: Place,
    pub startup: bool,
    /// A filter's `url-pattern`, `regex-url-pattern` and `disabled`, where they are set.
    pub filtering: HashMap<Name, Expression>,
    /// What its `#[extends]` field gives it.
    pub base: Option<Box<Extension>>,
    /// What an instance starts as, if not its type's `Default`.
    pub(super) initial: Option<Value>,
    pub(super) spec: &'static ComponentSpec,
    pub(super) precedence: u8,
    pub(super) auto_create: bool,
    pub(super) properties: Vec<Property>,
    /// The last element that gives it properties.
    pub(super) element: Option<Place>,
    pub(super) wait: Duration,
    /// Whether this is a further name of its type, from `role(…)`.
    pub(super) is_role: bool,
    /// What is created before it at start-up.
    pub(super) depends: Vec<Name>,
    /// Its `#[unwrap]` method.
    pub(super) unwrap: Option<Name>,
    /// Whether one of the application's interceptors is attached to it or to a method of it.
    pub(super) is_intercepted: bool,
}

pub(super) struct Factory {
    pub source: Production,
    /// The declared scope.
    pub scope: Option<Scope>,
    pub auto_create: bool,
    pub place: Place,
}

pub(super) enum Production {
    Method { component: Name, method: Name },
    Read(Expression),
    Invoke(Expression),
}

#[derive(Clone)]
pub(super) enum Listener {
    Action(Expression),
    Observer { component: Name, method: Name, create: bool },
}

impl Container {
    pub fn component(&self, name: &Name) -> Option<&Component> {
        self.components.get(name)
    }

    pub fn components(&self) -> impl Iterator<Item = &Component> {
        self.components.values()
    }

    /// The names of the components that are of a type, or implement a `dyn Trait`.
    pub fn of_type(&self, id: TypeId) -> &[Name] {
        self.by_type.get(&id).map_or(&[], Vec::as_slice)
    }

    /// The component that `Use` means: the only one of the type, or the one that `name` names.
    /// Without a name, it is the only one that is not a role.
    pub fn used(&self, id: TypeId, name: Option<&Name>) -> Option<&Component> {
        let candidates = || self.of_type(id).iter().filter_map(|each| self.component(each));
        if let [only] = self.of_type(id) {
            return self.component(only);
        }
        if let Some(name) = name.map(|name| self.full_name(name)) {
            return candidates().find(|each| each.name == name);
        }
        let mut mains = candidates().filter(|each| !each.is_role);
        mains.next().filter(|_| mains.next().is_none())
    }

    /// The name itself, unless it is the short name of a built-in or imported component.
    pub fn full_name(&self, name: &Name) -> Name {
        self.spellings(name, &[]).find(|name| self.components.contains_key(name)).unwrap_or_else(|| name.clone())
    }

    /// The variables that a name may stand for, in the order they are tried.
    pub(super) fn spellings<'a>(&'a self, name: &'a Name, own_imports: &'a [&str]) -> impl Iterator<Item = Name> + 'a {
        let imports = own_imports.iter().copied().chain(self.imports.iter().map(String::as_str));
        let built_in =
            std::iter::once_with(move || self.aliases.get(name).cloned().unwrap_or_else(|| name.under("seam")));
        std::iter::once(name.clone())
            .chain(imports.map(move |prefix| Name::new(&[prefix, ".", name.as_str()].concat())))
            .chain(built_in)
    }

    /// Every name by which a template could read a method as if it were a field.
    pub fn getter_names(&self) -> std::collections::HashSet<Name> {
        let getters = self.classes.values().flat_map(Class::exposed).filter(|method| method.signature.is_getter);
        getters.flat_map(|getter| std::iter::once(getter.name.clone()).chain(getter.name.property())).collect()
    }

    /// Whether the variable's factory is an `async` method.
    pub fn has_async_factory(&self, variable: &Name) -> bool {
        let Some(Production::Method { component, method }) = self.factories.get(variable).map(|it| &it.source) else {
            return false;
        };
        let class = self.component(component).and_then(|component| self.classes.get(&component.info.id));
        class.and_then(|class| class.methods.get(method)).is_some_and(|method| method.spec.is_async)
    }

    /// Whether reading this value's fields must ask its component's interceptors first.
    pub fn guards_fields(&self, info: &TypeInfo) -> bool {
        self.classes.get(&info.id).is_some_and(|class| !class.access.is_empty())
    }

    /// Reports each `prefix:name(…)` that nobody registered.
    pub fn check_functions(&self, expression: &Expression, problems: &mut Problems) {
        expression.visit(|node| {
            if let Node::Function { name, .. } = node
                && !self.functions.contains_key(name)
            {
                let problem = Problem::error(format!("there is no function `{name}`"))
                    .with_hint(suggest(name.as_str(), self.functions.keys()));
                problems.push(match expression.place() {
                    Some(place) => problem.at(place),
                    None => problem,
                });
            }
        });
    }
}

/// At most one value of each type. It lets the layers above keep their state here unseen.
#[derive(Default)]
pub(crate) struct Services(std::sync::RwLock<Vec<(TypeId, Arc<dyn Any + Send + Sync>)>>);

impl Services {
    pub fn insert<T: Any + Send + Sync>(&self, service: Arc<T>) {
        let mut services = self.0.write().unwrap_or_else(std::sync::PoisonError::into_inner);
        services.retain(|(id, _)| *id != TypeId::of::<T>());
        services.push((TypeId::of::<T>(), service));
    }

    pub fn find<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        let services = self.0.read().unwrap_or_else(std::sync::PoisonError::into_inner);
        services.iter().find(|(id, _)| *id == TypeId::of::<T>())?.1.clone().downcast().ok()
    }

    pub fn get<T: Any + Send + Sync>(&self) -> Result<Arc<T>> {
        self.find().ok_or_else(|| Error::msg(format!("`{}` is not available here", type_name::<T>())))
    }

    pub fn get_or_default<T: Any + Send + Sync + Default>(&self) -> Arc<T> {
        self.find().unwrap_or_else(|| {
            let made = Arc::<T>::default();
            self.insert(made.clone());
            made
        })
    }
}
