//! What `Use<T>` dereferences to: a struct with the exposed methods, each a call through the container.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Type;

use super::borrowed;
use super::signature::Signature;
use crate::emit;

pub fn expand<'a>(owner: &Type, signatures: impl Iterator<Item = &'a Signature>) -> TokenStream {
    let methods = signatures.map(method);
    quote! {
        #[doc(hidden)]
        #[derive(::core::clone::Clone)]
        #[allow(dead_code)]
        pub struct __SeamHandle(::seam::Link);

        // The signatures are the user's, and are linted where the user wrote them.
        #[allow(dead_code, missing_docs, non_snake_case, private_bounds, private_interfaces, clippy::all, clippy::pedantic)]
        impl __SeamHandle {
            #(#methods)*
        }

        #[automatically_derived]
        impl ::seam::Usable for #owner {
            type Handle = __SeamHandle;
            const IS_COMPONENT: bool = true;

            fn handle(link: ::seam::Link) -> ::seam::Result<__SeamHandle> {
                ::core::result::Result::Ok(__SeamHandle(link))
            }
        }
    }
}

fn method(signature: &Signature) -> TokenStream {
    let Signature { ident, conditions, .. } = signature;
    let (name, result) = (emit::name(ident), &signature.result.owned);
    let parameters = signature.arguments().map(|(ident, ty)| {
        let ty = &ty.written;
        quote!(#ident: #ty)
    });
    let values = signature.arguments().map(|(ident, ty)| {
        let (probe, value) = (emit::probe(&ty.owned), borrowed::to_owned(&ty.written, quote!(#ident)));
        quote!(#probe::value(#value))
    });
    quote! {
        #conditions
        pub async fn #ident(&self, #(#parameters),*) -> ::seam::Result<<#result as __seam::Returned>::Output>
        where
            // With `for`, a result that cannot be returned is left to the check that explains it.
            for<'a> #result: __seam::Returned,
        {
            self.0.call(#name, ::std::vec![#(#values),*]).await?.to()
        }
    }
}
