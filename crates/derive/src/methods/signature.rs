//! A method's parameters and result: which the caller passes, and which the container.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::{Attribute, FnArg, Pat, PatType, ReturnType, Type, parse_quote};

use super::borrowed;
use crate::emit::{self, Check};
use crate::errors::{Errors, error};
use crate::point::{self, Point};
use crate::{options, requires, types};

/// A method that the container can call. Its types have `Self` spelt out.
pub struct Signature {
    pub ident: Ident,
    pub conditions: TokenStream,
    pub mutates: bool,
    pub is_async: bool,
    pub parameters: Vec<Parameter>,
    pub result: Typed,
}

pub enum Parameter {
    Argument(Ident, Box<Typed>),
    Injected(Box<Point>),
}

/// A type that travels as a dynamic value.
pub struct Typed {
    pub written: Type,
    pub owned: Type,
}

/// Removes `#[inject]`, `#[outject]` and `#[requires]` from every parameter, and gives them.
pub fn take_attributes(signature: &mut syn::Signature) -> Vec<Attribute> {
    let own = |input: &mut PatType| [point::take_attributes(&mut input.attrs), take_requirements(input)].concat();
    typed(signature).flat_map(own).collect()
}

pub fn take_requirements(input: &mut PatType) -> Vec<Attribute> {
    options::take(&mut input.attrs, requires::NAME)
}

pub fn typed(signature: &mut syn::Signature) -> impl Iterator<Item = &mut PatType> {
    signature.inputs.iter_mut().filter_map(|input| if let FnArg::Typed(typed) = input { Some(typed) } else { None })
}

impl Signature {
    /// Reads a function that has a receiver, and removes its parameters' attributes. Gives `None` if
    /// no call to it could compile.
    pub fn read(
        written: &mut syn::Signature,
        attributes: &[Attribute],
        owner: &Type,
        errors: &mut Errors,
    ) -> Option<Self> {
        let parameters: Vec<_> =
            typed(written).enumerate().map(|(index, input)| parameter(index, input, owner, errors)).collect();
        let mutates = errors.keep(receiver(written))?;
        let result = match &written.output {
            ReturnType::Default => parse_quote!(()),
            ReturnType::Type(_, ty) => types::outside(ty.as_ref(), owner),
        };
        let result = errors.keep(Typed::of(result))?;
        Some(Self {
            ident: written.ident.clone(),
            conditions: options::conditions(attributes),
            mutates,
            is_async: written.asyncness.is_some(),
            parameters: parameters.into_iter().collect::<Option<_>>()?,
            result,
        })
    }

