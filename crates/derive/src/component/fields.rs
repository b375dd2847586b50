//! The fields that the container fills or reads: injected ones, data models and selections.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::spanned::Spanned;
use syn::{Attribute, Field, ItemStruct, LitStr, Type};

use crate::emit::{self, Check};
use crate::errors::{Errors, folded, suggest};
use crate::point::{self, Point};
use crate::scope::Scope;
use crate::{options, reflect, types};

const ROLES: [&str; 4] = ["extends", "data_model", "selection", "selection_index"];

/// What is known of one field. There is one for each, in order.
pub struct Member {
    /// With `Self` spelt out.
    pub ty: Type,
    pub injected: Option<point::Kind>,
    pub conditions: TokenStream,
    /// Its `FieldSpec`, if the container touches it.
    pub spec: Option<TokenStream>,
    pub check: Check,
}

enum Role {
    Plain,
    Extends(Attribute),
    Injected(Box<Point>),
    Model { name: String, page_scope: bool, at: Attribute },
    Selection { model: Option<LitStr>, at: Attribute },
}

/// Reads the fields, and removes the attributes that only this macro knows.
pub fn read(item: &mut ItemStruct, is_entity: bool, errors: &mut Errors) -> Vec<Member> {
    let owner = &item.ident;
    let roles: Vec<Role> = item.fields.iter_mut().map(|field| role(owner, field, errors)).collect();
    let (mut models, mut extends): (Vec<&str>, _) = (Vec::new(), false);
    for (role, field) in roles.iter().zip(&item.fields) {
        if is_entity && !matches!(role, Role::Plain) {
            errors.add(
                &field.ty,
                "the container does not fill or read an entity's fields; move this to another component",
            );
        }
        if let Role::Extends(at) = role
            && std::mem::replace(&mut extends, true)
        {
            errors.add(at, "a component extends one thing; reach the other through `Use<…>`");
        }
        if let Role::Model { name, at, .. } = role {
            if models.iter().any(|earlier| folded(earlier) == folded(name)) {
                errors.add(at, format!("another data model is already called `{name}`"));
            }
            models.push(name);
        }
    }
    roles.iter().zip(&item.fields).map(|(role, field)| member(owner, field, role, &models, errors)).collect()
}

/// Removes the attributes from a struct that does not become a component.
pub fn strip(item: &mut ItemStruct) {
    for field in &mut item.fields {
        point::take_attributes(&mut field.attrs);
        take_roles(field);
    }
}

fn take_roles(field: &mut Field) -> Vec<Attribute> {
    ROLES.iter().flat_map(|name| options::take(&mut field.attrs, name)).collect()
}

