//! `#[derive(Reflect)]`: a type's description, and access to its `pub` fields by position.

mod blank;
mod constraint;
mod field;
mod permissions;
mod restrict;
mod security;
mod storage;
mod whole;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Attribute, Data, DataEnum, DeriveInput, Field, Fields, LitStr, Type};

use self::field::Exposed;
pub use self::field::is_exposed;
use crate::emit::{self, Check};
use crate::errors::Errors;
use crate::{options, types};

/// What differs between a struct and an enum.
struct Parts {
    shape: TokenStream,
    statics: TokenStream,
    methods: TokenStream,
}

pub fn expand(input: &DeriveInput) -> TokenStream {
    let mut errors = Errors::default();
    let ident = &input.ident;
    if is_model_copy(ident) {
        return TokenStream::new();
    }
    if !input.generics.params.is_empty() {
        errors.add(&input.generics, "a reflected type has one description, so it cannot have parameters or lifetimes");
        return quote!(#errors);
    }
    let table = table(&input.attrs);
    let (constraints, members, stored) = match &input.data {
        Data::Struct(data) => (
            whole::constraints(input, &mut errors),
            whole::members(ident, &data.fields),
            whole::entity(input, &data.fields, table.is_some(), &mut errors).map(|entity| {
                let class = blank::class(ident, &data.fields);
                quote!(#entity #class)
            }),
        ),
        _ => {
            refuse_attributes(&input.attrs, &mut errors);
            let is_column = options::foreign(&input.attrs, "sea_orm", "rs_type").is_some();
            let spec = is_column.then(|| quote!(__seam::inventory::submit!(__seam::EnumSpec::of::<#ident>());));
            (Vec::new(), Vec::new(), spec)
        }
    };
    let (parts, fields): (_, Vec<_>) = match &input.data {
        Data::Struct(data) => (structure(input, &data.fields, &mut errors), data.fields.iter().collect()),
        Data::Enum(data) => {
            (enumeration(ident, data, &mut errors), data.variants.iter().flat_map(|variant| &variant.fields).collect())
        }
        Data::Union(data) => {
            errors.add(data.union_token, "`Reflect` can be derived for a struct or an enum");
            return quote!(#errors);
        }
    };
    let marks = security::marks(input, table.is_some(), &mut errors);
    let Parts { shape, statics, methods } = parts;
    let (name, probe) = (emit::name(ident), emit::probe(ident));
    let (table, count) = (emit::optional(table), constraints.len());
    let cloned = Check::at(ident)
        .require(quote!(#probe::CLONE), format!("`{name}` is copied when it changes, so add `Clone` to its derives"));
    let shared = shared(ident, &fields);
    let permissions = permissions::spec(input, &mut errors);
    let output = emit::enclosed(quote! {
        #cloned
        #shared
        #statics

        static __SEAM_RULES: [__seam::Constraint; #count] = [#(#constraints),*];
        static __SEAM_INFO: __seam::TypeInfo = __seam::TypeInfo {
            path: ::core::concat!(::core::module_path!(), "::", #name),
            id: ::core::any::TypeId::of::<#ident>(),
            shape: #shape,
            table: #table,
            codec: #probe::codec,
            default: #probe::blank,
            members: &[#(#members),*],
            constraints: &__SEAM_RULES,
        };
        __seam::inventory::submit!(__seam::Registered(&__SEAM_INFO));

        // With `for`, a bound that fails disables the impl instead of repeating what the checks say.
        #[automatically_derived]
        impl ::seam::Reflect for #ident
        where
            for<'a> #ident: ::core::clone::Clone + ::core::marker::Send + ::core::marker::Sync,
        {
            fn from_value(value: ::seam::Value) -> ::seam::Result<Self> {
                value.into_derived()
            }

            fn into_value(self) -> ::seam::Value {
                ::seam::Value::Object(::std::sync::Arc::new(self))
            }

            fn reflected_type() -> __seam::Type {
                __seam::Type::Named(&__SEAM_INFO)
            }

            #methods
        }

        #stored
        #permissions
        #marks
    });
    quote!(#errors #output)
}

/// `#[sea_orm::model]` copies a model's attributes onto a second struct, which holds its relations.
pub fn is_model_copy(ident: &Ident) -> bool {
    ident == "ModelEx"
}

/// The table's name, if the struct is a sea-orm model.
pub fn table(attributes: &[Attribute]) -> Option<LitStr> {
    options::foreign(attributes, "sea_orm", "table_name")?.text().ok()
}

fn shared(owner: &Ident, fields: &[&Field]) -> TokenStream {
    let advice = |shown: String| {
        format!(
            "`{shown}` cannot be shared between threads, as all of `{owner}` must be; \
             use plain values, or `Arc` for `Rc` and `Arc<Mutex<…>>` for `RefCell`"
        )
    };
    // A field that holds its own type would be blamed for any other field's fault.
    let is_recursive = |ty: &&Type| types::mentions(ty, "Self") || types::mentions(ty, &owner.to_string());
    let suspects = fields.iter().map(|field| &field.ty).filter(|ty| !types::is_plain(ty));
    let (recursive, others): (Vec<_>, Vec<_>) = suspects.partition(is_recursive);
    let probes: Vec<_> = others.iter().map(|ty| emit::probe_item(ty, "SHARED")).collect();
    let each = others.iter().zip(&probes);
    let each = each.map(|(ty, probe)| Check::at(ty).require(probe.clone(), advice(types::shown(ty))));
    let whole = recursive.first().map(|_| {
        let probe = emit::probe(owner);
        Check::at(owner).require(quote!(#probe::SHARED #(|| !#probes)*), advice(owner.to_string()))
    });
    quote!(#(#each)* #whole)
}

fn structure(input: &DeriveInput, fields: &Fields, errors: &mut Errors) -> Parts {
    if let Fields::Unnamed(fields) = fields {
        errors.add(fields, "expressions reach fields by name, so give these fields names");
    }
    let mut exposed: Vec<_> = fields.iter().filter_map(|field| Exposed::read(&input.ident, field, errors)).collect();
    if storage::is_read_only(&input.attrs) {
        exposed.iter_mut().for_each(Exposed::disown_primary_key);
    }
    let count = exposed.len();
    let support = exposed.iter().enumerate().map(|(index, field)| field.support(index));
    let descriptions = exposed.iter().enumerate().map(|(index, field)| field.description(index));
    let indexes: Vec<_> = (0..count).collect();
    let names: Vec<_> = exposed.iter().map(|field| &field.ident).collect();
    let probes: Vec<_> = exposed.iter().map(|field| emit::probe(&field.ty)).collect();
    let access = (count > 0).then(|| {
        quote! {
            fn part(&self, step: &__seam::Step) -> ::core::option::Option<&dyn __seam::Object> {
                match step {
                    #(__seam::Step::Field(#indexes) => #probes::object(&self.#names),)*
                    _ => ::core::option::Option::None,
                }
            }

            fn part_mut(&mut self, step: &__seam::Step) -> ::core::option::Option<&mut dyn __seam::Object> {
                match step {
                    #(__seam::Step::Field(#indexes) => #probes::object_mut(&mut self.#names),)*
                    _ => ::core::option::Option::None,
                }
            }
        }
    });
    Parts {
        shape: quote!(__seam::Shape::Struct(&__SEAM_FIELDS)),
        statics: quote! {
            #(#support)*
            static __SEAM_FIELDS: [__seam::Field; #count] = [#(#descriptions),*];
        },
        methods: quote! {
            fn reflect(&self) -> __seam::Peek<'_> {
                __seam::Peek::Struct(&__SEAM_INFO)
            }

            #access
        },
    }
}

fn enumeration(ident: &Ident, data: &DataEnum, errors: &mut Errors) -> Parts {
    let mut labels = Vec::new();
    for variant in &data.variants {
        let (own, others): (Vec<_>, Vec<_>) =
            variant.attrs.iter().cloned().partition(|each| each.path().is_ident("reflect"));
        refuse_attributes(&others, errors);
        for attribute in own {
            for setting in options::settings(options::arguments(&attribute), "reflect", &["label"], errors) {
                let name = emit::name(&variant.ident);
                labels.extend(errors.keep(setting.text()).map(|label| quote!((#name, #label))));
            }
        }
        variant.fields.iter().for_each(|field| refuse_attributes(&field.attrs, errors));
    }
    let probe = emit::probe(ident);
    let variants: Vec<_> = data.variants.iter().map(|variant| &variant.ident).collect();
    let names = variants.iter().map(|variant| emit::name(variant));
    let indexes = 0..variants.len();
    let units = data.variants.iter().enumerate().filter(|(_, variant)| variant.fields.is_empty());
    let made = units.map(|(index, syn::Variant { ident: variant, .. })| {
        quote!(#index => ::core::option::Option::Some(#probe::value(#ident::#variant {})))
    });
    Parts {
        shape: quote! {
            __seam::Shape::Enum {
                variants: &[#(#names),*],
                make: |index| match index {
                    #(#made,)*
                    _ => ::core::option::Option::None,
                },
            }
        },
        statics: emit_labels(ident, &labels),
        methods: quote! {
            fn reflect(&self) -> __seam::Peek<'_> {
                match *self {
                    #(Self::#variants { .. } => __seam::Peek::Variant(&__SEAM_INFO, #indexes),)*
                }
            }
        },
    }
}

fn emit_labels(ident: &Ident, labels: &[TokenStream]) -> TokenStream {
    if labels.is_empty() {
        return TokenStream::new();
    }
    quote!(__seam::inventory::submit!(__seam::Labels(::core::any::TypeId::of::<#ident>(), &[#(#labels),*]));)
}

fn refuse_attributes(attributes: &[Attribute], errors: &mut Errors) {
    for attribute in
        attributes.iter().filter(|each| each.path().is_ident("reflect") || each.path().is_ident("constraint"))
    {
        errors.add(attribute, "this attribute belongs on a `pub` field of a struct");
    }
}
