//! What every Home keeps and offers, for any entity, and its element in `components.xml`.
//!
//! The methods here are what a component inherits. Their work is in [`Keeper`].

use std::any::{Any, TypeId};

use super::id::{Id, key_fields};
use super::keeper::Keeper;
use super::writes::Verb;
use crate::container::{Base, BaseSpec, Contexts, Extensible, Preparation, Scope, Use};
use crate::data::components::{is_persistence_context, named_by};
use crate::data::table::Table;
use crate::diagnostic::{Problem, Result};
use crate::el::{Expression, Target};
use crate::reflect::{Reflect, Row, RowKey, Type, Value, stored};
use crate::{component, methods};

#[component(scope = conversation, precedence = built_in, installed = false)]
#[derive(Default)]
pub(crate) struct HomeState {
    #[serde(skip)]
    pub entity_class: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub entity_manager: Option<Expression>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub new_instance: Option<Expression>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub created_message: Option<Expression>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub updated_message: Option<Expression>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deleted_message: Option<Expression>,
    #[serde(with = "stored")]
    pub id: Id,
    /// Null until it is wanted.
    #[serde(with = "stored")]
    pub instance: Value,
    /// The id that the instance is for. A form can change a part of `id` without any method running.
    #[serde(with = "stored")]
    pub(super) instance_id: Id,
    /// The key of the instance's row, while it is managed.
    #[serde(with = "stored")]
    pub(super) row: Id,
    /// That row as it was last read, if the Home is somewhere that no persistence context remembers it for.
    #[serde(default, with = "stored")]
    pub(super) read: Value,
}

#[methods(no_handle)]
impl HomeState {
    pub async fn id(&self, base: Use<Base>) -> Result<RowKey> {
        Ok(RowKey(match Keeper::of(&base)?.state().await?.id.clone() {
            Id::Whole(whole) => whole,
            Id::Parts(_) => base.lend("id").await?,
        }))
    }

    pub async fn set_id(&self, id: Value, base: Use<Base>) -> Result<()> {
        Keeper::of(&base)?.set_id(id.to()?).await
    }

    pub async fn is_id_defined(&self, base: Use<Base>) -> Result<bool> {
        Ok(Keeper::of(&base)?.state().await?.id.is_defined())
    }

    pub async fn instance(&self, base: Use<Base>) -> Result<Row> {
        Keeper::of(&base)?.resolved().await?;
        base.lend("instance").await.map(Row)
    }

    pub async fn set_instance(&self, instance: Value, base: Use<Base>) -> Result<()> {
        Keeper::of(&base)?.set_instance(instance).await
    }

    pub async fn clear_instance(&self, base: Use<Base>) -> Result<()> {
        Keeper::of(&base)?.set_instance(Value::Null).await
    }

    pub async fn is_managed(&self, base: Use<Base>) -> Result<bool> {
        Ok(Keeper::of(&base)?.resolved().await?.row.is_defined())
    }

    pub async fn persist(&self, base: Use<Base>) -> Result<&'static str> {
        Keeper::of(&base)?.write(Verb::Create).await?;
        Ok("persisted")
    }

    pub async fn update(&self, base: Use<Base>) -> Result<&'static str> {
        Keeper::of(&base)?.write(Verb::Update).await?;
        Ok("updated")
    }

    pub async fn remove(&self, base: Use<Base>) -> Result<&'static str> {
        Keeper::of(&base)?.write(Verb::Delete).await?;
        Ok("removed")
    }

    pub async fn refresh(&self, base: Use<Base>) -> Result<()> {
        Keeper::of(&base)?.read_again(false).await
    }

    pub async fn rebase(&self, base: Use<Base>) -> Result<()> {
        Keeper::of(&base)?.read_again(true).await
    }

    pub async fn create_instance(&self, base: Use<Base>) -> Result<Row> {
        Keeper::of(&base)?.create().await.map(Row)
    }

    pub async fn load_instance(&self, base: Use<Base>) -> Result<Row> {
        Keeper::of(&base)?.load().await.map(Row)
    }

    pub async fn handle_not_found(&self, base: Use<Base>) -> Result<Row> {
        Err(Keeper::of(&base)?.not_found().await?)
    }

    pub async fn created_message(&self, base: Use<Base>) -> Result<String> {
        Keeper::of(&base)?.message(Verb::Create).await
    }

    pub async fn updated_message(&self, base: Use<Base>) -> Result<String> {
        Keeper::of(&base)?.message(Verb::Update).await
    }

    pub async fn deleted_message(&self, base: Use<Base>) -> Result<String> {
        Keeper::of(&base)?.message(Verb::Delete).await
    }
}

