//! Decides which components are installed, from the code and from `components.xml`.

use std::any::TypeId;
use std::collections::HashMap;
use std::sync::Arc;

use indexmap::IndexMap;

use super::claims::DEFAULT_WAIT;
use super::class::{Class, Planner};
use super::declarations::{Declared, Kind};
use super::namespaces::reason_to_skip;
use super::properties::{Given, Item, Property};
use super::registry::{Factory, Listener, Production};
use super::spec::{ComponentSpec, ExceptionSpec, Marker, MethodSpec, MethodsSpec};
use super::{Aspect, Clock, Component, Container, Declarations, ErrorClasses, Function, Scope, ScopeProvider, Services};
use crate::config::{Config, Setting};
use crate::diagnostic::{Place, Problem, Problems, suggest};
use crate::el::{Expression, Written};
use crate::reflect::{Name, TypeInfo};

const DECLARED_PRECEDENCE: u8 = 20;
const MOCK_PRECEDENCE: u8 = 40;

/// All that a container is assembled from.
pub(crate) struct Blueprint {
    /// The Rust modules whose components belong to the application.
    pub modules: Vec<&'static str>,
    pub declarations: Declarations,
    pub aspects: Vec<Aspect>,
    pub functions: HashMap<Name, Function>,
    pub scopes: Vec<(Scope, ScopeProvider)>,
    pub config: Config,
    pub clock: Arc<dyn Clock>,
}

fn is_under(path: &str, module: &str) -> bool {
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
        let mut installer = Installer { specs, config: &self.config, candidates: Vec::new(), settings: Vec::new(), problems };
        let components = installer.install(declarations.components);

        let mut errors: Vec<_> = inventory::iter::<ExceptionSpec>().filter(|spec| self.owns(spec.module)).collect();
        errors.sort_by_key(|spec| spec.name);
        let mut container = Container {
            classes: self.classes(problems),
            scopes: self.scope_order(),
            errors: ErrorClasses(errors),
            services: Services::default(),
            components,
            by_type: HashMap::new(),
            factories: HashMap::new(),
            listeners: HashMap::new(),
            observed_families: Default::default(),
            imports: declarations.imports,
            aliases: HashMap::new(),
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
        container.factories.extend(declarations.factories);
        self.check_expressions(&container, problems);
        container
    }

    /// Every type with methods, since a value of any of them may reach an expression.
    fn classes(&self, problems: &mut Problems) -> HashMap<TypeId, Class> {
        type Parts = (&'static TypeInfo, Option<&'static ComponentSpec>, Vec<&'static MethodSpec>);
        let mut types: HashMap<TypeId, Parts> = HashMap::new();
        for (info, spec) in inventory::iter::<ComponentSpec>().filter_map(|spec| Some((spec.info()?, spec))) {
            types.insert(info.id, (info, Some(spec), Vec::new()));
        }
        for (info, block) in inventory::iter::<MethodsSpec>().filter_map(|block| Some(((block.owner)().info()?, block))) {
            types.entry(info.id).or_insert((info, None, Vec::new())).2.extend(block.methods);
        }
        let mut types: Vec<Parts> = types.into_values().collect();
        types.sort_by_key(|(info, ..)| info.path);
        let mut planner = Planner::new(&self.aspects);
        let mut class = |(info, spec, methods): Parts| {
            let mut of_other_applications = Problems::default();
            let problems = if self.owns(info.path) { &mut *problems } else { &mut of_other_applications };
            (info.id, planner.class(info, spec, &methods, problems))
        };
        types.into_iter().map(&mut class).collect()
    }

    fn scope_order(&self) -> Vec<(Scope, Option<ScopeProvider>)> {
        let custom = self.scopes.iter().map(|(scope, _)| *scope).filter(|scope| matches!(scope, Scope::Custom(_)));
        let narrow = [Scope::Event, Scope::Page, Scope::Conversation, Scope::Session, Scope::Process];
        let provider = |scope| self.scopes.iter().rfind(|(supplied, _)| *supplied == scope).map(|(_, provider)| provider.clone());
        narrow.into_iter().chain(custom).chain([Scope::Application]).map(|scope| (scope, provider(scope))).collect()
    }

    fn check_expressions(&self, container: &Container, problems: &mut Problems) {
        let sites = inventory::iter::<Written>().filter(|site| self.owns(site.0.module));
        let written: Vec<Expression> = sites.filter_map(|site| problems.keep(site.0.expression().checked())).collect();
        let in_classes = container.classes.values().filter(|class| self.owns(class.info.path)).flat_map(|class| &class.expressions);
        let in_properties = container.components().flat_map(|component| &component.properties).flat_map(Property::expressions);
        let in_factories = container.factories.values().filter_map(|factory| match &factory.source {
            Production::Read(expression) | Production::Invoke(expression) => Some(expression),
            Production::Method { .. } => None,
        });
        let in_listeners = container.listeners.values().flatten().filter_map(|listener| match listener {
            Listener::Action(expression) => Some(expression),
            Listener::Observer { .. } => None,
        });
        for expression in written.iter().chain(in_classes).chain(in_properties).chain(in_factories).chain(in_listeners) {
            container.check_functions(expression, problems);
        }
    }
}

struct Installer<'a> {
    specs: Vec<&'static ComponentSpec>,
    config: &'a Config,
    candidates: Vec<Component>,
    /// What to apply to whichever component wins each name.
    settings: Vec<(Name, Declared)>,
    problems: &'a mut Problems,
}

