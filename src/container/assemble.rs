//! Builds a container: its components, their classes, and the indexes of factories and listeners.

use std::any::TypeId;
use std::sync::Arc;

use foldhash::HashMap;

use super::class::{Class, Planner};
use super::install::install;
use super::properties::Property;
use super::registry::{Factory, Listener, Production};
use super::spec::{ComponentSpec, ExceptionSpec, MethodSpec, MethodsSpec};
use super::{
    Aspect, Clock, Component, Container, Declarations, ErrorClasses, Function, Scope, ScopeProvider, Services,
};
use crate::config::Config;
use crate::diagnostic::{Problem, Problems};
use crate::el::{Expression, Written};
use crate::reflect::{Name, TypeInfo};

/// All that a container is assembled from.
pub(crate) struct Blueprint {
    /// The Rust modules whose components belong to the application.
    pub modules: Vec<&'static str>,
    pub declarations: Declarations,
    pub aspects: Vec<Aspect>,
    pub functions: std::collections::HashMap<Name, Function>,
    pub scopes: Vec<(Scope, ScopeProvider)>,
    pub config: Config,
    pub clock: Arc<dyn Clock>,
}

pub(crate) fn is_under(path: &str, module: &str) -> bool {
    path.strip_prefix(module).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}

impl Blueprint {
    fn owns(&self, path: &str) -> bool {
        self.modules.iter().any(|module| is_under(path, module))
    }

    pub fn assemble(mut self, problems: &mut Problems) -> Container {
        let declarations = std::mem::take(&mut self.declarations);
        let mut specs: Vec<_> = inventory::iter::<ComponentSpec>().filter(|spec| self.owns(spec.module)).collect();
        // The linker's order is arbitrary, and observers run in this one.
        specs.sort_by(|a, b| (a.place.file(), a.place.line()).cmp(&(b.place.file(), b.place.line())));
        let components = install(specs, declarations.components, &self.modules, &self.config, problems);

        let mut errors: Vec<_> = inventory::iter::<ExceptionSpec>().filter(|spec| self.owns(spec.module)).collect();
        errors.sort_by_key(|spec| spec.name);
        let mut container = Container {
            modules: self.modules.clone(),
            classes: self.classes(problems),
            scopes: self.scope_order(),
            errors: ErrorClasses(errors),
            services: Services::default(),
            components,
            by_type: HashMap::default(),
            factories: HashMap::default(),
            listeners: HashMap::default(),
            observed: declarations.observed,
            observed_families: Default::default(),
            added_listeners: Default::default(),
            startup: Vec::new(),
            converters: Default::default(),
            models: Default::default(),
            reads_parameters: false,
            imports: declarations.imports,
            aliases: HashMap::default(),
            functions: std::mem::take(&mut self.functions),
            application: Arc::default(),
            gates: Default::default(),
            config: self.config.clone(),
            clock: self.clock.clone(),
        };
        for (event, action) in declarations.listeners {
            container.listeners.entry(event).or_default().push(Listener::Action(action));
        }
        container.index(problems);
        container.note_methods();
        container.models = container.index_models();
        container.startup = container.startup_order(problems);
        container.converters = container.index_converters(problems);
        container.check_hooks(problems);
        container.factories.extend(declarations.factories);
        container.prepare_bases(problems);
        self.check_expressions(&container, problems);
        container
    }

    /// Every type with methods, since a value of any of them may reach an expression.
    fn classes(&self, problems: &mut Problems) -> HashMap<TypeId, Class> {
        type Parts = (&'static TypeInfo, Option<&'static ComponentSpec>, Vec<&'static MethodSpec>);
        let mut types: HashMap<TypeId, Parts> = HashMap::default();
        for (info, spec) in inventory::iter::<ComponentSpec>().filter_map(|spec| Some((spec.info()?, spec))) {
            types.insert(info.id, (info, Some(spec), Vec::new()));
        }
        for (info, block) in inventory::iter::<MethodsSpec>().filter_map(|block| Some(((block.owner)().info()?, block)))
        {
            types.entry(info.id).or_insert((info, None, Vec::new())).2.extend(block.methods);
        }
        let of_base =
            |spec: Option<&ComponentSpec>| Some(types.get(&spec?.extends()?.base.state_info()?.id)?.2.clone());
        let inherited: HashMap<TypeId, Vec<&'static MethodSpec>> =
            types.values().filter_map(|(info, spec, _)| Some((info.id, of_base(*spec)?))).collect();
        let mut types: Vec<Parts> = types.into_values().collect();
        types.sort_by_key(|(info, ..)| info.path);
        let mut planner = Planner::new(&self.aspects);
        let mut class = |(info, spec, methods): Parts| {
            let mut of_other_applications = Problems::default();
            let problems = if self.owns(info.path) { &mut *problems } else { &mut of_other_applications };
            let inherited = inherited.get(&info.id).map_or(&[][..], Vec::as_slice);
            (info.id, planner.class(info, spec, &methods, inherited, problems))
        };
        types.into_iter().map(&mut class).collect()
    }

    fn scope_order(&self) -> Vec<(Scope, Option<ScopeProvider>)> {
        let custom = self.scopes.iter().map(|(scope, _)| *scope).filter(|scope| matches!(scope, Scope::Custom(_)));
        let narrow = [Scope::Event, Scope::Page, Scope::Conversation, Scope::Session, Scope::Process];
        let provider =
            |scope| self.scopes.iter().rfind(|(supplied, _)| *supplied == scope).map(|(_, provider)| provider.clone());
        narrow.into_iter().chain(custom).chain([Scope::Application]).map(|scope| (scope, provider(scope))).collect()
    }

    fn check_expressions(&self, container: &Container, problems: &mut Problems) {
        let sites = inventory::iter::<Written>().filter(|site| self.owns(site.0.module));
        let written: Vec<Expression> = sites.filter_map(|site| problems.keep(site.0.expression().checked())).collect();
        let in_classes =
            container.classes.values().filter(|class| self.owns(class.info.path)).flat_map(|class| &class.expressions);
        let in_properties = container.components().flat_map(Component::all_properties).flat_map(Property::expressions);
        let in_factories = container.factories.values().filter_map(|factory| match &factory.source {
            Production::Read(expression) | Production::Invoke(expression) => Some(expression),
            Production::Method { .. } => None,
        });
        let in_listeners = container.listeners.values().flatten().filter_map(|listener| match listener {
            Listener::Action(expression) => Some(expression),
            Listener::Observer { .. } => None,
        });
        for expression in written.iter().chain(in_classes).chain(in_properties).chain(in_factories).chain(in_listeners)
        {
            container.check_functions(expression, problems);
        }
    }
}

impl Container {
    /// Settles what a request would otherwise have to search the methods for.
    fn note_methods(&mut self) {
        for component in self.components.values_mut() {
            let Some(class) = self.classes.get(&component.info.id) else { continue };
            component.unwrap = class.marked("unwrap").map(|method| method.name.clone());
            component.is_intercepted = !component.spec.interceptors.is_empty()
                || class.methods.values().any(|method| !method.spec.interceptors.is_empty());
        }
        let of_methods =
            self.classes.values().flat_map(|class| class.methods.values()).flat_map(|method| &method.wires);
        let mut wires = self.classes.values().flat_map(|class| &class.wires).chain(of_methods);
        self.reads_parameters = wires.any(|wire| wire.point.parameter.is_some());
    }

