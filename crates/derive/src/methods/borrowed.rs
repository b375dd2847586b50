//! The owned forms of borrowed parameters and results, since a dynamic value owns its data.

use proc_macro2::TokenStream;
use quote::quote;
use syn::spanned::Spanned;
use syn::{GenericArgument, PathArguments, Type, parse_quote_spanned};

use crate::{emit, types};

const WRAPPERS: &[&str] = &["Option", "Result", "Vec"];

/// `String` for `&str`, `Vec<T>` for `&[T]` and `T` for `&T`, also inside an `Option`, `Result` or `Vec`.
pub fn owned(ty: &Type) -> Type {
    let mut ty = types::bare(ty).clone();
    if let Type::Reference(reference) = &ty {
        let span = reference.elem.span();
        return match types::bare(&reference.elem) {
            Type::Slice(syn::TypeSlice { elem, .. }) => parse_quote_spanned!(span=> ::std::vec::Vec<#elem>),
            text if types::head(text) == "str" => parse_quote_spanned!(span=> ::std::string::String),
            other => other.clone(),
        };
    }
    if types::inside(&ty, WRAPPERS).is_some()
        && let Type::Path(path) = &mut ty
        && let Some(PathArguments::AngleBracketed(list)) = path.path.segments.last_mut().map(|last| &mut last.arguments)
        && let Some(GenericArgument::Type(first)) = list.args.first_mut()
    {
        *first = owned(first);
    }
    ty
}

/// Turns `value`, of type `ty`, into its [`owned`] form.
pub fn to_owned(ty: &Type, value: TokenStream) -> TokenStream {
    if let Type::Reference(reference) = types::bare(ty) {
        return match types::bare(&reference.elem) {
            Type::Slice(slice) => {
                let probe = emit::probe(&slice.elem);
                quote!(#value.iter().map(#probe::copy).collect::<::std::vec::Vec<_>>())
            }
            text if types::head(text) == "str" => quote!(::std::string::String::from(#value)),
            other => {
                let probe = emit::probe(other);
                quote!(#probe::copy(#value))
            }
        };
    }
    let Some(inner) = types::inside(ty, WRAPPERS).filter(|inner| types::mentions(inner, "&")) else { return value };
    let each = to_owned(inner, quote!(each));
    match types::head(ty).as_str() {
        "Vec" => quote!(#value.into_iter().map(|each| #each).collect::<::std::vec::Vec<_>>()),
        _ => quote!(#value.map(|each| #each)),
    }
}
