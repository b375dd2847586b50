//! Parameters and fields of type `In`, `InOut`, `Out` or `Use`, with `#[inject]` and `#[outject]`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::spanned::Spanned;
use syn::{Attribute, Type};

use crate::emit::{self, Check};
use crate::errors::{Errors, nearest};
use crate::options::{self, Setting};
use crate::scope::Scope;
use crate::types;

pub const ATTRIBUTES: [&str; 2] = ["inject", "outject"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    In,
    InOut,
    Out,
    Use,
}

/// One place that the container fills.
pub struct Point {
    pub kind: Kind,
    pub ty: Type,
    name: String,
    span: Span,
    variable: Option<String>,
    expression: Option<String>,
    parameter: Option<String>,
    scope: Option<Scope>,
    create: bool,
}

impl Kind {
    pub fn of(ty: &Type) -> Option<Self> {
        let head = types::head(ty);
        let kind = [Self::In, Self::InOut, Self::Out, Self::Use].into_iter().find(|kind| format!("{kind:?}") == head);
        kind.filter(|_| types::parameters(ty).len() == 1)
    }

    fn attribute(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::In => ("inject", &["name", "value", "scope", "create", "parameter"]),
            Self::InOut => ("inject", &["name", "scope", "create"]),
            Self::Use => ("inject", &["name"]),
            Self::Out => ("outject", &["name", "scope"]),
        }
    }
}

/// Removes `#[inject]` and `#[outject]`, and gives them.
pub fn take_attributes(attributes: &mut Vec<Attribute>) -> Vec<Attribute> {
    ATTRIBUTES.iter().flat_map(|name| options::take(attributes, name)).collect()
}

/// Reports and removes attributes that are slips for one of `known`.
pub fn refuse_slips(attributes: &mut Vec<Attribute>, known: &[&str], errors: &mut Errors) {
    attributes.retain(|attribute| {
        let Some(written) = attribute.path().get_ident() else { return true };
        let Some(meant) = nearest(&written.to_string(), known).filter(|meant| written != meant) else { return true };
        errors.add(written, format!("unknown attribute `{written}`; did you mean `#[{meant}]`?"));
        false
    });
}

/// Advice for an injection type that is wrapped, and so would not be injected.
pub fn wrapped(ty: &Type) -> Option<String> {
    if let Type::Reference(reference) = types::bare(ty) {
        Kind::of(&reference.elem)?;
        return Some(format!("write `{}` without the `&`; it is only a handle", types::shown(&reference.elem)));
    }
    let inner = types::inside(ty, &["Option"])?;
    let value = types::shown(types::parameters(inner).first()?);
    Some(match Kind::of(inner)? {
        Kind::Use => format!("write `Use<{value}>` without the `Option`; the component is found when it is called"),
        kind => format!("write `{kind:?}<Option<{value}>>` for a variable that may have no value"),
    })
}

impl Point {
    /// Reads a parameter or field, and removes its attributes. Gives `None` for any other type.
    pub fn read(
        ident: Option<&Ident>,
        ty: &Type,
        attributes: &mut Vec<Attribute>,
        errors: &mut Errors,
    ) -> Option<Self> {
        let attributes = take_attributes(attributes);
        let Some(kind) = Kind::of(ty) else {
            for attribute in attributes.iter().filter(|_| wrapped(ty).is_none()) {
                let wrapper = if attribute.path().is_ident("inject") { "In" } else { "Out" };
                let shown = types::shown(ty);
                errors.add(
                    attribute,
                    format!("the container fills only `In`, `InOut`, `Out` and `Use`; write `{wrapper}<{shown}>`"),
                );
            }
            return None;
        };
        let mut point = Self {
            kind,
            ty: ty.clone(),
            name: ident.map(emit::name).unwrap_or_default().trim_start_matches('_').to_owned(),
            span: ident.map_or_else(|| ty.span(), Ident::span),
            variable: None,
            expression: None,
            parameter: None,
            scope: None,
            create: false,
        };
        let (expected, keys) = kind.attribute();
        for (position, attribute) in attributes.iter().enumerate() {
            if !attribute.path().is_ident(expected) {
                errors.add(attribute.path(), format!("`{kind:?}` takes its options from `#[{expected}(…)]`"));
            } else if position > 0 {
                errors.add(attribute, format!("put all the options in one `#[{expected}(…)]`"));
            } else {
                let settings = options::settings(options::arguments(attribute), &format!("{kind:?}"), keys, errors);
                point.configure(&settings, errors);
            }
        }
        if point.name.is_empty() && attributes.is_empty() && kind != Kind::Use {
            errors.add(ty, format!("name the parameter after its variable, or add `#[{expected}(name = \"…\")]`"));
        }
        Some(point)
    }