impl Installer<'_> {
    fn install(&mut self, declared: Vec<Declared>) -> IndexMap<Name, Component> {
        for spec in self.specs.clone().into_iter().filter(|spec| spec.installed) {
            self.candidates.extend(spec.name.and_then(|name| candidate(spec, Name::new(name))));
        }
        declared.into_iter().for_each(|declared| self.declare(declared));
        let mut components = self.choose();
        for (name, declared) in std::mem::take(&mut self.settings) {
            self.configure(&mut components, &name, declared);
        }
        components.values_mut().for_each(|component| self.apply_settings(component));
        components
    }

    fn declare(&mut self, declared: Declared) {
        let named = |name: &Name| self.specs.iter().copied().find(|spec| spec.name.is_some_and(|own| Name::new(own) == *name));
        let (spec, implied) = match &declared.kind {
            Kind::Existing => (None, declared.name.clone()),
            Kind::Class(class) => {
                let built_in = class.strip_prefix("org.jboss.seam.").map(java_built_in);
                (built_in.as_ref().map_or_else(|| self.of_class(class, ""), named), built_in)
            }
            Kind::Element(namespace, element) => {
                let name = namespace.component_name(element);
                let by_name = named(&name).filter(|spec| declared.name.is_some() || !spec.installed);
                let by_type = self.of_class(element, namespace.module).filter(|_| namespace.module != "seam");
                (by_type.or(by_name), Some(name))
            }
        };
        if let Some(why) = implied.as_ref().filter(|_| spec.is_none()).and_then(|name| reason_to_skip(name.as_str())) {
            let name = implied.unwrap_or_else(|| Name::new(""));
            return self.problems.push(Problem::warning(format!("`{name}` {why}")).at(&declared.place));
        }
        let Some(spec) = spec else {
            return match (&declared.kind, implied) {
                (Kind::Class(class), _) => {
                    let simple = class.rsplit(['.', ':']).next().unwrap_or(class);
                    let hint = suggest(simple, self.specs.iter().filter_map(|spec| Some(spec.info()?.label())));
                    self.problems.push(Problem::error(format!("there is no component type `{class}`")).at(&declared.place).with_hint(hint));
                }
                (_, Some(name)) => self.settings.push((name, declared)),
                (_, None) => {}
            };
        };
        let Some(name) = declared.name.clone().or(spec.name.map(Name::new)) else {
            return self.problems.push(Problem::error("this type has no name of its own").at(&declared.place).with_hint("add `name=\"…\"`"));
        };
        self.candidates.retain(|other| other.name != name || !std::ptr::eq(other.spec, spec));
        if declared.installed == Some(false) {
            return;
        }
        // Naming a built-in only configures it, and must not outrank its replacement.
        let own = (spec.precedence == 0 && spec.installed).then_some(0);
        let precedence = declared.precedence.or(own).unwrap_or(DECLARED_PRECEDENCE);
        self.candidates.extend(candidate(spec, name.clone()).map(|made| Component { precedence, place: declared.place.clone(), ..made }));
        self.settings.push((name, declared));
    }

    /// By Rust path, or else by the last part of a Java class or an element's name.
    fn of_class(&self, class: &str, module: &str) -> Option<&'static ComponentSpec> {
        let simple = class.rsplit(['.', ':']).next().unwrap_or(class);
        let typed = || self.specs.iter().filter(|spec| module.is_empty() || is_under(spec.module, module)).filter_map(|spec| Some((*spec, spec.info()?.path)));
        let by_path = typed().find(|(_, path)| *path == class || (class.contains("::") && path.ends_with(&format!("::{class}"))));
        let by_name = || typed().filter(|(_, path)| crate::reflect::same_word(path.rsplit("::").next().unwrap_or(path), simple)).max_by_key(|(spec, _)| spec.precedence);
        by_path.or_else(by_name).map(|(spec, _)| spec)
    }

    fn choose(&mut self) -> IndexMap<Name, Component> {
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.retain(|candidate| candidate.precedence != MOCK_PRECEDENCE || self.config.stage().is_test());
        let mut best: HashMap<Name, u8> = HashMap::new();
        for candidate in &candidates {
            let best = best.entry(candidate.name.clone()).or_default();
            *best = candidate.precedence.max(*best);
        }
        let mut chosen: IndexMap<Name, Component> = IndexMap::new();
        for candidate in candidates.into_iter().filter(|candidate| best[&candidate.name] == candidate.precedence) {
            if let Some(rival) = chosen.get(&candidate.name) {
                let what = format!("`{}` and `{}` ({}) are both called `{}`", candidate.info.path, rival.info.path, rival.place, rival.name);
                self.problems.push(Problem::error(what).at(&candidate.place).with_hint("rename one, or give one a higher `precedence`"));
                continue;
            }
            chosen.insert(candidate.name.clone(), candidate);
        }
        chosen
    }

    fn configure(&mut self, components: &mut IndexMap<Name, Component>, name: &Name, declared: Declared) {
        let short_for = |full: &&Name| full.as_str().starts_with("seam.") && full.as_str().rsplit('.').next() == Some(name.as_str());
        let full = components.get_key_value(name).map(|(full, _)| full).or_else(|| components.keys().find(short_for)).cloned();
        let Some(component) = full.as_ref().and_then(|full| components.get_mut(full)) else {
            let problem = Problem::error(format!("there is no component `{name}`")).with_hint(suggest(name.as_str(), components.keys()));
            return self.problems.push(problem.at(&declared.place));
        };
        let outranked = matches!(&declared.kind, Kind::Class(class) if self.of_class(class, "").is_some_and(|spec| !std::ptr::eq(spec, component.spec)));
        if outranked {
            return;
        }
        component.scope = declared.scope.unwrap_or(component.scope);
        component.auto_create = declared.auto_create.unwrap_or(component.auto_create);
        component.startup = declared.startup.unwrap_or(component.startup);
        for (property, place, given) in declared.properties {
            let own_name = component.spec.name.unwrap_or_default();
            match reason_to_skip(&format!("{own_name}.{property}")) {
                Some(why) => self.problems.push(Problem::warning(format!("`{property}` {why}")).at(&place)),
                None if matches!(given, Given::Unset) && component.info.field(&property).is_some() => {}
                None => self.set(component, &property, given, Some(&place)),
            }
        }
        if let Some(full) = full.filter(|_| declared.installed == Some(false)) {
            components.shift_remove(&full);
        }
    }

    fn set(&mut self, component: &mut Component, name: &Name, given: Given, place: Option<&Place>) {
        if let Some(property) = self.problems.keep(Property::new(component.info, name, given, place)) {
            component.properties.retain(|earlier| earlier.name != property.name);
            component.properties.push(property);
        }
    }

    /// A setting `component.property` beats the XML. A built-in answers to its short name too.
    fn apply_settings(&mut self, component: &mut Component) {
        let name = component.name.clone();
        let short = name.as_str().strip_prefix("seam.").and_then(|rest| rest.rsplit('.').next());
        for field in component.info.fields().iter().filter(|_| component.info.table.is_none()) {
            let spellings = [field.canonical().to_string(), field.name.replace('_', "-"), field.name.to_owned()];
            let owners = [Some(name.as_str()), short].into_iter().flatten();
            let mut keys = owners.flat_map(|owner| spellings.iter().map(move |property| format!("{owner}.{property}")));
            let Some((key, value)) = keys.find_map(|key| Some((key.clone(), self.config.get::<String>(&key).ok()??))) else { continue };
            match Property::new(component.info, field.canonical(), Given::One(Item(Expression::literal(&value))), None) {
                Ok(_) => self.set(component, field.canonical(), Given::One(Item(Expression::literal(&value))), None),
                Err(problem) => {
                    let source = self.config.origin(&key).unwrap_or_default();
                    self.problems.push(Problem::error(format!("the setting `{key}` from {source}: {}", problem.what())));
                }
            }
        }
        if let Some((marker, text)) = Marker::find(component.spec.markers, "synchronized").and_then(|marker| Some((marker, marker.get("timeout")?))) {
            match std::time::Duration::from_setting(text) {
                Some(wait) => component.wait = wait,
                None => self.problems.push(Problem::error(format!("`{text}` is not a duration")).at(&marker.place).with_hint("write `500ms`, `2s` or `1m`")),
            }
        }
    }
}

