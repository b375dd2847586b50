//! The body of an entity's method `label`.

use crate::model::label::{Label, choose};
use crate::model::{Entity, Field, Kind, without_id};

/// An expression that is never empty, and reads no secret and no other table.
pub fn body(entity: &Entity) -> String {
    let keys: Vec<_> = entity.keys().collect();
    let (pattern, arguments) = by_key(entity, &keys);
    let by_key = format!("format!({pattern:?}, {arguments})");
    match choose(&entity.name, &entity.fields) {
        Label::Texts(fields) => by_texts(&fields, &by_key, &entity.name.words),
        Label::Key(_, None) => by_key,
        Label::Key(_, Some(more)) => {
            let (name, pattern) = (&more.name.snake, format!("{pattern} ({{}})"));
            let day = match more.kind {
                Kind::DateTime => ".date()",
                Kind::Timestamp => ".date_naive()",
                _ => "",
            };
            match more.optional {
                false => format!("format!({pattern:?}, {arguments}, self.{name}{day})"),
                true => format!(
                    "match self.{name} {{\nSome(date) => format!({pattern:?}, {arguments}, date{day}),\nNone => {by_key},\n}}"
                ),
            }
        }
    }
}

/// "Invoice 7", or "Playlist 1, track 5", as a pattern and its arguments.
fn by_key(entity: &Entity, keys: &[&Field]) -> (String, String) {
    let part = |(at, key): (usize, &&Field)| {
        let words =
            if keys.len() == 1 || key.name.snake == "id" { &entity.name.words } else { without_id(&key.name.words) };
        let words = if at == 0 { words.to_owned() } else { words.to_lowercase() };
        format!("{} {{}}", words.replace('{', "{{").replace('}', "}}"))
    };
    let arguments: Vec<_> = keys.iter().map(|key| format!("self.{}", key.name.snake)).collect();
    (keys.iter().enumerate().map(part).collect::<Vec<_>>().join(", "), arguments.join(", "))
}

fn by_texts(fields: &[&Field], by_key: &str, words: &str) -> String {
    let text = |field: &&Field| {
        format!("self.{}{}", field.name.snake, if field.optional { ".as_deref().unwrap_or_default()" } else { "" })
    };
    let joined = format!("format!(\"{{}} {{}}\", {})", fields.iter().map(text).collect::<Vec<_>>().join(", "));
    match fields {
        [only] if only.required => format!("{}.clone()", text(only)),
        [only] if only.key => {
            format!("if self.{0}.is_empty() {{ {words:?}.into() }} else {{ self.{0}.clone() }}", only.name.snake)
        }
        [only] => format!("match {}.trim() {{\n\"\" => {by_key},\ntext => text.to_owned(),\n}}", text(only)),
        _ if fields.iter().all(|field| field.required) => joined,
        _ => format!("let name = {joined};\nmatch name.trim() {{\n\"\" => {by_key},\nname => name.to_owned(),\n}}"),
    }
}
