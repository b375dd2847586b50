//! `#[exception]`: gives an error type a name, and says how the application answers it.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Item;

use crate::emit::{self, Check};
use crate::errors::Errors;
use crate::marker::{self, EXCEPTION, Marker, ON_EXCEPTIONS};
use crate::options::{self, Entry};

pub fn expand(arguments: TokenStream, item: Item) -> TokenStream {
    let mut errors = Errors::default();
    let (ident, generics) = match &item {
        Item::Struct(item) => (&item.ident, &item.generics),
        Item::Enum(item) => (&item.ident, &item.generics),
        _ => {
            errors.add(quote!(#[exception]), "`#[exception]` belongs on an error's struct or enum");
            return quote!(#errors #item);
        }
    };
    if !generics.params.is_empty() {
        errors.add(generics, "an error is recognised by its type, so it cannot have parameters or lifetimes");
        return quote!(#errors #item);
    }
    let markers = markers(arguments, ident, &mut errors);
    let (name, probe) = (emit::name(ident), emit::probe(ident));
    let check = Check::at(ident).require(
        quote!(#probe::ERROR),
        format!(
            "`{name}` must implement `std::error::Error + Send + Sync`; `#[derive(Debug, thiserror::Error)]` is one way"
        ),
    );
    let output = emit::enclosed(quote! {
        #check
        __seam::inventory::submit!(__seam::ExceptionSpec {
            module: ::core::module_path!(),
            name: #name,
            matches: #probe::matches,
            markers: &[#(#markers),*],
        });
    });
    quote!(#errors #item #output)
}

fn markers(arguments: TokenStream, ident: &syn::Ident, errors: &mut Errors) -> Vec<Marker> {
    let keys = [EXCEPTION.keys(), marker::names(ON_EXCEPTIONS)].concat();
    let mut own = EXCEPTION.bare(ident);
    let mut answer = None;
    for entry in options::entries(arguments, errors) {
        match &entry {
            Entry::Named(setting) if let Some(kind) = marker::find(ON_EXCEPTIONS, &setting.name) => {
                if answer.replace(kind.read(&setting.name, setting.arguments(), errors)).is_some() {
                    errors.add(&setting.name, "a request gets one answer, so give one `redirect` or one `http_error`");
                }
            }
            Entry::Named(setting) if !keys.contains(&setting.key().as_str()) => {
                errors.add(&setting.name, setting.unknown("exception", &keys));
            }
            _ => drop(errors.keep(own.add(&entry))),
        }
    }
    [own].into_iter().chain(answer).collect()
}
