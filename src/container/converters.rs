//! The components marked `converter` or `validator`, by id and by the type they are the default for.

use std::mem::discriminant;

use super::spec::Marker;
use super::{Component, Container};
use crate::diagnostic::{Problem, Problems};
use crate::el::Expression;
use crate::reflect::{Name, Type};

/// Each role, with the methods of one argument that it needs.
const ROLES: [(&str, &[&str]); 2] = [("converter", &["as_object", "as_string"]), ("validator", &["validate"])];

#[derive(Default)]
pub(super) struct Converters {
    /// The role, the id and the component.
    ids: Vec<(&'static str, Name, Name)>,
    /// The type, the component, and the expression that gives it.
    defaults: Vec<(Type, Name, Expression)>,
}

fn same_type(a: Type, b: Type) -> bool {
    discriminant(&a.present()) == discriminant(&b.present()) && a.info().map(|a| a.id) == b.info().map(|b| b.id)
}

impl Container {
    /// The component that is the `converter` or `validator` with this id, or else has this name.
    pub fn serving(&self, role: &str, id: &str) -> Option<&Component> {
        let id = Name::new(id);
        let found = self.converters.ids.iter().find(|(known, other, _)| *known == role && *other == id);
        self.component(&found.map_or_else(|| self.full_name(&id), |(.., component)| component.clone()))
    }

    /// The ids that the converters or the validators have been given.
    pub fn ids_of(&self, role: &str) -> impl Iterator<Item = &Name> {
        self.converters.ids.iter().filter(move |(known, ..)| *known == role).map(|(_, id, _)| id)
    }

    /// Whether it has any method of a `converter` or `validator`, or stands for a value that may have.
    pub fn may_serve(&self, component: &Component, role: &str) -> bool {
        let unwraps = self.classes.get(&component.info.id).is_some_and(|class| class.marked("unwrap").is_some());
        unwraps || self.serves(component, role)
    }

    /// The ids and names by which the converters or the validators are found, each name at its shortest.
    pub fn names_of(&self, role: &str) -> Vec<String> {
        let serving = self.components().filter(|component| self.serves(component, role));
        let shortest = |name: &Name| {
            let last = name.as_str().rsplit('.').next().map(Name::new);
            last.filter(|last| self.full_name(last) == *name).unwrap_or_else(|| name.clone()).to_string()
        };
        serving.map(|component| shortest(&component.name)).chain(self.ids_of(role).map(Name::to_string)).collect()
    }

    fn serves(&self, component: &Component, role: &str) -> bool {
        let mut methods = ROLES.iter().filter(|(known, _)| *known == role).flat_map(|(_, methods)| *methods);
        let class = self.classes.get(&component.info.id);
        class.is_some_and(|class| methods.any(|method| class.methods.contains_key(&Name::new(method))))
    }

    /// Gives the converter for values of a type, where none is named.
    pub fn default_converter(&self, ty: Type) -> Option<&Expression> {
        self.converters.defaults.iter().find(|(other, ..)| same_type(*other, ty)).map(|(.., converter)| converter)
    }

    pub(super) fn index_converters(&self, problems: &mut Problems) -> Converters {
        let mut converters = Converters::default();
        let mut components: Vec<_> = self.components().filter(|component| !component.is_role).collect();
        // So that the application's converter for a type is found before a built-in one.
        components.sort_by_key(|component| component.precedence == 0);
        for component in components {
            for (role, methods) in ROLES {
                let Some(marker) = Marker::find(component.spec.markers, role) else { continue };
                let added = self
                    .check_methods(component, role, methods)
                    .and_then(|()| self.add_id(&mut converters, component, marker))
                    .and_then(|()| self.add_default(&mut converters, component, marker));
                problems.keep(added.map_err(|problem| problem.at(&marker.place)));
            }
        }
        converters
    }

    fn check_methods(&self, component: &Component, role: &str, methods: &[&str]) -> Result<(), Problem> {
        let class = self.classes.get(&component.info.id);
        let has = |name: &str| {
            class.and_then(|class| class.methods.get(&Name::new(name))).is_some_and(|it| it.signature.takes.len() == 1)
        };
        methods.iter().find(|name| !has(name)).map_or(Ok(()), |missing| {
            let problem = Problem::error(format!("the {role} `{}` has no method `{missing}`", component.name));
            Err(problem.with_hint(format!("add `pub fn {missing}`, with one argument, to its `#[methods]` block")))
        })
    }

    fn add_id(&self, converters: &mut Converters, component: &Component, marker: &Marker) -> Result<(), Problem> {
        let Some(id) = marker.get("id").map(Name::new) else { return Ok(()) };
        if let Some((.., rival)) = converters.ids.iter().find(|(role, other, _)| *role == marker.name && *other == id) {
            return self.refuse_rival(component, rival, &format!("the {} `{id}`", marker.name));
        }
        converters.ids.push((marker.name, id, component.name.clone()));
        Ok(())
    }

    fn add_default(&self, converters: &mut Converters, component: &Component, marker: &Marker) -> Result<(), Problem> {
        let Some(ty) = component.spec.converts.filter(|_| marker.name == "converter").map(|ty| ty().present()) else {
            return Ok(());
        };
        // A value does not tell which of these types it came from, so it could not be written back.
        if matches!(ty, Type::Any | Type::Text | Type::Int { .. } | Type::Float | Type::List(_) | Type::Map(_)) {
            let problem = Problem::error("text, primitive numbers and collections cannot have a default converter");
            return Err(
                problem.with_hint("wrap the value in a type of your own, or name the converter where it is used")
            );
        }
        let is_built_in = component.precedence == 0;
        match converters.defaults.iter().find(|(other, ..)| same_type(*other, ty)) {
            Some((_, rival, _)) if !is_built_in => return self.refuse_rival(component, rival, "one type's converter"),
            // A built-in converter takes a type over only once it is configured.
            None if !is_built_in || !component.properties.is_empty() => {
                let expression = Expression::parse(&format!("#{{{}}}", component.name), &marker.place)?;
                converters.defaults.push((ty, component.name.clone(), expression));
            }
            _ => {}
        }
        Ok(())
    }

    /// Of one type that is installed under several names, the first serves.
    fn refuse_rival(&self, component: &Component, rival: &Name, what: &str) -> Result<(), Problem> {
        match self.component(rival).is_some_and(|rival| rival.info.id == component.info.id) {
            true => Ok(()),
            false => Err(Problem::error(format!("`{}` and `{rival}` are both {what}", component.name))),
        }
    }
}
