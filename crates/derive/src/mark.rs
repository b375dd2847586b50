//! `#[mark]`: records an item with a value of the user's own, for start-up code to find.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, Item};

use crate::errors::Errors;
use crate::{emit, reflect};

pub fn expand(arguments: TokenStream, item: Item) -> TokenStream {
    let mut errors = Errors::default();
    let ident = match &item {
        Item::Struct(item) => Some(&item.ident),
        Item::Enum(item) => Some(&item.ident),
        Item::Trait(item) => Some(&item.ident),
        Item::Fn(item) => Some(&item.sig.ident),
        _ => None,
    };
    let spec = match (ident, syn::parse2::<Expr>(arguments)) {
        (None, _) => {
            errors.add(quote!(#[mark]), "`#[mark]` belongs on a struct, enum, trait or function");
            None
        }
        (Some(ident), Err(_)) => {
            errors.add(ident, "`#[mark]` takes one constant value, as in `#[mark(Report { title: \"Sales\" })]`");
            None
        }
        (Some(ident), Ok(_)) if reflect::is_model_copy(ident) => None,
        (Some(ident), Ok(marker)) => {
            let (name, place) = (emit::name(ident), emit::place(ident.span()));
            Some(emit::enclosed(quote! {
                __seam::inventory::submit!(__seam::MarkSpec {
                    path: ::core::concat!(::core::module_path!(), "::", #name),
                    place: #place,
                    marker: &#marker,
                });
            }))
        }
    };
    quote!(#errors #item #spec)
}
