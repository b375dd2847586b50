//! How a struct stands in a form as text, and how an entity is found again by that text.

use std::any::TypeId;
use std::collections::HashMap;

use sha2::{Digest, Sha256};

use super::components::{ManagedPersistenceContext, named_by};
use super::database::{configured, installed};
use super::{Databases, EntityManager};
use crate::component;
use crate::container::{Container, Contexts};
use crate::diagnostic::{ErrorKind, Problem, Result, suggest};
use crate::el::Expression;
use crate::reflect::{Name, Object, Peek, TypeInfo, Value, row_key};

const LOADER: &str = "seam.ui.jpaEntityLoader";

/// `<ui:jpa-entity-loader>`: the persistence context that chosen entities are read from.
#[component(name = "seam.ui.jpaEntityLoader", scope = conversation, precedence = built_in, installed = false)]
#[derive(Default)]
struct JpaEntityLoader {
    #[serde(skip)]
    pub entity_manager: Expression,
}

/// `<ui:entity-converter>`: a name by which an input's `converter` chooses a loader.
#[component(name = "seam.ui.entityConverter", scope = conversation, precedence = built_in, installed = false)]
#[derive(Default)]
struct EntityConverter {
    #[serde(skip)]
    pub entity_loader: Expression,
}

/// A struct's key, with commas between its parts; a digest of its content if it has none to show.
pub(crate) fn key_text(object: &dyn Object) -> Option<String> {
    let Peek::Struct(_) = object.peek() else { return None };
    let part = |part: &Value| part.to_string().replace('%', "%25").replace(',', "%2C");
    Some(match shown_key(object).as_deref() {
        Some([only]) => only.to_string(),
        Some(parts) => parts.iter().map(part).collect::<Vec<_>>().join(","),
        None => Sha256::digest(row_key(object))[..8].iter().map(|byte| format!("{byte:02x}")).collect(),
    })
}

/// A struct's key as a user reads it.
pub(crate) fn key_words(object: &dyn Object) -> Option<String> {
    Some(shown_key(object)?.iter().map(Value::to_string).collect::<Vec<_>>().join(", "))
}

fn shown_key(object: &dyn Object) -> Option<Vec<Value>> {
    let Peek::Struct(info) = object.peek() else { return None };
    object.assigned_key().filter(|_| !info.fields().iter().any(|field| field.key && field.secret))
}

/// Whether [`find_by_text`] can find it.
pub(crate) fn is_findable(object: &dyn Object) -> bool {
    matches!(object.peek(), Peek::Struct(info) if info.table.is_some()) && shown_key(object).is_some()
}

/// The entity with this [`key_text`], from the persistence context `unit`; null if there is none.
pub(crate) async fn find_by_text(
    contexts: &Contexts,
    unit: Option<&Name>,
    info: &TypeInfo,
    text: &str,
) -> Result<Value> {
    let length = info.fields().iter().filter(|field| field.key).count();
    let key: Vec<Value> = match length {
        1 => vec![text.into()],
        _ => text.split(',').map(|part| part.replace("%2C", ",").replace("%25", "%").into()).collect(),
    };
    if key.len() != length {
        return Ok(Value::Null);
    }
    match EntityManager::named(contexts, unit)?.find_dynamic(info.id, key).await {
        Err(error) if error.kind() == ErrorKind::Conversion => Ok(Value::Null),
        found => found,
    }
}

/// The names of the persistence contexts.
pub(crate) fn units(container: &Container) -> impl Iterator<Item = &Name> {
    container.of_type(TypeId::of::<ManagedPersistenceContext>()).iter()
}

/// The name in `name` or `#{name}`.
fn converter_name(container: &Container, written: &str) -> Name {
    container.full_name(&Name::new(written.trim_start_matches("#{").trim_end_matches('}').trim()))
}

/// Whether an input's `converter` names a converter of entities, or Seam's class of them.
pub(crate) fn is_converter(container: &Container, written: &str) -> bool {
    matches!(written, "org.jboss.seam.ui.EntityConverter" | "org.jboss.seam.ui.converter.EntityConverter")
        || container.of_type(TypeId::of::<EntityConverter>()).contains(&converter_name(container, written))
}

/// The persistence context of each converter and loader that names one.
pub(super) async fn read_units(contexts: &Contexts) -> Result<HashMap<Name, Name>, Problem> {
    let container = contexts.container();
    let named = |reference: &Expression| named_by(reference).filter(|name| !name.as_str().is_empty());
    let mut loaders = HashMap::new();
    for component in installed::<JpaEntityLoader>(contexts) {
        let unit = named(&configured::<JpaEntityLoader>(contexts, component).await?.entity_manager);
        let unit = unit.unwrap_or_else(|| Name::new("entityManager"));
        if units(container).all(|known| *known != unit) {
            let problem = Problem::error(format!("there is no persistence context `{unit}`")).at(&component.place);
            return Err(problem.with_hint(suggest(unit.as_str(), units(container))));
        }
        loaders.insert(component.name.clone(), unit);
    }
    let mut all = loaders.clone();
    for component in installed::<EntityConverter>(contexts) {
        let Some(loader) = named(&configured::<EntityConverter>(contexts, component).await?.entity_loader) else {
            continue;
        };
        let missing = || Problem::error(format!("`{loader}` is no `<ui:jpa-entity-loader>`")).at(&component.place);
        all.insert(component.name.clone(), loaders.get(&container.full_name(&loader)).ok_or_else(missing)?.clone());
    }
    Ok(all)
}

/// The persistence context of a converter's loader, or else of the default loader, if either names one.
pub(crate) fn unit_of(contexts: &Contexts, converter: Option<&str>) -> Result<Option<Name>> {
    let (container, databases) = (contexts.container(), contexts.container().services.get::<Databases>()?);
    let own = converter.and_then(|written| databases.loaders.get(&converter_name(container, written)));
    Ok(own.or_else(|| databases.loaders.get(LOADER)).cloned())
}
