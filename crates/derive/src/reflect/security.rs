//! `#[security(…)]`: what an entity and its columns mean to the stores of users and permissions.
//!
//! Only the spelling is checked here. Which marks an entity needs depends on its part in
//! `components.xml`, so that is checked at start-up.

use proc_macro2::TokenStream;
use quote::quote;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Expr, Field, Type};

use crate::emit;
use crate::errors::{Errors, suggest};
use crate::options::{self, Setting};

/// Each mark of a column, and the options that it takes.
const ON_FIELDS: &[(&str, &[&str])] = &[
    ("principal", &[]),
    ("password", &["legacy"]),
    ("salt", &["rounds"]),
    ("first_name", &[]),
    ("last_name", &[]),
    ("enabled", &[]),
    ("role_name", &[]),
    ("conditional", &[]),
    ("user", &[]),
    ("role", &[]),
    ("group", &[]),
    ("target", &[]),
    ("action", &[]),
    ("discriminator", &["user", "role"]),
];

/// The marks of an entity, each of which names another entity.
const ON_TYPES: &[&str] = &["roles", "groups"];

const LEGACY_HASHES: &[&str] = &["md5", "sha", "none"];

/// Whether the field holds a password's hash or salt.
pub fn is_secret(field: &Field) -> bool {
    ["password", "salt"].iter().any(|key| options::foreign(&field.attrs, "security", key).is_some())
}

/// Records the type's marks, if it has any.
pub fn marks(input: &DeriveInput, is_entity: bool, errors: &mut Errors) -> Option<TokenStream> {
    let fields: Vec<&Field> = match &input.data {
        Data::Struct(data) => data.fields.iter().collect(),
        Data::Enum(data) => data.variants.iter().flat_map(|variant| &variant.fields).collect(),
        Data::Union(_) => Vec::new(),
    };
    let is_column = |field: &&Field| is_entity && options::foreign(&field.attrs, "sea_orm", "ignore").is_none();
    let (columns, others): (Vec<_>, Vec<_>) = fields.into_iter().partition(is_column);
    let misplaced = others.iter().flat_map(|field| own(&field.attrs)).chain(own(&input.attrs).filter(|_| !is_entity));
    for attribute in misplaced {
        errors.add(attribute, "`#[security(…)]` belongs on a sea-orm model, or on one of its columns");
    }
    if !is_entity {
        return None;
    }
    let (mut marks, mut seen) = (Vec::new(), Vec::new());
    let keys: Vec<&str> = ON_FIELDS.iter().map(|(key, _)| *key).collect();
    let holders = columns.iter().enumerate().map(|(at, field)| (Some(at), &field.attrs, &keys[..]));
    for (column, attributes, known) in holders.chain([(None, &input.attrs, ON_TYPES)]) {
        let read = |attribute| options::settings(options::arguments(attribute), "security", known, errors);
        for setting in own(attributes).flat_map(read).collect::<Vec<_>>() {
            let (key, place) = (setting.key(), emit::place(setting.name.span()));
            if seen.contains(&key) {
                errors.add(&setting.name, format!("an entity has only one `{key}`"));
            }
            let (ty, options) = match column {
                Some(_) => (None, on_field(&setting, errors)),
                None => (errors.keep(on_type(&setting)), Vec::new()),
            };
            let (column, ty) = (emit::optional(column), emit::optional(ty));
            marks.push(quote! {
                __seam::Mark { key: #key, place: #place, column: #column, ty: #ty, options: &[#(#options),*] }
            });
            seen.push(key);
        }
    }
    let count = marks.len();
    (count > 0).then(|| {
        quote! {
            static __SEAM_MARKS: [__seam::Mark; #count] = [#(#marks),*];
            __seam::inventory::submit!(__seam::Marks(&__SEAM_INFO, &__SEAM_MARKS));
        }
    })
}

fn own(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("security"))
}

/// The name and text of each option.
fn on_field(mark: &Setting, errors: &mut Errors) -> Vec<TokenStream> {
    let known = ON_FIELDS.iter().find(|(key, _)| mark.name == key).map_or(&[][..], |(_, options)| options);
    if mark.value().is_some() || (known.is_empty() && !mark.is_bare()) {
        let with = known.first().map(|option| format!(", or `{}({option} = …)`", mark.name)).unwrap_or_default();
        errors.add(&mark.name, format!("write `{}` alone{with}", mark.name));
        return Vec::new();
    }
    let given = options::settings(mark.arguments(), &mark.key(), known, errors);
    let pair = |option: &Setting| {
        let (name, text) = (option.key(), errors.keep(text_of(option))?);
        Some(quote!((#name, #text)))
    };
    given.iter().filter_map(pair).collect()
}

fn text_of(option: &Setting) -> syn::Result<String> {
    if option.name == "rounds" {
        let rounds = option.whole::<u32>().filter(|rounds| *rounds > 0);
        return rounds.map(|rounds| rounds.to_string()).ok_or_else(|| option.refuse("expected a number above 0"));
    }
    let text = option.text()?.value();
    if option.name == "legacy" && !LEGACY_HASHES.contains(&text.as_str()) {
        return Err(option.refuse(format!("unknown kind of hash; {}", suggest(&text, LEGACY_HASHES))));
    }
    Ok(text)
}

fn on_type(mark: &Setting) -> syn::Result<TokenStream> {
    let Some(Expr::Path(path)) = mark.value() else {
        return Err(mark.refuse(format!("name the link entity, as in `{} = super::link::Model`", mark.name)));
    };
    let ty = Type::Path(syn::TypePath { qself: None, path: path.path.clone() });
    Ok(quote::quote_spanned!(path.span()=> <#ty as ::seam::Reflect>::reflected_type))
}
