//! Data models: lists that a component publishes, of which a click selects one row.
//!
//! The variable holds the rows themselves. The selection is a second variable beside it, which
//! goes whenever the rows change.

use std::any::Any;

use foldhash::{HashMap, HashSet};

use super::spec::FieldSpec;
use super::{Call, Contexts, Scope};
use crate::diagnostic::Result;
use crate::el::{Operand, Origin};
use crate::reflect::{Name, Object, Step, Value};

fn selection_of(model: &Origin) -> Origin {
    Origin { context: model.context, name: model.name.under("seam.selection") }
}

fn home(call: &Call<'_>, name: &str, page_scope: bool) -> Option<Origin> {
    call.contexts.origin(if page_scope { Scope::Page } else { call.own_scope() }, Name::new(name)).ok()
}

/// Gives the selection fields the selected row, and a page model's field its rows.
pub(super) fn inject(call: &Call<'_>, instance: &mut Value) -> Result<()> {
    let fields = call.class.fields();
    for field in fields {
        let FieldSpec::Model { name, page_scope, reach, .. } = field else { continue };
        let Some(home) = home(call, name, *page_scope) else { continue };
        let rows = call.contexts.fetch(&home);
        let mut put = |reach: &super::spec::Reach<dyn Object>, value: Value| {
            let field = instance.object_mut().and_then(|object| reach(object as &mut dyn Any));
            field.map_or(Ok(()), |field| field.replace_with(value))
        };
        if *page_scope && !rows.is_null() {
            put(reach, rows.clone())?;
        }
        let position = call.contexts.fetch(&selection_of(&home));
        let step = match &position {
            Value::Int(index) => Step::Index(*index as usize),
            Value::Text(key) => Step::Key(key.clone()),
            _ => continue,
        };
        let Some(row) = rows.child(&step) else { continue };
        for field in fields {
            if let FieldSpec::Selection { model, index, reach, .. } = field
                && model.is_none_or(|model| Name::new(model) == home.name)
            {
                put(reach, if *index { position.clone() } else { row.snapshot() })?;
            }
        }
    }
    Ok(())
}

pub(super) async fn outject(call: &Call<'_>, instance: &Value, mutated: bool) -> Result<()> {
    let Value::Object(object) = instance else { return Ok(()) };
    for field in call.class.fields() {
        let FieldSpec::Model { name, page_scope, read, .. } = field else { continue };
        let Some(home) = home(call, name, *page_scope) else { continue };
        let published = call.contexts.fetch(&home);
        if !mutated && !published.is_null() {
            continue;
        }
        let rows = read(&**object as &dyn Any).map(Object::snapshot).unwrap_or_default();
        if rows != published {
            call.contexts.bind(&home, rows).await?;
            let selection = selection_of(&home);
            if !call.contexts.fetch(&selection).is_null() {
                call.contexts.bind(&selection, Value::Null).await?;
            }
        }
    }
    Ok(())
}

/// The application's data models, so that no request has to search its components.
#[derive(Default)]
pub(super) struct Models {
    /// Those whose component asks for the selected row.
    selectable: HashSet<Name>,
    /// Each with its component, under its own name and under the component's.
    by_variable: HashMap<Name, Vec<(Name, &'static FieldSpec)>>,
}

impl super::Container {
    pub(super) fn index_models(&self) -> Models {
        let mut models = Models::default();
        for component in self.components() {
            for field in component.spec.fields {
                let FieldSpec::Model { name, .. } = field else { continue };
                let variable = Name::new(name);
                let is_meant = |model: &Option<&str>| model.is_none_or(|model| Name::new(model) == variable);
                let asks = |field: &FieldSpec| matches!(field, FieldSpec::Selection { model, .. } if is_meant(model));
                models.selectable.extend(component.spec.fields.iter().any(asks).then(|| variable.clone()));
                for name in [variable, component.name.clone()] {
                    models.by_variable.entry(name).or_default().push((component.name.clone(), field));
                }
            }
        }
        models
    }

    /// Whether the variable is a data model whose component asks for the selected row.
    pub(crate) fn is_selectable(&self, variable: &Name) -> bool {
        self.models.selectable.contains(variable)
    }
}

impl Contexts {
    /// After a part of a variable has changed: a data model's rows are both a variable and a field
    /// of its component, and a change to either must reach the other.
    pub(super) async fn keep_models_in_step(&self, changed: &Origin) -> Result<()> {
        let concerned = self.container().models.by_variable.get(&changed.name).into_iter().flatten();
        for (component, field) in concerned.filter_map(|(name, field)| Some((self.container().component(name)?, field)))
        {
            let FieldSpec::Model { name, page_scope, read, reach, .. } = field else { continue };
            let model = self.origin(if *page_scope { Scope::Page } else { component.scope }, Name::new(name));
            let (Ok(model), Ok(owner)) = (model, self.origin(component.scope, component.name.clone())) else {
                continue;
            };
            if (model != *changed && owner != *changed) || self.fetch(&model).is_null() || self.fetch(&owner).is_null()
            {
                continue;
            }
            if model == *changed {
                self.check_not_held(&owner)?;
                let _claim = self.claim(&owner, true).await?;
                let mut instance = self.fetch(&owner);
                if let Some(rows) = instance.object_mut().and_then(|object| reach(object as &mut dyn Any)) {
                    rows.replace_with(self.fetch(&model))?;
                    self.store(&owner, instance);
                }
            } else if let Value::Object(instance) = self.fetch(&owner)
                && let Some(rows) = read(&*instance as &dyn Any).map(Object::snapshot)
                && rows != self.fetch(&model)
                && (!*page_scope || !rows.is_null())
            {
                self.bind(&model, rows).await?;
            }
        }
        Ok(())
    }

    /// Selects a row, if it is a row of a data model.
    pub(crate) async fn select(&self, row: &Operand) -> Result<()> {
        let (Some(model), [step]) = (&row.origin, row.path.as_slice()) else { return Ok(()) };
        if !self.container().is_selectable(&model.name) {
            return Ok(());
        }
        let position = match step {
            Step::Key(key) => Value::Text(key.clone()),
            Step::Index(index) | Step::Field(index) => (*index).into(),
        };
        self.bind(&selection_of(model), position).await
    }
}