    pub fn arguments(&self) -> impl Iterator<Item = (&Ident, &Typed)> {
        self.parameters.iter().filter_map(|parameter| match parameter {
            Parameter::Argument(ident, ty) => Some((ident, ty.as_ref())),
            Parameter::Injected(_) => None,
        })
    }

    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.parameters.iter().filter_map(|parameter| match parameter {
            Parameter::Injected(point) => Some(point.as_ref()),
            Parameter::Argument(..) => None,
        })
    }

    /// What must hold for the types of the arguments and the result.
    pub fn checks(&self) -> TokenStream {
        let name = emit::name(&self.ident);
        let arguments = self.arguments().filter(|(_, ty)| !types::is_plain(&ty.owned)).map(|(_, ty)| {
            let (probe, shown) = (emit::probe(&ty.owned), types::shown(types::item(&ty.owned)));
            let advice = format!(
                "an expression cannot pass `{shown}` to `{name}`; add `#[derive(Clone, Reflect)]` to that type, \
                 or write `Use<{shown}>` if it is a service, or make the method private"
            );
            Check::at(&ty.written).require(quote!(#probe::REFLECT), advice)
        });
        let result = (!types::is_plain(&self.result.owned)).then(|| self.returnable());
        arguments.chain(result).map(|check| check.under(&self.conditions)).collect()
    }

    fn returnable(&self) -> Check {
        let Typed { written, owned } = &self.result;
        let value = types::inside(owned, &["Result"]).unwrap_or(owned);
        let (whole, probe) = (emit::probe(owned), emit::probe(value));
        let (name, shown) = (emit::name(&self.ident), types::shown(types::item(value)));
        let unreadable = format!(
            "expressions and navigation cannot read the `{shown}` that `{name}` returns; \
             add `#[derive(Clone, Reflect)]` to that type, or make the method private"
        );
        let not_an_error = format!(
            "the error of `{name}` must implement `std::error::Error + Send + Sync`; \
             return `seam::Result<…>`, and make an error from text with `Error::msg`"
        );
        Check::at(written)
            .require(quote!(#whole::RETURNABLE || #probe::RETURNABLE), unreadable)
            .require(quote!(#whole::RETURNABLE), not_an_error)
    }
}

impl Typed {
    fn of(written: Type) -> syn::Result<Self> {
        let owned = borrowed::owned(&written);
        if types::mentions(&written, "impl") || matches!(owned, Type::TraitObject(_) | Type::Never(_)) {
            return Err(error(written, "expressions need to know this type; name it, or make the method private"));
        }
        if types::mentions(&owned, "&") || types::mentions(&owned, "'") {
            return Err(error(
                written,
                "expressions cannot hold this borrow; use an owned type, or make the method private",
            ));
        }
        Ok(Self { written, owned })
    }

    pub fn is_borrowed(&self) -> bool {
        matches!(types::bare(&self.written), Type::Reference(_))
    }
}

/// Whether the method takes `&mut self`.
fn receiver(written: &syn::Signature) -> syn::Result<bool> {
    if !written.generics.params.is_empty() {
        let advice = "a method that is called by name cannot be generic; name the types, or make it private";
        return Err(error(&written.generics, advice));
    }
    if let Some(keyword) = written.unsafety {
        return Err(error(keyword, "the container cannot call an `unsafe` method; make it private"));
    }
    match written.receiver().map(|receiver| types::bare(&receiver.ty)) {
        Some(Type::Reference(reference)) => Ok(reference.mutability.is_some()),
        _ => Err(error(written.receiver(), "the instance stays in its context, so take `&self` or `&mut self`")),
    }
}

fn parameter(index: usize, input: &mut PatType, owner: &Type, errors: &mut Errors) -> Option<Parameter> {
    point::refuse_slips(&mut input.attrs, &[&point::ATTRIBUTES[..], &[requires::NAME]].concat(), errors);
    let ident = if let Pat::Ident(pattern) = input.pat.as_ref() { Some(&pattern.ident) } else { None };
    let ty = types::outside(input.ty.as_ref(), owner);
    if let Some(point) = Point::read(ident, &ty, &mut input.attrs, errors) {
        return Some(Parameter::Injected(Box::new(point)));
    }
    let ident = ident.cloned().unwrap_or_else(|| format_ident!("argument{}", index + 1));
    errors.keep(argument(&ident, ty)).map(|ty| Parameter::Argument(ident, Box::new(ty)))
}

fn argument(ident: &Ident, ty: Type) -> syn::Result<Typed> {
    if let Some(advice) = point::wrapped(&ty) {
        return Err(error(ty, advice));
    }
    let owned = types::shown(&borrowed::owned(&ty));
    let advice = match types::bare(&ty) {
        Type::Reference(reference) if reference.mutability.is_some() => format!(
            "an argument is a copy, so a change to it would be lost; write `mut {ident}: InOut<{owned}>` to change the \
             variable `{ident}`, or return the new value"
        ),
        Type::Reference(reference) if reference.lifetime.as_ref().is_none_or(|each| each.ident != "static") => {
            return Typed::of(ty);
        }
        _ if types::mentions(&ty, "&") && !owned.contains('&') => format!("take this argument as `{owned}`"),
        _ => return Typed::of(ty),
    };
    Err(error(ty, advice))
}
