//! Which members a type has, by the same rules as the evaluator's.

use super::types::{Kind, Types};
use crate::container::Container;
use crate::container::spec::MethodSpec;
use crate::diagnostic::{Problem, misspelling_of, suggest};
use crate::el::{by_key, getter_for};
use crate::reflect::{Name, Type, TypeInfo};

const COUNT: Type = Type::Int { min: 0, max: i64::MAX as i128 };
const BUILT_IN: [&str; 18] = [
    "equals",
    "size",
    "empty",
    "contains",
    "containsValue",
    "containsKey",
    "get",
    "keySet",
    "values",
    "entrySet",
    "length",
    "trim",
    "toLowerCase",
    "toUpperCase",
    "startsWith",
    "endsWith",
    "concat",
    "name",
];

/// A member's name, as it is asked for.
pub(super) struct Member<'a> {
    pub container: &'a Container,
    pub name: &'a Name,
    pub written: &'a str,
    /// Whether to suggest names as Rust spells them.
    pub is_snake: bool,
}

impl Member<'_> {
    /// `owner.name`.
    pub fn read(&self, owner: &Kind) -> Result<Types, Problem> {
        match (owner, owner.info()) {
            (Kind::Map(item), _) => {
                let own = built_in(owner, self.name.as_str()).filter(|(takes, _)| *takes == 0);
                return Ok(item.clone().or(own.map(|(_, gives)| gives).unwrap_or_default()));
            }
            (Kind::Key(entity), _) => {
                let parts = || entity.fields().iter().filter(|field| field.key);
                let found = parts().find(|part| part.canonical() == self.name).map(|part| (part.ty)().into());
                let names = parts().map(|part| if self.is_snake { part.name } else { part.canonical().as_str() });
                let what = format!("{} has no part `{}`", owner.describe(), self.written);
                return found.ok_or_else(|| Problem::error(what).with_hint(suggest(self.written, names)));
            }
            (Kind::Entry(_), _) if self.written == "key" => return Ok(Type::Text.into()),
            (Kind::Entry(value), _) if self.written == "value" => return Ok(value.clone()),
            (_, Some(info)) => {
                let field = info.field(self.name);
                if let Some(getter) = self.getter(info).filter(|_| field.is_none()) {
                    return Ok(self.result(owner, info, getter));
                }
                match field.or_else(|| info.field(&self.name.property()?)) {
                    Some((_, field)) if field.secret => {
                        let problem = Problem::error(format!("`{}` is secret and cannot be read", self.written));
                        return Err(problem.with_hint("show what is safe to show through a method"));
                    }
                    Some((_, field)) => return Ok((field.ty)().into()),
                    None if self.container.method(info, &by_key()).is_some() => return Ok(Type::Text.into()),
                    None => {}
                }
            }
            _ => {}
        }
        self.call_built_in(owner, 0).unwrap_or_else(|| Err(self.unknown(owner, "property")))
    }

    /// `owner.name` as the place that an input or parameter is written to.
    pub fn bind(&self, owner: &Kind) -> Result<Types, Problem> {
        let writable = owner.info().and_then(|info| {
            let setter = self.container.method(info, &self.name.with_verb("set"));
            let set = setter.and_then(|setter| if let [only] = setter.arguments { Some(only.ty) } else { None });
            set.or(info.field(self.name).map(|(_, field)| field.ty))
        });
        writable.map_or_else(|| self.read(owner), |ty| Ok(ty().into()))
    }

    /// `owner.name` as an action. `may_be_offered` if the caller could pass arguments of its own.
    pub fn invoke(&self, owner: &Kind, may_be_offered: bool) -> Result<Types, Problem> {
        match owner.info().and_then(|info| Some((info, self.container.method(info, self.name)?))) {
            Some((info, method)) if may_be_offered => Ok(self.result(owner, info, method)),
            Some(_) => self.call(owner, &[]),
            None if owner.info().is_some() => self.read(owner).map_err(|_| self.unknown(owner, "method")),
            None => self.read(owner),
        }
    }

    /// `owner.name(arguments)`.
    pub fn call(&self, owner: &Kind, arguments: &[Types]) -> Result<Types, Problem> {
        let Some((info, method)) = owner.info().and_then(|info| Some((info, self.container.method(info, self.name)?)))
        else {
            let reads = |info: &&TypeInfo| {
                self.getter(info).is_some() || self.name.property().is_some_and(|field| info.field(&field).is_some())
            };
            return match self.call_built_in(owner, arguments.len()) {
                Some(result) => result,
                None if owner.info().filter(reads).is_some() && arguments.is_empty() => self.read(owner),
                None => Err(self.unknown(owner, "method")),
            };
        };
        let names: Vec<&str> = method.arguments.iter().map(|parameter| parameter.name).collect();
        let usage = format!("it is `{}({})`, at {}", method.name, names.join(", "), method.place);
        let may_omit = !arguments.is_empty() || info.is_built_in();
        let may_be_left_out = |rest: &[crate::container::spec::Argument]| {
            rest.is_empty() || (may_omit && rest.iter().all(|each| matches!((each.ty)(), Type::Option(_))))
        };
        if !method.arguments.get(arguments.len()..).is_some_and(may_be_left_out) {
            return Err(self.miscounted(names.len(), arguments.len()).with_hint(usage));
        }
        match method.arguments.iter().zip(arguments).find(|(parameter, given)| !given.may_become((parameter.ty)())) {
            Some((parameter, given)) => {
                let (wanted, given) = ((parameter.ty)(), given.describe());
                let what = format!("`{}` takes {wanted} as `{}`, but is given {given}", self.written, parameter.name);
                Err(Problem::error(what).with_hint(usage))
            }
            None => Ok(self.result(owner, info, method)),
        }
    }

    fn getter(&self, info: &TypeInfo) -> Option<&'static MethodSpec> {
        let method = |name: &Name| self.container.method(info, name);
        method(&getter_for(self.name, |name| method(name).is_some_and(is_getter))?)
    }

    fn result(&self, owner: &Kind, info: &TypeInfo, method: &MethodSpec) -> Types {
        let entity = if let Kind::Extending(_, entity) = owner { *entity } else { self.container.entity_of(info) };
        returned(self.container, info, method).for_entity(entity)
    }

    fn call_built_in(&self, owner: &Kind, given: usize) -> Option<Result<Types, Problem>> {
        let (takes, gives) = built_in(owner, self.name.as_str())?;
        Some(if takes == given { Ok(gives) } else { Err(self.miscounted(takes, given)) })
    }

    fn miscounted(&self, takes: usize, given: usize) -> Problem {
        let plural = if takes == 1 { "" } else { "s" };
        Problem::error(format!("`{}` takes {takes} argument{plural}, but is given {given}", self.written))
    }

    fn unknown(&self, owner: &Kind, wanted: &str) -> Problem {
        let subject = owner.info().map_or_else(|| owner.describe(), |info| format!("`{}`", info.label()));
        let problem = Problem::error(format!("{subject} has no {wanted} `{}`", self.written));
        let Some(info) = owner.info() else {
            let own = BUILT_IN.into_iter().filter(|name| built_in(owner, name).is_some());
            let entry = ["key", "value"].into_iter().filter(|_| matches!(owner, Kind::Entry(_)));
            let names: Vec<&str> = own.chain(entry).collect();
            return problem.with_hint(match owner {
                _ if names != ["equals"] || misspelling_of(self.written, &names).is_some() => {
                    suggest(self.written, names)
                }
                Kind::Plain(Type::Date | Type::Time | Type::DateTime | Type::Timestamp) => {
                    "write a part of it with `convertDateTime` and a `pattern`, or work it out in a method".into()
                }
                _ => "it has no parts to read; work the value out in a method".into(),
            });
        };
        if self.container.method(info, self.name).is_some() {
            return problem.with_hint("that method takes arguments or gives nothing, so it cannot be read");
        }
        if self.container.has_private_method(info, self.name) {
            return problem.with_hint("the method is private; make it `pub`");
        }
        let spell = |name: Name| if self.is_snake { name.snake() } else { name.to_string() };
        let mut properties: Vec<String> = info.fields().iter().map(|field| spell(field.canonical().clone())).collect();
        let mut methods = Vec::new();
        for method in self.container.methods(info) {
            let name = Name::new(method.name);
            properties.extend(is_getter(method).then(|| spell(name.property().unwrap_or(name.clone()))));
            methods.push(spell(name));
        }
        let (likely, others) = if wanted == "method" { (methods, properties) } else { (properties, methods) };
        let near = misspelling_of(self.written, &likely).or_else(|| misspelling_of(self.written, &others));
        problem.with_hint(
            match near.map_or_else(|| suggest(self.written, likely), |near| format!("did you mean `{near}`?")) {
                none if none.is_empty() => {
                    "only `pub` fields, and `pub` methods under `#[methods]`, can be reached".into()
                }
                hint => hint,
            },
        )
    }
}