fn role(owner: &Ident, field: &mut Field, errors: &mut Errors) -> Role {
    point::refuse_slips(
        &mut field.attrs,
        &[&ROLES[..], &point::ATTRIBUTES, &["reflect", "constraint"]].concat(),
        errors,
    );
    let ty = types::outside(&field.ty, owner);
    if let Some(advice) = point::wrapped(&ty) {
        errors.add(&ty, advice);
    }
    let mut attributes = take_roles(field).into_iter();
    let role = match Point::read(field.ident.as_ref(), &ty, &mut field.attrs, errors) {
        Some(point) => Role::Injected(Box::new(point)),
        None => match attributes.next() {
            Some(at) if at.path().is_ident("extends") => {
                field.attrs.push(syn::parse_quote!(#[reflect(skip)]));
                Role::Extends(at)
            }
            Some(at) if at.path().is_ident("data_model") => model(field, at, errors),
            Some(at) => {
                let settings = options::settings(options::arguments(&at), "selection", &["model"], errors);
                Role::Selection { model: settings.first().and_then(|model| errors.keep(model.text())), at }
            }
            None => Role::Plain,
        },
    };
    for extra in attributes {
        errors.add(extra, "a field is injected, a data model or a selection, but only one of these; add another field");
    }
    role
}

fn model(field: &Field, at: Attribute, errors: &mut Errors) -> Role {
    let mut name = field.ident.as_ref().map(emit::name).unwrap_or_default();
    let mut page_scope = false;
    for setting in options::settings(options::arguments(&at), "data_model", &["name", "scope"], errors) {
        if setting.name == "name" {
            name = errors.keep(setting.variable()).unwrap_or(name);
        } else if let Some(scope) = errors.keep(Scope::read(&setting)) {
            page_scope = scope.word() == "page";
            if !page_scope {
                errors
                    .add(setting.arguments(), "a data model lives in its component's scope, or else in `scope = page`");
            }
        }
    }
    let rows = types::present(&field.ty);
    if types::is_plain(rows) && types::head(rows) != "Vec" {
        errors.add(&field.ty, "a data model holds rows, so it must be a list, set or map");
    }
    Role::Model { name, page_scope, at }
}

fn member(owner: &Ident, field: &Field, role: &Role, models: &[&str], errors: &mut Errors) -> Member {
    let (ident, ty) = (&field.ident, types::outside(&field.ty, owner));
    let probe = emit::probe(&ty);
    let reach = |view| {
        let view = emit::probe_item(&ty, view);
        quote!(|any| #view(&mut any.downcast_mut::<#owner>()?.#ident))
    };
    let reflected = || {
        let shown = types::shown(types::item(&ty));
        let advice = format!("a view cannot show `{shown}` as a row; add `#[derive(Clone, Reflect)]` to it");
        // The derive reports a `pub` field.
        let reported = reflect::is_exposed(field);
        Check::at(&ty).require(quote!(#reported || #probe::REFLECT || !#probe::SHARED), advice)
    };
    let (spec, check) = match role {
        Role::Plain => (None, Check::at(&ty)),
        Role::Extends(at) => (Some(super::extends::spec(owner, field, &ty, at, errors)), Check::at(&ty)),
        Role::Injected(point) => {
            let reach = reach("slot");
            (Some(quote!(Injected { point: #point, reach: #reach })), point.check(owner))
        }
        Role::Model { name, page_scope, at } => {
            let (place, reach) = (emit::place(at.path().span()), reach("object_mut"));
            let read = quote!(|any| #probe::object(&any.downcast_ref::<#owner>()?.#ident));
            let spec =
                quote!(Model { name: #name, place: #place, page_scope: #page_scope, read: #read, reach: #reach });
            let check = reflected();
            let what = format!("the data model `{name}`");
            (Some(spec), if *page_scope { check.storable(&ty, quote!(true), &what) } else { check })
        }
        Role::Selection { model, at } => {
            let (place, reach) = (emit::place(at.path().span()), reach("object_mut"));
            let model = emit::optional(selected(model.as_ref(), at, models, errors));
            let index = at.path().is_ident("selection_index");
            (Some(quote!(Selection { model: #model, place: #place, index: #index, reach: #reach })), reflected())
        }
    };
    let conditions = options::conditions(&field.attrs);
    let spec = spec.map(|spec| quote!(#conditions __seam::FieldSpec::#spec));
    // Like a `Use`, it is a handle that each call fills.
    let is_handle = matches!(role, Role::Extends(_));
    Member { injected: point::Kind::of(&ty).or(is_handle.then_some(point::Kind::Use)), ty, conditions, spec, check }
}

/// The model that a selection names, spelt as the model spells it.
fn selected<'a>(named: Option<&LitStr>, at: &Attribute, models: &[&'a str], errors: &mut Errors) -> Option<&'a str> {
    match (named, models) {
        (_, []) => errors.add(at, "a selection needs rows to select from; mark a list field `#[data_model]`"),
        (None, [_]) => {}
        (None, _) => {
            errors.add(at, format!("add `(model = \"…\")` to say which of `{}` is meant", models.join("`, `")))
        }
        (Some(named), _) => {
            let name = named.value();
            match models.iter().find(|model| folded(model) == folded(&name)) {
                Some(model) => return Some(model),
                None => errors.add(named, format!("there is no data model `{name}`; {}", suggest(&name, models))),
            }
        }
    }
    None
}
