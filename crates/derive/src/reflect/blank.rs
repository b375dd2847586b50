//! Lets a Home, or `components.xml`, make an entity that is not `Default`.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Fields;

use crate::{emit, options, types};

/// Each field starts as its own type's `Default`, or else as its first variant.
pub fn class(ident: &Ident, fields: &Fields) -> TokenStream {
    let starts = fields.iter().map(|field| {
        let (name, conditions) = (&field.ident, options::conditions(&field.attrs));
        let probe = emit::probe(&types::outside(&field.ty, ident));
        if types::is_plain(&field.ty) {
            quote!(#conditions #name: #probe::usual()?)
        } else {
            quote!(#conditions #name: #probe::usual().or_else(#probe::first_variant)?)
        }
    });
    let (probe, place) = (emit::probe(ident), emit::place(ident.span()));
    quote! {
        fn __seam_blank() -> ::seam::Value {
            let by_fields = || ::core::option::Option::Some(#probe::value(#ident { #(#starts),* }));
            #probe::blank().or_else(by_fields).unwrap_or_default()
        }

        __seam::inventory::submit!(
            __seam::EntityClass::new(::core::module_path!(), #place, #probe::ty, __seam_blank, __seam::PARENTS)
        );
    }
}