/// `core.Init` is `seam.core.init`.
fn java_built_in(class: &str) -> Name {
    let (package, simple) = class.rsplit_once('.').unwrap_or(("", class));
    let mut letters = simple.chars();
    let first: String = letters.next().into_iter().flat_map(char::to_lowercase).collect();
    Name::new(&format!("seam.{package}.{first}{}", letters.as_str()))
}

fn candidate(spec: &'static ComponentSpec, name: Name) -> Option<Component> {
    Some(Component {
        name,
        scope: spec.scope,
        info: spec.info()?,
        place: spec.place.clone(),
        startup: Marker::find(spec.markers, "startup").is_some(),
        spec,
        precedence: spec.precedence,
        auto_create: spec.auto_create,
        properties: Vec::new(),
        wait: DEFAULT_WAIT,
    })
}

impl Container {
    /// Files each component under its types, short name, factories and observed events.
    fn index(&mut self, problems: &mut Problems) {
        let mut traits: HashMap<TypeId, Vec<TypeId>> = HashMap::new();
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
            let mut methods: Vec<_> = self.classes.get(&component.info.id).into_iter().flat_map(|class| class.methods.values()).collect();
            methods.sort_by_key(|method| method.spec.place.line());
            for method in methods {
                for marker in method.spec.markers.iter().filter(|marker| marker.name == "observer") {
                    for event in marker.all("") {
                        let create = marker.get("create") != Some("false");
                        let observer = Listener::Observer { component: name.clone(), method: method.name.clone(), create };
                        self.listeners.entry(Name::new(event)).or_default().push(observer);
                    }
                }
                let Some(marker) = method.spec.marker("factory") else { continue };
                let variable = marker.get("").map(Name::new).or(method.name.property()).unwrap_or(method.name.clone());
                let factory = Factory {
                    source: Production::Method { component: name.clone(), method: method.name.clone() },
                    scope: marker.get("scope").map(|scope| Scope::parse(scope).unwrap_or(Scope::Custom(scope))),
                    auto_create: marker.flag("auto_create"),
                    place: marker.place.clone(),
                };
                let refuse = |what: String| Problem::error(what).at(&marker.place).with_hint("name the variable: `#[factory(\"…\")]`");
                match self.factories.insert(variable.clone(), factory) {
                    _ if variable == *name => problems.push(refuse(format!("the factory of `{variable}` is named like its own component"))),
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
        return refuse(format!("`{name}` has the scope `{scope}`, which no module supplies"), "add it with `App::scope`");
    }
    if scope.is_stored() && (component.info.codec)().is_none() {
        return refuse(format!("`{name}` cannot be kept in the {scope} scope"), "derive `Serialize` and `Deserialize` for its type");
    }
    if component.startup && !matches!(scope, Scope::Application | Scope::Session) {
        return refuse(format!("`{name}` cannot be a startup component in the {scope} scope"), "only APPLICATION and SESSION components can");
    }
    Ok(())
}
