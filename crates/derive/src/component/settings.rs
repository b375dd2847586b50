//! The options of `#[component(…)]`.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{LitStr, Token, Type};

use crate::errors::{Errors, folded};
use crate::marker::{self, Marker, ON_COMPONENTS};
use crate::options::{self, Setting};
use crate::scope::Scope;

const KEYS: [&str; 8] =
    ["name", "scope", "precedence", "installed", "dependencies", "auto_create", "imports", "intercept"];

/// Each stands for ten times its position.
const PRECEDENCES: &[&str] = &["built_in", "framework", "application", "deployment", "mock"];

const STATELESS_ENTITY: &str = "an entity holds data, so it cannot be stateless; write `scope = event`";

pub struct Settings {
    pub name: Option<String>,
    pub scope: Scope,
    pub precedence: u8,
    pub installed: bool,
    /// Each as a `Dependency`.
    pub dependencies: Vec<TokenStream>,
    pub auto_create: bool,
    pub imports: Vec<String>,
    pub interceptors: Vec<Type>,
    pub markers: Vec<Marker>,
}

impl Settings {
    pub fn read(arguments: TokenStream, ident: &Ident, is_entity: bool, is_home: bool, errors: &mut Errors) -> Self {
        let mut settings = Self {
            name: None,
            scope: default_scope(is_entity || is_home),
            precedence: 20,
            installed: true,
            dependencies: Vec::new(),
            auto_create: false,
            imports: Vec::new(),
            interceptors: Vec::new(),
            markers: Vec::new(),
        };
        let before = errors.count();
        let keys = [&KEYS[..], &marker::names(ON_COMPONENTS)].concat();
        for setting in options::settings(arguments, "component", &keys, errors) {
            let applied = settings.apply(&setting, is_entity, errors);
            errors.keep(applied);
        }
        // After a mistake the name or scope may only seem to be missing.
        if errors.count() == before {
            settings.check(ident, errors);
            settings.check_roles(is_entity, errors);
        }
        // A filter is needed before a request has any context in which to create it.
        if let (Some(filter), None) = (settings.marker("filter"), settings.marker("startup")) {
            let startup = marker::find(ON_COMPONENTS, &Ident::new("startup", filter.written.span()));
            settings.markers.extend(startup.map(|kind| kind.bare(ident)));
        }
        settings
    }

    pub fn marker(&self, name: &str) -> Option<&Marker> {
        self.markers.iter().find(|marker| marker.kind.name == name)
    }

    fn apply(&mut self, setting: &Setting, is_entity: bool, errors: &mut Errors) -> syn::Result<()> {
        if let Some(kind) = marker::find(ON_COMPONENTS, &setting.name) {
            self.markers.push(kind.read(&setting.name, setting.arguments(), errors));
            return Ok(());
        }
        match setting.key().as_str() {
            "name" => self.name = Some(setting.variable()?),
            "scope" => self.scope = scope(setting, is_entity)?,
            "precedence" => self.precedence = precedence(setting)?,
            "installed" => self.installed = setting.flag()?,
            "dependencies" => self.dependencies = dependencies(setting)?,
            "auto_create" => self.auto_create = setting.flag()?,
            "imports" => self.imports = setting.texts()?.iter().map(options::variable).collect::<syn::Result<_>>()?,
            _ => self.interceptors = options::types(setting.arguments(), &setting.name)?,
        }
        Ok(())
    }

    fn roles(&self) -> impl Iterator<Item = &Marker> {
        self.markers.iter().filter(|marker| marker.kind.name == "role")
    }

    /// The scope that asks most of the type: a stored one, if any of its names is in one.
    pub fn strictest_scope(&self, is_entity: bool) -> Scope {
        let of_roles = self.roles().map(|role| role.get("scope").map_or(default_scope(is_entity), Scope::named));
        [self.scope.clone()].into_iter().chain(of_roles).find(Scope::is_stored).unwrap_or(self.scope.clone())
    }

    /// Reports what `bypass_interceptors` cannot go with. `fields` are those that bijection serves.
    pub fn refuse_bypassed<'a>(&'a self, fields: impl Iterator<Item = &'a Type>, errors: &mut Errors) {
        let others = self.interceptors.iter().chain(fields).map(ToTokens::to_token_stream);
        marker::refuse_bypassed(&self.markers, others, errors);
    }

    fn check_roles(&self, is_entity: bool, errors: &mut Errors) {
        let mut names: Vec<String> = self.name.as_deref().map(folded).into_iter().collect();
        for role in self.roles() {
            let name = role.get("name").unwrap_or_default();
            if names.contains(&folded(name)) {
                errors.add(
                    &role.written,
                    format!("the component is already called `{name}`; give the role another name"),
                );
            }
            if is_entity && role.get("scope") == Some("stateless") {
                errors.add(&role.written, STATELESS_ENTITY);
            }
            names.push(folded(name));
        }
    }

    fn check(&self, ident: &Ident, errors: &mut Errors) {
        if self.name.is_none() && self.installed {
            let name = crate::emit::name(ident);
            let mut letters = name.chars();
            let name: String = letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
            errors.add(ident, format!("a component needs a name; write `#[component(name = \"{name}\")]`"));
        }
        for marker in &self.markers {
            let conflict = match (marker.kind.name, self.scope.word()) {
                ("synchronized", "stateless") => "each call gets its own stateless instance, so remove `synchronized`",
                ("startup", "application" | "session") => continue,
                ("startup", _) => "`startup` needs `scope = application` or `scope = session`",
                ("per_nested_conversation", "conversation") => continue,
                ("per_nested_conversation", _) => "`per_nested_conversation` needs `scope = conversation`",
                ("filter", "application") => continue,
                ("filter", _) => "`filter` needs `scope = application`",
                _ => continue,
            };
            errors.add(&marker.written, conflict);
        }
    }
}

fn scope(setting: &Setting, is_entity: bool) -> syn::Result<Scope> {
    let scope = Scope::read(setting)?;
    if is_entity && scope.word() == "stateless" {
        return Err(setting.refuse(STATELESS_ENTITY));
    }
    Ok(scope)
}

fn precedence(setting: &Setting) -> syn::Result<u8> {
    if let Some(syn::Lit::Int(_)) = setting.literal() {
        return setting.whole().ok_or_else(|| setting.refuse("a precedence is a number from 0 to 255"));
    }
    let word = setting.word(PRECEDENCES)?;
    Ok(PRECEDENCES.iter().take_while(|lower| **lower != word).map(|_| 10).sum())
}

fn default_scope(is_entity: bool) -> Scope {
    Scope::named(if is_entity { "conversation" } else { "event" })
}

fn dependencies(setting: &Setting) -> syn::Result<Vec<TokenStream>> {
    fn one(input: ParseStream) -> syn::Result<TokenStream> {
        if input.peek(LitStr) {
            let name = options::variable(&input.parse()?)?;
            return Ok(quote!(__seam::Dependency::Name(#name)));
        }
        let ty: Type = input.parse()?;
        Ok(quote!(__seam::Dependency::Type(::core::any::TypeId::of::<#ty>())))
    }
    let all = |input: ParseStream| Punctuated::<_, Token![,]>::parse_terminated_with(input, one);
    match all.parse2(setting.arguments()) {
        Ok(listed) if !listed.is_empty() => Ok(listed.into_iter().collect()),
        _ => Err(setting.refuse("name components or types, as in `dependencies(\"mailer\", dyn Rates)`")),
    }
}
