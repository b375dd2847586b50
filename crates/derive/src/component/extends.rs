//! A field marked `#[extends]`, whose options are the properties of what it extends.
//!
//! Which properties there are is known only at start-up, where they are checked as `components.xml`'s are.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Attribute, Field, ItemStruct, Lit, Type};

use crate::errors::Errors;
use crate::options::{self, Entry, Setting};
use crate::{emit, types};

/// Whether the struct extends a Home, whose usual scope is the conversation.
pub fn is_home(item: &ItemStruct) -> bool {
    let is_marked = |field: &&Field| field.attrs.iter().any(|attribute| attribute.path().is_ident("extends"));
    item.fields.iter().filter(is_marked).any(|field| types::head(&field.ty) == "Home")
}

/// The variant of `FieldSpec`.
pub fn spec(owner: &Ident, field: &Field, ty: &Type, at: &Attribute, errors: &mut Errors) -> TokenStream {
    let mut properties = Vec::new();
    for entry in options::entries(options::arguments(at), errors) {
        match entry {
            Entry::Text(text) => errors.add(text, "name the property, as in `created_message = \"…\"`"),
            Entry::Named(setting) => properties.extend(errors.keep(property(&setting)).into_iter().flatten()),
        }
    }
    let (ident, place) = (&field.ident, emit::place(at.path().span()));
    let properties = properties.iter().map(|(key, value)| quote!((#key, #value)));
    let base = quote_spanned!(ty.span()=> <#ty as __seam::Extensible>);
    quote! {
        Extends(__seam::Extends {
            base: #base::SPEC,
            options: __seam::Marker { name: "extends", options: &[#(#properties),*], requirements: &[], place: #place },
            reach: |any| ::core::option::Option::Some(#base::base_mut(&mut any.downcast_mut::<#owner>()?.#ident)),
            initial: |any| #base::initial(&any.downcast_ref::<#owner>()?.#ident),
        })
    }
}

fn property(setting: &Setting) -> syn::Result<Vec<(String, String)>> {
    let value = match setting.literal() {
        Some(Lit::Int(number)) => number.base10_digits().to_owned(),
        Some(Lit::Bool(flag)) => flag.value.to_string(),
        None if setting.value().is_none() && !setting.is_bare() => {
            return Ok(setting.texts()?.iter().map(|item| (format!("{}[]", setting.key()), item.value())).collect());
        }
        _ => setting.text()?.value(),
    };
    Ok(vec![(setting.key(), value)])
}
