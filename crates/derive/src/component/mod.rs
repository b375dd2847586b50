//! `#[component]`: records a struct's name, scope and injected fields, and gives it the traits
//! that its scope needs.

mod derives;
mod extends;
mod fields;
mod settings;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Fields, Item, ItemStruct, parse_quote};

use self::settings::Settings;
use crate::emit::{self, Check};
use crate::errors::Errors;
use crate::point::Kind;
use crate::reflect;

pub fn expand(arguments: TokenStream, item: Item) -> TokenStream {
    let mut errors = Errors::default();
    let mut item = match item {
        Item::Struct(item) => item,
        other => {
            let advice = "`#[component]` belongs on a struct; its `impl` block takes `#[methods]`";
            errors.add(quote!(#[component]), advice);
            return quote!(#errors #other);
        }
    };
    // The relations are not fields of the model, so wait until sea-orm has taken them out.
    if let Some(position) = item.attrs.iter().position(is_model_attribute) {
        item.attrs.insert(position + 1, parse_quote!(#[::seam::__private::component(#arguments)]));
        return item.into_token_stream();
    }
    if reflect::is_model_copy(&item.ident) || !has_usable_shape(&item, &mut errors) {
        fields::strip(&mut item);
        derives::strip(&mut item);
        return quote!(#errors #item);
    }

    let is_entity = reflect::table(&item.attrs).is_some();
    let settings = Settings::read(arguments, &item.ident, is_entity, extends::is_home(&item), &mut errors);
    let mut members = fields::read(&mut item, is_entity, &mut errors);
    let bijected = members.iter().filter(|member| member.spec.is_some() && member.injected != Some(Kind::Use));
    settings.refuse_bypassed(bijected.map(|member| &member.ty), &mut errors);
    let traits = derives::add(&mut item, &settings.strictest_scope(is_entity), &mut members);
    let spec = spec(&item, &settings, members.iter().filter_map(|member| member.spec.as_ref()));
    let checks = members.into_iter().map(|member| member.check.under(&member.conditions));
    let output = emit::enclosed(quote!(#traits #(#checks)* #spec));
    quote!(#errors #item #output)
}

fn is_model_attribute(attribute: &Attribute) -> bool {
    attribute.path().segments.last().is_some_and(|last| last.ident == "model" || last.ident == "compact_model")
}

fn has_usable_shape(item: &ItemStruct, errors: &mut Errors) -> bool {
    if !item.generics.params.is_empty() {
        errors.add(
            &item.generics,
            "the container creates a component by itself, so it cannot have parameters or lifetimes",
        );
    } else if let Fields::Unnamed(fields) = &item.fields {
        errors.add(fields, "expressions reach a component's fields by name, so give these fields names");
    }
    errors.count() == 0
}

fn spec<'a>(item: &ItemStruct, settings: &Settings, fields: impl Iterator<Item = &'a TokenStream>) -> TokenStream {
    let Settings { scope, precedence, installed, dependencies, auto_create, imports, markers, .. } = settings;
    let ident = &item.ident;
    let (probe, place, name) = (emit::probe(ident), emit::place(ident.span()), emit::optional(settings.name.as_ref()));
    let (interceptors, stored) = (emit::interceptors(&settings.interceptors), scope.is_stored());
    let converted = markers.iter().find_map(|marker| marker.subject.as_ref());
    let converts = emit::optional(converted.map(|ty| quote!(<#ty as ::seam::Reflect>::reflected_type)));
    let has_default = Check::at(ident).require(
        quote!(#probe::DEFAULT),
        format!("the container creates `{ident}` by itself, so add `#[derive(Default)]` to it, or implement `Default`"),
    );
    let filter =
        settings.marker("filter").map(|_| quote!(__seam::inventory::submit!(__seam::FilterSpec::of::<#ident>(#name));));
    quote! {
        #has_default
        #filter

        #[allow(dead_code)]
        impl #ident {
            #[doc(hidden)]
            pub const __SEAM_STORED: bool = #stored;

            #[doc(hidden)]
            pub const __SEAM_COMPONENT: bool = true;

            fn __seam_new() -> Self {
                #probe::fresh()
            }
        }

        __seam::inventory::submit!(__seam::ComponentSpec {
            module: ::core::module_path!(),
            place: #place,
            ty: #probe::ty,
            name: #name,
            scope: #scope,
            precedence: #precedence,
            installed: #installed,
            dependencies: &[#(#dependencies),*],
            converts: #converts,
            auto_create: #auto_create,
            imports: &[#(#imports),*],
            markers: &[#(#markers),*],
            interceptors: #interceptors,
            fields: &[#(#fields),*],
            make: || #probe::value(#ident::__seam_new()),
        });
    }
}
