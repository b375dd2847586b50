//! Pieces of output that all the macros share.
//!
//! Generated code reaches the user's types through `Probe`, so it compiles whichever traits they
//! lack. A [`Check`] then reports each lack once and in our words, where a bound would report it at
//! every use.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Type;
use syn::ext::IdentExt;

use crate::types;

/// Keeps generated items out of the user's namespace, and gives them `__seam`.
pub fn enclosed(items: TokenStream) -> TokenStream {
    quote! {
        #[allow(unused_imports, deprecated)]
        const _: () = {
            use ::seam::__private::{self as __seam, Lacking as _, Unscoped as _};
            #items
        };
    }
}

pub fn probe(ty: &impl ToTokens) -> TokenStream {
    quote!(__seam::Probe::<#ty>)
}

/// An item of the probe, placed exactly on the type. If the type breaks a bound of its own, the
/// compiler's complaint about this path then merges with the one about the user's code.
pub fn probe_item(ty: &Type, item: &str) -> TokenStream {
    let (start, end) = extent(ty);
    let item = Ident::new(item, end);
    let (opening, closing) = (quote_spanned!(start=> __seam::Probe::<), quote_spanned!(end=> >::#item));
    quote!(#opening #ty #closing)
}

/// The spans of the first and last tokens.
fn extent(written: &impl ToTokens) -> (Span, Span) {
    let mut spans = written.to_token_stream().into_iter().map(|token| token.span());
    let start = spans.next().unwrap_or_else(Span::call_site);
    (start, spans.last().unwrap_or(start))
}

pub fn place(span: Span) -> TokenStream {
    quote_spanned!(span=> ::seam::Place::code(::core::file!(), ::core::line!(), ::core::column!()))
}

pub fn optional(value: Option<impl ToTokens>) -> TokenStream {
    match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    }
}

/// An identifier without its `r#`.
pub fn name(ident: &Ident) -> String {
    ident.unraw().to_string()
}

pub fn interceptors(types: &[Type]) -> TokenStream {
    quote!(&[#(__seam::InterceptorSpec::of::<#types>()),*])
}

/// Requirements on one thing that the user wrote. Only the first that fails is reported.
pub struct Check {
    start: Span,
    end: Span,
    steps: TokenStream,
}

impl Check {
    pub fn at(written: &impl ToTokens) -> Self {
        let (start, end) = extent(written);
        Self { start, end, steps: TokenStream::new() }
    }

    pub fn require(mut self, holds: TokenStream, otherwise: String) -> Self {
        // The compiler underlines from a call's first token to its last.
        let function = quote_spanned!(self.start=> __seam::require);
        let arguments = quote_spanned!(self.end=> (holds, #otherwise));
        let holds_name = quote_spanned!(self.end=> holds);
        self.steps.extend(quote!(let #holds_name = #holds; #function #arguments;));
        self
    }

    /// Requires that values of `ty` can be written out, if `stored` holds. `what` names their holder.
    pub fn storable(self, ty: &Type, stored: TokenStream, what: &str) -> Self {
        let item = types::item(ty);
        if types::is_plain(item) {
            return self;
        }
        let (probe, shown) = (probe(item), types::shown(item));
        self.require(
            quote!(!#stored || !#probe::RETURNABLE || #probe::STORABLE || #probe::DYNAMIC),
            format!(
                "{what} is kept between requests, but `{shown}` cannot be stored; derive `Serialize` and `Deserialize` \
                 for it, or give the variable `scope = event`"
            ),
        )
    }

    /// The check, compiled only under the same `#[cfg]` attributes as its subject.
    pub fn under(self, conditions: &TokenStream) -> TokenStream {
        if self.steps.is_empty() { TokenStream::new() } else { quote!(#conditions #self) }
    }
}

impl ToTokens for Check {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let steps = &self.steps;
        if !steps.is_empty() {
            tokens.extend(quote!(const _: () = { #steps };));
        }
    }
}
