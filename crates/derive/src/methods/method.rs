//! One method of a `#[methods]` block: its markers, and the function that runs it.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, ImplItemFn, Type};

use super::signature::{self, Parameter, Signature};
use super::{borrowed, outcomes};
use crate::emit::{self, Check};
use crate::errors::Errors;
use crate::marker::{self, Marker, ON_METHODS};
use crate::scope::Scope;
use crate::{options, point, requires, types};

pub struct Method {
    pub signature: Signature,
    pub exposed: bool,
    markers: Vec<Marker>,
    interceptors: Vec<Type>,
    outcomes: outcomes::Outcomes,
}

/// Removes the markers and `#[intercept]`, and gives each with its name.
pub fn take_markers(attributes: &mut Vec<Attribute>, errors: &mut Errors) -> Vec<(Ident, Attribute)> {
    let known = [&marker::names(ON_METHODS)[..], &["intercept"]].concat();
    point::refuse_slips(attributes, &known, errors);
    for misplaced in point::take_attributes(attributes) {
        errors.add(misplaced, "this attribute belongs on a parameter, inside the method's parentheses");
    }
    let name = |attribute: &Attribute| {
        attribute.path().get_ident().filter(|name| known.iter().any(|each| name == each)).cloned()
    };
    let taken = attributes.extract_if(.., |attribute| name(attribute).is_some());
    taken.filter_map(|attribute| Some((name(&attribute)?, attribute))).collect()
}

