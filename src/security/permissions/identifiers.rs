//! The text under which a target's permissions are stored.
//!
//! No two objects share one, and no string has an object's. A type shares its own with the string that spells it,
//! since a template has no other way to name a type.

use std::any::TypeId;
use std::collections::HashMap;
use std::sync::LazyLock;

use super::Target;
use super::actions::Actions;
use super::target::StoredTarget;
use crate::container::spec::ComponentSpec;
use crate::container::{Contexts, is_under};
use crate::data::lasting_key;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Object, Peek, Registered, Shape, TypeInfo, Value};

const ESCAPE: char = '\\';

/// What `#[permissions(…)]` records.
#[doc(hidden)]
pub struct PermissionsSpec {
    pub id: TypeId,
    pub name: Option<&'static str>,
    pub actions: &'static [(&'static str, Option<u64>)],
    pub key: Option<OwnKey>,
}

inventory::collect!(PermissionsSpec);

type OwnKey = fn(&Value) -> Option<String>;

/// What a type declares of its permissions.
pub(super) struct Description {
    info: &'static TypeInfo,
    name: String,
    component: Option<&'static str>,
    own_key: Option<OwnKey>,
    pub actions: Actions,
}

struct Catalogue {
    types: HashMap<TypeId, Description>,
    /// The types whose objects can have a key, by name.
    keyed: HashMap<String, Vec<&'static TypeInfo>>,
}

static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| {
    let components = inventory::iter::<ComponentSpec>().filter_map(|spec| Some((spec.info()?.id, spec.name?)));
    let components: HashMap<_, _> = components.collect();
    let specs: HashMap<_, _> = inventory::iter::<PermissionsSpec>().map(|spec| (spec.id, spec)).collect();
    let mut catalogue = Catalogue { types: HashMap::new(), keyed: HashMap::new() };
    for &Registered(info) in inventory::iter::<Registered>() {
        let (component, spec) = (components.get(&info.id).copied(), specs.get(&info.id));
        let name = spec.and_then(|spec| spec.name).or(component).map_or_else(|| bare_name(info), str::to_owned);
        let own_key = spec.and_then(|spec| spec.key);
        let has_key = info.table.is_some() || info.fields().iter().any(|field| field.key);
        if own_key.is_some() || has_key || matches!(info.shape, Shape::Enum { .. }) {
            catalogue.keyed.entry(name.clone()).or_default().push(info);
        }
        let actions = Actions(spec.map_or(&[], |spec| spec.actions));
        catalogue.types.insert(info.id, Description { info, name, component, own_key, actions });
    }
    catalogue
});

fn bare_name(info: &TypeInfo) -> String {
    if info.label().ends_with("::Model") { info.entity_name() } else { info.label().to_owned() }
}

/// A type's component name, or else its bare name.
pub(super) fn plain_name(info: &TypeInfo) -> String {
    CATALOGUE.types.get(&info.id).and_then(|known| known.component).map_or_else(|| bare_name(info), str::to_owned)
}

impl Description {
    pub fn of_target(target: &Target) -> Option<&'static Self> {
        CATALOGUE.types.get(&target.info()?.id)
    }

    /// That of the object which has this identifier.
    pub fn of_identifier(identifier: &str, contexts: &Contexts) -> Option<&'static Self> {
        let named = CATALOGUE.keyed.get(identifier.split_once(':')?.0)?;
        CATALOGUE.types.get(&named.iter().find(|info| is_own(info, contexts)).or(named.first())?.id)
    }

    /// The application's own types go before those of its libraries.
    fn unique_name(&self, contexts: &Contexts) -> Result<&str> {
        let mut namesakes = CATALOGUE.keyed.get(&self.name).into_iter().flatten();
        let is_rival =
            |other: &TypeInfo| other.id != self.info.id && (is_own(other, contexts) || !is_own(self.info, contexts));
        let Some(rival) = namesakes.find(|other| is_rival(other)) else { return Ok(&self.name) };
        let what = format!(
            "`{}` and `{}` would share their permissions, as `{}`; give one of them `#[permissions(name = \"…\")]`",
            self.info.path, rival.path, self.name
        );
        Err(Error::new(ErrorKind::IllegalState, what))
    }

    fn key(&self, object: &Value, contexts: &Contexts) -> Result<Option<String>> {
        if let Some(own_key) = self.own_key {
            return Ok(own_key(object));
        }
        if let Shape::Enum { .. } = self.info.shape {
            return Ok(part(object));
        }
        let parts = lasting_key(contexts, object)?.and_then(|key| key.iter().map(part).collect::<Option<Vec<_>>>());
        Ok(parts.map(|parts| joined(&parts)))
    }
}

fn is_own(info: &TypeInfo, contexts: &Contexts) -> bool {
    contexts.container().modules.iter().any(|module| is_under(info.path, module))
}

pub(super) fn identify(target: &Target, contexts: &Contexts) -> Result<Option<String>> {
    if let Some(stored) = target.object::<StoredTarget>() {
        return Ok(Some(stored.identifier.clone()));
    }
    let known = match target {
        Target::Name(name) | Target::Object(Value::Text(name)) => return Ok(Some(of_string(name))),
        _ => Description::of_target(target),
    };
    match (known, target) {
        (None, _) => Ok(None),
        (Some(known), Target::Object(object)) => match known.key(object, contexts)? {
            Some(key) => Ok(Some(format!("{}:{key}", known.unique_name(contexts)?))),
            None => Ok(None),
        },
        (Some(known), _) => Ok(Some(known.unique_name(contexts)?.to_owned())),
    }
}

/// A string is itself, unless it would then pass for an object, or for a string that does.
fn of_string(text: &str) -> String {
    let prefix = text.trim_start_matches(ESCAPE).split_once(':').map(|(prefix, _)| prefix);
    match prefix.is_some_and(|prefix| CATALOGUE.keyed.contains_key(prefix)) {
        true => format!("{ESCAPE}{text}"),
        false => text.to_owned(),
    }
}

/// A part of a key, unless its text would leave some of it out.
fn part(value: &Value) -> Option<String> {
    match (value, value.peek()) {
        (Value::Decimal(number), _) => Some(number.normalize().to_string()),
        (_, Peek::Text(_) | Peek::Scalar(_)) => Some(value.to_string()),
        (_, Peek::Variant(TypeInfo { shape: Shape::Enum { make, .. }, .. }, index)) => Some(make(index)?.to_string()),
        (Value::List(bytes), _) => {
            bytes.iter().map(|byte| Some(format!("{:02x}", byte.clone().to::<u8>().ok()?))).collect()
        }
        _ => None,
    }
}

fn joined(parts: &[String]) -> String {
    match parts {
        [only] => only.clone(),
        _ => parts.iter().map(|part| part.replace(ESCAPE, r"\\").replace(',', r"\,")).collect::<Vec<_>>().join(","),
    }
}
