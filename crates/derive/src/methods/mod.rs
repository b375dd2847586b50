//! `#[methods]`: makes an `impl` block's methods callable by name, and a type or trait usable
//! through `Use`.

mod borrowed;
mod handle;
mod method;
mod outcomes;
mod signature;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{ImplItem, Item, ItemImpl, ItemTrait, TraitItem, Type, Visibility, parse_quote};

use self::method::Method;
use self::signature::Signature;
use crate::emit::{self, Check};
use crate::errors::Errors;
use crate::{options, types};

pub fn expand(arguments: TokenStream, item: Item) -> TokenStream {
    let mut errors = Errors::default();
    let settings = options::settings(arguments, "methods", &["no_handle"], &mut errors);
    let has_handle = !settings.first().and_then(|setting| errors.keep(setting.flag())).unwrap_or_default();
    let output = match item {
        Item::Impl(block) => implementation(block, has_handle, &mut errors),
        Item::Trait(declared) => declaration(declared, has_handle, &mut errors),
        other => {
            errors.add(quote!(#[methods]), "`#[methods]` belongs on an `impl` block or a trait");
            quote!(#other)
        }
    };
    quote!(#errors #output)
}

/// Serves a marker that no `#[methods]` has consumed.
pub fn misplaced(marker: &str, item: TokenStream) -> TokenStream {
    let advice = format!("`#[{marker}]` marks a method of a component; put `#[methods]` on the method's `impl` block");
    let error = syn::Error::new(Span::call_site(), advice).to_compile_error();
    let Ok(mut function) = syn::parse2::<syn::ImplItemFn>(item.clone()) else { return quote!(#error #item) };
    signature::take_attributes(&mut function.sig);
    quote!(#error #function)
}

fn implementation(mut block: ItemImpl, has_handle: bool, errors: &mut Errors) -> TokenStream {
    let owner = (*block.self_ty).clone();
    let implemented = block.trait_.as_ref().map(|(_, path, _)| path.clone());
    let functions =
        block.items.iter_mut().filter_map(|item| if let ImplItem::Fn(each) = item { Some(each) } else { None });
    let methods: Vec<Method> = functions
        .filter_map(|function| {
            let exposed = implemented.is_some() || matches!(function.vis, Visibility::Public(_));
            Method::read(function, &owner, exposed, errors)
        })
        .collect();
    if !block.generics.params.is_empty() {
        errors.add(&block.generics, "methods are looked up by their type, so a `#[methods]` block cannot be generic");
        return quote!(#block);
    }
    for once in ["create", "destroy", "unwrap", "pre_passivate", "post_activate"] {
        let unconditional = methods.iter().filter(|method| method.signature.conditions.is_empty());
        for extra in unconditional.filter_map(|method| method.marker(once)).skip(1) {
            errors.add(&extra.written, format!("a component has one `#[{once}]` method; call this one from the first"));
        }
    }

    let (probe, shown) = (emit::probe(&owner), types::shown(&owner));
    let reflected = Check::at(&owner).require(
        quote!(#probe::REFLECT || <#owner>::__SEAM_COMPONENT),
        format!("expressions cannot reach `{shown}`; mark it `#[component(name = \"…\")]`, or add `#[derive(Clone, Reflect)]`"),
    );
    let path = implemented.as_ref().map_or_else(|| quote!(<#owner>), |path| quote!(<#owner as #path>));
    let implements = emit::optional(implemented.as_ref().map(|path| quote!(::core::any::TypeId::of::<dyn #path>())));
    let specs = methods.iter().map(|method| method.spec(&owner, &path));
    let checks = methods.iter().map(|method| method.checks(&owner));
    let handle = (has_handle && implemented.is_none()).then(|| {
        handle::expand(&owner, methods.iter().filter(|method| method.exposed).map(|method| &method.signature))
    });
    let output = emit::enclosed(quote! {
        #reflected
        #(#checks)*
        __seam::inventory::submit!(__seam::MethodsSpec {
            owner: #probe::ty,
            implements: #implements,
            methods: &[#(#specs),*],
        });
        #handle
    });
    quote!(#block #output)
}

fn declaration(mut declared: ItemTrait, has_handle: bool, errors: &mut Errors) -> TokenStream {
    let ident = &declared.ident;
    let owner: Type = parse_quote!(dyn #ident);
    let before = errors.count();
    if !declared.generics.params.is_empty() {
        errors.add(&declared.generics, "components are looked up by their trait, so it cannot be generic");
    }
    for item in &declared.items {
        if matches!(item, TraitItem::Const(_) | TraitItem::Type(_)) {
            errors.add(item, format!("`Use<dyn {ident}>` needs a trait that has only methods"));
        }
    }
    let is_a_type = errors.count() == before;

    let mut signatures = Vec::new();
    for item in &mut declared.items {
        let TraitItem::Fn(function) = item else { continue };
        signatures.extend(declared_method(function, &owner, errors));
        function.sig.generics.make_where_clause().predicates.push(parse_quote!(Self: ::core::marker::Sized));
    }
    // Request futures need not be `Send`, which is all that this lint is about.
    declared.attrs.push(parse_quote!(#[allow(async_fn_in_trait)]));
    let checks = signatures.iter().map(Signature::checks);
    let handle = (has_handle && is_a_type).then(|| handle::expand(&owner, signatures.iter()));
    let output = emit::enclosed(quote!(#(#checks)* #handle));
    quote!(#declared #output)
}

fn declared_method(function: &mut syn::TraitItemFn, owner: &Type, errors: &mut Errors) -> Option<Signature> {
    let markers = method::take_markers(&mut function.attrs, errors).into_iter().map(|(_, attribute)| attribute);
    for attribute in markers.chain(signature::take_attributes(&mut function.sig)) {
        errors.add(attribute, "this has no effect in a trait; put it on the method that implements this one");
    }
    let name = function.sig.ident.clone();
    function.sig.receiver()?;
    if function.default.is_some() {
        errors.add(&name, "the container calls only what an `impl` block lists; move this body into each of them");
    }
    let mut typed = function.sig.inputs.iter().skip(1);
    if types::mentions(&function.sig.output, "Self") || typed.any(|input| types::mentions(input, "Self")) {
        errors
            .add(&name, "a caller does not know which type implements the trait, so this signature cannot use `Self`");
        return None;
    }
    Signature::read(&mut function.sig, &function.attrs, owner, errors)
}