/// `required` has the `#[requires]` attributes of each parameter.
fn parameter_markers(signature: &Signature, required: &[Vec<Attribute>], errors: &mut Errors) -> Vec<Marker> {
    let (mut markers, mut arguments, mut points) = (Vec::new(), 0_usize.., 0_usize..);
    for (parameter, attributes) in signature.parameters.iter().zip(required) {
        let (kind, at, has_value) = match parameter {
            Parameter::Argument(..) => (quote!(Argument), arguments.next(), true),
            Parameter::Injected(point) => {
                (quote!(Injected), points.next(), matches!(point.kind, point::Kind::In | point::Kind::InOut))
            }
        };
        for attribute in attributes {
            let Some(name) = attribute.path().get_ident().filter(|_| has_value) else {
                errors.add(attribute, "this parameter brings no value to check; use an argument, `In` or `InOut`");
                continue;
            };
            markers.push(Marker::of_parameter(name, options::arguments(attribute), quote!(#kind(#at)), errors));
        }
    }
    markers
}

impl Method {
    /// Removes our attributes from a function, and gives it if the container is to know it.
    pub fn read(function: &mut ImplItemFn, owner: &Type, exposed: bool, errors: &mut Errors) -> Option<Self> {
        let marked = take_markers(&mut function.attrs, errors);
        let written = &mut function.sig;
        if written.receiver().is_none() {
            signature::take_attributes(written);
            if !marked.is_empty() || signature::typed(written).any(|input| point::Kind::of(&input.ty).is_some()) {
                errors.add(
                    &written.ident,
                    "the container calls methods on an instance; add `&self` as the first parameter",
                );
            }
            return None;
        }
        if !exposed && marked.is_empty() {
            for attribute in signature::take_attributes(written) {
                errors.add(attribute, "the container never calls this private method; make it `pub`");
            }
            return None;
        }
        let (mut markers, mut interceptors) = (Vec::new(), Vec::new());
        for (name, attribute) in &marked {
            let arguments = options::arguments(attribute);
            match marker::find(ON_METHODS, name) {
                Some(kind) => markers.push(kind.read(name, arguments, errors)),
                None => interceptors.extend(errors.keep(options::types(arguments, name)).into_iter().flatten()),
            }
        }
        let required: Vec<_> = signature::typed(written).map(signature::take_requirements).collect();
        let signature = Signature::read(written, &function.attrs, owner, errors)?;
        markers.extend(parameter_markers(&signature, &required, errors));
        let method = Self { signature, exposed, markers, interceptors, outcomes: outcomes::of(&function.block) };
        method.refuse_conflicts(errors);
        Some(method)
    }

    pub fn marker(&self, name: &str) -> Option<&Marker> {
        self.markers.iter().find(|marker| marker.kind.name == name)
    }

    fn refuse_conflicts(&self, errors: &mut Errors) {
        let bijected = self.signature.points().filter(|point| point.kind != point::Kind::Use).map(|point| &point.ty);
        let others = self.interceptors.iter().chain(bijected).map(ToTokens::to_token_stream);
        marker::refuse_bypassed(&self.markers, others, errors);
        let result = &self.signature.result.owned;
        let gives = types::bare(types::inside(result, &["Result"]).unwrap_or(result));
        if let Some(marker) = self.marker("unwrap")
            && matches!(gives, Type::Tuple(tuple) if tuple.elems.is_empty())
        {
            errors.add(&marker.written, "the component's name stands for what this method returns, so return a value");
        }
        let demarcates = |marker: &Marker| matches!(marker.kind.name, "begin" | "end" | "cancel");
        for (position, marker) in self.markers.iter().enumerate() {
            let (name, earlier) = (&marker.written, &self.markers[..position]);
            if name != requires::NAME && earlier.iter().any(|other| other.written == *name) {
                errors.add(name, format!("put all the options in one `#[{name}(…)]`"));
            } else if let Some(other) = earlier.iter().find(|other| demarcates(other) && demarcates(marker)) {
                errors.add(
                    name,
                    format!("one method cannot be both `#[{}]` and `#[{name}]`; split it in two", other.written),
                );
            }
            if !marker.kind.allows_arguments {
                for (ident, ty) in self.signature.arguments() {
                    let shown = types::shown(&ty.owned);
                    let advice = format!(
                        "nobody passes arguments to a `#[{name}]` method; write `In<{shown}>` to read the variable `{ident}`"
                    );
                    errors.add(&ty.written, advice);
                }
            }
        }
    }

    pub fn checks(&self, owner: &Type) -> TokenStream {
        let signature = &self.signature;
        let factory = self.marker("factory").map(|factory| {
            let stored = match factory.get("scope") {
                Some(scope) => Scope::named(scope).is_stored().to_token_stream(),
                None => quote!(<#owner>::__SEAM_STORED),
            };
            let what = format!("what the factory `{}` returns", emit::name(&signature.ident));
            Check::at(&signature.result.written).storable(&signature.result.owned, stored, &what)
        });
        let own = signature.points().map(|point| point.check(owner)).chain(factory);
        own.map(|check| check.under(&signature.conditions)).chain([signature.checks()]).collect()
    }

    /// Its `MethodSpec`. `path` is what stands before `::name` in a call.
    pub fn spec(&self, owner: &Type, path: &TokenStream) -> TokenStream {
        let Self { signature, exposed, markers, .. } = self;
        let Signature { ident, conditions, mutates, is_async, .. } = signature;
        let (name, place, result) =
            (emit::name(ident), emit::place(ident.span()), emit::probe(&signature.result.owned));
        let arguments = signature.arguments().map(|(ident, ty)| {
            let (name, probe) = (emit::name(ident), emit::probe(&ty.owned));
            quote!(__seam::Argument { name: #name, ty: #probe::ty })
        });
        let (points, interceptors, run) =
            (signature.points(), emit::interceptors(&self.interceptors), self.run(owner, path));
        let texts = &self.outcomes.texts;
        let outcomes = emit::optional((!self.outcomes.has_others).then(|| quote!(&[#(#texts),*])));
        let paths = texts.iter().filter(|text| text.starts_with('/'));
        quote! {
            #conditions
            __seam::MethodSpec {
                name: #name,
                place: #place,
                exposed: #exposed,
                mutates: #mutates,
                is_async: #is_async,
                arguments: &[#(#arguments),*],
                points: &[#(#points),*],
                returns: #result::returns,
                output: #result::OUTPUT,
                outcomes: #outcomes,
                paths: &[#(#paths),*],
                markers: &[#(#markers),*],
                interceptors: #interceptors,
                run: #run,
            }
        }
    }

    fn run(&self, owner: &Type, path: &TokenStream) -> TokenStream {
        let Signature { ident, mutates, is_async, parameters, result, .. } = &self.signature;
        let (mut taken, mut passed) = (Vec::new(), Vec::new());
        for (index, parameter) in parameters.iter().enumerate() {
            let local = format_ident!("parameter{index}");
            let (take, borrow) = match parameter {
                Parameter::Argument(_, ty) => (emit::probe_item(&ty.owned, "argument"), ty.is_borrowed()),
                Parameter::Injected(point) => (emit::probe_item(&point.ty, "injected"), false),
            };
            let borrow = borrow.then(|| quote!(&));
            taken.push(quote!(let #local = #take(&mut frame)?;));
            passed.push(quote!(#borrow #local));
        }
        let frame = if parameters.is_empty() { quote!(frame) } else { quote!(mut frame) };
        let receiver = if *mutates { quote!(exclusive) } else { quote!(shared) };
        let wait = is_async.then(|| quote!(.await));
        let call = quote!(#path::#ident(receiver, #(#passed),*) #wait);
        let value = borrowed::to_owned(&result.written, call);
        let (owner, result) = (emit::probe(owner), emit::probe(&result.owned));
        quote! {
            |#frame| ::std::boxed::Box::pin(async move {
                #(#taken)*
                let receiver = #owner::#receiver(frame)?;
                #result::finish(#value)
            })
        }
    }
}
