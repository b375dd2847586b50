//! Makes entities of parsed files, and ties each to its parents and children.

use std::collections::HashMap;

use heck::ToSnakeCase;
use syn::ItemStruct;

use super::attributes::{Options, doc};
use super::source::{File, Link};
use super::{Child, Entity, Model, Name, Parent, field, humanise, identifier, label, singular};

pub fn model(files: &[File]) -> Model {
    let root = files.iter().filter(|file| file.module.is_empty());
    let exports: HashMap<_, _> = root.flat_map(|file| &file.exports).map(|(from, name)| (&**from, &**name)).collect();
    let (mut found, mut skipped) = (Vec::new(), Vec::new());
    for (file, item) in files.iter().filter_map(|file| Some((file, file.model.as_ref()?))) {
        match entity(file, item, exports.get(last_part(&file.module)).copied(), files) {
            Ok(entity) => found.push((entity, file)),
            Err(reason) => skipped.push(format!("{}: {reason}", file.path)),
        }
    }
    found.sort_by(|(a, _), (b, _)| a.name.pascal.cmp(&b.name.pascal));
    let (mut entities, files): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    let places: HashMap<_, _> = files.iter().enumerate().map(|(at, file)| (last_part(&file.module), at)).collect();
    for (own, file) in files.iter().enumerate() {
        let target = |link: &Link| link.module.as_deref().map_or(Some(own), |module| places.get(module).copied());
        let tied = |link| Some((target(link)?, parent(link, &entities[own], &entities[target(link)?], file)?));
        let parents: Vec<_> = file.links.iter().filter_map(tied).collect();
        entities[own].parents = parents.iter().map(|(_, parent)| parent.clone()).collect();
        for (target, parent) in &parents {
            let child = child(&entities[own], parent);
            entities[*target].children.push(child);
        }
        let entity = &mut entities[own];
        for field in &mut entity.fields {
            field.foreign = entity.parents.iter().any(|parent| parent.fields.contains(&field.name.snake));
        }
        let is_shown = |name: &&String| entity.field(name).is_some_and(|field| !field.secret);
        entity.label = file.labelled.iter().filter(is_shown).cloned().collect();
        if entity.label.is_empty() {
            let chosen = label::choose(&entity.name, &entity.fields);
            entity.label = chosen.fields().iter().map(|field| field.name.snake.clone()).collect();
        }
    }
    Model { entities, skipped }
}

fn last_part(module: &str) -> &str {
    module.rsplit("::").next().unwrap_or(module)
}

fn entity(file: &File, item: &ItemStruct, export: Option<&str>, files: &[File]) -> Result<Entity, &'static str> {
    let (options, reflect) = (Options::of(&item.attrs, "sea_orm"), Options::of(&item.attrs, "reflect"));
    let table = options.get("table_name").ok_or("its `Model` has no `#[sea_orm(table_name = \"…\")]`")?;
    if !Options::of(&item.attrs, "derive").has("Reflect") {
        return Err("its `Model` does not derive `Reflect`");
    }
    let fields = field::all(item, file, files)?;
    let snake = export.map_or_else(|| last_part(&file.module).to_owned(), ToSnakeCase::to_snake_case);
    let mut name = entity_name(&snake, table);
    if let Some(export) = export {
        // `Line2` is `line2` in snake case, but its module may be `line_2`.
        name = if name.is(last_part(&file.module)) { entity_name(last_part(&file.module), table) } else { name };
        name.pascal = export.to_owned();
    }
    Ok(Entity {
        name,
        module: file.module.clone(),
        exported: export.is_some(),
        table: table.to_owned(),
        schema: options.get("schema_name").map(str::to_owned),
        doc: doc(&item.attrs),
        read_only: reflect.has("read_only"),
        grants_access: item.fields.iter().flat_map(|field| &field.attrs).any(|it| it.path().is_ident("security")),
        keyless: reflect.has("read_only"),
        fields,
        parents: Vec::new(),
        children: Vec::new(),
        label: Vec::new(),
        has_label: file.methods.iter().any(|method| method == "label"),
    })
}

/// A name that was made from the table's keeps the table's words, with their accents and without a suffix.
pub fn entity_name(snake: &str, table: &str) -> Name {
    let words = singular(&humanise(table));
    let suffix = snake.strip_prefix(&identifier(&words, "table"));
    let is_listing = suffix == Some("_view") && words.ends_with(" list");
    if !(is_listing || matches!(suffix, Some("" | "_record"))) {
        return Name::new(snake);
    }
    // "Sales by store" and "Customer list" stand for all their rows already.
    let is_report = is_listing || words.contains(" by ") || words.contains(" per ");
    let name = Name::with_words(snake, words);
    if is_report { Name { plural: humanise(table), ..name } } else { name }
}

fn parent(link: &Link, own: &Entity, target: &Entity, file: &File) -> Option<Parent> {
    let found = |entity: &Entity, columns: &[String]| -> Option<Vec<String>> {
        let field = |column: &String| entity.fields.iter().find(|field| field.name.is(column));
        columns.iter().map(|column| Some(field(column)?.name.snake.clone())).collect()
    };
    let (fields, references) = (found(own, &link.from)?, found(target, &link.to)?);
    let getter = file.methods.iter().find(|method| Name::new(&link.name).is(method));
    let snake = getter.unwrap_or(&link.name);
    let words = match &fields[..] {
        _ if *snake == target.name.snake => target.name.words.clone(),
        [only] if only.starts_with(snake.as_str()) => without_id(&own.field(only)?.name.words).to_owned(),
        _ => humanise(snake),
    };
    (!fields.is_empty() && fields.len() == references.len()).then(|| Parent {
        name: Name::with_words(snake, words),
        entity: target.name.pascal.clone(),
        to_key: target.keys().map(|key| &key.name.snake).eq(&references),
        optional: fields.iter().any(|name| own.field(name).is_some_and(|field| field.optional)),
        has_getter: getter.is_some(),
        fields,
        references,
    })
}

/// "Artist id" is "Artist".
pub fn without_id(words: &str) -> &str {
    words.rsplit_once(' ').filter(|(_, last)| label::KEY_WORDS.contains(last)).map_or(words, |(before, _)| before)
}

/// The other direction of one of an entity's foreign keys.
pub fn child(entity: &Entity, parent: &Parent) -> Child {
    let alike = entity.parents.iter().filter(|other| other.entity == parent.entity).count();
    let is_only = alike == 1 && parent.entity != entity.name.pascal;
    let is_unique = matches!(&parent.fields[..], [only] if entity.field(only).is_some_and(|field| field.unique));
    let single = is_unique || entity.keys().all(|key| parent.fields.contains(&key.name.snake)) && !entity.keyless;
    let mut words = if single { entity.name.words.clone() } else { entity.name.plural.clone() };
    let mut snake =
        if single { entity.name.snake.clone() } else { identifier(&Name::new(&entity.name.snake).plural, "") };
    if !is_only {
        words = format!("{words} ({})", parent.name.words.to_lowercase());
        snake = format!("{snake}_by_{}", parent.name.snake);
    }
    Child {
        name: Name { plural: words.clone(), ..Name::with_words(&snake, words) },
        entity: entity.name.pascal.clone(),
        parent: parent.name.snake.clone(),
        single,
    }
}
