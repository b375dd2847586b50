//! A field for each column: its name, its kind, and what its name and default imply.

use std::collections::HashSet;

use heck::ToUpperCamelCase;

use crate::model::label::KEY_WORDS;
use crate::model::{Field, Kind, Name, Variant, humanise, identifier, singular};
use crate::schema::catalogue::{Column, ForeignKey, Initial, Table};
use crate::schema::literal;
use crate::schema::names::{self, Names};

const SECRETS: [&str; 7] = ["password", "passwd", "pwd", "passphrase", "secret", "salt", "token"];
const SECRET_ENDINGS: [&str; 9] = [
    "password",
    "passwordsalt",
    "passwordhash",
    "passhash",
    "pwhash",
    "apikey",
    "privatekey",
    "accesskey",
    "sessionkey",
];
/// Last words that make a column be about a secret, and not the secret itself.
const HARMLESS: [&str; 9] = ["type", "kind", "name", "id", "at", "date", "expiry", "algorithm", "format"];
const VERSIONS: [&str; 7] =
    ["version", "lock_version", "row_version", "rowversion", "obj_version", "opt_lock", "optlock"];

pub fn all(table: &Table, entity: &Name) -> Vec<Field> {
    let mut names = Names::default();
    let wishes: Vec<_> = table.columns.iter().map(|column| wishes(column, table)).collect();
    // A column that needs no other name keeps its own, whichever comes first.
    let own = |(column, wishes): (&Column, &Vec<String>)| {
        let is_own = wishes[0] == column.name && names::is_free_for_field(&column.name) && names.is_free(&column.name);
        is_own.then(|| names.pick(wishes, |_| true))
    };
    let own: Vec<_> = table.columns.iter().zip(&wishes).map(own).collect();
    let snakes = own
        .into_iter()
        .zip(&wishes)
        .map(|(own, wishes)| own.unwrap_or_else(|| names.pick(wishes, names::is_free_for_field)));
    let mut fields: Vec<_> =
        table.columns.iter().zip(snakes).map(|(column, snake)| field(column, &snake, table)).collect();
    let mut types = Names::default();
    for (field, column) in fields.iter_mut().zip(&table.columns) {
        if let Some(variants) = variants(column).filter(|_| !field.secret) {
            let plain = identifier(&column.name, "column");
            let snake = types.pick(&[plain.clone(), format!("{}_{plain}_kind", entity.snake)], names::is_free_for_type);
            ["enum", "variant", "iter"].iter().for_each(|made| types.take(&format!("{snake}_{made}")));
            (field.rust, field.kind) = (snake.to_upper_camel_case(), Kind::Enum(variants));
        }
        if field.kind == Kind::Blob && !field.secret {
            field.content = Some(names.pick(&[format!("{}_content", field.name.snake)], |_| true));
        }
        settle_default(field, column, table);
    }
    if let Some(version) =
        fields.iter_mut().zip(&table.columns).find(|(field, column)| is_version(field, column, table))
    {
        version.0.version = true;
    }
    fields
}

fn wishes(column: &Column, table: &Table) -> Vec<String> {
    let plain = identifier(&column.name, "column");
    let alone = table.foreign_keys.iter().find(|key| key.columns == [column.name.as_str()]);
    let is_marked = plain.ends_with("id") || plain.rsplit('_').next().is_some_and(|last| KEY_WORDS.contains(&last));
    // Otherwise the getter is named after the parent, and the column keeps its name.
    let names_role = |key: &&ForeignKey| {
        identifier(&key.references[0], "id") != plain || Name::new(&plain).is(&singular(&humanise(&key.table)))
    };
    match alone.filter(|_| !is_marked).filter(names_role) {
        // The plain name goes to the getter: `reports_to` gives the employee, and `reports_to_id` holds the key.
        Some(key) => {
            vec![format!("{plain}_{}", if key.references[0].eq_ignore_ascii_case("code") { "code" } else { "id" })]
        }
        _ if names::is_free_for_field(&plain) => vec![plain],
        _ => vec![format!("{plain}_{}", if plain == "label" && column.rust == "String" { "text" } else { "value" })],
    }
}

