//! Markers such as `#[begin(join)]`: which exist, what they take, and their constant form.
//!
//! The macros only check a marker's spelling and pass it on. Its meaning is the runtime's concern.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::LitStr;

use self::Takes::{Duration, Expression, Flag, Name, Status, Text, Texts, Word};
use crate::errors::{Errors, error};
use crate::options::{self, Entry, Setting};
use crate::scope::Scope;
use crate::{emit, requires};

const BYPASS: Kind = Kind::new("bypass_interceptors");
const REQUIRES: Kind = Kind::new(requires::NAME);
const RESTRICT: Kind = Kind::new("restrict").positional(Expression);
const TRANSACTIONAL: Kind =
    Kind::new("transactional").positional(Word(&["required", "supports", "mandatory", "never"]));

#[rustfmt::skip]
pub const ON_METHODS: &[Kind] = &[
    Kind::new("create").without_arguments(),
    Kind::new("destroy").without_arguments(),
    Kind::new("pre_passivate").without_arguments(),
    Kind::new("post_activate").without_arguments(),
    Kind::new("unwrap").without_arguments(),
    Kind::new("factory").positional(Name).options(&[("scope", Takes::Scope), ("auto_create", Flag)]).without_arguments(),
    Kind::new("observer").positional(Texts).options(&[("create", Flag)]).needs("", "observer(\"bookingConfirmed\")"),
    Kind::new("raise_event").positional(Texts),
    Kind::new("begin").options(&[("join", Flag), ("nested", Flag), ("id", Expression), ("if_outcome", Texts), ("flush_mode", Word(&["auto", "commit", "manual"]))]),
    Kind::new("end").options(&[("before_redirect", Flag), ("root", Flag), ("if_outcome", Texts)]),
    Kind::new("cancel").options(&[("before_redirect", Flag), ("root", Flag)]),
    Kind::new("conversational"),
    BYPASS,
    REQUIRES,
    RESTRICT,
    TRANSACTIONAL,
];

pub const ON_COMPONENTS: &[Kind] = &[
    Kind::new("synchronized").options(&[("timeout", Duration)]),
    Kind::new("startup").options(&[("depends", Texts)]),
    Kind::new("role").options(&[("name", Name), ("scope", Takes::Scope)]).needs("name", "role(name = \"other\")"),
    Kind::new("debug_only"),
    Kind::new("converter").options(&[("id", Text), ("for", Takes::Type)]),
    Kind::new("validator").options(&[("id", Text)]),
    BYPASS,
    Kind::new("per_nested_conversation"),
    Kind::new("filter").options(&[("within", Texts), ("around", Texts)]),
    Kind::new("conversational"),
    REQUIRES,
    RESTRICT,
    TRANSACTIONAL,
];

pub const EXCEPTION: Kind = Kind::new("exception").options(&[("family", Texts), ("rollback", Flag), ("end", Flag)]);

#[rustfmt::skip]
pub const ON_EXCEPTIONS: &[Kind] = &[
    Kind::new("redirect").options(&[("view_id", Text), ("message", Text), ("end", Flag)]),
    Kind::new("http_error").options(&[("code", Status), ("message", Text), ("end", Flag)]).needs("code", "http_error(code = 404)"),
];

/// One row of the tables above.
pub struct Kind {
    pub name: &'static str,
    /// Whether the method may have parameters that a caller fills.
    pub allows_arguments: bool,
    positional: Option<Takes>,
    options: &'static [(&'static str, Takes)],
    /// A key that must be given, and an example that has it.
    needs: Option<(&'static str, &'static str)>,
}

#[derive(Clone, Copy)]
enum Takes {
    Flag,
    Text,
    /// Any number of strings. Only such an option may be repeated.
    Texts,
    Name,
    Expression,
    Word(&'static [&'static str]),
    Scope,
    Duration,
    Status,
    Type,
}

/// A marker as the user wrote it.
pub struct Marker {
    pub kind: &'static Kind,
    pub written: Ident,
    /// The type that one of its options names.
    pub subject: Option<syn::Type>,
    options: Vec<(&'static str, String)>,
    /// Each as a `Requirement`.
    requirements: Vec<TokenStream>,
}

pub fn names(table: &[Kind]) -> Vec<&'static str> {
    table.iter().map(|kind| kind.name).collect()
}

pub fn find(table: &'static [Kind], name: &Ident) -> Option<&'static Kind> {
    table.iter().find(|kind| name == kind.name)
}

/// Reports what `bypass_interceptors` would silently turn off, if it is among the markers. `others`
/// are the interceptors and injections that are written with them.
pub fn refuse_bypassed(markers: &[Marker], others: impl Iterator<Item = TokenStream>, errors: &mut Errors) {
    const INTERCEPTED: [&str; 9] = [
        "requires",
        "restrict",
        "synchronized",
        "transactional",
        "conversational",
        "raise_event",
        "begin",
        "end",
        "cancel",
    ];
    if markers.iter().any(|marker| marker.kind.name == BYPASS.name) {
        let idle = markers.iter().filter(|marker| INTERCEPTED.contains(&marker.kind.name));
        for written in idle.map(|marker| marker.written.to_token_stream()).chain(others) {
            errors.add(written, "`bypass_interceptors` would turn this off; remove one of the two");
        }
    }
}

impl Kind {
    const fn new(name: &'static str) -> Self {
        Self { name, allows_arguments: true, positional: None, options: &[], needs: None }
    }

    const fn positional(self, takes: Takes) -> Self {
        Self { positional: Some(takes), ..self }
    }

    const fn options(self, options: &'static [(&'static str, Takes)]) -> Self {
        Self { options, ..self }
    }

    const fn needs(self, key: &'static str, example: &'static str) -> Self {
        Self { needs: Some((key, example)), ..self }
    }

    const fn without_arguments(self) -> Self {
        Self { allows_arguments: false, ..self }
    }

    /// The words that may stand between its parentheses.
    pub fn keys(&self) -> Vec<&'static str> {
        let words = if let Some(Word(words)) = self.positional { words } else { &[] };
        self.options.iter().map(|(key, _)| *key).chain(words.iter().copied()).collect()
    }

    pub fn read(&'static self, written: &Ident, arguments: TokenStream, errors: &mut Errors) -> Marker {
        let before = errors.count();
        let mut marker = self.bare(written);
        if self.name == REQUIRES.name {
            return Marker { requirements: requires::read(written, arguments, None, errors), ..marker };
        }
        for entry in options::entries(arguments, errors) {
            errors.keep(marker.add(&entry));
        }
        if let Some((key, example)) = self.needs
            && marker.get(key).is_none()
            && errors.count() == before
        {
            errors.add(written, format!("`{written}` is incomplete; write it as in `{example}`"));
        }
        marker
    }

    pub fn bare(&'static self, written: &Ident) -> Marker {
        Marker { kind: self, written: written.clone(), subject: None, options: Vec::new(), requirements: Vec::new() }
    }
}

