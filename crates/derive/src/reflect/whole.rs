//! What a struct says of itself as a whole: rules across its fields, and an entity's version and filters.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::{Attribute, DeriveInput, Field, Fields, parse_quote};

use super::{constraint, storage};
use crate::errors::{Errors, error};
use crate::options::{self, Entry, Setting};
use crate::{emit, types};

const VERSION_TYPES: [&str; 6] = ["i16", "i32", "i64", "u16", "u32", "u64"];
const MISPLACED: &str = "this attribute belongs on a `pub` field of a struct";

/// The type's own `Constraint` values.
pub fn constraints(input: &DeriveInput, errors: &mut Errors) -> Vec<TokenStream> {
    let (own, misplaced): (Vec<_>, Vec<_>) =
        named(input, "constraint").partition(|each| has_only(each, &["custom", "message"]));
    for attribute in misplaced {
        errors.add(attribute, format!("{MISPLACED}; on the struct itself, write `#[constraint(custom = function)]`"));
    }
    let ident = &input.ident;
    constraint::read(own.into_iter(), ident, &parse_quote!(#ident), errors)
}

/// The impl of `Entity`, if the struct is one.
pub fn entity(input: &DeriveInput, fields: &Fields, is_entity: bool, errors: &mut Errors) -> Option<TokenStream> {
    let (mut filters, mut restrictions, mut version) = (Vec::new(), Vec::new(), None);
    for attribute in named(input, "reflect") {
        if !is_entity && has_only(attribute, &["restrict"]) {
            errors.add(attribute, "this restricts the rows of a table, so it belongs on a sea-orm model");
        } else if !has_only(attribute, if is_entity { &["filter", "read_only", "restrict"] } else { &["filter"] }) {
            errors.add(attribute, MISPLACED);
        } else if !is_entity {
            errors.add(attribute, "a filter restricts a table, so it belongs on a sea-orm model");
        } else {
            for entry in options::entries(options::arguments(attribute), errors) {
                let Entry::Named(setting) = entry else { continue };
                if setting.name == "read_only" {
                    errors.keep(setting.flag());
                    continue;
                }
                if setting.name == "restrict" {
                    restrictions.push(setting);
                    continue;
                }
                let read = filter(&setting, errors);
                filters.extend(errors.keep(read));
            }
        }
    }
    for field in fields {
        let Some(mark) = options::foreign(&field.attrs, "reflect", "version") else { continue };
        if errors.keep(mark.flag()) != Some(true) {
            continue;
        }
        let is_no_column =
            ["ignore", "primary_key"].iter().any(|key| options::foreign(&field.attrs, "sea_orm", key).is_some());
        if !is_entity || is_no_column {
            errors.add(&mark.name, "`version` belongs on a column of a sea-orm model, other than its key");
        } else if !VERSION_TYPES.contains(&types::head(&field.ty).as_str()) {
            errors.add(&field.ty, "a version counts updates, so make it an `i32` or an `i64`");
        } else if version.replace(column(field)).is_some() {
            errors.add(&mark.name, "an entity has only one version");
        }
    }
    let (ident, version) = (&input.ident, emit::optional(version.map(|column| quote!(Column::#column))));
    if !is_entity {
        storage::refuse(fields, errors);
    }
    is_entity.then(|| {
        let storage = storage::items(&input.attrs, fields, errors);
        let restricted = super::restrict::rules(&restrictions, errors);
        quote! {
            #[automatically_derived]
            impl ::seam::Entity for #ident {
                type Active = ActiveModel;
                const VERSION: ::core::option::Option<Column> = #version;
                const FILTERS: &'static [(&'static str, &'static str)] = &[#(#filters),*];
                const RESTRICTED: &'static [__seam::Restricted] = &[#(#restricted),*];
                #storage
            }
            __seam::inventory::submit!(__seam::EntitySpec::of::<#ident>());
        }
    })
}

/// The name and type of each field that may hold a struct, private ones too.
pub fn members(owner: &Ident, fields: &Fields) -> Vec<TokenStream> {
    let member = |field: &Field| {
        let renamed = options::foreign(&field.attrs, "serde", "rename").and_then(|name| name.text().ok());
        let name = renamed.map_or(emit::name(field.ident.as_ref()?), |name| name.value());
        let probe = emit::probe_item(&types::outside(&field.ty, owner), "reflected");
        Some(quote!((#name, #probe)))
    };
    fields.iter().filter(|field| !types::is_plain(&field.ty)).filter_map(member).collect()
}

fn named<'a>(input: &'a DeriveInput, name: &'a str) -> impl Iterator<Item = &'a Attribute> {
    input.attrs.iter().filter(move |attribute| attribute.path().is_ident(name))
}

fn has_only(attribute: &Attribute, keys: &[&str]) -> bool {
    let entries = options::entries(options::arguments(attribute), &mut Errors::default());
    !entries.is_empty()
        && entries.iter().all(|entry| matches!(entry, Entry::Named(setting) if keys.contains(&setting.key().as_str())))
}

fn filter(setting: &Setting, errors: &mut Errors) -> syn::Result<TokenStream> {
    let given = options::settings(setting.arguments(), "filter", &["name", "condition"], errors);
    let usage = || error(&setting.name, "write `filter(name = \"…\", condition = \"column = :parameter\")`");
    let text = |key| given.iter().find(|each| each.name == key).ok_or_else(usage)?.text();
    let (name, condition) = (text("name")?, text("condition")?);
    if condition.value().contains("#{") {
        return Err(error(condition, "write `:name` here, and give that parameter its expression in `components.xml`"));
    }
    Ok(quote!((#name, #condition)))
}

/// The variant of `Column` that sea-orm makes for a field.
fn column(field: &Field) -> Ident {
    let capital =
        |word: &str| word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect::<String>();
    let own = options::foreign(&field.attrs, "sea_orm", "enum_name").and_then(|name| name.text().ok()?.parse().ok());
    let name = field.ident.as_ref().map(emit::name).unwrap_or_default();
    own.unwrap_or_else(|| format_ident!("{}", name.split('_').map(capital).collect::<String>()))
}