fn field(column: &Column, snake: &str, table: &Table) -> Field {
    let key = table.key.contains(&column.name);
    let is_counted = key && table.key.len() == 1 && column.initial == Initial::Counter && column.is_integer();
    let foreign = table.is_foreign(&column.name);
    let words = humanise(&column.name);
    Field {
        name: if words.is_empty() { Name::new(snake) } else { Name::with_words(snake, words) },
        column: column.name.clone(),
        doc: column.comment.clone(),
        kind: Kind::of(column.rust),
        rust: column.rust.to_owned(),
        column_type: column.column_type.clone(),
        // SQLite counts any `INTEGER PRIMARY KEY`, but one that refers to a parent has to be given.
        generated: is_counted && !foreign || !key && (column.initial == Initial::Computed || column.is_always_counted),
        secret: !key && !column.ties_rows && is_secret(column),
        unique: !key && table.uniques.iter().any(|unique| *unique == [column.name.as_str()]),
        searchable: column.select_as.is_none() || column.save_as.as_deref() == Some("citext"),
        max_length: column.length,
        key,
        foreign,
        ..Field::default()
    }
}

/// Decides who gives the field its first value, and whether it may have none.
fn settle_default(field: &mut Field, column: &Column, table: &Table) {
    let is_blank = matches!(&column.initial, Initial::Literal(text) if text.is_empty() || text == "0");
    match &column.initial {
        _ if field.generated || field.foreign && (is_blank || field.key) => {}
        Initial::None => {}
        Initial::Literal(_) if field.key && is_blank => {}
        Initial::Literal(text) if literal::value(text, field).is_some() => field.preset = true,
        _ => field.defaulted = true,
    }
    let is_left_out = field.generated || field.defaulted;
    field.optional = !field.key && (column.nullable || is_left_out || field.kind == Kind::Blob);
    let may_be_empty = column.may_be_empty || field.preset && column.initial == Initial::Literal(String::new());
    field.required = !column.nullable && !is_left_out && !may_be_empty && !table.is_read_only;
}

pub fn is_secret(column: &Column) -> bool {
    let name = identifier(&column.name, "column");
    let words: Vec<_> = name.split('_').collect();
    let is_named = words.iter().any(|word| SECRETS.contains(word))
        || SECRET_ENDINGS.iter().any(|end| words.concat().ends_with(end));
    is_named && !words.last().is_some_and(|last| HARMLESS.contains(last)) && matches!(column.rust, "String" | "File")
}

/// A `version` that tells rows apart, as that of a document may, is the application's own data.
fn is_version(field: &Field, column: &Column, table: &Table) -> bool {
    let is_data = column.ties_rows || table.uniques.iter().any(|unique| unique.contains(&column.name));
    VERSIONS.contains(&&*field.name.snake) && field.kind == Kind::Integer && field.required && !is_data
}

/// The variants for a column's values, if an enum can stand for them.
fn variants(column: &Column) -> Option<Vec<Variant>> {
    // `DeriveActiveEnum` makes an identifier of each value in this way, and fails if two are the same.
    let derived = |value: &String| {
        let escaped = |(at, c): (usize, char)| match c.is_alphabetic() || at > 0 && c.is_numeric() {
            true => c.to_string(),
            false => format!("{:#X}", u32::from(c)),
        };
        value.chars().enumerate().map(escaped).collect::<String>().to_upper_camel_case()
    };
    let derived: HashSet<_> = column.values.iter().map(derived).filter(|name| name != "Self").collect();
    if column.values.is_empty() || column.rust != "String" || column.ties_rows || derived.len() < column.values.len() {
        return None;
    }
    let mut names = Names::default();
    let variant = |value: &String| {
        let spelt = value.replace('+', " plus ").replace('<', " below ").replace('>', " above ");
        let spelt = spelt.strip_suffix('-').map_or(spelt.clone(), |stem| format!("{stem} minus"));
        let plain = match spelt.trim().chars().next() {
            None => "blank".to_owned(),
            Some(first) if first.is_ascii_digit() => identifier(&format!("is {spelt}"), ""),
            Some(_) => identifier(&spelt, "other"),
        };
        let is_allowed = |name: &str| !["self", "err", "error", "iterator"].contains(&name);
        let name = names.pick(&[plain.clone(), format!("{plain}_value")], is_allowed).to_upper_camel_case();
        let label = match value.chars().any(char::is_uppercase) && !value.contains('_') {
            _ if value.trim().is_empty() => "(blank)".to_owned(),
            true => value.clone(),
            false => humanise(value),
        };
        Variant { name, value: value.clone(), label }
    };
    Some(column.values.iter().map(variant).collect())
}
