//! Decides which components are installed, from the code and from `components.xml`, and configures them.

use std::collections::HashSet;

use super::assemble::is_under;
use super::candidates::Candidates;
use super::claims::DEFAULT_WAIT;
use super::conditions::{drop_unsatisfied, highest_precedences, is_debug};
use super::declarations::{Declared, Kind};
use super::extension::Extension;
use super::namespaces::{library_of, reason_to_skip};
use super::properties::{Given, Item, Property};
use super::spec::{ComponentSpec, Marker};
use super::{Component, EntityClass, Scope};
use crate::config::{Config, Setting};
use crate::diagnostic::{Place, Problem, Problems, suggest};
use crate::el::Expression;
use crate::reflect::{Name, Ordered};

const DECLARED_PRECEDENCE: u8 = 20;
const MOCK_PRECEDENCE: u8 = 40;

/// The component that wins each name, with its properties.
pub(super) fn install(
    specs: Vec<&'static ComponentSpec>,
    declared: Vec<Declared>,
    modules: &[&str],
    config: &Config,
    problems: &mut Problems,
) -> Ordered<Name, Component> {
    let (candidates, settings) = Default::default();
    Installer { specs, modules, config, candidates, settings, problems }.install(declared)
}

struct Installer<'a> {
    specs: Vec<&'static ComponentSpec>,
    modules: &'a [&'a str],
    config: &'a Config,
    candidates: Candidates,
    /// What to apply to the component that wins each name; with a type, only if that type wins.
    settings: Vec<(Name, Option<&'static ComponentSpec>, Declared)>,
    problems: &'a mut Problems,
}

