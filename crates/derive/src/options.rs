//! Reads what stands between an attribute's parentheses.
//!
//! Every attribute shares one grammar: `"text"`, `flag`, `key = value` and `key(…)`, separated by
//! commas. What each key means is left to the macro.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, ExprLit, Lit, LitStr, Meta, Token, Type};

use crate::errors::{Errors, error, suggest};

/// One item of an attribute's list.
pub enum Entry {
    Text(LitStr),
    Named(Setting),
}

/// `flag`, `key = value` or `key(…)`.
pub struct Setting {
    pub name: Ident,
    form: Form,
}

enum Form {
    Bare,
    Is(Box<Expr>),
    List(TokenStream),
}

pub fn entries(tokens: TokenStream, errors: &mut Errors) -> Vec<Entry> {
    errors.keep(Punctuated::<Entry, Token![,]>::parse_terminated.parse2(tokens)).into_iter().flatten().collect()
}

/// The settings of an attribute that takes only the `known` keys, each once but for `role`.
pub fn settings(tokens: TokenStream, owner: &str, known: &[&str], errors: &mut Errors) -> Vec<Setting> {
    let mut settings: Vec<Setting> = Vec::new();
    for entry in entries(tokens, errors) {
        match entry {
            Entry::Text(text) => errors.add(&text, unnamed(&text, owner, known)),
            Entry::Named(setting) if !known.contains(&setting.key().as_str()) => {
                errors.add(&setting.name, setting.unknown(owner, known));
            }
            Entry::Named(setting) if setting.name == "role" => settings.push(setting),
            Entry::Named(setting) if settings.iter().any(|earlier| earlier.name == setting.name) => {
                errors.add(&setting.name, format!("`{}` is given twice", setting.name));
            }
            Entry::Named(setting) => settings.push(setting),
        }
    }
    settings
}

/// What to say of a string that needs a key before it.
pub fn unnamed(text: &LitStr, owner: &str, known: &[&str]) -> String {
    match known {
        [] => format!("`{owner}` takes no options"),
        ["name", ..] => format!("write `name = {:?}`", text.value()),
        _ => format!("`{owner}` takes only named options: `{}`", known.join("`, `")),
    }
}

/// What follows an attribute's name.
pub fn arguments(attribute: &Attribute) -> TokenStream {
    match &attribute.meta {
        Meta::Path(_) => TokenStream::new(),
        Meta::List(list) => list.tokens.clone(),
        Meta::NameValue(pair) => pair.value.to_token_stream(),
    }
}

/// Removes the attributes of this name and gives them.
pub fn take(attributes: &mut Vec<Attribute>, name: &str) -> Vec<Attribute> {
    attributes.extract_if(.., |attribute| attribute.path().is_ident(name)).collect()
}