fn is_getter(method: &MethodSpec) -> bool {
    method.arguments.is_empty() && !method.is_void()
}

/// What a call gives.
pub(super) fn returned(container: &Container, owner: &TypeInfo, method: &MethodSpec) -> Types {
    let own: Types = match ((method.returns)().present(), method.outcomes) {
        _ if method.is_void() => Kind::Nothing.into(),
        (Type::Text, Some(words)) => Kind::Words(words.iter().map(|word| word.to_string()).collect()).into(),
        (ty @ (Type::Text | Type::Any), _) if !method.paths.is_empty() => {
            Types::from(ty).or(method.paths.iter().copied().map(Types::word).collect())
        }
        (ty, _) => ty.into(),
    };
    // An interceptor may answer with an outcome of its own.
    if container.is_intercepted(owner, method) { own.or(Type::Text.into()) } else { own }
}

/// How many arguments a member of lists, maps or text takes, and what it gives.
fn built_in(owner: &Kind, name: &str) -> Option<(usize, Types)> {
    let (is_text, is_list, is_map) = (owner.is_text(), matches!(owner, Kind::List(_)), matches!(owner, Kind::Map(_)));
    Some(match (name, owner) {
        ("equals", _) => (1, Type::Bool.into()),
        ("size", Kind::List(_) | Kind::Map(_) | Kind::Entry(_)) => (0, COUNT.into()),
        ("isEmpty" | "empty", _) if is_text || is_list || is_map => (0, Type::Bool.into()),
        ("contains", _) if is_text || is_list || is_map => (1, Type::Bool.into()),
        ("containsKey" | "containsValue", Kind::Map(_)) => (1, Type::Bool.into()),
        ("get", Kind::Map(item)) => (1, item.clone()),
        ("keySet", Kind::Map(_)) => (0, Kind::List(Type::Text.into()).into()),
        ("values", Kind::Map(item)) => (0, Kind::List(item.clone()).into()),
        ("entrySet", Kind::Map(item)) => (0, Kind::List(Kind::Entry(item.clone()).into()).into()),
        ("length", _) if is_text => (0, COUNT.into()),
        ("trim" | "toLowerCase" | "toUpperCase", _) if is_text => (0, Type::Text.into()),
        ("startsWith" | "endsWith", _) if is_text => (1, Type::Bool.into()),
        ("concat", _) if is_text => (1, Type::Text.into()),
        ("name", _) if owner.variants().is_some() => (0, Type::Text.into()),
        _ => return None,
    })
}
