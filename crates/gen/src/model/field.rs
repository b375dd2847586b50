//! The columns of a model, from its fields and their attributes.

use syn::ext::IdentExt;
use syn::{ItemStruct, Type, Visibility};

use super::attributes::{Options, argument, doc, segments, type_name};
use super::source::File;
use super::{Field, Kind, Name};

/// Types of PostgreSQL that are read as text, and can be sorted as they are.
const ORDERED: [&str; 7] = ["bpchar", "citext", "inet", "cidr", "interval", "macaddr", "time with time zone"];

/// The fields that pages can reach, or why there can be no pages.
pub fn all(item: &ItemStruct, file: &File, files: &[File]) -> Result<Vec<Field>, &'static str> {
    let model = Options::of(&item.attrs, "sea_orm");
    let is_key = |field: &&syn::Field| Options::of(&field.attrs, "sea_orm").has("primary_key");
    let keys = item.fields.iter().filter(is_key).count();
    let fields: Vec<_> = item.fields.iter().filter_map(|field| read(field, &model, keys, file, files)).collect();
    match fields.iter().filter(|field| field.key && !field.secret).count() {
        _ if keys == 0 => Err("its `Model` has no `#[sea_orm(primary_key)]`"),
        shown if shown < keys => Err("its key is not `pub`, or is skipped or secret"),
        _ => Ok(fields),
    }
}

fn read(field: &syn::Field, model: &Options, keys: usize, file: &File, files: &[File]) -> Option<Field> {
    let [orm, reflect, rules] = ["sea_orm", "reflect", "constraint"].map(|name| Options::of(&field.attrs, name));
    let outer = segments(&field.ty).pop().unwrap_or_default();
    let is_column =
        (!orm.has("ignore") || reflect.has("blob")) && !["HasOne", "HasMany", "BelongsTo"].contains(&&*outer);
    if !is_column || reflect.has("skip") || !matches!(field.vis, Visibility::Public(_)) {
        return None;
    }
    let snake = field.ident.as_ref()?.unraw().to_string();
    let mut name =
        reflect.get("label").map_or_else(|| Name::new(&snake), |words| Name::with_words(&snake, words.into()));
    if let Some(variant) = orm.get("enum_name") {
        name.pascal = variant.to_owned();
    }
    let optional = outer == "Option";
    let (kind, rust) = kind(argument(&field.ty).filter(|_| optional).unwrap_or(&field.ty), file, files);
    let (key, secret) = (orm.has("primary_key"), reflect.has("secret"));
    let is_counted = key && keys == 1 && kind == Kind::Integer && orm.get("auto_increment") != Some("false");
    let cast = orm.get("save_as").filter(|_| kind == Kind::Text);
    let is_json = orm.get("column_type").is_some_and(|ty| ty.starts_with("Json"));
    let is_plain = !secret && !is_json && !matches!(kind, Kind::Blob | Kind::Other);
    let bound = |side: &str| rules.get(side).or(rules.get(&format!("range.{side}"))).map(str::to_owned);
    let content = format!("{snake}_content");
    Some(Field {
        column: (orm.get("column_name").or(reflect.get("blob")))
            .map_or_else(|| column_name(&name, model.get("rename_all")), str::to_owned),
        doc: doc(&field.attrs),
        column_type: orm.get("column_type").map(str::to_owned),
        required: rules.has("not_null") || !optional && kind != Kind::Text,
        generated: is_counted || reflect.has("generated") || reflect.has("read_only"),
        defaulted: reflect.has("default"),
        preset: orm.has("default_value") || file.preset.contains(&snake),
        version: reflect.has("version"),
        unique: orm.has("unique"),
        email: rules.has("email"),
        foreign: false,
        searchable: is_plain && kind == Kind::Text && cast.is_none_or(|cast| ORDERED[..2].contains(&cast)),
        sortable: is_plain && (key || cast.is_none_or(|cast| ORDERED.contains(&cast))),
        max_length: rules.get("length.max").and_then(|most| most.replace('_', "").parse().ok()),
        min: bound("min"),
        max: bound("max"),
        scale: orm.get("column_type").filter(|_| kind == Kind::Decimal).and_then(scale),
        content: file.methods.contains(&content).then_some(content),
        name,
        kind,
        rust,
        optional,
        key,
        secret,
    })
}

fn column_name(name: &Name, rename_all: Option<&str>) -> String {
    match rename_all {
        Some("camelCase") => name.camel.clone(),
        Some("PascalCase") => name.pascal.clone(),
        Some("SCREAMING_SNAKE_CASE") => name.snake.to_uppercase(),
        Some("lowercase") => name.pascal.to_lowercase(),
        Some("UPPERCASE") => name.pascal.to_uppercase(),
        _ => name.snake.clone(),
    }
}

/// The 2 of `Decimal(Some((10, 2)))`.
fn scale(column_type: &str) -> Option<u32> {
    column_type.split_once(',')?.1.trim_matches([' ', ')']).parse().ok()
}

fn kind(ty: &Type, file: &File, files: &[File]) -> (Kind, String) {
    let name = type_name(ty);
    let path = segments(ty);
    let named = path.iter().rev().nth(1).and_then(|module| files.iter().find(|file| file.module == *module));
    let declared = |file: &File| {
        let (_, variants) = file.enums.iter().find(|(known, _)| *known == name)?;
        let path = ["crate::entities", &file.module, &name].into_iter().filter(|part| !part.is_empty());
        Some((Kind::Enum(variants.clone()), path.collect::<Vec<_>>().join("::")))
    };
    let rust = match Kind::of(&name) {
        Kind::Other => {
            return named.into_iter().chain([file]).chain(files).find_map(declared).unwrap_or((Kind::Other, name));
        }
        Kind::Date => "Date",
        Kind::Time => "Time",
        Kind::DateTime => "DateTime",
        Kind::Timestamp if name.contains("Utc") => "DateTimeUtc",
        Kind::Timestamp => "DateTimeWithTimeZone",
        _ => &name,
    };
    (Kind::of(&name), rust.to_owned())
}