    fn configure(&mut self, settings: &[Setting], errors: &mut Errors) {
        for setting in settings {
            match setting.key().as_str() {
                "name" => self.variable = errors.keep(setting.variable()),
                "value" => self.expression = errors.keep(setting.text().and_then(|text| options::expression(&text))),
                "parameter" if setting.is_bare() => self.parameter = Some(self.name.clone()),
                "parameter" => self.parameter = errors.keep(setting.text()).map(|text| text.value()),
                "create" => self.create = errors.keep(setting.flag()).unwrap_or_default(),
                _ => self.scope = errors.keep(Scope::read(setting)),
            }
        }
        let is_stateless = self.scope.as_ref().is_some_and(|scope| scope.word() == "stateless");
        for setting in settings {
            let conflict = match setting.key().as_str() {
                "parameter" if self.parameter.as_deref() == Some("") => "name it, as in `parameter = \"id\"`",
                "name" | "value" | "scope" | "create" if self.parameter.is_some() => {
                    "`parameter` reads the request instead of a variable, so this option has no effect; remove it"
                }
                "scope" if is_stateless => "the stateless scope holds no variables; name another, or leave `scope` out",
                "name" | "scope" | "create" if self.expression.is_some() => {
                    "`value` is evaluated instead of looking up a variable, so this option has no effect; remove it"
                }
                "create" if self.create && self.scope.is_some() => {
                    "`scope` reads one context and never creates; remove `create` or `scope`"
                }
                _ => continue,
            };
            errors.add(&setting.name, conflict);
        }
    }

    /// What must hold for the type inside. `owner` is the type that has the parameter or field.
    pub fn check(&self, owner: &impl ToTokens) -> Check {
        let mut check = Check::at(&self.ty);
        let Some(value) = types::parameters(&self.ty).first().copied() else { return check };
        // `InOut` and `Use` have bounds of their own, which the compiler reports.
        if matches!(self.kind, Kind::In | Kind::Out) {
            let (probe, shown) = (emit::probe(value), types::shown(types::item(value)));
            let advice = format!(
                "a variable cannot hold `{shown}`; add `#[derive(Clone, Reflect)]` to it, or write `Use<…>` for a service"
            );
            check = check.require(quote!(#probe::REFLECT), advice);
        }
        let (is_ours, kind) = (emit::probe_item(&self.ty, "INJECT"), self.kind);
        let namesake =
            format!("this `{kind:?}` is not `seam::{kind:?}`, but its name says so; refer to it by an alias");
        check = check.require(is_ours, namesake);
        let stored = match (self.kind, &self.scope) {
            (Kind::In | Kind::Use, _) => return check,
            (_, Some(scope)) => scope.is_stored().to_token_stream(),
            // It must exist already, and stays in whatever scope it is found.
            (Kind::InOut, None) if types::inside(value, &["Option"]).is_none() => return check,
            (_, None) => quote!(<#owner>::__SEAM_STORED),
        };
        check.storable(value, stored, &format!("the variable `{}`", self.variable.as_ref().unwrap_or(&self.name)))
    }
}

impl ToTokens for Point {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { name, create, .. } = self;
        let (place, ty) = (emit::place(self.span), emit::probe_item(&self.ty, "value_type"));
        let kind = format_ident!("{}", format!("{:?}", self.kind));
        let (variable, expression) = (emit::optional(self.variable.as_ref()), emit::optional(self.expression.as_ref()));
        let (scope, used) = (emit::optional(self.scope.as_ref()), emit::probe_item(&self.ty, "used"));
        let parameter = emit::optional(self.parameter.as_ref());
        tokens.extend(quote! {
            __seam::Point {
                name: #name,
                place: #place,
                kind: __seam::PointKind::#kind,
                ty: #ty,
                used: #used,
                variable: #variable,
                expression: #expression,
                parameter: #parameter,
                scope: #scope,
                create: #create,
            }
        });
    }
}
