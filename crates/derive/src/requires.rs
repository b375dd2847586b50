//! `requires(…)`: the typed checks of a component, a method or a parameter.
//!
//! The built-in ones are plain words, since `Insert`, `Update` and `Read` are also the names of other
//! crates' types. Anything else is a type of the application's.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Path, Token, Type};

use crate::emit;
use crate::errors::{Errors, error, suggest};

pub const NAME: &str = "requires";

const PERMISSIONS: [&str; 4] = ["read", "insert", "update", "delete"];
const ROLES: [&str; 1] = ["admin"];

/// A `Requirement` for each entry. `parameter` is the `Subject` of the parameter that they are written on.
pub fn read(
    written: &Ident,
    list: TokenStream,
    parameter: Option<TokenStream>,
    errors: &mut Errors,
) -> Vec<TokenStream> {
    let all = |input: ParseStream| Punctuated::<_, Token![,]>::parse_terminated_with(input, entry);
    let Some(entries) = all.parse2(list).ok().filter(|entries| !entries.is_empty()) else {
        let example = if parameter.is_some() { "requires(update)" } else { "requires(admin, insert(Customer))" };
        errors.add(written, format!("name the checks without quotes, as in `{example}`"));
        return Vec::new();
    };
    let each = entries.into_iter().map(|(check, target)| requirement(&check, target, parameter.as_ref()));
    each.filter_map(|requirement| errors.keep(requirement)).collect()
}

/// `check` or `check(Target)`.
fn entry(input: ParseStream) -> syn::Result<(Path, Option<Type>)> {
    let check = Path::parse_mod_style(input)?;
    if !input.peek(syn::token::Paren) {
        return Ok((check, None));
    }
    let inside;
    syn::parenthesized!(inside in input);
    Ok((check, Some(inside.parse()?)))
}

fn requirement(check: &Path, target: Option<Type>, parameter: Option<&TokenStream>) -> syn::Result<TokenStream> {
    let is_role = target.is_none() && parameter.is_none();
    let word = check.get_ident().map(Ident::to_string).filter(|word| word.starts_with(char::is_lowercase));
    let name = match word {
        None => {
            let function = if is_role { "role_of" } else { "action_of" };
            let function = format_ident!("{function}", span = check.span());
            quote_spanned!(check.span()=> __seam::#function::<#check>)
        }
        Some(word) => built_in(&word, is_role).map(|()| quote!(|| #word.into())).map_err(|why| error(check, why))?,
    };
    let subject = match (target, parameter) {
        (None, None) => quote!(Role),
        (None, Some(parameter)) => parameter.clone(),
        (Some(target), None) => {
            let function = quote_spanned!(target.span()=> <#target as ::seam::Reflect>::reflected_type);
            quote!(Type(#function))
        }
        (Some(target), Some(_)) => return Err(error(target, "the parameter's value is the target, so name no type")),
    };
    let place = emit::place(check.span());
    Ok(quote!(__seam::Requirement { name: #name, subject: __seam::Subject::#subject, place: #place }))
}

fn built_in(word: &str, is_role: bool) -> Result<(), String> {
    match (ROLES.contains(&word), PERMISSIONS.contains(&word)) {
        (true, _) if is_role => Ok(()),
        (true, _) => Err(format!("a role has no target; write `#[requires({word})]` on the method")),
        (_, true) if is_role => Err(format!("name the type, as in `{word}(Customer)`, or put this on a parameter")),
        (_, true) => Ok(()),
        _ => {
            let own = if is_role { "TypedRole" } else { "TypedPermission" };
            let hint = suggest(word, &[&PERMISSIONS[..], &ROLES].concat());
            Err(format!("`{word}` is neither a built-in check nor a type that implements `{own}`; {hint}"))
        }
    }
}
