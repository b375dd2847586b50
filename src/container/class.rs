//! The methods of one type, each with its injection points and its chain of interceptors.

use std::sync::Arc;

use foldhash::HashMap;

use super::Advice;
use super::bijection::{Bijection, Wire};
use super::claims::Synchronization;
use super::events::RaiseEvent;
use super::spec::{ComponentSpec, FieldSpec, InterceptorSpec, Marker, MethodSpec};
use crate::diagnostic::{Place, Problem, Problems};
use crate::el::{Expression, Signature};
use crate::reflect::{Name, TypeInfo, same_word};

/// The built-in interceptors, outermost first.
const ORDER: [&str; 11] = [
    "synchronization",
    "security",
    "asynchronous",
    "raiseEvent",
    "conversational",
    "transaction",
    "process",
    "conversation",
    "bijection",
    "injectedSecurity",
    "rollback",
];

/// A built-in interceptor, which reads markers to see whether it applies.
#[derive(Clone, Copy)]
pub(crate) struct Aspect {
    /// Its place in the order.
    pub name: &'static str,
    pub plan: fn(&mut Marked<'_>) -> Option<Arc<dyn Advice>>,
}

/// A method, or the reading and writing of a component's fields, as an [`Aspect`] sees it.
pub(crate) struct Marked<'a> {
    pub component: &'static [Marker],
    /// `None` for access to a field.
    pub method: Option<&'static MethodSpec>,
    /// All of the type's.
    pub methods: &'a [&'static MethodSpec],
    pub problems: &'a mut Problems,
    expressions: &'a mut Vec<Expression>,
}

impl Marked<'_> {
    pub fn on_method(&self, name: &str) -> Option<&'static Marker> {
        self.method?.marker(name)
    }

    pub fn on_component(&self, name: &str) -> Option<&'static Marker> {
        Marker::find(self.component, name)
    }

    /// A mistake in it is reported, and it then fails whenever it is evaluated.
    pub fn expression(&mut self, text: &str, place: &Place) -> Expression {
        let expression = Expression::read(text, Some(place));
        if !self.expressions.iter().any(|seen| seen.text() == text) {
            self.problems.keep(expression.parts());
            self.expressions.push(expression.clone());
        }
        expression
    }
}

/// How many interceptors every method has: synchronization, transaction, bijection and rollback.
const ALWAYS: usize = 4;

pub(super) struct Class {
    pub info: &'static TypeInfo,
    pub spec: Option<&'static ComponentSpec>,
    pub methods: HashMap<Name, Method>,
    /// The `In`, `InOut`, `Out` and `Use` fields, in the order of `spec.fields`.
    pub wires: Vec<Wire>,
    /// What reading or writing a field goes through.
    pub access: Vec<Arc<dyn Advice>>,
    pub expressions: Vec<Expression>,
}

pub(super) struct Method {
    pub spec: &'static MethodSpec,
    pub name: Name,
    pub signature: Signature,
    pub wires: Vec<Wire>,
    pub chain: Vec<Arc<dyn Advice>>,
    /// Whether it or its component is marked `bypass_interceptors`.
    pub bypassed: bool,
    /// Whether it comes from `#[extends]`, and so runs on the base's state.
    pub is_inherited: bool,
    /// Whether it can only read its receiver, and has no interceptor but those of every method.
    pub is_plain: bool,
}

/// Builds classes, making each application interceptor once.
pub(super) struct Planner {
    aspects: Vec<Aspect>,
    interceptors: HashMap<&'static str, Arc<dyn Advice>>,
}

struct Planned {
    name: &'static str,
    advice: Arc<dyn Advice>,
    spec: Option<&'static InterceptorSpec>,
}

impl Planner {
    pub fn new(others: &[Aspect]) -> Self {
        let mut aspects = [Synchronization::ASPECT, RaiseEvent::ASPECT, Bijection::ASPECT].to_vec();
        aspects.extend(others);
        aspects.sort_by_key(|aspect| ORDER.iter().position(|name| *name == aspect.name));
        Self { aspects, interceptors: HashMap::default() }
    }

