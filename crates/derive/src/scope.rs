//! The `scope = …` option.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use crate::errors::folded;
use crate::options::Setting;

const BUILT_IN: &[&str] = &["stateless", "event", "page", "conversation", "session", "process", "application"];

/// A built-in scope's word, or the name of one that a module supplies.
#[derive(Clone)]
pub struct Scope(String);

impl Scope {
    pub fn named(word: &str) -> Self {
        Self(word.to_owned())
    }

    pub fn read(setting: &Setting) -> syn::Result<Self> {
        match setting.text().map(|text| text.value()) {
            // A quoted built-in name would otherwise be a custom scope that nobody supplies.
            Ok(name) if !name.is_empty() && !BUILT_IN.contains(&folded(&name).as_str()) => Ok(Self(name)),
            _ => setting.word(BUILT_IN).map(Self::named),
        }
    }

    pub fn word(&self) -> &str {
        &self.0
    }

    /// Whether its values are written out between requests.
    pub fn is_stored(&self) -> bool {
        matches!(self.word(), "page" | "conversation" | "session" | "process")
    }
}

impl ToTokens for Scope {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let word = self.word();
        tokens.extend(if BUILT_IN.contains(&word) {
            let variant = format_ident!("{}{}", word[..1].to_uppercase(), word[1..]);
            quote!(::seam::Scope::#variant)
        } else {
            quote!(::seam::Scope::Custom(#word))
        });
    }
}
