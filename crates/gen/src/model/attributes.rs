//! The options in attributes such as `#[sea_orm(…)]`, and the names of types, as plain text.

use syn::buffer::Cursor;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Expr, GenericArgument, Lit, Meta, PathArguments, Type};

/// Every option of one name of attribute. One inside another is `length.max`.
#[derive(Default)]
pub struct Options(Vec<(String, String)>);

impl Options {
    pub fn of(attributes: &[Attribute], name: &str) -> Self {
        let mut options = Self::default();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident(name)) {
            // What is not a list is the compiler's to report.
            let _ = attribute.parse_args_with(|input: ParseStream| {
                options.read(input.cursor(), "");
                skip_all(input)
            });
        }
        options
    }

    fn read(&mut self, mut cursor: Cursor, prefix: &str) {
        let (mut key, mut value) = (String::new(), None::<String>);
        loop {
            let next = cursor.token_tree();
            let token = next.as_ref().map_or_else(|| ",".to_owned(), |(token, _)| token.to_string());
            match (&mut value, cursor.any_group()) {
                _ if token == "," => {
                    self.0.push((format!("{prefix}{}", std::mem::take(&mut key)), value.take().unwrap_or_default()))
                }
                (Some(value), _) => {
                    value.push_str(&syn::parse_str::<syn::LitStr>(&token).map_or(token, |text| text.value()))
                }
                (None, Some((inside, ..))) => self.read(inside, &format!("{prefix}{key}.")),
                (None, None) if token == "=" => value = Some(String::new()),
                // Of a path, only the last part counts.
                (None, None) => key = token,
            }
            let Some((_, rest)) = next else { return };
            cursor = rest;
        }
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(known, _)| known == key).map(|(_, value)| value.as_str())
    }

    /// Whether it is given, and not as `false`.
    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| value != "false")
    }
}

fn skip_all(input: ParseStream) -> syn::Result<()> {
    input.step(|cursor| {
        let mut rest = *cursor;
        while let Some((_, next)) = rest.token_tree() {
            rest = next;
        }
        Ok(((), rest))
    })
}

/// The text of the doc comments, on one line.
pub fn doc(attributes: &[Attribute]) -> String {
    let line = |attribute: &Attribute| match &attribute.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
            Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value().trim().to_owned()),
            _ => None,
        },
        _ => None,
    };
    attributes.iter().filter_map(line).collect::<Vec<_>>().join(" ")
}

/// A type without the modules in it: `std::vec::Vec<u8>` is `Vec<u8>`.
pub fn type_name(ty: &Type) -> String {
    let Some(last) = segments(ty).pop() else { return String::new() };
    match argument(ty) {
        Some(inner) => format!("{last}<{}>", type_name(inner)),
        None => last,
    }
}

/// The parts of a type's path.
pub fn segments(ty: &Type) -> Vec<String> {
    let Type::Path(path) = ty else { return Vec::new() };
    path.path.segments.iter().map(|segment| segment.ident.to_string()).collect()
}

/// The `T` of `Outer<T>`.
pub fn argument(ty: &Type) -> Option<&Type> {
    let Type::Path(path) = ty else { return None };
    let PathArguments::AngleBracketed(arguments) = &path.path.segments.last()?.arguments else { return None };
    match arguments.args.first()? {
        GenericArgument::Type(inner) => Some(inner),
        _ => None,
    }
}

/// The members of `self` that the function with this name mentions, in order.
pub fn members_in(source: &str, function: &str) -> Vec<String> {
    let mut found = Vec::new();
    let _ = (|input: ParseStream| {
        scan(input.cursor(), function, false, &mut found);
        skip_all(input)
    })
    .parse_str(source);
    found
}

fn scan(mut cursor: Cursor, function: &str, is_inside: bool, found: &mut Vec<String>) {
    let (mut before, mut awaits_body) = ([String::new(), String::new()], false);
    while let Some((token, rest)) = cursor.token_tree() {
        let mut text = String::new();
        if let Some((inside, delimiter, ..)) = cursor.any_group() {
            let is_body = awaits_body && format!("{delimiter:?}") == "Brace";
            awaits_body &= !is_body;
            scan(inside, function, is_inside || is_body, found);
        } else {
            text = token.to_string();
            awaits_body |= before[1] == "fn" && text == function;
            if is_inside && before == ["self", "."] && !found.contains(&text) {
                found.push(text.clone());
            }
        }
        before = [std::mem::take(&mut before[1]), text];
        cursor = rest;
    }
}