    /// Files each component under its types, short name, factories and observed events.
    fn index(&mut self, problems: &mut Problems) {
        let mut traits: HashMap<TypeId, Vec<TypeId>> = HashMap::default();
        for block in inventory::iter::<MethodsSpec>() {
            if let Some((info, implemented)) = (block.owner)().info().zip(block.implements) {
                traits.entry(info.id).or_default().push(implemented);
            }
        }
        for component in self.components.values() {
            let name = &component.name;
            problems.keep(check_scope(component, &self.scopes));
            for id in traits.get(&component.info.id).into_iter().flatten().chain([&component.info.id]) {
                self.by_type.entry(*id).or_default().push(name.clone());
            }
            if let Some(short) = name.as_str().strip_prefix("seam.").and_then(|rest| rest.rsplit('.').next()) {
                self.aliases.insert(Name::new(short), name.clone());
            }
            let mut methods: Vec<_> =
                self.classes.get(&component.info.id).into_iter().flat_map(|class| class.methods.values()).collect();
            methods.sort_by_key(|method| method.spec.place.line());
            for method in methods {
                for marker in method.spec.markers.iter().filter(|marker| marker.name == "observer") {
                    for event in marker.all("") {
                        let create = marker.get("create") != Some("false");
                        let observer =
                            Listener::Observer { component: name.clone(), method: method.name.clone(), create };
                        self.listeners.entry(Name::new(event)).or_default().push(observer);
                    }
                }
                let Some(marker) = method.spec.marker("factory").filter(|_| !component.is_role) else { continue };
                let variable = marker.get("").map(Name::new).or(method.name.property()).unwrap_or(method.name.clone());
                let factory = Factory {
                    source: Production::Method { component: name.clone(), method: method.name.clone() },
                    scope: marker.get("scope").map(|scope| Scope::parse(scope).unwrap_or(Scope::Custom(scope))),
                    auto_create: marker.flag("auto_create"),
                    place: marker.place.clone(),
                };
                let refuse = |what: String| {
                    Problem::error(what).at(&marker.place).with_hint("name the variable: `#[factory(\"…\")]`")
                };
                match self.factories.insert(variable.clone(), factory) {
                    _ if variable == *name => {
                        problems.push(refuse(format!("the factory of `{variable}` is named like its own component")))
                    }
                    Some(rival) if rival.place.to_string() != marker.place.to_string() => {
                        problems.push(refuse(format!("`{variable}` has another factory, at {}", rival.place)));
                    }
                    _ => {}
                }
            }
        }
        let family = |event: &Name| event.as_str().splitn(3, '.').take(2).collect::<Vec<_>>().join(".");
        self.observed_families = self.listeners.keys().map(family).collect();
    }
}

fn check_scope(component: &Component, scopes: &[(Scope, Option<ScopeProvider>)]) -> Result<(), Problem> {
    let (name, scope) = (&component.name, component.scope);
    let refuse = |what: String, hint: &str| Err(Problem::error(what).at(&component.place).with_hint(hint));
    if scope != Scope::Stateless && !scopes.iter().any(|(known, _)| *known == scope) {
        return refuse(
            format!("`{name}` has the scope `{scope}`, which no module supplies"),
            "add it with `App::scope`",
        );
    }
    if scope.is_stored() && (component.info.codec)().is_none() {
        return refuse(
            format!("`{name}` cannot be kept in the {scope} scope"),
            "derive `Serialize` and `Deserialize` for its type",
        );
    }
    if component.startup && !matches!(scope, Scope::Application | Scope::Session) {
        return refuse(
            format!("`{name}` cannot be a startup component in the {scope} scope"),
            "only APPLICATION and SESSION components can",
        );
    }
    Ok(())
}
