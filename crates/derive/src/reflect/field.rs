//! One field of a reflected struct, with its `#[reflect(…)]` options.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::{Field, LitStr, Type, Visibility};

use super::constraint;
use crate::emit::{self, Check};
use crate::errors::Errors;
use crate::{options, point, types};

const KEYS: &[&str] =
    &["secret", "read_only", "key", "label", "skip", "version", "generated", "default", "loose", "blob"];

/// A field that expressions can reach.
pub struct Exposed {
    pub ident: Ident,
    pub ty: Type,
    label: Option<LitStr>,
    secret: bool,
    read_only: bool,
    key: bool,
    is_primary: bool,
    constraints: Vec<TokenStream>,
}

pub fn is_exposed(field: &Field) -> bool {
    why_hidden(field).is_none()
}

fn why_hidden(field: &Field) -> Option<&'static str> {
    if point::Kind::of(&field.ty).is_some() {
        Some("an injected field; put it on the field of the injected type")
    } else if options::foreign(&field.attrs, "reflect", "skip").is_some_and(|skip| skip.flag().unwrap_or(true)) {
        Some("a skipped field; remove one of the two")
    } else if !matches!(field.vis, Visibility::Public(_)) {
        Some("a private field, which forms and views cannot reach; make the field `pub`")
    } else {
        None
    }
}

impl Exposed {
    pub fn read(owner: &Ident, field: &Field, errors: &mut Errors) -> Option<Self> {
        let named = |name| field.attrs.iter().filter(move |attribute| attribute.path().is_ident(name));
        let settings: Vec<_> = named("reflect")
            .flat_map(|each| options::settings(options::arguments(each), "reflect", KEYS, errors))
            .collect();
        if let Some(hidden) = why_hidden(field) {
            // A hidden field is as secret as can be, so saying so is harmless. It may be a column.
            let has_effect = |setting: &&options::Setting| {
                ["skip", "secret", "version", "generated", "default", "loose"].contains(&setting.key().as_str())
            };
            for setting in settings.iter().filter(|setting| !has_effect(setting)) {
                errors.add(&setting.name, format!("`{}` has no effect on {hidden}", setting.name));
            }
            named("constraint").for_each(|each| errors.add(each, format!("a constraint is never checked on {hidden}")));
            return None;
        }
        let ty = types::outside(&field.ty, owner);
        let mut exposed = Self {
            ident: field.ident.clone()?,
            label: None,
            secret: false,
            read_only: false,
            key: false,
            is_primary: options::foreign(&field.attrs, "sea_orm", "primary_key").is_some(),
            constraints: constraint::read(named("constraint"), owner, &ty, errors),
            ty,
        };
        for setting in settings {
            match setting.key().as_str() {
                "label" => exposed.label = errors.keep(setting.text()),
                "secret" => exposed.secret = errors.keep(setting.flag()).unwrap_or(true),
                "read_only" => exposed.read_only = errors.keep(setting.flag()).unwrap_or(true),
                "generated" => exposed.read_only |= setting.flag().unwrap_or(true),
                "key" => (exposed.key, exposed.is_primary) = (errors.keep(setting.flag()).unwrap_or(true), false),
                _ => {}
            }
        }
        exposed.secret |= super::security::is_secret(field);
        Some(exposed)
    }

    /// A read-only entity has a primary key only because sea-orm wants one.
    pub fn disown_primary_key(&mut self) {
        self.is_primary = false;
    }

    /// The items that its description needs.
    pub fn support(&self, index: usize) -> TokenStream {
        let (probe, shown) = (emit::probe(&self.ty), types::shown(types::item(&self.ty)));
        let advice = format!(
            "`{}` is `pub`, but expressions and views cannot use `{shown}`; add `#[derive(Clone, Reflect)]` to that type, \
             or make the field private, or mark it `#[reflect(skip)]`",
            emit::name(&self.ident)
        );
        let check = (!types::is_plain(&self.ty))
            .then(|| Check::at(&self.ty).require(quote!(#probe::REFLECT || !#probe::SHARED), advice));
        // A pattern caches its compiled form, which a constant behind `&` could not.
        let (name, constraints, count) = (constraints_name(index), &self.constraints, self.constraints.len());
        let constraints =
            (count > 0).then(|| quote!(static #name: [__seam::Constraint; #count] = [#(#constraints),*];));
        quote!(#check #constraints)
    }

    pub fn description(&self, index: usize) -> TokenStream {
        let (Self { secret, read_only, .. }, key) = (self, self.key || self.is_primary);
        let (name, probe, label) =
            (emit::name(&self.ident), emit::probe(&self.ty), emit::optional(self.label.as_ref()));
        let listed = constraints_name(index);
        let constraints = if self.constraints.is_empty() { quote!(&[]) } else { quote!(&#listed) };
        quote! {
            __seam::Field {
                name: #name,
                canonical: ::std::sync::OnceLock::new(),
                ty: #probe::ty,
                label: #label,
                secret: #secret,
                read_only: #read_only,
                key: #key,
                constraints: #constraints,
            }
        }
    }
}

fn constraints_name(index: usize) -> Ident {
    format_ident!("__SEAM_CONSTRAINTS_{index}")
}