impl Installer<'_> {
    fn install(&mut self, declared: Vec<Declared>) -> Ordered<Name, Component> {
        let debug = is_debug(&declared, self.config);
        let mut left_out = HashSet::new();
        for spec in self.specs.clone().into_iter().filter(|spec| spec.installed) {
            let own = spec.name.and_then(|name| candidate(spec, Name::new(name))).into_iter().chain(roles(spec));
            match debug || Marker::find(spec.markers, "debug_only").is_none() {
                true => self.candidates.extend(own),
                false => left_out.extend(own.map(|component| component.name)),
            }
        }
        declared.into_iter().for_each(|declared| self.declare(declared));
        let mut candidates = std::mem::take(&mut self.candidates).into_vec();
        candidates.retain(|candidate| candidate.precedence != MOCK_PRECEDENCE || self.config.stage().is_test());
        let switched_off = self.settings.iter().filter(|(.., declared)| declared.installed == Some(false));
        let switched_off: HashSet<&Name> = switched_off.map(|(name, ..)| name).collect();
        left_out.extend(drop_unsatisfied(&mut candidates, |name| switched_off.contains(name)));
        let mut components = self.choose(candidates);
        self.settings.retain(|(name, ..)| components.contains_key(name) || !left_out.contains(name));
        for (name, spec, declared) in std::mem::take(&mut self.settings) {
            let outranked =
                spec.zip(components.get(&name)).is_some_and(|(spec, winner)| !std::ptr::eq(spec, winner.spec));
            if !outranked {
                self.configure(&mut components, &name, declared);
            }
        }
        components.values_mut().for_each(|component| self.apply_settings(component));
        components.values_mut().for_each(|component| component.settle_base(self.problems));
        for key in self.config.keys() {
            if let Some(why) = reason_to_skip(Name::new(&key).as_str()) {
                let source = self.config.origin(&key).unwrap_or_default();
                self.problems.push(Problem::warning(format!("the setting `{key}` from {source} {why}")));
            }
        }
        components
    }

    fn declare(&mut self, declared: Declared) {
        let named =
            |name: &Name| self.specs.iter().copied().find(|spec| spec.name.is_some_and(|own| Name::new(own) == *name));
        let (spec, implied) = match &declared.kind {
            Kind::Existing => {
                let is_absent = |name: &&Name| self.candidates.named(name).next().is_none();
                let wanted = declared.name.as_ref().filter(|_| declared.installed == Some(true)).filter(is_absent);
                (wanted.and_then(named), declared.name.clone())
            }
            Kind::Class(class) => {
                let built_in = declared.implied_name();
                (
                    built_in.as_ref().map_or_else(|| self.of_class(class, "").or_else(|| self.entity(class)), named),
                    built_in,
                )
            }
            Kind::Element(namespace, element) => {
                let name = declared.implied_name().unwrap_or_else(|| namespace.component_name(element));
                let by_name = named(&name).filter(|spec| declared.name.is_some() || !spec.installed);
                let by_type = self.of_class(element, namespace.module).filter(|_| namespace.module != "seam");
                (by_type.or(by_name), Some(name))
            }
            #[cfg(feature = "testing")]
            Kind::Mock(spec) => {
                self.problems.keep(super::mocks::check_target(spec, &self.candidates));
                (Some(*spec), None)
            }
        };
        if let Some(why) = implied.as_ref().filter(|_| spec.is_none()).and_then(|name| reason_to_skip(name.as_str())) {
            let name = implied.unwrap_or_else(|| Name::new(""));
            return self.problems.push(Problem::warning(format!("`{name}` {why}")).at(&declared.place));
        }
        if let Some((name, library)) = implied.as_ref().and_then(|name| Some((name, library_of(name)?)))
            && named(name).is_none()
        {
            let problem = Problem::error(format!("`{name}` needs {library}, which this application lacks"));
            let hint = "add the crate that has it to Cargo.toml, and its module to the application with `App::with`";
            return self.problems.push(problem.at(&declared.place).with_hint(hint));
        }
        let Some(spec) = spec else {
            return match (&declared.kind, implied) {
                (Kind::Class(class), _) => {
                    let simple = class.rsplit(['.', ':']).next().unwrap_or(class);
                    let hint = suggest(simple, self.specs.iter().filter_map(|spec| Some(spec.info()?.label())));
                    let of_entities = EntityClass::named(class, self.modules).err();
                    let guess = of_entities.as_ref().and_then(Problem::hint).filter(|guess| guess.ends_with('?'));
                    let hint = guess.filter(|_| !hint.ends_with('?')).map_or(hint, str::to_owned);
                    self.problems.push(
                        Problem::error(format!("there is no component type `{class}`"))
                            .at(&declared.place)
                            .with_hint(hint),
                    );
                }
                (_, Some(name)) => self.settings.push((name, None, declared)),
                (_, None) => {}
            };
        };
        let Some(name) = declared.name.clone().or(spec.name.map(Name::new)) else {
            return self.problems.push(
                Problem::error("this type has no name of its own").at(&declared.place).with_hint("add `name=\"…\"`"),
            );
        };
        self.problems.keep(super::filtering::check_distinct(self.candidates.named(&name), &name, &declared.place));
        self.candidates.withdraw(&name, spec);
        let has_roles = spec.name.is_none_or(|own| Name::new(own) == name);
        roles(spec).filter(|_| has_roles).for_each(|role| self.candidates.withdraw(&role.name, spec));
        if declared.installed == Some(false) {
            return;
        }
        // Naming a built-in only configures it, and must not outrank its replacement.
        let own = (spec.precedence == 0 && spec.installed).then_some(0);
        let precedence = declared.precedence.or(own).unwrap_or(DECLARED_PRECEDENCE);
        self.candidates.extend(candidate(spec, name.clone()).map(|made| Component {
            precedence,
            place: declared.place.clone(),
            ..made
        }));
        self.candidates.extend(roles(spec).filter(|_| has_roles));
        self.settings.push((name, own.is_none().then_some(spec), declared));
    }

    /// By Rust path, or else by the last part of a Java class or an element's name.
    fn of_class(&self, class: &str, module: &str) -> Option<&'static ComponentSpec> {
        let simple = class.rsplit(['.', ':']).next().unwrap_or(class);
        let typed = || {
            self.specs
                .iter()
                .filter(|spec| module.is_empty() || is_under(spec.module, module))
                .filter_map(|spec| Some((*spec, spec.info()?.path)))
        };
        let by_path =
            typed().find(|(_, path)| *path == class || (class.contains("::") && path.ends_with(&format!("::{class}"))));
        let by_name = || {
            typed()
                .filter(|(_, path)| crate::reflect::same_word(path.rsplit("::").next().unwrap_or(path), simple))
                .max_by_key(|(spec, _)| spec.precedence)
        };
        by_path.or_else(by_name).map(|(spec, _)| spec)
    }

    /// An entity needs no `#[component]`, as long as a blank one can be made.
    fn entity(&self, class: &str) -> Option<&'static ComponentSpec> {
        let info = EntityClass::named(class, self.modules).ok()?;
        let marked = self.specs.iter().copied().find(|spec| spec.info().is_some_and(|own| own.id == info.id));
        marked.or(EntityClass::of(info).map(|class| &class.spec).filter(|spec| !(spec.make)().is_null()))
    }

    fn choose(&mut self, candidates: Vec<Component>) -> Ordered<Name, Component> {
        let best = highest_precedences(&candidates);
        let mut chosen: Ordered<Name, Component> = Ordered::default();
        for candidate in candidates.into_iter().filter(|candidate| best[&candidate.name] == candidate.precedence) {
            if let Some(rival) = chosen.get(&candidate.name) {
                let what = format!(
                    "`{}` and `{}` ({}) are both called `{}`",
                    candidate.info.path, rival.info.path, rival.place, rival.name
                );
                self.problems.push(
                    Problem::error(what)
                        .at(&candidate.place)
                        .with_hint("rename one, or give one a higher `precedence`"),
                );
                continue;
            }
            chosen.insert(candidate.name.clone(), candidate);
        }
        chosen
    }

    fn configure(&mut self, components: &mut Ordered<Name, Component>, name: &Name, declared: Declared) {
        let short_for = |full: &&Name| {
            full.as_str().starts_with("seam.") && full.as_str().rsplit('.').next() == Some(name.as_str())
        };
        let full =
            components.get_key_value(name).map(|(full, _)| full).or_else(|| components.keys().find(short_for)).cloned();
        let Some(component) = full.as_ref().and_then(|full| components.get_mut(full)) else {
            let problem = Problem::error(format!("there is no component `{name}`"))
                .with_hint(suggest(name.as_str(), components.keys()));
            return self.problems.push(problem.at(&declared.place));
        };
        if declared.scope.is_some() || declared.startup.is_some() {
            component.place = declared.place.clone();
        }
        component.scope = declared.scope.unwrap_or(component.scope);
        component.auto_create = declared.auto_create.unwrap_or(component.auto_create);
        component.startup = declared.startup.unwrap_or(component.startup);
        if let Some(depends) = declared.depends {
            component.depends = depends;
        }
        if !declared.properties.is_empty() {
            component.element = Some(declared.place.clone());
        }
        for (property, place, given) in declared.properties {
            let own_name = component.spec.name.unwrap_or_default();
            match reason_to_skip(&format!("{own_name}.{property}")) {
                Some(why) => self.problems.push(Problem::warning(format!("`{property}` {why}")).at(&place)),
                None if component.keep_filter_property(&property, &given) => {}
                None if matches!(given, Given::Unset)
                    && component.holder_of(&property).info.field(&property).is_some() => {}
                None => self.set(component, &property, given, Some(&place)),
            }
        }
        if let Some(full) = full.filter(|_| declared.installed == Some(false)) {
            components.shift_remove(&full);
        }
    }

    fn set(&mut self, component: &mut Component, name: &Name, given: Given, place: Option<&Place>) {
        if let Some(property) = self.problems.keep(Property::new(component, name, given, place)) {
            let is_own = component.info.field(name).is_some();
            let properties = match &mut component.base {
                Some(base) if !is_own => &mut base.state.properties,
                _ => &mut component.properties,
            };
            properties.retain(|earlier| earlier.name != property.name);
            properties.push(property);
        }
    }

    /// A setting `component.property` beats the XML. A built-in answers to its short name too.
    fn apply_settings(&mut self, component: &mut Component) {
        let name = component.name.clone();
        let short = name.as_str().strip_prefix("seam.").and_then(|rest| rest.rsplit('.').next());
        let fields = component.property_names().filter(|_| component.info.table.is_none());
        for field in fields.chain(component.filter_properties().iter().copied()).collect::<Vec<_>>() {
            let property = Name::new(field);
            let mut spellings = vec![property.to_string(), field.replace('_', "-"), field.to_owned()];
            spellings.dedup();
            let owners = [Some(name.as_str()), short].into_iter().flatten();
            let mut keys = owners.flat_map(|owner| spellings.iter().map(move |property| format!("{owner}.{property}")));
            let Some((key, value)) = keys.find_map(|key| Some((key.clone(), self.config.get::<String>(&key).ok()??)))
            else {
                continue;
            };
            let given = Given::One(Item(Expression::literal(&value)));
            if component.keep_filter_property(&property, &given) {
                continue;
            }
            match Property::new(component, &property, given.clone(), None) {
                Ok(_) => self.set(component, &property, given, None),
                Err(problem) => {
                    let source = self.config.origin(&key).unwrap_or_default();
                    let what = format!("the setting `{key}` from {source}: {}", problem.what());
                    self.problems.push(Problem::error(what).with_hint(problem.hint().unwrap_or_default()));
                }
            }
        }
        if let Some((marker, text)) = Marker::find(component.spec.markers, "synchronized")
            .and_then(|marker| Some((marker, marker.get("timeout")?)))
        {
            match std::time::Duration::from_setting(text) {
                Some(wait) => component.wait = wait,
                None => self.problems.push(
                    Problem::error(format!("`{text}` is not a duration"))
                        .at(&marker.place)
                        .with_hint("write `500ms`, `2s` or `1m`"),
                ),
            }
        }
    }
}

