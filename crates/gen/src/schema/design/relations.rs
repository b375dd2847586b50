//! Names each foreign key in both of its directions.

use std::collections::HashMap;

use super::keys::target_of;
use super::{Draft, place};
use crate::model::label::KEY_WORDS;
use crate::model::{self, Child, Entity, Name, Parent, identifier};
use crate::schema::catalogue::ForeignKey;
use crate::schema::names::{self, Names};

pub fn tie(drafts: &mut [Draft], kept: &[&Entity]) {
    let all = kept.iter().copied().chain(drafts.iter().map(|draft| &draft.entity));
    let targets: HashMap<_, _> = all.map(|entity| (place(entity), entity)).collect();
    let parents: Vec<_> =
        drafts.iter().map(|draft| parents(draft, |key| targets.get(&target_of(key)).copied())).collect();
    for (draft, parents) in drafts.iter_mut().zip(parents) {
        draft.entity.parents = parents;
    }
    let mut all: Vec<_> = kept.iter().copied().chain(drafts.iter().map(|draft| &draft.entity)).collect();
    all.sort_by_key(|entity| &entity.name.pascal);
    let mut children = HashMap::<String, Vec<Child>>::new();
    for (entity, parent) in all.iter().flat_map(|entity| entity.parents.iter().map(move |parent| (entity, parent))) {
        children.entry(parent.entity.clone()).or_default().push(model::child(entity, parent));
    }
    for Draft { entity, .. } in drafts {
        let mut variants = Names::default();
        entity.parents.iter().for_each(|parent| variants.take(&parent.name.snake));
        entity.children = children.remove(&entity.name.pascal).unwrap_or_default();
        for child in &mut entity.children {
            let wishes = [child.name.snake.clone(), format!("{}_by_{}", child.name.snake, child.parent)];
            child.name = Name::new(&variants.pick(&wishes, names::is_free_for_field));
        }
    }
}

fn parents<'a>(draft: &Draft, target: impl Fn(&ForeignKey) -> Option<&'a Entity>) -> Vec<Parent> {
    let mut members = Names::default();
    for field in &draft.entity.fields {
        members.take(&field.name.snake);
        field.content.iter().for_each(|getter| members.take(getter));
    }
    let fields = |entity: &Entity, columns: &[String]| -> Option<Vec<String>> {
        let field = |column: &String| entity.fields.iter().find(|field| field.column == *column);
        columns.iter().map(|column| Some(field(column)?.name.snake.clone())).collect()
    };
    let parent = |key: &ForeignKey| {
        let target = target(key)?;
        let (own, references) = (fields(&draft.entity, &key.columns)?, fields(target, &key.references)?);
        let wishes = wishes(&own, &references, &draft.entity, target);
        Some(Parent {
            name: Name::new(&members.pick(&wishes, names::is_free_for_getter)),
            entity: target.name.pascal.clone(),
            to_key: target.keys().map(|key| &key.name.snake).eq(&references),
            optional: own.iter().any(|name| draft.entity.field(name).is_some_and(|field| field.optional)),
            has_getter: true,
            fields: own,
            references,
        })
    };
    draft.table.foreign_keys.iter().filter_map(parent).collect()
}

/// The role that the columns name, if they name one, and else the parent's own name.
fn wishes(own: &[String], references: &[String], entity: &Entity, target: &Entity) -> Vec<String> {
    let thing = if target.name == entity.name { "parent" } else { &target.name.snake };
    let first = own.iter().zip(references).find(|(own, far)| own != far);
    let role = first.and_then(|(field, far)| match own.len() {
        1 => KEY_WORDS
            .iter()
            .find_map(|word| field.strip_suffix(&format!("_{word}")))
            .or(field.strip_suffix("id"))
            .map(str::to_owned),
        _ => field.strip_suffix(&format!("_{far}")).filter(|_| far != "id").map(|role| format!("{role}_{thing}")),
    });
    match role.filter(|role| !role.is_empty()).map(|role| identifier(&role, "parent")) {
        Some(role) => vec![role.clone(), format!("{role}_{}", target.name.snake)],
        None => vec![thing.to_owned(), format!("{thing}_record")],
    }
}