    pub fn class(
        &mut self,
        info: &'static TypeInfo,
        spec: Option<&'static ComponentSpec>,
        own: &[&'static MethodSpec],
        inherited: &[&'static MethodSpec],
        problems: &mut Problems,
    ) -> Class {
        let own_names: Vec<_> = own.iter().map(|method| Name::new(method.name)).collect();
        let is_kept = |method: &&&MethodSpec| {
            let field = Name::new(method.name.strip_prefix("set_").unwrap_or(method.name));
            info.field(&field).is_none() && !own_names.contains(&Name::new(method.name))
        };
        let methods = &own.iter().chain(inherited.iter().filter(is_kept)).copied().collect::<Vec<_>>();
        let mut expressions = Vec::new();
        let component = spec.map_or(&[][..], |spec| spec.markers);
        let mut marked = Marked { component, method: None, methods, problems, expressions: &mut expressions };
        let access = self.chain(spec, &mut marked);
        let points = spec.into_iter().flat_map(|spec| spec.fields).filter_map(|field| match field {
            FieldSpec::Injected { point, .. } => Some(point),
            _ => None,
        });
        let wires = points.map(|point| Wire::new(point, &mut marked)).collect();
        let mut planned = HashMap::default();
        for (at, method) in methods.iter().copied().enumerate() {
            marked.method = Some(method);
            if spec.is_none() || info.table.is_some() {
                refuse_component_markers(method, info, marked.problems);
            }
            let name = Name::new(method.name);
            let takes: Vec<_> = method.arguments.iter().map(|argument| (argument.ty)()).collect();
            let signature = Signature { is_getter: takes.is_empty() && !method.is_void(), takes };
            let wires = method.points.iter().map(|point| Wire::new(point, &mut marked)).collect();
            let (chain, bypassed) = (self.chain(spec, &mut marked), marked.is_bypassed());
            let is_inherited = at >= own.len();
            let is_marked = |name| Marker::find(component, name).is_some();
            let is_plain = chain.len() == ALWAYS
                && !(bypassed || is_inherited || method.mutates || method.is_async)
                && (method.points.is_empty() && method.markers.is_empty())
                && spec.is_none_or(|spec| spec.fields.is_empty() && spec.interceptors.is_empty())
                && !(is_marked("synchronized") || is_marked("transactional"));
            let made = Method { spec: method, name, signature, wires, chain, bypassed, is_inherited, is_plain };
            if planned.insert(made.name.clone(), made).is_some() {
                let what = format!("`{}` has two methods called `{}`", info.label(), method.name);
                marked.problems.push(Problem::error(what).at(&method.place).with_hint("rename one of them"));
            }
        }
        refuse_second_hooks(methods, info, marked.problems);
        Class { info, spec, methods: planned, wires, access, expressions }
    }

    fn chain(&mut self, spec: Option<&'static ComponentSpec>, marked: &mut Marked<'_>) -> Vec<Arc<dyn Advice>> {
        if marked.is_bypassed() {
            return marked.bypass(spec);
        }
        let built_in = self
            .aspects
            .iter()
            .filter_map(|aspect| Some(Planned { name: aspect.name, advice: (aspect.plan)(marked)?, spec: None }));
        let mut waiting: Vec<Planned> = built_in.collect();
        let is_lifecycle = marked.method.is_some_and(MethodSpec::is_lifecycle);
        let on_component =
            spec.into_iter().flat_map(|spec| spec.interceptors).filter(|declared| declared.lifecycle || !is_lifecycle);
        for declared in on_component.chain(marked.method.into_iter().flat_map(|method| method.interceptors)) {
            let path = (declared.path)();
            let name = path.rsplit("::").next().unwrap_or(path);
            if !waiting.iter().any(|planned| planned.spec.is_some_and(|other| (other.path)() == path)) {
                let advice = self.interceptors.entry(path).or_insert_with(declared.make).clone();
                waiting.push(Planned { name, advice, spec: Some(declared) });
            }
        }
        if waiting.iter().all(|planned| planned.spec.is_none()) {
            return waiting.into_iter().map(|planned| planned.advice).collect();
        }
        // From the inside out, so that none is further out than it asked to be.
        let mut chain = Vec::new();
        while !waiting.is_empty() {
            let is_free =
                |outer: usize| (0..waiting.len()).all(|inner| outer == inner || !wraps(&waiting, outer, inner));
            let Some(next) = (0..waiting.len()).rfind(|index| is_free(*index)) else {
                let names: Vec<_> =
                    waiting.iter().filter(|planned| planned.spec.is_some()).map(|planned| planned.name).collect();
                let problem = Problem::error(format!("the order of the interceptors {} is a cycle", names.join(", ")))
                    .with_hint("drop one `AROUND` or `WITHIN` entry");
                let place = marked.method.map(|method| &method.place).or(spec.map(|spec| &spec.place));
                marked.problems.push(place.into_iter().fold(problem, Problem::at));
                chain.extend(waiting.into_iter().rev().map(|planned| planned.advice));
                break;
            };
            chain.push(waiting.remove(next).advice);
        }
        chain.reverse();
        chain
    }
}

fn wraps(planned: &[Planned], outer: usize, inner: usize) -> bool {
    let names = |list: &[&str], other: &Planned| list.iter().any(|name| same_word(name, other.name));
    let (a, b) = (&planned[outer], &planned[inner]);
    (a.spec.is_none() && b.spec.is_none() && outer < inner)
        || a.spec.is_some_and(|spec| names(spec.around, b))
        || b.spec.is_some_and(|spec| names(spec.within, a))
}

/// The macro sees only one `#[methods]` block at a time.
fn refuse_second_hooks(methods: &[&'static MethodSpec], info: &TypeInfo, problems: &mut Problems) {
    for hook in ["create", "destroy", "unwrap", "pre_passivate", "post_activate"] {
        let mut marked: Vec<_> = methods.iter().filter(|method| method.marker(hook).is_some()).collect();
        marked.sort_by_key(|method| method.place.line());
        if let [first, second, ..] = marked[..] {
            let what =
                format!("`{}` has two `#[{hook}]` methods, `{}` and `{}`", info.label(), first.name, second.name);
            problems.push(Problem::error(what).at(&second.place).with_hint("call one from the other"));
        }
    }
}

fn refuse_component_markers(method: &MethodSpec, info: &TypeInfo, problems: &mut Problems) {
    let works_anywhere =
        |marker: &&Marker| matches!(marker.name, "requires" | "restrict" | "transactional" | "raise_event");
    for marker in method.markers.iter().filter(|marker| !works_anywhere(marker)) {
        let (why, hint) = match info.table {
            Some(_) => ("an entity", "move the method to a component"),
            None => ("not a component", "mark the struct `#[component(name = \"…\")]`"),
        };
        let what = format!("`#[{}]` would have no effect, because `{}` is {why}", marker.name, info.label());
        problems.push(Problem::error(what).at(&marker.place).with_hint(hint));
    }
}

impl Class {
    pub fn exposed(&self) -> impl Iterator<Item = &Method> {
        self.methods.values().filter(|method| method.spec.exposed)
    }

    pub fn marked(&self, marker: &str) -> Option<&Method> {
        self.methods.values().find(|method| method.spec.marker(marker).is_some())
    }

    pub fn fields(&self) -> &'static [FieldSpec] {
        self.spec.map_or(&[], |spec| spec.fields)
    }
}
