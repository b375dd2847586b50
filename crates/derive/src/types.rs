//! What can be told about a type from the way it is written.
//!
//! A macro sees names, not types, so an alias hides everything here. Whatever must hold for certain
//! is asked of the compiler, through `Check`.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{GenericArgument, PathArguments, Type};

pub const NUMBERS: &[&str] = &["i8", "i16", "i32", "i64", "isize", "u8", "u16", "u32", "u64", "usize", "f32", "f64"];
pub const COLLECTIONS: &[&str] =
    &["Vec", "VecDeque", "BTreeSet", "HashSet", "IndexSet", "BTreeMap", "HashMap", "IndexMap"];

/// The type inside any parentheses, and inside the invisible group of a `macro_rules!` fragment.
pub fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(paren) => bare(&paren.elem),
        _ => ty,
    }
}

/// The last word of the type's path, or nothing.
pub fn head(ty: &Type) -> String {
    let Type::Path(path) = bare(ty) else { return String::new() };
    path.path.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default()
}

pub fn parameters(ty: &Type) -> Vec<&Type> {
    let Type::Path(path) = bare(ty) else { return Vec::new() };
    let Some(PathArguments::AngleBracketed(list)) = path.path.segments.last().map(|last| &last.arguments) else {
        return Vec::new();
    };
    list.args.iter().filter_map(|each| if let GenericArgument::Type(ty) = each { Some(ty) } else { None }).collect()
}

/// The first parameter, if the type is one of `wrappers`.
pub fn inside<'a>(ty: &'a Type, wrappers: &[&str]) -> Option<&'a Type> {
    parameters(ty).first().copied().filter(|_| wrappers.contains(&head(ty).as_str()))
}

/// The type without its `Option`.
pub fn present(ty: &Type) -> &Type {
    inside(ty, &["Option"]).map_or(ty, present)
}

/// The type of the single values in any nesting of results, options and collections.
pub fn item(ty: &Type) -> &Type {
    let name = head(ty);
    let position = match name.as_str() {
        "Option" | "Result" | "Box" => 0,
        name if COLLECTIONS.contains(&name) => usize::from(name.ends_with("Map")),
        _ => return ty,
    };
    parameters(ty).get(position).map_or(ty, |inner| item(inner))
}

/// Whether it meets every bound for certain, so that checking it would only slow the build.
pub fn is_plain(ty: &Type) -> bool {
    if let Some(inner) = inside(ty, &["Option", "Vec"]) {
        return is_plain(inner);
    }
    let name = head(ty);
    let is_unit = matches!(bare(ty), Type::Tuple(tuple) if tuple.elems.is_empty());
    is_unit || name == "String" || name == "bool" || NUMBERS.contains(&name.as_str())
}

/// The type as a person would write it, for a message.
pub fn shown(ty: &impl ToTokens) -> String {
    let spaced = ty.to_token_stream().to_string();
    let tight = [(" <", "<"), ("< ", "<"), (" >", ">"), (" ::", "::"), (":: ", "::"), (" ,", ","), ("& ", "&")];
    let tight = tight.iter().fold(spaced, |text, (from, to)| text.replace(from, to));
    // The owned form of a borrow is written with its full path.
    tight.replace("::std::string::", "").replace("::std::vec::", "")
}

/// Whether `word`, an identifier or a punctuation mark, occurs at any depth.
pub fn mentions(tokens: &impl ToTokens, word: &str) -> bool {
    tokens.to_token_stream().into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions(&group.stream(), word),
        other => other.to_string() == word,
    })
}

/// A type or path with `Self` spelt out, since generated code stands outside the item.
pub fn outside<T: ToTokens + syn::parse::Parse + Clone>(written: &T, owner: &impl ToTokens) -> T {
    fn replace(tokens: TokenStream, owner: &TokenStream) -> TokenStream {
        let replaced = tokens.into_iter().map(|token| match token {
            TokenTree::Ident(word) if word == "Self" => owner.clone(),
            TokenTree::Group(group) => {
                let mut copy = Group::new(group.delimiter(), replace(group.stream(), owner));
                copy.set_span(group.span());
                quote!(#copy)
            }
            other => quote!(#other),
        });
        replaced.collect()
    }
    syn::parse2(replace(written.to_token_stream(), &owner.to_token_stream())).unwrap_or_else(|_| written.clone())
}