/// The `#[cfg]` attributes, which whatever is generated for a field or method must repeat.
pub fn conditions(attributes: &[Attribute]) -> TokenStream {
    let conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    quote!(#(#conditions)*)
}

/// Looks into another crate's attribute, such as `#[serde(…)]`, whose mistakes are its own to report.
pub fn foreign(attributes: &[Attribute], name: &str, key: &str) -> Option<Setting> {
    let own = attributes.iter().filter(|attribute| attribute.path().is_ident(name));
    own.flat_map(|attribute| entries(arguments(attribute), &mut Errors::default())).find_map(|entry| match entry {
        Entry::Named(setting) if setting.name == key => Some(setting),
        _ => None,
    })
}

/// A list of types, as `intercept(…)` takes.
pub fn types(tokens: TokenStream, at: impl ToTokens) -> syn::Result<Vec<Type>> {
    match Punctuated::<Type, Token![,]>::parse_terminated.parse2(tokens) {
        Ok(types) if !types.is_empty() => Ok(types.into_iter().collect()),
        _ => Err(error(at, "name the interceptors' types, as in `intercept(Audit)`")),
    }
}

/// Checks the name of a component or variable.
pub fn variable(text: &LitStr) -> syn::Result<String> {
    let name = text.value();
    let is_word = |word: &str| {
        word.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && word.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    if name.split('.').all(is_word) {
        return Ok(name);
    }
    Err(error(text, "an expression could not spell this name; use letters, digits and `_`, with dots between words"))
}

/// Checks that a string is meant to be evaluated. Its syntax is checked at start-up.
pub fn expression(text: &LitStr) -> syn::Result<String> {
    let written = text.value();
    if written.contains("#{") {
        return Ok(written);
    }
    Err(error(text, format!("this is plain text, not an expression; write \"#{{{written}}}\"")))
}

impl Setting {
    pub fn key(&self) -> String {
        self.name.to_string()
    }

    pub fn unknown(&self, owner: &str, known: &[&str]) -> String {
        format!("`{owner}` has no option `{}`; {}", self.name, suggest(&self.key(), known))
    }

    pub fn is_bare(&self) -> bool {
        matches!(self.form, Form::Bare)
    }

    /// What follows `=`.
    pub fn value(&self) -> Option<&Expr> {
        let Form::Is(value) = &self.form else { return None };
        let mut value = value.as_ref();
        // A `macro_rules!` fragment arrives inside an invisible group.
        while let Expr::Group(group) = value {
            value = &group.expr;
        }
        Some(value)
    }

    pub fn literal(&self) -> Option<&Lit> {
        match self.value()? {
            Expr::Lit(ExprLit { lit, .. }) => Some(lit),
            _ => None,
        }
    }

    /// What follows the key, in either form.
    pub fn arguments(&self) -> TokenStream {
        match &self.form {
            Form::Bare => TokenStream::new(),
            Form::Is(value) => value.to_token_stream(),
            Form::List(tokens) => tokens.clone(),
        }
    }

    /// An error at the value, or at the key if it has none.
    pub fn refuse(&self, message: impl std::fmt::Display) -> syn::Error {
        match self.value() {
            Some(value) => error(value, message),
            None => error(&self.name, message),
        }
    }

    pub fn flag(&self) -> syn::Result<bool> {
        match self.literal() {
            Some(Lit::Bool(flag)) => Ok(flag.value),
            _ if self.is_bare() => Ok(true),
            _ => Err(self.refuse(format!("write `{0}` or `{0} = false`", self.name))),
        }
    }

    pub fn text(&self) -> syn::Result<LitStr> {
        match self.literal() {
            Some(Lit::Str(text)) => Ok(text.clone()),
            _ => Err(self.refuse(format!("expected a string, as in `{} = \"…\"`", self.name))),
        }
    }

    pub fn texts(&self) -> syn::Result<Vec<LitStr>> {
        match Punctuated::<LitStr, Token![,]>::parse_terminated.parse2(self.arguments()) {
            Ok(texts) if !texts.is_empty() => Ok(texts.into_iter().collect()),
            _ => Err(self.refuse(format!("expected strings, as in `{}(\"a\", \"b\")`", self.name))),
        }
    }

    pub fn variable(&self) -> syn::Result<String> {
        variable(&self.text()?)
    }

    pub fn whole<T: std::str::FromStr>(&self) -> Option<T> {
        match self.literal()? {
            Lit::Int(number) => number.base10_digits().parse().ok(),
            _ => None,
        }
    }

    /// One of the `known` words, written without quotes.
    pub fn word(&self, known: &[&'static str]) -> syn::Result<&'static str> {
        let written = match self.value() {
            Some(Expr::Path(path)) => path.path.segments.last().map(|segment| segment.ident.to_string()),
            _ => self.text().ok().map(|text| text.value()),
        };
        let written = written.unwrap_or_default();
        match known.iter().find(|word| **word == written) {
            Some(word) if self.literal().is_none() => Ok(word),
            Some(word) => Err(self.refuse(format!("write `{} = {word}`, without quotes", self.name))),
            None => Err(self.refuse(format!("unknown `{}`; {}", self.name, suggest(&written, known)))),
        }
    }
}

impl Parse for Entry {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        if input.peek(LitStr) {
            return input.parse().map(Self::Text);
        }
        if !input.peek(Ident::peek_any) {
            return Err(input.error("expected an option's name, or a string"));
        }
        let name = Ident::parse_any(input)?;
        let form = if input.parse::<Option<Token![=]>>()?.is_some() {
            Form::Is(input.parse()?)
        } else if input.peek(syn::token::Paren) {
            let inside;
            syn::parenthesized!(inside in input);
            Form::List(inside.parse()?)
        } else {
            Form::Bare
        };
        Ok(Self::Named(Setting { name, form }))
    }
}
