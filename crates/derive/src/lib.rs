//! The macros of `seam-framework`. Use them through that crate, which their output refers to.
//!
//! A macro reports every mistake that it finds, at the user's own token, and still emits the item, so
//! that one mistake does not cause others. It writes descriptions and leaves behaviour to the runtime.

// The examples need `seam`, whose own doc tests run them. `cargo test --doc` ignores `doctest = false`.
#![cfg(not(doctest))]

mod component;
mod emit;
mod errors;
mod exception;
mod mark;
mod marker;
mod mentions;
mod methods;
mod options;
mod point;
mod project;
mod reflect;
mod requires;
mod scope;
mod types;

use proc_macro::TokenStream;

#[doc = include_str!("../docs/reflect.md")]
#[proc_macro_derive(Reflect, attributes(reflect, permissions, security, constraint))]
pub fn reflect(item: TokenStream) -> TokenStream {
    syn::parse(item).map_or_else(syn::Error::into_compile_error, |input| reflect::expand(&input)).into()
}

#[doc = include_str!("../docs/component.md")]
#[proc_macro_attribute]
pub fn component(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(arguments, item, component::expand)
}

#[doc = include_str!("../docs/methods.md")]
#[proc_macro_attribute]
pub fn methods(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(arguments, item, methods::expand)
}

#[doc = include_str!("../docs/exception.md")]
#[proc_macro_attribute]
pub fn exception(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(arguments, item, exception::expand)
}

#[doc = include_str!("../docs/mark.md")]
#[proc_macro_attribute]
pub fn mark(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(arguments, item, mark::expand)
}

/// The application made of the components under the calling module, and of the project's files.
///
/// The files are `pages.xml`, `components.xml`, `components.properties`, `seam.properties`, and all under
/// `components/`, `templates/`, `messages/`, `static/` and `resources/` whose name does not start with a dot. They lie beside
/// `Cargo.toml`, or in the folder that `app!(dir = "relative/path")` names.
///
/// A debug build reads them from that folder, and a release build embeds them. Cargo rebuilds when an
/// embedded file changes, but does not notice a new one: touch the source file that calls this macro.
///
/// ```
/// use seam::prelude::*;
///
/// pub fn app() -> App {
///     seam::app!()
/// }
/// ```
#[proc_macro]
pub fn app(arguments: TokenStream) -> TokenStream {
    project::app(arguments.into()).into()
}

/// A library's components and files, which an application adds with `App::with`.
///
/// It takes the same components, files and `dir = "…"` as [`app!`], but embeds the files in every
/// build, since a library's folder is not there when the application runs.
#[proc_macro]
pub fn module(arguments: TokenStream) -> TokenStream {
    project::module(arguments.into()).into()
}

type Expand = fn(proc_macro2::TokenStream, syn::Item) -> proc_macro2::TokenStream;

fn attribute(arguments: TokenStream, item: TokenStream, expand: Expand) -> TokenStream {
    match syn::parse(item.clone()) {
        Ok(parsed) => expand(arguments.into(), parsed).into(),
        // The compiler reports a syntax error better, and an editor still gets the item to complete in.
        Err(_) => item,
    }
}

/// `#[methods]` removes its markers before the compiler looks them up, so these run only without it.
macro_rules! misplaced {
    ($($marker:ident)*) => {$(
        #[doc(hidden)]
        #[proc_macro_attribute]
        pub fn $marker(_: TokenStream, item: TokenStream) -> TokenStream {
            methods::misplaced(stringify!($marker), item.into()).into()
        }
    )*};
}

misplaced!(create destroy pre_passivate post_activate factory observer raise_event begin end cancel);
misplaced!(conversational requires restrict transactional intercept unwrap bypass_interceptors);