pub(super) fn candidate(spec: &'static ComponentSpec, name: Name) -> Option<Component> {
    Some(Component {
        base: Extension::of(spec, &name),
        initial: None,
        name,
        scope: spec.scope,
        info: spec.info()?,
        place: spec.place.clone(),
        startup: Marker::find(spec.markers, "startup").is_some(),
        spec,
        precedence: spec.precedence,
        auto_create: spec.auto_create,
        properties: Vec::new(),
        element: None,
        filtering: Default::default(),
        wait: DEFAULT_WAIT,
        is_role: false,
        depends: Marker::find(spec.markers, "startup")
            .into_iter()
            .flat_map(|it| it.all("depends"))
            .map(Name::new)
            .collect(),
        unwrap: None,
        is_intercepted: false,
    })
}

/// The further names of a type, each a component of its own.
fn roles(spec: &'static ComponentSpec) -> impl Iterator<Item = Component> {
    spec.markers.iter().filter(|marker| marker.name == "role").filter_map(move |role| {
        let main = candidate(spec, Name::new(role.get("name")?))?;
        let default = if main.info.table.is_some() { Scope::Conversation } else { Scope::Event };
        let scope = role.get("scope").map_or(default, |scope| Scope::parse(scope).unwrap_or(Scope::Custom(scope)));
        Some(Component { scope, place: role.place.clone(), startup: false, depends: Vec::new(), is_role: true, ..main })
    })
}
