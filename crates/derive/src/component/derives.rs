//! Gives a component `Clone`, `Reflect` and, where its scope is stored, serde.
//!
//! Fields are cloned and serialised through `Probe`, so a field that lacks a trait causes one
//! error, which is ours.

use proc_macro2::TokenStream;
use quote::quote;
use syn::punctuated::Punctuated;
use syn::{Attribute, Field, Fields, ItemStruct, Path, Token, parse_quote};

use super::fields::Member;
use crate::emit::{self, Check};
use crate::point::Kind;
use crate::scope::Scope;
use crate::{options, reflect, types};

/// Field options after which the field's own type need not be serde.
const OWN_FORMS: [&str; 7] =
    ["skip", "skip_serializing", "skip_deserializing", "with", "serialize_with", "deserialize_with", "flatten"];

/// Adds the attributes to `item`, and gives the impls that are not derived.
pub fn add(item: &mut ItemStruct, scope: &Scope, members: &mut [Member]) -> TokenStream {
    let derived = derived(&item.attrs);
    let lacks = |name: &str| !derived.iter().any(|each| each == name);
    let clone = lacks("Clone").then(|| clone(item, members));
    let mut added = Vec::new();
    if lacks("Reflect") {
        added.push(quote!(::seam::Reflect));
    }
    if scope.is_stored() && lacks("Serialize") {
        added.push(quote!(::seam::__private::serde::Serialize));
    }
    if scope.is_stored() && lacks("Deserialize") {
        added.push(quote!(::seam::__private::serde::Deserialize));
    }
    // First, because a derive must come before its helper attributes.
    item.attrs.insert(0, parse_quote!(#[derive(#(#added),*)]));
    if scope.is_stored() || !lacks("Serialize") || !lacks("Deserialize") {
        configure_serde(item);
        for (field, member) in item.fields.iter_mut().zip(members) {
            store(field, member, scope);
        }
    }
    quote!(#clone)
}

/// Removes the helper attributes of the derives that a struct goes without, since it is no component.
pub fn strip(item: &mut ItemStruct) {
    let derived = derived(&item.attrs);
    let has = |name: &str| derived.iter().any(|each| each == name);
    let is_orphan = |attribute: &Attribute| match attribute.path().get_ident() {
        Some(name) if name == "reflect" || name == "constraint" => !has("Reflect"),
        Some(name) if name == "serde" => !has("Serialize") && !has("Deserialize"),
        _ => false,
    };
    item.attrs.retain(|attribute| !is_orphan(attribute));
    item.fields.iter_mut().for_each(|field| field.attrs.retain(|attribute| !is_orphan(attribute)));
}

fn derived(attributes: &[Attribute]) -> Vec<String> {
    let lists = attributes.iter().filter(|attribute| attribute.path().is_ident("derive"));
    let paths = lists.filter_map(|list| list.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated).ok());
    paths.flatten().filter_map(|path| Some(path.segments.last()?.ident.to_string())).collect()
}

fn clone(item: &ItemStruct, members: &mut [Member]) -> TokenStream {
    let owner = &item.ident;
    let mut copies = Vec::new();
    for (field, member) in item.fields.iter().zip(members) {
        let (ident, conditions, probe) = (&field.ident, &member.conditions, emit::probe(&member.ty));
        let copy = emit::probe_item(&member.ty, "copy");
        copies.push(quote!(#conditions #ident: #copy(&self.#ident)));
        // The derive asks more than this of a `pub` field.
        if !reflect::is_exposed(field) && member.injected.is_none() && !types::is_plain(&member.ty) {
            let advice = format!(
                "a component is copied when it changes, but `{}` is not `Clone`; derive `Clone` for it, or put it in an `Arc`",
                types::shown(&member.ty)
            );
            member.require(quote!(#probe::CLONE || !#probe::SHARED), advice);
        }
    }
    quote! {
        #[automatically_derived]
        impl ::core::clone::Clone for #owner {
            fn clone(&self) -> Self {
                Self { #(#copies),* }
            }
        }
    }
}

fn configure_serde(item: &mut ItemStruct) {
    if options::foreign(&item.attrs, "serde", "crate").is_none() {
        item.attrs.push(parse_quote!(#[serde(crate = "::seam::__private::serde")]));
    }
    // State that an earlier build stored lacks the fields added since.
    if matches!(item.fields, Fields::Named(_)) && options::foreign(&item.attrs, "serde", "default").is_none() {
        let function = format!("{}::__seam_new", item.ident);
        item.attrs.push(parse_quote!(#[serde(default = #function)]));
    }
}

fn store(field: &mut Field, member: &mut Member, scope: &Scope) {
    if OWN_FORMS.iter().any(|key| options::foreign(&field.attrs, "serde", key).is_some()) {
        return;
    }
    if matches!(member.injected, Some(Kind::In | Kind::InOut | Kind::Use)) {
        field.attrs.push(parse_quote!(#[serde(skip)]));
        return;
    }
    let ty = &member.ty;
    if !scope.is_stored() || types::is_plain(ty) {
        return;
    }
    let is_serde = quote!({ #[allow(unused_imports)] use ::seam::__private::Lacking as _; ::seam::__private::Probe::<#ty>::SERDE });
    let module = quote!(::seam::__private::IfSerde::<#is_serde>).to_string();
    field.attrs.push(parse_quote!(#[serde(with = #module)]));

    let probe = emit::probe(ty);
    let usable =
        if reflect::is_exposed(field) { quote!(#probe::REFLECT) } else { quote!(#probe::CLONE && #probe::SHARED) };
    let advice = format!(
        "the {} scope is kept between requests, but `{}` cannot be stored; derive `Serialize` and `Deserialize` for it, \
         or mark the field `#[serde(skip)]` if it may be reset at any request",
        scope.word(),
        types::shown(types::item(types::inside(ty, &["Out"]).unwrap_or(ty)))
    );
    member.require(quote!(#probe::SERDE || !(#usable)), advice);
}

impl Member {
    fn require(&mut self, holds: TokenStream, otherwise: String) {
        self.check = std::mem::replace(&mut self.check, Check::at(&self.ty)).require(holds, otherwise);
    }
}
