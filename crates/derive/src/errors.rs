//! Gathers the mistakes that one run of a macro finds, so that the user sees them all at once.

use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::ToTokens;

/// The mistakes found so far. As tokens, they are one `compile_error!` each.
#[derive(Default)]
pub struct Errors(Vec<syn::Error>);

impl Errors {
    pub fn add(&mut self, at: impl ToTokens, message: impl Display) {
        self.0.push(error(at, message));
    }

    /// Gives the value, or records why there is none.
    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.0.push(error)).ok()
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}

impl ToTokens for Errors {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.iter().map(syn::Error::to_compile_error));
    }
}

pub fn error(at: impl ToTokens, message: impl Display) -> syn::Error {
    syn::Error::new_spanned(at, message)
}

/// A name without the case and separators that tell `autoCreate` from `auto_create`.
pub fn folded(name: &str) -> String {
    name.replace(['_', '-'], "").to_lowercase()
}

/// The known name that `written` is most likely a slip for.
pub fn nearest<'a>(written: &str, known: &[&'a str]) -> Option<&'a str> {
    let written = folded(written);
    let allowed = if written.len() <= 4 { 1 } else { 2 };
    let (distance, name) = known.iter().map(|name| (strsim::osa_distance(&written, &folded(name)), *name)).min()?;
    (distance <= allowed).then_some(name)
}

/// "did you mean …?" if a known name is close, else all of them.
pub fn suggest(written: &str, known: &[&str]) -> String {
    match (nearest(written, known), known) {
        (Some(name), _) => format!("did you mean `{name}`?"),
        (None, []) => "it takes none".to_owned(),
        (None, [only]) => format!("expected `{only}`"),
        (None, _) => format!("expected one of `{}`", known.join("`, `")),
    }
}
