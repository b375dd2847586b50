//! `#[permissions(…)]`: a type's name, key and actions in stored permissions.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{DeriveInput, LitInt, LitStr, Token};

use crate::emit;
use crate::errors::{Errors, error};
use crate::options::{self, Setting};

struct Action {
    name: LitStr,
    mask: Option<LitInt>,
}

pub fn spec(input: &DeriveInput, errors: &mut Errors) -> Option<TokenStream> {
    let mut attributes = input.attrs.iter().filter(|attribute| attribute.path().is_ident("permissions"));
    let (arguments, ident) = (options::arguments(attributes.next()?), &input.ident);
    attributes.for_each(|second| errors.add(second, "a type has one `#[permissions]`; join them"));
    let (mut name, mut key, mut actions) = (None, None, Vec::new());
    for setting in options::settings(arguments, "permissions", &["name", "actions", "key"], errors) {
        match setting.key().as_str() {
            "name" => name = errors.keep(type_name(&setting)),
            "key" => key = errors.keep(key_function(&setting, ident)),
            _ => actions = errors.keep(read_actions(&setting)).unwrap_or_default(),
        }
    }
    let (name, key) = (emit::optional(name), emit::optional(key));
    Some(quote! {
        __seam::inventory::submit!(__seam::PermissionsSpec {
            id: ::core::any::TypeId::of::<#ident>(),
            name: #name,
            actions: &[#(#actions),*],
            key: #key,
        });
    })
}

fn type_name(setting: &Setting) -> syn::Result<LitStr> {
    let name = setting.text()?;
    match name.value().is_empty() || name.value().contains([':', '\\']) {
        true => Err(error(name, "this goes before `:` and a key, so it cannot be empty or hold `:` or `\\`")),
        false => Ok(name),
    }
}

fn key_function(setting: &Setting, owner: &Ident) -> syn::Result<TokenStream> {
    let Some(syn::Expr::Path(function)) = setting.value() else {
        return Err(
            setting.refuse(format!("name a function from `&{owner}` to `Option<String>`, as in `key = slug_of`"))
        );
    };
    Ok(quote!(|value| value.downcast_ref::<#owner>().and_then(#function)))
}

fn read_actions(setting: &Setting) -> syn::Result<Vec<TokenStream>> {
    let all = |input: ParseStream| Punctuated::<_, Token![,]>::parse_terminated_with(input, action);
    let listed = all.parse2(setting.arguments()).ok().filter(|listed| !listed.is_empty());
    let listed =
        listed.ok_or_else(|| setting.refuse("write `actions(view, comment)` or `actions(view = 1, comment = 2)`"))?;
    let (has_masks, mut names, mut taken) = (listed.iter().any(|action| action.mask.is_some()), Vec::new(), 0);
    let mut checked = Vec::new();
    for Action { name, mask } in listed {
        let text = name.value();
        if text.is_empty() || text.trim() != text || text.contains(',') || text.parse::<u64>().is_ok() {
            return Err(error(name, "an action is a name, with no comma and no space around it"));
        }
        if names.contains(&text) {
            return Err(error(name, format!("`{text}` is given twice")));
        }
        let bit = match mask.map(|mask| (mask.base10_parse::<u64>().unwrap_or(0), mask)) {
            None if has_masks => return Err(error(name, "give every action a mask, or none of them")),
            Some((bit, mask)) if !bit.is_power_of_two() || taken & bit != 0 => {
                return Err(error(mask, "a mask is a power of two that no other action has: 1, 2, 4, 8…"));
            }
            given => given.map(|(bit, _)| bit),
        };
        taken |= bit.unwrap_or(0);
        names.push(text);
        let bit = emit::optional(bit);
        checked.push(quote!((#name, #bit)));
    }
    Ok(checked)
}

fn action(input: ParseStream) -> syn::Result<Action> {
    let name = match input.peek(LitStr) {
        true => input.parse()?,
        false => Ident::parse_any(input).map(|word| LitStr::new(&emit::name(&word), word.span()))?,
    };
    let mask = input.parse::<Option<Token![=]>>()?.map(|_| input.parse()).transpose()?;
    Ok(Action { name, mask })
}