impl Marker {
    /// The `#[requires(…)]` of the parameter that `subject` stands for.
    pub fn of_parameter(written: &Ident, arguments: TokenStream, subject: TokenStream, errors: &mut Errors) -> Self {
        Self { requirements: requires::read(written, arguments, Some(subject), errors), ..REQUIRES.bare(written) }
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.options.iter().find(|(option, _)| *option == key).map(|(_, value)| value.as_str())
    }

    pub fn add(&mut self, entry: &Entry) -> syn::Result<()> {
        let Kind { name, positional, options, .. } = *self.kind;
        let (at, key, takes, values) = match (entry, positional) {
            (Entry::Text(text), Some(takes)) => (text.to_token_stream(), "", takes, vec![takes.text(text)?]),
            (Entry::Text(text), None) => return Err(error(text, options::unnamed(text, name, &self.kind.keys()))),
            (Entry::Named(setting), Some(Word(words))) if setting.is_bare() && words.contains(&&*setting.key()) => {
                (setting.name.to_token_stream(), "", Word(words), vec![setting.key()])
            }
            (Entry::Named(setting), _) => {
                let option = options.iter().find(|(key, _)| setting.name == key);
                let &(key, takes) = option.ok_or_else(|| error(&setting.name, self.unknown(setting)))?;
                (setting.name.to_token_stream(), key, takes, takes.values(setting)?)
            }
        };
        if !matches!(takes, Texts) && self.get(key).is_some() {
            let message =
                if key.is_empty() { format!("`{name}` takes only one") } else { format!("`{key}` is given twice") };
            return Err(error(at, message));
        }
        if let (Takes::Type, Entry::Named(setting)) = (takes, entry) {
            self.subject = syn::parse2(setting.arguments()).ok();
        }
        self.options.extend(values.into_iter().map(|value| (key, value)));
        Ok(())
    }

    fn unknown(&self, setting: &Setting) -> String {
        let keys = self.kind.keys();
        let is_slip = crate::errors::nearest(&setting.key(), &keys).is_some();
        match self.kind.positional {
            Some(Texts | Name | Expression) if !is_slip => {
                format!(
                    "`{0}` has no option `{1}`; write its value as a string, as in `{0}(\"…\")`",
                    self.written, setting.name
                )
            }
            _ => setting.unknown(self.kind.name, &keys),
        }
    }
}

impl Takes {
    fn values(self, setting: &Setting) -> syn::Result<Vec<String>> {
        let value = match self {
            Flag => setting.flag()?.to_string(),
            Texts => return setting.texts()?.iter().map(|text| self.text(text)).collect(),
            Word(words) => setting.word(words)?.to_owned(),
            Self::Scope => Scope::read(setting)?.word().to_owned(),
            Self::Type => match syn::parse2::<syn::Type>(setting.arguments()) {
                Ok(ty) => ty.to_token_stream().to_string(),
                Err(_) => return Err(setting.refuse(format!("expected a type, as in `{} = Money`", setting.name))),
            },
            Status => match setting.whole::<u16>() {
                Some(code @ 400..=599) => code.to_string(),
                _ => return Err(setting.refuse("expected the status of an HTTP error, from 400 to 599")),
            },
            Text | Name | Expression | Duration => self.text(&setting.text()?)?,
        };
        Ok(vec![value])
    }

    fn text(self, text: &LitStr) -> syn::Result<String> {
        let value = text.value();
        match self {
            Name => options::variable(text),
            Expression => options::expression(text),
            Word(words) => Err(error(text, format!("expected one of `{}`, without quotes", words.join("`, `")))),
            Duration if !is_duration(&value) => {
                Err(error(text, "expected a duration such as \"500ms\", \"2s\" or \"5m\""))
            }
            Texts if value.trim().is_empty() => Err(error(text, "a name cannot be empty")),
            _ => Ok(value),
        }
    }
}

fn is_duration(text: &str) -> bool {
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit());
    unit.len() < text.len() && ["ms", "s", "m", "h", "d"].contains(&unit)
}

impl ToTokens for Marker {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (name, place) = (self.kind.name, emit::place(self.written.span()));
        let options = self.options.iter().map(|(key, value)| quote!((#key, #value)));
        let requirements = &self.requirements;
        tokens.extend(quote! {
            __seam::Marker { name: #name, options: &[#(#options),*], requirements: &[#(#requirements),*], place: #place }
        });
    }
}