/// Whether the target is a Home's id, or a part of one.
pub(crate) fn is_id_of_home(contexts: &Contexts, target: &Target) -> bool {
    match target {
        Target::Part { base, .. } => (base.object() as &dyn Any).is::<Id>(),
        Target::Setter { base, method, .. } => {
            let component = base.origin.as_ref().and_then(|origin| contexts.container().component(&origin.name));
            let state = component.and_then(|component| component.base.as_ref()).map(|base| base.state.info.id);
            method.as_str() == "setId" && state == Some(TypeId::of::<HomeState>())
        }
        Target::Variable { .. } => false,
    }
}

pub(super) const fn spec(entity: Option<fn() -> Type>) -> BaseSpec {
    BaseSpec { state: HomeState::reflected_type, entity, prepare }
}

/// `<framework:entity-home>`.
#[component(name = "seam.framework.entityHome", scope = conversation, precedence = built_in, installed = false)]
#[derive(Default)]
struct EntityHome {
    #[extends]
    home: AnyHome,
}

#[derive(Clone, Default)]
struct AnyHome(Base);

impl Extensible for AnyHome {
    const SPEC: BaseSpec = spec(None);

    fn base_mut(&mut self) -> &mut Base {
        &mut self.0
    }
}

fn prepare(it: &mut Preparation<'_>) -> Result<(), Problem> {
    let (name, own) = (it.name, it.configured.clone().to::<HomeState>().unwrap_or_default());
    let state = it.state;
    let at = |property| move |problem| state.place_of(property).into_iter().fold(problem, Problem::at);
    if it.state.place_of("instance").is_some() {
        let problem = Problem::error("a Home's `instance` cannot be configured");
        return Err(at("instance")(problem.with_hint("set `id`, or `new-instance`")));
    }
    if own.entity_class.is_none() && it.entity.is_none() {
        let problem = Problem::error(format!("`{name}` does not say which entity it is the Home of"));
        return Err(problem.with_hint("add `entity-class=\"…\"`, with the entity's name"));
    }
    if !it.container.has_application() {
        return Ok(());
    }
    if own.new_instance.as_ref().is_some_and(|given| given.node().is_none()) {
        let problem = Problem::error("`new-instance` must be one expression");
        return Err(at("new-instance")(problem.with_hint("write `new-instance=\"#{newAlbum}\"`")));
    }
    if state.scope == Scope::Application {
        let warning = Problem::warning(format!("all users share the id of `{name}`, and what they type into it"));
        it.problems.push(warning.at(&state.place).with_hint("leave a Home in the conversation scope"));
    }
    let named = own.entity_class.map(|class| Table::named(&class, it.container).map_err(at("entity-class")));
    let (named, declared) = (named.transpose()?, it.entity.and_then(|entity| Table::of_type(entity.info()?.id)));
    let Some((table, info)) = declared.or(named).and_then(|table| Some((table, table.ty.info()?))) else {
        return Ok(());
    };
    it.entity = Some(table.ty);
    if let Some(other) = named.filter(|named| !std::ptr::eq(*named, table)) {
        let what = format!("`{name}` is the Home of `{}`, not of `{}`", table.label(), other.label());
        return Err(at("entity-class")(Problem::error(what).with_hint("remove `entity-class`")));
    }
    if key_fields(info).count() != table.key.len() {
        let what = format!("`{name}` cannot reach the key of `{}`", table.label());
        return Err(Problem::error(what).with_hint("make the fields of the primary key `pub`"));
    }
    if it.state.scope.is_stored() && (info.codec)().is_none() {
        let what = format!("`{name}` cannot keep {} in the {} scope", info.with_article(), it.state.scope);
        return Err(Problem::error(what).with_hint("derive `Serialize` and `Deserialize` for the entity"));
    }
    let Some(manager) = own.entity_manager else { return Ok(()) };
    let found = named_by(&manager).and_then(|name| it.container.component(&name));
    if found.is_none_or(|found| !is_persistence_context(found)) {
        let problem = Problem::error(format!("there is no persistence context `{manager}`"));
        let hint = "declare it with `<persistence:managed-persistence-context>`";
        return Err(at("entity-manager")(problem.with_hint(hint)));
    }
    Ok(())
}
