//! The options of `#[component(…)]`.

use proc_macro2::{Ident, TokenStream};
use syn::Type;

use crate::errors::Errors;
use crate::marker::{self, Marker, ON_COMPONENTS};
use crate::options::{self, Setting};
use crate::scope::Scope;

const KEYS: [&str; 7] = ["name", "scope", "precedence", "installed", "auto_create", "imports", "intercept"];

/// Each stands for ten times its position.
const PRECEDENCES: &[&str] = &["built_in", "framework", "application", "deployment", "mock"];

pub struct Settings {
    pub name: Option<String>,
    pub scope: Scope,
    pub precedence: u8,
    pub installed: bool,
    pub auto_create: bool,
    pub imports: Vec<String>,
    pub interceptors: Vec<Type>,
    pub markers: Vec<Marker>,
}

impl Settings {
    pub fn read(arguments: TokenStream, ident: &Ident, is_entity: bool, errors: &mut Errors) -> Self {
        let mut settings = Self {
            name: None,
            scope: Scope::named(if is_entity { "conversation" } else { "event" }),
            precedence: 20,
            installed: true,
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
        }
        settings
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
            "auto_create" => self.auto_create = setting.flag()?,
            "imports" => self.imports = setting.texts()?.iter().map(options::variable).collect::<syn::Result<_>>()?,
            _ => self.interceptors = options::types(setting.arguments(), &setting.name)?,
        }
        Ok(())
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
                _ => continue,
            };
            errors.add(&marker.written, conflict);
        }
    }
}

fn scope(setting: &Setting, is_entity: bool) -> syn::Result<Scope> {
    let scope = Scope::read(setting)?;
    if is_entity && scope.word() == "stateless" {
        return Err(setting.refuse("an entity holds data, so it cannot be stateless; write `scope = event`"));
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
