//! What an entity's attributes say about its table, and the code that reads one from a row.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Attribute, Field, Fields};

use super::is_exposed;
use crate::errors::Errors;
use crate::options::{self, Setting};
use crate::{emit, types};

/// The field options that only an entity has.
pub const KEYS: [&str; 4] = ["generated", "default", "loose", "blob"];

/// Whether `#[reflect(read_only)]` is among a struct's attributes.
pub fn is_read_only(attributes: &[Attribute]) -> bool {
    options::foreign(attributes, "reflect", "read_only").is_some_and(|setting| setting.flag().unwrap_or(true))
}

/// Reports the options of a struct that is no entity.
pub fn refuse(fields: &Fields, errors: &mut Errors) {
    for setting in fields.iter().flat_map(|field| KEYS.iter().filter_map(|key| option(field, key))) {
        errors.add(&setting.name, format!("`{}` describes a column, so it belongs in a sea-orm model", setting.name));
    }
}

/// The items of `Entity` that concern storage.
pub fn items(attributes: &[Attribute], fields: &Fields, errors: &mut Errors) -> TokenStream {
    let (mut columns, mut blobs, mut reads) = (Vec::new(), Vec::new(), Vec::new());
    for field in fields {
        let Some(ident) = &field.ident else { continue };
        let blob = option(field, "blob");
        if has(field, "ignore") {
            for setting in KEYS[..3].iter().filter_map(|key| option(field, key)) {
                errors.add(&setting.name, format!("`{}` has no effect on a field that sea-orm ignores", setting.name));
            }
            blobs.extend(blob.and_then(|setting| self::blob(field, &setting, errors)));
            reads.push(quote!(#ident: ::core::default::Default::default()));
            continue;
        }
        if let Some(setting) = blob {
            errors.add(&setting.name, "add `#[sea_orm(ignore)]`, so that queries leave the content where it is");
        }
        columns.push(column(field, errors));
        reads.push(if is_optional(field) { quote!(#ident: row.optional()?) } else { quote!(#ident: row.required()?) });
    }
    let is_read_only = is_read_only(attributes);
    quote! {
        const STORAGE: __seam::Storage =
            __seam::Storage { is_read_only: #is_read_only, columns: &[#(#columns),*], blobs: &[#(#blobs),*] };

        fn read(row: &mut __seam::Reader<'_>) -> ::seam::Result<Self> {
            ::core::result::Result::Ok(Self { #(#reads),* })
        }
    }
}

fn column(field: &Field, errors: &mut Errors) -> TokenStream {
    let mut flag = |key| option(field, key).filter(|setting| errors.keep(setting.flag()) == Some(true));
    let (computed, default, loose) = (flag("generated"), flag("default"), flag("loose"));
    let is_key = has(field, "primary_key");
    if let Some(setting) = computed.as_ref().filter(|_| is_key || default.is_some()) {
        errors
            .add(&setting.name, "a `generated` column is never written; for a key or a default, write only `default`");
    }
    if default.is_some() && !is_key && !is_optional(field) {
        errors.add(&field.ty, "the database's default is used where the field is `None`, so make it an `Option`");
    }
    let [is_computed, has_default, is_loose] = [computed, default, loose].map(|setting| setting.is_some());
    let is_secret = !is_exposed(field) || option(field, "secret").is_some() || super::security::is_secret(field);
    quote! {
        __seam::Traits { is_computed: #is_computed, has_default: #has_default, is_loose: #is_loose, is_secret: #is_secret }
    }
}

fn blob(field: &Field, setting: &Setting, errors: &mut Errors) -> Option<TokenStream> {
    let name = emit::name(field.ident.as_ref()?);
    let column = if setting.is_bare() { name.clone() } else { errors.keep(setting.text())?.value() };
    let Some(file) = types::inside(&field.ty, &["Option"]) else {
        errors.add(&field.ty, "a `blob` field is an `Option<File>`; `#[constraint(not_null)]` makes it required");
        return None;
    };
    let of = quote_spanned!(file.span()=> of::<#file>);
    Some(quote!(__seam::Blob::#of(#name, #column)))
}

fn option(field: &Field, key: &str) -> Option<Setting> {
    options::foreign(&field.attrs, "reflect", key)
}

fn has(field: &Field, key: &str) -> bool {
    options::foreign(&field.attrs, "sea_orm", key).is_some()
}

/// As sea-orm decides whether a column is nullable.
fn is_optional(field: &Field) -> bool {
    types::inside(&field.ty, &["Option"]).is_some()
}
